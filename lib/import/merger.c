/* Two sightings are one frame only if the bytes that both have agree, or one is the other decrypted.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/merger.h"

#include <string.h>

#include "import/enocean.h"
#include "import/meters.h"

/* An echo follows at once, though stamps of whole seconds may differ. What is sent may wait in a queue first. */
#define MAX_DELAY_US (2 * (int64_t)G_USEC_PER_SEC)
#define MAX_SEND_DELAY_US (10 * (int64_t)G_USEC_PER_SEC)

#define MAX_FILLER 64

static bool is_in_time(const sighting_t *early, const sighting_t *late)
{
    int64_t delay_us = late->time_us - early->time_us;

    if (early->time_us == NO_TIME)
        return true;
    return delay_us >= -MAX_DELAY_US &&
           delay_us <= (early->direction == DIRECTION_TO_DEVICE ? MAX_SEND_DELAY_US : MAX_DELAY_US);
}

/* A frame that is cut from a stream may have filler around it. */
static bool have_same_bytes(const sighting_t *a, const sighting_t *b)
{
    const sighting_t *longer = a->length > b->length ? a : b;
    const sighting_t *shorter = longer == a ? b : a;
    size_t more = longer->length - shorter->length;

    if (!g_str_equal(a->protocol, b->protocol) || more > MAX_FILLER || (more > 0 && shorter->length == 1))
        return false;
    for (size_t at = 0; at <= more; at++) {
        if (memcmp(longer->bytes + at, shorter->bytes, shorter->length) == 0)
            return true;
    }
    return false;
}

static bool is_same_frame(const sighting_t *early, const sighting_t *late)
{
    bool are_opposite = early->direction && late->direction && early->direction != late->direction;

    if (early->kind != SIGHTING_FRAME || !sighting_is_frame(early) || are_opposite)
        return false;
    /* The clocks of a meter's receiver and of its decoder may differ by hours. */
    if (meters_is_packet(early) || meters_is_packet(late))
        return meters_agree(early, late);
    return is_in_time(early, late) && (enocean_agree(early, late) || have_same_bytes(early, late));
}

static bool has_form(const waiting_t *waiting, const void *form)
{
    for (unsigned i = 0; i < waiting->form_count; i++) {
        if (waiting->forms[i] == form)
            return true;
    }
    return false;
}

/* The age of the oldest equal frame that lacks this form, as programs work through their queues in order. Else -1. */
static int find_original(merger_t *merger, const sighting_t *sighting)
{
    int already_echoed = -1;

    for (unsigned age = 0; age < merger->count; age++) {
        const waiting_t *waiting = &merger->waiting[age];
        bool is_new_form = !has_form(waiting, sighting->from.form);
        bool may_recur = sighting->from.may_recur && waiting->form_count > 1;

        if ((!is_new_form && !may_recur) || !is_same_frame(waiting->best, sighting))
            continue;
        if (is_new_form)
            return (int)age;
        already_echoed = (int)age;
    }
    return already_echoed;
}

/* Keeps the bytes of the one that tells more, and what either knows about them. */
static void merge(waiting_t *waiting, sighting_t *echo)
{
    const sighting_t first = *waiting->best;
    sighting_t *worse = echo;

    if (!has_form(waiting, echo->from.form) && waiting->form_count < MERGER_FORMS)
        waiting->forms[waiting->form_count++] = echo->from.form;
    if (echo->detail > first.detail) {
        worse = waiting->best;
        waiting->best = echo;
    }

    sighting_t *best = waiting->best;
    /* Of a frame that is sent, the last line is the nearest to the moment at which it was written. */
    bool has_better_time = echo->direction == DIRECTION_TO_DEVICE || first.time_us == NO_TIME;

    best->time_us = has_better_time ? echo->time_us : first.time_us;
    best->direction = best->direction ? best->direction : worse->direction;
    best->rssi_tenths = best->rssi_tenths ? best->rssi_tenths : worse->rssi_tenths;
    g_free(worse);
}

static waiting_t take_out(merger_t *merger, unsigned age)
{
    const waiting_t taken = merger->waiting[age];

    merger->count--;
    memmove(&merger->waiting[age], &merger->waiting[age + 1], (merger->count - age) * sizeof taken);
    return taken;
}

void merger_add(merger_t *merger, sighting_t *sighting)
{
    bool may_be_echo = sighting->kind == SIGHTING_FRAME && sighting_is_frame(sighting);
    int original = may_be_echo ? find_original(merger, sighting) : -1;
    bool is_sent = sighting->direction == DIRECTION_TO_DEVICE;
    waiting_t last = {.best = sighting, .forms = {sighting->from.form}, .form_count = 1};

    if (original >= 0) {
        merge(&merger->waiting[original], sighting);
        merger->output->accounts.counts[COUNT_ECHOES]++;
        if (!is_sent)
            return;
        last = take_out(merger, (unsigned)original); /* Its time is now that of the echo. */
    }
    if (merger->count == MERGER_WAITING)
        output_add(merger->output, take_out(merger, 0).best);
    merger->waiting[merger->count++] = last;
}

void merger_finish(merger_t *merger)
{
    while (merger->count > 0)
        output_add(merger->output, take_out(merger, 0).best);
}
