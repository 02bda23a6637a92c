/* Each threshold of the weight of evidence, from both sides.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>
#include <string.h>

#include "framing/bsmp.h"
#include "framing/esp3.h"
#include "framing/evidence.h"
#include "framing/probe.h"
#include "framing/weighing.h"

static const uint8_t esp3_frame[] = {0x55, 0x00, 0x01, 0x00, 0x05, 0x70, 0x08, 0x38};
static const uint8_t bsmp_packet[] = {0x01, 0x10, 0x00, 0x01, 0x03, 0xEB};

/* No frame of either protocol begins with it. */
#define STRAY 0x99

static framer_t weak_framer(void)
{
    framer_t framer = esp3_framer;

    framer.proof_bits = 10;
    return framer;
}

/* How many frames in a row it takes. */
static unsigned frames_to_guess(const framer_t *framer, uint64_t stray, bool seconded)
{
    evidence_t evidence = {.stray_bytes = stray};
    unsigned frames = 1;

    for (; !evidence_suffices(&evidence, framer, 8, seconded) && frames < 100; frames++)
        evidence_count(&evidence, piece(PIECE_NOISE, 8));
    return frames;
}

static void test_guess(void)
{
    framer_t weak = weak_framer();

    g_assert_cmpuint(frames_to_guess(&bsmp_serial_framer, 255, false), ==, 1);
    g_assert_cmpuint(frames_to_guess(&bsmp_serial_framer, 256, false), ==, 2);
    g_assert_cmpuint(frames_to_guess(&bsmp_serial_framer, 1U << 31, false), ==, 2);
    g_assert_cmpuint(frames_to_guess(&bsmp_serial_framer, 1U << 31, true), ==, 1);
    g_assert_cmpuint(frames_to_guess(&esp3_framer, (128 << 10) - 1, false), ==, 1);
    g_assert_cmpuint(frames_to_guess(&esp3_framer, 128 << 10, false), ==, 2);
    g_assert_cmpuint(frames_to_guess(&weak, 7, false), ==, 1);
    g_assert_cmpuint(frames_to_guess(&weak, 8, false), ==, 2);
    g_assert_cmpuint(frames_to_guess(&weak, 10000, false), ==, 3);
}

/* In `read`, F is a frame and a dot a stray byte. */
static probe_t probe(const framer_t *framer, const char *read)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    g_autofree prober_t *prober = g_new0(prober_t, 1);

    prober_add(prober, framer);
    for (; *read; read++) {
        if (*read == '.')
            g_byte_array_append(bytes, &(uint8_t){STRAY}, 1);
        else if (framer->marked)
            g_byte_array_append(bytes, esp3_frame, sizeof esp3_frame);
        else
            g_byte_array_append(bytes, bsmp_packet, sizeof bsmp_packet);
    }
    return prober_test(prober, bytes->data, bytes->len, bytes->len, DIRECTION_UNKNOWN);
}

static void test_claim(void)
{
    framer_t weak = weak_framer();

    g_assert_nonnull(probe(&esp3_framer, "F.").framer);
    g_assert_nonnull(probe(&esp3_framer, ".F").framer);
    g_assert_nonnull(probe(&esp3_framer, ".FF.").framer);
    g_assert_null(probe(&esp3_framer, ".F.").framer);
    g_assert_nonnull(probe(&bsmp_serial_framer, "F").framer);
    g_assert_nonnull(probe(&bsmp_serial_framer, "FF.").framer);
    g_assert_null(probe(&bsmp_serial_framer, "F.").framer);
    g_assert_nonnull(probe(&weak, "FF").framer);
    g_assert_nonnull(probe(&weak, "FFF.").framer);
    g_assert_null(probe(&weak, "FF.").framer);
    /* One weak frame waits for the next read. */
    g_assert_null(probe(&weak, "F").framer);
    g_assert_cmpuint(probe(&weak, "F").hopeful, ==, 0);
}

static const framer_t *verdict_after(size_t stray)
{
    uint8_t noise[1024];
    weighing_t weighing;

    memset(noise, STRAY, sizeof noise);
    weighing_init(&weighing, 0);
    weighing_add(&weighing, DIRECTION_UNKNOWN, noise, stray);
    weighing_add(&weighing, DIRECTION_UNKNOWN, esp3_frame, sizeof esp3_frame);

    const framer_t *framer = weighing_verdict(&weighing).framer;

    weighing_clear(&weighing);
    return framer;
}

static void test_import(void)
{
    g_assert_true(verdict_after(1023) == &esp3_framer);
    g_assert_null(verdict_after(1024));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/weighing/guess", test_guess);
    g_test_add_func("/weighing/claim", test_claim);
    g_test_add_func("/weighing/import", test_import);
    return g_test_run();
}
