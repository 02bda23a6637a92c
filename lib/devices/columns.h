/* Tells what the columns of a spreadsheet hold. A sample is an array of rows, and a row an array of strings.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_COLUMNS_H
#define FIELDTAP_DEVICES_COLUMNS_H

#include "devices/entry.h"

#define MAX_COLUMNS 128
#define NO_COLUMN MAX_COLUMNS

/* They get their columns in this order. */
typedef enum {
    ROLE_KEY,
    ROLE_PROFILE,
    ROLE_SLF,
    ROLE_RLC,
    ROLE_MAKER,
    ROLE_ID,
    ROLE_NAME,
    ROLE_NONE,
} role_t;

typedef struct {
    unsigned of[ROLE_NONE]; /* Or NO_COLUMN. */
    unsigned first_row;     /* Behind any title and headings. */
    device_kind_t kind;     /* Of a device without a profile. */
} columns_t;

/* Empty where the row has no such column. */
const char *columns_cell(const GPtrArray *row, unsigned column);

/* An id, a key or a profile where the cell looks like nothing else. */
role_t columns_role_of_content(const char *cell);

/* How many cells are one of those, or a heading. */
unsigned columns_count_known(const GPtrArray *sample);

/* False without a column of ids. Reports it if that is because two would do. */
bool columns_find(const entry_t *entry, const GPtrArray *sample, columns_t *columns);

#endif
