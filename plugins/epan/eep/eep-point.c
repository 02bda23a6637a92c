/* One data point. Expert items must not depend on the tree, so every point is read even when there is none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-point.h"

#include "eep/eep-typed.h"

#include <math.h>

#define STATUS_NU 0x10

const trouble_t eep_misfit = {.kind = "wrong_profile", .advice = "Check that this is the device's profile."};

static int hf_field = -1;
static int hf_raw = -1;
static int hf_value = -1;
static int hf_unit = -1;
static int hf_state = -1;
static int ett_point = -1;

typedef enum {
    READING_NUMBER,
    READING_STATE,
    READING_OUT_OF_RANGE, /* The scale is carried on past its end. */
    READING_UNKNOWN,
} reading_kind_t;

typedef struct {
    reading_kind_t kind;
    uint32_t raw;
    double value;
    double step; /* Between two neighbouring values. */
    const char *state;
    bool valid, quiet, fault, yes, no;
} point_reading_t;

static int end_of(eep_bits_t bits)
{
    return (bits.offset + bits.size + 7) / 8;
}

int eep_point_end(const eep_point_t *point)
{
    return MAX(end_of(point->bits), end_of(point->low));
}

static uint32_t read_bits(const uint8_t *bytes, eep_bits_t bits)
{
    int end = end_of(bits);
    uint64_t window = 0;

    for (int i = bits.offset / 8; i < end; i++)
        window = window << 8 | bytes[i];
    return (uint32_t)(window >> (8 * end - bits.offset - bits.size) & ((UINT64_C(1) << bits.size) - 1));
}

static bool test_holds(const eep_payload_t *payload, const eep_test_t *test)
{
    const eep_telegram_t *telegram = payload->telegram;
    uint32_t value;

    if (test->subject == TEST_NOTHING)
        return true;
    if (end_of(test->bits) > payload->length)
        return false;
    switch (test->subject) {
    case TEST_PAYLOAD:
        value = read_bits(payload->bytes, test->bits);
        break;
    case TEST_LAST_BYTE:
        value = read_bits(payload->bytes + payload->length - 1, test->bits);
        break;
    case TEST_NU:
        /* Without a status byte: a release is all zeros, and nearly everything else names its rocker. */
        value = telegram->has_status ? (telegram->status & STATUS_NU) != 0 : payload->length > 0 && payload->bytes[0];
        break;
    case TEST_TO_DEVICE:
        value = telegram->to_device;
        break;
    default:
        value = telegram->erp2;
    }
    return value >= test->least && value <= test->most;
}

bool eep_both_hold(const eep_payload_t *payload, const eep_test_t tests[2])
{
    return test_holds(payload, &tests[0]) && test_holds(payload, &tests[1]);
}

static bool read_state(const eep_point_t *point, point_reading_t *reading)
{
    const char *name = reading->raw < point->name_count ? point->names[reading->raw] : NULL;

    for (const eep_code_t *code = point->codes; !name && code && code->name; code++) {
        if (reading->raw >= code->first && reading->raw <= code->last)
            name = code->name;
    }
    if (!name)
        return false;
    for (; (unsigned char)*name <= MARK_NO[0]; name++) {
        reading->quiet |= *name == MARK_QUIET[0];
        reading->fault |= *name == MARK_FAULT[0];
        reading->yes |= *name == MARK_YES[0];
        reading->no |= *name == MARK_NO[0];
    }
    reading->state = name;
    return true;
}

static reading_kind_t read_number(const eep_payload_t *payload, const eep_point_t *point, point_reading_t *reading)
{
    bool has_states = point->names || point->codes;
    bool in_range = true;
    double factor = 1;

    if (point->factor) {
        /* A payload without the factor is reported as too short where that field has its own turn. */
        if (end_of(point->factor->bits) > payload->length) {
            reading->valid = false;
            return READING_UNKNOWN;
        }
        factor = point->factor->by_code[read_bits(payload->bytes, point->factor->bits)];
        if (factor == 0) {
            reading->valid = false;
            return READING_UNKNOWN;
        }
    }
    if (point->raw_from != point->raw_to) {
        int64_t span = INT64_C(1) << (point->bits.size + point->low.size);
        int64_t raw = point->raw_from < 0 && reading->raw >= span / 2 ? reading->raw - span : reading->raw;

        in_range = raw >= MIN(point->raw_from, point->raw_to) && raw <= MAX(point->raw_from, point->raw_to);
        if (!in_range && has_states)
            return READING_UNKNOWN;
        reading->step = (point->to - point->from) / (point->raw_to - point->raw_from);
        reading->value = point->from + (double)(raw - point->raw_from) * reading->step;
    } else if (has_states && !point->plain) {
        return READING_UNKNOWN;
    }
    if (point->quantity == BCD_DIGITS) {
        unsigned tens = reading->raw >> 4;
        unsigned ones = reading->raw & 0x0F;

        if (tens > 9 || ones > 9)
            return READING_UNKNOWN;
        reading->value = 10 * tens + ones;
    }
    reading->value *= factor;
    reading->step *= factor;
    return in_range ? READING_NUMBER : READING_OUT_OF_RANGE;
}

