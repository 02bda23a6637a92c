/* ABB: the phases and registers of the electricity meters B23.
 *
 *     Packet  2C44 4204 78563412 2002 7A2A000000 0E8400923407000000 8EC0408400240100000000 04FDC8FF81000C090000
 *     Info    ABB Electricity, Energy 734.92 kWh
 *     Record  Reactive energy, export: 1.24 kvarh
 *     Record  Voltage, phase L1: 231.6 V
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

#define B23 ELECTRICITY, .versions = ONE_OF(0x20)

static const quirk_t quirks[] = {
    {B23, .behind_ff = {PHASES}},
    {B23, .measure = MEASURE_VOLTAGE, .behind_ff = {[5] = BETWEEN_PHASES}},
    {B23, .subunit = 1, .measure = MEASURE_ENERGY, .words = "export"},
    {B23, .subunit = 2, REACTIVE_ENERGY, .words = "import"},
    {B23, .subunit = 3, REACTIVE_ENERGY, .words = "export"},
    {B23, .subunit = 4, APPARENT_ENERGY, .words = "import"},
    {B23, .subunit = 5, APPARENT_ENERGY, .words = "export"},
    {B23, .subunit = 6, .measure = MEASURE_ENERGY, .words = "net"},
    {B23, .subunit = 7, REACTIVE_ENERGY, .words = "net"},
    {B23, .subunit = 8, APPARENT_ENERGY, .words = "net"},
    {B23, .subunit = 2, REACTIVE_POWER},
    {B23, .subunit = 4, APPARENT_POWER},
    {0},
};

const maker_t wm_bus_abb = {.codes = "ABB", .quirks = quirks};
