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
    COLUMN_DATA,
    COLUMN_COUNT
};

static const char *const names[COLUMN_COUNT] = {"Time_Stamp", "ID", "Extended", "Dir", "Bus", "LEN", "D1"};

typedef struct {
    char separator; /* 0 before the header. */
    size_t place[COLUMN_COUNT];
} state_t;

static bool is_header(const char *line)
{
    return strstr(line, "Time Stamp") && strstr(line, "Extended") && strstr(line, "LEN") && strstr(line, "D1");
}

static void read_header(state_t *state, char *line)
{
    words_t cells;

    strstr(line, "Time Stamp")[strlen("Time")] = '_';
    state->separator = cells_separator(line);
    cells_split(&cells, line, state->separator);
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        state->place[column] = words_find(&cells, names[column]);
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
    /* Unused columns may be filled with zeros. */
    if (!words_data(&cells, state->place[COLUMN_DATA], 16, false, &frame))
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
