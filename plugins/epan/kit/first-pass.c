/* One array for the whole capture. The first pass appends to it in order, so later passes can bisect.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/first-pass.h"

#define BLOCK_SIZE 16384

typedef struct {
    message_key_t key;
    const topic_t *topic;
    void *value;
} kept_t;

static GArray *entries;

/* What is left of the latest block for first_pass_alloc(). */
static char *spare;
static size_t spare_size;

/* The packet that is being dissected. Its pool is emptied between any two dissections that share it. */
static wmem_allocator_t *watched_pool;
static unsigned watch_id;
static message_key_t next_key;

static void begin_capture(void)
{
    entries = g_array_new(FALSE, FALSE, sizeof(kept_t));
    spare_size = 0;
}

static void end_capture(void)
{
    g_clear_pointer(&entries, g_array_unref);
    /* A pool may outlive the plugin's code. */
    if (watched_pool)
        wmem_unregister_callback(g_steal_pointer(&watched_pool), watch_id);
}

void first_pass_register(void)
{
    register_init_routine(begin_capture);
    register_cleanup_routine(end_capture);
}

static kept_t *entry_at(guint place)
{
    return &g_array_index(entries, kept_t, place);
}

static compat_wmem_bool end_packet(wmem_allocator_t *pool _U_, wmem_cb_event_t event, void *data _U_)
{
    next_key = (message_key_t){0};
    if (event == WMEM_CB_DESTROY_EVENT)
        watched_pool = NULL;
    return true;
}

static void begin_packet(packet_info *pinfo)
{
    if (pinfo->pool != watched_pool) {
        if (watched_pool)
            wmem_unregister_callback(watched_pool, watch_id);
        watched_pool = pinfo->pool;
        watch_id = wmem_register_callback(watched_pool, end_packet, NULL);
    }
    next_key = (message_key_t){pinfo->num, 0};
    /* A packet that a read filter drops leaves its number to the next one. */
    while (!PINFO_FD_VISITED(pinfo) && entries->len > 0 && entry_at(entries->len - 1)->key.packet >= pinfo->num)
        g_array_set_size(entries, entries->len - 1);
}

message_key_t first_pass_next_key(packet_info *pinfo)
{
    if (pinfo->pool != watched_pool || pinfo->num != next_key.packet)
        begin_packet(pinfo);
    return (message_key_t){pinfo->num, next_key.ordinal++};
}

void first_pass_keep(message_key_t key, const topic_t *topic, void *value)
{
    kept_t entry = {.key = key, .topic = topic, .value = value};
    guint place = entries->len;

    /* An outer message may keep something after the messages inside it. */
    while (place > 0 && message_key_is_before(key, entry_at(place - 1)->key))
        place--;
    if (place == entries->len)
        g_array_append_val(entries, entry);
    else
        g_array_insert_val(entries, place, entry);
}

void *first_pass_alloc(size_t size)
{
    size_t padded = (size + sizeof(int64_t) - 1) / sizeof(int64_t) * sizeof(int64_t);

    if (padded > spare_size) {
        spare_size = MAX(padded, BLOCK_SIZE);
        spare = wmem_alloc(wmem_file_scope(), spare_size);
    }
    spare += padded;
    spare_size -= padded;
    return spare - padded;
}

void *first_pass_recall(message_key_t key, const topic_t *topic)
{
    guint place = message_keys_before(key, entries->data, entries->len, sizeof(kept_t));

    for (; place < entries->len && !message_key_is_before(key, entry_at(place)->key); place++) {
        if (entry_at(place)->topic == topic)
            return entry_at(place)->value;
    }
    return NULL;
}
