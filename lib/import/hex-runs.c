/* Finds the stretches of a line that spell bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/hex-runs.h"

#include <stdint.h>
#include <string.h>

#define HEX_DIGITS "0123456789abcdefABCDEF"

typedef struct {
    const char *digits;
    size_t count;
    const char *end;
    bool prefixed;
} token_t;

static void add_byte(GByteArray *bytes, unsigned value)
{
    g_byte_array_append(bytes, &(uint8_t){(uint8_t)value}, 1);
}

uint8_t hex_pair(const char *digits)
{
    return (uint8_t)(g_ascii_xdigit_value(digits[0]) << 4 | g_ascii_xdigit_value(digits[1]));
}

static bool is_word_character(char character)
{
    return g_ascii_isalnum(character) || character == '_' || (uint8_t)character >= 0xC0;
}

/* Hex digits that make a whole word: "55", "5500", "0x5", "\x55" or "55h". */
static bool read_token(const char *at, token_t *token)
{
    token->prefixed = (at[0] == '0' || at[0] == '\\') && g_ascii_tolower(at[1]) == 'x';
    token->digits = token->prefixed ? at + 2 : at;
    token->count = strspn(token->digits, HEX_DIGITS);
    token->end = token->digits + token->count;
    /* In "0x550x00" the second 0 is the next one's. */
    if (token->prefixed && token->count > 1 && token->end[-1] == '0' && g_ascii_tolower(*token->end) == 'x') {
        token->count--;
        token->end--;
        return token->count <= 2;
    }
    if (!token->prefixed && token->count == 2 && g_ascii_tolower(*token->end) == 'h')
        token->end++;
    return token->count > 0 && !(g_ascii_isalnum(*token->end) || *token->end == '_') &&
           !(*token->end == '.' && g_ascii_isdigit(token->end[1]));
}

/* ": " ends a label, and " - " a log's prefix. */
static const char *skip_separator(const char *at, bool *comma)
{
    size_t length = strspn(at, " ,;'\"");

    *comma = memchr(at, ',', length) != NULL;
    return length == 0 && (*at == ':' || *at == '-') ? at + 1 : at + length;
}

static bool is_decimal_byte(const token_t *token)
{
    return !token->prefixed && token->count <= 3 && strspn(token->digits, G_CSET_DIGITS) == token->count &&
           (token->count == 1 || token->digits[0] != '0') && g_ascii_strtoull(token->digits, NULL, 10) <= UINT8_MAX;
}

static bool read_decimal_list(const char *start, hex_run_t *run)
{
    token_t token;
    bool comma = true;
    bool three_digits = false;
    size_t count = 0;

    for (const char *at = start; comma && read_token(at, &token); at = skip_separator(token.end, &comma), count++) {
        if (!is_decimal_byte(&token))
            return false;
        three_digits = three_digits || token.count == 3;
        run->end = token.end;
    }
    run->must_be_decimal = count > 1 && three_digits;
    return count > 1;
}

/* A single digit is a byte among others of one or two, but beside packed hex it is a count or a channel. */
static void read_tokens(hex_run_t *run, GByteArray *bytes)
{
    bool prefixed = false;
    bool singles = false;
    bool packed = false;
    bool comma = false;
    bool commas = true; /* Only a list has them: in "55 00 01, 12 ms" one ends the run. */
    token_t token;

    run->end = run->start;
    for (const char *at = run->start; read_token(at, &token); at = skip_separator(token.end, &comma)) {
        if (comma && (!commas || (packed && token.count <= 2)))
            break;
        commas = commas && (comma || at == run->start);
        singles = singles || token.count == 1;
        packed = packed || token.count > 2;
        if (at == run->start)
            prefixed = token.prefixed;
        if (token.prefixed != prefixed || (token.count > 1 && token.count % 2) || (singles && packed))
            break;
        if (token.count == 1)
            add_byte(bytes, (unsigned)g_ascii_xdigit_value(*token.digits));
        for (size_t i = 0; i + 1 < token.count; i += 2)
            add_byte(bytes, hex_pair(token.digits + i));
        run->end = token.end;
    }
}

/* Python's b'U\x00\x01'. */
static bool read_bytes_literal(hex_run_t *run, GByteArray *bytes)
{
    static const char escapes[] = "n\nr\rt\t\\\\''\"\"";
    const char *at = run->start;

    if (at[0] != 'b' || (at[1] != '\'' && at[1] != '"'))
        return false;
    for (at += 2; *at && *at != run->start[1]; at++) {
        const char *escape = at[0] == '\\' && at[1] ? strchr(escapes, at[1]) : NULL;

        if (at[0] == '\\' && at[1] == 'x' && g_ascii_isxdigit(at[2]) && g_ascii_isxdigit(at[3])) {
            add_byte(bytes, hex_pair(at + 2));
            at += 3;
        } else if (escape) {
            add_byte(bytes, (uint8_t)escapes[(escape - escapes) | 1]);
            at++;
        } else {
            add_byte(bytes, (uint8_t)*at);
        }
    }
    run->end = at + (*at != '\0');
    return true;
}

bool hex_run_next(const char *line, const char *from, hex_run_t *run, GByteArray *bytes)
{
    for (const char *at = from; *at; at++) {
        if (!(g_ascii_isxdigit(*at) || *at == '\\') ||
            (at > line && *at != '\\' && (is_word_character(at[-1]) || at[-1] == '.')))
            continue;
        g_byte_array_set_size(bytes, 0);
        *run = (hex_run_t){.start = at};
        if (read_bytes_literal(run, bytes))
            return true;

        const char *list_end = read_decimal_list(at, run) ? run->end : NULL;

        if (run->must_be_decimal) {
            hex_run_decimal(run, bytes);
            return true;
        }
        read_tokens(run, bytes);
        run->may_be_decimal = list_end == run->end;
        if (bytes->len > 0)
            return true;
    }
    return false;
}

void hex_run_decimal(const hex_run_t *run, GByteArray *bytes)
{
    g_byte_array_set_size(bytes, 0);
    for (char *at = (char *)run->start; at < run->end; at += strcspn(at, G_CSET_DIGITS))
        add_byte(bytes, (unsigned)g_ascii_strtoull(at, &at, 10));
}
