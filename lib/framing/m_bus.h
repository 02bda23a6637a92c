/* Wired M-Bus (EN 13757-2): where a frame ends, and its checksum.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_M_BUS_H
#define FIELDTAP_FRAMING_M_BUS_H

#include "framing/framer.h"

enum {
    M_BUS_ACK = 0xE5,
    M_BUS_START_SHORT = 0x10,
    M_BUS_START_LONG = 0x68,
    M_BUS_STOP = 0x16,
};

/* How many bytes stand before the C field, and behind the data. */
enum {
    M_BUS_SHORT_HEADER_LENGTH = 1,
    M_BUS_LONG_HEADER_LENGTH = 4,
    M_BUS_TRAILER_LENGTH = 2,
};

/* A C field without its two flag bits, which is `control & M_BUS_FUNCTION_MASK`. */
enum {
    M_BUS_FUNCTION_MASK = 0xCF,
    M_BUS_FROM_MASTER = 0x40,
    M_BUS_RSP_UD = 0x08,
    M_BUS_RSP_SKE = 0x0B,
    M_BUS_SND_NKE = 0x40,
    M_BUS_SND_UD = 0x43,
    M_BUS_REQ_SKE = 0x49,
    M_BUS_REQ_UD1 = 0x4A,
    M_BUS_REQ_UD2 = 0x4B,
};

enum {
    M_BUS_ADDRESS_UNCONFIGURED = 0x00,
    M_BUS_ADDRESS_SELECTED = 0xFD,
    M_BUS_ADDRESS_ANY = 0xFE,
    M_BUS_ADDRESS_BROADCAST = 0xFF,
};

enum {
    M_BUS_CI_RESET = 0x50,
    M_BUS_CI_SEND = 0x51,
    M_BUS_CI_SELECT = 0x52,
    M_BUS_CI_SYNCHRONIZE = 0x54,
    M_BUS_CI_SEND_MSB_FIRST = 0x55,
    M_BUS_CI_SELECT_MSB_FIRST = 0x56,
    M_BUS_CI_ERROR = 0x70,
    M_BUS_CI_VARIABLE = 0x72,
    M_BUS_CI_FIXED = 0x73,
    M_BUS_CI_VARIABLE_MSB_FIRST = 0x76,
    M_BUS_CI_FIXED_MSB_FIRST = 0x77,
    M_BUS_CI_BAUD_FIRST = 0xB8,
    M_BUS_CI_BAUD_LAST = 0xBF,
};

extern const framer_t m_bus_framer;

/* Of the bytes from the C field to the last of the data. */
uint8_t m_bus_checksum(const uint8_t *bytes, size_t length);

/* The source and the destination that follow the CI of a DLMS push. */
static inline bool m_bus_has_dlms_access_points(const uint8_t bytes[2])
{
    return bytes[0] == 0x01 && bytes[1] == 0x67;
}

#endif
