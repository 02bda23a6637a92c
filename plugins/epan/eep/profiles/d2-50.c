/* D2-50: ventilation with heat recovery.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MESSAGE(id, name, ...) {name, WHEN(EQUALS(0, 3, id)), .points = POINTS(SELECTOR("MT", 0, 3), __VA_ARGS__)}
#define MODES "off", "level 1", "level 2", "level 3", "level 4", \
    [11] = "automatic", "on demand", "supply air only", "exhaust air only"
#define THRESHOLD(shortcut, what, offset) {shortcut, "Threshold for " what, BITS(offset, 7), RANGE(0, 100, PERCENT), \
    CODES(CODE(127, QUIET("default"))), SAY(what " threshold")}
#define AIR_QUALITY(n, offset) \
    {"AQS" #n, "Air quality sensor " #n, BITS(offset, 7), RANGE(0, 100, PERCENT), CODES(CODE(127, "absent"))}
/* A unit without the sensor sends 0, which would be -64 °C. */
#define AIR(shortcut, which, offset) {shortcut, "Temperature of the " which " air", BITS(offset, 7), \
    SCALE(0, 127, -64, 63, TEMPERATURE), .valid = BETWEEN(offset, 7, 1, 127), SAY(which)}
#define FLAP(shortcut, label, offset) {shortcut, label, BIT(offset), NAMES("closed", "open")}
#define LIST(shortcut, label, offset) {shortcut, label, BITS(offset, 16), NUMBER(BIT_NUMBERS), NAMES("none")}

static const eep_message_t unit[] = {
    MESSAGE(0, "query", {"RMT", "Asks for", BITS(5, 3), NAMES("status", "extended status"), SAID}),
    MESSAGE(1, "command",
        {"DOMC", "Mode", BITS(4, 4), NAMES(MODES, UNCHANGED), SAID},
        {"OMC", "Step to", BITS(8, 2), NAMES(UNCHANGED, "next mode", "previous mode"), SAID},
        {"HBC", "Bypass", BITS(10, 2), NAMES(UNCHANGED, "close bypass", "open bypass"), SAID},
        {"TOMC", "Start the timer", BIT(16), SAID_IF_SET("start timer")},
        THRESHOLD("COT", "CO₂", 17), THRESHOLD("HT", "humidity", 25), THRESHOLD("AQT", "air quality", 33),
        {"RTT", "Threshold for the room temperature", BITS(41, 7), SCALE(1, 127, -63, 63, CELSIUS),
         NAMES(QUIET("default")), SAY("temperature threshold")}),
    MESSAGE(2, "status",
        {"OMS", "Mode", BITS(4, 4), NAMES(MODES), SAID},
        AIR("OUTT", "outdoor", 40), AIR("SPLYT", "supply", 47), AIR("INT", "indoor", 54), AIR("EXHT", "exhaust", 61),
        {"SPLYFF", "Flow of the supply air", BITS(68, 10), NUMBER(FLOW_M3_H), SAY("in")},
        {"EXHFF", "Flow of the exhaust air", BITS(78, 10), NUMBER(FLOW_M3_H), SAY("out")},
        {"SPLYFS", "Speed of the supply fan", BITS(88, 12), NUMBER(PER_MINUTE)},
        {"EXHFS", "Speed of the exhaust fan", BITS(100, 12), NUMBER(PER_MINUTE)},
        AIR_QUALITY(1, 25), AIR_QUALITY(2, 33),
        {"SMS", "Fireplace safety", BIT(12), DISABLED_ENABLED},
        FLAP("HBS", "Bypass", 13), FLAP("SFP", "Supply air flap", 14), FLAP("EFP", "Exhaust air flap", 15),
        {"DMS", "Defrosting", BIT(16), SAID_IF_SET("defrosting")},
        {"CPS", "Cooling protection", BIT(17), OFF_ON},
        {"OHS", "Outdoor air heater", BIT(18), OFF_ON},
        {"SHS", "Supply air heater", BIT(19), OFF_ON},
        {"DHS", "Drain heater", BIT(20), OFF_ON},
        {"TOMS", "Timer", BIT(21), OFF_ON},
        {"FMS", "Filter needs changing", BIT(22), FAULT_IF_SET("filter needs changing")},
        {"WTPS", "Weekly programme", BIT(23), OFF_ON},
        {"RTCS", "Room temperature control", BIT(24), OFF_ON},
        {"MSS", "Role", BIT(32), NAMES("master", "slave")}),
    MESSAGE(3, "extended status",
        {"SVI", "Software version", BITS(4, 12), SAY("version")},
        {"OHC", "Operating hours", BITS(16, 16), SCALE(0, 65535, 0, 196605, HOURS), SAID},
        LIST("DIS", "Active inputs", 32), LIST("DOS", "Active outputs", 48), LIST("IMS", "Active notices", 64),
        {"FS", "Active faults", BITS(80, 32), NUMBER(BIT_NUMBERS), NAMES("none"),
         CODES({1, UINT32_MAX, FAULT("fault")})}),
    {0},
};

#define UNIT(id) {id, "Ventilation with heat recovery", unit}

const eep_profile_t eep_d2_50[] = {
    UNIT(0xD25000), UNIT(0xD25001), UNIT(0xD25010), UNIT(0xD25011),
    {0},
};
