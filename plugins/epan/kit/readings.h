/* Measured values. A protocol says what it has read, and report/ makes its exports from that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_READINGS_H
#define FIELDTAP_KIT_READINGS_H

#include "kit/frame.h"

typedef struct {
    const char *protocol; /* NULL for the frame's. */
    const char *device;   /* Its id or address. */
    const char *name;     /* What the user's table or the capture calls the device, or NULL. */
    const char *quantity; /* With all that tells it from the device's others: "Volume, storage 1". */
    double value;
    const char *unit; /* Or NULL. */
    /* The day or time that a historic value holds for, as "2026-01-31" or "2026-01-31T23:59". NULL for a present value,
     * and where the device does not say. */
    const char *date;
    /* A present value that the device is there for, as a meter's total or a supply's current. The table of devices and
     * the page show these, or the first quantities of a device that marks none. */
    bool main;
} reading_row_t;

/* Whether anybody listens. Ask before making the strings. */
bool readings_wanted(void);

/* Copies the row and its strings. A frame that is not intact yields none. */
void readings_report(const frame_t *frame, const reading_row_t *reading);

#endif
