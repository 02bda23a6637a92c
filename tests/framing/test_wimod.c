/* The WiMOD framer, and the heuristic with it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "cutting.h"
#include "framing/probe.h"
#include "framing/scanner.h"
#include "framing/wimod.h"

/* The specification's Ping request, without its ENDs. */
#define PING 0x01, 0x01, 0x16, 0x07

#define ASSERT_CUT(...) ASSERT_PIECE(wimod_framer.cut, __VA_ARGS__)

#define RECORDS 1000000
#define MAX_RECORD 256

static void test_crc_check_value(void)
{
    g_assert_cmphex(wimod_crc16((const uint8_t *)"123456789", 9), ==, 0x906E);
}

static void test_every_prefix_needs_more(void)
{
    static const uint8_t frame[] = {SLIP_END, PING, SLIP_END};

    for (size_t length = 1; length < sizeof frame; length++)
        assert_piece(wimod_framer.cut(frame, length, DIRECTION_UNKNOWN), PIECE_MORE, length + 1);
    assert_piece(wimod_framer.cut(frame, sizeof frame, DIRECTION_UNKNOWN), PIECE_FRAME, 6);
}

static void test_every_end_is_a_boundary(void)
{
    ASSERT_CUT(PIECE_FILLER, 3, SLIP_END, SLIP_END, SLIP_END, PING, SLIP_END);
    ASSERT_CUT(PIECE_FRAME, 5, PING, SLIP_END, PING, SLIP_END);
    ASSERT_CUT(PIECE_NOISE, 6, 0x12, 0x34, 0x56, 0x78, 0x90, SLIP_END, SLIP_END, PING, SLIP_END);
    ASSERT_CUT(PIECE_NOISE, 4, SLIP_END, 0x00, 0x00, SLIP_END);
    ASSERT_CUT(PIECE_BAD_FRAME, 6, SLIP_END, 0x55, 0x01, 0x16, 0x07, SLIP_END);
    ASSERT_CUT(PIECE_BAD_FRAME, 5, 0x01, 0x01, 0x16, 0x08, SLIP_END);
}

static void test_escapes(void)
{
    static const uint8_t escaped[] = {0xDB, 0xDC, 0xDC, 0xDB, 0xDD, 0xDD, 0xDB, 0x01, 0xDB};
    static const uint8_t want[] = {0xC0, 0xDC, 0xDB, 0xDD, 0xDB, 0x01, 0xDB};
    uint8_t message[sizeof escaped];
    size_t bad_escape;
    size_t length = wimod_unescape(escaped, sizeof escaped, message, &bad_escape);

    g_assert_cmpmem(message, length, want, sizeof want);
    g_assert_cmpuint(bad_escape, ==, 6);
}

static void test_an_endless_frame_is_not_waited_for(void)
{
    static const uint8_t bytes[1010] = {SLIP_END, 0x01};

    assert_piece(wimod_framer.cut(bytes, 1009, DIRECTION_UNKNOWN), PIECE_MORE, 1010);
    assert_piece(wimod_framer.cut(bytes, 1010, DIRECTION_UNKNOWN), PIECE_NOISE, 1009);
}

static bool is_claimed(const uint8_t *bytes, size_t length)
{
    static prober_t prober;

    if (!prober.framers[0])
        prober_add(&prober, &wimod_framer);
    return prober_test(&prober, bytes, length, length, DIRECTION_UNKNOWN).framer != NULL;
}

static void test_modbus_tcp_is_not_waited_for(void)
{
    static const uint8_t request[] = {0xC0, 0x02, 0x00, 0x00, 0x00, 0x06, 0x01, 0x03, 0x00, 0x00, 0x00, 0x08};

    g_assert_cmpint(wimod_framer.detect(request, sizeof request, DIRECTION_UNKNOWN).kind, ==, PIECE_NOISE);
}

