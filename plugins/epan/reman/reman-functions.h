/* The functions of remote management and commissioning, and their payloads.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REMAN_FUNCTIONS_H
#define FIELDTAP_REMAN_FUNCTIONS_H

#include "kit/layout.h"

#define REMAN_ACKNOWLEDGE 0x240

typedef struct {
    uint16_t code;
    const char *name;
    const layout_t *layout;
    const layout_t *layout_3_1;   /* Where edition 3.1 has another. */
    void (*rest)(cursor_t *data); /* What follows the layout. */
    uint16_t answer;              /* For a request: the function that answers it. */
    uint16_t stands_for;          /* For an answer that has two forms: the one that requests name. */
    bool may_hold_key;
} reman_function_t;

extern value_string_ext reman_function_names;

void reman_functions_register(int proto);

/* Both return NULL if there is none. */
const reman_function_t *reman_function_find(uint32_t code);
const reman_function_t *reman_function_answered_by(uint32_t answer);

/* The layout of the edition that the payload fits. `is_3_1` if the header has shown the edition. */
const layout_t *reman_function_layout(const reman_function_t *function, const cursor_t *payload, bool is_3_1);

/* Whether the payload has a size that this layout of the function allows. */
bool reman_function_fits(const reman_function_t *function, const layout_t *layout, int length);

/* For a function without a known layout. */
void reman_add_data(cursor_t *payload);

#endif
