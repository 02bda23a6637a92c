/* Parts the lines of a paste that has lost its line ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_JOINTS_H
#define FIELDTAP_IMPORT_JOINTS_H

#include <glib.h>

/* The lines that the text was made of, for g_strfreev(). NULL if it is one line. */
char **joints_split(const char *text);

#endif
