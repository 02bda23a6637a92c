/* The JSON of node-enocean, on one line or on several. The time is in milliseconds since 1970.
 *
 *   {"timestamp":1773480416100,"rawByte":"55000707017af630010203043001ffffffff4a0062","packetType":1}
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define FRAME "rawByte\" : \"%h\""
#define TIME "timestamp\" : %d"

/* The year 2200. */
#define LATEST_MS INT64_C(7258118400000)

/* An object's members may come in any order, so its frame waits for its end. */
typedef struct {
    bytes_t frame;
} state_t;

static void finish(void *data, sink_t *sink)
{
    state_t *state = data;

    if (state->frame.length > 0)
        enocean_add_wire(sink, (origin_t){.direction = DIRECTION_TO_HOST}, state->frame.data, state->frame.length);
    state->frame.length = 0;
}

static bool recognises(const char *line)
{
    return pattern_occurs(line, FRAME);
}

/* The text goes up to a closing brace, or to the end of the line. */
static bool read_members(state_t *state, sink_t *sink, const char *text)
{
    match_t match;

    if (pattern_find(text, TIME, &match))
        sink_set_time(sink, CLAMP(part_number(match.part[0], 10), 0, LATEST_MS) * 1000);
    if (!pattern_find(text, FRAME, &match))
        return true;
    finish(state, sink);
    if (part_bytes(match.part[0], &state->frame) &&
        enocean_cut(state->frame.data, state->frame.length).kind != PIECE_NOISE)
        return true;
    state->frame.length = 0;
    return false;
}

static const char *read_line(void *state, sink_t *sink, char *line)
{
    bool whole = true;
    bool ends_object = g_str_has_suffix(line, "}") || g_str_has_suffix(line, "},");

    if (!recognises(line) && !strchr("{}[]\"", line[0]))
        return no_packet;
    if (line[0] != '"' && !pattern_occurs(line, TIME))
        sink_set_time_from(sink, line);
    /* An array may have all its objects on one line. */
    for (char *next = strstr(line, "},{"); next; next = strstr(line, "},{")) {
        *next = '\0';
        whole = read_members(state, sink, line) && whole;
        finish(state, sink);
        line = next + 1;
    }
    whole = read_members(state, sink, line) && whole;
    if (ends_object)
        finish(state, sink);
    return whole ? NULL : BROKEN_PACKET;
}

const format_t node_enocean_format = {
    .name = "node-enocean",
    .description = "node-enocean JSON",
    .family = FAMILY_ENOCEAN,
    .state_size = sizeof(state_t),
    .finish = finish,
    .recognises = recognises,
    .read = read_line,
};
