/* ioBroker's Wireless M-Bus adapter. It logs the stick's port, then each message again, and keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/weighing.h"
#include "import/stick.h"

#define INSTANCE "\\d++(?<time>" GAP ")"
#define SAMPLE_PREFIX "2026-03-14 09:26:53.100 - debug: wireless-mbus.0 (4711) IMST: "

static skip_t read_transfer(void *stick, const match_t *match, line_t *line)
{
    bytes_t bytes;

    if (!part_bytes(match_part(match, "bytes"), &bytes))
        return SKIP_CUT;
    return stick_transfer(stick, line, match->row->direction, &bytes);
}

static skip_t read_message(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bytes_t message;
    size_t length;

    if (!part_bytes(match_part(match, "bytes"), &message))
        return SKIP_CUT;

    /* Of a stick whose protocol is unknown, there is still the packet inside. */
    wm_bus_found_t found = wm_bus_find_packet(message.data, message.length);

    if (found.bits == 0 || weighing_marked_frame(message.data, message.length, &length))
        return stick_buffer(line, &message);
    return meters_add(line, (reception_t){.detail = DETAIL_DECODER}, message.data + found.offset, found.length);
}

static const row_t rows[] = {
    {.words = "wireless-mbus.",
     .regex = INSTANCE "TX: " PACKED("bytes") "$",
     .direction = DIRECTION_TO_DEVICE,
     .read = read_transfer,
     .sample = SAMPLE_PREFIX "TX: a58104009cf7",
     .frame = "A58104009CF7"},
    {.words = "wireless-mbus.",
     .regex = INSTANCE "RX: " PACKED("bytes") "$",
     .direction = DIRECTION_TO_HOST,
     .read = read_transfer,
     .sample = SAMPLE_PREFIX "RX: a58104\n" SAMPLE_PREFIX "RX: 009cf7",
     .frame = "A58104009CF7"},
    {.words = "wireless-mbus.",
     .regex = INSTANCE "Message received: " PACKED("bytes"),
     .read = read_message,
     .sample = SAMPLE_PREFIX "Message received: a58104009cf7",
     .frame = "A58104009CF7"},
    {0},
};

const format_t iobroker_wmbus_format = {
    .name = "iobroker-wmbus",
    .description = "an ioBroker Wireless M-Bus log",
    .rows = rows,
    .state_size = sizeof(stick_t),
    .finish = stick_finish,
};
