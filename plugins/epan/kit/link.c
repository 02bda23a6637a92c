/* The table of links.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/link.h"

#include <wiretap/wtap.h>

typedef struct {
    uint64_t id;
    uint32_t section; /* Of a pcapng file. Files that were joined with `cat` each number their interfaces from 0. */
    uint32_t interface;
    int carrier;
} link_key_t;

struct link {
    link_key_t key;
    unsigned number;
    unsigned state_count;
    void **states; /* By the slot's place. */
};

static wmem_map_t *links;
static unsigned numbered_links;
static unsigned placed_slots;

static guint hash_link(gconstpointer key)
{
    const link_key_t *link = key;
    uint64_t place = (uint64_t)link->section << 40 ^ (uint64_t)link->interface << 24;

    return (guint)((link->id + place) * UINT64_C(0x9E3779B97F4A7C15) >> 32);
}

static gboolean same_link(gconstpointer first, gconstpointer second)
{
    const link_key_t *a = first;
    const link_key_t *b = second;

    return a->id == b->id && a->section == b->section && a->interface == b->interface && a->carrier == b->carrier;
}

static void begin_capture(void)
{
    links = wmem_map_new(wmem_file_scope(), hash_link, same_link);
    numbered_links = 0;
}

void link_register(void)
{
    register_init_routine(begin_capture);
}

static link_t *find_or_add_link(const link_key_t *key)
{
    link_t *link = wmem_map_lookup(links, key);

    if (!link) {
        link = wmem_new0(wmem_file_scope(), link_t);
        link->key = *key;
        wmem_map_insert(links, &link->key, link);
    }
    return link;
}

link_t *link_get(const packet_info *pinfo, int carrier, uint64_t id)
{
    const wtap_rec *record = pinfo->rec;
    link_key_t key = {.id = id, .carrier = carrier};

    if (record->presence_flags & WTAP_HAS_SECTION_NUMBER)
        key.section = record->section_number;
    if (record->presence_flags & WTAP_HAS_INTERFACE_ID)
        key.interface = record->rec_header.packet_header.interface_id;
    return find_or_add_link(&key);
}

link_t *link_get_anywhere(int carrier, uint64_t id)
{
    return find_or_add_link(&(link_key_t){.id = id, .carrier = carrier});
}

unsigned link_number(link_t *link)
{
    if (!link->number)
        link->number = ++numbered_links;
    return link->number;
}

G_GNUC_NO_INLINE static void *add_state(link_t *link, const link_slot_t *slot)
{
    if (!*slot->place)
        *slot->place = ++placed_slots;

    unsigned place = *slot->place;

    if (place >= link->state_count) {
        link->states = wmem_realloc(wmem_file_scope(), link->states, (place + 1) * sizeof(void *));
        while (link->state_count <= place)
            link->states[link->state_count++] = NULL;
    }
    link->states[place] = wmem_alloc0(wmem_file_scope(), slot->size);
    return link->states[place];
}

void *link_state(link_t *link, const link_slot_t *slot)
{
    unsigned place = *slot->place;

    return place < link->state_count && link->states[place] ? link->states[place] : add_state(link, slot);
}
