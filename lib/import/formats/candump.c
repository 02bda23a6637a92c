/* candump's screen output and its log, and python-can's log, which adds R or T to that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/sink.h"
#include "import/words.h"

#define ERROR_FLAG 0x20000000U

/* A time below this is no time of day. */
#define ZERO_BASED_US (1000 * (int64_t)G_USEC_PER_SEC)

typedef struct {
    int64_t previous_us; /* In the sample. */
    unsigned rises, falls;
} state_t;

typedef struct {
    words_t words;
    const char *channel;
    direction_t direction;
    can_frame_t frame;
} entry_t;

static bool read_id(const char *word, can_frame_t *frame)
{
    size_t digits = strlen(word);

    if ((digits != 3 && digits != 8) || !word_number(word, 16, UINT32_MAX, &frame->id))
        return false;
    frame->error = frame->id & ERROR_FLAG;
    frame->id &= ~ERROR_FLAG;
    frame->extended = digits == 8;
    return true;
}

/* 0100004F#A208927F, 123#R2 or 123##1A208 */
static const char *read_compact(char *word, can_frame_t *frame)
{
    char *data = strchr(word, '#');

    *data++ = '\0';
    if (!read_id(word, frame))
        return NO_CAN_FRAME;
    if (g_ascii_toupper(*data) == 'R') {
        frame->remote = true;
        frame->length = (uint8_t)MAX(g_ascii_digit_value(data[1]), 0);
        return NULL;
    }
    if (*data == '#' && g_ascii_isxdigit(data[1])) {
        frame->fd = true;
        frame->fd_flags = (uint8_t)g_ascii_xdigit_value(data[1]);
        data += 2;
    }
    for (; g_ascii_isxdigit(data[0]) && g_ascii_isxdigit(data[1]) && frame->length < CAN_MAX_DATA;
         data += 2 + (data[2] == '.'))
        frame->data[frame->length++] = hex_pair(data);
    return *data && *data != '_' ? "a slip in its hex digits" : NULL;
}

/* 0100004F   [8]  A2 08 ... A length of two digits means CAN FD. */
static const char *read_spaced(entry_t *entry, size_t at)
{
    char *length = entry->words.word[at + 1];
    size_t size = strlen(length);
    uint32_t value;

    if (!read_id(entry->words.word[at], &entry->frame) || size < 3 || length[0] != '[' || length[size - 1] != ']')
        return NO_CAN_FRAME;
    length[size - 1] = '\0';
    if (!word_number(length + 1, 10, CAN_MAX_DATA, &value))
        return WRONG_DATA;
    entry->frame.length = (uint8_t)value;
    entry->frame.fd = size > 3;
    entry->frame.remote = g_str_equal(entry->words.word[at + 2], "remote");
    return entry->frame.remote || words_data(&entry->words, at + 2, 16, true, &entry->frame) ? NULL : WRONG_DATA;
}

static const char *parse(const char *line, entry_t *entry)
{
    const char *after_time = line[0] == '(' ? strchr(line, ')') : NULL;
    char **word = entry->words.word;

    words_split(&entry->words, after_time ? after_time + 1 : line, " ");
    entry->channel = word[0];
    entry->frame = (can_frame_t){0};
    if (strchr(word[1], '#')) {
        entry->direction = g_str_equal(word[2], "T")   ? DIRECTION_TO_DEVICE
                           : g_str_equal(word[2], "R") ? DIRECTION_TO_HOST
                                                       : DIRECTION_UNKNOWN;
        return read_compact(word[1], &entry->frame);
    }
    /* With -x: TX B E, or RX - - */
    entry->direction = word_rx_tx(word[1]);
    if (entry->direction)
        entry->frame.fd_flags = (uint8_t)((word[2][0] == 'B') | (word[3][0] == 'E') << 1);
    return read_spaced(entry, entry->direction ? 4 : 1);
}

static bool recognises(void *data, const char *line)
{
    state_t *state = data;
    const char *stamp = line + 1;
    entry_t entry;
    int64_t time_us;

    if (parse(line, &entry))
        return false;
    if (line[0] == '(' && timestamp_decimal(&stamp, &time_us) && *stamp == ')' && time_us < ZERO_BASED_US) {
        ++*(time_us < state->previous_us ? &state->falls : &state->rises);
        state->previous_us = time_us;
    }
    return true;
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    const state_t *state = data;
    entry_t entry;
    const char *problem = parse(line, &entry);
    char *after_time = line[0] == '(' ? strchr(line, ')') : NULL;
    int64_t time_us;

    if (problem)
        return problem;
    if (after_time) {
        *after_time = '\0';
        /* -td and -tz look alike, but only the distances of -td often fall. */
        if (word_decimal(line + 1, &time_us) || timestamp_take(&sink->clock, line, &time_us))
            sink_set_time(sink, state->falls * 10 > state->rises ? sink->time_us % (INT64_MAX / 2) + time_us : time_us);
    }
    return sink_can(sink, entry.channel, entry.direction, &entry.frame);
}

const format_t candump_format = {"candump", "candump or python-can log", true, sizeof(state_t), recognises, read_line};
