/* Shows M-Bus data records: each as one readable line, with its parts and a typed field under it.
 *
 *     44 13 9F 38 07 00    Volume, storage 1: 473.247 m³
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include <epan/prefs.h>

#include "kit/readings.h"
#include "wm_bus/makers/maker.h"
#include "wm_bus/wm_bus-date.h"
#include "wm_bus/wm_bus-packet.h"

#define MAX_BYTES_SAID 16

/* A left-over CRC and RSSI are not worth a note. */
#define MAX_STRAY_BYTES 3

typedef struct {
    packet_t *packet;
    tvbuff_t *tvb;
    int offset;
    mbus_record_t record;
    meaning_t meaning;
    value_t value;
    const char *label; /* These two only if a tree or the readings are wanted. */
    const char *date;  /* Of its storage, or NULL. */
} reading_t;

static compat_bool trusts_all_records;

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
static int hf_text = -1;
static int hf_error_flags = -1;
static int hf_fill = -1;
static int hf_trailing = -1;

static int ett_dif = -1;

static expert_field ei_incomplete = EI_INIT;
static expert_field ei_no_records = EI_INIT;
static expert_field ei_assumed = EI_INIT;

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

static const uint8_t *data_of(const reading_t *reading)
{
    return reading->record.bytes + reading->record.data;
}

static bool is_number(const reading_t *reading)
{
    shape_t shape = reading->meaning.quantity.shape;

    return wm_bus_is_numeric(&reading->value) && shape != SHAPE_DATE && shape != SHAPE_OPAQUE && shape != SHAPE_SECRET;
}

static bool is_identifier(const reading_t *reading)
{
    shape_t shape = reading->meaning.quantity.shape;

    return shape == SHAPE_IDENTIFIER || shape == SHAPE_ADDRESS || shape == SHAPE_MANUFACTURER;
}

static double raw_number(const reading_t *reading)
{
    bool is_unsigned = reading->value.kind == VALUE_INTEGER && reading->meaning.quantity.shape != SHAPE_NUMBER;

    return is_unsigned ? (double)reading->value.bits : reading->value.number;
}

static double number_of(const reading_t *reading)
{
    return wm_bus_scale(&reading->meaning.quantity, raw_number(reading));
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
    const mbus_record_t *record = &reading->record;

    info_bytes(text, before, reading->tvb, reading->offset + record->vif, record->header_length - record->vif,
               MAX_BYTES_SAID);
}

static void say_unit(info_line_t *text, const char *before, const reading_t *reading)
{
    const mbus_record_t *record = &reading->record;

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
    int end_of_vifes = reading->offset + reading->record.vife + reading->record.vife_count;

    info_add(text, "", meaning->quantity.name);
    if (!meaning->known ||
        (reading->record.bytes[reading->record.vif] == VIF_MAKERS && meaning->quantity.shape != SHAPE_NUMBER))
        say_codes(text, " ", reading);
    for (int i = 0; i < meaning->qualifier_count; i++) {
        int makers_codes = meaning->qualifiers[i].makers_codes;

        if (meaning->qualifiers[i].words)
            info_add(text, ", ", meaning->qualifiers[i].words);
        else
            info_hex(text, ", VIFE 0x", meaning->qualifiers[i].code, 2);
        if (makers_codes)
            info_bytes(text, " ", reading->tvb, end_of_vifes - makers_codes, makers_codes, MAX_BYTES_SAID);
    }
}

static void say_number(info_line_t *text, const reading_t *reading)
{
    const quantity_t *quantity = &reading->meaning.quantity;
    const value_t *value = &reading->value;
    int size = data_size(reading);
    double number = number_of(reading);

    if (quantity->shape == SHAPE_FLAGS || quantity->shape == SHAPE_ERROR_FLAGS) {
        info_hex(text, "0x", value->bits, 2 * MIN(size, 8));
    } else if (quantity->shape == SHAPE_MANUFACTURER && size == 2) {
        info_add(text, "",
                 wm_bus_name((const uint8_t[WM_BUS_ADDRESS_LENGTH]){value->bits, value->bits >> 8}).manufacturer);
    } else if (quantity->shape == SHAPE_ADDRESS && size == WM_BUS_ADDRESS_LENGTH) {
        uint8_t address[WM_BUS_ADDRESS_LENGTH];

        wm_bus_reorder_secondary_address(data_of(reading), address);
        wm_bus_say_meter(text, "", address);
    } else if (is_identifier(reading) && value->kind == VALUE_BCD) {
        for (int i = size - 1; i >= 0; i--)
            info_hex(text, "", data_of(reading)[i], 2);
    } else if (quantity->shape != SHAPE_NUMBER && value->kind == VALUE_INTEGER && quantity->exponent == 0) {
        info_uint(text, "", value->bits);
    } else if (value->kind == VALUE_REAL) {
        info_digits(text, "", number, FLOAT_DIGITS);
    } else if (quantity->exponent < -MAX_DECIMALS || fabs(value->number) > 1e14) {
        info_digits(text, "", number, DOUBLE_DIGITS);
    } else {
        info_number(text, "", number, (unsigned)MAX(-quantity->exponent, 0));
    }
}

