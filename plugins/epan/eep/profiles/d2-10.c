/* D2-10: room panels with a clock and a time programme. Types 01 and 02 are subsets of type 00.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MESSAGE(id, name, ...) {name, WHEN(EQUALS(0, 3, id)), .points = POINTS(SELECTOR("MID", 0, 3), __VA_ARGS__, \
    {"MCF", "Sequence", BITS(6, 2), NAMES(QUIET("complete"), "more follows", QUIET("automatic")), SAID})}
#define ONLY_00 .not_in = TYPE(1) | TYPE(2)
#define NOT_01 .not_in = TYPE(1)
#define NOT_02 .not_in = TYPE(2)

#define GIVEN(shortcut, what, offset, ...) {shortcut, what " is given", BIT(offset), NO_YES, __VA_ARGS__}
#define LOCK(shortcut, what, offset, ...) {shortcut, what, BIT(offset), NAMES("locked", "free"), __VA_ARGS__}
#define ROOM_MODE {"RCM", "Mode", BITS(44, 2), NAMES("comfort", "economy", "pre-comfort", "building protection"), SAID}
#define PLANT NAMES(UNCHANGED, "on", "off", "automatic")
#define PRESET(letter, mode, offset, flag, ...) \
    {"SP" letter, "Set point for " mode, BITS(offset, 8), SCALE(0, 255, 0, 40, CELSIUS), .valid = SET(flag), \
     SAY(mode), __VA_ARGS__}, \
    GIVEN("SF" letter, "Set point for " mode, flag, __VA_ARGS__)
#define CLOCK(shortcut, label, offset, size, least, most, before, ...) \
    {shortcut, label, BITS(offset, size), RANGE(least, most, TWO_DIGITS), SAID, .joint = before, __VA_ARGS__}

static const eep_message_t panel[] = {
    MESSAGE(0, "general",
        {"GMT", "Kind", BIT(15), NAMES("feedback", "request")},
        {"IRC", "Request for", BITS(10, 3), .valid = SET(15), SAY("request for"),
         NAMES("acknowledgement", "data", "configuration", "set points", "time programme")},
        {"FBC", "Feedback", BITS(13, 2), .valid = CLEAR(15), SAID,
         NAMES("acknowledgement or heartbeat", "repeat the telegram", "repeat the message")}),
    MESSAGE(1, "data",
        TMP(56, 8, 0, 255, 0, 40, .valid = SET(47)),
        GIVEN("TPV", "Temperature", 47),
        HUM(8, 255, .valid = SET(16), ONLY_00),
        GIVEN("HVF", "Humidity", 16, ONLY_00),
        {"TSP", "Set point", BITS(48, 8), SCALE(0, 255, 0, 40, SET_POINT), .valid = SET(46), SAY("set point")},
        GIVEN("SPV", "Set point", 46),
        {"FS", "Fan speed", BITS(17, 7), RANGE(0, 100, PERCENT), .valid = SET(24), SAY("fan"), ONLY_00},
        GIVEN("FSV", "Fan speed", 24, ONLY_00),
        {"FSM", "Fan control", BIT(25), NAMES("central", "individual"), ONLY_00},
        ROOM_MODE,
        {"CW1", "Maker's warning 1", BIT(28), FAULT_IF_SET("warning 1")},
        {"CW2", "Maker's warning 2", BIT(27), FAULT_IF_SET("warning 2")},
        {"MW", "Risk of mould", BIT(29), FAULT_IF_SET("risk of mould"), ONLY_00},
        {"WOD", "Window", BITS(30, 2), NAMES(UNCHANGED, NO("closed"), YES("open")), .quantity = OPEN, SAY("window")},
        {"BS", "Battery", BITS(33, 2), .quantity = BATTERY_LOW,
         NAMES(UNCHANGED, NO("good"), FAULT(YES("battery low")), FAULT(YES("battery nearly empty")))},
        {"SPS", "Solar powered", BIT(35), NAMES("yes", "no"), NOT_01},
        {"PIR", "Motion detector", BITS(36, 2), NAMES(UNCHANGED, NO("no motion"), YES("motion"), QUIET("locked")),
         .quantity = MOTION, SAID, NOT_01},
        {"OBS", "Occupancy button", BITS(38, 2), NAMES(UNCHANGED, YES("occupied"), NO("unoccupied")),
         .quantity = OCCUPIED, SAID},
        {"COO", "Cooling", BITS(40, 2), PLANT, SAY("cooling"), ONLY_00},
        {"HEA", "Heating", BITS(42, 2), PLANT, SAY("heating"), ONLY_00}),
    MESSAGE(2, "configuration",
        {"YR", "Year", BITS(41, 7), SCALE(0, 127, 2000, 2127, UNITLESS), .valid = SET(63), SAID},
        CLOCK("MON", "Month", 37, 4, 1, 12, "-", .valid = SET(63)),
        CLOCK("DAY", "Day", 32, 5, 1, 31, "-", .valid = SET(63)),
        CLOCK("HR", "Hour", 56, 5, 0, 23, " ", .valid = SET(63)),
        CLOCK("MIN", "Minute", 48, 6, 0, 59, ":", .valid = SET(63)),
        GIVEN("DTU", "The time", 63),
        {"RCI", "Radio interval", BITS(16, 6), RANGE(1, 60, MINUTES), NAMES("none", [61] = "3 h", "12 h", "24 h"),
         SAY("interval")},
        LOCK("PSL", "Motion detector", 8, NOT_01),
        LOCK("TSL", "Choice of temperature unit", 9, NOT_02),
        LOCK("DCL", "Choice of display", 10),
        LOCK("DTL", "Clock setting", 11),
        LOCK("TPL", "Time programme", 12),
        LOCK("OBL", "Occupancy button", 13),
        LOCK("SPL", "Set point", 14, NOT_02),
        LOCK("FSL", "Fan speed", 15, ONLY_00),
        LOCK("KL", "Keys", 22, NOT_02),
        {"DC", "Display shows", BITS(24, 3),
         NAMES("no change", "default", "time", "own temperature", "external temperature", "set point", "nothing",
               "humidity")},
        {"TS", "Temperature unit", BITS(27, 2), NAMES("no change", "default", "°C", "°F")},
        {"DST", "Follows summer time", BIT(29), NAMES("yes", "no")},
        {"TN", "Clock", BITS(30, 2), NAMES("no change", "default", "24 hours", "12 hours")}),
    MESSAGE(3, "set points",
        PRESET("C", "comfort", 32, 47),
        PRESET("E", "economy", 24, 46),
        PRESET("P", "pre-comfort", 16, 45, ONLY_00),
        PRESET("B", "building protection", 8, 44, NOT_02)),
    MESSAGE(4, "time programme",
        {"PER", "Days", BITS(40, 4), SAID,
         NAMES("every day", "Monday to Friday", "weekend", MONDAY_TO_SUNDAY, "Monday to Wednesday",
               "Tuesday to Thursday", "Wednesday to Friday", "Thursday and Friday", "Friday to Sunday",
               "Friday to Monday")},
        CLOCK("STH", "Start hour", 35, 5, 0, 23, " "),
        CLOCK("STM", "Start minute", 26, 6, 0, 59, ":"),
        CLOCK("ETH", "End hour", 19, 5, 0, 23, " to "),
        CLOCK("ETM", "End minute", 10, 6, 0, 59, ":"),
        ROOM_MODE,
        {"TPD", "Delete the programme", BIT(47), SAID_IF_SET("delete")}),
    {0},
};

const eep_profile_t eep_d2_10[] = {
    {0xD21000, "Room panel with clock, humidity and fan", panel},
    {0xD21001, "Room panel with clock", panel},
    {0xD21002, "Room panel with clock and motion detector", panel},
    {0},
};
