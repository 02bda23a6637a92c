/* python-can's messages as it prints them. Older versions write DLC, and no direction.
 *
 *   Timestamp: 1773480413.020000    ID: 0100004f    X Rx                DL:  3    a2 08 92     Channel: can0
 *   Timestamp:        0.030000        ID: 0123    S   R              DLC:  2
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
#include "import/words.h"

typedef struct {
    words_t words;
    int64_t time_us;
    direction_t direction;
    can_frame_t frame;
} entry_t;

/* The words between the identifier and the length. Returns the place of the first other. */
static size_t read_flags(entry_t *entry, size_t at)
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

static const char *parse(const char *line, entry_t *entry)
{
    const char *start = strstr(line, "Timestamp: ");
    char **word = entry->words.word;
    uint32_t length;

    if (!start)
        return NO_CAN_FRAME;
    words_split(&entry->words, start, " ");
    entry->direction = DIRECTION_UNKNOWN;
    entry->frame = (can_frame_t){.extended = strlen(word[3]) == 8};
    if (!word_decimal(word[1], &entry->time_us) || !g_str_equal(word[2], "ID:") ||
        !word_number(word[3], 16, UINT32_MAX, &entry->frame.id))
        return NO_CAN_FRAME;

    size_t at = read_flags(entry, 4);

    if (!word_number(word[at + 1], 10, CAN_MAX_DATA, &length))
        return NO_CAN_FRAME;
    entry->frame.length = (uint8_t)length;
    return entry->frame.remote || words_data(&entry->words, at + 2, 16, true, &entry->frame) ? NULL : WRONG_DATA;
}

static bool recognises(const char *line)
{
    entry_t entry;

    return !parse(line, &entry);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    entry_t entry;
    const char *problem = parse(line, &entry);
    const char *label = g_strrstr(line, "Channel: ");
    const char *channel = label ? label + strlen("Channel: ") : "can";

    if (problem)
        return problem;
    sink_set_time(sink, entry.time_us);
    /* Only SocketCAN gives an error a class and eight bytes. */
    if (entry.frame.error && (entry.frame.id == 0 || entry.frame.length != CAN_ERROR_LENGTH))
        return sink_can_error(sink, channel, entry.direction, NULL);
    return sink_can(sink, channel, entry.direction, &entry.frame);
}

const format_t python_can_format = {
    .name = "python-can",
    .description = "python-can's printed messages",
    .family = FAMILY_CAN,
    .recognises = recognises,
    .read = read_line,
};
