/* D2-B0: leak detectors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_d2_b0[] = {
    {0xD2B051, "Leak detector",
     ONE_MESSAGE({"WA", "Water", BITS(0, 8), CODES(CODE(0x00, "dry"), CODE(0x11, FAULT("water"))), SAID})},
    {0},
};
