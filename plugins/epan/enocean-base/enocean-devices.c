/* The devices of a capture, and the `enocean_devices` table.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-devices.h"

#include "enocean-base/enocean-telegram.h"
#include "kit/dependencies.h"
#include "kit/ends.h"
#include "kit/user-table.h"

#define LONG_ID_LENGTH 6

G_STATIC_ASSERT(DEVICE_ANY_MAKER == EEP_ANY_MANUFACTURER);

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
    device_profile_t profile; /* Its code is 0 for none. */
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

/* Without a `pool`, it is in file scope. */
static const profile_t *copy_profile(wmem_allocator_t *pool, const profile_t *pattern, const eep_decoder_t *decoder)
{
    profile_t *profile = pool ? wmem_new(pool, profile_t) : first_pass_alloc(sizeof *profile);

    *profile = *pattern;
    profile->decoder = decoder;
    if (decoder)
        profile->code = decoder->code;
    profile->companion = decoder && decoder->companion ? copy_profile(pool, pattern, decoder->companion) : NULL;
    return profile;
}

static const profile_t *complete_profile(wmem_allocator_t *pool, const profile_t *pattern)
{
    return copy_profile(pool, pattern, eep_find_model(pattern->code, pattern->manufacturer, pattern->model));
}

const profile_t *profile_make(const profile_t *pattern)
{
    return complete_profile(NULL, pattern);
}

static void assign_profile(const profile_t **profiles, const profile_t *profile)
{
    profiles[profile_kind((uint8_t)(profile->code >> 16))] = profile;
    profiles[KIND_LATEST] = profile;
}

static void list_profile(wmem_allocator_t *pool, device_t *device, uint32_t id, device_profile_t profile,
                         profile_origin_t origin)
{
    profile_t pattern = {.code = profile.code, .manufacturer = profile.maker, .origin = origin, .device = id};

    g_strlcpy(pattern.model, profile.model, sizeof pattern.model);
    if (profile_kind((uint8_t)(profile.code >> 16)) != KIND_COUNT)
        assign_profile(device->listed, complete_profile(pool, &pattern));
}

/* Each direction counts its own rolling code. */
static void list_secret(device_t *device, const secret_t *secret)
{
    device->from.listed = wmem_memdup(wmem_file_scope(), secret, sizeof *secret);
    device->to.listed = wmem_memdup(wmem_file_scope(), secret, sizeof *secret);
}

/* `known` is its entry in the user's list, or NULL. */
static device_t *add_device(uint32_t id, const known_device_t *known)
{
    device_t *device = wmem_new0(wmem_file_scope(), device_t);

    wmem_map_insert(devices, GUINT_TO_POINTER(id), device);
    info_format_hex(device->digits, id, 8);
    if (!known)
        return device;
    device->is_listed = true;
    for (unsigned i = 0; i < known->profile_count; i++)
        list_profile(wmem_file_scope(), device, id, known->profiles[i], ORIGIN_LIST);
    if (known->key) {
        secret_t secret = {
            .has_slf = known->has_slf, .slf = (uint8_t)known->slf, .has_rlc = known->has_rlc, .rlc = known->rlc};

        /* The list has not checked these two. Without them, its telegrams ask for the SLF. */
        if (!slf_parse(secret.slf).defined || (secret.has_slf && secret.rlc > slf_parse(secret.slf).rlc_mask))
            secret = (secret_t){0};
        memcpy(secret.key, known->key->bytes, KEY_LENGTH);
        list_secret(device, &secret);
    }
    return device;
}

/* A list may be long, so its devices are only taken in when they are asked for. */
device_t *device_find(uint32_t id)
{
    device_t *device = wmem_map_lookup(devices, GUINT_TO_POINTER(id));
    const known_device_t *known = device ? NULL : known_from_list(DEVICE_ENOCEAN, id);

    return known ? add_device(id, known) : device;
}

device_t *device_get(uint32_t id)
{
    device_t *device = device_find(id);

    return device ? device : add_device(id, NULL);
}

const device_t *device_from_log(packet_info *pinfo, uint32_t id)
{
    const known_device_t *known = known_from_log(pinfo, DEVICE_ENOCEAN, id);
    device_t *device = known ? wmem_new0(pinfo->pool, device_t) : NULL;

    for (unsigned i = 0; known && i < known->profile_count; i++)
        list_profile(pinfo->pool, device, id, known->profiles[i], ORIGIN_LOG);
    return device;
}

