/* One live capture. The main loop reads and forwards, a second thread cuts frames, and a third writes them out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_SESSION_H
#define FIELDTAP_LIVE_SESSION_H

#include "live/output.h"
#include "options.h"
#include "records/recorder.h"

#define READ_SIZE 4096

/* How often a line is read when the capture ends. The kernel holds up to 64 KB, and a busy line never runs dry. */
#define MAX_LAST_READS 32

typedef struct {
    const options_t *options;
    GMainLoop *loop;
    bool stopped;
    output_t *output;
    int64_t epoch_us; /* Turns the monotonic clock into the time of day. */
    bool network;
    gint baud; /* Atomic. For the hint. */

    GThread *thread;
    GAsyncQueue *reads;
    gint queued_bytes;   /* Atomic. */
    recorder_t recorder; /* The thread's. */
} session_t;

/* From here on a signal only ends the main loop, so that whatever is set up is also undone. */
void session_init(session_t *session, const options_t *options);

/* Opens the output. Call it last, so that a capture that cannot start leaves an existing file alone. */
bool session_start(session_t *session, link_type_t type, const char *interface);

void session_run(session_t *session);
void session_stop(session_t *session);

/* Finishes the capture, if it has started. True if it has, and could be written. */
bool session_end(session_t *session);

int64_t session_now(const session_t *session);

/* Takes bytes from the line. Never waits. */
void session_feed(session_t *session, direction_t direction, const uint8_t *bytes, size_t length);

/* Tells the user, and leaves the same words in the capture. */
void session_note(session_t *session, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
