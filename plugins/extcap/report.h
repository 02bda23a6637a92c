/* Messages to the user, on standard error.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_REPORT_H
#define FIELDTAP_EXTCAP_REPORT_H

#include <glib.h>
#include <stdbool.h>

void report(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Reports, and is false. */
#define fail(...) (report(__VA_ARGS__), false)

/* Wireshark shows whatever an extcap writes as an error, so there only report() may speak. */
void report_only_problems(void);
void inform(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
