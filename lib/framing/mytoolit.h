/* MyTooliT: the identifier (sections 10.2.1 and 10.2.2), and messages behind the 4-byte header (10.2.3).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_MYTOOLIT_H
#define FIELDTAP_FRAMING_MYTOOLIT_H

#include "framing/framer.h"

enum {
    MYTOOLIT_HEADER_LENGTH = 4, /* Little-endian: the identifier, shifted past the data length code. */
    MYTOOLIT_DLC_BITS = 4,
    MYTOOLIT_CLASSIC_PAYLOAD = 8,
    MYTOOLIT_FD_PAYLOAD = 64,
};

/* The specification counts these bits from the most significant one. */
enum {
    MYTOOLIT_ID_VERSION = 0x10000000,
    MYTOOLIT_ID_BLOCK = 0x0FC00000,
    MYTOOLIT_ID_COMMAND = 0x003FC000,
    MYTOOLIT_ID_REQUEST = 0x00002000,
    MYTOOLIT_ID_ERROR = 0x00001000,
    MYTOOLIT_ID_SENDER = 0x000007C0,
    MYTOOLIT_ID_RECEIVER = 0x0000001F,
    MYTOOLIT_ID_RESERVED = 0x00000820,
};

enum {
    MYTOOLIT_SYSTEM = 0x00,
    MYTOOLIT_STREAMING = 0x04,
    MYTOOLIT_STATISTICS = 0x08,
    MYTOOLIT_CONFIGURATION = 0x28,
    MYTOOLIT_EEPROM = 0x3D,
    MYTOOLIT_PRODUCT_DATA = 0x3E,
    MYTOOLIT_TEST = 0x3F,
};

enum {
    MYTOOLIT_BROADCAST = 0,
    MYTOOLIT_STH_1 = 1,
    MYTOOLIT_SPU_1 = 15,
    MYTOOLIT_STU_1 = 17,
    MYTOOLIT_SILENT_BROADCAST = 31, /* Nobody acknowledges it. */
    MYTOOLIT_NODES = 32,
};

typedef struct {
    uint8_t block;
    uint8_t command;
    uint8_t sender;
    uint8_t receiver;
    bool request;
    bool error;
} mytoolit_id_t;

extern const framer_t mytoolit_framer;

static inline mytoolit_id_t mytoolit_split(uint32_t identifier)
{
    return (mytoolit_id_t){
        .block = (identifier & MYTOOLIT_ID_BLOCK) >> 22,
        .command = (identifier & MYTOOLIT_ID_COMMAND) >> 14,
        .sender = (identifier & MYTOOLIT_ID_SENDER) >> 6,
        .receiver = identifier & MYTOOLIT_ID_RECEIVER,
        .request = identifier & MYTOOLIT_ID_REQUEST,
        .error = identifier & MYTOOLIT_ID_ERROR,
    };
}

/* The three kinds of node: a sensory tool holder, the host, and the transceiver between CAN and Bluetooth. */
static inline bool mytoolit_is_sth(uint8_t node)
{
    return node >= MYTOOLIT_STH_1 && node < MYTOOLIT_SPU_1;
}

static inline bool mytoolit_is_spu(uint8_t node)
{
    return node >= MYTOOLIT_SPU_1 && node < MYTOOLIT_STU_1;
}

static inline bool mytoolit_is_stu(uint8_t node)
{
    return node >= MYTOOLIT_STU_1 && node < MYTOOLIT_SILENT_BROADCAST;
}

static inline bool mytoolit_is_broadcast(uint8_t node)
{
    return node == MYTOOLIT_BROADCAST || node == MYTOOLIT_SILENT_BROADCAST;
}

bool mytoolit_is_defined_block(uint8_t block);

/* Whether the version and the reserved bits are 0, and the sender is a node. */
bool mytoolit_is_well_formed(uint32_t identifier);

#endif
