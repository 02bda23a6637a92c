/* The CRC and the ciphers of Wireless M-Bus, and the user's table of keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-crypto.h"

#include <epan/prefs.h>
#include <epan/uat.h>
#include <gcrypt.h>
#include <wsutil/pint.h>

#define CRC_POLYNOMIAL 0x3D65
#define ID_LENGTH 4

typedef struct {
    char *id;
    char *key;
} row_t;

static row_t *rows;
static unsigned row_count;

/* Meter id to meter_key_t. */
static GHashTable *keys;

/* wsutil has this polynomial only in its reflected form. */
static uint16_t crc_table[256];

/* Opening a handle costs more than a packet's decryption, so they are kept. */
static gcry_cipher_hd_t cbc;
static gcry_cipher_hd_t ctr;
static gcry_mac_hd_t cmac;

uint16_t wm_bus_crc16(const uint8_t *bytes, int length)
{
    uint16_t crc = 0;

    for (int i = 0; i < length; i++)
        crc = (uint16_t)(crc << 8) ^ crc_table[crc >> 8 ^ bytes[i]];
    return (uint16_t)~crc;
}

static bool prepare(gcry_cipher_hd_t *handle, int mode, const uint8_t *key)
{
    return (*handle || !gcry_cipher_open(handle, GCRY_CIPHER_AES128, mode, 0)) &&
           !gcry_cipher_setkey(*handle, key, AES_BLOCK);
}

bool wm_bus_decrypt_cbc(const uint8_t *key, const uint8_t *iv, const uint8_t *in, uint8_t *out, int length)
{
    return prepare(&cbc, GCRY_CIPHER_MODE_CBC, key) && !gcry_cipher_setiv(cbc, iv, AES_BLOCK) &&
           !gcry_cipher_decrypt(cbc, out, length, in, length);
}

bool wm_bus_decrypt_ctr(const uint8_t *key, const uint8_t *counter, const uint8_t *in, uint8_t *out, int length)
{
    return prepare(&ctr, GCRY_CIPHER_MODE_CTR, key) && !gcry_cipher_setctr(ctr, counter, AES_BLOCK) &&
           !gcry_cipher_decrypt(ctr, out, length, in, length);
}

bool wm_bus_cmac(const uint8_t *key, const uint8_t *in, int length, uint8_t out[AES_BLOCK])
{
    size_t size = AES_BLOCK;

    return (cmac || !gcry_mac_open(&cmac, GCRY_MAC_CMAC_AES, 0, NULL)) && !gcry_mac_reset(cmac) &&
           !gcry_mac_setkey(cmac, key, AES_BLOCK) && !gcry_mac_write(cmac, in, length) &&
           !gcry_mac_read(cmac, out, &size);
}

static void close_handles(void)
{
    g_clear_pointer(&cbc, gcry_cipher_close);
    g_clear_pointer(&ctr, gcry_cipher_close);
    g_clear_pointer(&cmac, gcry_mac_close);
}

const meter_key_t *wm_bus_keys_of(uint32_t id)
{
    return keys ? g_hash_table_lookup(keys, GUINT_TO_POINTER(id)) : NULL;
}

/* Returns why `text` is not `size` bytes in hex, or NULL. Suppliers print keys in groups, so separators may stand
 * anywhere. */
static char *parse_hex(const char *text, const char *what, uint8_t *bytes, unsigned size)
{
    unsigned digits = 0;

    for (unsigned at = 0; text && text[at]; at++) {
        int digit = g_ascii_xdigit_value(text[at]);

        if (digit < 0 && !strchr(" :-", text[at]))
            return g_strdup_printf("Character %u of the %s is not a hex digit", at + 1, what);
        if (digit >= 0 && digits < 2 * size)
            bytes[digits / 2] = (uint8_t)(bytes[digits / 2] << 4 | digit);
        digits += digit >= 0;
    }
    return digits == 2 * size ? NULL : g_strdup_printf("The %s needs %u hex digits, not %u", what, 2 * size, digits);
}

static char *parse_row(const row_t *row, uint32_t *id, meter_key_t *key)
{
    uint8_t id_bytes[ID_LENGTH] = {0};
    char *error = parse_hex(row->id, "meter id", id_bytes, ID_LENGTH);

    *id = pntohu32(id_bytes);
    *key = (meter_key_t){0};
    return error ? error : parse_hex(row->key, "key", key->bytes, AES_BLOCK);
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
    const row_t *row = from;

    *(row_t *)to = (row_t){g_strdup(row->id), g_strdup(row->key)};
    return to;
}

static void free_row(void *row)
{
    g_free(((row_t *)row)->id);
    g_free(((row_t *)row)->key);
}

static void free_chain(void *first)
{
    for (meter_key_t *key = first, *next; key; key = next) {
        next = key->next;
        g_free(key);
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

UAT_CSTRING_CB_DEF(row, id, row_t)
UAT_CSTRING_CB_DEF(row, key, row_t)

void wm_bus_register_crypto(int proto)
{
    static uat_field_t columns[] = {
        UAT_FLD_CSTRING(row, id, "Meter id", "8 digits, as in wm_bus.meter"),
        UAT_FLD_CSTRING(row, key, "Key", "The AES-128 key, as 32 hex digits"),
        UAT_END_FIELDS,
    };
    uat_t *table =
        uat_new("Wireless M-Bus keys", sizeof(row_t), "wm_bus_keys", true, &rows, &row_count, UAT_AFFECTS_DISSECTION,
                NULL, copy_row, check_row, free_row, index_keys, forget_keys, columns);

    prefs_register_uat_preference(prefs_register_protocol(proto, NULL), "keys", "Meter keys",
                                  "Keys for security modes 5 and 7, and for the extended link layer", table);
    register_shutdown_routine(close_handles);
    for (unsigned byte = 0; byte < G_N_ELEMENTS(crc_table); byte++) {
        unsigned crc = byte << 8;

        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0);
        crc_table[byte] = (uint16_t)crc;
    }
}
