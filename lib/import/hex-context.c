/* Reads the directions, slips and offsets beside hex.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/hex-context.h"

#include <string.h>

/* Without -C, hexdump has offsets of seven digits, and prints words of two bytes, the second first. */
#define WORDS_OFFSET_DIGITS 7

static direction_t word_direction(const char *word, size_t length, bool last)
{
    static const char sent[] = " tx txd send sends sent sending write wrote written writing transmit transmitted"
                               " transmitting outgoing ";
    static const char received[] = " rx rxd recv rcv rcvd receive received receiving read incoming ";
    char lower[sizeof " transmitting "] = " ";

    if (length > strlen("transmitting") || !strchr("tsworiTSWORI", word[0]))
        return DIRECTION_UNKNOWN;
    for (size_t i = 0; i < length; i++)
        lower[i + 1] = g_ascii_tolower(word[i]);
    lower[length + 1] = ' ';
    /* "in" and "out" are ordinary words anywhere but just before the bytes. */
    if (strstr(sent, lower) || (last && g_str_equal(lower, " out ")))
        return DIRECTION_TO_DEVICE;
    return strstr(received, lower) || (last && g_str_equal(lower, " in ")) ? DIRECTION_TO_HOST : DIRECTION_UNKNOWN;
}

static bool is_arrow(const char *at, char ascii, const char *arrow, const char *quote)
{
    return *at == ascii || ((uint8_t)*at >= 0x80 && (g_str_has_prefix(at, arrow) || g_str_has_prefix(at, quote)));
}

/* The mark nearest to the end counts. The brackets of "<info>" and "</p>" are no arrows. */
void hex_read_context(hex_context_t *context, const char *at, const char *end)
{
    bool in_brackets = false;

    while (at < end) {
        size_t length = 0;

        while (at + length < end && g_ascii_isalpha(at[length]))
            length++;
        if (length > 0) {
            bool last = at + length + strspn(at + length, " :=<>-[]") >= end;
            direction_t direction = word_direction(at, length, last);

            context->word = direction ? direction : context->word;
            context->prose = context->prose || !direction;
        } else if (*at == '<' && at + 1 < end && (g_ascii_isalpha(at[1]) || at[1] == '/')) {
            in_brackets = true;
        } else if (*at == '>' && in_brackets) {
            in_brackets = false;
        } else if (is_arrow(at, '>', "→", "»")) {
            context->arrow = DIRECTION_TO_DEVICE;
        } else if (is_arrow(at, '<', "←", "«")) {
            context->arrow = DIRECTION_TO_HOST;
        }
        at += MAX(length, 1);
    }
}

direction_t hex_direction(const hex_context_t *context)
{
    return context->word ? context->word : context->arrow;
}

/* A word beside the bytes that is nearly hex: reading the rest would silently lose some. */
static bool is_damaged(const char *word, size_t length, bool beside_more)
{
    size_t digits = 0;

    for (size_t i = 0; i < length; i++)
        digits += g_ascii_isxdigit(word[i]) != 0;
    if (length > 2 * SHORTEST_FRAME)
        return digits + 1 >= length;
    return beside_more && length >= 2 && length <= 4 && digits + 1 >= length && digits > 0 &&
           !word_direction(word, length, true);
}

static bool is_pair_at(const char *line, const char *at)
{
    return at >= line && g_ascii_isxdigit(at[0]) && g_ascii_isxdigit(at[1]) && !g_ascii_isalnum(at[2]) &&
           (at == line || !g_ascii_isalnum(at[-1]) || at[-1] == 'x');
}

bool hex_has_slip(const char *line, const hex_run_t *run)
{
    const char *after = run->end + strspn(run->end, " ,");
    size_t length = strspn(after, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS);
    const char *beyond = after + length + strspn(after + length, " ,");
    const char *end = run->start;
    bool has_pairs_but_last = run->length >= SHORTEST_FRAME && (size_t)(run->end - run->start) == 3 * run->length - 2;

    if (has_pairs_but_last && run->end[-2] == ' ')
        return true;
    if (is_damaged(after, length,
                   is_pair_at(line, g_str_has_prefix(beyond, "0x") ? beyond + 2 : beyond) ||
                       (!*beyond && g_ascii_isdigit(*after))))
        return true;
    while (end > line && strchr(" ,", end[-1]))
        end--;

    const char *start = end;

    while (start > line && g_ascii_isalnum(start[-1]))
        start--;
    beyond = start;
    while (beyond > line && strchr(" ,", beyond[-1]))
        beyond--;
    return is_damaged(start, (size_t)(end - start), beyond - line >= 2 && is_pair_at(line, beyond - 2));
}

/* It fills an odd last word up with a zero, which the offset in the next line shows. */
static size_t unswap_words(char *words, size_t count, uint64_t offset, const char *next_line)
{
    char *last = words;

    for (char *at = words; *at; at += 4) {
        at += strspn(at, " ");
        last = at;
        for (int i = 0; i < 2; i++) {
            char high = at[i];

            at[i] = at[i + 2];
            at[i + 2] = high;
        }
    }
    if (strlen(next_line) != WORDS_OFFSET_DIGITS || g_ascii_strtoull(next_line, NULL, 16) + 1 != offset + count)
        return count;
    last[2] = '\0';
    return count - 1;
}

bool hex_strip_dump(char *line, const char *next_line, uint64_t *offset)
{
    size_t width = hex_digit_count(line);
    char *at = line + width;
    bool has_only_words = width == WORDS_OFFSET_DIGITS && *at == ' ';
    size_t digits = 0;

    if (width < 4 || width > 16 || !strchr(": ", *at))
        return false;

    uint64_t own = g_ascii_strtoull(line, NULL, 16);
    /* After a single space, 0000 may just as well be two bytes. */
    bool may_be_bytes = width == 4 && *at == ' ' && at[1] != ' ';

    if ((own != 0 && own != *offset) || (!*at && !own) || may_be_bytes)
        return false;
    at += *at == ':';
    while (*at == ' ') {
        size_t gap = strspn(at, " ");
        size_t length = hex_digit_count(at + gap);
        bool is_middle_of_sixteen = gap == 2 && digits == 16 && length == 2;

        if (length == 0 || length % 2 || !strchr(" ", at[gap + length]) || (digits && gap > 1 && !is_middle_of_sixteen))
            break;
        has_only_words = has_only_words && length == 4;
        at += gap + length;
        digits += length;
    }
    *at = '\0';
    memset(line, ' ', width + (line[width] == ':'));
    *offset = own + (has_only_words && digits ? unswap_words(line, digits / 2, own, next_line) : digits / 2);
    return true;
}
