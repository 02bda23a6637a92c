/* One direction of a link during the first pass: holds the bytes of unfinished frames, and writes the plans.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_COMMON_FLOW_H
#define FIELDTAP_COMMON_FLOW_H

#include "common/plan.h"
#include "framing/probe.h"
#include "framing/scanner.h"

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
    unsigned vain_probes;
} flow_t;

typedef struct {
    const uint8_t *bytes;
    size_t length;
    uint32_t packet;
    bool after_break;  /* It cannot continue the held bytes. */
    size_t missing;    /* What a snap length took from its end. */
    bool is_one_frame; /* flow_feed() sets this. */
} flow_record_t;

/* Takes in a record. Returns NULL, and keeps nothing, if it is just intact frames and filler. */
plan_t *flow_feed(flow_t *flow, flow_record_t *record);

/* Takes in a record of a link that nobody has claimed. Returns the protocol if the record proves one, and then
 * flow_feed() must follow. Otherwise holds whatever may yet become a frame. */
const framer_t *flow_probe(flow_t *flow, const prober_t *prober, const flow_record_t *record);

#endif
