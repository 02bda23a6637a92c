/* Wireless M-Bus, for the protocols that carry it. Dissectors outside this plugin call it by its name, `wm_bus`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_PACKET_WM_BUS_H
#define FIELDTAP_WM_BUS_PACKET_WM_BUS_H

#include "kit/layout.h"

/* Manufacturer 2, id 4, version, device type. */
#define WM_BUS_ADDRESS_LENGTH 8

typedef enum {
    WM_BUS_RECEIVER_SILENT, /* It does not say whether it has decrypted the packet. */
    WM_BUS_RECEIVER_DECRYPTED,
    WM_BUS_RECEIVER_LEFT_ENCRYPTED,
} wm_bus_receiver_t;

/* What the receiver says about a packet. */
typedef struct {
    bool has_rssi;
    int rssi;
    wm_bus_receiver_t receiver;
} wm_bus_reception_t;

/* An address as people write it. */
typedef struct {
    char manufacturer[sizeof "KAM"];
    char id[sizeof "12345678"];
} wm_bus_name_t;

extern const value_string wm_bus_device_types[];

/* `tvb` starts at the L field. */
void wm_bus_dissect(frame_t *outer, tvbuff_t *tvb, wm_bus_reception_t reception);

wm_bus_name_t wm_bus_name(const uint8_t address[WM_BUS_ADDRESS_LENGTH]);

/* As in "KAM 12345678 Cold water". */
void wm_bus_say_meter(info_line_t *text, const char *before, const uint8_t address[WM_BUS_ADDRESS_LENGTH]);

/* For layouts: three letters from 2 bytes, and eight digits from 4. */
void wm_bus_add_manufacturer(const cursor_t *at, const layout_t *field);
void wm_bus_add_id(const cursor_t *at, const layout_t *field);

#endif
