/* The can.log of MyTooliT's ICOtronic software, and the network.log of its forerunner ICOc.
 *
 *   2026-03-14 09:26:53,890 0b00001000000000000000001001111 2 0xa2 0x8 # comment
 *
 * network.log has no acknowledgements, but says of each request whether it got one:
 *
 *   ... Retry request: 0b0000... # comment                                  after each attempt that got none
 *   ... Unable to send message: 0b0000... # comment (CAN time: Unknown)     after the last of those, once more
 *   ... 0b0000... # comment (CAN time: 12.5)                                acknowledged
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "framing/log-notes.h"
#include "import/words.h"

typedef struct {
    bool has_comments;
    bool follows_retry; /* The latest frame was in a "Retry request". */
    uint32_t latest_id;
} icotronic_state_t;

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

static skip_t add_frame(icotronic_state_t *state, line_t *line, const can_frame_t *frame)
{
    bool is_retry = strstr(line->text, "Retry request: ") != NULL;
    bool is_given_up = strstr(line->text, "Unable to send message: ") != NULL;
    bool is_repeated = is_given_up && state->follows_retry && frame->id == state->latest_id;
    const char *comment = NULL;

    state->follows_retry = is_retry;
    state->latest_id = frame->id;
    if (is_repeated)
        return SKIP_NO_FRAME;
    if (is_retry || is_given_up)
        comment = LOG_NOTE_UNANSWERED;
    else if (strstr(line->text, "(CAN time: "))
        comment = LOG_NOTE_ANSWERED;
    line_find_time(line, line->text);
    return can_add_noted(line, "can", DIRECTION_UNKNOWN, frame, comment);
}

static skip_t read_line(void *data, line_t *line)
{
    icotronic_state_t *state = data;
    bool has_comment = strchr(line->text, '#') != NULL;
    can_frame_t frame;
    skip_t skip = parse(line->text, &frame);

    if (skip != SKIP_NONE)
        return skip;
    /* Its bytes have no leading zero, so only the missing comment shows that the last has lost a digit. */
    if (state->has_comments && !has_comment && frame.length > 0 && frame.data[frame.length - 1] < 0x10)
        return SKIP_CUT;
    state->has_comments = state->has_comments || has_comment;
    return add_frame(state, line, &frame);
}

const format_t icotronic_format = {
    .name = "icotronic",
    .description = "ICOtronic can.log or ICOc network.log",
    .state_size = sizeof(icotronic_state_t),
    .clues = {"0b0", "0b1"},
    .recognises = recognises,
    .read = read_line,
};
