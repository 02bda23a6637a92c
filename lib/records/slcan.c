/* The frames of the Lawicel ASCII protocol, slcan. All but the first character are hex digits:
 *
 *   | kind | identifier (3 or 8) | length code (1) | data (2 for each byte) | time stamp (0, 4 or 8) |
 *
 *   kind    t data, r remote, d FD, b FD with a faster data phase; in upper case with 8 digits of identifier.
 *           The CANdapter writes x for T.
 *
 *   t1232BEEF03E8    identifier 123, the 2 bytes BE EF, at 1000 ms
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "records/slcan.h"

#include <glib.h>
#include <string.h>

#define STANDARD_ID_DIGITS 3
#define EXTENDED_ID_DIGITS 8

static uint32_t hex_value(const char *digits, size_t count)
{
    uint32_t value = 0;

    for (size_t i = 0; i < count; i++)
        value = value << 4 | (uint32_t)g_ascii_xdigit_value(digits[i]);
    return value;
}

static bool is_hex(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!g_ascii_isxdigit(text[i]))
            return false;
    }
    return true;
}

/* A remote frame has no data, but a CANable writes digits for them all the same: r1232AABB. */
static size_t count_data_digits(const can_frame_t *frame, size_t digits_left, unsigned usual_stamp_digits)
{
    size_t data_digits = 2 * (size_t)frame->length;

    if (frame->remote && (digits_left == usual_stamp_digits || digits_left < data_digits))
        return 0;
    if (frame->remote && digits_left != data_digits && digits_left != data_digits + usual_stamp_digits)
        return 0;
    return data_digits;
}

bool slcan_parse(const char *text, size_t length, unsigned usual_stamp_digits, slcan_line_t *line)
{
    if (length == 0 || !text[0] || !strchr("tTxrRdDbB", text[0]) || !is_hex(text + 1, length - 1))
        return false;

    char kind = g_ascii_tolower(text[0]);
    bool extended = g_ascii_isupper(text[0]) || kind == 'x';
    size_t id_digits = extended ? EXTENDED_ID_DIGITS : STANDARD_ID_DIGITS;
    size_t data_start = 1 + id_digits + 1;
    can_frame_t *frame = &line->frame;

    if (length < data_start)
        return false;
    *frame = (can_frame_t){
        .id = hex_value(text + 1, id_digits),
        .extended = extended,
        .remote = kind == 'r',
        .fd = kind == 'd' || kind == 'b',
        .fd_flags = kind == 'b',
    };
    frame->length = (uint8_t)can_length_of(hex_value(text + data_start - 1, 1), frame->fd);

    size_t data_end = data_start + count_data_digits(frame, length - data_start, usual_stamp_digits);

    if (length != data_end && length != data_end + 4 && length != data_end + 8)
        return false;
    for (size_t i = 0; i < frame->length && !frame->remote; i++)
        frame->data[i] = (uint8_t)hex_value(text + data_start + 2 * i, 2);
    line->stamp_digits = (unsigned)(length - data_end);
    line->stamp_ms = hex_value(text + data_end, line->stamp_digits);
    return can_is_valid(frame);
}
