/* The values of BSMP variables, groups and functions, split and typed with what is known of the node.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include <math.h>

/* In the Info column. */
#define MAX_BYTES_SAID 8
#define MAX_ELEMENTS_SAID 4
#define MAX_MEMBERS_SAID 4

static int hf_variable = -1;
static int hf_variable_name = -1;
static int hf_value = -1;
static int hf_mask = -1;
static int hf_number = -1;
static int hf_text = -1;
static int hf_group_data = -1;
static int hf_input = -1;
static int hf_output = -1;
static int hf_argument = -1;

static int ett_member = -1;

static expert_field ei_read_only = EI_INIT;
static expert_field ei_wrong_size = EI_INIT;
static expert_field ei_not_split = EI_INIT;

typedef struct {
    unsigned count;
    uint8_t ids[BSMP_MAX_ENTITIES];
    bool assumed; /* The node has not said so. */
} members_t;

double bsmp_read_number(tvbuff_t *tvb, int offset, const bsmp_datum_t *datum)
{
    unsigned encoding = datum->big_endian ? ENC_BIG_ENDIAN : ENC_LITTLE_ENDIAN;

    if (datum->kind == BSMP_FLOAT)
        return datum->width == 4 ? tvb_get_ieee_float(tvb, offset, encoding)
                                 : tvb_get_ieee_double(tvb, offset, encoding);

    const uint8_t *bytes = tvb_get_ptr(tvb, offset, (int)datum->width);
    bool negative = datum->kind == BSMP_SIGNED && bytes[datum->big_endian ? 0 : datum->width - 1] >= 0x80;
    uint64_t value = negative ? UINT64_MAX : 0;

    for (unsigned i = 0; i < datum->width; i++)
        value = value << 8 | bytes[datum->big_endian ? i : datum->width - 1 - i];
    return negative ? (double)(int64_t)value : (double)value;
}

static void say_number(info_line_t *text, const char *before, const bsmp_datum_t *datum, double number)
{
    info_number(text, before, number, datum->kind != BSMP_FLOAT ? 0 : fabs(number) < 0.1 ? 6 : 3);
}

static void add_number(const cursor_t *at, int offset, const bsmp_datum_t *datum, double number)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    /* The digits of a float beyond the seventh are only those of its conversion. */
    g_ascii_formatd(digits, sizeof digits, datum->kind == BSMP_FLOAT && datum->width == 4 ? "%.7g" : "%.15g", number);
    proto_item_set_generated(proto_tree_add_double_format_value(at->tree, hf_number, at->tvb, offset, (int)datum->width,
                                                                number, "%s%s%s", digits, datum->unit ? " " : "",
                                                                datum->unit ? datum->unit : ""));
}

static void dissect_numbers(const cursor_t *at, const bsmp_datum_t *datum, info_line_t *text)
{
    bool array = datum->count > 1;

    for (unsigned i = 0; i < datum->count; i++) {
        int offset = at->offset + (int)(i * datum->width);
        double number = bsmp_read_number(at->tvb, offset, datum);

        if (at->tree)
            add_number(at, offset, datum, number);
        if (datum->explain)
            datum->explain(at, (uint32_t)number, text);
        else if (i < MAX_ELEMENTS_SAID)
            say_number(text, i ? ", " : array ? "[" : "", datum, number);
    }
    if (array)
        info_add(text, datum->count > MAX_ELEMENTS_SAID ? ", …" : "", "]");
    if (datum->unit)
        info_add(text, " ", datum->unit);
}

/* A datum without a type is shown as `size` bytes. */
static void dissect_datum(const cursor_t *at, const bsmp_datum_t *datum, int size, info_line_t *text)
{
    tvb_ensure_bytes_exist(at->tvb, at->offset, size);
    if (!datum || bsmp_datum_size(datum) != size || datum->kind == BSMP_BYTES) {
        info_bytes(text, "", at->tvb, at->offset, size, MAX_BYTES_SAID);
    } else if (datum->kind == BSMP_TEXT) {
        proto_tree_add_item(at->tree, hf_text, at->tvb, at->offset, size, ENC_ASCII);
        info_captured_text(text, "\"", at->tvb, at->offset, size);
        info_add(text, "", "\"");
    } else if (at->tree || text->wanted || datum->explain) {
        dissect_numbers(at, datum, text);
    }
}

proto_item *bsmp_add_variable(const bsmp_message_t *message, proto_tree *tree, int offset, uint8_t id)
{
    if (!tree)
        return NULL;

    const bsmp_datum_t *variable = bsmp_variable(message->node, id);

    return bsmp_add_id(message, tree, offset, hf_variable, id, hf_variable_name, variable ? variable->name : NULL);
}

