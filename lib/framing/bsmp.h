/* Basic Small Messages Protocol 2.00 to 2.30: the boundaries of serial packets (section 2), of bare messages (3.1.3)
 * and of the eth-bridge wrapper.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_BSMP_H
#define FIELDTAP_FRAMING_BSMP_H

#include "framing/framer.h"

enum {
    BSMP_HEADER_LENGTH = 3,   /* Command, LENGTH 2. */
    BSMP_PACKET_OVERHEAD = 5, /* That, the address and the checksum. */
};

enum {
    BSMP_MASTER = 0,
    BSMP_LAST_NODE = 32, /* The specification ends at 31, but power supplies can be set to 32. */
    BSMP_FIRST_MULTICAST = 248,
    BSMP_BROADCAST = 255,
};

/* Table 4, and section 3.2.1. */
enum {
    BSMP_MAX_ENTITIES = 128,
    BSMP_STANDARD_GROUPS = 3,
    BSMP_MAX_GROUPS = 8,
    BSMP_MAX_VALUE = 128,
    /* Of a function from version 2.30, and in power supplies before that. */
    BSMP_MAX_INPUT = 64,
    BSMP_MAX_OUTPUT = 32,
};

typedef enum {
    BSMP_QUERY_VERSION = 0x00,
    BSMP_VERSION = 0x01,
    BSMP_QUERY_VARIABLES = 0x02,
    BSMP_VARIABLES = 0x03,
    BSMP_QUERY_GROUPS = 0x04,
    BSMP_GROUPS = 0x05,
    BSMP_QUERY_GROUP = 0x06,
    BSMP_GROUP = 0x07,
    BSMP_QUERY_CURVES = 0x08,
    BSMP_CURVES = 0x09,
    BSMP_QUERY_DIGEST = 0x0A,
    BSMP_DIGEST = 0x0B,
    BSMP_QUERY_FUNCTIONS = 0x0C,
    BSMP_FUNCTIONS = 0x0D,
    BSMP_READ = 0x10,
    BSMP_VALUE = 0x11,
    BSMP_READ_GROUP = 0x12,
    BSMP_GROUP_VALUES = 0x13,
    BSMP_WRITE = 0x20,
    BSMP_WRITE_GROUP = 0x22,
    BSMP_OPERATE = 0x24,
    BSMP_OPERATE_GROUP = 0x26,
    BSMP_WRITE_READ = 0x28,
    BSMP_CREATE_GROUP = 0x30,
    BSMP_REMOVE_GROUPS = 0x32,
    BSMP_READ_BLOCK = 0x40,
    BSMP_BLOCK = 0x41,
    BSMP_RECALCULATE = 0x42,
    BSMP_CALL = 0x50,
    BSMP_RETURN = 0x51,
    BSMP_FUNCTION_ERROR = 0x53,
    BSMP_OK = 0xE0,
    BSMP_MALFORMED = 0xE1,
    BSMP_UNSUPPORTED = 0xE2,
    BSMP_INVALID_ID = 0xE3,
    BSMP_INVALID_VALUE = 0xE4,
    BSMP_INVALID_SIZE = 0xE5,
    BSMP_READ_ONLY = 0xE6,
    BSMP_NO_MEMORY = 0xE7,
    BSMP_BUSY = 0xE8,
} bsmp_command_t;

/* The wrapper's header is a code, from generation 3 a message id, and a length of 4 bytes. */
enum {
    BSMP_BRIDGE_HEADER_LENGTH = 5,
    BSMP_BRIDGE_TIMEOUT_LENGTH = 4,

    BSMP_BRIDGE_WRITE = 0x03,
    BSMP_BRIDGE_READ = 0x04,
    BSMP_BRIDGE_REQUEST = 0x11,
    BSMP_BRIDGE_FLUSH = 0x12,

    BSMP_BRIDGE_DATA = 0x21,
    BSMP_BRIDGE_ERROR = 0x22,
    BSMP_BRIDGE_NOTHING = 0x23,
};

/* The parts of a whole wrapper. */
typedef struct {
    bool has_id;
    bool answer;
    bool has_status;
    bool has_timeout;
    bool has_packet; /* The rest belongs to a serial packet. */
    size_t rest;     /* The offset of what follows the status or the timeout. */
} bsmp_wrapper_t;

extern const framer_t bsmp_serial_framer;
extern const framer_t bsmp_stream_framer;
extern const framer_t bsmp_bridge_framer;

/* For a bridge that is known to send no message ids, and for one that is known to send them. */
extern const framer_t bsmp_bridge_dialects[2];

/* The byte that makes the sum of `bytes` 0. */
uint8_t bsmp_checksum(const uint8_t *bytes, size_t length);

/* Whether the specification provides for this address and command, with a payload of this length. */
bool bsmp_is_regular(uint8_t address, uint8_t command, size_t length);

/* `length` is the size of the wrapper, of which the first BSMP_WRAPPER_PREVIEW bytes are read at most. */
#define BSMP_WRAPPER_PREVIEW 7
bsmp_wrapper_t bsmp_wrapper(const uint8_t *bytes, size_t length, direction_t direction);

/* Section 3.3: odd codes and errors come from a node. BSMP_BLOCK also goes to one. */
static inline bool bsmp_is_answer(uint8_t command)
{
    return (command & 1) || command >= BSMP_OK;
}

#endif
