/* Template: a made-up thermometer. framing/template.h has the frame, and these are the payloads:
 *
 *     command               request          response
 *     1 Read Temperature                     | status | temperature (2), signed, in 0.1 °C |
 *     2 Set Period          | seconds (2) |  | status |
 *
 *     54 50 03 81 00 00 ED 71      Read Temperature → OK, temperature 23.7 °C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/template.h"
#include "kit/layout.h"
#include "kit/readings.h"
#include "kit/registry.h"
#include "kit/requests.h"
#include "kit/stats.h"

#define TIMEOUT_MS 1000
#define STATUS_OK 0
#define CELSIUS_PER_UNIT 0.1

enum {
    READ_TEMPERATURE = 1,
    SET_PERIOD = 2,
};

static shared_fields_t fields;

static int hf_marker = -1;
static int hf_length = -1;
static int hf_code = -1;
static int hf_is_response = -1;
static int hf_command = -1;
static int hf_status = -1;
static int hf_raw_temperature = -1;
static int hf_temperature = -1;
static int hf_period = -1;
static int hf_sum = -1;
static int hf_sum_status = -1;
static expert_field ei_sum = EI_INIT;

static const value_string command_names[] = {
    {READ_TEMPERATURE, "Read Temperature"},
    {SET_PERIOD, "Set Period"},
    {0, NULL},
};

static const value_string status_names[] = {
    {STATUS_OK, "OK"},
    {1, "Busy"},
    {2, "Value refused"},
    {0, NULL},
};

static void dissect_request(cursor_t *payload, uint32_t command)
{
    static const layout_t period[] = {{.hf = &hf_period, .size = 2, .say = "period", .min = 1, .max = 3600}, {0}};
    frame_t *frame = payload->frame;

    info_put(frame->info, frame->outcome.command);
    if (frame->intact)
        requests_add(frame, &(request_t){.key = command, .timeout_ms = TIMEOUT_MS});
    if (command == SET_PERIOD)
        layout_walk(payload, period);
}

static void dissect_temperature(cursor_t *payload)
{
    static const layout_scale_t celsius = {.hf = &hf_temperature, .factor = CELSIUS_PER_UNIT};
    static const layout_t temperature = {.hf = &hf_raw_temperature, .size = 2, .say = "temperature", .scale = &celsius};
    uint32_t raw;

    if (!layout_field(payload, &temperature, &raw, NULL))
        return;

    reading_row_t reading = {
        .device = "device",
        .quantity = "Temperature",
        .value = (int16_t)raw * CELSIUS_PER_UNIT,
        .unit = "°C",
    };

    readings_report(payload->frame, &reading);
}

static void dissect_response(cursor_t *payload, uint32_t command)
{
    frame_t *frame = payload->frame;
    uint32_t status;
    proto_item *item;
    bool has_status = cursor_add_field(payload, hf_status, 1, &status, &item);
    const char *result = has_status ? val_to_str_const(status, status_names, "Unknown status") : "No status";

    requests_answer(frame, frame->learn ? requests_find(frame, command) : NULL, ANSWER_FINAL);
    info_answer(frame->info, frame->outcome.command, result);
    if (status != STATUS_OK)
        requests_error_reply(frame, item, result);
    else if (command == READ_TEMPERATURE)
        dissect_temperature(payload);
}

static void dissect_template(tvbuff_t *tvb, frame_t *frame)
{
    static int *const code_bits[] = {&hf_is_response, &hf_command, NULL};
    int length = (int)tvb_reported_length(tvb);
    cursor_t cursor = cursor_over(frame, tvb, 0, length - 1, ENC_BIG_ENDIAN);
    uint32_t code;

    cursor_add(&cursor, hf_marker, TEMPLATE_MARKER_LENGTH);
    cursor_add(&cursor, hf_length, 1);
    if (!cursor_add_bits(&cursor, hf_code, 1, code_bits, &code))
        return;

    uint32_t command = code & ~TEMPLATE_RESPONSE_BIT;

    frame->outcome.command = val_to_str_const(command, command_names, "Unknown command");
    if (code & TEMPLATE_RESPONSE_BIT)
        dissect_response(&cursor, command);
    else
        dissect_request(&cursor, command);
    cursor_finish(&cursor);
    proto_tree_add_checksum(frame->tree, tvb, length - 1, hf_sum, hf_sum_status, &ei_sum, frame->pinfo,
                            template_sum(tvb_get_ptr(tvb, 0, length), (size_t)length), ENC_BIG_ENDIAN,
                            PROTO_CHECKSUM_VERIFY);
}

void proto_register_template(void)
{
    static hf_register_info hf[] = {
        {&hf_marker, {"Marker", "template.marker", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_length, {"Length", "template.length", FT_UINT8, BASE_DEC, NULL, 0x0, "Of the payload, in bytes", HFILL}},
        {&hf_code,
         {"Code", "template.code", FT_UINT8, BASE_HEX, NULL, 0x0, "The command, and whether this is its response",
          HFILL}},
        {&hf_is_response, {"Response", "template.response", FT_BOOLEAN, 8, NULL, TEMPLATE_RESPONSE_BIT, NULL, HFILL}},
        {&hf_command, {"Command", "template.command", FT_UINT8, BASE_DEC, VALS(command_names), 0x7F, NULL, HFILL}},
        {&hf_status, {"Status", "template.status", FT_UINT8, BASE_DEC, VALS(status_names), 0x0, NULL, HFILL}},
        {&hf_raw_temperature,
         {"Raw temperature", "template.temperature.raw", FT_INT16, BASE_DEC, NULL, 0x0, "In tenths of a degree",
          HFILL}},
        {&hf_temperature,
         {"Temperature", "template.temperature", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_celsius, 0x0, NULL,
          HFILL}},
        {&hf_period,
         {"Period", "template.period", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0,
          "The time between two measurements", HFILL}},
        {&hf_sum, {"Checksum", "template.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_sum_status,
         {"Checksum status", "template.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_sum, {"template.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "template",
        .fields = &fields,
        .framer = &template_framer,
        .dissect = dissect_template,
    };
    int proto =
        shared_fields_register(&fields, "Template protocol", "Template", "template", FIELDS_STREAM | FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
