/* B Meters: three formats. Behind its records and DIF 0F, the water meter Hydrodigit has a byte that announces parts:
 *
 *     97        0A        25 23 31         26 04 25   07 00 00 00  10 27 00 ...
 *     contents  battery   fraud: removed   leak on    backflow     the ends of January to December
 *               3.05 V    on 2025-03-31    2026-04-25 7 litres     100 m³
 *               bit 0     bit 1            bit 7      bit 2        bit 4
 *
 *     Packet  1B44 B409 78563412 1307 7A2A000000 0F 87 0A 252331 260425 07000000
 *     Info    BMT Water, Battery voltage 3.05 V, module removed on 2025-03-31, leak on 2026-04-25
 *     Record  Volume, backward: 0.007 m³
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

enum {
    HAS_BATTERY = 0x01,
    HAS_FRAUD = 0x02,
    HAS_BACKFLOW = 0x04,
    HAS_MONTHS = 0x10,
    HAS_LEAK = 0x80,
};

/* Above the month of a fraud's date. */
enum {
    FRAUD_MAGNET = 0x80,
    FRAUD_SENSOR = 0x40,
    FRAUD_REMOVED = 0x20,
};

enum {
    DATE_SIZE = 3,
    BACKFLOW_SIZE = 4,
    MONTH_SIZE = 3,
    NO_MONTH_FROM = 10000000,
};

/* From behind the transport header. */
enum {
    TX1_TOTAL = 2,
    TX1_CLOCK = 13,
    TX1_LENGTH = 19,
    TX1_CONFIGURATION = 0x1006,
};

static int hf_contents = -1;

static int announced_length(uint8_t contents)
{
    return 1 + !!(contents & HAS_BATTERY) + DATE_SIZE * (!!(contents & HAS_FRAUD) + !!(contents & HAS_LEAK)) +
           BACKFLOW_SIZE * !!(contents & HAS_BACKFLOW) + 12 * MONTH_SIZE * !!(contents & HAS_MONTHS);
}

static bool has_announced_parts(const packet_t *packet _U_, const uint8_t *bytes, int length)
{
    return length >= announced_length(bytes[0]);
}

/* The low four bits are a step. Meters that send only zeros have step 0, which is taken for no reading. */
static void add_battery(const block_t *block, int at)
{
    static const double volts[16] = {0, 1.9, 2.1, 2.2, 2.3, 2.4, 2.5, 2.65, 2.8, 2.9, 3.05, 3.2, 3.35, 3.5, 3.7, 3.7};
    unsigned step = block->bytes[at] & 0x0F;

    if (step)
        block_add_reading(
            block, at, 1,
            (wm_bus_reading_t){
                .name = "Battery voltage", .measure = MEASURE_VOLTAGE, .value = volts[step], .is_present = true});
}

/* Year, month and day in BCD. */
static void add_event(const block_t *block, int at, const char *fault)
{
    int year = block_bcd(block, at);
    int month = (block->bytes[at + 1] >> 4 & 1) * 10 + (block->bytes[at + 1] & 0x0F);

    if (year >= 0)
        block_add_date(block, &(row_t){at, DATE_SIZE, .fault = fault},
                       (civil_date_t){.year = 2000 + year, .month = month, .day = block_bcd(block, at + 2)});
}

static const char *fraud_name(uint8_t flags)
{
    if (flags & FRAUD_MAGNET)
        return "magnetic fraud";
    if (flags & FRAUD_SENSOR)
        return "sensor fraud";
    return flags & FRAUD_REMOVED ? "module removed" : "fraud";
}

static void add_month_ends(const block_t *block, int at)
{
    static const char *const details[] = {
        "end of January", "end of February", "end of March",     "end of April",   "end of May",      "end of June",
        "end of July",    "end of August",   "end of September", "end of October", "end of November", "end of December",
    };

    for (size_t month = 0; month < G_N_ELEMENTS(details); month++, at += MONTH_SIZE)
        block_add_row(block, (row_t){at, MONTH_SIZE, .limit = NO_MONTH_FROM, .measure = MEASURE_VOLUME, .steps = 100,
                                     .detail = details[month]});
}

