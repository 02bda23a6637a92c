/* Builds the line for the Info column. Formatting is most of a dissector's time, so these avoid printf, and do nothing
 * when nobody will see the result.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_COMMON_TEXT_H
#define FIELDTAP_COMMON_TEXT_H

#include "common/compat.h"

/* A longer line ends in an ellipsis. */
#define TEXT_CAPACITY 500

typedef struct {
    bool wanted;
    size_t length;
    const char *marks[2];
    char chars[TEXT_CAPACITY + sizeof "…"]; /* Always terminated, always UTF-8. */
} text_t;

void text_init(text_t *text, bool wanted);

/* Each appends `before`, which is often a separator and a label, and then the value. */
void text_add(text_t *text, const char *before, const char *string);
void text_uint(text_t *text, const char *before, uint64_t value);
void text_int(text_t *text, const char *before, int64_t value);
/* Upper case, no prefix, padded with zeros to `digits` (at most 16). */
void text_hex(text_t *text, const char *before, uint64_t value, unsigned digits);
/* Packed hex; past `most` bytes an ellipsis. */
void text_bytes(text_t *text, const char *before, tvbuff_t *tvb, int offset, int length, int most);
/* Rounded to at most `decimals` (up to 9) places, without trailing zeros. The point is a point in every locale. */
void text_number(text_t *text, const char *before, double value, unsigned decimals);
/* Text from a capture, up to its first NUL, with everything but printable ASCII escaped. */
void text_captured(text_t *text, const char *before, tvbuff_t *tvb, int offset, int length);

/* Notes a fault, such as "[too short]", to stand at the end of the line. The first two different ones count. */
void text_mark(text_t *text, const char *mark);
/* The finished line, with its marks. */
const char *text_line(text_t *text);

#endif
