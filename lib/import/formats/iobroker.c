/* ioBroker's EnOcean adapter. The frame is the last word. The web page has other columns between it and the adapter's
 * name. Up to version 0.9.1, a received frame lacks its last byte, the CRC of the data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define INSTANCE "\\d++(?<time>" GAP ")"

static const row_t rows[] = {
    {.words = "enocean.",
     .regex = INSTANCE "Sent data: " PACKED("frame"),
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_frame,
     .sample = "2026-03-14 09:26:53.100  - debug: enocean.0 (4711) Sent data: 5500010005700838",
     .frame = SAMPLE_COMMAND},
    {.words = "enocean.",
     .regex = INSTANCE "(?<!:) (?=55\\w{11})" PACKED("frame") "(?<may_lack_crc>)$",
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_frame,
     .sample = "2026-03-14 09:26:53.120  - debug: enocean.0 (4711) 55000100026500",
     .frame = SAMPLE_OK},
    {0},
};

const format_t iobroker_format = {.name = "iobroker", .description = "an ioBroker EnOcean log", .rows = rows};
