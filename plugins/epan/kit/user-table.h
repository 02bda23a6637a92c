/* A table in the preferences (a UAT) whose cells are all text, for settings.h to read:
 *
 *     enum { CELL_ID, CELL_KEY };
 *     static const user_column_t columns[] = {{CELL_ID, "ID", "In hex"}, {CELL_KEY, "Key", "32 hex digits"}, {0}};
 *     static user_table_t keys = {.name = "Example keys", .file = "example_keys", .columns = columns, .check = check};
 *
 *     user_table_register(&keys, preferences, "keys", "Keys", "The key of each device");
 *     ... keys.rows[i].cells[CELL_KEY] ...
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_USER_TABLE_H
#define FIELDTAP_KIT_USER_TABLE_H

#include "kit/settings.h"

#include <epan/prefs.h>

#define USER_TABLE_MAX_CELLS 8

typedef struct {
    char *cells[USER_TABLE_MAX_CELLS]; /* An empty one may be NULL. */
    const struct user_table *table;    /* Wireshark has a row checked without saying whose it is. */
} user_row_t;

typedef struct {
    unsigned cell; /* Its place in `cells`. The order of the columns is that of the dialog and the file. */
    const char *title;
    const char *description;
} user_column_t;

typedef struct user_table {
    const char *name;
    const char *file;                      /* In the profile's folder, and for `-o uat:`. */
    const user_column_t *columns;          /* Ends with {0}. */
    char *(*check)(const user_row_t *row); /* Returns NULL, or what is wrong for the caller to g_free(). */
    void (*load)(void);                    /* Called when the rows have changed. May be NULL. */
    void (*forget)(void);                  /* Called when they are dropped. May be NULL. */

    /* Wireshark fills these in. The rows of a file are there even if `check` fails. */
    struct epan_uat *uat;
    user_row_t *rows;
    unsigned count;
} user_table_t;

/* `table` must be static. The other arguments are those of prefs_register_uat_preference(). */
void user_table_register(user_table_t *table, module_t *preferences, const char *name, const char *title,
                         const char *description);

#endif
