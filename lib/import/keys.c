/* Knows a key by its shape or by the words around it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/keys.h"

#include <string.h>

#define ID_DIGITS 8

/* "Anschluss" is no word for a secret. */
bool keys_are_named(const char *text)
{
    static const char *const words[] = {"key", "aes",        "secret",    "passw",
                                        "psk", "schluessel", "schlüssel", "schl\xFCssel"};

    for (const char *at = strpbrk(text, "kaspKASP"); at; at = strpbrk(at + 1, "kaspKASP")) {
        for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
            if ((*at | 0x20) == words[i][0] && g_ascii_strncasecmp(at, words[i], strlen(words[i])) == 0)
                return true;
        }
    }
    return false;
}

bool keys_have_shape(const hex_run_t *run)
{
    return run->length == KEY_LENGTH ||
           (run->length == ID_DIGITS / 2 + KEY_LENGTH && hex_digit_count(run->start) == ID_DIGITS);
}

size_t keys_remove(sighting_t *sighting)
{
    size_t count = sighting->piece == PIECE_FRAME ? 0 : sighting->key_end - sighting->key_start;
    uint8_t *bytes = (uint8_t *)sighting->bytes; /* The sighting's own. */

    if (count > 0)
        memmove(bytes + sighting->key_start, bytes + sighting->key_end, sighting->length - sighting->key_end);
    sighting->length -= count;
    return count;
}
