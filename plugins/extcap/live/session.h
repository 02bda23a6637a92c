/* One live capture. The main loop reads and forwards, a second thread cuts frames, and a third writes them out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_SESSION_H
#define FIELDTAP_LIVE_SESSION_H

#include "live/cutter.h"

#define READ_SIZE 4096

/* How often a line is read when the capture ends. The kernel holds up to 64 KB, and a busy line never runs dry. */
#define MAX_LAST_READS 32

typedef struct {
    const options_t *options;
    GMainLoop *loop;
    bool stopped;
    output_t *output;
    cutter_t *cutter; /* NULL for CAN, which arrives as frames. */
    int64_t epoch_us; /* Turns the monotonic clock into the time of day. */
    gint baud;        /* Atomic. For the hint to check it. */

    /* Set these before session_start(). */
    bool network;
    bool forwards; /* Somebody depends on it, so it goes on without its recording. */
} session_t;

/* From here on a signal only ends the main loop, so that whatever is set up is also undone. */
void session_init(session_t *session, const options_t *options);

/* Opens the output. Call it last, so that a capture that cannot start leaves an existing file alone. */
bool session_start(session_t *session, link_type_t type, const char *interface);

void session_run(session_t *session);
void session_stop(session_t *session);

/* Finishes the capture, if it has started. True if it has, and could be written. */
bool session_end(session_t *session);

/* Takes bytes from the line, and never waits. `mark`, unless it is NULL, becomes a comment on their records. */
void session_feed(session_t *session, direction_t direction, const uint8_t *bytes, size_t length, const char *mark);

/* Takes a CAN frame in SocketCAN's form. */
void session_record(session_t *session, int64_t monotonic_us, const uint8_t *bytes, size_t length);

/* The line is lost: no frame goes on across this point. */
void session_break(session_t *session);

/* Tells the user, and leaves the same words in the capture. */
void session_note(session_t *session, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
