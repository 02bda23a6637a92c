/* Builds the line for the Info column. These avoid printf, and do nothing when nobody will see the result.
 *
 * All protocols speak one way:
 *
 *     CO_WR_REPEATER, repeater: On, level 2          a request or a report: its name, then its values
 *     CO_RD_IDBASE → RET_OK, base ID FF800000        an answer: the request's name, an arrow, the result
 *     Temperature 23.7 °C, period 3 d (-61 dBm)      a number, a space and its unit; the signal strength last
 *     Set Time → error: Wrong length [bad checksum]  marks for damage at the very end
 *
 * A value has a label, unless it speaks for itself. A colon stands between a label and a value in words. A code is
 * given in words where they are known. The device is named by frame_name_device(), not in the line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_INFO_LINE_H
#define FIELDTAP_KIT_INFO_LINE_H

#include "kit/compat.h"
#include "kit/numbers.h"

#include <string.h>

/* A longer line is cut with an ellipsis. */
#define INFO_CAPACITY 500
#define INFO_MAX_DIGITS 20
/* Further room for the signal strength and the marks, which are never cut off. */
#define INFO_ENDING_CAPACITY 160

typedef struct {
    bool wanted;
    bool continues; /* The line's beginning is in the column already. */
    size_t length;
    size_t room; /* 0 unless wanted. */
    bool has_rssi;
    double rssi_dbm;
    const char *marks[2];
    uint32_t unanswered; /* A request that this frame shows to have timed out, or 0. */
    bool bad_checksum;
    char chars[INFO_CAPACITY + INFO_ENDING_CAPACITY + 2 * INFO_MAX_DIGITS]; /* Always terminated, always UTF-8. */
} info_line_t;

static inline void info_clear_ending(info_line_t *text)
{
    text->has_rssi = false;
    text->marks[0] = NULL;
    text->marks[1] = NULL;
    text->unanswered = 0;
    text->bad_checksum = false;
}

/* Empties the text, and keeps what will end the line. */
static inline void info_restart(info_line_t *text, bool wanted)
{
    text->wanted = wanted;
    text->continues = false;
    text->length = 0;
    text->room = wanted ? INFO_CAPACITY : 0;
    text->chars[0] = '\0';
}

static inline void info_init(info_line_t *text, bool wanted)
{
    info_restart(text, wanted);
    info_clear_ending(text);
}

/* Takes no further text, as after a failed checksum. The marks still follow. The line must not be empty. */
static inline void info_close(info_line_t *text)
{
    text->wanted = false;
    text->room = 0;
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
/* As number_with_decimals(), number_with_digits() and number_as_measured(). */
void info_number(info_line_t *text, const char *before, double value, unsigned decimals);
void info_digits(info_line_t *text, const char *before, double value, unsigned digits);
void info_measurement(info_line_t *text, const char *before, double value);
/* A space and a unit, which may be NULL. */
void info_unit(info_line_t *text, const char *unit);
/* As info_number(), with a unit: "23.7 °C". */
void info_quantity(info_line_t *text, const char *before, double value, unsigned decimals, const char *unit);
/* "250 ms", "1.5 s", "2 min 30 s", "3 d". */
void info_duration(info_line_t *text, const char *before, double seconds);
/* Begins an answer: "CO_RD_IDBASE → RET_OK". Without a request's name, that is "Response". */
void info_answer(info_line_t *text, const char *request, const char *result);
/* Notes the signal strength, to stand at the end of the line. */
void info_rssi(info_line_t *text, double dbm);
/* Text from a capture, up to its first NUL, with everything but printable ASCII escaped. */
void info_captured_text(info_line_t *text, const char *before, tvbuff_t *tvb, int offset, int length);

/* Notes a fault, such as "[too short]", to stand at the end of the line. The first two different ones count. */
void info_mark(info_line_t *text, const char *mark);
/* The finished line, with its marks. */
const char *info_finish(info_line_t *text);

#endif
