/* What lies where in the EEPROM and the FRAM of an OpenMotics master.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_MEMORY_MAP_H
#define FIELDTAP_OPENMOTICS_MEMORY_MAP_H

#include "openmotics/openmotics-names.h"

enum {
    OM_EEPROM = 'E',
    OM_FRAM = 'F',
    OM_EEPROM_PAGES = 512,
    OM_FRAM_PAGES = 128,
    OM_PAGE_LENGTH = 256,
};

/* Some bytes of a page. */
typedef struct {
    uint8_t memory;
    uint16_t page;
    int offset;
    int length;
} om_range_t;

/* One value in the memory. */
typedef struct {
    om_range_t range;
    om_thing_t owner;
    const char *what;      /* "timer", which with its owner is "timer of output 3". */
    const layout_t *field; /* Its `say` is "". */
    bool is_name;
} om_cell_t;

void om_register_memory_map(int proto);

/* Finds the cells that a range touches, in order. `cells` has room for `range->length`. Returns how many there are. */
int om_find_cells(const om_range_t *range, om_cell_t *cells);

/* Adds a name or a part of one. */
void om_stored_name(const cursor_t *at, const layout_t *field);

#endif
