/* What the capture has shown of each node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-node.h"

#include "bsmp/supplies/signs.h"

#include <epan/to_str.h>

/* From this version on, a function has two bytes in the list. */
#define VERSION_2_30 (2 << 8 | 30)

const bsmp_facts_t bsmp_no_facts;

static const link_slot_t nodes_slot = LINK_SLOT(bsmp_node_t *);
static const link_slot_t bus_slot = LINK_SLOT(link_t *);

/* The first link to each bridge, by its address and port. */
static wmem_map_t *buses;

void bsmp_register_nodes(void)
{
    buses = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), g_str_hash, g_str_equal);
}

void bsmp_join_bus(link_t *link, packet_info *pinfo, const address *bridge, uint32_t port)
{
    link_t **bus = link_state(link, &bus_slot);

    if (*bus)
        return;

    char *name = wmem_strdup_printf(wmem_file_scope(), "%s %u", address_to_str(pinfo->pool, bridge), port);

    if (!wmem_map_contains(buses, name))
        wmem_map_insert(buses, name, link);
    *bus = wmem_map_lookup(buses, name);
}

link_t *bsmp_bus(link_t *link)
{
    link_t **bus = link_state(link, &bus_slot);

    return *bus ? *bus : link;
}

static bsmp_node_t **first_node(link_t *link)
{
    return link_state(bsmp_bus(link), &nodes_slot);
}

bsmp_node_t *bsmp_nodes(link_t *link)
{
    return *first_node(link);
}

bsmp_node_t *bsmp_node(link_t *link, unsigned address)
{
    bsmp_node_t **place = first_node(link);

    while (*place && (*place)->address != address)
        place = &(*place)->next;
    if (!*place) {
        *place = wmem_new(wmem_file_scope(), bsmp_node_t);
        **place = (bsmp_node_t){.address = address, .facts = &bsmp_no_facts};
    }
    return *place;
}

bsmp_list_t *bsmp_list_new(const uint8_t *bytes, unsigned length)
{
    bsmp_list_t *list = wmem_alloc(wmem_file_scope(), sizeof *list + length);

    list->length = length;
    if (length)
        memcpy(list->bytes, bytes, length);
    return list;
}

bool bsmp_list_equals(const bsmp_list_t *list, const uint8_t *bytes, unsigned length)
{
    return list && list->length == length && (length == 0 || memcmp(list->bytes, bytes, length) == 0);
}

/* Masters ask the same again and again. Only news may cost memory. */
static void update_list(const bsmp_list_t **list, const uint8_t *bytes, unsigned length)
{
    if (!bsmp_list_equals(*list, bytes, length))
        *list = bsmp_list_new(bytes, length);
}

/* Different padding would only cost a copy. */
static bool is_same(const void *first, const void *second, size_t size)
{
    return memcmp(first, second, size) == 0;
}

static void replace_facts(bsmp_node_t *node, bsmp_facts_t *facts)
{
    if (is_same(node->facts, facts, sizeof *facts))
        return;
    facts->supply = bsmp_recognise_supply(facts);
    node->facts = wmem_memdup(wmem_file_scope(), facts, sizeof *facts);
}

void bsmp_node_set_signs(bsmp_node_t *node, const bsmp_supply_signs_t *signs)
{
    bsmp_facts_t facts = *node->facts;

    facts.signs = *signs;
    replace_facts(node, &facts);
}

const bsmp_facts_t *bsmp_multicast_facts(link_t *link)
{
    static const bsmp_facts_t supplies = {.supply = &bsmp_any_supply};

    for (const bsmp_node_t *node = bsmp_nodes(link); node; node = node->next) {
        if (bsmp_supply_function(node->facts->supply, 0))
            return &supplies;
    }
    return &bsmp_no_facts;
}

static void forget_groups(bsmp_facts_t *facts, unsigned first)
{
    for (unsigned group = first; group < BSMP_MAX_GROUPS; group++) {
        facts->groups[group] = NULL;
        facts->read_only_groups &= ~(1U << group);
    }
}

static void learn_variables(bsmp_facts_t *facts, const uint8_t *list, unsigned length)
{
    /* Other variables mean other firmware. */
    if (facts->variables && !bsmp_list_equals(facts->variables, list, length)) {
        forget_groups(facts, 0);
        facts->group_count = 0;
    }
    update_list(&facts->variables, list, length);
}

