/* VAES and the CMAC. X is a public constant, xor the rolling code at its left end:
 *
 *     key stream   S1 = AES(key, X), S2 = AES(key, X xor S1), ...     text = cipher text xor key stream
 *     CMAC         the first 3 or 4 bytes of AES-CMAC(key, R-ORG, cipher text, whole rolling code)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-crypto.h"

#include "kit/aes.h"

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

bool crypto_cmac_holds(const uint8_t *key, const slf_t *format, uint8_t rorg, const uint8_t *text, size_t length,
                       uint32_t rlc, const uint8_t *cmac)
{
    size_t message_length = 1 + length + format->rlc_length;
    uint8_t *message = g_malloc(message_length);
    uint8_t computed[AES_BLOCK];

    message[0] = rorg;
    memcpy(message + 1, text, length);
    write_rlc(message + 1 + length, format, rlc);

    bool holds = aes_cmac(key, message, message_length, computed) && memcmp(computed, cmac, format->cmac_length) == 0;

    g_free(message);
    return holds;
}

bool crypto_vaes(const uint8_t *key, const slf_t *format, uint32_t rlc, uint8_t *text, size_t length)
{
    static const uint8_t public_key[AES_BLOCK] = {0x34, 0x10, 0xDE, 0x8F, 0x1A, 0xBA, 0x3E, 0xFF,
                                                  0x9F, 0x5A, 0x11, 0x71, 0x72, 0xEA, 0xCA, 0xBD};
    uint8_t code[AES_BLOCK] = {0};
    uint8_t stream[AES_BLOCK] = {0};

    write_rlc(code, format, rlc);
    for (size_t at = 0; at < length; at++) {
        if (at % AES_BLOCK == 0) {
            for (int i = 0; i < AES_BLOCK; i++)
                stream[i] ^= public_key[i] ^ code[i];
            if (!aes_encrypt_block(key, stream, stream))
                return false;
        }
        text[at] ^= stream[at % AES_BLOCK];
    }
    return true;
}
