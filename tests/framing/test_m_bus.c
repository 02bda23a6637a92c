/* The wired M-Bus framer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cutting.h"
#include "framing/m_bus.h"

#define REQUEST 0x10, 0x7B, 0x05, 0x80, 0x16
#define SET_BAUD_RATE 0x68, 0x03, 0x03, 0x68, 0x53, 0x05, 0xBD, 0x15, 0x16

#define ASSERT_CUT(...) ASSERT_PIECE(m_bus_framer.cut, __VA_ARGS__)

static void test_every_prefix_needs_more(void)
{
    static const uint8_t short_frame[] = {REQUEST};
    static const uint8_t control_frame[] = {SET_BAUD_RATE};

    assert_prefixes_need_more(m_bus_framer.cut, short_frame, sizeof short_frame);
    assert_prefixes_need_more(m_bus_framer.cut, control_frame, sizeof control_frame);
    assert_prefixes_need_more(m_bus_framer.detect, control_frame, sizeof control_frame);
}

static void test_damage(void)
{
    ASSERT_CUT(PIECE_BAD_FRAME, 5, 0x10, 0x7B, 0x05, 0x81, 0x16);
    ASSERT_CUT(PIECE_NOISE, 5, 0x10, 0x22, 0x05, 0x81, 0x16);
    ASSERT_CUT(PIECE_NOISE, 5, 0x10, 0x7B, 0x05, 0x80, 0x17);
    ASSERT_CUT(PIECE_BAD_FRAME, 9, 0x68, 0x03, 0x03, 0x68, 0x53, 0x05, 0xBD, 0x14, 0x16);
    ASSERT_CUT(PIECE_BAD_FRAME, 9, 0x68, 0x03, 0x03, 0x68, 0x53, 0x05, 0xBD, 0x15, 0x17);
    ASSERT_CUT(PIECE_NOISE, 3, 0x68, 0x03, 0x04, SET_BAUD_RATE);
    ASSERT_CUT(PIECE_NOISE, 3, 0x68, 0x02, 0x02, SET_BAUD_RATE);
}

static void test_acknowledgements(void)
{
    ASSERT_CUT(PIECE_FRAME, 1, M_BUS_ACK, 0x00);
    ASSERT_CUT(PIECE_NOISE, 1, 0x00, M_BUS_ACK);
    ASSERT_CUT(PIECE_NOISE, 1, 0x00, M_BUS_ACK, REQUEST);
    ASSERT_CUT(PIECE_NOISE, 4, 0x00, M_BUS_ACK, M_BUS_ACK, 0x00, REQUEST);
}

static void test_short_frames_are_no_evidence(void)
{
    ASSERT_PIECE(m_bus_framer.detect, PIECE_NOISE, 1, M_BUS_ACK);
    ASSERT_PIECE(m_bus_framer.detect, PIECE_NOISE, 1, REQUEST);
}

static void test_a_response_without_a_header_is_evidence(void)
{
    ASSERT_PIECE(m_bus_framer.detect, PIECE_FRAME, 12, 0x68, 6, 6, 0x68, 0x08, 0x05, 0x78, 0x09, 0x13, 0x07, 0xA8,
                 0x16);
    ASSERT_PIECE(m_bus_framer.detect, PIECE_NOISE, 1, 0x68, 6, 6, 0x68, 0x08, 0x05, 0x78, 0x01, 0x13, 0x07, 0xA0, 0x16);
}

static void begin_as_long_frame(uint8_t *bytes)
{
    bytes[0] = M_BUS_START_LONG;
}

/* Makes the bytes an intact long frame. */
static void seal(uint8_t *bytes, uint8_t counted)
{
    bytes[0] = M_BUS_START_LONG;
    bytes[1] = counted;
    bytes[2] = counted;
    bytes[3] = M_BUS_START_LONG;
    bytes[4 + counted] = m_bus_checksum(bytes + 4, counted);
    bytes[5 + counted] = M_BUS_STOP;
}

/* C, an address, and a data unit of one of the standard types, which has at least six bytes. */
static void make_iec_60870(uint8_t *bytes)
{
    static const uint8_t controls[] = {0x08, 0x28, 0x53, 0x73};
    static const uint8_t types[] = {1, 3, 9, 13, 30, 36, 45, 46, 50, 70, 100, 103, 107, 110, 112, 113, 120, 126};

    bytes[4] = controls[bytes[4] % sizeof controls];
    bytes[6] = types[bytes[6] % sizeof types];
    if (bytes[6] == 120) /* "File ready" has one object. */
        bytes[7] = 1;
    seal(bytes, 8 + bytes[1] % 24);
}

/* Two stations, and the function of a request for data or of its response. */
static void make_profibus(uint8_t *bytes)
{
    static const uint8_t functions[] = {0x08, 0x0A, 0x44, 0x46, 0x5C, 0x5D, 0x6D, 0x7C, 0x7D};

    bytes[6] = functions[bytes[6] % sizeof functions];
    seal(bytes, 4 + bytes[1] % 32);
}

static void test_other_traffic_is_not_claimed(void)
{
    assert_never_detected(&m_bus_framer, begin_as_long_frame);
    assert_never_detected(&m_bus_framer, make_iec_60870);
    assert_never_detected(&m_bus_framer, make_profibus);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/m_bus/prefixes", test_every_prefix_needs_more);
    g_test_add_func("/m_bus/damage", test_damage);
    g_test_add_func("/m_bus/acknowledgements", test_acknowledgements);
    g_test_add_func("/m_bus/no-header", test_a_response_without_a_header_is_evidence);
    g_test_add_func("/m_bus/short-frames", test_short_frames_are_no_evidence);
    g_test_add_func("/m_bus/other-traffic", test_other_traffic_is_not_claimed);
    return g_test_run();
}
