/* The framer of MyTooliT messages behind 4-byte headers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>

#include "framing/mytoolit.h"

/* The identifier 0x0100004F, stream data from STH 1 to SPU 1, with a data length code. */
#define DATA_HEADER(dlc) 0xF0 | (dlc), 0x04, 0x00, 0x10

static void assert_cut(const uint8_t *bytes, size_t length, piece_kind_t kind, size_t size)
{
    piece_t found = mytoolit_framer.cut(bytes, length, DIRECTION_UNKNOWN);

    g_assert_cmpint(found.kind, ==, kind);
    g_assert_cmpuint(found.length, ==, size);
}

static void test_identifier(void)
{
    mytoolit_id_t id = mytoolit_split(0x0A18A3C1);

    g_assert_cmphex(id.block, ==, 0x28);
    g_assert_cmphex(id.command, ==, 0x62);
    g_assert_true(id.request && !id.error);
    g_assert_cmpuint(id.sender, ==, 15);
    g_assert_cmpuint(id.receiver, ==, 1);
}

static void test_every_length_code(void)
{
    static const size_t totals[] = {4, 5, 6, 7, 8, 9, 10, 11, 12, 16, 20, 24, 28, 36, 52, 68};

    for (uint8_t dlc = 0; dlc < 16; dlc++) {
        const uint8_t bytes[80] = {DATA_HEADER(dlc)};

        for (size_t length = 1; length < totals[dlc]; length++)
            assert_cut(bytes, length, PIECE_MORE, length < 4 ? 4 : totals[dlc]);
        assert_cut(bytes, totals[dlc], PIECE_FRAME, totals[dlc]);
        assert_cut(bytes, sizeof bytes, PIECE_FRAME, totals[dlc]);
    }
}

static void test_implausible_headers_are_noise(void)
{
    static const uint8_t headers[][4] = {
        {0x00, 0x00, 0x00, 0x00}, /* Sender 0. */
        {0xF0, 0x06, 0x00, 0x10}, /* Reserved bit 9. */
        {0xF0, 0x84, 0x00, 0x10}, /* Reserved bit 15. */
        {0x20, 0x04, 0x00, 0x54}, /* An unknown block between two holders. */
    };

    for (size_t i = 0; i < G_N_ELEMENTS(headers); i++)
        assert_cut(headers[i], 4, PIECE_NOISE, 1);
}

static void test_noise_ends_at_a_header(void)
{
    static const uint8_t bytes[] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, DATA_HEADER(1), 0x80};

    assert_cut(bytes, sizeof bytes, PIECE_NOISE, 5);
    assert_cut(bytes + 5, 5, PIECE_FRAME, 5);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mytoolit/identifier", test_identifier);
    g_test_add_func("/mytoolit/lengths", test_every_length_code);
    g_test_add_func("/mytoolit/implausible", test_implausible_headers_are_noise);
    g_test_add_func("/mytoolit/noise", test_noise_ends_at_a_header);
    return g_test_run();
}
