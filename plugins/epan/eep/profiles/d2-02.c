/* D2-02: sensors for temperature, light, motion and smoke that can be queried.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define KINDS NAMES("temperature", "illuminance", "motion", "smoke")
#define MEASURED(first, last, label, ...) \
    {"MV", label, BITS(16, 16), WHEN(BETWEEN(8, 3, first, last)), SAID, __VA_ARGS__}
#define THRESHOLD(first, last, unit) {"MD", "Change worth reporting", BITS(24, 8), .low = {16, 4}, NUMBER(unit), \
    WHEN(BETWEEN(21, 3, first, last)), SAY("threshold")}

static const eep_message_t sensor[] = {
    CMD(1, "measurement",
        {"type", "Quantity", BITS(8, 3), KINDS},
        MEASURED(0, 0, "Temperature", SCALE(0, 65535, -40, 120, TEMPERATURE)),
        MEASURED(1, 1, "Illuminance", SCALE(0, 65535, 0, 2047, ILLUMINANCE)),
        MEASURED(2, 2, "Motion detector", NAMES(NO("no motion"), YES("motion")), .quantity = MOTION),
        MEASURED(3, 3, "Smoke", .quantity = SMOKE,
                 NAMES(NO("no smoke"), FAULT(YES("smoke in the ionisation chamber")),
                       FAULT(YES("smoke in the optical chamber")), FAULT(YES("smoke in both chambers")))),
        MEASURED(4, 7, "Measurement", NUMBER(UNITLESS))),
    CMD(2, "test",
        {"ST", "Run the self test", BIT(8), NAMES("self test", QUIET("no")), SAID},
        {"TA", "Sound the alarm", BIT(9), NAMES("sound the alarm", QUIET("no")), SAID}),
    CMD(3, "configure",
        {"RM", "Reports", BIT(8), NAMES("on query", "automatic"), SAID},
        THRESHOLD(0, 0, CELSIUS), THRESHOLD(1, 1, LUX), THRESHOLD(2, 7, UNITLESS),
        {"UN", "Unit", BITS(21, 3), NAMES("°C", "lx")},
        REPORT_INTERVALS),
    CMD(4, "query", {"qu", "Quantity", BITS(8, 3), KINDS, SAID}),
    {0},
};

const eep_profile_t eep_d2_02[] = {
    {0xD20200, "Temperature, light, motion and smoke sensor", sensor},
    {0xD20201, "Temperature, light and smoke sensor", sensor},
    {0xD20202, "Temperature and smoke sensor", sensor},
    {0},
};
