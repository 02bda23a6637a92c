/* The link layer of Wireless M-Bus, against an encoder that computes its CRCs bit by bit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>
#include <string.h>

#include "framing/wm_bus.h"

typedef struct {
    uint8_t bytes[320];
    size_t length;
} run_t;

static void append(run_t *run, const uint8_t *bytes, size_t size)
{
    memcpy(run->bytes + run->length, bytes, size);
    run->length += size;
}

static void append_with_crc(run_t *run, const uint8_t *block, size_t size)
{
    unsigned crc = 0;

    for (size_t i = 0; i < size; i++) {
        crc ^= (unsigned)block[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? 0x3D65 : 0);
    }
    append(run, block, size);
    append(run, (const uint8_t[]){(uint8_t)(~crc >> 8), (uint8_t)~crc}, 2);
}

/* KAM 71234568 with CI 7A, and then bytes that all differ. */
static run_t bare(size_t length)
{
    run_t run = {{(uint8_t)(length - 1), 0x44, 0x2D, 0x2C, 0x68, 0x45, 0x23, 0x71, 0x1B, 0x16, 0x7A}, length};

    for (size_t i = 11; i < length; i++)
        run.bytes[i] = (uint8_t)(i * 37 + length);
    return run;
}

static run_t format_a(size_t length)
{
    run_t packet = bare(length);
    run_t run = {0};

    append_with_crc(&run, packet.bytes, 10);
    for (size_t at = 10; at < length; at += 16)
        append_with_crc(&run, packet.bytes + at, MIN(16, length - at));
    return run;
}

static run_t format_b(size_t length)
{
    run_t packet = bare(length);
    run_t run = {0};

    packet.bytes[0] += length > 126 ? 4 : 2;
    append_with_crc(&run, packet.bytes, MIN(length, 126));
    if (length > 126)
        append_with_crc(&run, packet.bytes + 126, length - 126);
    return run;
}

static run_t last_crc_left(size_t length, int l_change)
{
    run_t with_all = format_a(length);
    run_t run = bare(length);

    run.bytes[0] = (uint8_t)(run.bytes[0] + l_change);
    append(&run, with_all.bytes + with_all.length - 2, 2);
    return run;
}

static run_t cut(run_t run, size_t length)
{
    run.length = length;
    return run;
}

static run_t flipped(run_t run, size_t at)
{
    run.bytes[at] ^= 0x10;
    return run;
}

/* The run is an undamaged packet of `whole` bytes, of which the first `kept` remain. */
static void assert_form(run_t run, wm_bus_form_t form, size_t whole, size_t kept)
{
    wm_bus_crcs_t crcs = wm_bus_find_crcs(run.bytes, run.length);
    run_t expected = bare(whole);

    g_assert_cmpint(crcs.form, ==, form);
    g_assert_cmpuint(crcs.good, ==, crcs.count);
    g_assert_cmpint(crcs.is_cut_short, ==, kept < whole);
    g_assert_cmpuint(wm_bus_remove_crcs(run.bytes, &crcs, run.bytes), ==, kept);
    g_assert_cmpmem(run.bytes + 1, kept - 1, expected.bytes + 1, kept - 1);
}

static bool is_damaged(run_t run, wm_bus_form_t promised)
{
    return wm_bus_is_damaged(run.bytes, run.length, promised);
}

static wm_bus_found_t packet_at(run_t run)
{
    return wm_bus_packet_at(run.bytes, run.length);
}

static void test_crc(void)
{
    /* The check value of the catalogue of CRC algorithms. */
    g_assert_cmphex(wm_bus_crc16((const uint8_t *)"123456789", 9), ==, 0xC2B7);
    g_assert_true(wm_bus_crc_holds((const uint8_t *)"123456789\xC2\xB7", 9));
    g_assert_false(wm_bus_crc_holds((const uint8_t *)"123456789\xB7\xC2", 9));
}

static void test_every_length_in_every_form(void)
{
    for (size_t length = 10; length <= 256; length++) {
        assert_form(bare(length), WM_BUS_FORM_BARE, length, length);
        assert_form(format_a(length), WM_BUS_FORM_A, length, length);
        g_assert_cmpuint(wm_bus_whole_length((uint8_t)(length - 1), WM_BUS_FORM_A), ==, format_a(length).length);
        if (length <= 252)
            assert_form(format_b(length), WM_BUS_FORM_B, length, length);
        for (int change = -2; change <= 2 && length > 12 && length <= 254; change += 2)
            assert_form(last_crc_left(length, change), WM_BUS_FORM_LAST_CRC, length, length);
    }
    g_assert_cmpint(wm_bus_find_crcs(NULL, 0).form, ==, WM_BUS_FORM_BARE);
}

