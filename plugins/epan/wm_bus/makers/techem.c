/* Techem: water and heat meters, heat cost allocators and smoke detectors under CI A0 to A2. Behind the CI:
 *
 *     0       1           3             5           7
 *     06      9F 33       E8 03         B0 09       FA 00       ...
 *     status  2025-12-31  100 m³ then   27 April    25 m³ since
 *             due date                  today
 *
 * The display of this water meter shows the sum, 125 m³. Today has the day in bits 8-4, the month in 12-9, and no year.
 * An allocator counts units in the same places, and has two temperatures behind them. Most heat meters have readings of
 * 3 bytes. The water meter of version 50 has a layout of its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

enum {
    CI_FIRST = 0xA0,
    CI_LAST = 0xA2,
};

enum {
    STATUS = 0,
    DUE_DATE = 1,
    AT_DUE_DATE = 3,
    TODAY = 5,
    SINCE_DUE_DATE = 7,
    HEAT_MONTH = 6,
    HEAT_DAY = 10,
    TEMPERATURES_69 = 9,
    TEMPERATURES_94 = 10,
};

/* Version 50. The history is 12 groups of an unknown byte and two half months' use, the newest first. */
enum {
    DATE_50 = 2,
    TOTAL_50 = 4,
    HISTORY_50 = 7,
    HALF_MONTHS_50 = 24,
};

enum {
    STATUS_SMOKE = 0x01,
    STATUS_DEFECT = 0x80,
};

static civil_date_t read_due_date(const block_t *block)
{
    return block_unpack_date(block_uint(block, DUE_DATE, 2));
}

static void add_status_and_due_date(const block_t *block)
{
    block_add_status(block, STATUS, 1);
    block_add_date(block, DUE_DATE, 2, "Due date", read_due_date(block));
}

/* Today lies within the year behind the due date. On that day itself, the year cannot be told. */
static void add_today(const block_t *block, int at, int size, int month, int day)
{
    civil_date_t due = read_due_date(block);
    int distance = (month - due.month) * 32 + day - due.day;

    if (wm_bus_is_date(due) && distance != 0)
        block_add_date(block, at, size, "Today (the year assumed)",
                       (civil_date_t){.year = due.year + (distance < 0), .month = month, .day = day});
}

static void add_packed_today(const block_t *block)
{
    uint32_t bits = block_uint(block, TODAY, 2);

    add_today(block, TODAY, 2, (int)(bits >> 9 & 0x0F), (int)(bits >> 4 & 0x1F));
}

/* Adds both periods, of `size` bytes each, and their sum. */
static void add_periods(const block_t *block, int size, measure_t measure, double steps_per_unit)
{
    uint32_t before = block_uint(block, AT_DUE_DATE, size);
    uint32_t since = block_uint(block, SINCE_DUE_DATE, size);

    block_add_reading(
        block, AT_DUE_DATE, size,
        (wm_bus_reading_t){.measure = measure, .detail = "at the due date", .value = before / steps_per_unit});
    block_add_reading(
        block, SINCE_DUE_DATE, size,
        (wm_bus_reading_t){.measure = measure, .detail = "since the due date", .value = since / steps_per_unit});
    block_add_reading(
        block, AT_DUE_DATE, SINCE_DUE_DATE + size - AT_DUE_DATE,
        (wm_bus_reading_t){
            .measure = measure, .value = (before + since) / steps_per_unit, .is_present = true, .is_computed = true});
}

static void dissect_water(const block_t *block)
{
    add_status_and_due_date(block);
    add_packed_today(block);
    add_periods(block, 2, MEASURE_VOLUME, 10);
}

static void dissect_water_50(const block_t *block)
{
    block_add_status(block, STATUS, 1);
    block_add_date(block, DATE_50, 2, "Today", block_unpack_date(block_uint(block, DATE_50, 2)));
    block_add_reading(block, TOTAL_50, 3,
                      (wm_bus_reading_t){.measure = MEASURE_VOLUME,
                                         .value = block_uint(block, TOTAL_50, 3) / 10.0,
                                         .is_present = true});
    for (int number = 0; number < HALF_MONTHS_50; number++) {
        int at = HISTORY_50 + number / 2 * 3 + 1 + number % 2;
        info_line_t detail;

        if (at >= block->length)
            break;
        info_init(&detail, true);
        info_uint(&detail, "use in half month ", number + 1);
        block_add_reading(
            block, at, 1,
            (wm_bus_reading_t){.measure = MEASURE_VOLUME, .detail = detail.chars, .value = block->bytes[at] / 10.0});
    }
}

