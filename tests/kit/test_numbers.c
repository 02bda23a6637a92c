/* Numbers as text. printf is the reference for the digits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/numbers.h"

#include <math.h>
#include <stdio.h>

#define TRIES 20000

static void check_against_printf(double value)
{
    for (unsigned digits = 1; digits <= DOUBLE_DIGITS; digits++) {
        char expected[G_ASCII_DTOSTR_BUF_SIZE];
        number_text_t text;

        (void)snprintf(expected, sizeof expected, "%.*g", (int)digits, value);
        g_assert_cmpstr(number_with_digits(&text, value, digits), ==, expected);
    }
}

static void test_digits_at_the_edges(void)
{
    static const double values[] = {
        0,         0.5,       1.0078125, 2.5,  0.00099999995, 0.001, 0.0001, 9.9999996, 999999.5,
        9999999.5, 123456789, 1e7,       1e12, 1e15 - 1,      1e15,  1e300,  5e-324,    INFINITY,
    };

    for (size_t i = 0; i < G_N_ELEMENTS(values); i++) {
        check_against_printf(values[i]);
        check_against_printf(-values[i]);
        check_against_printf(nextafter(values[i], 0));
        check_against_printf(nextafter(values[i], INFINITY));
    }
}

static void test_digits_of_every_size(void)
{
    GRand *random = g_rand_new_with_seed(1);

    for (int i = 0; i < TRIES; i++) {
        double scale = pow(10, g_rand_int_range(random, -6, 17));

        check_against_printf(g_rand_double_range(random, -1, 1) * scale);
        /* A meter's values have few digits, and so often lie half way between two roundings. */
        check_against_printf(g_rand_int_range(random, 0, 100000) / scale);
    }
    g_rand_free(random);
}

static void test_decimals(void)
{
    static const struct {
        double value;
        unsigned decimals;
        const char *text;
    } cases[] = {
        {1234.5678, 2, "1234.57"}, {-0.05, 2, "-0.05"}, {20, 3, "20"},
        {9.996, 2, "10"},          {-0.0004, 3, "0"},   {0.00004, 4, "4e-05"},
        {1e-13, 6, "0"},           {1e18, 0, "1e+18"},  {1e17, 0, "100000000000000000"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        number_text_t text;

        g_assert_cmpstr(number_with_decimals(&text, cases[i].value, cases[i].decimals), ==, cases[i].text);
    }
}

static void test_floats(void)
{
    g_assert_cmpfloat(number_from_float(0.1F), ==, 0.1);
    g_assert_cmpfloat(number_from_float(-1234.567F), ==, -1234.567);
    g_assert_cmpfloat(number_from_float(16777216.0F), ==, 16777216);
    g_assert_true(isnan(number_from_float(NAN)));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/numbers/digits_at_the_edges", test_digits_at_the_edges);
    g_test_add_func("/numbers/digits_of_every_size", test_digits_of_every_size);
    g_test_add_func("/numbers/decimals", test_decimals);
    g_test_add_func("/numbers/floats", test_floats);
    return g_test_run();
}
