/* SavvyCAN's CSV files. Times are in microseconds, and the column Dir may be absent.
 *
 *   Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8
 *   166064000,0100004F,true,Rx,0,3,A2,08,92,
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdio.h>
#include <string.h>

#include "import/words.h"

/* The year 2200. */
#define LATEST_US INT64_C(7258118400000000)

enum {
    COLUMN_TIME,
    COLUMN_ID,
    COLUMN_EXTENDED,
    COLUMN_DIRECTION,
    COLUMN_BUS,
    COLUMN_LENGTH,
    COLUMN_COUNT
};

static const char *const names[COLUMN_COUNT] = {"Time_Stamp", "ID", "Extended", "Dir", "Bus", "LEN"};

typedef struct {
    char separator;     /* 0 before the header. */
    bool is_as_written; /* Bytes have two digits, and a line a last comma. A spreadsheet drops both. */
    size_t place[COLUMN_COUNT];
    size_t data_place[CAN_MAX_DATA];
} savvycan_state_t;

static bool is_header(const char *text)
{
    if (!strstr(text, "D1") && !strstr(text, "d1"))
        return false;

    g_autofree char *lower = g_ascii_strdown(text, -1);

    return strstr(lower, "time stamp") && strstr(lower, "extended") && strstr(lower, "len");
}

static void read_header(savvycan_state_t *state, const char *text)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    words_t cells;

    strstr(lower, "time stamp")[strlen("time")] = '_';
    state->separator = cells_separator(lower);
    cells_split(&cells, lower, state->separator);
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        state->place[column] = words_find(&cells, names[column]);
    for (size_t i = 0; i < CAN_MAX_DATA; i++) {
        char name[sizeof "D64"];

        snprintf(name, sizeof name, "D%u", (unsigned)i + 1);
        state->data_place[i] = words_find(&cells, name);
        /* The bytes of a CAN FD frame go on past the header. */
        if (state->data_place[i] == cells.count && i >= 8)
            state->data_place[i] = MIN(state->data_place[i - 1] + 1, G_N_ELEMENTS(cells.word) - 1);
    }
}

static bool read_data(savvycan_state_t *state, const words_t *cells, can_frame_t *frame)
{
    for (size_t i = 0; i < frame->length; i++) {
        const char *cell = cells->word[state->data_place[i]];
        bool ends_line = state->data_place[i] + 1 == cells->count;
        uint32_t value;

        if (!word_number(cell, 16, UINT8_MAX, &value) || (ends_line && !cell[1] && state->is_as_written))
            return false;
        state->is_as_written =
            state->is_as_written || (cell[0] == '0' && g_ascii_isdigit(cell[1])) || (i == 7 && !ends_line);
        frame->data[i] = (uint8_t)value;
    }
    return true;
}

static skip_t read_line(void *data, line_t *line)
{
    const char *text = line->text;
    savvycan_state_t *state = data;
    words_t cells;
    can_frame_t frame = {0};
    uint32_t length;
    gint64 time_us;

    if (is_header(text)) {
        read_header(state, text);
        return SKIP_NONE;
    }
    if (!state->separator)
        return SKIP_FOREIGN;
    cells_split(&cells, text, state->separator);

    const char *bus = cells.word[state->place[COLUMN_BUS]];

    if (!word_number(cells.word[state->place[COLUMN_ID]], 16, UINT32_MAX, &frame.id) ||
        !word_flag(cells.word[state->place[COLUMN_EXTENDED]], &frame.extended) ||
        !word_number(cells.word[state->place[COLUMN_LENGTH]], 10, CAN_MAX_DATA, &length))
        return SKIP_FOREIGN;
    if (!g_ascii_string_to_signed(cells.word[state->place[COLUMN_TIME]], 10, 0, LATEST_US, &time_us, NULL))
        return SKIP_BAD_TIME;
    frame.length = (uint8_t)length;
    frame.fd = length > 8;
    if (!read_data(state, &cells, &frame))
        return SKIP_CAN_DATA;
    line->time_us = time_us;
    return can_add(line, bus[0] ? bus : "0", word_rx_tx(cells.word[state->place[COLUMN_DIRECTION]]), &frame);
}

const format_t savvycan_format = {
    .name = "savvycan",
    .description = "SavvyCAN CSV",
    .is_oldest_first = true,
    .state_size = sizeof(savvycan_state_t),
    .clues = {"xtended", "XTENDED"},
    .recognises = is_header,
    .read = read_line,
};
