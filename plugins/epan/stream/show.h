/* Shows one record: calls the protocol for each frame, and accounts for every other byte.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_STREAM_SHOW_H
#define FIELDTAP_STREAM_SHOW_H

#include "stream/cuts.h"

typedef struct {
    const wire_protocol_t *protocol; /* NULL while unknown. */
    shared_fields_t *fields;
    const link_origin_t *origin;
    const cuts_t *cuts; /* NULL for a bare message. */
} shown_record_t;

void show_register(void);

/* Whether bytes at the end of this packet became part of a frame that holds a key. Only a later visit can know. */
bool show_tail_holds_key(uint32_t packet);

void show_record(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const shown_record_t *record);

#endif
