/* The devices of a list, by their ids.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/devices.h"

#include <string.h>

/* Each is tried on a packet that no other has opened. */
#define MAX_KEYS 8

struct device_list {
    GHashTable *by_id[DEVICE_EITHER]; /* For each kind. A device of either kind is in both. */
    GPtrArray *in_order;
};

typedef struct {
    known_device_t device;
    uint32_t doubted; /* A bit for each R-ORG of which it was given two profiles, by the R-ORG's last five bits. */
} kept_t;

const char *device_name_tidy(const char *text, size_t length, char name[DEVICE_NAME_SIZE])
{
    char *valid = g_utf8_make_valid(text, (gssize)length);
    const char *at = g_strchug(valid);
    char *end = name;

    for (unsigned count = 0; *at && count < DEVICE_MAX_NAME; count++, at = g_utf8_next_char(at)) {
        gunichar character = g_utf8_get_char(at);

        end += g_unichar_to_utf8(g_unichar_iscntrl(character) ? ' ' : character, end);
    }
    *end = '\0';
    g_free(valid);
    return *g_strstrip(name) ? name : NULL;
}

static void free_device(void *data)
{
    known_device_t *device = data;

    for (const device_key_t *key = device->key, *next; key; key = next) {
        next = key->next;
        g_free((void *)key);
    }
    g_free((void *)device->name);
    g_free(device);
}

device_list_t *device_list_new(void)
{
    device_list_t *list = g_new(device_list_t, 1);

    list->by_id[DEVICE_ENOCEAN] = g_hash_table_new(NULL, NULL);
    list->by_id[DEVICE_METER] = g_hash_table_new(NULL, NULL);
    list->in_order = g_ptr_array_new_with_free_func(free_device);
    return list;
}

void device_list_free(device_list_t *list)
{
    g_hash_table_unref(list->by_id[DEVICE_ENOCEAN]);
    g_hash_table_unref(list->by_id[DEVICE_METER]);
    g_ptr_array_unref(list->in_order);
    g_free(list);
}

const known_device_t *device_list_find(const device_list_t *list, device_kind_t kind, uint32_t id)
{
    if (kind != DEVICE_EITHER)
        return g_hash_table_lookup(list->by_id[kind], GUINT_TO_POINTER(id));

    const known_device_t *device = g_hash_table_lookup(list->by_id[DEVICE_ENOCEAN], GUINT_TO_POINTER(id));

    return device ? device : g_hash_table_lookup(list->by_id[DEVICE_METER], GUINT_TO_POINTER(id));
}

const known_device_t *device_list_nth(const device_list_t *list, unsigned index)
{
    return index < list->in_order->len ? g_ptr_array_index(list->in_order, index) : NULL;
}

static known_device_t *find_or_make(device_list_t *list, const known_device_t *entry)
{
    known_device_t *device = (known_device_t *)device_list_find(list, entry->kind, entry->id);
    void *id = GUINT_TO_POINTER(entry->id);

    if (!device) {
        device = g_malloc0(sizeof(kept_t));
        *device =
            (known_device_t){.kind = DEVICE_EITHER, .id = entry->id, .is_sender = true, .from_log = entry->from_log};
        g_ptr_array_add(list->in_order, device);
    }
    if (device->kind != DEVICE_EITHER)
        return device;
    device->kind = entry->kind;
    for (device_kind_t kind = 0; kind < DEVICE_EITHER; kind++) {
        if (device->kind == kind || device->kind == DEVICE_EITHER)
            g_hash_table_insert(list->by_id[kind], id, device);
        else if (g_hash_table_lookup(list->by_id[kind], id) == device)
            g_hash_table_remove(list->by_id[kind], id);
    }
    return device;
}

static bool add_profile(known_device_t *device, device_profile_t profile)
{
    uint32_t *doubted = &((kept_t *)device)->doubted;
    uint32_t bit = 1U << (profile.code >> 16) % 32;
    device_profile_t *own = device->profiles;
    device_profile_t *end = own + device->profile_count;

    if (*doubted & bit)
        return true;
    while (own < end && own->code >> 16 != profile.code >> 16)
        own++;
    if (own < end && own->code != profile.code) {
        *doubted |= bit;
        memmove(own, own + 1, (size_t)(end - own - 1) * sizeof *own);
        device->profile_count--;
        return false;
    }
    if (own == end || own->maker == DEVICE_ANY_MAKER || (own->maker == profile.maker && !own->model[0]))
        *own = profile;
    device->profile_count += own == end;
    return true;
}

static void add_key(known_device_t *device, const device_key_t *key)
{
    const device_key_t **end = &device->key;

    for (unsigned count = 1; *end; count++) {
        if (count == MAX_KEYS || memcmp((*end)->bytes, key->bytes, sizeof key->bytes) == 0)
            return;
        end = &((device_key_t *)*end)->next;
    }

    device_key_t *copy = g_new0(device_key_t, 1);

    memcpy(copy->bytes, key->bytes, sizeof key->bytes);
    *end = copy;
}

bool device_list_add(device_list_t *list, const known_device_t *entry)
{
    known_device_t *device = find_or_make(list, entry);
    bool agrees = true;

    device->is_sender = device->is_sender && entry->is_sender;
    if (!device->name)
        device->name = g_strdup(entry->name);
    for (unsigned i = 0; i < entry->profile_count; i++)
        agrees = add_profile(device, entry->profiles[i]) && agrees;
    if (entry->key && !device->key) {
        device->has_slf = entry->has_slf;
        device->slf = entry->slf;
        device->has_rlc = entry->has_rlc;
        device->rlc = entry->rlc;
    }
    if (entry->key)
        add_key(device, entry->key);
    return agrees;
}
