/* Reads the numbers and bytes in a stretch of a line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/parts.h"

#include <string.h>

#include "import/hex-runs.h"
#include "import/timestamp.h"

#define MAX_NUMBER 100000000
#define MAX_MASKED_BYTES 64

bool part_is(part_t part, const char *text)
{
    return part.start && strlen(text) == part.length && memcmp(part.start, text, part.length) == 0;
}

bool part_has(part_t part, const char *text)
{
    return part.start && g_strstr_len(part.start, (gssize)part.length, text);
}

int part_number(part_t part, unsigned base)
{
    int64_t number = part.length ? g_ascii_strtoll(part.start, NULL, base) : 0;

    return (int)CLAMP(number, -MAX_NUMBER, MAX_NUMBER);
}

int64_t part_millionths(part_t part)
{
    int64_t millionths;

    return part.length && timestamp_decimal(&part.start, &millionths) ? millionths : 0;
}

bool bytes_add(bytes_t *bytes, uint8_t byte)
{
    if (bytes->length == sizeof bytes->data)
        return false;
    bytes->data[bytes->length++] = byte;
    return true;
}

static bool is_digit_or_mask(char character)
{
    return g_ascii_isxdigit(character) || (character && strchr("xX.*", character));
}

static bool add_pair(bytes_t *bytes, const char pair[2])
{
    if (g_ascii_isxdigit(pair[0]) && g_ascii_isxdigit(pair[1]))
        return bytes_add(bytes, hex_pair(pair));
    if (!is_digit_or_mask(pair[0]) || !is_digit_or_mask(pair[1]) || bytes->length >= MAX_MASKED_BYTES)
        return false;
    bytes->masked |= UINT64_C(1) << bytes->length;
    return bytes_add(bytes, 0);
}

bool part_more_bytes(part_t part, bytes_t *bytes)
{
    const char *text = part.start;
    /* Elsewhere, "0x" is a byte that is half masked. */
    bool is_list = part.length > 2 && (text[0] == '\'' || g_str_has_prefix(text, "0x"));

    for (size_t at = 0; at < part.length;) {
        if (!g_ascii_isxdigit(text[at]) && strchr(" -,'", text[at])) {
            at++;
            continue;
        }
        at += is_list && g_str_has_prefix(text + at, "0x") ? 2 : 0;

        bool is_single = at + 1 >= part.length || !is_digit_or_mask(text[at + 1]);
        const char padded[2] = {'0', text[at]};

        if ((is_single && !is_list) || !add_pair(bytes, is_single ? padded : text + at))
            return false;
        at += is_single ? 1 : 2;
    }
    return true;
}

bool part_bytes(part_t part, bytes_t *bytes)
{
    bytes->length = 0;
    bytes->masked = 0;
    return part_more_bytes(part, bytes) && !bytes->masked;
}

bool part_literal(part_t part, bytes_t *bytes)
{
    if (!part.start)
        return false;

    const char *closing_quote = part.start + part.length - 1;

    bytes->length = 0;
    bytes->masked = 0;
    for (const char *at = part.start + strlen("b'"); at < closing_quote;) {
        uint8_t byte = *at == '\\' ? python_unescape(at, &at) : (uint8_t)*at++;

        if (!bytes_add(bytes, byte))
            return false;
    }
    return true;
}
