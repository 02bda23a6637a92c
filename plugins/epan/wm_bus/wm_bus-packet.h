/* What the layers of one Wireless M-Bus packet share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_PACKET_H
#define FIELDTAP_WM_BUS_PACKET_H

#include "wm_bus/packet-wm_bus.h"

enum {
    ADDRESS_ID = 2,
    ADDRESS_VERSION = 6,
    ADDRESS_TYPE = 7,
};

/* The values of wm_bus.decryption. */
typedef enum {
    DECRYPTION_NOT_ENCRYPTED,
    DECRYPTION_DONE,
    DECRYPTION_NO_KEY,
    DECRYPTION_WRONG_KEY,
    DECRYPTION_ASSUMED,
    DECRYPTION_BY_RECEIVER,
    DECRYPTION_IMPOSSIBLE,
    DECRYPTION_UNKNOWN,
} decryption_t;

typedef enum {
    CONTENT_NONE,
    CONTENT_RECORDS,
    CONTENT_COMPACT,
    CONTENT_FORMAT,
    CONTENT_ERROR,
    CONTENT_ALARM,
    CONTENT_OTHER,
} content_t;

/* The authentication and fragmentation layer. The pointers are NULL for absent fields. */
typedef struct {
    const uint8_t *control;
    const uint8_t *key_info;
    const uint8_t *counter;
    const uint8_t *message_length;
    cursor_t mac; /* Over the MAC, until its status is added. */
    bool fragment;
} afl_t;

/* What the transport layer's header says about the encryption. */
typedef struct {
    int start; /* The offset of its CI. */
    content_t content;
    bool to_meter;
    uint8_t access_number;
    unsigned mode;
    int blocks;
    unsigned key_derivation;
} tpl_t;

typedef struct wm_bus_packet {
    frame_t *frame;
    const wm_bus_wired_t *wired; /* NULL on the radio. */
    bool has_meter;
    bool has_only_id; /* And a device type. */
    wm_bus_reception_t reception;
    uint8_t meter[WM_BUS_ADDRESS_LENGTH]; /* From the link header, until a long header names another. */
    afl_t afl;
    decryption_t decryption;
    bool introduced; /* The Info line names the meter. */
    bool damaged;    /* A CRC or MAC has failed, so the packet teaches nothing. */
    unsigned said;   /* How many readings the Info line has. */
    unsigned latest; /* Bit n: measure n has had its latest value. */
} packet_t;

/* What the tap gets as outcome_t.detail. */
typedef struct {
    uint8_t meter[WM_BUS_ADDRESS_LENGTH];
    wm_bus_reception_t reception;
    decryption_t decryption;
} sighting_t;

/* wm_bus-address.c */

void wm_bus_register_address(int proto);
/* Adds the four fields of the link header's address, and makes them the packet's meter. */
bool wm_bus_link_address(packet_t *packet, cursor_t *cursor);
/* Adds an id alone, and makes it the packet's meter. */
bool wm_bus_add_lone_id(packet_t *packet, cursor_t *cursor, uint8_t device_type);
/* Starts the Info line with the meter, if that has not been done. */
void wm_bus_introduce(packet_t *packet);

/* wm_bus-transport.c: everything from the first CI on. */
void wm_bus_dissect_layers(packet_t *packet, cursor_t *cursor);
void wm_bus_dissect_wired_layers(packet_t *packet, cursor_t *cursor);
void wm_bus_register_transport(int proto);

/* wm_bus-security.c */

extern const value_string wm_bus_decryption_names[];

/* The cursor is at the payload CRC. If the rest can be read, the cursor is left over its clear form, behind the CRC. */
bool wm_bus_open_ell(packet_t *packet, cursor_t *cursor, uint8_t control, uint32_t session);
/* The cursor is behind the header. If the payload can be read, the cursor is left over its clear form; if not, over
 * what follows the encrypted blocks. */
bool wm_bus_open_tpl(packet_t *packet, cursor_t *cursor, tpl_t *tpl);
/* Adds what has come of the packet's encryption and MAC. */
void wm_bus_finish_security(packet_t *packet);
void wm_bus_register_security(int proto);

/* wm_bus-readings.c */
void wm_bus_dissect_records(packet_t *packet, cursor_t *cursor);
void wm_bus_register_readings(int proto);

/* wm_bus-compact.c */

/* Keeps the format of the records at the cursor, for compact frames to come. */
void wm_bus_learn_format(const packet_t *packet, const cursor_t *cursor);
void wm_bus_dissect_format(packet_t *packet, cursor_t *cursor);
void wm_bus_dissect_compact(packet_t *packet, cursor_t *cursor);
void wm_bus_register_compact(int proto);

/* wm_bus-stats.c */
void wm_bus_register_stats(const shared_fields_t *fields);

#endif
