/* Basic actions, events and errors are a type, an action and a few bytes whose sense depends on both. A table of
 * meanings turns them into fields and a sentence.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_OPENMOTICS_MEANING_H
#define FIELDTAP_OPENMOTICS_MEANING_H

#include "kit/layout.h"

/* Positions as in a BA payload. An event has its four data bytes at OM_EXTRA. */
enum {
    OM_TYPE = 0,
    OM_ACTION = 1,
    OM_DEVICE = 2,
    OM_EXTRA = 4,
};

#define OM_ANY (-1)
#define OM_MAX_OPERANDS 4

typedef struct {
    int at;
    layout_t field; /* It must have `say`. */
} om_operand_t;

/* The first row that matches counts. A table ends with {0}. */
typedef struct {
    uint8_t type;
    int16_t action;       /* Or OM_ANY. */
    const char *sentence; /* Each # stands for the next operand. Further operands only become fields. */
    const om_operand_t *operands[OM_MAX_OPERANDS];
    struct {
        uint8_t at;
        uint8_t size; /* 0 for no condition. */
        uint16_t value;
    } when;
    bool fault; /* The sentence is also a warning. */
} om_meaning_t;

/* Where the parts lie in the buffer. ES, and the event that reports an action, order them in their own ways. */
typedef struct {
    int type; /* The action follows it. */
    int device;
    int extra;
    int devices; /* How many words there are at `device`. */
} om_places_t;

/* The places of a payload that is ordered like BA's. */
om_places_t om_usual_places(void);

void om_register_meaning(int proto);

/* NULL if the table has no row for these bytes. */
const om_meaning_t *om_find_meaning(const om_meaning_t *table, tvbuff_t *tvb, const om_places_t *places);

/* The same for a type and an action that do not stand at `places->type`. */
const om_meaning_t *om_find_meaning_of(const om_meaning_t *table, uint8_t type, uint8_t action, tvbuff_t *tvb,
                                       const om_places_t *places);

/* The device that the first operand with an address or a thing's number names, as the findings spell it. Or NULL. */
const char *om_device_of(const cursor_t *cursor, const om_meaning_t *meaning, const om_places_t *places);

/* Adds the operands and the sentence, which also goes into the Info line. Returns its item. If `sentence` is not NULL,
 * it gets a copy in packet scope. Without a meaning, the Info line gets the type, the action and the devices. */
proto_item *om_explain(const cursor_t *cursor, const om_meaning_t *meaning, const om_places_t *places,
                       const char **sentence);

/* Says in words or in numbers what a basic action does. */
void om_explain_action(const cursor_t *cursor, const om_places_t *places);

/* Says what a basic action of type 251 does. False if it is not known. */
bool om_explain_gateway_call(const cursor_t *cursor, uint8_t action, const om_places_t *places);

/* For layout_t.custom: the 6 bytes of a basic action in the master's memory. */
void om_stored_action(const cursor_t *at, const layout_t *field);

extern const value_string om_action_types[];

#endif
