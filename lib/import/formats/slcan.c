/* What an slcan adapter sends, as a terminal saves it: the kind of frame, identifier, length, data, and perhaps a time
 * stamp in milliseconds.
 *
 *   T0100004F3A20892
 *   t1232BEEF1A2B
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
#include "records/slcan.h"

/* A stamp of four digits counts to a minute, and then starts again. */
#define SHORT_STAMP_DIGITS 4
#define SHORT_STAMP_PERIOD_MS 60000

typedef struct {
    unsigned stamp_digits;
    uint32_t latest_ms;
    int64_t wrapped_ms;
} state_t;

/* Short words such as r1000 and d0000 occur in other texts too. */
static bool recognises(const char *text)
{
    slcan_line_t line;

    return slcan_parse(text, strlen(text), 0, &line) && !line.frame.remote &&
           line.frame.length > (line.frame.fd ? 8 : 0);
}

static const char *read_line(void *data, sink_t *sink, char *text)
{
    state_t *state = data;
    slcan_line_t line;

    if (!slcan_parse(text, strlen(text), state->stamp_digits, &line))
        return "no CAN frame";
    if (!line.frame.remote)
        state->stamp_digits = line.stamp_digits;
    if (line.stamp_digits > 0) {
        if (line.stamp_digits == SHORT_STAMP_DIGITS && line.stamp_ms < state->latest_ms)
            state->wrapped_ms += SHORT_STAMP_PERIOD_MS;
        state->latest_ms = line.stamp_ms;
        sink_set_time(sink, (state->wrapped_ms + line.stamp_ms) * 1000);
    }
    return sink_can(sink, "can", DIRECTION_UNKNOWN, &line.frame);
}

const format_t slcan_format = {
    .name = "slcan",
    .description = "an slcan adapter's output",
    .family = FAMILY_CAN,
    .oldest_first = true,
    .state_size = sizeof(state_t),
    .recognises = recognises,
    .read = read_line,
};
