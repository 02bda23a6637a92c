/* The thread that cuts the bytes of a live capture into records. Bytes, notes and steps of the clock reach it through
 * one queue, so each note lands on the record that follows its cause. Only the main loop calls these, and none waits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_LIVE_CUTTER_H
#define FIELDTAP_LIVE_CUTTER_H

#include "live/output.h"

typedef struct cutter cutter_t;

/* `baud` is read atomically, for the hint to check it. It is 0 on a network. */
cutter_t *cutter_start(output_t *output, const framer_t *framer, bool network, const gint *baud);

/* `mark`, unless it is NULL, becomes a comment on each record that holds one of these bytes. */
void cutter_feed(cutter_t *cutter, direction_t direction, const uint8_t *bytes, size_t length, const char *mark);

/* Becomes a comment on the next record. */
void cutter_note(cutter_t *cutter, const char *note);

/* Bytes may be missing here, so no frame goes on across this point. */
void cutter_break(cutter_t *cutter);

/* From here on, a record's time is the monotonic clock's plus this. */
void cutter_set_epoch(cutter_t *cutter, int64_t epoch_us);

/* Keeps back all that follows, with its times, until it is released behind a note. `garbled` bytes are recorded as they
 * were read, as plain data. */
void cutter_hold(cutter_t *cutter);
void cutter_release(cutter_t *cutter, const char *note, bool garbled);

/* Waits until all is recorded, and frees. */
void cutter_finish(cutter_t *cutter);

#endif
