/* Cells for CSV files.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/csv.h"

#include <math.h>
#include <string.h>

#include "kit/numbers.h"

#define CSV_DIGITS 12

/* The length of the start of `text` that needs no care. */
static size_t plain_length(const char *text)
{
    size_t length = 0;

    while (text[length] >= ' ' && text[length] <= '~' && text[length] != '"')
        length++;
    return length;
}

static void append_escaped(GString *row, const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);

    for (const char *at = valid; *at; at++) {
        if (*at == '"')
            g_string_append_c(row, '"');
        g_string_append_c(row, g_ascii_iscntrl(*at) ? ' ' : *at);
    }
    g_free(valid);
}

bool csv_is_formula(const char *text)
{
    while (*text && (*text == ' ' || g_ascii_iscntrl(*text)))
        text++;
    return *text == '=' || *text == '+' || *text == '-' || *text == '@';
}

void csv_append_text(GString *row, const char *text)
{
    if (!text || !text[0])
        return;

    size_t plain = plain_length(text);

    g_string_append_c(row, '"');
    if (csv_is_formula(text))
        g_string_append_c(row, '\'');
    g_string_append_len(row, text, (gssize)plain);
    if (text[plain])
        append_escaped(row, text + plain);
    g_string_append_c(row, '"');
}

void csv_append_number(GString *row, double value)
{
    number_text_t text;

    if (isfinite(value))
        g_string_append(row, number_with_digits(&text, value, CSV_DIGITS));
}
