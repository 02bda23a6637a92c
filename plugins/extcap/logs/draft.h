/* The capture that an import writes. It is built apart, so that a failure leaves the output as it was.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_DRAFT_H
#define FIELDTAP_EXTCAP_LOGS_DRAFT_H

#include "import/import.h"

typedef struct draft draft_t;

/* Checks and locks the output. NULL, after saying why, if it cannot be written. */
draft_t *draft_open(const char *path);

/* Makes the draft, no more readable than any of `logs`, up to a NULL, nor than a file that it replaces. False after
 * saying why. */
bool draft_begin(draft_t *draft, const char *const logs[]);

/* The reader for the devices that the logs name. Each record gets the note of those that it has found by then. */
device_reader_t *draft_devices(const draft_t *draft);

/* The callbacks that write into it. */
import_callbacks_t draft_receiver(draft_t *draft);

/* Writes out what those still hold. */
bool draft_flush(draft_t *draft, GError **error);

/* With `keep`, the draft becomes the output. Frees it, and returns whether it has; if it could not, it says why. */
bool draft_close(draft_t *draft, bool keep);

#endif
