/* A5-20: radiator valves and air conditioning. The same bits mean different things in the two directions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define BOTH_WAYS(report, command) ((const eep_message_t[]){ \
    {.points = report, WHEN(FROM_DEVICE)}, {"command", .points = command}, {0}})

#define VALVE(shortcut, ...) \
    {shortcut, "Valve position", BITS(0, 8), RANGE(0, 100, POSITION), SAY("valve"), __VA_ARGS__}
#define INVERTED(shortcut) {shortcut, "Set point inverted", BIT(22), SAID_IF_SET("inverted")}
/* A controller that has no room sensor sends 0. */
#define VALVE_OR_SET_POINT(shortcut, room) \
    VALVE(shortcut, WHEN(CLEAR(21))), \
    {shortcut, "Set point", BITS(0, 8), SCALE(0, 255, 0, 40, SET_POINT), WHEN(SET(21)), SAY("set point")}, \
    {"SPS", "Controlled by", BIT(21), NAMES("valve position", "set point")}, \
    {room, "Room temperature", BITS(8, 8), SCALE(255, 0, 0, 40, TEMPERATURE), .valid = BETWEEN(8, 8, 1, 255), \
     SAY("room")}
#define BUTTON_LOCK(shortcut) {shortcut, "Buttons", BIT(29), NAMES(QUIET("free"), "locked"), SAY("buttons")}

static const eep_point_t battery_valve_report[] = {
    VALVE("CV"),
    TMP(16, 8, 0, 255, 0, 40),
    {"SO", "In service mode", BIT(8), SAID_IF_SET("service mode")},
    {"ENIE", "Harvesting energy", BIT(9), NO_YES},
    {"ES", "Storage charged", BIT(10), NO_YES},
    {"BCAP", "Battery", BIT(11), NAMES(FAULT(YES("battery low")), NO("good")), .quantity = BATTERY_LOW},
    {"CCO", "Cover open", BIT(12), SAID_IF_SET("cover open")},
    {"FTS", "Temperature sensor failed", BIT(13), FAULT_IF_SET("temperature sensor failure")},
    {"DWO", "Open window noticed", BIT(14), SAID_IF_SET("window open")},
    {"ACO", "Valve stuck", BIT(15), FAULT_IF_SET("valve stuck")},
    {0},
};

static const eep_point_t battery_valve_command[] = {
    VALVE_OR_SET_POINT("SP", "TMP"),
    {"RIN", "Initialise", BIT(16), SAID_IF_SET("initialise")},
    {"LFS", "Set the lift", BIT(17), SAID_IF_SET("set lift")},
    {"VO", "Open for maintenance", BIT(18), SAID_IF_SET("open fully")},
    {"VC", "Close", BIT(19), SAID_IF_SET("close fully")},
    {"SB", "Summer mode", BIT(20), SAID_IF_SET("summer mode")},
    INVERTED("SPN"),
    {"RCU", "Service mode", BIT(23), SAID_IF_SET("service mode")},
    {0},
};

static const eep_point_t display_valve_report[] = {
    VALVE("CP"),
    {"TMPFC", "Room temperature or failure, as sent", BITS(16, 8)},
    TMP(16, 8, 0, 255, 10, 30, WHEN(CLEAR(31)), .valid = CLEAR(24)),
    {"FC", "Failure", BITS(16, 8), WHEN(SET(31)),
     CODES(CODE(17, FAULT("measurement error")), CODE(18, FAULT(YES("battery empty"))),
           CODE(20, FAULT("frost protection")), CODE(33, FAULT("valve stuck")), CODE(36, FAULT("end stop not found")),
           CODE(40, FAULT("no valve")), CODE(49, FAULT("not taught in")), CODE(53, FAULT("controller is silent")),
           CODE(54, FAULT("teach-in failed")), {0, 255, FAULT("unknown failure")}), .quantity = BATTERY_LOW},
    {"FTS", "Feed temperature", BITS(8, 8), SCALE(0, 255, 20, 80, CELSIUS), WHEN(CLEAR(30)), .valid = CLEAR(24),
     .measured = true, SAY("feed")},
    {"FTS", "Set point", BITS(8, 8), SCALE(0, 255, 10, 30, SET_POINT), WHEN(SET(30)), SAY("set point")},
    {"MST", "Measuring", BIT(24), NAMES("yes", "no")},
    {"STR", "Asks for the controller's status", BIT(25), NO_YES},
    BUTTON_LOCK("BLS"),
    {"TS", "Second byte holds", BIT(30), NAMES("feed temperature", "set point")},
    {"FL", "Third byte holds", BIT(31), NAMES("room temperature", "failure")},
    {0},
};

