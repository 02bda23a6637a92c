/* The user's table of meters' keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_KEYS_H
#define FIELDTAP_WM_BUS_KEYS_H

#include <epan/prefs.h>

#include "kit/aes.h"

typedef struct meter_key {
    uint8_t bytes[AES_BLOCK];
    bool is_public;               /* Not from the user's table. */
    const struct meter_key *next; /* Ids are only unique for one manufacturer, so an id may have several keys. */
} meter_key_t;

/* NULL if the table has no key for the id. */
const meter_key_t *wm_bus_keys_of(uint32_t id);

void wm_bus_register_keys(module_t *preferences);

#endif