static void dissect_hydrodigit(const block_t *block)
{
    uint8_t contents = block->bytes[0];
    int at = 1;

    block_add_row(block, (row_t){0, 1, row_field, .hf = &hf_contents});
    if (contents & HAS_BATTERY) {
        add_battery(block, at);
        at++;
    }
    if (contents & HAS_FRAUD) {
        add_event(block, at, fraud_name(block->bytes[at + 1]));
        at += DATE_SIZE;
    }
    if (contents & HAS_LEAK) {
        add_event(block, at, "leak");
        at += DATE_SIZE;
    }
    if (contents & HAS_BACKFLOW) {
        block_add_row(block,
                      (row_t){at, BACKFLOW_SIZE, .measure = MEASURE_VOLUME, .steps = 1000, .detail = "backward"});
        at += BACKFLOW_SIZE;
    }
    if (contents & HAS_MONTHS)
        add_month_ends(block, at);
}

#define UNITS .none = 0x8000, .measure = MEASURE_HCA
#define CELSIUS .coding = CODING_SIGNED, .none = 0x8000, .measure = MEASURE_TEMPERATURE, .steps = 100
#define ROOM CELSIUS, .name = "Mean room temperature"
#define RADIATOR CELSIUS, .name = "Mean radiator temperature"

/* The allocator Hydroclima has a kind behind DIF 0F, then 16-bit words. Its times and dates are in no known form.
 *
 *     Packet  2244 B009 78563412 8508 7A2A000000 0F 10 0000 0000 0000 3408 9411 0000 0000 D007 B80B
 *     Info    BMP Heat cost allocator, Mean room temperature 21 °C
 *     Record  Temperature, maximum: 45 °C
 *     Record  Mean radiator temperature, last period: 30 °C
 */
static const row_t short_clima[] = {
    {0, 1, row_field, .hf = &hf_contents},
    {1, 2, .add = row_status},
    {7, 2, ROOM},
    {9, 2, CELSIUS, .detail = "maximum"},
    {15, 2, ROOM, .detail = "last period"},
    {17, 2, RADIATOR, .detail = "last period"},
    {0},
};
static const row_t long_clima[] = {
    {0, 1, row_field, .hf = &hf_contents},
    {1, 2, .add = row_status},
    {11, 2, ROOM},
    {9, 2, RADIATOR},
    {13, 2, CELSIUS, .detail = "maximum"},
    {17, 2, RADIATOR, .detail = "last period"},
    {19, 2, ROOM, .detail = "last period"},
    {21, 2, UNITS, .detail = "earlier period 1"},
    {23, 2, UNITS, .detail = "earlier period 2"},
    {25, 2, UNITS, .detail = "earlier period 3"},
    {27, 2, UNITS, .detail = "earlier period 4"},
    {29, 2, ROOM, .detail = "earlier period 1"},
    {31, 2, ROOM, .detail = "earlier period 2"},
    {33, 2, ROOM, .detail = "earlier period 3"},
    {0},
};

static bool has_tx1_configuration(const packet_t *packet, const uint8_t *bytes _U_, int length _U_)
{
    return packet->tpl.configuration == TX1_CONFIGURATION;
}

static void add_tx1_clock(const block_t *block)
{
    int second = block_bcd(block, TX1_CLOCK);
    int minute = block_bcd(block, TX1_CLOCK + 1);
    int hour = block_bcd(block, TX1_CLOCK + 2);
    int year = block_bcd(block, TX1_CLOCK + 5);

    if (second >= 0 && second < 60 && minute >= 0 && minute < 60 && hour >= 0 && year >= 0)
        block_add_date(block, &(row_t){TX1_CLOCK, 6, .name = "Date and time"},
                       (civil_date_t){.year = 2000 + year,
                                      .month = block_bcd(block, TX1_CLOCK + 4),
                                      .day = block_bcd(block, TX1_CLOCK + 3),
                                      .has_time = true,
                                      .second = 3600 * hour + 60 * minute + second});
}

