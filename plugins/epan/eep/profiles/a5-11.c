/* A5-11: what controllers for light, heating and blinds report of themselves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define SERVICE_MODE {"SM", "In service mode", BIT(24), SAID_IF_SET("service mode")}

/* In A5-11-04, bits 29 and 30 say what the three parameters hold. */
#define DIMMER WHEN(EQUALS(29, 2, 0))
#define COLOUR(shortcut, name, offset) {shortcut, "Share of " name, BITS(offset, 8), WHEN(EQUALS(29, 2, 1)), SAY(name)}
#define METERED(label, first, last, quantity, ...) {"MV", label, BITS(0, 16), NUMBER(quantity), SAID, \
    WHEN(EQUALS(29, 2, 2), BETWEEN(16, 8, first, last)), TIMES(20, 4, [first] = __VA_ARGS__)}

static const eep_message_t two_relays[] = {
    {"request", WHEN(CLEAR(31)), .points = POINTS(SELECTOR("MT", 31, 1))},
    {"status", .points = POINTS(
        SELECTOR("MT", 31, 1),
        {"RS", "Relays", BITS(29, 2), NAMES("both off", "1 on, 2 off", "1 off, 2 on", "both on"), SAID},
        {"WM", "Working mode", BITS(25, 3), RANGE(1, 4, UNITLESS), SAY("mode")})},
    {0},
};

const eep_profile_t eep_a5_11[] = {
    {0xA51101, "Lighting controller", ONE_MESSAGE(
        {"PWR", "Relay", BIT(31), OUTPUT_OFF_ON},
        {"DIM", "Dimmer output", BITS(16, 8), .valid = SET(27), SAY("dimmer")},
        ILL(0, 8, 255, 510),
        {"ISP", "Illuminance set point", BITS(8, 8)},
        {"REP", "Repeater", BIT(24), DISABLED_ENABLED},
        {"PRT", "Relay timer", BIT(25), DISABLED_ENABLED},
        {"DHV", "Daylight control", BIT(26), DISABLED_ENABLED},
        {"EDIM", "Load", BIT(27), NAMES("switched", "dimmed")},
        {"MGC", "Magnet contact", BIT(29), NAMES(YES("open"), NO("closed")), .quantity = OPEN},
        {"OCC", "Occupancy", BIT(30), VACANT_OCCUPIED})},
    {0xA51102, "Temperature controller", ONE_MESSAGE(
        {"CTM", "Mode", BITS(25, 2), NAMES([1] = "heating", "cooling", "off"), SAID},
        {"CVAR", "Controller output", BITS(0, 8), SCALE(0, 255, 0, 100, LEVEL), SAY("output")},
        {"ASP", "Set point", BITS(16, 8), SCALE(0, 255, 0, 51.2, SET_POINT), SAY("set point")},
        {"FAN", "Fan", BITS(8, 8), SAY("fan"), CODES(CODE(255, QUIET("not available"))),
         NAMES("stage 0", "stage 1", "stage 2", "stage 3",
               [16] = "automatic stage 0", "automatic stage 1", "automatic stage 2", "automatic stage 3")},
        {"ALR", "Alarm", BIT(24), FAULT_IF_SET("alarm")},
        {"CST", "Output overridden", BIT(27), SAID_IF_SET("overridden")},
        HOLD_OFF("ERH"),
        ROOM_USE("RO"))},
    {0xA51103, "Blind controller", ONE_MESSAGE(
        {"ST", "Movement", BITS(22, 2), NAMES(QUIET("unknown"), "stopped", "opening", "closing"), SAID},
        {"BSP", "Position", BITS(0, 8), RANGE(0, 100, POSITION), .valid = SET(16), SAY("position")},
        {"AN", "Slat angle", BITS(9, 7), SCALE(0, 90, 0, 180, DEGREES), .valid = SET(17), SAY("angle")},
        {"AS", "Sign of the angle", BIT(8), NAMES(QUIET("positive"), "negative"), .valid = SET(17), SAID, .joint = " "},
        {"PVF", "Position reading", BIT(16), ABSENT_PRESENT},
        {"AVF", "Angle reading", BIT(17), ABSENT_PRESENT},
        {"ES", "Error", BITS(18, 2), NAMES("none", FAULT("end positions not set"), FAULT("internal failure"))},
        {"EP", "End position", BITS(20, 2), SAID,
         NAMES(QUIET("unknown"), QUIET("in between"), "fully open", "fully closed")},
        SERVICE_MODE,
        {"MOTP", "Position counts", BIT(25), NAMES(QUIET("from open"), "counted from closed"), SAID})},
    {0xA51104, "Lighting controller with colour and metering", ONE_MESSAGE(
        {"ST", "Light", BIT(31), OUTPUT_OFF_ON},
        {"PM", "The parameters hold", BITS(29, 2), NAMES("dimmer and hours", "colour", "meter reading")},
        {"P1", "Parameter 1", BITS(0, 8)},
        {"P2", "Parameter 2", BITS(8, 8)},
        {"P3", "Parameter 3", BITS(16, 8)},
        {"DIM", "Dimmer output", BITS(0, 8), SCALE(0, 255, 0, 100, LEVEL), DIMMER, SAID},
        {"OH", "Lamp's operating hours", BITS(8, 16), NUMBER(HOURS), DIMMER, .valid = SET(25), SAID},
        COLOUR("R", "red", 0), COLOUR("G", "green", 8), COLOUR("B", "blue", 16),
        METERED("Power", 0, 3, POWER_W, 0.001, 1, 1e3, 1e6),
        METERED("Energy", 4, 7, ENERGY_KWH, 0.001, 1, 1e3, 1e6),
        METERED("Current", 8, 9, CURRENT_A, 0.001, 0.1),
        METERED("Voltage", 10, 11, VOLTAGE, 0.001, 0.1),
        SERVICE_MODE,
        {"OHF", "Operating hours reading", BIT(25), ABSENT_PRESENT},
        {"ES", "Error", BITS(26, 2),
         NAMES("none", FAULT("lamp failure"), FAULT("internal failure"), FAULT("external failure"))})},
    {0xA51105, "Switching actuator with two relays", two_relays},
    {0},
};
