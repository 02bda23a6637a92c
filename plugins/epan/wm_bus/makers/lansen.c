/* Lansen: the smoke detector's error flags. Bit 3 is set by its test button.
 *
 *     Packet  1B44 3330 78563412 031A 7A2A000000 02FD971D0400 04FD086B020000
 *     Info    LAS Smoke detector, smoke
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.types = ONE_OF(0x1A),
     .bits = BITS({0x0002, "low battery"}, {0x0004, "smoke"}, {0x0010, "defect"},
                  {0x0020, "no contact with the detector"}, {0x0100, "end of life"}),
     .ignored = 0x08},
    {0},
};

const maker_t wm_bus_lansen = {.codes = "LAS", .alarms = alarms};
