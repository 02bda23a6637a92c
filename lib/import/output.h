/* The last stage: makes records of the sightings, and counts them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_OUTPUT_H
#define FIELDTAP_IMPORT_OUTPUT_H

#include "import/formats.h"

#define MAX_INTERFACES 64

typedef struct {
    char *name; /* A CAN channel's, or a protocol's. NULL for one that has had nothing but noise. */
    bool is_can;
    uint64_t dropped; /* Since its latest record. */
} interface_t;

typedef struct {
    const import_settings_t *settings;
    const import_callbacks_t *callbacks;
    accounts_t accounts;
    GError *error;

    sighting_t *latest;      /* It waits, so that the last record can tell of lines that were lost behind it. */
    uint64_t lost_lines;     /* Those that a record has told of. */
    int64_t untimed_us;      /* For the next record that has no time. */
    GByteArray *with_header; /* Room for a record of wm_bus.received. */
    interface_t interfaces[MAX_INTERFACES];
    unsigned interface_count;

    GPtrArray *sources;   /* The descriptions of the formats, */
    GPtrArray *protocols; /* and the names of the protocols, of the frames that are written. */
    uint64_t frames;      /* Damaged ones included. */
    uint64_t bad_frames;
    uint64_t stray_bytes;
} output_t;

void output_init(output_t *output, const import_settings_t *settings, const import_callbacks_t *callbacks);

/* Takes the sighting over. */
void output_add(output_t *output, sighting_t *sighting);

/* Writes the last record. If there are frames, it appends the accounts and what was read to the summary. */
void output_finish(output_t *output, GString *summary);

/* Frees all but the error. */
void output_clear(output_t *output);

#endif
