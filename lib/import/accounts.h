/* What became of the lines that gave no record, and what else the user is told of an import.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_ACCOUNTS_H
#define FIELDTAP_IMPORT_ACCOUNTS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* What a reader makes of a line. accounts.c has the words. Of two answers for one line, the later here counts. */
typedef enum {
    SKIP_FOREIGN, /* It is none of this reader's, and the next may try. */
    SKIP_NO_FRAME,
    SKIP_NONE, /* It has given sightings, or is a heading. */
    SKIP_NO_BYTES,
    SKIP_UNKNOWN_BYTES,
    SKIP_CHANCE,
    SKIP_CLASSIC_MASTER,
    SKIP_CUT,
    SKIP_SLIP,
    SKIP_INCOMPLETE,
    SKIP_NEEDS_TRACE,
    SKIP_DUMP_REPEATS,
    SKIP_TOO_LONG,
    SKIP_BAD_DATE,
    SKIP_BAD_TIME,
    SKIP_CAN_COLUMNS,
    SKIP_CAN_DATA,
    SKIP_CAN_INVALID,
    SKIP_CAN_STATUS,
    SKIP_CAN_XL,
    SKIP_CHANNELS,
    SKIP_REASONS,
} skip_t;

typedef enum {
    COUNT_REVERSED,
    COUNT_AMBIGUOUS_DATES,
    COUNT_ECHOES,
    COUNT_REBUILT,
    COUNT_KEY_BYTES,
    COUNT_ERROR_FRAMES,
    COUNT_DROPPED,
    COUNT_KINDS,
} count_kind_t;

/* The summary names this many stretches of lines for each reason, so that memory does not grow with the input. */
#define MAX_LINE_RANGES 30

typedef struct {
    uint64_t first, last;
} line_range_t;

typedef struct {
    uint64_t count;
    line_range_t ranges[MAX_LINE_RANGES];
    unsigned range_count;
    bool has_more;
} skipped_lines_t;

/* Starts as zeros. */
typedef struct {
    skipped_lines_t skipped[SKIP_REASONS];
    uint64_t counts[COUNT_KINDS];
    uint64_t lost_lines; /* Skipped lines that seem to hold frames, */
    uint64_t lost_line;  /* and the number of the latest. */
} accounts_t;

void accounts_skip(accounts_t *accounts, skip_t reason, uint64_t line);

/* Appends lines such as "skipped 3 lines with no frame: lines 1-2, 7". */
void accounts_list(const accounts_t *accounts, GString *summary);

#endif
