/* Keeps the keys in a log's text out of the capture.
 *
 * A program's own lines are safe by their form: a row takes the frame, and nothing beside it. Other hex may be a key.
 * Its reader asks here, and marks it. What is marked is written only inside an intact frame, where it was on the wire.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_KEYS_H
#define FIELDTAP_IMPORT_KEYS_H

#include "import/hex-runs.h"
#include "import/sighting.h"

/* Whether the text speaks of a key or another secret. */
bool keys_are_named(const char *text);

/* Whether the run has the shape of a key: 16 bytes, alone or behind an id. */
bool keys_have_shape(const hex_run_t *run);

/* The filter: takes out the bytes that are marked, unless the frame is intact. Returns how many. */
size_t keys_remove(sighting_t *sighting);

#endif
