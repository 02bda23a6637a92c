/* One array for the whole capture. The first pass appends to it in order, so later passes can bisect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/memo.h"

#include <epan/proto_data.h>

typedef struct {
    memo_key_t key;
    int topic;
    void *value;
} entry_t;

static int proto_owner = -1;
static GArray *entries;

static void begin_capture(void)
{
    entries = g_array_new(FALSE, FALSE, sizeof(entry_t));
}

static void end_capture(void)
{
    g_clear_pointer(&entries, g_array_unref);
}

void memo_register(int proto)
{
    proto_owner = proto;
    register_init_routine(begin_capture);
    register_cleanup_routine(end_capture);
}

static entry_t *entry_at(guint index)
{
    return &g_array_index(entries, entry_t, index);
}

memo_key_t memo_next_key(packet_info *pinfo)
{
    uint32_t *count = p_get_proto_data(pinfo->pool, pinfo, proto_owner, 0);

    if (!count) {
        count = wmem_new0(pinfo->pool, uint32_t);
        p_add_proto_data(pinfo->pool, pinfo, proto_owner, 0, count);
        /* A packet that a read filter drops leaves its number to the next one. */
        while (!PINFO_FD_VISITED(pinfo) && entries->len > 0 && entry_at(entries->len - 1)->key.packet >= pinfo->num)
            g_array_set_size(entries, entries->len - 1);
    }
    return (memo_key_t){pinfo->num, (*count)++};
}

void memo_keep(memo_key_t key, int topic, void *value)
{
    entry_t entry = {key, topic, value};

    g_array_append_val(entries, entry);
}

void *memo_recall(memo_key_t key, int topic)
{
    guint low = 0;
    guint high = entries->len;

    while (low < high) {
        guint middle = low + (high - low) / 2;

        if (entry_at(middle)->key.packet < key.packet)
            low = middle + 1;
        else
            high = middle;
    }
    /* Within a packet the order is only rough: an outer message may write after an inner one. */
    for (; low < entries->len && entry_at(low)->key.packet == key.packet; low++) {
        if (entry_at(low)->key.ordinal == key.ordinal && entry_at(low)->topic == topic)
            return entry_at(low)->value;
    }
    return NULL;
}
