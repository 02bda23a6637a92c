/* python-can's messages as it prints them. Older versions write DLC, and no direction.
 *
 *   Timestamp: 1773480413.020000    ID: 0100004f    X Rx                DL:  3    a2 08 92     Channel: can0
 *   Timestamp:        0.030000        ID: 0123    S   R              DLC:  2
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/words.h"

typedef struct {
    words_t words;
    int64_t time_us;
    direction_t direction;
    can_frame_t frame;
} python_can_entry_t;

/* The words between the identifier and the length. Returns the place of the first other. */
static size_t read_flags(python_can_entry_t *entry, size_t at)
{
    can_frame_t *frame = &entry->frame;

    for (; at < entry->words.count && !g_str_has_prefix(entry->words.word[at], "DL"); at++) {
        const char *flag = entry->words.word[at];

        frame->extended = frame->extended || g_str_equal(flag, "X");
        frame->error = frame->error || g_str_equal(flag, "E");
        frame->remote = frame->remote || g_str_equal(flag, "R");
        frame->fd = frame->fd || g_str_equal(flag, "F");
        frame->fd_flags |= g_str_equal(flag, "BS") | g_str_equal(flag, "EI") << 1;
        entry->direction = word_rx_tx(flag) ? word_rx_tx(flag) : entry->direction;
    }
    return at;
}

static skip_t parse(const char *text, python_can_entry_t *entry)
{
    const char *start = strstr(text, "Timestamp: ");
    char **word = entry->words.word;
    uint32_t length;

    if (!start)
        return SKIP_FOREIGN;
    words_split(&entry->words, start, " ");
    entry->direction = DIRECTION_UNKNOWN;
    entry->frame = (can_frame_t){.extended = strlen(word[3]) == 8};
    if (!word_decimal(word[1], &entry->time_us) || !g_str_equal(word[2], "ID:") ||
        !word_number(word[3], 16, UINT32_MAX, &entry->frame.id))
        return SKIP_FOREIGN;

    size_t at = read_flags(entry, 4);

    if (!word_number(word[at + 1], 10, CAN_MAX_DATA, &length))
        return SKIP_FOREIGN;
    entry->frame.length = (uint8_t)length;
    return entry->frame.remote || words_data(&entry->words, at + 2, 16, true, &entry->frame) ? SKIP_NONE
                                                                                             : SKIP_CAN_DATA;
}

static bool recognises(const char *text)
{
    python_can_entry_t entry;

    return parse(text, &entry) == SKIP_NONE;
}

static skip_t read_line(void *state G_GNUC_UNUSED, line_t *line)
{
    const char *text = line->text;
    python_can_entry_t entry;
    skip_t skip = parse(text, &entry);
    const char *label = g_strrstr(text, "Channel: ");
    const char *channel = label ? label + strlen("Channel: ") : "can";

    if (skip != SKIP_NONE)
        return skip;
    line->time_us = entry.time_us;
    /* Only SocketCAN gives an error a class and eight bytes. */
    if (entry.frame.error && (entry.frame.id == 0 || entry.frame.length != CAN_ERROR_LENGTH))
        return can_add_error(line, channel, entry.direction, NULL);
    return can_add(line, channel, entry.direction, &entry.frame);
}

const format_t python_can_format = {
    .name = "python-can",
    .description = "python-can's printed messages",
    .clues = {"Timestamp: "},
    .recognises = recognises,
    .read = read_line,
};
