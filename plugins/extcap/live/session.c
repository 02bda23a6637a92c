/* One live capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/session.h"

#include <inttypes.h>
#include <string.h>

#include "os.h"
#include "report.h"

#define MAX_QUEUED (2 << 20)

/* What ends an unfinished frame. A network adds delays of its own. */
#define SERIAL_SILENCE_US 100000
#define NETWORK_SILENCE_US 1000000

/* The hint comes after this many bytes without a frame: at once, or when the line has fallen silent. */
#define HINT_AFTER_BYTES 256
#define HINT_AFTER_BURST 16

typedef struct {
    int64_t time_us;
    direction_t direction;
    size_t length; /* 0 ends the thread. */
    uint8_t bytes[];
} read_t;

/* With the queue's and the allocator's own. */
#define COST(read) ((int)(read)->length + 80)

void session_stop(session_t *session)
{
    session->stopped = true;
    g_main_loop_quit(session->loop);
}

static gboolean on_stop(void *session)
{
    session_stop(session);
    return G_SOURCE_CONTINUE;
}

void session_init(session_t *session, const options_t *options)
{
    *session = (session_t){.options = options,
                           .loop = g_main_loop_new(NULL, FALSE),
                           .epoch_us = g_get_real_time() - g_get_monotonic_time()};
    os_watch_stop(on_stop, session);
}

int64_t session_now(const session_t *session)
{
    return session->epoch_us + g_get_monotonic_time();
}

void session_note(session_t *session, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *note = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    report("%s", note);
    if (session->output)
        output_comment(session->output, note);
}

static void hint(session_t *session)
{
    g_autoptr(GString) rates = g_string_new(NULL);
    int baud = g_atomic_int_get(&session->baud);

    for (const framer_t *const *each = all_framers; *each; each++) {
        if ((*each)->baud && (*each)->detect)
            g_string_append_printf(rates, "%s%s %u", rates->len ? ", " : "", (*each)->name, (*each)->baud);
    }
    if (baud)
        session_note(session,
                     "bytes arrive, but no frame does. Check the baud rate, now %d, and --protocol. Usual rates: %s",
                     baud, rates->str);
    else
        session_note(
            session,
            "bytes arrive, but no frame does. Check the server's baud rate, that it is in raw mode, and --protocol");
}

/* Flushes the directions that have been silent. Returns how long the next one has left, or -1. */
static int64_t flush_silent(session_t *session, int64_t now)
{
    int64_t silence = session->network ? NETWORK_SILENCE_US : SERIAL_SILENCE_US;
    int64_t soonest = -1;

    for (direction_t direction = 0; direction < DIRECTIONS; direction++) {
        int64_t left = session->recorder.sides[direction].latest_us + silence - now;

        if (!recorder_holds(&session->recorder, direction))
            continue;
        if (left <= 0)
            recorder_flush(&session->recorder, direction);
        else if (soonest < 0 || left < soonest)
            soonest = left;
    }
    return soonest;
}

static void *cut_frames(void *data)
{
    session_t *session = data;
    recorder_t *recorder = &session->recorder;
    uint64_t bytes = 0;
    bool hinted = false;

    for (;;) {
        /* The time is taken first: with an empty queue after it, the line has really been silent until then. */
        int64_t now = session_now(session);
        g_autofree read_t *read = g_async_queue_try_pop(session->reads);
        int64_t wait = flush_silent(session, read ? read->time_us : now);

        if (!hinted && !recorder->frames &&
            (recorder->stray_bytes >= HINT_AFTER_BYTES ||
             (wait < 0 && bytes >= HINT_AFTER_BURST && (recorder->stray_bytes || recorder->bad_frames)))) {
            hint(session);
            hinted = true;
        }
        if (!read)
            read =
                wait < 0 ? g_async_queue_pop(session->reads) : g_async_queue_timeout_pop(session->reads, (guint64)wait);
        if (!read)
            continue;
        if (!read->length)
            break;
        g_atomic_int_add(&session->queued_bytes, -COST(read));
        bytes += read->length;
        recorder_feed(recorder, read->direction, read->time_us, read->bytes, read->length);
    }
    recorder_finish(recorder);
    if (!hinted && !recorder->frames && recorder->stray_bytes)
        hint(session);
    return NULL;
}

static void write_record(void *output, const record_t *record)
{
    output_record(output, record);
}

bool session_start(session_t *session, link_type_t type, const char *interface)
{
    char *const *values = session->options->values;
    const char *ports[] = {values[OPTION_PORT], values[OPTION_HOST_PORT], NULL};
    g_autofree os_readers_t *readers = ports[0] ? os_readers_of(ports) : NULL;

    session->output = output_open(values[OPTION_OUTPUT], readers, type, interface, on_stop, session);
    if (session->output && type == LINK_EXPORTED_PDU) {
        recorder_init(&session->recorder, session->options->framer, session->network, write_record, session->output);
        session->reads = g_async_queue_new();
        session->thread = g_thread_new("framer", cut_frames, session);
    }
    return session->output != NULL;
}

void session_run(session_t *session)
{
    if (!session->stopped)
        g_main_loop_run(session->loop);
}

void session_feed(session_t *session, direction_t direction, const uint8_t *bytes, size_t length)
{
    if (g_atomic_int_get(&session->queued_bytes) > MAX_QUEUED) {
        output_count_dropped(session->output, 1);
        return;
    }

    read_t *read = g_malloc(sizeof *read + length);

    *read = (read_t){session_now(session), direction, length};
    memcpy(read->bytes, bytes, length);
    g_atomic_int_add(&session->queued_bytes, COST(read));
    g_async_queue_push(session->reads, read);
}

bool session_end(session_t *session)
{
    if (session->thread) {
        g_async_queue_push(session->reads, g_new0(read_t, 1));
        g_thread_join(session->thread);
        g_async_queue_unref(session->reads);
    }

    bool written = session->output && output_close(session->output);

    g_main_loop_unref(session->loop);
    return written;
}
