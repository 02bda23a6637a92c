/* EnOcean Serial Protocol 3: packet boundaries and CRC8.
 *
 *     55  DD DD  OO  TT  HH  data ...  optional data ...  CC
 *
 *     DD  the length of the data        TT  the packet type            CC  the CRC of data and optional data
 *     OO  that of the optional data     HH  the CRC of DD DD OO TT
 *
 *     55  00 01  00  05  70  08  38     one byte of data, type COMMON_COMMAND: CO_RD_IDBASE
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

/* The CRC of each single byte. */
/* clang-format off */
static const uint8_t crc8_table[256] = {
    0x00, 0x07, 0x0E, 0x09, 0x1C, 0x1B, 0x12, 0x15, 0x38, 0x3F, 0x36, 0x31, 0x24, 0x23, 0x2A, 0x2D,
    0x70, 0x77, 0x7E, 0x79, 0x6C, 0x6B, 0x62, 0x65, 0x48, 0x4F, 0x46, 0x41, 0x54, 0x53, 0x5A, 0x5D,
    0xE0, 0xE7, 0xEE, 0xE9, 0xFC, 0xFB, 0xF2, 0xF5, 0xD8, 0xDF, 0xD6, 0xD1, 0xC4, 0xC3, 0xCA, 0xCD,
    0x90, 0x97, 0x9E, 0x99, 0x8C, 0x8B, 0x82, 0x85, 0xA8, 0xAF, 0xA6, 0xA1, 0xB4, 0xB3, 0xBA, 0xBD,
    0xC7, 0xC0, 0xC9, 0xCE, 0xDB, 0xDC, 0xD5, 0xD2, 0xFF, 0xF8, 0xF1, 0xF6, 0xE3, 0xE4, 0xED, 0xEA,
    0xB7, 0xB0, 0xB9, 0xBE, 0xAB, 0xAC, 0xA5, 0xA2, 0x8F, 0x88, 0x81, 0x86, 0x93, 0x94, 0x9D, 0x9A,
    0x27, 0x20, 0x29, 0x2E, 0x3B, 0x3C, 0x35, 0x32, 0x1F, 0x18, 0x11, 0x16, 0x03, 0x04, 0x0D, 0x0A,
    0x57, 0x50, 0x59, 0x5E, 0x4B, 0x4C, 0x45, 0x42, 0x6F, 0x68, 0x61, 0x66, 0x73, 0x74, 0x7D, 0x7A,
    0x89, 0x8E, 0x87, 0x80, 0x95, 0x92, 0x9B, 0x9C, 0xB1, 0xB6, 0xBF, 0xB8, 0xAD, 0xAA, 0xA3, 0xA4,
    0xF9, 0xFE, 0xF7, 0xF0, 0xE5, 0xE2, 0xEB, 0xEC, 0xC1, 0xC6, 0xCF, 0xC8, 0xDD, 0xDA, 0xD3, 0xD4,
    0x69, 0x6E, 0x67, 0x60, 0x75, 0x72, 0x7B, 0x7C, 0x51, 0x56, 0x5F, 0x58, 0x4D, 0x4A, 0x43, 0x44,
    0x19, 0x1E, 0x17, 0x10, 0x05, 0x02, 0x0B, 0x0C, 0x21, 0x26, 0x2F, 0x28, 0x3D, 0x3A, 0x33, 0x34,
    0x4E, 0x49, 0x40, 0x47, 0x52, 0x55, 0x5C, 0x5B, 0x76, 0x71, 0x78, 0x7F, 0x6A, 0x6D, 0x64, 0x63,
    0x3E, 0x39, 0x30, 0x37, 0x22, 0x25, 0x2C, 0x2B, 0x06, 0x01, 0x08, 0x0F, 0x1A, 0x1D, 0x14, 0x13,
    0xAE, 0xA9, 0xA0, 0xA7, 0xB2, 0xB5, 0xBC, 0xBB, 0x96, 0x91, 0x98, 0x9F, 0x8A, 0x8D, 0x84, 0x83,
    0xDE, 0xD9, 0xD0, 0xD7, 0xC2, 0xC5, 0xCC, 0xCB, 0xE6, 0xE1, 0xE8, 0xEF, 0xFA, 0xFD, 0xF4, 0xF3,
};
/* clang-format on */

uint8_t esp3_crc8(const uint8_t *bytes, size_t length)
{
    uint8_t crc = 0;

    for (size_t i = 0; i < length; i++)
        crc = crc8_table[crc ^ bytes[i]];
    return crc;
}

bool esp3_header_crc_holds(const uint8_t *packet)
{
    return esp3_crc8(packet + ESP3_AT_DATA_LENGTH, ESP3_AT_HEADER_CRC - ESP3_AT_DATA_LENGTH) ==
           packet[ESP3_AT_HEADER_CRC];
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

    size_t data_length = (size_t)bytes[ESP3_AT_DATA_LENGTH] << 8 | bytes[ESP3_AT_DATA_LENGTH + 1];
    size_t body = data_length + bytes[ESP3_AT_OPTIONAL_LENGTH];
    size_t total = ESP3_HEADER_LENGTH + body + 1;
    bool header_good = esp3_header_crc_holds(bytes);

    /* A sync byte followed by zeros passes both CRCs. */
    if (body == 0 && !(header_good && is_defined_type(bytes[ESP3_AT_TYPE])))
        return piece(PIECE_NOISE, 1);
    if (!header_good && (total > MAX_UNVERIFIED || !is_defined_type(bytes[ESP3_AT_TYPE])))
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);

    bool data_good = esp3_crc8(bytes + ESP3_HEADER_LENGTH, body) == bytes[total - 1];

    if (!header_good && !data_good)
        return piece(PIECE_NOISE, 1);
    return piece(header_good && data_good ? PIECE_FRAME : PIECE_BAD_FRAME, total);
}

static piece_t cut_esp3(const uint8_t *bytes, size_t length, direction_t direction)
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

static piece_t detect_esp3(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (bytes[0] != ESP3_SYNC)
        return piece(PIECE_NOISE, 1);
    if (length >= ESP3_HEADER_LENGTH && (!is_defined_type(bytes[ESP3_AT_TYPE]) || !esp3_header_crc_holds(bytes)))
        return piece(PIECE_NOISE, 1);
    return cut_packet(bytes, length);
}

const framer_t esp3_framer = {
    .name = "esp3",
    .cut = cut_esp3,
    .detect = detect_esp3,
    .baud = 57600,
    .usb_name = "*enocean*usb ?00*|*usb ?00 d?", /* Windows leaves out the maker, as in "USB 300 DE". */
    .marked = true,
    .may_overlap = true,
};
