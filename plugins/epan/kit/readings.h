/* Measured values, for `tshark -q -z fieldtap,readings`. One reading is one row:
 *
 *     time,protocol,device,name,quantity,value,unit
 *     2026-01-31T12:00:00.000000Z,enocean,0181B2C4,Kitchen,Temperature,23.68,°C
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
} reading_row_t;

void readings_register(void);

/* Whether anybody listens. Ask before making the strings. */
bool readings_wanted(void);

/* Copies the row and its strings. A frame that is not intact yields none. */
void readings_report(const frame_t *frame, const reading_row_t *reading);

#endif
