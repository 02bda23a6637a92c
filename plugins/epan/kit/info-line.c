/* Builds the line for the Info column.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/info-line.h"

#include <math.h>

void info_overflow(info_line_t *text, const char *string)
{
    size_t length = text->room;

    if (!text->wanted)
        return;
    while (length > 0 && (string[length] & 0xC0) == 0x80)
        length--;
    memcpy(text->chars + text->length, string, length);
    memcpy(text->chars + text->length + length, "…", sizeof "…");
    text->length += length + strlen("…");
    text->room = 0;
    text->wanted = false;
}

/* Short ASCII is written in place, for which the buffer has slack behind its capacity. This keeps what fits. */
static void keep_written(info_line_t *text, size_t count)
{
    char *start = text->chars + text->length;

    if (count <= text->room) {
        start[count] = '\0';
        text->length += count;
        text->room -= count;
    } else {
        text->length += text->room;
        text->room = 0;
        info_overflow(text, "");
    }
}

void info_put_decimal(info_line_t *text, uint64_t value, unsigned digits)
{
    char *start = text->chars + text->length;
    unsigned count = 1;

    if (!text->wanted)
        return;
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        count++;
    count = MAX(count, MIN(digits, INFO_MAX_DIGITS));
    for (char *at = start + count; at > start; value /= 10)
        *--at = (char)('0' + value % 10);
    keep_written(text, count);
}

void info_put_hex(info_line_t *text, uint64_t value, unsigned digits)
{
    char *start = text->chars + text->length;
    unsigned count = CLAMP(digits, 1, 16);

    if (!text->wanted)
        return;
    while (count < 16 && value >> 4 * count)
        count++;
    info_format_hex(start, value, count);
    keep_written(text, count);
}

void info_int(info_line_t *text, const char *before, int64_t value)
{
    info_add(text, before, "");
    if (value < 0)
        info_add(text, "-", "");
    info_put_decimal(text, value < 0 ? -(uint64_t)value : (uint64_t)value, 1);
}

/* The part of a range that was captured. Building a summary must not throw, because it only happens in some passes. */
static const uint8_t *captured_part(tvbuff_t *tvb, int offset, int *length)
{
    *length = MIN(*length, tvb_captured_length_remaining(tvb, offset));
    return *length > 0 ? tvb_get_ptr(tvb, offset, *length) : NULL;
}

void info_bytes(info_line_t *text, const char *before, tvbuff_t *tvb, int offset, int length, int most)
{
    if (!text->wanted)
        return;

    int shown = MIN(length, most);
    const uint8_t *bytes = captured_part(tvb, offset, &shown);

    info_add(text, before, "");
    for (int i = 0; bytes && i < shown && text->wanted;) {
        char *pair = text->chars + text->length;
        size_t count = 0;

        for (; i < shown && count < INFO_MAX_DIGITS; i++, count += 2)
            info_format_hex(pair + count, bytes[i], 2);
        keep_written(text, count);
    }
    if (shown < length)
        info_add(text, "", "…");
}

void info_number(info_line_t *text, const char *before, double value, unsigned decimals)
{
    number_text_t number;

    if (text->wanted)
        info_add(text, before, number_with_decimals(&number, value, decimals));
}

void info_digits(info_line_t *text, const char *before, double value, unsigned digits)
{
    number_text_t number;

    /* Nobody wants to read "-0". */
    if (text->wanted)
        info_add(text, before, number_with_digits(&number, value == 0 ? 0 : value, digits));
}

void info_measurement(info_line_t *text, const char *before, double value)
{
    number_text_t number;

    if (text->wanted)
        info_add(text, before, number_as_measured(&number, value));
}

void info_captured_text(info_line_t *text, const char *before, tvbuff_t *tvb, int offset, int length)
{
    if (!text->wanted)
        return;

    const uint8_t *bytes = captured_part(tvb, offset, &length);

    info_add(text, before, "");
    for (int i = 0; bytes && i < length && bytes[i] && text->wanted; i++) {
        if (g_ascii_isprint(bytes[i])) {
            text->chars[text->length] = (char)bytes[i];
            keep_written(text, 1);
        } else {
            info_hex(text, "\\x", bytes[i], 2);
        }
    }
}

void info_mark(info_line_t *text, const char *mark)
{
    if (!text->marks[0])
        text->marks[0] = mark;
    else if (!text->marks[1] && !g_str_equal(text->marks[0], mark))
        text->marks[1] = mark;
}

void info_unit(info_line_t *text, const char *unit)
{
    if (unit && unit[0])
        info_add(text, unit[0] == ' ' ? "" : " ", unit);
}

void info_quantity(info_line_t *text, const char *before, double value, unsigned decimals, const char *unit)
{
    info_number(text, before, value, decimals);
    info_unit(text, unit);
}

void info_duration(info_line_t *text, const char *before, double seconds)
{
    static const struct {
        unsigned seconds;
        const char *unit;
    } large_units[] = {{86400, "d"}, {3600, "h"}, {60, "min"}};

    if (seconds > 0 && seconds < 1) {
        info_quantity(text, before, seconds * 1000, 3, "ms");
        return;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(large_units); i++) {
        double count = floor(seconds / large_units[i].seconds);

        if (count < 1)
            continue;
        info_quantity(text, before, count, 0, large_units[i].unit);
        seconds -= count * large_units[i].seconds;
        before = " ";
        if (seconds < 0.0005)
            return;
    }
    info_quantity(text, before, seconds, 3, "s");
}

void info_answer(info_line_t *text, const char *request, const char *result)
{
    info_add(text, request ? request : "Response", " → ");
    info_add(text, result, "");
}

void info_rssi(info_line_t *text, double dbm)
{
    text->has_rssi = true;
    text->rssi_dbm = dbm;
}

static void add_mark(info_line_t *text, const char *mark)
{
    info_add(text, text->length || text->continues ? " " : "", mark);
}

const char *info_finish(info_line_t *text)
{
    /* A line that has run full is no longer wanted, but is not empty. */
    if (!text->wanted && text->length == 0)
        return text->chars;
    text->wanted = true;
    text->room = INFO_CAPACITY + INFO_ENDING_CAPACITY - MIN(text->length, INFO_CAPACITY + INFO_ENDING_CAPACITY);
    if (text->has_rssi) {
        info_quantity(text, " (", text->rssi_dbm, 1, "dBm");
        info_put(text, ")");
    }
    for (size_t i = 0; i < G_N_ELEMENTS(text->marks) && text->marks[i]; i++)
        add_mark(text, text->marks[i]);
    if (text->unanswered) {
        add_mark(text, "[packet ");
        info_uint(text, "", text->unanswered);
        info_put(text, " unanswered]");
    }
    if (text->bad_checksum)
        add_mark(text, "[bad checksum]");
    info_clear_ending(text);
    return text->chars;
}