static void learn_groups(bsmp_facts_t *facts, const uint8_t *list, unsigned length)
{
    forget_groups(facts, length);
    facts->group_count = length;
    facts->read_only_groups = 0;
    for (unsigned group = 0; group < length; group++) {
        if (facts->groups[group] && facts->groups[group]->length % BSMP_MAX_ENTITIES != list[group] % BSMP_MAX_ENTITIES)
            facts->groups[group] = NULL;
        if (!(list[group] & BSMP_WRITABLE))
            facts->read_only_groups |= 1U << group;
    }
}

static void learn_read_size(bsmp_facts_t *facts, uint8_t id, unsigned size)
{
    uint8_t sizes[BSMP_MAX_ENTITIES] = {0};

    if (facts->read_sizes)
        memcpy(sizes, facts->read_sizes->bytes, sizeof sizes);
    sizes[id] = (uint8_t)size;
    update_list(&facts->read_sizes, sizes, sizeof sizes);
}

unsigned bsmp_function_width(const bsmp_facts_t *facts, const uint8_t *list, unsigned length)
{
    if (facts->version)
        return facts->version >= VERSION_2_30 ? 2 : 1;
    if (length > BSMP_MAX_ENTITIES)
        return 2;
    if (length % 2 || length == 0 || bsmp_supply_of(facts))
        return 1;
    for (unsigned i = 0; i < length; i += 2) {
        if (list[i] > BSMP_MAX_INPUT || list[i + 1] > BSMP_MAX_OUTPUT)
            return 1;
    }
    return 0;
}

static void learn_functions(bsmp_facts_t *facts, const uint8_t *list, unsigned length)
{
    unsigned width = bsmp_function_width(facts, list, length);

    if (width && length % width != 0)
        return;
    update_list(&facts->functions, list, length);
    facts->function_width = width;
}

void bsmp_node_learn(bsmp_node_t *node, uint8_t command, uint8_t id, const uint8_t *payload, unsigned length)
{
    bsmp_facts_t facts = *node->facts;

    if (command > BSMP_VALUE || !bsmp_is_regular(BSMP_MASTER, command, length))
        return;
    if (command == BSMP_VERSION) {
        facts.version = payload[0] << 8 | payload[1];
    } else if (command == BSMP_VARIABLES) {
        learn_variables(&facts, payload, length);
    } else if (command == BSMP_GROUPS) {
        learn_groups(&facts, payload, length);
    } else if (command == BSMP_GROUP && id < BSMP_MAX_GROUPS) {
        update_list(&facts.groups[id], payload, length);
        if (id >= facts.group_count)
            facts.group_count = 0;
    } else if (command == BSMP_CURVES && length % BSMP_CURVE_ENTRY_LENGTH == 0) {
        if (facts.curves && !bsmp_list_equals(facts.curves, payload, length))
            node->contents = NULL;
        update_list(&facts.curves, payload, length);
    } else if (command == BSMP_FUNCTIONS) {
        learn_functions(&facts, payload, length);
    } else if (command == BSMP_VALUE && id < BSMP_MAX_ENTITIES) {
        learn_read_size(&facts, id, length);
    }
    replace_facts(node, &facts);
}

uint8_t bsmp_node_create_group(bsmp_node_t *node, const bsmp_list_t *members)
{
    bsmp_facts_t facts = *node->facts;
    uint8_t id = facts.group_count < BSMP_MAX_GROUPS ? facts.group_count : 0;

    if (id) {
        facts.groups[id] = members;
        facts.group_count++;
        replace_facts(node, &facts);
    }
    return id;
}

void bsmp_node_remove_groups(bsmp_node_t *node)
{
    bsmp_facts_t facts = *node->facts;

    forget_groups(&facts, BSMP_STANDARD_GROUPS);
    facts.group_count = BSMP_STANDARD_GROUPS;
    replace_facts(node, &facts);
}

void bsmp_node_doubt_groups(bsmp_node_t *node, bool removal)
{
    bsmp_facts_t facts = *node->facts;

    if (removal && facts.group_count == BSMP_STANDARD_GROUPS)
        return;
    if (removal)
        forget_groups(&facts, BSMP_STANDARD_GROUPS);
    facts.group_count = 0;
    replace_facts(node, &facts);
}
