/* Kaden: the error flags of its heat cost allocator.
 *
 *     Packet  1744 3059 78563412 1E08 7A2A000000 026E5802 02FD172C00
 *     Info    VIP Heat cost allocator, Heat cost units 600, sensor error, tampering
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x1E),
     .types = ONE_OF(0x08),
     .bits = BITS({0x01, "power cut"}, {0x24, "sensor error"}, {0x08, "tampering"})},
    {0},
};

const maker_t wm_bus_kaden = {.codes = "VIP", .alarms = alarms};
