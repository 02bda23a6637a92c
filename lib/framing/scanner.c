/* Resynchronisation. A frame that was cut off claims the bytes of the next, and so fails its checksum:
 *
 *     55 00 0A 07 01 EB A5 | 55 00 01 00 05 70 08 38 | 55 00 ...
 *     `-- cut off -------'   `-- intact -----------'
 *     `-- the 24 bytes that its header claims ------------------
 *
 * So a bad frame is searched for intact ones. docs/architecture.md lists all the rules.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/scanner.h"

/* Frames up to this size are cheap enough to try at every offset. */
#define SHORT_FRAME 300

/* Each false start that claims 64 KB costs a checksum over 64 KB. Past this much wasted work only short frames are
 * tried, until enough bytes have gone by, so that no input takes quadratic time. */
#define DEBT_LIMIT (1U << 20)
#define REPAID_PER_BYTE 16

typedef struct {
    piece_t piece;
    const framer_t *framer;
} finding_t;

static piece_t cut_and_charge(scanner_t *scanner, framer_fn framer, const uint8_t *bytes, size_t length)
{
    piece_t found = framer(bytes, length, scanner->direction);

    if (found.kind == PIECE_BAD_FRAME && found.length > SHORT_FRAME)
        scanner->debt += found.length;
    return found;
}

/* While the protocol is unknown, a bad checksum is no evidence of anything: it counts as noise. */
static finding_t find_among_candidates(scanner_t *scanner, const uint8_t *bytes, size_t length)
{
    finding_t best = {piece(PIECE_NOISE, 1), NULL};

    for (const framer_t *const *candidate = scanner->candidates; *candidate; candidate++) {
        piece_t found = cut_and_charge(scanner, (*candidate)->detect, bytes, length);

        if (found.kind == PIECE_FRAME)
            return (finding_t){found, *candidate};

        bool sooner = found.kind == PIECE_MORE && (best.piece.kind != PIECE_MORE || found.length < best.piece.length);

        if (sooner || (found.kind == PIECE_FILLER && best.piece.kind == PIECE_NOISE))
            best.piece = found;
    }
    return best;
}

static finding_t find_piece(scanner_t *scanner, const uint8_t *bytes, size_t length, bool short_only)
{
    finding_t found = {.framer = scanner->framer};

    short_only = short_only || scanner->debt > DEBT_LIMIT;
    if (short_only && length > SHORT_FRAME)
        length = SHORT_FRAME;
    if (scanner->framer)
        found.piece = cut_and_charge(scanner, scanner->framer->cut, bytes, length);
    else
        found = find_among_candidates(scanner, bytes, length);
    if (short_only && found.piece.kind == PIECE_MORE && found.piece.length > SHORT_FRAME)
        found.piece = piece(PIECE_NOISE, 1);
    return found;
}

static bool lacks_checksum(const framer_t *framer, const uint8_t *frame)
{
    return framer->is_checked && !framer->is_checked(frame);
}

/* As find_piece(), for a place inside another frame, where only a checksum tells a frame from data. */
static piece_t find_inside(scanner_t *scanner, const uint8_t *bytes, size_t length, bool short_only)
{
    if (scanner->framer && scanner->framer->checked_start && bytes[0] != scanner->framer->checked_start)
        return piece(PIECE_NOISE, 1);

    finding_t found = find_piece(scanner, bytes, length, short_only);

    if (found.piece.kind == PIECE_FRAME && lacks_checksum(found.framer, bytes))
        return piece(PIECE_NOISE, 1);
    return found.piece;
}

static size_t distance_to_next_try(piece_t found)
{
    return found.kind == PIECE_NOISE ? found.length : 1;
}

/* The first offset from 1 to `limit` - 1 at which an intact frame starts, or else `limit`. */
static size_t first_intact(scanner_t *scanner, const uint8_t *bytes, size_t length, size_t limit, bool *undecided)
{
    for (size_t at = 1; at < limit;) {
        piece_t found = find_inside(scanner, bytes + at, length - at, false);

        if (found.kind == PIECE_FRAME)
            return at;
        if (found.kind == PIECE_MORE && undecided)
            *undecided = true;
        at += distance_to_next_try(found);
    }
    return limit;
}

/* What follows the frame that ends at `at`, filler aside. A length of 0 means that the bytes end there. */
static piece_t successor(scanner_t *scanner, const uint8_t *bytes, size_t length, size_t at)
{
    while (at < length) {
        piece_t found = find_piece(scanner, bytes + at, length - at, true).piece;

        if (found.kind != PIECE_FILLER)
            return found;
        at += found.length;
    }
    return piece(PIECE_MORE, 0);
}

