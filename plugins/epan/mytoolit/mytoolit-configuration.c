/* MyTooliT's Configuration block (section 11.5). Most commands begin with a byte that says get or set, as does the
 * ADC's:
 *
 *     | get or set | prescaler | acquisition time | oversampling | reference |
 *           80          02              04               06           42
 *
 *     38.4 MHz / ((2 + 1) * (8 + 13 cycles) * 2^6) = 9523.8 Hz, and 0x42 / 20 = 3.3 V
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "mytoolit/mytoolit-health.h"
#include "mytoolit/mytoolit-values.h"

#define COMMAND_SLOPE 0x60

#define SET 0x80
#define METHOD 0x60
#define METHOD_MEASURE 0x60

#define ELEMENT_TEMPERATURE 1

/* With this reference, 1.25 V, a node gives its temperature in thousandths of a degree. */
#define TEMPERATURE_REFERENCE 25

static int hf_prescaler = -1;
static int hf_acquisition_code = -1;
static int hf_acquisition = -1;
static int hf_oversampling_code = -1;
static int hf_oversampling = -1;
static int hf_reference_steps = -1;
static int hf_reference = -1;
static int hf_sensor_1 = -1;
static int hf_sensor_2 = -1;
static int hf_sensor_3 = -1;
static int hf_element = -1;
static int hf_dimension = -1;
static int hf_factor_bytes = -1;
static int hf_control = -1;
static int hf_method = -1;
static int hf_reset = -1;
static int hf_result = -1;
static int hf_hmi_kind = -1;
static int hf_hmi_number = -1;
static int hf_hmi_state = -1;

static const value_string elements[] = {
    {0, "Acceleration"},
    {ELEMENT_TEMPERATURE, "Temperature"},
    {32, "Voltage"},
    {96, "VSS (ground)"},
    {97, "VDD (supply)"},
    {98, "Regulated internal power"},
    {99, "Operational amplifier output"},
    {0, NULL},
};
static const value_string methods[] = {
    {0, "Reserved"}, {1, "Self test on (inject)"}, {2, "Self test off (eject)"}, {3, "Measure"}, {0, NULL},
};
static const value_string hmi_kinds[] = {
    {0, "Reserved"},
    {1, "LED"},
    {0, NULL},
};
static const value_string hmi_states[] = {
    {0, "Reserved"},
    {1, "On"},
    {2, "Off"},
    {0, NULL},
};
static const value_string sensor_numbers[] = {
    {0, "unchanged"},
    {0, NULL},
};

static const unit_name_string units_cycles = {" cycle", " cycles"};

static const layout_scale_t reference_volts = {.hf = &hf_reference, .factor = 1 / MYTOOLIT_REFERENCE_STEPS_PER_VOLT};
static const layout_t reference = {.hf = &hf_reference_steps, .size = 1, .say = "reference", .scale = &reference_volts};

static const layout_t element[] = {
    {.hf = &hf_element, .size = 1, .say = ""},
    {.hf = &hf_dimension, .size = 1, .say = "channel", .max = MYTOOLIT_CHANNELS},
    {0},
};

/* Adds the byte that says get or set. Returns whether values follow, as they do except in a request to get them. */
static bool add_access(const mytoolit_message_t *message, cursor_t *payload)
{
    uint32_t set;

    return cursor_add_said(payload, hf_mytoolit_set, 1, "", &set) && (set || !message->id.request);
}

static void add_adc_reference(const mytoolit_message_t *message, cursor_t *payload)
{
    /* Section 11.5.1.1.5. */
    static const uint8_t offered[] = {25, 33, 36, 42, 44, 50, 54, 66, 100, 132};
    frame_t *frame = message->frame;
    uint32_t steps;
    proto_item *item;

    if (layout_field(payload, &reference, &steps, &item) && !memchr(offered, (int)steps, sizeof offered))
        warn_expert(frame, item, &frame->fields->ei_out_of_range, "The ADC has no such reference voltage");
}

static void dissect_adc(mytoolit_message_t *message, cursor_t *payload)
{
    static const layout_t acquisition = {.hf = &hf_acquisition_code, .size = 1, .max = MYTOOLIT_MAX_ACQUISITION_CODE};
    static const layout_t oversampling = {
        .hf = &hf_oversampling_code, .size = 1, .max = MYTOOLIT_MAX_OVERSAMPLING_CODE};
    frame_t *frame = message->frame;
    mytoolit_node_t *node = mytoolit_device(message);
    uint32_t code;

    if (!add_access(message, payload))
        return;

    int start = payload->offset;

    cursor_add(payload, hf_prescaler, 1);
    if (layout_field(payload, &acquisition, &code, NULL) && code <= acquisition.max)
        add_generated_uint(payload->tree, hf_acquisition, payload->tvb, payload->offset - 1, 1,
                           mytoolit_acquisition_cycles((uint8_t)code));
    if (layout_field(payload, &oversampling, &code, NULL) && code <= oversampling.max)
        add_generated_uint(payload->tree, hf_oversampling, payload->tvb, payload->offset - 1, 1, 1U << code);
    add_adc_reference(message, payload);
    if (payload->exhausted)
        return;

    uint32_t adc = tvb_get_letohl(payload->tvb, start);
    double rate = mytoolit_sample_rate(adc);

    if (rate > 0 && frame->intact) {
        add_generated_double(payload->tree, hf_mytoolit_sample_rate, payload->tvb, start, 3, rate);
        info_quantity(frame->info, ", rate ", rate, 1, "Hz");
    }
    if (message->id.request)
        return;
    if (frame->learn)
        mytoolit_node_configure(node, &node->adc, frame, adc);
    mytoolit_settle_battery(message, mytoolit_reference(adc),
                            (message->asked ? message->asked : &message->head)->bytes[0] & SET);
}

