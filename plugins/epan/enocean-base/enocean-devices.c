/* The devices of a capture, and the `enocean_devices` table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-devices.h"

#include "enocean-base/enocean-telegram.h"
#include "kit/dependencies.h"
#include "kit/user-table.h"

#define MAX_NAME 64
#define LONG_ID_LENGTH 6

enum {
    CELL_ID,
    CELL_NAME,
    CELL_PROFILE,
    CELL_KEY,
    CELL_SLF,
    CELL_RLC,
};

/* A row, parsed. */
typedef struct {
    uint32_t id;
    uint32_t profile; /* 0 for none. */
    uint16_t manufacturer;
    bool has_key;
    secret_t secret;
} listed_device_t;

static user_table_t table;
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

static profile_t *keep_profile(const profile_t *model, const eep_decoder_t *decoder)
{
    profile_t *profile = first_pass_alloc(sizeof *profile);

    *profile = *model;
    profile->decoder = decoder;
    if (decoder)
        profile->code = decoder->code;
    return profile;
}

const profile_t *profile_make(const profile_t *model)
{
    profile_t *profile = keep_profile(model, eep_find(model->code, model->manufacturer));
    const eep_decoder_t *companion = eep_find_companion(model->code, model->manufacturer);

    profile->companion = companion ? keep_profile(model, companion) : NULL;
    return profile;
}

device_t *device_find(uint32_t id)
{
    return wmem_map_lookup(devices, GUINT_TO_POINTER(id));
}

const char *device_name(uint32_t id)
{
    const device_t *device = any_named ? device_find(id) : NULL;

    if (device && device->name)
        return device->name;
    return id == ENOCEAN_MASKED_ID ? ENOCEAN_MASKED_NAME : NULL;
}

