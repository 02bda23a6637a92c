/* Compact profiles: one record that holds a series of values.
 *
 *     84 04 13 10 27 00 00                   the base value: storage 8, 10 m³
 *     82 04 6C 3F 3C                         the base date: storage 8, 2025-12-31
 *     8D 04 93 1F 06  72  FE  F4 01  2C 01   the profile: control, spacing, values
 *
 * The control byte has the kind of values in bits 7-6, the unit of the spacing in 5-4, and the coding of each value, as
 * in a DIF, in 3-0. Here 16-bit increments lie a month apart: 10.5 m³ on 2026-01-31 and 10.8 m³ on 2026-02-28. With
 * VIFE 13 in place of 1F or 1E, the series runs back from the base.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"
#include "wm_bus/wm_bus-date.h"
#include "wm_bus/wm_bus-packet.h"

/* Each profile searches all records for its base, and a reassembled message has room for thousands. */
#define MAX_PROFILES 64

typedef enum {
    VALUES_ABSOLUTE,
    VALUES_INCREMENTS,
    VALUES_DECREMENTS,
    VALUES_DIFFERENCES,
} profile_values_t;

typedef enum {
    UNIT_SECONDS,
    UNIT_MINUTES,
    UNIT_HOURS,
    UNIT_DAYS,
} spacing_unit_t;

enum {
    MAX_SPACING = 250,
    SPACING_HALF_MONTH = 253,
    SPACING_MONTHS = 254,
    PROFILE_HEADER_LENGTH = 2,
};

typedef struct {
    const mbus_record_t *record;
    const meaning_t *meaning;
    profile_values_t values;
    spacing_unit_t unit;
    unsigned spacing;
    unsigned coding;
    int value_size;
    int direction; /* In time: 1 or -1. */
    bool has_base;
    double base; /* Unscaled, in the profile's unit. */
    bool has_base_date;
    civil_date_t base_date;
} profile_t;

static int hf_control = -1;
static int hf_values = -1;
static int hf_unit = -1;
static int hf_coding = -1;
static int hf_spacing = -1;

static expert_field ei_unreadable = EI_INIT;

static const value_string value_kinds[] = {
    {VALUES_ABSOLUTE, "Absolute"},
    {VALUES_INCREMENTS, "Increments"},
    {VALUES_DECREMENTS, "Decrements"},
    {VALUES_DIFFERENCES, "Signed differences"},
    {0, NULL},
};
static const value_string spacing_units[] = {
    {UNIT_SECONDS, "Seconds"}, {UNIT_MINUTES, "Minutes"}, {UNIT_HOURS, "Hours"}, {UNIT_DAYS, "Days"}, {0, NULL},
};
static const range_string spacings[] = {
    {0, 0, "No series in time"},
    {1, MAX_SPACING, "In units"},
    {SPACING_HALF_MONTH, SPACING_HALF_MONTH, "Half a month"},
    {SPACING_MONTHS, SPACING_MONTHS, "Months"},
    {0, 0, NULL},
};

/* Backward flow, say, has a profile and a base of its own. */
static bool has_same_qualifiers(const meaning_t *profile, const meaning_t *base)
{
    int shared = 0;

    for (int i = 0; i < profile->qualifier_count && shared < base->qualifier_count; i++) {
        if (profile->qualifiers[i].code == base->qualifiers[shared].code)
            shared++;
    }
    return shared == base->qualifier_count && shared == profile->qualifier_count - 1;
}

/* The two may differ in their exponent. */
static bool is_same_quantity(const quantity_t *base, const quantity_t *wanted)
{
    return base->shape == SHAPE_NUMBER && g_strcmp0(base->name, wanted->name) == 0 &&
           g_strcmp0(base->unit, wanted->unit) == 0;
}

static void consider_as_base(profile_t *profile, const packet_t *packet, const mbus_record_t *record)
{
    const quantity_t *wanted = &profile->meaning->profile_quantity;
    bool same_place = record->tariff == profile->record->tariff && record->subunit == profile->record->subunit;
    meaning_t meaning;

    wm_bus_interpret_for(packet, record, &meaning);

    quantity_t quantity = meaning.quantity;
    value_t value = wm_bus_value(record, &meaning);
    bool is_same_kind = same_place && record->function == profile->record->function &&
                        is_same_quantity(&quantity, wanted) && has_same_qualifiers(profile->meaning, &meaning);

    if (is_same_kind) {
        quantity.exponent -= wanted->exponent;
        /* All ones is how many meters mark a storage that is still empty. */
        profile->has_base = wm_bus_is_numeric(&value) && !(value.kind == VALUE_INTEGER && value.number == -1);
        profile->base = wm_bus_scale(&quantity, value.number);
    }
}

