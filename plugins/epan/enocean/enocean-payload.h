/* The payload of a telegram, by its R-ORG. Each function takes all that is left of `data`, and writes the Info line
 * from after the names of the two ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_PAYLOAD_H
#define FIELDTAP_ENOCEAN_PAYLOAD_H

#include "enocean-base/enocean-telegram.h"

void payload_register(int proto);
void payload_dissect(cursor_t *data, telegram_t *telegram, uint8_t rorg);

/* For a message that begins with its R-ORG. */
void payload_dissect_inner(cursor_t *data, telegram_t *telegram);

/* Adds the R-ORG that stands inside another telegram. */
bool payload_read_rorg(cursor_t *data, uint8_t *rorg);

#endif