static void test_detection_behind_a_wake_up_run(void)
{
    static const uint8_t bytes[] = {SLIP_END, SLIP_END, SLIP_END, PING, SLIP_END};

    g_assert_true(is_claimed(bytes, sizeof bytes));
    g_assert_false(is_claimed(bytes + 3, sizeof bytes - 3));
}

static size_t ends_counted;

static piece_t detect_and_count(const uint8_t *bytes, size_t length, direction_t direction)
{
    piece_t found = wimod_framer.detect(bytes, length, direction);

    if (found.kind == PIECE_FILLER)
        ends_counted += found.length;
    return found;
}

static piece_t detect_false_start(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    return bytes[0] == SLIP_END ? piece(PIECE_NOISE, 1) : piece(PIECE_MORE, length + 1);
}

/* How many ENDs are counted while the scanner searches a false start that a run of them follows. */
static size_t work_behind_false_start(size_t run)
{
    static const framer_t counting = {.detect = detect_and_count};
    static const framer_t other = {.detect = detect_false_start};
    static const framer_t *const candidates[] = {&other, &counting, NULL};
    uint8_t *bytes = g_malloc0(1 + run);
    scanner_t scanner = {.candidates = candidates};

    memset(bytes + 1, SLIP_END, run);
    ends_counted = 0;
    assert_piece(scanner_next(&scanner, bytes, 1 + run, 1 + run, true), PIECE_NOISE, 1 + run);
    g_free(bytes);
    return ends_counted;
}

static void test_ends_behind_a_false_start_take_linear_time(void)
{
    size_t work = work_behind_false_start(4000);

    g_assert_cmpuint(work, >, 0);
    g_assert_cmpuint(work_behind_false_start(16000), <, 5 * work);
}

static void make_text(uint8_t *bytes, size_t length)
{
    /* Latin-1, in which END is a letter, and SAP 09 a tab. */
    static const char letters[] = "etaoin shrdlu\t\r\n0123456789,.\xC0\xDB\xDC";

    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)letters[bytes[i] % (sizeof letters - 1)];
}

static void make_modbus(uint8_t *bytes, size_t length)
{
    unsigned crc = 0xFFFF;

    bytes[0] = bytes[0] & 1 ? 1 : bytes[0];
    bytes[1] = 1 + bytes[1] % 4;
    bytes[2] = (uint8_t)(length - 5);
    for (size_t i = 0; i < length - 2; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
    }
    bytes[length - 2] = (uint8_t)crc;
    bytes[length - 1] = (uint8_t)(crc >> 8);
}

static void test_other_traffic_is_not_claimed(void)
{
    GRand *generator = g_rand_new_with_seed(1);
    uint32_t words[MAX_RECORD / 4] = {0};
    uint8_t *bytes = (uint8_t *)words;

    for (unsigned n = 0; n < 3 * RECORDS; n++) {
        size_t length = (size_t)g_rand_int_range(generator, 6, MAX_RECORD);

        for (size_t i = 0; i <= length / 4; i++)
            words[i] = g_rand_int(generator);
        if (n % 3 == 1)
            make_text(bytes, length);
        else if (n % 3 == 2)
            make_modbus(bytes, length);
        g_assert_false(is_claimed(bytes, length));
    }
    g_rand_free(generator);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wimod/crc", test_crc_check_value);
    g_test_add_func("/wimod/prefixes", test_every_prefix_needs_more);
    g_test_add_func("/wimod/boundaries", test_every_end_is_a_boundary);
    g_test_add_func("/wimod/escapes", test_escapes);
    g_test_add_func("/wimod/endless", test_an_endless_frame_is_not_waited_for);
    g_test_add_func("/wimod/modbus-tcp", test_modbus_tcp_is_not_waited_for);
    g_test_add_func("/wimod/detection", test_detection_behind_a_wake_up_run);
    g_test_add_func("/wimod/linear", test_ends_behind_a_false_start_take_linear_time);
    g_test_add_func("/wimod/other-traffic", test_other_traffic_is_not_claimed);
    return g_test_run();
}
