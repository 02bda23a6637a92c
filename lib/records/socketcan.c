/* CAN frames in SocketCAN's form.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "records/socketcan.h"

#include <string.h>

enum {
    FLAG_EXTENDED = 0x80,
    FLAG_REMOTE = 0x40,
    FLAG_ERROR = 0x20,
    FLAG_FD = 0x04
};

unsigned can_length_of(unsigned dlc, bool fd)
{
    static const uint8_t long_ones[] = {12, 16, 20, 24, 32, 48, 64};

    if (dlc <= 8)
        return dlc;
    return fd && dlc <= 15 ? long_ones[dlc - 9] : 8;
}

bool can_is_valid(const can_frame_t *frame)
{
    return frame->id <= (frame->extended || frame->error ? 0x1FFFFFFFU : CAN_MAX_STANDARD_ID) &&
           frame->length <= (frame->fd ? CAN_MAX_DATA : 8);
}

size_t can_encode(const can_frame_t *frame, uint8_t record[SOCKETCAN_MAX_LENGTH])
{
    memset(record, 0, SOCKETCAN_MAX_LENGTH);
    for (int i = 0; i < 4; i++)
        record[i] = (uint8_t)(frame->id >> (24 - 8 * i));
    record[0] |= frame->error ? FLAG_ERROR : (frame->extended ? FLAG_EXTENDED : 0) | (frame->remote ? FLAG_REMOTE : 0);
    record[4] = frame->length;
    record[5] = frame->fd ? FLAG_FD | (frame->fd_flags & 3) : 0;
    if (!frame->remote)
        memcpy(record + 8, frame->data, frame->length);
    return frame->fd ? SOCKETCAN_MAX_LENGTH : 16;
}
