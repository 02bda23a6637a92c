/* Knows a key by its shape or by the words around it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/keys.h"

#include <string.h>

#define ID_DIGITS 8
#define MAX_SHOWN 96

/* Just behind the first word for a secret, or NULL. "Anschluss" is none. */
static const char *find_name(const char *text)
{
    static const char *const words[] = {"key", "aes",        "secret",    "passw",
                                        "psk", "schluessel", "schlüssel", "schl\xFCssel"};

    for (; *text; text++) {
        char first = (char)(*text | 0x20);

        for (size_t i = 0; i < G_N_ELEMENTS(words) && (first == 'k' || first == 'a' || first == 's' || first == 'p');
             i++) {
            if (first == words[i][0] && g_ascii_strncasecmp(text, words[i], strlen(words[i])) == 0)
                return text + strlen(words[i]);
        }
    }
    return NULL;
}

bool keys_are_named(const char *text)
{
    return find_name(text) != NULL;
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

static void append_printable(GString *shown, const char *start, const char *end)
{
    for (; start < end && shown->len <= MAX_SHOWN; start++)
        g_string_append_c(shown, g_ascii_isprint(*start) ? *start : '?');
}

/* A key may stand in two rows, and behind its name in any spelling. */
char *keys_hide(const char *text)
{
    GString *shown = g_string_new(NULL);
    const char *name_end = find_name(text);
    g_autofree char *open =
        name_end ? g_strndup(text, (size_t)(name_end - text) + strspn(name_end, "=: ")) : g_strdup(text);
    const char *at = open;
    g_auto(hex_scan_t) scan = {0};
    hex_run_t run;

    hex_scan_init(&scan, g_strdelimit(open, "_", ' '));
    while (shown->len <= MAX_SHOWN && hex_scan_next(&scan, &run)) {
        if (run.length >= KEY_LENGTH / 2) {
            append_printable(shown, at, run.start);
            g_string_append_c(shown, '*');
            at = run.end;
        }
    }
    append_printable(shown, at, at + strlen(at));
    if (shown->len > MAX_SHOWN)
        g_string_append(g_string_truncate(shown, MAX_SHOWN), "...");
    else if (strlen(open) < strlen(text))
        g_string_append_c(shown, '*');
    return g_string_free(shown, FALSE);
}
