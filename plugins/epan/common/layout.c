/* Walks layouts. Expert items must not depend on the tree, so values are checked even when there is none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/layout.h"

#include <limits.h>
#include <wsutil/bits_ctz.h>

#define MOST_BYTES_SAID 8

static int ett_bits = -1;
static int ett_record = -1;

void layout_register(void)
{
    int *ett[] = {&ett_bits, &ett_record};

    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}

cursor_t cursor_over(frame_t *frame, tvbuff_t *tvb, int offset, int length, unsigned encoding)
{
    return (cursor_t){frame, tvb, frame->tree, offset, offset + length, encoding, false};
}

static uint32_t read_integer(tvbuff_t *tvb, int offset, int size, unsigned encoding)
{
    const uint8_t *bytes = tvb_get_ptr(tvb, offset, size);
    uint32_t value = 0;

    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[encoding == ENC_LITTLE_ENDIAN ? size - 1 - i : i];
    return value;
}

uint32_t cursor_peek(const cursor_t *cursor, int size)
{
    return read_integer(cursor->tvb, cursor->offset, size, cursor->encoding);
}

proto_item *cursor_undecoded(cursor_t *cursor)
{
    int offset = cursor->offset;
    int length = cursor_left(cursor);

    if (length <= 0)
        return NULL;
    cursor->offset = cursor->end;
    return proto_tree_add_item(cursor->tree, cursor->frame->fields->hf_undecoded, cursor->tvb, offset, length, ENC_NA);
}

bool cursor_need(cursor_t *cursor, int size, const char *what)
{
    frame_t *frame = cursor->frame;
    int left = cursor_left(cursor);

    if (cursor->exhausted)
        return false;
    if (size <= left)
        return true;

    proto_item *item = cursor_undecoded(cursor);

    expert_add_info_format(frame->pinfo, item ? item : frame->item, &frame->fields->ei_short,
                           "Too short: %s needs %d byte%s, %d left", what, size, plurality(size, "", "s"), left);
    text_mark(frame->info, "[too short]");
    cursor->exhausted = true;
    return false;
}

void cursor_finish(cursor_t *cursor)
{
    int left = cursor_left(cursor);

    if (left > 0)
        expert_add_info_format(cursor->frame->pinfo, cursor_undecoded(cursor), &cursor->frame->fields->ei_surplus,
                               "%d surplus byte%s after the last field", left, plurality(left, "", "s"));
}

static bool is_signed(const header_field_info *info)
{
    return info->type == FT_INT8 || info->type == FT_INT16 || info->type == FT_INT24 || info->type == FT_INT32;
}

static bool is_integer(const header_field_info *info)
{
    return is_signed(info) || info->type == FT_UINT8 || info->type == FT_UINT16 || info->type == FT_UINT24 ||
           info->type == FT_UINT32 || info->type == FT_BOOLEAN;
}

static bool is_string(const header_field_info *info)
{
    return info->type == FT_STRING || info->type == FT_STRINGZPAD || info->type == FT_STRINGZTRUNC;
}

static int64_t integer_value(const header_field_info *info, uint32_t raw, int size)
{
    uint32_t mask = info->bitmask ? (uint32_t)info->bitmask : UINT32_MAX >> (32 - 8 * size);
    int shift = info->bitmask ? ws_ctz(mask) : 0;
    int64_t span = (int64_t)(mask >> shift) + 1;
    int64_t value = (raw & mask) >> shift;

    return is_signed(info) && value >= span / 2 ? value - span : value;
}

static bool has_names(const header_field_info *info)
{
    return info->strings && info->type != FT_BOOLEAN && FIELD_DISPLAY(info->display) != BASE_CUSTOM &&
           !(info->display & BASE_UNIT_STRING);
}

static const char *value_name(const header_field_info *info, uint32_t value)
{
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

static void say_label(text_t *text, const layout_t *field)
{
    text_add(text, ", ", field->say);
    if (field->say[0])
        text_add(text, " ", "");
}

static void say_unit(text_t *text, const header_field_info *info, double value)
{
    if (info->display & BASE_UNIT_STRING)
        text_add(text, "", unit_name_string_get_double(value, info->strings));
}

static void say_integer(text_t *text, const header_field_info *info, int64_t value, int size, const char *name)
{
    if (name) {
        text_add(text, "", name);
    } else if (info->type != FT_BOOLEAN && FIELD_DISPLAY(info->display) == BASE_HEX) {
        /* Four bytes in hex are an id or an address, and read better bare. */
        text_hex(text, size < 4 ? "0x" : "", (uint64_t)value, 2 * size);
    } else {
        text_int(text, "", value);
        say_unit(text, info, (double)value);
    }
}

