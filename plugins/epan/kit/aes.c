/* Opening a handle costs more than a packet's arithmetic, so one for each mode serves the whole capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/aes.h"

#include <wsutil/wsgcrypt.h>

static gcry_cipher_hd_t ecb;
static gcry_cipher_hd_t cbc;
static gcry_cipher_hd_t ctr;
static gcry_mac_hd_t cmac;

static bool prepare(gcry_cipher_hd_t *handle, int mode, const uint8_t *key)
{
    if (!*handle && gcry_cipher_open(handle, GCRY_CIPHER_AES128, mode, 0))
        return false;
    return !gcry_cipher_setkey(*handle, key, AES_BLOCK);
}

bool aes_encrypt_block(const uint8_t *key, const uint8_t *in, uint8_t *out)
{
    return prepare(&ecb, GCRY_CIPHER_MODE_ECB, key) && !gcry_cipher_encrypt(ecb, out, AES_BLOCK, in, AES_BLOCK);
}

bool aes_decrypt_cbc(const uint8_t *key, const uint8_t *iv, const uint8_t *in, uint8_t *out, size_t length)
{
    return prepare(&cbc, GCRY_CIPHER_MODE_CBC, key) && !gcry_cipher_setiv(cbc, iv, AES_BLOCK) &&
           !gcry_cipher_decrypt(cbc, out, length, in, length);
}

bool aes_decrypt_ctr(const uint8_t *key, const uint8_t *counter, const uint8_t *in, uint8_t *out, size_t length)
{
    return prepare(&ctr, GCRY_CIPHER_MODE_CTR, key) && !gcry_cipher_setctr(ctr, counter, AES_BLOCK) &&
           !gcry_cipher_decrypt(ctr, out, length, in, length);
}

bool aes_cmac(const uint8_t *key, const uint8_t *in, size_t length, uint8_t out[AES_BLOCK])
{
    size_t size = AES_BLOCK;

    if (!cmac && gcry_mac_open(&cmac, GCRY_MAC_CMAC_AES, 0, NULL))
        return false;
    return !gcry_mac_reset(cmac) && !gcry_mac_setkey(cmac, key, AES_BLOCK) && !gcry_mac_write(cmac, in, length) &&
           !gcry_mac_read(cmac, out, &size);
}

static void close_handles(void)
{
    g_clear_pointer(&ecb, gcry_cipher_close);
    g_clear_pointer(&cbc, gcry_cipher_close);
    g_clear_pointer(&ctr, gcry_cipher_close);
    g_clear_pointer(&cmac, gcry_mac_close);
}

void aes_register(void)
{
    register_cleanup_routine(close_handles);
}
