/* D2-30 and D2-31: floor heating controllers with meter inputs, and gateways that have only those inputs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define HEATING_CHANNEL(...) \
    {"HCH", "Heating channel", BITS(11, 5), RANGE(0, 15, CHANNEL), CODES(__VA_ARGS__), SAY("channel")}
#define VALVE(...) {"POS", "Valve position", BITS(17, 7), RANGE(0, 100, POSITION), SAY("valve"), __VA_ARGS__}
#define WATER(shortcut, pipe, offset, ...) {shortcut, "Temperature of the " pipe, BITS(offset, 8), \
    SCALE(0, 180, 0, 90, TEMPERATURE), SAY(pipe), __VA_ARGS__}
#define OF_A_CHANNEL WHEN(BETWEEN(11, 5, 0, 30))
#define OF_THE_UNIT WHEN(EQUALS(11, 5, 31))

#define METER_INPUT \
    {"BUS", "Meter bus", BITS(9, 2), NAMES([1] = "M-Bus", "S0", "D0"), .qualifies = true, SAID}, \
    {"MCH", "Meter channel", BITS(11, 5), RANGE(0, 30, CHANNEL), CODES(CODE(31, "all")), SAY("channel")}
#define ON_BUS(bus) WHEN(EQUALS(9, 2, bus))
#define UNITS(n, offset) {"UNIT" #n, "Units of meter " #n, BITS(offset, 3), \
    NAMES("unused", "W and kWh", "W and Wh", "kWh", "m³/h and m³", "l/h and l", "m³", "pulses")}
#define READING(unit, quantity) {"VAL", "Reading", BITS(24, 32), NUMBER(quantity), WHEN(EQUALS(21, 3, unit)), \
    .measured = true, SAID}

/* A gateway has the messages that follow these. */
#define HEATING_MESSAGES 3

static const eep_message_t controller[] = {
    CMD(1, "set valve", HEATING_CHANNEL(CODE(31, "all")), VALVE(),
        {"PERIOD", "Pulse period", BITS(0, 4),
         NAMES("no change", "1 s", "2 s", "5 s", "10 s", "20 s", "50 s", "100 s", "200 s", "500 s", "1000 s")},
        {"VTYP", "Without power the valve is", BIT(10), NAMES("closed", "open")},
        {"RIN", "Initialise", BIT(16), SAID_IF_SET("initialise")}),
    CMD(2, "query heating", HEATING_CHANNEL(CODE(29, "all"), CODE(30, "all and the unit"), CODE(31, "of the unit"))),
    CMD(3, "heating status", HEATING_CHANNEL(CODE(31, QUIET("of the unit"))),
        VALVE(OF_A_CHANNEL),
        WATER("TEMPRET", "return", 24, OF_A_CHANNEL),
        {"STATUS", "Status", BITS(8, 3), OF_A_CHANNEL, SAID,
         NAMES(QUIET("good"), FAULT("general error"), "initialising", "no such channel",
               FAULT("temperature sensor failure"), FAULT("valve failure"),
               FAULT("temperature sensor and valve failure"))},
        WATER("TSUP", "supply", 16, OF_THE_UNIT),
        WATER("TRET", "return", 24, OF_THE_UNIT),
        {"STATUS", "Status", BITS(8, 3), OF_THE_UNIT,
         NAMES("good", FAULT("general error"), FAULT("supply sensor failure"), FAULT("return sensor failure"),
               FAULT("failure of both sensors"))}),

    CMD(6, "configure meter", METER_INPUT,
        {"RM", "Least time between reports", BITS(0, 4),
         NAMES("no reports", "1 s", "3 s", "10 s", "30 s", "100 s", "300 s", "1000 s")},
        UNITS(1, 18), UNITS(2, 21),
        {"ADDR", "Primary address", BITS(24, 8), RANGE(1, 250, UNITLESS), ON_BUS(1), SAY("address")},
        {"NOP", "Pulses per unit", BITS(26, 14), NUMBER(UNITLESS), NAMES(UNCHANGED), ON_BUS(2), SAY("pulses")},
        {"FACP", "Factor for the pulses", BITS(24, 2), NAMES("1", "0.1", "0.01", "0.001"), ON_BUS(2)},
        {"RST", "Preset", BITS(40, 32), NUMBER(UNITLESS), CODES(CODE(UINT32_MAX, UNCHANGED)), ON_BUS(2), SAY("preset")},
        {"PROT", "Protocol", BITS(24, 8), NAMES("detected", "SML", "DLMS"), ON_BUS(3), SAY("protocol")}),
    CMD(7, "query meter", METER_INPUT),
    CMD(8, "meter reading", METER_INPUT,
        {"VSEL", "Register", BITS(19, 2), NAMES("rate 1", "total 1", "rate 2", "total 2"), .qualifies = true, SAID},
        READING(0, POWER_W), READING(1, ENERGY_WH), READING(2, ENERGY_KWH), READING(3, FLOW_M3_H),
        READING(4, FLOW_L_H), READING(5, VOLUME_M3), READING(6, VOLUME_L), READING(7, UNITLESS),
        {"VUNIT", "Unit", BITS(21, 3), NAMES("W", "Wh", "kWh", "m³/h", "l/h", "m³", "l", "pulses")},
        {"MSTAT", "Status", BITS(1, 3), SAID,
         NAMES(QUIET("good"), FAULT("general error"), FAULT("bus not configured"), FAULT("bus not connected"),
               FAULT("bus shorted"), FAULT("meter is silent"), FAULT("wrong protocol or settings"), "initialising")}),
    {0},
};

#define CONTROLLER(id) {id, "Floor heating controller", controller}
#define GATEWAY(id) {id, "Meter gateway", controller + HEATING_MESSAGES}

const eep_profile_t eep_d2_30[] = {
    CONTROLLER(0xD23000), CONTROLLER(0xD23001), CONTROLLER(0xD23002), CONTROLLER(0xD23003),
    CONTROLLER(0xD23004), CONTROLLER(0xD23005), CONTROLLER(0xD23006),
    GATEWAY(0xD23100), GATEWAY(0xD23101),
    {0},
};
