/* The host controller interface of IMST's iM871A and iM170A: where a frame ends.
 *
 *     A5  control  message  length  payload...  [time 4]  [RSSI 1]  [CRC 2]
 *
 *     control  bit 7: a CRC follows, 6: an RSSI, 5: a time stamp, 4: zero, 3-0: the endpoint
 *     length   of the payload alone
 *     CRC      CRC-16/X-25 from the control byte to the RSSI, LSB first
 *
 *     A5 81 02 00 4C A3      endpoint 1, message 2 (the response to Ping), no payload, CRC A34C
 *
 * Nothing is escaped. The module sends a CRC, and most hosts send none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/im871a.h"

#include "framing/wimod.h"

#define PACKET_RECEIVED 0x03

/* C and the address. */
#define MIN_PACKET_LENGTH 9

/* For each endpoint. Device management has some room for the messages of newer firmware. */
static const uint8_t highest_usual_message[IM871A_ENDPOINT + 1] = {
    [IM871A_ENDPOINT_DEVICE] = 0x3F,
    [IM871A_ENDPOINT_RADIO] = 0x05,
    [IM871A_ENDPOINT_LINK_TEST] = 0x07,
    [IM871A_ENDPOINT_HARDWARE_TEST] = 0x02,
};

uint16_t im871a_crc16(const uint8_t *frame, size_t length)
{
    return wimod_crc16(frame + IM871A_AT_CONTROL, length - IM871A_AT_CONTROL - IM871A_CRC_LENGTH);
}

static bool is_checked(const uint8_t *frame)
{
    return frame[IM871A_AT_CONTROL] & IM871A_HAS_CRC;
}

/* Whether as much of the start byte and the control byte holds as there is. */
static bool may_start_frame(const uint8_t *bytes, size_t length)
{
    if (bytes[0] != IM871A_START)
        return false;
    if (length <= IM871A_AT_CONTROL)
        return true;

    uint8_t control = bytes[IM871A_AT_CONTROL];

    return !(control & IM871A_RESERVED) && highest_usual_message[control & IM871A_ENDPOINT];
}

/* A known message id. Only what comes from the radio has a time stamp or an RSSI. */
static bool is_usual_header(const uint8_t *header)
{
    uint8_t control = header[IM871A_AT_CONTROL];
    uint8_t message = header[IM871A_AT_MESSAGE];
    unsigned endpoint = control & IM871A_ENDPOINT;

    if (endpoint == IM871A_ENDPOINT_RADIO && message == PACKET_RECEIVED)
        return header[IM871A_AT_LENGTH] >= MIN_PACKET_LENGTH;
    return message >= 1 && message <= highest_usual_message[endpoint] &&
           !(control & (IM871A_HAS_TIME | IM871A_HAS_RSSI));
}

static size_t frame_length(const uint8_t *header)
{
    uint8_t control = header[IM871A_AT_CONTROL];
    size_t length = (size_t)IM871A_AT_PAYLOAD + header[IM871A_AT_LENGTH];

    length += control & IM871A_HAS_TIME ? IM871A_TIME_LENGTH : 0;
    length += control & IM871A_HAS_RSSI ? IM871A_RSSI_LENGTH : 0;
    length += control & IM871A_HAS_CRC ? IM871A_CRC_LENGTH : 0;
    return length;
}

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (!may_start_frame(bytes, length))
        return piece(PIECE_NOISE, 1);
    if (length < IM871A_AT_PAYLOAD)
        return piece(PIECE_MORE, length + 1);

    size_t total = frame_length(bytes);

    /* Unless a CRC holds, only the header tells a frame from noise. */
    if (!is_checked(bytes) && !is_usual_header(bytes))
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);
    if (!is_checked(bytes) || im871a_crc16(bytes, total) == (bytes[total - 1] << 8 | bytes[total - 2]))
        return piece(PIECE_FRAME, total);
    return is_usual_header(bytes) ? piece(PIECE_BAD_FRAME, total) : piece(PIECE_NOISE, 1);
}

/* A usual header and a CRC. Random bytes have both once in 2^34 times; a frame without a CRC is no evidence. */
static piece_t detect(const uint8_t *bytes, size_t length, direction_t direction)
{
    if (!may_start_frame(bytes, length) || (length > IM871A_AT_CONTROL && !is_checked(bytes)) ||
        (length >= IM871A_AT_PAYLOAD && !is_usual_header(bytes)))
        return piece(PIECE_NOISE, 1);

    piece_t found = cut(bytes, length, direction);

    return found.kind == PIECE_BAD_FRAME ? piece(PIECE_NOISE, 1) : found;
}

const framer_t im871a_framer = {
    .name = "im871a",
    .cut = cut,
    .detect = detect,
    .baud = 57600,
    .usb_name = "*im871a*",
    .marked = true,
    .may_overlap = true,
    .is_checked = is_checked,
};
