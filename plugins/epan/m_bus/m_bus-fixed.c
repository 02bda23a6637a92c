/* Wired M-Bus: the fixed data structure of old meters. On the radio, the same CI means a compact frame.
 *
 *     73  id 4  access number  status  unit 1  unit 2  counter 1 (4)  counter 2 (4)
 *
 *     unit     bits 5-0: the counter's unit; bits 7-6: two bits of the medium, the low ones in unit 1
 *     counter  eight BCD digits, LSB first
 *
 *     73  68 45 23 71  2A  00  05 69  77 42 02 00  08 95 00 00
 *         id 71234568, medium 4 (heat), 24277 kWh (unit 05), 9508 litres (unit 29)
 *
 * Behind CI 77, and with a medium of "mode 2", the id and the counters have their MSB first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "m_bus/m_bus-content.h"

#define STRUCTURE_LENGTH 16
#define NUMBER_LENGTH 4
#define COUNTERS 2

enum {
    AT_UNITS = 6,
    AT_COUNTERS = 8,
};

/* The sources disagree on which two bits say that the counters are binary, and stored: 0 and 1, or 7 and 6. */
enum {
    STATUS_BINARY = 0x81,
    STATUS_STORED = 0x42,
    STATUS_LOW_POWER = 0x04,
    STATUS_PERMANENT_ERROR = 0x08,
    STATUS_TEMPORARY_ERROR = 0x10,
};

enum {
    UNIT_MASK = 0x3F,
    UNIT_TIME = 0x00,
    UNIT_DATE = 0x01,
    UNIT_HISTORIC = 0x3E,
    MEDIUM_SHIFT = 6,
    MEDIUM_FIRST_MODE_2 = 0x0A,
    MEDIUM_LAST_MODE_2 = 0x0E,
};

/* Each code of a range is worth ten times the one before it. */
typedef struct {
    uint8_t first;
    uint8_t last;
    measure_t measure;
    double scale; /* Of the first code, in the unit of the measure. */
} unit_range_t;

static const unit_range_t unit_ranges[] = {
    {.first = 0x02, .last = 0x0A, .measure = MEASURE_ENERGY, .scale = 1e-3},              /* Wh */
    {.first = 0x0B, .last = 0x13, .measure = MEASURE_ENERGY, .scale = 1e-3 * KWH_PER_MJ}, /* kJ */
    {.first = 0x14, .last = 0x1C, .measure = MEASURE_POWER, .scale = 1e-3},               /* W */
    {.first = 0x1D, .last = 0x25, .measure = MEASURE_POWER, .scale = 1e-3 * KWH_PER_MJ},  /* kJ/h */
    {.first = 0x26, .last = 0x2E, .measure = MEASURE_VOLUME, .scale = 1e-6},              /* ml */
    {.first = 0x2F, .last = 0x37, .measure = MEASURE_FLOW, .scale = 1e-6},                /* ml/h */
    {.first = 0x38, .last = 0x38, .measure = MEASURE_TEMPERATURE, .scale = 1e-3},
    {.first = 0x39, .last = 0x39, .measure = MEASURE_HCA, .scale = 1},
    {.first = 0x3F, .last = 0x3F, .measure = MEASURE_NONE, .scale = 1},
};

static int hf_msb_first = -1;
static int hf_status = -1;
static int hf_binary = -1;
static int hf_stored = -1;
static int hf_low_power = -1;
static int hf_permanent_error = -1;
static int hf_temporary_error = -1;
static int hf_units = -1;
static int hf_medium_bits = -1;
static int hf_unit = -1;
static int hf_medium = -1;
static int hf_counter = -1;

static expert_field ei_no_reading = EI_INIT;

/* clang-format off */
#define DECADES(first, unit) {first, "1 " unit}, {(first) + 1, "10 " unit}, {(first) + 2, "100 " unit}

static const value_string unit_names[] = {
    {UNIT_TIME, "Time"}, {UNIT_DATE, "Date"},
    DECADES(0x02, "Wh"), DECADES(0x05, "kWh"), DECADES(0x08, "MWh"),
    DECADES(0x0B, "kJ"), DECADES(0x0E, "MJ"), DECADES(0x11, "GJ"),
    DECADES(0x14, "W"), DECADES(0x17, "kW"), DECADES(0x1A, "MW"),
    DECADES(0x1D, "kJ/h"), DECADES(0x20, "MJ/h"), DECADES(0x23, "GJ/h"),
    DECADES(0x26, "ml"), DECADES(0x29, "l"), DECADES(0x2C, "m³"),
    DECADES(0x2F, "ml/h"), DECADES(0x32, "l/h"), DECADES(0x35, "m³/h"),
    {0x38, "0.001 °C"}, {0x39, "Heat cost units"}, {UNIT_HISTORIC, "As counter 1, but historic"}, {0x3F, "None"},
    {0, NULL},
};
/* clang-format on */

