/* Axioma: its water meters send a percentage under FD 74, which the standard has for days.
 *
 *     Packet  1844 0907 78563412 1007 7A2A000000 041348E80100 01FD7462
 *     Info    AXI Water, Volume 125 m³
 *     Record  Battery life left: 98 %
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const quirk_t quirks[] = {
    {.versions = ONE_OF(0x01, 0x10),
     .types = ONE_OF(0x07),
     .codes = "\xFD\x74",
     .name = "Battery life left",
     .unit = "%"},
    {0},
};

const maker_t wm_bus_axioma = {.codes = "AXI", .quirks = quirks};
