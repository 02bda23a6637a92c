/* The context of one frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/frame.h"

static void add_protocol_item(frame_t *frame, common_fields_t *fields, tvbuff_t *tvb)
{
    frame->fields = fields;
    frame->item = frame->root ? proto_tree_add_item(frame->root, fields->proto, tvb, 0, -1, ENC_NA) : NULL;
    frame->tree = proto_item_add_subtree(frame->item, fields->ett);
}

void frame_begin(frame_t *frame, common_fields_t *fields, tvbuff_t *tvb, packet_info *pinfo, proto_tree *root,
                 const origin_t *origin, text_t *info, bool intact)
{
    *frame = (frame_t){
        .pinfo = pinfo,
        .root = root,
        .info = info,
        .link = origin->link,
        .key = memo_next_key(pinfo),
        .intact = intact,
        .learn = intact && !PINFO_FD_VISITED(pinfo),
        .outcome = {.response_ns = -1},
    };
    text_init(info, pinfo->cinfo != NULL);
    add_protocol_item(frame, fields, tvb);
    frame_infer_direction(frame, origin->direction);
}

typedef struct {
    frame_t frame;
    payload_fn dissect;
    void *context;
} nesting_t;

static int dissect_nested(tvbuff_t *tvb, packet_info *pinfo _U_, proto_tree *tree _U_, void *data)
{
    nesting_t *nesting = data;

    add_protocol_item(&nesting->frame, nesting->frame.fields, tvb);
    nesting->dissect(tvb, &nesting->frame, nesting->context);
    return (int)tvb_reported_length(tvb);
}

void frame_nest(frame_t *outer, common_fields_t *fields, tvbuff_t *tvb, payload_fn dissect, void *context)
{
    nesting_t nesting = {*outer, dissect, context};

    nesting.frame.fields = fields;
    if (!common_fields_enter(fields, tvb, outer->pinfo, outer->root, dissect_nested, &nesting))
        proto_tree_add_item(outer->tree, outer->fields->hf_undecoded, tvb, 0, -1, ENC_NA);
}

void frame_infer_direction(frame_t *frame, direction_t direction)
{
    if (frame->direction != DIRECTION_UNKNOWN || direction == DIRECTION_UNKNOWN)
        return;
    frame->direction = direction;
    if (direction == DIRECTION_TO_DEVICE)
        link_name_ends(frame->pinfo, "host", "device");
    else
        link_name_ends(frame->pinfo, "device", "host");
    if (frame->fields->groups & FIELDS_STREAM)
        add_generated_uint(frame->tree, frame->fields->hf_direction, NULL, 0, 0, direction);
}

void frame_flush_info(frame_t *frame)
{
    col_append_str(frame->pinfo->cinfo, COL_INFO, text_line(frame->info));
    col_set_fence(frame->pinfo->cinfo, COL_INFO);
    text_init(frame->info, frame->pinfo->cinfo != NULL);
}

proto_item *with_unit(proto_item *item, int hf, double value)
{
    const header_field_info *info = item && !COMPAT_FLOATS_SHOW_UNITS ? proto_registrar_get_nth(hf) : NULL;

    if (info && (info->display & BASE_UNIT_STRING))
        proto_item_append_text(item, "%s", unit_name_string_get_double(value, info->strings));
    return item;
}

static proto_item *generated(proto_item *item)
{
    proto_item_set_generated(item);
    return item;
}

proto_item *add_generated_uint(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length, uint32_t value)
{
    return tree ? generated(proto_tree_add_uint(tree, hf, tvb, offset, length, value)) : NULL;
}

proto_item *add_generated_int(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length, int32_t value)
{
    return tree ? generated(proto_tree_add_int(tree, hf, tvb, offset, length, value)) : NULL;
}

proto_item *add_generated_double(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length, double value)
{
    return tree ? generated(with_unit(proto_tree_add_double(tree, hf, tvb, offset, length, value), hf, value)) : NULL;
}

proto_item *add_generated_string(proto_tree *tree, int hf, tvbuff_t *tvb, int offset, int length, const char *value)
{
    return tree ? generated(proto_tree_add_string(tree, hf, tvb, offset, length, value)) : NULL;
}
