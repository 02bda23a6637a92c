/* The dates of M-Bus records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_DATE_H
#define FIELDTAP_WM_BUS_DATE_H

#include "kit/info-line.h"

/* Appends a date of type G, J, F or I, which have 2, 3, 4 and 6 bytes. A part that means "every" reads `*`. If the
 * bytes are no date, appends why not, and returns false. */
bool wm_bus_say_date(info_line_t *text, const uint8_t *bytes, int size);

/* A date in the meter's local time. */
typedef struct {
    int year, month, day;
    bool has_time;
    int second; /* Of the day. */
} civil_date_t;

#define SECONDS_PER_DAY 86400

/* False unless the bytes are one certain date of type G, F or I. */
bool wm_bus_read_date(const uint8_t *bytes, int size, civil_date_t *date);

bool wm_bus_is_date(civil_date_t date);

/* The others take only what wm_bus_is_date() accepts. */

/* As "2025-12-31", "2025-12-31 23:59" or, where there are seconds, "2025-12-31 23:59:30". */
typedef struct {
    char text[sizeof "12025-12-31 23:59:30"];
} date_text_t;

date_text_t wm_bus_date_text(civil_date_t date);

bool wm_bus_is_month_end(civil_date_t date);
/* A month's last day gives that of the other month. */
civil_date_t wm_bus_add_months(civil_date_t date, int months);
civil_date_t wm_bus_add_seconds(civil_date_t date, int64_t seconds);

#endif
