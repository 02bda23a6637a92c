/* WiMOD HCI: SLIP frames and their CRC-16 (HCI specification 1.2, "General Message Format" and "Framing Protocol").
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_WIMOD_H
#define FIELDTAP_FRAMING_WIMOD_H

#include "framing/framer.h"

enum {
    SLIP_END = 0xC0,
    SLIP_ESC = 0xDB,
    SLIP_ESC_END = 0xDC,
    SLIP_ESC_ESC = 0xDD,
};

enum {
    WIMOD_HEADER_LENGTH = 2, /* SAP and message id. */
    WIMOD_CRC_LENGTH = 2,
    WIMOD_MAX_PAYLOAD = 500,
};

typedef enum {
    WIMOD_SAP_DEVICE = 0x01,
    WIMOD_SAP_LINK_TEST = 0x02,
    WIMOD_SAP_RADIO_LINK = 0x03,
    WIMOD_SAP_REMOTE_CONTROL = 0x04,
    WIMOD_SAP_EXTENDER = 0x07,
    WIMOD_SAP_GATEWAY = 0x09,
    WIMOD_SAP_LORAWAN = 0x10,
    WIMOD_SAP_APPROVAL_TEST = 0x20,
    WIMOD_SAP_HARDWARE_TEST = 0xA1,
} wimod_sap_t;

/* A frame ends with END. It begins with one too, unless the piece before has taken that. */
extern const framer_t wimod_framer;

/* CRC-16/X-25. */
uint16_t wimod_crc16(const uint8_t *bytes, size_t length);

/* Writes at most `length` bytes, and returns how many. A bad escape is copied as it stands; `bad_escape` gets the
 * offset of the first, or `length`. */
size_t wimod_unescape(const uint8_t *bytes, size_t length, uint8_t *message, size_t *bad_escape);

#endif
