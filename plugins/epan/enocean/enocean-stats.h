/* The `enocean` statistics tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_STATS_H
#define FIELDTAP_ENOCEAN_STATS_H

#include "enocean-base/enocean-telegram.h"

void enocean_stats_register(shared_fields_t *fields);
void enocean_stats_report(const frame_t *frame, const telegram_t *telegram);

#endif
