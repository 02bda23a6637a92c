/* python-can's CSV files, with their columns in any order. The data is in Base64.
 *
 *   timestamp,arbitration_id,extended,remote,error,dlc,data
 *   1773480413.02,0x100004f,1,0,0,3,ogiS
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/words.h"

#define LATEST_SECOND 1e11 /* As for word_decimal(). */

enum {
    COLUMN_TIME,
    COLUMN_ID,
    COLUMN_EXTENDED,
    COLUMN_REMOTE,
    COLUMN_ERROR,
    COLUMN_LENGTH,
    COLUMN_DATA,
    COLUMN_COUNT
};

static const char *const names[COLUMN_COUNT] = {"timestamp", "arbitration_id", "extended", "remote", "error", "dlc",
                                                "data"};

typedef struct {
    char separator; /* 0 before a header, and then the columns are as python-can writes them. */
    size_t place[COLUMN_COUNT];
} csv_state_t;

static bool is_header(const char *text)
{
    if (!strstr(text, "rbitration") && !strstr(text, "RBITRATION"))
        return false;

    g_autofree char *lower = g_ascii_strdown(text, -1);

    return strstr(lower, "timestamp") && strstr(lower, "dlc");
}

static skip_t read_header(csv_state_t *state, const char *text)
{
    words_t cells;

    state->separator = cells_separator(text);
    cells_split(&cells, text, state->separator);
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        state->place[column] = words_find(&cells, names[column]);
    if (state->place[COLUMN_ID] == cells.count || state->place[COLUMN_LENGTH] == cells.count ||
        state->place[COLUMN_DATA] == cells.count)
        return SKIP_CAN_COLUMNS;
    return SKIP_NONE;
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

static skip_t read_data(const char *base64, can_frame_t *frame)
{
    gsize size = 0;

    if (base64[strspn(base64, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+/=")])
        return SKIP_SLIP;

    g_autofree uint8_t *data = g_base64_decode(base64, &size);

    if (size != (frame->remote ? 0 : frame->length))
        return SKIP_CAN_DATA;
    frame->fd = size > 8;
    memcpy(frame->data, data, size);
    return SKIP_NONE;
}

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    csv_state_t *state = data;
    char *cell[COLUMN_COUNT];
    words_t cells;
    can_frame_t frame = {0};
    uint32_t length;
    int64_t time_us;

    if (is_header(text))
        return read_header(state, text);
    cells_split(&cells, text, state->separator && !strchr(text, ';') ? state->separator : cells_separator(text));
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        cell[column] = cells.word[state->separator ? state->place[column] : column];
    if (!word_number(cell[COLUMN_ID], 16, UINT32_MAX, &frame.id) ||
        !word_number(cell[COLUMN_LENGTH], 10, CAN_MAX_DATA, &length) ||
        !word_flag(cell[COLUMN_EXTENDED], &frame.extended) || !word_flag(cell[COLUMN_REMOTE], &frame.remote) ||
        !word_flag(cell[COLUMN_ERROR], &frame.error))
        return SKIP_FOREIGN;
    if (!read_time(cell[COLUMN_TIME], &time_us))
        return SKIP_BAD_TIME;
    frame.length = (uint8_t)length;
    frame.extended = frame.extended || (!cell[COLUMN_EXTENDED][0] && frame.id > CAN_MAX_STANDARD_ID);

    skip_t skip = read_data(cell[COLUMN_DATA], &frame);

    if (skip != SKIP_NONE)
        return skip;
    line->time_us = time_us;
    return can_add(line, "can", DIRECTION_UNKNOWN, &frame);
}

const format_t csv_format = {
    .name = "csv",
    .description = "python-can CSV",
    .is_oldest_first = true,
    .state_size = sizeof(csv_state_t),
    .clues = {"rbitration", "RBITRATION"},
    .recognises = is_header,
    .read = read_line,
};
