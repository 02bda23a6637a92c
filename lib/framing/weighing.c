/* In a sample, the best stretch of frames counts. The stray bytes between and after its frames cost too.
 *
 *   one ESP3 frame and nothing else                     24            = 24 bits   enough
 *   one ESP3 frame between 500 and 500 stray bytes      24 - 9 - 9    =  6 bits   not enough
 *   two ESP3 frames after 30,000 at a wrong baud rate   48 - 15       = 33 bits   enough
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/weighing.h"

#include <stdlib.h>
#include <string.h>

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* A file may hold tables of small numbers, which pass for frames without a marker far more often than random bytes do.
 */
#define UNMARKED_STRAY_FACTOR 3

/* Shorter frames, such as a one-byte acknowledgement, prove nothing. */
#define MIN_TELLING_LENGTH 4

/* A false start may claim 64 KB, and cost a checksum over it. After this many, only short frames are tried. */
#define MAX_LONG_FAILURES 16
#define MAX_SHORT_FRAME 600

#define MAX_ALIKE_AT_START 8

/* More would overflow, and change no verdict. */
#define MAX_BITS (1 << 24)

typedef struct {
    const framer_t *framer;
    bool can_start[256];
    unsigned long_failures;
    uint64_t stray;       /* All so far. */
    uint64_t stray_since; /* The latest frame. */
    uint64_t passed;      /* Bytes so far, stray or not. */
    uint64_t total;
    const uint8_t *latest; /* The latest frame. */
    size_t latest_length;
    int stretch_bits; /* Of the best stretch that ends with the latest frame. */
    int best_bits;    /* Of the best stretch, less the cost of all that follows it. */
} tally_t;

static int frame_bits(const framer_t *framer)
{
    if (framer->proof_bits)
        return framer->proof_bits;
    return framer->marked ? WEIGHING_MARKED_FRAME : WEIGHING_UNMARKED_FRAME;
}

static int stray_bits(uint64_t count)
{
    int bits = 0;

    for (; count > 0; count >>= 1)
        bits++;
    return bits;
}

int weighing_bits(const framer_t *framer, unsigned frames, uint64_t stray)
{
    return (int)frames * frame_bits(framer) - stray_bits(stray);
}

void weighing_init(weighing_t *weighing, uint64_t tried_before)
{
    *weighing = (weighing_t){.tried_before = tried_before};
}

void weighing_clear(weighing_t *weighing)
{
    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        free(weighing->sides[direction].bytes);
}

void weighing_add(weighing_t *weighing, direction_t direction, const uint8_t *bytes, size_t length)
{
    weighing_side_t *side = &weighing->sides[direction];

    if (length > side->room - side->length) {
        size_t room = 2 * (side->length + length);
        uint8_t *grown = realloc(side->bytes, room);

        if (!grown)
            return; /* A shorter sample is still a sample. */
        side->bytes = grown;
        side->room = room;
    }
    if (length > 0)
        memcpy(side->bytes + side->length, bytes, length);
    side->length += length;
}

static int stray_cost(const tally_t *tally, uint64_t count)
{
    return stray_bits(count) * (tally->framer->marked ? 1 : UNMARKED_STRAY_FACTOR);
}

/* A frame that only repeats the one before, with stray bytes between, may be one row of a table. */
static void count_frame(tally_t *tally, const uint8_t *frame, size_t length, bool telling)
{
    bool repeats =
        tally->stray_since > 0 && length == tally->latest_length && memcmp(frame, tally->latest, length) == 0;
    int worth = frame_bits(tally->framer);
    int continued = tally->stretch_bits - stray_cost(tally, tally->stray_since);
    int begun = -stray_cost(tally, tally->stray);

    if (repeats)
        worth = MIN(worth, stray_cost(tally, tally->stray_since) + (tally->framer->marked ? 4 : 0));
    tally->stretch_bits = MIN(MAX(continued, begun) + (telling ? worth : 0), MAX_BITS);
    tally->best_bits = MAX(tally->best_bits, tally->stretch_bits - stray_cost(tally, tally->total - tally->passed));
    tally->stray_since = 0;
    tally->latest = frame;
    tally->latest_length = length;
}

