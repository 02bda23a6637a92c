/* BFW: the heat cost allocator 240 radio. Its CI announces records, but behind 2F 2F there are none.
 *
 *     Packet  3644 D708 78563412 0208 7A2A000000 2F2F 041F 012C 0258 152A
 *             000000000000000000000000000000000000000000000000 2C1258 280226
 *     Info    BFW Heat cost allocator, Heat cost units 600
 *     Record  Heat cost units, last period: 300
 *     Record  Heat cost units, 2 months ago: 300
 *     Record  Heat cost units, 1 month ago: 600
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

#define MONTH_COUNT 18

/* Two months share three bytes, the older first: its low byte, the high 4 bits of each, and the newer one's low byte.
 * So 2C 12 58 is 300, then 600. */
static void add_months(const block_t *block, const row_t *row)
{
    for (int number = 0; number < MONTH_COUNT; number++) {
        int pair = row->at + number / 2 * 3;
        bool is_older = number % 2 == 0;
        const uint8_t *bytes = block->bytes + pair;
        unsigned units = is_older ? (bytes[1] >> 4) << 8 | bytes[0] : (bytes[1] & 0x0F) << 8 | bytes[2];
        int age = MONTH_COUNT - number;
        info_line_t detail;

        info_init(&detail, true);
        info_uint(&detail, "", age);
        info_add(&detail, plurality(age, " month", " months"), " ago");
        block_add_reading(block, pair + !is_older, 2,
                          (wm_bus_reading_t){.measure = MEASURE_HCA, .detail = detail.chars, .value = units});
    }
}

/* Day, month and year in BCD. */
static void add_today(const block_t *block, const row_t *row)
{
    int year = block_bcd(block, row->at + 2);

    if (year >= 0)
        block_add_date(block, row,
                       (civil_date_t){.year = 2000 + year,
                                      .month = block_bcd(block, row->at + 1),
                                      .day = block_bcd(block, row->at)});
}

static const row_t allocator[] = {
    {2, 2, .coding = CODING_MSB_FIRST, .measure = MEASURE_HCA, .detail = "last period"},
    {4, 2, .coding = CODING_MSB_FIRST, .measure = MEASURE_HCA},
    {8, MONTH_COUNT / 2 * 3, .add = add_months},
    {35, 3, add_today, .name = "Today"},
    {0},
};

static const model_t models[] = {
    {"BFW 240 radio", PLACE_PAYLOAD, .versions = ONE_OF(0x02), .types = ONE_OF(0x08), .rows = allocator},
    {0},
};

const maker_t wm_bus_bfw = {.codes = "BFW", .models = models};
