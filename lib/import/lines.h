/* The file being imported, as bytes or as lines of UTF-8, whatever its encoding and line ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_LINES_H
#define FIELDTAP_IMPORT_LINES_H

#include "import/import.h"

/* Room for any protocol's longest frame, written as "0x55, ". */
#define MAX_LINE (1 << 20)

typedef struct {
    import_input_t input;
    uint8_t buffer[1 << 16];
    size_t length;
    size_t at;
    unsigned unit; /* Bytes in a code unit: 1, 2 or 4. */
    bool big_endian;
    bool after_return;
    bool was_broken_off; /* The last line, by a run of NULs. */
    bool ended;
    GError *error;
    uint64_t bytes_read;
    uint64_t hole; /* NULs in front of the buffer, which count only as bytes. */
    uint64_t line_number;
    bool too_long; /* The last line was, and has been returned empty. */
} lines_t;

/* Reads the first buffer, from behind any run of NULs. */
void lines_open(lines_t *lines, import_input_t input);

bool lines_are_text(const lines_t *lines);

/* Both are false at the end. A line is trimmed, has no control characters, and no other space than ' '. */
bool lines_next(lines_t *lines, GString *line);
bool lines_next_bytes(lines_t *lines, const uint8_t **bytes, size_t *length);

#endif
