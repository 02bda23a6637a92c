/* BA and ES: the basic actions. The list is the part that the vendor's gateway and wiki document.
 *
 *     BA  | type | action | device | extra |                 00 02 00 0C 00 B2: output 12 on at level 178
 *     ES  | type | action | extra | device | device | ...    its reply has no devices
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-meaning.h"
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-names.h"
#include "openmotics/openmotics-values.h"

#define FIRST_SHUTTER_GROUP 256
#define GATEWAY_CALL 251

static int hf_type = -1;
static int hf_action = -1;
static int hf_scope = -1;
static int hf_threshold = -1;
static int hf_threshold_celsius = -1;
static int hf_threshold_percent = -1;
static int hf_led = -1;
static int hf_led_brightness = -1;
static int hf_led_mode = -1;
static int hf_front_led = -1;
static int hf_led_state = -1;
static int hf_led_duty = -1;
static int hf_discovery = -1;
static int hf_module_count = -1;
static int hf_lights = -1;
static int hf_climate = -1;
static int hf_thermostat_state = -1;
static int hf_preset = -1;

const value_string om_action_types[] = {
    {0, "Output"},
    {1, "Input"},
    {3, "Virtual temperature"},
    {4, "Virtual humidity"},
    {5, "Virtual brightness"},
    {8, "Sensor"},
    {10, "Shutter"},
    {19, "Group action"},
    {20, "uCAN"},
    {80, "Validation bit"},
    {100, "Logic"},
    {200, "Configuration"},
    {201, "Output module address"},
    {202, "Input module address"},
    {203, "Sensor module address"},
    {210, "Front LED"},
    {251, "Gateway"},
    {253, "Bus power"},
    {254, "Reset"},
    {255, "Empty"},
    {0, NULL},
};

static const value_string scopes[] = {
    {1, "lights"},
    {2, "outputs"},
    {0, NULL},
};
static const value_string led_modes[] = {
    {0, "steady"}, {1, "fast blinking"}, {2, "medium blinking"}, {3, "slow blinking"}, {4, "swinging"}, {0, NULL},
};
static const value_string discovery_modes[] = {
    {0, "start"},
    {1, "automatic"},
    {255, "stop"},
    {0, NULL},
};
static const value_string front_leds[] = {
    {0, "expansion"}, {6, "P1"}, {7, "LAN green"}, {8, "LAN red"}, {9, "cloud"}, {0, NULL},
};
static const value_string light_commands[] = {
    {0, "off"},
    {1, "on"},
    {2, "toggle"},
    {0, NULL},
};
static const value_string climates[] = {
    {0, "heating"},
    {1, "cooling"},
    {0, NULL},
};
static const value_string presets[] = {
    {0, "away"},
    {1, "party"},
    {0, NULL},
};

static void shutter_or_group(const cursor_t *at, const layout_t *field)
{
    uint32_t number = cursor_peek(at, field->size);
    bool group = number / FIRST_SHUTTER_GROUP == 1;

    if (group)
        number -= FIRST_SHUTTER_GROUP;
    proto_tree_add_uint(at->tree, group ? hf_om_shutter_group : hf_om_shutter, at->tvb, at->offset, field->size,
                        number);
    info_uint(at->frame->info, group ? ", shutter group " : ", shutter ", number);
    if (!group)
        om_put_quoted(at->frame->info, om_add_name(at, (om_thing_t){.kind = OM_SHUTTER, .number = number}));
}

static const layout_scale_t per_tenth = {.hf = &hf_om_timer_seconds, .factor = 0.1};
static const layout_scale_t per_second = {.hf = &hf_om_timer_seconds, .factor = 1};
static const layout_scale_t per_minute = {.hf = &hf_om_timer_seconds, .factor = 60};
static const layout_scale_t threshold_celsius = {.hf = &hf_threshold_celsius, .factor = 0.5, .offset = -32};
static const layout_scale_t threshold_percent = {.hf = &hf_threshold_percent, .factor = 0.5};

static const om_operand_t output = {OM_DEVICE, {.hf = &hf_om_output, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t input = {OM_DEVICE, {.hf = &hf_om_input, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t sensor = {OM_DEVICE, {.hf = &hf_om_sensor, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t shutter = {OM_DEVICE,
                                     {.hf = &hf_om_shutter, .size = 2, .say = "", .custom = shutter_or_group}};
static const om_operand_t scope = {OM_DEVICE, {.hf = &hf_scope, .size = 2, .say = ""}};
static const om_operand_t group = {OM_DEVICE, {.hf = &hf_om_group_action, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t bit = {OM_DEVICE, {.hf = &hf_om_validation_bit, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t level = {OM_EXTRA, {.hf = &hf_om_level, .size = 2, .say = "", .custom = om_level}};
static const om_operand_t timer = {OM_EXTRA, {.hf = &hf_om_timer, .size = 2, .say = ""}};
static const om_operand_t tenths = {OM_EXTRA, {.hf = &hf_om_timer, .size = 2, .say = "", .scale = &per_tenth}};
static const om_operand_t seconds = {OM_EXTRA, {.hf = &hf_om_timer, .size = 2, .say = "", .scale = &per_second}};
static const om_operand_t minutes = {OM_EXTRA, {.hf = &hf_om_timer, .size = 2, .say = "", .scale = &per_minute}};

static const om_operand_t virtual_sensor = {OM_ACTION,
                                            {.hf = &hf_om_sensor, .size = 1, .say = "", .custom = om_numbered}};
static const om_operand_t temperature = {OM_DEVICE + 1,
                                         {.hf = &hf_om_temperature, .size = 1, .say = "", .scale = &om_celsius}};
static const om_operand_t humidity = {OM_DEVICE + 1,
                                      {.hf = &hf_om_humidity, .size = 1, .say = "", .scale = &om_percent}};
static const om_operand_t brightness = {OM_DEVICE, {.hf = &hf_om_brightness, .size = 2, .say = "", .scale = &om_lux}};
static const om_operand_t raw_value = {OM_DEVICE, {.hf = &hf_om_value, .size = 2, .say = ""}};

static const om_operand_t led = {OM_DEVICE, {.hf = &hf_led, .size = 2, .say = ""}};
static const om_operand_t led_level = {OM_EXTRA, {.hf = &hf_led_brightness, .size = 1, .say = ""}};
static const om_operand_t led_mode = {OM_EXTRA + 1, {.hf = &hf_led_mode, .size = 1, .say = "", .flags = LAYOUT_OPEN}};
static const om_operand_t ucan = {OM_DEVICE, {.hf = &hf_om_ucan_address, .size = 3, .say = "", .custom = om_address}};

static const om_operand_t threshold = {OM_EXTRA, {.hf = &hf_threshold, .size = 2, .say = ""}};
static const om_operand_t degrees = {OM_EXTRA,
                                     {.hf = &hf_threshold, .size = 2, .say = "", .scale = &threshold_celsius}};
static const om_operand_t percent = {OM_EXTRA,
                                     {.hf = &hf_threshold, .size = 2, .say = "", .scale = &threshold_percent}};

static const om_operand_t discovery = {OM_EXTRA, {.hf = &hf_discovery, .size = 2, .say = ""}};
static const om_operand_t kind = {OM_DEVICE, {.hf = &hf_om_module_kind, .size = 2, .say = ""}};
static const om_operand_t count = {OM_EXTRA, {.hf = &hf_module_count, .size = 2, .say = ""}};
static const om_operand_t module = {OM_ACTION, {.hf = &hf_om_module, .size = 1, .say = ""}};
static const om_operand_t module_address = {OM_DEVICE,
                                            {.hf = &hf_om_address, .size = 4, .say = "", .custom = om_module_address}};
static const om_operand_t front_led = {OM_ACTION, {.hf = &hf_front_led, .size = 1, .say = "", .flags = LAYOUT_OPEN}};
static const om_operand_t led_state = {OM_DEVICE, {.hf = &hf_led_state, .size = 2, .say = ""}};
static const om_operand_t duty = {OM_EXTRA, {.hf = &hf_led_duty, .size = 2, .say = ""}};
static const om_operand_t lights = {OM_EXTRA, {.hf = &hf_lights, .size = 2, .say = ""}};
static const om_operand_t climate = {OM_EXTRA, {.hf = &hf_climate, .size = 1, .say = ""}};
static const om_operand_t running = {OM_EXTRA + 1, {.hf = &hf_thermostat_state, .size = 1, .say = ""}};
static const om_operand_t preset = {OM_EXTRA, {.hf = &hf_preset, .size = 2, .say = ""}};
static const om_operand_t power = {OM_DEVICE, {.hf = &hf_om_bus_state, .size = 2, .say = ""}};

/* Three tests in a row. */
#define COMPARISONS(first, subject, ...)                                                                               \
    {100, (first), subject " is above #", .operands = {__VA_ARGS__}},                                                  \
        {100, (first) + 1, subject " equals #", .operands = {__VA_ARGS__}},                                            \
    {                                                                                                                  \
        100, (first) + 2, subject " is below #", .operands = { __VA_ARGS__ }                                           \
    }