/* A frame, filler, or noise. */
static piece_t detect_at(tally_t *tally, const uint8_t *bytes, size_t length, direction_t direction)
{
    size_t skipped = 0;

    while (skipped < length && !tally->can_start[bytes[skipped]])
        skipped++;
    if (skipped > 0)
        return piece(PIECE_NOISE, skipped);

    piece_t found = tally->framer->detect(bytes, MIN(length, MAX_SHORT_FRAME), direction);

    if (found.kind == PIECE_MORE && found.length <= length && tally->long_failures < MAX_LONG_FAILURES) {
        found = tally->framer->detect(bytes, length, direction);
        tally->long_failures += found.kind != PIECE_FRAME;
    }
    if (found.kind == PIECE_FRAME || found.kind == PIECE_FILLER)
        return found;

    /* A line that is idle or broken gives one byte over and over. A frame can only begin near the end of those. */
    size_t alike = 1;

    while (alike < length && bytes[alike] == bytes[0])
        alike++;
    return piece(PIECE_NOISE, alike > MAX_ALIKE_AT_START ? alike - MAX_ALIKE_AT_START : 1);
}

static void tally_bytes(tally_t *tally, const uint8_t *bytes, size_t length, direction_t direction)
{
    bool in_step = tally->framer->marked;

    for (size_t at = 0; at < length;) {
        piece_t found = detect_at(tally, bytes + at, length - at, direction);
        bool telling = found.kind == PIECE_FRAME && found.length >= MIN_TELLING_LENGTH;

        /* At the start or after a frame, one that is too plain for detection earns nothing, but is not stray either. */
        if (found.kind != PIECE_FRAME && in_step) {
            piece_t plain = tally->framer->cut(bytes + at, MIN(length - at, MAX_SHORT_FRAME), direction);

            if (plain.kind == PIECE_FRAME || plain.kind == PIECE_FILLER)
                found = plain;
        }

        bool is_stray = found.kind == PIECE_NOISE;
        size_t step = found.length;

        tally->passed += step;
        tally->stray += is_stray ? step : 0;
        tally->stray_since += is_stray ? step : 0;
        if (telling || (!is_stray && tally->latest && tally->stray_since == 0))
            count_frame(tally, bytes + at, step, telling);
        in_step = found.kind == PIECE_FRAME || (in_step && !is_stray);
        at += step;
    }
}

static int weigh_framer(const weighing_t *weighing, const framer_t *framer)
{
    tally_t tally = {.framer = framer, .stray = weighing->tried_before, .stretch_bits = -MAX_BITS};

    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        tally.total += weighing->sides[direction].length;
    if (tally.total == 0)
        return 0;
    for (unsigned value = 0; value < 256; value++)
        tally.can_start[value] = framer->detect(&(uint8_t){(uint8_t)value}, 1, DIRECTION_UNKNOWN).kind != PIECE_NOISE;
    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        tally_bytes(&tally, weighing->sides[direction].bytes, weighing->sides[direction].length, direction);
    return tally.best_bits;
}

weighing_verdict_t weighing_verdict(const weighing_t *weighing)
{
    weighing_verdict_t best = {0};

    for (const framer_t *const *framer = all_framers; *framer; framer++) {
        int bits = (*framer)->detect ? weigh_framer(weighing, *framer) : 0;

        if (bits >= WEIGHING_ENOUGH && bits > best.bits)
            best = (weighing_verdict_t){.framer = *framer, .bits = bits};
    }
    return best;
}

piece_t weighing_judge(const uint8_t *bytes, size_t length)
{
    piece_t best = piece(PIECE_NOISE, 1);

    for (const framer_t *const *framer = all_framers; *framer && best.kind != PIECE_FRAME; framer++) {
        piece_t found = (*framer)->detect ? (*framer)->detect(bytes, length, DIRECTION_UNKNOWN) : best;

        if (found.kind != PIECE_NOISE)
            best = found;
    }
    return best;
}

const framer_t *weighing_marked_frame(const uint8_t *bytes, size_t length, size_t *frame_length)
{
    for (const framer_t *const *framer = all_framers; *framer && length > 0; framer++) {
        if (!(*framer)->detect || !(*framer)->marked || frame_bits(*framer) < WEIGHING_ENOUGH)
            continue;

        piece_t found = (*framer)->detect(bytes, length, DIRECTION_UNKNOWN);

        if (found.kind == PIECE_FRAME && found.length >= MIN_TELLING_LENGTH) {
            *frame_length = found.length;
            return *framer;
        }
    }
    return NULL;
}
