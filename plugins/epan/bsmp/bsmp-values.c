/* The value of a BSMP variable, typed with what is known of the node. Only the request says which variable it is:
 *
 *     10 00 01  21              Read Variable 33
 *     11 00 04  00 00 C0 3F     its value; on an FBP that is i_load, a little-endian float: 1.5 A
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include "kit/readings.h"
#include "kit/units.h"

#define MAX_ELEMENTS_SAID 4

static int hf_variable = -1;
static int hf_variable_name = -1;
static int hf_value = -1;
static int hf_mask = -1;
static int hf_number = -1;
static int hf_text = -1;
static int hf_roles[BSMP_ROLES] = {-1, -1, -1, -1, -1, -1};

static int ett_part = -1;

static const unit_name_string unit_amperes = {" A", NULL};

double bsmp_read_number(const uint8_t *bytes, const bsmp_datum_t *datum)
{
    bool negative = datum->kind == BSMP_SIGNED && bytes[datum->big_endian ? 0 : datum->width - 1] >= 0x80;
    uint64_t bits = negative ? UINT64_MAX : 0;

    for (unsigned i = 0; i < datum->width; i++)
        bits = bits << 8 | bytes[datum->big_endian ? i : datum->width - 1 - i];
    if (datum->kind != BSMP_FLOAT)
        return negative ? (double)(int64_t)bits : (double)bits;

    union {
        uint32_t single_bits;
        float single;
        uint64_t double_bits;
        double value;
    } real;

    if (datum->width == sizeof(float)) {
        real.single_bits = (uint32_t)bits;
        return real.single;
    }
    real.double_bits = bits;
    return real.value;
}

static bool is_float(const bsmp_datum_t *datum)
{
    return datum->kind == BSMP_FLOAT && datum->width == sizeof(float);
}

double bsmp_shorten_number(double number, const bsmp_datum_t *datum)
{
    return is_float(datum) ? number_from_float((float)number) : number;
}

void bsmp_label_number(proto_item *item, info_line_t *label, double number, const bsmp_datum_t *datum, const char *unit)
{
    /* A zero is shown without its sign. */
    info_digits(label, ": ", number == 0 ? 0 : number, is_float(datum) ? FLOAT_DIGITS : DOUBLE_DIGITS);
    info_unit(label, unit);
    proto_item_set_text(item, "%s", label->chars);
}

static void add_number(const bsmp_part_t *part, int offset, double number, const char *unit)
{
    const cursor_t *at = &part->at;
    proto_item *item =
        as_generated(tree_add_double(at->tree, hf_number, at->tvb, offset, (int)part->datum->width, number));
    info_line_t label;

    if (!shows_labels(at->tree))
        return;
    info_init(&label, true);
    info_put(&label, "Number");
    bsmp_label_number(item, &label, number, part->datum, unit);
}

static bool is_nodes_word(const bsmp_message_t *message)
{
    return message->answer && !message->doubtful;
}

static bool rests_on_firmware(const bsmp_message_t *message, int variable)
{
    return variable != BSMP_ABSENT && bsmp_rests_on_firmware(message->facts, variable) &&
           bsmp_is_supply_variable(message, variable);
}

/* What a node has said of a quantity. Of a function's results, only those with a unit are taken for measured. */
static bool is_reading(const bsmp_message_t *message, const bsmp_part_t *part)
{
    const bsmp_datum_t *datum = part->datum;

    if (!is_nodes_word(message))
        return false;
    if (datum->meaning == BSMP_MEANS_QUANTITY)
        return !part->function || datum->unit;
    return datum->meaning == BSMP_MEANS_REFERENCE || datum->meaning == BSMP_MEANS_CONTROLLED;
}

static void report_reading(const bsmp_message_t *message, const bsmp_part_t *part, unsigned element, double number,
                           const char *unit)
{
    info_line_t quantity;

    info_init(&quantity, true);
    if (part->function)
        info_add(&quantity, part->function, ", ");
    info_put(&quantity, part->datum->name);
    if (part->datum->count > 1) {
        info_uint(&quantity, "[", element);
        info_put(&quantity, "]");
    }
    if (rests_on_firmware(message, part->variable))
        info_put(&quantity, ", " BSMP_ASSUMED_FIRMWARE);

    reading_row_t reading = {
        .device = bsmp_node_name(message->node),
        .name = message->supply ? message->supply->name : NULL,
        .quantity = quantity.chars,
        .value = bsmp_shorten_number(number, part->datum),
        .unit = unit,
        /* The page plots three, and the DC link says more of a trip than the load's voltage. */
        .main = part->datum->role && part->datum->role != BSMP_ROLE_LOAD_VOLTAGE,
    };

    readings_report(message->frame, &reading);
}

