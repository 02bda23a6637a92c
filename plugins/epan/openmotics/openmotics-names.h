/* The numbered things of an OpenMotics installation, and the names that the capture has shown for them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_NAMES_H
#define FIELDTAP_OPENMOTICS_NAMES_H

#include "kit/layout.h"

typedef enum {
    OM_MASTER, /* There is one, so it has no number. */
    OM_OUTPUT,
    OM_INPUT,
    OM_SENSOR,
    OM_EXTRA_SENSOR,
    OM_SHUTTER,
    OM_GROUP_ACTION,
    OM_VALIDATION_BIT,
    OM_PULSE_COUNTER,
    OM_OUTPUT_MODULE,
    OM_INPUT_MODULE,
    OM_SENSOR_MODULE,
    OM_CAN_CONTROL,
    OM_UCAN,
    OM_UCAN_SENSOR, /* As the uCANs number them, which need not be as the master does. */
    OM_SLOT,
    OM_KINDS,
} om_kind_t;

typedef struct {
    om_kind_t kind;
    uint32_t number;
} om_thing_t;

#define OM_MAX_VALUE 16

/* A value of the master's memory, with the packets that have shown it. */
typedef struct {
    uint8_t bytes[OM_MAX_VALUE];
    unsigned packet_count;
    uint32_t packets[2 * OM_MAX_VALUE]; /* A byte that is written takes a request and its reply. */
} om_stored_t;

void om_register_names(int proto);

/* Marks the value's packets as needed by this one. */
void om_depend_on(const frame_t *frame, const om_stored_t *value);

/* A stored name without its padding, and with all but printable ASCII escaped. */
void om_put_name(info_line_t *text, const uint8_t *bytes, int length);

/* First pass only. With NULL the name is unknown from here on. */
void om_learn_name(const frame_t *frame, om_thing_t thing, const om_stored_t *stored);
void om_forget_names(const frame_t *frame);

/* NULL if none is known. */
const char *om_name_of(const frame_t *frame, om_thing_t thing);

/* Appends `output 12`. */
void om_put_thing(info_line_t *text, om_thing_t thing);

/* Appends a space and the name in quotes, unless that is NULL. */
void om_put_quoted(info_line_t *text, const char *name);

/* The field with the number of such a thing, and the other way round. */
int om_field_of(om_kind_t kind);
om_kind_t om_kind_of(const int *hf);

/* Adds the thing's name as a field of no length at the cursor, if it has one, and returns it. */
const char *om_add_name(const cursor_t *at, om_thing_t thing);

/* For layout_t.custom: the number of an output, input or the like. Its name follows it in the Info line. */
void om_numbered(const cursor_t *at, const layout_t *field);

#endif
