/* candump's screen output and its log, and python-can's log, which adds R or T to that. A journal's or a container's
 * prefix may stand before a line.
 *
 *   (1773480413.020000) can0 0100004F#A208927F
 *     can0  0100004F   [4]  A2 08 92 7F
 *   DROPCOUNT: dropped 2 CAN frames on 'can0' socket (total drops 2)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/hex-runs.h"
#include "import/words.h"

#define ERROR_FLAG 0x20000000U

/* A time below this is no time of day. */
#define ZERO_BASED_US (1000 * (int64_t)G_USEC_PER_SEC)

typedef struct {
    int64_t previous_us; /* In the sample. */
    unsigned rises, falls;
} candump_state_t;

typedef struct {
    words_t words;
    const char *channel;
    const char *stamp; /* In the line, just after its bracket. NULL without one. */
    bool prefixed;
    direction_t direction;
    can_frame_t frame;
} candump_entry_t;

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
static skip_t read_compact(char *word, can_frame_t *frame)
{
    char *data = strchr(word, '#');

    *data++ = '\0';
    if (!read_id(word, frame))
        return SKIP_FOREIGN;
    if (g_ascii_toupper(*data) == 'R') {
        frame->remote = true;
        frame->length = (uint8_t)MAX(g_ascii_digit_value(data[1]), 0);
        return SKIP_NONE;
    }
    if (*data == '#' && g_ascii_isxdigit(data[1])) {
        frame->fd = true;
        frame->fd_flags = (uint8_t)g_ascii_xdigit_value(data[1]);
        data += 2;
    }
    for (; g_ascii_isxdigit(data[0]) && g_ascii_isxdigit(data[1]) && frame->length < CAN_MAX_DATA;
         data += 2 + (data[2] == '.'))
        frame->data[frame->length++] = hex_pair(data);
    return *data && *data != '_' ? SKIP_SLIP : SKIP_NONE;
}

/* 0100004F   [8]  A2 08 ... A length of two digits means CAN FD. With -8, {8} is the length's code. */
static skip_t read_spaced(candump_entry_t *entry, size_t at)
{
    char *length = entry->words.word[at + 1];
    size_t size = strlen(length);
    uint32_t value;
    bool is_code = length[0] == '{';

    if (!read_id(entry->words.word[at], &entry->frame) || size < 3 || length[size - 1] != (is_code ? '}' : ']'))
        return SKIP_FOREIGN;
    length[size - 1] = '\0';
    if (!word_number(length + 1, is_code ? 16 : 10, is_code ? 15 : CAN_MAX_DATA, &value))
        return SKIP_CAN_DATA;
    entry->frame.length = (uint8_t)(is_code ? can_length_of(value, false) : value);
    entry->frame.fd = size > 3;
    entry->frame.remote = g_str_equal(entry->words.word[at + 2], "remote");
    return entry->frame.remote || words_data(&entry->words, at + 2, 16, true, &entry->frame) ? SKIP_NONE
                                                                                             : SKIP_CAN_DATA;
}

static bool is_id(const char *word, char end)
{
    size_t digits = hex_digit_count(word);

    return (digits == 3 || digits == 8) && word[digits] == end;
}

static bool is_spaced_frame(char *const *word)
{
    return is_id(word[0], '\0') && (word[1][0] == '[' || word[1][0] == '{');
}

/* The channel is the word before the frame. With -x, three words stand between: TX B E, or RX - - */
static size_t find_channel(const words_t *words)
{
    size_t at = 0;

    while (at < words->count && !is_id(words->word[at + 1], '#') && !is_spaced_frame(words->word + at + 1) &&
           !(word_rx_tx(words->word[at + 1]) && is_spaced_frame(words->word + at + 4)))
        at++;
    return at;
}

static void find_stamp(const char *text, size_t channel_offset, candump_entry_t *entry)
{
    size_t at = channel_offset;

    while (at > 0 && text[at - 1] == ' ')
        at--;
    entry->stamp = NULL;
    if (at > 0 && text[at - 1] == ')') {
        while (at > 0 && text[at - 1] != '(')
            at--;
        entry->stamp = at > 0 ? text + at : NULL;
    }
    entry->prefixed = at > 1;
}

