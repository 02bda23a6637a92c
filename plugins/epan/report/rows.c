/* Rows as CSV or JSON Lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/rows.h"

#include <epan/prefs.h>
#include <math.h>

#include "kit/csv.h"

void proto_reg_handoff_rows(void);

enum {
    FORMAT_CSV,
    FORMAT_FULL,
    FORMAT_JSON
};

static int format = FORMAT_CSV;

bool rows_are_short(void)
{
    return format == FORMAT_CSV;
}

static void put_digits(char *end, int64_t number, unsigned count)
{
    for (; count > 0; count--, number /= 10)
        *--end = (char)('0' + number % 10);
}

/* There is a row for each reading, and GLib's calendar is slow. So it is asked only when the day changes. */
static const char *time_text(int64_t ns)
{
    static char text[] = "1970-01-01T00:00:00.000000Z";
    static int64_t known_day;
    int64_t seconds = MAX(ns, 0) / NS_PER_S;

    if (seconds / 86400 != known_day) {
        GDateTime *time = g_date_time_new_from_unix_utc(seconds);

        put_digits(text + strlen("YYYY"), g_date_time_get_year(time), 4);
        put_digits(text + strlen("YYYY-MM"), g_date_time_get_month(time), 2);
        put_digits(text + strlen("YYYY-MM-DD"), g_date_time_get_day_of_month(time), 2);
        g_date_time_unref(time);
        known_day = seconds / 86400;
    }
    put_digits(text + strlen("YYYY-MM-DDThh"), seconds / 3600 % 24, 2);
    put_digits(text + strlen("YYYY-MM-DDThh:mm"), seconds / 60 % 60, 2);
    put_digits(text + strlen("YYYY-MM-DDThh:mm:ss"), seconds % 60, 2);
    put_digits(text + strlen("YYYY-MM-DDThh:mm:ss.uuuuuu"), MAX(ns, 0) % NS_PER_S / 1000, 6);
    return text;
}

static bool is_empty(cell_type_t type, cell_t cell)
{
    if (type == CELL_TEXT)
        return !cell.text || !cell.text[0];
    return type == CELL_TIME ? cell.ns == NO_TIME : !isfinite(cell.number);
}

static void append_csv_cell(GString *out, cell_type_t type, cell_t cell)
{
    if (type == CELL_TEXT)
        csv_append_text(out, cell.text);
    else if (type != CELL_TIME)
        csv_append_number(out, cell.number);
    else if (cell.ns != NO_TIME)
        g_string_append(out, time_text(cell.ns));
}

static void append_json_text(GString *out, const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);

    g_string_append_c(out, '"');
    for (const char *at = valid; *at; at++) {
        if (*at == '"' || *at == '\\')
            g_string_append_c(out, '\\');
        if (g_ascii_iscntrl(*at))
            g_string_append_printf(out, "\\u%04x", (unsigned)*at);
        else
            g_string_append_c(out, *at);
    }
    g_string_append_c(out, '"');
    g_free(valid);
}

static void append_json_member(GString *out, const column_t *column, cell_t cell)
{
    append_json_text(out, column->name);
    g_string_append_c(out, ':');
    if (is_empty(column->type, cell))
        g_string_append(out, "null");
    else if (column->type == CELL_TEXT)
        append_json_text(out, cell.text);
    else if (column->type == CELL_TIME)
        append_json_text(out, time_text(cell.ns));
    else
        csv_append_number(out, cell.number);
}

void rows_append_heading(GString *out, const column_t *columns, size_t count)
{
    for (size_t i = 0; i < count && format != FORMAT_JSON; i++) {
        g_string_append(out, columns[i].name);
        g_string_append_c(out, i + 1 < count ? ',' : '\n');
    }
}

void rows_append(GString *out, const column_t *columns, size_t count, const cell_t *cells)
{
    for (size_t i = 0; i < count; i++) {
        if (format == FORMAT_JSON) {
            g_string_append_c(out, i ? ',' : '{');
            append_json_member(out, &columns[i], cells[i]);
        } else {
            if (i)
                g_string_append_c(out, ',');
            append_csv_cell(out, columns[i].type, cells[i]);
        }
    }
    if (format == FORMAT_JSON)
        g_string_append_c(out, '}');
    g_string_append_c(out, '\n');
}

/* The protocol `fieldtap` is registered last of all, so its preferences cannot be added to before the handoff. */
void proto_reg_handoff_rows(void)
{
    static const enum_val_t formats[] = {
        {"csv", "CSV", FORMAT_CSV},
        {"full", "CSV with every column", FORMAT_FULL},
        {"json", "JSON Lines", FORMAT_JSON},
        {NULL, NULL, 0},
    };

    prefs_register_enum_preference(
        prefs_find_module("fieldtap"), "format", "Format of exports",
        "How the readings are saved, and how tshark prints them and the tables of findings, "
        "devices and quantities. Plain CSV has only the first seven columns of the readings.",
        &format, formats, false);
}
