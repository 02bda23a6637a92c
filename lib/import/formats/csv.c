/* python-can's CSV files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/sink.h"
#include "import/words.h"

#define LATEST_SECOND 1e11 /* As for word_decimal(). */

enum {
    TIME,
    ID,
    EXTENDED,
    REMOTE,
    ERROR,
    LENGTH,
    DATA
};

static bool is_header(void *state G_GNUC_UNUSED, const char *line)
{
    g_autofree char *lower = g_ascii_strdown(line, -1);

    return strstr(lower, "timestamp") && strstr(lower, "arbitration") && strstr(lower, "dlc");
}

/* Python writes a time below 0.0001 s with an exponent, and a spreadsheet may write any so. */
static bool read_time(char *word, int64_t *time_us)
{
    char *end;

    if (word_decimal(word, time_us))
        return true;
    if (!g_ascii_isdigit(word[0]) || word[strspn(word, G_CSET_DIGITS ".,eE+-")])
        return false;

    double seconds = g_ascii_strtod(g_strdelimit(word, ",", '.'), &end);

    if (*end || seconds >= LATEST_SECOND)
        return false;
    *time_us = (int64_t)(seconds * G_USEC_PER_SEC + 0.5);
    return true;
}

static const char *read_line(void *state, sink_t *sink, char *line)
{
    words_t words;
    can_frame_t frame = {0};
    uint32_t number[DATA];
    int64_t time_us;
    gsize size = 0;

    if (is_header(state, line))
        return g_regex_match_simple("^\\W*timestamp\\W+arbitration.id\\W+extended\\W+remote\\W+error\\W+dlc\\W+data",
                                    line, G_REGEX_CASELESS | G_REGEX_RAW, 0)
                   ? NULL
                   : "other columns than python-can writes";
    /* Spreadsheets that write a decimal comma part the cells with semicolons. */
    words_split(&words, line, strchr(line, ';') ? "; \"" : ", \"");
    for (int column = ID; column < DATA; column++) {
        if (!word_number(words.word[column], column == ID ? 16 : 10,
                         column == ID       ? UINT32_MAX
                         : column == LENGTH ? CAN_MAX_DATA
                                            : 1,
                         &number[column]))
            return NO_CAN_FRAME;
    }
    if (!read_time(words.word[TIME], &time_us))
        return "a time that is no number of seconds";

    if (words.word[DATA][strspn(words.word[DATA], G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+/=")])
        return "data that is not Base64";

    g_autofree uint8_t *data = g_base64_decode(words.word[DATA], &size);

    if (size != (number[REMOTE] ? 0 : number[LENGTH]))
        return WRONG_DATA;
    frame = (can_frame_t){number[ID],    number[EXTENDED], number[REMOTE],
                          number[ERROR], size > 8,         .length = (uint8_t)number[LENGTH]};
    memcpy(frame.data, data, size);
    sink_set_time(sink, time_us);
    return sink_can(sink, "can", DIRECTION_UNKNOWN, &frame);
}

const format_t csv_format = {"csv", "python-can CSV", true, 0, is_header, read_line};
