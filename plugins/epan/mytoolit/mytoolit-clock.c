/* The clock of a MyTooliT stream. Frames cross Bluetooth in bursts, so their times scatter by 3 ms while samples are
 * 0.1 ms apart. A sample's time therefore comes from counting, and the frames' times only tell the rate and the pauses:
 *
 *     counter    254  255   0     3    4             9
 *     time (ms)  0.0  0.2  0.4   0.6  2.9          84.1       at 3175 frames a second
 *     index       0    1    2     5    6           267
 *                               2 lost       4 lost, and a whole turn of the counter in the pause
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-clock.h"

#include <math.h>

#include "kit/link.h"

#define COUNTER_TURN 256.0
#define MAX_INDEX INT32_MAX

/* How late a frame may be without any loss. The vendor's recordings have up to 11 ms. */
#define JITTER_SECONDS 0.02

/* Less than this is a burst or two, and says nothing about the rate. */
#define MIN_FIT_FRAMES 16
#define MIN_FIT_SECONDS 0.05
#define MIN_GUESS_FRAMES 4

/* From here on the fit is closer to the truth than the ADC Configuration, which real holders miss by 0.6 %. */
#define GOOD_FIT_SECONDS 2.0

/* The fitted rate is renewed whenever the stream has grown by a share, because an export then rewrites its times. */
#define LONG_STREAM_FRAMES 65536
#define SHORT_STREAM_SHARE 16
#define LONG_STREAM_SHARE 2

static double slope_as_rate(const mytoolit_clock_t *clock)
{
    return clock->sum_of_products > 0 ? clock->sum_of_squares / clock->sum_of_products : 0;
}

static void add_to_fit(mytoolit_clock_t *clock)
{
    double seconds = (double)(clock->latest_ns - clock->first_ns) / NS_PER_S;
    double index_from_mean = clock->index - clock->mean_index;

    clock->frames++;
    clock->frames_since_break++;
    clock->mean_index += index_from_mean / clock->frames_since_break;
    clock->mean_seconds += (seconds - clock->mean_seconds) / clock->frames_since_break;
    if (clock->frames_since_break > 1) {
        clock->sum_of_squares += index_from_mean * (clock->index - clock->mean_index);
        clock->sum_of_products += index_from_mean * (seconds - clock->mean_seconds);
    }
    if (clock->frames >= clock->next_fit_at && clock->fitted_seconds >= MIN_FIT_SECONDS) {
        unsigned share = clock->frames < LONG_STREAM_FRAMES ? SHORT_STREAM_SHARE : LONG_STREAM_SHARE;

        clock->fitted_rate = slope_as_rate(clock);
        clock->next_fit_at = clock->frames + clock->frames / share;
    }
}

void mytoolit_clock_start(mytoolit_clock_t *clock, int64_t now_ns, double nominal_rate, double usual_rate)
{
    *clock = (mytoolit_clock_t){
        .nominal_rate = nominal_rate,
        .usual_rate = usual_rate,
        .first_ns = now_ns,
        .latest_ns = now_ns,
        .next_fit_at = MIN_FIT_FRAMES,
    };
    add_to_fit(clock);
}

/* The rate by which to measure a pause; 0 if there is none. */
static double best_rate(const mytoolit_clock_t *clock)
{
    if (clock->nominal_rate > 0 && (clock->fitted_seconds < GOOD_FIT_SECONDS || clock->fitted_rate <= 0))
        return clock->nominal_rate;
    if (clock->fitted_rate > 0)
        return clock->fitted_rate;
    /* Within the first burst the frames seem faster than they are. */
    return clock->frames >= MIN_GUESS_FRAMES ? fmin(slope_as_rate(clock), clock->usual_rate) : 0;
}

/* How many frames fit into the time that the counter does not explain, if that is a turn of the counter or more. */
static double frames_in_pause(const mytoolit_clock_t *clock, double seconds, unsigned lost)
{
    double rate = best_rate(clock);
    double jitter = JITTER_SECONDS * rate;
    double frames = seconds * rate - (lost + 1);
    double whole_turns = round(frames / COUNTER_TURN) * COUNTER_TURN;

    if (whole_turns <= 0 || frames < COUNTER_TURN - jitter || frames < 2 * jitter)
        return 0;
    /* Loss takes whole turns, which makes the count exact. Any other pause is the sender's own. */
    return fabs(frames - whole_turns) <= fmax(jitter, 1) ? whole_turns : round(frames);
}

bool mytoolit_clock_has_turned(const mytoolit_clock_t *clock, int64_t now_ns)
{
    return frames_in_pause(clock, (double)(now_ns - clock->latest_ns) / NS_PER_S, 0) > 0;
}

bool mytoolit_clock_advance(mytoolit_clock_t *clock, int64_t now_ns, unsigned lost, uint32_t *paused)
{
    double seconds = (double)(now_ns - clock->latest_ns) / NS_PER_S;
    double frames = frames_in_pause(clock, seconds, lost);
    bool rate_is_guessed = clock->nominal_rate <= 0 && clock->fitted_rate <= 0;
    bool pause_is_inexact = frames > 0 && (rate_is_guessed || fmod(frames, COUNTER_TURN) > 0);

    *paused = (uint32_t)fmin(frames, MAX_INDEX);
    if (clock->index + frames + lost >= MAX_INDEX)
        return false;
    if (pause_is_inexact || seconds < -JITTER_SECONDS)
        clock->frames_since_break = 0;
    else if (*paused == 0)
        clock->fitted_seconds += seconds;
    clock->index += *paused + lost + 1;
    clock->latest_ns = now_ns;
    add_to_fit(clock);
    return true;
}

bool mytoolit_clock_has_caught_up(mytoolit_clock_t *clock, const mytoolit_clock_t *before, uint32_t paused)
{
    double seconds = (double)(clock->latest_ns - before->latest_ns) / NS_PER_S;
    uint32_t frames = clock->index - paused - before->index;

    if (seconds > frames / best_rate(before) + JITTER_SECONDS / 2)
        return false;
    clock->fitted_rate = before->fitted_rate;
    clock->fitted_seconds = before->fitted_seconds;
    clock->sum_of_squares = before->sum_of_squares;
    clock->sum_of_products = before->sum_of_products;
    clock->frames_since_break = 0;
    return true;
}
