/* The first stage behind the readers: tells the protocol of a serial line's bytes, and cuts them into frames. All other
 * sightings pass through, in their order.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SERIAL_H
#define FIELDTAP_IMPORT_SERIAL_H

#include "import/merger.h"

typedef struct {
    merger_t *merger;
    GPtrArray *ports; /* One for each format that has given bytes. */
    GQueue held;      /* The sightings from the first whose protocol is in doubt. */
    size_t held_size;
    size_t sample_size; /* So much is held before the next verdict. */
    uint64_t bytes;     /* Of all ports. */
    bool has_frames;
} serial_t;

void serial_init(serial_t *serial, merger_t *merger);

/* Takes the sighting over. */
void serial_add(serial_t *serial, sighting_t *sighting);

/* Passes on all that is held, and frees the rest. */
void serial_finish(serial_t *serial);

/* True, with the output's error set, if that has failed, or so much has been read without a frame that it is no log. */
bool serial_gives_up(serial_t *serial, uint64_t bytes_read);

#endif
