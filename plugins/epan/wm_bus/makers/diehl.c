/* Diehl, with Hydrometer and Sappel. Their older meters put version and device type before the id, and scramble all
 * from offset 15 on with a shift register. Under CI 7A or 71 that hides records; under CI A0 to A7, the format PRIOS:
 *
 *     10  11          12             13      14   15     16           20           24
 *     A2  01          18             00      13   4B     48 E8 01 00  A0 86 01 00  3F 3C
 *     CI  every 8 s   alarms, and    alarms  ?    check  125 m³       100 m³ at    2025-12-31
 *                     12 years left                                   the due date
 *
 * The bytes from 15 on are shown clear. The register starts from the key and the bytes from 2 to 13.
 *
 *     Packet  1944 A511 7807 78563412 A2 01D90013 FFA38F7B036352E2C45790
 *     Info    DME Water, Volume 125 m³, leak [default key]
 *     Record  Volume, at the due date: 100 m³
 *     Record  Battery life left: 12.5 year(s)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/makers/maker.h"

enum {
    SND_NR = 0x44,
    SND_IR = 0x46,
    CI_FIRST_PRIOS = 0xA0,
    CI_LAST_PRIOS = 0xA7,
    CI_FIRST_SCR = 0xB1, /* PRIOS too, with a payload that is not known. */
    CI_LAST_SCR = 0xB3,
};

/* From L. */
enum {
    RECORDS_CHECKSUM = 14,
    SCRAMBLED = 15,
};

/* Bit 4 of the checksum's byte marks the records as scrambled. */
#define IS_SCRAMBLED 0x10

/* From behind the CI. */
enum {
    PRIOS_PERIOD = 0,
    PRIOS_BATTERY = 1,
    PRIOS_ALARMS = 2,
    PRIOS_SCRAMBLED = 4,
};

/* In the clear bytes. */
enum {
    PRIOS_CHECK = 0,
    PRIOS_TOTAL = 1,
    PRIOS_DUE_READING = 5,
    PRIOS_DUE_DATE = 9,
    PRIOS_LONG_LENGTH = 11,
    PRIOS_CHECK_VALUE = 0x4B,
};

#define MAX_LITRES 1000000000
#define MAX_BACKFLOW_LITRES 1000000

/* The keys have 8 bytes. AES takes them twice, and the register only the first 8 of any key. */
static const meter_key_t second_key = {
    .bytes = {0x39, 0xBC, 0x8A, 0x10, 0xE6, 0x6D, 0x83, 0xF8, 0x39, 0xBC, 0x8A, 0x10, 0xE6, 0x6D, 0x83, 0xF8},
    .is_public = true,
};
static const meter_key_t first_key = {
    .bytes = {0x51, 0x72, 0x89, 0x10, 0xE6, 0x6D, 0x83, 0xF8, 0x51, 0x72, 0x89, 0x10, 0xE6, 0x6D, 0x83, 0xF8},
    .is_public = true,
    .next = &second_key,
};

static int hf_period = -1;
static int hf_leak_alarms = -1;
static int hf_leak = -1;
static int hf_past_leak = -1;
static int hf_blocked = -1;
static int hf_flow_alarms = -1;
static int hf_backflow = -1;
static int hf_underflow = -1;
static int hf_overflow = -1;
static int hf_submerged = -1;
static int hf_sensor_fraud = -1;
static int hf_past_sensor_fraud = -1;
static int hf_mechanical_fraud = -1;
static int hf_past_mechanical_fraud = -1;

static address_form_t find_address_form(const uint8_t *bytes, int length)
{
    uint8_t ci = bytes[WM_BUS_HEADER_LENGTH];

    if (length <= SCRAMBLED || (bytes[WM_BUS_AT_CONTROL] != SND_NR && bytes[WM_BUS_AT_CONTROL] != SND_IR))
        return ADDRESS_STANDARD;

    bool has_prios_ci = ci >= CI_FIRST_PRIOS && ci <= CI_LAST_PRIOS;
    bool has_scr_ci = ci >= CI_FIRST_SCR && ci <= CI_LAST_SCR;
    bool has_scrambled_records = ci == CI_ALARM || (ci == CI_RECORDS_SHORT && (bytes[RECORDS_CHECKSUM] & IS_SCRAMBLED));

    if (has_prios_ci && g_str_equal(wm_bus_name(bytes + WM_BUS_AT_ADDRESS).manufacturer, "SAP"))
        return ADDRESS_SERIAL;
    return has_prios_ci || has_scr_ci || has_scrambled_records ? ADDRESS_ID_LAST : ADDRESS_STANDARD;
}

