/* EnOcean Serial Protocol 2: frame boundaries and the checksum. esp2.c has the picture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_ESP2_H
#define FIELDTAP_FRAMING_ESP2_H

#include "framing/framer.h"

enum {
    ESP2_SYNC_1 = 0xA5,
    ESP2_SYNC_2 = 0x5A,
    ESP2_AT_HEADER = 2,
    ESP2_AT_ORG = 3,
    ESP2_AT_CHECKSUM = 13,
    ESP2_BODY_LENGTH = ESP2_AT_CHECKSUM - ESP2_AT_HEADER,
    ESP2_FRAME_LENGTH = 14,
};

typedef enum {
    ESP2_RECEIVED = 0x0B, /* A radio telegram. */
    ESP2_TO_SEND = 0x6B,  /* A radio telegram. */
    ESP2_MESSAGE = 0x8B,  /* From the module, or from a device on the Eltako bus. */
    ESP2_COMMAND = 0xAB,
} esp2_header_t;

/* The kinds of radio telegram. */
enum {
    ESP2_ORG_RPS = 0x05,
    ESP2_ORG_1BS = 0x06,
    ESP2_ORG_4BS = 0x07,
};

extern const framer_t esp2_framer;

/* The sum of the ESP2_BODY_LENGTH bytes from the header on. */
uint8_t esp2_checksum(const uint8_t *body);

static inline bool esp2_is_telegram_org(uint8_t org)
{
    return org >= ESP2_ORG_RPS && org <= ESP2_ORG_4BS;
}

#endif
