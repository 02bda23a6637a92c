/* The user's table of meters' keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-keys.h"

#include <epan/prefs.h>
#include <epan/uat.h>

#include "framing/wm_bus.h"
#include "kit/settings.h"

typedef struct {
    char *id;
    char *key;
} key_row_t;

static key_row_t *rows;
static unsigned row_count;

/* Meter id to meter_key_t. */
static GHashTable *keys;

const meter_key_t *wm_bus_keys_of(uint32_t id)
{
    return keys ? g_hash_table_lookup(keys, GUINT_TO_POINTER(id)) : NULL;
}

/* Returns why the row is wrong, or NULL. Labels and spreadsheets drop the leading zeros of an id. */
static char *parse_row(const key_row_t *row, uint32_t *id, meter_key_t *key)
{
    char *error = settings_parse_hex(row->id, "meter id", WM_BUS_ID_LENGTH, id);

    *key = (meter_key_t){0};
    return error ? error : settings_parse_bytes(row->key, "key", key->bytes, AES_BLOCK);
}

static compat_uat_bool check_row(void *row, char **error)
{
    uint32_t id;
    meter_key_t key;

    *error = parse_row(row, &id, &key);
    return *error == NULL;
}

static void *copy_row(void *to, const void *from, size_t size _U_)
{
    const key_row_t *row = from;

    *(key_row_t *)to = (key_row_t){.id = g_strdup(row->id), .key = g_strdup(row->key)};
    return to;
}

static void free_row(void *row)
{
    g_free(((key_row_t *)row)->id);
    g_free(((key_row_t *)row)->key);
}

static void free_chain(void *first)
{
    for (const meter_key_t *key = first, *next; key; key = next) {
        next = key->next;
        g_free((void *)key);
    }
}

static void forget_keys(void)
{
    g_clear_pointer(&keys, g_hash_table_unref);
}

static void add_key(uint32_t id, const meter_key_t *parsed)
{
    meter_key_t *first = g_hash_table_lookup(keys, GUINT_TO_POINTER(id));
    meter_key_t *key = g_new(meter_key_t, 1);

    *key = *parsed;
    if (first) {
        key->next = first->next;
        first->next = key;
    } else {
        g_hash_table_insert(keys, GUINT_TO_POINTER(id), key);
    }
}

static void index_keys(void)
{
    forget_keys();
    keys = g_hash_table_new_full(NULL, NULL, NULL, free_chain);
    for (unsigned i = 0; i < row_count; i++) {
        uint32_t id;
        meter_key_t key;
        char *error = parse_row(&rows[i], &id, &key);

        if (!error)
            add_key(id, &key);
        g_free(error);
    }
}

UAT_CSTRING_CB_DEF(row, id, key_row_t)
UAT_CSTRING_CB_DEF(row, key, key_row_t)

void wm_bus_register_keys(module_t *preferences)
{
    static uat_field_t columns[] = {
        UAT_FLD_CSTRING(row, id, "Meter id", "Up to 8 digits, as in wm_bus.meter"),
        UAT_FLD_CSTRING(row, key, "Key", "The AES-128 key, as 32 hex digits"),
        UAT_END_FIELDS,
    };
    uat_t *table =
        uat_new("Wireless M-Bus keys", sizeof(key_row_t), "wm_bus_keys", true, &rows, &row_count,
                UAT_AFFECTS_DISSECTION, NULL, copy_row, check_row, free_row, index_keys, forget_keys, columns);

    prefs_register_uat_preference(preferences, "keys", "Meter keys",
                                  "Keys for security modes 5 and 7, the extended link layer and makers' own formats",
                                  table);
}
