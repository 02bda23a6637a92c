/* D2-32: current clamps.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define PHASE(n) {"CH" #n, "Current " #n, BITS(12 * (n) - 4, 12), NUMBER(CURRENT_A), TIMES(1, 1, 1, 0.1), SAID}
#define FLAGS \
    {"PF", "The conductor is dead", BIT(0), FAULT_IF_SET("power failure")}, \
    {"DIV", "Divisor", BIT(1), NAMES("1", "10")}

const eep_profile_t eep_d2_32[] = {
    {0xD23200, "Current clamp", ONE_MESSAGE(PHASE(1), FLAGS)},
    {0xD23201, "Two current clamps", ONE_MESSAGE(PHASE(1), PHASE(2), FLAGS)},
    {0xD23202, "Three current clamps", ONE_MESSAGE(PHASE(1), PHASE(2), PHASE(3), FLAGS)},
    {0},
};
