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
    const origin_t *origin;
    const cuts_t *cuts; /* NULL for a record of whole frames, which is cut again. */
    bool is_one_frame;  /* Known to be so, which spares that. */
} record_t;

void show_record(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const record_t *record);

#endif