static void find_base(profile_t *profile, const packet_t *packet, records_t *records)
{
    profile->has_base_date = wm_bus_find_storage_date(packet, records, profile->record, &profile->base_date);
    for (int at = 0; at < records->length;) {
        mbus_record_t record = wm_bus_parse_record(records->bytes + at, records->length - at);

        if (record.kind == RECORD_DATA && record.storage == profile->record->storage)
            consider_as_base(profile, packet, &record);
        at += record.length;
    }
}

/* Half months are known to end on the 15th and the last day, or to begin on the 1st and the 16th. */
static bool add_half_months(civil_date_t *date, int count)
{
    bool at_ends = date->day == 15 || wm_bus_is_month_end(*date);
    int halves = count + (date->day > 15);
    bool is_second_half = halves % 2 != 0;

    if (!at_ends && date->day != 1 && date->day != 16)
        return false;
    date->day = 1;
    *date = wm_bus_add_months(*date, (halves - is_second_half) / 2);
    if (at_ends)
        date->day = is_second_half ? g_date_get_days_in_month(date->month, date->year) : 15;
    else
        date->day = is_second_half ? 16 : 1;
    return true;
}

/* The date that lies `steps` from the base, if it is known. */
static bool find_date(const profile_t *profile, int steps, civil_date_t *date)
{
    static const int seconds[] = {
        [UNIT_SECONDS] = 1, [UNIT_MINUTES] = 60, [UNIT_HOURS] = 3600, [UNIT_DAYS] = SECONDS_PER_DAY};
    static const int months[] = {[UNIT_MINUTES] = 6, [UNIT_HOURS] = 3, [UNIT_DAYS] = 1};

    *date = profile->base_date;
    if (!profile->has_base_date || profile->spacing == 0)
        return false;
    if (profile->spacing <= MAX_SPACING) {
        date->has_time = date->has_time || profile->unit != UNIT_DAYS;
        *date = wm_bus_add_seconds(*date, (int64_t)steps * profile->spacing * seconds[profile->unit]);
        return true;
    }
    if (profile->spacing == SPACING_MONTHS && months[profile->unit]) {
        *date = wm_bus_add_months(*date, steps * months[profile->unit]);
        return true;
    }
    return profile->spacing == SPACING_HALF_MONTH && profile->unit == UNIT_DAYS && add_half_months(date, steps);
}

/* False for an empty slot. */
static bool read_slot(const profile_t *profile, const uint8_t *bytes, double *raw)
{
    int size = profile->value_size;
    value_t value = wm_bus_read_value(profile->coding, bytes, size);
    bool is_unsigned = profile->values == VALUES_INCREMENTS || profile->values == VALUES_DECREMENTS;
    bool is_all_ones = value.kind == VALUE_INTEGER && value.number == -1;

    *raw = is_unsigned && value.kind == VALUE_INTEGER ? (double)value.bits : value.number;
    if (profile->values == VALUES_DECREMENTS)
        *raw = -*raw;
    return wm_bus_is_numeric(&value) && !is_all_ones && !wm_bus_is_most_negative(&value, size);
}

static void say_detail(info_line_t *text, const profile_t *profile, bool is_change, int number, bool has_date)
{
    const mbus_record_t *record = profile->record;
    const meaning_t *meaning = profile->meaning;

    info_add(text, "", "profile");
    for (int i = 0; i < meaning->qualifier_count; i++) {
        if (meaning->qualifiers[i].code == VIFE_BACKWARD)
            info_add(text, ", ", "backward");
    }
    if (record->function != FUNCTION_INSTANT)
        info_add(text, ", ", val_to_str_const(record->function, wm_bus_functions, ""));
    if (record->tariff)
        info_uint(text, ", tariff ", record->tariff);
    if (record->subunit)
        info_uint(text, ", subunit ", record->subunit);
    if (is_change)
        info_add(text, ", ", "change");
    if (has_date)
        info_add(text, " ", is_change && profile->direction < 0 ? "since" : "at");
    else
        info_uint(text, ", value ", number);
}

