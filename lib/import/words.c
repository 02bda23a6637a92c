/* A line of a CAN log, as words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/words.h"

#include <glib.h>
#include <string.h>

#include "import/timestamp.h"

/* So that a reader may look a few words ahead. */
#define SPARE_WORDS 16

void words_split(words_t *words, const char *line, const char *separators)
{
    char *at = words->text;

    g_strlcpy(words->text, line, sizeof words->text);
    words->count = 0;
    while (words->count < G_N_ELEMENTS(words->word) - SPARE_WORDS) {
        at += strspn(at, separators);
        if (!*at)
            break;
        words->word[words->count++] = at;
        at += strcspn(at, separators);
        if (*at)
            *at++ = '\0';
    }
    words->text[sizeof words->text - 1] = '\0';
    for (size_t i = words->count; i < G_N_ELEMENTS(words->word); i++)
        words->word[i] = words->text + sizeof words->text - 1;
}

bool word_number(const char *word, unsigned base, uint32_t most, uint32_t *value)
{
    uint64_t number = 0;

    if (base == 16 && word[0] == '0' && g_ascii_tolower(word[1]) == 'x')
        word += 2;
    for (const char *at = word; *at; at++) {
        int digit = g_ascii_xdigit_value(*at);

        number = number * base + (unsigned)digit;
        if (digit < 0 || (unsigned)digit >= base || number > most)
            return false;
    }
    *value = (uint32_t)number;
    return *word != '\0';
}

bool word_decimal(const char *word, int64_t *millionths)
{
    return timestamp_decimal(&word, millionths) && !*word;
}

direction_t word_rx_tx(const char *word)
{
    if (g_ascii_strcasecmp(word, "tx") == 0)
        return DIRECTION_TO_DEVICE;
    return g_ascii_strcasecmp(word, "rx") == 0 ? DIRECTION_TO_HOST : DIRECTION_UNKNOWN;
}

bool words_data(const words_t *words, size_t first, unsigned base, bool exact, can_frame_t *frame)
{
    uint32_t value;

    if (frame->length > CAN_MAX_DATA || first + frame->length > words->count)
        return false;
    for (size_t i = 0; i < frame->length; i++) {
        if (!word_number(words->word[first + i], base, UINT8_MAX, &value))
            return false;
        frame->data[i] = (uint8_t)value;
    }
    return !exact || !word_number(words->word[first + frame->length], base, UINT8_MAX, &value);
}
