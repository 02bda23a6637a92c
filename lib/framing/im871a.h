/* The host controller interface of IMST's iM871A and iM170A: where a frame ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_IM871A_H
#define FIELDTAP_FRAMING_IM871A_H

#include "framing/framer.h"

#define IM871A_START 0xA5

/* The offsets in a frame. */
enum {
    IM871A_AT_CONTROL = 1,
    IM871A_AT_MESSAGE = 2,
    IM871A_AT_LENGTH = 3,
    IM871A_AT_PAYLOAD = 4,
};

/* The bits of the control byte. */
enum {
    IM871A_HAS_CRC = 0x80,
    IM871A_HAS_RSSI = 0x40,
    IM871A_HAS_TIME = 0x20,
    IM871A_RESERVED = 0x10,
    IM871A_ENDPOINT = 0x0F,
};

enum {
    IM871A_TIME_LENGTH = 4,
    IM871A_RSSI_LENGTH = 1,
    IM871A_CRC_LENGTH = 2,
};

enum {
    IM871A_ENDPOINT_DEVICE = 1,
    IM871A_ENDPOINT_RADIO = 2,
    IM871A_ENDPOINT_LINK_TEST = 3,
    IM871A_ENDPOINT_HARDWARE_TEST = 4,
};

extern const framer_t im871a_framer;

/* The CRC that a whole frame of `length` bytes should end with. */
uint16_t im871a_crc16(const uint8_t *frame, size_t length);

#endif
