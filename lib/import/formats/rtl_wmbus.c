/* rtl_wmbus: mode; CRC is right; code is right; time; two levels; ID; packet. Old builds print the packet twice, first
 * with CRCs. Only ESPHome's imitation of the line has its level in dBm.
 *
 *   T1;1;1;2026-03-14 09:26:53.000;97;148;12345678;0x0f442d2c785634121b167a2a0000002f
 *   C1;1;1;2026-03-14 09:26:53.000Z;-66;;;0x0f442d2c785634121b167a2a0000002f
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/meters.h"

static bool find_head(const char *line, match_t *head)
{
    /* After a quote, it is a decoder's copy. */
    return pattern_find(line, "1;%d;%d;%*;%*;%*;%*;0x", head) && head->start > line && strchr("TCS", head->start[-1]) &&
           (head->start == line + 1 || head->start[-2] != '"');
}

static bool recognises(const char *line)
{
    match_t head;

    return find_head(line, &head);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    match_t head;
    match_t packet;
    match_t level;
    bytes_t bytes;

    if (!find_head(line, &head))
        return no_packet;

    const char *time = head.part[1].start + head.part[1].length + 1;
    const char *after_time = strchr(time, ';');
    reception_t reception = {.form = METER_FORM_RECEIVER, .damaged = part_number(head.part[0], 10) == 0};

    if (!(pattern_find(head.end, ";0x%h", &packet) || pattern_find(after_time, ";0x%h", &packet)) ||
        !part_bytes(packet.part[0], &bytes))
        return BROKEN_PACKET;
    if (pattern_find(after_time, ";%d;", &level) && level.start == after_time)
        meters_set_rssi(&reception, level.part[0]);
    sink_set_time_from(sink, time);
    meters_add(sink, reception, bytes.data, bytes.length);
    return NULL;
}

const format_t rtl_wmbus_format = {
    .name = "rtl_wmbus",
    .description = "rtl_wmbus output",
    .family = FAMILY_METERS,
    .recognises = recognises,
    .read = read_line,
};
