/* Tells which logs continue each other, and so are one link.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_ROTATION_H
#define FIELDTAP_EXTCAP_LOGS_ROTATION_H

#include "logs/spool.h"

/* Sorts the logs by their times, gives each track its link, and has `receiver` begin a capture with an interface for
 * each link. Returns their number. */
unsigned rotation_make_links(GPtrArray *logs, const import_callbacks_t *receiver);

#endif
