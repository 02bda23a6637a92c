/* Reads bytes in the spellings that programs and people use:
 *
 *   55 00 01    550001    55:00:01    0x55, 0x0, 0x1    ['0x55', '0x0']    55 0 1    [85, 0, 1]    b'U\x00\x01'
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/hex-runs.h"

#include <string.h>

#define MIN_FRAME_DIGITS 12

typedef struct {
    const char *digits;
    size_t count;
    const char *end;
    bool prefixed;
} token_t;

/* What the tokens of a run have been like so far. */
typedef struct {
    bool prefixed;
    bool singles;     /* Some have one digit. */
    bool packed;      /* Some have more than two. */
    bool only_commas; /* Nothing else has parted them. */
    size_t count;
    size_t first_width;
} shape_t;

static unsigned digit_value(char digit)
{
    return ((unsigned)digit & 0xF) + (digit > '9' ? 9 : 0);
}

uint8_t hex_pair(const char *digits)
{
    return (uint8_t)(digit_value(digits[0]) << 4 | digit_value(digits[1]));
}

size_t hex_digit_count(const char *text)
{
    size_t count = 0;

    while (g_ascii_isxdigit(text[count]))
        count++;
    return count;
}

static bool is_pair(const char *at)
{
    return g_ascii_isxdigit(at[0]) && g_ascii_isxdigit(at[1]);
}

bool hex_is_bare(const char *text)
{
    const char *at = text;

    while (*at == ' ' || is_pair(at))
        at += *at == ' ' ? 1 : 2;
    return !*at && strchr(text, ' ');
}

/* A date or a time does not make one, as its dashes or colons are too few. */
bool hex_may_be_frame(const char *text, size_t length)
{
    size_t digits = 0;
    char separator = 0;

    for (size_t i = 0; i < length && digits < MIN_FRAME_DIGITS; i++) {
        char own = text[i] == ':' || text[i] == '-' ? text[i] : ' ';

        if (g_ascii_isxdigit(text[i])) {
            digits++;
        } else if (text[i] == '\\') {
            return true;
        } else {
            bool goes_on = (!g_ascii_isalpha(text[i]) || (text[i] | 0x20) == 'x' || text[i] == 'h') && text[i] != '.';

            digits = goes_on && (separator == own || separator == 0) ? digits : 0;
            separator = digits > 0 ? own : 0;
        }
    }
    return digits >= MIN_FRAME_DIGITS;
}

/* No spelling has more bytes than characters, and a list is stored in both its readings. */
void hex_scan_init(hex_scan_t *scan, const char *line)
{
    uint8_t *store = g_malloc(2 * strlen(line) + 1);

    *scan = (hex_scan_t){.line = line, .at = line, .no_list_before = line, .store = store, .free = store};
}

void hex_scan_clear(hex_scan_t *scan)
{
    g_free(scan->store);
}

static bool is_word_character(char character)
{
    return g_ascii_isalnum(character) || character == '_' || (uint8_t)character >= 0xC0;
}

/* Hex digits that make a whole word: "55", "5500", "0x5", "\x55" or "55h". */
static bool read_token(const char *at, token_t *token)
{
    token->prefixed = (at[0] == '0' || at[0] == '\\') && (at[1] == 'x' || at[1] == 'X');
    token->digits = token->prefixed ? at + 2 : at;
    token->count = hex_digit_count(token->digits);
    token->end = token->digits + token->count;

    char next = *token->end;

    /* In "0x550x00" the second 0 is the next one's. */
    if (token->prefixed && token->count > 1 && token->end[-1] == '0' && (next == 'x' || next == 'X')) {
        token->count--;
        token->end--;
        return token->count <= 2;
    }
    if (!token->prefixed && token->count == 2 && (next == 'h' || next == 'H'))
        token->end++;
    return token->count > 0 && !(g_ascii_isalnum(*token->end) || *token->end == '_') &&
           !(*token->end == '.' && g_ascii_isdigit(token->end[1]));
}

/* ": " ends a label, and " - " a log's prefix. */
static const char *skip_separator(const char *at, bool *comma)
{
    *comma = false;
    if (*at == ':' || *at == '-')
        return at + 1;
    for (; *at == ' ' || *at == ',' || *at == ';' || *at == '\'' || *at == '"'; at++)
        *comma = *comma || *at == ',' || *at == ';';
    return at;
}

/* -1 unless the token is a decimal number up to 255 without leading zeros. */
static int decimal_byte(const token_t *token)
{
    int value = 0;

    if (token->prefixed || token->count > 3 || (token->count > 1 && token->digits[0] == '0'))
        return -1;
    for (size_t i = 0; i < token->count; i++) {
        if (!g_ascii_isdigit(token->digits[i]))
            return -1;
        value = value * 10 + token->digits[i] - '0';
    }
    return value <= UINT8_MAX ? value : -1;
}

