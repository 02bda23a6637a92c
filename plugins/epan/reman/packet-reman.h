/* EnOcean Remote Management.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REMAN_PACKET_REMAN_H
#define FIELDTAP_REMAN_PACKET_REMAN_H

#include "enocean-base/enocean-telegram.h"

#define REMAN_HEADER_LENGTH 4

/* Takes the rest of `message`: the data of an ESP3 packet of type 7, or with `sys_ex` a whole SYS_EX message. */
void reman_dissect(cursor_t *message, const telegram_t *telegram, bool sys_ex);

#endif
