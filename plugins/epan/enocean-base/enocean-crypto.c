/* VAES and the CMAC, on libgcrypt.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-crypto.h"

#include <gcrypt.h>

#define BLOCK_LENGTH 16

const value_string slf_rlc_names[] = {
    {0, "None"},          {2, "16 bits, not sent"}, {3, "16 bits, sent"}, {4, "24 bits, not sent"},
    {5, "24 bits, sent"}, {6, "32 bits, 24 sent"},  {7, "32 bits, sent"}, {0, NULL},
};
const value_string slf_cmac_names[] = {
    {0, "None"},
    {1, "3 bytes"},
    {2, "4 bytes"},
    {0, NULL},
};
const value_string slf_cipher_names[] = {
    {CIPHER_NONE, "None"},
    {CIPHER_VAES, "VAES"},
    {CIPHER_AES_CBC, "AES-CBC"},
    {0, NULL},
};

/* Opening a handle costs more than a telegram's arithmetic, so one of each serves the whole capture. */
static gcry_cipher_hd_t aes;
static gcry_mac_hd_t mac;
static uint8_t mac_key[KEY_LENGTH];
static bool mac_has_key;

slf_t slf_parse(uint8_t slf)
{
    static const uint8_t rlc_lengths[] = {0, 0, 2, 2, 3, 3, 4, 4};
    static const uint8_t rlc_sent[] = {0, 0, 0, 2, 0, 3, 3, 4};
    static const uint8_t cmac_lengths[] = {0, 3, 4, 0};
    unsigned rlc = slf >> 5;
    unsigned cmac = slf >> 3 & 3;
    uint8_t cipher = slf & 7;

    return (slf_t){
        .defined = try_val_to_str(rlc, slf_rlc_names) && try_val_to_str(cmac, slf_cmac_names) &&
                   try_val_to_str(cipher, slf_cipher_names),
        .cipher = cipher,
        .rlc_length = rlc_lengths[rlc],
        .rlc_sent = rlc_sent[rlc],
        .cmac_length = cmac_lengths[cmac],
        .rlc_mask = (uint32_t)((UINT64_C(1) << 8 * rlc_lengths[rlc]) - 1),
    };
}

static void write_rlc(uint8_t *bytes, const slf_t *format, uint32_t rlc)
{
    for (int i = format->rlc_length - 1; i >= 0; i--, rlc >>= 8)
        bytes[i] = (uint8_t)rlc;
}

static bool start_mac(const uint8_t *key)
{
    if (!mac && gcry_mac_open(&mac, GCRY_MAC_CMAC_AES, 0, NULL))
        return false;
    if (!mac_has_key || memcmp(key, mac_key, KEY_LENGTH) != 0) {
        memcpy(mac_key, key, KEY_LENGTH);
        mac_has_key = !gcry_mac_setkey(mac, key, KEY_LENGTH);
    }
    return mac_has_key && !gcry_mac_reset(mac);
}

bool crypto_cmac_holds(const uint8_t *key, const slf_t *format, uint8_t rorg, const uint8_t *text, size_t length,
                       uint32_t rlc, const uint8_t *cmac)
{
    uint8_t code[sizeof rlc];

    write_rlc(code, format, rlc);
    return start_mac(key) && !gcry_mac_write(mac, &rorg, 1) && (!length || !gcry_mac_write(mac, text, length)) &&
           !gcry_mac_write(mac, code, format->rlc_length) && !gcry_mac_verify(mac, cmac, format->cmac_length);
}

bool crypto_vaes(const uint8_t *key, const slf_t *format, uint32_t rlc, uint8_t *text, size_t length)
{
    static const uint8_t public_key[BLOCK_LENGTH] = {0x34, 0x10, 0xDE, 0x8F, 0x1A, 0xBA, 0x3E, 0xFF,
                                                     0x9F, 0x5A, 0x11, 0x71, 0x72, 0xEA, 0xCA, 0xBD};
    uint8_t code[BLOCK_LENGTH] = {0};
    uint8_t stream[BLOCK_LENGTH] = {0};

    if ((!aes && gcry_cipher_open(&aes, GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_ECB, 0)) ||
        gcry_cipher_setkey(aes, key, KEY_LENGTH))
        return false;
    write_rlc(code, format, rlc);
    for (size_t at = 0; at < length; at++) {
        if (at % BLOCK_LENGTH == 0) {
            for (int i = 0; i < BLOCK_LENGTH; i++)
                stream[i] ^= public_key[i] ^ code[i];
            if (gcry_cipher_encrypt(aes, stream, BLOCK_LENGTH, NULL, 0))
                return false;
        }
        text[at] ^= stream[at % BLOCK_LENGTH];
    }
    return true;
}

static void end_capture(void)
{
    g_clear_pointer(&aes, gcry_cipher_close);
    g_clear_pointer(&mac, gcry_mac_close);
    mac_has_key = false;
}

void crypto_register(void)
{
    register_cleanup_routine(end_capture);
}
