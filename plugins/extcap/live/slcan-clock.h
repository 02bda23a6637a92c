/* Puts a CAN adapter's time stamps on the computer's monotonic clock.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_SLCAN_CLOCK_H
#define FIELDTAP_LIVE_SLCAN_CLOCK_H

#include "records/slcan.h"

/* Start with zeros. */
typedef struct {
    bool running;
    uint32_t stamp_ms;     /* Of the latest frame, */
    int64_t time_us;       /* its time, */
    int64_t arrival_us;    /* and when it was read. */
    int64_t window_us;     /* Since this time, */
    int64_t least_lag_us;  /* no frame has been read sooner after its time than this. */
    int64_t correction_us; /* What is still to be added to the times, a little with each frame. */
} slcan_clock_t;

/* Gives a time to each of the lines that one read has brought. A line without a stamp has the time of the read. False
 * if the stamps had run so far from the computer's clock that the times jump here. */
bool slcan_clock_times(slcan_clock_t *clock, const slcan_line_t lines[], size_t count, int64_t arrival_us,
                       int64_t times_us[]);

#endif
