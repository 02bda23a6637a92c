/* Reads an RPS telegram without a profile as a rocker switch's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_ROCKER_H
#define FIELDTAP_ENOCEAN_ROCKER_H

#include "enocean-base/enocean-telegram.h"

void rocker_register(int proto);

/* Shows the byte at `data`, which stays, marked as assumed. False if no rocker would send it. */
bool rocker_assume(const cursor_t *data, const telegram_t *telegram);

#endif
