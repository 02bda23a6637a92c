/* Techem: water and heat meters, heat cost allocators and smoke detectors under CI A0 to A2. Most have, behind the CI:
 *
 *     0       1           3             5           7
 *     06      9F 33       E8 03         B0 09       FA 00       ...
 *     status  2025-12-31  100 m³ then   27 April    25 m³ since
 *             due date                  today
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

#define OWN_CI BEHIND_CI(0xA0, 0xA1, 0xA2)

enum {
    DUE_DATE = 1,
    AT_DUE_DATE = 3,
    SINCE_DUE_DATE = 7,
};

enum {
    STATUS_SMOKE = 0x01,
    STATUS_DEFECT = 0x80,
};

/* Today has no year, and lies within that behind the due date. On that day itself, the year cannot be told. */
static void add_day(const block_t *block, const row_t *row, uint32_t month, uint32_t day)
{
    civil_date_t due = block_unpack_date(block_uint(block, DUE_DATE, 2));
    int distance = ((int)month - due.month) * 32 + (int)day - due.day;

    if (wm_bus_is_date(due) && distance != 0)
        block_add_date(block, &(row_t){row->at, row->size, .name = "Today (the year assumed)"},
                       (civil_date_t){.year = due.year + (distance < 0), .month = (int)month, .day = (int)day});
}

/* The day in bits 8-4, and the month in 12-9. */
static void add_today(const block_t *block, const row_t *row)
{
    uint32_t bits = block_uint(block, row->at, 2);

    add_day(block, row, bits >> 9 & 0x0F, bits >> 4 & 0x1F);
}

/* The month in bits 6-3 of the first byte, and the day in bits 11-7 of the last two. */
static void add_split_today(const block_t *block, const row_t *row)
{
    add_day(block, row, block->bytes[row->at] >> 3 & 0x0F, block_uint(block, row->at + row->size - 2, 2) >> 7 & 0x1F);
}

/* The row is the second of the two periods. The meter's display shows their sum. */
static void add_periods(const block_t *block, const row_t *row)
{
    uint32_t sum = block_uint(block, AT_DUE_DATE, row->size) + block_uint(block, row->at, row->size);

    block_add_row(block, (row_t){AT_DUE_DATE, row->size, .measure = row->measure, .steps = row->steps,
                                 .detail = "at the due date"});
    block_add_row(block, (row_t){row->at, row->size, .measure = row->measure, .steps = row->steps,
                                 .detail = "since the due date"});
    block_add_reading(block, AT_DUE_DATE, row->at + row->size - AT_DUE_DATE,
                      (wm_bus_reading_t){
                          .measure = row->measure, .value = sum / row->steps, .is_present = true, .is_computed = true});
}

/* The row is the first of 12 groups: an unknown byte and the use in two half months, the newest first. */
static void add_half_months(const block_t *block, const row_t *row)
{
    for (int number = 0; number < 24; number++) {
        int at = row->at + number / 2 * 3 + 1 + number % 2;
        info_line_t detail;

        info_init(&detail, true);
        info_uint(&detail, "use in half month ", number + 1);
        block_add_row(block, (row_t){at, 1, .measure = MEASURE_VOLUME, .steps = 10, .detail = detail.chars});
    }
}

/* Version 94 has one more byte before its temperatures. */
static void add_temperature(const block_t *block, const row_t *row)
{
    int at = row->at + (block->packet->meter[ADDRESS_VERSION] == 0x94);

    block_add_row(block, (row_t){at, 2, .coding = CODING_SIGNED, .measure = MEASURE_TEMPERATURE, .steps = 100,
                                 .name = row->name});
}

static void add_smoke(const block_t *block, const row_t *row)
{
    uint8_t status = block->bytes[row->at];
    const char *other_fault = status == STATUS_DEFECT ? "defect" : "unknown status";

    block_add_row(block, (row_t){row->at, 1, row_status, .fault = status == STATUS_SMOKE ? "smoke" : other_fault});
    if (status == 0)
        info_add(block->packet->frame->info, ", ", "no smoke");
}

#define STATUS 0, 1, .add = row_status
#define DUE DUE_DATE, 2, row_packed_date, .name = "Due date"

