/* Eltako's own (MSC) telegrams.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_ELTAKO_H
#define FIELDTAP_ENOCEAN_ELTAKO_H

#include "enocean-base/enocean-telegram.h"

void eltako_register(int proto);

/* `data` is an MSC telegram's whole payload. Returns false, and adds nothing, unless it is one that is known. */
bool eltako_dissect_msc(cursor_t data, telegram_t *telegram);

#endif
