/* The running account of a line whose protocol nobody has named. A guess needs WEIGHING_TO_GUESS bits (weighing.h), and
 * is dropped when the traffic contradicts it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_EVIDENCE_H
#define FIELDTAP_FRAMING_EVIDENCE_H

#include "framing/framer.h"

/* One for both directions of a line. Start with zeros. */
typedef struct {
    uint64_t stray_bytes; /* That belonged to no frame, since a protocol was last well established. */
    size_t credit;        /* How many more of them the present guess outlasts. */
    /* The latest frames in a row that were not believed, and the value of `stray_bytes` at their end. */
    const framer_t *suspect;
    unsigned suspect_frames;
    uint64_t suspect_end;
} evidence_t;

/* Whether an intact frame is enough to guess `framer`. It is `seconded` if another follows it, or if it fills a read.
 * If the answer is no, the frame counts as stray bytes, but adds its weight to one that follows it at once. */
bool evidence_suffices(evidence_t *evidence, const framer_t *framer, size_t length, bool seconded);

/* Counts a piece for or against the present guess. */
void evidence_count(evidence_t *evidence, piece_t found);

/* Gives a guess that was made in another way the credit of one frame. */
void evidence_begin(evidence_t *evidence);

static inline bool evidence_contradicts(const evidence_t *evidence)
{
    return evidence->credit == 0;
}

#endif
