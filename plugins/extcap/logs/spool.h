/* Keeps the records of many logs in one temporary file, and gives them back in the order of time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_SPOOL_H
#define FIELDTAP_EXTCAP_LOGS_SPOOL_H

#include <stdio.h>

#include "import/import.h"
#include "logs/listing.h"

/* One interface of a log. */
typedef struct {
    link_type_t type;
    const char *carries; /* Interned: the CAN channel, or else the protocol. */
    unsigned link;       /* Its interface in the capture. */
} track_t;

typedef struct {
    const listed_t *file;
    const char *source; /* Interned. */
    GArray *tracks;
    bool has_dates;            /* The import puts times without a date into 1970. */
    int64_t first_us, last_us; /* The earliest and the latest time; of those with a date, if it has any. */

    /* For spool.c. */
    int64_t offset; /* Of the next record. */
    int64_t next_us;
    uint64_t records; /* That are left. */
} spooled_log_t;

typedef struct {
    FILE *file;
    int64_t size;
    GPtrArray *logs; /* Of spooled_log_t. */
    bool has_failed; /* An error has come from the spool, and not from the log. */
} spool_t;

bool spool_open(spool_t *spool, GError **error);
void spool_close(spool_t *spool);

/* Adds a log, and returns the callbacks that take its records. */
import_callbacks_t spool_add(spool_t *spool, const listed_t *file);

/* Forgets the log that was added last. */
void spool_drop(spool_t *spool);

/* Gives `receiver` all records, each on its track's link. Those of one log keep their order, also where its clock is
 * set back. Of equal times, that of the log which stands first in `logs` goes first. */
bool spool_merge(spool_t *spool, const import_callbacks_t *receiver, GError **error);

#endif
