/* A stretch of a line, and the number or the bytes that it spells.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_PARTS_H
#define FIELDTAP_IMPORT_PARTS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* Above any packet of a gateway or a meter, and any one read of their ports. */
#define MAX_LOGGED_BYTES 4096

typedef struct {
    const char *start;
    size_t length;
} part_t;

typedef struct {
    size_t length;
    uint64_t masked; /* A bit for each byte that the writer has hidden, as "xx". Such a byte is 0. */
    uint8_t data[MAX_LOGGED_BYTES];
} bytes_t;

bool part_is(part_t part, const char *text);
bool part_has(part_t part, const char *text);

/* Saturates far above any length, count or code. An absent part is 0. */
int part_number(part_t part, unsigned base);

/* A decimal number with a point or a comma, and without a sign. 0 if it is absent or absurd. */
int64_t part_millionths(part_t part);

/* Reads "F630", "F6 30", "F6-30" or "'0xf6', '0x0'". False for half a byte, a slip, a mask, or too many. */
bool part_bytes(part_t part, bytes_t *bytes);

/* The same, but it appends, and allows masks. */
bool part_more_bytes(part_t part, bytes_t *bytes);

/* Reads Python's b'U\x00', as LITERAL() matches it. False for an absent part, or too many. */
bool part_literal(part_t part, bytes_t *bytes);

/* False if there is no room. */
bool bytes_add(bytes_t *bytes, uint8_t byte);

#endif
