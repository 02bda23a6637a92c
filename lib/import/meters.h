/* For the logs of meters' receivers and decoders: knows a Wireless M-Bus packet, and records it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_METERS_H
#define FIELDTAP_IMPORT_METERS_H

#include "import/formats.h"
#include "import/pattern.h"

enum {
    LINK_HEADER_LENGTH = 10, /* L, C, M (2), ID (4), version, type. */
    LINK_ID_AT = 4,
    LINK_ID_LENGTH = 4,
    LINK_CRC_LENGTH = 2,
    LINK_BLOCK_LENGTH = 16,
};

/* The forms of echoes.h. One log may have lines of several programs, so they share the list. Of a packet that is
 * printed in several forms, the latest in this list is recorded. */
typedef enum {
    METER_FORM_ANY,
    METER_FORM_DECODER,
    METER_FORM_WITH_CRCS,
    METER_FORM_WITHOUT_CRCS,
    METER_FORM_RECEIVER,
} meter_form_t;

typedef struct {
    meter_form_t form;
    bool has_rssi;
    int rssi_tenths;     /* Of a dBm. */
    bool damaged;        /* So says the receiver. */
    const char *comment; /* A constant, or NULL. */
} reception_t;

/* A packet from its L field on, or else a whole frame of a serial protocol, such as wired M-Bus. */
void meters_add(sink_t *sink, reception_t reception, const uint8_t *bytes, size_t length);

/* Whether the bytes are one frame of wired M-Bus, intact or not. */
bool meters_is_wired(const uint8_t *bytes, size_t length);

/* Gives the reception the RSSI of a %d part, if that can be in dBm. */
void meters_set_rssi(reception_t *reception, part_t dbm);

/* Whether `length` bytes are followed by their link layer's CRC. */
bool meters_crc_holds(const uint8_t *block, size_t length);

/* The length of a packet in format A, with all its CRCs. */
size_t meters_format_a_length(uint8_t l_field);

typedef struct {
    int bits; /* Of evidence, as in weighing.c. 0 if there is no packet. */
    size_t offset, length;
    bool fits;     /* The bytes end where the packet does. */
    bool is_short; /* The bytes end before the packet does. */
} found_packet_t;

/* The packet that begins the bytes. */
found_packet_t meters_packet_at(const uint8_t *bytes, size_t length);

/* The first packet anywhere in them. */
found_packet_t meters_find_packet(const uint8_t *bytes, size_t length);

/* These two are also what a stick's port delivers, in a decoder's log. */
extern const format_t rtl_wmbus_format, cul_format;

#endif
