/* The samples of MyTooliT's Data and Voltage commands: their values, units and times. They are little-endian and
 * unsigned. The active channels are packed without holes, and the oldest set comes first:
 *
 *     channel 1, 3 sets     | set 0 | set 1 | set 2 |       00 80  is 32768 of 65535: 1.65 V at a reference of 3.3 V,
 *     channels 1, 3, 1 set  | ch 1  | ch 3  |                      and 0.0015 g with a span of 200 g
 *
 * Set k of the frame with index n was taken at (n * sets + k) / the rate of each channel.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-samples.h"

#include "mytoolit/mytoolit-values.h"

#define MAX_SETS_SAID 3

static int hf_sample = -1;
static int hf_channel = -1;
static int hf_acceleration = -1;
static int hf_battery = -1;
static int hf_channel_rate = -1;
static int hf_data_raw[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_data_scaled[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_voltage_raw[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_voltage_scaled[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_data_volts[MYTOOLIT_CHANNELS] = {-1, -1, -1};
static int hf_time = -1;
static int hf_volts = -1;
static int hf_value = -1;
static int hf_sensor = -1;
static int hf_fitted_rate = -1;

static int ett_sample = -1;

static const unit_name_string units_g = {" g", NULL};

static compat_bool prefer_fitted_rate;

static void choose_rate(mytoolit_samples_t *samples, uint32_t adc)
{
    /* It is not published how the ADC's rate applies to the Voltage command. */
    double configured = samples->voltage ? 0 : mytoolit_sample_rate(adc);
    double fitted = samples->place.fitted_rate * samples->format.sets;

    if (fitted > 0 && (configured <= 0 || prefer_fitted_rate)) {
        samples->channel_rate = fitted;
        samples->rate_source = MYTOOLIT_RATE_FITTED;
    } else if (configured > 0) {
        samples->channel_rate = configured / samples->format.channel_count;
        samples->rate_source = MYTOOLIT_RATE_CONFIGURED;
    } else {
        samples->channel_rate = mytoolit_sample_rate(MYTOOLIT_ADC_AFTER_RESET) / samples->format.channel_count;
        samples->rate_source = MYTOOLIT_RATE_ASSUMED;
    }
}

/* The first pass has seen only a part of the stream. Times from its changing fit would jump back and forth. */
static bool has_whole_fit(const frame_t *frame, const mytoolit_samples_t *samples)
{
    return samples->place.fitted_rate > 0 && PINFO_FD_VISITED(frame->pinfo);
}

static bool has_times(const frame_t *frame, const mytoolit_samples_t *samples)
{
    if (!samples->place.stream)
        return false;
    if (samples->rate_source == MYTOOLIT_RATE_FITTED || prefer_fitted_rate)
        return has_whole_fit(frame, samples);
    return samples->rate_source == MYTOOLIT_RATE_CONFIGURED;
}

static unsigned decimals_of(const mytoolit_scale_t *scale)
{
    return scale->quantity == MYTOOLIT_ADC_VOLTS ? 4 : 3;
}

static void say_samples(info_line_t *text, const mytoolit_samples_t *samples)
{
    int stride = samples->format.channel_count;

    for (int first = 0; first < stride && first < samples->count; first++) {
        const mytoolit_scale_t *scale = &samples->scales[first];
        int nth = first;

        if (scale->quantity == MYTOOLIT_BATTERY)
            info_add(text, ", ", "battery");
        else
            info_uint(text, ", ch", samples->format.channels[first] + 1);
        for (; nth < samples->count && nth < MAX_SETS_SAID * stride; nth += stride)
            info_number(text, " ", mytoolit_scaled_sample(samples, nth), decimals_of(scale));
        if (nth < samples->count)
            info_add(text, " ", "…");
        info_unit(text, scale->unit);
        if (scale->quantity == MYTOOLIT_BATTERY && samples->reference_is_assumed)
            info_put(text, " (reference assumed)");
    }
}

/* `sample` covers the sample's bytes, and adds to its subtree. */
static proto_item *add_double(const cursor_t *sample, int hf, double value)
{
    return add_generated_double(sample->tree, hf, sample->tvb, sample->offset, cursor_left(sample), value);
}

/* For a field that repeats another under the name of its channel, for filters and graphs. */
static void add_hidden_double(const cursor_t *sample, int hf, double value)
{
    proto_item_set_hidden(
        proto_tree_add_double(sample->tree, hf, sample->tvb, sample->offset, cursor_left(sample), value));
}

