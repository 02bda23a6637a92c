/* Cells for CSV files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/csv.h"

#include <math.h>
#include <string.h>

#include "kit/numbers.h"

#define CSV_DIGITS 12

void csv_append_text(GString *row, const char *text)
{
    if (!text || !text[0])
        return;

    char *valid = g_utf8_make_valid(text, -1);
    const char *first = valid;

    while (*first && (*first == ' ' || g_ascii_iscntrl(*first)))
        first++;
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
    number_text_t text;

    if (isfinite(value))
        g_string_append(row, number_with_digits(&text, value, CSV_DIGITS));
}
