/* No parser of JSON or YAML would do: a pasted configuration has lost its indentation, and stands between other text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "devices/pairs.h"

#define BLANKS " \t"
#define BRACKETS "{}[]"

static void copy(char *to, size_t size, const char *from, size_t length)
{
    length = MIN(length, size - 1);
    memcpy(to, from, length);
    to[length] = '\0';
}

static bool is_quote(char character)
{
    return character == '"' || character == '\'';
}

/* Returns what is behind the string. One that does not end is empty, as anything may follow its true end. */
static const char *read_quoted(const char *at, char *to, size_t size)
{
    char quote = *at++;
    size_t length = 0;

    for (; *at && (*at != quote || at[1] == quote); at++) {
        /* Python puts a backslash before a quote, and YAML doubles it. */
        if (*at == quote || (*at == '\\' && (is_quote(at[1]) || at[1] == '\\')))
            at++;
        if (length + 1 < size)
            to[length++] = *at;
    }
    to[*at ? length : 0] = '\0';
    return *at ? at + 1 : at;
}

/* It ends at a comment, and before the next name where a paste has joined the lines: that may be "password". */
static void read_rest(const char *at, char *to, size_t size)
{
    size_t length = 0;

    for (size_t word = 0; at[word] && at[word] != '#'; word = length + strspn(at + length, BLANKS)) {
        size_t end = word + strcspn(at + word, BLANKS);

        if (at[end - 1] == ':' && word > 0)
            break;
        length = end;
    }
    copy(to, size, at, length);
}

bool pair_of_line(const char *line, pair_t *pair)
{
    size_t length = 0;

    while (g_ascii_isalpha(line[length]) || line[length] == '_')
        length++;
    if (length == 0)
        return false;

    const char *at = line + length + strspn(line + length, BLANKS);

    if (*at != ':' && *at != '=')
        return false;
    at += 1 + strspn(at + 1, BLANKS);
    copy(pair->name, sizeof pair->name, line, length);
    pair->bracket = '\0';
    if (is_quote(*at))
        read_quoted(at, pair->value, sizeof pair->value);
    else
        read_rest(at, pair->value, sizeof pair->value);
    return true;
}

static const char *read_word(const char *at, char *to, size_t size)
{
    /* Python 2 marks its strings so. */
    if (at[0] == 'u' && is_quote(at[1]))
        at++;
    if (is_quote(*at))
        return read_quoted(at, to, size);

    size_t length = strcspn(at, BLANKS BRACKETS ",:=\"'");

    copy(to, size, at, length);
    return at + length;
}

bool pair_next(const char **at, pair_t *pair)
{
    pair->name[0] = '\0';
    pair->value[0] = '\0';
    pair->bracket = '\0';
    for (*at += strspn(*at, BLANKS ",:="); **at; *at += strspn(*at, BLANKS ",:=")) {
        if (strchr(BRACKETS, **at)) {
            pair->bracket = *(*at)++;
            return true;
        }
        *at = read_word(*at, pair->value, sizeof pair->value);
        *at += strspn(*at, BLANKS);
        if (pair->name[0] || (**at != ':' && **at != '='))
            return true;
        copy(pair->name, sizeof pair->name, pair->value, strlen(pair->value));
        pair->value[0] = '\0';
    }
    return pair->name[0];
}
