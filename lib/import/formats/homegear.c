/* Homegear's EnOcean module. Level 5 prints each frame as it comes from the port, and is all there is of a response.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define FRAME "(?=55)" PACKED("frame")

static const row_t rows[] = {
    {.words = "EnOcean packet received (",
     .regex = GAP "\\): " FRAME,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_frame,
     .is_sure = true,
     .sample =
         "03/14/26 09:26:53.100 EnOcean packet received (TCM310, RSSI: -74 dBm): " SAMPLE_HEARD " - Sender address",
     .frame = SAMPLE_HEARD},
    {.words = "Debug: Serial packet received: ",
     .regex = FRAME,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_frame,
     .sample = "Module EnOcean: EnOcean USB 300 \"TCM310\": Debug: Serial packet received: " SAMPLE_OK,
     .frame = SAMPLE_OK},
    {.words = "Info: Sending packet ",
     .regex = "(?:\\d++ of \\d++:? )?(?:\\(REMAN function \\w++\\):? )?" FRAME,
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_frame,
     .sample = "03/14/26 09:26:55.100 Module EnOcean: Info: Sending packet 1 of 2: " SAMPLE_SENT,
     .frame = SAMPLE_SENT},
    {.words = "Error sending packet ",
     .regex = "\"?" FRAME,
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_frame,
     .is_common = true,
     .may_recur = true,
     .sample = "Error sending packet \"" SAMPLE_SENT "\"",
     .frame = SAMPLE_SENT},
    {.words = " packet",
     .regex = "(?<=Ignoring packet|Not processing packet|CRC failed for packet)(?: from myself)?:? " FRAME,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_frame,
     .is_common = true,
     .may_recur = true,
     .sample = "Info: Ignoring packet from myself: " SAMPLE_HEARD,
     .frame = SAMPLE_HEARD},
    /* It never was on the wire. */
    {.words = "Decrypted packet: ", .regex = FRAME, .is_common = true},
    {0},
};

const format_t homegear_format = {
    .name = "homegear",
    .description = "a Homegear log",
    .rows = rows,
    .date_order = DATE_ORDER_MONTH_FIRST,
};
