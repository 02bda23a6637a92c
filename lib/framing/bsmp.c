/* BSMP's serial packets and bare messages. Neither has a start byte, so address, command, length and sum are weighed
 * together.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/bsmp.h"

#define PACKET_HEADER_LENGTH (1 + BSMP_HEADER_LENGTH)
#define LARGEST_GROUP (BSMP_MAX_ENTITIES * BSMP_MAX_VALUE)

/* A faulty master may send a reserved address, an unknown command or a wrong size. Up to this length, that is believed.
 */
#define MAX_IRREGULAR 255

/* Detection takes blocks of up to 4 KB. Two characters of text never make so small a length. */
#define MAX_DETECTED (3 + 4096)

typedef struct {
    bool defined;
    uint16_t least, most; /* The payload's length. */
    bool bulky;           /* It carries a device's own data, so any length is believed. */
} command_t;

/* Functions take 64 bytes and return 32 from version 2.30, and in power supplies before that. */
static const command_t commands[UINT8_MAX + 1] = {
    [BSMP_QUERY_VERSION] = {true, 0, 0, false},
    [BSMP_VERSION] = {true, 3, 3, false},
    [BSMP_QUERY_VARIABLES] = {true, 0, 0, false},
    [BSMP_VARIABLES] = {true, 0, BSMP_MAX_ENTITIES, false},
    [BSMP_QUERY_GROUPS] = {true, 0, 0, false},
    [BSMP_GROUPS] = {true, BSMP_STANDARD_GROUPS, BSMP_MAX_GROUPS, false},
    [BSMP_QUERY_GROUP] = {true, 1, 1, false},
    [BSMP_GROUP] = {true, 0, BSMP_MAX_ENTITIES, false},
    [BSMP_QUERY_CURVES] = {true, 0, 0, false},
    [BSMP_CURVES] = {true, 0, 5 * BSMP_MAX_ENTITIES, false},
    [BSMP_QUERY_DIGEST] = {true, 1, 1, false},
    [BSMP_DIGEST] = {true, 16, 16, false},
    [BSMP_QUERY_FUNCTIONS] = {true, 0, 0, false},
    [BSMP_FUNCTIONS] = {true, 0, 2 * BSMP_MAX_ENTITIES, false},
    [BSMP_READ] = {true, 1, 1, false},
    [BSMP_VALUE] = {true, 1, BSMP_MAX_VALUE, true},
    [BSMP_READ_GROUP] = {true, 1, 1, false},
    [BSMP_GROUP_VALUES] = {true, 0, LARGEST_GROUP, true},
    [BSMP_WRITE] = {true, 2, 1 + BSMP_MAX_VALUE, true},
    [BSMP_WRITE_GROUP] = {true, 1, 1 + LARGEST_GROUP, true},
    [BSMP_OPERATE] = {true, 3, 2 + BSMP_MAX_VALUE, false},
    [BSMP_OPERATE_GROUP] = {true, 2, 2 + LARGEST_GROUP, true},
    [BSMP_WRITE_READ] = {true, 3, 2 + BSMP_MAX_VALUE, false},
    [BSMP_CREATE_GROUP] = {true, 1, BSMP_MAX_ENTITIES, false},
    [BSMP_REMOVE_GROUPS] = {true, 0, 0, false},
    [BSMP_READ_BLOCK] = {true, 3, 3, false},
    [BSMP_BLOCK] = {true, 3, UINT16_MAX, true},
    [BSMP_RECALCULATE] = {true, 1, 1, false},
    [BSMP_CALL] = {true, 1, 1 + 64, true},
    [BSMP_RETURN] = {true, 0, 32, true},
    [BSMP_FUNCTION_ERROR] = {true, 1, 1, false},
    [BSMP_OK] = {true, 0, 0, false},
    [BSMP_MALFORMED] = {true, 0, 0, false},
    [BSMP_UNSUPPORTED] = {true, 0, 0, false},
    [BSMP_INVALID_ID] = {true, 0, 0, false},
    [BSMP_INVALID_VALUE] = {true, 0, 0, false},
    [BSMP_INVALID_SIZE] = {true, 0, 0, false},
    [BSMP_READ_ONLY] = {true, 0, 0, false},
    [BSMP_NO_MEMORY] = {true, 0, 0, false},
    [BSMP_BUSY] = {true, 0, 0, false},
};

uint8_t bsmp_checksum(const uint8_t *bytes, size_t length)
{
    uint8_t sum = 0;

    for (size_t i = 0; i < length; i++)
        sum -= bytes[i];
    return sum;
}

static size_t payload_length(const uint8_t *message)
{
    return (size_t)message[1] << 8 | message[2];
}

static bool is_assigned(uint8_t address)
{
    return address <= BSMP_LAST_NODE || address >= BSMP_FIRST_MULTICAST;
}

static bool goes_to(uint8_t address, uint8_t command)
{
    if (!commands[command].defined || !is_assigned(address))
        return false;
    return command == BSMP_BLOCK || bsmp_is_answer(command) == (address == BSMP_MASTER);
}

