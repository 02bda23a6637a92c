/* A carrier is a protocol below ours. It says which link a record belongs to, and in which direction it goes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_CARRIERS_CARRIER_H
#define FIELDTAP_CARRIERS_CARRIER_H

#include "stream/stream.h"

/* Hands a record to stream_dissect(), or declines it. `data` is what the carrier's dissector passed up, and `protocol`
 * what the user has named: NULL for `fieldtap`. */
typedef int (*carrier_fn)(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                          const wire_protocol_t *protocol);

extern int proto_fieldtap;

/* Has `dissect` called for every record that the protocol with this filter name gives to a named dissector. Returns
 * that protocol's id. */
int carrier_add(const char *filter_name, carrier_fn dissect);

/* For a stand-in that does a heuristic's work. */
bool carrier_heuristic_is_on(const char *short_name);

/* Offers `fieldtap` and each byte stream protocol for Decode As in a table; with `datagrams`, bare messages too. */
void carrier_offer(const char *table, bool datagrams);

/* An origin whose sides are its directions. */
link_origin_t carrier_origin(const packet_info *pinfo, int carrier, uint64_t id, direction_t direction);

/* Tells the CAN buses of one capture interface apart. `tvb` is part of the packet. */
uint32_t carrier_can_bus(tvbuff_t *tvb, const packet_info *pinfo, uint16_t bus_id);

/* Makes a handle that can take over the table entries of `original`. It leaves no trace in frame.protocols, and is
 * disabled together with the original, so nothing changes for packets that it passes on. */
dissector_handle_t carrier_stand_in(dissector_handle_t original, dissector_t dissector);

/* Calls the original from a stand-in. */
int carrier_pass_on(dissector_handle_t original, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data);

#endif
