/* Engelmann (EFE) and Lorenz (DWZ): the error flags of the WaterStar M, which both sell, and of the module FAW.
 *
 *     Packet  1944 FA12 78563412 0206 7A2A000000 041348E80100 02FD17A000
 *     Info    DWZ Warm water, Volume 125 m³, tampering, backflow
 *     Packet  1844 C514 78563412 0007 7A2A000000 041348E80100 01FD1720
 *     Info    EFE Water, Volume 125 m³, leak
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

#define WATERSTAR                                                                                                      \
    BITS({0x0001, "software error"}, {0x0002, "checksum error"}, {0x0004, "sensor error"},                             \
         {0x0008, "measurement error"}, {0x0010, "low battery"}, {0x0020, "tampering"}, {0x0040, "leak or no use"},    \
         {0x0080, "backflow"}, {0x0100, "flow too high"})

static const alarms_t engelmann_alarms[] = {
    {.versions = ONE_OF(0x03, 0x70), .types = ONE_OF(0x07), .bits = WATERSTAR},
    {.versions = ONE_OF(0x00),
     .types = ONE_OF(0x07),
     .bits = BITS({0x01, "coil error"}, {0x02, "reset"}, {0x04, "checksum error"}, {0x08, "removed"},
                  {0x10, "magnetic field"}, {0x20, "leak"}, {0x40, "meter blocked"}, {0x80, "backflow"})},
    {0},
};
static const alarms_t lorenz_alarms[] = {
    {.versions = ONE_OF(0x00, 0x02), .types = ONE_OF(0x06, 0x07), .bits = WATERSTAR},
    {0},
};

const maker_t wm_bus_engelmann = {.codes = "EFE", .alarms = engelmann_alarms};
const maker_t wm_bus_lorenz = {.codes = "DWZ", .alarms = lorenz_alarms};
