/* Builds the line for the Info column. Formatting is most of a dissector's time, so these avoid printf, and do nothing
 * when nobody will see the result.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_INFO_LINE_H
#define FIELDTAP_KIT_INFO_LINE_H

#include "kit/compat.h"

#include <string.h>

/* A longer line ends in an ellipsis. */
#define INFO_CAPACITY 500
#define INFO_MAX_DIGITS 20

typedef struct {
    bool wanted;
    bool continues; /* The line's beginning is in the column already. */
    size_t length;
    size_t room; /* 0 unless wanted. */
    const char *marks[2];
    char chars[INFO_CAPACITY + INFO_MAX_DIGITS + 1]; /* Always terminated, always UTF-8. */
} info_line_t;

static inline void info_init(info_line_t *text, bool wanted)
{
    text->wanted = wanted;
    text->continues = false;
    text->length = 0;
    text->room = wanted ? INFO_CAPACITY : 0;
    text->marks[0] = text->marks[1] = NULL;
    text->chars[0] = '\0';
}

/* For info_put(): takes what fits, and ends the line. */
void info_overflow(info_line_t *text, const char *string);

/* The first `length` bytes of a string, which end with a whole character. */
G_ALWAYS_INLINE static inline void info_put_part(info_line_t *text, const char *string, size_t length)
{
    if (length > text->room) {
        info_overflow(text, string);
    } else if (length > 0) {
        char *end = text->chars + text->length;

        text->length += length;
        text->room -= length;
        end[length] = '\0';
        memcpy(end, string, length);
    }
}

/* Inline, as are those that call it, so that the compiler measures and copies string constants itself. */
G_ALWAYS_INLINE static inline void info_put(info_line_t *text, const char *string)
{
    info_put_part(text, string, strlen(string));
}

/* Writes just `count` digits, and no terminator. */
static inline void info_format_hex(char *digits, uint64_t value, unsigned count)
{
    for (char *at = digits + count; at > digits; value >>= 4)
        *--at = "0123456789ABCDEF"[value & 0xF];
}

void info_put_decimal(info_line_t *text, uint64_t value, unsigned digits);
void info_put_hex(info_line_t *text, uint64_t value, unsigned digits);

/* Each appends `before`, which is often a separator and a label, and then the value. */
G_ALWAYS_INLINE static inline void info_add(info_line_t *text, const char *before, const char *string)
{
    if (text->wanted) {
        info_put(text, before);
        info_put(text, string);
    }
}

static inline void info_uint(info_line_t *text, const char *before, uint64_t value)
{
    if (text->wanted) {
        info_put(text, before);
        info_put_decimal(text, value, 1);
    }
}

void info_int(info_line_t *text, const char *before, int64_t value);

/* Upper case, no prefix, padded with zeros to `digits` (at most 16). */
static inline void info_hex(info_line_t *text, const char *before, uint64_t value, unsigned digits)
{
    if (text->wanted) {
        info_put(text, before);
        info_put_hex(text, value, digits);
    }
}

/* Packed hex; past `most` bytes an ellipsis. */
void info_bytes(info_line_t *text, const char *before, tvbuff_t *tvb, int offset, int length, int most);
/* Rounded to at most `decimals` (up to 9) places, without trailing zeros. The point is a point in every locale. */
void info_number(info_line_t *text, const char *before, double value, unsigned decimals);
/* Text from a capture, up to its first NUL, with everything but printable ASCII escaped. */
void info_captured_text(info_line_t *text, const char *before, tvbuff_t *tvb, int offset, int length);

/* Notes a fault, such as "[too short]", to stand at the end of the line. The first two different ones count. */
void info_mark(info_line_t *text, const char *mark);
/* The finished line, with its marks. */
const char *info_finish(info_line_t *text);

#endif
