/* Wired M-Bus (EN 13757-2): where a frame ends, and its checksum.
 *
 *     E5                                   acknowledgement
 *     10 C A sum 16                        short frame
 *     68 L L 68 C A CI data... sum 16      long frame; without data, a control frame
 *
 *     C    the function               L    how many bytes there are from C to the last of the data
 *     A    the slave's address        sum  the low byte of the sum of those bytes
 *     CI   what the data is
 *
 *     68 03 03 68 53 05 BD 15 16           SND_UD to slave 5, "switch to 9600 baud": 53 + 05 + BD = 115
 *
 * Nothing is escaped, so E5, 10, 68 and 16 occur in the data too.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/m_bus.h"

#define SHORT_FRAME_LENGTH 5

/* The offsets in a long frame. */
enum {
    AT_LENGTH = 1,
    AT_LENGTH_AGAIN = 2,
    AT_START_AGAIN = 3,
    AT_CONTROL = 4,
    AT_ADDRESS = 5,
    AT_CI = 6,
};

/* C, A and CI. */
#define MIN_COUNTED 3

#define CI_NO_HEADER 0x78
/* IEC 60870-5-101's "file ready" has the same code, and this count of objects behind it. */
#define IEC_ONE_OBJECT 0x01

/* Austria's electricity meters push DLMS to all: the CI counts the segments, and two access points follow it. */
enum {
    DLMS_ADDRESS = 0xFF,
    DLMS_LAST_CI = 0x1F,
};

/* The sizes of what follows a CI. */
enum {
    MIN_RECORD_LENGTH = 2,
    SECONDARY_ADDRESS_LENGTH = 8,
    LONG_TRANSPORT_HEADER_LENGTH = 12,
    FIXED_STRUCTURE_LENGTH = 16,
};

uint8_t m_bus_checksum(const uint8_t *bytes, size_t length)
{
    unsigned sum = 0;

    for (size_t i = 0; i < length; i++)
        sum += bytes[i];
    return (uint8_t)sum;
}

static bool trailer_holds(const uint8_t *frame, size_t length, size_t header_length)
{
    size_t sum_at = length - M_BUS_TRAILER_LENGTH;

    return frame[length - 1] == M_BUS_STOP &&
           frame[sum_at] == m_bus_checksum(frame + header_length, sum_at - header_length);
}

static bool is_short_function(uint8_t control)
{
    unsigned function = control & M_BUS_FUNCTION_MASK;

    return function == M_BUS_SND_NKE || function == M_BUS_RSP_SKE ||
           (function >= M_BUS_REQ_SKE && function <= M_BUS_REQ_UD2);
}

static piece_t cut_short_frame(const uint8_t *bytes, size_t length)
{
    if (length < SHORT_FRAME_LENGTH)
        return piece(PIECE_MORE, SHORT_FRAME_LENGTH);
    if (trailer_holds(bytes, SHORT_FRAME_LENGTH, M_BUS_SHORT_HEADER_LENGTH))
        return piece(PIECE_FRAME, SHORT_FRAME_LENGTH);
    /* A start byte alone says little: a damaged frame must still have its function and its stop byte. */
    if (is_short_function(bytes[M_BUS_SHORT_HEADER_LENGTH]) && bytes[SHORT_FRAME_LENGTH - 1] == M_BUS_STOP)
        return piece(PIECE_BAD_FRAME, SHORT_FRAME_LENGTH);
    return piece(PIECE_NOISE, 1);
}

/* Whether as much of 68 L L 68 holds as there is. */
static bool long_header_holds(const uint8_t *bytes, size_t length)
{
    return bytes[0] == M_BUS_START_LONG && (length <= AT_LENGTH || bytes[AT_LENGTH] >= MIN_COUNTED) &&
           (length <= AT_LENGTH_AGAIN || bytes[AT_LENGTH_AGAIN] == bytes[AT_LENGTH]) &&
           (length <= AT_START_AGAIN || bytes[AT_START_AGAIN] == M_BUS_START_LONG);
}

static piece_t cut_long_frame(const uint8_t *bytes, size_t length)
{
    if (!long_header_holds(bytes, length))
        return piece(PIECE_NOISE, 1);
    if (length < M_BUS_LONG_HEADER_LENGTH)
        return piece(PIECE_MORE, length + 1);

    size_t total = (size_t)M_BUS_LONG_HEADER_LENGTH + bytes[AT_LENGTH] + M_BUS_TRAILER_LENGTH;

    if (length < total)
        return piece(PIECE_MORE, total);
    return piece(trailer_holds(bytes, total, M_BUS_LONG_HEADER_LENGTH) ? PIECE_FRAME : PIECE_BAD_FRAME, total);
}

