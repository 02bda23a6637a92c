/* A5-07: motion sensors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MOTION_SEEN \
    {"PIRS", "Motion detector", BIT(24), NAMES(NO("no motion seen"), YES("motion")), .quantity = MOTION, SAID}

const eep_profile_t eep_a5_07[] = {
    {0xA50701, "Motion sensor", ONE_MESSAGE(
        {"PIRS", "Motion detector", BITS(16, 8), CODES({0, 127, NO("no motion")}, {128, 255, YES("motion")}),
         .quantity = MOTION, SAID},
        SUPPLY("SVC", 250, .valid = SET(31)),
        {"SVA", "Supply voltage reading", BIT(31), ABSENT_PRESENT})},
    {0xA50702, "Motion sensor with supply voltage", ONE_MESSAGE(MOTION_SEEN, SUPPLY("SVC", 250))},
    {0xA50703, "Motion and light sensor", ONE_MESSAGE(MOTION_SEEN, ILL(8, 10, 1000, 1000), SUPPLY("SVC", 250))},
    {0},
};