static const om_meaning_t actions[] = {
    {0, 0, "output # off", .operands = {&output}},
    {0, 1, "output # on", .operands = {&output}},
    {0, 2, "output # on at level #", .operands = {&output, &level}},
    {0, 3, "output # on for #", .operands = {&output, &tenths}},
    {0, 4, "output # on for #", .operands = {&output, &seconds}},
    {0, 5, "output # on for #", .operands = {&output, &minutes}},
    {0, 7, "output # on for #, unless a timer runs", .operands = {&output, &seconds}},
    {0, 9, "output # set to level #", .operands = {&output, &level}},
    {0, 11, "output # timer set to #", .operands = {&output, &timer}},
    {0, 16, "toggle output #", .operands = {&output}},
    {0, 17, "toggle output # at level #", .operands = {&output, &level}},
    {0, 200, "flash the LED of output #", .operands = {&output}},
    {0, 255, "all # off", {&scope}, .when = {OM_DEVICE, 2, 1}},
    {0, 255, "all # off", {&scope}, .when = {OM_DEVICE, 2, 2}},
    {0, 255, "all off, scope #", .operands = {&raw_value}},
    /* The reverse of the input event. */
    {1, 0, "press input #", .operands = {&input}},
    {1, 1, "release input #", .operands = {&input}},
    {1, 200, "flash the LED of input #", .operands = {&input}},
    {1, 250, "enable input #", {&input}, .when = {OM_EXTRA, 2, 0}},
    {1, 250, "disable input #", {&input}, .when = {OM_EXTRA, 2, 1}},
    {3, OM_ANY, "virtual sensor # temperature #", .operands = {&virtual_sensor, &temperature}},
    {4, OM_ANY, "virtual sensor # humidity #", .operands = {&virtual_sensor, &humidity}},
    {5, OM_ANY, "virtual sensor # brightness #", {&virtual_sensor, &brightness}, .when = {OM_EXTRA, 2, 3}},
    {5, OM_ANY, "virtual sensor # raw brightness #", .operands = {&virtual_sensor, &raw_value}},
    {8, 200, "flash the LED of sensor #", .operands = {&sensor}},
    {10, 0, "# stop", .operands = {&shutter}},
    {10, 1, "# up", .operands = {&shutter}},
    {10, 2, "# down", .operands = {&shutter}},
    {10, 3, "# up/stop", .operands = {&shutter}},
    {10, 4, "# down/stop", .operands = {&shutter}},
    {10, 5, "# up/stop/down/stop", .operands = {&shutter}},
    {10, 200, "flash the LED of #", .operands = {&shutter}},
    {19, 0, "run group action #", .operands = {&group}},
    {20, 50, "uCAN LED # follows an output, brightness #, #", .operands = {&led, &led_level, &led_mode}},
    {20, 51, "uCAN LED # follows an output inverted, brightness #, #", .operands = {&led, &led_level, &led_mode}},
    {20, 70, "uCAN LED # follows the count of outputs", .operands = {&led}},
    {20, 71, "uCAN LED # follows the count of lights", .operands = {&led}},
    {20, 72, "uCAN LED # follows the count of outputs and lights", .operands = {&led}},
    {20, 73, "uCAN LED # follows a count of zero", .operands = {&led}},
    {20, 105, "buzzer of uCAN # off", .operands = {&ucan}},
    {80, 0, "clear validation bit #", .operands = {&bit}},
    {80, 1, "set validation bit #", .operands = {&bit}},
    {80, 2, "toggle validation bit #", .operands = {&bit}},
    {100, 0, .sentence = "IF"},
    {100, 10, "output # is on", .operands = {&output}},
    {100, 11, "output # is off", .operands = {&output}},
    {100, 12, "input # is on", .operands = {&input}},
    {100, 13, "input # is off", .operands = {&input}},
    {100, 14, "validation bit # is set", .operands = {&bit}},
    {100, 15, "validation bit # is clear", .operands = {&bit}},
    COMPARISONS(19, "temperature of sensor #", &sensor, &degrees),
    COMPARISONS(22, "humidity of sensor #", &sensor, &percent),
    COMPARISONS(25, "brightness of sensor #", &sensor, &threshold),
    COMPARISONS(40, "hour", &threshold),
    COMPARISONS(43, "minute", &threshold),
    COMPARISONS(46, "day", &threshold),
    {100, 90, .sentence = "AND"},
    {100, 91, .sentence = "OR"},
    {100, 150, .sentence = "THEN"},
    {100, 200, .sentence = "ELSE"},
    {100, 255, .sentence = "ENDIF"},
    {200, 0, "module discovery #", .operands = {&discovery}},
    {200, 1, .sentence = "activate the EEPROM"},
    {200, 4, "set the number of # modules to #", .operands = {&kind, &count}},
    {201, OM_ANY, "output module # has address #", .operands = {&module, &module_address}},
    {202, OM_ANY, "input module # has address #", .operands = {&module, &module_address}},
    {203, OM_ANY, "sensor module # has address #", .operands = {&module, &module_address}},
    {210, OM_ANY, "front LED # #, duty #", .operands = {&front_led, &led_state, &duty}},
    {GATEWAY_CALL, 0, "gateway: lights #", .operands = {&lights}},
    {GATEWAY_CALL, 1, "gateway: thermostats #, #", {&climate, &running}, .when = {OM_DEVICE, 2, 0}},
    {GATEWAY_CALL, 1, "gateway: thermostats to #", {&preset}, .when = {OM_DEVICE, 2, 1}},
    {253, 0, "RS485 power #", .operands = {&power}},
    {253, 1, "built-in CAN power #", .operands = {&power}},
    {253, 3, "CAN power of the CAN Controls #", .operands = {&power}},
    {254, 0, .sentence = "reset the master"},
    {254, 2, .sentence = "prepare a factory reset"},
    {254, 3, .sentence = "start the factory reset"},
    {255, 255, .sentence = "empty slot"},
    {0},
};

