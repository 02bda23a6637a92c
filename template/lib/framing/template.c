/* Template: where a frame ends. template.h has the picture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/template.h"

#define LENGTH_OFFSET 2
#define CODE_OFFSET 3
#define OVERHEAD (TEMPLATE_HEADER_LENGTH + 1)
#define MAX_USUAL_PAYLOAD 3
#define MAX_COMMAND 2

static const uint8_t marker[TEMPLATE_MARKER_LENGTH] = {0x54, 0x50};

uint8_t template_sum(const uint8_t *frame, size_t length)
{
    uint8_t sum = 0;

    for (size_t i = LENGTH_OFFSET; i < length - 1; i++)
        sum += frame[i];
    return sum;
}

static piece_t cut_frame(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (bytes[0] != marker[0] || (length > 1 && bytes[1] != marker[1]))
        return piece(PIECE_NOISE, 1);
    if (length < OVERHEAD)
        return piece(PIECE_MORE, OVERHEAD);

    size_t total = (size_t)bytes[LENGTH_OFFSET] + OVERHEAD;

    if (length < total)
        return piece(PIECE_MORE, total);
    return piece(template_sum(bytes, total) == bytes[total - 1] ? PIECE_FRAME : PIECE_BAD_FRAME, total);
}

/* Other people's traffic has the marker too ("HTTP"), so detection also wants a usual length and a known command. */
static piece_t detect_frame(const uint8_t *bytes, size_t length, direction_t direction)
{
    if (length > CODE_OFFSET &&
        (bytes[LENGTH_OFFSET] > MAX_USUAL_PAYLOAD || (bytes[CODE_OFFSET] & ~TEMPLATE_RESPONSE_BIT) > MAX_COMMAND))
        return piece(PIECE_NOISE, 1);
    return cut_frame(bytes, length, direction);
}

const framer_t template_framer = {
    .name = "template",
    .cut = cut_frame,
    .detect = detect_frame,
    .baud = 1200,
    .marked = true,
    .may_overlap = true,
};
