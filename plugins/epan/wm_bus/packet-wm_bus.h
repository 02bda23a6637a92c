/* Wireless M-Bus, for the protocols that carry it. Dissectors outside this plugin call it by its name, `wm_bus`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_PACKET_WM_BUS_H
#define FIELDTAP_WM_BUS_PACKET_WM_BUS_H

#include "kit/layout.h"
#include "wm_bus/wm_bus-measure.h"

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
    double rssi; /* dBm */
    wm_bus_receiver_t receiver;
    bool removes_crcs; /* wm_bus_dissect() sets it. */
} wm_bus_reception_t;

/* An address as people write it. */
typedef struct {
    char manufacturer[sizeof "KAM"];
    char id[sizeof "12345678"];
} wm_bus_name_t;

extern const value_string wm_bus_device_types[];

/* For a stick, which checks and removes the link CRCs. `tvb` starts at the L field. */
void wm_bus_dissect(frame_t *outer, tvbuff_t *tvb, wm_bus_reception_t reception);

wm_bus_name_t wm_bus_name(const uint8_t address[WM_BUS_ADDRESS_LENGTH]);

/* What the user's list calls the meter, or NULL. */
const char *wm_bus_listed_name(const uint8_t address[WM_BUS_ADDRESS_LENGTH]);

/* As in "KAM 12345678 Cold water". */
void wm_bus_say_meter(info_line_t *text, const char *before, const uint8_t address[WM_BUS_ADDRESS_LENGTH]);

/* For layouts: three letters from 2 bytes, and eight digits from 4. */
void wm_bus_add_manufacturer(const cursor_t *at, const layout_t *field);
void wm_bus_add_id(const cursor_t *at, const layout_t *field);

/* The layers from the CI on, behind another link layer than the radio's: that of a wired frame, or of a stick that adds
 * the link header itself. */

typedef struct wm_bus_packet wm_bus_packet_t;

typedef struct {
    /* Optional, for a CI that only the wire has or that means something else there. It gets a little-endian cursor
     * behind the CI, under the item of wm_bus, and may call the functions below. */
    void (*dissect_content)(wm_bus_packet_t *packet, cursor_t *cursor, void *context);
    void *context;
    const char *ci_name; /* With `dissect_content`: the label of the CI in the tree. */
    /* Optional: what `-z fieldtap,readings` calls the device if the frame has no secondary address. */
    const char *device;
    bool goes_by_id; /* The caller names the slave by its id, so the Info line need not. */
} wm_bus_outer_link_t;

typedef struct {
    bool has_id;
    bool is_whole;                        /* The fixed structure has no manufacturer and no version: they are 0. */
    uint8_t bytes[WM_BUS_ADDRESS_LENGTH]; /* In the radio's order, as wm_bus_name() takes it. */
} wm_bus_address_t;

/* `tvb` goes from the CI to the last data byte. Appends to the Info line, and leaves the frame's ends and device to the
 * caller. Returns the secondary address, if the frame has one and is intact. */
wm_bus_address_t wm_bus_dissect_from_ci(frame_t *outer, tvbuff_t *tvb, const wm_bus_outer_link_t *outer_link);

/* Adds a secondary address (id 4, manufacturer 2, version, device type) and makes it the packet's meter. */
bool wm_bus_add_secondary_address(wm_bus_packet_t *packet, cursor_t *cursor);

/* Adds the id (4) and the access number with which the fixed structure begins, and `device_type` as a generated field.
 * They become the packet's meter, which the Info line names. */
bool wm_bus_add_fixed_header(wm_bus_packet_t *packet, cursor_t *cursor, uint8_t device_type);

/* Dissects the rest of the cursor as records whose data has its MSB first. Those of a meter follow a short header. */
void wm_bus_dissect_msb_first(wm_bus_packet_t *packet, cursor_t *cursor, bool to_meter);

/* A value that does not stand in a data record. */
typedef struct {
    const char *name;   /* NULL for that of the measure, such as "Volume". */
    const char *detail; /* Optional: what tells it from others of its name, as in "Volume, at the due date". */
    const char *date;   /* Optional: when it held, as in "2025-12-31". It follows the detail. */
    measure_t measure;
    double value;     /* In the unit of the measure. */
    const char *unit; /* Optional, with MEASURE_NONE. */
    bool is_present;  /* No history or extreme: the first of each measure goes to `.latest` and to the Info line. */
    bool is_computed; /* From several values of the packet. */
    const struct mbus_record *record; /* Optional: the one in whose data it stands. */
} wm_bus_reading_t;

/* Adds a line with the typed field under it, over `size` bytes at the cursor, which stays. Reports it to
 * `-z fieldtap,readings`. A damaged frame gets only the bytes. */
proto_item *wm_bus_add_reading(wm_bus_packet_t *packet, const cursor_t *at, int size, const wm_bus_reading_t *reading);

/* Reads `size` bytes of BCD, LSB first. False if a digit is none. */
bool wm_bus_read_bcd(const uint8_t *bytes, int size, double *value);

static inline void wm_bus_reverse(uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length / 2; i++) {
        uint8_t first = bytes[i];

        bytes[i] = bytes[length - 1 - i];
        bytes[length - 1 - i] = first;
    }
}

#endif
