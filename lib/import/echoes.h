/* Makes one record of a frame that a program prints on several lines. Lines of different forms are merged, and the
 * same form twice is a true repeat:
 *
 *   TCM sent ESP: 5500010005700838           a frame
 *   DevIo_SimpleWrite TCM: 5500010005700838  its echo
 *   TCM sent ESP: 5500010005700838           a second frame
 *
 * Any form may be absent, as log levels differ, so the latest frames wait here for a line that tells more of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_ECHOES_H
#define FIELDTAP_IMPORT_ECHOES_H

#include "import/sink.h"

#define ECHO_REMARK "lines that only print a frame again"

/* Added to a form that a program may print any number of times for one frame. */
#define FORM_MAY_RECUR 0x100

/* One line's view of a frame. */
typedef struct {
    unsigned form;      /* The kind of line, from 0 to 31. */
    unsigned detail;    /* The view with the most is recorded; of equals, the first. */
    const uint8_t *key; /* What all forms have in common. One key may be the start of another. */
    size_t key_length;
    record_t record; /* Its time is filled in here. Its texts are constants. */
    piece_kind_t kind;
    const char *remark; /* If not NULL, the summary counts the record under this. */
} sighting_t;

void echoes_add(sink_t *sink, const sighting_t *sighting);

/* Records all that waits. */
void echoes_flush(sink_t *sink);

#endif
