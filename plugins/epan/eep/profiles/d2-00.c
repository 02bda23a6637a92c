/* D2-00: a room panel whose display the gateway writes. Its longer values are little-endian.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MESSAGE(id, name, ...) {name, WHEN(EQUALS(5, 3, id)), .points = POINTS(SELECTOR("MI", 5, 3), __VA_ARGS__)}
#define MORE {"MD", "More data follows", BIT(4), NO_YES}
#define PRESENCE(zero) \
    {"PR", "Presence", BITS(8, 3), NAMES(QUIET(zero), "present", "absent", "night setback"), SAID}
#define STAGES "stage 0", "stage 1", "stage 2", "stage 3"
#define FIGURE(first, last, ...) \
    {"ZA", "Figure", BITS(24, 8), .low = {16, 8}, WHEN(BETWEEN(11, 5, first, last)), __VA_ARGS__}
#define HUNDREDTHS(first, last, least, most, unit) \
    FIGURE(first, last, SCALE((least) * 100, (most) * 100, least, most, unit), SAID, .joint = " ")
#define WHOLE(first, last, unit) FIGURE(first, last, NUMBER(unit), SAID, .joint = " ")

static const eep_message_t panel[] = {
    MESSAGE(1, "key",
        {"KP", "Key", BITS(11, 5), NAMES(QUIET("none"), "presence", "colder", [5] = "warmer", "fan"), SAID},
        {"CV", "Configured", BIT(8), NAMES("not configured", QUIET("yes")), SAID}),
    MESSAGE(2, "display",
        {"TA", "The figure shows", BITS(11, 5), SAID,
         NAMES(QUIET("nothing"), "room temperature", "room temperature", "set point", "set point", "set point shift",
               "set point shift", "set point shift as a bar", "time", "time AM", "time PM", "day and month",
               "month and day", "illuminance", "percentage", "concentration", "humidity")},
        FIGURE(0, 0, NUMBER(UNITLESS)),
        HUNDREDTHS(1, 1, 0, 40, CELSIUS), HUNDREDTHS(2, 2, 0, 104, FAHRENHEIT),
        HUNDREDTHS(3, 3, 0, 40, CELSIUS), HUNDREDTHS(4, 4, 0, 104, FAHRENHEIT),
        HUNDREDTHS(5, 7, -40, 40, DEGREES), WHOLE(8, 12, UNITLESS), WHOLE(13, 13, LUX),
        HUNDREDTHS(14, 14, 0, 100, PERCENT), WHOLE(15, 15, PPM), HUNDREDTHS(16, 16, 0, 100, PERCENT),
        FIGURE(17, 31, NUMBER(UNITLESS)),
        {"F", "Fan symbol", BITS(1, 3), NAMES(QUIET("hidden"), STAGES), SAY("fan")},
        {"M", "Fan control", BIT(0), NAMES("automatic", "manual")},
        PRESENCE("hidden"),
        {"Sa", "Heating symbol", BIT(39), OFF_ON},
        {"Sb", "Cooling symbol", BIT(38), OFF_ON},
        {"Sc", "Dew point warning", BIT(37), NAMES("on", "off")},
        {"Sd", "Window symbol", BIT(36), NAMES("closed", "open")},
        {"Se", "Notice symbol", BIT(35), OFF_ON},
        MORE),
    MESSAGE(3, "user's choice",
        {"TA", "The value is", BITS(11, 5), NAMES("no change", [5] = "set point shift")},
        {"ZA", "Set point shift", BITS(24, 8), .low = {16, 8}, SCALE(-1270, 1270, -12.7, 12.7, DEGREES),
         .valid = EQUALS(11, 5, 5), SAY("shift")},
        {"F", "Fan", BITS(1, 3), NAMES(UNCHANGED, STAGES, "automatic"), SAY("fan")},
        PRESENCE("no change")),
    MESSAGE(4, "measurement",
        {"VA", "Temperature", BITS(20, 4), .low = {8, 8}, SCALE(0, 4000, 0, 40, TEMPERATURE),
         .valid = EQUALS(16, 4, 0), SAID},
        {"TA", "The value is", BITS(16, 4), NAMES(QUIET("temperature"), [15] = "not valid"), SAID}),
    MESSAGE(5, "configure",
        {"SPR", "Greatest set point shift", BITS(9, 7), SCALE(1, 127, 0.1, 12.7, DEGREES), NAMES("disabled"),
         SAY("shift")},
        {"SPS", "Set point steps", BITS(17, 7), NUMBER(UNITLESS), NAMES("disabled")},
        {"TT", "Measuring interval", BITS(38, 2), .low = {24, 4}, SCALE(1, 60, 10, 600, SECONDS), NAMES("disabled"),
         SAY("interval")},
        {"F", "Fan stages", BITS(35, 3), NUMBER(UNITLESS), NAMES("disabled")},
        {"PR", "Presence states", BITS(32, 3), NUMBER(UNITLESS), NAMES("disabled")},
        {"KA", "Measurements between heartbeats", BITS(45, 3), SCALE(1, 7, 10, 70, UNITLESS), NAMES("each is sent")},
        {"ST", "Change worth sending", BITS(40, 4), SCALE(0, 15, 0, 3, DEGREES)},
        MORE),
    {0},
};

const eep_profile_t eep_d2_00[] = {
    {0xD20001, "Room panel with display", panel},
    {0},
};
