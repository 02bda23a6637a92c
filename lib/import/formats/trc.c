/* PEAK's PCAN trace files, versions 1.0 to 2.1.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/sink.h"
#include "import/words.h"

/* $STARTTIME counts days from 30 December 1899. */
#define DAYS_TO_1970 25569
#define DAY_US 86400e6

typedef struct {
    int64_t start_us;
} state_t;

typedef struct {
    words_t words;
    int64_t offset_ns;
    const char *bus;
    direction_t direction;
    can_frame_t frame;
} entry_t;

static bool read_id(const char *word, can_frame_t *frame)
{
    bool valid = word_number(word, 16, 0x1FFFFFFF, &frame->id);

    frame->extended = strlen(word) > 4 || frame->id > 0x7FF;
    return valid;
}

/* The column holds either the length or its code. */
static const char *read_data(entry_t *entry, size_t at)
{
    can_frame_t *frame = &entry->frame;
    uint32_t length;

    at += g_str_equal(entry->words.word[at], "-");
    if (!word_number(entry->words.word[at], 10, CAN_MAX_DATA, &length))
        return NO_CAN_FRAME;
    frame->length = (uint8_t)length;
    frame->remote = frame->remote || g_str_equal(entry->words.word[at + 1], "RTR");
    if (frame->remote || words_data(&entry->words, at + 1, 16, true, frame))
        return NULL;
    frame->length = (uint8_t)can_length_of(length, frame->fd);
    return words_data(&entry->words, at + 1, 16, true, frame) ? NULL : WRONG_DATA;
}

/* 2)  10.0  [bus]  [Rx]  0100004F  [-]  8  A2 08 ... */
static const char *parse_version_1(entry_t *entry)
{
    char **word = entry->words.word;
    size_t at = 2;

    if (word_rx_tx(word[at + 1]))
        entry->bus = word[at++];
    entry->direction = word_rx_tx(word[at]);
    at += entry->direction != DIRECTION_UNKNOWN;
    if (strlen(word[at]) < 3 || !read_id(word[at], &entry->frame))
        return NO_CAN_FRAME;
    return read_data(entry, at + 1);
}

/* 2  20.000  DT  [bus]  0100004F  Rx  [-]  8  A2 08 ... */
static const char *parse_version_2(entry_t *entry)
{
    static const char *const fd_types[] = {"FD", "FB", "FE", "BI"};
    char **word = entry->words.word;
    size_t at = 3;

    for (size_t flags = 0; flags < G_N_ELEMENTS(fd_types); flags++) {
        if (g_str_equal(word[2], fd_types[flags]))
            entry->frame = (can_frame_t){.fd = true, .fd_flags = (uint8_t)flags};
    }
    entry->frame.remote = g_str_equal(word[2], "RR");
    if (!entry->frame.fd && !entry->frame.remote && !g_str_equal(word[2], "DT"))
        return NO_CAN_FRAME;
    if (!word_rx_tx(word[at + 1]))
        entry->bus = word[at++];
    entry->direction = word_rx_tx(word[at + 1]);
    return entry->direction && read_id(word[at], &entry->frame) ? read_data(entry, at + 2) : NO_CAN_FRAME;
}

static const char *parse(const char *line, entry_t *entry)
{
    words_split(&entry->words, line, " ");
    entry->bus = "1";
    entry->frame = (can_frame_t){0};

    const char *number = entry->words.word[0];
    size_t digits = strspn(number, G_CSET_DIGITS);

    if (digits == 0 || !word_decimal(entry->words.word[1], &entry->offset_ns))
        return NO_CAN_FRAME;
    if (g_str_equal(number + digits, ")"))
        return parse_version_1(entry);
    return number[digits] ? NO_CAN_FRAME : parse_version_2(entry);
}

static bool recognises(void *state G_GNUC_UNUSED, const char *line)
{
    entry_t entry;

    return g_str_has_prefix(line, ";$FILEVERSION") || !parse(line, &entry);
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    entry_t entry;

    if (g_str_has_prefix(line, ";$STARTTIME=")) {
        double days = g_ascii_strtod(g_strdelimit(strchr(line, '=') + 1, ",", '.'), NULL) - DAYS_TO_1970;

        state->start_us = days > 0 && days < 1e5 ? (int64_t)(days * DAY_US + 0.5) : 0;
    }
    if (line[0] == ';')
        return NULL;

    const char *problem = parse(line, &entry);

    if (problem)
        return problem;
    sink_set_time(sink, state->start_us + entry.offset_ns / 1000);
    return sink_can(sink, entry.bus, entry.direction, &entry.frame);
}

const format_t trc_format = {"trc", "PCAN trace", true, sizeof(state_t), recognises, read_line};