static void unscramble(const uint8_t *header, int length, const meter_key_t *key, uint8_t *clear)
{
    uint32_t state = pntohu32(key->bytes) ^ pntohu32(key->bytes + 4) ^ pntohu32(header + 2) ^ pntohu32(header + 6) ^
                     pntohu32(header + 10);

    for (int i = 0; i < length; i++) {
        for (int bit = 0; bit < 8; bit++)
            state = state << 1 | ((state >> 1 ^ state >> 2 ^ state >> 11 ^ state >> 31) & 1);
        clear[i] = header[SCRAMBLED + i] ^ (uint8_t)state;
    }
}

/* `header` is the packet from L on. */
typedef bool (*clear_test_fn)(const uint8_t *header, const uint8_t *bytes, int length);

/* The cursor is over the scrambled bytes. If they can be read, it is left over their clear form. */
static bool open_scrambled(packet_t *packet, cursor_t *cursor, clear_test_fn is_clear)
{
    int length = cursor_left(cursor);
    const uint8_t *header = cursor_bytes(cursor, 0, cursor->end);
    uint8_t *clear = wmem_alloc(packet->frame->pinfo->pool, length);
    proto_tree *tree = cursor->tree;

    for (const meter_key_t *key = wm_bus_first_key(packet, packet->meter); key; key = wm_bus_next_key(packet, key)) {
        unscramble(header, length, key, clear);
        if (is_clear(header, clear, length)) {
            wm_bus_note_decrypted(packet, cursor, length, key);
            *cursor = cursor_new_source(cursor, clear, length, "Decrypted payload");
            cursor->tree = tree;
            return true;
        }
    }
    if (is_clear(header, header + SCRAMBLED, length)) {
        wm_bus_note_already_clear(packet);
        return true;
    }
    wm_bus_note_no_key_fits(packet, cursor, length);
    return false;
}

/* The checksum has only 7 bits, so the records must be likely ones too. */
static bool are_clear_records(const uint8_t *header, const uint8_t *bytes, int length)
{
    uint8_t sum = 0;

    for (int i = 0; i < length; i++)
        sum += bytes[i];

    records_verdict_t verdict = wm_bus_judge_records(bytes, length);
    bool sum_holds = (sum | IS_SCRAMBLED) == (header[RECORDS_CHECKSUM] | IS_SCRAMBLED);
    bool is_as_sent = bytes == header + SCRAMBLED;

    return (sum_holds && verdict >= RECORDS_TYPICAL) || (is_as_sent && verdict == RECORDS_FLAWLESS);
}

static bool open_records(packet_t *packet, cursor_t *cursor)
{
    return cursor_left(cursor) > 0 && open_scrambled(packet, cursor, are_clear_records);
}

/* One wrong key in 256 gives the check byte, so the readings must be possible too. */
static bool is_clear_prios(const uint8_t *header _U_, const uint8_t *bytes, int length)
{
    uint32_t total = pletohu32(bytes + PRIOS_TOTAL);
    civil_date_t date;

    if (bytes[PRIOS_CHECK] != PRIOS_CHECK_VALUE || total >= MAX_LITRES)
        return false;
    if (length < PRIOS_LONG_LENGTH)
        return true;

    uint16_t date_bits = pletohu16(bytes + PRIOS_DUE_DATE);

    if (date_bits == 0 || date_bits == UINT16_MAX)
        return true;
    return pletohu32(bytes + PRIOS_DUE_READING) <= total + MAX_BACKFLOW_LITRES &&
           wm_bus_read_date(bytes + PRIOS_DUE_DATE, 2, &date);
}

/* The register needs the link header right before the CI. */
static bool is_prios(const packet_t *packet, const uint8_t *bytes _U_, int length _U_)
{
    return packet->address_form != ADDRESS_STANDARD;
}

