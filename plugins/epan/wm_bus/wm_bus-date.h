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

#endif