/* Without a base, a difference is only a change, which the typed field must not pass off as a reading. */
static void add_slot(packet_t *packet, const cursor_t *at, const profile_t *profile, int number, double raw)
{
    const quantity_t *quantity = &profile->meaning->profile_quantity;
    bool is_change = profile->values != VALUES_ABSOLUTE && !profile->has_base;
    civil_date_t date;
    bool has_date = find_date(profile, profile->direction * number, &date);
    date_text_t date_text;
    info_line_t detail;
    wm_bus_reading_t reading = {
        .name = quantity->name,
        .detail = detail.chars,
        .measure = is_change ? MEASURE_NONE : quantity->measure,
        .value = is_change ? wm_bus_scale(quantity, raw) : wm_bus_measure(quantity, raw),
        .unit = quantity->unit,
        .record = profile->record,
        .is_computed = profile->values != VALUES_ABSOLUTE && profile->has_base,
    };

    info_init(&detail, true);
    say_detail(&detail, profile, is_change, number, has_date);
    if (has_date) {
        date_text = wm_bus_date_text(date);
        reading.date = date_text.text;
    }
    wm_bus_add_reading(packet, at, profile->value_size, &reading);
}

static void add_slots(packet_t *packet, cursor_t *cursor, const profile_t *profile)
{
    bool adds_up = profile->values != VALUES_ABSOLUTE && profile->has_base;
    double sum = profile->base;

    for (int number = 1; cursor_left(cursor) >= profile->value_size; number++) {
        double raw;

        if (read_slot(profile, cursor_bytes(cursor, cursor->offset, profile->value_size), &raw)) {
            sum += profile->direction * raw;
            add_slot(packet, cursor, profile, number, adds_up ? sum : raw);
        } else if (adds_up) {
            return;
        }
        cursor->offset += profile->value_size;
    }
}

void wm_bus_dissect_profile(packet_t *packet, const cursor_t *data, const mbus_record_t *record,
                            const meaning_t *meaning, records_t *others)
{
    static int *const control_bits[] = {&hf_values, &hf_unit, &hf_coding, NULL};
    profile_t profile = {
        .record = record, .meaning = meaning, .direction = meaning->profile == PROFILE_NEWEST_FIRST ? -1 : 1};
    cursor_t cursor = *data;
    uint32_t control;

    if ((record->bytes[0] & DIF_CODING) != DIF_VARIABLE || cursor_left(data) < PROFILE_HEADER_LENGTH)
        return;
    cursor_add_bits(&cursor, hf_control, 1, control_bits, &control);
    cursor_add_uint(&cursor, hf_spacing, 1, &profile.spacing);
    profile.values = control >> 6;
    profile.unit = control >> 4 & 0x03;
    profile.coding = control & DIF_CODING;
    if (profile.coding != DIF_VARIABLE)
        profile.value_size = wm_bus_data_size((uint8_t)control, NULL, INT_MAX);

    bool has_whole_values = profile.value_size != 0 && cursor_left(&cursor) % profile.value_size == 0;

    if (!has_whole_values || meaning->profile_quantity.shape != SHAPE_NUMBER || packet->profiles == MAX_PROFILES) {
        expert_add_info(packet->frame->pinfo, data->tree, &ei_unreadable);
        return;
    }
    packet->profiles++;
    find_base(&profile, packet, others);
    add_slots(packet, &cursor, &profile);
}

void wm_bus_register_profile(int proto)
{
    static hf_register_info hf[] = {
        {&hf_control, {"Profile control", "wm_bus.profile.control", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_values, {"Values", "wm_bus.profile.values", FT_UINT8, BASE_DEC, VALS(value_kinds), 0xC0, NULL, HFILL}},
        {&hf_unit,
         {"Unit of the spacing", "wm_bus.profile.spacing_unit", FT_UINT8, BASE_DEC, VALS(spacing_units), 0x30,
          "With a spacing in months: days for 1, hours for 3, minutes for 6", HFILL}},
        {&hf_coding,
         {"Coding", "wm_bus.profile.coding", FT_UINT8, BASE_HEX, NULL, DIF_CODING, "That of each value, as in a DIF",
          HFILL}},
        {&hf_spacing,
         {"Spacing", "wm_bus.profile.spacing", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(spacings), 0x0,
          "The time between two values", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_unreadable,
         {"wm_bus.profile.unreadable", PI_UNDECODED, PI_NOTE,
          "The profile stays bytes: its values are no whole numbers of a known size, or the packet has too many "
          "profiles",
          EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
