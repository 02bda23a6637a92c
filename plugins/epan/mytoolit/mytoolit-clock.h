/* Where in its stream a MyTooliT frame belongs, and how fast the stream runs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_CLOCK_H
#define FIELDTAP_MYTOOLIT_CLOCK_H

#include "kit/compat.h"

/* First pass only. A frame's index is its unwrapped counter: 0 for the stream's first, with lost frames counted. */
typedef struct {
    double nominal_rate; /* Frames a second by the ADC Configuration; 0 without one. */
    double usual_rate;   /* The same for a holder that has just been reset. */
    double fitted_rate;  /* By the frames' times; 0 until there are enough of them. */
    uint32_t index;      /* Of the latest frame. */
    int64_t first_ns;
    int64_t latest_ns;
    uint32_t frames;
    uint32_t next_fit_at; /* A number of frames. */
    double fitted_seconds;

    /* Least squares of time over index. A break in the times starts the means again, and keeps the sums. */
    uint32_t frames_since_break;
    double mean_index;
    double mean_seconds;
    double sum_of_squares;
    double sum_of_products;
} mytoolit_clock_t;

/* Starts the clock at a stream's first frame. */
void mytoolit_clock_start(mytoolit_clock_t *clock, int64_t now_ns, double nominal_rate, double usual_rate);

/* Whether the counter has had the time to come round to the same value. */
bool mytoolit_clock_has_turned(const mytoolit_clock_t *clock, int64_t now_ns);

/* Moves on to the next frame, before which the counter shows `lost` frames missing. Gives the further frames that are
 * missing by the time that has passed. False if the index has run out: the clock must be started again. */
bool mytoolit_clock_advance(mytoolit_clock_t *clock, int64_t now_ns, unsigned lost, uint32_t *paused);

/* Whether the frames since a pause of `paused` frames have come so fast that the latest is on time without it. `before`
 * is the clock before the pause. If so, the fit forgets these frames. The index keeps the pause. */
bool mytoolit_clock_has_caught_up(mytoolit_clock_t *clock, const mytoolit_clock_t *before, uint32_t paused);

#endif