/* Numbers between commas, as decimal. A failure holds for the list's tail too, which is not read again. */
static bool read_decimal_list(hex_scan_t *scan, hex_run_t *list)
{
    const char *at = list->start;
    bool comma = true;
    token_t token;

    if (at < scan->no_list_before)
        return false;
    list->bytes = scan->free;
    while (comma && read_token(at, &token)) {
        int value = decimal_byte(&token);

        scan->no_list_before = token.end;
        if (value < 0)
            return false;
        scan->free[list->length++] = (uint8_t)value;
        list->is_decimal = list->is_decimal || token.count == 3;
        list->end = token.end;
        at = skip_separator(token.end, &comma);
    }
    return list->length > 1;
}

static bool fits_shape(const shape_t *shape, const token_t *token, bool after_comma)
{
    if (token->count > 1 && token->count % 2)
        return false;
    if (shape->count == 0)
        return true;
    if (token->prefixed != shape->prefixed || token->count == KEY_DIGITS)
        return false;

    /* Only a list has commas: in "55 00 01, 12 ms" and in "21,550001" they part the bytes from something else. And
     * "0x1344, 0x1345" is a table of numbers. */
    bool is_like_the_others =
        shape->packed ? !shape->prefixed && token->count == shape->first_width : token->count <= 2;

    if (after_comma && (!shape->only_commas || !is_like_the_others))
        return false;
    /* A single digit is a byte among others of one or two, but beside packed hex it is a count or a channel. */
    return !(token->count == 1 && shape->packed) && !(token->count > 2 && shape->singles);
}

/* In "21,55 00 01" the bytes are one cell of a table, and 21 is another. */
static bool begins_cell(const shape_t *shape, const token_t *token)
{
    token_t next;

    return !shape->prefixed && token->end[0] == ' ' && read_token(token->end + 1, &next) && next.count == 2;
}

static void read_tokens(hex_run_t *run, uint8_t *bytes)
{
    shape_t shape = {.only_commas = true};
    const char *at = run->start;
    bool comma = false;
    token_t token;

    run->bytes = bytes;
    while (!run->like_key && read_token(at, &token)) {
        if (!fits_shape(&shape, &token, comma) || (comma && begins_cell(&shape, &token)))
            break;
        shape.prefixed = token.prefixed;
        shape.singles = shape.singles || token.count == 1;
        shape.packed = shape.packed || token.count > 2;
        shape.only_commas = shape.only_commas && (comma || shape.count == 0);
        shape.first_width = shape.count == 0 ? token.count : shape.first_width;
        shape.count++;
        if (token.count == 1)
            bytes[run->length++] = (uint8_t)digit_value(token.digits[0]);
        for (size_t i = 0; i + 1 < token.count; i += 2)
            bytes[run->length++] = hex_pair(token.digits + i);
        run->like_key = token.count == KEY_DIGITS;
        run->end = token.end;
        at = skip_separator(token.end, &comma);
        /* Most runs are "55 00 01 ...". Their bytes need none of these tests, which are slow. */
        while (!run->like_key && !shape.prefixed && !comma && is_pair(at) && at[2] == ' ' && is_pair(at + 3)) {
            bytes[run->length++] = hex_pair(at);
            run->end = at + 2;
            shape.only_commas = false;
            at += 3;
        }
    }
}

uint8_t python_unescape(const char *at, const char **end)
{
    static const char letters[] = "nrt";
    bool is_hex = at[1] == 'x' && is_pair(at + 2);
    const char *letter = strchr(letters, at[1]);

    *end = at + strlen(is_hex ? "\\x00" : "\\n");
    if (is_hex)
        return hex_pair(at + 2);
    return (uint8_t)(letter ? "\n\r\t"[letter - letters] : at[1]);
}

/* Python's b'U\x00\x01'. */
static void read_bytes_literal(hex_run_t *run, uint8_t *bytes)
{
    const char *at = run->start + 2;

    run->bytes = bytes;
    while (*at && *at != run->start[1]) {
        if (at[0] == '\\' && at[1])
            bytes[run->length++] = python_unescape(at, &at);
        else
            bytes[run->length++] = (uint8_t)*at++;
    }
    run->end = *at ? at + 1 : at;
}

static void read_run(hex_scan_t *scan, hex_run_t *run)
{
    hex_run_t list = {.start = run->start};

    if (run->start[0] == 'b' && (run->start[1] == '\'' || run->start[1] == '"')) {
        read_bytes_literal(run, scan->free);
    } else if (!read_decimal_list(scan, &list)) {
        read_tokens(run, scan->free);
    } else if (list.is_decimal) {
        *run = list;
    } else {
        scan->free += list.length;
        read_tokens(run, scan->free);
        run->as_decimal = list.end == run->end ? list.bytes : NULL;
    }
    scan->free += run->length;
}

bool hex_scan_next(hex_scan_t *scan, hex_run_t *run)
{
    for (const char *at = scan->at; *at; at++) {
        bool inside_word = at > scan->line && (is_word_character(at[-1]) || at[-1] == '.');

        if (*at != '\\' && (!g_ascii_isxdigit(*at) || inside_word))
            continue;
        *run = (hex_run_t){.start = at};
        read_run(scan, run);
        if (run->length > 0) {
            scan->at = run->end;
            return true;
        }
    }
    return false;
}
