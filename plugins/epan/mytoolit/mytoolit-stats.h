/* Statistics > fieldtap > MyTooliT, and `tshark -z mytoolit,tree`.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_STATS_H
#define FIELDTAP_MYTOOLIT_STATS_H

#include "kit/shared-fields.h"

/* The detail of a stream frame's outcome is its mytoolit_samples_t. */
void mytoolit_register_stats(const shared_fields_t *fields);

#endif
