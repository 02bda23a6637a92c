/* EV: the events. The list is the part that the vendor's gateway and wiki document.
 *
 *     | type | action | device | D0 | D1 | D2 | D3 |
 *       02     00       00 03    00   6B   00   00         sensor 3 temperature 0x6B / 2 - 32 = 21.5 °C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/readings.h"
#include "openmotics/openmotics-meaning.h"
#include "openmotics/openmotics-memory-image.h"
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-readings.h"
#include "openmotics/openmotics-values.h"

#define EXECUTED_ACTION 22
#define FACTORY_RESET 200
#define GATEWAY_CALL 249

#define ERASING_EEPROM 3
#define CAN_ALL_OK 2

enum {
    DEVICE_LOW = OM_DEVICE + 1,
    D0 = OM_EXTRA,
    D1,
    D2,
    D3,
};

static int hf_type = -1;
static int hf_action = -1;
static int hf_data0 = -1;
static int hf_data1 = -1;
static int hf_data2 = -1;
static int hf_data3 = -1;
static int hf_executed_type = -1;
static int hf_executed_action = -1;
static int hf_thermostat = -1;
static int hf_i2c_address = -1;
static int hf_i2c_cause = -1;
static int hf_discovery = -1;
static int hf_search = -1;
static int hf_search_setting = -1;
static int hf_reset_phase = -1;
static int hf_reset_cause = -1;
static int hf_can_health = -1;
static int hf_can_health_before = -1;
static int hf_gateway_action = -1;
static int hf_gateway_device = -1;
static int hf_button = -1;
static int hf_button_state = -1;
static int hf_led_chip = -1;
static int hf_leds_25 = -1;
static int hf_leds_50 = -1;
static int hf_leds_75 = -1;
static int hf_leds_on = -1;
static int hf_bus = -1;

static const value_string types[] = {
    {0, "Output"},
    {1, "Input"},
    {2, "Sensor"},
    {3, "Pulse counter"},
    {20, "Thermostat"},
    {21, "uCAN"},
    {EXECUTED_ACTION, "Executed action"},
    {23, "uCAN not responding"},
    {24, "RS485 module not responding"},
    {FACTORY_RESET, "Factory reset"},
    {245, "Module discovery"},
    {246, "Slave search"},
    {247, "Board temperature"},
    {248, "System"},
    {GATEWAY_CALL, "Call to the gateway"},
    {250, "Front button"},
    {251, "LEDs blinking"},
    {252, "LEDs on"},
    {253, "Bus power"},
    {254, "Reset or system"},
    {0, NULL},
};
static const value_string reset_phases[] = {
    {0, "prepared"},
    {1, "started"},
    {2, "CAN configuration erased"},
    {ERASING_EEPROM, "erasing the EEPROM"},
    {4, "EEPROM erased"},
    {5, "erasing the FRAM"},
    {6, "FRAM erased"},
    {7, "RS485 modules erased"},
    {8, "complete"},
    {0, NULL},
};
static const value_string discoveries[] = {
    {5, "known output module"},      {6, "known input module"},      {7, "known sensor module"},
    {8, "known CAN Control"},        {9, "duplicate output module"}, {10, "duplicate input module"},
    {11, "duplicate sensor module"}, {12, "duplicate CAN Control"},  {0, NULL},
};
static const value_string search_states[] = {
    {0, "disabled"},
    {1, "active"},
    {2, "stopped"},
    {0, NULL},
};
static const value_string can_states[] = {
    {1, "no uCAN OK"}, {CAN_ALL_OK, "all OK"}, {3, "some OK"}, {4, "bus off"}, {0, NULL},
};
static const value_string buttons[] = {
    {0, "setup"}, {1, "action"}, {2, "CAN power"}, {3, "select"}, {0, NULL},
};
static const value_string button_states[] = {
    {0, "released"}, {1, "pressed"}, {2, "held for 5 s"}, {3, "held long"}, {0, NULL},
};
static const value_string buses[] = {
    {0, "RS485"},
    {1, "CAN"},
    {0, NULL},
};
static const value_string reset_causes[] = {
    {1, "I2C-1"},
    {2, "I2C-2"},
    {3, "CAN"},
    {0, NULL},
};

static void output_timer(const cursor_t *at, const layout_t *field)
{
    om_timer(at, field, hf_om_timer_seconds, tvb_get_uint8(at->tvb, at->offset - 1));
}

static const om_operand_t output = {OM_DEVICE, {.hf = &hf_om_output, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t level = {D0, {.hf = &hf_om_level, .size = 1, .say = "", .custom = om_level}};
static const om_operand_t timer_type = {D1, {.hf = &hf_om_timer_type, .size = 1, .say = ""}};
static const om_operand_t timer = {D2, {.hf = &hf_om_timer, .size = 2, .say = "", .custom = output_timer}};
static const om_operand_t lock = {D0, {.hf = &hf_om_lock, .size = 1, .say = ""}};
static const om_operand_t input = {OM_DEVICE, {.hf = &hf_om_input, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t counter = {OM_DEVICE, {.hf = &hf_om_pulse_counter, .size = 2, .say = ""}};
static const om_operand_t pulses = {D0, {.hf = &hf_om_pulses, .size = 4, .say = ""}};

static const om_operand_t sensor = {OM_DEVICE, {.hf = &hf_om_sensor, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t temperature = {D1, {.hf = &hf_om_temperature, .size = 1, .say = "", .scale = &om_celsius}};
static const om_operand_t humidity = {D1, {.hf = &hf_om_humidity, .size = 1, .say = "", .scale = &om_percent}};
static const om_operand_t brightness = {D0, {.hf = &hf_om_brightness, .size = 2, .say = "", .scale = &om_lux}};
static const om_operand_t co2 = {D0, {.hf = &hf_om_co2, .size = 2, .say = ""}};
static const om_operand_t voc = {D2, {.hf = &hf_om_voc, .size = 2, .say = ""}};
static const om_operand_t voltage = {D0, {.hf = &hf_om_voltage, .size = 2, .say = ""}};
static const om_operand_t thermostat = {OM_DEVICE, {.hf = &hf_thermostat, .size = 2, .say = ""}};
static const om_operand_t mode = {D0, {.hf = &hf_om_thermostat_mode, .size = 1, .say = ""}};
static const om_operand_t setpoint = {D1, {.hf = &hf_om_thermostat_setpoint, .size = 1, .say = ""}};

static const om_operand_t ucan = {DEVICE_LOW, {.hf = &hf_om_ucan_address, .size = 3, .say = "", .custom = om_address}};
static const om_operand_t i2c_address = {D3, {.hf = &hf_i2c_address, .size = 1, .say = ""}};
static const om_operand_t silent = {DEVICE_LOW,
                                    {.hf = &hf_om_address, .size = 4, .say = "", .custom = om_module_address}};
static const om_operand_t found = {D0, {.hf = &hf_om_address, .size = 4, .say = "", .custom = om_module_address}};
static const om_operand_t discovery = {DEVICE_LOW, {.hf = &hf_discovery, .size = 1, .say = "", .flags = LAYOUT_OPEN}};
static const om_operand_t search = {D0, {.hf = &hf_search, .size = 1, .say = ""}};
static const om_operand_t search_setting = {D1, {.hf = &hf_search_setting, .size = 1, .say = ""}};

static const om_operand_t phase = {DEVICE_LOW, {.hf = &hf_reset_phase, .size = 1, .say = ""}};
static const om_operand_t board_low = {DEVICE_LOW, {.hf = &hf_om_board_temperature, .size = 1, .say = ""}};
static const om_operand_t board_d0 = {D0, {.hf = &hf_om_board_temperature, .size = 1, .say = ""}};
static const om_operand_t i2c_cause = {D0, {.hf = &hf_i2c_cause, .size = 1, .say = ""}};
static const om_operand_t can_now = {
    D1, {.hf = &hf_can_health, .size = 1, .say = "", .flags = LAYOUT_FAULT, .healthy = 1 << CAN_ALL_OK}};
static const om_operand_t can_before = {D2, {.hf = &hf_can_health_before, .size = 1, .say = "", .flags = LAYOUT_OPEN}};
static const om_operand_t call = {D3, {.hf = &hf_gateway_action, .size = 1, .say = ""}};
static const om_operand_t call_device = {OM_DEVICE, {.hf = &hf_gateway_device, .size = 2, .say = ""}};
static const om_operand_t call_extra = {D0, {.hf = &hf_om_extra, .size = 2, .say = ""}};
static const om_operand_t button = {OM_DEVICE, {.hf = &hf_button, .size = 2, .say = ""}};
static const om_operand_t button_state = {D0, {.hf = &hf_button_state, .size = 1, .say = ""}};
static const om_operand_t chip = {OM_ACTION, {.hf = &hf_led_chip, .size = 1, .say = ""}};
static const om_operand_t leds_25 = {OM_DEVICE, {.hf = &hf_leds_25, .size = 2, .say = ""}};
static const om_operand_t leds_50 = {D0, {.hf = &hf_leds_50, .size = 2, .say = ""}};
static const om_operand_t leds_75 = {D2, {.hf = &hf_leds_75, .size = 2, .say = ""}};
static const om_operand_t leds_on = {D0, {.hf = &hf_leds_on, .size = 2, .say = ""}};
static const om_operand_t bus = {OM_DEVICE, {.hf = &hf_bus, .size = 2, .say = ""}};
static const om_operand_t power = {D0, {.hf = &hf_om_bus_state, .size = 1, .say = ""}};
static const om_operand_t cause = {D0, {.hf = &hf_reset_cause, .size = 1, .say = ""}};
static const om_operand_t version = {D1, {.hf = &hf_om_version, .size = 3, .say = "", .custom = om_version}};

static const om_meaning_t events[] = {
    {0, 0, "output # off", .operands = {&output, &level, &timer_type, &timer}},
    {0, 1, "output # on at level #", {&output, &level, &timer_type, &timer}, .when = {D1, 1, 0}},
    {0, 1, "output # on at level # for #", .operands = {&output, &level, &timer, &timer_type}},
    {0, 2, "output # #", .operands = {&output, &lock}},
    {1, 0, "input # released", .operands = {&input}},
    {1, 1, "input # pressed", .operands = {&input}},
    {1, 2, "input # #", .operands = {&input, &lock}},
    {2, 0, "sensor # temperature #", .operands = {&sensor, &temperature}},
    {2, 1, "sensor # humidity #", .operands = {&sensor, &humidity}},
    {2, 2, "sensor # brightness #", .operands = {&sensor, &brightness}},
    {2, 3, "sensor # CO2 #, VOC #", .operands = {&sensor, &co2, &voc}},
    {2, 4, "sensor # voltage #", .operands = {&sensor, &voltage}},
    {3, OM_ANY, "pulse counter # at #", .operands = {&counter, &pulses}},
    {20, 0, "thermostat # changed by the slave, mode #, setpoint #", .operands = {&thermostat, &mode, &setpoint}},
    {20, 1, "thermostat # changed by the master, mode #, setpoint #", .operands = {&thermostat, &mode, &setpoint}},
    {21, OM_ANY, "uCAN # has a power output fault", {&ucan}, {D2, 2, 0x0000}, .fault = true},
    {21, OM_ANY, "uCAN # power output restored", {&ucan}, .when = {D2, 2, 0x0001}},
    {21, OM_ANY, "uCAN # power output off", {&ucan}, .when = {D2, 2, 0x0002}},
    {21, OM_ANY, "uCAN # restarted", {&ucan}, .when = {D2, 2, 0x0003}},
    {21, OM_ANY, "uCAN # power output on", {&ucan}, .when = {D2, 2, 0x0203}},
    {21, OM_ANY, "uCAN # has an I2C error at address #", {&ucan, &i2c_address}, {D2, 1, 1}, .fault = true},
    {21, OM_ANY, "uCAN # reports an unknown state", .operands = {&ucan}},
    {23, OM_ANY, "uCAN # does not respond", {&ucan}, .fault = true},
    {24, OM_ANY, "RS485 module # does not respond", {&silent}, .fault = true},
    {FACTORY_RESET, OM_ANY, "factory reset, #", .operands = {&phase}},
    {245, OM_ANY, "discovery, #, address #", {&discovery, &found}, {DEVICE_LOW, 1, 9}, .fault = true},
    {245, OM_ANY, "discovery, #, address #", {&discovery, &found}, {DEVICE_LOW, 1, 10}, .fault = true},
    {245, OM_ANY, "discovery, #, address #", {&discovery, &found}, {DEVICE_LOW, 1, 11}, .fault = true},
    {245, OM_ANY, "discovery, #, address #", {&discovery, &found}, {DEVICE_LOW, 1, 12}, .fault = true},
    {245, OM_ANY, "discovery, #, address #", .operands = {&discovery, &found}},
    {246, OM_ANY, "slave search #, setting #", .operands = {&search, &search_setting}},
    {247, 0, "board temperature #", .operands = {&board_low}},
    {248, 0, "start-up complete", .when = {D0, 1, 0}},
    {248, 0, .sentence = "EEPROM activated"},
    {248, 2, "I2C reset, cause #", {&i2c_cause}, .fault = true},
    {248, 3, "CAN health now #, was #", {&can_now, &can_before}, .when = {D0, 1, 0}},
    {GATEWAY_CALL, OM_ANY, "call to the gateway, action #, device #, extra #",
     .operands = {&call, &call_device, &call_extra}},
    {250, OM_ANY, "front button # #", .operands = {&button, &button_state}},
    {251, OM_ANY, "LEDs of chip # blink, # at 25 %, # at 50 %, # at 75 %",
     .operands = {&chip, &leds_25, &leds_50, &leds_75}},
    {252, OM_ANY, "LEDs of chip # on, #", .operands = {&chip, &leds_on}},
    {253, OM_ANY, "# power #", .operands = {&bus, &power}},
    /* Actions 0 and 1 are from firmware before 1.0.103, and the others from later ones. */
    {254, 0, .sentence = "EEPROM activated"},
    {254, 1, "board temperature #", .operands = {&board_d0}},
    {254, 2, "reset by the health check of #, firmware #", {&cause, &version}, .fault = true},
    {254, 253, "CAN stack reset, firmware #", .operands = {&version}},
    {254, 254, "processor reset, firmware #", .operands = {&version}},
    {0},
};