const char *device_label(packet_info *pinfo, uint32_t id)
{
    const char *name = device_name(id);

    if (name)
        return name;

    char *digits = wmem_alloc0(pinfo->pool, sizeof "FFFFFFFF");

    info_format_hex(digits, id, 8);
    return digits;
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

static void assign_profile(const profile_t **profiles, const profile_t *model)
{
    const profile_t *profile = profile_make(model);

    profiles[profile_kind((uint8_t)(profile->code >> 16))] = profile;
    profiles[KIND_LATEST] = profile;
}

void device_teach(const frame_t *frame, uint32_t id, uint32_t code, uint16_t manufacturer)
{
    profile_kind_t kind = profile_kind((uint8_t)(code >> 16));

    if (!enocean_is_device_id(id) || kind == KIND_COUNT)
        return;

    device_t *device = device_get(id);
    /* Where the table corrects the profile, the teach-in still tells the maker. */
    profile_t model = {
        .code = device->listed[kind] ? device->listed[kind]->code : code,
        .manufacturer = manufacturer,
        .origin = ORIGIN_TEACH_IN,
        .device = id,
        .taught_in = frame->pinfo->num,
    };

    assign_profile(device->taught, &model);
    if (!device->first_taught[kind])
        device->first_taught[kind] = device->taught[kind];
    if (!device->first_taught[KIND_LATEST])
        device->first_taught[KIND_LATEST] = device->taught[kind];
    dependencies_keep(frame);
}

/* This and the following return NULL, or what is wrong for the caller to g_free(). */
static char *parse_id(const char *text, uint32_t *id)
{
    uint8_t long_id[LONG_ID_LENGTH];
    char *as_short = settings_parse_hex(text, "ID", sizeof *id, id);
    char *as_long = settings_parse_bytes(text, "ID", long_id, sizeof long_id);
    bool is_valid = !as_short || !as_long;

    if (!as_long)
        *id = read_unsigned(long_id + sizeof long_id - sizeof *id, sizeof *id, ENC_BIG_ENDIAN);
    g_free(as_short);
    g_free(as_long);
    if (!is_valid)
        return g_strdup("The ID must be up to 8 hex digits, such as 0181B2C4, or the 12 of a 48-bit ID");
    return *id == ENOCEAN_BROADCAST ? g_strdup("The ID FFFFFFFF is the broadcast address, not a device") : NULL;
}

static char *check_name(const char *name)
{
    if (!name)
        return NULL;
    if (!g_utf8_validate(name, -1, NULL))
        return g_strdup("The name must be UTF-8");
    for (const char *at = name; *at; at = g_utf8_next_char(at)) {
        if (g_unichar_iscntrl(g_utf8_get_char(at)))
            return g_strdup("The name may not hold control characters");
    }
    if (g_utf8_strlen(name, -1) > MAX_NAME)
        return g_strdup_printf("The name may have %d characters at most", MAX_NAME);
    return NULL;
}

/* "00D" or "Eltako". */
static char *parse_manufacturer(const char *text, uint16_t *manufacturer)
{
    uint32_t number = 0;

    for (const value_string *each = VALUE_STRING_EXT_VS_P(&enocean_manufacturers); each->strptr; each++) {
        if (settings_same_word(text, each->strptr)) {
            *manufacturer = (uint16_t)each->value;
            return NULL;
        }
    }

    char *error = settings_parse_hex(text, "manufacturer", sizeof *manufacturer, &number);
    bool is_valid = !error && number <= MANUFACTURER_MASK;

    g_free(error);
    *manufacturer = (uint16_t)number;
    return is_valid ? NULL
                    : g_strdup("The manufacturer after the slash must be a name or a hex ID, as in A5-38-08/00D");
}

static char *parse_profile_code(const char *text, uint32_t *code)
{
    uint8_t bytes[3];
    char *error = settings_parse_bytes(text, "profile", bytes, sizeof bytes);

    if (error) {
        g_free(error);
        return g_strdup("The profile must be three hex bytes, such as A5-02-05");
    }
    *code = PROFILE_CODE(bytes[0], bytes[1], bytes[2]);
    if (profile_kind(bytes[0]) == KIND_COUNT)
        return g_strdup("The profile must begin with F6, D5, A5 or D2");
    if (bytes[0] == RORG_4BS && !profile_fits_teach_in(*code))
        return g_strdup("The profile is out of range: those that begin with A5 end at A5-3F-7F");
    return NULL;
}

/* "A5-38-08", or with a manufacturer "A5-38-08/00D". */
static char *parse_profile(const char *text, listed_device_t *entry)
{
    if (settings_is_blank(text))
        return NULL;

    char **parts = g_strsplit(text, "/", 2);
    char *error = parse_profile_code(parts[0], &entry->profile);

    if (!error && parts[1])
        error = parse_manufacturer(parts[1], &entry->manufacturer);
    g_strfreev(parts);
    return error;
}

static char *parse_secret(const user_row_t *row, listed_device_t *entry)
{
    secret_t *secret = &entry->secret;
    uint32_t slf = 0;
    char *error = NULL;

    entry->has_key = !settings_is_blank(row->cells[CELL_KEY]);
    secret->has_slf = !settings_is_blank(row->cells[CELL_SLF]);
    secret->has_rlc = !settings_is_blank(row->cells[CELL_RLC]);
    if (entry->has_key)
        error = settings_parse_bytes(row->cells[CELL_KEY], "key", secret->key, KEY_LENGTH);
    if (!error && secret->has_slf)
        error = settings_parse_hex(row->cells[CELL_SLF], "SLF", sizeof secret->slf, &slf);
    if (!error && secret->has_rlc)
        error = settings_parse_hex(row->cells[CELL_RLC], "rolling code", sizeof secret->rlc, &secret->rlc);
    if (error)
        return error;
    secret->slf = (uint8_t)slf;

    slf_t format = slf_parse(secret->slf);

    if (!format.defined)
        return g_strdup("The SLF names a rolling code, CMAC or cipher that is not defined");
    if (secret->has_slf && secret->rlc > format.rlc_mask)
        return g_strdup("The rolling code is longer than the SLF allows");
    return NULL;
}

static char *parse_row(const user_row_t *row, listed_device_t *entry)
{
    *entry = (listed_device_t){.manufacturer = EEP_ANY_MANUFACTURER};

    char *error = parse_id(row->cells[CELL_ID], &entry->id);

    if (!error)
        error = check_name(row->cells[CELL_NAME]);
    if (!error)
        error = parse_profile(row->cells[CELL_PROFILE], entry);
    return error ? error : parse_secret(row, entry);
}

/* Rows with one ID add up. Everything is copied, so that editing the table leaves a dissected capture whole. */
static void list_device(const user_row_t *row)
{
    listed_device_t entry;
    char *error = parse_row(row, &entry);

    if (error) {
        g_free(error);
        return;
    }

    device_t *device = device_get(entry.id);
    const char *name = row->cells[CELL_NAME];

    if (name && name[0]) {
        device->name = wmem_strdup(wmem_file_scope(), name);
        any_named = true;
    }
    if (entry.profile)
        assign_profile(device->listed, &(profile_t){.code = entry.profile,
                                                    .manufacturer = entry.manufacturer,
                                                    .origin = ORIGIN_TABLE,
                                                    .device = entry.id});
    if (entry.has_key) {
        device->from.listed = wmem_memdup(wmem_file_scope(), &entry.secret, sizeof entry.secret);
        device->to.listed = wmem_memdup(wmem_file_scope(), &entry.secret, sizeof entry.secret);
    }
}

static void begin_capture(void)
{
    devices = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    any_named = false;
    for (unsigned i = 0; i < table.count; i++)
        list_device(&table.rows[i]);
}

static char *check_row(const user_row_t *row)
{
    listed_device_t entry;

    return parse_row(row, &entry);
}

void devices_register(int proto)
{
    static const user_column_t columns[] = {
        {CELL_ID, "ID", "In hex, such as 0181B2C4"},
        {CELL_NAME, "Name", "Stands for the ID in the columns"},
        {CELL_PROFILE, "Profile", "Such as A5-02-05, or with a manufacturer A5-38-08/00D"},
        {CELL_KEY, "Key", "The device's key or its pre-shared key: 32 hex digits"},
        {CELL_SLF, "SLF", "The security level format in hex, such as F3"},
        {CELL_RLC, "Rolling code", "In hex, as at the start of the capture"},
        {0},
    };

    table =
        (user_table_t){.name = "EnOcean Devices", .file = "enocean_devices", .columns = columns, .check = check_row};
    user_table_register(&table, prefs_register_protocol(proto, NULL), "devices", "Devices",
                        "The name, equipment profile and key of each device. All but the ID may be empty.");
    register_init_routine(begin_capture);
}
