/* Cuts a serial line into records: one for each frame, and others for all that lies between. No byte is left out.
 * A record has the time of its last byte. Frames and noise keep their order across directions, too. Only an unfinished
 * frame may be overtaken, because on a full-duplex line it may still go on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_RECORDS_RECORDER_H
#define FIELDTAP_RECORDS_RECORDER_H

#include "framing/probe.h"
#include "framing/scanner.h"
#include "records/held.h"
#include "records/pcapng.h"

typedef struct {
    scanner_t scanner;
    held_t held;
    size_t noise;  /* The held bytes begin with this much noise, */
    size_t filler; /* and then filler. */
    int64_t latest_us;
} line_side_t;

typedef struct {
    record_fn emit;
    void *context;
    const framer_t *framer; /* NULL until detected, and again if the traffic contradicts that. */
    evidence_t evidence;    /* For a framer that was not named. */
    const framer_t *candidates[PROBE_MAX_FRAMERS + 1];
    line_side_t sides[DIRECTIONS];
    uint64_t reads;
    uint64_t frames; /* Intact ones. */
    uint64_t bad_frames;
    uint64_t stray_bytes;
} recorder_t;

/* The recorder must stay where it is. With NULL for `framer`, detects the protocol: among those of serial lines, or
 * with `network` among all. */
void recorder_init(recorder_t *recorder, const framer_t *framer, bool network, record_fn emit, void *context);

/* `mark` is NULL, or a text that lasts. It becomes a comment on each record that holds one of these bytes. */
void recorder_feed(recorder_t *recorder, direction_t direction, int64_t time_us, const uint8_t *bytes, size_t length,
                   const char *mark);

/* Records the noise that waits for more of its kind. */
void recorder_flush_noise(recorder_t *recorder, direction_t direction);

/* Records all that is held: no later byte continues it. */
void recorder_flush(recorder_t *recorder, direction_t direction);

bool recorder_holds(const recorder_t *recorder, direction_t direction);

/* Flushes and frees. The counts stay. */
void recorder_finish(recorder_t *recorder);

#endif
