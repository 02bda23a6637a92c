/* The one parser for the cells of all tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/settings.h"

#include <math.h>
#include <string.h>

#define SEPARATORS " \t\r\n,;:.-_'\"()[]{}"

bool settings_is_blank(const char *text)
{
    return !text || !text[strspn(text, " \t\r\n")];
}

bool settings_same_word(const char *text, const char *word)
{
    for (text = text ? text : "";; text++, word++) {
        text += strspn(text, " \t-_");
        word += strspn(word, " \t-_");
        if (g_ascii_tolower(*text) != g_ascii_tolower(*word))
            return false;
        if (!*text)
            return true;
    }
}

static bool has_hex_prefix(const char *text)
{
    return text[0] == '0' && g_ascii_tolower(text[1]) == 'x' && g_ascii_isxdigit(text[2]);
}

/* Appends the bare hex digits of `text` to `digits`, and returns NULL or the first character that is none. With
 * `pad_groups`, a group of one digit gets a leading zero. */
static const char *collect_digits(const char *text, bool pad_groups, GString *digits, unsigned *groups)
{
    *groups = 0;
    for (text += strspn(text, SEPARATORS); *text; text += strspn(text, SEPARATORS)) {
        size_t length = 0;

        if (has_hex_prefix(text))
            text += strlen("0x");
        while (g_ascii_isxdigit(text[length]) && (length == 0 || !has_hex_prefix(text + length)))
            length++;
        if (length == 0)
            return text;
        if (pad_groups && length == 1)
            g_string_append_c(digits, '0');
        g_string_append_len(digits, text, (gssize)length);
        text += length;
        (*groups)++;
    }
    return NULL;
}

/* Leaves the digits in `digits`, for a value of `size` bytes. */
static char *read_digits(const char *text, const char *what, unsigned size, GString *digits)
{
    unsigned groups;
    const char *stray = collect_digits(text, true, digits, &groups);

    if (stray)
        return g_strdup_printf("Character %u of the %s is not a hex digit", (unsigned)(stray - text) + 1, what);
    if (groups != size || digits->len != (size_t)2 * size) {
        g_string_truncate(digits, 0);
        collect_digits(text, false, digits, &groups);
    }
    return NULL;
}

char *settings_parse_bytes(const char *text, const char *what, uint8_t *bytes, unsigned size)
{
    GString *digits = g_string_new(NULL);
    char *error = read_digits(text ? text : "", what, size, digits);

    if (!error && digits->len != (size_t)2 * size)
        error = g_strdup_printf("The %s needs %u hex digits, not %u", what, 2 * size, (unsigned)digits->len);
    for (size_t i = 0; !error && i < size; i++)
        bytes[i] =
            (uint8_t)(g_ascii_xdigit_value(digits->str[2 * i]) << 4 | g_ascii_xdigit_value(digits->str[2 * i + 1]));
    g_string_free(digits, TRUE);
    return error;
}

/* A spreadsheet makes 1234567.0 of a meter's id. */
static char *without_fraction(const char *text)
{
    size_t whole = strspn(text, G_CSET_DIGITS);
    const char *rest = text + whole;
    bool has_fraction = (*rest == '.' || *rest == ',') && (g_str_equal(rest + 1, "0") || g_str_equal(rest + 1, "00"));

    return has_fraction ? g_strndup(text, whole) : g_strdup(text);
}

char *settings_parse_hex(const char *text, const char *what, unsigned size, uint32_t *value)
{
    GString *digits = g_string_new(NULL);
    g_autofree char *whole = without_fraction(text ? text : "");
    char *error = read_digits(whole, what, size, digits);

    if (!error && (digits->len == 0 || digits->len > (size_t)2 * size))
        error = g_strdup_printf("The %s needs 1 to %u hex digits, not %u", what, 2 * size, (unsigned)digits->len);
    if (!error)
        *value = (uint32_t)g_ascii_strtoull(digits->str, NULL, 16);
    g_string_free(digits, TRUE);
    return error;
}

char *settings_parse_uint(const char *text, const char *what, uint32_t max, uint32_t *value)
{
    char *bare = g_strstrip(g_strdup(text ? text : ""));
    bool hex = has_hex_prefix(bare);
    const char *digits = hex ? bare + strlen("0x") : bare;
    guint64 number = 0;
    bool valid = g_ascii_string_to_unsigned(digits, hex ? 16 : 10, 0, max, &number, NULL);

    g_free(bare);
    if (!valid)
        return g_strdup_printf("The %s must be a number from 0 to %u", what, max);
    *value = (uint32_t)number;
    return NULL;
}

char *settings_parse_double(const char *text, const char *what, double *value)
{
    char *bare = g_strdelimit(g_strstrip(g_strdup(text ? text : "")), ",", '.');
    char *end;
    double number = g_ascii_strtod(bare, &end);
    bool valid = end != bare && !*end && isfinite(number);

    g_free(bare);
    if (!valid)
        return g_strdup_printf("The %s must be a number", what);
    *value = number;
    return NULL;
}
