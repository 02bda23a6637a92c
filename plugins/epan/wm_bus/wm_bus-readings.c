/* Shows M-Bus data records: each as one readable line, with its parts and a typed field under it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "wm_bus/wm_bus-date.h"
#include "wm_bus/wm_bus-packet.h"
#include "wm_bus/wm_bus-record.h"

#define MAX_READINGS_SAID 3
#define MAX_BYTES_SAID 16

/* A left-over CRC and RSSI are not worth a note. */
#define MAX_STRAY_BYTES 3

typedef struct {
    packet_t *packet;
    tvbuff_t *tvb;
    int offset;
    record_t record;
    meaning_t meaning;
    value_t value;
} reading_t;

static const struct {
    const char *label;
    const char *name;
    const char *unit;
} measures[MEASURE_COUNT] = {
    [MEASURE_ENERGY] = {"Energy", "wm_bus.energy", "kWh"},
    [MEASURE_VOLUME] = {"Volume", "wm_bus.volume", "m³"},
    [MEASURE_MASS] = {"Mass", "wm_bus.mass", "kg"},
    [MEASURE_POWER] = {"Power", "wm_bus.power", "kW"},
    [MEASURE_FLOW] = {"Flow", "wm_bus.flow", "m³/h"},
    [MEASURE_MASS_FLOW] = {"Mass flow", "wm_bus.mass_flow", "kg/h"},
    [MEASURE_TEMPERATURE] = {"Temperature", "wm_bus.temperature", "°C"},
    [MEASURE_TEMPERATURE_DIFFERENCE] = {"Temperature difference", "wm_bus.temperature_difference", "K"},
    [MEASURE_PRESSURE] = {"Pressure", "wm_bus.pressure", "bar"},
    [MEASURE_VOLTAGE] = {"Voltage", "wm_bus.voltage", "V"},
    [MEASURE_CURRENT] = {"Current", "wm_bus.current", "A"},
    [MEASURE_FREQUENCY] = {"Frequency", "wm_bus.frequency", "Hz"},
    [MEASURE_HUMIDITY] = {"Humidity", "wm_bus.humidity", "%"},
    [MEASURE_HCA] = {"Heat cost units", "wm_bus.hca", ""},
    [MEASURE_DURATION] = {"Duration", "wm_bus.duration", "h"},
    [MEASURE_LEVEL] = {"Radio level", "wm_bus.level", "dBm"},
};

static int hf_measures[MEASURE_COUNT];
static int hf_latest[MEASURE_COUNT];

static int hf_record = -1;
static int hf_dif = -1;
static int hf_special_dif = -1;
static int hf_dif_extension = -1;
static int hf_dif_storage = -1;
static int hf_function = -1;
static int hf_coding = -1;
static int hf_dife = -1;
static int hf_dife_extension = -1;
static int hf_dife_subunit = -1;
static int hf_dife_tariff = -1;
static int hf_dife_storage = -1;
static int hf_vif = -1;
static int hf_vife = -1;
static int hf_unit_text = -1;
static int hf_lvar = -1;
static int hf_data = -1;
static int hf_storage = -1;
static int hf_tariff = -1;
static int hf_subunit = -1;
static int hf_quantity = -1;
static int hf_number = -1;
static int hf_text = -1;
static int hf_date = -1;
static int hf_error_flags = -1;
static int hf_fill = -1;
static int hf_manufacturer_data = -1;
static int hf_trailing = -1;

static int ett_record = -1;
static int ett_dif = -1;

static expert_field ei_incomplete = EI_INIT;

