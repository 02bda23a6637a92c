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

#define BYTES_IN_VERBOSE_ROW 16

typedef struct {
    bool has_nanoseconds; /* The log has a stamp that cannot be padded microseconds. */
    direction_t direction;
    uint64_t left; /* Of the bytes that the heading announced. */
} socat_state_t;

static bool is_heading(const char *text)
{
    const char *length = strstr(text, " length=");

    return length && strstr(length, " from=") && strchr(text, '/');
}

static void survey(void *state, const char *text)
{
    const char *point = strchr(text, '.');

    if (is_heading(text) && point && !g_str_has_prefix(point, ".000"))
        ((socat_state_t *)state)->has_nanoseconds = true;
}

static skip_t read_line(void *data, line_t *line)
{
    socat_state_t *state = data;
    const char *at = line->marked;

    if (is_heading(at) && (at[0] == '>' || at[0] == '<')) {
        state->direction = at[0] == '>' ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
        state->left = g_ascii_strtoull(strstr(at, " length=") + strlen(" length="), NULL, 10);
        line->clock.padded_microseconds = !state->has_nanoseconds;
        line_find_time(line, at);
        /* A paste may have joined the bytes to their heading. */
        at = strstr(at, " to=") ? strstr(at, " to=") + 1 : "";
        at += strcspn(at, " ");
        at += strspn(at, " ");
    }
    if (!*at || g_str_equal(at, "--"))
        return SKIP_NONE;

    /* With -v, two spaces or more part the bytes from the same bytes as text. */
    g_autoptr(GByteArray) room = g_byte_array_sized_new((guint)strlen(at));
    sighting_t found = {.kind = SIGHTING_BYTES, .direction = state->direction, .bytes = room->data};

    for (; found.length < state->left && hex_digit_count(at) == 2 && strchr(" ", at[2]); at += at[2] ? 3 : 2)
        room->data[found.length++] = hex_pair(at);
    if (found.length == 0)
        return SKIP_FOREIGN;
    if (*at && *at != ' ' && found.length < state->left && found.length != BYTES_IN_VERBOSE_ROW)
        return SKIP_SLIP;
    state->left -= found.length;
    return line_add(line, &found);
}

const format_t socat_format = {
    .name = "socat",
    .description = "socat -x output",
    .clues = {" length="},
    .recognises = is_heading,
    .read = read_line,
    .state_size = sizeof(socat_state_t),
    .survey = survey,
    .is_oldest_first = true,
};
