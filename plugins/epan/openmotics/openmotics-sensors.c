/* SI and mR: the values and settings of sensors. A reply to SI has one quantity for the 8 sensors of a module:
 *
 *     | module | quantity | 8 values                |
 *       02       00         6B FF FF FF FF FF FF FF       sensor 16 has 21.5 °C, and 17 to 23 are absent
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-readings.h"
#include "openmotics/openmotics-values.h"

enum {
    TEMPERATURE,
    HUMIDITY,
    BRIGHTNESS,
    CO2,
    VOC,
    EXTRA,
    OFFSET,
    SETTINGS = 10,
    EXTRA_SETTINGS,
};

#define SETTINGS_SIZE 6

static int hf_quantity = -1;
static int hf_offset = -1;
static int hf_type = -1;
static int hf_temperature_follower = -1;
static int hf_humidity_follower = -1;
static int hf_brightness_follower = -1;
static int hf_air_follower = -1;
static int hf_extra_follower = -1;
static int hf_dali = -1;

static int ett_sensor = -1;

static const value_string quantities[] = {
    {TEMPERATURE, "temperature"},
    {HUMIDITY, "humidity"},
    {BRIGHTNESS, "brightness"},
    {CO2, "CO2"},
    {VOC, "VOC"},
    {EXTRA, "extra sensors"},
    {OFFSET, "temperature offset"},
    {SETTINGS, "configuration"},
    {EXTRA_SETTINGS, "configuration of the extra sensors"},
    {0, NULL},
};

static const layout_t values[] = {
    [TEMPERATURE] = {.hf = &hf_om_temperature, .size = 1, .say = "", .scale = &om_celsius},
    [HUMIDITY] = {.hf = &hf_om_humidity, .size = 1, .say = "", .scale = &om_percent},
    [BRIGHTNESS] = {.hf = &hf_om_brightness, .size = 2, .say = "", .scale = &om_lux},
    [CO2] = {.hf = &hf_om_co2, .size = 2, .say = ""},
    [VOC] = {.hf = &hf_om_voc, .size = 2, .say = ""},
    [EXTRA] = {.hf = &hf_om_extra_value, .size = 2, .say = ""},
    [OFFSET] = {.hf = &hf_offset, .size = 1, .say = ""},
    [EXTRA_SETTINGS] = {.hf = &hf_extra_follower, .size = 1, .say = ""},
};

static const layout_t settings[] = {
    {.hf = &hf_type, .size = 1},
    {.hf = &hf_temperature_follower, .size = 1},
    {.hf = &hf_humidity_follower, .size = 1},
    {.hf = &hf_brightness_follower, .size = 1},
    {.hf = &hf_air_follower, .size = 1},
    {.hf = &hf_dali, .size = 1},
    {0},
};

/* Adds one sensor's value or settings under its number. */
static void dissect_sensor(cursor_t *cursor, om_thing_t sensor, uint8_t quantity)
{
    info_line_t *info = cursor->frame->info;
    proto_tree *parent = cursor->tree;
    proto_item *item = add_generated_uint(parent, hf_om_sensor, cursor->tvb, cursor->offset, 0, sensor.number);
    info_line_t scratch;

    cursor->tree = proto_item_add_subtree(item, ett_sensor);

    const char *name = om_add_name(cursor, sensor);

    if (quantity == SETTINGS) {
        layout_walk(cursor, settings);
    } else {
        om_report_reading(cursor, cursor->offset, &values[quantity], sensor);

        const char *words = om_field_words(cursor, &values[quantity], &scratch, info->wanted || parent);

        proto_item_set_text(item, "Sensor: %u (%s)", sensor.number, words);
        info_uint(info, ", ", sensor.number);
        om_put_quoted(info, name);
        info_add(info, ": ", words);
    }
    cursor->tree = parent;
}

static void dissect_sensors(cursor_t *cursor)
{
    unsigned first = om_payload_byte(cursor, 0) * OM_PER_MODULE;
    uint8_t quantity = om_payload_byte(cursor, 1);
    om_kind_t kind = quantity == EXTRA || quantity == EXTRA_SETTINGS ? OM_EXTRA_SENSOR : OM_SENSOR;
    int size = quantity == SETTINGS ? SETTINGS_SIZE : values[quantity].size;

    for (unsigned i = 0; i < OM_PER_MODULE && cursor_need(cursor, size, "Sensor"); i++)
        dissect_sensor(cursor, (om_thing_t){.kind = kind, .number = first + i}, quantity);
}

