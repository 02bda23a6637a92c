/* Takes a text through the readers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_TEXT_H
#define FIELDTAP_IMPORT_TEXT_H

#include "import/lines.h"
#include "import/serial.h"

/* For the message where nothing is found. */
typedef struct {
    const format_t *format; /* What the text was taken for. */
    uint64_t line;          /* The first that seems to have bytes, or 0. */
} text_example_t;

/* Stops early, with the output's error set, if that fails or the text has no frame within the limits. */
void text_read(lines_t *lines, serial_t *serial, text_example_t *example);

#endif