static point_reading_t read_point(const eep_payload_t *payload, const eep_point_t *point)
{
    uint32_t raw = read_bits(payload->bytes, point->bits);

    if (point->low.size)
        raw = raw << point->low.size | read_bits(payload->bytes, point->low);

    bool lacking = payload->type < 32 && (point->not_in & TYPE(payload->type));
    point_reading_t reading = {
        .raw = raw, .value = raw, .step = 1, .valid = !lacking && test_holds(payload, &point->valid)};

    reading.kind = read_state(point, &reading) ? READING_STATE : read_number(payload, point, &reading);
    return reading;
}

/* As many decimals as tell neighbouring values apart. */
static unsigned decimals_for(double step)
{
    unsigned decimals = 0;

    for (step = fabs(step); step < 0.999 && decimals < 6; decimals++)
        step *= 10;
    return decimals;
}

static void write_reading(info_line_t *text, const eep_point_t *point, const point_reading_t *reading)
{
    if (reading->kind == READING_UNKNOWN) {
        info_uint(text, "code ", reading->raw);
    } else if (point->quantity == BIT_NUMBERS && reading->raw) {
        const char *before = reading->state ? " " : "";

        info_add(text, "", reading->state ? reading->state : "");
        for (unsigned bit = 0; bit < 32; bit++) {
            if (reading->raw >> bit & 1) {
                info_uint(text, before, bit);
                before = "+";
            }
        }
    } else if (reading->state) {
        info_add(text, "", reading->state);
    } else if (point->quantity == BCD_DIGITS) {
        info_hex(text, "", reading->raw, 2);
    } else {
        info_number(text, point->quantity == TWO_DIGITS && reading->raw < 10 ? "0" : "", reading->value,
                    decimals_for(reading->step));
        info_add(text, "", eep_quantity_suffix(point->quantity));
    }
}

static void say_reading(eep_payload_t *payload, const eep_point_t *point, const point_reading_t *reading)
{
    info_line_t *info = payload->frame->info;
    const char *joint = point->joint ? point->joint : ", ";

    info_add(info, payload->said ? joint : ": ", "");
    if (!reading->fault && point->say[0])
        info_add(info, point->say, reading->state ? ": " : " ");
    if (reading->kind == READING_NUMBER && (point->quantity == SECONDS || point->quantity == MILLISECONDS))
        info_duration(info, "", point->quantity == SECONDS ? reading->value : reading->value / 1000);
    else
        write_reading(info, point, reading);
    if (reading->kind == READING_OUT_OF_RANGE)
        info_mark(info, "[out of range]");
    payload->said = true;
}

/* The point's bytes in the payload. */
static int start_of(const eep_point_t *point)
{
    return (point->low.size ? MIN(point->bits.offset, point->low.offset) : point->bits.offset) / 8;
}

/* Reads "Temperature (TMP): 23.7 °C". Only a tree that somebody sees has labels. */
static void write_labels(proto_item *item, proto_item *raw, const eep_payload_t *payload, const eep_point_t *point,
                         const point_reading_t *reading)
{
    info_line_t shown;

    info_init(&shown, true);
    if (payload->frame->intact)
        write_reading(&shown, point, reading);
    else
        info_uint(&shown, "raw ", reading->raw);
    proto_item_set_text(item, "%s (%s): %s%s", point->label, point->shortcut, shown.chars,
                        reading->valid ? "" : " (not in use)");
    proto_item_append_text(raw, " (offset %u, size %u", point->bits.offset, point->bits.size);
    if (point->low.size)
        proto_item_append_text(raw, ", then offset %u, size %u", point->low.offset, point->low.size);
    proto_item_append_text(raw, ")");
}

