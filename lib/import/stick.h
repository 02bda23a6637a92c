/* The reads and writes of a meter stick's port, as a decoder logs them. Some sticks send frames, and some lines of
 * text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_STICK_H
#define FIELDTAP_IMPORT_STICK_H

#include "import/meters.h"

/* Starts as zeros. */
typedef struct {
    bool has_reads;
    char line[2048]; /* Of text, so far. */
    size_t line_length;
    uint8_t recent[1024]; /* The latest bytes that were recorded as frames. */
    size_t recent_length;
} stick_t;

/* Returns why the bytes are left out, or NULL. */
const char *stick_transfer(stick_t *stick, sink_t *sink, direction_t direction, const bytes_t *bytes);

/* The decoder's view of its buffer, which is traffic only in a log that lacks the reads. */
void stick_buffer(stick_t *stick, sink_t *sink, const bytes_t *bytes);

/* The decoder's view of a packet. It is recorded unless it has been, as part of a read. */
void stick_packet(stick_t *stick, sink_t *sink, reception_t reception, const uint8_t *bytes, size_t length);

/* Takes a last line that has no end. */
void stick_finish(stick_t *stick, sink_t *sink);

#endif