/* Whether the frame that starts the bytes has evidently been abandoned: two intact frames follow each other inside it,
 * or the latest read ends with one that it holds whole. One frame alone may be payload. */
static bool is_overtaken(scanner_t *scanner, const uint8_t *bytes, size_t length, size_t latest)
{
    size_t unsettled = length;

    if (latest > SHORT_FRAME && latest < length) {
        piece_t found = find_piece(scanner, bytes + length - latest, latest, false).piece;

        if (found.kind == PIECE_FRAME && found.length == latest)
            return true;
    }
    for (size_t at = scanner->searched ? scanner->searched : 1; at < length;) {
        piece_t found = find_inside(scanner, bytes + at, length - at, true);
        piece_t next = found;

        if (found.kind == PIECE_FRAME) {
            next = successor(scanner, bytes, length, at + found.length);
            if (next.kind == PIECE_FRAME || (next.length == 0 && length - at <= latest)) {
                scanner->debt += at;
                return true;
            }
        }
        if (next.kind == PIECE_MORE && at < unsettled)
            unsettled = at;
        at += distance_to_next_try(found);
    }
    scanner->searched = unsettled;
    return false;
}

/* A failed checksum means either a damaged frame, or a cut-off one that has swallowed the start of the next. */
static piece_t settle_bad(scanner_t *scanner, const uint8_t *bytes, size_t length, size_t latest, bool final,
                          piece_t bad)
{
    bool undecided = false;
    size_t intact = first_intact(scanner, bytes, length, bad.length, &undecided);
    bool fills_read = length == latest && successor(scanner, bytes, length, bad.length).length == 0;

    if (intact < bad.length)
        return piece(PIECE_CUT_OFF, intact);
    if (!undecided || final || fills_read || is_overtaken(scanner, bytes, length, latest))
        return bad;
    return piece(PIECE_MORE, length + 1);
}

/* A candidate has found an intact frame at the start of the bytes. */
static bool is_convincing(scanner_t *scanner, finding_t finding, const uint8_t *bytes, size_t length, size_t latest)
{
    if (!scanner->evidence)
        return true;

    scanner_t trial = {.framer = finding.framer, .direction = scanner->direction};
    piece_t next = successor(&trial, bytes, length, finding.piece.length);
    bool fills_read = next.length == 0 && length == latest;
    size_t end = finding.piece.length;
    bool is_followed =
        end < length && finding.framer->detect(bytes + end, length - end, scanner->direction).kind == PIECE_FRAME;

    return evidence_suffices(scanner->evidence, finding.framer, end, fills_read || is_followed);
}

piece_t scanner_next(scanner_t *scanner, const uint8_t *bytes, size_t length, size_t latest, bool final)
{
    finding_t finding = find_piece(scanner, bytes, length, false);
    piece_t found = finding.piece;
    bool was_known = scanner->framer != NULL;
    bool may_overlap = !was_known || scanner->framer->may_overlap;
    piece_kind_t abandoned = scanner->framer ? PIECE_CUT_OFF : PIECE_NOISE;

    if (found.kind == PIECE_FRAME && !scanner->framer && !is_convincing(scanner, finding, bytes, length, latest))
        found.kind = PIECE_NOISE;
    else if (found.kind == PIECE_FRAME)
        scanner->framer = finding.framer;
    else if (found.kind == PIECE_BAD_FRAME && may_overlap)
        found = settle_bad(scanner, bytes, length, latest, final, found);
    else if (found.kind == PIECE_MORE && may_overlap && (final || is_overtaken(scanner, bytes, length, latest)))
        found = piece(abandoned, first_intact(scanner, bytes, length, length, NULL));
    else if (found.kind == PIECE_MORE && final)
        found = piece(abandoned, length);

    if (found.kind != PIECE_MORE) {
        size_t repaid = found.length * REPAID_PER_BYTE;

        scanner->debt -= repaid < scanner->debt ? repaid : scanner->debt;
        scanner->searched = 0;
    }
    /* Noise has frames without a checksum too. So only the one that was convincing earns a guess any credit. */
    if (scanner->evidence && !(found.kind == PIECE_FRAME && was_known && lacks_checksum(scanner->framer, bytes)))
        evidence_count(scanner->evidence, found);
    return found;
}

void scanner_use(scanner_t *scanner, const framer_t *framer)
{
    if (scanner->framer != framer) {
        scanner->framer = framer;
        scanner->searched = 0;
    }
}
