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

#include "import/formats.h"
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
} state_t;

typedef struct {
    words_t words;
    const char *channel;
    direction_t direction;
    can_frame_t frame;
} entry_t;

static bool read_id(char *word, unsigned base, can_frame_t *frame)
{
    size_t length = strlen(word);

    frame->extended = length > 1 && g_ascii_tolower(word[length - 1]) == 'x';
    if (frame->extended)
        word[length - 1] = '\0';
    return word_number(word, base, UINT32_MAX, &frame->id);
}

/* Where a database's name stands for the identifier, the line ends with it in decimal: ID = 16777295x */
static bool read_id_or_name(entry_t *entry, size_t at, unsigned base)
{
    words_t *words = &entry->words;

    for (size_t i = at + 1; i + 2 < words->count; i++) {
        if (g_str_equal(words->word[i], "ID") && g_str_equal(words->word[i + 1], "="))
            return read_id(words->word[i + 2], 10, &entry->frame);
    }
    return read_id(words->word[at], base, &entry->frame);
}

/* 0.020000 1  100004Fx  Rx  d 8  A2 08 ... */
static const char *parse_classic(entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    uint32_t dlc = 0;

    entry->channel = word[1];
    entry->direction = word_rx_tx(word[3]);
    entry->frame.remote = g_ascii_strcasecmp(word[4], "r") == 0;
    if (!entry->direction || !read_id_or_name(entry, 2, base) ||
        (!entry->frame.remote && g_ascii_strcasecmp(word[4], "d") != 0))
        return NO_CAN_FRAME;

    bool has_dlc = word_number(word[5], base, 15, &dlc);

    entry->frame.length = (uint8_t)can_length_of(dlc, false);
    if (entry->frame.remote)
        return NULL;
    return has_dlc && words_data(&entry->words, 6, base, true, &entry->frame) ? NULL : WRONG_DATA;
}

/* 0.020000 CANFD 1 Rx 100004Fx [name] brs esi dlc length data... duration bits flags */
static const char *parse_fd(entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    can_frame_t *frame = &entry->frame;
    size_t at = g_ascii_isdigit(word[5][0]) ? 5 : 6;
    uint32_t length;
    uint32_t flags = FD_FLAG_EXTENDED_LENGTH;

    entry->channel = word[2];
    entry->direction = word_rx_tx(word[3]);
    if (!entry->direction || !read_id_or_name(entry, 4, base) || !word_number(word[at + 3], 10, CAN_MAX_DATA, &length))
        return NO_CAN_FRAME;
    frame->length = (uint8_t)length;
    if (!words_data(&entry->words, at + 4, base, false, frame))
        return WRONG_DATA;
    /* Classic frames on an FD channel are written in this form too. */
    word_number(word[at + 4 + length + 2], 16, UINT32_MAX, &flags);
    frame->fd = (flags & FD_FLAG_EXTENDED_LENGTH) || length > 8;
    frame->remote = !frame->fd && (flags & FD_FLAG_REMOTE);
    frame->fd_flags = (uint8_t)((word[at][0] == '1') | (word[at + 1][0] == '1') << 1);
    return NULL;
}

/* 0.020000 CANFD 1 100004Fx Rx brs esi d dlc length data..., or with "r dlc" at the end */
static const char *parse_old_fd(entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    can_frame_t *frame = &entry->frame;
    uint32_t length = 0;

    entry->channel = word[2];
    entry->direction = word_rx_tx(word[4]);
    if (!read_id_or_name(entry, 3, base))
        return NO_CAN_FRAME;
    if (g_ascii_strcasecmp(word[7], "r") == 0) {
        word_number(word[8], base, 15, &length);
        frame->remote = true;
        frame->length = (uint8_t)can_length_of(length, false);
        return NULL;
    }
    if (g_ascii_strcasecmp(word[7], "d") != 0 || !word_number(word[9], 10, CAN_MAX_DATA, &length))
        return NO_CAN_FRAME;
    frame->length = (uint8_t)length;
    frame->fd = true;
    frame->fd_flags = (uint8_t)((word[5][0] == '1') | (word[6][0] == '1') << 1);
    return words_data(&entry->words, 10, base, false, frame) ? NULL : WRONG_DATA;
}