static void dissect_heat_in_kwh(const block_t *block)
{
    add_status_and_due_date(block);
    if (block->length >= HEAT_DAY + 2)
        add_today(block, HEAT_MONTH, HEAT_DAY + 2 - HEAT_MONTH, block->bytes[HEAT_MONTH] >> 3 & 0x0F,
                  (int)(block_uint(block, HEAT_DAY, 2) >> 7 & 0x1F));
    add_periods(block, 3, MEASURE_ENERGY, 1);
}

static void dissect_heat_in_mj(const block_t *block)
{
    add_status_and_due_date(block);
    add_periods(block, 2, MEASURE_ENERGY, 1 / KWH_PER_MJ);
}

static void add_temperature(const block_t *block, int at, const char *name)
{
    block_add_reading(block, at, 2,
                      (wm_bus_reading_t){.name = name,
                                         .measure = MEASURE_TEMPERATURE,
                                         .value = (int16_t)block_uint(block, at, 2) / 100.0,
                                         .is_present = true});
}

/* An allocator starts again from 0 at the due date. */
static void dissect_allocator(const block_t *block)
{
    int temperatures = block->packet->meter[ADDRESS_VERSION] == 0x94 ? TEMPERATURES_94 : TEMPERATURES_69;

    add_status_and_due_date(block);
    block_add_reading(block, AT_DUE_DATE, 2,
                      (wm_bus_reading_t){.measure = MEASURE_HCA,
                                         .detail = "at the due date",
                                         .value = block_uint(block, AT_DUE_DATE, 2)});
    add_packed_today(block);
    block_add_reading(
        block, SINCE_DUE_DATE, 2,
        (wm_bus_reading_t){.measure = MEASURE_HCA, .value = block_uint(block, SINCE_DUE_DATE, 2), .is_present = true});
    add_temperature(block, temperatures, "Room temperature");
    add_temperature(block, temperatures + 2, "Radiator temperature");
}

static void dissect_smoke_detector(const block_t *block)
{
    proto_item *item = block_add_status(block, STATUS, 1);
    uint8_t status = block->bytes[STATUS];

    block_add_date(block, DUE_DATE, 2, "Due date", read_due_date(block));
    if (status == 0)
        info_add(block->packet->frame->info, ", ", "no smoke");
    else if (status == STATUS_SMOKE)
        wm_bus_report_fault(block->packet, item, "smoke");
    else
        wm_bus_report_fault(block->packet, item, status == STATUS_DEFECT ? "defect" : "unknown status");
}

#define BEHIND_CI .place = PLACE_BEHIND_CI, .first_ci = CI_FIRST, .last_ci = CI_LAST

static const model_t models[] = {
    {.name = "Techem MK Radio",
     BEHIND_CI,
     .versions = ONE_OF(0x52, 0x70, 0x74, 0x95),
     .types = ONE_OF(0x62, 0x72),
     .length = SINCE_DUE_DATE + 2,
     .dissect = dissect_water},
    {.name = "Techem MK Radio 3a",
     BEHIND_CI,
     .versions = ONE_OF(0x50),
     .types = ONE_OF(0x62, 0x72),
     .length = HISTORY_50,
     .dissect = dissect_water_50},
    {.name = "Techem Compact V",
     BEHIND_CI,
     .versions = ONE_OF(0x22, 0x39, 0x45),
     .types = ONE_OF(0x04, 0x43, 0xC3),
     .length = SINCE_DUE_DATE + 3,
     .dissect = dissect_heat_in_kwh},
    {.name = "Techem Vario 4",
     BEHIND_CI,
     .versions = ONE_OF(0x27),
     .types = ONE_OF(0x04, 0xC3),
     .length = SINCE_DUE_DATE + 2,
     .dissect = dissect_heat_in_mj},
    {.name = "Techem FHKV data III",
     BEHIND_CI,
     .versions = ONE_OF(0x69),
     .types = ONE_OF(0x80),
     .length = TEMPERATURES_69 + 4,
     .dissect = dissect_allocator},
    {.name = "Techem FHKV data III",
     BEHIND_CI,
     .versions = ONE_OF(0x94),
     .types = ONE_OF(0x80),
     .length = TEMPERATURES_94 + 4,
     .dissect = dissect_allocator},
    {.name = "Techem smoke detector",
     BEHIND_CI,
     .versions = ONE_OF(0x76),
     .types = ONE_OF(0xF0),
     .length = DUE_DATE + 2,
     .dissect = dissect_smoke_detector},
    {0},
};

const maker_t wm_bus_techem = {.codes = "TCH", .models = models};
