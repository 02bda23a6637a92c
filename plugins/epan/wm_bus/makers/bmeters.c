/* B Meters: three formats. Behind its records and DIF 0F, the water meter Hydrodigit has a byte that announces parts:
 *
 *     97        0A        25 23 31         26 04 25   07 00 00 00  10 27 00 ...
 *     contents  battery   fraud: removed   leak on    backflow     the ends of January to December
 *               3.05 V    on 2025-03-31    2026-04-25 7 litres     100 m³
 *               bit 0     bit 1            bit 7      bit 2        bit 4
 *
 * The other two have their pictures below.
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

enum {
    CLIMA_KIND = 0,
    CLIMA_STATUS = 1,
    CLIMA_SHORT = 0x10,
    CLIMA_LONG = 0x11,
    CLIMA_NO_VALUE = 0x8000,
};

/* From behind the transport header. */
enum {
    TX1_TOTAL = 2,
    TX1_CLOCK = 13,
    TX1_LENGTH = 19,
    TX1_CONFIGURATION = 0x1006,
};

/* A 16-bit value of a Hydroclima. */
typedef struct {
    int at;
    const char *name; /* NULL for heat cost units. */
    const char *detail;
} clima_word_t;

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
        block_add_fault_date(block, at, DATE_SIZE, fault,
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

    for (size_t month = 0; month < G_N_ELEMENTS(details); month++, at += MONTH_SIZE) {
        uint32_t tens_of_litres = block_uint(block, at, MONTH_SIZE);

        if (tens_of_litres < NO_MONTH_FROM)
            block_add_reading(block, at, MONTH_SIZE,
                              (wm_bus_reading_t){.measure = MEASURE_VOLUME,
                                                 .detail = details[month],
                                                 .value = tens_of_litres / 100.0});
    }
}

static void dissect_hydrodigit(const block_t *block)
{
    uint8_t contents = block->bytes[0];
    int at = 1;

    block_add_field(block, 0, 1, hf_contents);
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
        block_add_reading(block, at, BACKFLOW_SIZE,
                          (wm_bus_reading_t){.measure = MEASURE_VOLUME,
                                             .detail = "backward",
                                             .value = block_uint(block, at, BACKFLOW_SIZE) / 1000.0});
        at += BACKFLOW_SIZE;
    }
    if (contents & HAS_MONTHS)
        add_month_ends(block, at);
}

/* The allocator Hydroclima has a kind behind DIF 0F, then 16-bit words. Its times and dates are in no known form.
 *
 *     10    00 00   [time]  [date]  34 08       94 11      [date]  [count]  D0 07        B8 0B
 *     kind  status                  room 21 °C  max 45 °C                   last period: room 20 °C, radiator 30 °C
 */
static const clima_word_t short_words[] = {
    {.at = 7, .name = "Mean room temperature"},
    {.at = 9, .name = "Temperature", .detail = "maximum"},
    {.at = 15, .name = "Mean room temperature", .detail = "last period"},
    {.at = 17, .name = "Mean radiator temperature", .detail = "last period"},
    {0},
};
static const clima_word_t long_words[] = {
    {.at = 11, .name = "Mean room temperature"},
    {.at = 9, .name = "Mean radiator temperature"},
    {.at = 13, .name = "Temperature", .detail = "maximum"},
    {.at = 17, .name = "Mean radiator temperature", .detail = "last period"},
    {.at = 19, .name = "Mean room temperature", .detail = "last period"},
    {.at = 21, .detail = "earlier period 1"},
    {.at = 23, .detail = "earlier period 2"},
    {.at = 25, .detail = "earlier period 3"},
    {.at = 27, .detail = "earlier period 4"},
    {.at = 29, .name = "Mean room temperature", .detail = "earlier period 1"},
    {.at = 31, .name = "Mean room temperature", .detail = "earlier period 2"},
    {.at = 33, .name = "Mean room temperature", .detail = "earlier period 3"},
    {0},
};

static bool has_known_kind(const packet_t *packet _U_, const uint8_t *bytes, int length _U_)
{
    return bytes[CLIMA_KIND] == CLIMA_SHORT || bytes[CLIMA_KIND] == CLIMA_LONG;
}

static void dissect_hydroclima(const block_t *block)
{
    const clima_word_t *words = block->bytes[CLIMA_KIND] == CLIMA_SHORT ? short_words : long_words;

    block_add_field(block, CLIMA_KIND, 1, hf_contents);
    block_add_status(block, CLIMA_STATUS, 2);
    for (const clima_word_t *word = words; word->at && word->at + 2 <= block->length; word++) {
        uint32_t raw = block_uint(block, word->at, 2);
        wm_bus_reading_t reading = {.name = word->name,
                                    .detail = word->detail,
                                    .measure = MEASURE_HCA,
                                    .value = raw,
                                    .is_present = !word->detail};

        if (word->name) {
            reading.measure = MEASURE_TEMPERATURE;
            reading.value = (int16_t)raw / 100.0;
        }
        if (raw != CLIMA_NO_VALUE)
            block_add_reading(block, word->at, 2, reading);
    }
}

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
        block_add_date(block, TX1_CLOCK, 6, "Date and time",
                       (civil_date_t){.year = 2000 + year,
                                      .month = block_bcd(block, TX1_CLOCK + 4),
                                      .day = block_bcd(block, TX1_CLOCK + 3),
                                      .has_time = true,
                                      .second = 3600 * hour + 60 * minute + second});
}

/* The water module RFM-TX1 XORs its BCD litres with the access number, and with the mask that its low four bits choose:
 *
 *     0      2            6    13
 *     11 15  7A 40 08 0A  ...  30 59 23 31 12 25
 *     ?      125 m³, with      2025-12-31 23:59:30
 *            access number 0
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
        expert_add_info_format(block->packet->frame->pinfo, block->cursor.tree,
                               &block->packet->frame->fields->ei_out_of_range, "The volume is not BCD");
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
    {.name = "B Meters Hydrodigit",
     .place = PLACE_BEHIND_RECORDS,
     .versions = ONE_OF(0x13, 0x15, 0x17),
     .types = ONE_OF(0x06, 0x07),
     .fits = has_announced_parts,
     .dissect = dissect_hydrodigit},
    {.name = "B Meters Hydroclima",
     .place = PLACE_BEHIND_RECORDS,
     .versions = ONE_OF(0x53, 0x85),
     .types = ONE_OF(0x08),
     .length = CLIMA_STATUS + 2,
     .fits = has_known_kind,
     .dissect = dissect_hydroclima},
    {.name = "B Meters RFM-TX1",
     .place = PLACE_BEHIND_HEADER,
     .versions = ONE_OF(0x05),
     .types = ONE_OF(0x07),
     .length = TX1_LENGTH,
     .fits = has_tx1_configuration,
     .dissect = dissect_tx1},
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
