/* The fragments of a message, as a list in the order of their numbers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/fragments.h"

#include "kit/dependencies.h"

fragment_t *fragment_keep(const cursor_t *cursor, int length, unsigned number)
{
    fragment_t *fragment = wmem_alloc(wmem_file_scope(), sizeof *fragment + length);

    *fragment = (fragment_t){.packet = cursor->frame->pinfo->num, .number = number, .length = length};
    if (length > 0)
        memcpy(fragment->bytes, cursor_bytes(cursor, cursor->offset, length), length);
    dependencies_keep(cursor->frame);
    return fragment;
}

bool fragment_has_same_bytes(const fragment_t *fragment, const fragment_t *other)
{
    return fragment->length == other->length && memcmp(fragment->bytes, other->bytes, fragment->length) == 0;
}

fragment_t *fragments_find(const fragments_t *fragments, unsigned number)
{
    fragment_t *fragment = fragments->first;

    for (unsigned i = 0; i < fragments->count; i++, fragment = fragment->next) {
        if (fragment->number == number)
            return fragment;
    }
    return NULL;
}

bool fragments_insert(fragments_t *fragments, fragment_t *fragment)
{
    fragment_t **place = &fragments->first;

    while (*place && (*place)->number < fragment->number)
        place = &(*place)->next;
    if (*place && (*place)->number == fragment->number)
        return false;
    fragment->next = *place;
    *place = fragment;
    fragments->count++;
    fragments->length += fragment->length;
    return true;
}

const uint8_t *fragments_join(const fragments_t *fragments, packet_info *pinfo)
{
    /* wmem has no room of size 0, and a message may be empty. */
    uint8_t *bytes = wmem_alloc(pinfo->pool, MAX(fragments->length, 1));
    const fragment_t *fragment = fragments->first;
    int offset = 0;

    for (unsigned i = 0; i < fragments->count; i++, fragment = fragment->next) {
        memcpy(bytes + offset, fragment->bytes, fragment->length);
        offset += fragment->length;
    }
    return bytes;
}

cursor_t fragments_show(const cursor_t *parent, const fragments_t *fragments, const fragment_fields_t *fields)
{
    const frame_t *frame = parent->frame;
    int length = fragments->length;
    cursor_t message = cursor_new_source(parent, fragments_join(fragments, frame->pinfo), length, fields->source_name);
    unsigned listed = fields->lists_only_earlier ? fragments->count - 1 : fragments->count;
    const fragment_t *fragment = fragments->first;
    proto_tree *tree = parent->tree;
    int offset = 0;

    if (fields->hf_length) {
        proto_item *item = add_generated_uint(tree, *fields->hf_length, message.tvb, 0, length, length);

        tree = proto_item_add_subtree(item, frame->fields->ett_fragments);
    }
    for (unsigned i = 0; i < listed; i++, fragment = fragment->next) {
        dependencies_mark(frame, fragment->packet);
        add_generated_uint(tree, *fields->hf_fragment, message.tvb, offset, fragment->length, fragment->packet);
        offset += fragment->length;
    }
    message.tree = parent->tree;
    return message;
}

void fragments_show_waiting(const cursor_t *cursor, proto_item *item, uint32_t reassembled_in,
                            const fragment_fields_t *fields)
{
    packet_info *pinfo = cursor->frame->pinfo;

    if (reassembled_in)
        add_generated_uint(cursor->tree, *fields->hf_reassembled_in, NULL, 0, 0, reassembled_in);
    else if (fields->ei_unfinished && PINFO_FD_VISITED(pinfo))
        expert_add_info(pinfo, item, fields->ei_unfinished);
}
