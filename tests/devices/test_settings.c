/* What people type into tables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/settings.h"

static void check_refusal(char *error, const char *expected)
{
    g_assert_cmpstr(error, ==, expected);
    g_free(error);
}

static void test_spellings_of_bytes(void)
{
    static const char *const spellings[] = {
        "0181B2C4",         "0181b2c4",     " 0x0181B2C4 ", "0X0181b2c4", "01:81:B2:C4",
        "01 81 b2 c4",      "01-81-B2-C4",  "0181 B2C4",    "1,81,B2,C4", "{0x1, 0x81, 0xB2, 0xC4}",
        "0x010x810xB20xC4", "\"0181B2C4\"",
    };

    for (size_t i = 0; i < G_N_ELEMENTS(spellings); i++) {
        uint8_t bytes[4] = {0};

        g_assert_null(settings_parse_bytes(spellings[i], "id", bytes, sizeof bytes));
        g_assert_cmpmem(bytes, sizeof bytes, "\x01\x81\xB2\xC4", 4);
    }
}

static void test_wrong_bytes(void)
{
    uint8_t bytes[4];

    check_refusal(settings_parse_bytes("0181B2", "id", bytes, 4), "The id needs 8 hex digits, not 6");
    check_refusal(settings_parse_bytes("01 81 B2 C4 05", "id", bytes, 4), "The id needs 8 hex digits, not 10");
    check_refusal(settings_parse_bytes("01O1B2C4", "id", bytes, 4), "Character 3 of the id is not a hex digit");
    check_refusal(settings_parse_bytes(NULL, "id", bytes, 4), "The id needs 8 hex digits, not 0");
}

static void test_numbers(void)
{
    uint32_t number = 0;
    double factor = 0;

    g_assert_null(settings_parse_hex("A5-4-1", "profile", 3, &number));
    g_assert_cmphex(number, ==, 0xA50401);
    g_assert_null(settings_parse_hex("0xd", "maker", 2, &number));
    g_assert_cmphex(number, ==, 0x0D);
    g_assert_null(settings_parse_hex("1234567.0", "meter id", 4, &number));
    g_assert_cmphex(number, ==, 0x01234567);
    g_assert_null(settings_parse_uint(" 010 ", "node", 31, &number));
    g_assert_cmpuint(number, ==, 10);
    g_assert_null(settings_parse_uint("0x1f", "node", 31, &number));
    g_assert_cmpuint(number, ==, 31);
    check_refusal(settings_parse_uint("32", "node", 31, &number), "The node must be a number from 0 to 31");
    check_refusal(settings_parse_uint("-1", "node", 31, &number), "The node must be a number from 0 to 31");
    g_assert_null(settings_parse_double("-2,5", "factor", &factor));
    g_assert_cmpfloat(factor, ==, -2.5);
    check_refusal(settings_parse_double("nan", "factor", &factor), "The factor must be a number");
}

static void test_words(void)
{
    g_assert_true(settings_same_word(" Big Endian", "big-endian"));
    g_assert_false(settings_same_word("big", "big-endian"));
    g_assert_false(settings_same_word(NULL, "big"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/settings/spellings_of_bytes", test_spellings_of_bytes);
    g_test_add_func("/settings/wrong_bytes", test_wrong_bytes);
    g_test_add_func("/settings/numbers", test_numbers);
    g_test_add_func("/settings/words", test_words);
    return g_test_run();
}
