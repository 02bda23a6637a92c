/* Turns what the readers deliver into records, and counts them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/sink.h"

#include <string.h>

/* Records without a time follow each other well inside every protocol's time-outs. */
#define UNTIMED_STEP_US 1000

/* Counted in bytes from the start of one direction. */
typedef struct {
    uint64_t start, end;
} stretch_t;

void sink_init(sink_t *sink, const import_settings_t *settings, const import_callbacks_t *output)
{
    *sink = (sink_t){.settings = settings, .output = output};
    remarks_init(&sink->remarks);
    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        sink->sides[direction].secrets = g_array_new(FALSE, FALSE, sizeof(stretch_t));
}

void sink_clear(sink_t *sink)
{
    for (unsigned n = 0; n < sink->channel_count; n++)
        g_free(sink->channels[n]);
    for (direction_t direction = 0; direction < DIRECTIONS; direction++)
        g_array_unref(sink->sides[direction].secrets);
    while (!g_queue_is_empty(&sink->echoes))
        g_free(g_queue_pop_head(&sink->echoes));
    remarks_clear(&sink->remarks);
    g_clear_error(&sink->error);
}

void sink_set_time(sink_t *sink, int64_t time_us)
{
    sink->timed = true;
    sink->time_us = time_us;
}

bool sink_set_time_from(sink_t *sink, const char *line)
{
    timestamp_t stamp = timestamp_find(&sink->clock, line);

    if (stamp.kind != TIMESTAMP_NONE)
        sink_set_time(sink, stamp.time_us);
    return stamp.kind != TIMESTAMP_NONE;
}

int64_t sink_next_time(sink_t *sink)
{
    int64_t time_us = sink->time_us;

    if (!sink->timed)
        sink->time_us += UNTIMED_STEP_US;
    return time_us;
}

/* MAX_CHANNELS if there is no room for another. */
static unsigned interface_of(sink_t *sink, link_type_t type, const char *name)
{
    unsigned n = 0;

    while (n < sink->channel_count && !g_str_equal(sink->channels[n], name))
        n++;
    if (n < sink->channel_count || n == MAX_CHANNELS)
        return n;
    sink->channels[sink->channel_count++] = g_strdup(name);
    if (n == 0)
        sink->output->begin(sink->output->context, sink->source);
    sink->output->interface(sink->output->context, type, name);
    return n;
}

static void name_protocol(sink_t *sink, const char *name)
{
    size_t n = 0;

    while (n < MAX_PROTOCOLS && sink->protocols[n] && !g_str_equal(sink->protocols[n], name))
        n++;
    if (n < MAX_PROTOCOLS)
        sink->protocols[n] = name;
}

static void write_record(sink_t *sink, record_t record)
{
    if (!sink->output || sink->error)
        return;
    if (sink->channel_count == 0) {
        g_autofree char *name = g_path_get_basename(sink->settings->name);

        interface_of(sink, LINK_EXPORTED_PDU, name);
    }
    if (sink->settings->swap && record.direction != DIRECTION_UNKNOWN)
        record.direction = record.direction == DIRECTION_TO_HOST ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    sink->output->record(sink->output->context, &record, &sink->error);
}

static bool is_intact(const framer_t *framer, const record_t *record)
{
    for (size_t at = 0; at < record->length;) {
        piece_t found = framer->cut(record->bytes + at, record->length - at, record->direction);

        if (found.kind != PIECE_FILLER)
            return found.kind == PIECE_FRAME;
        at += found.length;
    }
    return false;
}

/* The record's bytes, which begin at `start` of their direction, without those that may be a key. */
static GByteArray *without_secrets(const GArray *secrets, const record_t *record, uint64_t start)
{
    GByteArray *kept = g_byte_array_new();
    guint next = 0;

    for (size_t i = 0; i < record->length; i++) {
        while (next < secrets->len && g_array_index(secrets, stretch_t, next).end <= start + i)
            next++;
        if (next == secrets->len || start + i < g_array_index(secrets, stretch_t, next).start)
            g_byte_array_append(kept, record->bytes + i, 1);
    }
    return kept;
}

static void write_serial_record(void *context, const record_t *record)
{
    sink_t *sink = context;
    sink_side_t *side = &sink->sides[record->direction];
    g_autoptr(GByteArray) kept = NULL;
    record_t own = *record;
    guint passed = 0;

    if (side->secrets->len > 0 && !is_intact(sink->recorder.framer, record)) {
        kept = without_secrets(side->secrets, record, side->recorded);
        own.bytes = kept->data;
        own.length = kept->len;
        remarks_count(&sink->remarks, "bytes left out because they may be a key", record->length - kept->len);
    }
    side->recorded += record->length;
    while (passed < side->secrets->len && g_array_index(side->secrets, stretch_t, passed).end <= side->recorded)
        passed++;
    if (passed > 0)
        g_array_remove_range(side->secrets, 0, passed);
    if (!sink->timed)
        own.time_us = sink_next_time(sink);
    if (own.length > 0)
        write_record(sink, own);
}

