/* Amber: where a frame ends. amber.h has the picture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/amber.h"

#include "framing/bare-packets.h"

#define OVERHEAD (AMBER_AT_PAYLOAD + 1)

/* A start byte and one XOR. What else `detect` asks for makes up for FF and small numbers being common in any data. */
#define PROOF_BITS 16

/* One false start in 256 has a good checksum, and swallows what it claims. So an unknown header may not claim much. */
#define MAX_UNUSUAL_PAYLOAD 32

#define MAX_LINK_MODE 0x0F
#define MAX_STATUS 2
#define SETTINGS_HEADER_LENGTH 2 /* The address and the count. */

/* The usual lengths of a payload: from `least` up to, but without, `limit`. Both are 0 for an unknown command. */
typedef struct {
    uint16_t least, limit;
} lengths_t;

/* clang-format off */
#define EXACTLY(length) {(length), (length) + 1}
#define AT_LEAST(length) {(length), UINT8_MAX + 1}
/* clang-format on */

/* Of the request, and of the response. */
static const lengths_t usual_lengths[AMBER_RESPONSE][2] = {
    [AMBER_SEND] = {AT_LEAST(1), EXACTLY(1)},
    [AMBER_SEND_AGAIN] = {EXACTLY(0), EXACTLY(1)},
    [AMBER_RECEIVED] = {AT_LEAST(1)},
    [AMBER_SET_MODE] = {EXACTLY(1), EXACTLY(1)},
    [AMBER_RESET] = {EXACTLY(0), EXACTLY(1)},
    [AMBER_SET_CHANNEL] = {EXACTLY(1), EXACTLY(1)},
    [AMBER_WRITE_SETTINGS] = {AT_LEAST(SETTINGS_HEADER_LENGTH), EXACTLY(1)},
    [AMBER_READ_SETTINGS] = {EXACTLY(SETTINGS_HEADER_LENGTH), AT_LEAST(SETTINGS_HEADER_LENGTH)},
    [AMBER_SERIAL_NUMBER] = {EXACTLY(0), EXACTLY(4)},
    [AMBER_FIRMWARE] = {EXACTLY(0), EXACTLY(3)},
    [AMBER_RSSI] = {EXACTLY(0), EXACTLY(1)},
    [AMBER_SET_BAUD_RATE] = {EXACTLY(1), EXACTLY(1)},
    [AMBER_FACTORY_RESET] = {EXACTLY(0), EXACTLY(1)},
    [AMBER_PRELOAD] = {AT_LEAST(1), EXACTLY(1)},
    [AMBER_CLEAR_PRELOAD] = {EXACTLY(0), EXACTLY(1)},
    [AMBER_SET_KEY] = {AT_LEAST(1), EXACTLY(1)},
    [AMBER_CLEAR_KEY] = {AT_LEAST(1), EXACTLY(1)},
    [AMBER_LIST_DEVICES] = {EXACTLY(0), AT_LEAST(0)},
};

uint8_t amber_checksum(const uint8_t *frame, size_t length)
{
    uint8_t checksum = 0;

    for (size_t i = 0; i < length - 1; i++)
        checksum ^= frame[i];
    return checksum;
}

static lengths_t lengths_of(uint8_t command)
{
    return usual_lengths[command & ~AMBER_RESPONSE][command >= AMBER_RESPONSE];
}

static bool has_usual_header(const uint8_t *frame)
{
    lengths_t usual = lengths_of(frame[AMBER_AT_COMMAND]);

    return frame[0] == AMBER_START && frame[AMBER_AT_LENGTH] >= usual.least && frame[AMBER_AT_LENGTH] < usual.limit;
}

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    if (bytes[0] != AMBER_START)
        return bare_packets_framer.cut(bytes, length, direction);
    if (length > AMBER_AT_COMMAND && bytes[AMBER_AT_COMMAND] == AMBER_START)
        return piece(PIECE_NOISE, 1);
    if (length < AMBER_AT_PAYLOAD)
        return piece(PIECE_MORE, length + 1);

    size_t total = (size_t)bytes[AMBER_AT_LENGTH] + OVERHEAD;
    bool is_usual = has_usual_header(bytes);

    if (!is_usual && bytes[AMBER_AT_LENGTH] > MAX_UNUSUAL_PAYLOAD)
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);
    if (amber_checksum(bytes, total) == bytes[total - 1])
        return piece(PIECE_FRAME, total);
    return is_usual ? piece(PIECE_BAD_FRAME, total) : piece(PIECE_NOISE, 1);
}

/* Whether a frame with a usual header has a payload that bears it out. `length` is OVERHEAD + 1 or more, and may be
 * less than the frame's. A request without a payload tells nothing: FF 05 00 FA occurs in any list of small signed
 * numbers. */
static bool has_telling_payload(const uint8_t *frame, size_t length)
{
    const uint8_t *payload = frame + AMBER_AT_PAYLOAD;
    unsigned payload_length = frame[AMBER_AT_LENGTH];

    switch (frame[AMBER_AT_COMMAND]) {
    case AMBER_RECEIVED:
        return bare_packets_may_start(frame + AMBER_AT_LENGTH, length - AMBER_AT_LENGTH);
    case AMBER_SET_MODE:
        return payload[0] > 0 && payload[0] <= MAX_LINK_MODE;
    case AMBER_WRITE_SETTINGS:
        return payload[1] == payload_length - SETTINGS_HEADER_LENGTH;
    case AMBER_READ_SETTINGS | AMBER_RESPONSE: /* Fewer may come than were asked for. */
        return payload[1] >= payload_length - SETTINGS_HEADER_LENGTH;
    case AMBER_READ_SETTINGS:
    case AMBER_SERIAL_NUMBER | AMBER_RESPONSE:
    case AMBER_FIRMWARE | AMBER_RESPONSE:
        return true;
    default:
        return frame[AMBER_AT_COMMAND] >= AMBER_RESPONSE && payload_length == 1 && payload[0] <= MAX_STATUS;
    }
}

static piece_t detect(const uint8_t *bytes, size_t length, direction_t direction)
{
    if (bytes[0] != AMBER_START || (length > AMBER_AT_COMMAND && lengths_of(bytes[AMBER_AT_COMMAND]).limit == 0))
        return piece(PIECE_NOISE, 1);
    if (length > AMBER_AT_LENGTH && (bytes[AMBER_AT_LENGTH] == 0 || !has_usual_header(bytes)))
        return piece(PIECE_NOISE, 1);
    if (length <= OVERHEAD)
        return piece(PIECE_MORE, length + 1);
    if (!has_telling_payload(bytes, length))
        return piece(PIECE_NOISE, 1);

    piece_t found = cut(bytes, length, direction);

    return found.kind == PIECE_BAD_FRAME ? piece(PIECE_NOISE, 1) : found;
}

const framer_t amber_framer = {
    .name = "amber",
    .cut = cut,
    .detect = detect,
    .baud = 9600,
    .marked = true,
    .proof_bits = PROOF_BITS,
    .may_overlap = true,
    .is_checked = has_usual_header,
    .checked_start = AMBER_START,
};
