/* A5-06: light sensors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

/* Of its two ranges, the finer one is half of the other. */
#define LIGHT_SENSOR(id, a, b) {id, "Light sensor, up to " #b " lx", ONE_MESSAGE( \
    {"ILL1", "Illuminance, wide range", BITS(16, 8), SCALE(0, 255, a, b, ILLUMINANCE), .valid = CLEAR(31), SAID}, \
    {"ILL2", "Illuminance, fine range", BITS(8, 8), SCALE(0, 255, (a) / 2.0, (b) / 2.0, ILLUMINANCE), \
     .valid = SET(31), SAID}, \
    SUPPLY("SVC", 255), \
    {"RS", "Range in use", BIT(31), NAMES("wide", "fine")})}

const eep_profile_t eep_a5_06[] = {
    LIGHT_SENSOR(0xA50601, 600, 60000),
    LIGHT_SENSOR(0xA50602, 0, 1020),
    {0xA50603, "Light sensor, 10 bits, up to 1000 lx", ONE_MESSAGE(ILL(8, 10, 1000, 1000), SUPPLY("SVC", 250))},
    {0xA50604, "Facade light sensor", ONE_MESSAGE(
        ILL(8, 16, 65535, 65535),
        {"TEMP", "Temperature", BITS(0, 8), SCALE(0, 255, -20, 60, TEMPERATURE), .valid = SET(30), SAID},
        {"SV", "Stored energy", BITS(24, 4), SCALE(0, 15, 0, 100, BATTERY), .valid = SET(31), SAY("charge")},
        {"TMPAV", "Temperature reading", BIT(30), ABSENT_PRESENT},
        {"ENAV", "Stored energy reading", BIT(31), ABSENT_PRESENT})},
    LIGHT_SENSOR(0xA50605, 0, 10200),
    {0},
};
