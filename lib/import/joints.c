/* Pasted outside a code block, a log's line ends become <br>, or spaces. Then the start of a line shows by its shape,
 * if that stands in the text at least twice:
 *
 *   (1773480413.020000) can0 123#A2 (1773480413.021000) can0 123#A3
 *   ^                               ^
 *
 * Rows find their frames without this. But each gets its own time here, and so do the formats that have no rows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/joints.h"

#include <stdbool.h>
#include <string.h>

#define BREAK "<br ?/?>"

/* The first that occurs twice counts. */
static const char *const shapes[] = {
    "[<>] \\d{4}/\\d\\d/\\d\\d ",                                                          /* socat */
    "\\[?\\d{2,4}[-./]\\d\\d[-./]\\d{2,4}[ T_]{1,2}\\d\\d:\\d\\d",                         /* a date and a time */
    "\\[\\d\\d:\\d\\d:\\d\\d[\\].]",                                                       /* [09:26:53] */
    "\\(\\d{1,10}\\.\\d{1,9}\\) ",                                                         /* candump with times */
    "[a-z]{0,2}can\\d ++(?:[RT]X [B-] [E-] ++)?[[:xdigit:]]{3,8}(?:#| ++[[{])",            /* and without */
    "Timestamp: ",                                                                         /* python-can */
    "\\d{1,2}:\\d{1,2}:\\d{1,2}:\\d{1,4} [RT]x ",                                          /* BUSMASTER */
    ";\\$[A-Z]|\\d{1,9}(?:\\) ++\\d| ++\\d{1,9}\\.\\d{1,6} ++[A-Z]{2} )",                  /* PCAN */
    "base (?:hex|dec) |\\d{1,9}\\.\\d{1,9} ++(?:CANFD|\\d{1,3} ++(?:Err|\\w++ ++[RT]x ))", /* Vector */
    "[\\d.]{1,20},(?:0x)?[[:xdigit:]]{1,8},(?:[01],[01],|true|false)",                     /* CAN in CSV */
    "[tT][[:xdigit:]]{6,33}\\b",                                                           /* slcan */
};

/* Each shape, and last of all any of them. They are made once, and kept. */
static GRegex *regex_of(size_t shape)
{
    static GRegex *regexes[G_N_ELEMENTS(shapes) + 1];

    if (!regexes[shape]) {
        g_autoptr(GString) pattern = g_string_new("(?<![^ ])(?=");

        for (size_t i = 0; i < G_N_ELEMENTS(shapes); i++) {
            if (shape == i || shape == G_N_ELEMENTS(shapes))
                g_string_append_printf(pattern, "%s|", shapes[i]);
        }
        g_string_append(pattern, "(*FAIL)).");
        regexes[shape] = g_regex_new(pattern->str, G_REGEX_RAW | G_REGEX_OPTIMIZE, 0, NULL);
    }
    return regexes[shape];
}

/* Turns the space before each such start into a line end. Returns how many starts there are. */
static unsigned mark_starts(char *text, size_t shape)
{
    g_autoptr(GMatchInfo) match = NULL;
    unsigned count = 0;
    int start;

    for (g_regex_match(regex_of(shape), text, 0, &match); g_match_info_matches(match); g_match_info_next(match, NULL)) {
        if (g_match_info_fetch_pos(match, 0, &start, NULL) && start > 0)
            text[start - 1] = '\n';
        count++;
    }
    return count;
}

static char **split_at_shapes(const char *text)
{
    /* Most lines have no start but their own, and this one search shows it. */
    if (!g_regex_match_full(regex_of(G_N_ELEMENTS(shapes)), text, -1, 1, 0, NULL, NULL))
        return NULL;
    for (size_t shape = 0; shape < G_N_ELEMENTS(shapes); shape++) {
        g_autofree char *copy = g_strdup(text);

        if (mark_starts(copy, shape) >= 2)
            return g_strsplit(copy, "\n", 0);
    }
    return NULL;
}

char **joints_split(const char *text)
{
    if (strstr(text, "<br"))
        return g_regex_split_simple(BREAK, text, G_REGEX_RAW, 0);
    return *text ? split_at_shapes(text) : NULL;
}
