/* A5-38: commands from a gateway to actuators.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define COMMAND(id, name, ...) {name, WHEN(EQUALS(0, 8, id)), .points = POINTS(SELECTOR("COM", 0, 8), __VA_ARGS__)}
#define SWITCH {"SW", "Switch", BIT(31), OUTPUT_OFF_ON}
#define STORE(shortcut) {shortcut, "Store the final level", BIT(30), SAID_IF_SET("store")}
#define LEVEL_UP_TO(raw_full, relative) \
    {"EDIM", "Level", BITS(8, 8), SCALE(0, raw_full, 0, 100, LEVEL), WHEN(EQUALS(29, 1, relative)), SAID}
/* Functions below `first` have no parameters. */
#define PARAMETER(n, offset, first) \
    {"P" #n, "Parameter " #n, BITS(offset, 8), .valid = BETWEEN(24, 4, first, 15), SAY("P" #n)}
#define REPLY_AND_SERVICE \
    {"SSF", "Reply with the status", BIT(29), NAMES("yes", "no")}, \
    {"SMF", "Service mode", BIT(31), SAID_IF_SET("service mode")}

static const eep_message_t gateway[] = {
    COMMAND(1, "switch", SWITCH,
            {"TIM", "Time", BITS(8, 16), SCALE(1, 65535, 0.1, 6553.5, SECONDS), NAMES(QUIET("none")), SAID},
            {"DEL", "The time is a", BIT(30), NAMES("duration", "delay"), .valid = BETWEEN(8, 16, 1, 65535), SAID,
             .joint = " "},
            {"LCK", "Lock out other commands", BIT(29), SAID_IF_SET("lock")}),
    COMMAND(2, "dim", SWITCH, LEVEL_UP_TO(255, 0), LEVEL_UP_TO(100, 1),
            {"RMP", "Ramp time", BITS(16, 8), NUMBER(SECONDS), SAY("ramp")},
            {"EDIM R", "The level counts to", BIT(29), NAMES("255", "100")},
            STORE("STR")),
    COMMAND(3, "shift set point", {"SP", "Shift", BITS(16, 8), SCALE(0, 255, -12.7, 12.8, KELVIN), SAID}),
    COMMAND(4, "base set point", {"BSP", "Set point", BITS(16, 8), SCALE(0, 255, 0, 51.2, SET_POINT), SAID}),
    COMMAND(5, "controller",
            CONTROLLER_MODE("CM"),
            {"CVOV", "Forced output", BITS(16, 8), SCALE(0, 255, 0, 100, LEVEL), .valid = SET(27), SAY("output")},
            {"CS", "Output forced", BIT(27), NO_YES},
            HOLD_OFF("ENHO"),
            ROOM_USE("RMOCC")),
    COMMAND(6, "fan",
            {"FO", "Fan stage", BITS(16, 8), NAMES("stage 0", "stage 1", "stage 2", "stage 3"),
             CODES(CODE(255, "automatic")), SAID}),
    COMMAND(7, "blind",
            {"FUNC", "Function", BITS(24, 4), SAID,
             NAMES("query", "stop", "open", "close", "go to position and angle", "open for a time", "close for a time",
                   "set run times", "set turning time", "set position limits", "set angle limits",
                   "set counting direction")},
            PARAMETER(1, 8, 4), PARAMETER(2, 16, 4),
            {"PAF", "Position and angle", BIT(30), ABSENT_PRESENT},
            REPLY_AND_SERVICE),
    {0},
};

const eep_profile_t eep_a5_38[] = {
    {0xA53808, "Gateway commands", gateway},
    {0xA53809, "Lighting commands", ONE_MESSAGE(
        {"FUNC", "Function", BITS(24, 4), SAID,
         NAMES("query", "off", "on", "dim up", "dim down", "stop dimming", "dim to", "set colour", "scene",
               "set level limits", "set operating hours", "lock local control", "set meter")},
        PARAMETER(1, 0, 3), PARAMETER(2, 8, 3), PARAMETER(3, 16, 3),
        STORE("SFV"),
        REPLY_AND_SERVICE)},
    {0},
};
