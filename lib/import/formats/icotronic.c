/* The can.log of MyTooliT's ICOtronic software.
 *
 *   2026-03-14 09:26:53,890 0b00001000000000000000001001111 2 0xa2 0x8 # comment
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/words.h"

static skip_t parse(const char *text, can_frame_t *frame)
{
    const char *id = strstr(text, "0b");
    words_t words;
    uint32_t length;

    if (!id || strspn(id + 2, "01") != 29)
        return SKIP_FOREIGN;
    words_split(&words, id + 2, " ");
    *frame = (can_frame_t){.extended = true};
    if (!word_number(words.word[0], 2, UINT32_MAX, &frame->id) ||
        !word_number(words.word[1], 10, CAN_MAX_DATA, &length))
        return SKIP_FOREIGN;
    frame->length = (uint8_t)length;
    frame->fd = length > 8;
    return words_data(&words, 2, 16, true, frame) ? SKIP_NONE : SKIP_CAN_DATA;
}

static bool recognises(const char *text)
{
    can_frame_t frame;

    return parse(text, &frame) == SKIP_NONE;
}

static skip_t read_line(void *state, line_t *line)
{
    const char *text = line->text;
    bool *has_comments = state;
    can_frame_t frame;
    skip_t skip = parse(text, &frame);

    if (skip != SKIP_NONE)
        return skip;
    /* Its bytes have no leading zero, so only the missing comment shows that the last has lost a digit. */
    if (*has_comments && !strchr(text, '#') && frame.length > 0 && frame.data[frame.length - 1] < 0x10)
        return SKIP_CUT;
    *has_comments = *has_comments || strchr(text, '#');
    line_find_time(line, text);
    return can_add(line, "can", DIRECTION_UNKNOWN, &frame);
}

const format_t icotronic_format = {
    .name = "icotronic",
    .description = "ICOtronic can.log",
    .state_size = sizeof(bool),
    .recognises = recognises,
    .read = read_line,
};
