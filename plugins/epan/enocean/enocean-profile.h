/* Chooses the equipment profile of a data telegram.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_PROFILE_H
#define FIELDTAP_ENOCEAN_PROFILE_H

#include "enocean-base/enocean-devices.h"
#include "enocean-base/enocean-telegram.h"

void profile_register(int proto);

/* The profile of this kind that the sender or the destination has; NULL if neither has one. */
const profile_t *profile_choose(const frame_t *frame, const telegram_t *telegram, profile_kind_t kind);

/* Decodes the rest of `data` by `profile`. Without one, 1BS is read by its only profile. For the others it shows the
 * bytes, and says how to assign one. */
void profile_apply(cursor_t *data, telegram_t *telegram, uint8_t rorg, const profile_t *profile);

#endif
