/* The gateway of a link: which IDs it may send with, and what it has just sent.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_GATEWAY_H
#define FIELDTAP_ENOCEAN_GATEWAY_H

#include "enocean-base/enocean-telegram.h"

void gateway_register(int proto);

/* First pass only. */
void gateway_set_base_id(const frame_t *frame, uint32_t id);
void gateway_set_chip_id(const frame_t *frame, uint32_t id);

/* Warns of a sender ID that is not the gateway's, and sets `echo`. */
void gateway_check(const frame_t *frame, tvbuff_t *tvb, telegram_t *telegram);

#endif
