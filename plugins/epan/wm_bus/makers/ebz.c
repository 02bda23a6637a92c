/* eBZ: the phases of its electricity meters.
 *
 *     Packet  1C44 5A14 78563412 0102 7A2A000000 040394030000 04A9FF0239300000
 *     Info    EBZ Electricity, Energy 0.916 kWh
 *     Record  Power, phase L2: 0.12345 kW
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const quirk_t quirks[] = {
    {ELECTRICITY, .behind_ff = {PHASES}},
    {0},
};

const maker_t wm_bus_ebz = {.codes = "EBZ", .quirks = quirks};
