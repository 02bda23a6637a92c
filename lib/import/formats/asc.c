/* Vector's ASCII logs, with classic and CAN FD frames, also as python-can and BUSMASTER write them.
 *
 *   date Sat Mar 14 09:26:53.000 am 2026
 *   base hex  timestamps absolute
 *      0.020000 1  100004Fx        Rx   d 3 A2 08 92
 *      0.030000 1  ErrorFrame
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/words.h"

#define FD_FLAG_EXTENDED_LENGTH 0x1000
#define FD_FLAG_REMOTE 0x10

typedef struct {
    bool decimal;
    bool relative;
    bool from_midnight;      /* BUSMASTER's stamps may be times of day. */
    bool started;            /* A frame or the start of the measurement has been seen. */
    timestamp_t date;        /* Of the date line. */
    timestamp_t block_start; /* Of the first trigger block. */
    int64_t start_us;
    int64_t elapsed_us;
} asc_state_t;

typedef struct {
    words_t words;
    const char *channel;
    direction_t direction;
    can_frame_t frame;
} asc_entry_t;

static bool read_id(char *word, unsigned base, can_frame_t *frame)
{
    size_t length = strlen(word);

    frame->extended = length > 1 && g_ascii_tolower(word[length - 1]) == 'x';
    if (frame->extended)
        word[length - 1] = '\0';
    return word_number(word, base, UINT32_MAX, &frame->id);
}

/* Where a database's name stands for the identifier, the line ends with it in decimal: ID = 16777295x */
static bool read_id_or_name(asc_entry_t *entry, size_t at, unsigned base)
{
    words_t *words = &entry->words;

    for (size_t i = at + 1; i + 2 < words->count; i++) {
        if (g_str_equal(words->word[i], "ID") && g_str_equal(words->word[i + 1], "="))
            return read_id(words->word[i + 2], 10, &entry->frame);
    }
    return read_id(words->word[at], base, &entry->frame);
}

/* 0.020000 1  100004Fx  Rx  d 8  A2 08 ... */
static skip_t parse_classic(asc_entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    uint32_t dlc = 0;

    entry->channel = word[1];
    entry->direction = word_rx_tx(word[3]);
    entry->frame.remote = g_ascii_strcasecmp(word[4], "r") == 0;
    if (!entry->direction || !read_id_or_name(entry, 2, base) ||
        (!entry->frame.remote && g_ascii_strcasecmp(word[4], "d") != 0))
        return SKIP_FOREIGN;

    bool has_dlc = word_number(word[5], base, 15, &dlc);

    entry->frame.length = (uint8_t)can_length_of(dlc, false);
    if (entry->frame.remote)
        return SKIP_NONE;
    return has_dlc && words_data(&entry->words, 6, base, true, &entry->frame) ? SKIP_NONE : SKIP_CAN_DATA;
}

/* 0.020000 CANFD 1 Rx 100004Fx [name] brs esi dlc length data... duration bits flags */
static skip_t parse_fd(asc_entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    can_frame_t *frame = &entry->frame;
    size_t at = g_ascii_isdigit(word[5][0]) ? 5 : 6;
    uint32_t length;
    uint32_t flags = FD_FLAG_EXTENDED_LENGTH;

    entry->channel = word[2];
    entry->direction = word_rx_tx(word[3]);
    if (!entry->direction || !read_id_or_name(entry, 4, base) || !word_number(word[at + 3], 10, CAN_MAX_DATA, &length))
        return SKIP_FOREIGN;
    frame->length = (uint8_t)length;
    if (!words_data(&entry->words, at + 4, base, false, frame))
        return SKIP_CAN_DATA;
    /* Classic frames on an FD channel are written in this form too. */
    word_number(word[at + 4 + length + 2], 16, UINT32_MAX, &flags);
    frame->fd = (flags & FD_FLAG_EXTENDED_LENGTH) || length > 8;
    frame->remote = !frame->fd && (flags & FD_FLAG_REMOTE);
    frame->fd_flags = (uint8_t)((word[at][0] == '1') | (word[at + 1][0] == '1') << 1);
    return SKIP_NONE;
}

/* 0.020000 CANFD 1 100004Fx Rx brs esi d dlc length data..., or with "r dlc" at the end */
static skip_t parse_old_fd(asc_entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    can_frame_t *frame = &entry->frame;
    uint32_t length = 0;

    entry->channel = word[2];
    entry->direction = word_rx_tx(word[4]);
    if (!read_id_or_name(entry, 3, base))
        return SKIP_FOREIGN;
    if (g_ascii_strcasecmp(word[7], "r") == 0) {
        word_number(word[8], base, 15, &length);
        frame->remote = true;
        frame->length = (uint8_t)can_length_of(length, false);
        return SKIP_NONE;
    }
    if (g_ascii_strcasecmp(word[7], "d") != 0 || !word_number(word[9], 10, CAN_MAX_DATA, &length))
        return SKIP_FOREIGN;
    frame->length = (uint8_t)length;
    frame->fd = true;
    frame->fd_flags = (uint8_t)((word[5][0] == '1') | (word[6][0] == '1') << 1);
    return words_data(&entry->words, 10, base, false, frame) ? SKIP_NONE : SKIP_CAN_DATA;
}

