/* MyTooliT's Streaming block (section 11.3): formats, samples and their units.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>
#include <string.h>

#include <epan/prefs.h>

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
#define MAX_SETS_SAID 3

/* The battery reaches voltage input 1 through a divider. */
#define BATTERY_DIVIDER 5.7

/* An offset in the EEPROM that gives a span outside these is no calibration, but erased or stray bytes. */
#define LEAST_SPAN 0.1
#define GREATEST_SPAN 1e6

typedef struct {
    int sets; /* 0 stops the stream. */
    int width;
    int channel_count;
    int channels[MYTOOLIT_CHANNELS]; /* The active ones, counted from 0. */
    int size;                        /* Of a frame in this format. */
} format_t;

/* The samples in one frame. */
typedef struct {
    const format_t *format;
    const uint8_t *bytes;
    int count;
    bool voltage;
    double ranges[MYTOOLIT_CHANNELS]; /* The reference in V, or the span in g; 0 if unknown. */
} samples_t;

static int hf_format = -1;
static int hf_stream = -1;
static int hf_wide = -1;
static int hf_active_1 = -1;
static int hf_active_2 = -1;
static int hf_active_3 = -1;
static int hf_sets = -1;
static int hf_sequence = -1;
static int hf_sample = -1;
static int hf_channel = -1;
static int hf_acceleration = -1;
static int hf_battery = -1;
static int hf_channel_rate = -1;
static int hf_data_raw[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_data_scaled[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_voltage_raw[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_voltage_scaled[MYTOOLIT_CHANNELS] = {-1, -1, -1};

static int ett_format = -1;
static int ett_sample = -1;

static expert_field ei_too_large = EI_INIT;

static unsigned preferred_span;

static const true_false_string stream_or_single = {"Stream", "Single reading"};
static const true_false_string three_or_two_bytes = {"3 bytes", "2 bytes"};
static const unit_name_string units_g = {" g", NULL};

static const value_string set_names[] = {
    {0, "Stop"},    {1, "1 set"},   {2, "3 sets"},  {3, "6 sets"}, {4, "10 sets"},
    {5, "15 sets"}, {6, "20 sets"}, {7, "30 sets"}, {0, NULL},
};

static format_t read_format(uint8_t byte)
{
    static const uint8_t set_counts[] = {0, 1, 3, 6, 10, 15, 20, 30};
    format_t format = {.sets = set_counts[byte & FORMAT_SETS], .width = byte & FORMAT_WIDE ? 3 : 2};

    for (int channel = 0; channel < MYTOOLIT_CHANNELS; channel++) {
        if (byte & FORMAT_CHANNEL_1 >> channel)
            format.channels[format.channel_count++] = channel;
    }
    format.size = format.sets ? SAMPLES_START + format.sets * format.channel_count * format.width : 1;
    return format;
}

static int measure(const mytoolit_head_t *head)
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
    int at = payload->offset++;

    tvb_ensure_bytes_exist(payload->tvb, at, 1);
    if (!payload->tree)
        return NULL;
    return proto_tree_add_bitmask_with_flags(payload->tree, payload->tvb, at, hf_format, ett_format, bits, ENC_NA,
                                             BMT_NO_APPEND);
}

/* A host may send its one-byte request as a classic frame on a CAN FD bus. */
static int capacity(const mytoolit_message_t *message)
{
    return message->roomy || mytoolit_history_get(&message->bus->fd, message->frame) ? MYTOOLIT_FD_PAYLOAD
                                                                                     : MYTOOLIT_CLASSIC_PAYLOAD;
}

static void warn_too_large(frame_t *frame, proto_item *item, const format_t *format, int room)
{
    expert_add_info_format(frame->pinfo, item, &ei_too_large, "This format needs %d bytes, but a frame holds %d",
                           format->size, room);
    info_mark(frame->info, "[format does not fit]");
}

static void announce(const mytoolit_message_t *message, const format_t *format)
{
    uint8_t byte = message->head.bytes[0];
    bool to_all = mytoolit_is_broadcast(message->device);

    if (!message->frame->learn || (format->sets && !(byte & FORMAT_STREAM)))
        return;
    for (unsigned number = 0; number < MYTOOLIT_NODES; number++) {
        if (message->bus->nodes[number] && (to_all || number == message->device)) {
            mytoolit_stream_t *stream = stream_of(message->bus->nodes[number], message);

            mytoolit_stream_requested(stream, format->sets ? byte : stream->format);
        }
    }
}

static void dissect_request(const mytoolit_message_t *message, const format_t *format, proto_item *item)
{
    frame_t *frame = message->frame;
    uint8_t byte = message->head.bytes[0];

    announce(message, format);
    if (!format->sets) {
        info_add(frame->info, ", ", "stop");
        return;
    }
    info_add(frame->info, ", ", byte & FORMAT_STREAM ? "stream" : "single");
    for (int i = 0; i < format->channel_count; i++)
        info_uint(frame->info, i ? "+" : ", ch", format->channels[i] + 1);
    info_add(frame->info, ", ", set_names[byte & FORMAT_SETS].strptr);
    if (byte & FORMAT_WIDE)
        info_add(frame->info, ", ", "3-byte samples");
    if (!format->channel_count)
        expert_add_info_format(frame->pinfo, item, &frame->fields->ei_out_of_range, "No channel is active");
    else if (format->size > capacity(message))
        warn_too_large(frame, item, format, capacity(message));
}

/* The offset is minus half the span (section 8.1.4.1). */
static double calibrated_span(const mytoolit_node_t *node, const frame_t *frame, int channel)
{
    uint32_t bits = mytoolit_history_get(&node->offsets[channel], frame);
    float offset;

    memcpy(&offset, &bits, sizeof offset);

    double span = 2.0 * fabsf(offset);

    return span >= LEAST_SPAN && span <= GREATEST_SPAN ? span : 0;
}

/* The vendor's software takes the first channel's calibration for all, and seldom reads the others. */
static double span_of(const mytoolit_node_t *node, const frame_t *frame, int channel)
{
    double span = preferred_span ? preferred_span : calibrated_span(node, frame, channel);

    return span > 0 || channel == 0 ? span : calibrated_span(node, frame, 0);
}

static uint32_t raw_value(const samples_t *samples, int index)
{
    const uint8_t *bytes = samples->bytes + index * samples->format->width;

    return (samples->format->width == 3 ? bytes[2] << 16 : 0) | bytes[1] << 8 | bytes[0];
}

static double scaled_value(const samples_t *samples, int channel, uint32_t raw)
{
    double share = (double)raw / (samples->format->width == 3 ? 0xFFFFFF : MYTOOLIT_ADC_MAXIMUM);

    return (samples->voltage ? share : share - 0.5) * samples->ranges[channel];
}

static void say_samples(info_line_t *text, const samples_t *samples)
{
    int stride = samples->format->channel_count;

    for (int first = 0; first < stride && first < samples->count; first++) {
        int channel = samples->format->channels[first];
        bool scaled = samples->ranges[channel] > 0;
        bool battery = samples->voltage && channel == 0;
        int index = first;

        if (battery)
            info_add(text, ", ", "battery");
        else
            info_uint(text, ", ch", channel + 1);
        for (; index < samples->count && index < MAX_SETS_SAID * stride; index += stride) {
            uint32_t raw = raw_value(samples, index);

            if (scaled)
                info_number(text, " ", scaled_value(samples, channel, raw) * (battery ? BATTERY_DIVIDER : 1), 3);
            else
                info_uint(text, " ", raw);
        }
        info_add(text, index < samples->count ? " …" : "", !scaled ? "" : samples->voltage ? " V" : " g");
    }
}

static void add_sample(const cursor_t *payload, const samples_t *samples, int index)
{
    tvbuff_t *tvb = payload->tvb;
    int width = samples->format->width;
    int at = payload->offset + index * width;
    int channel = samples->format->channels[index % samples->format->channel_count];
    uint32_t raw = raw_value(samples, index);
    double value = scaled_value(samples, channel, raw);
    proto_item *item = proto_tree_add_uint(payload->tree, hf_sample, tvb, at, width, raw);
    proto_tree *tree = proto_item_add_subtree(item, ett_sample);

    proto_item_append_text(item, ", channel %d", channel + 1);
    add_generated_uint(tree, hf_channel, tvb, at, width, channel + 1);
    proto_tree_add_uint(tree, (samples->voltage ? hf_voltage_raw : hf_data_raw)[channel], tvb, at, width, raw);
    if (samples->ranges[channel] <= 0)
        return;
    proto_item_append_text(item, ", %.4f %s", value, samples->voltage ? "V" : "g");
    add_generated_double(tree, samples->voltage ? hf_mytoolit_voltage : hf_acceleration, tvb, at, width, value);
    add_generated_double(tree, (samples->voltage ? hf_voltage_scaled : hf_data_scaled)[channel], tvb, at, width, value);
    if (samples->voltage && channel == 0)
        add_generated_double(tree, hf_battery, tvb, at, width, value * BATTERY_DIVIDER);
}

static void add_rates(proto_tree *tree, uint32_t adc, int channel_count)
{
    double rate = mytoolit_sample_rate(adc);

    if (rate > 0) {
        add_generated_double(tree, hf_mytoolit_sample_rate, NULL, 0, 0, rate);
        add_generated_double(tree, hf_channel_rate, NULL, 0, 0, rate / channel_count);
    }
}

/* The active channels are packed without holes, and the oldest set comes first. */
static void dissect_samples(const mytoolit_message_t *message, cursor_t *payload, const format_t *format)
{
    const frame_t *frame = message->frame;
    const mytoolit_node_t *node = mytoolit_device(message);
    uint32_t adc = mytoolit_history_get(&node->adc, frame);
    samples_t samples = {
        .format = format,
        .count = MIN(format->sets * format->channel_count, cursor_left(payload) / format->width),
        .voltage = message->id.command == COMMAND_VOLTAGE,
    };

    if (format->channel_count == 0 || samples.count == 0)
        return;
    samples.bytes = tvb_get_ptr(payload->tvb, payload->offset, samples.count * format->width);
    for (int i = 0; i < format->channel_count; i++) {
        int channel = format->channels[i];

        samples.ranges[channel] = samples.voltage ? mytoolit_reference(adc) : span_of(node, frame, channel);
    }
    if (frame->info->wanted)
        say_samples(frame->info, &samples);
    for (int index = 0; payload->tree && index < samples.count; index++)
        add_sample(payload, &samples, index);
    if (payload->tree && !samples.voltage && (message->head.bytes[0] & FORMAT_STREAM))
        add_rates(payload->tree, adc, format->channel_count);
    payload->offset += samples.count * format->width;
}

static void pair_reply(mytoolit_message_t *message)
{
    message->frame->outcome.command = message->command->name;
    mytoolit_pair_reply(message, mytoolit_find_request(message));
}

static void dissect_readings(mytoolit_message_t *message, cursor_t *payload, const format_t *format,
                             proto_item *format_item)
{
    frame_t *frame = message->frame;
    mytoolit_stream_t *stream = stream_of(mytoolit_device(message), message);
    bool streamed = message->head.bytes[0] & FORMAT_STREAM;

    if (!cursor_need(payload, 1, "Sequence counter"))
        return;

    uint8_t counter = tvb_get_uint8(payload->tvb, payload->offset);
    proto_item *item = proto_tree_add_uint(payload->tree, hf_sequence, payload->tvb, payload->offset++, 1, counter);

    info_uint(frame->info, streamed ? " #" : " ack #", counter);
    if (streamed) {
        mytoolit_stream_follow(stream, message, item);
    } else {
        pair_reply(message);
        if (frame->learn)
            mytoolit_stream_interrupted(stream, counter);
    }
    dissect_samples(message, payload, format);
    /* A node that is asked for too much may fill the frame with what fits. */
    if (format->size > message->length && message->length == capacity(message))
        warn_too_large(frame, format_item, format, message->length);
    else if (format->size > message->length)
        cursor_need(payload, format->width, "Sample");
}

static void dissect_streaming(mytoolit_message_t *message, cursor_t *payload)
{
    frame_t *frame = message->frame;
    format_t format = read_format(message->head.bytes[0]);

    if (!message->id.request) {
        info_add(frame->info, "", message->command->name);
        proto_item_append_text(frame->item, ", %s", message->command->name);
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
        info_add(frame->info, "", " ack, stopped");
        pair_reply(message);
        if (frame->learn)
            stream_of(mytoolit_device(message), message)->running = false;
    }
    mytoolit_add_padding(payload);
}

#define STREAM(number, name)                                                                                           \
    {                                                                                                                  \
        MYTOOLIT_STREAMING, number, name, 1, .dissect = dissect_streaming, .measure = measure, .echo = 1,              \
                                             .tolerates = both_stop, .flags = MYTOOLIT_STREAMS                         \
    }

static const mytoolit_command_t commands[] = {
    STREAM(COMMAND_DATA, "Data"),
    {MYTOOLIT_STREAMING, 0x01, "Temperature", .flags = MYTOOLIT_OPAQUE},
    STREAM(COMMAND_VOLTAGE, "Voltage"),
    {MYTOOLIT_STREAMING, 0x40, "Current", .flags = MYTOOLIT_OPAQUE},
    {0},
};

const mytoolit_command_t *mytoolit_register_streaming(int proto)
{
    static hf_register_info hf[] = {
        {&hf_format, {"Format", "mytoolit.format", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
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
         {"Data sets", "mytoolit.format.sets", FT_UINT8, BASE_DEC, VALS(set_names), FORMAT_SETS, NULL, HFILL}},
        {&hf_sequence, {"Sequence counter", "mytoolit.sequence", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_sample, {"Sample", "mytoolit.sample", FT_UINT24, BASE_DEC, NULL, 0x0, "As the ADC gave it", HFILL}},
        {&hf_channel, {"Channel", "mytoolit.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_acceleration,
         {"Acceleration", "mytoolit.acceleration", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_g, 0x0, NULL,
          HFILL}},
        {&hf_battery,
         {"Battery voltage", "mytoolit.battery_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_volt, 0x0,
          NULL, HFILL}},
        {&hf_channel_rate,
         {"Sample rate of each channel", "mytoolit.channel_rate", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_hz,
          0x0, NULL, HFILL}},
        {&hf_data_raw[0], {"Channel 1 sample", "mytoolit.sample.ch1", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data_raw[1], {"Channel 2 sample", "mytoolit.sample.ch2", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data_raw[2], {"Channel 3 sample", "mytoolit.sample.ch3", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data_scaled[0],
         {"Channel 1 acceleration", "mytoolit.acceleration.ch1", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_g, 0x0,
          NULL, HFILL}},
        {&hf_data_scaled[1],
         {"Channel 2 acceleration", "mytoolit.acceleration.ch2", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_g, 0x0,
          NULL, HFILL}},
        {&hf_data_scaled[2],
         {"Channel 3 acceleration", "mytoolit.acceleration.ch3", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_g, 0x0,
          NULL, HFILL}},
        {&hf_voltage_raw[0],
         {"Channel 1 voltage (raw)", "mytoolit.voltage.ch1.raw", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_voltage_raw[1],
         {"Channel 2 voltage (raw)", "mytoolit.voltage.ch2.raw", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_voltage_raw[2],
         {"Channel 3 voltage (raw)", "mytoolit.voltage.ch3.raw", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_voltage_scaled[0],
         {"Channel 1 voltage", "mytoolit.voltage.ch1", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_volt, 0x0, NULL,
          HFILL}},
        {&hf_voltage_scaled[1],
         {"Channel 2 voltage", "mytoolit.voltage.ch2", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_volt, 0x0, NULL,
          HFILL}},
        {&hf_voltage_scaled[2],
         {"Channel 3 voltage", "mytoolit.voltage.ch3", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_volt, 0x0, NULL,
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_too_large,
         {"mytoolit.format.too_large", PI_PROTOCOL, PI_WARN, "This format does not fit a frame", EXPFILL}},
    };
    static int *ett[] = {&ett_format, &ett_sample};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    prefs_register_uint_preference(
        prefs_register_protocol(proto, NULL), "span", "Span of the sensor (g)",
        "200 for a sensor of ±100 g. With 0 it is taken from the calibration that the capture shows in the holder's "
        "EEPROM; without that, samples stay raw.",
        10, &preferred_span);
    return commands;
}
