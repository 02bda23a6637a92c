/* Apator: four formats. The water module AT-WMBUS-16-2 has tagged registers where records belong, behind 2F 2F:
 *
 *     0F  [7 bytes]  43 6D 01   10 48 E8 01 00   ...  FF FF   [2 or 4 bytes]
 *     ?   status     365 days   125 m³                fill    check
 *
 * Only a table gives the size of a register, so an unknown tag ends the walk. Old modules begin with 80.
 *
 *     Packet  2444 0106 78563412 0507 7A2A000000 2F2F 0F 00000000000000 436D01 1048E80100 FFFF 5AA5
 *     Info    APA Water, Volume 125 m³
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/makers/maker.h"

enum {
    CI_OWN = 0xA0,
    CI_RELAYED = 0xB6,
};

enum {
    FIRST_REGISTER = 8,
    CHECK_LENGTH = 2,
    TAG_FAULTS = 0x01,
    TAG_VOLUME = 0x10,
    TAG_DAYS = 0x43,
    TAG_FIRST_HISTORY = 0x71,
    TAG_LAST_HISTORY = 0x7C,
    TAG_FILL = 0xFF,
};

/* Behind the CI, and in the clear block. */
enum {
    NA1_ACCESS_NUMBER = 0,
    NA1_FLAGS = 1,
    NA1_CIPHERTEXT = 2,
};
enum {
    NA1_TOTAL = 1,
    NA1_CLOCK = 5,
    NA1_OLDER = 9,
    NA1_ALARMS = 14,
    NA1_PAST_ALARMS = 15,
};

/* What a water meter in a building can have. */
#define MAX_LITRES 1e8
#define MAX_MEAN_LITRES_PER_HOUR 3000
#define MAX_YEARS_SINCE_2000 50

typedef struct {
    double litres;
    double older_litres;
    uint32_t older_hours; /* How long ago the older reading was. */
    uint32_t seconds;     /* Since 2000. */
} na1_values_t;

static const struct {
    uint8_t first, last;
    uint8_t size;
} register_sizes[] = {
    {0x00, 0x00, 4},  {0x01, 0x01, 3}, {0x10, 0x10, 4},  {0x11, 0x11, 2},  {0x40, 0x40, 6},  {0x41, 0x41, 2},
    {0x42, 0x42, 4},  {0x43, 0x43, 2}, {0x44, 0x44, 3},  {0x80, 0x84, 10}, {0x85, 0x85, 11}, {0x86, 0x87, 10},
    {0x88, 0x88, 11}, {0x8A, 0x8A, 9}, {0x8B, 0x8C, 6},  {0x8E, 0x8E, 7},  {0x8F, 0x8F, 11}, {0xA0, 0xA1, 4},
    {0xA2, 0xA2, 1},  {0xA3, 0xA3, 7}, {0xA4, 0xA4, 4},  {0xA5, 0xA5, 1},  {0xA6, 0xA6, 3},  {0xA7, 0xA8, 2},
    {0xA9, 0xA9, 1},  {0xAA, 0xAD, 2}, {0xAF, 0xAF, 1},  {0xB0, 0xB0, 5},  {0xB1, 0xB1, 8},  {0xB2, 0xB2, 16},
    {0xB3, 0xB3, 8},  {0xB4, 0xB4, 2}, {0xB5, 0xB5, 16}, {0xB6, 0xC7, 3},  {0xD0, 0xD0, 3},  {0xD3, 0xD3, 3},
    {0xF0, 0xF0, 4},
};

static const value_string tags[] = {
    {0x00, "Date"}, {TAG_FAULTS, "Faults"}, {TAG_VOLUME, "Volume"},
    {0x11, "Flow"}, {0x41, "Voltage"},      {TAG_DAYS, "Operating days"},
    {0, NULL},
};

static int hf_tag = -1;
static int hf_register = -1;
static int hf_season = -1;
static int hf_alarms = -1;
static int hf_past_alarms = -1;
static int hf_low_flow = -1;
static int hf_high_flow = -1;
static int hf_backflow = -1;
static int hf_no_change = -1;
static int hf_leak = -1;
static int hf_detached = -1;
static int hf_magnet = -1;
static int hf_battery = -1;

