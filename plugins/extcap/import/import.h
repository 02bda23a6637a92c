/* `import`: turns a dump or a log into a capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_IMPORT_H
#define FIELDTAP_IMPORT_IMPORT_H

#include <stdio.h>

#include "options.h"

bool run_import(const options_t *options);

/* Reads `in` to its end and writes a pcapng file to `out`. False, after saying why, if that is not worth keeping. */
bool import_stream(const options_t *options, FILE *in, FILE *out);

#endif
