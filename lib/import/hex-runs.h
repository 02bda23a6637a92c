/* Finds the stretches of a line that spell bytes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_HEX_RUNS_H
#define FIELDTAP_IMPORT_HEX_RUNS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *start;
    const char *end;
    /* Numbers between commas that could also be decimal, or can only be. */
    bool may_be_decimal;
    bool must_be_decimal;
} hex_run_t;

/* The byte that two hex digits spell. */
uint8_t hex_pair(const char *digits);

/* Finds the next run at or after `from`, and replaces `bytes` with its own. */
bool hex_run_next(const char *line, const char *from, hex_run_t *run, GByteArray *bytes);

/* Replaces `bytes` with the decimal reading of a run that may have one. */
void hex_run_decimal(const hex_run_t *run, GByteArray *bytes);

#endif
