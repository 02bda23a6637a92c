/* The file being imported, as bytes or as lines of UTF-8, whatever its encoding and line ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SOURCE_H
#define FIELDTAP_IMPORT_SOURCE_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Room for any protocol's longest frame, written as "0x55, ". */
#define LONGEST_LINE (1 << 20)

/* A copy made before any reading, with `file` set to NULL, reads just the first buffer: a sample. */
typedef struct {
    FILE *file;
    uint8_t buffer[1 << 16];
    size_t length;
    size_t at;
    unsigned unit; /* Bytes in a code unit: 1, 2 or 4. */
    bool big_endian;
    bool after_return;
    int error;
    uint64_t line_number;
    bool too_long; /* The last line was, and has been returned empty. */

    uint64_t size; /* 0 where no progress is shown. */
    uint64_t done;
    int64_t shown_us;
    bool showing;
} source_t;

/* Reads the first buffer. */
void source_open(source_t *source, FILE *file);
void source_close(source_t *source);

bool source_is_text(const source_t *source);

/* Both are false at the end. A line is trimmed, has no control characters, and no other space than ' '. */
bool source_line(source_t *source, GString *line);
bool source_bytes(source_t *source, const uint8_t **bytes, size_t *length);

#endif
