/* One direction of a link during the first pass: holds the bytes of unfinished frames, and writes the cuts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_STREAM_REASSEMBLY_H
#define FIELDTAP_STREAM_REASSEMBLY_H

#include "framing/probe.h"
#include "framing/scanner.h"
#include "stream/cuts.h"

typedef struct {
    scanner_t scanner;
    uint8_t *buffer; /* The held bytes are `held` from `start`. */
    size_t capacity;
    size_t start;
    size_t held;
    segment_t *oldest; /* Where the held bytes came from. */
    segment_t *newest;
    uint32_t left_of_oldest;
    int64_t last_ns;
} reassembly_t;

typedef struct {
    const uint8_t *bytes;
    size_t length;
    uint32_t packet;
    bool after_break; /* It cannot continue the held bytes. */
    size_t missing;   /* What a snap length took from its end. */
} stream_record_t;

/* The cuts, in `pool`, of a record that is just intact frames and filler. NULL for any other. Most records are such,
 * and nothing is kept of them: every visit cuts them again. */
cuts_t *reassembly_cut_whole(wmem_allocator_t *pool, const framer_t *framer, captured_t record, direction_t direction);

/* Takes in such a record, unless bytes are held. Otherwise returns NULL, and reassembly_feed() must follow. */
cuts_t *reassembly_take_whole(reassembly_t *side, const stream_record_t *record, wmem_allocator_t *pool);

/* Takes in any record. The cuts last as long as the capture. */
cuts_t *reassembly_feed(reassembly_t *side, const stream_record_t *record);

/* Takes in a record of a link that nobody has claimed. Returns the protocol if the record proves one, and then
 * reassembly_feed() must follow. Otherwise holds whatever may yet become a frame. */
const framer_t *reassembly_probe(reassembly_t *side, const prober_t *prober, const stream_record_t *record);

#endif
