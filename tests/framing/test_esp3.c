/* The ESP3 framer, and the scanner with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>

#include "framing/esp3.h"
#include "framing/scanner.h"

/* CO_RD_IDBASE, from section 3.2.4. */
#define READ_ID 0x55, 0x00, 0x01, 0x00, 0x05, 0x70, 0x08, 0x38

static void assert_piece(piece_t found, piece_kind_t kind, size_t length)
{
    g_assert_cmpint(found.kind, ==, kind);
    g_assert_cmpuint(found.length, ==, length);
}

static void test_crc_check_value(void)
{
    g_assert_cmphex(esp3_crc8((const uint8_t *)"123456789", 9), ==, 0xF4);
}

static void test_every_prefix_needs_more(void)
{
    static const uint8_t frame[] = {READ_ID};

    for (size_t length = 1; length < sizeof frame; length++)
        assert_piece(esp3_framer.cut(frame, length, DIRECTION_UNKNOWN), PIECE_MORE, length < 6 ? 6 : 8);
    assert_piece(esp3_framer.cut(frame, sizeof frame, DIRECTION_UNKNOWN), PIECE_FRAME, 8);
}

static void test_zeros_are_no_frame(void)
{
    static const uint8_t zeros[16] = {ESP3_SYNC};

    assert_piece(esp3_framer.cut(zeros, sizeof zeros, DIRECTION_UNKNOWN), PIECE_NOISE, 1);
}

static void test_frame_behind_a_cut_off_one(void)
{
    static const uint8_t bytes[] = {0x55, 0x00, 0x01, 0x00, 0x05, 0x70, READ_ID};
    scanner_t scanner = {.framer = &esp3_framer};

    assert_piece(scanner_next(&scanner, bytes, sizeof bytes, sizeof bytes, false), PIECE_CUT_OFF, 6);
    assert_piece(scanner_next(&scanner, bytes + 6, 8, 8, false), PIECE_FRAME, 8);
}

static void test_detection(void)
{
    static const uint8_t bytes[] = {READ_ID};
    scanner_t scanner = {.candidates = (const framer_t *const[]){&esp3_framer, NULL}};

    assert_piece(scanner_next(&scanner, bytes, sizeof bytes, sizeof bytes, false), PIECE_FRAME, 8);
    g_assert_true(scanner.framer == &esp3_framer);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/esp3/crc", test_crc_check_value);
    g_test_add_func("/esp3/prefixes", test_every_prefix_needs_more);
    g_test_add_func("/esp3/zeros", test_zeros_are_no_frame);
    g_test_add_func("/scanner/cut-off", test_frame_behind_a_cut_off_one);
    g_test_add_func("/scanner/detection", test_detection);
    return g_test_run();
}
