/* OpenMotics AIO API: frame boundaries and the checksum. Nothing is escaped, so only the length field ends a frame.
 *
 *     | STR or RTR | CID | instruction | length | payload | C  | sum | CR LF | CR LF, in a request |
 *       53 54 52     03    53 54         00 01    01        43   AC    0D 0A   0D 0A
 *
 * The length is big-endian. The sum is the low byte of that from the CID to the payload: 03 + 53 + 54 + 01 + 01 = AC.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/openmotics.h"

/* No documented payload passes 255 bytes. Detection leaves room for more, but for no length that text could spell. */
#define MAX_DETECTED_PAYLOAD 1023

unsigned openmotics_sum(const uint8_t *bytes, size_t length)
{
    unsigned sum = 0;

    for (size_t i = 0; i < length; i++)
        sum += bytes[i];
    return sum;
}

static bool is_letter(uint8_t byte)
{
    return (byte >= 'A' && byte <= 'Z') || (byte >= 'a' && byte <= 'z');
}

/* These two also hold for what may become a start word or a line end. */
static bool starts_frame(const uint8_t *bytes, size_t length)
{
    return (bytes[0] == 'S' || bytes[0] == 'R') && (length < 2 || bytes[1] == 'T') && (length < 3 || bytes[2] == 'R');
}

static bool starts_line_end(const uint8_t *bytes, size_t length)
{
    return bytes[0] == '\r' && (length < 2 || bytes[1] == '\n');
}

static piece_t cut_frame(const uint8_t *bytes, size_t length, bool strict)
{
    if (length < OPENMOTICS_HEADER_LENGTH)
        return piece(PIECE_MORE, OPENMOTICS_HEADER_LENGTH);

    size_t payload = (size_t)(bytes[OPENMOTICS_LENGTH_AT] << 8 | bytes[OPENMOTICS_LENGTH_AT + 1]);
    size_t end = OPENMOTICS_HEADER_LENGTH + payload;
    size_t total = end + OPENMOTICS_TRAILER_LENGTH;
    bool lettered = is_letter(bytes[OPENMOTICS_INSTRUCTION_AT]) && is_letter(bytes[OPENMOTICS_INSTRUCTION_AT + 1]);
    bool modest = payload <= MAX_DETECTED_PAYLOAD;

    if (strict ? !(lettered && modest) : !(lettered || modest))
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);

    /* The gateway does not look at the "C", so a frame is good without it. But it takes a "C" to be a damaged one. */
    bool marked = bytes[end] == 'C';

    if (!starts_line_end(bytes + end + 2, 2) || (!marked && (strict || !modest)))
        return piece(PIECE_NOISE, 1);
    if ((uint8_t)openmotics_sum(bytes + OPENMOTICS_CID_AT, end - OPENMOTICS_CID_AT) == bytes[end + 1])
        return piece(PIECE_FRAME, total);
    return marked ? piece(PIECE_BAD_FRAME, total) : piece(PIECE_NOISE, 1);
}

/* A frame is whole with its first CR LF. A second one may never come, so it is filler. */
static piece_t classify_bytes(const uint8_t *bytes, size_t length, bool strict)
{
    if (starts_frame(bytes, length))
        return cut_frame(bytes, length, strict);
    if (starts_line_end(bytes, length))
        return piece(length < 2 ? PIECE_MORE : PIECE_FILLER, 2);
    return piece(PIECE_NOISE, 1);
}

static piece_t cut_openmotics(const uint8_t *bytes, size_t length, direction_t direction)
{
    piece_t found = classify_bytes(bytes, length, false);

    (void)direction;
    while (found.kind == PIECE_NOISE && found.length < length &&
           !starts_frame(bytes + found.length, length - found.length) &&
           !starts_line_end(bytes + found.length, length - found.length))
        found.length++;
    return found;
}

static piece_t detect_openmotics(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    return classify_bytes(bytes, length, true);
}

const framer_t openmotics_framer = {
    .name = "openmotics",
    .cut = cut_openmotics,
    .detect = detect_openmotics,
    .baud = 115200,
    .marked = true,
    .may_overlap = true,
};
