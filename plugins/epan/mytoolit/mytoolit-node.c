/* What a capture has shown of each MyTooliT node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-node.h"

#include <string.h>

typedef struct {
    message_key_t key;
    uint32_t value;
} change_t;

typedef struct {
    uint8_t *bytes;
    bool *present;
    uint8_t *joined; /* The latest whole value, which the frames that repeat it share. */
} assembly_t;

static bool is_after(message_key_t key, message_key_t other)
{
    return key.packet != other.packet ? key.packet > other.packet : key.ordinal > other.ordinal;
}

uint32_t mytoolit_history_get(const mytoolit_history_t *history, const frame_t *frame)
{
    if (!history->changes)
        return 0;

    const change_t *changes = wmem_array_get_raw(history->changes);
    unsigned high = wmem_array_get_count(history->changes);
    unsigned low = PINFO_FD_VISITED(frame->pinfo) ? 0 : high;

    while (low < high) {
        unsigned middle = low + (high - low) / 2;

        if (is_after(changes[middle].key, frame->key))
            high = middle;
        else
            low = middle + 1;
    }
    return low ? changes[low - 1].value : 0;
}

void mytoolit_history_set(mytoolit_history_t *history, const frame_t *frame, uint32_t value)
{
    change_t change = {frame->key, value};

    if (value == mytoolit_history_get(history, frame))
        return;
    if (!history->changes)
        history->changes = wmem_array_new(wmem_file_scope(), sizeof change);
    wmem_array_append_one(history->changes, change);
}

static const link_slot_t bus_slot = LINK_SLOT(mytoolit_bus_t);

mytoolit_bus_t *mytoolit_bus(link_t *link)
{
    return link_state(link, &bus_slot);
}

mytoolit_node_t *mytoolit_node(mytoolit_bus_t *bus, uint8_t number)
{
    if (!bus->nodes[number])
        bus->nodes[number] = wmem_new0(wmem_file_scope(), mytoolit_node_t);
    return bus->nodes[number];
}

void mytoolit_node_reset(mytoolit_node_t *node, const frame_t *frame)
{
    node->data.running = node->voltage.running = false;
    mytoolit_history_set(&node->adc, frame, 0);
}

void mytoolit_node_replace(mytoolit_node_t *node, const frame_t *frame)
{
    mytoolit_node_reset(node, frame);
    for (unsigned channel = 0; channel < MYTOOLIT_CHANNELS; channel++)
        mytoolit_history_set(&node->offsets[channel], frame, 0);
}

static assembly_t *assembly_of(mytoolit_node_t *node, const mytoolit_part_t *part)
{
    if (!node->assemblies)
        node->assemblies = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);

    assembly_t *assembly = wmem_map_lookup(node->assemblies, GUINT_TO_POINTER(part->value));

    if (!assembly) {
        assembly = wmem_new0(wmem_file_scope(), assembly_t);
        assembly->bytes = wmem_alloc(wmem_file_scope(), part->size);
        assembly->present = wmem_alloc0_array(wmem_file_scope(), bool, part->size);
        wmem_map_insert(node->assemblies, GUINT_TO_POINTER(part->value), assembly);
    }
    return assembly;
}

static uint8_t *add_part(assembly_t *assembly, tvbuff_t *tvb, const mytoolit_part_t *part)
{
    DISSECTOR_ASSERT(part->offset + part->length <= part->size);
    if (part->offset == 0)
        memset(assembly->present, false, part->size);
    tvb_memcpy(tvb, assembly->bytes + part->offset, part->source, part->length);
    memset(assembly->present + part->offset, true, part->length);
    if (memchr(assembly->present, false, part->size))
        return NULL;
    memset(assembly->present, false, part->size);
    if (!assembly->joined || memcmp(assembly->joined, assembly->bytes, part->size) != 0)
        assembly->joined = wmem_memdup(wmem_file_scope(), assembly->bytes, part->size);
    return assembly->joined;
}

tvbuff_t *mytoolit_join(mytoolit_node_t *node, const frame_t *frame, tvbuff_t *tvb, const mytoolit_part_t *part)
{
    int topic = frame->fields->hf_reassembled_length;
    uint8_t *joined = NULL;

    /* A first part completes nothing, but its message may also hold the end of the value before. */
    if (PINFO_FD_VISITED(frame->pinfo))
        joined = part->offset ? first_pass_recall(frame->key, topic) : NULL;
    else if (frame->learn && (joined = add_part(assembly_of(node, part), tvb, part)))
        first_pass_keep(frame->key, topic, joined);
    if (!joined)
        return NULL;

    tvbuff_t *whole = tvb_new_child_real_data(tvb, joined, part->size, (int)part->size);

    add_new_data_source(frame->pinfo, whole, "Joined value");
    return whole;
}
