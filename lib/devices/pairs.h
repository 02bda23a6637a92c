/* Names and their values, as configurations and the printed objects of Python and JavaScript have them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_DEVICES_PAIRS_H
#define FIELDTAP_DEVICES_PAIRS_H

#include <glib.h>
#include <stdbool.h>
#include <string.h>

/* Both are without their quotes, and cut where they are too long. */
typedef struct {
    char name[32];
    char value[320];
    char bracket; /* One of {}[] in the place of a value, or 0. */
} pair_t;

/* A whole line of YAML or of an INI file: `name: Hall lamp`, `address = 0x05A1B2C3 # on the back`, `sender:`. */
bool pair_of_line(const char *line, pair_t *pair);

/* Steps to the next value or bracket in a line. False at its end. An item of a list has the name "":
 *
 *     {u'id': '05A1B2C3', eep: ["A5_02_05"]}      {    id 05A1B2C3    eep [    A5_02_05    ]    }
 */
bool pair_next(const char **at, pair_t *pair);

static inline bool pair_is(const pair_t *pair, const char *name)
{
    return g_ascii_strcasecmp(pair->name, name) == 0;
}

/* What follows `words` in the line, or NULL. They must have one of {, w and I, which are rare in logs: to look for that
 * takes a third of the time of strstr(). */
static inline const char *text_behind(const char *line, const char *words)
{
    size_t before = strcspn(words, "{wI");

    for (const char *at = strchr(line, words[before]); at; at = strchr(at + 1, words[before])) {
        if ((size_t)(at - line) >= before && *(at - before) == words[0] &&
            strncmp(at - before, words, strlen(words)) == 0)
            return at - before + strlen(words);
    }
    return NULL;
}

/* The same where the line begins with them. */
static inline const char *text_behind_start(const char *line, const char *words)
{
    return line[0] == words[0] && strncmp(line, words, strlen(words)) == 0 ? line + strlen(words) : NULL;
}

#endif
