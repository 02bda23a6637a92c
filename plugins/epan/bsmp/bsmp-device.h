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

/* What a number stands for. All but the first belong to power supplies. */
typedef enum {
    BSMP_MEANS_QUANTITY,
    BSMP_MEANS_REFERENCE,  /* A quantity whose unit follows the model and the control loop. */
    BSMP_MEANS_CONTROLLED, /* A quantity in the unit that the model regulates. */
    BSMP_MEANS_INTERNAL,   /* An address or a reserved byte: a number, but no reading. */
    /* Codes. */
    BSMP_MEANS_STATUS,
    BSMP_MEANS_STATE,
    BSMP_MEANS_INTERFACE,
    BSMP_MEANS_SIGNAL_TYPE,
    BSMP_MEANS_SYNC_MODE,
    BSMP_MEANS_MEMORY,
    BSMP_MEANS_DSP_CLASS,
    BSMP_MEANS_RESULT,
    BSMP_MEANS_PASSWORD,
    BSMP_MEANS_PARAMETER,
    BSMP_MEANS_PARAMETER_VALUE,
    /* Words in which each bit is a fault. */
    BSMP_MEANS_SOFT_INTERLOCKS,
    BSMP_MEANS_HARD_INTERLOCKS,
    BSMP_MEANS_BOARD_INTERLOCKS,
    BSMP_MEANS_ALARMS,
    BSMP_MEANS_BOARD_ALARMS,
} bsmp_meaning_t;

/* A supply's main values have fields of their own, for filters and graphs. */
typedef enum {
    BSMP_ROLE_NONE,
    BSMP_ROLE_SETPOINT,
    BSMP_ROLE_LOAD_CURRENT,
    BSMP_ROLE_LOAD_VOLTAGE,
    BSMP_ROLE_DC_LINK,
    BSMP_ROLE_CAPACITOR_BANK,
    BSMP_ROLES,
} bsmp_role_t;

/* A variable, or one argument or result of a function. */
typedef struct {
    const char *name;
    bsmp_kind_t kind;
    unsigned width; /* Of one element. 0 if the datum only has a name. */
    unsigned count;
    const char *unit; /* May be NULL. */
    bool big_endian;
    bsmp_meaning_t meaning;
    bsmp_role_t role;
    unsigned module;         /* Which of an FBP's modules it is about, from 1. 0 for the node's own. */
    const char *const *bits; /* For a word of faults: their names from bit 0, up to a NULL. May be NULL. */
    const char *place;       /* For a word of faults: the module or board that has them, or NULL. */
} bsmp_datum_t;

/* Each list ends with {0}, and is NULL if it is unknown. */
typedef struct {
    const char *name;
    const bsmp_datum_t *input;
    const bsmp_datum_t *output;
} bsmp_function_t;

typedef struct {
    bsmp_datum_t sample; /* Its name is the curve's. */
    bool writable;
    unsigned block_size;
    unsigned blocks;
} bsmp_curve_t;

/* The preference bsmp.device. */
typedef enum {
    BSMP_DEVICE_NONE,
    BSMP_DEVICE_FBP,
    BSMP_DEVICE_AUTO,
} bsmp_device_setting_t;

void bsmp_register_tables(module_t *preferences);

bsmp_device_setting_t bsmp_device_setting(void);

/* From the user's tables, or NULL. The result lasts until the preferences change. */
const bsmp_datum_t *bsmp_table_variable(unsigned node, uint8_t id);
const bsmp_function_t *bsmp_table_function(unsigned node, uint8_t id);

/* 0 for NULL, and for a datum without a type. */
static inline int bsmp_datum_size(const bsmp_datum_t *datum)
{
    return datum ? (int)(datum->width * datum->count) : 0;
}

/* Of a function's input or output. */
static inline int bsmp_data_size(const bsmp_datum_t *data)
{
    int size = 0;

    for (; data && data->name; data++)
        size += bsmp_datum_size(data);
    return size;
}

static inline bool bsmp_is_code(const bsmp_datum_t *datum)
{
    return datum->meaning >= BSMP_MEANS_STATUS;
}

static inline bool bsmp_is_fault_word(const bsmp_datum_t *datum)
{
    return datum->meaning >= BSMP_MEANS_SOFT_INTERLOCKS;
}

#endif
