/* Kamstrup keeps to the standard's records, but has its alarms in info codes of its own.
 *
 *     Packet  1944 2D2C 78563412 1B16 7A2A000000 02FF207404 041348E80100
 *     Info    KAM Cold water, leak, Volume 125 m³
 *     Packet  1B44 372C 78563412 3C16 7A2A000000 04FF2330080000 041348E80100
 *     Info    KAW Cold water, tampering, low battery, Volume 125 m³
 *     Packet  2A44 2D2C 78563412 3504 7A2A000000 040654420000 04EEFF0732260100 04FF0830640000 04FF2200020000
 *     Info    KAM Heat (outlet), Energy 16980 kWh, wrong flow direction
 *     Record  Counter, E8: 75314
 *     Record  Volume times return temperature: 25648 m³·°C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

#define WATER .types = ONE_OF(0x06, 0x16)
#define HEAT .types = ONE_OF(0x04, 0x0A, 0x0B, 0x0C, 0x0D)

static const alarms_t alarms[] = {
    /* The bits from 4 on say how long each alarm has lasted in the past month. */
    {WATER, .codes = "\xFF\x20", .bits = BITS({0x01, "dry"}, {0x02, "backflow"}, {0x04, "leak"}, {0x08, "burst"})},
    {WATER, .codes = "\xFF\x23",
     .bits =
         BITS({0x0001, "dry"}, {0x0002, "backflow"}, {0x0004, "leak"}, {0x0008, "burst"}, {0x0010, "tampering"},
              {0x0020, "low battery"}, {0x0040, "too cold"}, {0x0080, "flow too high"}, {0x0200, "no consumption"})},
    {HEAT, .codes = "\xFF\x22",
     .bits =
         BITS({0x0001, "power cut"}, {0x0002, "low battery"}, {0x0004, "sensor error"}, {0x0008, "t1 too high"},
              {0x0010, "t2 too high"}, {0x0020, "t1 too low"}, {0x0040, "t2 too low"},
              {0x0080, "temperature sensors swapped"}, {0x0100, "weak signal or air"}, {0x0200, "wrong flow direction"},
              {0x0800, "flow too high"}, {0xC3000, "leak at an input"}, {0xC000, "external alarm"},
              {0x10000, "no contact with the flow sensor"}, {0x30000000, "burst"}, {0xC0000000, "leak"})},
    {.types = ONE_OF(0x18),
     .bits = BITS({0x01, "pressure drop"}, {0x02, "pressure surge"}, {0x04, "pressure too high"},
                  {0x08, "pressure too low"}, {0x10, "pressure transient"}, {0x20, "communication error"})},
    {0},
};

static const quirk_t quirks[] = {
    {HEAT, .codes = "\xEE\xFF", .behind_ff = {[7] = "E8", "E9"}},
    {HEAT, .codes = "\xEE\xFF\x07", .name = "Counter"},
    {HEAT, .codes = "\xEE\xFF\x08", .name = "Counter"},
    {HEAT, .codes = "\xFF\x07", .name = "Volume times flow temperature", .unit = "m³·°C"},
    {HEAT, .codes = "\xFF\x08", .name = "Volume times return temperature", .unit = "m³·°C"},
    {0},
};

/* 127 °C stands in for a temperature that was not measured. */
static bool may_be_no_reading(measure_t measure, double value)
{
    return measure == MEASURE_TEMPERATURE && value == 127;
}

const maker_t wm_bus_kamstrup = {
    .codes = "KAM", .alarms = alarms, .quirks = quirks, .may_be_no_reading = may_be_no_reading};
const maker_t wm_bus_kamstrup_water = {.codes = "KAW", .alarms = alarms};
