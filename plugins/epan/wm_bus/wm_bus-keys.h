/* The user's keys of meters: those of the table wm_bus_keys, and of the list of devices.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_KEYS_H
#define FIELDTAP_WM_BUS_KEYS_H

#include <epan/prefs.h>

#include "kit/aes.h"

typedef struct meter_key {
    uint8_t bytes[AES_BLOCK];
    bool is_public;               /* Not given for this meter, so it takes more to believe that it fits. */
    const struct meter_key *next; /* Ids are only unique for one manufacturer, so an id may have several keys. */
} meter_key_t;

/* The table's keys for the id, or else the list's, which are copied into `pool`. NULL if there are none. */
const meter_key_t *wm_bus_keys_of(wmem_allocator_t *pool, uint32_t id);

/* Gives the ids of the table's rows and then those of the list, from 0. False behind the last. */
bool wm_bus_nth_listed_id(unsigned index, uint32_t *id);

void wm_bus_register_keys(module_t *preferences);

#endif
