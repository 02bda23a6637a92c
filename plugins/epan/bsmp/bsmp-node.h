/* What the capture has shown of each node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_NODE_H
#define FIELDTAP_BSMP_NODE_H

#include "bsmp/bsmp-facts.h"

/* Only for the first pass. */
typedef struct bsmp_node {
    struct bsmp_node *next;
    unsigned address;
    const bsmp_facts_t *facts;
    wmem_map_t *contents; /* Of its curves. May be NULL. */
    uint32_t *faults;     /* For each variable of a supply, the fault bits that it last had. May be NULL. */
    bool has_answered;    /* In its latest turn. */
} bsmp_node_t;

extern const bsmp_facts_t bsmp_no_facts;

void bsmp_register_nodes(void);

/* First pass only. Links that name the same bridge lead to one bus. */
void bsmp_join_bus(link_t *link, packet_info *pinfo, const address *bridge, uint32_t port);

/* The link that holds the state of the bus: a bridge's first client, or else `link` itself. */
link_t *bsmp_bus(link_t *link);

/* Made on first use. */
bsmp_node_t *bsmp_node(link_t *link, unsigned address);

/* The first of the bus's nodes so far. */
bsmp_node_t *bsmp_nodes(link_t *link);

bsmp_list_t *bsmp_list_new(const uint8_t *bytes, unsigned length);
bool bsmp_list_equals(const bsmp_list_t *list, const uint8_t *bytes, unsigned length);

/* Takes in the payload of a version, a list, a group's members or a value. `id` is the one in its request. */
void bsmp_node_learn(bsmp_node_t *node, uint8_t command, uint8_t id, const uint8_t *payload, unsigned length);

void bsmp_node_set_signs(bsmp_node_t *node, const bsmp_supply_signs_t *signs);

/* What a broadcast or multicast is read with: the functions that all supplies share, if the link has one. */
const bsmp_facts_t *bsmp_multicast_facts(link_t *link);

/* Returns the new group's id, or 0 if that is unknown. */
uint8_t bsmp_node_create_group(bsmp_node_t *node, const bsmp_list_t *members);
void bsmp_node_remove_groups(bsmp_node_t *node);

/* For a request to create or to remove groups that may or may not have been carried out. */
void bsmp_node_doubt_groups(bsmp_node_t *node, bool removal);

/* 1 or 2 bytes for each function in a list; 0 if there is no telling. */
unsigned bsmp_function_width(const bsmp_facts_t *facts, const uint8_t *list, unsigned length);

#endif
