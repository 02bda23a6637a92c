/* The devices of a capture, and the `enocean_devices` table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-devices.h"

#include "enocean-base/enocean-telegram.h"

#include <epan/prefs.h>
#include <epan/uat.h>

#define MAX_NAME 64

typedef struct {
    char *id;
    char *name;
    char *profile;
    char *key;
    char *slf;
    char *rlc;
} row_t;

/* A row, parsed. */
typedef struct {
    uint32_t id;
    uint32_t profile; /* 0 for none. */
    bool has_key;
    secret_t secret;
} entry_t;

static row_t *rows;
static unsigned row_count;
static wmem_map_t *devices;
static bool any_named;

profile_kind_t profile_kind(uint8_t rorg)
{
    switch (rorg) {
    case RORG_RPS:
        return KIND_RPS;
    case RORG_1BS:
        return KIND_1BS;
    case RORG_4BS:
        return KIND_4BS;
    case RORG_VLD:
        return KIND_VLD;
    default:
        return KIND_COUNT;
    }
}

profile_t profile_make(uint32_t code, uint32_t device, uint32_t taught_in)
{
    return (profile_t){code, device, taught_in, eep_find((uint8_t)(code >> 16), (uint8_t)(code >> 8), (uint8_t)code)};
}

const char *profile_format(char text[PROFILE_TEXT_SIZE], uint32_t code)
{
    static const char digits[] = "0123456789ABCDEF";

    for (int i = 0; i < 3; i++) {
        text[3 * i] = digits[code >> (20 - 8 * i) & 0xF];
        text[3 * i + 1] = digits[code >> (16 - 8 * i) & 0xF];
        text[3 * i + 2] = i < 2 ? '-' : '\0';
    }
    return text;
}

device_t *device_find(uint32_t id)
{
    return wmem_map_lookup(devices, GUINT_TO_POINTER(id));
}

const char *device_name(uint32_t id)
{
    const device_t *device = any_named ? device_find(id) : NULL;

    return device ? device->name : NULL;
}

device_t *device_get(uint32_t id)
{
    device_t *device = device_find(id);

    if (!device) {
        device = wmem_new0(wmem_file_scope(), device_t);
        wmem_map_insert(devices, GUINT_TO_POINTER(id), device);
    }
    return device;
}

static void assign(const profile_t **profiles, profile_t profile)
{
    profile_t *kept = first_pass_alloc(sizeof *kept);

    *kept = profile;
    profiles[profile_kind((uint8_t)(profile.code >> 16))] = profiles[KIND_LATEST] = kept;
}

void device_teach(const frame_t *frame, uint32_t id, uint32_t code)
{
    if (enocean_is_device_id(id) && profile_kind((uint8_t)(code >> 16)) != KIND_COUNT)
        assign(device_get(id)->taught, profile_make(code, id, frame->pinfo->num));
}

/* Reads hex as people copy it from labels and logs, into the end of `bytes`. Returns the number of digits, or -1. */
static int parse_hex(const char *text, uint8_t bytes[KEY_LENGTH])
{
    int digits = 0;

    memset(bytes, 0, KEY_LENGTH);
    if (!text)
        return 0;
    text += strspn(text, " \t");
    if (!*text)
        return 0;
    if (g_ascii_strncasecmp(text, "0x", 2) == 0)
        text += 2;
    for (const char *at = text + strlen(text); at-- > text;) {
        if (strchr(" \t:-", *at))
            continue;
        if (!g_ascii_isxdigit(*at) || digits == 2 * KEY_LENGTH)
            return -1;
        bytes[KEY_LENGTH - 1 - digits / 2] |= (uint8_t)(g_ascii_xdigit_value(*at) << digits % 2 * 4);
        digits++;
    }
    return digits ? digits : -1;
}

/* The value is that of the last eight digits. */
static int parse_number(const char *text, uint32_t *value)
{
    uint8_t bytes[KEY_LENGTH];
    int digits = parse_hex(text, bytes);

    *value = 0;
    for (int i = KEY_LENGTH - 4; i < KEY_LENGTH; i++)
        *value = *value << 8 | bytes[i];
    return digits;
}

/* This and the following return what is wrong, or NULL. */
static const char *parse_id(const char *text, uint32_t *id)
{
    int digits = parse_number(text, id);

    if (digits < 1 || (digits > 8 && digits != 12))
        return "The ID must be up to 8 hex digits, such as 0181B2C4, or the 12 of a 48-bit ID";
    return *id == ENOCEAN_BROADCAST ? "The ID FFFFFFFF is the broadcast address, not a device" : NULL;
}

static const char *check_name(const char *name)
{
    if (!name)
        return NULL;
    if (!g_utf8_validate(name, -1, NULL))
        return "The name must be UTF-8";
    for (const char *at = name; *at; at = g_utf8_next_char(at)) {
        if (g_unichar_iscntrl(g_utf8_get_char(at)))
            return "The name may not hold control characters";
    }
    return g_utf8_strlen(name, -1) > MAX_NAME ? "The name may have " G_STRINGIFY(MAX_NAME) " characters at most" : NULL;
}

