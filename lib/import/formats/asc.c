/* Vector's ASCII logs, with classic and CAN FD frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/sink.h"
#include "import/words.h"

#define FD_FLAG_EXTENDED_LENGTH 0x1000
#define FD_FLAG_REMOTE 0x10

typedef struct {
    bool decimal;
    bool relative;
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

/* 0.020000 1  100004Fx  Rx  d 8  A2 08 ... */
static const char *parse_classic(entry_t *entry, unsigned base)
{
    char **word = entry->words.word;
    uint32_t dlc = 0;

    entry->channel = word[1];
    entry->direction = word_rx_tx(word[3]);
    entry->frame.remote = g_ascii_strcasecmp(word[4], "r") == 0;
    if (!entry->direction || !read_id(word[2], base, &entry->frame) ||
        (!entry->frame.remote && g_ascii_strcasecmp(word[4], "d") != 0))
        return NO_CAN_FRAME;

    bool has_dlc = word_number(word[5], base, 15, &dlc);

    entry->frame.length = (uint8_t)can_length_of(dlc, false);
    return entry->frame.remote || (has_dlc && words_data(&entry->words, 6, base, true, &entry->frame)) ? NULL
                                                                                                       : WRONG_DATA;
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
    if (!entry->direction || !read_id(word[4], base, frame) || !word_number(word[at + 3], 10, CAN_MAX_DATA, &length))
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

static const char *parse(const state_t *state, entry_t *entry)
{
    unsigned base = state->decimal ? 10 : 16;

    entry->frame = (can_frame_t){0};
    return g_str_equal(entry->words.word[1], "CANFD") ? parse_fd(entry, base) : parse_classic(entry, base);
}

/* date Mon Dec 21 03:16:18.889 [am] 2026, in English or German */
static bool read_date(state_t *state, sink_t *sink, const words_t *words, char *line)
{
    static const char *const months[] = {
        "Jan", "Feb", "Mar Mär Mrz M\xE4r", "Apr", "May Mai", "Jun", "Jul", "Aug", "Sep", "Oct Okt", "Nov", "Dec Dez"};
    timestamp_clock_t clock = {0};
    uint32_t day;
    uint32_t year;
    int64_t time_of_day;

    if (strlen(words->word[2]) < 3 || !word_number(words->word[3], 10, 31, &day) ||
        !word_number(words->word[words->count - 1], 10, 9999, &year) || !timestamp_take(&clock, line, &time_of_day))
        return false;
    for (size_t month = 0; month < G_N_ELEMENTS(months); month++) {
        int64_t start = strstr(months[month], words->word[2]) ? timestamp_local(&sink->clock, (int)year, (int)month + 1,
                                                                                (int)day, time_of_day / G_USEC_PER_SEC)
                                                              : -1;

        if (start >= 0) {
            state->start_us = start + time_of_day % G_USEC_PER_SEC;
            return true;
        }
    }
    return false;
}

static bool read_header(state_t *state, const words_t *words, const char *line)
{
    const char *first = words->word[0];

    if (g_str_equal(first, "base")) {
        state->decimal = g_str_equal(words->word[1], "dec");
        state->relative = g_str_equal(words->word[3], "relative");
    }
    return g_str_equal(first, "base") || g_str_has_prefix(first, "//") || strstr(line, "internal events logged") ||
           g_ascii_strcasecmp(words->word[1], "triggerblock") == 0 || strstr(line, "Start of measurement");
}

static bool recognises(void *state, const char *line)
{
    entry_t entry;
    int64_t time_us;

    words_split(&entry.words, line, " ");
    if (g_str_equal(entry.words.word[0], "base"))
        return g_str_equal(entry.words.word[2], "timestamps");
    return word_decimal(entry.words.word[0], &time_us) && !parse(state, &entry);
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
        return read_date(state, sink, &entry.words, line) ? NULL : "a date that cannot be read, so times start at 0";
    if (read_header(state, &entry.words, line))
        return NULL;

    const char *problem = timed ? parse(state, &entry) : NO_CAN_FRAME;

    if (problem)
        return problem;
    sink_set_time(sink, state->start_us + state->elapsed_us);
    return sink_can(sink, entry.channel, entry.direction, &entry.frame);
}

const format_t asc_format = {"asc", "Vector ASCII log", true, sizeof(state_t), recognises, read_line};
