/* Builds the line for the Info column.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/text.h"

#include <math.h>
#include <string.h>

static const char hex_digits[] = "0123456789ABCDEF";

void text_init(text_t *text, bool wanted)
{
    text->wanted = wanted;
    text->length = 0;
    text->marks[0] = text->marks[1] = NULL;
    text->chars[0] = '\0';
}

static void append(text_t *text, const char *string, size_t length)
{
    if (!text->wanted)
        return;
    if (length <= TEXT_CAPACITY - text->length) {
        memcpy(text->chars + text->length, string, length);
        text->length += length;
        text->chars[text->length] = '\0';
        return;
    }
    length = TEXT_CAPACITY - text->length;
    while (length > 0 && (string[length] & 0xC0) == 0x80)
        length--;
    memcpy(text->chars + text->length, string, length);
    memcpy(text->chars + text->length + length, "…", sizeof "…");
    text->length += length + strlen("…");
    text->wanted = false;
}

static void append_digits(text_t *text, uint64_t value, unsigned digits)
{
    char buffer[20];
    size_t used = 0;

    do {
        buffer[sizeof buffer - ++used] = (char)('0' + value % 10);
        value /= 10;
    } while (value || used < digits);
    append(text, buffer + sizeof buffer - used, used);
}

void text_add(text_t *text, const char *before, const char *string)
{
    if (!text->wanted)
        return;
    if (*before)
        append(text, before, strlen(before));
    if (*string)
        append(text, string, strlen(string));
}

void text_uint(text_t *text, const char *before, uint64_t value)
{
    if (!text->wanted)
        return;
    text_add(text, before, "");
    append_digits(text, value, 1);
}

void text_int(text_t *text, const char *before, int64_t value)
{
    text_add(text, before, value < 0 ? "-" : "");
    text_uint(text, "", value < 0 ? -(uint64_t)value : (uint64_t)value);
}

void text_hex(text_t *text, const char *before, uint64_t value, unsigned digits)
{
    char buffer[16];
    size_t used = 0;

    if (!text->wanted)
        return;
    do {
        buffer[sizeof buffer - ++used] = hex_digits[value & 0xF];
        value >>= 4;
    } while (used < sizeof buffer && (value || used < digits));
    text_add(text, before, "");
    append(text, buffer + sizeof buffer - used, used);
}

/* The part of a range that was captured. Building a summary must not throw, because it only happens in some passes. */
static const uint8_t *captured_part(tvbuff_t *tvb, int offset, int *length)
{
    *length = MIN(*length, tvb_captured_length_remaining(tvb, offset));
    return *length > 0 ? tvb_get_ptr(tvb, offset, *length) : NULL;
}

void text_bytes(text_t *text, const char *before, tvbuff_t *tvb, int offset, int length, int most)
{
    if (!text->wanted)
        return;

    int shown = MIN(length, most);
    const uint8_t *bytes = captured_part(tvb, offset, &shown);

    text_add(text, before, "");
    for (int i = 0; bytes && i < shown; i++)
        append(text, (const char[]){hex_digits[bytes[i] >> 4], hex_digits[bytes[i] & 0xF]}, 2);
    if (shown < length)
        text_add(text, "", "…");
}

void text_number(text_t *text, const char *before, double value, unsigned decimals)
{
    static const uint32_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};

    if (!text->wanted)
        return;
    decimals = MIN(decimals, G_N_ELEMENTS(powers) - 1);

    double scaled = fabs(value) * powers[decimals] + 0.5;

    /* Too large for integers, not a number, or so small that it would read as 0. */
    if (!(scaled < 1e18) || (scaled < 1 && fabs(value) > 1e-12 && decimals > 3)) {
        char buffer[G_ASCII_DTOSTR_BUF_SIZE];

        text_add(text, before, g_ascii_formatd(buffer, sizeof buffer, "%.6g", value));
        return;
    }

    uint64_t units = (uint64_t)scaled;
    uint64_t fraction = units % powers[decimals];

    text_add(text, before, value < 0 && units ? "-" : "");
    append_digits(text, units / powers[decimals], 1);
    if (fraction) {
        for (; fraction % 10 == 0; fraction /= 10)
            decimals--;
        append(text, ".", 1);
        append_digits(text, fraction, decimals);
    }
}

void text_captured(text_t *text, const char *before, tvbuff_t *tvb, int offset, int length)
{
    if (!text->wanted)
        return;

    const uint8_t *bytes = captured_part(tvb, offset, &length);

    text_add(text, before, "");
    for (int i = 0; bytes && i < length && bytes[i] && text->wanted; i++) {
        if (g_ascii_isprint(bytes[i]))
            append(text, (const char *)bytes + i, 1);
        else
            text_hex(text, "\\x", bytes[i], 2);
    }
}

void text_mark(text_t *text, const char *mark)
{
    if (!text->marks[0])
        text->marks[0] = mark;
    else if (!text->marks[1] && !g_str_equal(text->marks[0], mark))
        text->marks[1] = mark;
}

const char *text_line(text_t *text)
{
    for (size_t i = 0; i < G_N_ELEMENTS(text->marks) && text->marks[i]; i++) {
        text_add(text, text->length ? " " : "", text->marks[i]);
        text->marks[i] = NULL;
    }
    return text->chars;
}
