/* What the capture has shown of each node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_NODE_H
#define FIELDTAP_BSMP_NODE_H

#include "bsmp/bsmp-device.h"

/* In the lists of variables and of groups, and of curves (sections 3.4.4, 3.4.6 and 3.4.10). */
#define BSMP_WRITABLE 0x80
#define BSMP_CURVE_ENTRY_LENGTH 5

/* A payload as the node sent it, in file scope. */
typedef struct {
    unsigned length;
    uint8_t bytes[];
} bsmp_list_t;

/* Never changed, only replaced, so a pointer is all that a frame needs to remember. NULL and 0 mean unknown. */
typedef struct {
    const bsmp_list_t *variables;
    const bsmp_list_t *read_sizes; /* For each id, the size of the value that was last read. */
    const bsmp_list_t *groups[BSMP_MAX_GROUPS];
    const bsmp_list_t *curves;
    const bsmp_list_t *functions;
    uint16_t function_width; /* The bytes for each function in that list. */
    uint16_t version;        /* Version * 256 + subversion. */
    uint16_t group_count;
    uint16_t read_only_groups; /* Bit n: the node has listed group n so. */
} bsmp_facts_t;

/* Only for the first pass. */
typedef struct bsmp_node {
    struct bsmp_node *next;
    unsigned address;
    const bsmp_facts_t *facts;
    wmem_map_t *contents; /* Of its curves. May be NULL. */
} bsmp_node_t;

extern const bsmp_facts_t bsmp_no_facts;

/* Made on first use. */
bsmp_node_t *bsmp_node(link_t *link, unsigned address);

/* The first of the link's nodes so far. */
bsmp_node_t *bsmp_nodes(link_t *link);

bsmp_list_t *bsmp_list_new(const uint8_t *bytes, unsigned length);
bool bsmp_list_equals(const bsmp_list_t *list, const uint8_t *bytes, unsigned length);

/* Takes in the payload of a version, a list, a group's members or a value. `id` is the one in its request. */
void bsmp_node_learn(bsmp_node_t *node, uint8_t command, uint8_t id, const uint8_t *payload, unsigned length);

/* Returns the new group's id, or 0 if that is unknown. */
uint8_t bsmp_node_create_group(bsmp_node_t *node, const bsmp_list_t *members);
void bsmp_node_remove_groups(bsmp_node_t *node);

/* For a request to create or to remove groups that may or may not have been carried out. */
void bsmp_node_doubt_groups(bsmp_node_t *node, bool removal);

/* 1 or 2 bytes for each function in a list; 0 if there is no telling. */
unsigned bsmp_function_width(const bsmp_facts_t *facts, const uint8_t *list, unsigned length);

/* The size that an entry of the list of variables stands for. */
static inline unsigned bsmp_listed_size(uint8_t entry)
{
    return entry & ~BSMP_WRITABLE ? entry & ~BSMP_WRITABLE : BSMP_MAX_VALUE;
}

#endif
