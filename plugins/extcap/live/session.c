/* One live capture: its main loop, its clock and its notes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/session.h"

#include "os.h"
#include "report.h"

/* NTP slews both clocks alike, so any difference between them is a step. Smaller ones add up until they count. */
#define MIN_STEP_US 10000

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

/* False if this thread was held up between the two clocks. */
static bool measure_epoch(int64_t *epoch_us)
{
    int64_t before = g_get_monotonic_time();
    int64_t time_of_day = g_get_real_time();
    int64_t after = g_get_monotonic_time();

    *epoch_us = time_of_day - after;
    return after - before < MIN_STEP_US / 4;
}

static int64_t current_epoch(void)
{
    int64_t epoch_us;

    while (!measure_epoch(&epoch_us))
        continue;
    return epoch_us;
}

void session_init(session_t *session, const options_t *options)
{
    *session = (session_t){.options = options, .loop = g_main_loop_new(NULL, FALSE), .epoch_us = current_epoch()};
    report_in_background();
    os_watch_stop(on_stop, session);
}

void session_note(session_t *session, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);

    g_autofree char *note = g_strdup_vprintf(format, arguments);

    va_end(arguments);
    report_warning("%s", note);
    if (session->cutter)
        cutter_note(session->cutter, note);
    else if (session->output)
        output_comment(session->output, note);
}

void session_break(session_t *session)
{
    if (session->cutter)
        cutter_break(session->cutter);
}

/* The monotonic clock neither steps nor counts a suspend. */
static void follow_clock(session_t *session)
{
    int64_t epoch_us = current_epoch();
    int64_t step_us = epoch_us - session->epoch_us;

    if (ABS(step_us) < MIN_STEP_US)
        return;
    session->epoch_us = epoch_us;
    if (session->cutter)
        cutter_set_epoch(session->cutter, epoch_us);
    session_note(session, "the clock has stepped by %+.3f s, or the computer has slept. Times follow it from here",
                 (double)step_us / G_USEC_PER_SEC);
}

static void on_output_ended(void *context, bool reader_gone)
{
    session_t *session = context;

    if (reader_gone || !session->forwards)
        session_stop(session);
}

bool session_start(session_t *session, link_type_t type, const char *interface)
{
    session->output = output_open(session->options, type, interface, on_output_ended, session);
    if (session->output && type == LINK_EXPORTED_PDU) {
        session->cutter = cutter_start(session->output, session->options->framer, session->network, &session->baud);
        cutter_set_epoch(session->cutter, session->epoch_us);
    }
    return session->output != NULL;
}

void session_run(session_t *session)
{
    if (!session->stopped)
        g_main_loop_run(session->loop);
}

void session_feed(session_t *session, direction_t direction, const uint8_t *bytes, size_t length, const char *mark)
{
    follow_clock(session);
    cutter_feed(session->cutter, direction, bytes, length, mark);
}

void session_record(session_t *session, int64_t monotonic_us, const uint8_t *bytes, size_t length)
{
    follow_clock(session);
    output_record(session->output,
                  &(record_t){.time_us = session->epoch_us + monotonic_us, .bytes = bytes, .length = length});
}

bool session_end(session_t *session)
{
    g_clear_pointer(&session->cutter, cutter_finish);

    bool written = session->output && output_close(session->output);

    g_main_loop_unref(session->loop);
    return written;
}
