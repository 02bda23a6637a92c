/* Lines that have been read ahead: a sample to tell the format from, or all of a log that is read from its end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_BACKLOG_H
#define FIELDTAP_IMPORT_BACKLOG_H

#include "import/lines.h"

typedef struct {
    uint64_t number;
    uint32_t offset; /* In the backlog's text. */
    bool too_long;
} held_line_t;

typedef struct {
    lines_t *lines;
    GString *text; /* Each line ends with a NUL. */
    GArray *held;
    guint first;   /* The lines before it have been taken. */
    GString *line; /* The one that was taken last. */
    held_line_t taken;
    bool ended; /* The input has no more lines. */
} backlog_t;

void backlog_init(backlog_t *backlog, lines_t *lines);
void backlog_clear(backlog_t *backlog);

/* Reads ahead until the lines take `size` bytes of memory, or the input ends. Blank lines are dropped. */
void backlog_fill(backlog_t *backlog, size_t size);

guint backlog_count(const backlog_t *backlog);
const char *backlog_line(const backlog_t *backlog, guint index);

/* Turns the order of the held lines round. */
void backlog_reverse(backlog_t *backlog);

/* Puts the next line, held or not, into `line` and `taken`. It may be empty. False at the end. */
bool backlog_take(backlog_t *backlog);

#endif