static void test_bytes_behind_the_packet(void)
{
    assert_form(cut(bare(40), 42), WM_BUS_FORM_BARE, 40, 40);
    assert_form(cut(format_a(40), 48), WM_BUS_FORM_A, 40, 40);
    assert_form(cut(format_b(40), 44), WM_BUS_FORM_B, 40, 40);
}

static void test_cut_short(void)
{
    for (size_t length = 12; length < format_a(170).length; length++)
        assert_form(cut(format_a(170), length), WM_BUS_FORM_A, 170, 10 + (length - 12) / 18 * 16);
    for (size_t length = 128; length < 174; length++)
        assert_form(cut(format_b(170), length), WM_BUS_FORM_B, 170, 126);
    assert_form(cut(format_b(170), 126), WM_BUS_FORM_BARE, 170, 126);
    assert_form(cut(bare(170), 148), WM_BUS_FORM_BARE, 170, 148);
}

static void test_one_crc_by_chance_leaves_a_packet_bare(void)
{
    run_t run = bare(60);

    memcpy(run.bytes + 10, format_a(60).bytes + 10, 2);
    g_assert_cmpint(wm_bus_find_crcs(run.bytes, run.length).form, ==, WM_BUS_FORM_BARE);
}

static void test_damage(void)
{
    run_t header = flipped(format_a(40), 5);
    wm_bus_crcs_t crcs = wm_bus_find_crcs(header.bytes, header.length);

    g_assert_true(crcs.form == WM_BUS_FORM_A && crcs.count == 3 && crcs.good == 2);
    for (size_t at = 1; at < 42; at++) {
        g_assert_true(is_damaged(flipped(format_a(40), at), WM_BUS_FORM_A));
        g_assert_true(is_damaged(flipped(format_b(40), at), WM_BUS_FORM_B));
    }
    g_assert_false(is_damaged(format_a(40), WM_BUS_FORM_A));
    g_assert_false(is_damaged(format_b(40), WM_BUS_FORM_B));
    g_assert_true(is_damaged(cut(flipped(format_b(170), 125), 148), WM_BUS_FORM_B));
    g_assert_false(is_damaged(cut(flipped(format_b(170), 128), 148), WM_BUS_FORM_B));
    /* The second block of format B cannot be empty. */
    g_assert_true(is_damaged(cut(bare(130), 20), WM_BUS_FORM_B));
    g_assert_false(is_damaged(cut(bare(131), 20), WM_BUS_FORM_B));
}

static void test_removed_crcs_of_format_b(void)
{
    g_assert_true(wm_bus_counts_removed_crcs(41, 40));
    g_assert_false(wm_bus_counts_removed_crcs(42, 40));
    g_assert_true(wm_bus_counts_removed_crcs(130, 127));
    g_assert_false(wm_bus_counts_removed_crcs(129, 126));
}

static void test_knowing_a_packet(void)
{
    const run_t whole[] = {bare(40), format_a(40), format_b(40), last_crc_left(40, -2), cut(format_b(40), 40)};

    for (size_t i = 0; i < G_N_ELEMENTS(whole); i++) {
        wm_bus_found_t found = packet_at(whole[i]);

        g_assert_true(found.fits && !found.is_short);
        g_assert_cmpuint(found.length, ==, whole[i].length);
    }
    g_assert_true(packet_at(cut(bare(40), 30)).is_short);
    g_assert_false(packet_at(cut(bare(40), 43)).fits);
    g_assert_cmpuint(packet_at(cut(bare(40), 43)).length, ==, 40);
    g_assert_cmpint(packet_at(flipped(bare(40), WM_BUS_AT_CONTROL)).bits, ==, 0);
    g_assert_cmpint(packet_at(cut(format_b(170), 128)).bits, ==, packet_at(cut(format_b(170), 127)).bits + 16);
}

static void test_finding_a_packet(void)
{
    run_t run = {{0xFF, 0x03, 0x00}, 3};

    append(&run, bare(40).bytes, 40);
    g_assert_cmpuint(wm_bus_find_packet(run.bytes, run.length).offset, ==, 3);
    g_assert_cmpuint(wm_bus_find_packet(run.bytes, run.length).length, ==, 40);
    g_assert_cmpint(wm_bus_find_packet(run.bytes, 13).bits, ==, 0);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/wm_bus/crc", test_crc);
    g_test_add_func("/wm_bus/forms", test_every_length_in_every_form);
    g_test_add_func("/wm_bus/excess", test_bytes_behind_the_packet);
    g_test_add_func("/wm_bus/cut", test_cut_short);
    g_test_add_func("/wm_bus/chance", test_one_crc_by_chance_leaves_a_packet_bare);
    g_test_add_func("/wm_bus/damage", test_damage);
    g_test_add_func("/wm_bus/removed", test_removed_crcs_of_format_b);
    g_test_add_func("/wm_bus/know", test_knowing_a_packet);
    g_test_add_func("/wm_bus/find", test_finding_a_packet);
    return g_test_run();
}
