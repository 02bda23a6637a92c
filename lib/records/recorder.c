/* Cuts a serial line into records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "records/recorder.h"

/* A run of noise or filler is recorded once it is this long. */
#define MAX_RUN 4096

/* Above any protocol's longest frame, and well inside a record. */
#define MAX_HELD (PCAPNG_MAX_RECORD * 3 / 4)

void recorder_init(recorder_t *recorder, const framer_t *framer, bool network, record_fn emit, void *context)
{
    size_t count = 0;

    *recorder = (recorder_t){.emit = emit, .context = context, .framer = framer};
    for (const framer_t *const *each = all_framers; *each && count < PROBE_MAX_FRAMERS; each++) {
        if ((*each)->detect && (network || (*each)->baud))
            recorder->candidates[count++] = *each;
    }
    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        recorder->sides[direction] = (line_side_t){
            .scanner = {.candidates = recorder->candidates,
                        .evidence = framer ? NULL : &recorder->evidence,
                        .direction = direction},
        };
}

/* Records the first bytes that the side holds. */
static void emit(const recorder_t *recorder, line_side_t *side, piece_t found)
{
    record_t record = {
        .time_us = held_read_at(&side->held, found.length - 1)->time_us,
        .direction = side->scanner.direction,
        .dissector = recorder->framer ? recorder->framer->name : "fieldtap",
        .bytes = side->held.bytes,
        .length = found.length,
        .piece = found.kind,
    };
    g_autofree char *marks = held_marks(&side->held, found.length, &record.marked_start, &record.marked_end);

    record.comment = marks;
    recorder->emit(recorder->context, &record);
    held_drop(&side->held, found.length);
}

static uint64_t first_read(const line_side_t *side)
{
    return held_read_at(&side->held, 0)->number;
}

/* The side whose noise began first, leaving one side out; or NULL. */
static line_side_t *earliest_noise(recorder_t *recorder, const line_side_t *except)
{
    line_side_t *earliest = NULL;

    for (line_side_t *side = recorder->sides; side < recorder->sides + DIRECTIONS; side++) {
        if (side != except && side->noise && (!earliest || first_read(side) < first_read(earliest)))
            earliest = side;
    }
    return earliest;
}

/* Records the noise of all directions, turn by turn, that came no later than the first `length` bytes of `until`. */
static void emit_noise(recorder_t *recorder, const line_side_t *until, size_t length)
{
    line_side_t *side = earliest_noise(recorder, NULL);

    if (!side || length == 0)
        return;

    uint64_t last = held_read_at(&until->held, length - 1)->number;

    for (; side && first_read(side) <= last; side = earliest_noise(recorder, NULL)) {
        const line_side_t *next = earliest_noise(recorder, side);
        size_t turn = held_count_until(&side->held, side->noise, next ? MIN(first_read(next), last) : last);

        emit(recorder, side, piece(PIECE_NOISE, turn));
        side->noise -= turn;
        recorder->stray_bytes += turn;
    }
}

/* Records the side's noise, and then its filler with the next `length` bytes. */
static void emit_through(recorder_t *recorder, line_side_t *side, piece_kind_t kind, size_t length)
{
    length += side->filler;
    emit_noise(recorder, side, side->noise + length);
    if (length)
        emit(recorder, side, piece(kind, length));
    side->filler = 0;
}

/* Filler shares the record of the frame before it if it is there already, and else that of the frame after it. */
static void emit_frame(recorder_t *recorder, line_side_t *side, piece_t frame)
{
    size_t length = frame.length;
    size_t end = side->noise + side->filler + length;

    if (end < side->held.length) {
        piece_t next =
            recorder->framer->cut(side->held.bytes + end, MIN(side->held.length - end, 16), side->scanner.direction);

        if (next.kind == PIECE_FILLER && next.length < 16)
            length += next.length;
    }
    emit_through(recorder, side, frame.kind, length);
}

static void refine(recorder_t *recorder, line_side_t *side, const uint8_t *frame, size_t length)
{
    const framer_t *dialect = recorder->framer->refine(frame, length, side->scanner.direction);

    if (dialect) {
        recorder->framer = dialect;
        scanner_use(&side->scanner, dialect);
    }
}

