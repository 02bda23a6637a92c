/* One import.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/job.h"

#include <errno.h>
#include <inttypes.h>

#include "report.h"

/* Records without a time follow each other well inside every protocol's time-outs. */
#define UNTIMED_STEP_US 1000
#define MOST_RANGES 30

static void write_block(job_t *job)
{
    if (!job->write_error && fwrite(job->block->data, 1, job->block->len, job->out) != job->block->len)
        job->write_error = errno;
    g_byte_array_set_size(job->block, 0);
}

/* MOST_CHANNELS if there is no room for another. */
static unsigned interface_of(job_t *job, link_type_t type, const char *name)
{
    unsigned n = 0;

    while (n < job->channel_count && !g_str_equal(job->channels[n], name))
        n++;
    if (n == job->channel_count && n < MOST_CHANNELS) {
        job->channels[job->channel_count++] = g_strdup(name);
        pcapng_interface(job->block, type, name);
    }
    return n;
}

static void write_record(void *context, const record_t *record)
{
    job_t *job = context;
    record_t own = *record;

    if (!job->timed) {
        own.time_us = job->time_us;
        job->time_us += UNTIMED_STEP_US;
    }
    if (job->options->values[OPTION_SWAP] && own.direction != DIRECTION_UNKNOWN)
        own.direction = own.direction == DIRECTION_TO_HOST ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    pcapng_record(job->block, &own);
    write_block(job);
}

void job_init(job_t *job, const options_t *options, FILE *out, const char *description)
{
    g_autofree char *comment = g_strconcat("Imported from ", description, NULL);

    *job = (job_t){.options = options, .out = out, .block = g_byte_array_new()};
    recorder_init(&job->recorder, options->framer, true, write_record, job);
    pcapng_section(job->block, comment);
}

void job_set_time(job_t *job, int64_t time_us)
{
    job->timed = true;
    job->time_us = time_us;
}

void job_serial(job_t *job, direction_t direction, const uint8_t *bytes, size_t length)
{
    const char *dissector = job->options->line_dissector;

    if (job->channel_count == 0) {
        g_autofree char *name = g_path_get_basename(job->options->input);

        interface_of(job, LINK_EXPORTED_PDU, name);
    }
    job->bytes += length;
    if (dissector) {
        job->messages++;
        write_record(job, &(record_t){0, job->time_us, direction, dissector, bytes,
                                      .length = MIN(length, PCAPNG_LONGEST_RECORD / 2)});
    } else {
        recorder_feed(&job->recorder, direction, job->time_us, bytes, length);
        recorder_flush_noise(&job->recorder, direction);
    }
}

const char *job_can(job_t *job, const char *channel, direction_t direction, const can_frame_t *frame)
{
    uint8_t bytes[SOCKETCAN_LONGEST];

    if (!can_is_valid(frame))
        return "an identifier or a length that CAN does not allow";

    unsigned interface = interface_of(job, LINK_SOCKETCAN, channel);

    if (interface == MOST_CHANNELS)
        return "more than " G_STRINGIFY(MOST_CHANNELS) " channels";
    job->messages++;
    write_record(job, &(record_t){interface, job->time_us, direction, NULL, bytes, .length = can_encode(frame, bytes)});
    return NULL;
}

static void list_range(skipped_t *skipped)
{
    if (skipped->listed < MOST_RANGES) {
        g_string_append_printf(skipped->ranges, "%s%" PRIu64, skipped->listed ? ", " : "", skipped->first);
        if (skipped->last > skipped->first)
            g_string_append_printf(skipped->ranges, "-%" PRIu64, skipped->last);
    } else if (skipped->listed == MOST_RANGES) {
        g_string_append(skipped->ranges, ", ...");
    }
    skipped->listed = MIN(skipped->listed, MOST_RANGES) + 1;
}

void job_skip(job_t *job, const char *reason)
{
    skipped_t *skipped = job->skipped;

    while (skipped->reason && !g_str_equal(skipped->reason, reason)) {
        skipped++;
        g_assert(skipped < job->skipped + MOST_REASONS);
    }
    if (!skipped->reason) {
        *skipped = (skipped_t){reason, .ranges = g_string_new(NULL), .first = job->line_number};
    } else if (skipped->last + 1 != job->line_number) {
        list_range(skipped);
        skipped->first = job->line_number;
    }
    skipped->last = job->line_number;
    skipped->count++;
}

void job_report_skipped(job_t *job)
{
    for (skipped_t *skipped = job->skipped; skipped < job->skipped + MOST_REASONS && skipped->reason; skipped++) {
        const char *plural = skipped->count == 1 ? "" : "s";

        list_range(skipped);
        report("skipped %" PRIu64 " line%s with %s: line%s %s", skipped->count, plural, skipped->reason, plural,
               skipped->ranges->str);
    }
}

void job_finish(job_t *job)
{
    recorder_finish(&job->recorder);
    if (!job->write_error && fflush(job->out) != 0)
        job->write_error = errno;
}

void job_clear(job_t *job)
{
    for (unsigned n = 0; n < job->channel_count; n++)
        g_free(job->channels[n]);
    for (size_t n = 0; n < MOST_REASONS && job->skipped[n].reason; n++)
        g_string_free(job->skipped[n].ranges, TRUE);
    g_byte_array_unref(job->block);
}
