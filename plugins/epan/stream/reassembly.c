/* One direction of a link during the first pass. Wireshark's reassembly API is not used, because after a false start
 * held bytes must be cut anew, into any number of pieces.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stream/reassembly.h"

#include <string.h>

typedef struct {
    cuts_t *cuts;
    cut_t *last;
    uint32_t packet;
} record_cutter_t;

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

static cut_t *add_piece(record_cutter_t *cutter, reassembly_t *side, piece_t found, const uint8_t *bytes)
{
    size_t from_held = MIN(found.length, side->held);
    cut_t *last = cutter->last;

    if (last && found.kind == PIECE_FILLER && last->kind == PIECE_FILLER && !last->joined) {
        last->length += (uint32_t)found.length;
        last->from_record = last->length;
        return last;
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
    return cutter->last;
}

/* Garbage comes from the scanner in many steps: noise, false starts, and what looks like filler. It makes one piece. */
typedef struct {
    size_t length;
    size_t filler; /* Behind it. This is garbage too if more of that follows. */
    unsigned steps;
    bool has_cut_off;
} garbage_t;

/* `end` is where the garbage and its filler end. */
static void add_garbage(record_cutter_t *cutter, reassembly_t *side, garbage_t *garbage, const uint8_t *end)
{
    bool is_cut_off = garbage->has_cut_off && garbage->steps == 1;
    piece_t skipped = piece(is_cut_off ? PIECE_CUT_OFF : PIECE_NOISE, garbage->length);

    if (garbage->length)
        add_piece(cutter, side, skipped, end - garbage->filler - garbage->length)->has_cut_off = garbage->has_cut_off;
    if (garbage->filler)
        add_piece(cutter, side, piece(PIECE_FILLER, garbage->filler), end - garbage->filler);
    *garbage = (garbage_t){0};
}

/* Finds the pieces of `bytes`, which begin with the held ones. Returns how many bytes at the end must wait. */
static size_t cut_pieces(record_cutter_t *cutter, reassembly_t *side, const uint8_t *bytes, size_t length,
                         size_t latest, bool final)
{
    garbage_t garbage = {0};
    size_t at = 0;

    while (at < length) {
        piece_t found = scanner_next(&side->scanner, bytes + at, length - at, latest, final);

        if (found.kind == PIECE_MORE)
            break;
        if (is_skipped(found.kind)) {
            garbage.length += garbage.filler + found.length;
            garbage.filler = 0;
            garbage.steps++;
            garbage.has_cut_off |= found.kind == PIECE_CUT_OFF;
        } else if (found.kind == PIECE_FILLER && garbage.length) {
            garbage.filler += found.length;
        } else {
            add_garbage(cutter, side, &garbage, bytes + at);
            add_piece(cutter, side, found, bytes + at);
        }
        at += found.length;
    }
    add_garbage(cutter, side, &garbage, bytes + at);
    return length - at;
}

cuts_t *reassembly_cut_whole(wmem_allocator_t *pool, const framer_t *framer, captured_t record, direction_t direction)
{
    size_t length = (size_t)record.length;
    cuts_t *cuts = wmem_new(pool, cuts_t);
    cut_t **next = &cuts->pieces;

    *cuts = (cuts_t){0};
    for (size_t at = 0; at < length;) {
        piece_t found = framer->cut(record.bytes + at, length - at, direction);

        if (found.kind != PIECE_FRAME && found.kind != PIECE_FILLER)
            return NULL;
        *next = wmem_new(pool, cut_t);
        **next = (cut_t){.from_record = (uint32_t)found.length, .length = (uint32_t)found.length, .kind = found.kind};
        next = &(*next)->next;
        at += found.length;
    }
    return cuts;
}

cuts_t *reassembly_take_whole(reassembly_t *side, const stream_record_t *record, wmem_allocator_t *pool)
{
    const scanner_t *scanner = &side->scanner;
    captured_t bytes = {.bytes = record->bytes, .length = (int)record->length};

    if (side->held || !scanner->framer || record->missing)
        return NULL;

    cuts_t *cuts = reassembly_cut_whole(pool, scanner->framer, bytes, scanner->direction);

    for (const cut_t *cut = cuts ? cuts->pieces : NULL; cut && scanner->evidence; cut = cut->next)
        evidence_count(scanner->evidence, piece(cut->kind, cut->length));
    return cuts;
}

/* No later byte can continue what a snap length has cut. If it starts a frame, the protocol shows what there is. */
static void cut_snapped(record_cutter_t *cutter, reassembly_t *side, const uint8_t *bytes, size_t length)
{
    add_piece(cutter, side, piece(side->scanner.framer ? PIECE_MORE : PIECE_NOISE, length), bytes);
    side->scanner.searched = 0;
}

cuts_t *reassembly_feed(reassembly_t *side, const stream_record_t *record)
{
    record_cutter_t cutter = {.cuts = first_pass_alloc(sizeof(cuts_t)), .packet = record->packet};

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
    if (record->missing)
        probe.hopeful = held + record->length;
    release(side, MIN(probe.hopeful, held), 0, false);

    size_t waiting = MIN(held + record->length - probe.hopeful, record->length);

    if (waiting)
        hold(side, first_pass_alloc(sizeof(segment_t)), record, waiting);
    return NULL;
}
