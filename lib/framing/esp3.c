/* EnOcean Serial Protocol 3: packet boundaries and CRC8.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/esp3.h"

#include <string.h>

/* With a damaged header CRC the lengths are only believed up to the size of ordinary packets. */
#define MAX_UNVERIFIED 128

/* PioTek's TCP gateways send this between packets. */
static const char keep_alive[] = "IM2M";
#define KEEP_ALIVE_LENGTH (sizeof keep_alive - 1)

/* x^8 = x^2 + x + 1, so a byte is shifted out by multiplying with that, and again for the bits that overflow. Its
 * square, x^4 + x^2 + 1, shifts by two bytes. */
#define TIMES_7(n) ((n) ^ (n) << 1 ^ (n) << 2)
#define TIMES_21(n) ((n) ^ (n) << 2 ^ (n) << 4)
#define ENTRY(times, n) (uint8_t)(times(n) ^ TIMES_7(times(n) >> 8))
#define ENTRIES_4(times, n) ENTRY(times, n), ENTRY(times, (n) + 1), ENTRY(times, (n) + 2), ENTRY(times, (n) + 3)
#define ENTRIES_16(times, n)                                                                                           \
    ENTRIES_4(times, n), ENTRIES_4(times, (n) + 4), ENTRIES_4(times, (n) + 8), ENTRIES_4(times, (n) + 12)
#define ENTRIES_64(times, n)                                                                                           \
    ENTRIES_16(times, n), ENTRIES_16(times, (n) + 16), ENTRIES_16(times, (n) + 32), ENTRIES_16(times, (n) + 48)
#define TABLE(times) ENTRIES_64(times, 0), ENTRIES_64(times, 64), ENTRIES_64(times, 128), ENTRIES_64(times, 192)

uint8_t esp3_crc8(const uint8_t *bytes, size_t length)
{
    static const uint8_t by_one[256] = {TABLE(TIMES_7)};
    static const uint8_t by_two[256] = {TABLE(TIMES_21)};
    uint8_t crc = length % 2 ? by_one[bytes[0]] : 0;

    for (size_t i = length % 2; i < length; i += 2)
        crc = by_two[crc ^ bytes[i]] ^ by_one[bytes[i + 1]];
    return crc;
}

static bool is_defined_type(uint8_t type)
{
    return (type >= ESP3_RADIO_ERP1 && type <= ESP3_REMOTE_MAN_COMMAND) || type == ESP3_RADIO_MESSAGE ||
           type == ESP3_RADIO_ERP2 || type == ESP3_COMMAND_ACCEPTED || type == ESP3_RADIO_802_15_4 ||
           type == ESP3_COMMAND_2_4;
}

static piece_t cut_packet(const uint8_t *bytes, size_t length)
{
    if (length < ESP3_HEADER_LENGTH)
        return piece(PIECE_MORE, ESP3_HEADER_LENGTH);

    size_t body = (size_t)(bytes[1] << 8 | bytes[2]) + bytes[3];
    size_t total = ESP3_HEADER_LENGTH + body + 1;
    bool header_good = esp3_crc8(bytes + 1, 4) == bytes[5];

    /* A sync byte followed by zeros passes both CRCs. */
    if (body == 0 && !(header_good && is_defined_type(bytes[4])))
        return piece(PIECE_NOISE, 1);
    if (!header_good && (total > MAX_UNVERIFIED || !is_defined_type(bytes[4])))
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);

    bool data_good = esp3_crc8(bytes + ESP3_HEADER_LENGTH, body) == bytes[total - 1];

    if (!header_good && !data_good)
        return piece(PIECE_NOISE, 1);
    return piece(header_good && data_good ? PIECE_FRAME : PIECE_BAD_FRAME, total);
}

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (bytes[0] == ESP3_SYNC)
        return cut_packet(bytes, length);
    if (memcmp(bytes, keep_alive, length < KEEP_ALIVE_LENGTH ? length : KEEP_ALIVE_LENGTH) == 0)
        return piece(length < KEEP_ALIVE_LENGTH ? PIECE_MORE : PIECE_FILLER, KEEP_ALIVE_LENGTH);

    size_t noise = 1;

    while (noise < length && bytes[noise] != ESP3_SYNC && bytes[noise] != (uint8_t)keep_alive[0])
        noise++;
    return piece(PIECE_NOISE, noise);
}

static piece_t detect(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (bytes[0] != ESP3_SYNC)
        return piece(PIECE_NOISE, 1);
    if (length >= ESP3_HEADER_LENGTH && (!is_defined_type(bytes[4]) || esp3_crc8(bytes + 1, 4) != bytes[5]))
        return piece(PIECE_NOISE, 1);
    return cut_packet(bytes, length);
}

const framer_t esp3_framer = {
    .name = "esp3",
    .cut = cut,
    .detect = detect,
    .baud = 57600,
    .usb_name = "*enocean*usb ?00*",
    .marked = true,
    .may_overlap = true,
};
