/* Cells for CSV files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/csv.h"

#include <math.h>
#include <string.h>

void csv_append_text(GString *row, const char *text)
{
    if (!text || !text[0])
        return;

    char *valid = g_utf8_make_valid(text, -1);
    const char *first = valid;

    while (*first == ' ' || g_ascii_iscntrl(*first)) {
        if (!*first)
            break;
        first++;
    }
    g_string_append_c(row, '"');
    if (*first && strchr("=+-@", *first))
        g_string_append_c(row, '\'');
    for (const char *at = valid; *at; at++) {
        if (*at == '"')
            g_string_append_c(row, '"');
        g_string_append_c(row, g_ascii_iscntrl(*at) ? ' ' : *at);
    }
    g_string_append_c(row, '"');
    g_free(valid);
}

void csv_append_number(GString *row, double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    if (isfinite(value))
        g_string_append(row, g_ascii_formatd(digits, sizeof digits, "%.12g", value));
}
