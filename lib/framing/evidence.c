/* The weight of evidence for a guessed protocol.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/evidence.h"

/* Up to this many stray bytes, one frame is proof. Random bytes make a frame without a start marker about once in a
 * million, and one with a marker once in 16 million or less, so either way a chance guess has odds of 1 in 250 at most.
 */
#define MAX_STRAY_UNMARKED 256
#define MAX_STRAY_MARKED 65536

/* Each intact frame makes up for this many stray bytes, up to a limit. */
#define CREDIT_PER_FRAME 1024
#define MAX_CREDIT 65536

/* A guess with this much credit was no chance, and the noise before it is forgotten. */
#define ESTABLISHED ((size_t)4 * CREDIT_PER_FRAME)

bool evidence_suffices(evidence_t *evidence, const framer_t *framer, size_t length, bool seconded)
{
    uint64_t limit = framer->marked ? MAX_STRAY_MARKED : MAX_STRAY_UNMARKED;
    bool follows_suspect = evidence->suspect == framer && evidence->suspect_end == evidence->stray_bytes;

    if (seconded || follows_suspect || evidence->stray_bytes <= limit)
        return true;
    evidence->suspect = framer;
    evidence->suspect_end = evidence->stray_bytes + length;
    return false;
}

void evidence_begin(evidence_t *evidence)
{
    evidence->credit = CREDIT_PER_FRAME;
}

void evidence_count(evidence_t *evidence, piece_t found)
{
    if (found.kind == PIECE_FRAME) {
        if (evidence->credit < MAX_CREDIT)
            evidence->credit += CREDIT_PER_FRAME;
        if (evidence->credit >= ESTABLISHED)
            evidence->stray_bytes = 0;
    } else if (found.kind != PIECE_FILLER && found.kind != PIECE_MORE) {
        evidence->stray_bytes += found.length;
        evidence->credit -= found.length < evidence->credit ? found.length : evidence->credit;
    }
}
