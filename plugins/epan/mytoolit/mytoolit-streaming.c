/* MyTooliT's Streaming block (section 11.3). A request is the format byte alone.
 *
 *     | format | counter | samples ... |      format:  7 stream, or single reading
 *         A2       08     92 7F 9C 7F 9F 7F            6 samples of 3 bytes, or of 2
 *                                                      5 4 3 channels 1, 2 and 3
 *     A2 is a stream of channel 1 with 3 sets          2 1 0 stop, or 1, 3, 6, 10, 15, 20 or 30 sets
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <epan/tap.h>

#include "mytoolit/mytoolit-export.h"
#include "mytoolit/mytoolit-health.h"
#include "mytoolit/mytoolit-loss.h"
#include "mytoolit/mytoolit-pairing.h"
#include "mytoolit/mytoolit-values.h"

enum {
    COMMAND_DATA = 0x00, /* The specification has 0x01. */
    COMMAND_VOLTAGE = 0x20,
};

enum {
    FORMAT_STREAM = 0x80, /* The specification has it the other way round. */
    FORMAT_WIDE = 0x40,
    FORMAT_CHANNEL_1 = 0x20,
    FORMAT_CHANNEL_2 = 0x10,
    FORMAT_CHANNEL_3 = 0x08,
    FORMAT_SETS = 0x07,
};

#define SAMPLES_START 2

static int hf_format = -1;
static int hf_stream = -1;
static int hf_wide = -1;
static int hf_active_1 = -1;
static int hf_active_2 = -1;
static int hf_active_3 = -1;
static int hf_sets = -1;
static int hf_sequence = -1;

static expert_field ei_too_large = EI_INIT;

static const true_false_string stream_or_single = {"Stream", "Single reading"};
static const true_false_string three_or_two_bytes = {"3 bytes", "2 bytes"};

static const value_string set_names[] = {
    {0, "Stop"},    {1, "1 set"},   {2, "3 sets"},  {3, "6 sets"}, {4, "10 sets"},
    {5, "15 sets"}, {6, "20 sets"}, {7, "30 sets"}, {0, NULL},
};

static mytoolit_format_t read_format(uint8_t byte)
{
    static const uint8_t set_counts[] = {0, 1, 3, 6, 10, 15, 20, 30};
    mytoolit_format_t format = {.sets = set_counts[byte & FORMAT_SETS], .width = byte & FORMAT_WIDE ? 3 : 2};

    for (int channel = 0; channel < MYTOOLIT_CHANNELS; channel++) {
        if (byte & FORMAT_CHANNEL_1 >> channel)
            format.channels[format.channel_count++] = channel;
    }
    format.size = format.sets ? SAMPLES_START + format.sets * format.channel_count * format.width : 1;
    return format;
}

static int measure_reply(const mytoolit_head_t *head)
{
    return read_format(head->bytes[0]).size;
}

static bool both_stop(uint8_t asked, uint8_t answered)
{
    return !((asked | answered) & FORMAT_SETS);
}

static mytoolit_stream_t *stream_of(mytoolit_node_t *node, const mytoolit_message_t *message)
{
    return message->id.command == COMMAND_VOLTAGE ? &node->voltage : &node->data;
}

static proto_item *add_format(cursor_t *payload)
{
    static int *const bits[] = {&hf_stream, &hf_wide, &hf_active_1, &hf_active_2, &hf_active_3, &hf_sets, NULL};
    static const layout_t format_field = {.hf = &hf_format, .size = 1, .bits = bits};
    proto_item *item;

    layout_field(payload, &format_field, NULL, &item);
    return item;
}

/* A host may send its one-byte request as a classic frame on a CAN FD bus. */
static int frame_capacity(const mytoolit_message_t *message)
{
    return message->roomy || history_get(&message->bus->fd, message->frame) ? MYTOOLIT_FD_PAYLOAD
                                                                            : MYTOOLIT_CLASSIC_PAYLOAD;
}