static void dissect_numbers(bsmp_message_t *message, bsmp_part_t *part)
{
    const bsmp_datum_t *datum = part->datum;
    const uint8_t *bytes = cursor_bytes(&part->at, part->at.offset, part->size);
    const char *unit = bsmp_unit_of(message->facts, datum);
    bool reported = is_reading(message, part) && readings_wanted();
    info_line_t *text = &part->text;

    if (datum->count > 1)
        info_put(text, "[");
    for (unsigned i = 0; i < datum->count; i++) {
        double number = bsmp_read_number(bytes + i * datum->width, datum);

        add_number(part, part->at.offset + (int)(i * datum->width), number, unit);
        if (datum->role && is_nodes_word(message) && field_is_wanted(part->at.tree, hf_roles[datum->role]))
            add_generated_double(part->at.tree, hf_roles[datum->role], part->at.tvb, part->at.offset, part->size,
                                 bsmp_shorten_number(number, datum));
        if (reported)
            report_reading(message, part, i, number, unit);
        if (bsmp_is_fault_word(datum))
            bsmp_dissect_faults(message, part, (uint32_t)number);
        else if (bsmp_is_code(datum))
            bsmp_dissect_code(message, part, number);
        else if (i < MAX_ELEMENTS_SAID)
            bsmp_say_number(text, i ? ", " : "", number);
    }
    if (datum->count > 1)
        info_add(text, datum->count > MAX_ELEMENTS_SAID ? ", …" : "", "]");
    info_unit(text, unit);
}

void bsmp_dissect_datum(bsmp_message_t *message, bsmp_part_t *part)
{
    const bsmp_datum_t *datum = part->datum;
    const cursor_t *at = &part->at;
    bool has_type = datum && datum->kind != BSMP_BYTES && bsmp_datum_size(datum) == part->size;

    tvb_ensure_bytes_exist(at->tvb, at->offset, part->size);
    part->in_words = true;
    if (!message->readable || !has_type) {
        bsmp_say_bytes(message, &part->text, at, part->size);
    } else if (datum->kind == BSMP_TEXT) {
        proto_tree_add_item(at->tree, hf_text, at->tvb, at->offset, part->size, ENC_ASCII);
        info_captured_text(&part->text, "\"", at->tvb, at->offset, part->size);
        info_put(&part->text, "\"");
    } else {
        part->in_words = false;
        dissect_numbers(message, part);
    }
}

void bsmp_part_init(bsmp_part_t *part, const bsmp_message_t *message, int size, bool said)
{
    part->datum = NULL;
    part->variable = BSMP_ABSENT;
    part->function = NULL;
    part->at = message->payload;
    part->size = size;
    part->item = NULL;
    info_init(&part->text, shows_labels(part->at.tree) || (said && message->frame->info->wanted));
}

void bsmp_part_begin_subtree(bsmp_part_t *part)
{
    cursor_t *at = &part->at;

    at->tree = proto_tree_add_subtree(at->tree, at->tvb, at->offset, part->size, ett_part, &part->item, "");
}

void bsmp_part_label_subtree(const bsmp_part_t *part, const char *name)
{
    if (shows_labels(part->at.tree))
        proto_item_set_text(part->item, "%s: %s", name, part->text.chars);
}

void bsmp_part_say(const bsmp_part_t *part, info_line_t *info, const char *before, const char *label)
{
    info_add(info, before, label);
    info_add(info, part->in_words ? ": " : " ", part->text.chars);
}

proto_item *bsmp_add_variable(const bsmp_message_t *message, proto_tree *tree, int offset, uint8_t id)
{
    const bsmp_datum_t *variable = bsmp_variable(message, id);

    return bsmp_add_id(message, tree, offset, hf_variable, id, hf_variable_name, variable ? variable->name : NULL);
}

void bsmp_say_variable(const bsmp_message_t *message, info_line_t *text, uint8_t id)
{
    const bsmp_datum_t *variable = text->wanted ? bsmp_variable(message, id) : NULL;

    if (variable)
        info_put(text, variable->name);
    else
        info_uint(text, "variable ", id);
}