static bool is_fault(const layout_t *field, int64_t value)
{
    uint32_t healthy = field->healthy ? field->healthy : 1;

    return (field->flags & LAYOUT_FAULT) && !(value >= 0 && value <= 30 && (healthy >> value & 1));
}

static void check_integer(const cursor_t *cursor, const layout_t *field, const header_field_info *info,
                          proto_item *item, int64_t value, const char *name)
{
    frame_t *frame = cursor->frame;

    if (field->max && (value < field->min || value > field->max))
        expert_add_info_format(frame->pinfo, item, &frame->fields->ei_out_of_range,
                               FIELD_DISPLAY(info->display) == BASE_HEX ? "%s 0x%X is outside 0x%X to 0x%X"
                                                                        : "%s %u is outside %u to %u",
                               info->name, (uint32_t)value, field->min, field->max);
    else if (!name && has_names(info) && !(field->flags & LAYOUT_OPEN) && !(info->display & BASE_SPECIAL_VALS))
        expert_add_info_format(frame->pinfo, item, &frame->fields->ei_unknown_code, "%s: unknown code 0x%02X",
                               info->name, (uint32_t)value);
    else if (name && is_fault(field, value))
        expert_add_info_format(frame->pinfo, item, &frame->fields->ei_fault, "%s: %s", info->name, name);
}

static void interpret_integer(const cursor_t *cursor, const layout_t *field, const header_field_info *info,
                              proto_item *item, int64_t value)
{
    text_t *text = cursor->frame->info;
    const char *name = value_name(info, (uint32_t)value);
    bool said = field->say && text->wanted;

    check_integer(cursor, field, info, item, value, name);
    if (said)
        say_label(text, field);
    /* A named value of a scaled field is a special one, such as "absent", and has no quantity. */
    if (field->scale && !name) {
        double scaled = (double)value * field->scale->factor + field->scale->offset;

        add_generated_double(cursor->tree, *field->scale->hf, cursor->tvb, cursor->offset, field->size, scaled);
        if (said) {
            text_number(text, "", scaled, 3);
            say_unit(text, proto_registrar_get_nth(*field->scale->hf), scaled);
        }
    } else if (said) {
        say_integer(text, info, value, field->size, name);
    }
}

static void say_other(const cursor_t *cursor, const layout_t *field, const header_field_info *info, int size)
{
    text_t *text = cursor->frame->info;

    say_label(text, field);
    if (is_string(info))
        text_captured(text, "", cursor->tvb, cursor->offset, size);
    else
        text_bytes(text, "", cursor->tvb, cursor->offset, size, MOST_BYTES_SAID);
}

static void check_secret(const cursor_t *cursor, proto_item *item, int size)
{
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, size);

    for (int i = 0; i < size; i++) {
        if (bytes[i]) {
            expert_add_info(cursor->frame->pinfo, item, &cursor->frame->fields->ei_key_exposed);
            return;
        }
    }
}

