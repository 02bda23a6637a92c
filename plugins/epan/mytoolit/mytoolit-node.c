/* What a capture has shown of each MyTooliT node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-node.h"

#include <string.h>

#include "kit/dependencies.h"

typedef struct {
    uint8_t *bytes;
    unsigned packet_count;
    uint32_t packets[]; /* Those with the other parts. */
} joined_t;

typedef struct {
    uint8_t *bytes;
    uint32_t *packets; /* For each byte the packet that brought it; 0 while it is missing. */
    uint8_t *latest;   /* The latest whole value, which the frames that repeat it share. */
} assembly_t;

static const link_slot_t bus_slot = LINK_SLOT(mytoolit_bus_t);
static const topic_t joined_topic = {"the value that the part completes"};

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

void mytoolit_node_configure(mytoolit_node_t *node, history_t *setting, const frame_t *frame, uint32_t value)
{
    if (value != history_get(setting, frame))
        node->settings_changes++;
    history_set(setting, frame, value);
}

void mytoolit_node_reset(mytoolit_node_t *node, const frame_t *frame)
{
    node->data.running = false;
    node->voltage.running = false;
    node->assumed_battery_uv = 0;
    history_set(&node->adc, frame, 0);
    for (unsigned channel = 0; channel < MYTOOLIT_CHANNELS; channel++)
        history_set(&node->sensors[channel], frame, 0);
}

void mytoolit_node_replace(mytoolit_node_t *node, const frame_t *frame)
{
    mytoolit_node_reset(node, frame);
    for (unsigned channel = 0; channel < MYTOOLIT_CHANNELS; channel++)
        history_set(&node->offsets[channel], frame, 0);
}

static assembly_t *assembly_of(mytoolit_node_t *node, const mytoolit_part_t *part)
{
    if (!node->assemblies)
        node->assemblies = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);

    assembly_t *assembly = wmem_map_lookup(node->assemblies, GUINT_TO_POINTER(part->value));

    if (!assembly) {
        assembly = wmem_new0(wmem_file_scope(), assembly_t);
        assembly->bytes = wmem_alloc(wmem_file_scope(), part->size);
        assembly->packets = wmem_alloc0_array(wmem_file_scope(), uint32_t, part->size);
        wmem_map_insert(node->assemblies, GUINT_TO_POINTER(part->value), assembly);
    }
    return assembly;
}

static const joined_t *finish_assembly(assembly_t *assembly, unsigned size, uint32_t last_packet)
{
    unsigned count = 0;

    /* The packets move to the front of their array, once each. */
    for (unsigned i = 0; i < size; i++) {
        uint32_t packet = assembly->packets[i];

        if (packet != last_packet && (count == 0 || packet != assembly->packets[count - 1]))
            assembly->packets[count++] = packet;
    }
    if (!assembly->latest || memcmp(assembly->latest, assembly->bytes, size) != 0)
        assembly->latest = wmem_memdup(wmem_file_scope(), assembly->bytes, size);

    joined_t *joined = first_pass_alloc(sizeof *joined + count * sizeof(uint32_t));

    joined->bytes = assembly->latest;
    joined->packet_count = count;
    memcpy(joined->packets, assembly->packets, count * sizeof(uint32_t));
    memset(assembly->packets, 0, size * sizeof(uint32_t));
    return joined;
}

static const joined_t *add_part(assembly_t *assembly, const cursor_t *payload, const mytoolit_part_t *part)
{
    uint32_t packet = payload->frame->pinfo->num;

    DISSECTOR_ASSERT(part->offset + part->length <= part->size);
    if (part->offset == 0)
        memset(assembly->packets, 0, part->size * sizeof(uint32_t));
    tvb_memcpy(payload->tvb, assembly->bytes + part->offset, part->source, part->length);
    for (unsigned i = 0; i < part->length; i++)
        assembly->packets[part->offset + i] = packet;
    for (unsigned i = 0; i < part->size; i++) {
        if (!assembly->packets[i])
            return NULL;
    }
    return finish_assembly(assembly, part->size, packet);
}

bool mytoolit_join(mytoolit_node_t *node, const cursor_t *payload, const mytoolit_part_t *part, cursor_t *whole)
{
    const frame_t *frame = payload->frame;
    const joined_t *joined = frame->learn ? add_part(assembly_of(node, part), payload, part) : NULL;

    /* A first part completes nothing, but its message may also hold the end of the value before. */
    if (part->offset > 0)
        joined = frame_remember(frame, &joined_topic, joined);
    if (!joined)
        return false;
    for (unsigned i = 0; i < joined->packet_count; i++)
        dependencies_mark(frame, joined->packets[i]);
    *whole = cursor_new_source(payload, joined->bytes, (int)part->size, "Joined value");
    return true;
}
