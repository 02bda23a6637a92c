/* Schneider Electric: the phases and registers of the electricity meters iEM3000.
 *
 *     Packet  2444 A34C 78563412 1502 7A2A000000 040394030000 844083FF09BC020000 02FDC9FF069001
 *     Info    SEC Electricity, Energy 0.916 kWh
 *     Record  Reactive energy, export: 0.7 kvarh
 *     Record  Voltage, L2-L3: 400 V
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const quirk_t quirks[] = {
    {ELECTRICITY, .behind_ff = {PHASES}},
    {ELECTRICITY, .measure = MEASURE_VOLTAGE, .behind_ff = {[4] = "mean", BETWEEN_PHASES, "mean between phases"}},
    {ELECTRICITY, .measure = MEASURE_CURRENT, .behind_ff = {"mean"}},
    {ELECTRICITY, .measure = MEASURE_ENERGY, .behind_ff = {[0x09] = "export", [0x0D] = "partial"}},
    {ELECTRICITY, .subunit = 1, REACTIVE_ENERGY},
    {ELECTRICITY, .subunit = 1, REACTIVE_POWER},
    {ELECTRICITY, .subunit = 2, APPARENT_POWER},
    {0},
};

const maker_t wm_bus_schneider = {.codes = "SEC", .quirks = quirks};