/* A quick test for the # behind an identifier, or a length in brackets. */
static bool has_frames_mark(const char *text)
{
    for (const char *at = strpbrk(text, "#[{"); at; at = strpbrk(at + 1, "#[{")) {
        if (*at == '#' || (g_ascii_isxdigit(at[1]) && (at[2] == '}' || g_ascii_isdigit(at[1]))))
            return true;
    }
    return false;
}

static skip_t parse(const char *text, candump_entry_t *entry)
{
    if (!has_frames_mark(text))
        return SKIP_FOREIGN;
    words_split(&entry->words, text, " ");

    size_t at = find_channel(&entry->words);
    char **word = entry->words.word + at;

    if (at == entry->words.count)
        return SKIP_FOREIGN;
    entry->channel = word[0];
    entry->frame = (can_frame_t){0};
    find_stamp(text, (size_t)(word[0] - entry->words.text), entry);
    if (is_id(word[1], '#')) {
        entry->direction = DIRECTION_UNKNOWN;
        if (g_str_equal(word[2], "T") || g_str_equal(word[2], "R"))
            entry->direction = word[2][0] == 'T' ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
        return read_compact(word[1], &entry->frame);
    }
    entry->direction = word_rx_tx(word[1]);
    if (entry->direction)
        entry->frame.fd_flags = (uint8_t)((word[2][0] == 'B') | (word[3][0] == 'E') << 1);
    return read_spaced(entry, at + (entry->direction ? 4 : 1));
}

/* Seconds, as -ta, -td and -tz print them. */
static bool read_seconds(const candump_entry_t *entry, int64_t *time_us)
{
    const char *at = entry->stamp;

    return at && timestamp_decimal(&at, time_us) && *at == ')';
}

/* A word and a number with a hash or a bracket occur in other texts too, so something more must speak for CAN. */
static bool recognises(const char *text)
{
    candump_entry_t entry;
    int64_t time_us;

    if (parse(text, &entry) != SKIP_NONE)
        return false;
    if (read_seconds(&entry, &time_us))
        return true;
    if (entry.prefixed)
        return strstr(entry.channel, "can") && !strstr(text, "cansend");
    return strstr(entry.channel, "can") || entry.frame.length > 0;
}

static void survey(void *data, const char *text)
{
    candump_state_t *state = data;
    candump_entry_t entry;
    int64_t time_us;

    if (parse(text, &entry) == SKIP_NONE && read_seconds(&entry, &time_us) && time_us < ZERO_BASED_US) {
        state->falls += time_us < state->previous_us;
        state->rises += time_us >= state->previous_us;
        state->previous_us = time_us;
    }
}

static skip_t read_drops(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    part_t name = match_part(match, "channel");
    g_autofree char *channel = g_strndup(name.start, name.length);
    int count = part_number(match_part(match, "count"), 10);

    return line_add(line, &(sighting_t){.kind = SIGHTING_DROPS, .channel = channel, .dropped = (uint64_t)count});
}

static const row_t rows[] = {
    {.words = "DROPCOUNT: dropped ",
     .regex = "(?<count>\\d++) CAN frames? on '(?<channel>[^' ]*+)'",
     .read = read_drops},
    {0},
};

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    const candump_state_t *state = data;
    candump_entry_t entry;
    skip_t skip = parse(text, &entry);
    int64_t time_us;

    if (skip != SKIP_NONE)
        return skip;
    if (read_seconds(&entry, &time_us)) {
        /* -td and -tz look alike, but only the distances of -td often fall. */
        line->time_us = state->falls * 10 > state->rises ? MAX(line->time_us, 0) % (INT64_MAX / 2) + time_us : time_us;
    } else {
        g_autofree char *prefix = g_strndup(text, (size_t)(entry.channel - entry.words.text));

        if (!entry.stamp || !line_find_time(line, prefix + (entry.stamp - text)))
            line_find_time(line, prefix);
    }
    return can_add(line, entry.channel, entry.direction, &entry.frame);
}

const format_t candump_format = {
    .name = "candump",
    .description = "candump or python-can log",
    .rows = rows,
    .state_size = sizeof(candump_state_t),
    .survey = survey,
    .recognises = recognises,
    .read = read_line,
};
