/* Finds a file's encoding, and cuts it into tidy lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/lines.h"

#include <inttypes.h>
#include <string.h>

#define ESCAPE 0x1B
#define ENDLESS_LINE (64 << 20)

/* A power cut leaves a run of NULs in a log, and logrotate's copytruncate a hole of the log's old size in front. */
#define MIN_NUL_RUN 16
#define MAX_HOLE (256 << 20)

/* Keeps the bytes from `at` on. A buffer is short only at the end, so no code unit is ever split. */
static bool refill(lines_t *lines)
{
    size_t kept = lines->length - lines->at;

    if (lines->error || lines->ended)
        return false;
    memmove(lines->buffer, lines->buffer + lines->at, kept);

    size_t count =
        lines->input.read(lines->input.context, lines->buffer + kept, sizeof lines->buffer - kept, &lines->error);

    lines->at = 0;
    lines->length = kept + count;
    lines->bytes_read += count;
    lines->ended = lines->length < sizeof lines->buffer;
    return count > 0;
}

static size_t count_nuls(const lines_t *lines, size_t from)
{
    size_t at = from;

    while (at < lines->length && lines->buffer[at] == 0)
        at++;
    return at - from;
}

static uint32_t unit_at(const lines_t *lines, size_t at)
{
    uint32_t value = 0;

    for (unsigned i = 0; i < lines->unit; i++)
        value = value << 8 | lines->buffer[at + (lines->big_endian ? i : lines->unit - 1 - i)];
    return value;
}

static bool is_plain(uint32_t character)
{
    return (character >= ' ' && character < 0x7F) || (character >= '\t' && character <= '\r') || character == ESCAPE;
}

static bool try_encoding(lines_t *lines, unsigned unit, bool big_endian)
{
    size_t plain = 0;
    size_t nuls = 0;

    lines->unit = unit;
    lines->big_endian = big_endian;
    if (lines->length >= unit && unit_at(lines, 0) == 0xFEFF)
        return true;
    for (size_t at = 0; at + unit <= lines->length; at += unit) {
        plain += is_plain(unit_at(lines, at));
        nuls += unit_at(lines, at) == 0;
    }
    /* A few small numbers between NULs are no text. */
    nuls = plain >= MIN_NUL_RUN && nuls >= MIN_NUL_RUN ? nuls : 0;
    return plain >= 2 && plain * 10 >= (lines->length / unit - nuls) * 9;
}

/* Goes by four bytes, which keeps any encoding's code units whole. */
static void skip_hole(lines_t *lines)
{
    while (lines->hole < MAX_HOLE && !lines->ended && !lines->error && count_nuls(lines, 0) >= MIN_NUL_RUN) {
        lines->at = count_nuls(lines, 0) / 4 * 4;
        lines->hole += lines->at;
        refill(lines);
    }
    lines->bytes_read -= lines->hole;
}

void lines_open(lines_t *lines, import_input_t input)
{
    *lines = (lines_t){.input = input};
    refill(lines);
    skip_hole(lines);
    if (!try_encoding(lines, 4, false) && !try_encoding(lines, 4, true) && !try_encoding(lines, 2, false) &&
        !try_encoding(lines, 2, true))
        lines->unit = 1;
}

bool lines_are_text(const lines_t *lines)
{
    size_t length = lines->length;
    size_t control = 0;
    size_t counted = 0;

    /* Editors and crashes leave Ctrl-Z and NULs at the end of a text. */
    while (length > 0 && (lines->buffer[length - 1] == 0x1A || lines->buffer[length - 1] == 0))
        length--;
    for (size_t at = 0; at < length;) {
        size_t step = MAX(count_nuls(lines, at), 1);

        if (step < MIN_NUL_RUN) {
            control += lines->buffer[at] < ' ' && !is_plain(lines->buffer[at]) ? step : 0;
            counted += step;
        }
        at += step;
    }
    return lines->unit > 1 || (counted > 0 && control * 50 <= counted);
}

/* How many bytes at `text` are a space of some kind, or with `*drop` nothing at all; 0 for an ordinary character. */
static size_t blank_length(const char *text, bool is_utf8, bool *drop)
{
    uint8_t first = (uint8_t)text[0];

    *drop = false;
    if (first == ESCAPE && text[1] == '[') {
        size_t length = 2 + strspn(text + 2, "0123456789;?");

        *drop = true;
        return length + (text[length] != '\0');
    }
    if (first < 0x80 || !is_utf8)
        return first <= ' ' || first == 0x7F || first == 0xA0;

    gunichar character = g_utf8_get_char(text);

    *drop = g_unichar_type(character) == G_UNICODE_FORMAT;
    return *drop || g_unichar_isspace(character) ? (size_t)(g_utf8_next_char(text) - text) : 0;
}