static void add_quantity(const cursor_t *sample, int channel, const mytoolit_scale_t *scale, double value,
                         bool reference_is_assumed)
{
    switch (scale->quantity) {
    case MYTOOLIT_ADC_VOLTS:
        break;
    case MYTOOLIT_ACCELERATION:
        add_double(sample, hf_acceleration, value);
        add_hidden_double(sample, hf_data_scaled[channel], value);
        break;
    case MYTOOLIT_TEMPERATURE:
        add_double(sample, hf_mytoolit_temperature, value);
        break;
    case MYTOOLIT_BATTERY:
        proto_item_append_text(add_double(sample, hf_battery, value), "%s",
                               reference_is_assumed ? " (reference assumed)" : "");
        break;
    case MYTOOLIT_OTHER_QUANTITY:
        add_double(sample, hf_value, value);
        break;
    }
    if (scale->sensor) {
        proto_item *item = add_generated_string(sample->tree, hf_sensor, sample->tvb, sample->offset,
                                                cursor_left(sample), scale->sensor);

        if (scale->assumed)
            proto_item_append_text(item, " (assumed: the capture has no Sensors command)");
    }
}

static void add_reading(const cursor_t *sample, const mytoolit_samples_t *samples, int nth)
{
    const mytoolit_format_t *format = &samples->format;
    int position = nth % format->channel_count;
    int channel = format->channels[position];
    double volts = (double)mytoolit_raw_sample(samples, nth) / mytoolit_full_scale(samples) * samples->reference;

    add_double(sample, samples->voltage ? hf_mytoolit_voltage : hf_volts, volts);
    add_hidden_double(sample, samples->voltage ? hf_voltage_scaled[channel] : hf_data_volts[channel], volts);
    add_quantity(sample, channel, &samples->scales[position], mytoolit_scaled_sample(samples, nth),
                 samples->reference_is_assumed);
    if (has_times(sample->frame, samples)) {
        uint64_t set = (uint64_t)samples->place.index * format->sets + nth / format->channel_count;

        add_double(sample, hf_time, (double)set / samples->channel_rate);
    }
}

/* "Sample: 32768, channel 1, 1.65 V" */
static void label_sample(proto_item *item, const frame_t *frame, const mytoolit_samples_t *samples, int nth)
{
    int position = nth % samples->format.channel_count;
    const mytoolit_scale_t *scale = &samples->scales[position];
    info_line_t label;

    info_init(&label, true);
    info_uint(&label, "Sample: ", mytoolit_raw_sample(samples, nth));
    info_uint(&label, ", channel ", samples->format.channels[position] + 1);
    if (frame->intact)
        info_quantity(&label, ", ", mytoolit_scaled_sample(samples, nth), decimals_of(scale), scale->unit);
    if (frame->intact && scale->quantity == MYTOOLIT_BATTERY && samples->reference_is_assumed)
        info_put(&label, " (reference assumed)");
    proto_item_set_text(item, "%s", label.chars);
}

static void add_sample(const cursor_t *payload, const mytoolit_samples_t *samples, int nth)
{
    tvbuff_t *tvb = payload->tvb;
    int width = samples->format.width;
    int at = payload->offset + nth * width;
    int channel = samples->format.channels[nth % samples->format.channel_count];
    uint32_t raw = mytoolit_raw_sample(samples, nth);
    proto_item *item = proto_tree_add_uint(payload->tree, hf_sample, tvb, at, width, raw);
    cursor_t sample = cursor_over(payload->frame, tvb, at, width, ENC_LITTLE_ENDIAN);

    if (shows_labels(item))
        label_sample(item, payload->frame, samples, nth);
    sample.tree = proto_item_add_subtree(item, ett_sample);
    add_generated_uint(sample.tree, hf_channel, tvb, at, width, channel + 1);
    proto_tree_add_uint(sample.tree, (samples->voltage ? hf_voltage_raw : hf_data_raw)[channel], tvb, at, width, raw);
    if (payload->frame->intact)
        add_reading(&sample, samples, nth);
}

static void add_rates(const cursor_t *payload, const mytoolit_samples_t *samples, uint32_t adc)
{
    double rate = samples->voltage ? 0 : mytoolit_sample_rate(adc);

    if (rate > 0) {
        add_generated_double(payload->tree, hf_mytoolit_sample_rate, NULL, 0, 0, rate);
        add_generated_double(payload->tree, hf_channel_rate, NULL, 0, 0, rate / samples->format.channel_count);
    }
    if (has_whole_fit(payload->frame, samples)) {
        proto_item *item = add_generated_double(payload->tree, hf_fitted_rate, NULL, 0, 0,
                                                samples->place.fitted_rate * samples->format.sets);

        if (samples->rate_source == MYTOOLIT_RATE_FITTED)
            proto_item_append_text(item, " (the samples' times rest on this)");
    }
}

