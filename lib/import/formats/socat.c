/* What `socat -x` writes, with or without -v. Its first address is taken to be the host.
 *
 *   > 2026/03/14 09:26:53.000100000  length=8 from=0 to=7
 *    55 00 01 00 05 70 08 38
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
#include "import/hex-runs.h"

typedef struct {
    bool nanoseconds; /* The sample has a stamp that cannot be padded microseconds. */
    direction_t direction;
    uint64_t left; /* Of the bytes that the heading announced. */
} state_t;

static bool is_heading(const char *line)
{
    return (line[0] == '>' || line[0] == '<') && line[1] == ' ' && strstr(line, " length=") && strstr(line, " from=");
}

static void survey(void *data, const char *line)
{
    state_t *state = data;
    const char *point = strchr(line, '.');

    if (is_heading(line) && point && !g_str_has_prefix(point, ".000"))
        state->nanoseconds = true;
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;

    if (is_heading(line)) {
        state->direction = line[0] == '>' ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
        state->left = g_ascii_strtoull(strstr(line, " length=") + strlen(" length="), NULL, 10);
        sink->clock.padded_microseconds = !state->nanoseconds;
        sink_set_time_from(sink, line);
        return NULL;
    }
    if (g_str_equal(line, "--"))
        return NULL;

    /* The bytes replace their digits. With -v, two spaces or more part them from the same bytes as text. */
    uint8_t *bytes = (uint8_t *)line;
    const char *at = line;
    size_t count = 0;

    while (count < state->left && g_ascii_isxdigit(at[0]) && g_ascii_isxdigit(at[1]) && (at[2] == ' ' || !at[2])) {
        bytes[count++] = hex_pair(at);
        at += at[2] ? 3 : 2;
    }
    if (count == 0)
        return "no bytes under a socat heading";
    if (*at && *at != ' ' && count < state->left && count != 16)
        return "a slip in its hex digits";
    state->left -= count;
    return sink_serial(sink, state->direction, bytes, count);
}

const format_t socat_format = {
    .name = "socat",
    .description = "socat -x output",
    .family = FAMILY_SERIAL,
    .oldest_first = true,
    .state_size = sizeof(state_t),
    .recognises = is_heading,
    .survey = survey,
    .read = read_line,
};
