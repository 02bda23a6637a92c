/* The typed fields, which give a quantity one name and one unit across all profiles.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_TYPED_H
#define FIELDTAP_EEP_TYPED_H

#include "eep/eep-quantity.h"
#include "kit/readings.h"

void eep_quantity_register(int proto);

/* The unit as it follows a number, with its space: " °C". Empty without one. */
const char *eep_quantity_suffix(eep_quantity_t quantity);

/* Each adds the quantity's typed field, if it has one of that kind. */
void eep_quantity_add_number(proto_tree *tree, tvbuff_t *tvb, int offset, int length, eep_quantity_t quantity,
                             double value);
void eep_quantity_add_truth(proto_tree *tree, tvbuff_t *tvb, int offset, int length, eep_quantity_t quantity,
                            bool truth);

/* Fills in the value and unit of a row for the export of readings: those of the typed field, where there is one.
 * Returns whether there is. */
bool eep_quantity_to_row(eep_quantity_t quantity, double value, reading_row_t *row);

/* The name of the quantity's typed field if that is true or false, else NULL. */
const char *eep_quantity_truth_name(eep_quantity_t quantity);

/* Rounds away the error of binary arithmetic, so that a filter such as `eep.temperature == 23.2` matches. */
double eep_tidy(double value);

#endif
