/* EnOcean Serial Protocol 2, which TCM 120 modules and Eltako's RS-485 bus speak. Every frame has 14 bytes:
 *
 *     A5 5A  HH  OO  DD DD DD DD DD DD DD DD DD  SS
 *
 *     HH  header: the kind of frame in 3 bits, then the length, always 11, in 5
 *     OO  ORG: the kind of telegram, command or message
 *     DD  what ORG makes of nine bytes
 *     SS  the sum of the 11 bytes from HH on, modulo 256
 *
 *     A5 5A  AB  FC  00 00 00 00 00 00 00 00 09  B0    a poll of bus address 9: AB + FC + 09 = 1B0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/esp2.h"

#define LENGTH_BITS 0x1F

uint8_t esp2_checksum(const uint8_t *body)
{
    uint8_t sum = 0;

    for (size_t i = 0; i < ESP2_BODY_LENGTH; i++)
        sum += body[i];
    return sum;
}

/* As far as there are bytes to tell. */
static bool starts_frame(const uint8_t *bytes, size_t length)
{
    if (bytes[0] != ESP2_SYNC_1 || (length > 1 && bytes[1] != ESP2_SYNC_2))
        return false;
    return length <= ESP2_AT_HEADER || (bytes[ESP2_AT_HEADER] & LENGTH_BITS) == ESP2_BODY_LENGTH;
}

static piece_t cut_frame(const uint8_t *bytes, size_t length)
{
    if (length < ESP2_FRAME_LENGTH)
        return piece(PIECE_MORE, ESP2_FRAME_LENGTH);

    bool sum_holds = esp2_checksum(bytes + ESP2_AT_HEADER) == bytes[ESP2_AT_CHECKSUM];

    return piece(sum_holds ? PIECE_FRAME : PIECE_BAD_FRAME, ESP2_FRAME_LENGTH);
}

static piece_t cut_esp2(const uint8_t *bytes, size_t length, direction_t direction)
{
    size_t noise = 1;

    (void)direction;
    if (starts_frame(bytes, length))
        return cut_frame(bytes, length);
    while (noise < length && bytes[noise] != ESP2_SYNC_1)
        noise++;
    return piece(PIECE_NOISE, noise);
}

static bool is_telling(uint8_t header, uint8_t org)
{
    if (header == ESP2_RECEIVED || header == ESP2_TO_SEND)
        return esp2_is_telegram_org(org);
    return header == ESP2_MESSAGE || header == ESP2_COMMAND;
}

/* A5 also begins each 4BS telegram inside ESP3, so the header and ORG must speak for ESP2 too. */
static piece_t detect_esp2(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (!starts_frame(bytes, length))
        return piece(PIECE_NOISE, 1);
    if (length > ESP2_AT_ORG && !is_telling(bytes[ESP2_AT_HEADER], bytes[ESP2_AT_ORG]))
        return piece(PIECE_NOISE, 1);
    return cut_frame(bytes, length);
}

/* The rate is that of Eltako's FAM14 and FGW14-USB. TCM 120 modules and the FAM-USB run at 9600. */
const framer_t esp2_framer = {
    .name = "esp2",
    .cut = cut_esp2,
    .detect = detect_esp2,
    .baud = 57600,
    .marked = true,
    .may_overlap = true,
};
