/* Ei Electronics: the state of the smoke detector Ei6500. Its other bits are levels, such as that of the dust. Smoke
 * sets no bit, and shows only in a counter and a date.
 *
 *     Packet  1B44 2515 78563412 0C1A 7A2A000000 02FD170000 8440FF2C400F1100
 *     Info    EIE Smoke detector, removed
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x0C),
     .types = ONE_OF(0x1A),
     .codes = "\xFF\x2C",
     .bits = BITS({0x0020, "sounder error"}, {0x0040, "removed"}, {0x0080, "end of life"}, {0x1000, "low battery"},
                  {0x2000, "sensor error"}, {0x1000000, "obstacle"}, {0x2000000, "covered"})},
    {0},
};

const maker_t wm_bus_ei = {.codes = "EIE", .alarms = alarms};
