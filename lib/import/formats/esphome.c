/* The wmbus component of ESPHome. At level VERBOSE it prints each packet twice more, with CRCs and without.
 *
 *   [09:26:53][V][mbus:062]: Frame: 0F442D2C785634121B167A2A0000002F (16) [without CRC]
 *   [09:26:53][D][wmbus:176]: Meter ID [0x12345678] RSSI: -86 dBm LQI: 128 Frame: T1 A T: 0F442D2C7856... (16)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/meters.h"

#define FRAME "[mbus%*Frame: %h (%d)"
#define LEVEL "RSSI: %d dBm"

typedef struct {
    reception_t latest; /* The radio's own line gives the level first. */
} state_t;

static bool find_packet(const char *line, match_t *match, meter_form_t *form)
{
    const char *summary = strstr(line, "[wmbus");

    *form = METER_FORM_RECEIVER;
    if (summary && pattern_find(summary, "T: %h (%d)", match))
        return true;
    *form = strstr(line, "with CRC") ? METER_FORM_WITH_CRCS : METER_FORM_WITHOUT_CRCS;
    return pattern_find(line, FRAME, match);
}

static bool recognises(const char *line)
{
    meter_form_t form;
    match_t match;

    return find_packet(line, &match, &form);
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    reception_t reception = state->latest;
    match_t match;
    match_t level;
    bytes_t packet;
    bool has_level = pattern_find(line, LEVEL, &level);

    if (has_level)
        meters_set_rssi(&reception, level.part[0]);
    if (!find_packet(line, &match, &reception.form)) {
        if (has_level && strstr(line, "[rxLoop"))
            state->latest = reception;
        return no_packet;
    }
    if (reception.form != METER_FORM_WITH_CRCS)
        state->latest = (reception_t){0};
    if (!part_bytes(match.part[0], &packet) || (int64_t)packet.length != part_number(match.part[1], 10))
        return BROKEN_PACKET;
    sink_set_time_from(sink, line);
    meters_add(sink, reception, packet.data, packet.length);
    return NULL;
}

const format_t esphome_format = {
    .name = "esphome",
    .description = "an ESPHome log",
    .family = FAMILY_METERS,
    .state_size = sizeof(state_t),
    .recognises = recognises,
    .read = read_line,
};
