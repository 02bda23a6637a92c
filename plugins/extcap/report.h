/* Messages to the user: on standard error, or in Wireshark's toolbar. Any thread may send them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_REPORT_H
#define FIELDTAP_EXTCAP_REPORT_H

#include <glib.h>
#include <stdbool.h>

/* Always goes to standard error, which Wireshark shows in an error box when the capture has ended. */
void report(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Reports, and is false. */
#define fail(...) (report(__VA_ARGS__), false)

/* A problem that the capture outlives. It goes to the toolbar if there is one, and else to standard error. */
void report_warning(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* What is going well. After report_only_problems() it is kept off standard error. */
void inform(const char *format, ...) G_GNUC_PRINTF(1, 2);
void report_only_problems(void);

/* From here on no message waits for standard error, which Ctrl-S or a full pipe may hold up for ever. Call
 * report_flush() before the process ends. */
void report_in_background(void);
void report_flush(void);

#endif
