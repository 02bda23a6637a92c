/* Cuts the bytes of a live capture into records. Its times are those of the monotonic clock, until a record leaves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/cutter.h"

#include <string.h>

#include "records/recorder.h"
#include "report.h"

#define MAX_QUEUED (2 << 20)

/* What the queue and the allocator add to each read. */
#define READ_OVERHEAD 80

/* What ends an unfinished frame. A network adds delays of its own. */
#define SERIAL_SILENCE_US 100000
#define NETWORK_SILENCE_US 1000000

/* The hint comes after this many bytes without a frame: at once, or when the line has fallen silent. */
#define HINT_AFTER_BYTES 256
#define HINT_AFTER_BURST 16

typedef enum {
    EVENT_BYTES,
    EVENT_GARBLED, /* Bytes that were read at a wrong rate. */
    EVENT_NOTE,
    EVENT_BREAK,
    EVENT_EPOCH,
    EVENT_END,
} event_kind_t;

typedef struct {
    event_kind_t kind;
    direction_t direction;
    int64_t time_us;
    int64_t number; /* Of a break, how many reads were dropped; or the new epoch. */
    char *text;     /* A note, or the bytes' mark. */
    size_t length;
    uint8_t bytes[];
} event_t;

struct cutter {
    output_t *output;
    bool network;
    const gint *baud;
    GThread *thread;
    GAsyncQueue *events;
    gint queued_bytes;     /* Atomic. */
    int64_t dropped_reads; /* The main loop's: since the last one that was queued. */
    bool holding;          /* The main loop's: events go to `held`. */
    GQueue held;

    /* The thread's. */
    recorder_t recorder;
    int64_t epoch_us;
    uint64_t bytes;
    bool hinted, announced;
};

static void write_record(void *context, const record_t *record)
{
    cutter_t *cutter = context;
    record_t own = *record;

    own.time_us += cutter->epoch_us;
    output_record(cutter->output, &own);
}

static char *list_usual_rates(void)
{
    GString *rates = g_string_new(NULL);

    for (const framer_t *const *each = all_framers; *each; each++) {
        if ((*each)->baud)
            g_string_append_printf(rates, "%s%s %u", rates->len ? ", " : "", (*each)->name, (*each)->baud);
    }
    return g_string_free(rates, FALSE);
}

static void hint_at_baud_rate(cutter_t *cutter)
{
    g_autofree char *rates = list_usual_rates();
    g_autofree char *hint =
        cutter->network ? g_strdup("no frame yet: check the server's baud rate, that it is in raw mode, and --protocol")
                        : g_strdup_printf("no frame yet: check the baud rate, now %d, and --protocol. Usual rates: %s",
                                          g_atomic_int_get(cutter->baud), rates);

    report_warning("%s", hint);
    output_comment(cutter->output, hint);
    cutter->hinted = true;
}

/* Says once that frames arrive, or before that, once that they do not. */
static void judge_line(cutter_t *cutter, bool silent)
{
    const recorder_t *recorder = &cutter->recorder;
    bool has_junk = recorder->stray_bytes || recorder->bad_frames;
    bool useless_burst = silent && has_junk && cutter->bytes >= HINT_AFTER_BURST;
    bool looks_like_wrong_rate = !recorder->frames && (useless_burst || recorder->stray_bytes >= HINT_AFTER_BYTES);

    if (recorder->frames && recorder->framer && !cutter->announced) {
        inform("%s frames arrive", recorder->framer->name);
        cutter->announced = true;
    }
    if (looks_like_wrong_rate && !cutter->hinted)
        hint_at_baud_rate(cutter);
}

/* Flushes the directions that have been silent. Returns how long the next one has left, or -1. */
static int64_t flush_silent(cutter_t *cutter, int64_t now)
{
    int64_t silence = cutter->network ? NETWORK_SILENCE_US : SERIAL_SILENCE_US;
    int64_t soonest = -1;

    for (direction_t direction = 0; direction < DIRECTIONS; direction++) {
        int64_t left = cutter->recorder.sides[direction].latest_us + silence - now;

        if (!recorder_holds(&cutter->recorder, direction))
            continue;
        if (left <= 0)
            recorder_flush(&cutter->recorder, direction);
        else if (soonest < 0 || left < soonest)
            soonest = left;
    }
    return soonest;
}

static void take_bytes(cutter_t *cutter, event_t *event)
{
    cutter->bytes += event->length;
    recorder_feed(&cutter->recorder, event->direction, event->time_us, event->bytes, event->length,
                  g_intern_string(event->text));
}

/* They are kept from every framer, here and in Wireshark, because some would pass for frames. */
static void take_garbled(const cutter_t *cutter, const event_t *event)
{
    output_record(cutter->output, &(record_t){.time_us = event->time_us + cutter->epoch_us,
                                              .direction = event->direction,
                                              .dissector = "data",
                                              .bytes = event->bytes,
                                              .length = event->length});
}

