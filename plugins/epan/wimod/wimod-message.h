/* What the files of the WiMOD dissector share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIMOD_MESSAGE_H
#define FIELDTAP_WIMOD_MESSAGE_H

#include "framing/wimod.h"
#include "imst/imst-message.h"
#include "kit/aes.h"
#include "wm_bus/packet-wm_bus.h"

/* An entry of a gateway's device list: an address and its key. */
#define WIMOD_DEVICE_LENGTH (WM_BUS_ADDRESS_LENGTH + AES_BLOCK)

/* As a function for a payload whose layout is not published, and which may therefore hold a key. */
void wimod_opaque(cursor_t *cursor);

/* Adds the RSSI in dBm. Returns it as a reception, in which a damaged frame has none. */
wm_bus_reception_t wimod_dissect_rssi(cursor_t *cursor);

/* Adds a wM-Bus address (manufacturer 2, id 4, version, device type). False if it is not all there. */
bool wimod_dissect_address(cursor_t *cursor);

/* Ends an event with its wM-Bus packet. */
void wimod_dissect_packet(cursor_t *cursor, wm_bus_reception_t reception);

/* For layouts: seconds since 1970 in 4 bytes, and a version whose minor number comes first. */
void wimod_add_time(const cursor_t *at, const layout_t *field);
void wimod_add_version(const cursor_t *at, const layout_t *field);

/* For layouts: a field with `bits`. The Info line names those that are set, after the label in `say`. */
void wimod_add_flags(const cursor_t *at, const layout_t *field);

/* Fields that several SAPs have. */
extern int hf_wimod_time;
extern int hf_wimod_last_sync;
extern int hf_wimod_firmware_version;
extern int hf_wimod_resets;
extern int hf_wimod_rx_packets;
extern int hf_wimod_tx_packets;
extern int hf_wimod_rssi;
extern int hf_wimod_reserved;
extern int hf_wimod_manufacturer;
extern int hf_wimod_id;
extern int hf_wimod_version;
extern int hf_wimod_device_type;
extern int hf_wimod_link_mode;

void wimod_register_message(int proto);
const imst_message_t *wimod_register_device(int proto);
const imst_message_t *wimod_register_extender(int proto);
const imst_message_t *wimod_register_gateway(int proto);
const imst_message_t *wimod_register_approval_test(int proto);

#endif
