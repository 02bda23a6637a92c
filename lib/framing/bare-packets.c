/* Bare packets: where one starts, by its header alone. bare-packets.h has the picture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/bare-packets.h"

#include <string.h>

#include "framing/wm_bus.h"

#define HEADER_WITH_CI (WM_BUS_HEADER_LENGTH + 1)
#define C_SEND_NO_REPLY 0x44

/* Random bytes have a typical header once in 2^19 tries. But every stick's frames hold such packets too, and only two
 * in a row show that there is no frame around them. So one must be too little for a guess, after one stray byte. */
#define PROOF_BITS 7

/* As most meters send it: C 44, three letters, a decimal id and a common CI. Any start of a manufacturer's code goes
 * with this one's second byte. */
static const uint8_t typical_header[HEADER_WITH_CI] = {0xFF, C_SEND_NO_REPLY, 0x2D, 0x2D, 0, 0, 0, 0, 0, 0, 0x7A};

/* The weight of a header. Bytes that have not come yet are taken to be typical, and L earns nothing. */
static int header_bits(const uint8_t *bytes, size_t length)
{
    uint8_t header[HEADER_WITH_CI];

    if (bytes[0] < WM_BUS_HEADER_LENGTH)
        return 0;
    memcpy(header, typical_header, sizeof header);
    memcpy(header + 1, bytes + 1, (length < sizeof header ? length : sizeof header) - 1);
    return wm_bus_packet_at(header, sizeof header).bits;
}

bool bare_packets_may_start(const uint8_t *bytes, size_t length)
{
    return header_bits(bytes, length) > 0;
}

static bool is_text(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] > '~' || (bytes[i] < ' ' && bytes[i] != '\t' && bytes[i] != '\n' && bytes[i] != '\r'))
            return false;
    }
    return true;
}

/* As far as the bytes go. Text often has all the traits: C 44 is a "D", and CI 72 an "r". */
static bool is_typical(const uint8_t *bytes, size_t length)
{
    if (length > WM_BUS_AT_CONTROL && bytes[WM_BUS_AT_CONTROL] != C_SEND_NO_REPLY)
        return false;
    if (length >= HEADER_WITH_CI && is_text(bytes + 1, HEADER_WITH_CI - 1))
        return false;
    return header_bits(bytes, length) == header_bits(typical_header, HEADER_WITH_CI);
}

/* Where another packet starts inside this one and runs past its end, or else 0. */
static size_t find_successor(const uint8_t *packet, size_t length)
{
    for (size_t at = 1; at + HEADER_WITH_CI <= length; at++) {
        if (packet[at] >= length - at && is_typical(packet + at, HEADER_WITH_CI))
            return at;
    }
    return 0;
}

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    size_t total = bytes[0] + 1U;

    (void)direction;
    if (!bare_packets_may_start(bytes, length))
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, length < HEADER_WITH_CI ? length + 1 : total);

    /* A packet that has lost its end would give the next one's header as its readings. */
    size_t successor = find_successor(bytes, total);

    return successor ? piece(PIECE_NOISE, successor) : piece(PIECE_FRAME, total);
}

static piece_t detect(const uint8_t *bytes, size_t length, direction_t direction)
{
    return is_typical(bytes, length) ? cut(bytes, length, direction) : piece(PIECE_NOISE, 1);
}

static bool is_checked(const uint8_t *frame)
{
    (void)frame;
    return false;
}

const framer_t bare_packets_framer = {
    .name = "wm_bus.stream",
    .cut = cut,
    .detect = detect,
    .baud = 19200,
    .proof_bits = PROOF_BITS,
    .is_checked = is_checked,
};
