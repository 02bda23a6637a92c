/* One direction of a link during the first pass. Wireshark's reassembly API is not used, because after a false start
 * held bytes must be cut anew, into any number of pieces.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stream/reassembly.h"

#include <string.h>

/* Other people's traffic looks like the start of a frame now and then. After this many, only whole frames count. */
#define MAX_VAIN_PROBES 64

typedef struct {
    cuts_t *cuts;
    cut_t *last;
    uint32_t packet;
} cutter_t;

/* Puts bytes behind the held ones, without counting them as held, and returns where all start. */
static const uint8_t *stage(reassembly_t *side, const uint8_t *bytes, size_t length)
{
    size_t needed = side->held + length;

    if (side->start + needed > side->capacity) {
        if (side->held)
            memmove(side->buffer, side->buffer + side->start, side->held);
        side->start = 0;
        if (2 * needed > side->capacity) {
            side->capacity = 2 * needed;
            side->buffer = wmem_realloc(wmem_file_scope(), side->buffer, side->capacity);
        }
    }
    memcpy(side->buffer + side->start + side->held, bytes, length);
    return side->buffer + side->start;
}

static void hold(reassembly_t *side, segment_t *segment, const stream_record_t *record, size_t length)
{
    stage(side, record->bytes + record->length - length, length);
    *segment = (segment_t){.packet = record->packet, .length = (uint32_t)length};
    if (side->held) {
        side->newest->next = segment;
    } else {
        side->oldest = segment;
        side->left_of_oldest = segment->length;
    }
    side->newest = segment;
    side->held += length;
}

static void release(reassembly_t *side, size_t length, uint32_t packet, bool used)
{
    side->start += length;
    side->held -= length;
    while (length > 0) {
        uint32_t share = (uint32_t)MIN(length, side->left_of_oldest);

        side->oldest->used |= used;
        side->left_of_oldest -= share;
        length -= share;
        if (side->left_of_oldest == 0) {
            side->oldest->settled_in = packet;
            side->oldest = side->oldest->next;
            if (!side->oldest)
                break;
            side->left_of_oldest = side->oldest->length;
        }
    }
}

static bool is_skipped(piece_kind_t kind)
{
    return kind == PIECE_NOISE || kind == PIECE_CUT_OFF;
}

static void add_piece(cutter_t *cutter, reassembly_t *side, piece_t found, const uint8_t *bytes)
{
    size_t from_held = MIN(found.length, side->held);
    cut_t *last = cutter->last;
    bool is_run = found.kind == PIECE_NOISE || found.kind == PIECE_FILLER;

    if (last && is_run && last->kind == found.kind && !last->joined) {
        last->length += (uint32_t)found.length;
        last->from_record = last->length;
        return;
    }
    cutter->last = first_pass_alloc(sizeof(cut_t));
    *cutter->last = (cut_t){
        .joined = from_held ? wmem_memdup(wmem_file_scope(), bytes, found.length) : NULL,
        .first = side->oldest,
        .from_first = (uint32_t)MIN(from_held, side->left_of_oldest),
        .from_record = (uint32_t)(found.length - from_held),
        .length = (uint32_t)found.length,
        .kind = found.kind,
    };
    if (last)
        last->next = cutter->last;
    else
        cutter->cuts->pieces = cutter->last;
    release(side, from_held, cutter->packet, !is_skipped(found.kind));
}

/* Plans the pieces of `bytes`, which begin with the held ones. Returns how many bytes at the end must wait. */
static size_t cut_pieces(cutter_t *cutter, reassembly_t *side, const uint8_t *bytes, size_t length, size_t latest,
                         bool final)
{
    size_t noise = 0; /* A run of noise comes in many steps, and makes one piece. */

    for (size_t at = 0;;) {
        piece_t found =
            at < length ? scanner_next(&side->scanner, bytes + at, length - at, latest, final) : piece(PIECE_MORE, 1);

        if (found.kind == PIECE_NOISE) {
            noise += found.length;
        } else {
            if (noise)
                add_piece(cutter, side, piece(PIECE_NOISE, noise), bytes + at - noise);
            noise = 0;
            if (found.kind == PIECE_MORE)
                return length - at;
            add_piece(cutter, side, found, bytes + at);
        }
        at += found.length;
    }
}

static bool is_whole_frames(const scanner_t *scanner, stream_record_t *record)
{
    if (!scanner->framer || record->missing)
        return false;
    for (size_t at = 0; at < record->length;) {
        piece_t found = scanner->framer->cut(record->bytes + at, record->length - at, scanner->direction);

        if (found.kind != PIECE_FRAME && found.kind != PIECE_FILLER)
            return false;
        record->is_one_frame = found.kind == PIECE_FRAME && found.length == record->length;
        at += found.length;
    }
    return true;
}

/* No later byte can continue what a snap length has cut. If it starts a frame, the protocol shows what there is. */
static void cut_snapped(cutter_t *cutter, reassembly_t *side, const uint8_t *bytes, size_t length)
{
    add_piece(cutter, side, piece(side->scanner.framer ? PIECE_MORE : PIECE_NOISE, length), bytes);
    side->scanner.searched = 0;
}

cuts_t *reassembly_feed(reassembly_t *side, stream_record_t *record)
{
    if (!side->held && is_whole_frames(&side->scanner, record))
        return NULL;

    cutter_t cutter = {first_pass_alloc(sizeof(cuts_t)), NULL, record->packet};

    *cutter.cuts = (cuts_t){0};
    if (side->held && (record->after_break || record->length == 0))
        cut_pieces(&cutter, side, side->buffer + side->start, side->held, 0, true);

    size_t length = side->held + record->length;
    const uint8_t *bytes = side->held ? stage(side, record->bytes, record->length) : record->bytes;
    size_t waiting = cut_pieces(&cutter, side, bytes, length, record->length, false);

    if (waiting && record->missing)
        cut_snapped(&cutter, side, bytes + length - waiting, waiting);
    else if (waiting > side->held)
        hold(side, &cutter.cuts->tail, record, waiting - side->held);
    return cutter.cuts;
}

const framer_t *reassembly_probe(reassembly_t *side, const prober_t *prober, const stream_record_t *record)
{
    if (record->after_break)
        release(side, side->held, 0, false);

    size_t held = side->held;
    const uint8_t *bytes = held ? stage(side, record->bytes, record->length) : record->bytes;
    probe_t probe = prober_test(prober, bytes, held + record->length, record->length, side->scanner.direction);

    if (probe.framer)
        return probe.framer;
    if (record->missing || side->vain_probes >= MAX_VAIN_PROBES)
        probe.hopeful = held + record->length;
    side->vain_probes += held && probe.hopeful >= held;
    release(side, MIN(probe.hopeful, held), 0, false);

    size_t waiting = MIN(held + record->length - probe.hopeful, record->length);

    if (waiting)
        hold(side, first_pass_alloc(sizeof(segment_t)), record, waiting);
    return NULL;
}
