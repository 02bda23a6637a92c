/* The samples in one MyTooliT frame, as the tree, the statistics and the export need them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_MYTOOLIT_SAMPLES_H
#define FIELDTAP_MYTOOLIT_SAMPLES_H

#include "kit/layout.h"
#include "mytoolit/mytoolit-sensors.h"

/* What the format byte says. A set has one sample of each active channel. */
typedef struct {
    int sets; /* 0 stops the stream. */
    int width;
    int channel_count;
    int channels[MYTOOLIT_CHANNELS]; /* The active ones, counted from 0. */
    int size;                        /* Of a frame in this format. */
} mytoolit_format_t;

typedef enum {
    MYTOOLIT_RATE_ASSUMED, /* That of a holder after a reset: too little is known for a sample's time. */
    MYTOOLIT_RATE_FITTED,
    MYTOOLIT_RATE_CONFIGURED,
} mytoolit_rate_source_t;

/* Where a frame stands in its stream. */
typedef struct {
    const mytoolit_stream_t *stream; /* NULL for a single reading. */
    uint32_t run;                    /* Counts the streams of this node and command. */
    uint32_t began_in;
    uint32_t index;   /* Frames since the stream's first, with the missing ones. */
    unsigned lost;    /* Frames missing just before this one, by the counter. */
    uint32_t paused;  /* Further ones, by the time that has passed. */
    uint32_t missing; /* What the frame adds to the stream's loss: those two, or a pause that proves to be no stall. */
    bool repeat;
    double fitted_rate; /* Frames a second, from as much of the stream as has been read; 0 for none. */
} mytoolit_place_t;

typedef struct {
    const char *sender;
    const char *command;
    bool voltage; /* Of the Voltage command, not of Data. */
    mytoolit_format_t format;
    mytoolit_place_t place;
    double channel_rate; /* In Hz. */
    mytoolit_rate_source_t rate_source;
    double reference; /* In V. */
    bool reference_is_assumed;
    mytoolit_scale_t scales[MYTOOLIT_CHANNELS]; /* In the order of the active channels. */
    int count;                                  /* Of the samples that the frame holds. */
    const uint8_t *bytes;
} mytoolit_samples_t;

static inline uint32_t mytoolit_full_scale(const mytoolit_samples_t *samples)
{
    return UINT32_MAX >> (32 - 8 * samples->format.width);
}

static inline uint32_t mytoolit_raw_sample(const mytoolit_samples_t *samples, int index)
{
    return read_unsigned(samples->bytes + index * samples->format.width, samples->format.width, ENC_LITTLE_ENDIAN);
}

static inline double mytoolit_scaled_sample(const mytoolit_samples_t *samples, int index)
{
    const mytoolit_scale_t *scale = &samples->scales[index % samples->format.channel_count];
    double share = (double)mytoolit_raw_sample(samples, index) / mytoolit_full_scale(samples);
    double value = (share - scale->zero) * scale->span;

    return scale->divider > 0 ? value * scale->divider : value;
}

void mytoolit_register_samples(int proto, module_t *preferences);

/* Dissects the samples at the cursor. `samples` has its names, format and place, and gets the rest. If the frame is
 * not intact, it ends up without samples. */
void mytoolit_dissect_samples(cursor_t *payload, const mytoolit_node_t *node, mytoolit_samples_t *samples);

#endif
