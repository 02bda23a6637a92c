/* The table of links.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/link.h"

#include <string.h>
#include <wiretap/wtap.h>

#define SLOTS 5

typedef struct {
    const void *owner;
    void *state;
} slot_t;

typedef struct {
    uint64_t id;
    uint32_t interface;
    int carrier;
} link_key_t;

struct link {
    link_key_t key;
    /* The first few lie in the link itself, because a look-up costs what it misses in the cache. */
    slot_t slots[SLOTS];
    link_t *overflow;
};

static wmem_map_t *links;
static link_t *recent[256]; /* By hash. Every packet asks, even other people's. */

static guint hash_link(gconstpointer key)
{
    const link_key_t *link = key;

    return (guint)((link->id + ((uint64_t)link->interface << 24)) * UINT64_C(0x9E3779B97F4A7C15) >> 32);
}

static gboolean same_link(gconstpointer first, gconstpointer second)
{
    const link_key_t *a = first;
    const link_key_t *b = second;

    return a->id == b->id && a->interface == b->interface && a->carrier == b->carrier;
}

static void begin_capture(void)
{
    links = wmem_map_new(wmem_file_scope(), hash_link, same_link);
    memset(recent, 0, sizeof recent);
}

void link_register(void)
{
    register_init_routine(begin_capture);
}

link_t *link_get(const packet_info *pinfo, int carrier, uint64_t id)
{
    link_key_t key = {.id = id, .carrier = carrier};

    if (pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID)
        key.interface = pinfo->rec->rec_header.packet_header.interface_id;

    link_t **link = &recent[hash_link(&key) >> 24];

    if (*link && same_link(&(*link)->key, &key))
        return *link;
    *link = wmem_map_lookup(links, &key);
    if (!*link) {
        *link = wmem_new0(wmem_file_scope(), link_t);
        (*link)->key = key;
        wmem_map_insert(links, &(*link)->key, *link);
    }
    return *link;
}

G_GNUC_NO_INLINE static void *find_or_add_state(link_t *link, const void *owner, size_t size)
{
    for (;; link = link->overflow) {
        for (slot_t *slot = link->slots; slot < link->slots + SLOTS; slot++) {
            if (!slot->owner)
                *slot = (slot_t){owner, wmem_alloc0(wmem_file_scope(), size)};
            if (slot->owner == owner)
                return slot->state;
        }
        if (!link->overflow)
            link->overflow = wmem_new0(wmem_file_scope(), link_t);
    }
}

void *link_state(link_t *link, const void *owner, size_t size)
{
    for (const slot_t *slot = link->slots; slot < link->slots + SLOTS; slot++) {
        if (slot->owner == owner)
            return slot->state;
    }
    return find_or_add_state(link, owner, size);
}
