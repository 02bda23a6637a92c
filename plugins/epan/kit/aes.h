/* AES-128 on libgcrypt. Each function returns false if libgcrypt refuses. `in` and `out` may be the same.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_AES_H
#define FIELDTAP_KIT_AES_H

#include "kit/compat.h"

#define AES_BLOCK 16 /* Bytes, of a block and of a key. */

void aes_register(void);

bool aes_encrypt_block(const uint8_t *key, const uint8_t *in, uint8_t *out);

/* `length` is a multiple of AES_BLOCK. */
bool aes_decrypt_cbc(const uint8_t *key, const uint8_t *iv, const uint8_t *in, uint8_t *out, size_t length);

bool aes_decrypt_ctr(const uint8_t *key, const uint8_t *counter, const uint8_t *in, uint8_t *out, size_t length);

bool aes_cmac(const uint8_t *key, const uint8_t *in, size_t length, uint8_t out[AES_BLOCK]);

#endif