/* Sensor 0 leaves a channel as it is. */
static void learn_sensors(const mytoolit_message_t *message)
{
    mytoolit_node_t *node = mytoolit_device(message);
    const mytoolit_head_t *asked = message->asked;

    for (int channel = 0; channel < MYTOOLIT_CHANNELS; channel++) {
        uint8_t number = message->head.bytes[1 + channel];

        if (!number && asked && (asked->bytes[0] & SET))
            number = asked->bytes[1 + channel];
        if (number)
            mytoolit_node_configure(node, &node->sensors[channel], message->frame, number);
    }
}

static void dissect_sensors(mytoolit_message_t *message, cursor_t *payload)
{
    static const layout_t sensors[] = {
        {.hf = &hf_sensor_1, .size = 1, .say = "ch1 sensor"},
        {.hf = &hf_sensor_2, .size = 1, .say = "ch2 sensor"},
        {.hf = &hf_sensor_3, .size = 1, .say = "ch3 sensor"},
        {0},
    };

    if (add_access(message, payload) && layout_walk(payload, sensors) && message->frame->learn && !message->id.request)
        learn_sensors(message);
}

/* The specification has the float big-endian, but the same values are little-endian in the EEPROM. Nothing settles it,
 * so the bytes are shown too. */
static void add_factor(const cursor_t *at, const layout_t *field)
{
    proto_tree_add_item(at->tree, hf_factor_bytes, at->tvb, at->offset, field->size, ENC_NA);
    mytoolit_add_float(at, field);
}

static void dissect_factor(mytoolit_message_t *message, cursor_t *payload)
{
    const int *factor = message->id.command == COMMAND_SLOPE ? &hf_mytoolit_slope : &hf_mytoolit_offset;
    const layout_t value[] = {
        {.hf = &hf_mytoolit_reserved, .size = message->id.request ? 1 : 2},
        {.hf = factor, .size = 4, .say = "value", .custom = add_factor},
        {0},
    };

    if (layout_walk(payload, element) && (!message->id.request || add_access(message, payload)))
        layout_walk(payload, value);
}

static void scale_result(const mytoolit_message_t *message, const cursor_t *payload, uint32_t result)
{
    info_line_t *info = message->frame->info;
    uint8_t steps = message->head.bytes[3];
    int at = payload->offset - 4;

    if (message->head.bytes[1] == ELEMENT_TEMPERATURE && steps == TEMPERATURE_REFERENCE) {
        double celsius = (int32_t)result / 1000.0;

        add_generated_double(payload->tree, hf_mytoolit_temperature, payload->tvb, at, 4, celsius);
        info_quantity(info, ", result ", celsius, 3, "°C");
    } else if (steps && result <= MYTOOLIT_ADC_MAXIMUM) {
        double volts = result * (steps / MYTOOLIT_REFERENCE_STEPS_PER_VOLT) / MYTOOLIT_ADC_MAXIMUM;

        add_generated_double(payload->tree, hf_mytoolit_voltage, payload->tvb, at, 4, volts);
        info_quantity(info, ", result ", volts, 3, "V");
    } else {
        info_uint(info, ", result ", result);
    }
}

static void dissect_measurement(mytoolit_message_t *message, cursor_t *payload)
{
    static int *const bits[] = {&hf_mytoolit_set, &hf_method, &hf_reset, NULL};
    uint32_t control;
    uint32_t result;

    if (!cursor_add_bits(payload, hf_control, 1, bits, &control))
        return;
    info_add(message->frame->info, ", ", control & SET ? methods[(control & METHOD) >> 5].strptr : "Get");
    layout_walk(payload, element);
    layout_field(payload, &reference, NULL, NULL);
    if (message->id.request || !cursor_add_uint(payload, hf_result, 4, &result))
        return;
    /* Switching the self test measures nothing. */
    if (message->frame->intact && (!(control & SET) || (control & METHOD) == METHOD_MEASURE))
        scale_result(message, payload, result);
}

static void dissect_hmi(mytoolit_message_t *message, cursor_t *payload)
{
    static const layout_t target[] = {
        {.hf = &hf_hmi_kind, .size = 1, .say = ""}, {.hf = &hf_hmi_number, .size = 1, .say = "number"}, {0}};
    cursor_t first_byte = *payload;

    if (!cursor_need(payload, 1, "Access"))
        return;

    bool has_state = add_access(message, &first_byte);

    if (layout_walk(payload, target) && has_state)
        cursor_add_said(payload, hf_hmi_state, 1, "state", NULL);
}

