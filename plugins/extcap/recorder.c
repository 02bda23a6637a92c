/* Cuts a serial line into records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "recorder.h"

/* A run of noise or filler is recorded once it is this long. */
#define LONGEST_RUN 4096

/* Above any protocol's longest frame, and well inside a record. */
#define LONGEST_HELD (PCAPNG_LONGEST_RECORD * 3 / 4)

void recorder_init(recorder_t *recorder, const framer_t *framer, bool network, record_fn emit, void *context)
{
    size_t count = 0;

    *recorder = (recorder_t){.emit = emit, .context = context, .framer = framer};
    for (const framer_t *const *each = all_framers; *each && count < PROBE_MAX_FRAMERS; each++) {
        if ((*each)->detect && (network || (*each)->baud))
            recorder->candidates[count++] = *each;
    }
    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        recorder->lanes[direction] = (lane_t){
            .scanner = {.candidates = recorder->candidates, .direction = direction},
            .held = g_byte_array_new(),
        };
}

static size_t emit(const recorder_t *recorder, const lane_t *lane, size_t start, size_t length)
{
    if (length)
        recorder->emit(recorder->context, &(record_t){
                                              .time_us = lane->latest_us,
                                              .direction = lane->scanner.direction,
                                              .dissector = recorder->framer ? recorder->framer->name : "fieldtap",
                                              .bytes = lane->held->data + start,
                                              .length = length,
                                          });
    return length;
}

static size_t emit_noise(recorder_t *recorder, lane_t *lane, size_t start)
{
    size_t length = emit(recorder, lane, start, lane->noise);

    recorder->stray_bytes += length;
    lane->noise = 0;
    return length;
}

static size_t emit_runs(recorder_t *recorder, lane_t *lane, size_t start)
{
    size_t length = emit_noise(recorder, lane, start);

    length += emit(recorder, lane, start + length, lane->filler);
    lane->filler = 0;
    return length;
}

/* Filler shares the record of the frame before it if it is there already, and else that of the frame after it. */
static size_t emit_frame(recorder_t *recorder, lane_t *lane, size_t start, size_t length)
{
    size_t noise = emit_noise(recorder, lane, start);
    size_t end = start + noise + lane->filler + length;

    if (end < lane->held->len) {
        piece_t next =
            recorder->framer->cut(lane->held->data + end, MIN(lane->held->len - end, 16), lane->scanner.direction);

        if (next.kind == PIECE_FILLER && next.length < 16)
            end += next.length;
    }
    lane->filler = 0;
    return noise + emit(recorder, lane, start + noise, end - start - noise);
}

static void refine(recorder_t *recorder, lane_t *lane, const uint8_t *frame, size_t length)
{
    const framer_t *dialect = recorder->framer->refine(frame, length, lane->scanner.direction);

    if (dialect)
        scanner_use(&lane->scanner, recorder->framer = dialect);
}

static void cut(recorder_t *recorder, lane_t *lane, size_t latest, bool final)
{
    size_t start = 0;

    scanner_use(&lane->scanner, recorder->framer);
    for (size_t at; (at = start + lane->noise + lane->filler) < lane->held->len;) {
        size_t left = lane->held->len - at;
        piece_t found = scanner_next(&lane->scanner, lane->held->data + at, left, latest, final || left > LONGEST_HELD);

        recorder->framer = lane->scanner.framer;
        if (found.kind == PIECE_MORE)
            break;
        if (found.kind == PIECE_FRAME && recorder->framer->refine)
            refine(recorder, lane, lane->held->data + at, found.length);
        if (found.kind == PIECE_FRAME || found.kind == PIECE_BAD_FRAME) {
            ++*(found.kind == PIECE_FRAME ? &recorder->frames : &recorder->bad_frames);
            start += emit_frame(recorder, lane, start, found.length);
        } else if (found.kind == PIECE_FILLER) {
            lane->filler += found.length;
        } else {
            lane->noise += lane->filler + found.length;
            lane->filler = 0;
        }
        if (lane->noise + lane->filler >= LONGEST_RUN)
            start += emit_runs(recorder, lane, start);
    }
    if (final)
        start += emit_runs(recorder, lane, start);
    if (start)
        g_byte_array_remove_range(lane->held, 0, (guint)start);
}

void recorder_feed(recorder_t *recorder, direction_t direction, int64_t time_us, const uint8_t *bytes, size_t length)
{
    lane_t *lane = &recorder->lanes[direction];

    lane->latest_us = time_us;
    for (size_t share; length > 0; bytes += share, length -= share) {
        share = MIN(length, 8 * LONGEST_RUN);
        g_byte_array_append(lane->held, bytes, (guint)share);
        cut(recorder, lane, share, false);
    }
}

void recorder_flush_noise(recorder_t *recorder, direction_t direction)
{
    lane_t *lane = &recorder->lanes[direction];

    if (lane->noise)
        g_byte_array_remove_range(lane->held, 0, (guint)emit_noise(recorder, lane, 0));
}

void recorder_flush(recorder_t *recorder, direction_t direction)
{
    cut(recorder, &recorder->lanes[direction], 0, true);
}

bool recorder_holds(const recorder_t *recorder, direction_t direction)
{
    return recorder->lanes[direction].held->len > 0;
}

piece_kind_t recorder_judge(const recorder_t *recorder, const uint8_t *bytes, size_t length)
{
    piece_kind_t best = PIECE_NOISE;

    if (recorder->framer)
        return recorder->framer->cut(bytes, length, DIRECTION_UNKNOWN).kind;
    for (const framer_t *const *each = recorder->candidates; *each && best != PIECE_FRAME; each++) {
        piece_kind_t kind = (*each)->detect(bytes, length, DIRECTION_UNKNOWN).kind;

        if (kind != PIECE_NOISE)
            best = kind;
    }
    return best;
}

void recorder_finish(recorder_t *recorder)
{
    for (direction_t direction = 0; direction < DIRECTIONS; direction++) {
        recorder_flush(recorder, direction);
        g_clear_pointer(&recorder->lanes[direction].held, g_byte_array_unref);
    }
}