/* The water module RFM-TX1 XORs its BCD litres with the access number, and with the mask that its low four bits choose:
 *
 *     Packet  2144 B409 78563412 0507 7A00000610 1115 7A40080A 00000000000000 305923311225
 *     Info    BMT Water, Volume 125 m³
 */
static void dissect_tx1(const block_t *block)
{
    static const uint32_t masks[16] = {
        0x7A101A0A, 0x70132213, 0xB90B8E99, 0x79074A16, 0x079ACB69, 0x32A1390E, 0x9C7E6099, 0xB4C480A3,
        0x0ACE1903, 0xF005A586, 0x1698115E, 0x0CC97DA2, 0x4A48E41F, 0x772E8AE8, 0xBD78578C, 0x396F2805,
    };
    uint8_t access_number = block->packet->tpl.access_number;
    uint8_t digits[4];
    double litres;

    for (int i = 0; i < 4; i++)
        digits[i] =
            block->bytes[TX1_TOTAL + i] ^ access_number ^ (uint8_t)(masks[access_number & 0x0F] >> (24 - 8 * i));
    if (wm_bus_read_bcd(digits, sizeof digits, &litres) && litres >= 0)
        block_add_reading(block, TX1_TOTAL, 4,
                          (wm_bus_reading_t){.measure = MEASURE_VOLUME, .value = litres / 1000, .is_present = true});
    else
        warn_expert(block->packet->frame, block->cursor.tree, &block->packet->frame->fields->ei_out_of_range,
                    "The volume is not BCD");
    add_tx1_clock(block);
}

static void register_fields(int proto)
{
    static hf_register_info hf[] = {
        {&hf_contents,
         {"Contents", "wm_bus.bmeters.contents", FT_UINT8, BASE_HEX, NULL, 0x0, "Which values follow", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}

static const model_t models[] = {
    {"B Meters Hydrodigit", PLACE_BEHIND_RECORDS, .versions = ONE_OF(0x13, 0x15, 0x17), .types = ONE_OF(0x06, 0x07),
     .fits = has_announced_parts, .dissect = dissect_hydrodigit},
    {"B Meters Hydroclima", PLACE_BEHIND_RECORDS, .versions = ONE_OF(0x53, 0x85), .types = ONE_OF(0x08),
     .first_bytes = ONE_OF(0x10), .length = 3, .rows = short_clima},
    {"B Meters Hydroclima", PLACE_BEHIND_RECORDS, .versions = ONE_OF(0x53, 0x85), .types = ONE_OF(0x08),
     .first_bytes = ONE_OF(0x11), .length = 3, .rows = long_clima},
    {"B Meters RFM-TX1", PLACE_BEHIND_HEADER, .versions = ONE_OF(0x05), .types = ONE_OF(0x07),
     .fits = has_tx1_configuration, .length = TX1_LENGTH, .dissect = dissect_tx1},
    {0},
};

/* The water module IWM-TX5 and the heat meter Hydrocal M3.
 *
 *     Packet  1444 B409 78563412 1807 7A2A400000 041348E80100
 *     Info    BMT Water, tampering, Volume 125 m³
 */
static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x18), .types = ONE_OF(0x06, 0x07), .is_status_byte = true, .bits = BITS({0x40, "tampering"})},
    {.versions = ONE_OF(0x0B), .types = ONE_OF(0x0D), .is_status_byte = true, .bits = BITS({0x80, "case opened"})},
    {0},
};

const maker_t wm_bus_bmeters = {
    .codes = "BMP BMT", .models = models, .register_fields = register_fields, .alarms = alarms};
