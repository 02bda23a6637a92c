/* One direction of a link during the first pass. Wireshark's reassembly API is not used, because after a false start
 * held bytes must be cut anew, into any number of pieces.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/flow.h"

#include <string.h>

/* Other people's traffic looks like the start of a frame now and then. After this many, only whole frames count. */
#define MAX_VAIN_PROBES 64

typedef struct {
    plan_t *plan;
    planned_piece_t *last;
    uint32_t packet;
} planner_t;

/* Puts bytes behind the held ones, without counting them as held, and returns where all start. */
static const uint8_t *stage(flow_t *flow, const uint8_t *bytes, size_t length)
{
    size_t needed = flow->held + length;

    if (flow->start + needed > flow->capacity) {
        if (flow->held)
            memmove(flow->buffer, flow->buffer + flow->start, flow->held);
        flow->start = 0;
        if (2 * needed > flow->capacity) {
            flow->capacity = 2 * needed;
            flow->buffer = wmem_realloc(wmem_file_scope(), flow->buffer, flow->capacity);
        }
    }
    memcpy(flow->buffer + flow->start + flow->held, bytes, length);
    return flow->buffer + flow->start;
}

static void hold(flow_t *flow, segment_t *segment, const flow_record_t *record, size_t length)
{
    stage(flow, record->bytes + record->length - length, length);
    *segment = (segment_t){.packet = record->packet, .length = (uint32_t)length};
    if (flow->held) {
        flow->newest->next = segment;
    } else {
        flow->oldest = segment;
        flow->left_of_oldest = segment->length;
    }
    flow->newest = segment;
    flow->held += length;
}

static void release(flow_t *flow, size_t length, uint32_t packet, bool used)
{
    flow->start += length;
    flow->held -= length;
    while (length > 0) {
        uint32_t share = (uint32_t)MIN(length, flow->left_of_oldest);

        flow->oldest->used |= used;
        flow->left_of_oldest -= share;
        length -= share;
        if (flow->left_of_oldest == 0) {
            flow->oldest->settled_in = packet;
            flow->oldest = flow->oldest->next;
            if (!flow->oldest)
                break;
            flow->left_of_oldest = flow->oldest->length;
        }
    }
}

static bool is_skipped(piece_kind_t kind)
{
    return kind == PIECE_NOISE || kind == PIECE_CUT_OFF;
}

static void add_piece(planner_t *planner, flow_t *flow, piece_t found, const uint8_t *bytes)
{
    size_t from_held = MIN(found.length, flow->held);
    planned_piece_t *last = planner->last;
    bool is_run = found.kind == PIECE_NOISE || found.kind == PIECE_FILLER;

    if (last && is_run && last->kind == found.kind && !last->joined) {
        last->length += (uint32_t)found.length;
        last->from_record = last->length;
        return;
    }
    planner->last = memo_alloc(sizeof(planned_piece_t));
    *planner->last = (planned_piece_t){
        .joined = from_held ? wmem_memdup(wmem_file_scope(), bytes, found.length) : NULL,
        .first = flow->oldest,
        .from_first = (uint32_t)MIN(from_held, flow->left_of_oldest),
        .from_record = (uint32_t)(found.length - from_held),
        .length = (uint32_t)found.length,
        .kind = found.kind,
    };
    if (last)
        last->next = planner->last;
    else
        planner->plan->pieces = planner->last;
    release(flow, from_held, planner->packet, !is_skipped(found.kind));
}

/* Plans the pieces of `bytes`, which begin with the held ones. Returns how many bytes at the end must wait. */
static size_t plan_pieces(planner_t *planner, flow_t *flow, const uint8_t *bytes, size_t length, size_t latest,
                          bool final)
{
    size_t noise = 0; /* A run of noise comes in many steps, and makes one piece. */

    for (size_t at = 0;;) {
        piece_t found =
            at < length ? scanner_next(&flow->scanner, bytes + at, length - at, latest, final) : piece(PIECE_MORE, 1);

        if (found.kind == PIECE_NOISE) {
            noise += found.length;
        } else {
            if (noise)
                add_piece(planner, flow, piece(PIECE_NOISE, noise), bytes + at - noise);
            noise = 0;
            if (found.kind == PIECE_MORE)
                return length - at;
            add_piece(planner, flow, found, bytes + at);
        }
        at += found.length;
    }
}

static bool is_whole_frames(const scanner_t *scanner, flow_record_t *record)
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
static void plan_snapped(planner_t *planner, flow_t *flow, const uint8_t *bytes, size_t length)
{
    add_piece(planner, flow, piece(flow->scanner.framer ? PIECE_MORE : PIECE_NOISE, length), bytes);
    flow->scanner.searched = 0;
}

plan_t *flow_feed(flow_t *flow, flow_record_t *record)
{
    if (!flow->held && is_whole_frames(&flow->scanner, record))
        return NULL;

    planner_t planner = {memo_alloc(sizeof(plan_t)), NULL, record->packet};

    *planner.plan = (plan_t){0};
    if (flow->held && (record->after_break || record->length == 0))
        plan_pieces(&planner, flow, flow->buffer + flow->start, flow->held, 0, true);

    size_t length = flow->held + record->length;
    const uint8_t *bytes = flow->held ? stage(flow, record->bytes, record->length) : record->bytes;
    size_t waiting = plan_pieces(&planner, flow, bytes, length, record->length, false);

    if (waiting && record->missing)
        plan_snapped(&planner, flow, bytes + length - waiting, waiting);
    else if (waiting > flow->held)
        hold(flow, &planner.plan->tail, record, waiting - flow->held);
    return planner.plan;
}

const framer_t *flow_probe(flow_t *flow, const prober_t *prober, const flow_record_t *record)
{
    if (record->after_break)
        release(flow, flow->held, 0, false);

    size_t held = flow->held;
    const uint8_t *bytes = held ? stage(flow, record->bytes, record->length) : record->bytes;
    probe_t probe = prober_test(prober, bytes, held + record->length, record->length, flow->scanner.direction);

    if (probe.framer)
        return probe.framer;
    if (record->missing || flow->vain_probes >= MAX_VAIN_PROBES)
        probe.hopeful = held + record->length;
    flow->vain_probes += held && probe.hopeful >= held;
    release(flow, MIN(probe.hopeful, held), 0, false);

    size_t waiting = MIN(held + record->length - probe.hopeful, record->length);

    if (waiting)
        hold(flow, memo_alloc(sizeof(segment_t)), record, waiting);
    return NULL;
}