static proto_item *add_items(const eep_payload_t *payload, const eep_point_t *point, const point_reading_t *reading)
{
    tvbuff_t *tvb = payload->tvb;
    int offset = start_of(point);
    int length = eep_point_end(point) - offset;
    const char *suffix = eep_quantity_suffix(point->quantity);
    proto_item *item = proto_tree_add_string(payload->frame->tree, hf_field, tvb, offset, length, point->shortcut);
    proto_tree *tree = proto_item_add_subtree(item, ett_point);
    proto_item *raw = proto_tree_add_uint(tree, hf_raw, tvb, offset, length, reading->raw);

    if (shows_labels(payload->frame->tree))
        write_labels(item, raw, payload, point, reading);
    if (!payload->frame->intact)
        return item;
    add_generated_double(tree, hf_value, tvb, offset, length, eep_tidy(reading->value));
    if (reading->state)
        add_generated_string(tree, hf_state, tvb, offset, length, reading->state);
    else if (reading->kind != READING_UNKNOWN && suffix[0])
        add_generated_string(tree, hf_unit, tvb, offset, length, suffix + (suffix[0] == ' '));

    if (reading->valid && reading->kind == READING_NUMBER)
        eep_quantity_add_number(tree, tvb, offset, length, point->quantity, reading->value);
    else if (reading->valid && (reading->yes || reading->no))
        eep_quantity_add_truth(tree, tvb, offset, length, point->quantity, reading->yes);
    return item;
}

/* Appends what tells a reading from the device's others of its kind: ", channel 1". */
static void write_qualifiers(info_line_t *text, const eep_payload_t *payload)
{
    for (const eep_point_t *point = payload->message->points; point->shortcut; point++) {
        if (!(point->qualifies || point->quantity == CHANNEL) || eep_point_end(point) > payload->length ||
            !eep_both_hold(payload, point->when))
            continue;

        point_reading_t reading = read_point(payload, point);

        info_add(text, ", ", point->say);
        info_add(text, point->say[0] ? " " : "", "");
        write_reading(text, point, &reading);
    }
}

static void export_reading(const eep_payload_t *payload, const eep_point_t *point, const point_reading_t *reading)
{
    char device[sizeof "FFFFFFFF"] = "";
    reading_row_t row = {.protocol = "enocean", .device = device, .name = payload->telegram->sender_name};
    const char *quantity = NULL;
    info_line_t text;

    if (reading->kind == READING_NUMBER) {
        bool is_typed = eep_quantity_to_row(point->quantity, reading->value, &row);

        row.main = is_typed && point->say;
        quantity = is_typed || point->measured ? point->label : NULL;
    } else if ((reading->yes || reading->no) && point->quantity != PRESSED) {
        quantity = eep_quantity_truth_name(point->quantity);
        row.value = reading->yes;
    }
    if (!quantity)
        return;
    info_format_hex(device, payload->telegram->sender, 8);
    info_init(&text, true);
    info_put(&text, quantity);
    write_qualifiers(&text, payload);
    row.quantity = text.chars;
    readings_report(payload->frame, &row);
}

void eep_point_dissect(eep_payload_t *payload, const eep_point_t *point)
{
    frame_t *frame = payload->frame;
    point_reading_t reading = read_point(payload, point);
    proto_item *item = frame->tree ? add_items(payload, point, &reading) : NULL;
    bool is_worth_saying = reading.fault || (point->say && !reading.quiet);

    if (!reading.valid || !frame->intact)
        return;
    if (payload->exported)
        export_reading(payload, point, &reading);
    if (frame->info->wanted && is_worth_saying)
        say_reading(payload, point, &reading);
    if (reading.fault)
        warn_fault(frame, item, "The device reports: %s", reading.state);
    else if (reading.kind == READING_UNKNOWN)
        warn_expert(frame, item, &frame->fields->ei_unknown_code, "%s: unknown code %u", point->label, reading.raw);
    else if (reading.kind == READING_OUT_OF_RANGE)
        warn_trouble(frame, item, &frame->fields->ei_out_of_range, &eep_misfit, "%s: the raw value is outside %d to %d",
                     point->label, MIN(point->raw_from, point->raw_to), MAX(point->raw_from, point->raw_to));
}

void eep_point_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_field, {"Data point", "eep.field", FT_STRING, BASE_NONE, NULL, 0x0, "Its shortcut in the profile", HFILL}},
        {&hf_raw,
         {"Raw value", "eep.raw", FT_UINT32, BASE_DEC, NULL, 0x0, "The data point's bits as they were sent", HFILL}},
        {&hf_value,
         {"Value", "eep.value", FT_DOUBLE, BASE_NONE, NULL, 0x0, "Scaled where a scale applies, else raw", HFILL}},
        {&hf_unit, {"Unit", "eep.unit", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_state, {"State", "eep.state", FT_STRING, BASE_NONE, NULL, 0x0, "The name of the value", HFILL}},
    };
    int *ett[] = {&ett_point};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
