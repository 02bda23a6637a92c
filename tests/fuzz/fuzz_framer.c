/* A libFuzzer target for the framer that FIELDTAP_FUZZ names, or with "auto" for detection. It holds them to their
 * contracts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdlib.h>
#include <string.h>

#include "records/recorder.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const framer_t *chosen_framer(void)
{
    const char *name = g_getenv("FIELDTAP_FUZZ");
    const framer_t *const *framer = all_framers;

    while (*framer && g_strcmp0((*framer)->name, name) != 0)
        framer++;
    if (!*framer && g_strcmp0(name, "auto") != 0)
        g_error("FIELDTAP_FUZZ must name a framer, or be auto");
    return *framer;
}

/* Further bytes change no answer, except from "more" or to a longer run. */
static void check_answers(framer_fn cut, const uint8_t *bytes, size_t length, size_t shorter, direction_t direction)
{
    g_autofree uint8_t *prefix = memcpy(g_malloc(shorter), bytes, shorter);
    piece_t early = cut(prefix, shorter, direction);
    piece_t late = cut(bytes, length, direction);

    g_assert_true(early.length > 0 && late.length > 0);
    g_assert_true((early.kind == PIECE_MORE) == (early.length > shorter));
    g_assert_true((late.kind == PIECE_MORE) == (late.length > length));
    if (early.kind == PIECE_FRAME || early.kind == PIECE_BAD_FRAME)
        g_assert_true(late.kind == early.kind && late.length == early.length);
}

/* One direction's bytes, and the time of the read that brought each. */
typedef struct {
    GByteArray *bytes;
    GArray *times;
    size_t recorded;
} sent_t;

static void check_record(void *sides, const record_t *record)
{
    sent_t *sent = (sent_t *)sides + record->direction;

    g_assert_true(record->length > 0 && record->length <= PCAPNG_MAX_RECORD);
    g_assert_true(record->length <= sent->bytes->len - sent->recorded);
    g_assert_true(memcmp(record->bytes, sent->bytes->data + sent->recorded, record->length) == 0);
    sent->recorded += record->length;
    g_assert_true(record->time_us == g_array_index(sent->times, int64_t, sent->recorded - 1));
}

/* The direction changes after every `turn` reads, or with 0 never. */
static void check_recorder(const framer_t *framer, const uint8_t *bytes, size_t length, size_t step, direction_t first,
                           size_t turn)
{
    sent_t sides[DIRECTIONS];
    recorder_t recorder;

    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        sides[direction] = (sent_t){.bytes = g_byte_array_new(), .times = g_array_new(FALSE, FALSE, sizeof(int64_t))};
    recorder_init(&recorder, framer, true, check_record, sides);
    for (size_t at = 0; at < length; at += step) {
        direction_t direction = (first + (turn ? at / step / turn : 0)) % DIRECTIONS;
        size_t share = MIN(step, length - at);
        int64_t time_us = (int64_t)at;

        g_byte_array_append(sides[direction].bytes, bytes + at, (guint)share);
        for (size_t i = 0; i < share; i++)
            g_array_append_val(sides[direction].times, time_us);
        recorder_feed(&recorder, direction, time_us, bytes + at, share, share % 2 ? "odd" : NULL);
    }
    recorder_finish(&recorder);
    for (direction_t direction = 0; direction < DIRECTIONS; direction++) {
        g_assert_true(sides[direction].recorded == sides[direction].bytes->len);
        g_byte_array_unref(sides[direction].bytes);
        g_array_unref(sides[direction].times);
    }
}

static void probe(const uint8_t *bytes, size_t length, size_t latest, direction_t direction)
{
    static prober_t prober;

    for (const framer_t *const *each = prober.framers[0] ? NULL : all_framers; each && *each; each++) {
        if ((*each)->detect)
            prober_add(&prober, *each);
    }
    g_assert_true(prober_test(&prober, bytes, length, latest, direction).hopeful <= length);
}

/* The first two bytes choose the directions and the size of the reads. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3)
        return 0;

    const framer_t *framer = chosen_framer();
    direction_t direction = data[0] % DIRECTIONS;
    const uint8_t *bytes = data + 2;
    size_t length = size - 2;
    size_t step = MIN((size_t)data[1] + 1, length);

    if (framer)
        check_answers(framer->cut, bytes, length, step, direction);
    if (framer && framer->detect)
        check_answers(framer->detect, bytes, length, step, direction);
    if (!framer)
        probe(bytes, length, step, direction);
    check_recorder(framer, bytes, length, step, direction, data[0] / DIRECTIONS % 8);
    return 0;
}
