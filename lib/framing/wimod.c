/* WiMOD HCI: SLIP frames and their CRC-16.
 *
 *     C0  SAP  message  payload...  CRC 2  C0
 *
 *     C0       END. Between two of them, a C0 is sent as DB DC and a DB as DB DD
 *     SAP      the service access point, which says what the message ids mean
 *     CRC      CRC-16/X-25 from the SAP to the payload's end, before escaping, LSB first
 *
 *     C0 01 01 16 07 C0      SAP 1, message 1 (Ping), no payload, CRC 0716
 *
 * Every END is a boundary. The specification's example decoder takes them as opening and closing in turn, and never
 * recovers from a start in mid-frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/wimod.h"

#include <string.h>

#define MIN_MESSAGE (WIMOD_HEADER_LENGTH + WIMOD_CRC_LENGTH)

/* The longest message, with every byte escaped. */
#define MAX_BODY ((size_t)2 * (MIN_MESSAGE + WIMOD_MAX_PAYLOAD))

/* The CRC of any message together with its own CRC. */
#define CRC_RESIDUE 0x0F47

/* Few messages have a higher id. */
#define HIGHEST_USUAL_ID 0x54

/* Inside a false start, detect() is asked at every offset. Were it to count a whole run of ENDs each time, that would
 * take quadratic time. The usual wake-up runs are shorter than this. */
#define MAX_ENDS_DETECTED 64

uint16_t wimod_crc16(const uint8_t *bytes, size_t length)
{
    unsigned crc = 0xFFFF;

    /* x^16 + x^12 + x^5 + 1, reflected, has so few terms that shifts do the work of a table. */
    for (size_t i = 0; i < length; i++) {
        unsigned value = (crc ^ bytes[i]) & 0xFF;

        value = (value ^ value << 4) & 0xFF;
        crc = crc >> 8 ^ value << 8 ^ value << 3 ^ value >> 4;
    }
    return (uint16_t)~crc;
}

size_t wimod_unescape(const uint8_t *bytes, size_t length, uint8_t *message, size_t *bad_escape)
{
    size_t used = 0;

    *bad_escape = length;
    for (size_t at = 0; at < length; at++) {
        uint8_t byte = bytes[at];

        if (byte == SLIP_ESC && at + 1 < length && (bytes[at + 1] == SLIP_ESC_END || bytes[at + 1] == SLIP_ESC_ESC)) {
            at++;
            byte = bytes[at] == SLIP_ESC_END ? SLIP_END : SLIP_ESC;
        } else if (byte == SLIP_ESC && *bad_escape == length) {
            *bad_escape = at;
        }
        message[used++] = byte;
    }
    return used;
}

/* What the bytes between two ENDs are. */
static piece_kind_t classify_body(const uint8_t *body, size_t length)
{
    uint8_t message[MAX_BODY];
    bool escapes_good = true;

    if (memchr(body, SLIP_ESC, length)) {
        size_t bad_escape;
        size_t unescaped = wimod_unescape(body, length, message, &bad_escape);

        escapes_good = bad_escape == length;
        body = message;
        length = unescaped;
    }
    if (length < MIN_MESSAGE)
        return PIECE_NOISE;
    return escapes_good && wimod_crc16(body, length) == CRC_RESIDUE ? PIECE_FRAME : PIECE_BAD_FRAME;
}

/* The piece whose body starts at `start`, which is 0 or 1. */
static piece_t cut_body(const uint8_t *bytes, size_t length, size_t start)
{
    size_t left = length - start;
    const uint8_t *end = memchr(bytes + start, SLIP_END, left > MAX_BODY ? MAX_BODY + 1 : left);

    if (!end)
        return left > MAX_BODY ? piece(PIECE_NOISE, start + MAX_BODY) : piece(PIECE_MORE, length + 1);

    size_t end_at = (size_t)(end - bytes);

    return piece(classify_body(bytes + start, end_at - start), end_at + 1);
}

static size_t count_ends(const uint8_t *bytes, size_t length)
{
    size_t count = 0;

    while (count < length && bytes[count] == SLIP_END)
        count++;
    return count;
}

static bool is_usual_header(const uint8_t *header)
{
    return (header[0] == WIMOD_SAP_DEVICE || header[0] == WIMOD_SAP_EXTENDER || header[0] == WIMOD_SAP_GATEWAY) &&
           header[1] >= 1 && header[1] <= HIGHEST_USUAL_ID;
}

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    size_t ends = count_ends(bytes, length);

    (void)direction;
    /* All of a wake-up run is filler, so that none of it waits for a frame that may come much later. */
    if (ends > 1)
        return piece(PIECE_FILLER, ends);

    piece_t found = cut_body(bytes, length, ends);

    /* Without an END in front, only the header tells a damaged frame from the tail of one. */
    if (found.kind == PIECE_BAD_FRAME && ends == 0 && !is_usual_header(bytes))
        found.kind = PIECE_NOISE;
    return found;
}

static bool is_known_sap(uint8_t sap)
{
    return (sap >= WIMOD_SAP_DEVICE && sap <= WIMOD_SAP_REMOTE_CONTROL) || sap == WIMOD_SAP_EXTENDER ||
           sap == WIMOD_SAP_GATEWAY || sap == WIMOD_SAP_LORAWAN || sap == WIMOD_SAP_HARDWARE_TEST;
}

/* Both ENDs, a known SAP and the CRC. Without the first END, Modbus RTU would begin just like a message. */
static piece_t detect(const uint8_t *bytes, size_t length, direction_t direction)
{
    size_t ends = count_ends(bytes, length < MAX_ENDS_DETECTED ? length : MAX_ENDS_DETECTED);

    (void)direction;
    if (ends > 1)
        return piece(PIECE_FILLER, ends - 1);
    if (ends == 0 || (length > 1 && !is_known_sap(bytes[1])))
        return piece(PIECE_NOISE, 1);
    /* Only the start-up event has id 0, and Modbus TCP has a 0 there behind every transaction id. */
    if (length > 2 && bytes[2] == 0 && bytes[1] != WIMOD_SAP_DEVICE)
        return piece(PIECE_NOISE, 1);

    piece_t found = cut_body(bytes, length, 1);

    return found.kind == PIECE_FRAME || found.kind == PIECE_MORE ? found : piece(PIECE_NOISE, 1);
}

const framer_t wimod_framer = {
    .name = "wimod",
    .cut = cut,
    .detect = detect,
    .baud = 115200,
    .usb_name = "*iu891a*",
    .marked = true,
    .may_overlap = false,
};
