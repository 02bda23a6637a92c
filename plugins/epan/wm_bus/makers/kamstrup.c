/* Kamstrup keeps to the standard's records, but has its alarms in info codes of its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const alarms_t alarms[] = {
    /* The bits from 4 on say how long each alarm has lasted in the past month. */
    {.types = ONE_OF(0x06, 0x16), .codes = "\xFF\x20", .words = {"dry", "backflow", "leak", "burst"}},
    {0},
};

/* 127 °C stands in for a temperature that was not measured. */
static bool may_be_no_reading(measure_t measure, double value)
{
    return measure == MEASURE_TEMPERATURE && value == 127;
}

const maker_t wm_bus_kamstrup = {.codes = "KAM KAW", .alarms = alarms, .may_be_no_reading = may_be_no_reading};