static const value_string functions[] = {
    {FUNCTION_INSTANT, "instantaneous"},
    {FUNCTION_MAXIMUM, "maximum"},
    {FUNCTION_MINIMUM, "minimum"},
    {FUNCTION_DURING_ERROR, "during an error"},
    {0, NULL},
};
static const value_string codings[] = {
    {0x0, "No data"},
    {0x1, "8-bit integer"},
    {0x2, "16-bit integer"},
    {0x3, "24-bit integer"},
    {0x4, "32-bit integer"},
    {0x5, "32-bit real"},
    {0x6, "48-bit integer"},
    {0x7, "64-bit integer"},
    {0x8, "Selection for readout"},
    {0x9, "2-digit BCD"},
    {0xA, "4-digit BCD"},
    {0xB, "6-digit BCD"},
    {0xC, "8-digit BCD"},
    {0xD, "Variable length"},
    {0xE, "12-digit BCD"},
    {0xF, "Special function"},
    {0, NULL},
};
static const value_string special_difs[] = {
    {DIF_MANUFACTURER, "Manufacturer-specific data"},
    {DIF_MANUFACTURER_MORE, "Manufacturer-specific data, more in the next packet"},
    {DIF_READ_ALL, "Read all"},
    {0, NULL},
};

static int data_size(const reading_t *reading)
{
    return reading->record.length - reading->record.data;
}

static bool is_number(const reading_t *reading)
{
    shape_t shape = reading->meaning.quantity.shape;
    value_kind_t kind = reading->value.kind;

    return (kind == VALUE_INTEGER || kind == VALUE_BCD || kind == VALUE_REAL) && shape != SHAPE_DATE &&
           shape != SHAPE_OPAQUE;
}

static double number_of(const reading_t *reading)
{
    const quantity_t *quantity = &reading->meaning.quantity;
    bool is_unsigned = reading->value.kind == VALUE_INTEGER && quantity->shape != SHAPE_NUMBER;
    double raw = is_unsigned ? (double)reading->value.bits : reading->value.number;
    double power = 1;

    for (int i = abs(quantity->exponent); i > 0; i--)
        power *= 10;
    /* 0.001 has no exact form and 1000 has, so dividing gives the double that a filter's literal does. */
    return quantity->exponent < 0 ? raw / power : raw * power;
}

/* Text is ISO 8859-1, and runs backwards. */
static void say_text(info_line_t *text, const uint8_t *bytes, int length)
{
    for (int i = length - 1; i >= 0 && bytes[i]; i--) {
        char letter[8] = {0};

        g_unichar_to_utf8(g_unichar_iscntrl(bytes[i]) ? '?' : bytes[i], letter);
        info_add(text, "", letter);
    }
}

static void say_bytes(info_line_t *text, const char *before, const reading_t *reading)
{
    info_bytes(text, before, reading->tvb, reading->offset + reading->record.data, data_size(reading), MAX_BYTES_SAID);
}

static void say_codes(info_line_t *text, const char *before, const reading_t *reading)
{
    const record_t *record = &reading->record;

    info_bytes(text, before, reading->tvb, reading->offset + record->vif, record->header_length - record->vif,
               MAX_BYTES_SAID);
}

static void say_unit(info_line_t *text, const char *before, const reading_t *reading)
{
    const record_t *record = &reading->record;

    if (reading->meaning.quantity.unit) {
        info_add(text, before, reading->meaning.quantity.unit);
    } else if (record->unit_length) {
        info_add(text, before, "");
        say_text(text, record->bytes + record->unit + 1, record->unit_length);
    }
}

static void say_name(info_line_t *text, const reading_t *reading)
{
    const meaning_t *meaning = &reading->meaning;

    info_add(text, "", meaning->quantity.name);
    if (!meaning->known || reading->record.bytes[reading->record.vif] == 0xFF)
        say_codes(text, " ", reading);
    for (int i = 0; i < meaning->qualifier_count; i++) {
        if (meaning->qualifiers[i].words)
            info_add(text, ", ", meaning->qualifiers[i].words);
        else
            info_hex(text, ", VIFE 0x", meaning->qualifiers[i].code, 2);
    }
}