void bsmp_say_variable(const bsmp_message_t *message, info_line_t *text, uint8_t id)
{
    const bsmp_datum_t *variable = text->wanted ? bsmp_variable(message->node, id) : NULL;

    if (variable)
        info_add(text, "", variable->name);
    else
        info_uint(text, "variable ", id);
}

void bsmp_warn_read_only(const bsmp_message_t *message, const char *entity, unsigned id)
{
    expert_add_info_format(message->frame->pinfo, message->command_item, &ei_read_only, "%s %u is read-only", entity,
                           id);
    info_mark(message->frame->info, "[read-only]");
}

void bsmp_warn_size(const bsmp_message_t *message, proto_item *item, const char *what, int size, int expected,
                    bool listed)
{
    expert_add_info_format(message->frame->pinfo, item ? item : message->command_item, &ei_wrong_size,
                           "%s has %d byte%s, but %s %d", what, size, plurality(size, "", "s"),
                           listed ? "the node lists" : "the device or table in the preferences gives", expected);
    info_mark(message->frame->info, "[wrong size]");
}

/* 0 if the node has not listed the variable. */
static int listed_size(const bsmp_facts_t *facts, uint8_t id)
{
    return facts->variables && id < facts->variables->length ? (int)bsmp_listed_size(facts->variables->bytes[id]) : 0;
}

/* 0 if it is unknown. */
static int best_size(const bsmp_message_t *message, uint8_t id)
{
    const bsmp_facts_t *facts = message->facts;
    int size = listed_size(facts, id);

    if (!size)
        size = bsmp_datum_size(bsmp_variable(message->node, id));
    if (!size && facts->read_sizes && id < facts->read_sizes->length)
        size = facts->read_sizes->bytes[id];
    return size;
}

static bool is_read_only(const bsmp_message_t *message, uint8_t id)
{
    const bsmp_device_t *device = bsmp_device();

    if (listed_size(message->facts, id))
        return !(message->facts->variables->bytes[id] & BSMP_WRITABLE);
    return id < device->variable_count && bsmp_variable(message->node, id) == &device->variables[id];
}

/* Adds the `size` bytes at the cursor as the value or mask of a variable, which may be BSMP_ABSENT, and moves on. */
static void dissect_variable(const bsmp_message_t *message, cursor_t *at, int id, int size, bsmp_access_t access,
                             info_line_t *text)
{
    const bsmp_datum_t *variable = id == BSMP_ABSENT ? NULL : bsmp_variable(message->node, id);
    int listed = id == BSMP_ABSENT ? 0 : listed_size(message->facts, id);
    int described = bsmp_datum_size(variable);
    bool mask = access == BSMP_AS_MASK;
    proto_item *item =
        at->tree ? proto_tree_add_item(at->tree, mask ? hf_mask : hf_value, at->tvb, at->offset, size, ENC_NA) : NULL;

    dissect_datum(at, mask ? NULL : variable, size, text);
    if (listed && size != listed)
        bsmp_warn_size(message, item, "The value", size, listed, true);
    else if (described && size != described)
        bsmp_warn_size(message, item, "The value", size, described, false);
    else if (size > BSMP_MAX_VALUE)
        expert_add_info_format(message->frame->pinfo, item, &ei_wrong_size, "A variable has at most 128 bytes");
    at->offset += size;
}

void bsmp_dissect_value(bsmp_message_t *message, int id, bsmp_access_t access)
{
    cursor_t *payload = &message->payload;

    if (access != BSMP_AS_READ && is_read_only(message, id))
        bsmp_warn_read_only(message, "Variable", id);
    if (!cursor_need(payload, 1, access == BSMP_AS_MASK ? "Mask" : "Value"))
        return;
    info_add(message->frame->info, "", access == BSMP_AS_MASK ? ", mask " : " = ");
    dissect_variable(message, payload, id, cursor_left(payload), access, message->frame->info);
}

/* Table 7: all variables, the read-only ones and the writable ones. */
static bool find_members(const bsmp_message_t *message, unsigned group, members_t *members)
{
    const bsmp_list_t *listed = group < BSMP_MAX_GROUPS ? message->facts->groups[group] : NULL;
    const bsmp_list_t *variables = message->facts->variables;

    members->count = 0;
    members->assumed = !listed && !variables;
    if (listed) {
        members->count = listed->length;
        memcpy(members->ids, listed->bytes, listed->length);
        return true;
    }
    if (group >= BSMP_STANDARD_GROUPS)
        return false;
    if (variables) {
        for (unsigned id = 0; id < variables->length; id++) {
            if (group == 0 || (group == 2) == !is_read_only(message, id))
                members->ids[members->count++] = id;
        }
        return true;
    }
    /* Ids have no gaps, so the described variables are the group if their sizes add up to it. */
    for (unsigned id = 0; id < BSMP_MAX_ENTITIES && bsmp_datum_size(bsmp_variable(message->node, id)); id++) {
        if (group != 2 || !is_read_only(message, id))
            members->ids[members->count++] = id;
    }
    return members->count > 0;
}

