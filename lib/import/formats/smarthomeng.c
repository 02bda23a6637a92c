/* SmartHomeNG's EnOcean plugin. Level debug has the reads of the port, and level info only the fields of telegrams.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define FIELDS                                                                                                         \
    "choice = " WORD("rorg") " / payload = " LISTED("data") " / sender_id = " PACKED("id") " / status = "              \
                                                                                           "(?<decimal>\\d{1,3}) /"
#define SAMPLE_FIELDS "choice = f6 / payload = [0x30] / sender_id = 01020304 / status = 48 / repeat = 0"

static skip_t read_port(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bytes_t bytes;

    if (!part_literal(match_part(match, "literal"), &bytes))
        return SKIP_CUT;
    return bytes.length > 0 ? line_add_bytes(line, DIRECTION_TO_HOST, &bytes, &esp3_framer) : SKIP_NO_FRAME;
}

static skip_t read_fields(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    enocean_packet_t packet;
    skip_t skip = enocean_parse_packet(match, &packet);

    bytes_add(&packet.body, (uint8_t)part_number(match_part(match, "decimal"), 10));
    return skip == SKIP_NONE ? enocean_add_packet(line, &packet) : skip;
}

static const row_t rows[] = {
    {.words = "Data received: ",
     .regex = LITERAL("literal"),
     .read = read_port,
     .is_common = true,
     .sample = "Data received: b'U\\x00\\x01\\x00\\x02e\\x00\\x00'",
     .frame = SAMPLE_OK},
    {.words = "Accepted package with type = ",
     .regex = GAP "data = " LISTED("frame"),
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_frame,
     .is_sure = true,
     .sample = "Accepted package with type = 0x02 / len = 8 / data = [0x55, 0x00, 0x01, 0x00, 0x02, 0x65, 0x00, 0x00]!",
     .frame = SAMPLE_OK},
    {.words = "Sending packet with len = ",
     .regex = "\\d++ / data = " LISTED("frame"),
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_frame,
     .is_sure = true,
     .sample = "Sending packet with len = 8 / data = [0x55, 0x00, 0x01, 0x00, 0x05, 0x70, 0x08, 0x38]!",
     .frame = SAMPLE_COMMAND},
    {.words = "Radio message: ",
     .regex = FIELDS,
     .direction = DIRECTION_TO_HOST,
     .read = read_fields,
     .is_sure = true,
     .sample = "2026-03-14  09:26:57 INFO     plugins.enocean     Radio message: " SAMPLE_FIELDS,
     .frame = SAMPLE_HEARD_BARE},
    {.words = "Unknown device sent radio message: ",
     .regex = FIELDS,
     .direction = DIRECTION_TO_HOST,
     .read = read_fields,
     .sample = "Unknown device sent radio message: " SAMPLE_FIELDS,
     .frame = SAMPLE_HEARD_BARE},
    {0},
};

const format_t smarthomeng_format = {.name = "smarthomeng", .description = "a SmartHomeNG log", .rows = rows};