static void warn_too_large(frame_t *frame, proto_item *item, const mytoolit_format_t *format, int room)
{
    warn_expert(frame, item, &ei_too_large, "This format needs %d bytes, but a frame holds %d", format->size, room);
    info_mark(frame->info, "[format does not fit]");
}

static void note_stream_request(const mytoolit_message_t *message, const mytoolit_format_t *format)
{
    uint8_t byte = message->head.bytes[0];
    bool to_all = mytoolit_is_broadcast(message->device);

    if (!message->frame->learn || (format->sets && !(byte & FORMAT_STREAM)))
        return;
    for (unsigned number = 0; number < MYTOOLIT_NODES; number++) {
        if (message->bus->nodes[number] && (to_all || number == message->device)) {
            mytoolit_stream_t *stream = stream_of(message->bus->nodes[number], message);

            mytoolit_stream_requested(stream, format->sets ? byte : stream->format);
            stream->may_end = !format->sets;
        }
    }
}

static void dissect_request(const mytoolit_message_t *message, const mytoolit_format_t *format, proto_item *item)
{
    frame_t *frame = message->frame;
    uint8_t byte = message->head.bytes[0];

    note_stream_request(message, format);
    if (!format->sets) {
        info_add(frame->info, ", ", "stop");
        return;
    }
    info_add(frame->info, ", ", byte & FORMAT_STREAM ? "stream" : "single reading");
    for (int i = 0; i < format->channel_count; i++)
        info_uint(frame->info, i ? "+" : ", ch", format->channels[i] + 1);
    info_add(frame->info, ", ", set_names[byte & FORMAT_SETS].strptr);
    if (byte & FORMAT_WIDE)
        info_add(frame->info, ", ", "3-byte samples");
    if (!format->channel_count)
        warn_expert(frame, item, &frame->fields->ei_out_of_range, "No channel is active");
    else if (format->size > frame_capacity(message))
        warn_too_large(frame, item, format, frame_capacity(message));
}

static void pair_reply(mytoolit_message_t *message)
{
    message->frame->outcome.command = message->command->name;
    mytoolit_pair_reply(message, mytoolit_find_request(message));
}

/* Hands the frame to the statistics and the export. */
static void report_stream_frame(frame_t *frame, const mytoolit_samples_t *samples)
{
    if (have_tap_listener(frame->fields->tap))
        frame->outcome.detail = wmem_memdup(frame->pinfo->pool, samples, sizeof *samples);
    mytoolit_export_samples(frame->pinfo, samples);
}

static void dissect_readings(mytoolit_message_t *message, cursor_t *payload, const mytoolit_format_t *format,
                             proto_item *format_item)
{
    frame_t *frame = message->frame;
    mytoolit_node_t *node = mytoolit_device(message);
    mytoolit_stream_t *stream = stream_of(node, message);
    bool streamed = message->head.bytes[0] & FORMAT_STREAM;
    mytoolit_samples_t samples = {
        .sender = mytoolit_node_names[message->id.sender].strptr,
        .command = message->command->name,
        .voltage = message->id.command == COMMAND_VOLTAGE,
        .format = *format,
    };
    uint32_t counter;
    proto_item *item;

    if (!cursor_add_field(payload, hf_sequence, 1, &counter, &item))
        return;
    info_uint(frame->info, streamed ? " #" : ", #", counter);
    if (streamed) {
        mytoolit_stream_follow(stream, message, item, &samples);
    } else {
        pair_reply(message);
        if (frame->learn)
            mytoolit_stream_interrupted(stream, (uint8_t)counter);
    }
    mytoolit_dissect_samples(payload, node, &samples);
    if (samples.voltage)
        mytoolit_check_battery(message, &samples);
    if (streamed)
        report_stream_frame(frame, &samples);
    /* A node that is asked for too much may fill the frame with what fits. */
    if (format->size > message->length && message->length == frame_capacity(message))
        warn_too_large(frame, format_item, format, message->length);
    else if (format->size > message->length)
        cursor_need(payload, format->width, "Sample");
}

