/* An slcan adapter's time stamps over hours, which no mock has the time for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>

#include "live/slcan-clock.h"

#define SECOND ((int64_t)G_USEC_PER_SEC)
#define START (1000 * SECOND)

static int64_t time_of(slcan_clock_t *clock, int64_t adapter_us, int64_t arrival_us, bool steady)
{
    slcan_line_t line = {.stamp_ms = (uint32_t)(adapter_us / 1000 % 60000), .stamp_digits = 4};
    int64_t time_us;

    g_assert_cmpint(slcan_clock_times(clock, &line, 1, arrival_us, &time_us), ==, steady);
    return time_us;
}

static void test_silence_over_several_wraps(void)
{
    slcan_clock_t clock = {0};

    g_assert_cmpint(time_of(&clock, 59990000, START, true), ==, START);
    g_assert_cmpint(time_of(&clock, 59990000 + 120020000, START + 120050000, true), ==, START + 120020000);
}

/* Ten frames a second for an hour, each read up to 16 ms late. The adapter's clock is off by 7 s at the end. */
static void test_drift(const void *parts_per_thousand)
{
    slcan_clock_t clock = {0};
    int64_t before = 0;

    for (int64_t sent = 0; sent < 3600 * SECOND; sent += SECOND / 10) {
        int64_t stamp = sent + sent / 1000 * *(const int *)parts_per_thousand;
        int64_t time = time_of(&clock, stamp, START + sent + sent / 100000 * 7 % 17 * 1000, true);

        g_assert_cmpint(ABS(time - START - sent), <, 50000);
        if (sent)
            g_assert_cmpint(ABS(time - before - SECOND / 10), <=, 2100);
        before = time;
    }
}

static void test_restart(void)
{
    slcan_clock_t clock = {0};

    time_of(&clock, 40 * SECOND, START, true);
    g_assert_cmpint(time_of(&clock, 0, START + SECOND, false), ==, START + SECOND);
    g_assert_cmpint(time_of(&clock, 5000, START + SECOND + 9000, true), ==, START + SECOND + 5000);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/slcan-clock/wraps", test_silence_over_several_wraps);
    g_test_add_data_func("/slcan-clock/fast", &(int){2}, test_drift);
    g_test_add_data_func("/slcan-clock/slow", &(int){-2}, test_drift);
    g_test_add_func("/slcan-clock/restart", test_restart);
    return g_test_run();
}