static void explain_executed(const cursor_t *cursor, const om_places_t *event)
{
    static const layout_t action[] = {{.hf = &hf_executed_type, .size = 1},
                                      {.hf = &hf_executed_action, .size = 1},
                                      {.hf = &hf_om_extra, .size = 2},
                                      {0}};
    cursor_t data = cursor_over(cursor->frame, cursor->tvb, event->extra, 4, ENC_BIG_ENDIAN);

    layout_walk(&data, action);
    info_add(cursor->frame->info, ", ", "executed");
    om_explain_action(
        cursor, &(om_places_t){.type = event->extra, .device = event->device, .extra = event->extra + 2, .devices = 1});
}

/* The gateway gets the action, the device and the extra parameter of a basic action of type 251. */
static bool explain_gateway_call(const cursor_t *cursor, const om_places_t *places)
{
    const om_operand_t *const operands[] = {&call, &call_device, &call_extra};

    if (!om_explain_gateway_call(cursor, om_payload_byte(cursor, D3), places))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(operands); i++) {
        const layout_t *field = &operands[i]->field;
        cursor_t at =
            cursor_over(cursor->frame, cursor->tvb, places->type + operands[i]->at, field->size, ENC_BIG_ENDIAN);

        cursor_add(&at, *field->hf, field->size);
    }
    return true;
}