/* Takes out colour codes, byte-order marks and the odd spaces that web pages bring. */
static void tidy(GString *line)
{
    bool is_utf8 = g_utf8_validate(line->str, (gssize)line->len, NULL);
    size_t kept = 0;

    for (size_t at = 0; at < line->len;) {
        bool drop;
        size_t length = blank_length(line->str + at, is_utf8, &drop);

        if (length && !drop && kept > 0)
            line->str[kept++] = ' ';
        at += length;
        if (length == 0) {
            length = is_utf8 ? (size_t)g_utf8_skip[(uint8_t)line->str[at]] : 1;
            memmove(line->str + kept, line->str + at, length);
            kept += length;
            at += length;
        }
    }
    while (kept > 0 && line->str[kept - 1] == ' ')
        kept--;
    g_string_truncate(line, kept);
}

static bool has_unit(lines_t *lines)
{
    return (lines->at + lines->unit <= lines->length || refill(lines)) && lines->length >= lines->unit;
}

/* Takes the printable ASCII that comes next in one piece. Most lines have nothing else. */
static void take_ascii(lines_t *lines, GString *line)
{
    const uint8_t *start = lines->buffer + lines->at;
    const uint8_t *limit = lines->buffer + lines->length;
    const uint8_t *end = start;

    while (end < limit && *end >= ' ' && *end < 0x7F)
        end++;
    if (end == start)
        return;
    if (line->len + (size_t)(end - start) > MAX_LINE)
        lines->too_long = true;
    else
        g_string_append_len(line, (const char *)start, end - start);
    lines->at += (size_t)(end - start);
}

static void take_character(lines_t *lines, GString *line, uint32_t character)
{
    if (line->len >= MAX_LINE)
        lines->too_long = true;
    else if (lines->unit == 1 || character < 0x80)
        g_string_append_c(line, (char)character);
    else
        g_string_append_unichar(line, g_unichar_validate(character) ? character : '?');
}

bool lines_next(lines_t *lines, GString *line)
{
    uint64_t start = lines->bytes_read;
    bool any = false;
    bool is_broken_off = false;
    bool only_ascii = true;
    unsigned nuls = 0; /* In a row. */

    g_string_truncate(line, 0);
    lines->too_long = false;
    while (has_unit(lines)) {
        uint32_t character = unit_at(lines, lines->at);
        bool ends_pair = lines->after_return && character == '\n';

        lines->at += lines->unit;
        lines->after_return = character == '\r';
        if (ends_pair)
            continue;
        any = true;
        if (character == '\r' || character == '\n')
            break;
        only_ascii = only_ascii && character >= ' ' && character < 0x7F;
        nuls = character == 0 ? nuls + 1 : 0;
        /* What stands behind a run of NULs was written after a restart, and does not continue the line. */
        is_broken_off = nuls == MIN_NUL_RUN && line->len > 1;
        if (is_broken_off)
            break;
        if (nuls <= 1)
            take_character(lines, line, character ? character : ' ');
        if (lines->unit == 1 && character != 0)
            take_ascii(lines, line);
        if (lines->bytes_read - start > ENDLESS_LINE && !lines->error) {
            g_set_error(&lines->error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES,
                        "line %" PRIu64 " has not ended after %d MB, so this is no log", lines->line_number + 1,
                        ENDLESS_LINE >> 20);
            lines->at = lines->length;
            return false;
        }
    }
    if (lines->too_long)
        g_string_truncate(line, 0);
    if (line->len > 0 && (!only_ascii || line->str[0] == ' ' || line->str[line->len - 1] == ' '))
        tidy(line);
    /* Both parts of a broken line have the number that an editor shows. */
    lines->line_number += any && !lines->was_broken_off;
    lines->was_broken_off = is_broken_off;
    return any;
}

bool lines_next_bytes(lines_t *lines, const uint8_t **bytes, size_t *length)
{
    static const uint8_t nuls[4096];

    if (lines->hole > 0) {
        *bytes = nuls;
        *length = (size_t)MIN(lines->hole, sizeof nuls);
        lines->hole -= *length;
        lines->bytes_read += *length;
        return true;
    }
    if (lines->at == lines->length && !refill(lines))
        return false;
    *bytes = lines->buffer;
    *length = lines->at = lines->length;
    return true;
}
