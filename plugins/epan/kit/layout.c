/* Walks layouts. Expert items must not depend on the tree, so values are checked even when there is none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/layout.h"

#include <limits.h>
#include <wsutil/bits_ctz.h>

#define MAX_BYTES_SAID 8

static int ett_bits = -1;
static int ett_record = -1;

void layout_register(void)
{
    int *ett[] = {&ett_bits, &ett_record};

    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}

cursor_t cursor_new_source(const cursor_t *parent, const uint8_t *bytes, int length, const char *name)
{
    tvbuff_t *tvb = tvb_new_child_real_data(parent->tvb, bytes, length, length);

    add_new_data_source(parent->frame->pinfo, tvb, name);
    return cursor_over(parent->frame, tvb, 0, length, parent->encoding);
}

proto_item *cursor_add_rest(cursor_t *cursor, int hf)
{
    int offset = cursor->offset;
    int length = cursor_left(cursor);

    if (length <= 0)
        return NULL;
    cursor->offset = cursor->end;
    return proto_tree_add_item(cursor->tree, hf, cursor->tvb, offset, length, ENC_NA);
}

proto_item *cursor_undecoded(cursor_t *cursor)
{
    return cursor_add_rest(cursor, cursor->frame->fields->hf_undecoded);
}

bool cursor_report_missing(cursor_t *cursor, int size, const char *what)
{
    frame_t *frame = cursor->frame;
    int left = cursor_left(cursor);
    proto_item *item = cursor_undecoded(cursor);

    warn_expert(frame, item ? item : frame->item, &frame->fields->ei_short, "Too short: %s needs %d byte%s, %d left",
                what, size, plurality(size, "", "s"), left);
    info_mark(frame->info, "[too short]");
    cursor->exhausted = true;
    return false;
}

void cursor_finish(cursor_t *cursor)
{
    int left = cursor_left(cursor);

    if (left > 0)
        warn_expert(cursor->frame, cursor_undecoded(cursor), &cursor->frame->fields->ei_surplus,
                    "%d surplus byte%s after the last field", left, plurality(left, "", "s"));
}

static inline int64_t integer_value(const cached_field_t *cached, uint32_t raw, int size)
{
    if (cached->is_plain)
        return raw;

    uint32_t bitmask = (uint32_t)cached->info->bitmask;
    uint32_t mask = bitmask ? bitmask : UINT32_MAX >> (32 - 8 * size);
    int shift = ws_ctz(mask);
    int64_t span = (int64_t)(mask >> shift) + 1;
    int64_t value = (raw & mask) >> shift;

    return cached->is_signed && value >= span / 2 ? value - span : value;
}

static void say_label(info_line_t *text, const layout_t *field, bool in_words)
{
    info_put(text, ", ");
    if (field->say[0])
        info_add(text, field->say, in_words ? ": " : " ");
}

static void say_integer(info_line_t *text, const header_field_info *info, int64_t value, int size, const char *name)
{
    if (name) {
        info_add(text, "", name);
    } else if (info->type != FT_BOOLEAN && FIELD_DISPLAY(info->display) == BASE_HEX) {
        /* Four bytes in hex are an id or an address, and read better bare. */
        if (size < 4)
            info_put(text, "0x");
        info_put_hex(text, (uint64_t)value, 2 * size);
    } else {
        units_say(text, info, (double)value);
    }
}

static bool is_fault(const layout_t *field, int64_t value)
{
    uint32_t healthy = field->healthy ? field->healthy : 1;

    return (field->flags & LAYOUT_FAULT) && !(value >= 0 && value <= 30 && (healthy >> value & 1));
}

static bool must_have_name(const layout_t *field, const cached_field_t *cached)
{
    return cached->is_closed && !(field->flags & LAYOUT_OPEN);
}

static void check_integer(const cursor_t *cursor, const layout_t *field, const cached_field_t *cached, proto_item *item,
                          int64_t value, const char *name)
{
    frame_t *frame = cursor->frame;
    const header_field_info *info = cached->info;
    bool is_out_of_range = field->max && (value < field->min || value > field->max);

    if (is_out_of_range)
        warn_expert(frame, item, &frame->fields->ei_out_of_range,
                    FIELD_DISPLAY(info->display) == BASE_HEX ? "%s 0x%X is outside 0x%X to 0x%X"
                                                             : "%s %u is outside %u to %u",
                    info->name, (uint32_t)value, field->min, field->max);
    else if (!name && must_have_name(field, cached))
        warn_expert(frame, item, &frame->fields->ei_unknown_code, "%s: unknown code 0x%02X", info->name,
                    (uint32_t)value);
    else if (name && is_fault(field, value))
        warn_fault(frame, item, "%s: %s", info->name, name);
}

G_GNUC_NO_INLINE static void interpret_integer(const cursor_t *cursor, const layout_t *field,
                                               const cached_field_t *cached, proto_item *item, int64_t value)
{
    info_line_t *text = cursor->frame->info;
    const char *name = cached->has_names ? field_cache_value_name(cached->hf, (uint32_t)value) : NULL;
    bool said = field->say && text->wanted;

    check_integer(cursor, field, cached, item, value, name);
    if (said)
        say_label(text, field, name != NULL);
    /* A named value of a scaled field is a special one, such as "absent", and has no quantity. Nor does a
     * damaged frame yield one. */
    if (field->scale && !name && !cursor->frame->intact) {
        if (said)
            info_int(text, "raw ", value);
    } else if (field->scale && !name) {
        double scaled = (double)value * field->scale->factor + field->scale->offset;

        add_generated_double(cursor->tree, *field->scale->hf, cursor->tvb, cursor->offset, field->size, scaled);
        if (said)
            units_say(text, field_cache_get(*field->scale->hf)->info, scaled);
    } else if (said) {
        say_integer(text, cached->info, value, field->size, name);
    }
}

