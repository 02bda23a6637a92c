/* Writes numbers by integer arithmetic where that is sure to be right, and leaves the rest to printf. By callgrind,
 * printf for all adds 8 % to exporting a field of MyTooliT, and 17 % for BSMP, whose curves have hundreds of samples.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/numbers.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define EXACT_DIGITS 12
#define ROUNDED_DIGITS 6

/* Scaling by a power of ten leaves this much of an error in the last bits. */
#define RELATIVE_ERROR 1e-15

/* Below this, %g soon turns to an exponent. */
#define LEAST_PLAIN 1e-3

static const double powers_of_ten[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/* Writes `units` with a point before its last `decimals` digits, backwards from the end of `text`. */
static const char *write_units(number_text_t *text, bool is_negative, uint64_t units, unsigned decimals)
{
    char *at = text->chars + sizeof text->chars;

    *--at = '\0';
    for (; decimals > 0 && units % 10 == 0; decimals--)
        units /= 10;
    if (decimals > 0) {
        for (; decimals > 0; decimals--, units /= 10)
            *--at = (char)('0' + units % 10);
        *--at = '.';
    }
    do {
        *--at = (char)('0' + units % 10);
        units /= 10;
    } while (units > 0);
    if (is_negative)
        *--at = '-';
    return at;
}

static const char *write_by_printf(number_text_t *text, double value, unsigned digits)
{
    const char format[] = {'%', '.', (char)('0' + digits / 10), (char)('0' + digits % 10), 'g', '\0'};

    return g_ascii_formatd(text->chars, sizeof text->chars, format, value);
}

/* Whether %g writes the magnitude without an exponent, and a double holds its digits with some to spare. */
static bool is_plain(double magnitude, unsigned digits)
{
    return digits <= EXACT_DIGITS && magnitude >= LEAST_PLAIN && magnitude < powers_of_ten[digits];
}

/* How many of a plain magnitude's `digits` stand behind the point. */
static unsigned decimals_for(double magnitude, unsigned digits)
{
    unsigned decimals = 0;

    while (magnitude * powers_of_ten[decimals] < powers_of_ten[digits - 1])
        decimals++;
    return decimals;
}

const char *number_with_digits(number_text_t *text, double value, unsigned digits)
{
    double magnitude = fabs(value);

    digits = CLAMP(digits, 1, DOUBLE_DIGITS);
    if (magnitude < powers_of_ten[digits] && magnitude == floor(magnitude))
        return write_units(text, signbit(value), (uint64_t)magnitude, 0);
    if (!is_plain(magnitude, digits))
        return write_by_printf(text, value, digits);

    unsigned decimals = decimals_for(magnitude, digits);
    double scaled = magnitude * powers_of_ten[decimals];
    uint64_t units = (uint64_t)(scaled + 0.5);
    bool could_round_either_way = fabs((double)units - scaled) > 0.499;
    bool gains_a_digit = (double)units >= powers_of_ten[digits];

    if (could_round_either_way || gains_a_digit)
        return write_by_printf(text, value, digits);
    return write_units(text, value < 0, units, decimals);
}

const char *number_with_decimals(number_text_t *text, double value, unsigned decimals)
{
    decimals = MIN(decimals, MAX_DECIMALS);

    double scaled = fabs(value) * powers_of_ten[decimals] + 0.5;
    bool fits_an_integer = scaled < 1e18; /* Which a NaN does not. */
    /* Who asks for many decimals wants to see a small value, unless it is only the error of a subtraction. */
    bool would_vanish = scaled < 1 && decimals > 3 && fabs(value) > 1e-12;

    if (!fits_an_integer || would_vanish)
        return write_by_printf(text, value, ROUNDED_DIGITS);
    return write_units(text, value < 0 && scaled >= 1, (uint64_t)scaled, decimals);
}

static bool is_close(double value, double other)
{
    return fabs(value - other) <= fabs(value) * RELATIVE_ERROR;
}

static bool has_exact_digits(double magnitude)
{
    number_text_t text;

    if (!is_plain(magnitude, EXACT_DIGITS))
        return is_close(magnitude, g_ascii_strtod(number_with_digits(&text, magnitude, EXACT_DIGITS), NULL));

    double scaled = magnitude * powers_of_ten[decimals_for(magnitude, EXACT_DIGITS)];

    return is_close(scaled, round(scaled));
}

const char *number_as_measured(number_text_t *text, double value)
{
    double magnitude = fabs(value);
    /* An exponent would hide some of these digits. */
    bool has_many_whole_digits = magnitude >= 1e5 && magnitude < 1e15;

    if (magnitude == 0)
        return write_units(text, false, 0, 0);
    if (has_exact_digits(magnitude))
        return number_with_digits(text, value, EXACT_DIGITS);
    if (has_many_whole_digits)
        return number_with_decimals(text, nearbyint(value), 0);
    return number_with_digits(text, value, ROUNDED_DIGITS);
}

double number_from_float(float value)
{
    number_text_t text;

    for (unsigned digits = FLT_DIG; isfinite(value) && digits <= FLT_DECIMAL_DIG; digits++) {
        double shorter = g_ascii_strtod(number_with_digits(&text, value, digits), NULL);

        if (fabs(shorter) <= FLT_MAX && (float)shorter == value)
            return shorter;
    }
    return value;
}