/* The piece behind the side's noise and filler. False if that takes more bytes. */
static bool next_piece(recorder_t *recorder, line_side_t *side, size_t latest, bool final, piece_t *found)
{
    size_t at = side->noise + side->filler;
    size_t left = side->held.length - at;

    if (left == 0)
        return false;
    scanner_use(&side->scanner, recorder->framer);
    *found = scanner_next(&side->scanner, side->held.bytes + at, left, latest, final || left > MAX_HELD);
    recorder->framer = side->scanner.framer;
    if (found->kind == PIECE_FRAME && recorder->framer->refine)
        refine(recorder, side, side->held.bytes + at, found->length);
    return found->kind != PIECE_MORE;
}

static void take_piece(recorder_t *recorder, line_side_t *side, piece_t found)
{
    if (found.kind == PIECE_FRAME || found.kind == PIECE_BAD_FRAME) {
        recorder->frames += found.kind == PIECE_FRAME;
        recorder->bad_frames += found.kind == PIECE_BAD_FRAME;
        emit_frame(recorder, side, found);
    } else if (found.kind == PIECE_FILLER) {
        side->filler += found.length;
    } else {
        side->noise += side->filler + found.length;
        side->filler = 0;
    }
    if (side->noise + side->filler >= MAX_RUN)
        emit_through(recorder, side, PIECE_FILLER, 0);
}

/* An answer may show the protocol where its request could not, as M-Bus's does. So the other directions' bytes are cut
 * again, and recorded before it. They have been weighed as evidence once already. */
static void cut_others_again(recorder_t *recorder, const line_side_t *detected)
{
    for (line_side_t *side = recorder->sides; side < recorder->sides + DIRECTIONS; side++) {
        piece_t found;

        if (side == detected)
            continue;
        side->noise = side->filler = side->scanner.searched = 0;
        side->scanner.evidence = NULL;
        while (next_piece(recorder, side, 0, false, &found))
            take_piece(recorder, side, found);
        side->scanner.evidence = &recorder->evidence;
    }
}

static void cut_held(recorder_t *recorder, line_side_t *side, size_t latest, bool final)
{
    while (side->noise + side->filler < side->held.length) {
        if (side->scanner.evidence && evidence_contradicts(&recorder->evidence))
            recorder->framer = NULL;

        bool was_known = recorder->framer != NULL;
        piece_t found;

        if (!next_piece(recorder, side, latest, final, &found))
            break;
        if (!was_known && found.kind == PIECE_FRAME)
            cut_others_again(recorder, side);
        take_piece(recorder, side, found);
    }
    if (final)
        emit_through(recorder, side, PIECE_FILLER, 0);
}

void recorder_feed(recorder_t *recorder, direction_t direction, int64_t time_us, const uint8_t *bytes, size_t length,
                   const char *mark)
{
    line_side_t *side = &recorder->sides[direction];

    side->latest_us = time_us;
    while (length > 0) {
        size_t share = MIN(length, 8 * MAX_RUN);

        held_append(&side->held, bytes,
                    (line_read_t){.number = recorder->reads++, .time_us = time_us, .length = share, .mark = mark});
        cut_held(recorder, side, share, false);
        bytes += share;
        length -= share;
    }
}

void recorder_flush_noise(recorder_t *recorder, direction_t direction)
{
    line_side_t *side = &recorder->sides[direction];

    emit_noise(recorder, side, side->noise);
}

void recorder_flush(recorder_t *recorder, direction_t direction)
{
    cut_held(recorder, &recorder->sides[direction], 0, true);
}

bool recorder_holds(const recorder_t *recorder, direction_t direction)
{
    return recorder->sides[direction].held.length > 0;
}

void recorder_finish(recorder_t *recorder)
{
    for (direction_t direction = 0; direction < DIRECTIONS; direction++) {
        recorder_flush(recorder, direction);
        held_clear(&recorder->sides[direction].held);
    }
}
