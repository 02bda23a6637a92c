/* What the capture has shown of each node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-node.h"

/* From here on a function has two bytes in the list, takes up to 64 bytes and returns up to 32. */
#define VERSION_2_30 (2 << 8 | 30)
#define MAX_FUNCTION_INPUT 64
#define MAX_FUNCTION_OUTPUT 32

const bsmp_facts_t bsmp_no_facts;

static const link_slot_t nodes_slot = LINK_SLOT(bsmp_node_t *);

static bsmp_node_t **first_node(link_t *link)
{
    return link_state(link, &nodes_slot);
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
static void update(const bsmp_list_t **list, const uint8_t *bytes, unsigned length)
{
    if (!bsmp_list_equals(*list, bytes, length))
        *list = bsmp_list_new(bytes, length);
}

static void commit(bsmp_node_t *node, const bsmp_facts_t *facts)
{
    if (memcmp(node->facts, facts, sizeof *facts) != 0)
        node->facts = wmem_memdup(wmem_file_scope(), facts, sizeof *facts);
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
    update(&facts->variables, list, length);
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
    update(&facts->read_sizes, sizes, sizeof sizes);
}

unsigned bsmp_function_width(const bsmp_facts_t *facts, const uint8_t *list, unsigned length)
{
    if (facts->version)
        return facts->version >= VERSION_2_30 ? 2 : 1;
    if (length > BSMP_MAX_ENTITIES)
        return 2;
    if (length % 2 || length == 0 || bsmp_device() == &bsmp_fbp)
        return 1;
    for (unsigned i = 0; i < length; i += 2) {
        if (list[i] > MAX_FUNCTION_INPUT || list[i + 1] > MAX_FUNCTION_OUTPUT)
            return 1;
    }
    return 0;
}

void bsmp_node_learn(bsmp_node_t *node, uint8_t command, uint8_t id, const uint8_t *payload, unsigned length)
{
    bsmp_facts_t facts = *node->facts;

    if (!bsmp_is_regular(BSMP_MASTER, command, length))
        return;
    if (command == BSMP_VERSION) {
        facts.version = payload[0] << 8 | payload[1];
    } else if (command == BSMP_VARIABLES) {
        learn_variables(&facts, payload, length);
    } else if (command == BSMP_GROUPS) {
        learn_groups(&facts, payload, length);
    } else if (command == BSMP_GROUP && id < BSMP_MAX_GROUPS) {
        update(&facts.groups[id], payload, length);
        if (id >= facts.group_count)
            facts.group_count = 0;
    } else if (command == BSMP_CURVES) {
        if (facts.curves && !bsmp_list_equals(facts.curves, payload, length))
            node->contents = NULL;
        update(&facts.curves, payload, length);
    } else if (command == BSMP_FUNCTIONS) {
        update(&facts.functions, payload, length);
        facts.function_width = bsmp_function_width(&facts, payload, length);
    } else if (command == BSMP_VALUE && id < BSMP_MAX_ENTITIES) {
        learn_read_size(&facts, id, length);
    }
    commit(node, &facts);
}

uint8_t bsmp_node_create_group(bsmp_node_t *node, const bsmp_list_t *members)
{
    bsmp_facts_t facts = *node->facts;
    uint8_t id = facts.group_count < BSMP_MAX_GROUPS ? facts.group_count : 0;

    if (id) {
        facts.groups[id] = members;
        facts.group_count++;
        commit(node, &facts);
    }
    return id;
}

void bsmp_node_remove_groups(bsmp_node_t *node)
{
    bsmp_facts_t facts = *node->facts;

    forget_groups(&facts, BSMP_STANDARD_GROUPS);
    facts.group_count = BSMP_STANDARD_GROUPS;
    commit(node, &facts);
}

void bsmp_node_doubt_groups(bsmp_node_t *node, bool removal)
{
    bsmp_facts_t facts = *node->facts;

    if (removal && facts.group_count == BSMP_STANDARD_GROUPS)
        return;
    if (removal)
        forget_groups(&facts, BSMP_STANDARD_GROUPS);
    facts.group_count = 0;
    commit(node, &facts);
}
