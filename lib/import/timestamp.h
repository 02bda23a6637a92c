/* Time stamps in logs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_TIMESTAMP_H
#define FIELDTAP_IMPORT_TIMESTAMP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DAY_S 86400

/* A number of seconds from September 2001 on counts from 1970. None is after the year 2200. */
#define EARLIEST_EPOCH_S 1000000000
#define LATEST_S INT64_C(7258118400)

/* Of a date such as 01/02/2026. */
typedef enum {
    DATE_ORDER_UNKNOWN,
    DATE_ORDER_DAY_FIRST,
    DATE_ORDER_MONTH_FIRST,
} date_order_t;

/* What one stamp leaves to the next. Starts as zeros. */
typedef struct {
    /* socat 1.7.4 pads its microseconds to nine digits. */
    bool padded_microseconds;
    /* A reader that knows it may set it. Only then is a year of two digits believed. */
    date_order_t date_order;
    uint64_t ambiguous_dates;
    int64_t days; /* For stamps without a usable date: how often midnight has passed. */
    int64_t time_of_day_s;
    int unusable_date;             /* The latest, as one number. */
    int64_t leap_day;              /* 1970 has no 29 February. If the log has, the value of `days` then. */
    int syslog_year, syslog_month; /* Of the latest syslog stamp whose message had a stamp with a year. */
    bool counts_seconds;           /* A line has begun with seconds, so none begins with a spreadsheet's days. */
    int64_t latest_s;              /* The latest local time, in UTC. */
    bool in_second_hour;           /* That was in the repeat of the hour in which summer time ends. */
    int64_t cached_quarter;        /* A quarter of an hour of local time, plus 1, and its distances from UTC. */
    int32_t cached_offsets_s[2];   /* They differ in the hour that repeats. */
} timestamp_clock_t;

typedef enum {
    TIMESTAMP_NONE,
    TIMESTAMP_SECONDS,     /* Since something: [12.345] */
    TIMESTAMP_TIME_OF_DAY, /* It falls in 1970, as its date is missing, ambiguous or without a year. */
    TIMESTAMP_DATED,
} timestamp_kind_t;

typedef struct {
    timestamp_kind_t kind;
    int64_t time_us;
    int64_t time_of_day_s;           /* As written, where hours and minutes are. */
    size_t start, end;               /* In the line. Without a stamp, this may still be a date. */
    size_t second_start, second_end; /* The message's own stamp behind syslog's, if the time is from there. */
} timestamp_t;

/* Finds the first stamp in a line. A date without a zone is local time. */
timestamp_t timestamp_find(timestamp_clock_t *clock, const char *line);

/* The same, and overwrites the stamp with spaces, so that it is not read as bytes. False if there is none. */
bool timestamp_take(timestamp_clock_t *clock, char *line, int64_t *time_us);

/* A decimal number with a point or a comma, in millionths. Moves `*text` past it. False if it is absent or absurd. */
bool timestamp_decimal(const char **text, int64_t *millionths);

/* Microseconds since 1970 of a local midnight plus `seconds`; -1 for a date that does not exist. */
int64_t timestamp_local(timestamp_clock_t *clock, int year, int month, int day, int64_t seconds);

#endif