G_GNUC_NO_INLINE static void say_other(const cursor_t *cursor, const layout_t *field, const cached_field_t *cached,
                                       int size)
{
    info_line_t *text = cursor->frame->info;

    say_label(text, field, false);
    if (cached->is_string)
        info_captured_text(text, "", cursor->tvb, cursor->offset, size);
    else
        info_bytes(text, "", cursor->tvb, cursor->offset, size, MAX_BYTES_SAID);
}

static void check_secret(const cursor_t *cursor, proto_item *item, int size)
{
    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, size);

    for (int i = 0; i < size; i++) {
        if (bytes[i]) {
            warn_key_exposed(cursor->frame, item);
            return;
        }
    }
}

static bool is_wanted(const proto_tree *tree, int hf, int *const *bits)
{
    for (int *const *bit = bits; bit && *bit; bit++) {
        if (field_is_wanted(tree, **bit))
            return true;
    }
    return field_is_wanted(tree, hf);
}

static proto_item *add_item(const cursor_t *cursor, const cached_field_t *cached, int *const *bits, int size,
                            unsigned encoding)
{
    if (bits)
        return proto_tree_add_bitmask_with_flags(cursor->tree, cursor->tvb, cursor->offset, cached->hf, ett_bits, bits,
                                                 encoding, BMT_NO_APPEND);
    return proto_tree_add_item(cursor->tree, cached->hf, cursor->tvb, cursor->offset, size,
                               cached->is_string || cached->info->type == FT_BYTES ? ENC_NA : encoding);
}

/* Whether an integer's value is checked, scaled or put in the Info line. */
static bool has_meaning(const layout_t *field, const cached_field_t *cached)
{
    return must_have_name(field, cached) || field->say || field->max || field->scale || (field->flags & LAYOUT_FAULT);
}

G_ALWAYS_INLINE static inline proto_item *add_field(const cursor_t *cursor, const layout_t *field, int hf, int size,
                                                    uint32_t *value)
{
    const cached_field_t *cached = field_cache_get(hf);
    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, size);
    unsigned encoding = field->flags & LAYOUT_OTHER_ENDIAN ? cursor->encoding ^ ENC_LITTLE_ENDIAN : cursor->encoding;
    proto_item *item = cursor->tree;

    if (cursor->tree && is_wanted(cursor->tree, hf, field->bits))
        item = add_item(cursor, cached, field->bits, size, encoding);
    if (cached->is_integer && (value || has_meaning(field, cached))) {
        int64_t number = integer_value(cached, read_unsigned(bytes, size, encoding), size);

        if (value)
            *value = (uint32_t)number;
        if (has_meaning(field, cached))
            interpret_integer(cursor, field, cached, item, number);
    } else if (field->say) {
        say_other(cursor, field, cached, size);
    }
    if (field->flags & LAYOUT_SECRET)
        check_secret(cursor, item, size);
    return item;
}

static bool is_absent(const cursor_t *cursor, const layout_t *field, int size)
{
    int left = cursor_left(cursor);

    return cursor->exhausted || size > left || (left == 0 && (field->flags & LAYOUT_OPTIONAL));
}

/* Returns whether the layout goes on without the field. */
G_GNUC_NO_INLINE static bool do_without(cursor_t *cursor, const layout_t *field, int hf, int size)
{
    int left = cursor_left(cursor);

    if (cursor->exhausted || (left == 0 && (field->flags & LAYOUT_OPTIONAL)))
        return false;
    if (field->flags & LAYOUT_IF_IT_FITS)
        return true;
    if (left > 0 && (field->flags & LAYOUT_SECRET))
        check_secret(cursor, cursor->frame->item, left);
    return cursor_report_missing(cursor, size, proto_registrar_get_name(hf));
}

/* `field` gives only the options. Inline, so that the compiler leaves them all out of cursor_add_field(). */
G_ALWAYS_INLINE static inline bool take_field(cursor_t *cursor, const layout_t *field, int hf, int size,
                                              uint32_t *value, proto_item **item)
{
    proto_item *added = NULL;

    if (size == LAYOUT_REST)
        size = cursor_left(cursor);
    if (value)
        *value = 0;
    if (item)
        *item = NULL;
    if (is_absent(cursor, field, size))
        return do_without(cursor, field, hf, size);
    if (field->custom)
        field->custom(cursor, field);
    else if (size > 0)
        added = add_field(cursor, field, hf, size, value);
    if (item)
        *item = added;
    cursor->offset += size;
    return true;
}

bool layout_field(cursor_t *cursor, const layout_t *field, uint32_t *value, proto_item **item)
{
    return take_field(cursor, field, *field->hf, field->size, value, item);
}

bool cursor_add_field(cursor_t *cursor, int hf, int size, uint32_t *value, proto_item **item)
{
    static const layout_t no_options;

    return take_field(cursor, &no_options, hf, size, value, item);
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

typedef struct {
    unsigned encoding;
    void (*dissect)(cursor_t *, void *);
    void *context;
} nested_part_t;

static void dissect_part(tvbuff_t *tvb, frame_t *frame, void *data)
{
    const nested_part_t *nested = data;
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), nested->encoding);

    nested->dissect(&cursor, nested->context);
}

void cursor_nest(const cursor_t *outer, shared_fields_t *fields, void (*dissect)(cursor_t *, void *), void *context)
{
    nested_part_t nested = {.encoding = outer->encoding, .dissect = dissect, .context = context};
    tvbuff_t *part = tvb_new_subset_length(outer->tvb, outer->offset, cursor_left(outer));

    frame_nest(outer->frame, fields, part, dissect_part, &nested);
}
