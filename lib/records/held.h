/* The bytes of one direction that are not yet recorded, and the reads that brought them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_RECORDS_HELD_H
#define FIELDTAP_RECORDS_HELD_H

#include <glib.h>
#include <stdint.h>

typedef struct {
    uint64_t number; /* Its place among the reads of all directions. Times may be equal, or go back. */
    int64_t time_us;
    size_t length; /* How many of its bytes are held. */
    const char *mark;
} line_read_t;

/* Start with zeros. */
typedef struct {
    const uint8_t *bytes; /* Stay where they are until held_append(). */
    size_t length;
    GByteArray *buffer; /* Ends with those bytes. */
    GQueue reads;
} held_t;

/* `read.length` is at least 1. */
void held_append(held_t *held, const uint8_t *bytes, line_read_t read);

/* The read that brought the byte at `offset`, which must be held. */
const line_read_t *held_read_at(const held_t *held, size_t offset);

/* How many of the first `length` bytes came in reads up to the one with this number. */
size_t held_count_until(const held_t *held, size_t length, uint64_t number);

/* The marks on the first `length` bytes, each once and on a line of its own, for g_free(). NULL if they have none. Else
 * it sets where the marked bytes begin and end. */
char *held_marks(const held_t *held, size_t length, size_t *start, size_t *end);

/* Lets go of the first bytes. */
void held_drop(held_t *held, size_t length);

void held_clear(held_t *held);

#endif
