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
    bool sends_frames;
    uint8_t line[2048]; /* Of text, so far. */
    size_t line_length;
} stick_t;

skip_t stick_transfer(stick_t *stick, line_t *line, direction_t direction, const bytes_t *bytes);

/* The decoder's view of its buffer. It is an echo, unless the log lacks the reads. */
skip_t stick_buffer(line_t *line, const bytes_t *bytes);

/* A format's `finish`, for a state that begins with its stick. It takes a last line that has no end. */
void stick_finish(void *stick, line_t *line);

#endif
