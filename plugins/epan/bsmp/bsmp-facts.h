/* What is known of a node at one point of the capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_FACTS_H
#define FIELDTAP_BSMP_FACTS_H

#include "bsmp/supplies/supply.h"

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
    bsmp_supply_signs_t signs;
    const bsmp_supply_t *supply; /* What all of the above show the node to be. */
} bsmp_facts_t;

typedef struct {
    int input;
    int output;
} bsmp_function_sizes_t;

/* The size that an entry of the list of variables stands for. */
static inline unsigned bsmp_listed_size(uint8_t entry)
{
    return entry & ~BSMP_WRITABLE ? entry & ~BSMP_WRITABLE : BSMP_MAX_VALUE;
}

/* 0 if the node has not listed the variable. */
static inline int bsmp_listed_variable_size(const bsmp_facts_t *facts, uint8_t id)
{
    return facts->variables && id < facts->variables->length ? (int)bsmp_listed_size(facts->variables->bytes[id]) : 0;
}

/* An entry of the list of functions has two bytes, or one with the input in its high four bits. */
static inline bsmp_function_sizes_t bsmp_listed_function(const uint8_t *entry, unsigned width)
{
    if (width == 2)
        return (bsmp_function_sizes_t){.input = entry[0], .output = entry[1]};
    return (bsmp_function_sizes_t){.input = entry[0] >> 4, .output = entry[0] & 0xF};
}

#endif