static const char *parse_profile(const char *text, uint32_t *code)
{
    int digits = parse_number(text, code);

    if (digits == 0)
        return NULL;
    if (digits != 6)
        return "The profile must be three hex bytes, such as A5-02-05";
    if (profile_kind((uint8_t)(*code >> 16)) == KIND_COUNT)
        return "The profile must begin with F6, D5, A5 or D2";
    if (*code >> 16 == RORG_4BS && (*code & 0xC080))
        return "The profile is out of range: those that begin with A5 end at A5-3F-7F";
    return NULL;
}

static const char *parse_secret(const row_t *row, entry_t *entry)
{
    secret_t *secret = &entry->secret;
    uint32_t slf;
    int key_digits = parse_hex(row->key, secret->key);
    int slf_digits = parse_number(row->slf, &slf);
    int rlc_digits = parse_number(row->rlc, &secret->rlc);
    slf_t format = slf_parse((uint8_t)slf);

    entry->has_key = key_digits != 0;
    secret->has_slf = slf_digits != 0;
    secret->has_rlc = rlc_digits != 0;
    secret->slf = (uint8_t)slf;
    if (entry->has_key && key_digits != 2 * KEY_LENGTH)
        return "The key must be 32 hex digits";
    if (slf_digits < 0 || slf_digits > 2)
        return "The SLF must be one hex byte, such as F3";
    if (!format.defined)
        return "The SLF names a rolling code, CMAC or cipher that is not defined";
    if (rlc_digits < 0 || rlc_digits > 8)
        return "The rolling code must be up to 8 hex digits";
    if (secret->has_slf && secret->rlc > format.rlc_mask)
        return "The rolling code is longer than the SLF allows";
    return NULL;
}

static const char *parse_row(const row_t *row, entry_t *entry)
{
    *entry = (entry_t){0};

    const char *fault = parse_id(row->id, &entry->id);

    if (!fault)
        fault = check_name(row->name);
    if (!fault)
        fault = parse_profile(row->profile, &entry->profile);
    return fault ? fault : parse_secret(row, entry);
}

/* Rows with one ID add up. Everything is copied, so that editing the table leaves a dissected capture whole. */
static void list_device(const row_t *row)
{
    entry_t entry;

    if (parse_row(row, &entry))
        return;

    device_t *device = device_get(entry.id);

    if (row->name && row->name[0]) {
        device->name = wmem_strdup(wmem_file_scope(), row->name);
        any_named = true;
    }
    if (entry.profile)
        assign(device->listed, profile_make(entry.profile, entry.id, 0));
    if (entry.has_key) {
        device->from.listed = wmem_memdup(wmem_file_scope(), &entry.secret, sizeof entry.secret);
        device->to.listed = wmem_memdup(wmem_file_scope(), &entry.secret, sizeof entry.secret);
    }
}

static void begin_capture(void)
{
    devices = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    any_named = false;
    for (unsigned i = 0; i < row_count; i++)
        list_device(&rows[i]);
}

static compat_uat_bool check_row(void *row, char **error)
{
    entry_t entry;

    *error = g_strdup(parse_row(row, &entry));
    return *error == NULL;
}

static void *copy_row(void *copy, const void *original, size_t size _U_)
{
    const row_t *row = original;

    *(row_t *)copy = (row_t){g_strdup(row->id),  g_strdup(row->name), g_strdup(row->profile),
                             g_strdup(row->key), g_strdup(row->slf),  g_strdup(row->rlc)};
    return copy;
}

static void free_row(void *record)
{
    row_t *row = record;

    g_free(row->id);
    g_free(row->name);
    g_free(row->profile);
    g_free(row->key);
    g_free(row->slf);
    g_free(row->rlc);
}

UAT_CSTRING_CB_DEF(rows, id, row_t)
UAT_CSTRING_CB_DEF(rows, name, row_t)
UAT_CSTRING_CB_DEF(rows, profile, row_t)
UAT_CSTRING_CB_DEF(rows, key, row_t)
UAT_CSTRING_CB_DEF(rows, slf, row_t)
UAT_CSTRING_CB_DEF(rows, rlc, row_t)

void devices_register(int proto)
{
    static uat_field_t columns[] = {
        UAT_FLD_CSTRING(rows, id, "ID", "In hex, such as 0181B2C4"),
        UAT_FLD_CSTRING(rows, name, "Name", "Stands for the ID in the columns"),
        UAT_FLD_CSTRING(rows, profile, "Profile", "Such as A5-02-05"),
        UAT_FLD_CSTRING(rows, key, "Key", "The device's key or its pre-shared key: 32 hex digits"),
        UAT_FLD_CSTRING(rows, slf, "SLF", "The security level format in hex, such as F3"),
        UAT_FLD_CSTRING(rows, rlc, "Rolling code", "In hex, as at the start of the capture"),
        UAT_END_FIELDS,
    };
    uat_t *table = uat_new("EnOcean Devices", sizeof(row_t), "enocean_devices", true, &rows, &row_count,
                           UAT_AFFECTS_DISSECTION, NULL, copy_row, check_row, free_row, NULL, NULL, columns);

    prefs_register_uat_preference(prefs_register_protocol(proto, NULL), "devices", "Devices",
                                  "The name, equipment profile and key of each device. All but the ID may be empty.",
                                  table);
    register_init_routine(begin_capture);
}
