/* The file being imported.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/source.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define PROGRESS_FROM (8 << 20)
#define PROGRESS_EVERY_US 200000
#define ESCAPE 0x1B

static void show_progress(source_t *source)
{
    int64_t now = g_get_monotonic_time();

    if (source->size && now - source->shown_us >= PROGRESS_EVERY_US) {
        fprintf(stderr, "\rfieldtap: %3u %% read", (unsigned)MIN(100 * source->done / source->size, 100));
        source->shown_us = now;
        source->showing = true;
    }
}

/* A buffer is short only at the end, so no code unit is ever split. */
static bool refill(source_t *source)
{
    if (!source->file || source->error || feof(source->file))
        return false;
    source->length = fread(source->buffer, 1, sizeof source->buffer, source->file);
    source->at = 0;
    source->done += source->length;
    if (ferror(source->file))
        source->error = errno;
    show_progress(source);
    return source->length > 0;
}

static uint32_t unit_at(const source_t *source, size_t at)
{
    uint32_t value = 0;

    for (unsigned i = 0; i < source->unit; i++)
        value = value << 8 | source->buffer[at + (source->big_endian ? i : source->unit - 1 - i)];
    return value;
}

static bool is_plain(uint32_t character)
{
    return (character >= ' ' && character < 0x7F) || (character >= '\t' && character <= '\r') || character == ESCAPE;
}

static bool try_encoding(source_t *source, unsigned unit, bool big_endian)
{
    size_t plain = 0;

    source->unit = unit;
    source->big_endian = big_endian;
    if (source->length >= unit && unit_at(source, 0) == 0xFEFF)
        return true;
    for (size_t at = 0; at + unit <= source->length; at += unit)
        plain += is_plain(unit_at(source, at));
    return plain >= 2 && plain * 10 >= source->length / unit * 9;
}

void source_open(source_t *source, FILE *file)
{
    struct stat status;

    *source = (source_t){.file = file};
    if (isatty(STDERR_FILENO) && fileno(file) >= 0 && fstat(fileno(file), &status) == 0 &&
        status.st_size >= PROGRESS_FROM)
        source->size = (uint64_t)status.st_size;
    refill(source);
    if (!try_encoding(source, 4, false) && !try_encoding(source, 4, true) && !try_encoding(source, 2, false) &&
        !try_encoding(source, 2, true))
        source->unit = 1;
}

void source_close(source_t *source)
{
    if (source->showing)
        fprintf(stderr, "\r%22s\r", "");
    source->showing = false;
}

bool source_is_text(const source_t *source)
{
    size_t length = source->length;
    size_t control = 0;

    /* Editors and crashes leave Ctrl-Z and NULs at the end of a text. */
    while (length > 0 && (source->buffer[length - 1] == 0x1A || source->buffer[length - 1] == 0))
        length--;
    for (size_t at = 0; at < length; at++)
        control += source->buffer[at] < ' ' && !is_plain(source->buffer[at]);
    return source->unit > 1 || (length > 0 && control * 50 <= length);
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
        for (int left = length ? 0 : is_utf8 ? g_utf8_skip[(uint8_t)line->str[at]] : 1; left > 0; left--)
            line->str[kept++] = line->str[at++];
    }
    while (kept > 0 && line->str[kept - 1] == ' ')
        kept--;
    g_string_truncate(line, kept);
}

bool source_line(source_t *source, GString *line)
{
    bool any = false;

    g_string_truncate(line, 0);
    source->too_long = false;
    while (source->at + source->unit <= source->length || (refill(source) && source->length >= source->unit)) {
        uint32_t character = source->unit == 1 ? source->buffer[source->at] : unit_at(source, source->at);
        bool ends_pair = source->after_return && character == '\n';

        source->at += source->unit;
        source->after_return = character == '\r';
        if (ends_pair)
            continue;
        any = true;
        if (character == '\r' || character == '\n')
            break;
        if (line->len >= LONGEST_LINE)
            source->too_long = true;
        else if (source->unit == 1 || character < 0x80)
            g_string_append_c(line, character ? (char)character : ' ');
        else
            g_string_append_unichar(line, g_unichar_validate(character) ? character : '?');
    }
    if (source->too_long)
        g_string_truncate(line, 0);
    tidy(line);
    source->line_number += any;
    return any;
}

bool source_bytes(source_t *source, const uint8_t **bytes, size_t *length)
{
    if (source->at == source->length && !refill(source))
        return false;
    *bytes = source->buffer;
    *length = source->at = source->length;
    return true;
}
