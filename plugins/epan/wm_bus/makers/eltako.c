/* Eltako: the phases and the reactive power of its electricity meters.
 *
 *     Packet  2144 9415 78563412 0102 7A2A000000 02ACFF012000 02ACFF006200 8240ACFF030600
 *     Info    ELT Electricity, Power 0.98 kW
 *     Record  Power, phase L1: 0.32 kW
 *     Record  Reactive power, phase L3: 0.06 kvar
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const quirk_t quirks[] = {
    {ELECTRICITY, .behind_ff = {PHASES}},
    {ELECTRICITY, .behind_ff = {"total"}, .is_plain = true},
    {ELECTRICITY, .subunit = 1, REACTIVE_POWER},
    {0},
};

const maker_t wm_bus_eltako = {.codes = "ELT", .quirks = quirks};