static void say_number(info_line_t *text, const reading_t *reading)
{
    const quantity_t *quantity = &reading->meaning.quantity;
    const value_t *value = &reading->value;
    int size = data_size(reading);
    double number = number_of(reading);
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    if (quantity->shape == SHAPE_FLAGS || quantity->shape == SHAPE_ERROR_FLAGS) {
        info_hex(text, "0x", value->bits, 2 * MIN(size, 8));
    } else if (quantity->shape == SHAPE_MANUFACTURER && size == 2) {
        info_add(text, "",
                 wm_bus_name((const uint8_t[WM_BUS_ADDRESS_LENGTH]){value->bits, value->bits >> 8}).manufacturer);
    } else if (quantity->shape == SHAPE_IDENTIFIER && value->kind == VALUE_BCD) {
        for (int i = size - 1; i >= 0; i--)
            info_hex(text, "", reading->record.bytes[reading->record.data + i], 2);
    } else if (quantity->shape != SHAPE_NUMBER && value->kind == VALUE_INTEGER && quantity->exponent == 0) {
        info_uint(text, "", value->bits);
    } else if (value->kind == VALUE_REAL || quantity->exponent < -9 || fabs(value->number) > 1e14) {
        info_add(text, "",
                 g_ascii_formatd(digits, sizeof digits, value->kind == VALUE_REAL ? "%.7g" : "%.15g", number));
    } else {
        info_number(text, "", number, (unsigned)MAX(-quantity->exponent, 0));
    }
}

/* Returns whether there is a value, and not only a reason why there is none. */
static bool say_value(info_line_t *text, const reading_t *reading)
{
    const uint8_t *data = reading->record.bytes + reading->record.data;
    shape_t shape = reading->meaning.quantity.shape;
    value_kind_t kind = reading->value.kind;

    if (is_number(reading)) {
        say_number(text, reading);
        say_unit(text, " ", reading);
        return true;
    }
    if (kind == VALUE_TEXT && shape != SHAPE_OPAQUE) {
        say_text(text, data, data_size(reading));
        return true;
    }
    if (kind == VALUE_INTEGER && shape == SHAPE_DATE)
        return wm_bus_say_date(text, data, data_size(reading));
    if (kind == VALUE_NONE)
        info_add(text, "", "no data");
    else
        say_bytes(text, kind == VALUE_INVALID ? "invalid, bytes " : "bytes ", reading);
    return false;
}

/* Values that meters send in place of a reading, but that could also be one. */
static const char *doubt(const reading_t *reading)
{
    measure_t measure = reading->meaning.quantity.measure;

    if (measure == MEASURE_NONE || reading->value.kind != VALUE_INTEGER)
        return "";
    if (reading->value.number == -1 && reading->record.storage)
        return " (all ones: perhaps unused)";
    if (measure == MEASURE_TEMPERATURE && number_of(reading) == 127 &&
        g_str_equal(wm_bus_name(reading->packet->meter).manufacturer, "KAM"))
        return " (perhaps no reading)";
    return "";
}

static void say_line(info_line_t *text, const reading_t *reading, const char *value)
{
    const record_t *record = &reading->record;

    say_name(text, reading);
    if (record->function != FUNCTION_INSTANT)
        info_add(text, ", ", val_to_str_const(record->function, functions, ""));
    if (record->storage)
        info_uint(text, ", storage ", record->storage);
    if (record->tariff)
        info_uint(text, ", tariff ", record->tariff);
    if (record->subunit)
        info_uint(text, ", subunit ", record->subunit);
    info_add(text, ": ", value);
    info_add(text, "", doubt(reading));
}

static void add_parts(proto_tree *tree, const reading_t *reading)
{
    static int *const dif_bits[] = {&hf_dif_extension, &hf_dif_storage, &hf_function, &hf_coding, NULL};
    static int *const dife_bits[] = {&hf_dife_extension, &hf_dife_subunit, &hf_dife_tariff, &hf_dife_storage, NULL};
    const record_t *record = &reading->record;
    tvbuff_t *tvb = reading->tvb;
    int start = reading->offset;

    for (int i = 0; i < record->vif; i++)
        proto_tree_add_bitmask_with_flags(tree, tvb, start + i, i ? hf_dife : hf_dif, ett_dif, i ? dife_bits : dif_bits,
                                          ENC_NA, BMT_NO_APPEND);
    proto_tree_add_item(tree, hf_vif, tvb, start + record->vif, 1, ENC_NA);
    for (int i = 0; i < record->vife_count; i++)
        proto_tree_add_item(tree, hf_vife, tvb, start + record->vife + i, 1, ENC_NA);
    if (record->unit)
        proto_tree_add_item(tree, hf_unit_text, tvb, start + record->unit, 1 + record->unit_length, ENC_NA);
    if (record->data > record->header_length)
        proto_tree_add_item(tree, hf_lvar, tvb, start + record->header_length, 1, ENC_NA);
    if (data_size(reading))
        proto_tree_add_item(tree, hf_data, tvb, start + record->data, data_size(reading), ENC_NA);
    proto_item_set_generated(proto_tree_add_uint64(tree, hf_storage, tvb, start, record->vif, record->storage));
    add_generated_uint(tree, hf_tariff, tvb, start, record->vif, record->tariff);
    add_generated_uint(tree, hf_subunit, tvb, start, record->vif, record->subunit);
    add_generated_string(tree, hf_quantity, tvb, start + record->vif, record->header_length - record->vif,
                         reading->meaning.quantity.name);
}