#define WAKE_UP(first, last, ...) \
    {"WUT", "Wake-up cycle", BITS(18, 6), WHEN(BETWEEN(18, 6, first, last)), SAY("wake every"), __VA_ARGS__}

static const eep_point_t display_valve_command[] = {
    VALVE("POS"),
    {"TSP", "Set point", BITS(8, 8), SCALE(0, 255, 10, 30, SET_POINT), SAY("set point")},
    {"MC", "Measure", BIT(17), NAMES("yes", "no")},
    {"WUC", "Wake-up cycle, as sent", BITS(18, 6)},
    WAKE_UP(0, 0, SCALE(0, 1, 10, 60, SECONDS)),
    WAKE_UP(1, 49, SCALE(1, 49, 60, 1500, SECONDS)),
    WAKE_UP(50, 63, SCALE(50, 63, 3, 42, HOURS)),
    {"DSO", "Display turned by", BITS(26, 2), NAMES("0°", "90°", "180°", "270°")},
    BUTTON_LOCK("BLC"),
    {"SER", "Service", BITS(30, 2), NAMES(QUIET("none"), "open fully", "initialise", "close fully"), SAID},
    {0},
};

static const eep_point_t harvesting_valve_report[] = {
    VALVE("CV"),
    TMP(16, 8, 0, 255, 0, 127.5, WHEN(CLEAR(24)), CODES(CODE(255, FAULT("temperature sensor failure")))),
    {"TMP", "Feed temperature", BITS(16, 8), SCALE(0, 255, 0, 127.5, CELSIUS), WHEN(SET(24)),
     CODES(CODE(255, FAULT("temperature sensor failure"))), .measured = true, SAY("feed")},
    {"LO", "Set point", BITS(9, 7), SCALE(0, 80, 0, 40, SET_POINT), WHEN(SET(8)), SAY("set point")},
    {"LO", "Offset at the valve", BITS(9, 7), RANGE(-5, 5, KELVIN), WHEN(CLEAR(8)), SAY("offset")},
    {"LOM", "The valve reports", BIT(8), NAMES("an offset", "a set point")},
    {"TSL", "Temperature of the", BIT(24), NAMES("room", "feed")},
    {"ENIE", "Harvesting energy", BIT(25), NO_YES},
    {"ES", "Storage charged", BIT(26), NO_YES},
    {"DWO", "Open window noticed", BIT(27), SAID_IF_SET("window open")},
    {"RCE", "Radio errors", BIT(29), FAULT_IF_SET("radio errors")},
    {"RSS", "Weak signal", BIT(30), SAID_IF_SET("weak signal")},
    {"ACO", "Valve stuck", BIT(31), FAULT_IF_SET("valve stuck")},
    {0},
};

static const eep_point_t harvesting_valve_command[] = {
    VALVE("SP", WHEN(CLEAR(21))),
    {"SP", "Set point", BITS(0, 8), SCALE(0, 80, 0, 40, SET_POINT), WHEN(SET(21)), SAY("set point")},
    {"SPS", "Controlled by", BIT(21), NAMES("valve position", "set point")},
    {"TMP", "Room temperature", BITS(8, 8), SCALE(0, 255, 0, 63.75, TEMPERATURE), .valid = BETWEEN(8, 8, 1, 254),
     SAY("room")},
    {"REF", "Reference run", BIT(16), SAID_IF_SET("reference run")},
    {"RFC", "Radio interval", BITS(17, 3), SAY("interval"),
     NAMES(QUIET("automatic"), "2 min", "5 min", "10 min", "20 min", "30 min", "60 min", "120 min")},
    {"SB", "Summer mode", BIT(20), SAID_IF_SET("summer mode")},
    {"TSL", "Asks for the temperature of the", BIT(22), NAMES(QUIET("room"), "feed"), SAY("asks for")},
    {"SBY", "Standby", BIT(23), SAID_IF_SET("standby")},
    {0},
};

