/* A Wireless M-Bus packet has no marker, and in most logs no CRC. It is known by its header:
 *
 *   L | C | M (2) | ID (4)      | version | type | [CRC (2), in format A] | CI | ...
 *   0F  44  2D 2C   78 56 34 12   1B        16                              7A
 *
 * L counts the bytes after it, M is three letters, and the ID is usually decimal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/meters.h"

#include <string.h>

#include "framing/m_bus.h"
#include "import/echoes.h"

#define CRC_POLYNOMIAL 0x3D65

/* CI and the bytes after it, which hold the access number. No receiver decrypts them. */
#define KEY_TAIL_LENGTH 4

/* The header of a record for wm_bus.received: flags, 0, and the RSSI in two bytes. */
enum {
    RECEIVED_HAS_RSSI = 0x01,
    RECEIVED_DAMAGED = 0x02,
    RECEIVED_HEADER_LENGTH = 4,
};

/* What each trait is worth, from the share of random bytes that have it. */
enum {
    BITS_USUAL_C = 8,
    BITS_KNOWN_C = 3,
    BITS_LETTERS = 1,
    BITS_DECIMAL_ID = 5,
    BITS_USUAL_CI = 5,
    BITS_KNOWN_CI = 1,
    BITS_CRC = 16,
    BITS_LENGTH = 8,
    BITS_ODD_LENGTH = 6,
    BITS_TO_BELIEVE = 12,
};

#define C_SEND_NO_REPLY 0x44

bool meters_crc_holds(const uint8_t *block, size_t length)
{
    unsigned crc = 0;

    for (size_t i = 0; i < length; i++) {
        crc ^= (unsigned)block[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 0x8000 ? crc << 1 ^ CRC_POLYNOMIAL : crc << 1;
    }
    return (~crc & 0xFFFF) == ((unsigned)block[length] << 8 | block[length + 1]);
}

size_t meters_format_a_length(uint8_t l_field)
{
    size_t length = MAX(l_field + 1, LINK_HEADER_LENGTH);
    size_t blocks = 1 + (length - LINK_HEADER_LENGTH + LINK_BLOCK_LENGTH - 1) / LINK_BLOCK_LENGTH;

    return length + blocks * LINK_CRC_LENGTH;
}

static bool is_format_a(const uint8_t *bytes, size_t length)
{
    return length > LINK_HEADER_LENGTH + LINK_CRC_LENGTH && meters_crc_holds(bytes, LINK_HEADER_LENGTH);
}

static int control_bits(uint8_t control)
{
    static const uint8_t known[] = {0x00, 0x06, 0x08, 0x18, 0x28, 0x38, 0x40, 0x43, 0x46,
                                    0x47, 0x48, 0x53, 0x5A, 0x5B, 0x73, 0x7A, 0x7B, 0xC4};

    if (control == C_SEND_NO_REPLY)
        return BITS_USUAL_C;
    return memchr(known, control, sizeof known) ? BITS_KNOWN_C : 0;
}

static int ci_bits(uint8_t ci)
{
    static const uint8_t usual[] = {0x72, 0x78, 0x79, 0x7A, 0x8C, 0x8D, 0x90};

    if (memchr(usual, ci, sizeof usual))
        return BITS_USUAL_CI;
    return ci >= 0x50 && ci <= 0xC5 ? BITS_KNOWN_CI : 0;
}

static bool has_letters(const uint8_t *bytes)
{
    unsigned code = bytes[2] | (unsigned)bytes[3] << 8;

    for (int letter = 0; letter < 3; letter++, code >>= 5) {
        if ((code & 0x1F) < 1 || (code & 0x1F) > 26)
            return false;
    }
    return true;
}

static bool has_decimal_id(const uint8_t *bytes)
{
    for (size_t i = LINK_ID_AT; i < LINK_ID_AT + LINK_ID_LENGTH; i++) {
        if (bytes[i] >> 4 > 9 || (bytes[i] & 0xF) > 9)
            return false;
    }
    return true;
}

/* rtl_433 23.11 makes L 2 too small, and leaves the CRC of the last block. */
static bool ends_with_last_crc(const uint8_t *bytes, size_t length)
{
    size_t end = length - LINK_CRC_LENGTH;
    size_t last = (end - LINK_HEADER_LENGTH - 1) % LINK_BLOCK_LENGTH + 1;

    return length == bytes[0] + 5U && meters_crc_holds(bytes + end - last, last);
}

found_packet_t meters_packet_at(const uint8_t *bytes, size_t length)
{
    const found_packet_t none = {0};

    if (length <= LINK_HEADER_LENGTH || bytes[0] < LINK_HEADER_LENGTH || !control_bits(bytes[1]) || !has_letters(bytes))
        return none;

    bool format_a = is_format_a(bytes, length);
    int ci = ci_bits(bytes[LINK_HEADER_LENGTH + (format_a ? LINK_CRC_LENGTH : 0)]);
    size_t due = format_a ? meters_format_a_length(bytes[0]) : bytes[0] + 1U;
    found_packet_t found = {.length = MIN(length, due), .is_short = length < due};

    if (!ci && !format_a)
        return none;
    found.bits = control_bits(bytes[1]) + BITS_LETTERS + ci + (has_decimal_id(bytes) ? BITS_DECIMAL_ID : 0);
    found.bits += format_a ? BITS_CRC : 0;
    if (length == due) {
        found.bits += BITS_LENGTH;
        found.fits = true;
    } else if (!format_a && (length + LINK_CRC_LENGTH == due || length == meters_format_a_length(bytes[0]) ||
                             ends_with_last_crc(bytes, length))) {
        /* Format B without its CRC; format A with a damaged first block; or rtl_433's. */
        found = (found_packet_t){.bits = found.bits + BITS_ODD_LENGTH, .length = length, .fits = true};
    }
    return found.bits >= BITS_TO_BELIEVE ? found : none;
}

found_packet_t meters_find_packet(const uint8_t *bytes, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        found_packet_t found = meters_packet_at(bytes + at, length - at);

        /* Inside the bytes there are that many more places for chance. */
        found.bits -= at > 0 ? (int)g_bit_storage(length) : 0;
        found.offset = at;
        if (found.bits >= BITS_TO_BELIEVE)
            return found;
    }
    return (found_packet_t){0};
}

