/* The scanner, with a protocol made up for it: a byte AA, a 16-bit length, that many bytes, and a byte 01 in place of a
 * checksum.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>

#include "framing/scanner.h"

#define MARKER 0xAA
#define OVERHEAD 4

static uint64_t bytes_summed;

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (bytes[0] != MARKER)
        return piece(PIECE_NOISE, 1);
    if (length < OVERHEAD)
        return piece(PIECE_MORE, OVERHEAD);

    size_t total = ((size_t)bytes[1] << 8 | bytes[2]) + OVERHEAD;

    if (length < total)
        return piece(PIECE_MORE, total);
    bytes_summed += total;
    return piece(bytes[total - 1] == 1 ? PIECE_FRAME : PIECE_BAD_FRAME, total);
}

static const framer_t unmarked = {.name = "made up", .cut = cut, .detect = cut, .may_overlap = true};
static const framer_t *const candidates[] = {&unmarked, NULL};
static const uint8_t frame[] = {MARKER, 0, 0, 1};

/* Returns the number of intact frames. */
static unsigned scan(scanner_t *scanner, const GByteArray *line)
{
    unsigned frames = 0;

    for (size_t at = 0; at < line->len;) {
        piece_t found = scanner_next(scanner, line->data + at, line->len - at, line->len, true);

        frames += found.kind == PIECE_FRAME;
        at += found.length;
    }
    return frames;
}

static void append_run(GByteArray *line, uint8_t byte, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        g_byte_array_append(line, &byte, 1);
}

/* Every byte starts a frame of 43,694 bytes. Without a limit, that is a checksum over 43,694 times the input. */
static void test_wasted_work_is_limited(void)
{
    g_autoptr(GByteArray) line = g_byte_array_new();
    scanner_t scanner = {.framer = &unmarked};

    append_run(line, MARKER, 200000);
    g_byte_array_append(line, frame, sizeof frame);
    bytes_summed = 0;
    g_assert_cmpuint(scan(&scanner, line), ==, 1);
    g_assert_cmpuint(bytes_summed, <, (uint64_t)40 * line->len);
}

static unsigned frames_found_after_noise(unsigned noise, unsigned frames)
{
    g_autoptr(GByteArray) line = g_byte_array_new();
    evidence_t evidence = {0};
    scanner_t scanner = {.candidates = candidates, .evidence = &evidence};

    append_run(line, 0, noise);
    for (unsigned i = 0; i < frames; i++)
        g_byte_array_append(line, frame, sizeof frame);
    append_run(line, 0, 1);
    return scan(&scanner, line);
}

static void test_a_guess_needs_more_after_more_noise(void)
{
    g_assert_cmpuint(frames_found_after_noise(10, 1), ==, 1);
    g_assert_cmpuint(frames_found_after_noise(10000, 1), ==, 0);
    g_assert_cmpuint(frames_found_after_noise(10000, 2), ==, 2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/scanner/wasted_work_is_limited", test_wasted_work_is_limited);
    g_test_add_func("/scanner/a_guess_needs_more_after_more_noise", test_a_guess_needs_more_after_more_noise);
    return g_test_run();
}
