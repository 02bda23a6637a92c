/* Innotas: the error flags of the allocator Euris II (INE, RAM), which Aventies' water meter (AAA) shares.
 *
 *     Packet  1744 C525 78563412 5508 7A2A000000 026E5802 02FD170200
 *     Info    INE Heat cost allocator, Heat cost units 600, tampering
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x25, 0x55),
     .types = ONE_OF(0x07, 0x08),
     .bits = BITS({0x01, "measurement error"}, {0x02, "tampering"}, {0x04, "low battery"}, {0x08, "checksum error"},
                  {0x10, "radio error"}, {0x20, "reset"})},
    {0},
};

const maker_t wm_bus_innotas = {.codes = "AAA INE RAM", .alarms = alarms};