static int *const leak_bits[] = {&hf_leak, &hf_past_leak, &hf_blocked, NULL};
static int *const flow_bits[] = {&hf_backflow,
                                 &hf_underflow,
                                 &hf_overflow,
                                 &hf_submerged,
                                 &hf_sensor_fraud,
                                 &hf_past_sensor_fraud,
                                 &hf_mechanical_fraud,
                                 &hf_past_mechanical_fraud,
                                 NULL};

static const row_t prios_header[] = {
    {PRIOS_BATTERY, 1, .mask = 0x1F, .steps = 2, .name = "Battery life left", .unit = "year(s)"},
    {PRIOS_BATTERY, 1, row_alarms, .hf = &hf_leak_alarms, .bits = leak_bits, .mask = 0xA0},
    {PRIOS_ALARMS, 1, row_alarms, .hf = &hf_flow_alarms, .bits = flow_bits, .mask = 0xFA},
    {0},
};
static const row_t prios_due[] = {
    {PRIOS_DUE_READING, 4, .limit = MAX_LITRES, .measure = MEASURE_VOLUME, .steps = 1000, .detail = "at the due date"},
    {PRIOS_DUE_DATE, 2, row_date, .name = "Due date"},
    {0},
};

static void dissect_prios(const block_t *block)
{
    cursor_t payload = block_from(block, PRIOS_SCRAMBLED).cursor;

    add_generated_uint(block->cursor.tree, hf_period, block->cursor.tvb, block->cursor.offset + PRIOS_PERIOD, 1,
                       4U << (block->bytes[PRIOS_PERIOD] & 0x0F));
    if (open_scrambled(block->packet, &payload, is_clear_prios)) {
        block_t clear = block_over(block->packet, payload);

        block_add_row(&clear, (row_t){PRIOS_TOTAL, 4, .measure = MEASURE_VOLUME, .steps = 1000});
        if (clear.length >= PRIOS_LONG_LENGTH)
            block_add_rows(&clear, prios_due);
    }
    block_add_rows(block, prios_header);
}

static void register_fields(int proto)
{
    static hf_register_info hf[] = {
        {&hf_period,
         {"Sends every", "wm_bus.diehl.period", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0, NULL, HFILL}},
        {&hf_leak_alarms,
         {"Leak alarms", "wm_bus.diehl.leak_alarms", FT_UINT8, BASE_HEX, NULL, 0x0,
          "The low five bits are the battery's life", HFILL}},
        {&hf_leak, {"Leak", "wm_bus.diehl.leak", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_past_leak, {"Past leak", "wm_bus.diehl.past_leak", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_blocked, {"Meter blocked", "wm_bus.diehl.blocked", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_flow_alarms, {"Flow and fraud alarms", "wm_bus.diehl.alarms", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_backflow, {"Backflow", "wm_bus.diehl.backflow", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_underflow, {"Underflow", "wm_bus.diehl.underflow", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_overflow, {"Overflow", "wm_bus.diehl.overflow", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_submerged, {"Submerged", "wm_bus.diehl.submerged", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_sensor_fraud, {"Sensor fraud", "wm_bus.diehl.sensor_fraud", FT_BOOLEAN, 8, NULL, 0x08, NULL, HFILL}},
        {&hf_past_sensor_fraud,
         {"Past sensor fraud", "wm_bus.diehl.past_sensor_fraud", FT_BOOLEAN, 8, NULL, 0x04, NULL, HFILL}},
        {&hf_mechanical_fraud,
         {"Mechanical fraud", "wm_bus.diehl.mechanical_fraud", FT_BOOLEAN, 8, NULL, 0x02, NULL, HFILL}},
        {&hf_past_mechanical_fraud,
         {"Past mechanical fraud", "wm_bus.diehl.past_mechanical_fraud", FT_BOOLEAN, 8, NULL, 0x01, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}

static const model_t models[] = {
    {"Diehl IZAR (PRIOS)", BEHIND_CI(0xA0, 0xA1, 0xA2, 0xA3, 0xA4, 0xA5, 0xA6, 0xA7), .fits = is_prios,
     .length = PRIOS_SCRAMBLED + PRIOS_DUE_READING, .dissect = dissect_prios},
    {0},
};

const maker_t wm_bus_diehl = {
    .codes = "DME EWT HYD SAP SPL",
    .models = models,
    .factory_keys = &first_key,
    .find_address_form = find_address_form,
    .unscramble = open_records,
    .register_fields = register_fields,
};
