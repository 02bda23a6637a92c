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

static void collect(void *joined, const record_t *record)
{
    g_assert_true(record->length > 0 && record->length <= PCAPNG_MAX_RECORD);
    g_byte_array_append(joined, record->bytes, (guint)record->length);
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

/* The first two bytes choose the direction and the size of the reads. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3)
        return 0;

    const framer_t *framer = chosen_framer();
    direction_t direction = data[0] % DIRECTIONS;
    const uint8_t *bytes = data + 2;
    size_t length = size - 2;
    size_t step = MIN((size_t)data[1] + 1, length);
    g_autoptr(GByteArray) joined = g_byte_array_new();
    recorder_t recorder;

    if (framer)
        check_answers(framer->cut, bytes, length, step, direction);
    if (framer && framer->detect)
        check_answers(framer->detect, bytes, length, step, direction);
    if (!framer)
        probe(bytes, length, step, direction);
    recorder_init(&recorder, framer, true, collect, joined);
    for (size_t at = 0; at < length; at += step)
        recorder_feed(&recorder, direction, 0, bytes + at, MIN(step, length - at));
    recorder_finish(&recorder);
    g_assert_true(joined->len == length && memcmp(joined->data, bytes, length) == 0);
    return 0;
}
