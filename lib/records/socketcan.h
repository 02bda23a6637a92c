/* A CAN frame, from whatever source, and its SocketCAN form.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_RECORDS_SOCKETCAN_H
#define FIELDTAP_RECORDS_SOCKETCAN_H

#include "framing/framer.h"

#define CAN_MAX_STANDARD_ID 0x7FFU
#define CAN_MAX_DATA 64
#define SOCKETCAN_MAX_LENGTH (8 + CAN_MAX_DATA)

/* An error frame has a class in place of the identifier. This one says that the bus had an error, and no more. */
#define CAN_ERROR_ON_BUS 0x80
#define CAN_ERROR_LENGTH 8

typedef struct {
    uint32_t id;
    bool extended, remote, error, fd;
    uint8_t fd_flags; /* 1 bit rate switch, 2 error state. */
    uint8_t length;   /* Of a remote frame, the length that it asks for. */
    uint8_t data[CAN_MAX_DATA];
} can_frame_t;

/* How many bytes a data length code from 0 to 15 stands for. */
unsigned can_length_of(unsigned dlc, bool fd);

/* Whether a bus can carry this identifier and length. */
bool can_is_valid(const can_frame_t *frame);

/* Returns the record's length. */
size_t can_encode(const can_frame_t *frame, uint8_t record[SOCKETCAN_MAX_LENGTH]);

#endif
