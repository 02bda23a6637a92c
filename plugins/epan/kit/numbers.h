/* Numbers as text, for the Info line, the labels and the exports. The point is a point in every locale, and no zeros
 * trail it. For 1234.5678:
 *
 *     number_with_decimals(2)    1234.57      the resolution is known
 *     number_with_digits(7)      1234.568     the precision is known, as that of a float is
 *     number_as_measured()       1234.5678    neither is
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_NUMBERS_H
#define FIELDTAP_KIT_NUMBERS_H

#include <glib.h>

/* The digits of a binary number beyond these are only those of its conversion. */
#define FLOAT_DIGITS 7
#define DOUBLE_DIGITS 15

#define MAX_DECIMALS 9

typedef struct {
    char chars[G_ASCII_DTOSTR_BUF_SIZE];
} number_text_t;

/* These three return a string that lies in `text`. */

/* Rounded to at most `decimals` places, up to MAX_DECIMALS. */
const char *number_with_decimals(number_text_t *text, double value, unsigned decimals);

/* Rounded to 1 to DOUBLE_DIGITS significant digits, just as by printf's %g. */
const char *number_with_digits(number_text_t *text, double value, unsigned digits);

/* Exact if that takes at most 12 digits. Otherwise rounded to 6, or to a whole number if that keeps more. */
const char *number_as_measured(number_text_t *text, double value);

/* The double with the fewest digits that is still this float: 0.1, where a cast gives 0.100000001490116. */
double number_from_float(float value);

#endif
