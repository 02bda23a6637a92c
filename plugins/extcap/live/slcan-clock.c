/* The time stamps of a CAN adapter. They give the distance between frames, which USB and the UART blur; the
 * computer's clock gives the start, the number of wraps, and the adapter's drift.
 *
 *   stamps EA56 and 000A (59990 and 10), read together    20 ms apart
 *   the same, read two minutes apart                      120.02 s apart
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/slcan-clock.h"

#include <glib.h>

#define SHORT_WRAP_MS 60000
#define LONG_WRAP_MS ((int64_t)1 << 32)

/* The frame that was read soonest in such a window shows the drift. Making up for it changes the distance between two
 * frames by a hundredth at most. */
#define DRIFT_WINDOW_US (10 * (int64_t)G_USEC_PER_SEC)
#define MAX_SLEW_DIVISOR 100

/* Beyond these, the adapter has restarted or its stamps are no milliseconds. */
#define MAX_LEAD_US (2 * (int64_t)G_USEC_PER_SEC)
#define MAX_LAG_US (10 * (int64_t)G_USEC_PER_SEC)

static bool has_stamp(const slcan_line_t *line)
{
    return line->stamp_digits == 8 || (line->stamp_digits == 4 && line->stamp_ms < SHORT_WRAP_MS);
}

static int64_t distance_us(const slcan_clock_t *clock, const slcan_line_t *line, int64_t arrival_us)
{
    int64_t wrap_ms = line->stamp_digits == 4 ? SHORT_WRAP_MS : LONG_WRAP_MS;
    int64_t stamped_ms = (line->stamp_ms + wrap_ms - clock->stamp_ms % wrap_ms) % wrap_ms;
    int64_t unexplained_ms = (arrival_us - clock->arrival_us) / 1000 - stamped_ms;
    int64_t wraps = MAX(unexplained_ms + wrap_ms / 2, 0) / wrap_ms;

    return (stamped_ms + wraps * wrap_ms) * 1000;
}

static void advance(slcan_clock_t *clock, const slcan_line_t *line, int64_t arrival_us)
{
    int64_t distance = distance_us(clock, line, arrival_us);
    int64_t slew = CLAMP(clock->correction_us, -distance / MAX_SLEW_DIVISOR, distance / MAX_SLEW_DIVISOR);

    clock->time_us += distance + slew;
    clock->correction_us -= slew;
    clock->least_lag_us -= slew;
    clock->stamp_ms = line->stamp_ms;
    clock->arrival_us = arrival_us;
}

static void measure_drift(slcan_clock_t *clock, int64_t lag_us)
{
    clock->least_lag_us = MIN(clock->least_lag_us, lag_us);
    if (clock->arrival_us - clock->window_us < DRIFT_WINDOW_US)
        return;
    clock->correction_us = clock->least_lag_us;
    clock->window_us = clock->arrival_us;
    clock->least_lag_us = MAX_LAG_US;
}

bool slcan_clock_times(slcan_clock_t *clock, const slcan_line_t lines[], size_t count, int64_t arrival_us,
                       int64_t times_us[])
{
    bool was_running = clock->running;
    bool stamped = false;

    for (size_t i = 0; i < count; i++) {
        times_us[i] = arrival_us;
        if (!has_stamp(&lines[i]))
            continue;
        if (!clock->running)
            *clock = (slcan_clock_t){.running = true, .stamp_ms = lines[i].stamp_ms, .arrival_us = arrival_us};
        advance(clock, &lines[i], arrival_us);
        times_us[i] = clock->time_us;
        stamped = true;
    }
    if (!stamped)
        return true;

    int64_t lag_us = arrival_us - clock->time_us;

    if (was_running && lag_us >= -MAX_LEAD_US && lag_us <= MAX_LAG_US) {
        measure_drift(clock, lag_us);
        return true;
    }
    /* The last frame is taken to have come just now. */
    for (size_t i = 0; i < count; i++)
        times_us[i] += has_stamp(&lines[i]) ? lag_us : 0;
    clock->time_us = arrival_us;
    clock->window_us = arrival_us;
    clock->least_lag_us = 0;
    clock->correction_us = 0;
    return !was_running;
}
