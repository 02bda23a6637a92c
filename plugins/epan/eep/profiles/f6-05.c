/* F6-05: detectors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_f6_05[] = {
    {0xF60500, "Wind detector", ONE_MESSAGE(
        {"WND", "Wind", BITS(0, 8), .quantity = BATTERY_LOW, SAID,
         CODES(CODE(0x00, "calm"), CODE(0x10, FAULT("wind alarm")), CODE(0x30, FAULT(YES("energy low"))))})},
    /* 20 and 30 are Eltako's codes. RPS has no teach-in to name the maker, and the catalogue leaves them free. */
    {0xF60501, "Leak detector", ONE_MESSAGE(
        {"WAS", "Water", BITS(0, 8), SAID,
         CODES(CODE(0x00, "dry"), CODE(0x11, FAULT("water")), CODE(0x20, "dry"), CODE(0x30, FAULT("water")))})},
    {0xF60502, "Smoke detector", ONE_MESSAGE(
        {"SMO", "Smoke", BITS(0, 8), .quantity = SMOKE, SAID,
         CODES(CODE(0x00, NO("no smoke")), CODE(0x10, FAULT(YES("smoke alarm"))), CODE(0x30, FAULT("battery low")))})},
    {0},
};
