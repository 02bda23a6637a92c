/* Zenner: the cold water meter of version 0B. Behind DIF 0F it has three numbers, the volumes in 1/256 litre:
 *
 *     0F  00 00 00 00  00 A0 0F 00              00 D4 11 00
 *         status       monthly reading: 4 m³    total: 4.564 m³
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

enum {
    STATUS = 0,
    MONTHLY_READING = 4,
    TOTAL = 8,
    LENGTH = 12,
};

static wm_bus_reading_t read_volume(const block_t *block, int at, const char *detail)
{
    return (wm_bus_reading_t){
        .measure = MEASURE_VOLUME,
        .detail = detail,
        .value = block_uint(block, at, 4) / 256000.0,
        .is_present = !detail,
    };
}

static void dissect_water(const block_t *block)
{
    proto_item *status = block_add_status(block, STATUS, 4);

    block_add_reading(block, MONTHLY_READING, 4, read_volume(block, MONTHLY_READING, "monthly reading"));
    block_add_reading(block, TOTAL, 4, read_volume(block, TOTAL, NULL));
    if (block_uint(block, STATUS, 4))
        wm_bus_report_fault(block->packet, status, "status flags set");
}

static const model_t models[] = {
    {.name = "Zenner water meter 0B",
     .place = PLACE_BEHIND_RECORDS,
     .versions = ONE_OF(0x0B),
     .types = ONE_OF(0x16),
     .length = LENGTH,
     .dissect = dissect_water},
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