static void add_typed(proto_tree *tree, const reading_t *reading, const char *words, bool latest)
{
    const quantity_t *quantity = &reading->meaning.quantity;
    tvbuff_t *tvb = reading->tvb;
    int at = reading->offset + reading->record.data;
    int size = data_size(reading);

    if (!is_number(reading) || quantity->shape == SHAPE_IDENTIFIER || quantity->shape == SHAPE_MANUFACTURER) {
        add_generated_string(tree,
                             reading->value.kind == VALUE_INTEGER && quantity->shape == SHAPE_DATE ? hf_date : hf_text,
                             tvb, at, size, words);
    } else if (quantity->shape == SHAPE_ERROR_FLAGS) {
        proto_item_set_generated(proto_tree_add_uint64(tree, hf_error_flags, tvb, at, size, reading->value.bits));
    } else if (quantity->measure == MEASURE_NONE) {
        add_generated_double(tree, hf_number, tvb, at, size, number_of(reading));
    } else {
        double measured = (number_of(reading) - quantity->zero) * quantity->factor;

        add_generated_double(tree, hf_measures[quantity->measure], tvb, at, size, measured);
        if (latest)
            add_generated_double(tree, hf_latest[quantity->measure], tvb, at, size, measured);
    }
}

static proto_item *add_reading(proto_tree *parent, const reading_t *reading, bool latest)
{
    info_line_t value;
    info_line_t line;

    info_init(&value, true);
    info_init(&line, true);

    bool has_value = say_value(&value, reading) && reading->packet->frame->intact;

    say_line(&line, reading, value.chars);

    proto_item *item = proto_tree_add_string_format(parent, hf_record, reading->tvb, reading->offset,
                                                    reading->record.length, line.chars, "%s", line.chars);
    proto_tree *tree = proto_item_add_subtree(item, ett_record);

    add_parts(tree, reading);
    if (has_value)
        add_typed(tree, reading, value.chars, latest);
    return item;
}

/* Whether it is the packet's first plain reading of its measure: no history, extreme, tariff or subunit. */
static bool claim_latest(packet_t *packet, const reading_t *reading)
{
    const record_t *record = &reading->record;
    measure_t measure = reading->meaning.quantity.measure;

    if (measure == MEASURE_NONE || (packet->latest >> measure & 1) || !is_number(reading) ||
        reading->meaning.qualified || record->function != FUNCTION_INSTANT || record->storage || record->tariff ||
        record->subunit)
        return false;
    packet->latest |= 1U << measure;
    return true;
}

static void dissect_reading(packet_t *packet, const cursor_t *at, const record_t *record)
{
    frame_t *frame = packet->frame;
    reading_t reading;

    reading.packet = packet;
    reading.tvb = at->tvb;
    reading.offset = at->offset;
    reading.record = *record;
    reading.value = wm_bus_value(record);
    wm_bus_interpret(record, &reading.meaning);

    bool latest = claim_latest(packet, &reading);
    proto_item *item = at->tree ? add_reading(at->tree, &reading, latest) : NULL;

    if (!reading.meaning.known)
        expert_add_info_format(frame->pinfo, item, &frame->fields->ei_unknown_code,
                               "VIF: unknown code, the value is shown unscaled");
    if (latest && frame->intact && frame->info->wanted && reading.meaning.quantity.measure != MEASURE_DURATION &&
        packet->said++ < MAX_READINGS_SAID) {
        info_add(frame->info, ", ", reading.meaning.quantity.name);
        info_add(frame->info, "", " ");
        say_value(frame->info, &reading);
        info_add(frame->info, "", doubt(&reading));
    }
}

