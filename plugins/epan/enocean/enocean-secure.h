/* Secure telegrams and the secure teach-in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_SECURE_H
#define FIELDTAP_ENOCEAN_SECURE_H

#include "enocean-base/enocean-telegram.h"

/* In the teach-in info. */
enum {
    TEACH_INFO_PSK = 0x08,
    TEACH_INFO_SWITCH = 0x04,
};

void secure_register(int proto);
void secure_dissect(cursor_t *data, telegram_t *telegram, uint8_t rorg);

#endif
