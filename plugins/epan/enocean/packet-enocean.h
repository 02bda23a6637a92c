/* The EnOcean radio telegram, as ESP3 hands it over.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_PACKET_ENOCEAN_H
#define FIELDTAP_ENOCEAN_PACKET_ENOCEAN_H

#include "common/layout.h"

#define ENOCEAN_BROADCAST 0xFFFFFFFF

/* What the radio headers say, whichever packet type has carried them. */
typedef struct {
    uint8_t packet_type;
    bool has_rorg, has_sender, has_destination, has_status, has_rssi;
    bool damaged;    /* Its own CRC fails. */
    bool looks_sent; /* No signal strength is given. */
    uint8_t rorg;
    uint8_t status;
    uint32_t sender; /* Of a 48-bit ID, the low 32 bits. */
    uint32_t destination;
    int rssi;
    int data_length; /* ESP3's optional data follows. */
    int payload_offset;
    int payload_length;
} telegram_t;

/* Dissects the two parts of a radio packet. Returns whether it looks sent rather than received. */
bool enocean_dissect(frame_t *outer, uint8_t packet_type, const cursor_t *data, const cursor_t *optional);

#endif
