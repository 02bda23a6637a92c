/* Reads the lines in which a serial CAN adapter reports frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_RECORDS_SLCAN_H
#define FIELDTAP_RECORDS_SLCAN_H

#include "records/socketcan.h"

typedef struct {
    can_frame_t frame;
    uint32_t stamp_ms;
    unsigned stamp_digits; /* 4 or 8; 0 without a time stamp. */
} slcan_line_t;

/* Takes a line without its carriage return. False if it is no frame. `usual_stamp_digits` is what the adapter's other
 * lines have, which settles what the digits behind a remote frame are. */
bool slcan_parse(const char *text, size_t length, unsigned usual_stamp_digits, slcan_line_t *line);

#endif
