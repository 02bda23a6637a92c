/* Cuts one direction of a byte stream into pieces with a framer, and finds the frames again after damage.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_SCANNER_H
#define FIELDTAP_FRAMING_SCANNER_H

#include "framing/evidence.h"

/* Start with zeros and one of the first two members. The caller keeps the bytes. */
typedef struct {
    /* While NULL, the first of `candidates` that detects an intact frame is stored here. */
    const framer_t *framer;
    const framer_t *const *candidates; /* Each has `detect`. Ends with NULL. */
    /* Optional. With it a candidate's frame must be believable too, and every piece is counted. The caller drops the
     * framer when evidence_contradicts() it. */
    evidence_t *evidence;
    direction_t direction;
    size_t searched; /* How far an unfinished frame has been searched for others. */
    size_t debt;     /* Work that was wasted on long false starts. */
} scanner_t;

/* Returns the piece at the start of `bytes`, which the caller then removes; or PIECE_MORE, and the caller comes back
 * with the same bytes and further ones. `latest` is the size of the read that brought the last byte. With `final`, no
 * byte will follow these, and the answer is never PIECE_MORE. `length` is at least 1. */
piece_t scanner_next(scanner_t *scanner, const uint8_t *bytes, size_t length, size_t latest, bool final);

/* Changes the framer, as when the opposite direction has shown the protocol. */
void scanner_use(scanner_t *scanner, const framer_t *framer);

#endif
