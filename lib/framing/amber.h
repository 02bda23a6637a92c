/* The command interface of Amber's and Würth's Wireless M-Bus modules, such as the AMB8465. Nothing is escaped.
 *
 *     | FF | command | length | payload ... | checksum |
 *
 *     command   with bit 7 set, its response
 *     length    of the payload. Where that is a packet, this byte serves as its L field
 *     checksum  the XOR of all bytes before it
 *
 *     FF 84 01 00 7A      the response to command 04, with the status 0
 *
 * A module whose command output is off sends what it receives as bare packets (bare-packets.h), between such frames.
 * The framer cuts both: a piece that does not begin with FF is a packet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_AMBER_H
#define FIELDTAP_FRAMING_AMBER_H

#include "framing/framer.h"

#define AMBER_START 0xFF
#define AMBER_RESPONSE 0x80

/* The offsets in a frame. */
enum {
    AMBER_AT_COMMAND = 1,
    AMBER_AT_LENGTH = 2,
    AMBER_AT_PAYLOAD = 3,
};

enum {
    AMBER_SEND = 0x00,
    AMBER_SEND_AGAIN = 0x02,
    AMBER_RECEIVED = 0x03,
    AMBER_SET_MODE = 0x04,
    AMBER_RESET = 0x05,
    AMBER_SET_CHANNEL = 0x06,
    AMBER_WRITE_SETTINGS = 0x09,
    AMBER_READ_SETTINGS = 0x0A,
    AMBER_SERIAL_NUMBER = 0x0B,
    AMBER_FIRMWARE = 0x0C,
    AMBER_RSSI = 0x0D,
    AMBER_SET_BAUD_RATE = 0x10,
    AMBER_FACTORY_RESET = 0x11,
    AMBER_PRELOAD = 0x30,
    AMBER_CLEAR_PRELOAD = 0x31,
    AMBER_SET_KEY = 0x50,
    AMBER_CLEAR_KEY = 0x51,
    AMBER_LIST_DEVICES = 0x52,
};

extern const framer_t amber_framer;

/* What the last byte of a frame of `length` bytes should be. */
uint8_t amber_checksum(const uint8_t *frame, size_t length);

#endif
