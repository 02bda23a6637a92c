/* ioBroker's EnOcean adapter. Up to version 0.9.1, a received frame lacks its last byte, the CRC of the data.
 *
 *   2026-03-14 09:26:53.100  - debug: enocean.0 (4711) Sent data: 5500010005700838
 *   2026-03-14 09:26:53.120  - debug: enocean.0 (4711) 5500010002650000
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"
#include "import/hex-runs.h"

/* The frame is the last word. The web page has other columns between it and the adapter's name. */
static bool find_frame(const char *line, part_t *hex, direction_t *direction)
{
    const char *space = strrchr(line, ' ');

    if (!space || !pattern_occurs(line, "enocean.%d"))
        return false;
    *hex = (part_t){.start = space + 1, .length = hex_digit_count(space + 1)};
    *direction = strstr(line, "Sent data:") ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    return hex->start[hex->length] == '\0' && hex->length > 2 * (size_t)ESP3_HEADER_LENGTH &&
           hex_pair(hex->start) == ESP3_SYNC && (*direction == DIRECTION_TO_DEVICE || space[-1] != ':');
}

static bool recognises(const char *line)
{
    direction_t direction;
    part_t hex;

    return find_frame(line, &hex, &direction);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    origin_t origin = {0};
    part_t hex;
    bytes_t frame;

    if (!find_frame(line, &hex, &origin.direction))
        return no_packet;
    if (!part_bytes(hex, &frame))
        return BROKEN_PACKET;
    sink_set_time_from(sink, line);

    piece_t found = enocean_cut(frame.data, frame.length);
    bool header_is_intact = esp3_crc8(frame.data + 1, 4) == frame.data[ESP3_HEADER_LENGTH - 1];

    if (found.kind != PIECE_MORE || found.length != frame.length + 1 || !header_is_intact)
        return enocean_add_wire_part(sink, origin, hex);

    enocean_packet_t packet = {.type = frame.data[4], .optional_length = frame.data[3]};

    packet.body.length = frame.length - ESP3_HEADER_LENGTH;
    memcpy(packet.body.data, frame.data + ESP3_HEADER_LENGTH, packet.body.length);
    return enocean_add_packet(sink, origin, &packet);
}

const format_t iobroker_format = {
    .name = "iobroker",
    .description = "an ioBroker EnOcean log",
    .family = FAMILY_ENOCEAN,
    .recognises = recognises,
    .read = read_line,
};
