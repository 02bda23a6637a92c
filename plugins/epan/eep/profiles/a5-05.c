/* A5-05: barometers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_a5_05[] = {
    {0xA50501, "Barometer",
     ONE_MESSAGE({"BAR", "Air pressure", BITS(6, 10), SCALE(0, 1023, 500, 1150, PRESSURE), SAID}, SENT_BECAUSE)},
    {0},
};
