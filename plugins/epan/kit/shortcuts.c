/* A table of the fields by their id, and a direct-mapped cache of their values' names.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/shortcuts.h"

#define NAME_BITS 10

typedef struct {
    uint64_t key; /* No field has id 0, so an empty entry matches nothing. */
    const char *name;
} named_t;

cached_field_t field_cache[FIELD_CACHE_SLOTS];
static wmem_map_t *displaced; /* By id, the fields whose slot another had taken. */
static named_t names[1 << NAME_BITS];

void shortcuts_register(void)
{
    displaced = wmem_map_new(wmem_epan_scope(), g_direct_hash, g_direct_equal);
    /* Or this empty slot would pass for that of id 0. */
    field_cache[0].hf = -1;
}

static bool has_names(const header_field_info *info)
{
    return info->strings && info->type != FT_BOOLEAN && FIELD_DISPLAY(info->display) != BASE_CUSTOM &&
           !(info->display & BASE_UNIT_STRING);
}

static cached_field_t describe_field(int hf)
{
    const header_field_info *info = proto_registrar_get_nth(hf);
    enum ftenum type = info->type;
    bool is_signed = type == FT_INT8 || type == FT_INT16 || type == FT_INT24 || type == FT_INT32;
    bool is_unsigned = type == FT_UINT8 || type == FT_UINT16 || type == FT_UINT24 || type == FT_UINT32;

    return (cached_field_t){
        .info = info,
        .hf = hf,
        .is_integer = is_signed || is_unsigned || type == FT_BOOLEAN,
        .is_signed = is_signed,
        .is_plain = is_unsigned && !info->bitmask,
        .is_string = type == FT_STRING || type == FT_STRINGZPAD || type == FT_STRINGZTRUNC,
        .has_names = has_names(info) || (type == FT_BOOLEAN && info->strings),
        .is_closed = (is_signed || is_unsigned) && has_names(info) && !(info->display & BASE_SPECIAL_VALS),
    };
}

G_GNUC_NO_INLINE const cached_field_t *field_cache_miss(int hf)
{
    cached_field_t *slot = &field_cache[(unsigned)hf % FIELD_CACHE_SLOTS];

    if (!slot->info) {
        *slot = describe_field(hf);
        return slot;
    }

    cached_field_t *field = wmem_map_lookup(displaced, GINT_TO_POINTER(hf));

    if (!field) {
        field = wmem_new(wmem_epan_scope(), cached_field_t);
        *field = describe_field(hf);
        wmem_map_insert(displaced, GINT_TO_POINTER(hf), field);
    }
    return field;
}

G_GNUC_NO_INLINE static const char *look_up_name(int hf, uint32_t value)
{
    const header_field_info *info = proto_registrar_get_nth(hf);

    if (info->type == FT_BOOLEAN)
        return info->strings ? tfs_get_string(value != 0, info->strings) : NULL;
    if (!has_names(info))
        return NULL;
    if (info->display & BASE_RANGE_STRING)
        return try_rval_to_str(value, info->strings);
    if (info->display & BASE_EXT_STRING)
        return try_val_to_str_ext(value, (value_string_ext *)info->strings);
    return try_val_to_str(value, info->strings);
}

const char *field_cache_value_name(int hf, uint32_t value)
{
    uint64_t key = (uint64_t)hf << 32 | value;
    named_t *slot = &names[key * UINT64_C(0x9E3779B97F4A7C15) >> (64 - NAME_BITS)];

    if (slot->key != key)
        *slot = (named_t){key, look_up_name(hf, value)};
    return slot->name;
}
