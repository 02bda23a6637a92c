/* The enocean-async library: Home Assistant from 2026.4. Other lines print a packet again, in other words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define PACKET WORD("type") ", data=" PACKED("data") ", optional=" PACKED("optional") "\\)"

static const row_t rows[] = {
    {.words = "Sending ESP3 packet: ESP3Packet(type=",
     .regex = PACKET,
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_packet,
     .is_sure = true,
     .sample = "Sending ESP3 packet: ESP3Packet(type=COMMON_COMMAND, data=08, optional=). Waiting for response...",
     .frame = SAMPLE_COMMAND},
    {.words = "Received ESP3 packet: ESP3Packet(type=",
     .regex = PACKET,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .is_sure = true,
     .sample = "Received ESP3 packet: ESP3Packet(type=RADIO_ERP1, data=F6300102030430, optional=01FFFFFFFF4A00)",
     .frame = SAMPLE_HEARD},
    {0},
};

const format_t enocean_async_format = {.name = "enocean-async", .description = "an enocean-async log", .rows = rows};