/* 0 for an unknown tag. */
static int register_size(uint8_t tag)
{
    if (tag >= TAG_FIRST_HISTORY && tag <= TAG_LAST_HISTORY)
        return 5 + 4 * (tag & 0x0F);
    for (size_t i = 0; i < G_N_ELEMENTS(register_sizes); i++) {
        if (tag >= register_sizes[i].first && tag <= register_sizes[i].last)
            return register_sizes[i].size;
    }
    return 0;
}

static void add_register(const block_t *block, int at, uint8_t tag, int size)
{
    proto_item *item = proto_tree_add_uint_format_value(
        block->cursor.tree, hf_tag, block->cursor.tvb, block->cursor.offset + at - 1, 1, tag, "0x%02x%s%s", tag,
        try_val_to_str(tag, tags) ? ", " : "", val_to_str_const(tag, tags, ""));

    if (tag == TAG_VOLUME)
        block_add_row(block, (row_t){at, size, .measure = MEASURE_VOLUME, .steps = 1000});
    else
        block_add_row(block, (row_t){at, size, row_field, .hf = &hf_register});
    if (tag == TAG_FAULTS && block_uint(block, at, size))
        wm_bus_report_fault(block->packet, item, "fault flags set");
}

static void dissect_registers(const block_t *block)
{
    frame_t *frame = block->packet->frame;
    int end = block->length - CHECK_LENGTH;

    for (int at = FIRST_REGISTER; at < end && block->bytes[at] != TAG_FILL;) {
        uint8_t tag = block->bytes[at];
        int size = register_size(tag);

        /* The last bytes may be those of a longer check. */
        if (size == 0 && end - at > CHECK_LENGTH)
            warn_expert(frame, block->cursor.tree, &frame->fields->ei_unknown_code,
                        "Register: unknown tag 0x%02X, which hides the registers behind it", tag);
        if (size == 0 || at + 1 + size > end)
            return;
        add_register(block, at + 1, tag, size);
        at += 1 + size;
    }
}

/* Two modules count thirds of a litre, or of a m³. Their device type is their own, and reads as gas or as no medium.
 *
 *     Packet  0E44 1406 78563412 0303 A0 D8B80500
 *     Info    APT Gas, Water volume 125 m³
 *     Packet  0E44 1406 78563412 0411 A0 77010000
 *     Info    APT type 0x11, Water volume 125 m³
 */
static const row_t module_08[] = {{0, 4, .measure = MEASURE_VOLUME, .steps = 3000, .name = "Water volume"}, {0}};
static const row_t module_17[] = {{0, 4, .measure = MEASURE_VOLUME, .steps = 3, .name = "Water volume"}, {0}};

/* The allocator E-ITN.
 *
 *     Packet  1944 0106 78563412 0408 A0 A10000 2C01 1C33 5802 5C34 8013 4015
 *     Info    APA Heat cost allocator, Heat cost units 600, Mean room temperature 21.25 °C, seal broken on 2025-08-28
 *     Record  Heat cost units, last season: 300
 *     Record  Mean room temperature, last season: 19.5 °C
 */
#define EITN_LENGTH 15
static const row_t allocator[] = {
    {0, 1, row_field, .hf = &hf_season},
    {3, 2, .measure = MEASURE_HCA, .detail = "last season"},
    {7, 2, .measure = MEASURE_HCA},
    {9, 2, row_packed_date, .mask = 0x3FFF, .name = "Today"},
    {11, 2, .measure = MEASURE_TEMPERATURE, .steps = 256, .name = "Mean room temperature", .detail = "last season"},
    {13, 2, .measure = MEASURE_TEMPERATURE, .steps = 256, .name = "Mean room temperature"},
    {5, 2, row_packed_date, .mask = 0x3FFF, .fault = "seal broken"},
    {0},
};

/* CI B6 puts a length, and as many bytes, before CI A0. */
static bool has_relayed_allocator(const packet_t *packet _U_, const uint8_t *bytes, int length)
{
    return length >= 2 + bytes[0] + EITN_LENGTH && bytes[1 + bytes[0]] == CI_OWN;
}

static void dissect_relayed_allocator(const block_t *block)
{
    block_t inner = block_from(block, 2 + block->bytes[0]);

    block_add_rows(&inner, allocator);
}

