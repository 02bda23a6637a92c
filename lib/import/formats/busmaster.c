/* BUSMASTER's logs. A row's time of day ends with tenths of a millisecond.
 *
 *   ***START DATE AND TIME 14:3:2026 9:26:50:0***
 *   ***HEX***
 *   9:26:53:0200 Rx 1 0x100004F x 3 A2 08 92
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/words.h"

#define START "***START DATE AND TIME "
#define TICK_US 100

typedef struct {
    bool decimal;
    int date[3];     /* Day, month and year. */
    int64_t seconds; /* Of the latest row, from the first day's midnight. */
} busmaster_state_t;

/* "14:3:2026". False unless the word begins with so many small numbers. */
static bool read_numbers(const char *word, int *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t digits = strspn(word, G_CSET_DIGITS);

        if (digits == 0 || digits > 4 || (i + 1 < count && word[digits] != ':'))
            return false;
        numbers[i] = (int)g_ascii_strtoll(word, NULL, 10);
        word += digits + 1;
    }
    return true;
}

static void read_header(busmaster_state_t *state, const char *text)
{
    const char *start = strstr(text, START);

    if (start && read_numbers(start + strlen(START), state->date, G_N_ELEMENTS(state->date)))
        state->seconds = 0;
    if (strstr(text, "***HEX***") || strstr(text, "***DEC***"))
        state->decimal = strstr(text, "***DEC***") != NULL;
}

static bool read_time(busmaster_state_t *state, line_t *line, const char *word)
{
    int time[4];

    if (!read_numbers(word, time, G_N_ELEMENTS(time)))
        return false;

    int64_t seconds = state->seconds - state->seconds % DAY_S + (time[0] * 60 + time[1]) * 60 + time[2];

    state->seconds = (seconds < state->seconds - DAY_S / 2 ? seconds + DAY_S : seconds) % INT32_MAX;

    int64_t time_us = timestamp_local(&line->clock, state->date[2], state->date[1], state->date[0], state->seconds);

    line->time_us = (time_us < 0 ? state->seconds * G_USEC_PER_SEC : time_us) + time[3] * TICK_US;
    return true;
}

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    busmaster_state_t *state = data;
    unsigned base = state->decimal ? 10 : 16;
    words_t words;
    uint32_t length;

    if (g_str_has_prefix(text, "***")) {
        read_header(state, text);
        return SKIP_NONE;
    }
    words_split(&words, text, " ");

    const char *kind = words.word[4];
    can_frame_t frame = {.extended = kind[0] == 'x', .remote = kind[0] && kind[1] == 'r'};

    if (!word_rx_tx(words.word[1]) || (kind[0] != 's' && kind[0] != 'x') ||
        !word_number(words.word[3], base, UINT32_MAX, &frame.id) ||
        !word_number(words.word[5], 10, CAN_MAX_DATA, &length) || !read_time(state, line, words.word[0]))
        return SKIP_FOREIGN;
    frame.length = (uint8_t)length;
    frame.fd = length > 8;
    if (!frame.remote && !words_data(&words, 6, base, true, &frame))
        return SKIP_CAN_DATA;
    return can_add(line, words.word[2], word_rx_tx(words.word[1]), &frame);
}

const format_t busmaster_format = {
    .name = "busmaster",
    .description = "a BUSMASTER log",
    .is_oldest_first = true,
    .state_size = sizeof(busmaster_state_t),
    .clues = {"***BUSMASTER Ver", START},
    .read = read_line,
};
