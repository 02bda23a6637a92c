/* Measured values. A protocol says what it has read, and report/ makes its exports from that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_READINGS_H
#define FIELDTAP_KIT_READINGS_H

#include "kit/frame.h"

/* Its listeners receive a list of reading_row_t, as taps.h describes. */
#define READINGS_TAP "fieldtap_readings"

typedef struct {
    const char *protocol; /* NULL for the frame's. */
    const char *device;   /* Its id or address. */
    const char *name;     /* What the user's table or the capture calls the device, or NULL. */
    const char *quantity; /* With all that tells it from the device's others: "Volume, storage 1". */
    double value;
    const char *unit; /* Or NULL. */
} reading_row_t;

void readings_register(void);

/* Whether anybody listens. Ask before making the strings. */
bool readings_wanted(void);

/* Copies the row and its strings. A frame that is not intact yields none. */
void readings_report(const frame_t *frame, const reading_row_t *reading);

#endif
