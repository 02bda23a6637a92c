/* The programs of libmbus, with -d. The count is decimal. The line's words settle the protocol, which requests that no
 * meter answers would not.
 *
 *   [2026-03-14 09:26:53Z] SEND (005): 10 40 FD 3D 16
 *   [2026-03-14 09:26:53Z] RECV (001): E5
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/m_bus.h"
#include "import/echoes.h"
#include "import/formats.h"
#include "import/pattern.h"

#define TRANSFER " (%d): %b %$"
#define COUNT_DIGITS 3

static direction_t find_transfer(const char *line, match_t *match)
{
    direction_t direction = DIRECTION_UNKNOWN;

    if (pattern_find(line, "SEND" TRANSFER, match))
        direction = DIRECTION_TO_DEVICE;
    else if (pattern_find(line, "RECV" TRANSFER, match))
        direction = DIRECTION_TO_HOST;
    return direction && match->part[0].length == COUNT_DIGITS ? direction : DIRECTION_UNKNOWN;
}

static bool recognises(const char *line)
{
    match_t match;
    bytes_t bytes;

    return find_transfer(line, &match) && part_bytes(match.part[1], &bytes) && bytes.length > 0 &&
           m_bus_framer.cut(bytes.data, bytes.length, DIRECTION_UNKNOWN).kind == PIECE_FRAME;
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    match_t match;
    direction_t direction = find_transfer(line, &match);
    bytes_t bytes;

    if (!direction)
        return no_packet;
    if (!part_bytes(match.part[1], &bytes) || (int64_t)bytes.length != part_number(match.part[0], 10))
        return BROKEN_PACKET;
    if (!sink->framer)
        sink_use_framer(sink, &m_bus_framer);
    echoes_flush(sink);
    sink_set_time_from(sink, line);
    return sink_serial(sink, direction, bytes.data, bytes.length);
}

const format_t libmbus_format = {
    .name = "libmbus",
    .description = "libmbus output",
    .family = FAMILY_METERS,
    .recognises = recognises,
    .read = read_line,
};