static piece_t cut_frame(const uint8_t *bytes, size_t length)
{
    if (bytes[0] == M_BUS_ACK)
        return piece(PIECE_FRAME, 1);
    return bytes[0] == M_BUS_START_SHORT ? cut_short_frame(bytes, length) : cut_long_frame(bytes, length);
}

/* How long the run of noise is that begins the bytes. An E5 with noise on both sides is data, and belongs to it. */
static size_t measure_noise(const uint8_t *bytes, size_t length)
{
    size_t noise = 1;

    for (size_t at = 1; at < length; at++) {
        if (bytes[at] == M_BUS_ACK)
            continue;
        if (cut_frame(bytes + at, length - at).kind != PIECE_NOISE)
            break;
        noise = at + 1;
    }
    return noise;
}

static piece_t cut(const uint8_t *bytes, size_t length, direction_t direction)
{
    piece_t found = cut_frame(bytes, length);

    /* The host may be either end, as when it plays a meter. */
    (void)direction;
    return found.kind == PIECE_NOISE ? piece(PIECE_NOISE, measure_noise(bytes, length)) : found;
}

static bool is_checked(const uint8_t *frame)
{
    return frame[0] != M_BUS_ACK;
}

static bool is_telling_response(uint8_t ci, size_t data_length)
{
    switch (ci) {
    case M_BUS_CI_VARIABLE:
    case M_BUS_CI_VARIABLE_MSB_FIRST:
        return data_length >= LONG_TRANSPORT_HEADER_LENGTH;
    case M_BUS_CI_FIXED:
    case M_BUS_CI_FIXED_MSB_FIRST:
        return data_length == FIXED_STRUCTURE_LENGTH;
    case M_BUS_CI_ERROR:
        return data_length <= 1;
    case CI_NO_HEADER:
        return data_length >= MIN_RECORD_LENGTH;
    default:
        return false;
    }
}

static bool is_telling_command(uint8_t address, uint8_t ci, size_t data_length)
{
    switch (ci) {
    case M_BUS_CI_RESET:
        return data_length <= 1;
    case M_BUS_CI_SEND:
        return data_length >= MIN_RECORD_LENGTH;
    case M_BUS_CI_SELECT:
    case M_BUS_CI_SELECT_MSB_FIRST:
        return address == M_BUS_ADDRESS_SELECTED && data_length >= SECONDARY_ADDRESS_LENGTH;
    default:
        return ci >= M_BUS_CI_BAUD_FIRST && ci <= M_BUS_CI_BAUD_LAST && data_length == 0;
    }
}

/* IEC 60870-5-101 and -103, PROFIBUS and KNX have these very frames. Only a function together with a CI and a length
 * that fit it tells M-Bus from them, so a short frame is no evidence. */
static piece_t detect(const uint8_t *bytes, size_t length, direction_t direction)
{
    (void)direction;
    if (!long_header_holds(bytes, length))
        return piece(PIECE_NOISE, 1);
    if (length <= AT_CI)
        return piece(PIECE_MORE, length + 1);

    unsigned function = bytes[AT_CONTROL] & M_BUS_FUNCTION_MASK;
    size_t data_length = (size_t)bytes[AT_LENGTH] - MIN_COUNTED;
    bool may_be_push = function == M_BUS_SND_UD && bytes[AT_ADDRESS] == DLMS_ADDRESS && bytes[AT_CI] <= DLMS_LAST_CI;

    if ((may_be_push || bytes[AT_CI] == CI_NO_HEADER) && length <= AT_CI + 2)
        return piece(PIECE_MORE, length + 1);
    if (bytes[AT_CI] == CI_NO_HEADER && bytes[AT_CI + 1] == IEC_ONE_OBJECT)
        return piece(PIECE_NOISE, 1);

    bool is_push = may_be_push && data_length > 2 && m_bus_has_dlms_access_points(bytes + AT_CI + 1);

    if (!is_push && !(function == M_BUS_RSP_UD && is_telling_response(bytes[AT_CI], data_length)) &&
        !(function == M_BUS_SND_UD && is_telling_command(bytes[AT_ADDRESS], bytes[AT_CI], data_length)))
        return piece(PIECE_NOISE, 1);

    piece_t found = cut_long_frame(bytes, length);

    return found.kind == PIECE_BAD_FRAME ? piece(PIECE_NOISE, 1) : found;
}

const framer_t m_bus_framer = {
    .name = "m_bus",
    .cut = cut,
    .detect = detect,
    .baud = 2400,
    .even_parity = true,
    .marked = true,
    .may_overlap = true,
    .is_checked = is_checked,
};
