/* The JSON of node-enocean and of Node-RED's EnOcean nodes, on one line or on several. The time is in milliseconds
 * since 1970.
 *
 *   {"timestamp":1773480416100,"rawByte":"55000707017af630010203043001ffffffff4a0062","packetType":1}
 *   {"payload":"55000707017af630010203043001ffffffff4a0062","meta":{"timestamp":1773480416100}}
 *   {"payload":{...},"meta":{"raw":"55000707017af630010203043001ffffffff4a0062","timestamp":1773480416100}}
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"
#include "import/json.h"

/* An object's members may come in any order, so its frame waits for its end. */
typedef struct {
    bytes_t frame;
    unsigned depth; /* Of the objects that have opened since the frame. */
    line_t *line;
    skip_t skip;
} node_state_t;

static void finish(void *data, line_t *line)
{
    node_state_t *state = data;

    if (state->frame.length > 0)
        enocean_add_wire(line, DIRECTION_TO_HOST, state->frame.data, state->frame.length);
    state->frame.length = 0;
    state->depth = 0;
}

static void take_frame(node_state_t *state, part_t name, part_t hex)
{
    bytes_t frame;
    bool is_hex = part_bytes(hex, &frame);
    piece_kind_t kind = is_hex ? enocean_cut(frame.data, frame.length).kind : PIECE_NOISE;

    if (kind == PIECE_FRAME || kind == PIECE_BAD_FRAME) {
        finish(state, state->line);
        state->frame = frame;
        state->skip = MAX(state->skip, SKIP_NONE);
    } else if (!part_is(name, "payload")) { /* In a decoded message, that is the telegram's own. */
        state->skip = SKIP_CUT;
    }
}

static bool holds_frame(json_event_t event, part_t name, part_t value)
{
    bool looks_like_frame = value.length > 2 * (size_t)ESP3_HEADER_LENGTH && g_str_has_prefix(value.start, "55");

    if (part_is(name, "raw"))
        return looks_like_frame || event == JSON_CUT;
    return part_is(name, "rawByte") || (part_is(name, "payload") && looks_like_frame);
}

static void visit(void *context, json_event_t event, part_t name, part_t value)
{
    node_state_t *state = context;

    if (event == JSON_OPEN) {
        state->depth++;
    } else if (event == JSON_CLOSE && state->depth > 0) {
        state->depth--;
    } else if (event == JSON_CLOSE) {
        finish(state, state->line);
    } else if (part_is(name, "timestamp") && event == JSON_MEMBER && g_ascii_isdigit(value.start[0])) {
        state->line->time_us = (int64_t)MIN(g_ascii_strtoull(value.start, NULL, 10), LATEST_S * 1000) * 1000;
    } else if (holds_frame(event, name, value)) {
        take_frame(state, name, value);
    }
}

static skip_t read_line(void *data, line_t *line)
{
    node_state_t *state = data;
    const char *brace = strchr(line->text, '{');

    if (brace && brace > line->text + 1 && line->text[0] != '"') {
        g_autofree char *prefix = g_strndup(line->text, (size_t)(brace - line->text));

        line_find_time(line, prefix);
    }
    state->line = line;
    state->skip = SKIP_FOREIGN;
    json_walk(line->text, visit, state);
    return state->skip;
}

const format_t node_enocean_format = {
    .name = "node-enocean",
    .description = "the JSON of node-enocean or Node-RED",
    .clues = {"rawByte\"", "rawByte: '", "\"senderId\""},
    .read = read_line,
    .state_size = sizeof(node_state_t),
    .finish = finish,
};
