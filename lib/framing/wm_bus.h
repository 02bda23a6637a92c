/* The link layer of Wireless M-Bus (EN 13757-4): its CRCs as receivers leave them, and how to know a packet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_FRAMING_WM_BUS_H
#define FIELDTAP_FRAMING_WM_BUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Offsets in a packet. */
enum {
    WM_BUS_AT_CONTROL = 1,
    WM_BUS_AT_ADDRESS = 2,
    WM_BUS_AT_ID = 4,
};

enum {
    WM_BUS_ID_LENGTH = 4,
    WM_BUS_HEADER_LENGTH = 10, /* L, C, manufacturer 2, id 4, version, device type. */
    WM_BUS_CRC_LENGTH = 2,
    WM_BUS_FORMAT_A_BLOCK = 16,
    WM_BUS_FORMAT_B_BLOCK = 126,
    WM_BUS_MAX_LENGTH = 256, /* With L, and without CRCs. */
    WM_BUS_MAX_BLOCKS = 17,
};

/* A record for the dissector wm_bus.received has a header before the packet: these flags, a 0, and the RSSI in tenths
 * of a dBm, signed and MSB first. */
enum {
    WM_BUS_RECEIVED_HAS_RSSI = 0x01,
    WM_BUS_RECEIVED_DAMAGED = 0x02,
    WM_BUS_RECEIVED_HEADER_LENGTH = 4,
};

/* CRC-16/EN-13757, which the upper layers use too. */
uint16_t wm_bus_crc16(const uint8_t *bytes, size_t length);

/* Whether `size` bytes are followed by their CRC, MSB first. */
bool wm_bus_crc_holds(const uint8_t *block, size_t size);

/* Which CRCs a receiver has left in. */
typedef enum {
    WM_BUS_FORM_BARE,     /* None that holds. */
    WM_BUS_FORM_A,        /* All of format A. */
    WM_BUS_FORM_B,        /* All of format B. */
    WM_BUS_FORM_LAST_CRC, /* Only the last of format A, as rtl_433 does. */
} wm_bus_form_t;

/* How long a whole packet with this L field is in a form. For WM_BUS_FORM_LAST_CRC it is the longest of three. */
size_t wm_bus_whole_length(uint8_t l_field, wm_bus_form_t form);

/* Bytes of the packet that a CRC follows. */
typedef struct {
    uint16_t start;
    uint16_t size;
    uint16_t crc; /* As it should be. */
} wm_bus_block_t;

/* Where the CRCs are in some bytes. */
typedef struct {
    wm_bus_form_t form;
    wm_bus_block_t blocks[WM_BUS_MAX_BLOCKS];
    size_t count;
    size_t good;       /* How many of the CRCs hold. The packet is damaged if one does not. */
    size_t length;     /* Of the packet without CRCs. Of one that is cut short, only whole blocks count. */
    size_t end;        /* Where those bytes end, with their CRCs. */
    bool is_cut_short; /* The bytes end before L says. */
} wm_bus_crcs_t;

/* Tells the form of the packet that begins the bytes, by the CRCs that hold. Other bytes may follow the packet. */
wm_bus_crcs_t wm_bus_find_crcs(const uint8_t *bytes, size_t length);

/* Writes the packet without its CRCs, and returns crcs->length. L stays as it is, so two forms of one packet agree from
 * the second byte on. `bare` may be `bytes`. */
size_t wm_bus_remove_crcs(const uint8_t *bytes, const wm_bus_crcs_t *crcs, uint8_t *bare);

/* For a receiver that promises all CRCs of format A or B: whether one of those that the bytes reach fails. Only such a
 * promise tells a packet whose every CRC fails from a bare one, so pass it on as WM_BUS_RECEIVED_DAMAGED. */
bool wm_bus_is_damaged(const uint8_t *bytes, size_t length, wm_bus_form_t promised);

/* Whether `length` is what L announces, less just the CRCs of format B. */
bool wm_bus_counts_removed_crcs(uint8_t l_field, size_t length);

/* Bytes that look like a packet. */
typedef struct {
    int bits; /* Of evidence: random bytes look as good once in 2^bits times. 0 if there is no packet. */
    size_t offset, length;
    bool fits;     /* The bytes end where the packet does, in one of its forms. */
    bool is_short; /* The bytes end before the packet does. */
} wm_bus_found_t;

/* The packet that begins the bytes. */
wm_bus_found_t wm_bus_packet_at(const uint8_t *bytes, size_t length);

/* The first packet anywhere in them. */
wm_bus_found_t wm_bus_find_packet(const uint8_t *bytes, size_t length);

#endif
