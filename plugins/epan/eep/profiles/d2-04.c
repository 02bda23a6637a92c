/* D2-04: carbon dioxide sensors. Types from 08 on have the wider range.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define WITH_HUMIDITY (TYPE(0x00) | TYPE(0x01) | TYPE(0x08) | TYPE(0x09))
#define NO_TEMPERATURE (TYPE(0x01) | TYPE(0x06) | TYPE(0x07) | TYPE(0x09) | TYPE(0x1D) | TYPE(0x1E))
#define NO_DAYLIGHT (TYPE(0x03) | TYPE(0x04) | TYPE(0x1A) | TYPE(0x1B))

#define UP_TO(ppm) {{.points = POINTS( \
    {"CO2", "Carbon dioxide", BITS(0, 8), SCALE(0, 255, 0, ppm, CO2), SAY("CO₂")}, \
    TMP(16, 8, 0, 255, 0, 51, .not_in = NO_TEMPERATURE), \
    HUM(8, 200, .not_in = ~WITH_HUMIDITY), \
    {"DN", "Time of day", BIT(24), DAY_NIGHT, .not_in = NO_DAYLIGHT}, \
    {"BA", "Battery", BITS(25, 3), SAY("battery"), \
     NAMES("above 87.5 %", "above 75 %", "above 62.5 %", "above 50 %", "above 37.5 %", "above 25 %", "above 12.5 %", \
           "below 12.5 %")})}, {0}}

static const eep_message_t up_to_2000[] = UP_TO(2000);
static const eep_message_t up_to_5000[] = UP_TO(5000);

#define SENSOR(type, ppm) {0xD20400 | (type), "Carbon dioxide sensor, up to " #ppm " ppm", up_to_##ppm}

const eep_profile_t eep_d2_04[] = {
    SENSOR(0x00, 2000), SENSOR(0x01, 2000), SENSOR(0x02, 2000), SENSOR(0x03, 2000),
    SENSOR(0x04, 2000), SENSOR(0x05, 2000), SENSOR(0x06, 2000), SENSOR(0x07, 2000),
    SENSOR(0x08, 5000), SENSOR(0x09, 5000), SENSOR(0x10, 5000), SENSOR(0x1A, 5000),
    SENSOR(0x1B, 5000), SENSOR(0x1C, 5000), SENSOR(0x1D, 5000), SENSOR(0x1E, 5000),
    {0},
};
