/* The test behind every heuristic on a byte stream: frames in a row that weigh WEIGHING_TO_CLAIM bits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/probe.h"

#include "framing/weighing.h"

/* How long the tail of a frame may be with which a capture begins. */
#define SEARCH_WINDOW 48

/* A first frame that needs more than this is not waited for. */
#define MAX_WAIT 1100

static void add_marker(prober_t *prober, const framer_t *framer, uint8_t first)
{
    prober->is_marker[first] = true;
    for (unsigned second = 0; second < 256; second++) {
        if (framer->detect((const uint8_t[]){first, (uint8_t)second}, 2, DIRECTION_UNKNOWN).kind != PIECE_NOISE)
            prober->seconds[first][second / 8] |= 1U << second % 8;
    }
}

bool prober_add(prober_t *prober, const framer_t *framer)
{
    unsigned n = 0;

    while (prober->framers[n])
        n++;
    if (n == PROBE_MAX_FRAMERS)
        return false;
    prober->framers[n] = framer;
    prober->marked |= (unsigned)framer->marked << n;
    for (unsigned value = 0; value < 256; value++) {
        uint8_t byte = (uint8_t)value;

        if (framer->detect(&byte, 1, DIRECTION_UNKNOWN).kind != PIECE_NOISE)
            prober->starts[value] |= 1U << n;
        if (framer->marked && (prober->starts[value] >> n & 1))
            add_marker(prober, framer, byte);
    }
    return true;
}

/* Weighs the frames that begin the bytes. PIECE_FRAME for yes, PIECE_MORE for not yet, PIECE_NOISE for no. */
static piece_kind_t weigh_frames(const framer_t *framer, const uint8_t *bytes, size_t length, size_t stray,
                                 direction_t direction)
{
    unsigned frames = 0;

    for (size_t at = 0; at < length;) {
        piece_t found = framer->detect(bytes + at, length - at, direction);

        if (found.kind == PIECE_MORE && at + found.length <= MAX_WAIT)
            return PIECE_MORE;
        if (found.kind != PIECE_FRAME && found.kind != PIECE_FILLER)
            return PIECE_NOISE;
        frames += found.kind == PIECE_FRAME;
        if (frames > 0 && weighing_bits(framer, frames, stray) >= WEIGHING_TO_CLAIM)
            return PIECE_FRAME;
        at += found.length;
    }
    if (frames == 0)
        return PIECE_NOISE;

    /* The last frame ends the read, and so counts twice. A weak one must have begun a read too: a list of small signed
     * numbers may well end with Amber's FF 04 01 03 F9. */
    bool counts_twice = stray == 0 || weighing_bits(framer, 1, 0) >= WEIGHING_TO_CLAIM;

    if (weighing_bits(framer, frames + counts_twice, stray) >= WEIGHING_TO_CLAIM)
        return PIECE_FRAME;
    return length < MAX_WAIT ? PIECE_MORE : PIECE_NOISE;
}

static bool try_at(const prober_t *prober, const uint8_t *bytes, size_t length, size_t at, bool starts_read,
                   direction_t direction, probe_t *result)
{
    unsigned possible = prober->starts[bytes[at]] & (starts_read ? ~0U : prober->marked);

    for (const framer_t *const *framer = prober->framers; possible; framer++, possible >>= 1) {
        if (!(possible & 1))
            continue;

        piece_kind_t answer = weigh_frames(*framer, bytes + at, length - at, starts_read ? 0 : at, direction);

        if (answer == PIECE_FRAME) {
            result->framer = *framer;
            return true;
        }
        if (answer == PIECE_MORE && at < result->hopeful)
            result->hopeful = at;
    }
    return false;
}

/* The next place before `end` where a marked frame may start, or else `end`. Other people's packets all come here. */
static size_t find_marker(const prober_t *prober, const uint8_t *bytes, size_t length, size_t at, size_t end)
{
    for (;; at++) {
        while (at < end && !prober->is_marker[bytes[at]])
            at++;
        if (at >= end)
            return end;
        if (at + 1 == length || (prober->seconds[bytes[at]][bytes[at + 1] / 8] >> bytes[at + 1] % 8 & 1))
            return at;
    }
}

probe_t prober_test(const prober_t *prober, const uint8_t *bytes, size_t length, size_t latest, direction_t direction)
{
    probe_t result = {NULL, length};
    size_t read_start = length - latest;
    size_t window = length < SEARCH_WINDOW ? length : SEARCH_WINDOW;

    if (length == 0 || try_at(prober, bytes, length, 0, true, direction, &result))
        return result;
    if (read_start > 0 && latest > 0 && try_at(prober, bytes, length, read_start, true, direction, &result))
        return result;

    size_t at = find_marker(prober, bytes, length, 1, window);

    while (at < window && !try_at(prober, bytes, length, at, false, direction, &result))
        at = find_marker(prober, bytes, length, at + 1, window);
    return result;
}