static skip_t parse(asc_entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    bool is_fd = g_str_equal(word[1], "CANFD");

    entry->frame = (can_frame_t){.error = g_ascii_strcasecmp(word[is_fd ? 4 : 2], "ErrorFrame") == 0};
    if (entry->frame.error) {
        entry->channel = word[1 + is_fd];
        entry->direction = is_fd ? word_rx_tx(word[3]) : DIRECTION_UNKNOWN;
        return SKIP_NONE;
    }
    if (!is_fd)
        return parse_classic(entry, base);
    return word_rx_tx(word[4]) ? parse_old_fd(entry, base) : parse_fd(entry, base);
}

static bool is_base_line(const words_t *words)
{
    return g_str_equal(words->word[0], "base") &&
           (g_str_equal(words->word[1], "hex") || g_str_equal(words->word[1], "dec"));
}

/* python-can's date line says when the file was opened. Offsets count from the trigger block, if the measurement starts
 * with that. */
static bool read_header(asc_state_t *state, line_t *line, const words_t *words, const char *text)
{
    if (is_base_line(words)) {
        state->decimal = g_str_equal(words->word[1], "dec");
        state->relative = g_str_equal(words->word[3], "relative");
        state->from_midnight = !g_str_equal(words->word[2], "timestamps");
    } else if (g_ascii_strcasecmp(words->word[1], "triggerblock") == 0) {
        state->block_start = timestamp_find(&line->clock, text);
    } else if (strstr(text, "Start of measurement") || strstr(text, "Start der Messung")) {
        if (!state->started && state->elapsed_us == 0 && state->block_start.kind == TIMESTAMP_DATED)
            state->start_us = state->block_start.time_us;
        state->started = true;
    } else {
        return g_str_has_prefix(text, "//") || strstr(text, "internal events logged");
    }
    return true;
}

static skip_t read_date(asc_state_t *state, line_t *line, const char *text)
{
    timestamp_clock_t clock = {.date_order = line->clock.date_order};

    state->date = timestamp_find(&clock, text);
    state->started = false;
    if (state->date.kind != TIMESTAMP_DATED)
        return SKIP_BAD_DATE;
    state->start_us = state->date.time_us;
    return SKIP_NONE;
}

/* A first stamp before the date line's time of day is an offset after all. */
static void start_with_frame(asc_state_t *state)
{
    int64_t time_of_day_us = state->date.time_of_day_s * G_USEC_PER_SEC;

    if (state->from_midnight && state->date.kind == TIMESTAMP_DATED && state->elapsed_us >= time_of_day_us)
        state->start_us = state->date.time_us - state->date.time_us % G_USEC_PER_SEC - time_of_day_us;
    state->started = true;
}

static bool recognises(const char *text)
{
    asc_entry_t entry;
    int64_t time_us;
    size_t whole = strspn(text, G_CSET_DIGITS);

    if ((whole == 0 || (text[whole] != '.' && text[whole] != ',')) && !g_str_has_prefix(text, "base "))
        return false;
    words_split(&entry.words, text, " ");
    if (is_base_line(&entry.words))
        return g_str_equal(entry.words.word[2], "timestamps") || strstr(text, "events logged");
    return word_decimal(entry.words.word[0], &time_us) && parse(&entry, 16) == SKIP_NONE;
}

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    asc_state_t *state = data;
    asc_entry_t entry;
    int64_t time_us;

    words_split(&entry.words, text, " ");

    bool timed = word_decimal(entry.words.word[0], &time_us);

    if (timed)
        state->elapsed_us = (state->relative ? state->elapsed_us % (INT64_MAX / 4) : 0) + time_us;
    if (g_str_equal(entry.words.word[0], "date"))
        return read_date(state, line, text);
    if (read_header(state, line, &entry.words, text))
        return SKIP_NONE;

    skip_t skip = timed ? parse(&entry, state->decimal ? 10 : 16) : SKIP_FOREIGN;

    if (skip != SKIP_NONE)
        return skip;
    if (!state->started)
        start_with_frame(state);
    line->time_us = state->start_us + state->elapsed_us;
    if (entry.frame.error)
        return can_add_error(line, entry.channel, entry.direction, NULL);
    return can_add(line, entry.channel, entry.direction, &entry.frame);
}

const format_t asc_format = {
    .name = "asc",
    .description = "Vector ASCII log",
    .is_oldest_first = true,
    .state_size = sizeof(asc_state_t),
    .recognises = recognises,
    .read = read_line,
};
