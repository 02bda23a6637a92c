/* One import.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/sink.h"

#include <inttypes.h>

/* Records without a time follow each other well inside every protocol's time-outs. */
#define UNTIMED_STEP_US 1000
#define MAX_RANGES 30

/* MAX_CHANNELS if there is no room for another. */
static unsigned interface_of(sink_t *sink, link_type_t type, const char *name)
{
    unsigned n = 0;

    while (n < sink->channel_count && !g_str_equal(sink->channels[n], name))
        n++;
    if (n == sink->channel_count && n < MAX_CHANNELS) {
        sink->channels[sink->channel_count++] = g_strdup(name);
        sink->output->interface(sink->output->context, type, name);
    }
    return n;
}

static void write_record(void *context, const record_t *record)
{
    sink_t *sink = context;
    record_t own = *record;

    if (!sink->timed) {
        own.time_us = sink->time_us;
        sink->time_us += UNTIMED_STEP_US;
    }
    if (sink->settings->swap && own.direction != DIRECTION_UNKNOWN)
        own.direction = own.direction == DIRECTION_TO_HOST ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    if (!sink->write_error)
        sink->output->record(sink->output->context, &own, &sink->write_error);
}

void sink_init(sink_t *sink, const import_settings_t *settings, const import_callbacks_t *output,
               const char *description)
{
    *sink = (sink_t){.settings = settings, .output = output};
    recorder_init(&sink->recorder, settings->framer, true, write_record, sink);
    output->begin(output->context, description);
}

void sink_set_time(sink_t *sink, int64_t time_us)
{
    sink->timed = true;
    sink->time_us = time_us;
}

void sink_serial(sink_t *sink, direction_t direction, const uint8_t *bytes, size_t length)
{
    const char *dissector = sink->settings->line_dissector;

    if (sink->channel_count == 0) {
        g_autofree char *name = g_path_get_basename(sink->settings->name);

        interface_of(sink, LINK_EXPORTED_PDU, name);
    }
    sink->bytes += length;
    if (dissector) {
        sink->messages++;
        write_record(sink, &(record_t){0, sink->time_us, direction, dissector, bytes,
                                       .length = MIN(length, PCAPNG_MAX_RECORD / 2)});
    } else {
        recorder_feed(&sink->recorder, direction, sink->time_us, bytes, length);
        recorder_flush_noise(&sink->recorder, direction);
    }
}

const char *sink_can(sink_t *sink, const char *channel, direction_t direction, const can_frame_t *frame)
{
    uint8_t bytes[SOCKETCAN_MAX_LENGTH];

    if (!can_is_valid(frame))
        return "an identifier or a length that CAN does not allow";

    unsigned interface = interface_of(sink, LINK_SOCKETCAN, channel);

    if (interface == MAX_CHANNELS)
        return "more than " G_STRINGIFY(MAX_CHANNELS) " channels";
    sink->messages++;
    write_record(sink,
                 &(record_t){interface, sink->time_us, direction, NULL, bytes, .length = can_encode(frame, bytes)});
    return NULL;
}

static void list_range(skipped_t *skipped)
{
    if (skipped->listed < MAX_RANGES) {
        g_string_append_printf(skipped->ranges, "%s%" PRIu64, skipped->listed ? ", " : "", skipped->first);
        if (skipped->last > skipped->first)
            g_string_append_printf(skipped->ranges, "-%" PRIu64, skipped->last);
    } else if (skipped->listed == MAX_RANGES) {
        g_string_append(skipped->ranges, ", ...");
    }
    skipped->listed = MIN(skipped->listed, MAX_RANGES) + 1;
}

void sink_skip(sink_t *sink, const char *reason)
{
    skipped_t *skipped = sink->skipped;

    while (skipped->reason && !g_str_equal(skipped->reason, reason)) {
        skipped++;
        g_assert(skipped < sink->skipped + MAX_REASONS);
    }
    if (!skipped->reason) {
        *skipped = (skipped_t){reason, .ranges = g_string_new(NULL), .first = sink->line_number};
    } else if (skipped->last + 1 != sink->line_number) {
        list_range(skipped);
        skipped->first = sink->line_number;
    }
    skipped->last = sink->line_number;
    skipped->count++;
}

void sink_list_skipped(sink_t *sink, GString *summary)
{
    for (skipped_t *skipped = sink->skipped; skipped < sink->skipped + MAX_REASONS && skipped->reason; skipped++) {
        const char *plural = skipped->count == 1 ? "" : "s";

        list_range(skipped);
        g_string_append_printf(summary, "skipped %" PRIu64 " line%s with %s: line%s %s\n", skipped->count, plural,
                               skipped->reason, plural, skipped->ranges->str);
    }
}

void sink_finish(sink_t *sink)
{
    recorder_finish(&sink->recorder);
}

void sink_clear(sink_t *sink)
{
    for (unsigned n = 0; n < sink->channel_count; n++)
        g_free(sink->channels[n]);
    for (size_t n = 0; n < MAX_REASONS && sink->skipped[n].reason; n++)
        g_string_free(sink->skipped[n].ranges, TRUE);
}
