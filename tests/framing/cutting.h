/* Assertions on what a framer makes of some bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_TESTS_CUTTING_H
#define FIELDTAP_TESTS_CUTTING_H

#include <glib.h>
#include <string.h>

#include "framing/framer.h"

/* `function` is a framer's `cut` or `detect`, and the further arguments are the bytes. */
#define ASSERT_PIECE(function, want_kind, want_length, ...)                                                            \
    assert_piece((function)((const uint8_t[]){__VA_ARGS__}, sizeof(const uint8_t[]){__VA_ARGS__}, DIRECTION_UNKNOWN),  \
                 want_kind, want_length)

static inline void assert_piece(piece_t found, piece_kind_t kind, size_t length)
{
    g_assert_cmpint(found.kind, ==, kind);
    g_assert_cmpuint(found.length, ==, length);
}

/* Each part of the frame asks for more, but never for more than the frame has. */
static inline void assert_prefixes_need_more(framer_fn function, const uint8_t *frame, size_t length)
{
    for (size_t part = 1; part < length; part++) {
        piece_t found = function(frame, part, DIRECTION_UNKNOWN);

        g_assert_cmpint(found.kind, ==, PIECE_MORE);
        g_assert_true(found.length > part && found.length <= length);
    }
    assert_piece(function(frame, length, DIRECTION_UNKNOWN), PIECE_FRAME, length);
}

/* A million records of random bytes, each of which `shape` may rework, give the framer no evidence. */
static inline void assert_never_detected(const framer_t *framer, void (*shape)(uint8_t *bytes))
{
    enum {
        RECORDS = 1000000,
        MAX_FRAME = 300
    };
    GRand *generator = g_rand_new_with_seed(1);
    uint8_t *pool = g_malloc(RECORDS + MAX_FRAME);

    for (size_t i = 0; i < RECORDS + MAX_FRAME; i++)
        pool[i] = (uint8_t)g_rand_int(generator);
    for (size_t at = 0; at < RECORDS; at++) {
        uint8_t record[MAX_FRAME];

        memcpy(record, pool + at, sizeof record);
        shape(record);
        g_assert_cmpint(framer->detect(record, sizeof record, DIRECTION_UNKNOWN).kind, ==, PIECE_NOISE);
    }
    g_free(pool);
    g_rand_free(generator);
}

#endif
