/* A carrier is a protocol below ours. It says which link a record belongs to, and in which direction it goes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_CARRIERS_CARRIER_H
#define FIELDTAP_CARRIERS_CARRIER_H

#include "common/stream.h"

/* `data` is what the carrier's dissector passed up. */
typedef origin_t (*carrier_locate_fn)(tvbuff_t *tvb, packet_info *pinfo, void *data);

extern int proto_fieldtap;

/* Has `locate` asked for every record that comes through the protocol with this filter name. Returns its id. */
int carrier_add(const char *filter_name, carrier_locate_fn locate);

/* Offers `fieldtap` and each byte stream protocol for Decode As in a table; with `datagrams`, bare messages too. */
void carrier_offer(const char *table, bool datagrams);

/* An origin whose sides are its directions. */
origin_t carrier_origin(const packet_info *pinfo, int carrier, uint64_t id, direction_t direction);

/* Makes a handle that can take over the table entries of `original`. It leaves no trace in frame.protocols, and is
 * disabled together with the original, so nothing changes for packets that it passes on. */
dissector_handle_t carrier_stand_in(dissector_handle_t original, dissector_t dissector);

/* Calls the original from a stand-in. */
int carrier_pass_on(dissector_handle_t original, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data);

#endif
