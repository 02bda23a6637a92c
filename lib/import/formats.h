/* A source of logs. Each is one file in formats/, and one row in formats.c.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_FORMATS_H
#define FIELDTAP_IMPORT_FORMATS_H

#include "import/sink.h"

/* A reader's reason for a line that is none of its own. Other formats of the family may then take it. */
extern const char no_packet[];

#define BROKEN_PACKET "a packet that is cut short or miscopied"

typedef enum {
    FAMILY_SERIAL,  /* The bytes of a serial line, of any protocol. */
    FAMILY_ENOCEAN, /* See enocean.h. */
    FAMILY_METERS,  /* See meters.h. */
    FAMILY_CAN,
} family_t;

typedef struct {
    const char *name; /* For --format. */
    const char *description;
    family_t family;
    /* It knows bytes by their content, not lines by their words, and so gives way to a format that does. */
    bool generic;
    /* Its lines hang together, so that it is never read from its end. */
    bool oldest_first;
    /* The reader's own state: zeroed at first, copied for trials, and so without memory of its own. */
    size_t state_size;
    /* Whether a line is evidence for this format. */
    bool (*recognises)(const char *line);
    /* Optional. It sees each line of a sample before `read` sees any. */
    void (*survey)(void *state, const char *line);
    /* Returns why the line is skipped, or NULL. It may change the line. */
    const char *(*read)(void *state, sink_t *sink, char *line);
    /* Optional. It comes after the last line. */
    void (*finish)(void *state, sink_t *sink);
} format_t;

/* Ends with NULL. Of two that recognise as many lines, the earlier wins. */
extern const format_t *const all_formats[];

/* What any text is taken for if no other format recognises it: without and with --protocol wm_bus. */
extern const format_t hex_format, packets_format;

#endif
