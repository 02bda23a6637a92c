/* The CSV files of python-can and of SavvyCAN, with their columns in any order, also as a spreadsheet saves them.
 *
 *   timestamp,arbitration_id,extended,remote,error,dlc,data          seconds, and Base64
 *   1773480413.02,0x100004f,1,0,0,3,ogiS
 *
 *   Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8       microseconds. Dir may be absent
 *   166064000,0100004F,true,Rx,0,3,A2,08,92,
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/can.h"

enum {
    TIME,
    ID,
    EXTENDED,
    REMOTE,
    ERROR_FRAME,
    LENGTH,
    DATA,
    DIRECTION,
    BUS,
    BYTE_1,
    COLUMNS = BYTE_1 + 8
};

/* What each program calls these columns. python-can also writes them in this order. */
#define PYTHON_NAMES "timestamp,arbitration_id,extended,remote,error,dlc,data"
#define SAVVYCAN_NAMES "time_stamp,id,extended,,,len,,dir,bus,d1,d2,d3,d4,d5,d6,d7,d8"

typedef struct {
    char separator;        /* 0 before a header. */
    bool is_as_written;    /* SavvyCAN's bytes have two digits, and its lines a last comma. A spreadsheet drops both. */
    size_t place[COLUMNS]; /* From 1. A column that is absent has 0. */
} csv_state_t;

typedef struct {
    char text[1024];       /* What is cut off is comment: no frame needs that much. */
    const char *cell[128]; /* From 1. All others are "". */
    size_t count;
} cells_t;

/* Spreadsheets that write a decimal comma part the cells with semicolons. A tab has become a space. */
static char separator_of(const char *line)
{
    if (strchr(line, ';'))
        return ';';
    return strchr(line, ',') ? ',' : ' ';
}

static void split(cells_t *cells, const char *line, char separator)
{
    g_strlcpy(cells->text, line, sizeof cells->text);
    for (size_t i = 0; i < G_N_ELEMENTS(cells->cell); i++)
        cells->cell[i] = "";
    cells->count = 0;
    for (char *at = cells->text, *end; at && cells->count + 1 < G_N_ELEMENTS(cells->cell); at = end ? end + 1 : NULL) {
        char *closing = at[0] == '"' ? strchr(at + 1, '"') : NULL;

        end = strchr(closing ? closing : at, separator);
        if (end)
            *end = '\0';
        cells->cell[++cells->count] = g_strstrip(g_strdelimit(at, "\"", ' '));
    }
}

static bool has_words(const char *text, const char *first, const char *second, const char *third)
{
    /* Both headers have an M, which spares copying the rows that lack one. */
    g_autofree char *lower = strpbrk(text, "mM") ? g_ascii_strdown(text, -1) : NULL;

    return lower && strstr(lower, first) && strstr(lower, second) && strstr(lower, third);
}

static bool is_python_header(const char *text)
{
    return has_words(text, "timestamp", "arbitration", "dlc");
}

static bool is_savvycan_header(const char *text)
{
    return has_words(text, "time stamp", "extended", "d1");
}

static void find_columns(csv_state_t *state, const char *header, const char *own_names)
{
    g_autofree char *lower = g_ascii_strdown(header, -1);
    char *of_two_words = strstr(lower, "time stamp");
    cells_t cells;
    cells_t names;

    if (of_two_words)
        of_two_words[strlen("time")] = '_';
    *state = (csv_state_t){.separator = separator_of(lower)};
    split(&cells, lower, state->separator);
    split(&names, own_names, ',');
    for (size_t column = 0; column < COLUMNS; column++) {
        for (size_t i = cells.count; i > 0 && names.cell[column + 1][0]; i--)
            state->place[column] = g_str_equal(cells.cell[i], names.cell[column + 1]) ? i : state->place[column];
    }
}

static bool read_number(const char *cell, unsigned base, uint32_t most, guint64 *value)
{
    bool has_prefix = base == 16 && g_ascii_strncasecmp(cell, "0x", 2) == 0;

    return g_ascii_string_to_unsigned(has_prefix ? cell + 2 : cell, base, 0, most, value, NULL);
}

static bool read_flag(const char *cell, bool *value)
{
    /* No and yes, also as a German spreadsheet saves them. */
    static const char *const words[] = {"0", "1", "false", "true", "falsch", "wahr", ""};

    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        *value = i % 2;
        if (g_ascii_strcasecmp(cell, words[i]) == 0)
            return true;
    }
    return false;
}

/* All that the two programs have in common. False if the line is no row. */
static bool read_row(const csv_state_t *state, const char *text, cells_t *cells, can_frame_t *frame)
{
    const size_t *place = state->place;
    guint64 id;
    guint64 length;

    split(cells, text, state->separator && !strchr(text, ';') ? state->separator : separator_of(text));
    if (!read_number(cells->cell[place[ID]], 16, UINT32_MAX, &id) ||
        !read_number(cells->cell[place[LENGTH]], 10, CAN_MAX_DATA, &length))
        return false;
    *frame = (can_frame_t){.id = (uint32_t)id, .length = (uint8_t)length, .fd = length > 8};
    if (!read_flag(cells->cell[place[EXTENDED]], &frame->extended))
        return false;
    frame->extended = frame->extended || (!cells->cell[place[EXTENDED]][0] && id > CAN_MAX_STANDARD_ID);
    return read_flag(cells->cell[place[REMOTE]], &frame->remote) &&
           read_flag(cells->cell[place[ERROR_FRAME]], &frame->error);
}

