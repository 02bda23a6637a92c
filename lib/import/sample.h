/* What a sample of lines shows: their format, their order, and whether they are a quotation.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SAMPLE_H
#define FIELDTAP_IMPORT_SAMPLE_H

#include "import/backlog.h"
#include "import/formats.h"

typedef struct {
    const format_t *format;
    unsigned lines; /* How many it recognises. */
} vote_t;

/* The format that recognises the most lines, among those that the settings allow. */
vote_t sample_vote(const backlog_t *sample, const import_settings_t *settings);

/* Whether "> " before a line is Markdown's mark for a quotation, rather than a direction. */
bool sample_is_quoted(const backlog_t *sample);

/* The line without that mark. A format of FAMILY_SERIAL has it only if the sample `is_quoted`. */
const char *sample_unquote(const format_t *format, bool is_quoted, const char *line);

/* Whether day or month comes first in a date such as 01/02/2026, if another date in the sample shows it. */
date_order_t sample_date_order(const backlog_t *sample);

bool sample_is_newest_first(const backlog_t *sample, const format_t *format, date_order_t date_order);

#endif
