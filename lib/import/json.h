/* Walks through the JSON in one line. That may be any part of a document, and have other text around it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_JSON_H
#define FIELDTAP_IMPORT_JSON_H

#include "import/parts.h"

typedef enum {
    JSON_OPEN,   /* An object begins. `name` is that of its member, if it is one. */
    JSON_CLOSE,  /* An object ends. */
    JSON_MEMBER, /* One with a string or a number. */
    JSON_CUT,    /* The line ends inside the string of this member. */
} json_event_t;

/* Strings come without their quotes, and with their escapes. */
typedef void (*json_fn)(void *context, json_event_t event, part_t name, part_t value);

/* It also takes what JavaScript and Python print: bare names, and 'words' in single quotes. */
void json_walk(const char *text, json_fn visit, void *context);

#endif