/* MK Radio.
 *
 *     Packet  1344 6850 78563412 7472 A2 06 9F33 E803 B009 FA00
 *     Info    TCH Cold water (Techem), Volume 125 m³
 *     Record  Volume, at the due date: 100 m³
 *     Record  Volume, since the due date: 25 m³
 */
static const row_t water[] = {
    {STATUS}, {DUE}, {5, 2, .add = add_today}, {SINCE_DUE_DATE, 2, add_periods, .measure = MEASURE_VOLUME, .steps = 10},
    {0},
};

/* MK Radio 3a.
 *
 *     Packet  1444 6850 78563412 5072 A2 0C00 7C35 7E5B01 002934
 *     Info    TCH Cold water (Techem), Volume 8895.8 m³
 *     Record  Volume, use in half month 2: 5.2 m³
 */
static const row_t water_50[] = {
    {STATUS},
    {2, 2, row_packed_date, .name = "Today"},
    {4, 3, .measure = MEASURE_VOLUME, .steps = 10},
    {7, 1, .add = add_half_months},
    {0},
};

/* Compact V counts kWh, and Vario 4 MJ.
 *
 *     Packet  1644 6850 78563412 4543 A1 00 DE32 E4DC02 48 1E0500 0007
 *     Info    TCH Heat (Techem), Energy 188930 kWh
 *     Packet  1344 6850 78563412 27C3 A2 06 9F33 100E B009 D002
 *     Info    TCH Heat (Techem), Energy 1200 kWh
 */
static const row_t compact[] = {
    {STATUS},
    {DUE},
    {6, 6, .add = add_split_today},
    {SINCE_DUE_DATE, 3, add_periods, .measure = MEASURE_ENERGY, .steps = 1},
    {0},
};
static const row_t vario[] = {
    {STATUS}, {DUE}, {SINCE_DUE_DATE, 2, add_periods, .measure = MEASURE_ENERGY, .steps = 1 / KWH_PER_MJ}, {0}};

/* An allocator starts again from 0 at the due date.
 *
 *     Packet  1744 6850 78563412 6980 A0 06 9F33 A705 B009 0F00 E307 0E0E
 *     Info    TCH Heat cost allocator (Techem), Heat cost units 15, Room temperature 20.19 °C
 *     Record  Heat cost units, at the due date: 1447
 *     Record  Radiator temperature: 35.98 °C
 */
static const row_t allocator[] = {
    {STATUS},
    {DUE},
    {AT_DUE_DATE, 2, .measure = MEASURE_HCA, .detail = "at the due date"},
    {5, 2, .add = add_today},
    {SINCE_DUE_DATE, 2, .measure = MEASURE_HCA},
    {9, 2, add_temperature, .name = "Room temperature"},
    {11, 2, add_temperature, .name = "Radiator temperature"},
    {0},
};

/* The smoke detector.
 *
 *     Packet  0D44 6850 78563412 76F0 A0 01 9F33
 *     Info    TCH Smoke detector (Techem), smoke
 */
static const row_t smoke_detector[] = {{0, 1, .add = add_smoke}, {DUE}, {0}};

static const model_t models[] = {
    {"Techem MK Radio", OWN_CI, .versions = ONE_OF(0x52, 0x70, 0x74, 0x95), .types = ONE_OF(0x62, 0x72), .rows = water},
    {"Techem MK Radio 3a", OWN_CI, .versions = ONE_OF(0x50), .types = ONE_OF(0x62, 0x72), .length = 7,
     .rows = water_50},
    {"Techem Compact V", OWN_CI, .versions = ONE_OF(0x22, 0x39, 0x45), .types = ONE_OF(0x04, 0x43, 0xC3), .length = 10,
     .rows = compact},
    {"Techem Vario 4", OWN_CI, .versions = ONE_OF(0x27), .types = ONE_OF(0x04, 0xC3), .rows = vario},
    {"Techem FHKV data III", OWN_CI, .versions = ONE_OF(0x69), .types = ONE_OF(0x80), .rows = allocator},
    {"Techem FHKV data III", OWN_CI, .versions = ONE_OF(0x94), .types = ONE_OF(0x80), .length = 14, .rows = allocator},
    {"Techem smoke detector", OWN_CI, .versions = ONE_OF(0x76), .types = ONE_OF(0xF0), .rows = smoke_detector},
    {0},
};

const maker_t wm_bus_techem = {.codes = "TCH", .models = models};