/* Returns whether there is a value, and not only a reason why there is none. */
static bool say_value(info_line_t *text, const reading_t *reading)
{
    shape_t shape = reading->meaning.quantity.shape;
    value_kind_t kind = reading->value.kind;

    if (kind == VALUE_NONE) {
        info_add(text, "", "no data");
        return false;
    }
    if (!wm_bus_gives_readings(reading->packet)) {
        say_bytes(text, "bytes ", reading);
        return false;
    }
    if (is_number(reading)) {
        say_number(text, reading);
        say_unit(text, " ", reading);
        return true;
    }
    if (kind == VALUE_TEXT && shape != SHAPE_OPAQUE) {
        say_text(text, data_of(reading), data_size(reading));
        return true;
    }
    if (kind == VALUE_INTEGER && shape == SHAPE_DATE)
        return wm_bus_say_date(text, data_of(reading), data_size(reading));
    if (kind == VALUE_ABSENT)
        info_add(text, "", "no value");
    else
        say_bytes(text, kind == VALUE_INVALID ? "invalid, bytes " : "bytes ", reading);
    return false;
}

/* Values that meters send in place of a reading, but that could also be one. */
static const char *doubt(const reading_t *reading)
{
    const maker_t *maker = reading->packet->maker;
    measure_t measure = reading->meaning.quantity.measure;

    if (measure == MEASURE_NONE || reading->value.kind != VALUE_INTEGER || !wm_bus_gives_readings(reading->packet))
        return "";
    if (reading->value.number == -1 && reading->record.storage)
        return " (all ones: perhaps unused)";
    if (maker->may_be_no_reading && maker->may_be_no_reading(measure, number_of(reading)))
        return " (perhaps no reading)";
    return "";
}

/* All that tells a record from the others. */
static void say_label(info_line_t *text, const reading_t *reading)
{
    const mbus_record_t *record = &reading->record;

    say_name(text, reading);
    if (record->function != FUNCTION_INSTANT)
        info_add(text, ", ", val_to_str_const(record->function, wm_bus_functions, ""));
    if (record->storage)
        info_uint(text, ", storage ", record->storage);
    if (record->tariff && !reading->meaning.names_tariff)
        info_uint(text, ", tariff ", record->tariff);
    if (record->subunit && !reading->meaning.names_subunit)
        info_uint(text, ", subunit ", record->subunit);
}

