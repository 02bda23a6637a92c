/* Hands records to taps. Wireshark queues 5,000 for a packet and drops the rest, and one packet may hold more frames
 * than that. So a packet queues one list for each tap, and a listener walks it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_TAPS_H
#define FIELDTAP_KIT_TAPS_H

#include "kit/compat.h"

#include <epan/tap.h>

typedef struct tap_item {
    struct tap_item *next;
    void *record;
} tap_item_t;

/* Copies `size` bytes into packet scope, if anybody listens. The listener receives the packet's first tap_item_t. */
void taps_append(int tap, packet_info *pinfo, const void *record, size_t size);

#endif
