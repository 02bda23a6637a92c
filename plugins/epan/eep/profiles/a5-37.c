/* A5-37: a utility asks loads to use less.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_a5_37[] = {
    {0xA53701, "Demand response", ONE_MESSAGE(
        {"DRL", "Demand response level", BITS(24, 4), SAY("level")},
        {"PWRU", "Power allowed", BITS(9, 7), RANGE(0, 100, PERCENT), SAY("power")},
        {"SPWRU", "As a share", BIT(8), NAMES("of the maximum", "of the present use"), SAID, .joint = " "},
        {"TMOS", "Lasts for", BITS(16, 8), SCALE(1, 255, 15, 3825, MINUTES), NAMES(QUIET("no limit")), SAY("for")},
        {"TMPD", "Temporary set point", BITS(0, 8)},
        {"RSD", "Start after a random delay", BIT(29), NO_YES},
        {"RED", "End after a random delay", BIT(30), NO_YES},
        {"MPWRU", "Loads that cannot be adjusted run at", BIT(31), NAMES("minimum", "maximum")})},
    {0},
};
