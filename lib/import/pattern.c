/* Matches patterns without going back, so that a line takes linear time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/pattern.h"

#include <string.h>

#include "import/hex-runs.h"

/* How often a pattern's first word may occur in vain. */
#define MAX_TRIES 12

/* Finds the text that the pattern begins with, up to its first space or placeholder. */
static const char *find_word(const char *text, const char *pattern)
{
    char word[40];
    size_t length = 0;

    while (pattern[length] && pattern[length] != ' ' && pattern[length] != '%' && length + 1 < sizeof word) {
        word[length] = pattern[length];
        length++;
    }
    word[length] = '\0';
    return strstr(text, word);
}

static size_t spaced_bytes_length(const char *text)
{
    size_t length = 0;

    for (size_t at = 0;; at = length + 1) {
        size_t count = hex_digit_count(text + at);

        if (count == 0 || count % 2 || g_ascii_isalnum(text[at + count]))
            return length;
        length = at + count;
        if (text[length] != ' ' && text[length] != '-')
            return length;
    }
}

static size_t number_length(const char *text)
{
    size_t sign = text[0] == '-';
    size_t length = sign + strspn(text + sign, G_CSET_DIGITS);

    if (length == sign)
        return 0;
    if (text[length] == '.' && g_ascii_isdigit(text[length + 1]))
        length += 1 + strspn(text + length + 1, G_CSET_DIGITS);
    return length;
}

/* False if the text does not begin with such a part. */
static bool measure(char kind, const char *text, size_t *length)
{
    switch (kind) {
    case 'h':
    case 'o':
        *length = hex_digit_count(text);
        return !g_ascii_isalnum(text[*length]) && (*length > 0 || kind == 'o');
    case 'b':
        *length = spaced_bytes_length(text);
        return true;
    case 'w':
        *length = strspn(text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_");
        return *length > 0;
    default:
        *length = number_length(text);
        return *length > 0;
    }
}

static bool match_here(const char *at, const char *pattern, match_t *match)
{
    part_t *part = match->part;

    match->start = at;
    for (; *pattern && at; pattern++) {
        if (*pattern == ' ') {
            at += strspn(at, " ");
        } else if (*pattern != '%') {
            at = *at == *pattern ? at + 1 : NULL;
        } else if (pattern[1] == '*') {
            pattern++;
            at = find_word(at, pattern + 1);
        } else if (pattern[1] == '$') {
            pattern++;
            at = *at ? NULL : at;
        } else {
            pattern++;
            part->start = at;
            at = measure(*pattern, at, &part->length) ? at + part->length : NULL;
            part++;
        }
    }
    match->end = at;
    return at != NULL;
}

bool pattern_find(const char *line, const char *pattern, match_t *match)
{
    const char *at = find_word(line, pattern);

    for (int tries = 0; at && tries < MAX_TRIES; tries++) {
        if (match_here(at, pattern, match))
            return true;
        at = find_word(at + 1, pattern);
    }
    return false;
}

bool pattern_occurs(const char *line, const char *pattern)
{
    match_t match;

    return pattern_find(line, pattern, &match);
}

unsigned pattern_find_any(const char *line, const char *const *patterns, unsigned count, match_t *match)
{
    unsigned index = 0;

    while (index < count && !pattern_find(line, patterns[index], match))
        index++;
    return index;
}

bool part_is(part_t part, const char *text)
{
    return strlen(text) == part.length && memcmp(part.start, text, part.length) == 0;
}

int64_t part_number(part_t part, unsigned base)
{
    return part.length ? g_ascii_strtoll(part.start, NULL, base) : 0;
}

int part_tenths(part_t part)
{
    const char *point = memchr(part.start, '.', part.length);
    int64_t whole = part_number(part, 10);
    int tenth = point ? point[1] - '0' : 0;

    return (int)CLAMP(whole, -3000, 3000) * 10 + (part.start[0] == '-' ? -tenth : tenth);
}

bool bytes_add(bytes_t *bytes, uint8_t byte)
{
    if (bytes->length == sizeof bytes->data)
        return false;
    bytes->data[bytes->length++] = byte;
    return true;
}

bool part_more_bytes(part_t part, bytes_t *bytes)
{
    size_t at = 0;

    while (at < part.length) {
        if (at + 1 == part.length || !bytes_add(bytes, hex_pair(part.start + at)))
            return false;
        at += 2;
        if (at < part.length && !g_ascii_isxdigit(part.start[at]))
            at++;
    }
    return true;
}

bool part_bytes(part_t part, bytes_t *bytes)
{
    bytes->length = 0;
    return part_more_bytes(part, bytes);
}
