/* The wrapper in which the eth-bridge server of LNLS carries BSMP packets on TCP, in its three generations.
 *
 *     +------+------+--------+------------------+
 *     | code | (id) | length |       body       |
 *     +------+------+--------+------------------+
 *        1      1       4
 *
 *     code    0x11 sends a packet and returns the node's; 0x03 only sends, and 0x04 only returns
 *     id      only in generation 3. While it is 0, the headers of all generations begin alike.
 *     length  of the body, big-endian. In an answer of generation 3 it also counts the id.
 *     body    of a request: a timeout in ms (float, big-endian) and a serial packet
 *             of an answer: from generation 2 a status, then a serial packet
 *
 *     11  00 00 00 0A  42 C8 00 00  01 10 00 01 03 EB    generation 1 or 2: wait 100 ms, read variable 3 of node 1
 *     11  07  00 00 00 07  21  00 E3 00 00 1D            generation 3, id 7: data follows, Invalid ID
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/bsmp.h"

#define MAX_BODY (BSMP_BRIDGE_TIMEOUT_LENGTH + BSMP_PACKET_OVERHEAD + UINT16_MAX)
#define MAX_CODE 0x1F
#define LENGTH_SIZE 4
#define ID_HEADER_LENGTH (BSMP_BRIDGE_HEADER_LENGTH + 1)

typedef enum {
    NO,
    YES,
    UNDECIDED
} verdict_t;

static size_t read_length(const uint8_t *bytes)
{
    return (size_t)bytes[0] << 24 | (size_t)bytes[1] << 16 | (size_t)bytes[2] << 8 | bytes[3];
}

static bool is_status(uint8_t byte)
{
    return byte >= BSMP_BRIDGE_DATA && byte <= BSMP_BRIDGE_NOTHING;
}

static bool sends_packet(uint8_t code)
{
    return code == BSMP_BRIDGE_REQUEST || code == BSMP_BRIDGE_WRITE;
}

static bool returns_packet(uint8_t code)
{
    return code == BSMP_BRIDGE_REQUEST || code == BSMP_BRIDGE_READ;
}

/* Whether the LENGTH of a serial packet at `start` makes it end at `end`. */
static verdict_t packet_fits(const uint8_t *bytes, size_t length, size_t start, size_t end)
{
    if (end < start + BSMP_PACKET_OVERHEAD)
        return NO;
    if (length < start + 4)
        return UNDECIDED;
    return start + BSMP_PACKET_OVERHEAD + (bytes[start + 2] << 8 | bytes[start + 3]) == end ? YES : NO;
}

/* Whether a header with this size leads to a serial packet that fills the body. */
static verdict_t body_fits(const uint8_t *bytes, size_t length, size_t header, direction_t direction)
{
    if (length <= header)
        return UNDECIDED;

    size_t end = header + read_length(bytes + header - LENGTH_SIZE);
    verdict_t verdict = NO;

    if (direction != DIRECTION_TO_DEVICE && returns_packet(bytes[0])) {
        if (is_status(bytes[header]))
            return packet_fits(bytes, length, header + 1, end - (header == ID_HEADER_LENGTH));
        if (header != ID_HEADER_LENGTH)
            verdict = packet_fits(bytes, length, header, end);
    }
    if (verdict == NO && direction != DIRECTION_TO_HOST && sends_packet(bytes[0]))
        verdict = packet_fits(bytes, length, header + BSMP_BRIDGE_TIMEOUT_LENGTH, end);
    return verdict;
}

/* For a header that reads well both without an id and with an id of 0, on a link that has not shown its generation. */
static verdict_t guess_id(const uint8_t *bytes, size_t length, direction_t direction)
{
    size_t body = read_length(bytes + 1);

    if (body == 0) {
        if (direction == DIRECTION_TO_DEVICE)
            return sends_packet(bytes[0]) ? YES : NO;
        if (length <= ID_HEADER_LENGTH)
            return UNDECIDED;
        return is_status(bytes[ID_HEADER_LENGTH]) ? YES : body_fits(bytes, length, ID_HEADER_LENGTH, direction);
    }
    if (!sends_packet(bytes[0]) && !returns_packet(bytes[0]))
        return NO;

    verdict_t without = body_fits(bytes, length, BSMP_BRIDGE_HEADER_LENGTH, direction);

    if (without == YES)
        return NO;
    if (without == UNDECIDED)
        return UNDECIDED;
    /* A status alone, or the result of a write: nothing follows that could be waited for. */
    if (direction != DIRECTION_TO_DEVICE && body <= 2 &&
        (is_status(bytes[BSMP_BRIDGE_HEADER_LENGTH]) || (body == 1 && bytes[0] == BSMP_BRIDGE_WRITE)))
        return NO;
    return body_fits(bytes, length, ID_HEADER_LENGTH, direction);
}

