/* Offers each line to the readers of all formats.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_READERS_H
#define FIELDTAP_IMPORT_READERS_H

#include "import/formats.h"

typedef struct {
    const format_t *format;
    void *state;
    bool is_awake; /* The log has shown a line of its own. */
    bool has_surveyed;
} reader_t;

typedef struct {
    line_t line;
    reader_t *readers; /* One for each of all_formats. */
    reader_t *packets;
    reader_t *last; /* Takes what is left: hex, or packets. */
    bool is_hex_alone;
    const format_t *first_format; /* The first known program of the log, or else what takes the rest. */
    bool is_oldest_first;         /* One of its formats is. */
} readers_t;

void readers_init(readers_t *readers, const import_settings_t *settings);

/* Gives the last sightings, and frees all but those. The caller frees `line.sightings`. */
void readers_finish(readers_t *readers);

/* Wakes the formats that know this line. Returns whether there was one. */
bool readers_wake(readers_t *readers, const char *text);

/* Shows these lines to the formats that have woken since the last call. */
void readers_survey(readers_t *readers, log_line_t *const *lines, unsigned count);

/* Whether any format knows the line as its own. */
bool readers_recognise(const readers_t *readers, const char *text);

/* Reads `line`, and adds to its sightings. Never returns SKIP_FOREIGN. */
skip_t readers_read(readers_t *readers);

#endif