void meters_set_rssi(reception_t *reception, part_t dbm)
{
    int tenths = part_tenths(dbm);

    if (tenths < 0 && tenths >= -2000) {
        reception->has_rssi = true;
        reception->rssi_tenths = tenths;
    }
}

bool meters_is_wired(const uint8_t *bytes, size_t length)
{
    piece_t found = length > 1 ? m_bus_framer.cut(bytes, length, DIRECTION_UNKNOWN) : piece(PIECE_NOISE, 1);

    return (found.kind == PIECE_FRAME || found.kind == PIECE_BAD_FRAME) && found.length == length;
}

/* The dissector for a whole frame of a serial protocol, or NULL. */
static const char *serial_dissector(const uint8_t *bytes, size_t length)
{
    size_t frame_length = 0;
    const framer_t *framer = weighing_marked_frame(bytes, length, &frame_length);

    if (framer && frame_length == length)
        return framer->name;
    return meters_is_wired(bytes, length) ? m_bus_framer.name : NULL;
}

void meters_add(sink_t *sink, reception_t reception, const uint8_t *bytes, size_t length)
{
    const char *serial = reception.damaged ? NULL : serial_dissector(bytes, length);
    size_t ci_at = LINK_HEADER_LENGTH + (is_format_a(bytes, length) ? LINK_CRC_LENGTH : 0);
    uint8_t key[LINK_HEADER_LENGTH + KEY_TAIL_LENGTH];
    uint8_t record[RECEIVED_HEADER_LENGTH + MAX_LOGGED_BYTES];
    sighting_t sighting = {
        .form = reception.form,
        .detail = reception.form,
        .key = bytes,
        .key_length = length,
        .record = {.dissector = serial ? serial : "wm_bus", .bytes = bytes, .length = length},
        .kind = reception.damaged ? PIECE_BAD_FRAME : PIECE_FRAME,
        .remark = reception.comment,
    };

    sighting.record.comment = reception.comment;
    /* Echoes differ in L, in their CRCs, and in what is decrypted. */
    if (!serial && !reception.damaged && length >= ci_at + KEY_TAIL_LENGTH) {
        memcpy(key, bytes, LINK_HEADER_LENGTH);
        memcpy(key + LINK_HEADER_LENGTH, bytes + ci_at, KEY_TAIL_LENGTH);
        sighting.key = key + 1;
        sighting.key_length = sizeof key - 1;
    }
    if (!serial && (reception.has_rssi || reception.damaged) && length <= MAX_LOGGED_BYTES) {
        record[0] = (reception.has_rssi ? RECEIVED_HAS_RSSI : 0) | (reception.damaged ? RECEIVED_DAMAGED : 0);
        record[1] = 0;
        record[2] = (uint8_t)((unsigned)reception.rssi_tenths >> 8);
        record[3] = (uint8_t)reception.rssi_tenths;
        memcpy(record + RECEIVED_HEADER_LENGTH, bytes, length);
        sighting.record.dissector = "wm_bus.received";
        sighting.record.bytes = record;
        sighting.record.length = RECEIVED_HEADER_LENGTH + length;
    }
    echoes_add(sink, &sighting);
}
