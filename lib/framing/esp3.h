/* EnOcean Serial Protocol 3: packet boundaries and CRC8 (ESP3 1.55, sections 1.6, 1.7 and 3.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_ESP3_H
#define FIELDTAP_FRAMING_ESP3_H

#include "framing/framer.h"

enum {
    ESP3_SYNC = 0x55,
    ESP3_AT_DATA_LENGTH = 1,
    ESP3_AT_OPTIONAL_LENGTH = 3,
    ESP3_AT_TYPE = 4,
    ESP3_AT_HEADER_CRC = 5,
    ESP3_HEADER_LENGTH = 6,
};

typedef enum {
    ESP3_RADIO_ERP1 = 1,
    ESP3_RESPONSE = 2,
    ESP3_RADIO_SUB_TEL = 3,
    ESP3_EVENT = 4,
    ESP3_COMMON_COMMAND = 5,
    ESP3_SMART_ACK_COMMAND = 6,
    ESP3_REMOTE_MAN_COMMAND = 7,
    ESP3_RADIO_MESSAGE = 9,
    ESP3_RADIO_ERP2 = 10,
    ESP3_COMMAND_ACCEPTED = 12,
    ESP3_RADIO_802_15_4 = 16,
    ESP3_COMMAND_2_4 = 17,
} esp3_type_t;

extern const framer_t esp3_framer;

/* Polynomial 0x07, start value 0. ERP2 telegrams use it too. */
uint8_t esp3_crc8(const uint8_t *bytes, size_t length);

/* `packet` has at least ESP3_HEADER_LENGTH bytes. */
bool esp3_header_crc_holds(const uint8_t *packet);

#endif
