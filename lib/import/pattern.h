/* Finds a program's phrase in a line, whatever stands before and after it. A pattern is text, in which a space
 * stands for any number of spaces, none included, and:
 *
 *   %h  hex digits: F630        %o  the same, or nothing      %b  bytes with or without a space or dash between, or
 * none %w  a word: RADIO_ERP1      %d  a number: -62.5           %*  anything, up to the pattern's next word
 *   %$  the end of the line
 *
 * All but the last two yield a part. "type %w, payload %h" finds "type RESPONSE, payload 00", with two parts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_PATTERN_H
#define FIELDTAP_IMPORT_PATTERN_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define MAX_PARTS 8

/* Above any packet of a gateway or a meter, and any one read of their ports. */
#define MAX_LOGGED_BYTES 4096

typedef struct {
    const char *start;
    size_t length;
} part_t;

typedef struct {
    part_t part[MAX_PARTS];
    const char *start, *end;
} match_t;

typedef struct {
    size_t length;
    uint8_t data[MAX_LOGGED_BYTES];
} bytes_t;

/* The pattern begins with text. */
bool pattern_find(const char *line, const char *pattern, match_t *match);
bool pattern_occurs(const char *line, const char *pattern);

/* The index of the first pattern that is found, or else `count`. */
unsigned pattern_find_any(const char *line, const char *const *patterns, unsigned count, match_t *match);

bool part_is(part_t part, const char *text);

/* A %d part, or with 16 a %h part. Saturates. */
int64_t part_number(part_t part, unsigned base);

/* A %d part in tenths. */
int part_tenths(part_t part);

/* These replace or extend `bytes` with a %h, %o or %b part. False for half a byte, or for too many. */
bool part_bytes(part_t part, bytes_t *bytes);
bool part_more_bytes(part_t part, bytes_t *bytes);

/* False if there is no room. */
bool bytes_add(bytes_t *bytes, uint8_t byte);

#endif
