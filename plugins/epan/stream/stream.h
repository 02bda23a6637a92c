/* The way in for carriers: takes the records of a link, finds its protocol, and has them cut and shown.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_STREAM_STREAM_H
#define FIELDTAP_STREAM_STREAM_H

#include "kit/registry.h"

/* Registers the `fieldtap` protocol, under which bytes of an unknown protocol are shown, and all of kit/. Call it
 * after the protocols have registered. Returns the protocol's id. */
int stream_register(void);

/* Dissects a record as `protocol`, or with NULL as whatever the link's frames show. */
int stream_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const link_origin_t *origin,
                   const wire_protocol_t *protocol);

/* The heuristic: whether a record's link has proved to be ours. Never throws. If so, stream_dissect() must follow. */
bool stream_recognise(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const link_origin_t *origin);

/* Has the heuristic take a link for `protocol` from this packet on, unless it has taken it already. */
void stream_claim(const packet_info *pinfo, const link_origin_t *origin, const wire_protocol_t *protocol);

/* Whether the bytes begin with an intact frame of any protocol that can be detected. */
bool stream_starts_with_frame(const uint8_t *bytes, size_t length);

/* A quick test that needs no link. Where it fails, so does stream_recognise(), unless the link is being watched. */
bool stream_may_claim(captured_t record);

/* Whether a link is or was ours, or holds bytes that may yet prove it. */
bool stream_is_watching(const link_origin_t *origin);

#endif