/* The water module AT-WMBUS-NA-1 has an access number, flags, and one AES block with the IV of mode 5. In the clear:
 *
 *     0   1            5            9                    14      15
 *     2F  08 84 1E 00  80 78 E9 30  18 00 FA 00 00       00      00
 *     ?   125 m³       the clock    24 h ago, 1 m³ less  alarms  past alarms
 *
 * Bits 5-4 of the total are a power of ten for both volumes, and its bits 31-8 and 3-0 the litres. The older reading
 * has 14 bits of hours (byte 9, and bits 7-2 of byte 10) and 26 bits of difference (bits 1-0 of byte 10, and bytes 11
 * to 13).
 *
 *     Packet  1C44 0106 78563412 1407 A0 7D01 B9422DB5236D544A9D0818D140C0577B
 *     Info    APA Water, Volume 125 m³, leak [all-zero key]
 */
static na1_values_t read_na1(const uint8_t *clear)
{
    static const double factors[] = {1, 10, 100, 1000};
    uint32_t total = pletohu32(clear + NA1_TOTAL);
    const uint8_t *older = clear + NA1_OLDER;
    double factor = factors[total >> 4 & 0x03];
    double litres = ((total >> 8) * 16 + (total & 0x0F)) * factor;

    return (na1_values_t){
        .litres = litres,
        .older_litres = litres - ((older[1] & 0x03) + 4 * read_unsigned(older + 2, 3, ENC_LITTLE_ENDIAN)) * factor,
        .older_hours = older[0] + 256 * (older[1] >> 2),
        .seconds = pletohu32(clear + NA1_CLOCK),
    };
}

/* The block has no check bytes, so only its values tell whether a key fits. They alone would pass one wrong key in 70,
 * so the first byte must be fill too: 2F, as in all published packets, or 00. */
static bool is_clear_na1(const uint8_t *clear)
{
    na1_values_t values = read_na1(clear);

    return (clear[0] == DIF_FILL || clear[0] == 0) && values.litres < MAX_LITRES && values.older_litres >= 0 &&
           values.litres - values.older_litres <= (values.older_hours + 1.0) * MAX_MEAN_LITRES_PER_HOUR &&
           values.seconds / SECONDS_PER_DAY / 365 < MAX_YEARS_SINCE_2000;
}

static void dissect_clear_na1(const block_t *clear)
{
    static int *const alarm_bits[] = {&hf_low_flow, &hf_high_flow, &hf_backflow, &hf_no_change, &hf_leak,
                                      &hf_detached, &hf_magnet,    &hf_battery,  NULL};
    na1_values_t values = read_na1(clear->bytes);
    civil_date_t now =
        wm_bus_add_seconds((civil_date_t){.year = 2000, .month = 1, .day = 1, .has_time = true}, values.seconds);
    date_text_t then = wm_bus_date_text(wm_bus_add_seconds(now, values.older_hours * INT64_C(-3600)));

    block_add_reading(clear, NA1_TOTAL, 4,
                      (wm_bus_reading_t){.measure = MEASURE_VOLUME, .value = values.litres / 1000, .is_present = true});
    block_add_date(clear, &(row_t){NA1_CLOCK, 4, .name = "Date and time"}, now);
    block_add_reading(clear, NA1_OLDER, 5,
                      (wm_bus_reading_t){.measure = MEASURE_VOLUME,
                                         .detail = "at",
                                         .date = then.text,
                                         .value = values.older_litres / 1000,
                                         .is_computed = true});
    block_add_row(clear, (row_t){NA1_ALARMS, 1, row_alarms, .hf = &hf_alarms, .bits = alarm_bits, .mask = 0xFF});
    block_add_row(clear, (row_t){NA1_PAST_ALARMS, 1, row_field, .hf = &hf_past_alarms});
}

static void dissect_na1(const block_t *block)
{
    packet_t *packet = block->packet;
    block_t body = block_from(block, NA1_CIPHERTEXT);
    uint8_t iv[AES_BLOCK];

    block_add_row(block, (row_t){NA1_FLAGS, 1, .add = row_status});
    wm_bus_make_iv(packet->meter, block->bytes[NA1_ACCESS_NUMBER], iv);
    if (block_decrypt(&body, AES_BLOCK, packet->meter, iv, is_clear_na1))
        dissect_clear_na1(&body);
    else
        wm_bus_note_no_key_fits(packet, &body.cursor, AES_BLOCK);
}

