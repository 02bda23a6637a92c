/* Holds the latest frames of a log, and merges their echoes into them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/echoes.h"

#include <string.h>

#define MAX_WAITING 32

/* An echo follows at once, though stamps of whole seconds may differ. What is sent may wait in a queue first. */
#define MAX_DELAY_US (2 * (int64_t)G_USEC_PER_SEC)
#define MAX_SEND_DELAY_US (10 * (int64_t)G_USEC_PER_SEC)

typedef struct {
    sighting_t best;
    uint32_t forms; /* A bit for each that has been seen. */
    uint8_t store[];
} waiting_t;

static uint32_t form_bit(const sighting_t *sighting)
{
    return UINT32_C(1) << sighting->form % 32;
}

static waiting_t *keep(const sighting_t *sighting, int64_t time_us, uint32_t forms)
{
    waiting_t *waiting = g_malloc(sizeof *waiting + sighting->key_length + sighting->record.length);

    waiting->best = *sighting;
    waiting->forms = forms;
    waiting->best.key = memcpy(waiting->store, sighting->key, sighting->key_length);
    waiting->best.record.bytes =
        memcpy(waiting->store + sighting->key_length, sighting->record.bytes, sighting->record.length);
    waiting->best.record.time_us = time_us;
    return waiting;
}

static void record_oldest(sink_t *sink)
{
    g_autofree waiting_t *waiting = g_queue_pop_head(&sink->echoes);

    if (waiting->best.remark)
        remarks_count(&sink->remarks, waiting->best.remark, 1);
    sink_message(sink, &waiting->best.record, waiting->best.kind);
}

void echoes_flush(sink_t *sink)
{
    while (!g_queue_is_empty(&sink->echoes))
        record_oldest(sink);
}

/* Meters' packets have no direction. Their key has an access number, and their programs' clocks may differ by hours. */
static bool is_same_frame(const sink_t *sink, const sighting_t *early, const sighting_t *late)
{
    direction_t direction = late->record.direction;
    int64_t delay_us = sink->time_us - early->record.time_us;

    if (early->record.direction != direction ||
        memcmp(early->key, late->key, MIN(early->key_length, late->key_length)) != 0)
        return false;
    if (direction == DIRECTION_UNKNOWN)
        return true;
    return delay_us >= -MAX_DELAY_US && delay_us <= (direction == DIRECTION_TO_HOST ? MAX_DELAY_US : MAX_SEND_DELAY_US);
}

/* The oldest equal frame that lacks this form, as programs work through their queues in order. */
static GList *find_original(sink_t *sink, const sighting_t *sighting)
{
    GList *already_echoed = NULL;

    for (GList *link = sink->echoes.head; link; link = link->next) {
        const waiting_t *waiting = link->data;

        if (!is_same_frame(sink, &waiting->best, sighting))
            continue;
        if (!(waiting->forms & form_bit(sighting)))
            return link;
        if (waiting->forms != form_bit(sighting))
            already_echoed = link;
    }
    return sighting->form & FORM_MAY_RECUR ? already_echoed : NULL;
}

static void merge(sink_t *sink, GList *link, const sighting_t *sighting)
{
    waiting_t *waiting = link->data;

    waiting->forms |= form_bit(sighting);
    if (sighting->detail > waiting->best.detail) {
        link->data = keep(sighting, waiting->best.record.time_us, waiting->forms);
        g_free(waiting);
        waiting = link->data;
    }
    /* The last line is the nearest to the moment at which the frame was written. */
    if (sighting->record.direction == DIRECTION_TO_DEVICE) {
        waiting->best.record.time_us = sink_next_time(sink);
        g_queue_unlink(&sink->echoes, link);
        g_queue_push_tail_link(&sink->echoes, link);
    }
    remarks_count(&sink->remarks, ECHO_REMARK, 1);
}

void echoes_add(sink_t *sink, const sighting_t *sighting)
{
    GList *original = find_original(sink, sighting);

    if (original) {
        merge(sink, original, sighting);
        return;
    }
    if (sink->echoes.length == MAX_WAITING)
        record_oldest(sink);
    g_queue_push_tail(&sink->echoes, keep(sighting, sink_next_time(sink), form_bit(sighting)));
}
