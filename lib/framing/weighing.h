/* Tells which protocol a line speaks, by weight of evidence. It is counted in bits: n bits are a chance of 1 in 2^n.
 *
 * An intact frame earns what its marker and checksum are worth. Stray bytes cost the logarithm of their number, since
 * each was a place where a frame could have turned up by chance. A frame that ends its read counts twice, since the
 * sender has then confirmed its length.
 *
 *   one ESP3 frame                            24      = 24 bits   enough for all
 *   one ESP3 frame after 10,000 stray bytes   24 - 14 = 10 bits   enough for a guess
 *   one BSMP packet after 10,000              15 - 14 =  1 bit    not enough
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_WEIGHING_H
#define FIELDTAP_FRAMING_WEIGHING_H

#include "framing/framer.h"

/* What a frame is worth, unless its framer has `proof_bits`. */
#define WEIGHING_MARKED_FRAME 24
#define WEIGHING_UNMARKED_FRAME 15

/* The thresholds. A line that is known to be one of ours needs the least, and a wrong guess is soon dropped
 * (evidence.h). The import may be given any file. The heuristics see everybody's traffic (probe.h). */
#define WEIGHING_TO_GUESS 7
#define WEIGHING_ENOUGH 14
#define WEIGHING_TO_CLAIM 24

/* This much spares the import a look at more of its input. */
#define WEIGHING_AMPLE 100

/* The weight of intact frames in a row, which were found after `stray` other bytes. */
int weighing_bits(const framer_t *framer, unsigned frames, uint64_t stray);

/* The rest weighs a whole sample, for the import. */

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

/* The protocol of the intact frame that begins the bytes, if that one frame proves it. Else NULL. */
const framer_t *weighing_marked_frame(const uint8_t *bytes, size_t length, size_t *frame_length);

#endif
