/* The can.log of MyTooliT's ICOtronic software, and the network.log of its forerunner ICOc.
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
#include "import/can.h"

typedef struct {
    bool has_comments;
    bool follows_retry; /* The latest frame was in a "Retry request". */
    uint32_t latest_id;
} icotronic_state_t;

static skip_t add_frame(icotronic_state_t *state, const match_t *match, line_t *line, can_entry_t *entry)
{
    bool is_retry = part_has(match->before, "Retry request: ");
    bool is_given_up = part_has(match->before, "Unable to send message: ");
    bool is_repeated = is_given_up && state->follows_retry && entry->frame.id == state->latest_id;

    state->follows_retry = is_retry;
    state->latest_id = entry->frame.id;
    if (is_retry || is_given_up)
        entry->comment = LOG_NOTE_UNANSWERED;
    else if (strstr(entry->rest, "(CAN time: "))
        entry->comment = LOG_NOTE_ANSWERED;
    return is_repeated ? SKIP_NO_FRAME : can_add(line, entry);
}

static skip_t read_frame(void *data, const match_t *match, line_t *line)
{
    icotronic_state_t *state = data;
    can_entry_t entry;
    can_frame_t *frame = &entry.frame;
    skip_t skip = can_parse(match, 16, &entry);
    bool has_comment = strchr(entry.rest, '#') != NULL;

    if (skip != SKIP_NONE)
        return skip;
    /* Its bytes have no leading zero, so only the missing comment shows that the last has lost a digit. */
    if (state->has_comments && !has_comment && frame->length > 0 && frame->data[frame->length - 1] < 0x10)
        return SKIP_CUT;
    state->has_comments = state->has_comments || has_comment;
    frame->id = (uint32_t)g_ascii_strtoull(match_part(match, "extended").start, NULL, 2);
    frame->fd = frame->length > 8;
    return add_frame(state, match, line, &entry);
}

static const row_t rows[] = {
    {.words = "0b",
     .regex = "(?<extended>[01]{29}) ++(?<length>\\d++)" CAN_DATA,
     .read = read_frame,
     .sample = "2026-03-14 09:26:53,890 0b00001000000000000000001001111 3 0xa2 0x8 0x92 # comment",
     .frame = SAMPLE_CAN},
    {0},
};

const format_t icotronic_format = {
    .name = "icotronic",
    .description = "ICOtronic can.log or ICOc network.log",
    .rows = rows,
    .state_size = sizeof(icotronic_state_t),
};
