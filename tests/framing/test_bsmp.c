/* The BSMP framers, and that their heuristics leave other traffic alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>
#include <string.h>

#include "framing/bsmp.h"
#include "framing/probe.h"

#define RECORDS 1000000
#define MAX_RECORD 64

static void assert_piece(piece_t found, piece_kind_t kind, size_t length)
{
    g_assert_cmpint(found.kind, ==, kind);
    g_assert_cmpuint(found.length, ==, length);
}

/* Each prefix is a copy of its own, so that a sanitizer sees a read past it. */
static void assert_frame(framer_fn framer, const uint8_t *frame, size_t size, direction_t direction)
{
    for (size_t length = 1; length < size; length++) {
        uint8_t *prefix = g_memdup2(frame, length);
        piece_t found = framer(prefix, length, direction);

        g_assert_cmpint(found.kind, ==, PIECE_MORE);
        g_assert_cmpuint(found.length, >, length);
        g_assert_cmpuint(found.length, <=, size);
        g_free(prefix);
    }
    assert_piece(framer(frame, size, direction), PIECE_FRAME, size);
}

static void test_packet(void)
{
    /* The example of section 3.5.1, sent to node 1. */
    uint8_t frame[] = {0x01, 0x10, 0x00, 0x01, 0x03, 0xEB};

    assert_frame(bsmp_serial_framer.cut, frame, sizeof frame, DIRECTION_UNKNOWN);
    assert_frame(bsmp_serial_framer.detect, frame, sizeof frame, DIRECTION_UNKNOWN);
    assert_frame(bsmp_stream_framer.cut, frame + 1, sizeof frame - 2, DIRECTION_UNKNOWN);
    frame[5]++;
    assert_piece(bsmp_serial_framer.cut(frame, sizeof frame, DIRECTION_UNKNOWN), PIECE_BAD_FRAME, sizeof frame);
    assert_piece(bsmp_serial_framer.detect(frame, sizeof frame, DIRECTION_UNKNOWN), PIECE_NOISE, 1);
}

static void test_zeros_are_no_packet(void)
{
    static const uint8_t zeros[16];

    assert_piece(bsmp_serial_framer.cut(zeros, sizeof zeros, DIRECTION_UNKNOWN), PIECE_NOISE, 1);
    assert_piece(bsmp_serial_framer.detect(zeros, sizeof zeros, DIRECTION_UNKNOWN), PIECE_NOISE, 1);
}

static void test_odd_packet(void)
{
    /* A node's code, to a node, one byte short. */
    uint8_t frame[] = {0x07, BSMP_VERSION, 0x00, 0x02, 0x11, 0x22, 0xC3};

    assert_frame(bsmp_serial_framer.cut, frame, sizeof frame, DIRECTION_TO_DEVICE);
    assert_piece(bsmp_serial_framer.detect(frame, sizeof frame, DIRECTION_TO_DEVICE), PIECE_NOISE, 1);
    frame[6]++;
    assert_piece(bsmp_serial_framer.cut(frame, sizeof frame, DIRECTION_TO_DEVICE), PIECE_NOISE, 1);
}

static void test_generations(void)
{
    static const uint8_t first[] = {0x11, 0, 0, 0, 5, 0x00, 0xE0, 0, 0, 0x20};
    static const uint8_t second[] = {0x11, 0, 0, 0, 6, 0x21, 0x00, 0xE0, 0, 0, 0x20};
    static const uint8_t third[] = {0x11, 0, 0, 0, 0, 7, 0x21, 0x00, 0xE0, 0, 0, 0x20};

    assert_frame(bsmp_bridge_framer.detect, first, sizeof first, DIRECTION_UNKNOWN);
    assert_frame(bsmp_bridge_framer.detect, second, sizeof second, DIRECTION_UNKNOWN);
    assert_frame(bsmp_bridge_framer.detect, third, sizeof third, DIRECTION_UNKNOWN);
    assert_piece(bsmp_bridge_dialects[false].cut(third, 5, DIRECTION_TO_HOST), PIECE_FRAME, 5);
}

static size_t add_modbus_crc(uint8_t *record, size_t length)
{
    unsigned crc = 0xFFFF;

    for (size_t i = 0; i < length; i++) {
        crc ^= record[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
    }
    record[length] = crc & 0xFF;
    record[length + 1] = crc >> 8;
    return length + 2;
}

/* Small units, registers and counts, which are what looks most like BSMP. The data is random already. */
static size_t make_modbus(GRand *random, uint8_t *unit)
{
    static const uint8_t functions[] = {1, 2, 3, 4, 5, 6, 15, 16};
    uint8_t count = g_rand_int_range(random, 1, 20);

    unit[0] = g_rand_int_range(random, 0, 33);
    unit[1] = functions[g_rand_int_range(random, 0, G_N_ELEMENTS(functions))];
    if (unit[1] <= 4 && g_rand_boolean(random)) {
        unit[2] = 2 * count;
        return 3 + unit[2];
    }
    unit[2] = 0;
    unit[3] = g_rand_int_range(random, 0, 8);
    if (unit[1] != 6) {
        unit[4] = 0;
        unit[5] = count;
    }
    if (unit[1] < 15)
        return 6;
    unit[6] = 2 * count;
    return 7 + unit[6];
}

static size_t make_record(GRand *random, uint8_t *record, int kind)
{
    size_t length = g_rand_int_range(random, 1, MAX_RECORD + 1);

    for (size_t i = 0; i < MAX_RECORD; i++)
        record[i] = kind == 't' ? g_rand_int_range(random, '\t', '~' + 1) : g_rand_int_range(random, 0, 256);
    if (kind == 'm')
        return add_modbus_crc(record, make_modbus(random, record));
    if (kind == 'M') {
        memset(record + 2, 0, 3);
        record[5] = make_modbus(random, record + 6);
        return 6 + record[5];
    }
    return length;
}

/* As on a link, bytes that may yet become a frame are held for the next record. */
static void test_other_traffic(const void *kind)
{
    static uint8_t bytes[4096];
    GRand *random = g_rand_new_with_seed(3);
    prober_t prober = {0};
    size_t held = 0;

    prober_add(&prober, &bsmp_bridge_framer);
    prober_add(&prober, &bsmp_serial_framer);
    for (int n = 0; n < RECORDS; n++) {
        size_t length = make_record(random, bytes + held, GPOINTER_TO_INT(kind));
        probe_t probe = prober_test(&prober, bytes, held + length, length, (direction_t)(n % 3));

        g_assert_null(probe.framer);
        held += length - probe.hopeful;
        memmove(bytes, bytes + probe.hopeful, held);
    }
    g_rand_free(random);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/bsmp/packet", test_packet);
    g_test_add_func("/bsmp/zeros", test_zeros_are_no_packet);
    g_test_add_func("/bsmp/odd", test_odd_packet);
    g_test_add_func("/bsmp/generations", test_generations);
    g_test_add_data_func("/bsmp/other/random", GINT_TO_POINTER('r'), test_other_traffic);
    g_test_add_data_func("/bsmp/other/text", GINT_TO_POINTER('t'), test_other_traffic);
    g_test_add_data_func("/bsmp/other/modbus-rtu", GINT_TO_POINTER('m'), test_other_traffic);
    g_test_add_data_func("/bsmp/other/modbus-tcp", GINT_TO_POINTER('M'), test_other_traffic);
    return g_test_run();
}
