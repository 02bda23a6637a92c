/* DolphinView's XML. The Telegram element around a Packet repeats it.
 *
 *   <Packet Timestamp="2026-03-14 09:26:56.100" Direction="Incoming" Port="COM3" Type="01"
 *           Data="F6 30 01 02 03 04 30" OptionalData="01 FF FF FF FF 4A 00" />                      (on one line)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define ELEMENT "<Packet "

static bool recognises(const char *line)
{
    return pattern_occurs(line, ELEMENT "%*OptionalData=\"");
}

static const char *read_element(sink_t *sink, const char *element)
{
    const char *data_attribute = strstr(element, " Data=");
    const char *stamp = strstr(element, "Timestamp=");
    origin_t origin = {0};
    match_t type;
    match_t data;
    match_t optional;

    if (!data_attribute || !pattern_find(data_attribute, "Data=\"%b\"", &data) ||
        !pattern_find(element, "Type=\"%h\"", &type) || !pattern_find(element, "OptionalData=\"%b\"", &optional))
        return BROKEN_PACKET;

    enocean_packet_t packet = {.type = (int)MIN(part_number(type.part[0], 16), INT16_MAX)};

    if (!enocean_set_body(&packet, data.part[0], optional.part[0]))
        return BROKEN_PACKET;
    if (strstr(element, "Direction=\"Incoming\""))
        origin.direction = DIRECTION_TO_HOST;
    if (strstr(element, "Direction=\"Outgoing\""))
        origin.direction = DIRECTION_TO_DEVICE;
    if (stamp)
        sink_set_time_from(sink, stamp);
    return enocean_add_packet(sink, origin, &packet);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    char *element = strstr(line, ELEMENT);
    const char *problem = NULL;

    if (!element)
        return line[0] == '<' ? NULL : no_packet;
    while (element) {
        char *end = strchr(element, '>');

        if (end)
            *end = '\0';

        const char *own_problem = read_element(sink, element);

        problem = own_problem ? own_problem : problem;
        element = end ? strstr(end + 1, ELEMENT) : NULL;
    }
    return problem;
}

const format_t dolphinview_format = {
    .name = "dolphinview",
    .description = "DolphinView XML",
    .family = FAMILY_ENOCEAN,
    .oldest_first = true,
    .recognises = recognises,
    .read = read_line,
};