bsmp_wrapper_t bsmp_wrapper(const uint8_t *bytes, size_t length, direction_t direction)
{
    bsmp_wrapper_t wrapper = {.has_id = BSMP_BRIDGE_HEADER_LENGTH + read_length(bytes + 1) != length};
    size_t header = BSMP_BRIDGE_HEADER_LENGTH + wrapper.has_id;
    size_t body = length > header ? length - header : 0;

    wrapper.has_status = direction != DIRECTION_TO_DEVICE && body > 0 && is_status(bytes[header]);
    if (wrapper.has_status || direction != DIRECTION_UNKNOWN)
        wrapper.answer = direction != DIRECTION_TO_DEVICE;
    else if (!wrapper.has_id && sends_packet(bytes[0]))
        /* Generation 1 answers from address 0 with a command that is never 0. A timeout begins so only if it is 0. */
        wrapper.answer = body < BSMP_BRIDGE_TIMEOUT_LENGTH || (bytes[header] == BSMP_MASTER && bytes[header + 1] != 0);
    else
        wrapper.answer = !wrapper.has_id && bytes[0] == BSMP_BRIDGE_READ && body > 0;
    wrapper.has_timeout = !wrapper.answer && sends_packet(bytes[0]);
    wrapper.rest = header + wrapper.has_status + (wrapper.has_timeout ? BSMP_BRIDGE_TIMEOUT_LENGTH : 0);
    wrapper.has_packet = length > wrapper.rest && (wrapper.answer ? returns_packet(bytes[0]) : wrapper.has_timeout) &&
                         !(wrapper.has_status && bytes[header] == BSMP_BRIDGE_ERROR);
    return wrapper;
}

/* The wrapper's extent. `ids` says whether the link is known to have message ids. */
static piece_t measure_wrapper(const uint8_t *bytes, size_t length, direction_t direction, verdict_t ids)
{
    if (bytes[0] == 0 || bytes[0] > MAX_CODE || (length > 2 && bytes[2] > (bytes[1] == 0)))
        return piece(PIECE_NOISE, 1);
    if (length < BSMP_BRIDGE_HEADER_LENGTH)
        return piece(PIECE_MORE, BSMP_BRIDGE_HEADER_LENGTH);

    size_t body = read_length(bytes + 1);
    verdict_t has_id = ids;

    if (bytes[1] != 0)
        has_id = YES;
    else if (body > MAX_BODY >> 8)
        has_id = NO;
    else if (ids == UNDECIDED)
        has_id = guess_id(bytes, length, direction);
    if (has_id == UNDECIDED || (has_id == YES && length < ID_HEADER_LENGTH))
        return piece(PIECE_MORE, length + 1);
    if (has_id == YES)
        body = read_length(bytes + ID_HEADER_LENGTH - LENGTH_SIZE);
    if (body > MAX_BODY)
        return piece(PIECE_NOISE, 1);

    size_t total = BSMP_BRIDGE_HEADER_LENGTH + (has_id == YES) + body;

    if (has_id == YES && direction != DIRECTION_TO_DEVICE && body >= 2) {
        if (length <= ID_HEADER_LENGTH)
            return piece(PIECE_MORE, total - 1);
        total -= is_status(bytes[ID_HEADER_LENGTH]);
    }
    return piece(length < total ? PIECE_MORE : PIECE_FRAME, total);
}

static piece_t cut_with(const uint8_t *bytes, size_t length, direction_t direction, verdict_t ids)
{
    /* An empty request with id 0 is taken for one without an id until the link shows ids, and leaves this byte. */
    if (bytes[0] == 0)
        return piece(PIECE_FILLER, 1);

    piece_t found = measure_wrapper(bytes, length, direction, ids);

    if (found.kind == PIECE_FRAME) {
        bsmp_wrapper_t wrapper = bsmp_wrapper(bytes, found.length, direction);

        if (wrapper.has_packet && found.length >= wrapper.rest + BSMP_PACKET_OVERHEAD &&
            bsmp_checksum(bytes + wrapper.rest, found.length - wrapper.rest) != 0)
            found.kind = PIECE_BAD_FRAME;
    }
    return found;
}

static piece_t cut_wrapper(const uint8_t *bytes, size_t length, direction_t direction)
{
    return cut_with(bytes, length, direction, UNDECIDED);
}

static piece_t cut_without_ids(const uint8_t *bytes, size_t length, direction_t direction)
{
    return cut_with(bytes, length, direction, NO);
}

static piece_t cut_with_ids(const uint8_t *bytes, size_t length, direction_t direction)
{
    return cut_with(bytes, length, direction, YES);
}

/* A wrapper that an intact packet fills. */
static piece_t detect_wrapper(const uint8_t *bytes, size_t length, direction_t direction)
{
    if (!sends_packet(bytes[0]) && !returns_packet(bytes[0]))
        return piece(PIECE_NOISE, 1);

    piece_t found = measure_wrapper(bytes, length, direction, UNDECIDED);

    if (found.kind != PIECE_FRAME)
        return found;

    bsmp_wrapper_t wrapper = bsmp_wrapper(bytes, found.length, direction);

    /* Modbus TCP reads like an answer with an id and no status, which no generation sends. */
    if (wrapper.has_id && wrapper.answer && !wrapper.has_status)
        return piece(PIECE_NOISE, 1);
    if (!wrapper.has_packet || packet_fits(bytes, length, wrapper.rest, found.length) != YES)
        return piece(PIECE_NOISE, 1);

    piece_t packet = bsmp_serial_framer.cut(bytes + wrapper.rest, found.length - wrapper.rest, direction);

    return packet.kind == PIECE_FRAME ? found : piece(PIECE_NOISE, 1);
}

static const framer_t *dialect_of_wrapper(const uint8_t *frame, size_t length, direction_t direction)
{
    bsmp_wrapper_t wrapper = bsmp_wrapper(frame, length, direction);

    return wrapper.has_packet || (wrapper.has_id && frame[1]) ? &bsmp_bridge_dialects[wrapper.has_id] : NULL;
}

const framer_t bsmp_bridge_framer = {
    .name = "bsmp.bridge",
    .cut = cut_wrapper,
    .detect = detect_wrapper,
    .refine = dialect_of_wrapper,
};

const framer_t bsmp_bridge_dialects[2] = {
    {.name = "bsmp.bridge", .cut = cut_without_ids},
    {.name = "bsmp.bridge", .cut = cut_with_ids},
};
