/* Finds the files that the arguments of an import stand for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_LISTING_H
#define FIELDTAP_EXTCAP_LOGS_LISTING_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *path;
    char *shown;         /* The path as text that is safe to print. */
    const char *name;    /* The end of that, without the folder that all have in common. */
    const char *refusal; /* Why it is not to be opened, or NULL. */
    uint64_t size;
    bool is_argument; /* It was not just found in a folder. */
} listed_t;

/* An array of listed_t, with each file once, however many names it has. A folder's are in the order of their names. */
GPtrArray *listing_new(char *const arguments[]);

#endif
