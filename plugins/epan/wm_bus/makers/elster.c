/* Elster: the radio module Merlin 868. Both meters whose packets are published send the error flags 8080, so those bits
 * are taken for no alarm.
 *
 *     Packet  1C44 9215 78563412 1137 7A2A000000 041348E80100 04FD971D81800000
 *     Info    ELR Radio converter (meter side), Volume 125 m³, error flags 0x00000001
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x11, 0x12), .types = ONE_OF(0x37), .ignored = 0x8080},
    {0},
};

const maker_t wm_bus_elster = {.codes = "ELR", .alarms = alarms};