proto_item *wm_bus_add_reading(packet_t *packet, const cursor_t *at, int size, const wm_bus_reading_t *reading)
{
    frame_t *frame = packet->frame;
    measure_t measure = reading->measure;
    const char *name = reading->name ? reading->name : measures[measure].label;
    const char *unit = measure == MEASURE_NONE ? reading->unit : measures[measure].unit;
    bool latest = reading->is_present && measure != MEASURE_NONE && !(packet->latest >> measure & 1);
    info_line_t line;

    if (!frame->intact)
        return proto_tree_add_item(at->tree, hf_data, at->tvb, at->offset, size, ENC_NA);
    info_init(&line, true);
    info_add(&line, "", name);
    if (reading->detail)
        info_add(&line, ", ", reading->detail);
    info_measurement(&line, ": ", reading->value);
    info_unit(&line, unit);

    proto_item *item =
        proto_tree_add_string_format(at->tree, hf_record, at->tvb, at->offset, size, line.chars, "%s", line.chars);
    proto_tree *tree = proto_item_add_subtree(item, ett_record);

    add_generated_double(tree, measure ? hf_measures[measure] : hf_number, at->tvb, at->offset, size, reading->value);
    if (latest) {
        packet->latest |= 1U << measure;
        add_generated_double(tree, hf_latest[measure], at->tvb, at->offset, size, reading->value);
        info_add(frame->info, ", ", name);
        info_measurement(frame->info, " ", reading->value);
        info_unit(frame->info, unit);
    }
    return item;
}

void wm_bus_add_date(const cursor_t *at, int size, const char *name)
{
    info_line_t date;

    info_init(&date, true);
    if (wm_bus_say_date(&date, cursor_bytes(at, at->offset, size), size) && at->frame->intact)
        proto_tree_add_string_format(at->tree, hf_date, at->tvb, at->offset, size, date.chars, "%s: %s", name,
                                     date.chars);
}

static void dissect_other(const cursor_t *at, const record_t *record)
{
    frame_t *frame = at->frame;
    cursor_t part = *at;

    part.end = at->offset + record->length;
    if (record->kind == RECORD_FILL) {
        cursor_add_rest(&part, hf_fill);
    } else if (record->kind == RECORD_MANUFACTURER || record->kind == RECORD_READ_ALL) {
        cursor_add(&part, hf_special_dif, 1);
        cursor_add_rest(&part, hf_manufacturer_data);
    } else {
        proto_item *item = cursor_add_rest(&part, hf_trailing);

        if (record->kind == RECORD_TOO_MANY_EXTENSIONS)
            expert_add_info_format(frame->pinfo, item, &frame->fields->ei_out_of_range,
                                   "A record has more than %d DIFEs or VIFEs", MAX_EXTENSIONS);
        else if (record->length > MAX_STRAY_BYTES)
            expert_add_info(frame->pinfo, item, &ei_incomplete);
    }
}

void wm_bus_dissect_records(packet_t *packet, cursor_t *cursor)
{
    int captured = MIN(cursor->end, (int)tvb_captured_length(cursor->tvb));
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, 0, captured);

    while (cursor->offset < captured) {
        record_t record = wm_bus_parse_record(bytes + cursor->offset, captured - cursor->offset);

        if (record.kind == RECORD_BROKEN && captured < cursor->end)
            break;
        if (record.kind == RECORD_DATA)
            dissect_reading(packet, cursor, &record);
        else
            dissect_other(cursor, &record);
        cursor->offset += record.length;
    }
    /* Throws if a snap length has cut the packet. */
    tvb_ensure_bytes_exist(cursor->tvb, 0, cursor->end);
}