static const char *parse(entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    bool is_fd = g_str_equal(word[1], "CANFD");

    entry->frame = (can_frame_t){.error = g_ascii_strcasecmp(word[is_fd ? 4 : 2], "ErrorFrame") == 0};
    if (entry->frame.error) {
        entry->channel = word[1 + is_fd];
        entry->direction = is_fd ? word_rx_tx(word[3]) : DIRECTION_UNKNOWN;
        return NULL;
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
static bool read_header(state_t *state, sink_t *sink, const words_t *words, const char *line)
{
    if (is_base_line(words)) {
        state->decimal = g_str_equal(words->word[1], "dec");
        state->relative = g_str_equal(words->word[3], "relative");
        state->from_midnight = !g_str_equal(words->word[2], "timestamps");
    } else if (g_ascii_strcasecmp(words->word[1], "triggerblock") == 0) {
        state->block_start = timestamp_find(&sink->clock, line);
    } else if (strstr(line, "Start of measurement") || strstr(line, "Start der Messung")) {
        if (!state->started && state->elapsed_us == 0 && state->block_start.kind == TIMESTAMP_DATED)
            state->start_us = state->block_start.time_us;
        state->started = true;
    } else {
        return g_str_has_prefix(line, "//") || strstr(line, "internal events logged");
    }
    return true;
}

static const char *read_date(state_t *state, sink_t *sink, const char *line)
{
    timestamp_clock_t clock = {.date_order = sink->clock.date_order};

    state->date = timestamp_find(&clock, line);
    state->started = false;
    if (state->date.kind != TIMESTAMP_DATED)
        return "a date that cannot be read, so times start at 0";
    state->start_us = state->date.time_us;
    return NULL;
}

/* A first stamp before the date line's time of day is an offset after all. */
static void start_with_frame(state_t *state)
{
    int64_t time_of_day_us = state->date.time_of_day_s * G_USEC_PER_SEC;

    if (state->from_midnight && state->date.kind == TIMESTAMP_DATED && state->elapsed_us >= time_of_day_us)
        state->start_us = state->date.time_us - state->date.time_us % G_USEC_PER_SEC - time_of_day_us;
    state->started = true;
}

static bool recognises(const char *line)
{
    entry_t entry;
    int64_t time_us;

    if (!g_ascii_isdigit(line[0]) && !g_str_has_prefix(line, "base "))
        return false;
    words_split(&entry.words, line, " ");
    if (is_base_line(&entry.words))
        return g_str_equal(entry.words.word[2], "timestamps") || strstr(line, "events logged");
    return word_decimal(entry.words.word[0], &time_us) && !parse(&entry, 16);
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    entry_t entry;
    int64_t time_us;

    words_split(&entry.words, line, " ");

    bool timed = word_decimal(entry.words.word[0], &time_us);

    if (timed)
        state->elapsed_us = (state->relative ? state->elapsed_us % (INT64_MAX / 4) : 0) + time_us;
    if (g_str_equal(entry.words.word[0], "date"))
        return read_date(state, sink, line);
    if (read_header(state, sink, &entry.words, line))
        return NULL;

    const char *problem = timed ? parse(&entry, state->decimal ? 10 : 16) : NO_CAN_FRAME;

    if (problem)
        return problem;
    if (!state->started)
        start_with_frame(state);
    sink_set_time(sink, state->start_us + state->elapsed_us);
    if (entry.frame.error)
        return sink_can_error(sink, entry.channel, entry.direction, NULL);
    return sink_can(sink, entry.channel, entry.direction, &entry.frame);
}

const format_t asc_format = {
    .name = "asc",
    .description = "Vector ASCII log",
    .family = FAMILY_CAN,
    .oldest_first = true,
    .state_size = sizeof(state_t),
    .recognises = recognises,
    .read = read_line,
};
