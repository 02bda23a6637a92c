/* The context of one frame.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/frame.h"

#include <epan/exceptions.h>
#include <epan/show_exception.h>

captured_t captured_of(tvbuff_t *tvb)
{
    int length = (int)tvb_captured_length(tvb);

    return (captured_t){length > 0 ? tvb_get_ptr(tvb, 0, length) : NULL, length};
}

static void add_protocol_item(frame_t *frame, shared_fields_t *fields, tvbuff_t *tvb)
{
    frame->fields = fields;
    if (tvb != frame->tvb)
        frame->captured = captured_of(tvb);
    frame->tvb = tvb;
    frame->item = frame->root ? proto_tree_add_item(frame->root, fields->proto, tvb, 0, -1, ENC_NA) : NULL;
    frame->tree = frame->item ? proto_item_add_subtree(frame->item, fields->ett) : NULL;
}

void frame_begin(frame_t *frame, shared_fields_t *fields, tvbuff_t *tvb, packet_info *pinfo, proto_tree *root,
                 const origin_t *origin, info_line_t *info, bool intact)
{
    /* One by one, because compilers clear a structure of this size with a slow string instruction. */
    frame->pinfo = pinfo;
    frame->root = root;
    frame->tvb = NULL;
    frame->info = info;
    frame->link = origin->link;
    frame->direction = DIRECTION_UNKNOWN;
    frame->key = first_pass_next_key(pinfo);
    frame->intact = intact;
    frame->learn = intact && !PINFO_FD_VISITED(pinfo);
    frame->outcome = (outcome_t){.response_ns = -1};
    info_init(info, pinfo->cinfo != NULL);
    add_protocol_item(frame, fields, tvb);
    frame_infer_direction(frame, origin->direction);
}

void frame_dissect(frame_t *frame, payload_fn dissect, void *context)
{
    const char *current_proto = frame->pinfo->current_proto;

    TRY
    {
        dissect(frame->tvb, frame, context);
    }
    CATCH_BOUNDS_AND_DISSECTOR_ERRORS
    {
        frame_flush_info(frame);
        show_exception(frame->tvb, frame->pinfo, frame->root, EXCEPT_CODE, GET_MESSAGE);
        frame->pinfo->current_proto = current_proto;
    }
    ENDTRY;
}

typedef struct {
    frame_t frame;
    payload_fn dissect;
    void *context;
} nesting_t;

static void dissect_nested(tvbuff_t *tvb, packet_info *pinfo _U_, proto_tree *tree _U_, void *data)
{
    nesting_t *nesting = data;

    add_protocol_item(&nesting->frame, nesting->frame.fields, tvb);
    nesting->dissect(tvb, &nesting->frame, nesting->context);
}

void frame_nest(frame_t *outer, shared_fields_t *fields, tvbuff_t *tvb, payload_fn dissect, void *context)
{
    nesting_t nesting = {*outer, dissect, context};

    nesting.frame.fields = fields;
    if (!shared_fields_enter(fields, tvb, outer->pinfo, outer->root, dissect_nested, &nesting))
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

void frame_write_info(frame_t *frame)
{
    packet_info *pinfo = frame->pinfo;

    if (!pinfo->cinfo)
        return;

    const char *line = info_finish(frame->info);

    /* Wireshark copies a byte at a time. A column may point into the packet's pool instead, as addresses do. */
    if (frame->info->continues)
        col_append_str(pinfo->cinfo, COL_INFO, line);
    else
        col_set_str(pinfo->cinfo, COL_INFO, wmem_memdup(pinfo->pool, line, frame->info->length + 1));
}

void frame_flush_info(frame_t *frame)
{
    frame_write_info(frame);
    col_set_fence(frame->pinfo->cinfo, COL_INFO);
    info_init(frame->info, frame->pinfo->cinfo != NULL);
    frame->info->continues = true;
}

proto_item *with_unit(proto_item *item, int hf, double value)
{
    const header_field_info *info = item && !COMPAT_FLOATS_SHOW_UNITS ? proto_registrar_get_nth(hf) : NULL;

    if (info && (info->display & BASE_UNIT_STRING))
        proto_item_append_text(item, "%s", unit_name_string_get_double(value, info->strings));
    return item;
}