/* The unit is part of the label, where column headings and graphs show it too. */
static void register_measure(int proto, measure_t measure, bool latest)
{
    const char *unit = measures[measure].unit;
    hf_register_info hf = {
        latest ? &hf_latest[measure] : &hf_measures[measure],
        {wmem_strconcat(wmem_epan_scope(), measures[measure].label, *unit ? " in " : "", unit, latest ? ", latest" : "",
                        NULL),
         wmem_strconcat(wmem_epan_scope(), measures[measure].name, latest ? ".latest" : "", NULL), FT_DOUBLE, BASE_NONE,
         NULL, 0x0, latest ? "The packet's first such value that is no history, extreme, tariff or subunit" : NULL,
         HFILL}};

    *hf.p_id = -1;
    proto_register_field_array(proto, wmem_memdup(wmem_epan_scope(), &hf, sizeof hf), 1);
}

void wm_bus_register_readings(int proto)
{
    static hf_register_info hf[] = {
        {&hf_record, {"Record", "wm_bus.record", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_dif, {"DIF", "wm_bus.dif", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_special_dif, {"DIF", "wm_bus.dif", FT_UINT8, BASE_HEX, VALS(special_difs), 0x0, NULL, HFILL}},
        {&hf_dif_extension, {"Extension", "wm_bus.dif.extension", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_dif_storage, {"Storage bit", "wm_bus.dif.storage", FT_UINT8, BASE_DEC, NULL, 0x40, NULL, HFILL}},
        {&hf_function, {"Function", "wm_bus.function", FT_UINT8, BASE_DEC, VALS(functions), 0x30, NULL, HFILL}},
        {&hf_coding, {"Coding", "wm_bus.dif.coding", FT_UINT8, BASE_HEX, VALS(codings), 0x0F, NULL, HFILL}},
        {&hf_dife, {"DIFE", "wm_bus.dife", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_dife_extension, {"Extension", "wm_bus.dife.extension", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_dife_subunit, {"Subunit bit", "wm_bus.dife.subunit", FT_UINT8, BASE_DEC, NULL, 0x40, NULL, HFILL}},
        {&hf_dife_tariff, {"Tariff bits", "wm_bus.dife.tariff", FT_UINT8, BASE_DEC, NULL, 0x30, NULL, HFILL}},
        {&hf_dife_storage, {"Storage bits", "wm_bus.dife.storage", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&hf_vif, {"VIF", "wm_bus.vif", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_vife, {"VIFE", "wm_bus.vife", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_unit_text,
         {"Unit in text", "wm_bus.unit_text", FT_BYTES, BASE_NONE, NULL, 0x0,
          "Its length, then its characters from last to first", HFILL}},
        {&hf_lvar, {"Length and coding", "wm_bus.lvar", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_data, {"Data", "wm_bus.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_storage, {"Storage", "wm_bus.storage", FT_UINT64, BASE_DEC, NULL, 0x0, "0 for the present value", HFILL}},
        {&hf_tariff, {"Tariff", "wm_bus.tariff", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_subunit, {"Subunit", "wm_bus.subunit", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_quantity, {"Quantity", "wm_bus.quantity", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_number,
         {"Number", "wm_bus.number", FT_DOUBLE, BASE_NONE, NULL, 0x0, "A value whose quantity has no field of its own",
          HFILL}},
        {&hf_text, {"Text", "wm_bus.text", FT_STRING, BASE_NONE, NULL, 0x0, "Text or an identifier", HFILL}},
        {&hf_date,
         {"Date", "wm_bus.date", FT_STRING, BASE_NONE, NULL, 0x0, "In the meter's local time; * stands for every",
          HFILL}},
        {&hf_error_flags, {"Error flags", "wm_bus.error_flags", FT_UINT64, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_fill, {"Fill", "wm_bus.fill", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_manufacturer_data,
         {"Manufacturer-specific data", "wm_bus.manufacturer_data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_trailing,
         {"Trailing bytes", "wm_bus.trailing", FT_BYTES, BASE_NONE, NULL, 0x0, "Bytes at the end that are no record",
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_incomplete,
         {"wm_bus.trailing.no_record", PI_UNDECODED, PI_NOTE, "The last bytes are no whole record", EXPFILL}},
    };
    static int *ett[] = {&ett_record, &ett_dif};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    for (measure_t each = MEASURE_NONE + 1; each < MEASURE_COUNT; each++) {
        register_measure(proto, each, false);
        register_measure(proto, each, true);
    }
}