/* Python writes a time below 0.0001 s with an exponent, and a spreadsheet may write any so. */
static bool read_seconds(const char *cell, int64_t *time_us)
{
    g_autofree char *number = g_strdup(cell);
    char *end;
    double seconds = g_ascii_strtod(g_strdelimit(number, ",", '.'), &end);

    if (!g_ascii_isdigit(*number) || *end || strpbrk(number, "xX") || seconds >= LATEST_S)
        return false;
    *time_us = strpbrk(number, "eE") ? (int64_t)(seconds * G_USEC_PER_SEC + 0.5) : part_millionths((part_t){cell, 1});
    return true;
}

static skip_t read_python_can(void *data, line_t *line)
{
    csv_state_t *state = data;
    can_entry_t entry = {0};
    cells_t cells;
    gsize size = 0;

    if (is_python_header(line->text)) {
        find_columns(state, line->text, PYTHON_NAMES);
        return state->place[ID] && state->place[LENGTH] && state->place[DATA] ? SKIP_NONE : SKIP_CAN_COLUMNS;
    }
    for (size_t column = 0; column <= DATA && !state->separator; column++)
        state->place[column] = column + 1;
    if (!read_row(state, line->text, &cells, &entry.frame))
        return SKIP_FOREIGN;
    if (!read_seconds(cells.cell[state->place[TIME]], &line->time_us))
        return SKIP_BAD_TIME;

    const char *base64 = cells.cell[state->place[DATA]];
    g_autofree uint8_t *bytes = g_base64_decode(base64, &size);

    if (base64[strspn(base64, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "+/=")])
        return SKIP_SLIP;
    if (size != (entry.frame.remote ? 0 : entry.frame.length))
        return SKIP_CAN_DATA;
    memcpy(entry.frame.data, bytes, size);
    return can_add(line, &entry);
}

static bool read_bytes(csv_state_t *state, const cells_t *cells, can_frame_t *frame)
{
    for (size_t i = 0; i < frame->length; i++) {
        /* The bytes of a CAN FD frame go on past the header. */
        size_t place = i < 8 ? state->place[BYTE_1 + i] : state->place[BYTE_1 + 7] + i - 7;
        const char *cell = place <= cells->count ? cells->cell[place] : "";
        bool ends_line = place == cells->count;
        guint64 value;

        if (!read_number(cell, 16, UINT8_MAX, &value) || (ends_line && !cell[1] && state->is_as_written))
            return false;
        if ((cell[0] == '0' && g_ascii_isdigit(cell[1])) || (i == 7 && !ends_line))
            state->is_as_written = true;
        frame->data[i] = (uint8_t)value;
    }
    return true;
}

static skip_t read_savvycan(void *data, line_t *line)
{
    csv_state_t *state = data;
    can_entry_t entry = {0};
    cells_t cells;
    guint64 time_us;

    if (is_savvycan_header(line->text)) {
        find_columns(state, line->text, SAVVYCAN_NAMES);
        return SKIP_NONE;
    }
    if (!read_row(state, line->text, &cells, &entry.frame))
        return SKIP_FOREIGN;
    if (!g_ascii_string_to_unsigned(cells.cell[state->place[TIME]], 10, 0, LATEST_S * G_USEC_PER_SEC, &time_us, NULL))
        return SKIP_BAD_TIME;

    const char *bus = cells.cell[state->place[BUS]][0] ? cells.cell[state->place[BUS]] : "0";
    const char *direction = cells.cell[state->place[DIRECTION]];

    line->time_us = (int64_t)time_us;
    entry.channel = (part_t){bus, strlen(bus)};
    if (g_ascii_strcasecmp(direction, "rx") == 0 || g_ascii_strcasecmp(direction, "tx") == 0)
        entry.direction = g_ascii_tolower(direction[0]) == 't' ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    return read_bytes(state, &cells, &entry.frame) ? can_add(line, &entry) : SKIP_CAN_DATA;
}

const format_t csv_format = {
    .name = "csv",
    .description = "python-can CSV",
    .clues = {"rbitration", "RBITRATION"},
    .recognises = is_python_header,
    .read = read_python_can,
    .state_size = sizeof(csv_state_t),
    .is_oldest_first = true,
};

const format_t savvycan_format = {
    .name = "savvycan",
    .description = "SavvyCAN CSV",
    .clues = {"xtended", "XTENDED"},
    .recognises = is_savvycan_header,
    .read = read_savvycan,
    .state_size = sizeof(csv_state_t),
    .is_oldest_first = true,
};
