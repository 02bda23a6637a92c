/* The lists that a packet queues for its taps.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/taps.h"

#include <epan/proto_data.h>

/* Packet data is filed under a protocol and a key. No protocol has this id, and the key is the tap. */
#define NO_PROTOCOL (-2)

typedef struct {
    tap_item_t *last;
} tap_list_t;

void taps_append(int tap, packet_info *pinfo, const void *record, size_t size)
{
    if (!tap || !have_tap_listener(tap))
        return;

    tap_list_t *list = p_get_proto_data(pinfo->pool, pinfo, NO_PROTOCOL, (uint32_t)tap);
    tap_item_t *item = wmem_new(pinfo->pool, tap_item_t);

    *item = (tap_item_t){.record = wmem_memdup(pinfo->pool, record, size)};
    if (list) {
        list->last->next = item;
    } else {
        list = wmem_new(pinfo->pool, tap_list_t);
        p_add_proto_data(pinfo->pool, pinfo, NO_PROTOCOL, (uint32_t)tap, list);
        tap_queue_packet(tap, pinfo, item);
    }
    list->last = item;
}