void mytoolit_dissect_samples(cursor_t *payload, const mytoolit_node_t *node, mytoolit_samples_t *samples)
{
    const frame_t *frame = payload->frame;
    const mytoolit_format_t *format = &samples->format;
    uint32_t adc = history_get(&node->adc, frame);

    samples->count = MIN(format->sets * format->channel_count, cursor_left(payload) / format->width);
    if (format->channel_count == 0 || samples->count == 0)
        return;
    samples->bytes = cursor_bytes(payload, payload->offset, samples->count * format->width);
    samples->reference = mytoolit_reference(adc);
    samples->reference_is_assumed = !adc;
    choose_rate(samples, adc);
    for (int i = 0; i < format->channel_count; i++)
        samples->scales[i] = samples->voltage
                                 ? mytoolit_voltage_scale(format->channels[i], samples->reference)
                                 : mytoolit_data_scale(node, frame, format->channels[i], samples->reference);
    if (frame->info->wanted && frame->intact)
        say_samples(frame->info, samples);
    for (int nth = 0; payload->tree && nth < samples->count; nth++)
        add_sample(payload, samples, nth);
    if (samples->place.stream)
        add_rates(payload, samples, adc);
    payload->offset += samples->count * format->width;
    if (!frame->intact)
        samples->count = 0;
}

void mytoolit_register_samples(int proto, module_t *preferences)
{
    static hf_register_info hf[] = {
        {&hf_sample, {"Sample", "mytoolit.sample", FT_UINT24, BASE_DEC, NULL, 0x0, "As the ADC gave it", HFILL}},
        {&hf_channel, {"Channel", "mytoolit.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_acceleration,
         {"Acceleration", "mytoolit.acceleration", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_g, 0x0, NULL,
          HFILL}},
        {&hf_battery,
         {"Battery voltage", "mytoolit.battery_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0,
          NULL, HFILL}},
        {&hf_channel_rate,
         {"Sample rate of each channel", "mytoolit.channel_rate", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_hertz,
          0x0, "The ADC's rate, divided among the active channels", HFILL}},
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
         {"Channel 1 voltage", "mytoolit.voltage.ch1", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0, NULL,
          HFILL}},
        {&hf_voltage_scaled[1],
         {"Channel 2 voltage", "mytoolit.voltage.ch2", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0, NULL,
          HFILL}},
        {&hf_voltage_scaled[2],
         {"Channel 3 voltage", "mytoolit.voltage.ch3", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0, NULL,
          HFILL}},
        {&hf_time,
         {"Time", "mytoolit.sample.time", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds, 0x0,
          "Since the stream's first sample, from the sequence counter and the rate", HFILL}},
        {&hf_volts,
         {"Voltage", "mytoolit.sample.volts", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0,
          "At the input of the ADC", HFILL}},
        {&hf_value,
         {"Value", "mytoolit.sample.value", FT_DOUBLE, BASE_NONE, NULL, 0x0,
          "Of a sensor that measures neither acceleration nor temperature, in the sensor's unit", HFILL}},
        {&hf_sensor,
         {"Sensor", "mytoolit.sample.sensor", FT_STRING, BASE_NONE, NULL, 0x0, "By which the sample is scaled", HFILL}},
        {&hf_fitted_rate,
         {"Fitted sample rate of each channel", "mytoolit.fitted_rate", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING,
          &unit_hertz, 0x0, "From the times of the stream's frames. Needs a second pass", HFILL}},
        {&hf_data_volts[0],
         {"Channel 1 sample voltage", "mytoolit.sample.volts.ch1", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts,
          0x0, "At the input of the ADC", HFILL}},
        {&hf_data_volts[1],
         {"Channel 2 sample voltage", "mytoolit.sample.volts.ch2", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts,
          0x0, "At the input of the ADC", HFILL}},
        {&hf_data_volts[2],
         {"Channel 3 sample voltage", "mytoolit.sample.volts.ch3", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts,
          0x0, "At the input of the ADC", HFILL}},
    };
    static int *ett[] = {&ett_sample};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    prefs_register_bool_preference(
        preferences, "fit_rate", "Always fit the sample rate",
        "Takes the samples' times from the rate that fits the frames' times, even where the "
        "capture has an ADC Configuration. Real holders run about 0.6 % slower than that says.",
        &prefer_fitted_rate);
}
