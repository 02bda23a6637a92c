/* Time stamps in logs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_TIMESTAMP_H
#define FIELDTAP_IMPORT_TIMESTAMP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What one stamp leaves to the next. Starts as zeros. */
typedef struct {
    /* socat 1.7.4 pads its microseconds to nine digits. */
    bool padded_microseconds;
    int64_t days; /* For stamps without a date: how often midnight has passed. */
    int64_t time_of_day_s;
    int64_t cached_minute; /* A local time, and its distance from UTC. */
    int64_t cached_offset_s;
} timestamp_clock_t;

/* Finds a line's time stamp and overwrites it with spaces. A date without a zone is local time. A time without a date,
 * or with one like 01/02/2026 that has two readings, falls on 1 January 1970. */
bool timestamp_take(timestamp_clock_t *clock, char *line, int64_t *time_us);

/* A decimal number with a point or a comma, in millionths. Moves `*text` past it. False if it is absent or absurd. */
bool timestamp_decimal(const char **text, int64_t *millionths);

/* Microseconds since 1970 of a local midnight plus `seconds`; -1 for a date that does not exist. */
int64_t timestamp_local(timestamp_clock_t *clock, int year, int month, int day, int64_t seconds);

#endif