bool mytoolit_is_streamed(const mytoolit_message_t *message)
{
    uint8_t format = message->head.bytes[0];
    bool is_report = (message->command->flags & MYTOOLIT_STREAMS) && !message->id.request && !message->id.error;

    return is_report && (format & FORMAT_STREAM) && (format & FORMAT_SETS);
}

static void dissect_streaming(mytoolit_message_t *message, cursor_t *payload)
{
    frame_t *frame = message->frame;
    mytoolit_format_t format = read_format(message->head.bytes[0]);

    if (!message->id.request) {
        /* The frames of a stream are reports, and all others are answers. */
        if (mytoolit_is_streamed(message))
            info_add(frame->info, "", message->command->name);
        else
            info_answer(frame->info, message->command->name, "OK");
    }
    if (!cursor_need(payload, 1, "Format"))
        return;

    proto_item *item = add_format(payload);

    if (message->id.request) {
        dissect_request(message, &format, item);
        return;
    }
    if (format.sets) {
        dissect_readings(message, payload, &format, item);
    } else {
        info_add(frame->info, ", ", "stopped");
        pair_reply(message);
        if (frame->learn)
            stream_of(mytoolit_device(message), message)->running = false;
    }
    mytoolit_add_padding(payload);
}

#define STREAM(command_number, command_name)                                                                           \
    {                                                                                                                  \
        .block = MYTOOLIT_STREAMING, .number = (command_number), .name = (command_name), .request_size = 1,            \
        .dissect = dissect_streaming, .measure = measure_reply, .echo = 1, .tolerates = both_stop,                     \
        .flags = MYTOOLIT_STREAMS                                                                                      \
    }

static const mytoolit_command_t commands[] = {
    STREAM(COMMAND_DATA, "Data"),
    {.block = MYTOOLIT_STREAMING, .number = 0x01, .name = "Temperature", .flags = MYTOOLIT_OPAQUE},
    STREAM(COMMAND_VOLTAGE, "Voltage"),
    {.block = MYTOOLIT_STREAMING, .number = 0x40, .name = "Current", .flags = MYTOOLIT_OPAQUE},
    {0},
};

const mytoolit_command_t *mytoolit_register_streaming(int proto)
{
    static hf_register_info hf[] = {
        {&hf_format, {"Format", "mytoolit.format", FT_UINT8, BASE_HEX, NULL, 0x0, "How the samples are sent", HFILL}},
        {&hf_stream,
         {"Mode", "mytoolit.format.stream", FT_BOOLEAN, 8, TFS(&stream_or_single), FORMAT_STREAM, NULL, HFILL}},
        {&hf_wide,
         {"Sample size", "mytoolit.format.wide", FT_BOOLEAN, 8, TFS(&three_or_two_bytes), FORMAT_WIDE, NULL, HFILL}},
        {&hf_active_1,
         {"Channel 1", "mytoolit.format.ch1", FT_BOOLEAN, 8, TFS(&tfs_active_inactive), FORMAT_CHANNEL_1, NULL, HFILL}},
        {&hf_active_2,
         {"Channel 2", "mytoolit.format.ch2", FT_BOOLEAN, 8, TFS(&tfs_active_inactive), FORMAT_CHANNEL_2, NULL, HFILL}},
        {&hf_active_3,
         {"Channel 3", "mytoolit.format.ch3", FT_BOOLEAN, 8, TFS(&tfs_active_inactive), FORMAT_CHANNEL_3, NULL, HFILL}},
        {&hf_sets,
         {"Data sets", "mytoolit.format.sets", FT_UINT8, BASE_DEC, VALS(set_names), FORMAT_SETS,
          "A set has one sample of each active channel", HFILL}},
        {&hf_sequence,
         {"Sequence counter", "mytoolit.sequence", FT_UINT8, BASE_DEC, NULL, 0x0,
          "Counts the frames of a stream, and wraps after 255", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_too_large,
         {"mytoolit.format.too_large", PI_PROTOCOL, PI_WARN, "This format does not fit a frame", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    return commands;
}
