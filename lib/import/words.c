/* A line of a CAN log, as words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/words.h"

#include <string.h>

/* So that a reader may look a few words ahead. */
#define SPARE_WORDS 32

static void blank_the_rest(words_t *words)
{
    words->text[sizeof words->text - 1] = '\0';
    for (size_t i = words->count; i < G_N_ELEMENTS(words->word); i++)
        words->word[i] = words->text + sizeof words->text - 1;
}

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
    blank_the_rest(words);
}

char cells_separator(const char *line)
{
    if (strchr(line, ';'))
        return ';';
    return strchr(line, ',') ? ',' : ' ';
}

void cells_split(words_t *cells, const char *line, char separator)
{
    char *at = cells->text;

    g_strlcpy(cells->text, line, sizeof cells->text);
    cells->count = 0;
    while (at && cells->count < G_N_ELEMENTS(cells->word) - SPARE_WORDS) {
        char *closing = at[0] == '"' ? strchr(at + 1, '"') : NULL;
        char *end = strchr(closing ? closing : at, separator);

        if (end)
            *end = '\0';
        cells->word[cells->count++] = g_strstrip(g_strdelimit(at, "\"", ' '));
        at = end ? end + 1 : NULL;
    }
    blank_the_rest(cells);
}

size_t words_find(const words_t *words, const char *word)
{
    size_t at = 0;

    while (at < words->count && g_ascii_strcasecmp(words->word[at], word) != 0)
        at++;
    return at;
}

bool word_flag(const char *word, bool *value)
{
    static const char *const yes[] = {"1", "true", "wahr"};
    static const char *const no[] = {"0", "false", "falsch"}; /* As a German spreadsheet saves them. */

    *value = false;
    for (size_t i = 0; i < G_N_ELEMENTS(yes); i++) {
        *value = g_ascii_strcasecmp(word, yes[i]) == 0;
        if (*value || g_ascii_strcasecmp(word, no[i]) == 0)
            return true;
    }
    return word[0] == '\0';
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

/* Where all other bytes have two digits, one digit at the end of the line is a byte that is cut. */
static bool ends_inside_byte(const words_t *words, size_t first, size_t count)
{
    size_t singles = 0;

    for (size_t i = first; i < first + count; i++)
        singles += words->word[i][1] == '\0';
    return singles == 1 && first + count == words->count && words->word[words->count - 1][1] == '\0';
}

bool words_data(const words_t *words, size_t first, unsigned base, bool exact, can_frame_t *frame)
{
    uint32_t value;

    if (frame->length > CAN_MAX_DATA || first + frame->length > words->count ||
        (base == 16 && ends_inside_byte(words, first, frame->length)))
        return false;
    for (size_t i = 0; i < frame->length; i++) {
        if (!word_number(words->word[first + i], base, UINT8_MAX, &value))
            return false;
        frame->data[i] = (uint8_t)value;
    }
    return !exact || !word_number(words->word[first + frame->length], base, UINT8_MAX, &value);
}

skip_t can_add_noted(line_t *line, const char *channel, direction_t direction, const can_frame_t *frame,
                     const char *comment)
{
    uint8_t bytes[SOCKETCAN_MAX_LENGTH];

    if (!can_is_valid(frame))
        return SKIP_CAN_INVALID;
    return line_add(line, &(sighting_t){
                              .kind = SIGHTING_CAN,
                              .direction = direction,
                              .bytes = bytes,
                              .length = can_encode(frame, bytes),
                              .comment = comment,
                              .piece = PIECE_FRAME,
                              .channel = channel,
                              .is_error_frame = frame->error,
                          });
}

skip_t can_add(line_t *line, const char *channel, direction_t direction, const can_frame_t *frame)
{
    return can_add_noted(line, channel, direction, frame, NULL);
}

skip_t can_add_error(line_t *line, const char *channel, direction_t direction, const char *comment)
{
    const can_frame_t frame = {.id = CAN_ERROR_ON_BUS, .error = true, .length = CAN_ERROR_LENGTH};

    return can_add_noted(line, channel, direction, &frame, comment);
}