static void add_parts(proto_tree *tree, const reading_t *reading)
{
    static int *const dif_bits[] = {&hf_dif_extension, &hf_dif_storage, &hf_function, &hf_coding, NULL};
    static int *const dife_bits[] = {&hf_dife_extension, &hf_dife_subunit, &hf_dife_tariff, &hf_dife_storage, NULL};
    const mbus_record_t *record = &reading->record;
    tvbuff_t *tvb = reading->tvb;
    int start = reading->offset;

    proto_tree_add_bitmask_with_flags(tree, tvb, start, hf_dif, ett_dif, dif_bits, ENC_NA, BMT_NO_APPEND);
    for (int i = 1; i < record->vif; i++)
        proto_tree_add_bitmask_with_flags(tree, tvb, start + i, hf_dife, ett_dif, dife_bits, ENC_NA, BMT_NO_APPEND);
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

/* The cursor is over the data, and `words` are the value as the line has it. */
static void add_typed(const cursor_t *data, const reading_t *reading, const char *words, bool latest)
{
    const quantity_t *quantity = &reading->meaning.quantity;
    int size = data_size(reading);

    if (reading->value.kind == VALUE_INTEGER && quantity->shape == SHAPE_DATE)
        wm_bus_add_date_text(data, size, words);
    else if (!is_number(reading) || is_identifier(reading))
        add_generated_string(data->tree, hf_text, data->tvb, data->offset, size, words);
    else if (quantity->shape == SHAPE_ERROR_FLAGS)
        as_generated(
            proto_tree_add_uint64(data->tree, hf_error_flags, data->tvb, data->offset, size, reading->value.bits));
    else
        wm_bus_add_typed(data, size, quantity->measure, wm_bus_measure(quantity, raw_number(reading)), latest);
}

/* Adds the record's line, and moves `data` under it. */
static void add_record(const cursor_t *at, cursor_t *data, const reading_t *reading, bool latest)
{
    info_line_t value;
    info_line_t line;

    info_init(&value, true);
    info_init(&line, true);

    bool has_value = say_value(&value, reading);

    info_add(&line, "", reading->label);
    info_add(&line, ": ", value.chars);
    info_add(&line, "", doubt(reading));
    data->tree = wm_bus_add_line(at, reading->record.length, line.chars);
    add_parts(data->tree, reading);
    if (has_value)
        add_typed(data, reading, value.chars, latest);
    if (reading->date) {
        wm_bus_add_date_text(data, data_size(reading), reading->date);
        proto_item_append_text(data->tree, " (at %s)", reading->date);
    }
}

/* No history, extreme, tariff or subunit. */
static bool is_plain_reading(const reading_t *reading)
{
    const mbus_record_t *record = &reading->record;

    return is_number(reading) && !reading->meaning.qualified && record->function == FUNCTION_INSTANT &&
           !record->storage && (!record->tariff || reading->meaning.names_tariff) &&
           (!record->subunit || reading->meaning.names_subunit);
}

static void export_reading(const reading_t *reading, bool latest)
{
    const quantity_t *quantity = &reading->meaning.quantity;
    bool has_unit = quantity->measure != MEASURE_NONE || quantity->unit || reading->record.unit_length;
    info_line_t unit;

    if (!is_number(reading) || !has_unit || *doubt(reading))
        return;
    info_init(&unit, true);
    say_unit(&unit, "", reading);
    wm_bus_export(reading->packet, reading->label,
                  &(wm_bus_reading_t){.measure = quantity->measure,
                                      .value = wm_bus_measure(quantity, raw_number(reading)),
                                      .unit = unit.chars,
                                      .date = reading->date},
                  latest);
}

/* A number that was measured at some earlier time. */
static bool is_historic(const reading_t *reading)
{
    const meaning_t *meaning = &reading->meaning;
    const quantity_t *quantity = &meaning->quantity;

    for (int i = 0; i < meaning->qualifier_count; i++) {
        if (meaning->qualifiers[i].code == VIFE_FUTURE)
            return false;
    }
    return reading->record.storage && is_number(reading) && quantity->shape == SHAPE_NUMBER &&
           wm_bus_gives_readings(reading->packet) && !*doubt(reading) && !wm_bus_is_storage_interval(&reading->record);
}

/* Gives the reading its label and its date. */
static void describe(reading_t *reading, info_line_t *label, records_t *others)
{
    packet_t *packet = reading->packet;
    civil_date_t date;

    info_init(label, true);
    say_label(label, reading);
    wm_bus_tell_apart(packet, label, &reading->record);
    reading->label = label->chars;
    reading->date = NULL;
    if (is_historic(reading) && wm_bus_find_storage_date(packet, others, &reading->record, &date))
        reading->date = wmem_strdup(packet->frame->pinfo->pool, wm_bus_date_text(date).text);
}

static void dissect_data_record(packet_t *packet, const cursor_t *at, const mbus_record_t *record, records_t *others)
{
    frame_t *frame = packet->frame;
    bool gives_readings = wm_bus_gives_readings(packet);
    cursor_t data = *at;
    bool is_exported = readings_wanted();
    info_line_t label;
    reading_t reading;

    reading.packet = packet;
    reading.tvb = at->tvb;
    reading.offset = at->offset;
    reading.record = *record;
    wm_bus_interpret_for(packet, record, &reading.meaning);
    reading.value = wm_bus_value(record, &reading.meaning);
    data.offset = at->offset + record->data;
    data.end = at->offset + record->length;

    measure_t measure = reading.meaning.quantity.measure;
    bool latest = gives_readings && is_plain_reading(&reading) && wm_bus_claim_latest(packet, measure);

    if (at->tree || is_exported)
        describe(&reading, &label, others);
    if (at->tree)
        add_record(at, &data, &reading, latest);
    if (reading.meaning.quantity.shape == SHAPE_SECRET && data_size(&reading))
        warn_key_exposed(frame, data.tree);
    if (!gives_readings)
        return;
    if (!reading.meaning.known)
        warn_expert(frame, data.tree, &frame->fields->ei_unknown_code,
                    "VIF: unknown code, the value is shown unscaled");
    if (latest && frame->info->wanted && wm_bus_claim_info(packet, measure)) {
        info_add(frame->info, ", ", reading.meaning.quantity.name);
        info_add(frame->info, "", " ");
        say_value(frame->info, &reading);
        info_add(frame->info, "", doubt(&reading));
    }
    if (is_exported)
        export_reading(&reading, latest);
    if (latest && measure == MEASURE_VOLUME && !*doubt(&reading))
        wm_bus_report_volume(packet, wm_bus_measure(&reading.meaning.quantity, raw_number(&reading)));
    wm_bus_report_record_alarms(packet, data.tree, record, &reading.meaning, &reading.value);
    if (reading.meaning.profile != PROFILE_NONE) {
        wm_bus_dissect_profile(packet, &data, record, &reading.meaning, others);
    } else if (packet->maker->dissect_record) {
        data.tree = at->tree;
        packet->maker->dissect_record(packet, &data, record);
    }
}

static void dissect_other_record(packet_t *packet, const cursor_t *at, const mbus_record_t *record)
{
    frame_t *frame = at->frame;
    cursor_t part = *at;

    part.end = at->offset + record->length;
    if (record->kind == RECORD_FILL) {
        cursor_add_rest(&part, hf_fill);
    } else if (record->kind == RECORD_MANUFACTURER || record->kind == RECORD_READ_ALL) {
        cursor_add(&part, hf_special_dif, 1);
        if (cursor_left(&part) > 0 && !wm_bus_dissect_model(packet, &part, PLACE_BEHIND_RECORDS))
            wm_bus_add_manufacturer_data(&part);
    } else {
        proto_item *item = cursor_add_rest(&part, hf_trailing);

        packet->ends_early = true;
        if (record->kind == RECORD_TOO_MANY_EXTENSIONS)
            warn_expert(frame, item, &frame->fields->ei_out_of_range, "A record has more than %d DIFEs or VIFEs",
                        MAX_EXTENSIONS);
        else if (record->length > MAX_STRAY_BYTES && !packet->afl.is_partial)
            expert_add_info(frame->pinfo, item, &ei_incomplete);
    }
}

/* A command may name records without data, which would count against it. */
static void check_that_they_are_records(packet_t *packet, records_t records)
{
    static const trouble_t unreadable = {.kind = "no_profile",
                                         .advice = "The meter probably has a format of its maker's own."};
    frame_t *frame = packet->frame;

    if (trusts_all_records || packet->tpl.to_meter || !frame->intact)
        return;

    belief_t belief = wm_bus_believe_records(records.bytes, records.length);

    packet->lacks_records = belief == BELIEF_NONE;
    packet->assumes_records = belief == BELIEF_UNSURE;
    if (belief != BELIEF_SURE && !packet->afl.is_partial) {
        wm_bus_warn(packet, frame->item, packet->lacks_records ? &ei_no_records : &ei_assumed,
                    packet->lacks_records ? &unreadable : NULL, NULL);
        info_mark(frame->info, packet->lacks_records ? "[unknown format]" : "[records (assumed)]");
    }
}

void wm_bus_dissect_records(packet_t *packet, cursor_t *cursor)
{
    int captured = MIN(cursor->end, cursor->captured.length);
    int start = cursor->offset;
    records_t records = {0};

    while (cursor->offset < captured) {
        mbus_record_t record = wm_bus_parse_record(cursor->captured.bytes + cursor->offset, captured - cursor->offset);

        if (record.kind == RECORD_BROKEN && captured < cursor->end)
            break;
        /* Without a data record there is nothing to doubt. */
        if (record.kind == RECORD_DATA && !records.bytes) {
            records = (records_t){.bytes = cursor->captured.bytes + start, .length = captured - start};
            check_that_they_are_records(packet, records);
        }
        if (record.kind == RECORD_DATA)
            dissect_data_record(packet, cursor, &record, &records);
        else
            dissect_other_record(packet, cursor, &record);
        cursor->offset += record.length;
    }
    /* Throws if a snap length has cut the packet. */
    tvb_ensure_bytes_exist(cursor->tvb, 0, cursor->end);
}

void wm_bus_register_readings(int proto, module_t *preferences)
{
    static hf_register_info hf[] = {
        {&hf_dif,
         {"DIF", "wm_bus.dif", FT_UINT8, BASE_HEX, NULL, 0x0, "Data information field: how the value is coded", HFILL}},
        {&hf_special_dif, {"DIF", "wm_bus.dif", FT_UINT8, BASE_HEX, VALS(special_difs), 0x0, NULL, HFILL}},
        {&hf_dif_extension, {"Extension", "wm_bus.dif.extension", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_dif_storage, {"Storage bit", "wm_bus.dif.storage", FT_UINT8, BASE_DEC, NULL, 0x40, NULL, HFILL}},
        {&hf_function, {"Function", "wm_bus.function", FT_UINT8, BASE_DEC, VALS(wm_bus_functions), 0x30, NULL, HFILL}},
        {&hf_coding, {"Coding", "wm_bus.dif.coding", FT_UINT8, BASE_HEX, VALS(codings), 0x0F, NULL, HFILL}},
        {&hf_dife, {"DIFE", "wm_bus.dife", FT_UINT8, BASE_HEX, NULL, 0x0, "An extension of the DIF", HFILL}},
        {&hf_dife_extension, {"Extension", "wm_bus.dife.extension", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_dife_subunit, {"Subunit bit", "wm_bus.dife.subunit", FT_UINT8, BASE_DEC, NULL, 0x40, NULL, HFILL}},
        {&hf_dife_tariff, {"Tariff bits", "wm_bus.dife.tariff", FT_UINT8, BASE_DEC, NULL, 0x30, NULL, HFILL}},
        {&hf_dife_storage, {"Storage bits", "wm_bus.dife.storage", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
        {&hf_vif,
         {"VIF", "wm_bus.vif", FT_UINT8, BASE_HEX, NULL, 0x0, "Value information field: the quantity and its unit",
          HFILL}},
        {&hf_vife, {"VIFE", "wm_bus.vife", FT_UINT8, BASE_HEX, NULL, 0x0, "An extension of the VIF", HFILL}},
        {&hf_unit_text,
         {"Unit in text", "wm_bus.unit_text", FT_BYTES, BASE_NONE, NULL, 0x0,
          "Its length, then its characters from last to first", HFILL}},
        {&hf_lvar, {"Length and coding", "wm_bus.lvar", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_data, {"Data", "wm_bus.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_storage, {"Storage", "wm_bus.storage", FT_UINT64, BASE_DEC, NULL, 0x0, "0 for the present value", HFILL}},
        {&hf_tariff, {"Tariff", "wm_bus.tariff", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_subunit, {"Subunit", "wm_bus.subunit", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_quantity, {"Quantity", "wm_bus.quantity", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_text, {"Text", "wm_bus.text", FT_STRING, BASE_NONE, NULL, 0x0, "Text or an identifier", HFILL}},
        {&hf_error_flags, {"Error flags", "wm_bus.error_flags", FT_UINT64, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_fill, {"Fill", "wm_bus.fill", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_trailing,
         {"Trailing bytes", "wm_bus.trailing", FT_BYTES, BASE_NONE, NULL, 0x0, "Bytes at the end that are no record",
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_incomplete,
         {"wm_bus.trailing.no_record", PI_UNDECODED, PI_NOTE, "The last bytes are no whole record", EXPFILL}},
        {&ei_assumed,
         {"wm_bus.assumed_records", PI_ASSUMPTION, PI_NOTE,
          "Data records (assumed): these bytes could also be a maker's own format. Compare with the meter's display",
          EXPFILL}},
        {&ei_no_records,
         {"wm_bus.no_records", PI_UNDECODED, PI_NOTE,
          "These bytes are unlike data records, and give no reading without the preference wm_bus.trust_records",
          EXPFILL}},
    };
    static int *ett[] = {&ett_dif};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    prefs_register_bool_preference(
        preferences, "trust_records", "Read unlikely records",
        "Give readings even where the bytes are more like a maker's own format than like data records",
        &trusts_all_records);
}