void sink_finish(sink_t *sink)
{
    if (!sink->framer)
        return;
    recorder_finish(&sink->recorder);
    if (sink->recorder.frames + sink->recorder.bad_frames > 0)
        name_protocol(sink, sink->framer->name);
    sink->frames += sink->recorder.frames + sink->recorder.bad_frames;
    sink->bad_frames += sink->recorder.bad_frames;
    sink->stray_bytes += sink->recorder.stray_bytes;
    sink->framer = NULL;
}

void sink_use_framer(sink_t *sink, const framer_t *framer)
{
    if (framer == sink->framer)
        return;
    sink_finish(sink);
    sink->framer = framer;
    recorder_init(&sink->recorder, framer, true, write_serial_record, sink);
}

/* Without a protocol there is no recorder to ask, so this goes by the latest bytes alone. */
static bool seems_unfinished(const uint8_t *bytes, size_t length, bool continues)
{
    for (size_t at = 0; at < length;) {
        piece_t found = weighing_judge(bytes + at, length - at);

        if (found.kind != PIECE_FRAME && found.kind != PIECE_FILLER)
            return found.kind == PIECE_MORE || (at == 0 && continues);
        at += found.length;
    }
    return false;
}

const char *sink_serial(sink_t *sink, direction_t direction, const uint8_t *bytes, size_t length)
{
    sink_side_t *side = &sink->sides[direction];

    sink->serial_bytes += length;
    if (!sink->framer) {
        side->unfinished = seems_unfinished(bytes, length, side->unfinished);
        if (sink->trial)
            weighing_add(sink->trial, direction, bytes, length);
        return UNKNOWN_BYTES;
    }
    side->fed += length;
    recorder_feed(&sink->recorder, direction, sink->time_us, bytes, length);
    recorder_flush_noise(&sink->recorder, direction);
    return NULL;
}

const char *sink_serial_secret(sink_t *sink, direction_t direction, const uint8_t *bytes, size_t length)
{
    sink_side_t *side = &sink->sides[direction];

    if (sink->framer)
        g_array_append_vals(side->secrets, &(stretch_t){.start = side->fed, .end = side->fed + length}, 1);
    else if (!side->unfinished && weighing_judge(bytes, length).kind == PIECE_NOISE)
        return UNKNOWN_BYTES; /* A key beside a short log does not count against it. */
    return sink_serial(sink, direction, bytes, length);
}

piece_kind_t sink_judge(const sink_t *sink, const uint8_t *bytes, size_t length)
{
    if (length == 0)
        return PIECE_NOISE;
    if (sink->framer)
        return sink->recorder.framer->cut(bytes, length, DIRECTION_UNKNOWN).kind;
    return weighing_judge(bytes, length).kind;
}

bool sink_is_inside_frame(const sink_t *sink, direction_t direction)
{
    return sink->framer ? recorder_holds(&sink->recorder, direction) : sink->sides[direction].unfinished;
}

void sink_message(sink_t *sink, const record_t *record, piece_kind_t kind)
{
    if (kind == PIECE_FRAME || kind == PIECE_BAD_FRAME) {
        name_protocol(sink, g_str_has_prefix(record->dissector, "wm_bus") ? "wm_bus" : record->dissector);
        sink->frames++;
        sink->bad_frames += kind == PIECE_BAD_FRAME;
    } else {
        sink->stray_bytes += record->length;
    }
    write_record(sink, *record);
}

static const char *write_can(sink_t *sink, const char *channel, direction_t direction, const can_frame_t *frame,
                             const char *comment)
{
    uint8_t bytes[SOCKETCAN_MAX_LENGTH];

    if (!can_is_valid(frame))
        return "an identifier or a length that CAN does not allow";

    unsigned interface = interface_of(sink, LINK_SOCKETCAN, channel);

    if (interface == MAX_CHANNELS)
        return "more than " G_STRINGIFY(MAX_CHANNELS) " channels";
    name_protocol(sink, "CAN");
    sink->frames++;
    remarks_count(&sink->remarks, "error frames", frame->error);
    write_record(sink, (record_t){
                           .interface = interface,
                           .time_us = sink_next_time(sink),
                           .direction = direction,
                           .bytes = bytes,
                           .length = can_encode(frame, bytes),
                           .dropped_before = sink->dropped[interface],
                           .comment = comment,
                       });
    sink->dropped[interface] = 0;
    return NULL;
}

const char *sink_can(sink_t *sink, const char *channel, direction_t direction, const can_frame_t *frame)
{
    return write_can(sink, channel, direction, frame, NULL);
}

const char *sink_can_error(sink_t *sink, const char *channel, direction_t direction, const char *comment)
{
    const can_frame_t frame = {.id = CAN_ERROR_ON_BUS, .error = true, .length = CAN_ERROR_LENGTH};

    return write_can(sink, channel, direction, &frame, comment);
}

void sink_can_dropped(sink_t *sink, const char *channel, uint64_t count)
{
    unsigned interface = interface_of(sink, LINK_SOCKETCAN, channel);

    if (interface < MAX_CHANNELS)
        sink->dropped[interface] += count;
    remarks_count(&sink->remarks, "frames that the logging host dropped", count);
}
