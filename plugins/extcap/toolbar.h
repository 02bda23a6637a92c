/* Wireshark's interface toolbar: a status line and a log. Nothing here waits for Wireshark.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_TOOLBAR_H
#define FIELDTAP_EXTCAP_TOOLBAR_H

#include <stdbool.h>

/* Declares the controls, as part of the answer to --extcap-interfaces. */
void toolbar_print_controls(void);

/* Takes the two control pipes. Call it before any other thread exists. */
void toolbar_open(const char *from_wireshark, const char *to_wireshark);

/* Adds the message to the log, and shows its first sentence as the status; that of a warning also in the window's
 * status bar. False if there is no toolbar to take it. */
bool toolbar_say(const char *message, bool warning);

/* Gives the last messages a moment to leave. */
void toolbar_close(void);

#endif
