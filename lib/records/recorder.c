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
            .held = g_byte_array_new(),
        };
}

static size_t emit(const recorder_t *recorder, const line_side_t *side, size_t start, size_t length)
{
    if (length)
        recorder->emit(recorder->context, &(record_t){
                                              .time_us = side->latest_us,
                                              .direction = side->scanner.direction,
                                              .dissector = recorder->framer ? recorder->framer->name : "fieldtap",
                                              .bytes = side->held->data + start,
                                              .length = length,
                                          });
    return length;
}

static size_t emit_noise(recorder_t *recorder, line_side_t *side, size_t start)
{
    size_t length = emit(recorder, side, start, side->noise);

    recorder->stray_bytes += length;
    side->noise = 0;
    return length;
}

static size_t emit_runs(recorder_t *recorder, line_side_t *side, size_t start)
{
    size_t length = emit_noise(recorder, side, start);

    length += emit(recorder, side, start + length, side->filler);
    side->filler = 0;
    return length;
}

/* Filler shares the record of the frame before it if it is there already, and else that of the frame after it. */
static size_t emit_frame(recorder_t *recorder, line_side_t *side, size_t start, size_t length)
{
    size_t noise = emit_noise(recorder, side, start);
    size_t end = start + noise + side->filler + length;

    if (end < side->held->len) {
        piece_t next =
            recorder->framer->cut(side->held->data + end, MIN(side->held->len - end, 16), side->scanner.direction);

        if (next.kind == PIECE_FILLER && next.length < 16)
            end += next.length;
    }
    side->filler = 0;
    return noise + emit(recorder, side, start + noise, end - start - noise);
}

static void refine(recorder_t *recorder, line_side_t *side, const uint8_t *frame, size_t length)
{
    const framer_t *dialect = recorder->framer->refine(frame, length, side->scanner.direction);

    if (dialect) {
        recorder->framer = dialect;
        scanner_use(&side->scanner, dialect);
    }
}

static void cut_held(recorder_t *recorder, line_side_t *side, size_t latest, bool final)
{
    size_t start = 0;

    while (start + side->noise + side->filler < side->held->len) {
        size_t at = start + side->noise + side->filler;
        size_t left = side->held->len - at;

        if (side->scanner.evidence && evidence_contradicts(&recorder->evidence))
            recorder->framer = NULL;
        scanner_use(&side->scanner, recorder->framer);

        piece_t found = scanner_next(&side->scanner, side->held->data + at, left, latest, final || left > MAX_HELD);

        recorder->framer = side->scanner.framer;
        if (found.kind == PIECE_MORE)
            break;
        if (found.kind == PIECE_FRAME && recorder->framer->refine)
            refine(recorder, side, side->held->data + at, found.length);
        if (found.kind == PIECE_FRAME || found.kind == PIECE_BAD_FRAME) {
            recorder->frames += found.kind == PIECE_FRAME;
            recorder->bad_frames += found.kind == PIECE_BAD_FRAME;
            start += emit_frame(recorder, side, start, found.length);
        } else if (found.kind == PIECE_FILLER) {
            side->filler += found.length;
        } else {
            side->noise += side->filler + found.length;
            side->filler = 0;
        }
        if (side->noise + side->filler >= MAX_RUN)
            start += emit_runs(recorder, side, start);
    }
    if (final)
        start += emit_runs(recorder, side, start);
    if (start)
        g_byte_array_remove_range(side->held, 0, (guint)start);
}

void recorder_feed(recorder_t *recorder, direction_t direction, int64_t time_us, const uint8_t *bytes, size_t length)
{
    line_side_t *side = &recorder->sides[direction];

    side->latest_us = time_us;
    while (length > 0) {
        size_t share = MIN(length, 8 * MAX_RUN);

        g_byte_array_append(side->held, bytes, (guint)share);
        cut_held(recorder, side, share, false);
        bytes += share;
        length -= share;
    }
}

void recorder_flush_noise(recorder_t *recorder, direction_t direction)
{
    line_side_t *side = &recorder->sides[direction];

    if (side->noise)
        g_byte_array_remove_range(side->held, 0, (guint)emit_noise(recorder, side, 0));
}

void recorder_flush(recorder_t *recorder, direction_t direction)
{
    cut_held(recorder, &recorder->sides[direction], 0, true);
}

bool recorder_holds(const recorder_t *recorder, direction_t direction)
{
    return recorder->sides[direction].held->len > 0;
}

void recorder_finish(recorder_t *recorder)
{
    for (direction_t direction = 0; direction < DIRECTIONS; direction++) {
        recorder_flush(recorder, direction);
        g_clear_pointer(&recorder->sides[direction].held, g_byte_array_unref);
    }
}
