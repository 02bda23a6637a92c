/* Reads what people type into tables and lists. They paste from labels, letters, source code and other programs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_SETTINGS_H
#define FIELDTAP_DEVICES_SETTINGS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Whether there is nothing but white space, or NULL. */
bool settings_is_blank(const char *text);

/* Whether two words are the same, apart from case, spaces, `-` and `_`: "Big endian" and "big-endian". */
bool settings_same_word(const char *text, const char *word);

/* The others return NULL, or a message that names `what` ("key", "meter id") for the caller to g_free(). */

/* Exactly `size` bytes in hex, in either case, with any of `0x`, spaces, commas, colons, dots, dashes, quotes and
 * brackets. Where there is one group for each byte, leading zeros may be left out:
 *
 *     0181b2c4    0x0181B2C4    01:81:B2:C4    {0x1, 0x81, 0xB2, 0xC4}    A5-4-1
 */
char *settings_parse_bytes(const char *text, const char *what, uint8_t *bytes, unsigned size);

/* The same, for a number of at most `size` (up to 4) bytes, whose leading zeros may be left out. */
char *settings_parse_hex(const char *text, const char *what, unsigned size, uint32_t *value);

/* A decimal number, or a hex one behind `0x`. */
char *settings_parse_uint(const char *text, const char *what, uint32_t max, uint32_t *value);

/* A number with a sign, an exponent, and a decimal point or comma. */
char *settings_parse_double(const char *text, const char *what, double *value);

#endif
