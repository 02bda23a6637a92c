/* wmbusmeters, with --logtelegrams or --debug. N in +N is seconds since its start.
 *
 *   telegram=|0F442D2C785634121B167A2A000000_2F|+84
 *   (serial) received binary "A58104009CF7"
 *   (serial) received ascii "T1;1;1;2026-03-14 09:26:53.000;97;148;12345678;0x0f442d2c785634121b167a2a0000002f<0A>"
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/stick.h"

#define TELEGRAM "telegram="
#define READ_BINARY "(serial%*) received binary"
#define READ_TEXT "(serial%*) received ascii"
#define WRITE "(serial%*) sent"
#define BUFFER ") check%w"

typedef struct {
    stick_t stick;
    bool buffer_follows; /* On a line of its own. */
    bool counts_seconds; /* The log has no other times than +N. */
    reception_t summary; /* From the lines that announce a telegram, */
    uint32_t summary_id; /* of this meter. */
} state_t;

/* "HEX", in old versions without the quotes. */
static bool read_hex(const char *at, bytes_t *bytes)
{
    at += strspn(at, " \"");

    size_t count = hex_digit_count(at);

    return count > 0 && (at[count] == '"' || at[count] == '\0') && part_bytes((part_t){at, count}, bytes);
}

/* "TEXT<0D><0A>" */
static bool read_text(const char *at, bytes_t *bytes)
{
    at += strspn(at, " ");
    at += *at == '"';
    bytes->length = 0;
    while (*at && !(at[0] == '"' && at[1] == '\0')) {
        bool is_escape = at[0] == '<' && hex_digit_count(at + 1) == 2 && at[3] == '>';

        if (!bytes_add(bytes, is_escape ? hex_pair(at + 1) : (uint8_t)*at))
            return false;
        at += is_escape ? strlen("<0A>") : 1;
    }
    return true;
}

/* Joins the parts between bars, underscores or what were tabs. A key behind them is no part. Returns what follows. */
static const char *read_parts(const char *at, bytes_t *bytes)
{
    bytes->length = 0;
    for (;;) {
        size_t gap = strspn(at, "|_ \\");
        size_t count = hex_digit_count(at + gap);
        bool is_complete = bytes->length >= LINK_HEADER_LENGTH && bytes->length + LINK_CRC_LENGTH > bytes->data[0];
        bool after_space = memchr(at, ' ', gap) != NULL;

        if (count == 0 || (after_space && (is_complete || g_ascii_isalpha(at[gap + count]))))
            return at + gap;
        if (after_space && count == KEY_DIGITS && bytes->length > 0 &&
            bytes->length + KEY_LENGTH != bytes->data[0] + 1U)
            return at + gap;
        if (g_ascii_isalpha(at[gap + count]) || !part_more_bytes((part_t){at + gap, count}, bytes))
            return NULL;
        at += gap + count;
    }
}

static uint32_t id_of(const bytes_t *packet)
{
    uint32_t id = 0;

    for (size_t i = LINK_ID_LENGTH; i > 0; i--)
        id = id << 8 | packet->data[LINK_ID_AT + i - 1];
    return id;
}

static const char *read_telegram(state_t *state, sink_t *sink, const char *line, const char *parts)
{
    reception_t reception = {0};
    bytes_t packet;
    const char *rest = read_parts(parts, &packet);
    int64_t time_us;

    if (!rest || packet.length < LINK_HEADER_LENGTH)
        return BROKEN_PACKET;
    if (id_of(&packet) == state->summary_id)
        reception = state->summary;
    state->summary = (reception_t){0};
    reception.form = METER_FORM_DECODER;

    const char *seconds = rest[0] == '+' ? rest + 1 : "";

    if (sink_set_time_from(sink, line)) {
        state->counts_seconds = false;
    } else if ((state->counts_seconds || (!sink->timed && !state->stick.has_reads)) &&
               timestamp_decimal(&seconds, &time_us)) {
        state->counts_seconds = true;
        sink_set_time(sink, time_us);
    }
    stick_packet(&state->stick, sink, reception, packet.data, packet.length);
    return NULL;
}

static void read_buffer(state_t *state, sink_t *sink, const char *at)
{
    bytes_t bytes;

    state->buffer_follows = at[0] == '\0';
    if (!state->buffer_follows && (read_hex(at, &bytes) || read_text(at, &bytes)))
        stick_buffer(&state->stick, sink, &bytes);
}

/* The stamp stands before the module's name. The text of a read may have one of its own. */
static void set_time_before(sink_t *sink, char *line, const match_t *match)
{
    line[match->start - line] = '\0';
    sink_set_time_from(sink, line);
}

/* Debug lines begin with a module's name, as "(wmbus) ...", and print parts of the packet in many ways. */
static bool is_debug_line(const char *line)
{
    match_t match;

    return pattern_find(line, "(%w) ", &match) && g_ascii_isalpha(match.part[0].start[0]) &&
           (match.start == line || (match.start > line + 1 && strchr("]:", match.start[-2])));
}

static bool is_buffer_line(const char *line, match_t *match)
{
    return pattern_find(line, BUFFER, match) && match->part[0].length >= strlen("Frame") &&
           g_str_has_prefix(match->end - strlen("Frame"), "Frame");
}

static bool recognises(const char *line)
{
    const char *telegram = strstr(line, TELEGRAM);
    match_t match;

    if (telegram)
        return hex_digit_count(telegram + strlen(TELEGRAM) + strspn(telegram + strlen(TELEGRAM), "|_ \\")) >= 10;
    return pattern_occurs(line, READ_BINARY) || pattern_occurs(line, READ_TEXT) ||
           pattern_occurs(line, WRITE " \"%h\"") || is_buffer_line(line, &match) || strstr(line, "(wmbus) ");
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    const char *telegram = strstr(line, TELEGRAM);
    bool buffer_is_due = state->buffer_follows;
    match_t match;
    bytes_t bytes;

    state->buffer_follows = false;
    if (telegram)
        return read_telegram(state, sink, line, telegram + strlen(TELEGRAM));

    bool is_write = pattern_find(line, WRITE, &match);

    if (is_write || pattern_find(line, READ_BINARY, &match)) {
        if (!read_hex(match.end, &bytes))
            return BROKEN_PACKET;
        set_time_before(sink, line, &match);
        return stick_transfer(&state->stick, sink, is_write ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST, &bytes);
    }
    if (pattern_find(line, READ_TEXT, &match)) {
        if (!read_text(match.end, &bytes))
            return BROKEN_PACKET;
        set_time_before(sink, line, &match);
        return stick_transfer(&state->stick, sink, DIRECTION_TO_HOST, &bytes);
    }
    if (is_buffer_line(line, &match))
        read_buffer(state, sink, match.end);
    else if (buffer_is_due && line[0] == '"')
        read_buffer(state, sink, line);
    else if (pattern_find(line, "Received telegram from: %h", &match))
        state->summary_id = (uint32_t)part_number(match.part[0], 16);
    else if (pattern_find(line, "rssi: %d dBm", &match))
        meters_set_rssi(&state->summary, match.part[0]);
    else
        return is_debug_line(line) ? "no traffic" : no_packet;
    return NULL;
}

static void finish(void *data, sink_t *sink)
{
    stick_finish(&((state_t *)data)->stick, sink);
}

const format_t wmbusmeters_format = {
    .name = "wmbusmeters",
    .description = "a wmbusmeters log",
    .family = FAMILY_METERS,
    .state_size = sizeof(state_t),
    .finish = finish,
    .recognises = recognises,
    .read = read_line,
};
