/* Tells whether bytes that may be anybody's are one of our protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_PROBE_H
#define FIELDTAP_FRAMING_PROBE_H

#include "framing/framer.h"

#define PROBE_MAX_FRAMERS 15

typedef struct {
    const framer_t *framers[PROBE_MAX_FRAMERS + 1]; /* Ends with NULL. */
    uint16_t starts[256];                           /* Bit n: this byte can start a frame of framers[n]. */
    uint16_t marked;                                /* Bit n: framers[n] is marked. */
    bool is_marker[256];                            /* This byte can start a marked frame. */
    uint8_t seconds[256][256 / 8];                  /* For each of those, a bit for each byte that can follow it. */
} prober_t;

typedef struct {
    const framer_t *framer; /* The protocol, or NULL. */
    size_t hopeful;         /* Without one: where a frame may yet turn out to start; the length if nowhere. */
} probe_t;

/* Adds a framer that has `detect` to a prober that began as zeros. False if it is full. */
bool prober_add(prober_t *prober, const framer_t *framer);

/* `latest` is how many of the bytes came with the last read. */
probe_t prober_test(const prober_t *prober, const uint8_t *bytes, size_t length, size_t latest, direction_t direction);

#endif