/* These names stand for the ID in fieldtap.src and fieldtap.dst too. Those from a list or a log do not. */
static const char *own_name(uint32_t id)
{
    const device_t *device = any_named ? device_find(id) : NULL;

    if (device && device->table_name)
        return device->table_name;
    return id == ENOCEAN_MASKED_ID ? ENOCEAN_MASKED_NAME : NULL;
}

const char *device_name(packet_info *pinfo, uint32_t id)
{
    const char *name = own_name(id);

    return name ? name : known_name(pinfo, DEVICE_ENOCEAN, id);
}

static const char *digits_of(packet_info *pinfo, uint32_t id)
{
    char *digits = wmem_alloc0(pinfo->pool, sizeof "FFFFFFFF");

    info_format_hex(digits, id, 8);
    return digits;
}

device_end_t device_end(packet_info *pinfo, uint32_t id)
{
    const char *name = own_name(id);

    if (name)
        return (device_end_t){.label = name, .identity = name};

    const char *digits = digits_of(pinfo, id);

    name = known_name(pinfo, DEVICE_ENOCEAN, id);
    return (device_end_t){.label = name ? name : digits, .identity = digits};
}

void device_name_ends(const frame_t *frame, device_end_t source, device_end_t destination)
{
    frame_name_ends(frame, source.label, destination.label);
    ends_identify(frame, source.identity, destination.identity);
}

bool device_has_heartbeat(uint32_t id, uint32_t profile)
{
    /* The Eltako bus is polled, and a masked ID may stand for many. */
    if (id <= MAX_BUS_ID || !enocean_is_device_id(id))
        return false;
    switch (profile >> 8) {
    case 0xD500: /* Contacts */
    case 0xA502: /* Temperature */
    case 0xA504: /* Humidity */
    case 0xA505: /* Air pressure */
    case 0xA506: /* Light */
    case 0xA509: /* Gases */
    case 0xA510: /* Room panels */
    case 0xA512: /* Meters */
    case 0xA513: /* Weather */
    case 0xA514: /* Windows and doors, with their supply voltage */
    case 0xD204: /* CO2 */
    case 0xD214: /* Several of these */
    case 0xD232: /* Current clamps */
        return true;
    default:
        return false;
    }
}

void device_report(const frame_t *frame, uint32_t id, sighting_t sighting)
{
    const device_t *device = device_find(id);

    sighting.protocol = "enocean";
    sighting.device = digits_of(frame->pinfo, id);
    sighting.name = device_name(frame->pinfo, id);
    sighting.listed = device && device->is_listed;
    if (!sighting.filter)
        sighting.filter = wmem_strconcat(frame->pinfo->pool, "enocean.id == 0x", sighting.device, NULL);
    sightings_report(frame, &sighting);
}

/* A teach-in without a model keeps the one that the device has announced, or that the log names. "Colour dimmer" does
 * not last, as a host may teach a shutter with the same ID next. */
static const char *earlier_model(packet_info *pinfo, const device_t *device, const profile_t *taught)
{
    profile_kind_t kind = profile_kind((uint8_t)(taught->code >> 16));
    const device_t *logged = device_from_log(pinfo, taught->device);
    const profile_t *earlier = device->taught[kind];

    if (!earlier && logged)
        earlier = logged->listed[kind];
    if (!earlier || earlier->code != taught->code || earlier->manufacturer != taught->manufacturer)
        return "";
    return g_str_equal(earlier->model, EEP_COLOUR_DIMMER) ? "" : earlier->model;
}

