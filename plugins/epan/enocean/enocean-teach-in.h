/* Teach-in telegrams: 1BS, 4BS, UTE, Smart Ack and Generic Profiles.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_TEACH_IN_H
#define FIELDTAP_ENOCEAN_TEACH_IN_H

#include "enocean-base/enocean-telegram.h"

/* The values of enocean.teach_in. */
typedef enum {
    TEACH_IN_1BS = 1,
    TEACH_IN_4BS,
    TEACH_IN_4BS_RESPONSE,
    TEACH_IN_UTE,
    TEACH_IN_UTE_RESPONSE,
    TEACH_IN_SMART_ACK,
    TEACH_IN_SMART_ACK_ANSWER,
    TEACH_IN_GP,
    TEACH_IN_GP_RESPONSE,
    TEACH_IN_SECURE,
} teach_in_kind_t;

void teach_in_register(int proto);
void teach_in_dissect(cursor_t *data, telegram_t *telegram, uint8_t rorg);

/* Adds enocean.teach_in over the rest of `data`, and moves the cursor's tree under it. */
void teach_in_begin(cursor_t *data, telegram_t *telegram, teach_in_kind_t kind);

/* The sender has named its own profile, as for device_teach(). `item` gets the note if it is listed with another. */
void teach_in_announce(const frame_t *frame, telegram_t *telegram, uint32_t code, uint16_t manufacturer,
                       const char *model, proto_item *item);

#endif