void bsmp_dissect_variable(bsmp_message_t *message, bsmp_part_t *part, bsmp_access_t access)
{
    bool named = part->variable != BSMP_ABSENT;
    const bsmp_datum_t *variable = named ? bsmp_variable(message, part->variable) : NULL;
    int listed = named ? bsmp_listed_variable_size(message->facts, part->variable) : 0;
    int described = bsmp_datum_size(variable);
    bool mask = access == BSMP_AS_MASK;
    const cursor_t *at = &part->at;
    proto_item *item =
        proto_tree_add_item(at->tree, mask ? hf_mask : hf_value, at->tvb, at->offset, part->size, ENC_NA);

    part->datum = mask ? NULL : variable;
    bsmp_dissect_datum(message, part);
    if (rests_on_firmware(message, part->variable))
        info_mark(message->frame->info, "[" BSMP_ASSUMED_FIRMWARE "]");
    if (listed && part->size != listed)
        bsmp_warn_size(message, item, "The value", part->size, listed, BSMP_AS_LISTED);
    else if (described && part->size != described)
        bsmp_warn_size(message, item, "The value", part->size, described, BSMP_AS_DESCRIBED);
    else if (part->size > BSMP_MAX_VALUE)
        bsmp_warn_size(message, item, "The value", part->size, BSMP_MAX_VALUE, BSMP_AS_SPECIFIED);
}

void bsmp_dissect_value(bsmp_message_t *message, int id, bsmp_access_t access)
{
    cursor_t *payload = &message->payload;
    info_line_t *info = message->frame->info;
    const char *label = access == BSMP_AS_MASK ? "mask" : "value";
    bsmp_part_t part;

    if (access != BSMP_AS_READ && bsmp_is_read_only(message, id))
        bsmp_warn_read_only(message, "Variable", id);
    if (access == BSMP_AS_READ && cursor_left(payload) == 0)
        info_put(info, "no value");
    if (!cursor_need(payload, 1, access == BSMP_AS_MASK ? "Mask" : "Value"))
        return;
    bsmp_part_init(&part, message, cursor_left(payload), true);
    part.variable = id;
    bsmp_dissect_variable(message, &part, access);
    payload->offset = payload->end;
    if (message->faults)
        bsmp_say_faults(message, "");
    else if (access != BSMP_AS_READ)
        bsmp_part_say(&part, info, ", ", label);
    else if (id == BSMP_ABSENT)
        bsmp_part_say(&part, info, "", label);
    else
        info_put(info, part.text.chars);
}

void bsmp_register_values(int proto)
{
    static hf_register_info hf[] = {
        {&hf_variable,
         {"Variable", "bsmp.variable", FT_UINT8, BASE_DEC, NULL, 0x0, "Its id, which an answer takes from the request",
          HFILL}},
        {&hf_variable_name,
         {"Variable name", "bsmp.variable.name", FT_STRING, BASE_NONE, NULL, 0x0,
          "From the table of variables, or a power supply's", HFILL}},
        {&hf_value, {"Value", "bsmp.value", FT_BYTES, BASE_NONE, NULL, 0x0, "A variable's bytes", HFILL}},
        {&hf_mask, {"Mask", "bsmp.mask", FT_BYTES, BASE_NONE, NULL, 0x0, "The operand of a binary operation", HFILL}},
        {&hf_number,
         {"Number", "bsmp.number", FT_DOUBLE, BASE_NONE, NULL, 0x0, "A value, argument or result whose type is known",
          HFILL}},
        {&hf_text,
         {"Text", "bsmp.text", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, "A value, argument or result of type char",
          HFILL}},
        {&hf_roles[BSMP_ROLE_SETPOINT],
         {"Setpoint", "bsmp.supply.setpoint", FT_DOUBLE, BASE_NONE, NULL, 0x0,
          "As the supply reports it. Its unit follows the model and the control loop", HFILL}},
        {&hf_roles[BSMP_ROLE_LOAD_CURRENT],
         {"Load current", "bsmp.supply.load_current", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_amperes, 0x0, NULL,
          HFILL}},
        {&hf_roles[BSMP_ROLE_LOAD_VOLTAGE],
         {"Load voltage", "bsmp.supply.load_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0, NULL,
          HFILL}},
        {&hf_roles[BSMP_ROLE_DC_LINK],
         {"DC link voltage", "bsmp.supply.dclink_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_volts, 0x0,
          "Once for each module", HFILL}},
        {&hf_roles[BSMP_ROLE_CAPACITOR_BANK],
         {"Capacitor bank voltage", "bsmp.supply.capacitor_voltage", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING,
          &unit_volts, 0x0, "Once for each module", HFILL}},
    };
    static int *ett[] = {&ett_part};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