static void register_fields(int proto)
{
    static hf_register_info hf[] = {
        {&hf_tag,
         {"Register", "wm_bus.apator.tag", FT_UINT8, BASE_HEX, NULL, 0x0, "The tag of the value that follows", HFILL}},
        {&hf_register,
         {"Value", "wm_bus.apator.value", FT_BYTES, BASE_NONE, NULL, 0x0, "A register whose scale is not known",
          HFILL}},
        {&hf_season,
         {"Start of the season", "wm_bus.apator.season", FT_UINT8, BASE_HEX, NULL, 0x0,
          "The day in bits 4-0, and the month's low bits above it", HFILL}},
        {&hf_alarms, {"Alarms", "wm_bus.apator.alarms", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_past_alarms,
         {"Past alarms", "wm_bus.apator.past_alarms", FT_UINT8, BASE_HEX, NULL, 0x0,
          "With the bits of wm_bus.apator.alarms", HFILL}},
        {&hf_low_flow, {"Low flow", "wm_bus.apator.low_flow", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_high_flow, {"High flow", "wm_bus.apator.high_flow", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_backflow, {"Backflow", "wm_bus.apator.backflow", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_no_change, {"Reading unchanged", "wm_bus.apator.no_change", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_leak, {"Leak", "wm_bus.apator.leak", FT_BOOLEAN, 8, NULL, 0x08, NULL, HFILL}},
        {&hf_detached, {"Module detached", "wm_bus.apator.detached", FT_BOOLEAN, 8, NULL, 0x04, NULL, HFILL}},
        {&hf_magnet, {"Magnetic field", "wm_bus.apator.magnet", FT_BOOLEAN, 8, NULL, 0x02, NULL, HFILL}},
        {&hf_battery, {"Low battery", "wm_bus.apator.low_battery", FT_BOOLEAN, 8, NULL, 0x01, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}

static const model_t models[] = {
    {"Apator AT-WMBUS-16-2", PLACE_PAYLOAD, .versions = ONE_OF(0x05), .types = ONE_OF(0x06, 0x07),
     .first_bytes = ONE_OF(DIF_MANUFACTURER, 0x80), .length = FIRST_REGISTER, .dissect = dissect_registers},
    {"Apator AT-WMBUS-08", BEHIND_CI(CI_OWN), .versions = ONE_OF(0x03), .types = ONE_OF(0x03), .rows = module_08},
    {"Apator AT-WMBUS-08", BEHIND_CI(CI_OWN), .versions = ONE_OF(0x0F), .types = ONE_OF(0x0F), .rows = module_08},
    {"Apator AT-WMBUS-17-2", BEHIND_CI(CI_OWN), .versions = ONE_OF(0x04), .types = ONE_OF(0x11), .rows = module_17},
    {"Apator E-ITN", BEHIND_CI(CI_OWN), .versions = ONE_OF(0x04), .types = ONE_OF(0x08), .rows = allocator},
    {"Apator E-ITN", BEHIND_CI(CI_RELAYED), .versions = ONE_OF(0x04), .types = ONE_OF(0x08),
     .fits = has_relayed_allocator, .dissect = dissect_relayed_allocator},
    {"Apator AT-WMBUS-NA-1", BEHIND_CI(CI_OWN, CI_OWN + 1), .versions = ONE_OF(0x14), .types = ONE_OF(0x07),
     .length = NA1_CIPHERTEXT + AES_BLOCK, .dissect = dissect_na1},
    {0},
};

/* The Ultrimis has the alarms of this month and the last in the upper two bytes.
 *
 *     Packet  1A44 0106 78563412 0116 7A2A000000 041348E80100 03FD17808204
 *     Info    APA Cold water, Volume 125 m³, leak
 */
static const alarms_t alarms[] = {
    {.versions = ONE_OF(0x01, 0x20),
     .types = ONE_OF(0x16),
     .bits = BITS({0x01, "tampering"}, {0x02, "low battery"}, {0x04, "dry"}, {0x08, "no flow"}, {0x10, "too hot"},
                  {0x20, "burst"}, {0x40, "backflow"}, {0x80, "leak"}),
     .ignored = 0xFFFF00},
    {0},
};

const maker_t wm_bus_apator = {
    .codes = "APA APT", .models = models, .register_fields = register_fields, .alarms = alarms};