static proto_item *add_field(const cursor_t *cursor, const layout_t *field, int size, uint32_t *value)
{
    const header_field_info *info = proto_registrar_get_nth(*field->hf);
    unsigned encoding = field->flags & LAYOUT_OTHER_ENDIAN ? cursor->encoding ^ ENC_LITTLE_ENDIAN : cursor->encoding;
    proto_item *item = NULL;

    /* Without a tree, a field that is neither checked nor said only has to be there. In an intact frame it is. */
    if (!cursor->tree && !cursor->frame->intact)
        tvb_ensure_bytes_exist(cursor->tvb, cursor->offset, size);
    if (!cursor->tree && !value && !field->say && !field->max && !field->flags && !info->strings)
        return NULL;
    if (cursor->tree && field->bits)
        item = proto_tree_add_bitmask_with_flags(cursor->tree, cursor->tvb, cursor->offset, *field->hf, ett_bits,
                                                 field->bits, encoding, BMT_NO_APPEND);
    else if (cursor->tree)
        item = proto_tree_add_item(cursor->tree, *field->hf, cursor->tvb, cursor->offset, size,
                                   is_string(info) || info->type == FT_BYTES ? ENC_NA : encoding);

    if (is_integer(info)) {
        int64_t number = integer_value(info, read_integer(cursor->tvb, cursor->offset, size, encoding), size);

        interpret_integer(cursor, field, info, item, number);
        if (value)
            *value = (uint32_t)number;
    } else if (field->say) {
        say_other(cursor, field, info, size);
    }
    if (field->flags & LAYOUT_SECRET)
        check_secret(cursor, item, size);
    return item;
}

bool layout_field(cursor_t *cursor, const layout_t *field, uint32_t *value, proto_item **item)
{
    int left = cursor_left(cursor);
    int size = field->size == LAYOUT_REST ? left : field->size;
    proto_item *added = NULL;

    if (value)
        *value = 0;
    if (item)
        *item = NULL;
    if (cursor->exhausted || (left == 0 && (field->flags & LAYOUT_OPTIONAL)))
        return false;
    if (size > left && (field->flags & LAYOUT_IF_IT_FITS))
        return true;
    if (size > left)
        return cursor_need(cursor, size, proto_registrar_get_name(*field->hf));
    if (field->custom)
        field->custom(cursor, field);
    else if (size > 0)
        added = add_field(cursor, field, size, value);
    if (item)
        *item = added;
    cursor->offset += size;
    return true;
}

bool layout_walk(cursor_t *cursor, const layout_t *layout)
{
    while (layout && layout->hf && layout_field(cursor, layout, NULL, NULL))
        layout++;
    return !cursor->exhausted;
}

void layout_walk_present(cursor_t *cursor, const layout_t *layout)
{
    for (; layout && layout->hf && cursor_left(cursor) > 0; layout++) {
        if (layout->size > cursor_left(cursor) && !(layout->flags & LAYOUT_IF_IT_FITS))
            return;
        layout_field(cursor, layout, NULL, NULL);
    }
}

unsigned layout_repeat(cursor_t *cursor, const layout_t *layout, const char *label)
{
    proto_tree *parent = cursor->tree;
    unsigned count = 0;
    int least;
    int most;

    layout_measure(layout, &least, &most);
    DISSECTOR_ASSERT(least > 0);
    while (cursor_left(cursor) > 0 && cursor_need(cursor, least, label)) {
        count++;
        if (parent)
            cursor->tree = proto_tree_add_subtree_format(parent, cursor->tvb, cursor->offset, least, ett_record, NULL,
                                                         "%s %u", label, count);
        layout_walk(cursor, layout);
        cursor->tree = parent;
    }
    return count;
}

void layout_measure(const layout_t *layout, int *least, int *most)
{
    bool optional = false;

    *least = *most = 0;
    for (; layout && layout->hf; layout++) {
        if (layout->size == LAYOUT_REST) {
            *most = INT_MAX;
            return;
        }
        optional = optional || (layout->flags & LAYOUT_OPTIONAL);
        *least += optional || (layout->flags & LAYOUT_IF_IT_FITS) ? 0 : layout->size;
        *most += layout->size;
    }
}
