/* Zenner. Its cold water meter of version 0B has three numbers behind DIF 0F, the volumes in 1/256 litre.
 *
 *     Packet  1B44 496A 78563412 0B16 7A2A000000 0F 00000000 00A00F00 00D41100
 *     Info    ZRI Cold water, Volume 4.564 m³
 *     Record  Volume, monthly reading: 4 m³
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

static const row_t water[] = {
    {0, 4, row_status, .fault = "status flags set"},
    {4, 4, .measure = MEASURE_VOLUME, .steps = 256000, .detail = "monthly reading"},
    {8, 4, .measure = MEASURE_VOLUME, .steps = 256000},
    {0},
};

static const model_t models[] = {
    {"Zenner water meter 0B", PLACE_BEHIND_RECORDS, .versions = ONE_OF(0x0B), .types = ONE_OF(0x16), .rows = water},
    {0},
};

/* The Minomess has past alarms in bits 5 to 7, 10 and 12.
 *
 *     Packet  1944 496A 78563412 0106 7A2A000000 041348E80100 02FD17E434
 *     Info    ZRI Warm water, Volume 125 m³, low battery, leak
 */
static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x00, 0x01),
     .types = ONE_OF(0x06, 0x07, 0x16),
     .bits = BITS({0x0004, "low battery"}, {0x0100, "meter oversized"}, {0x0200, "meter undersized"},
                  {0x0800, "backflow"}, {0x2000, "leak"}, {0x4000, "removed"}, {0x8000, "burst"}),
     .ignored = 0x14E0},
    {0},
};

const maker_t wm_bus_zenner = {.codes = "ZRI", .models = models, .alarms = alarms};
