/* How one record of a byte stream divides into pieces. The first pass works that out, and every pass shows it.
 *
 *     record 1   | frame A | noise | start of B |        pieces: A, noise; tail: a segment
 *     record 2   | rest of B | frame C |                 pieces: B (joined from that segment), C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_STREAM_CUTS_H
#define FIELDTAP_STREAM_CUTS_H

#include "kit/registry.h"

/* The bytes at the end of a record that had to wait for later ones. */
typedef struct segment {
    struct segment *next; /* The one that went on from it. */
    uint32_t packet;
    uint32_t length;
    uint32_t settled_in; /* The packet that shows its last byte; 0 if none does. */
    bool used;           /* Some of it became a frame or filler. */
} segment_t;

typedef struct cut {
    struct cut *next;
    /* For a piece that began in an earlier record: a copy of all its bytes, and the segments they came from. */
    const uint8_t *joined;
    const segment_t *first;
    uint32_t from_first;
    uint32_t from_record; /* How many of its bytes are this record's. */
    uint32_t length;
    piece_kind_t kind; /* PIECE_MORE is a frame that a snap length has cut. */
    bool has_cut_off;  /* Skipped bytes, among which a frame seemed to start. */
} cut_t;

typedef struct {
    const wire_protocol_t *protocol; /* NULL while the link's protocol is unknown. */
    cut_t *pieces;
    segment_t tail; /* Its length may be 0. */
} cuts_t;

#endif