void device_teach(const frame_t *frame, uint32_t id, uint32_t code, uint16_t manufacturer, const char *model)
{
    profile_kind_t kind = profile_kind((uint8_t)(code >> 16));

    if (!enocean_is_device_id(id))
        return;

    device_t *device = device_get(id);

    device->is_no_switch |= code != PROFILE_SECURE_SWITCH;
    dependencies_keep(frame);
    if (kind == KIND_COUNT)
        return;

    /* Where the table corrects the profile, the teach-in still tells the maker. */
    profile_t taught = {
        .code = device->listed[kind] ? device->listed[kind]->code : code,
        .manufacturer = manufacturer,
        .origin = ORIGIN_TEACH_IN,
        .device = id,
        .taught_in = frame->pinfo->num,
    };

    g_strlcpy(taught.model, model ? model : earlier_model(frame->pinfo, device, &taught), sizeof taught.model);
    assign_profile(device->taught, profile_make(&taught));
    if (!device->first_taught[kind])
        device->first_taught[kind] = device->taught[kind];
    if (!device->first_taught[KIND_LATEST])
        device->first_taught[KIND_LATEST] = device->taught[kind];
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
    if (g_utf8_strlen(name, -1) > DEVICE_MAX_NAME)
        return g_strdup_printf("The name may have %d characters at most", DEVICE_MAX_NAME);
    return NULL;
}

/* In any program's spelling. After a slash, the table also takes the name of any manufacturer. */
static char *parse_profile(const char *text, listed_device_t *entry)
{
    if (settings_is_blank(text))
        return NULL;

    const char *slash = strchr(text, '/');

    for (const value_string *each = VALUE_STRING_EXT_VS_P(&enocean_manufacturers); slash && each->strptr; each++) {
        if (settings_same_word(slash + 1, each->strptr)) {
            char *bare = g_strndup(text, (size_t)(slash - text));
            char *error = device_profile_parse(bare, &entry->profile);

            g_free(bare);
            entry->profile.maker = (uint16_t)each->value;
            return error;
        }
    }
    return device_profile_parse(text, &entry->profile);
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
    *entry = (listed_device_t){0};

    char *error = parse_id(row->cells[CELL_ID], &entry->id);

    if (error)
        return error;
    error = check_name(row->cells[CELL_NAME]);
    if (!error)
        error = parse_profile(row->cells[CELL_PROFILE], entry);
    if (!error)
        error = parse_secret(row, entry);

    char *named_error = error ? g_strdup_printf("%08X: %s", entry->id, error) : NULL;

    g_free(error);
    return named_error;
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

    device->is_listed = true;
    if (name && name[0]) {
        device->table_name = wmem_strdup(wmem_file_scope(), name);
        any_named = true;
    }
    if (entry.profile.code)
        list_profile(wmem_file_scope(), device, entry.id, entry.profile, ORIGIN_TABLE);

    /* A list often has the key alone, and a row then adds how it is used. */
    bool completes_key = !entry.has_key && entry.secret.has_slf && device->from.listed;

    if (completes_key)
        memcpy(entry.secret.key, device->from.listed->key, KEY_LENGTH);
    if (entry.has_key || completes_key)
        list_secret(device, &entry.secret);
}

static void begin_capture(void)
{
    devices = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
    any_named = false;
    for (unsigned i = 0; i < table.count; i++)
        list_device(&table.rows[i]);
}

static void call_device(listed_fn take, void *context, uint32_t id, const char *name, uint32_t profile)
{
    char digits[sizeof "FFFFFFFF"] = "";
    char kind[EEP_NAME_SIZE];
    bool may_be_hosts = id >= LOWEST_BASE_ID; /* A host that poses as a sensor is never heard. */

    info_format_hex(digits, id, 8);
    take(&(sighting_t){.protocol = "enocean",
                       .device = digits,
                       .name = name,
                       .kind = profile ? eep_format_name(kind, profile) : NULL,
                       .by_the_clock = !may_be_hosts && device_has_heartbeat(id, profile)},
         context);
}

/* The table comes last, as it overrides the list. */
static void call_roll(listed_fn take, void *context)
{
    for (unsigned i = 0; known_nth_listed(i); i++) {
        const known_device_t *known = known_nth_listed(i);

        if (known->kind != DEVICE_METER && !known->is_sender)
            call_device(take, context, known->id, known->name, known->profile_count ? known->profiles[0].code : 0);
    }
    for (unsigned i = 0; i < table.count; i++) {
        listed_device_t entry;
        char *error = parse_row(&table.rows[i], &entry);

        if (!error)
            call_device(take, context, entry.id, table.rows[i].cells[CELL_NAME], entry.profile.code);
        g_free(error);
    }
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
        {CELL_PROFILE, "Profile",
         "Such as A5-02-05, with a manufacturer A5-38-08/00D, or with a model A5-08-01/FBH55SB"},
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
    sightings_add_list(call_roll);
}
