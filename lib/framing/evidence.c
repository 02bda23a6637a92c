/* The weight of evidence for a guessed protocol.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/evidence.h"

#include "framing/weighing.h"

/* No more stray bytes than these count against a frame, so that hours at a wrong baud rate can still be made up for. */
#define MAX_COUNTED_STRAY (1 << 22)

/* Each intact frame makes up for this many stray bytes, up to a limit. */
#define CREDIT_PER_FRAME 1024
#define MAX_CREDIT 65536

/* A guess with this much credit was no chance, and the noise before it is forgotten. */
#define ESTABLISHED ((size_t)4 * CREDIT_PER_FRAME)

bool evidence_suffices(evidence_t *evidence, const framer_t *framer, size_t length, bool seconded)
{
    bool follows_suspect = evidence->suspect == framer && evidence->suspect_end == evidence->stray_bytes;
    uint64_t stray = evidence->stray_bytes < MAX_COUNTED_STRAY ? evidence->stray_bytes : MAX_COUNTED_STRAY;
    unsigned frames = follows_suspect ? evidence->suspect_frames + 1 : 1;

    if (weighing_bits(framer, frames + seconded, stray) >= WEIGHING_TO_GUESS)
        return true;
    evidence->suspect_frames = frames;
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
