/* One import's output: where the readers of the formats deliver what they find.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMPORT_SINK_H
#define FIELDTAP_IMPORT_SINK_H

#include "framing/weighing.h"
#include "import/import.h"
#include "import/remarks.h"
#include "import/timestamp.h"
#include "records/recorder.h"
#include "records/socketcan.h"

#define MAX_CHANNELS 64
#define MAX_PROTOCOLS 8

#define UNKNOWN_BYTES "bytes of no known protocol"

/* One direction of the serial line. */
typedef struct {
    uint64_t fed;      /* Bytes given to the recorder, */
    uint64_t recorded; /* and those that have come back as records. */
    GArray *secrets;   /* The stretches between the two that may be keys. */
    bool unfinished;   /* While the protocol is unknown: the latest bytes seem to end inside a frame. */
} sink_side_t;

typedef struct {
    const import_settings_t *settings;
    const import_callbacks_t *output; /* NULL in a trial. */
    weighing_t *trial;                /* In a trial, this gets the serial line's bytes, and nothing is written. */
    const char *source;               /* What the input is taken for. */
    remarks_t remarks;
    GError *error;

    timestamp_clock_t clock;
    bool timed;
    int64_t time_us; /* The latest in the file, or where it has none a count of the records. */

    char *channels[MAX_CHANNELS];
    uint64_t dropped[MAX_CHANNELS]; /* Since the channel's latest record. */
    unsigned channel_count;

    const framer_t *framer; /* The serial line's protocol. While it is NULL, there is no recorder. */
    recorder_t recorder;
    sink_side_t sides[DIRECTIONS];

    GQueue echoes; /* See echoes.h. */

    /* The counts are complete after sink_finish(). */
    const char *protocols[MAX_PROTOCOLS];
    uint64_t frames; /* Damaged ones included. */
    uint64_t bad_frames;
    uint64_t stray_bytes;
    uint64_t serial_bytes;
} sink_t;

void sink_init(sink_t *sink, const import_settings_t *settings, const import_callbacks_t *output);
void sink_finish(sink_t *sink);
void sink_clear(sink_t *sink);

/* The time of what is delivered from here on. */
void sink_set_time(sink_t *sink, int64_t time_us);

/* The same from the line's time stamp. False if it has none. */
bool sink_set_time_from(sink_t *sink, const char *line);

/* The time for one record. */
int64_t sink_next_time(sink_t *sink);

/* Sets or changes the serial line's protocol. */
void sink_use_framer(sink_t *sink, const framer_t *framer);

/* Bytes of the serial line, cut anywhere. Returns why they are left out, or NULL. */
const char *sink_serial(sink_t *sink, direction_t direction, const uint8_t *bytes, size_t length);

/* The same for bytes that may be a key: only those that turn out to lie in an intact frame are kept. */
const char *sink_serial_secret(sink_t *sink, direction_t direction, const uint8_t *bytes, size_t length);

/* What the line's protocol, or any while it is unknown, makes of the start of these bytes. */
piece_kind_t sink_judge(const sink_t *sink, const uint8_t *bytes, size_t length);

/* Whether the bytes so far end inside a frame. */
bool sink_is_inside_frame(const sink_t *sink, direction_t direction);

/* A record that is whole as it is, and has its time. `kind` says how it counts. */
void sink_message(sink_t *sink, const record_t *record, piece_kind_t kind);

/* Returns why the frame is refused, or NULL. */
const char *sink_can(sink_t *sink, const char *channel, direction_t direction, const can_frame_t *frame);

/* An error frame of which the log says no more than `comment`. */
const char *sink_can_error(sink_t *sink, const char *channel, direction_t direction, const char *comment);

/* The logging host has lost frames of this channel. */
void sink_can_dropped(sink_t *sink, const char *channel, uint64_t count);

#endif
