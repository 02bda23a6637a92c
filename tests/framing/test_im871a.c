/* The iM871A's framer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cutting.h"
#include "framing/im871a.h"

#define PING 0xA5, 0x01, 0x01, 0x00
#define PING_RESPONSE 0xA5, 0x81, 0x02, 0x00, 0x4C, 0xA3
#define LINK_HEADER 0x09, 0x47, 0x2D, 0x2C, 0x68, 0x45, 0x23, 0x71, 0x1B, 0x16

#define ASSERT_CUT(...) ASSERT_PIECE(im871a_framer.cut, __VA_ARGS__)

static void test_every_prefix_needs_more(void)
{
    static const uint8_t request[] = {PING};
    static const uint8_t response[] = {PING_RESPONSE};

    assert_prefixes_need_more(im871a_framer.cut, request, sizeof request);
    assert_prefixes_need_more(im871a_framer.cut, response, sizeof response);
    assert_prefixes_need_more(im871a_framer.detect, response, sizeof response);
}

static void test_the_length_counts_only_the_payload(void)
{
    ASSERT_CUT(PIECE_FRAME, 13, 0xA5, 0x02, 0x03, LINK_HEADER, PING);
    ASSERT_CUT(PIECE_FRAME, 14, 0xA5, 0x42, 0x03, LINK_HEADER, 0x7D, PING);
    ASSERT_CUT(PIECE_FRAME, 17, 0xA5, 0x22, 0x03, LINK_HEADER, 1, 2, 3, 4, PING);
    ASSERT_CUT(PIECE_MORE, 20, 0xA5, 0xE2, 0x03, LINK_HEADER);
}

static void test_without_a_good_crc_the_header_must_be_usual(void)
{
    ASSERT_CUT(PIECE_BAD_FRAME, 6, 0xA5, 0x81, 0x02, 0x00, 0x4C, 0xA2);
    ASSERT_CUT(PIECE_NOISE, 1, 0xA5, 0x81, 0x70, 0x00, 0x4C, 0xA3);
    ASSERT_CUT(PIECE_NOISE, 1, 0xA5, 0x01, 0x00, 0x00);
    ASSERT_CUT(PIECE_NOISE, 1, 0xA5, 0x41, 0x01, 0x00, 0x7D);
    ASSERT_CUT(PIECE_NOISE, 1, 0xA5, 0x11);
    ASSERT_CUT(PIECE_NOISE, 1, 0xA5, 0x05);
}

static void begin_with_start_byte(uint8_t *bytes)
{
    bytes[0] = IM871A_START;
}

static void test_only_a_crc_is_evidence(void)
{
    ASSERT_PIECE(im871a_framer.detect, PIECE_NOISE, 1, PING);
    ASSERT_PIECE(im871a_framer.detect, PIECE_NOISE, 1, 0xA5, 0x81, 0x02, 0x00, 0x4C, 0xA2);
    assert_never_detected(&im871a_framer, begin_with_start_byte);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/im871a/prefixes", test_every_prefix_needs_more);
    g_test_add_func("/im871a/length", test_the_length_counts_only_the_payload);
    g_test_add_func("/im871a/header", test_without_a_good_crc_the_header_must_be_usual);
    g_test_add_func("/im871a/evidence", test_only_a_crc_is_evidence);
    return g_test_run();
}
