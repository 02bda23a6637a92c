/* The user's keys of meters: those of the table wm_bus_keys, and of the list of devices.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-keys.h"

#include "framing/wm_bus.h"
#include "kit/devices.h"
#include "kit/user-table.h"

enum {
    CELL_ID,
    CELL_KEY,
};

static user_table_t table;

/* Meter id to meter_key_t. */
static GHashTable *keys;
/* The same ids, in the order of the rows. */
static GArray *ids;

const meter_key_t *wm_bus_keys_of(wmem_allocator_t *pool, uint32_t id)
{
    const meter_key_t *first = keys ? g_hash_table_lookup(keys, GUINT_TO_POINTER(id)) : NULL;
    const known_device_t *listed = first ? NULL : known_from_list(DEVICE_METER, id);

    for (const device_key_t *each = listed ? listed->key : NULL; each; each = each->next) {
        meter_key_t *key = wmem_new0(pool, meter_key_t);

        memcpy(key->bytes, each->bytes, sizeof key->bytes);
        key->next = first;
        first = key;
    }
    return first;
}

bool wm_bus_nth_listed_id(unsigned index, uint32_t *id)
{
    unsigned rows = ids ? ids->len : 0;

    if (index < rows) {
        *id = g_array_index(ids, uint32_t, index);
        return true;
    }

    const known_device_t *listed = known_nth_listed(index - rows);

    *id = listed ? listed->id : 0;
    return listed != NULL;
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
    const char *text = row->cells[CELL_ID];
    uint32_t id;
    meter_key_t key;
    char *error = parse_row(row, &id, &key);

    if (!error || settings_is_blank(text) || strlen(text) > DEVICE_MAX_ID_SHOWN)
        return error;

    char *named = g_strdup_printf("Meter %s: %s", text, error);

    g_free(error);
    return named;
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
    g_clear_pointer(&ids, g_array_unref);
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
        g_array_append_val(ids, id);
    }
}

static void index_keys(void)
{
    forget_keys();
    keys = g_hash_table_new_full(NULL, NULL, NULL, free_chain);
    ids = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (unsigned i = 0; i < table.count; i++) {
        uint32_t id = 0;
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
