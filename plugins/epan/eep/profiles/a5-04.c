/* A5-04: temperature and humidity sensors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define HYGROMETER(id, a, b) {id, "Temperature and humidity sensor, " #a " to " #b " °C", ONE_MESSAGE( \
    TMP(16, 8, 0, 250, a, b, .valid = SET(30)), \
    HUM(8, 250), \
    {"TSN", "Temperature sensor", BIT(30), ABSENT_PRESENT})}

const eep_profile_t eep_a5_04[] = {
    HYGROMETER(0xA50401, 0, 40),
    HYGROMETER(0xA50402, -20, 60),
    {0xA50403, "Temperature and humidity sensor, 10 bits, -20 to 60 °C",
     ONE_MESSAGE(TMP(14, 10, 0, 1023, -20, 60), HUM(0, 255), SENT_BECAUSE)},
    {0xA50404, "Temperature and humidity sensor, 12 bits, -40 to 120 °C",
     ONE_MESSAGE(TMP(12, 12, 0, 1599, -40, 120), HUM(0, 199))},
    {0},
};
