/* A serial line inside Telnet (RFC 2217).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_CARRIERS_TELNET_H
#define FIELDTAP_CARRIERS_TELNET_H

#include "carriers/carrier.h"

/* A quick test that needs no link. If it fails for every segment of a connection, so does the next. */
bool telnet_may_be_spoken(captured_t record);

/* Whether the connection has shown itself to be Telnet, by this segment or an earlier one. */
bool telnet_is_spoken(tvbuff_t *tvb, const packet_info *pinfo, const link_origin_t *origin);

/* Takes out commands and escapes, and dissects the rest. As a heuristic, returns 0 until the link proves to be ours. */
int telnet_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const link_origin_t *origin,
                   const wire_protocol_t *protocol, bool heuristic);

#endif