static bool is_read_only_group(const bsmp_message_t *message, unsigned group, const members_t *members)
{
    for (unsigned i = 0; i < members->count; i++) {
        if (is_read_only(message, members->ids[i]))
            return true;
    }
    /* Against table 7, libbsmp lets group 0 be written if all variables are writable. */
    return group == 1 || (group < BSMP_MAX_GROUPS && (message->facts->read_only_groups >> group & 1));
}

/* Shows the rest of the payload as a whole. */
static proto_item *leave_unsplit(bsmp_message_t *message)
{
    cursor_t *payload = &message->payload;
    int offset = payload->offset;
    int size = cursor_left(payload);

    info_uint(message->frame->info, ", ", size);
    info_add(message->frame->info, "", plurality(size, " byte", " bytes"));
    payload->offset = payload->end;
    return size ? proto_tree_add_item(payload->tree, hf_group_data, payload->tvb, offset, size, ENC_NA)
                : message->command_item;
}

/* If the members do not fill the payload, shows it as a whole and says why. */
static bool check_members(bsmp_message_t *message, int group, const members_t *members)
{
    packet_info *pinfo = message->frame->pinfo;
    int size = cursor_left(&message->payload);
    int total = 0;
    bool listed = true;

    for (unsigned i = 0; i < members->count; i++) {
        int own = best_size(message, members->ids[i]);

        if (!own) {
            expert_add_info_format(pinfo, leave_unsplit(message), &ei_not_split,
                                   "Not split: the size of variable %u is unknown. Capture the list of variables, or "
                                   "describe the node in the preferences",
                                   members->ids[i]);
            return false;
        }
        listed = listed && listed_size(message->facts, members->ids[i]);
        total += own;
    }
    if (total == size)
        return true;
    if (listed && !members->assumed)
        bsmp_warn_size(message, leave_unsplit(message), "The group", size, total, true);
    else
        expert_add_info_format(pinfo, leave_unsplit(message), &ei_not_split,
                               "Not split: the %u variables taken for group %d add up to %d bytes, not %d. Is this "
                               "another model or firmware?",
                               members->count, group, total, size);
    return false;
}

/* Gives the `size` bytes at the cursor a subtree. `label` is to say what they hold. */
static cursor_t begin_part(const cursor_t *cursor, int size, info_line_t *label, bool said)
{
    cursor_t part = *cursor;

    if (cursor->tree)
        part.tree = proto_tree_add_subtree(cursor->tree, cursor->tvb, cursor->offset, size, ett_member, NULL, "");
    info_init(label, cursor->tree || (said && cursor->frame->info->wanted));
    return part;
}

static void end_part(cursor_t *cursor, const cursor_t *part, int size, const info_line_t *label)
{
    if (part->tree)
        proto_item_set_text(proto_tree_get_parent(part->tree), "%s", label->chars);
    cursor->offset += size;
}

static void dissect_members(bsmp_message_t *message, const members_t *members, bsmp_access_t access)
{
    info_line_t *info = message->frame->info;
    info_line_t label;

    for (unsigned i = 0; i < members->count; i++) {
        uint8_t id = members->ids[i];
        int size = best_size(message, id);
        cursor_t part = begin_part(&message->payload, size, &label, i < MAX_MEMBERS_SAID);

        bsmp_add_variable(message, part.tree, BSMP_ABSENT, id);
        bsmp_say_variable(message, &label, id);
        info_add(&label, "", access == BSMP_AS_MASK ? " mask " : " = ");
        dissect_variable(message, &part, id, size, access, &label);
        end_part(&message->payload, &part, size, &label);
        if (i < MAX_MEMBERS_SAID)
            info_add(info, i ? ", " : ": ", label.chars);
    }
    if (members->count > MAX_MEMBERS_SAID) {
        info_uint(info, " and ", members->count - MAX_MEMBERS_SAID);
        info_add(info, "", " more");
    }
}