/* The first operand says whose the others are. */
static void report_operands(const cursor_t *cursor, const om_meaning_t *meaning, const om_places_t *places)
{
    for (int i = 0; i < OM_MAX_OPERANDS && meaning->operands[i]; i++) {
        om_thing_t thing = {
            .kind = om_kind_of(meaning->operands[0]->field.hf),
            .number = om_payload_word(cursor, OM_DEVICE),
        };

        om_report_reading(cursor, places->type + meaning->operands[i]->at, &meaning->operands[i]->field, thing);
    }
}

static void explain_event(cursor_t *cursor)
{
    om_places_t places = om_usual_places();
    uint8_t type = om_payload_byte(cursor, OM_TYPE);

    if (type == EXECUTED_ACTION) {
        explain_executed(cursor, &places);
        return;
    }
    if (type == GATEWAY_CALL && explain_gateway_call(cursor, &places))
        return;
    if (type == FACTORY_RESET && om_payload_byte(cursor, DEVICE_LOW) >= ERASING_EEPROM && cursor->frame->learn)
        om_image_forget(cursor->frame);

    const om_meaning_t *meaning = om_find_meaning(events, cursor->tvb, &places);

    om_explain(cursor, meaning, &places, NULL);
    if (!meaning)
        info_bytes(cursor->frame->info, ", data ", cursor->tvb, places.extra, 4, 4);
    else if (readings_wanted())
        report_operands(cursor, meaning, &places);
}

