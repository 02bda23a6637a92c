/* The table of links.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/link.h"

#include <string.h>
#include <wiretap/wtap.h>

typedef struct slot {
    const void *owner;
    void *state;
    struct slot *next;
} slot_t;

struct link {
    uint64_t id;
    uint32_t interface;
    int carrier;
    slot_t *slots;
};

static wmem_map_t *links;
static link_t *latest;

static guint hash_link(gconstpointer key)
{
    const link_t *link = key;

    return (guint)(link->id ^ link->id >> 32) * 31 + link->interface;
}

static gboolean same_link(gconstpointer first, gconstpointer second)
{
    const link_t *a = first;
    const link_t *b = second;

    return a->id == b->id && a->interface == b->interface && a->carrier == b->carrier;
}

static void begin_capture(void)
{
    links = wmem_map_new(wmem_file_scope(), hash_link, same_link);
    latest = NULL;
}

void link_register(void)
{
    register_init_routine(begin_capture);
}

link_t *link_get(const packet_info *pinfo, int carrier, uint64_t id)
{
    link_t key = {.id = id, .carrier = carrier};

    if (pinfo->rec->presence_flags & WTAP_HAS_INTERFACE_ID)
        key.interface = pinfo->rec->rec_header.packet_header.interface_id;
    if (latest && same_link(latest, &key))
        return latest;
    latest = wmem_map_lookup(links, &key);
    if (!latest) {
        latest = wmem_memdup(wmem_file_scope(), &key, sizeof key);
        wmem_map_insert(links, latest, latest);
    }
    return latest;
}

void *link_state(link_t *link, const void *owner, size_t size)
{
    slot_t *slot = link->slots;

    while (slot && slot->owner != owner)
        slot = slot->next;
    if (!slot) {
        slot = wmem_new(wmem_file_scope(), slot_t);
        *slot = (slot_t){owner, wmem_alloc0(wmem_file_scope(), size), link->slots};
        link->slots = slot;
    }
    return slot->state;
}

void link_name_ends(packet_info *pinfo, const char *source, const char *destination)
{
    if (pinfo->ptype == PT_TCP || pinfo->ptype == PT_UDP)
        return;
    set_address(&pinfo->src, AT_STRINGZ, (int)strlen(source) + 1, source);
    set_address(&pinfo->dst, AT_STRINGZ, (int)strlen(destination) + 1, destination);
}
