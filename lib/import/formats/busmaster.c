/* BUSMASTER's logs. A row's time of day ends with tenths of a millisecond.
 *
 *   ***START DATE AND TIME 14:3:2026 9:26:50:0***
 *   ***HEX***
 *   9:26:53:0200 Rx 1 0x100004F x 3 A2 08 92
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
#include "import/pattern.h"
#include "import/words.h"

#define TICK_US 100

typedef struct {
    bool decimal;
    int year, month, day;
    int64_t seconds; /* Of the latest row, from the first day's midnight. */
} state_t;

static int small_number(part_t part)
{
    return (int)CLAMP(part_number(part, 10), 0, 9999);
}

static int64_t seconds_of(const part_t *hour_minute_second)
{
    return (small_number(hour_minute_second[0]) * 60 + small_number(hour_minute_second[1])) * 60 +
           small_number(hour_minute_second[2]);
}

static void read_header(state_t *state, const char *line)
{
    match_t match;

    if (pattern_find(line, "START DATE AND TIME %d:%d:%d %d:%d:%d", &match)) {
        state->day = small_number(match.part[0]);
        state->month = small_number(match.part[1]);
        state->year = small_number(match.part[2]);
        state->seconds = 0;
    } else if (g_str_equal(line, "***HEX***") || g_str_equal(line, "***DEC***")) {
        state->decimal = g_str_equal(line, "***DEC***");
    }
}

static bool read_time(state_t *state, sink_t *sink, const char *word)
{
    g_autofree char *marked = g_strconcat("@", word, NULL);
    match_t match;

    if (!pattern_find(marked, "@%d:%d:%d:%d%$", &match))
        return false;

    int64_t seconds = state->seconds - state->seconds % DAY_S + seconds_of(match.part);

    state->seconds = (seconds < state->seconds - DAY_S / 2 ? seconds + DAY_S : seconds) % INT32_MAX;

    int64_t time_us = timestamp_local(&sink->clock, state->year, state->month, state->day, state->seconds);

    if (time_us < 0)
        time_us = state->seconds * G_USEC_PER_SEC;
    sink_set_time(sink, time_us + small_number(match.part[3]) * TICK_US);
    return true;
}

static bool recognises(const char *line)
{
    return g_str_has_prefix(line, "***BUSMASTER Ver") || g_str_has_prefix(line, "***START DATE AND TIME");
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    unsigned base = state->decimal ? 10 : 16;
    words_t words;
    uint32_t length;

    if (g_str_has_prefix(line, "***")) {
        read_header(state, line);
        return NULL;
    }
    words_split(&words, line, " ");

    const char *kind = words.word[4];
    can_frame_t frame = {.extended = kind[0] == 'x', .remote = kind[0] && kind[1] == 'r'};

    if (!word_rx_tx(words.word[1]) || (kind[0] != 's' && kind[0] != 'x') ||
        !word_number(words.word[3], base, UINT32_MAX, &frame.id) ||
        !word_number(words.word[5], 10, CAN_MAX_DATA, &length) || !read_time(state, sink, words.word[0]))
        return NO_CAN_FRAME;
    frame.length = (uint8_t)length;
    frame.fd = length > 8;
    if (!frame.remote && !words_data(&words, 6, base, true, &frame))
        return WRONG_DATA;
    return sink_can(sink, words.word[2], word_rx_tx(words.word[1]), &frame);
}

const format_t busmaster_format = {
    .name = "busmaster",
    .description = "a BUSMASTER log",
    .family = FAMILY_CAN,
    .oldest_first = true,
    .state_size = sizeof(state_t),
    .recognises = recognises,
    .read = read_line,
};