static const layout_t event[] = {
    {.hf = &hf_type, .size = 1},      {.hf = &hf_action, .size = 1},
    {.hf = &hf_om_device, .size = 2}, {.hf = &hf_data0, .size = 1},
    {.hf = &hf_data1, .size = 1},     {.hf = &hf_data2, .size = 1},
    {.hf = &hf_data3, .size = 1},     {0},
};

static const om_instruction_t instructions[] = {
    {.letters = "EV",
     .name = "Event",
     .replies = OM_VARIANTS({.length = 8, .layout = event, .dissect = explain_event})},
    {0},
};

const om_instruction_t *om_register_events(int proto)
{
    static hf_register_info hf[] = {
        {&hf_type, {"Type", "openmotics.type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(types), 0x0, NULL, HFILL}},
        {&hf_action, {"Action", "openmotics.action", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data0, {"Data 0", "openmotics.data0", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data1, {"Data 1", "openmotics.data1", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data2, {"Data 2", "openmotics.data2", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data3, {"Data 3", "openmotics.data3", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_executed_type,
         {"Executed type", "openmotics.executed.type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(om_action_types),
          0x0, NULL, HFILL}},
        {&hf_executed_action,
         {"Executed action", "openmotics.executed.action", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_thermostat, {"Thermostat", "openmotics.thermostat", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_i2c_address, {"I2C address", "openmotics.i2c.address", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_i2c_cause,
         {"Cause of the I2C reset", "openmotics.i2c.reset_cause", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_discovery,
         {"Discovered", "openmotics.discovery.result", FT_UINT8, BASE_DEC, VALS(discoveries), 0x0, NULL, HFILL}},
        {&hf_search,
         {"Slave search", "openmotics.slave_search", FT_UINT8, BASE_DEC, VALS(search_states), 0x0, NULL, HFILL}},
        {&hf_search_setting,
         {"Slave search setting", "openmotics.slave_search.setting", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_reset_phase,
         {"Factory reset", "openmotics.factory_reset", FT_UINT8, BASE_DEC, VALS(reset_phases), 0x0, NULL, HFILL}},
        {&hf_reset_cause,
         {"Failed health check", "openmotics.reset_cause", FT_UINT8, BASE_DEC, VALS(reset_causes), 0x0, NULL, HFILL}},
        {&hf_can_health,
         {"CAN health", "openmotics.can_health", FT_UINT8, BASE_DEC, VALS(can_states), 0x0, NULL, HFILL}},
        {&hf_can_health_before,
         {"CAN health before", "openmotics.can_health.before", FT_UINT8, BASE_DEC, VALS(can_states), 0x0, NULL, HFILL}},
        {&hf_gateway_action,
         {"Gateway action", "openmotics.gateway.action", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The action of the basic action of type 251", HFILL}},
        {&hf_gateway_device,
         {"Gateway device", "openmotics.gateway.device", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_button, {"Front button", "openmotics.button", FT_UINT16, BASE_DEC, VALS(buttons), 0x0, NULL, HFILL}},
        {&hf_button_state,
         {"Button state", "openmotics.button.state", FT_UINT8, BASE_DEC, VALS(button_states), 0x0, NULL, HFILL}},
        {&hf_led_chip, {"LED driver chip", "openmotics.leds.chip", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_leds_25,
         {"LEDs blinking at 25 %", "openmotics.leds.blink_25", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_leds_50,
         {"LEDs blinking at 50 %", "openmotics.leds.blink_50", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_leds_75,
         {"LEDs blinking at 75 %", "openmotics.leds.blink_75", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_leds_on, {"LEDs on", "openmotics.leds.on", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_bus, {"Bus", "openmotics.bus", FT_UINT16, BASE_DEC, VALS(buses), 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return instructions;
}
