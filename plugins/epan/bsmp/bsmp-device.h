/* What the protocol leaves to each device: the names and types of its variables, functions and curves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_DEVICE_H
#define FIELDTAP_BSMP_DEVICE_H

#include "framing/bsmp.h"
#include "kit/layout.h"

#include <epan/prefs.h>

/* A node is its address, or one of these. */
enum {
    BSMP_ONLY_NODE = UINT8_MAX + 1, /* The other end of a link without addresses. */
    BSMP_UNKNOWN_NODE,
};

typedef enum {
    BSMP_BYTES,
    BSMP_TEXT,
    BSMP_UNSIGNED,
    BSMP_SIGNED,
    BSMP_FLOAT,
} bsmp_kind_t;

/* A variable, or one argument or result of a function. */
typedef struct {
    const char *name;
    bsmp_kind_t kind;
    unsigned width; /* Of one element. 0 if the datum only has a name. */
    unsigned count;
    const char *unit; /* May be NULL. */
    /* Optional, for an unsigned integer that is no quantity: adds its fields at the cursor, and words it in `text`. */
    void (*explain)(const cursor_t *at, uint32_t value, info_line_t *text);
    bool big_endian;
} bsmp_datum_t;

/* Each list ends with {0}, and is NULL if it is unknown. */
typedef struct {
    const char *name;
    const bsmp_datum_t *input;
    const bsmp_datum_t *output;
    bool silent; /* It is no fault if no answer comes. */
} bsmp_function_t;

typedef struct {
    bsmp_datum_t sample; /* Its name is the curve's. */
    bool writable;
    unsigned block_size;
    unsigned blocks;
} bsmp_curve_t;

/* A built-in description. The arrays are indexed by id. */
typedef struct {
    const bsmp_datum_t *variables; /* All are read-only. */
    unsigned variable_count;
    const bsmp_function_t *functions;
    unsigned function_count;
    const bsmp_curve_t *curves;
    unsigned curve_count;
    const value_string *errors;
} bsmp_device_t;

extern const bsmp_device_t bsmp_fbp;

void bsmp_register_fbp(int proto);
void bsmp_register_tables(module_t *preferences);

/* The one that the preference names. Without one, it describes nothing. */
const bsmp_device_t *bsmp_device(void);

/* From the user's tables, else from the device; else NULL. The result lasts until the preferences change. */
const bsmp_datum_t *bsmp_variable(unsigned node, uint8_t id);
const bsmp_function_t *bsmp_function(unsigned node, uint8_t id);
const bsmp_curve_t *bsmp_curve(uint8_t id);

/* 0 for NULL, and for a datum without a type. */
static inline int bsmp_datum_size(const bsmp_datum_t *datum)
{
    return datum ? (int)(datum->width * datum->count) : 0;
}

#endif