static const value_string medium_names[] = {
    {0x0, "Other"},
    {0x1, "Oil"},
    {0x2, "Electricity"},
    {0x3, "Gas"},
    {0x4, "Heat"},
    {0x5, "Steam"},
    {0x6, "Hot water"},
    {0x7, "Water"},
    {0x8, "Heat cost allocator"},
    {0xA, "Gas, mode 2"},
    {0xB, "Heat, mode 2"},
    {0xC, "Hot water, mode 2"},
    {0xD, "Water, mode 2"},
    {0xE, "Heat cost allocator, mode 2"},
    {0, NULL},
};

/* The value of wm_bus.device_type for each medium. 0F is "unknown". */
static const uint8_t device_types[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 0x0F, 3, 4, 6, 7, 8, 0x0F};

static const unit_range_t *find_unit(unsigned unit)
{
    for (size_t i = 0; i < G_N_ELEMENTS(unit_ranges); i++) {
        if (unit >= unit_ranges[i].first && unit <= unit_ranges[i].last)
            return &unit_ranges[i];
    }
    return NULL;
}

static uint32_t dissect_status(cursor_t *cursor)
{
    static int *const bits[] = {&hf_binary, &hf_stored, &hf_temporary_error, &hf_permanent_error, &hf_low_power, NULL};
    static const value_string faults[] = {
        {STATUS_LOW_POWER, "low power"},
        {STATUS_PERMANENT_ERROR, "permanent error"},
        {STATUS_TEMPORARY_ERROR, "temporary error"},
        {0, NULL},
    };
    frame_t *frame = cursor->frame;
    uint32_t status;
    proto_item *item;

    layout_field(cursor, &(layout_t){.hf = &hf_status, .size = 1, .bits = bits}, &status, &item);
    for (size_t i = 0; frame->intact && faults[i].strptr; i++) {
        if (status & faults[i].value) {
            warn_fault(frame, item, "The meter reports: %s", faults[i].strptr);
            info_add(frame->info, ", ", faults[i].strptr);
        }
    }
    return status;
}

/* Returns NULL, or why the counter at the cursor has no number. */
static const char *read_counter(const cursor_t *cursor, uint32_t status, double *number)
{
    if ((status & STATUS_BINARY) == STATUS_BINARY) {
        *number = (int32_t)cursor_peek(cursor, NUMBER_LENGTH);
        return NULL;
    }
    if (status & STATUS_BINARY)
        return "the status leaves open whether it is binary or BCD";
    if (!wm_bus_read_bcd(cursor_bytes(cursor, cursor->offset, NUMBER_LENGTH), NUMBER_LENGTH, number))
        return "its digits are not BCD";
    return NULL;
}

static void dissect_counter(wm_bus_packet_t *packet, cursor_t *cursor, uint32_t status, unsigned unit,
                            const char *detail)
{
    const unit_range_t *range = find_unit(unit);
    cursor_t at = *cursor;
    proto_item *item = cursor_add_item(cursor, hf_counter, NUMBER_LENGTH);
    wm_bus_reading_t reading = {.detail = detail, .is_present = detail == NULL};

    if (!cursor->frame->intact)
        return;

    const char *obstacle = range ? read_counter(&at, status, &reading.value) : "its unit has no known layout";

    if (obstacle) {
        expert_add_info_format(cursor->frame->pinfo, item, &ei_no_reading, "The counter gives no reading: %s",
                               obstacle);
        return;
    }
    for (unsigned code = range->first; code < unit; code++)
        reading.value *= 10;
    reading.value *= range->scale;
    reading.measure = range->measure;
    reading.name = range->measure == MEASURE_NONE ? "Count" : NULL;
    wm_bus_add_reading(packet, &at, NUMBER_LENGTH, &reading);
}

