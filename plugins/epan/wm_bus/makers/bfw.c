/* BFW: the heat cost allocator 240 radio. Its CI announces records, but there are none. Behind 2F 2F:
 *
 *     0      2                 4          6      8                     35
 *     04 1F  01 2C             02 58      15 2A  ... 2C 12 58          28 02 26
 *     ?      last period: 300  now: 600   ?      18 months' readings   2026-02-28
 *
 * The two readings are MSB first. Two months share three bytes, the older first: its low byte, the high 4 bits of each,
 * and the newer one's low byte. So 2C 12 58 is 300, then 600.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

enum {
    PREVIOUS_UNITS = 2,
    PRESENT_UNITS = 4,
    MONTHS = 8,
    MONTH_COUNT = 18,
    TODAY = 35,
    LENGTH = 38,
};

static void add_month(const block_t *block, int number)
{
    int pair = MONTHS + number / 2 * 3;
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

static void dissect_allocator(const block_t *block)
{
    int year = block_bcd(block, TODAY + 2);

    block_add_reading(block, PREVIOUS_UNITS, 2,
                      (wm_bus_reading_t){.measure = MEASURE_HCA,
                                         .detail = "last period",
                                         .value = read_unsigned(block->bytes + PREVIOUS_UNITS, 2, ENC_BIG_ENDIAN)});
    block_add_reading(block, PRESENT_UNITS, 2,
                      (wm_bus_reading_t){.measure = MEASURE_HCA,
                                         .is_present = true,
                                         .value = read_unsigned(block->bytes + PRESENT_UNITS, 2, ENC_BIG_ENDIAN)});
    for (int number = 0; number < MONTH_COUNT; number++)
        add_month(block, number);
    if (year >= 0)
        block_add_date(
            block, TODAY, 3, "Today",
            (civil_date_t){.year = 2000 + year, .month = block_bcd(block, TODAY + 1), .day = block_bcd(block, TODAY)});
}

static const model_t models[] = {
    {.name = "BFW 240 radio",
     .place = PLACE_PAYLOAD,
     .versions = ONE_OF(0x02),
     .types = ONE_OF(0x08),
     .length = LENGTH,
     .dissect = dissect_allocator},
    {0},
};

const maker_t wm_bus_bfw = {.codes = "BFW", .models = models};
