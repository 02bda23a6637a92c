/* What the user is told of an import besides its frames: the lines that were skipped, and what was changed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_REMARKS_H
#define FIELDTAP_IMPORT_REMARKS_H

#include <glib.h>
#include <stdint.h>

typedef struct {
    GArray *skipped; /* One entry for each reason. */
    GArray *counted;
} remarks_t;

void remarks_init(remarks_t *remarks);
void remarks_clear(remarks_t *remarks);

/* "skipped 3 lines with REASON: lines 1-2, 7". The reason is a constant. */
void remarks_skip(remarks_t *remarks, const char *reason, uint64_t line_number);

/* "WHAT: 12". The text is a constant, and its counts add up. */
void remarks_count(remarks_t *remarks, const char *what, uint64_t count);

void remarks_list(remarks_t *remarks, GString *summary);

#endif
