/* Tells a power supply from other nodes, and one model from another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_BSMP_SUPPLY_SIGNS_H
#define FIELDTAP_BSMP_SUPPLY_SIGNS_H

#include "bsmp/bsmp-facts.h"

/* These take in what any node has sent or was sent, whether it is a supply or not. */
void bsmp_signs_note_value(bsmp_supply_signs_t *signs, uint8_t id, const uint8_t *value, unsigned length);
void bsmp_signs_note_group(bsmp_supply_signs_t *signs, uint8_t group, const uint8_t *values, unsigned length);
void bsmp_signs_note_call(bsmp_supply_signs_t *signs, uint8_t function, unsigned length);
void bsmp_signs_note_return(bsmp_supply_signs_t *signs, uint8_t function);

/* `module` is 0 for the node's own status. */
void bsmp_signs_note_status(bsmp_supply_signs_t *signs, unsigned module, uint32_t status);

/* The supply that the facts show under the preference, or NULL. */
const bsmp_supply_t *bsmp_recognise_supply(const bsmp_facts_t *facts);

/* That supply, or else the one that the preference assumes, or NULL. */
const bsmp_supply_t *bsmp_supply_of(const bsmp_facts_t *facts);

/* Whether the node has not shown its version, and an older one would give the variable another meaning. */
bool bsmp_rests_on_firmware(const bsmp_facts_t *facts, unsigned id);

/* The unit of a datum, which for a setpoint follows the control loop as it was last seen. NULL if it is unknown. */
const char *bsmp_unit_of(const bsmp_facts_t *facts, const bsmp_datum_t *datum);

#endif
