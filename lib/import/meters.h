/* For the logs of meters' receivers and decoders: makes a sighting of a Wireless M-Bus packet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_METERS_H
#define FIELDTAP_IMPORT_METERS_H

#include "framing/wm_bus.h"
#include "import/formats.h"

/* The packet of the rows' samples, and the same in format A. */
#define SAMPLE_PACKET "14442D2C785634121B167A2A000000041388130000"
#define SAMPLE_FORMAT_A "14442D2C785634121B163ECF7A2A0000000413881300007F50"

/* What a line says of a packet. */
typedef struct {
    detail_t detail;
    int rssi_tenths; /* From meters_rssi(). */
    bool is_damaged;
    const char *comment;
} reception_t;

/* A packet from its L field on, or else a whole frame of a serial protocol, such as wired M-Bus. */
skip_t meters_add(line_t *line, reception_t reception, const uint8_t *bytes, size_t length);

/* A row's `read`, for the group `packet` and the row's `detail`. It checks `length`, and takes `rssi` and `damaged`, if
 * the row has them. `state` is NULL, or begins with the level that an earlier line has given, which this uses up. */
skip_t meters_read_packet(void *state, const match_t *match, line_t *line);

/* A number in tenths if it can be an RSSI in dBm, and else 0. */
int meters_rssi(part_t dbm);

/* For a receiver that promises all CRCs: whether one fails so that the dissector cannot tell it from data. */
bool meters_hides_damage(const uint8_t *bytes, size_t length, wm_bus_form_t promised);

bool meters_is_packet(const sighting_t *sighting);

/* Whether both hold the same packet: as it is, in another form, inside a stick's frame, or decrypted. */
bool meters_agree(const sighting_t *first, const sighting_t *second);

#endif
