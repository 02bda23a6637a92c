/* What the text around a run of hex says of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_HEX_CONTEXT_H
#define FIELDTAP_IMPORT_HEX_CONTEXT_H

#include "framing/framer.h"
#include "import/hex-runs.h"

/* Among words, fewer bytes than the shortest frame has are a number or an ID. */
#define SHORTEST_FRAME 5

/* Starts as zeros. */
typedef struct {
    direction_t word;
    direction_t arrow;
    bool prose; /* There are other words than a direction. */
} hex_context_t;

void hex_read_context(hex_context_t *context, const char *at, const char *end);

/* A word beats an arrow. */
direction_t hex_direction(const hex_context_t *context);

/* Whether a word beside the run is nearly hex, so that reading the run would silently lose some bytes. */
bool hex_has_slip(const char *line, const hex_run_t *run);

/* Of a row of hexdump, xxd, od or Wireshark, leaves only the bytes, in their order. False for any other line. A row
 * begins with the count of the bytes before it, which `offset` keeps. */
bool hex_strip_dump(char *line, const char *next_line, uint64_t *offset);

#endif
