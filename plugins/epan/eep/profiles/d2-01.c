/* D2-01: switching and dimming actuators. The types differ only in which of the commands they know.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define IO {"IO", "Channel", BITS(11, 5), RANGE(0, 29, CHANNEL), CODES(CODE(30, "all"), CODE(31, "mains input")), \
    SAY("channel")}
#define OUTPUT {"OV", "Output", BITS(17, 7), RANGE(0, 100, LEVEL), CODES(CODE(127, "not set")), SAY("output")}
#define DIM_TIMER(n, offset) \
    {"DT" #n, "Dim timer " #n, BITS(offset, 4), SCALE(1, 15, 0.5, 7.5, SECONDS), NAMES("unused")}
#define UNIT(offset) {"UN", "Unit", BITS(offset, 3), NAMES("Ws", "Wh", "kWh", "W", "kW")}
#define THRESHOLD(first, last, unit) {"MD", "Change worth reporting", BITS(24, 8), .low = {16, 4}, NUMBER(unit), \
    WHEN(BETWEEN(21, 3, first, last)), SAY("threshold")}
#define MEASURED(first, last, label, quantity) \
    {"MV", label, BITS(16, 32), NUMBER(quantity), WHEN(BETWEEN(8, 3, first, last)), SAID}
#define PILOT_WIRE {"PM", "Pilot wire mode", BITS(13, 3), SAID, \
    NAMES("off", "comfort", "economy", "frost protection", "comfort -1", "comfort -2")}
#define OFF_TIMER(shortcut, label, offset, word) {shortcut, label, BITS(offset, 16), SAY(word), \
    SCALE(1, 65534, 0.1, 6553.4, SECONDS), CODES(CODE(0, "disabled"), CODE(65535, UNCHANGED))}
#define EXTERNAL_INTERFACE IO, \
    OFF_TIMER("AOT", "Switches off by itself after", 16, "auto-off"), \
    OFF_TIMER("DOT", "Delay of an off command", 32, "off delay"), \
    {"EBM", "Wired input", BITS(48, 2), NAMES(QUIET("none"), "switch", "push button", "detected"), SAY("input")}, \
    {"SWT", "A wired switch", BIT(50), NAMES("toggles", "has fixed positions")}

static const eep_message_t actuator[] = {
    CMD(1, "set output", IO, OUTPUT,
        {"DV", "Transition", BITS(8, 3), SAID,
         NAMES(QUIET("at once"), "dim timer 1", "dim timer 2", "dim timer 3", "stop dimming")}),
    CMD(2, "configure", IO,
        {"d/e", "Other taught-in devices", BIT(0), DISABLED_ENABLED},
        {"OC", "After an overcurrent", BIT(8), NAMES("stay off", "restart")},
        {"RO", "Reset the overcurrent cut-off", BIT(9), SAID_IF_SET("reset overcurrent")},
        {"LC", "Local control", BIT(10), DISABLED_ENABLED, SAY("local control")},
        DIM_TIMER(1, 28), DIM_TIMER(2, 16), DIM_TIMER(3, 20),
        {"d/n", "Indicator", BIT(24), NAMES("day", "night")},
        {"PF", "Power failure detection", BIT(25), DISABLED_ENABLED},
        {"DS", "State after power-up", BITS(26, 2), NAMES("off", "on", "as before"), SAY("starts")}),
    CMD(3, "query status", IO),
    CMD(4, "status", IO, OUTPUT,
        {"PF", "Power failure detection", BIT(0), DISABLED_ENABLED},
        {"PFD", "Power has failed", BIT(1), FAULT_IF_SET("power failure")},
        {"OC", "Cut off by overcurrent", BIT(8), FAULT_IF_SET("overcurrent")},
        {"EL", "Hardware", BITS(9, 2),
         NAMES("good", FAULT("hardware warning"), FAULT("hardware failure"), "not monitored")},
        {"LC", "Local control", BIT(16), DISABLED_ENABLED}),
    CMD(5, "configure metering", IO,
        {"e/p", "Quantity", BIT(10), NAMES("energy", "power"), SAID},
        {"RM", "Reports", BIT(8), NAMES("on query", "automatic"), SAID},
        {"RE", "Reset the meter", BIT(9), SAID_IF_SET("reset")},
        THRESHOLD(0, 0, WATT_SECONDS), THRESHOLD(1, 1, WATT_HOURS), THRESHOLD(2, 2, KILOWATT_HOURS),
        THRESHOLD(3, 3, WATTS), THRESHOLD(4, 4, KILOWATTS), THRESHOLD(5, 7, UNITLESS),
        UNIT(21),
        REPORT_INTERVALS),
    CMD(6, "query measurement", IO, {"qu", "Quantity", BIT(10), NAMES("energy", "power"), SAID}),
    CMD(7, "measurement", IO,
        MEASURED(0, 0, "Energy", ENERGY_WS), MEASURED(1, 1, "Energy", ENERGY_WH), MEASURED(2, 2, "Energy", ENERGY_KWH),
        MEASURED(3, 3, "Power", POWER_W), MEASURED(4, 4, "Power", POWER_KW), MEASURED(5, 7, "Measurement", UNITLESS),
        UNIT(8)),
    CMD(8, "set pilot wire", PILOT_WIRE),
    CMD(9, "query pilot wire"),
    CMD(10, "pilot wire", PILOT_WIRE),
    CMD(11, "set timers and input", EXTERNAL_INTERFACE),
    CMD(12, "query timers and input", IO),
    CMD(13, "timers and input", EXTERNAL_INTERFACE),
    {0},
};

#define SWITCH(type) {0xD20100 | (type), "Switching actuator", actuator}
#define DIMMER(type) {0xD20100 | (type), "Dimming actuator", actuator}

const eep_profile_t eep_d2_01[] = {
    SWITCH(0x00), SWITCH(0x01), DIMMER(0x02), DIMMER(0x03), DIMMER(0x04), DIMMER(0x05),
    SWITCH(0x06), SWITCH(0x07), SWITCH(0x08), DIMMER(0x09), SWITCH(0x0A), SWITCH(0x0B),
    {0xD2010C, "Pilot wire actuator", actuator},
    SWITCH(0x0D), SWITCH(0x0E), SWITCH(0x0F), SWITCH(0x10), SWITCH(0x11), SWITCH(0x12),
    SWITCH(0x13), SWITCH(0x14), SWITCH(0x15), DIMMER(0x16),
    {0},
};
