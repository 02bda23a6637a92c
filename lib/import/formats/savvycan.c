/* SavvyCAN's CSV files. Times are in microseconds, and the column Dir may be absent.
 *
 *   Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8
 *   166064000,0100004F,true,Rx,0,3,A2,08,92,
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/formats.h"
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
    char separator; /* 0 before the header. */
    size_t place[COLUMN_COUNT];
    size_t data_place[CAN_MAX_DATA];
} state_t;

static bool is_header(const char *line)
{
    if (!strstr(line, "D1") && !strstr(line, "d1"))
        return false;

    g_autofree char *lower = g_ascii_strdown(line, -1);

    return strstr(lower, "time stamp") && strstr(lower, "extended") && strstr(lower, "len");
}

static void read_header(state_t *state, const char *line)
{
    g_autofree char *lower = g_ascii_strdown(line, -1);
    words_t cells;

    strstr(lower, "time stamp")[strlen("time")] = '_';
    state->separator = cells_separator(lower);
    cells_split(&cells, lower, state->separator);
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        state->place[column] = words_find(&cells, names[column]);
    for (size_t i = 0; i < CAN_MAX_DATA; i++) {
        char name[sizeof "D64"];

        g_snprintf(name, sizeof name, "D%u", (unsigned)i + 1);
        state->data_place[i] = words_find(&cells, name);
        /* The bytes of a CAN FD frame go on past the header. */
        if (state->data_place[i] == cells.count && i >= 8)
            state->data_place[i] = MIN(state->data_place[i - 1] + 1, G_N_ELEMENTS(cells.word) - 1);
    }
}

static bool read_data(const state_t *state, const words_t *cells, can_frame_t *frame)
{
    for (size_t i = 0; i < frame->length; i++) {
        uint32_t value;

        if (!word_number(cells->word[state->data_place[i]], 16, UINT8_MAX, &value))
            return false;
        frame->data[i] = (uint8_t)value;
    }
    return true;
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    words_t cells;
    can_frame_t frame = {0};
    uint32_t length;
    gint64 time_us;

    if (is_header(line)) {
        read_header(state, line);
        return NULL;
    }
    if (!state->separator)
        return NO_CAN_FRAME;
    cells_split(&cells, line, state->separator);

    const char *bus = cells.word[state->place[COLUMN_BUS]];

    if (!word_number(cells.word[state->place[COLUMN_ID]], 16, UINT32_MAX, &frame.id) ||
        !word_flag(cells.word[state->place[COLUMN_EXTENDED]], &frame.extended) ||
        !word_number(cells.word[state->place[COLUMN_LENGTH]], 10, CAN_MAX_DATA, &length))
        return NO_CAN_FRAME;
    if (!g_ascii_string_to_signed(cells.word[state->place[COLUMN_TIME]], 10, 0, LATEST_US, &time_us, NULL))
        return "a time that is no number of microseconds";
    frame.length = (uint8_t)length;
    frame.fd = length > 8;
    if (!read_data(state, &cells, &frame))
        return WRONG_DATA;
    sink_set_time(sink, time_us);
    return sink_can(sink, bus[0] ? bus : "0", word_rx_tx(cells.word[state->place[COLUMN_DIRECTION]]), &frame);
}

const format_t savvycan_format = {
    .name = "savvycan",
    .description = "SavvyCAN CSV",
    .family = FAMILY_CAN,
    .oldest_first = true,
    .state_size = sizeof(state_t),
    .recognises = is_header,
    .read = read_line,
};
