/* MyTooliT: the boundaries of messages that follow each other behind 4-byte headers.
 *
 *     | header: identifier << 4 | data length code | payload |      the header is little-endian
 *                     11 3C 02 10                      A2           identifier 010023C1, code 1: one byte
 *
 * The codes 0 to 8 are the payload's length, and 9 to 15 stand for 12 to 64 bytes. There is no checksum.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/mytoolit.h"

bool mytoolit_is_defined_block(uint8_t block)
{
    return block == MYTOOLIT_SYSTEM || block == MYTOOLIT_STREAMING || block == MYTOOLIT_STATISTICS ||
           block == MYTOOLIT_CONFIGURATION || (block >= MYTOOLIT_EEPROM && block <= MYTOOLIT_TEST);
}

bool mytoolit_is_well_formed(uint32_t identifier)
{
    return !(identifier & (MYTOOLIT_ID_VERSION | MYTOOLIT_ID_RESERVED)) &&
           !mytoolit_is_broadcast(mytoolit_split(identifier).sender);
}

/* There is neither a marker nor a checksum, so only an implausible header shows that the stream is out of step. */
static bool is_plausible(uint32_t identifier)
{
    mytoolit_id_t id = mytoolit_split(identifier);

    return mytoolit_is_well_formed(identifier) &&
           (mytoolit_is_defined_block(id.block) || mytoolit_is_spu(id.sender) || mytoolit_is_spu(id.receiver));
}

static uint32_t identifier_at(const uint8_t *bytes)
{
    return ((uint32_t)bytes[3] << 24 | bytes[2] << 16 | bytes[1] << 8 | bytes[0]) >> MYTOOLIT_DLC_BITS;
}

static piece_t cut_mytoolit(const uint8_t *bytes, size_t length, direction_t direction)
{
    /* By data length code, as in CAN FD. */
    static const uint8_t payload_lengths[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};
    size_t noise = 0;

    (void)direction;
    if (length < MYTOOLIT_HEADER_LENGTH)
        return piece(PIECE_MORE, MYTOOLIT_HEADER_LENGTH);
    while (noise + MYTOOLIT_HEADER_LENGTH <= length && !is_plausible(identifier_at(bytes + noise)))
        noise++;
    if (noise)
        return piece(PIECE_NOISE, noise);

    size_t total = MYTOOLIT_HEADER_LENGTH + payload_lengths[bytes[0] & 0x0F];

    return piece(length < total ? PIECE_MORE : PIECE_FRAME, total);
}

const framer_t mytoolit_framer = {
    .name = "mytoolit.stream",
    .cut = cut_mytoolit,
};
