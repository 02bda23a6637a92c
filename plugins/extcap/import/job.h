/* One import: where the readers of the formats deliver what they find, and the lines that they skip.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_JOB_H
#define FIELDTAP_IMPORT_JOB_H

#include <stdio.h>

#include "can.h"
#include "import/stamp.h"
#include "options.h"
#include "recorder.h"

#define MOST_CHANNELS 64
#define MOST_REASONS 12

typedef struct {
    const char *reason;
    uint64_t count;
    GString *ranges; /* All but the open one. */
    unsigned listed;
    uint64_t first, last;
} skipped_t;

typedef struct {
    const options_t *options;
    FILE *out;
    GByteArray *block;
    recorder_t recorder;
    stamp_clock_t clock;
    char *channels[MOST_CHANNELS];
    unsigned channel_count;
    uint64_t line_number;
    bool timed;
    int64_t time_us; /* The latest in the file, or where it has none a count of the records. */
    uint64_t bytes;
    uint64_t messages; /* CAN frames, and lines that are one message each. */
    skipped_t skipped[MOST_REASONS];
    int write_error;
} job_t;

/* A format of lines. */
typedef struct {
    const char *name;
    const char *description;
    bool can;
    size_t state_size; /* The reader's own, zeroed at first. */
    /* Whether a line is evidence for this format. It sees each line of a sample before `read` sees any. */
    bool (*recognises)(void *state, const char *line);
    /* Returns why the line is skipped, or NULL. It may change the line. */
    const char *(*read)(void *state, job_t *job, char *line);
} format_t;

extern const format_t hex_format, socat_format, candump_format, trc_format, asc_format, icotronic_format, csv_format;

void job_init(job_t *job, const options_t *options, FILE *out, const char *description);
void job_finish(job_t *job);
void job_clear(job_t *job);

/* The time of what is delivered from here on. */
void job_set_time(job_t *job, int64_t time_us);

void job_serial(job_t *job, direction_t direction, const uint8_t *bytes, size_t length);

/* Returns why the frame is refused, or NULL. */
const char *job_can(job_t *job, const char *channel, direction_t direction, const can_frame_t *frame);

/* `reason` is a constant. */
void job_skip(job_t *job, const char *reason);
void job_report_skipped(job_t *job);

#endif
