/* The formats and algorithms of "Security of EnOcean Radio Networks" 3.02.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_ENOCEAN_CRYPTO_H
#define FIELDTAP_ENOCEAN_CRYPTO_H

#include "kit/compat.h"

#define KEY_LENGTH 16

enum {
    CIPHER_NONE = 0,
    CIPHER_VAES = 3,
    CIPHER_AES_CBC = 4,
};

/* A security level format. Lengths are in bytes. */
typedef struct {
    bool defined;
    uint8_t cipher;
    uint8_t rlc_length;
    uint8_t rlc_sent; /* How many of its low bytes a telegram carries. */
    uint8_t cmac_length;
    uint32_t rlc_mask;
} slf_t;

slf_t slf_parse(uint8_t slf);

extern const value_string slf_rlc_names[];
extern const value_string slf_cmac_names[];
extern const value_string slf_cipher_names[];

/* Whether the CMAC of a telegram's R-ORG, its `length` bytes of cipher text and a rolling code begins with `cmac`. */
bool crypto_cmac_holds(const uint8_t *key, const slf_t *format, uint8_t rorg, const uint8_t *text, size_t length,
                       uint32_t rlc, const uint8_t *cmac);

/* Decrypts in place. False if libgcrypt refuses. */
bool crypto_vaes(const uint8_t *key, const slf_t *format, uint32_t rlc, uint8_t *text, size_t length);

#endif
