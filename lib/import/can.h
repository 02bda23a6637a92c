/* For the logs of CAN: makes a frame of the columns that they print.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_CAN_H
#define FIELDTAP_IMPORT_CAN_H

#include "import/formats.h"

/* Groups for a row. */
#define DECIMAL(name) "(?<" name ">\\d{1,11}+(?:[.,]\\d++)?+)"
#define CAN_DIRECTION "(?<direction>[RrTt][Xx])"
#define CAN_DATA "(?<data>(?: .*+)?+)$"

/* The frame of the rows' samples, in SocketCAN's form. */
#define SAMPLE_CAN "8100004F03000000A208920000000000"

typedef struct {
    part_t channel; /* "can" if it is absent. */
    direction_t direction;
    can_frame_t frame;
    const char *rest; /* Of the line, behind the data. */
    const char *comment;
} can_entry_t;

/* Reads whichever of these groups the row has. The identifier, the code and the bytes are in `base`.
 *
 *   channel, direction, id
 *   extended, remote, error, fd, brs, esi   each flag is set if its group has matched
 *   length, or else dlc                     a decimal number, or else its code
 *   data                                    the bytes, between spaces. No more may follow, unless the row has `more` */
skip_t can_parse(const match_t *match, unsigned base, can_entry_t *entry);

/* Reads `frame.length` bytes from the group `data`. */
skip_t can_parse_data(const match_t *match, unsigned base, can_entry_t *entry);

skip_t can_add(line_t *line, const can_entry_t *entry);

/* A row's `may_match`, for a line that begins with its time or its number. */
bool can_begins_with_number(const char *text);

#endif
