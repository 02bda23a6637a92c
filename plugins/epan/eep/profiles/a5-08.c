/* A5-08: sensors for light, temperature and motion.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define CEILING_SENSOR(id, lux, a, b) {id, "Light, temperature and motion sensor, up to " #lux " lx", ONE_MESSAGE( \
    {"PIRS", "Motion detector", BIT(30), NAMES(YES("motion"), NO("no motion")), .quantity = MOTION, SAID}, \
    TMP(16, 8, 0, 255, a, b), \
    ILL(8, 8, 255, lux), \
    SUPPLY("SVC", 255), \
    {"OCC", "Occupancy button", BIT(31), PRESSED_RELEASED("button")})}

const eep_profile_t eep_a5_08[] = {
    CEILING_SENSOR(0xA50801, 510, 0, 51),
    CEILING_SENSOR(0xA50802, 1020, 0, 51),
    CEILING_SENSOR(0xA50803, 1530, -30, 50),
    {0},
};
