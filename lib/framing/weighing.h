/* Tells which protocol a sample of a byte stream speaks, by weight of evidence.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_WEIGHING_H
#define FIELDTAP_FRAMING_WEIGHING_H

#include "framing/framer.h"

/* In bits: what a verdict needs, and what spares a look at more of the input. */
#define WEIGHING_ENOUGH 14
#define WEIGHING_AMPLE 100

typedef struct {
    uint8_t *bytes;
    size_t length;
    size_t room;
} weighing_side_t;

typedef struct {
    weighing_side_t sides[DIRECTIONS];
    uint64_t tried_before; /* Bytes before the sample, in which nothing was found. */
} weighing_t;

typedef struct {
    const framer_t *framer; /* NULL if none has enough support. */
    int bits;
} weighing_verdict_t;

void weighing_init(weighing_t *weighing, uint64_t tried_before);
void weighing_clear(weighing_t *weighing);
void weighing_add(weighing_t *weighing, direction_t direction, const uint8_t *bytes, size_t length);
weighing_verdict_t weighing_verdict(const weighing_t *weighing);

/* The most hopeful thing that any protocol makes of the start of these bytes. */
piece_t weighing_judge(const uint8_t *bytes, size_t length);

/* The protocol of the intact frame that begins the bytes, if it is one whose frames have a marker. Else NULL. */
const framer_t *weighing_marked_frame(const uint8_t *bytes, size_t length, size_t *frame_length);

#endif
