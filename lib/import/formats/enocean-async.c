/* The enocean-async library: Home Assistant from 2026.4.
 *
 *   ... Sending ESP3 packet: ESP3Packet(type=COMMON_COMMAND, data=08, optional=). Waiting for response...
 *   ... Received ESP3 packet: ESP3Packet(type=RESPONSE, data=00FF800000, optional=0A)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define PACKET " ESP3 packet: ESP3Packet(type=%w, data=%o, optional=%o)"

static bool recognises(const char *line)
{
    return pattern_occurs(line, "Sending" PACKET) || pattern_occurs(line, "Received" PACKET);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    origin_t origin = {0};
    match_t match;

    if (pattern_find(line, "Sending" PACKET, &match))
        origin.direction = DIRECTION_TO_DEVICE;
    else if (pattern_find(line, "Received" PACKET, &match))
        origin.direction = DIRECTION_TO_HOST;
    else
        return no_packet;

    enocean_packet_t packet = {.type = enocean_type(match.part[0])};

    if (!enocean_set_body(&packet, match.part[1], match.part[2]))
        return BROKEN_PACKET;
    sink_set_time_from(sink, line);
    return enocean_add_packet(sink, origin, &packet);
}

const format_t enocean_async_format = {
    .name = "enocean-async",
    .description = "an enocean-async log",
    .family = FAMILY_ENOCEAN,
    .recognises = recognises,
    .read = read_line,
};
