/* Finds the rows of all formats in a line, in one pass.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_ROWS_H
#define FIELDTAP_IMPORT_ROWS_H

#include "import/formats.h"

/* A place where a row's words stand. Start with `text` alone, and clear it after the last call. */
typedef struct {
    const char *text;
    const char *at;          /* Where the search goes on. */
    struct row_entry *entry; /* The row found there. */
    const char *start;       /* Of its match. */
    bool has_passed;
    size_t length;
    unsigned format; /* Its place in all_formats. */
    match_t match;
} row_search_t;

/* Moves on to the next words of any row, or to a format's clue, for which `match.row` is NULL. The rows of whole lines
 * come last. False at the end. */
bool rows_next(row_search_t *search);

/* Whether the row's regex matches behind those words. If so, it fills in `match`, but for its `before`. */
bool rows_match(row_search_t *search);

/* Goes on behind the match. */
void rows_pass(row_search_t *search);

void rows_clear(row_search_t *search);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(row_search_t, rows_clear)

#endif
