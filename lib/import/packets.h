/* Finds what is whole and speaks for itself in any text: meters' packets, and intact frames that have a marker.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_PACKETS_H
#define FIELDTAP_IMPORT_PACKETS_H

#include "import/formats.h"

/* The weight of evidence for the whole file, which may be a list of hashes. Starts as zeros. */
typedef struct {
    bool has_sure_packet;
    uint64_t tried;
    uint64_t found;
    int64_t bits;
} packets_state_t;

/* The hex reader asks for packets alone, as frames are part of its stream. */
skip_t packets_read(packets_state_t *state, line_t *line, bool with_frames);

#endif
