/* The CRC and the ciphers of Wireless M-Bus, and the user's table of keys.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_CRYPTO_H
#define FIELDTAP_WM_BUS_CRYPTO_H

#include "kit/compat.h"

#define AES_BLOCK 16

typedef struct meter_key {
    uint8_t bytes[AES_BLOCK];
    struct meter_key *next; /* Ids are only unique for one manufacturer, so an id may have several keys. */
} meter_key_t;

/* CRC-16/EN-13757. */
uint16_t wm_bus_crc16(const uint8_t *bytes, int length);

/* NULL if the table has no key for the id. */
const meter_key_t *wm_bus_keys_of(uint32_t id);

/* AES-128. Each returns false if libgcrypt refuses. */
bool wm_bus_decrypt_cbc(const uint8_t *key, const uint8_t *iv, const uint8_t *in, uint8_t *out, int length);
bool wm_bus_decrypt_ctr(const uint8_t *key, const uint8_t *counter, const uint8_t *in, uint8_t *out, int length);
bool wm_bus_cmac(const uint8_t *key, const uint8_t *in, int length, uint8_t out[AES_BLOCK]);

void wm_bus_register_crypto(int proto);

#endif