static const mytoolit_command_t commands[] = {
    {.block = MYTOOLIT_CONFIGURATION,
     .number = 0x00,
     .name = "ADC Configuration",
     .request_size = 5,
     .reply_size = 5,
     .dissect = dissect_adc},
    {.block = MYTOOLIT_CONFIGURATION,
     .number = 0x01,
     .name = "Sensors",
     .request_size = 4,
     .reply_size = 4,
     .dissect = dissect_sensors},
    {.block = MYTOOLIT_CONFIGURATION, .number = 0x20, .name = "Voltage Configuration", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_CONFIGURATION, .number = 0x40, .name = "Current Configuration", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_CONFIGURATION,
     .number = COMMAND_SLOPE,
     .name = "Calibration Factor k",
     .request_size = 8,
     .reply_size = 8,
     .dissect = dissect_factor,
     .echo = 2},
    {.block = MYTOOLIT_CONFIGURATION,
     .number = 0x61,
     .name = "Calibration Factor d",
     .request_size = 8,
     .reply_size = 8,
     .dissect = dissect_factor,
     .echo = 2},
    {.block = MYTOOLIT_CONFIGURATION,
     .number = 0x62,
     .name = "Calibration Measurement",
     .request_size = 4,
     .reply_size = 8,
     .dissect = dissect_measurement},
    {.block = MYTOOLIT_CONFIGURATION, .number = 0x80, .name = "Alarm Configuration", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_CONFIGURATION,
     .number = 0xC0,
     .name = "HMI Configuration",
     .request_size = 3,
     .reply_size = 3,
     .dissect = dissect_hmi},
    {0},
};

const mytoolit_command_t *mytoolit_register_configuration(int proto)
{
    static hf_register_info hf[] = {
        {&hf_prescaler,
         {"Prescaler", "mytoolit.adc.prescaler", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The ADC's clock is 38.4 MHz / (this + 1)", HFILL}},
        {&hf_acquisition_code,
         {"Acquisition time code", "mytoolit.adc.acquisition_time.raw", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_acquisition,
         {"Acquisition time", "mytoolit.adc.acquisition_time", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &units_cycles,
          0x0, NULL, HFILL}},
        {&hf_oversampling_code,
         {"Oversampling code", "mytoolit.adc.oversampling.raw", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_oversampling,
         {"Oversampling rate", "mytoolit.adc.oversampling", FT_UINT16, BASE_DEC, NULL, 0x0,
          "Conversions for each sample", HFILL}},
        {&hf_reference_steps,
         {"Reference voltage (raw)", "mytoolit.reference.raw", FT_UINT8, BASE_DEC, NULL, 0x0, "In steps of 0.05 V",
          HFILL}},
        {&hf_reference,
         {"Reference voltage", "mytoolit.reference", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0, NULL,
          HFILL}},
        {&hf_sensor_1,
         {"Sensor of channel 1", "mytoolit.sensor.ch1", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(sensor_numbers),
          0x0, NULL, HFILL}},
        {&hf_sensor_2,
         {"Sensor of channel 2", "mytoolit.sensor.ch2", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(sensor_numbers),
          0x0, NULL, HFILL}},
        {&hf_sensor_3,
         {"Sensor of channel 3", "mytoolit.sensor.ch3", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(sensor_numbers),
          0x0, NULL, HFILL}},
        {&hf_element,
         {"Element", "mytoolit.calibration.element", FT_UINT8, BASE_DEC, VALS(elements), 0x0,
          "What is calibrated or measured", HFILL}},
        {&hf_dimension,
         {"Channel", "mytoolit.calibration.channel", FT_UINT8, BASE_DEC, NULL, 0x0, "The axis, or the measuring point",
          HFILL}},
        {&hf_factor_bytes,
         {"Factor (raw)", "mytoolit.calibration.factor", FT_BYTES, BASE_NONE, NULL, 0x0,
          "Read as a little-endian float, which is unconfirmed", HFILL}},
        {&hf_control, {"Control", "mytoolit.calibration.control", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_method, {"Method", "mytoolit.calibration.method", FT_UINT8, BASE_DEC, VALS(methods), METHOD, NULL, HFILL}},
        {&hf_reset, {"Reset", "mytoolit.calibration.reset", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x10, NULL, HFILL}},
        {&hf_result, {"Result", "mytoolit.calibration.result", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_hmi_kind, {"Indicator", "mytoolit.hmi.kind", FT_UINT8, BASE_DEC, VALS(hmi_kinds), 0x7F, NULL, HFILL}},
        {&hf_hmi_number, {"Number", "mytoolit.hmi.number", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_hmi_state, {"State", "mytoolit.hmi.state", FT_UINT8, BASE_DEC, VALS(hmi_states), 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return commands;
}