void om_explain_action(const cursor_t *cursor, const om_places_t *places)
{
    const om_meaning_t *meaning = om_find_meaning(actions, cursor->tvb, places);

    om_explain(cursor, meaning, places, NULL);
    if (!meaning)
        info_uint(cursor->frame->info, ", extra ", tvb_get_ntohs(cursor->tvb, places->extra));
}

bool om_explain_gateway_call(const cursor_t *cursor, uint8_t action, const om_places_t *places)
{
    const om_meaning_t *meaning = om_find_meaning_of(actions, GATEWAY_CALL, action, cursor->tvb, places);

    if (meaning)
        om_explain(cursor, meaning, places, NULL);
    return meaning != NULL;
}

static void explain_single(cursor_t *cursor)
{
    om_places_t places = om_usual_places();

    om_explain_action(cursor, &places);
}

static void dissect_series(cursor_t *cursor)
{
    om_places_t places = {
        .type = OPENMOTICS_HEADER_LENGTH,
        .device = cursor->offset,
        .extra = cursor->offset - 2,
        .devices = cursor_left(cursor) / 2,
    };

    for (int i = 0; i < places.devices; i++)
        cursor_add(cursor, hf_om_device, 2);
    om_explain_action(cursor, &places);
}

static const layout_t head[] = {{.hf = &hf_type, .size = 1, .flags = LAYOUT_OPEN}, {.hf = &hf_action, .size = 1}, {0}};
static const layout_t single[] = {{.hf = &hf_om_device, .size = 2}, {.hf = &hf_om_extra, .size = 2}, {0}};
static const layout_t series[] = {{.hf = &hf_om_extra, .size = 2}, {0}};

