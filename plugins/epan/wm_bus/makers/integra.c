/* Integra: the error flags of the water module Aquastream.
 *
 *     Packet  1944 B425 78563412 0107 7A2A000000 041348E80100 02FD170801
 *     Info    IMT Water, Volume 125 m³, leak, low battery
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x01),
     .types = ONE_OF(0x07),
     .bits = BITS({0x0001, "tampering"}, {0x0004, "burst"}, {0x0008, "leak"}, {0x0080, "no flow"},
                  {0x0100, "low battery"}, {0x0200, "backflow"}, {0x0400, "overflow"})},
    {0},
};

const maker_t wm_bus_integra = {.codes = "IMT", .alarms = alarms};
