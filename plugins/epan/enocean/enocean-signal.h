/* Signal telegrams (R-ORG D0).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_SIGNAL_H
#define FIELDTAP_ENOCEAN_SIGNAL_H

#include "enocean-base/enocean-telegram.h"

void signal_register(int proto);
void signal_dissect(cursor_t *data, const telegram_t *telegram);

#endif
