/* Runs the import on one open file, and shows how far it has come.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EXTCAP_LOGS_INPUT_H
#define FIELDTAP_EXTCAP_LOGS_INPUT_H

#include <stdio.h>

#include "import/import.h"
#include "options.h"

typedef struct {
    uint64_t size; /* Of all that is to be read. 0 where no progress is shown. */
    uint64_t done;
    int64_t shown_us;
} progress_t;

/* Progress is shown only on a terminal, and only for an input that takes a while. */
progress_t progress_begin(uint64_t size);
void progress_end(const progress_t *progress);

typedef struct {
    const char *name; /* For messages. */
    FILE *file;
    progress_t *progress;
    device_reader_t *devices;
} input_t;

/* As import_run(). */
bool input_import(const input_t *input, const options_t *options, const import_callbacks_t *receiver, GString *summary,
                  GError **error);

#endif