static const eep_point_t air_conditioner[] = {
    {"O/I", "Unit", BIT(31), OUTPUT_OFF_ON},
    {"MD", "Mode", BITS(0, 8), SAID, CODES(CODE(255, QUIET("not given"))),
     NAMES("automatic", "heating", "morning warm-up", "cooling", "night purge", "precooling", "mode off", "test",
           "emergency heating", "fan only", "free cooling", "ice making", "full heating", "economy", "drying",
           "calibration", "emergency cooling", "emergency steam", "full cooling", "HVC load", "no load",
           [31] = "automatic heating", "automatic cooling")},
    {"VPS", "Vanes", BITS(8, 4),
     NAMES("automatic", "horizontal", "position 2", "position 3", "position 4", "vertical", "swinging",
           [11] = "swinging vertically", "swinging horizontally", "swinging both ways", "stopped", "not given")},
    {"FANSP", "Fan speed", BITS(12, 4), NUMBER(UNITLESS), NAMES("automatic", [15] = QUIET("not given")), SAY("fan")},
    {"CVAR", "Controller output", BITS(16, 8), RANGE(0, 100, LEVEL), CODES(CODE(255, "automatic")), SAY("output")},
    {"RO", "Room", BITS(29, 2), NAMES(YES("occupied"), "standby", NO("unoccupied"), "off"), .quantity = OCCUPIED},
    {0},
};

#define BLOCKED(shortcut, offset, cause) {shortcut, "Blocked " cause, BIT(offset), SAID_IF_SET("blocked " cause)}
#define INTERLOCKS(external, remote) \
    {"WC", "Window", BIT(30), NAMES(YES("open"), NO("closed")), .quantity = OPEN, SAY("window")}, \
    BLOCKED(external, 23, "from outside"), \
    {remote, "Remote control", BIT(29), NAMES(QUIET("enabled"), "disabled"), SAY("remote control")}

/* The catalogue numbers this profile's two directions the other way round. */
static const eep_point_t interlock_report[] = {
    {"AS", "Alarm", BIT(31), FAULT_IF_SET("alarm")},
    {"ERR", "Maker's error code", BITS(0, 16), NUMBER(UNITLESS), NAMES(QUIET("none")), SAY("error")},
    INTERLOCKS("ED", "RCD"),
    BLOCKED("OD", 20, "for another reason"),
    BLOCKED("WCD", 21, "by the window"),
    BLOCKED("KCD", 22, "by the key card"),
    {0},
};

const eep_profile_t eep_a5_20[] = {
    {0xA52001, "Radiator valve with battery", BOTH_WAYS(battery_valve_report, battery_valve_command)},
    {0xA52002, "Plain valve", BOTH_WAYS(POINTS(VALVE("AV"), INVERTED("SPI")), POINTS(VALVE("VSP"), INVERTED("SPI")))},
    {0xA52003, "Valve with mains supply", BOTH_WAYS(
        POINTS(VALVE("AV"), TMP(16, 8, 0, 255, 0, 40)),
        POINTS(VALVE_OR_SET_POINT("ATS", "TMPRC"), INVERTED("SPI")))},
    {0xA52004, "Radiator valve with display", BOTH_WAYS(display_valve_report, display_valve_command)},
    {0xA52006, "Radiator valve that harvests energy", BOTH_WAYS(harvesting_valve_report, harvesting_valve_command)},
    {0xA52010, "Air conditioner", BOTH_WAYS(air_conditioner, air_conditioner)},
    {0xA52011, "Air conditioner's errors and interlocks",
     BOTH_WAYS(interlock_report, POINTS(INTERLOCKS("EXDS", "DRC")))},
    {0xA52012, "Input of a temperature controller", ONE_MESSAGE(
        CONTROLLER_MODE("CTM"),
        {"CV", "Forced output", BITS(0, 8), SCALE(0, 255, 0, 100, LEVEL), .valid = SET(27), SAY("output")},
        {"CST", "Output forced", BIT(27), NO_YES},
        {"FANOR", "Forced fan stage", BITS(8, 8), NAMES("stage 0", "stage 1", "stage 2", "stage 3"),
         CODES(CODE(31, "automatic"), CODE(255, QUIET("not available"))), .valid = SET(24), SAY("fan")},
        {"FANF", "Fan forced", BIT(24), NO_YES},
        {"SPS", "Set point shift", BITS(16, 8), SCALE(0, 255, -10, 10, KELVIN), SAY("shift")},
        HOLD_OFF("ERH"),
        ROOM_USE("RO"))},
    {0},
};
