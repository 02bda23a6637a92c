/* Gran-System: the error flags of its electricity meters. Bit 7 is a past magnetic field, and the upper half tells the
 * number of phases.
 *
 *     Packet  1B44 731E 78563412 0102 7A2A000000 040394030000 04FD1782000101
 *     Info    GSS Electricity, Energy 0.916 kWh, clock error
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.types = ONE_OF(0x02),
     .bits = BITS({0x01, "hardware error"}, {0x02, "clock error"}, {0x08, "not configured"}, {0x10, "internal error"},
                  {0x20, "low battery"}, {0x40, "magnetic field"}),
     .ignored = 0xFFFF0080},
    {0},
};

const maker_t wm_bus_gran_system = {.codes = "GSS", .alarms = alarms};