void om_stored_action(const cursor_t *at, const layout_t *field _U_)
{
    om_places_t places = {
        .type = at->offset, .device = at->offset + OM_DEVICE, .extra = at->offset + OM_EXTRA, .devices = 1};
    cursor_t cursor = *at;

    layout_walk(&cursor, head);
    layout_walk(&cursor, single);
    om_explain_action(at, &places);
}

static const om_variant_t basic_action[] = {{.length = 6, .layout = single, .dissect = explain_single}, {0}};

static const om_instruction_t instructions[] = {
    {.letters = "BA", .name = "Basic action", .head = head, .requests = basic_action, .replies = basic_action},
    {.letters = "ES",
     .name = "Series of basic actions",
     .head = head,
     .requests = OM_VARIANTS(
         {.length = 4 + 2 * 2, .layout = series, .dissect = dissect_series, .longest = 4 + 2 * 40, .in_words = true}),
     .replies = OM_VARIANTS({.length = 4, .layout = series, .dissect = dissect_series})},
    {0},
};

const om_instruction_t *om_register_actions(int proto)
{
    static hf_register_info hf[] = {
        {&hf_type,
         {"Type", "openmotics.type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_action_types), 0x0, NULL, HFILL}},
        {&hf_action, {"Action", "openmotics.action", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_scope, {"Scope", "openmotics.scope", FT_UINT16, BASE_DEC, VALS(scopes), 0x0, NULL, HFILL}},
        {&hf_threshold, {"Threshold", "openmotics.threshold", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_threshold_celsius,
         {"Temperature threshold", "openmotics.threshold.temperature", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING,
          &unit_celsius, 0x0, NULL, HFILL}},
        {&hf_threshold_percent,
         {"Humidity threshold", "openmotics.threshold.humidity", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_percent,
          0x0, NULL, HFILL}},
        {&hf_led, {"uCAN LED", "openmotics.led", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_led_brightness,
         {"LED brightness", "openmotics.led.brightness", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_led_mode, {"LED mode", "openmotics.led.mode", FT_UINT8, BASE_DEC, VALS(led_modes), 0x0, NULL, HFILL}},
        {&hf_front_led, {"Front LED", "openmotics.front_led", FT_UINT8, BASE_DEC, VALS(front_leds), 0x0, NULL, HFILL}},
        {&hf_led_state,
         {"LED state", "openmotics.front_led.state", FT_UINT16, BASE_DEC, VALS(om_off_on), 0x0, NULL, HFILL}},
        {&hf_led_duty,
         {"Duty cycle", "openmotics.front_led.duty", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &unit_percent, 0x0, NULL,
          HFILL}},
        {&hf_discovery,
         {"Discovery", "openmotics.discovery.mode", FT_UINT16, BASE_DEC, VALS(discovery_modes), 0x0, NULL, HFILL}},
        {&hf_module_count,
         {"Number of modules", "openmotics.module.count", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_lights, {"Lights", "openmotics.lights", FT_UINT16, BASE_DEC, VALS(light_commands), 0x0, NULL, HFILL}},
        {&hf_climate,
         {"Thermostat function", "openmotics.thermostat.function", FT_UINT8, BASE_DEC, VALS(climates), 0x0, NULL,
          HFILL}},
        {&hf_thermostat_state,
         {"Thermostat state", "openmotics.thermostat.state", FT_UINT8, BASE_DEC, VALS(om_off_on), 0x0, NULL, HFILL}},
        {&hf_preset,
         {"Thermostat preset", "openmotics.thermostat.preset", FT_UINT16, BASE_DEC, VALS(presets), 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return instructions;
}
