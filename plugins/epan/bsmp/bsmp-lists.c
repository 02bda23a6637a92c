/* The answers in which a BSMP node describes itself (section 3.4). An entry's place in its list is its id.
 *
 *     01 00 03  02 1E 00              version 2.30.0
 *     03 00 02  04 82                 variables: 0 is read-only with 4 bytes; 1 is writable (0x80) with 2
 *     05 00 03  02 01 81              groups: the same, with the number of members
 *     09 00 05  01  04 00  00 10      curves: 0 is writable, with 16 blocks of 1024 bytes
 *     0D 00 01  41                    functions up to 2.20: 0 takes 4 bytes and returns 1
 *     0D 00 02  04 01                 the same from 2.30
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#define MAX_BLOCK 65520

static int hf_major = -1;
static int hf_minor = -1;
static int hf_revision = -1;
static int hf_version = -1;
static int hf_variable_writable = -1;
static int hf_variable_size = -1;
static int hf_group_writable = -1;
static int hf_group_size = -1;
static int hf_curve_writable = -1;
static int hf_block_size = -1;
static int hf_blocks = -1;
static int hf_input_size = -1;
static int hf_output_size = -1;

static int ett_entry = -1;

static expert_field ei_ambiguous = EI_INIT;

static const true_false_string access_names = {"Writable", "Read-only"};

static const value_string curve_types[] = {
    {0, "Read-only"},
    {1, "Writable"},
    {0, NULL},
};

typedef void (*entry_fn)(const bsmp_message_t *message, cursor_t *entry, unsigned id);

void bsmp_dissect_version(bsmp_message_t *message)
{
    static const layout_t layout[] = {
        {.hf = &hf_major, .size = 1},
        {.hf = &hf_minor, .size = 1},
        {.hf = &hf_revision, .size = 1},
        {0},
    };
    cursor_t *payload = &message->payload;
    int offset = payload->offset;
    info_line_t version;

    info_add(message->frame->info, "", "version");
    if (!layout_walk(payload, layout))
        return;

    const uint8_t *bytes = tvb_get_ptr(payload->tvb, offset, 3);

    info_init(&version, true);
    info_uint(&version, "", bytes[0]);
    info_uint(&version, bytes[1] < 10 ? ".0" : ".", bytes[1]);
    info_uint(&version, ".", bytes[2]);
    add_generated_string(payload->tree, hf_version, payload->tvb, offset, 3, version.chars);
    info_add(message->frame->info, " ", version.chars);
}

static void dissect_list(bsmp_message_t *message, const char *label, const char *noun, int width, int most,
                         entry_fn dissect)
{
    frame_t *frame = message->frame;
    cursor_t *payload = &message->payload;
    int count = cursor_left(payload) / width;

    info_uint(frame->info, "", count);
    info_add(frame->info, noun, plurality(count, "", "s"));
    if (count > most)
        warn_expert(frame, message->command_item, &frame->fields->ei_out_of_range, "A node has at most %d%ss", most,
                    noun);
    for (int id = 0; id < MIN(count, most); id++, payload->offset += width) {
        cursor_t entry = cursor_over(frame, payload->tvb, payload->offset, width, ENC_BIG_ENDIAN);

        entry.tree = proto_tree_add_subtree_format(payload->tree, entry.tvb, entry.offset, width, ett_entry, NULL,
                                                   "%s %d", label, id);
        dissect(message, &entry, id);
    }
    if (count > most)
        cursor_undecoded(payload);
    else if (cursor_left(payload) > 0)
        cursor_need(payload, width, label);
}

static void append_name(const cursor_t *entry, const char *name)
{
    if (name)
        proto_item_append_text(proto_tree_get_parent(entry->tree), " (%s)", name);
}

static void summarise(const cursor_t *entry, bool writable, unsigned count, const char *noun)
{
    proto_item_append_text(proto_tree_get_parent(entry->tree), ": %s, %u %s%s", writable ? "writable" : "read-only",
                           count, noun, plurality(count, "", "s"));
}

static void dissect_variable(const bsmp_message_t *message, cursor_t *entry, unsigned id)
{
    uint8_t byte = tvb_get_uint8(entry->tvb, entry->offset);
    const bsmp_datum_t *variable = bsmp_variable(message, id);

    proto_tree_add_boolean(entry->tree, hf_variable_writable, entry->tvb, entry->offset, 1, byte);
    proto_tree_add_uint(entry->tree, hf_variable_size, entry->tvb, entry->offset, 1, bsmp_listed_size(byte));
    append_name(entry, variable ? variable->name : NULL);
    summarise(entry, byte & BSMP_WRITABLE, bsmp_listed_size(byte), "byte");
}

/* A size of 0 is specified to mean 128, but a standard group may also be empty. Only the node's variables tell. */
static int group_size(const bsmp_facts_t *facts, unsigned id, uint8_t byte)
{
    if (byte & ~BSMP_WRITABLE || id >= BSMP_STANDARD_GROUPS)
        return (int)bsmp_listed_size(byte);
    if (!facts->variables)
        return BSMP_ABSENT;
    if (facts->variables->length < BSMP_MAX_ENTITIES)
        return 0;
    return id == 0 || (id == 2) == ((facts->variables->bytes[0] & BSMP_WRITABLE) != 0) ? BSMP_MAX_ENTITIES : 0;
}

