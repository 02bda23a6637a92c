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
                 const link_origin_t *origin, info_line_t *info, bool intact)
{
    *frame = (frame_t){
        .pinfo = pinfo,
        .root = root,
        .info = info,
        .link = origin->link,
        .key = first_pass_next_key(pinfo),
        .intact = intact,
        .learn = intact && !PINFO_FD_VISITED(pinfo),
        .outcome = {.response_ns = -1},
        .outermost = frame,
        .carrier_has_addresses = origin->has_addresses,
    };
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
    if (nesting.frame.outcome.command != outer->outcome.command)
        frame_name_command(outer, nesting.frame.outcome.command);
}

void frame_infer_direction(frame_t *frame, direction_t direction)
{
    if (frame->direction != DIRECTION_UNKNOWN || direction == DIRECTION_UNKNOWN)
        return;
    frame->direction = direction;
    if (direction == DIRECTION_TO_DEVICE)
        frame_name_ends(frame, "host", "device");
    else
        frame_name_ends(frame, "device", "host");
    if (frame->fields->groups & FIELDS_STREAM)
        add_generated_uint(frame->tree, frame->fields->hf_direction, NULL, 0, 0, direction);
}

void frame_name_ends(const frame_t *frame, const char *source, const char *destination)
{
    frame->outermost->source = source;
    frame->outermost->destination = destination;
    frame->outermost->source_id = NULL;
    frame->outermost->destination_id = NULL;
}

void frame_name_device(const frame_t *frame, const char *device)
{
    frame->outermost->device = device;
}

void frame_name_command(const frame_t *frame, const char *command)
{
    frame->outermost->further_command = command;
}

void *frame_remember(const frame_t *frame, const topic_t *topic, const void *value)
{
    if (PINFO_FD_VISITED(frame->pinfo))
        return first_pass_recall(frame->key, topic);
    if (value)
        first_pass_keep(frame->key, topic, (void *)value);
    return (void *)value;
}

static bool columns_show_device(const frame_t *frame)
{
    if (frame->carrier_has_addresses || frame->shares_record || !frame->source)
        return false;
    return g_str_equal(frame->device, frame->source) || g_str_equal(frame->device, frame->destination);
}

void frame_write_info(frame_t *frame)
{
    column_info *columns = frame->pinfo->cinfo;
    const frame_t *outermost = frame->outermost;

    if (!columns)
        return;

    const char *line = info_finish(frame->info);

    if (frame->info->continues) {
        col_append_str(columns, COL_INFO, line);
        return;
    }

    wmem_allocator_t *pool = frame->pinfo->pool;
    bool names_device = outermost->device && !columns_show_device(outermost);
    const char *text = names_device ? wmem_strconcat(pool, outermost->device, ": ", line, NULL)
                                    : wmem_memdup(pool, line, frame->info->length + 1);

    column_set_from_pool(frame->pinfo, COL_INFO, text);
}

void frame_flush_info(frame_t *frame)
{
    info_line_t *line = frame->info;
    info_line_t ending = *line;

    /* The signal strength and the marks wait for the true end of the line. */
    info_clear_ending(line);
    frame_write_info(frame);
    col_set_fence(frame->pinfo->cinfo, COL_INFO);
    *line = ending;
    info_restart(line, frame->pinfo->cinfo != NULL);
    line->continues = true;
}