static const layout_t sensor_head[] = {
    {.hf = &hf_om_module, .size = 1, .say = "module"}, {.hf = &hf_quantity, .size = 1, .say = ""}, {0}};
static const layout_t modbus_head[] = {{.hf = &hf_om_sensor, .size = 1, .say = "sensor", .custom = om_numbered}, {0}};
static const layout_t modbus_values[] = {
    {.hf = &hf_om_thermostat_setpoint, .size = 1, .say = "setpoint"},
    {.hf = &hf_om_thermostat_mode, .size = 1, .say = "mode"},
    {.hf = &hf_om_temperature, .size = 1, .say = "temperature", .scale = &om_celsius},
    {.hf = &hf_om_humidity, .size = 1, .say = "humidity", .scale = &om_percent},
    {.hf = &hf_om_co2, .size = 2, .say = "CO2"},
    {0},
};

static void report_modbus_values(cursor_t *cursor)
{
    om_thing_t sensor = {.kind = OM_SENSOR, .number = om_payload_byte(cursor, 0)};

    om_report_readings(cursor, modbus_values, sensor);
}

static const om_variant_t sensor_replies[] = {
    {.length = 10,
     .dissect = dissect_sensors,
     .selectors = OM_FOR(TEMPERATURE) | OM_FOR(HUMIDITY) | OM_FOR(OFFSET) | OM_FOR(EXTRA_SETTINGS)},
    {.length = 18,
     .dissect = dissect_sensors,
     .selectors = OM_FOR(BRIGHTNESS) | OM_FOR(CO2) | OM_FOR(VOC) | OM_FOR(EXTRA)},
    {.length = 50, .dissect = dissect_sensors, .selectors = OM_FOR(SETTINGS)},
    {0},
};

static const om_instruction_t instructions[] = {
    {.letters = "SI",
     .name = "Sensor information",
     .head = sensor_head,
     .requests = OM_VARIANTS({.length = 2}),
     .replies = sensor_replies},
    {.letters = "mR",
     .name = "Modbus read",
     .head = modbus_head,
     .requests = OM_VARIANTS({.length = 1}),
     .replies = OM_VARIANTS({.length = 7, .layout = modbus_values, .dissect = report_modbus_values})},
    {0},
};

const om_instruction_t *om_register_sensors(int proto)
{
    static hf_register_info hf[] = {
        {&hf_quantity,
         {"Quantity", "openmotics.sensor.quantity", FT_UINT8, BASE_DEC, VALS(quantities), 0x0, NULL, HFILL}},
        {&hf_offset, {"Raw temperature offset", "openmotics.sensor.offset", FT_INT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_type, {"Sensor type", "openmotics.sensor.type", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_temperature_follower,
         {"Group action for temperature", "openmotics.sensor.temperature_follower", FT_UINT8, BASE_DEC, NULL, 0x0, NULL,
          HFILL}},
        {&hf_humidity_follower,
         {"Group action for humidity", "openmotics.sensor.humidity_follower", FT_UINT8, BASE_DEC, NULL, 0x0, NULL,
          HFILL}},
        {&hf_brightness_follower,
         {"Group action for brightness", "openmotics.sensor.brightness_follower", FT_UINT8, BASE_DEC, NULL, 0x0, NULL,
          HFILL}},
        {&hf_air_follower,
         {"Group action for air quality", "openmotics.sensor.air_follower", FT_UINT8, BASE_DEC, NULL, 0x0, NULL,
          HFILL}},
        {&hf_extra_follower,
         {"Group action for the extra sensor", "openmotics.sensor.extra_follower", FT_UINT8, BASE_DEC, NULL, 0x0, NULL,
          HFILL}},
        {&hf_dali, {"DALI link", "openmotics.sensor.dali", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static int *ett[] = {&ett_sensor};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    return instructions;
}
