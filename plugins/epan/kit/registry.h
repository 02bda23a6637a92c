/* Where protocols announce themselves, so that the carriers can offer them without knowing any.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_REGISTRY_H
#define FIELDTAP_KIT_REGISTRY_H

#include "kit/frame.h"

/* One form in which a protocol arrives as bytes. A protocol may have several, with the same `fields`. */
typedef struct wire_protocol {
    /* The dissector's name: the protocol's filter name, or that and a suffix, as in "bsmp.serial". */
    const char *name;
    /* Needed with a suffix: what the Decode As dialog calls this form. */
    const char *description;
    shared_fields_t *fields;
    /* NULL where each record is one whole message. */
    const framer_t *framer;
    /* `tvb` holds one frame, unless a snap length has cut it: then reading past the cut throws, as usual. */
    void (*dissect)(tvbuff_t *tvb, frame_t *frame);
    /* Optional: may add an expert item to skipped bytes that it recognises. Also asked while a link's protocol is
     * unknown. */
    void (*explain_noise)(tvbuff_t *tvb, packet_info *pinfo, proto_item *item);
    /* Optional: whether bytes that make no whole frame hold the start of a message with a key. */
    bool (*may_hold_key)(captured_t skipped);
    /* Optional: is told in the first pass of each run of filler, for `dialect` to go by. */
    void (*note_filler)(const link_origin_t *origin, uint32_t packet);
    /* Optional: a TCP port that real devices use although Wireshark gives it to another dissector. */
    uint16_t contested_tcp_port;
    /* Optional: a message with which clients begin. It proves nothing elsewhere, but is enough on that port. */
    captured_t greeting;
    /* Optional: an unregistered copy of this form with another framer, chosen by what the link showed before `packet`.
     */
    const struct wire_protocol *(*dialect)(link_t *link, uint32_t packet);
} wire_protocol_t;

typedef struct {
    uint32_t id; /* Without flag bits. */
    bool extended;
    bool fd;
} can_header_t;

/* A protocol whose frames are CAN data frames. */
typedef struct {
    const char *name; /* As above. */
    const char *description;
    shared_fields_t *fields;
    /* The heuristic, which must not throw. NULL for Decode As only. */
    bool (*claims)(tvbuff_t *tvb, const can_header_t *header);
    /* Optional: whether earlier packets on the bus vouch for a frame that `claims` has refused. */
    bool (*vouches)(const packet_info *pinfo, link_t *bus, const can_header_t *header);
    /* Frames with 11-bit identifiers are left to others, even under Decode As. */
    bool extended_only;
    /* `tvb` is the data field, and may be empty. The link is the bus. */
    void (*dissect)(tvbuff_t *tvb, frame_t *frame, const can_header_t *header);
} can_protocol_t;

/* Call these from proto_register_...(), with a static object. */
void registry_add_wire(const wire_protocol_t *protocol);
void registry_add_can(const can_protocol_t *protocol);

/* Both lists end with NULL. */
const wire_protocol_t *const *wire_protocols(void);
const can_protocol_t *const *can_protocols(void);

/* The id under which to register a form's dissector: the protocol's own, or with a suffix a new protocol in name only,
 * because `tshark -d` selects by protocol. */
int registry_add_form(const char *name, const char *description, const shared_fields_t *fields);

/* Hands a frame's outcome to the protocol's tap. */
void registry_report(const shared_fields_t *fields, packet_info *pinfo, const outcome_t *outcome);

#endif
