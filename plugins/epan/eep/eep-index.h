/* The index behind eep_find().
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_INDEX_H
#define FIELDTAP_EEP_INDEX_H

#include "eep/eep.h"

/* Builds it, and returns the catalogue's titles by profile, which is how `tshark -G values` comes to list them. */
const value_string *eep_index_build(void);

#endif
