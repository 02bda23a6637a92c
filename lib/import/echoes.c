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

static bool is_same_frame(const sink_t *sink, const sighting_t *early, const sighting_t *late)
{
    int64_t delay_us = sink->time_us - early->record.time_us;

    return early->record.direction == late->record.direction &&
           memcmp(early->key, late->key, MIN(early->key_length, late->key_length)) == 0 &&
           ABS(delay_us) <= (late->record.direction == DIRECTION_TO_DEVICE ? MAX_SEND_DELAY_US : MAX_DELAY_US);
}

/* Of equal frames that lack this form, a queue sends the oldest first. A received one is echoed before the next comes.
 */
static GList *find_original(sink_t *sink, const sighting_t *sighting)
{
    bool is_sent = sighting->record.direction == DIRECTION_TO_DEVICE;
    GList *original = NULL;

    for (GList *link = sink->echoes.tail; link; link = link->prev) {
        const waiting_t *waiting = link->data;
        bool lacks_form = !(waiting->forms & form_bit(sighting));
        bool recurs = (sighting->form & FORM_MAY_RECUR) && waiting->forms != form_bit(sighting);

        if (!is_same_frame(sink, &waiting->best, sighting))
            continue;
        if (!is_sent)
            return lacks_form || recurs ? link : NULL;
        if (lacks_form)
            original = link;
    }
    return original;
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
