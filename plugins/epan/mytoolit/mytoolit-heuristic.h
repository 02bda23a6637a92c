/* Tells MyTooliT from other traffic on a CAN bus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_HEURISTIC_H
#define FIELDTAP_MYTOOLIT_HEURISTIC_H

#include "kit/registry.h"
#include "mytoolit/mytoolit-message.h"

/* The two tests of can_protocol_t. */
bool mytoolit_claims(tvbuff_t *tvb, const can_header_t *header);
bool mytoolit_vouches(const packet_info *pinfo, link_t *link, const can_header_t *header);

/* Whether a message is between SPU 1 and either STH 1 or STU 1, the only nodes of an ordinary installation. */
bool mytoolit_has_usual_nodes(mytoolit_id_t id);

/* First pass only: no other protocol would have sent this message, so its nodes' odd frames are MyTooliT too. */
void mytoolit_prove(const mytoolit_message_t *message);

#endif
