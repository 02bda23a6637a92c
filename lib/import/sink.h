/* One import: where the readers of the formats deliver what they find, and the lines that they skip.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SINK_H
#define FIELDTAP_IMPORT_SINK_H

#include "import/import.h"
#include "import/timestamp.h"
#include "records/recorder.h"
#include "records/socketcan.h"

#define MAX_CHANNELS 64
#define MAX_REASONS 12

typedef struct {
    const char *reason;
    uint64_t count;
    GString *ranges; /* All but the open one. */
    unsigned listed;
    uint64_t first, last;
} skipped_t;

typedef struct {
    const import_settings_t *settings;
    const import_callbacks_t *output;
    recorder_t recorder;
    timestamp_clock_t clock;
    char *channels[MAX_CHANNELS];
    unsigned channel_count;
    uint64_t line_number;
    bool timed;
    int64_t time_us; /* The latest in the file, or where it has none a count of the records. */
    uint64_t bytes;
    uint64_t messages; /* CAN frames, and lines that are one message each. */
    skipped_t skipped[MAX_REASONS];
    GError *write_error;
} sink_t;

/* A format of lines. */
typedef struct {
    const char *name;
    const char *description;
    bool can;
    size_t state_size; /* The reader's own, zeroed at first. */
    /* Whether a line is evidence for this format. It sees each line of a sample before `read` sees any. */
    bool (*recognises)(void *state, const char *line);
    /* Returns why the line is skipped, or NULL. It may change the line. */
    const char *(*read)(void *state, sink_t *sink, char *line);
} format_t;

extern const format_t hex_format, socat_format, candump_format, trc_format, asc_format, icotronic_format, csv_format;

void sink_init(sink_t *sink, const import_settings_t *settings, const import_callbacks_t *output,
               const char *description);
void sink_finish(sink_t *sink);
void sink_clear(sink_t *sink);

/* The time of what is delivered from here on. */
void sink_set_time(sink_t *sink, int64_t time_us);

void sink_serial(sink_t *sink, direction_t direction, const uint8_t *bytes, size_t length);

/* Returns why the frame is refused, or NULL. */
const char *sink_can(sink_t *sink, const char *channel, direction_t direction, const can_frame_t *frame);

/* `reason` is a constant. */
void sink_skip(sink_t *sink, const char *reason);
void sink_list_skipped(sink_t *sink, GString *summary);

#endif
