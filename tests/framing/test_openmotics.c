/* The OpenMotics framer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>
#include <string.h>

#include "framing/openmotics.h"
#include "framing/probe.h"

/* Output 12 on at level 178. The sum is 7 + 66 + 65 + 6 + 2 + 12 + 178 = 0x150. */
#define SWITCH_ON 'S', 'T', 'R', 7, 'B', 'A', 0, 6, 0, 2, 0, 12, 0, 178, 'C', 0x50, '\r', '\n'

static void assert_piece(framer_fn framer, const uint8_t *bytes, size_t length, piece_kind_t kind, size_t size)
{
    piece_t found = framer(bytes, length, DIRECTION_UNKNOWN);

    g_assert_cmpint(found.kind, ==, kind);
    g_assert_cmpuint(found.length, ==, size);
}

static void test_second_line_end_is_filler(void)
{
    static const uint8_t bytes[] = {SWITCH_ON, '\r', '\n'};

    for (size_t length = 1; length <= sizeof bytes; length++)
        assert_piece(openmotics_framer.cut, bytes, length, length < 18 ? PIECE_MORE : PIECE_FRAME, length < 8 ? 8 : 18);
    assert_piece(openmotics_framer.cut, bytes + 18, 1, PIECE_MORE, 2);
    assert_piece(openmotics_framer.cut, bytes + 18, 2, PIECE_FILLER, 2);
}

static void test_damaged_trailers(void)
{
    uint8_t sum[] = {SWITCH_ON};
    uint8_t marker[] = {SWITCH_ON};
    uint8_t line_end[] = {SWITCH_ON};

    sum[15]++;
    marker[14]++;
    line_end[16]++;
    assert_piece(openmotics_framer.cut, sum, 18, PIECE_BAD_FRAME, 18);
    assert_piece(openmotics_framer.cut, marker, 18, PIECE_FRAME, 18);
    assert_piece(openmotics_framer.detect, marker, 18, PIECE_NOISE, 1);
    assert_piece(openmotics_framer.cut, line_end, 18, PIECE_NOISE, 18);
}

static void test_text_is_not_waited_for(void)
{
    assert_piece(openmotics_framer.detect, (const uint8_t *)"STRUCTURE", 9, PIECE_NOISE, 1);
}

/* A third each of random bytes, lines of the protocol's own letters, and random bytes behind a start word. */
static void test_other_traffic_is_not_claimed(void)
{
    static const char letters[] = "STRC BA\r\n";
    GRand *random = g_rand_new_with_seed(5);
    prober_t prober = {0};
    uint8_t record[64];

    prober_add(&prober, &openmotics_framer);
    for (int n = 0; n < 1000000; n++) {
        size_t length = g_rand_int_range(random, 1, sizeof record + 1);

        for (size_t i = 0; i < length; i++)
            record[i] =
                n % 3 == 1 ? (uint8_t)letters[g_rand_int(random) % strlen(letters)] : (uint8_t)g_rand_int(random);
        if (n % 3 == 2)
            memcpy(record, (const uint8_t[]){'S', 'T', 'R'}, 3);
        g_assert_null(prober_test(&prober, record, length, length, DIRECTION_UNKNOWN).framer);
    }
    g_rand_free(random);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/openmotics/line-ends", test_second_line_end_is_filler);
    g_test_add_func("/openmotics/trailers", test_damaged_trailers);
    g_test_add_func("/openmotics/text", test_text_is_not_waited_for);
    g_test_add_func("/openmotics/other-traffic", test_other_traffic_is_not_claimed);
    return g_test_run();
}
