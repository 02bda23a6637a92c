/* F6-05: detectors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_f6_05[] = {
    {0xF60501, "Leak detector",
     ONE_MESSAGE({"WAS", "Water", BITS(0, 8), CODES(CODE(0x00, "dry"), CODE(0x11, FAULT("water"))), SAID})},
    {0xF60502, "Smoke detector", ONE_MESSAGE(
        {"SMO", "Smoke", BITS(0, 8), .quantity = SMOKE, SAID,
         CODES(CODE(0x00, NO("no smoke")), CODE(0x10, FAULT(YES("smoke alarm"))), CODE(0x30, FAULT("battery low")))})},
    {0},
};
