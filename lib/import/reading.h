/* Reads an input to its end: as the bytes of a serial line, or as lines of text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_READING_H
#define FIELDTAP_IMPORT_READING_H

#include "import/formats.h"
#include "import/lines.h"

/* The sample from which format and protocol are told. It grows while it leaves doubt. */
#define MIN_SAMPLE (64 << 10)
#define MAX_SAMPLE (4 << 20)

/* The protocol is weighed anew when this many stray bytes have come without a frame. */
#define MAX_STRAY_IN_A_ROW 512

/* How far a serial line's bytes are searched for their first frame. */
#define MAX_SEARCH_MB 16

/* Tells when the traffic contradicts the protocol. Starts as zeros. */
typedef struct {
    uint64_t frames;
    uint64_t stray_bytes; /* When the latest frame was noticed. */
} watch_t;

/* The line to show when nothing is found. */
typedef struct {
    uint64_t number; /* 0 if there is none. */
    char text[100];
    bool has_bytes;
} example_t;

bool reading_is_contradicted(watch_t *watch, const sink_t *sink);

/* True, with the sink's error set, if so much has been read without a frame that the import gives up. */
bool reading_gives_up(sink_t *sink, const lines_t *lines);

void read_raw(sink_t *sink, lines_t *lines);

/* Returns the format that the text has been taken for. */
const format_t *read_text(sink_t *sink, lines_t *lines, example_t *example);

#endif
