/* What an slcan adapter sends, as a terminal saves it: the kind of frame, identifier, length, data, and perhaps a time
 * stamp in milliseconds.
 *
 *   T0100004F3A20892
 *   t1232BEEF1A2B
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/can.h"
#include "records/slcan.h"

/* A stamp of four digits counts to a minute, and then starts again. */
#define SHORT_STAMP_DIGITS 4
#define SHORT_STAMP_PERIOD_MS 60000

typedef struct {
    bool has_frames;
    unsigned stamp_digits;
    uint32_t latest_ms;
    int64_t wrapped_ms;
} slcan_state_t;

/* Short words such as r1000 and d0000 occur in other texts too. */
static bool recognises(const char *text)
{
    slcan_line_t parsed;

    return slcan_parse(text, strlen(text), 0, &parsed) && !parsed.frame.remote &&
           parsed.frame.length > (parsed.frame.fd ? 8 : 0);
}

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    slcan_state_t *state = data;
    slcan_line_t parsed;

    if (!slcan_parse(text, strlen(text), state->stamp_digits, &parsed))
        return SKIP_FOREIGN;
    /* A line of CAN FD is all hex digits, as the end of a wrapped line may be. So one alone among others is none. */
    if (parsed.frame.fd && !state->has_frames && line->from.line > 1 && !recognises(line_ahead(line, 0)))
        return SKIP_FOREIGN;
    state->has_frames = true;
    if (!parsed.frame.remote)
        state->stamp_digits = parsed.stamp_digits;
    if (parsed.stamp_digits > 0) {
        if (parsed.stamp_digits == SHORT_STAMP_DIGITS && parsed.stamp_ms < state->latest_ms)
            state->wrapped_ms += SHORT_STAMP_PERIOD_MS;
        state->latest_ms = parsed.stamp_ms;
        line->time_us = (state->wrapped_ms + parsed.stamp_ms) * 1000;
    }
    return can_add(line, &(can_entry_t){.frame = parsed.frame});
}

const format_t slcan_format = {
    .name = "slcan",
    .description = "an slcan adapter's output",
    .is_oldest_first = true,
    .state_size = sizeof(slcan_state_t),
    .recognises = recognises,
    .read = read_line,
};
