/* D2-34: heating actuators. The command is the last nibble.
 *
 *     6B B7 0C 24    status: 21.5 °C, set point 22 °C, heating, channel 1
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MESSAGE(id, name, size, channel_at, ...) {name, WHEN({TEST_LAST_BYTE, {4, 4}, id, id}), .points = POINTS( \
    SELECTOR("CMD", 8 * (size) - 4, 4), \
    {"CHN", "Channel", BITS(channel_at, 5), RANGE(0, 29, CHANNEL), CODES(CODE(30, "all")), SAY("channel")}, \
    ##__VA_ARGS__)}
#define TARGET(shortcut, label, offset, ...) \
    {shortcut, label, BITS(offset, 9), SCALE(0, 511, 0, 51.1, SET_POINT), __VA_ARGS__}
#define OVERRIDE(shift_at, override_at) \
    {"CFG", "Set point in use", BITS(0, 2), NAMES("the panel's value", "override", "shift up", "shift down"), SAID}, \
    {"SHF", "Shift", BITS(shift_at, 7), SCALE(0, 127, 0, 12.7, KELVIN), .valid = SET(0), SAID, .joint = " "}, \
    TARGET("OVR", "Overriding set point", override_at, .valid = EQUALS(0, 2, 1), SAID, .joint = " "), \
    {"DUR", "Duration", BITS(2, 6), .valid = BETWEEN(0, 2, 1, 3), SAY("duration")}

static const eep_message_t actuator[] = {
    MESSAGE(3, "query status", 2, 0),
    MESSAGE(4, "status", 4, 22,
        /* In mode 1 the temperature is no reading. */
        TMP(0, 9, 0, 511, 0, 51.1, WHEN(EQUALS(18, 4, 0))),
        TMP(0, 9, 0, 511, 0, 51.1, WHEN(BETWEEN(18, 4, 1, 15)), .valid = BETWEEN(18, 4, 2, 15)),
        TARGET("SP", "Set point", 9, SAY("set point")),
        {"OPM", "Mode", BITS(18, 4), NAMES("off", "temperature unknown", "not heating", "heating"), SAID}),
    MESSAGE(5, "set", 5, 24, OVERRIDE(8, 15)),
    MESSAGE(6, "query set point", 2, 0),
    MESSAGE(7, "set point", 6, 33, OVERRIDE(17, 24), TARGET("PNL", "Set point of the panel", 8, SAY("panel"))),
    {0},
};

const eep_profile_t eep_d2_34[] = {
    {0xD23400, "Heating actuator", actuator},
    {0xD23401, "Heating actuator", actuator},
    {0xD23402, "Heating actuator", actuator},
    {0},
};
