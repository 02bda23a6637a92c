/* The Info line: its numbers, its ending, and its limit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/info-line.h"

static void test_cut_inside_a_character(void)
{
    /* An arrow has three bytes, so the three starts put the limit at each of them. */
    for (int start = 0; start < 3; start++) {
        info_line_t line;

        info_init(&line, true);
        for (int i = 0; i < start; i++)
            info_put(&line, "x");
        for (int i = 0; i < INFO_CAPACITY; i++)
            info_put(&line, "→→");
        g_assert_true(g_utf8_validate(line.chars, -1, NULL));
        g_assert_true(g_str_has_suffix(line.chars, "→…"));
    }
}

static void test_a_full_line_keeps_its_ending(void)
{
    info_line_t line;

    info_init(&line, true);
    info_mark(&line, "[too short]");
    info_mark(&line, "[no key]");
    line.bad_checksum = true;
    info_rssi(&line, -61);
    for (int i = 0; i < INFO_CAPACITY; i++)
        info_uint(&line, ", ", 12345);
    g_assert_true(g_str_has_suffix(info_finish(&line), "… (-61 dBm) [too short] [no key] [bad checksum]"));
}

typedef struct {
    double value;
    const char *text;
} spelling_t;

static void check_spellings(void (*say)(info_line_t *, const char *, double), const spelling_t *spellings, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        info_line_t line;

        info_init(&line, true);
        say(&line, "", spellings[i].value);
        g_assert_cmpstr(line.chars, ==, spellings[i].text);
    }
}

static void test_durations(void)
{
    static const spelling_t spellings[] = {
        {0, "0 s"}, {0.25, "250 ms"}, {1.5, "1.5 s"}, {150, "2 min 30 s"}, {3605, "1 h 5 s"}, {259200, "3 d"},
    };

    check_spellings(info_duration, spellings, G_N_ELEMENTS(spellings));
}

static void test_measurements(void)
{
    static const spelling_t spellings[] = {
        {3.3 * 11000 / 65535, "0.553902"},
        {234882052 * 1e-6, "234.882052"},
        {-0.1 * 3, "-0.3"},
        {1e7 / 3, "3333333"},
    };

    check_spellings(info_measurement, spellings, G_N_ELEMENTS(spellings));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/info-line/cut_inside_a_character", test_cut_inside_a_character);
    g_test_add_func("/info-line/a_full_line_keeps_its_ending", test_a_full_line_keeps_its_ending);
    g_test_add_func("/info-line/durations", test_durations);
    g_test_add_func("/info-line/measurements", test_measurements);
    return g_test_run();
}
