/* The can.log of MyTooliT's ICOtronic software.
 *
 *   2026-03-14 09:26:53,890 0b00001000000000000000001001111 2 0xa2 0x8 # comment
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
#include "import/words.h"

static const char *parse(const char *line, can_frame_t *frame)
{
    const char *id = strstr(line, "0b");
    words_t words;
    uint32_t length;

    if (!id || strspn(id + 2, "01") != 29)
        return NO_CAN_FRAME;
    words_split(&words, id + 2, " ");
    *frame = (can_frame_t){.extended = true};
    if (!word_number(words.word[0], 2, UINT32_MAX, &frame->id) ||
        !word_number(words.word[1], 10, CAN_MAX_DATA, &length))
        return NO_CAN_FRAME;
    frame->length = (uint8_t)length;
    frame->fd = length > 8;
    return words_data(&words, 2, 16, true, frame) ? NULL : WRONG_DATA;
}

static bool recognises(const char *line)
{
    can_frame_t frame;

    return !parse(line, &frame);
}

static const char *read_line(void *state G_GNUC_UNUSED, sink_t *sink, char *line)
{
    can_frame_t frame;
    const char *problem = parse(line, &frame);

    if (problem)
        return problem;
    sink_set_time_from(sink, line);
    return sink_can(sink, "can", DIRECTION_UNKNOWN, &frame);
}

const format_t icotronic_format = {
    .name = "icotronic",
    .description = "ICOtronic can.log",
    .family = FAMILY_CAN,
    .recognises = recognises,
    .read = read_line,
};