static void dissect_lsb_first(wm_bus_packet_t *packet, cursor_t *cursor, unsigned medium)
{
    static int *const unit_bits[] = {&hf_medium_bits, &hf_unit, NULL};
    uint32_t units[COUNTERS];

    wm_bus_add_fixed_header(packet, cursor, device_types[medium]);

    uint32_t status = dissect_status(cursor);

    for (int i = 0; i < COUNTERS; i++) {
        cursor_add_bits(cursor, hf_units, 1, unit_bits, &units[i]);
        units[i] &= UNIT_MASK;
    }
    add_generated_uint(cursor->tree, hf_medium, cursor->tvb, cursor->offset - COUNTERS, COUNTERS, medium);

    const char *detail = status & STATUS_STORED ? "perhaps stored" : NULL;

    dissect_counter(packet, cursor, status, units[0], detail);
    if (units[1] == UNIT_HISTORIC)
        dissect_counter(packet, cursor, status, units[0], "historic");
    else
        dissect_counter(packet, cursor, status, units[1], detail);
}

void m_bus_dissect_fixed(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first)
{
    if (!cursor_need(cursor, STRUCTURE_LENGTH, "the fixed data structure"))
        return;

    const uint8_t *units = cursor_bytes(cursor, cursor->offset + AT_UNITS, COUNTERS);
    unsigned medium = (units[1] >> MEDIUM_SHIFT) * 4U + (units[0] >> MEDIUM_SHIFT);

    if (*(const bool *)msb_first || (medium >= MEDIUM_FIRST_MODE_2 && medium <= MEDIUM_LAST_MODE_2)) {
        uint8_t *bytes = tvb_memdup(cursor->frame->pinfo->pool, cursor->tvb, cursor->offset, STRUCTURE_LENGTH);

        wm_bus_reverse(bytes, NUMBER_LENGTH);
        wm_bus_reverse(bytes + AT_COUNTERS, NUMBER_LENGTH);
        wm_bus_reverse(bytes + AT_COUNTERS + NUMBER_LENGTH, NUMBER_LENGTH);
        cursor_add(cursor, hf_msb_first, STRUCTURE_LENGTH);

        cursor_t reversed = cursor_new_source(cursor, bytes, STRUCTURE_LENGTH, "Fixed structure, LSB first");

        dissect_lsb_first(packet, &reversed, medium);
    } else {
        dissect_lsb_first(packet, cursor, medium);
    }
    cursor_finish(cursor);
}

void m_bus_register_fixed(int proto)
{
    static hf_register_info hf[] = {
        {&hf_msb_first,
         {"Fixed structure, MSB first", "m_bus.fixed.msb_first", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_status, {"Status", "m_bus.fixed.status", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_binary,
         {"Binary counters", "m_bus.fixed.status.binary", FT_BOOLEAN, 8, NULL, STATUS_BINARY,
          "The sources disagree on which of these two bits says so", HFILL}},
        {&hf_stored,
         {"Counters stored at a due date", "m_bus.fixed.status.stored", FT_BOOLEAN, 8, NULL, STATUS_STORED,
          "The sources disagree on which of these two bits says so", HFILL}},
        {&hf_low_power,
         {"Low power", "m_bus.fixed.status.low_power", FT_BOOLEAN, 8, NULL, STATUS_LOW_POWER, NULL, HFILL}},
        {&hf_permanent_error,
         {"Permanent error", "m_bus.fixed.status.permanent_error", FT_BOOLEAN, 8, NULL, STATUS_PERMANENT_ERROR, NULL,
          HFILL}},
        {&hf_temporary_error,
         {"Temporary error", "m_bus.fixed.status.temporary_error", FT_BOOLEAN, 8, NULL, STATUS_TEMPORARY_ERROR, NULL,
          HFILL}},
        {&hf_units, {"Medium and unit", "m_bus.fixed.medium_and_unit", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_medium_bits,
         {"Medium bits", "m_bus.fixed.medium_bits", FT_UINT8, BASE_DEC, NULL, 0xC0,
          "The low two in the first byte, the high two in the second", HFILL}},
        {&hf_unit,
         {"Unit", "m_bus.fixed.unit", FT_UINT8, BASE_HEX, VALS(unit_names), UNIT_MASK, "What one count is worth",
          HFILL}},
        {&hf_medium,
         {"Medium", "m_bus.fixed.medium", FT_UINT8, BASE_HEX, VALS(medium_names), 0x0, "What the meter measures",
          HFILL}},
        {&hf_counter,
         {"Counter", "m_bus.fixed.counter", FT_UINT32, BASE_HEX, NULL, 0x0, "As sent: in hex, BCD reads as its digits",
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_no_reading, {"m_bus.fixed.no_reading", PI_UNDECODED, PI_NOTE, "The counter gives no reading", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
