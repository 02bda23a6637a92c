/* The framers of Amber's sticks and of bare packets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cutting.h"
#include "framing/amber.h"
#include "framing/bare-packets.h"

#define ADDRESS 0x2D, 0x2C, 0x68, 0x45, 0x23, 0x71, 0x1B, 0x16
#define PACKET 0x0B, 0x44, ADDRESS, 0x78, 0x2F

static void test_every_prefix_needs_more(void)
{
    static const uint8_t frame[] = {0xFF, 0x03, PACKET, 0x97};
    static const uint8_t packet[] = {PACKET};

    assert_prefixes_need_more(amber_framer.cut, frame, sizeof frame);
    assert_prefixes_need_more(amber_framer.detect, frame, sizeof frame);
    assert_prefixes_need_more(amber_framer.cut, packet, sizeof packet);
    assert_prefixes_need_more(bare_packets_framer.detect, packet, sizeof packet);
}

static void test_an_unusual_header_must_be_short_and_intact(void)
{
    ASSERT_PIECE(amber_framer.cut, PIECE_BAD_FRAME, 4, 0xFF, 0x05, 0x00, 0xFB);
    ASSERT_PIECE(amber_framer.cut, PIECE_FRAME, 4, 0xFF, 0x70, 0x00, 0x8F);
    ASSERT_PIECE(amber_framer.cut, PIECE_NOISE, 1, 0xFF, 0x70, 0x00, 0x8E);
    ASSERT_PIECE(amber_framer.cut, PIECE_MORE, 36, 0xFF, 0x70, 32);
    ASSERT_PIECE(amber_framer.cut, PIECE_NOISE, 1, 0xFF, 0x70, 33);
}

static void test_only_a_telling_payload_is_evidence(void)
{
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, 0xFF, 0x05, 0x00, 0xFA);
    ASSERT_PIECE(amber_framer.detect, PIECE_FRAME, 5, 0xFF, 0x04, 0x01, 0x0F, 0xF5);
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, 0xFF, 0x04, 0x01, 0x10, 0xEA);
    ASSERT_PIECE(amber_framer.detect, PIECE_FRAME, 5, 0xFF, 0x89, 0x01, 0x02, 0x75);
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, 0xFF, 0x89, 0x01, 0x03, 0x74);
    ASSERT_PIECE(amber_framer.detect, PIECE_FRAME, 7, 0xFF, 0x09, 0x03, 0x45, 0x01, 0x01, 0xB0);
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, 0xFF, 0x09, 0x03, 0x45, 0x02, 0x01, 0xB3);
    ASSERT_PIECE(amber_framer.detect, PIECE_FRAME, 7, 0xFF, 0x8A, 0x03, 0x45, 0x02, 0x01, 0x30);
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, 0xFF, 0x8A, 0x03, 0x45, 0x00, 0x01, 0x32);
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, 0xFF, 0x03, 0x0B, 0x45, 0x2D);
    ASSERT_PIECE(amber_framer.detect, PIECE_NOISE, 1, PACKET);
}

static void test_only_a_typical_packet_is_evidence(void)
{
    ASSERT_PIECE(bare_packets_framer.cut, PIECE_FRAME, 11, 0x0A, 0x46, ADDRESS, 0x78);
    ASSERT_PIECE(bare_packets_framer.detect, PIECE_NOISE, 1, 0x0A, 0x46, ADDRESS, 0x78);
    ASSERT_PIECE(bare_packets_framer.detect, PIECE_NOISE, 1, 0x0A, 0x44, ADDRESS, 0xA2);
    ASSERT_PIECE(bare_packets_framer.cut, PIECE_NOISE, 1, 0x09, 0x44, ADDRESS, 0x78);
    ASSERT_PIECE(bare_packets_framer.detect, PIECE_NOISE, 1, '\n', 'D', 'e', 'a', 'd', ' ', 'a', 'f', 't', 'e', 'r');
    ASSERT_PIECE(bare_packets_framer.detect, PIECE_FRAME, 11, '\n', 'D', 'e', 'a', 'd', ' ', 'a', 'f', 't', 7, 'r');
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/amber/prefixes", test_every_prefix_needs_more);
    g_test_add_func("/amber/header", test_an_unusual_header_must_be_short_and_intact);
    g_test_add_func("/amber/evidence", test_only_a_telling_payload_is_evidence);
    g_test_add_func("/bare-packets/evidence", test_only_a_typical_packet_is_evidence);
    return g_test_run();
}