static bool has_regular_length(uint8_t command, size_t length)
{
    return commands[command].defined && length >= commands[command].least && length <= commands[command].most;
}

bool bsmp_is_regular(uint8_t address, uint8_t command, size_t length)
{
    return goes_to(address, command) && has_regular_length(command, length);
}

/* An irregular packet has one fault in its header, and must make up for it with its checksum. */
static bool is_believable(uint8_t address, uint8_t command, size_t length)
{
    if (goes_to(address, command))
        return commands[command].bulky || length <= MAX_IRREGULAR;
    if (!commands[command].defined)
        return is_assigned(address) && length <= MAX_IRREGULAR;
    return has_regular_length(command, length) && (is_assigned(address) || length <= MAX_IRREGULAR);
}

static piece_t cut_packet(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    /* Zeros would pass for packets. */
    if (length >= 2 && ((bytes[0] == 0 && bytes[1] == 0) || (!is_assigned(bytes[0]) && !commands[bytes[1]].defined)))
        return piece(PIECE_NOISE, 1);
    if (length < PACKET_HEADER_LENGTH)
        return piece(PIECE_MORE, BSMP_PACKET_OVERHEAD);

    size_t payload = payload_length(bytes + 1);
    size_t total = payload + BSMP_PACKET_OVERHEAD;
    bool regular = bsmp_is_regular(bytes[0], bytes[1], payload);

    if (!regular && !is_believable(bytes[0], bytes[1], payload))
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);
    if (bsmp_checksum(bytes, total) == 0)
        return piece(PIECE_FRAME, total);
    /* The scanner limits the work that long false starts cost, and only counts those that it is told of. */
    return regular || payload > MAX_IRREGULAR ? piece(PIECE_BAD_FRAME, total) : piece(PIECE_NOISE, 1);
}

/* Some nodes answer with their own address. Below BSMP_VALUE, that is how Modbus RTU begins. */
static bool is_telling(uint8_t address, uint8_t command)
{
    return goes_to(address, command) ||
           (address <= BSMP_LAST_NODE && command >= BSMP_VALUE && goes_to(BSMP_MASTER, command));
}

/* The codes of the lists are small numbers, which other protocols' headers are full of. So their content counts too. */
static bool has_telling_content(uint8_t command, const uint8_t *payload, size_t length)
{
    switch (command) {
    case BSMP_VERSION:
        return payload[0] == 2;
    case BSMP_GROUPS:
        return (payload[0] & 0x7F) == ((payload[1] + payload[2]) & 0x7F);
    case BSMP_QUERY_GROUP:
        return payload[0] < BSMP_MAX_GROUPS;
    case BSMP_GROUP:
        for (size_t i = 1; i < length; i++) {
            if (payload[i] <= payload[i - 1])
                return false;
        }
        return true;
    case BSMP_CURVES:
        return length % 5 == 0 && (length == 0 || payload[0] <= 1);
    default:
        return true;
    }
}

static piece_t detect_packet(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (!is_assigned(bytes[0]) || (length >= 2 && !is_telling(bytes[0], bytes[1])))
        return piece(PIECE_NOISE, 1);
    if (length < PACKET_HEADER_LENGTH)
        return piece(PIECE_MORE, BSMP_PACKET_OVERHEAD);

    size_t payload = payload_length(bytes + 1);
    size_t total = payload + BSMP_PACKET_OVERHEAD;

    if (!has_regular_length(bytes[1], payload) || payload > MAX_DETECTED)
        return piece(PIECE_NOISE, 1);
    if (length < total)
        return piece(PIECE_MORE, total);
    /* Two bytes and three zeros begin every Modbus TCP message. */
    if (bsmp_checksum(bytes, total) != 0 || (payload == 0 && bytes[total - 1] == 0) ||
        !has_telling_content(bytes[1], bytes + PACKET_HEADER_LENGTH, payload))
        return piece(PIECE_NOISE, 1);
    return piece(PIECE_FRAME, total);
}

static piece_t cut_message(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (length < BSMP_HEADER_LENGTH)
        return piece(PIECE_MORE, BSMP_HEADER_LENGTH);

    size_t payload = payload_length(bytes);
    size_t total = BSMP_HEADER_LENGTH + payload;

    if (!commands[bytes[0]].bulky && payload > MAX_IRREGULAR && !has_regular_length(bytes[0], payload))
        return piece(PIECE_NOISE, 1);
    return piece(length < total ? PIECE_MORE : PIECE_FRAME, total);
}

const framer_t bsmp_serial_framer = {
    .name = "bsmp.serial",
    .cut = cut_packet,
    .detect = detect_packet,
    .baud = 115200,
    .may_overlap = true,
};

/* Nothing in a bare message tells it from other traffic. */
const framer_t bsmp_stream_framer = {
    .name = "bsmp.stream",
    .cut = cut_message,
};
