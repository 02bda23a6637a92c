/* The power supplies of the Sirius light source, firmware 0.43 to 0.45.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_SUPPLY_H
#define FIELDTAP_BSMP_SUPPLY_H

#include "bsmp/bsmp-device.h"

/* Variable 0, little-endian:
 *
 *      15  14 | 13       | 12 .. 8 | 7      | 6  5      | 4         | 3 .. 0
 *      unused | unlocked | model   | active | interface | open loop | state
 *
 *     83 09    model 9 (FAP), active, remote, closed loop, state 3 (SlowRef)
 */
enum {
    SUPPLY_STATE_MASK = 0x000F,
    SUPPLY_OPEN_LOOP_MASK = 0x0010,
    SUPPLY_INTERFACE_MASK = 0x0060,
    SUPPLY_ACTIVE_MASK = 0x0080,
    SUPPLY_MODEL_MASK = 0x1F00,
    SUPPLY_UNLOCKED_MASK = 0x2000,
    SUPPLY_UNUSED_MASK = 0xC000,
    SUPPLY_MODEL_SHIFT = 8,
};

enum {
    SUPPLY_STATE_INTERLOCK = 1,
    SUPPLY_MAX_STATE = 8,
};

enum {
    SUPPLY_MODEL_EMPTY = 0,
    SUPPLY_MODEL_FBP = 1,
    SUPPLY_MODEL_SWLS = 16,
    SUPPLY_MAX_MODEL = 16,
    SUPPLY_MODEL_UNINITIALIZED = 31,
};

/* Variables. */
enum {
    SUPPLY_STATUS = 0,
    SUPPLY_SETPOINT = 1,
    SUPPLY_FIRMWARE = 3,
    SUPPLY_SYNC_PERIOD = 28,
    SUPPLY_FIRST_OWN = 31, /* From here on each model has its own table. */
};

/* Functions. */
enum {
    SUPPLY_OPEN_LOOP = 2,
    SUPPLY_CLOSE_LOOP = 3,
    SUPPLY_UNLOCK = 8,
    SUPPLY_LOCK = 9,
    SUPPLY_SET_SLOWREF = 16,
    SUPPLY_SET_PARAM = 31,
    SUPPLY_GET_PARAM = 32,
    SUPPLY_LOAD_PARAM = 34,
    SUPPLY_RESET = 43,
};

/* Parameters. */
enum {
    SUPPLY_PARAMETER_NAME = 0,
    SUPPLY_PARAMETER_PASSWORD = 62,
};

/* The versions of the firmware that have tables: 43 is 0.43. The newest is assumed until a node shows its own. */
enum {
    SUPPLY_OLDEST_FIRMWARE = 43,
    SUPPLY_NEWEST_FIRMWARE = 45,
};

/* An FBP's controller drives this many modules. */
#define SUPPLY_MODULES 4
/* As a datum's module: it has one element for each. */
#define SUPPLY_EACH_MODULE (SUPPLY_MODULES + 1)

/* One model with one version of the firmware. All variables are read-only. */
typedef struct bsmp_supply {
    const char *name;
    unsigned model;
    unsigned firmware;
    const bsmp_datum_t *own_variables; /* By id, from SUPPLY_FIRST_OWN. Those that it lacks are as in `newer`. */
    unsigned own_length;
    const struct bsmp_supply *newer;
    unsigned variable_count;
    const char *closed_loop_unit; /* Of the setpoint. NULL if it is unknown. */
    const char *open_loop_unit;
    unsigned output; /* The variable that the supply regulates, or 0. */
    const char *output_label;
    unsigned used_blocks; /* If masters use fewer blocks of a curve than it has. */
} bsmp_supply_t;

typedef enum {
    SUPPLY_LOOP_UNKNOWN,
    SUPPLY_LOOP_CLOSED,
    SUPPLY_LOOP_OPEN,
} bsmp_loop_t;

/* What a node has shown that bears on its being a supply. 0 means unseen. */
typedef struct {
    uint64_t fitting_calls; /* Bit n: function n was called with as many bytes as a supply's takes. */
    uint16_t group_size;    /* Of group 0 or 1, which both hold all variables. */
    uint16_t firmware;      /* 44 for 0.44. */
    uint8_t version_fields; /* How many fields of variable 3 begin with a version number: the ARM's, the DSP's. */
    uint8_t model;
    bool active;
    bool odd_status;                   /* Variable 0 has been no status word, or has changed its model. */
    uint8_t loops[1 + SUPPLY_MODULES]; /* A bsmp_loop_t for the node, and for each module. */
} bsmp_supply_signs_t;

/* supplies/models.c */

void bsmp_register_models(void);

/* What all models share, in the newest firmware. */
extern const bsmp_supply_t bsmp_any_supply;

/* For firmware whose tables differ: only the first variables. */
extern const bsmp_supply_t bsmp_old_supply;

/* NULL for a model or a version without a table. `firmware` is 0 if it was not seen. */
const bsmp_supply_t *bsmp_supply_model(unsigned model, unsigned firmware);

/* What can be named of a supply that has no table. */
const bsmp_supply_t *bsmp_unknown_model(unsigned firmware);

/* supplies/shared.c: `supply` may be NULL, and so is the result for what it does not have. */

const bsmp_datum_t *bsmp_supply_variable(const bsmp_supply_t *supply, unsigned id);
const bsmp_function_t *bsmp_supply_function(const bsmp_supply_t *supply, unsigned id);
const bsmp_curve_t *bsmp_supply_curve(const bsmp_supply_t *supply, unsigned id);
const char *bsmp_supply_error(const bsmp_supply_t *supply, unsigned code);

static inline unsigned bsmp_status_model(uint32_t status)
{
    return (status & SUPPLY_MODEL_MASK) >> SUPPLY_MODEL_SHIFT;
}

/* For the tables. */
// clang-format off
#define SUPPLY_UINT(label, size) {.name = (label), .kind = BSMP_UNSIGNED, .width = (size), .count = 1}
#define SUPPLY_CODE(label, size, what) \
    {.name = (label), .kind = BSMP_UNSIGNED, .width = (size), .count = 1, .meaning = BSMP_MEANS_##what}
#define SUPPLY_REALS(label, number, symbol) \
    {.name = (label), .kind = BSMP_FLOAT, .width = 4, .count = (number), .unit = (symbol)}
#define SUPPLY_REAL(label, symbol) SUPPLY_REALS(label, 1, symbol)
#define SUPPLY_REAL_AS(label, number, what, which) \
    {.name = (label), .kind = BSMP_FLOAT, .width = 4, .count = (number), .meaning = BSMP_MEANS_##what, .module = (which)}
// clang-format on

#endif