void bsmp_dissect_group_values(bsmp_message_t *message, int group, bsmp_access_t access)
{
    members_t members = {0};
    bool known = group != BSMP_ABSENT && find_members(message, group, &members);

    if (access != BSMP_AS_READ && is_read_only_group(message, group, &members))
        bsmp_warn_read_only(message, "Group", group);
    if (cursor_left(&message->payload) == 0 && (members.count == 0 || (members.assumed && group > 0)))
        info_add(message->frame->info, "", ", empty");
    else if (!known)
        expert_add_info_format(message->frame->pinfo, leave_unsplit(message), &ei_not_split, "Not split: %s",
                               group == BSMP_ABSENT ? "only the request names the group"
                                                    : "the members of the group are not in the capture so far");
    else if (check_members(message, group, &members))
        dissect_members(message, &members, access);
}

/* Power supplies list sizes above 15 in the one-byte form, where only the lowest four bits arrive. */
static bool check_listed_arguments(const bsmp_message_t *message, proto_item *item, unsigned id, int size)
{
    const bsmp_list_t *list = message->facts->functions;
    unsigned width = message->facts->function_width;

    if (!width || (id + 1) * width > list->length)
        return true;

    int listed =
        width == 2 ? list->bytes[2 * id + message->answer] : list->bytes[id] >> (message->answer ? 0 : 4) & 0xF;
    bool right = listed == (width == 2 ? size : size % 16);

    if (!right)
        bsmp_warn_size(message, item, message->answer ? "The output" : "The input", size, listed, true);
    return right;
}

static void dissect_described_arguments(bsmp_message_t *message, const bsmp_datum_t *arguments)
{
    info_line_t label;

    for (const bsmp_datum_t *argument = arguments; argument->name; argument++) {
        int size = bsmp_datum_size(argument);
        cursor_t part = begin_part(&message->payload, size, &label, true);

        if (part.tree)
            proto_tree_add_string(part.tree, hf_argument, part.tvb, part.offset, size, argument->name);
        info_add(&label, argument->name, " = ");

        /* One alone needs no name. */
        size_t skipped = arguments[1].name ? 0 : label.length;

        dissect_datum(&part, argument, size, &label);
        end_part(&message->payload, &part, size, &label);
        info_add(message->frame->info, argument == arguments ? "" : ", ", label.chars + skipped);
    }
}

void bsmp_dissect_arguments(bsmp_message_t *message, int id)
{
    const bsmp_function_t *function = id == BSMP_ABSENT ? NULL : bsmp_function(message->node, id);
    const bsmp_datum_t *arguments = !function ? NULL : message->answer ? function->output : function->input;
    cursor_t *payload = &message->payload;
    int size = cursor_left(payload);
    proto_item *item = size ? proto_tree_add_item(payload->tree, message->answer ? hf_output : hf_input, payload->tvb,
                                                  payload->offset, size, ENC_NA)
                            : NULL;
    bool as_listed = id == BSMP_ABSENT || check_listed_arguments(message, item, id, size);
    int described = 0;

    for (const bsmp_datum_t *argument = arguments; argument && argument->name; argument++)
        described += bsmp_datum_size(argument);
    if (arguments && described == size) {
        dissect_described_arguments(message, arguments);
        return;
    }
    if (arguments && as_listed)
        bsmp_warn_size(message, item, message->answer ? "The output" : "The input", size, described, false);
    info_bytes(message->frame->info, "", payload->tvb, payload->offset, size, MAX_BYTES_SAID);
    payload->offset = payload->end;
}

void bsmp_register_values(int proto)
{
    static hf_register_info hf[] = {
        {&hf_variable, {"Variable", "bsmp.variable", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_variable_name, {"Variable name", "bsmp.variable.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_value, {"Value", "bsmp.value", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_mask, {"Mask", "bsmp.mask", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_number,
         {"Number", "bsmp.number", FT_DOUBLE, BASE_NONE, NULL, 0x0, "A value, argument or result whose type is known",
          HFILL}},
        {&hf_text, {"Text", "bsmp.text", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_group_data,
         {"Group data", "bsmp.group.data", FT_BYTES, BASE_NONE, NULL, 0x0,
          "Values or masks that could not be split into variables", HFILL}},
        {&hf_input, {"Input", "bsmp.function.input", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_output, {"Output", "bsmp.function.output", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_argument,
         {"Name", "bsmp.function.argument", FT_STRING, BASE_NONE, NULL, 0x0, "The name of an argument or result",
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_read_only, {"bsmp.read_only", PI_PROTOCOL, PI_WARN, "Write to a read-only entity", EXPFILL}},
        {&ei_wrong_size, {"bsmp.wrong_size", PI_PROTOCOL, PI_WARN, "A value has the wrong size", EXPFILL}},
        {&ei_not_split, {"bsmp.not_split", PI_UNDECODED, PI_NOTE, "The group cannot be split into variables", EXPFILL}},
    };
    static int *ett[] = {&ett_member};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