static void dissect_group(const bsmp_message_t *message, cursor_t *entry, unsigned id)
{
    uint8_t byte = tvb_get_uint8(entry->tvb, entry->offset);
    int size = group_size(message->facts, id, byte);

    proto_tree_add_boolean(entry->tree, hf_group_writable, entry->tvb, entry->offset, 1, byte);

    proto_item *item = proto_tree_add_uint(entry->tree, hf_group_size, entry->tvb, entry->offset, 1, MAX(size, 0));

    summarise(entry, byte & BSMP_WRITABLE, MAX(size, 0), "variable");
    if (size == BSMP_ABSENT) {
        proto_item_append_text(item, " or 128");
        proto_item_append_text(proto_tree_get_parent(entry->tree), " or 128");
    }
}

static void dissect_curve(const bsmp_message_t *message, cursor_t *entry, unsigned id)
{
    const bsmp_curve_t *curve = bsmp_supply_curve(message->supply, id);
    uint32_t type;
    uint32_t block_size;

    cursor_add_uint(entry, hf_curve_writable, 1, &type);
    layout_field(entry, &(layout_t){.hf = &hf_block_size, .size = 2, .min = 1, .max = MAX_BLOCK}, &block_size, NULL);

    uint32_t blocks = cursor_peek(entry, 2) ? cursor_peek(entry, 2) : UINT16_MAX + 1;

    proto_tree_add_uint(entry->tree, hf_blocks, entry->tvb, entry->offset, 2, blocks);
    append_name(entry, curve ? curve->sample.name : NULL);
    summarise(entry, type, blocks, "block");
    proto_item_append_text(proto_tree_get_parent(entry->tree), " of %u bytes", block_size);
}

static void dissect_function(const bsmp_message_t *message, cursor_t *entry, unsigned id)
{
    int width = cursor_left(entry);
    bsmp_function_sizes_t sizes = bsmp_listed_function(cursor_bytes(entry, entry->offset, width), width);
    const bsmp_function_t *function = bsmp_function(message, id);

    proto_tree_add_uint(entry->tree, hf_input_size, entry->tvb, entry->offset, 1, sizes.input);
    proto_tree_add_uint(entry->tree, hf_output_size, entry->tvb, entry->end - 1, 1, sizes.output);
    append_name(entry, function ? function->name : NULL);
    proto_item_append_text(proto_tree_get_parent(entry->tree), ": %d byte%s in, %d out", sizes.input,
                           plurality(sizes.input, "", "s"), sizes.output);
}

void bsmp_dissect_variable_list(bsmp_message_t *message)
{
    dissect_list(message, "Variable", " variable", 1, BSMP_MAX_ENTITIES, dissect_variable);
}

void bsmp_dissect_group_list(bsmp_message_t *message)
{
    dissect_list(message, "Group", " group", 1, BSMP_MAX_GROUPS, dissect_group);
}

void bsmp_dissect_curve_list(bsmp_message_t *message)
{
    dissect_list(message, "Curve", " curve", BSMP_CURVE_ENTRY_LENGTH, BSMP_MAX_ENTITIES, dissect_curve);
}

void bsmp_dissect_function_list(bsmp_message_t *message)
{
    cursor_t *payload = &message->payload;
    unsigned width = bsmp_function_width(message->facts, bsmp_rest(payload), cursor_left(payload));

    if (width) {
        dissect_list(message, "Function", " function", (int)width, BSMP_MAX_ENTITIES, dissect_function);
        return;
    }
    info_uint(message->frame->info, "", cursor_left(payload) / 2);
    info_uint(message->frame->info, " or ", cursor_left(payload));
    info_add(message->frame->info, "", " functions");
    expert_add_info(message->frame->pinfo, cursor_undecoded(payload), &ei_ambiguous);
}

void bsmp_register_lists(int proto)
{
    static hf_register_info hf[] = {
        {&hf_major, {"Version", "bsmp.version.major", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_minor, {"Subversion", "bsmp.version.minor", FT_UINT8, BASE_DEC, NULL, 0x0, "30 in version 2.30", HFILL}},
        {&hf_revision, {"Revision", "bsmp.version.revision", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_version, {"Protocol version", "bsmp.version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_variable_writable,
         {"Type", "bsmp.variable.writable", FT_BOOLEAN, 8, TFS(&access_names), BSMP_WRITABLE,
          "Whether the master may write the variable", HFILL}},
        {&hf_variable_size,
         {"Size", "bsmp.variable.size", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0,
          "128 is sent as 0", HFILL}},
        {&hf_group_writable,
         {"Type", "bsmp.group.writable", FT_BOOLEAN, 8, TFS(&access_names), BSMP_WRITABLE,
          "Whether the master may write the group", HFILL}},
        {&hf_group_size, {"Variables", "bsmp.group.size", FT_UINT8, BASE_DEC, NULL, 0x0, "128 is sent as 0", HFILL}},
        {&hf_curve_writable,
         {"Type", "bsmp.curve.writable", FT_UINT8, BASE_DEC, VALS(curve_types), 0x0,
          "Whether the master may write the curve", HFILL}},
        {&hf_block_size,
         {"Block size", "bsmp.curve.block_size", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0, NULL,
          HFILL}},
        {&hf_blocks, {"Blocks", "bsmp.curve.blocks", FT_UINT32, BASE_DEC, NULL, 0x0, "65536 is sent as 0", HFILL}},
        {&hf_input_size,
         {"Input size", "bsmp.function.input_size", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0, NULL,
          HFILL}},
        {&hf_output_size,
         {"Output size", "bsmp.function.output_size", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0,
          NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_ambiguous,
         {"bsmp.function.list_ambiguous", PI_UNDECODED, PI_NOTE,
          "A function has one byte up to version 2.20 and two from 2.30, and the node's version was not seen",
          EXPFILL}},
    };
    static int *ett[] = {&ett_entry};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
