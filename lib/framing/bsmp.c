/* BSMP's serial packets and bare messages. Neither has a start byte, so address, command, length and sum must make
 * sense together.
 *
 *     +---------+---------+--------+---------+----------+
 *     | address | command | LENGTH | payload | checksum |
 *     +---------+---------+--------+---------+----------+
 *          1         1        2      LENGTH       1
 *               |<----- bare message ----->|
 *
 *     address   the destination: 0 the master, 1 to 32 a node, from 248 a multicast group, 255 all nodes
 *     LENGTH    big-endian
 *     checksum  makes the sum of the packet's bytes 0, modulo 256
 *
 *     01 10 00 01 03 EB    to node 1, Read Variable, 1 byte: variable 3
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/bsmp.h"

#define LENGTH_OFFSET 1 /* In a bare message. */
#define PACKET_HEADER_LENGTH (1 + BSMP_HEADER_LENGTH)
#define MAX_GROUP_LENGTH (BSMP_MAX_ENTITIES * BSMP_MAX_VALUE)

/* A faulty master may send a reserved address, an unknown command or a wrong size. Up to this length, that is believed.
 */
#define MAX_IRREGULAR 255

/* Detection takes blocks of up to 4 KB. Two characters of text never make so small a length. */
#define MAX_DETECTED (3 + 4096)

typedef struct {
    bool defined;
    uint16_t least, most; /* The payload's length. */
    bool bulky;           /* It carries a device's own data, so any length is believed. */
} command_rule_t;

static const command_rule_t commands[UINT8_MAX + 1] = {
    [BSMP_QUERY_VERSION] = {.defined = true},
    [BSMP_VERSION] = {.defined = true, .least = 3, .most = 3},
    [BSMP_QUERY_VARIABLES] = {.defined = true},
    [BSMP_VARIABLES] = {.defined = true, .most = BSMP_MAX_ENTITIES},
    [BSMP_QUERY_GROUPS] = {.defined = true},
    [BSMP_GROUPS] = {.defined = true, .least = BSMP_STANDARD_GROUPS, .most = BSMP_MAX_GROUPS},
    [BSMP_QUERY_GROUP] = {.defined = true, .least = 1, .most = 1},
    [BSMP_GROUP] = {.defined = true, .most = BSMP_MAX_ENTITIES},
    [BSMP_QUERY_CURVES] = {.defined = true},
    [BSMP_CURVES] = {.defined = true, .most = 5 * BSMP_MAX_ENTITIES},
    [BSMP_QUERY_DIGEST] = {.defined = true, .least = 1, .most = 1},
    [BSMP_DIGEST] = {.defined = true, .least = 16, .most = 16},
    [BSMP_QUERY_FUNCTIONS] = {.defined = true},
    [BSMP_FUNCTIONS] = {.defined = true, .most = 2 * BSMP_MAX_ENTITIES},
    [BSMP_READ] = {.defined = true, .least = 1, .most = 1},
    [BSMP_VALUE] = {.defined = true, .least = 1, .most = BSMP_MAX_VALUE, .bulky = true},
    [BSMP_READ_GROUP] = {.defined = true, .least = 1, .most = 1},
    [BSMP_GROUP_VALUES] = {.defined = true, .most = MAX_GROUP_LENGTH, .bulky = true},
    [BSMP_WRITE] = {.defined = true, .least = 2, .most = 1 + BSMP_MAX_VALUE, .bulky = true},
    [BSMP_WRITE_GROUP] = {.defined = true, .least = 1, .most = 1 + MAX_GROUP_LENGTH, .bulky = true},
    [BSMP_OPERATE] = {.defined = true, .least = 3, .most = 2 + BSMP_MAX_VALUE},
    [BSMP_OPERATE_GROUP] = {.defined = true, .least = 2, .most = 2 + MAX_GROUP_LENGTH, .bulky = true},
    [BSMP_WRITE_READ] = {.defined = true, .least = 3, .most = 2 + BSMP_MAX_VALUE},
    [BSMP_CREATE_GROUP] = {.defined = true, .least = 1, .most = BSMP_MAX_ENTITIES},
    [BSMP_REMOVE_GROUPS] = {.defined = true},
    [BSMP_READ_BLOCK] = {.defined = true, .least = 3, .most = 3},
    [BSMP_BLOCK] = {.defined = true, .least = 3, .most = UINT16_MAX, .bulky = true},
    [BSMP_RECALCULATE] = {.defined = true, .least = 1, .most = 1},
    [BSMP_CALL] = {.defined = true, .least = 1, .most = 1 + BSMP_MAX_INPUT, .bulky = true},
    [BSMP_RETURN] = {.defined = true, .most = BSMP_MAX_OUTPUT, .bulky = true},
    [BSMP_FUNCTION_ERROR] = {.defined = true, .least = 1, .most = 1},
    [BSMP_OK] = {.defined = true},
    [BSMP_MALFORMED] = {.defined = true},
    [BSMP_UNSUPPORTED] = {.defined = true},
    [BSMP_INVALID_ID] = {.defined = true},
    [BSMP_INVALID_VALUE] = {.defined = true},
    [BSMP_INVALID_SIZE] = {.defined = true},
    [BSMP_READ_ONLY] = {.defined = true},
    [BSMP_NO_MEMORY] = {.defined = true},
    [BSMP_BUSY] = {.defined = true},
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
    return (size_t)message[LENGTH_OFFSET] << 8 | message[LENGTH_OFFSET + 1];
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

/* Whether an irregular packet is worth a look at its checksum. A node refuses such a packet, so it must be shown for
 * the refusal to make sense. The odder its header, the shorter it has to be. */
static bool is_believable(uint8_t address, uint8_t command, size_t length)
{
    if (!is_assigned(address))
        return has_regular_length(command, length) && length <= MAX_IRREGULAR;
    if (goes_to(address, command) && commands[command].bulky)
        return true;
    return has_regular_length(command, length) || length <= MAX_IRREGULAR;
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

/* One sum in 256 holds by chance, and values are full of zeros that read as a LENGTH. So inside another packet, only a
 * packet with a sound header counts. */
static bool has_sound_header(const uint8_t *packet)
{
    return is_telling(packet[0], packet[1]) && has_regular_length(packet[1], payload_length(packet + 1));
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
    .is_checked = has_sound_header,
};

/* Nothing in a bare message tells it from other traffic. */
const framer_t bsmp_stream_framer = {
    .name = "bsmp.stream",
    .cut = cut_message,
};