static void take_event(cutter_t *cutter, event_t *event)
{
    switch (event->kind) {
    case EVENT_BYTES:
        take_bytes(cutter, event);
        break;
    case EVENT_GARBLED:
        take_garbled(cutter, event);
        break;
    case EVENT_NOTE:
        output_comment(cutter->output, event->text);
        break;
    case EVENT_BREAK:
        for (direction_t direction = 0; direction < DIRECTIONS; direction++)
            recorder_flush(&cutter->recorder, direction);
        output_count_dropped(cutter->output, (uint64_t)event->number);
        break;
    case EVENT_EPOCH:
        cutter->epoch_us = event->number;
        break;
    case EVENT_END:
        break;
    }
    if (event->length)
        g_atomic_int_add(&cutter->queued_bytes, -(int)(event->length + READ_OVERHEAD));
    g_free(event->text);
}

/* NULL when a direction's silence is up first. */
static event_t *next_event(cutter_t *cutter)
{
    /* The time is taken first: with an empty queue after it, the line has really been silent until then. */
    int64_t now = g_get_monotonic_time();
    event_t *event = g_async_queue_try_pop(cutter->events);
    int64_t wait = flush_silent(cutter, event ? event->time_us : now);

    judge_line(cutter, wait < 0);
    if (event)
        return event;
    return wait < 0 ? g_async_queue_pop(cutter->events) : g_async_queue_timeout_pop(cutter->events, (guint64)wait);
}

static void *cut_frames(void *data)
{
    cutter_t *cutter = data;

    for (;;) {
        g_autofree event_t *event = next_event(cutter);

        if (event && event->kind == EVENT_END)
            break;
        if (event)
            take_event(cutter, event);
    }
    recorder_finish(&cutter->recorder);
    if (!cutter->hinted && !cutter->recorder.frames && cutter->recorder.stray_bytes)
        hint_at_baud_rate(cutter);
    return NULL;
}

cutter_t *cutter_start(output_t *output, const framer_t *framer, bool network, const gint *baud)
{
    cutter_t *cutter = g_new(cutter_t, 1);

    *cutter = (cutter_t){.output = output, .network = network, .baud = baud, .events = g_async_queue_new()};
    recorder_init(&cutter->recorder, framer, network, write_record, cutter);
    cutter->thread = g_thread_new("cutter", cut_frames, cutter);
    return cutter;
}

static void push_event(cutter_t *cutter, const event_t *header, const uint8_t *bytes)
{
    event_t *event = g_malloc(sizeof *event + header->length);

    *event = *header;
    event->time_us = g_get_monotonic_time();
    if (bytes)
        memcpy(event->bytes, bytes, header->length);
    if (cutter->holding)
        g_queue_push_tail(&cutter->held, event);
    else
        g_async_queue_push(cutter->events, event);
}

void cutter_hold(cutter_t *cutter)
{
    cutter->holding = true;
}

void cutter_release(cutter_t *cutter, const char *note, bool garbled)
{
    cutter->holding = false;
    cutter_note(cutter, note);
    /* All at once: the thread would take an empty queue between two old reads for silence. */
    g_async_queue_lock(cutter->events);
    while (cutter->held.length) {
        event_t *event = g_queue_pop_head(&cutter->held);

        if (garbled && event->kind == EVENT_BYTES)
            event->kind = EVENT_GARBLED;
        g_async_queue_push_unlocked(cutter->events, event);
    }
    g_async_queue_unlock(cutter->events);
}

void cutter_break(cutter_t *cutter)
{
    push_event(cutter, &(event_t){.kind = EVENT_BREAK, .number = cutter->dropped_reads}, NULL);
    cutter->dropped_reads = 0;
}

void cutter_feed(cutter_t *cutter, direction_t direction, const uint8_t *bytes, size_t length, const char *mark)
{
    if (g_atomic_int_get(&cutter->queued_bytes) > MAX_QUEUED) {
        cutter->dropped_reads++;
        return;
    }
    if (cutter->dropped_reads)
        cutter_break(cutter);
    g_atomic_int_add(&cutter->queued_bytes, (int)(length + READ_OVERHEAD));
    push_event(cutter,
               &(event_t){.kind = EVENT_BYTES, .direction = direction, .text = g_strdup(mark), .length = length},
               bytes);
}

void cutter_note(cutter_t *cutter, const char *note)
{
    push_event(cutter, &(event_t){.kind = EVENT_NOTE, .text = g_strdup(note)}, NULL);
}

void cutter_set_epoch(cutter_t *cutter, int64_t epoch_us)
{
    push_event(cutter, &(event_t){.kind = EVENT_EPOCH, .number = epoch_us}, NULL);
}

void cutter_finish(cutter_t *cutter)
{
    cutter_break(cutter);
    push_event(cutter, &(event_t){.kind = EVENT_END}, NULL);
    g_thread_join(cutter->thread);
    g_async_queue_unref(cutter->events);
    g_free(cutter);
}
