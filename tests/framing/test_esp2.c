/* The ESP2 framer, alone and beside ESP3's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>
#include <string.h>

#include "framing/esp2.h"
#include "framing/esp3.h"
#include "framing/probe.h"
#include "framing/scanner.h"

/* A poll of address 9: AB + FC + 09 = 1B0. */
#define POLL 0xA5, 0x5A, 0xAB, 0xFC, 0, 0, 0, 0, 0, 0, 0, 0, 0x09, 0xB0

#define ERP1_LENGTH 24

static void assert_piece(piece_t found, piece_kind_t kind, size_t length)
{
    g_assert_cmpint(found.kind, ==, kind);
    g_assert_cmpuint(found.length, ==, length);
}

static void test_every_prefix_needs_more(void)
{
    static const uint8_t frame[] = {POLL};

    for (size_t length = 1; length < sizeof frame; length++) {
        assert_piece(esp2_framer.cut(frame, length, DIRECTION_UNKNOWN), PIECE_MORE, 14);
        assert_piece(esp2_framer.detect(frame, length, DIRECTION_UNKNOWN), PIECE_MORE, 14);
    }
    assert_piece(esp2_framer.detect(frame, sizeof frame, DIRECTION_UNKNOWN), PIECE_FRAME, 14);
}

static void test_no_changed_bit_goes_unnoticed(void)
{
    for (unsigned bit = 0; bit < 8 * 14; bit++) {
        uint8_t frame[] = {POLL};

        frame[bit / 8] ^= 1U << bit % 8;
        g_assert_cmpint(esp2_framer.cut(frame, sizeof frame, DIRECTION_UNKNOWN).kind, !=, PIECE_FRAME);
    }
}

static void test_an_unknown_header_is_cut_but_proves_nothing(void)
{
    static const uint8_t frame[] = {0xA5, 0x5A, 0x2B, 0x05, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x30};

    assert_piece(esp2_framer.cut(frame, sizeof frame, DIRECTION_UNKNOWN), PIECE_FRAME, 14);
    g_assert_cmpint(esp2_framer.detect(frame, sizeof frame, DIRECTION_UNKNOWN).kind, ==, PIECE_NOISE);
}

static void test_frame_behind_a_cut_off_one(void)
{
    static const uint8_t bytes[] = {0xA5, 0x5A, 0x0B, 0x07, 0x11, POLL};
    scanner_t scanner = {.framer = &esp2_framer};

    assert_piece(scanner_next(&scanner, bytes, sizeof bytes, sizeof bytes, false), PIECE_CUT_OFF, 5);
    assert_piece(scanner_next(&scanner, bytes + 5, 14, 14, false), PIECE_FRAME, 14);
}

/* A 4BS telegram in ESP3 whose R-ORG and first data byte are ESP2's sync bytes. The rest of the data is by chance. */
static void make_look_alike(GRand *random, uint8_t packet[ERP1_LENGTH])
{
    static const uint8_t model[ERP1_LENGTH] = {0x55, 0x00,        0x0A, 0x07, 0x01, 0xEB, 0xA5,
                                               0x5A, [16] = 0x01, 0xFF, 0xFF, 0xFF, 0xFF, 0x3C};

    memcpy(packet, model, sizeof model);
    for (size_t i = 8; i < 15; i++)
        packet[i] = (uint8_t)g_rand_int(random);
    packet[ERP1_LENGTH - 1] = esp3_crc8(packet + ESP3_HEADER_LENGTH, ERP1_LENGTH - ESP3_HEADER_LENGTH - 1);
}

static void test_esp3_is_never_taken_for_esp2(void)
{
    static prober_t prober;
    GRand *random = g_rand_new_with_seed(2);

    prober_add(&prober, &esp2_framer);
    prober_add(&prober, &esp3_framer);
    for (unsigned n = 0; n < 200000; n++) {
        uint8_t packet[ERP1_LENGTH];

        make_look_alike(random, packet);
        g_assert_true(prober_test(&prober, packet, sizeof packet, sizeof packet, DIRECTION_UNKNOWN).framer ==
                      &esp3_framer);
    }
    g_rand_free(random);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/esp2/prefixes", test_every_prefix_needs_more);
    g_test_add_func("/esp2/damage", test_no_changed_bit_goes_unnoticed);
    g_test_add_func("/esp2/unknown-header", test_an_unknown_header_is_cut_but_proves_nothing);
    g_test_add_func("/esp2/cut-off", test_frame_behind_a_cut_off_one);
    g_test_add_func("/esp2/beside-esp3", test_esp3_is_never_taken_for_esp2);
    return g_test_run();
}
