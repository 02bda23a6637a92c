/* The user's table of meters' keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-keys.h"

#include "framing/wm_bus.h"
#include "kit/user-table.h"

enum {
    CELL_ID,
    CELL_KEY,
};

static user_table_t table;

/* Meter id to meter_key_t. */
static GHashTable *keys;

const meter_key_t *wm_bus_keys_of(uint32_t id)
{
    return keys ? g_hash_table_lookup(keys, GUINT_TO_POINTER(id)) : NULL;
}

/* Returns why the row is wrong, or NULL. Labels and spreadsheets drop the leading zeros of an id. */
static char *parse_row(const user_row_t *row, uint32_t *id, meter_key_t *key)
{
    char *error = settings_parse_hex(row->cells[CELL_ID], "meter id", WM_BUS_ID_LENGTH, id);

    *key = (meter_key_t){0};
    return error ? error : settings_parse_bytes(row->cells[CELL_KEY], "key", key->bytes, AES_BLOCK);
}

static char *check_row(const user_row_t *row)
{
    uint32_t id;
    meter_key_t key;

    return parse_row(row, &id, &key);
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
    for (unsigned i = 0; i < table.count; i++) {
        uint32_t id;
        meter_key_t key;
        char *error = parse_row(&table.rows[i], &id, &key);

        if (!error)
            add_key(id, &key);
        g_free(error);
    }
}

void wm_bus_register_keys(module_t *preferences)
{
    static const user_column_t columns[] = {
        {CELL_ID, "Meter id", "Up to 8 digits, as in wm_bus.meter"},
        {CELL_KEY, "Key", "The AES-128 key, as 32 hex digits"},
        {0},
    };

    table = (user_table_t){
        .name = "Wireless M-Bus keys",
        .file = "wm_bus_keys",
        .columns = columns,
        .check = check_row,
        .load = index_keys,
        .forget = forget_keys,
    };
    user_table_register(&table, preferences, "keys", "Meter keys",
                        "Keys for security modes 5 and 7, the extended link layer and makers' own formats");
}
