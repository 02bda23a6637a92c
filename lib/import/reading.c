/* Reads a raw dump, and holds what that has in common with reading text.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/reading.h"

#define DEFAULT_SEARCH_LIMIT_MB 1024

/* Bytes of no known protocol are recorded in pieces of this size. */
#define NOISE_RECORD 4096

bool reading_is_contradicted(watch_t *watch, const sink_t *sink)
{
    const recorder_t *recorder = &sink->recorder;

    if (sink->settings->framer || !sink->framer)
        return false;
    if (recorder->frames != watch->frames)
        *watch = (watch_t){.frames = recorder->frames, .stray_bytes = recorder->stray_bytes};
    return recorder->stray_bytes > watch->stray_bytes + MAX_STRAY_IN_A_ROW;
}

bool reading_gives_up(sink_t *sink, const lines_t *lines)
{
    unsigned limit_mb = sink->settings->search_limit_mb ? sink->settings->search_limit_mb : DEFAULT_SEARCH_LIMIT_MB;
    bool found = sink->frames > 0 || !g_queue_is_empty(&sink->echoes) ||
                 (sink->framer && sink->recorder.frames + sink->recorder.bad_frames > 0);

    if (found || sink->error)
        return sink->error != NULL;
    if (!sink->framer && sink->serial_bytes >> 20 >= MAX_SEARCH_MB)
        limit_mb = MAX_SEARCH_MB;
    if (lines->bytes_read >> 20 >= limit_mb)
        g_set_error(&sink->error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES,
                    "%s has no frame of a known protocol in its first %u MB, read as %s", sink->settings->name,
                    limit_mb, sink->source);
    return sink->error != NULL;
}

/* False if the input has ended. */
static bool fill(GByteArray *sample, lines_t *lines, size_t size)
{
    while (sample->len < size) {
        const uint8_t *bytes;
        size_t length;

        if (!lines_next_bytes(lines, &bytes, &length))
            return false;
        g_byte_array_append(sample, bytes, (guint)length);
    }
    return true;
}

static weighing_verdict_t weigh(const sink_t *sink, const GByteArray *sample)
{
    weighing_t weighing;

    weighing_init(&weighing, sink->serial_bytes);
    weighing_add(&weighing, DIRECTION_UNKNOWN, sample->data, sample->len);

    weighing_verdict_t verdict = weighing_verdict(&weighing);

    weighing_clear(&weighing);
    return verdict;
}

/* Returns whether more input follows the sample. */
static bool find_protocol(sink_t *sink, lines_t *lines, GByteArray *sample)
{
    weighing_verdict_t verdict;
    size_t size = 2 * MIN_SAMPLE;
    bool more;

    do {
        more = fill(sample, lines, size);
        verdict = weigh(sink, sample);
        size *= 4;
    } while (more && verdict.framer && verdict.bits < WEIGHING_AMPLE && size <= MAX_SAMPLE);
    if (verdict.framer && (!sink->framer || verdict.bits >= WEIGHING_AMPLE))
        sink_use_framer(sink, verdict.framer);
    return more;
}

static void record_noise(sink_t *sink, const uint8_t *bytes, size_t length)
{
    sink->serial_bytes += length;
    for (size_t at = 0; at < length; at += NOISE_RECORD) {
        const record_t record = {
            .time_us = sink_next_time(sink),
            .dissector = "fieldtap",
            .bytes = bytes + at,
            .length = MIN(length - at, NOISE_RECORD),
        };

        sink_message(sink, &record, PIECE_NOISE);
    }
}

void read_raw(sink_t *sink, lines_t *lines)
{
    g_autoptr(GByteArray) sample = g_byte_array_new();
    watch_t watch = {0};
    bool more = true;

    sink->source = IMPORT_RAW_SOURCE;
    while (more && !reading_gives_up(sink, lines)) {
        if (!sink->framer || reading_is_contradicted(&watch, sink))
            more = find_protocol(sink, lines, sample);
        else
            more = fill(sample, lines, 1);

        /* Frames may begin at the end of a sample that has too few of them, so its second half is weighed again. */
        guint length = more && !sink->framer ? sample->len / 2 : sample->len;

        if (sink->framer)
            sink_serial(sink, DIRECTION_UNKNOWN, sample->data, length);
        else
            record_noise(sink, sample->data, length);
        if (length > 0)
            g_byte_array_remove_range(sample, 0, length);
    }
}
