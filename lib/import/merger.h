/* Makes one record of a frame that a log prints several times. Lines of different forms are merged, and the same form
 * twice is a true repeat:
 *
 *   TCM sent ESP: 5500010005700838           a frame
 *   DevIo_SimpleWrite TCM: 5500010005700838  its echo
 *   TCM sent ESP: 5500010005700838           a second frame
 *
 * Any form may be absent, as log levels differ, so the latest frames wait here for a line that tells more of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_MERGER_H
#define FIELDTAP_IMPORT_MERGER_H

#include "import/output.h"

#define MERGER_WAITING 32
#define MERGER_FORMS 12

typedef struct {
    sighting_t *best;
    const void *forms[MERGER_FORMS]; /* Those in which it has been seen. */
    unsigned form_count;
} waiting_t;

/* Starts with `output` alone. */
typedef struct {
    output_t *output;
    waiting_t waiting[MERGER_WAITING]; /* The oldest first. */
    unsigned count;
} merger_t;

/* Takes the sighting over. */
void merger_add(merger_t *merger, sighting_t *sighting);

/* Passes on all that waits. */
void merger_finish(merger_t *merger);

#endif
