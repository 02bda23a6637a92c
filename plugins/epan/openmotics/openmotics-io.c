/* DL, IC, OC, OD, PC and sD: the state of inputs, outputs, pulse counters and shutters. Inputs and outputs are numbered
 * through, eight to a module, and a module's states are one byte. The reply to DL has one for each module:
 *
 *     | list | module 0 | module 1 |
 *       00     81         14              outputs 0, 7, 10 and 12 are on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-readings.h"
#include "openmotics/openmotics-values.h"

#include <epan/crc16-tvb.h>

#define COUNTER_SIZE 4
#define CHECKED_COUNTER_SIZE (COUNTER_SIZE + 2)
#define SHUTTER_GROUPS 16

enum {
    LIST_OUTPUTS,
    LIST_INPUTS,
};

static int hf_list_type = -1;
static int hf_input_states = -1;
static int hf_input_on = -1;
static int hf_input_off = -1;
static int hf_input_inversions = -1;
static int hf_input_inverted = -1;
static int hf_input_locks = -1;
static int hf_input_locked = -1;
static int hf_input_link = -1;
static int hf_input_dali = -1;
static int hf_output_states = -1;
static int hf_output_on = -1;
static int hf_output_off = -1;
static int hf_output_locks = -1;
static int hf_output_locked = -1;
static int hf_output_state = -1;
static int hf_output_dali = -1;
static int hf_group_follow = -1;
static int hf_level_min = -1;
static int hf_level_max = -1;
static int hf_standard_type = -1;
static int hf_standard_timer = -1;
static int hf_standard_seconds = -1;
static int hf_counter_scope = -1;
static int hf_series = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;
static int hf_shutter_scope = -1;
static int hf_shutter_status = -1;
static int hf_shutter_direction = -1;
static int hf_shutter_locked = -1;
static int hf_up_output = -1;
static int hf_up_timer = -1;
static int hf_up_seconds = -1;
static int hf_down_output = -1;
static int hf_down_timer = -1;
static int hf_down_seconds = -1;
static int hf_position = -1;
static int hf_wanted_position = -1;
static int hf_shutter_groups = -1;

static int ett_bitmap = -1;
static int ett_channel = -1;

static expert_field ei_crc = EI_INIT;

static const value_string list_types[] = {
    {LIST_OUTPUTS, "outputs"},
    {LIST_INPUTS, "inputs"},
    {0, NULL},
};
static const value_string counter_scopes[] = {
    {0, "one counter"},
    {1, "whole module"},
    {0, NULL},
};
static const value_string shutter_scopes[] = {
    {0, "shutter"},
    {1, "shutter group"},
    {0, NULL},
};

static const range_string input_links[] = {
    {0, 639, "Output"}, {640, 1023, "Undefined"}, {1024, 0xFFFE, "Basic actions"}, {0xFFFF, 0xFFFF, "None"},
    {0, 0, NULL},
};
static const range_string input_dali_links[] = {
    {0, 127, "DALI ID"}, {128, 128, "Undefined"}, {129, 0xFF, "None"}, {0, 0, NULL}};
static const range_string output_dali_links[] = {{0, 79, "DALI ID"}, {80, 0xFF, "None"}, {0, 0, NULL}};
static const range_string group_links[] = {{0, 255, "Group action"}, {256, 0xFFFF, "None"}, {0, 0, NULL}};

static const true_false_string locked_unlocked = {"Locked", "Unlocked"};

/* A byte with one bit for each input or output of a module, the lowest first. */
typedef struct {
    const int *hf;
    const int *hf_set; /* These two hold the number of the input or output. */
    const int *hf_clear;
    const char *say;
} bitmap_t;

static const bitmap_t outputs_on = {
    .hf = &hf_output_states, .hf_set = &hf_output_on, .hf_clear = &hf_output_off, .say = ", on: "};
static const bitmap_t outputs_locked = {.hf = &hf_output_locks, .hf_set = &hf_output_locked, .say = ", locked: "};
static const bitmap_t inputs_on = {
    .hf = &hf_input_states, .hf_set = &hf_input_on, .hf_clear = &hf_input_off, .say = ", on: "};
static const bitmap_t inputs_inverted = {
    .hf = &hf_input_inversions, .hf_set = &hf_input_inverted, .say = ", inverted: "};
static const bitmap_t inputs_locked = {.hf = &hf_input_locks, .hf_set = &hf_input_locked, .say = ", locked: "};

/* Returns whether any bit is set. */
static bool add_bitmap(cursor_t *cursor, const bitmap_t *bitmap, unsigned module, int modules)
{
    bool any = false;

    for (int i = 0; i < modules; i++) {
        int offset = cursor->offset;
        uint32_t bits;
        proto_item *item;

        if (!cursor_add_field(cursor, *bitmap->hf, 1, &bits, &item))
            break;

        proto_tree *tree = proto_item_add_subtree(item, ett_bitmap);
        unsigned first = (module + i) * OM_PER_MODULE;

        proto_item_append_text(item, " (%u to %u)", first, first + OM_PER_MODULE - 1);
        for (unsigned bit = 0; bit < OM_PER_MODULE; bit++) {
            const int *hf = bits >> bit & 1 ? bitmap->hf_set : bitmap->hf_clear;

            if (hf)
                add_generated_uint(tree, *hf, cursor->tvb, offset, 1, first + bit);
            if (bits >> bit & 1) {
                info_uint(cursor->frame->info, any ? " " : bitmap->say, first + bit);
                any = true;
            }
        }
    }
    return any;
}

static void add_states(cursor_t *cursor, const bitmap_t *bitmap, unsigned module, int modules)
{
    if (!add_bitmap(cursor, bitmap, module, modules) && !cursor->exhausted)
        info_add(cursor->frame->info, ", ", "none on");
}

/* Adds the fields of one input or output, in a subtree that bears its number. */
static void add_channel(cursor_t *cursor, om_thing_t thing, const layout_t *layout)
{
    proto_tree *parent = cursor->tree;
    int hf = om_field_of(thing.kind);
    int least;
    int most;

    layout_measure(layout, &least, &most);
    if (!cursor_need(cursor, least, proto_registrar_get_name(hf)))
        return;
    cursor->tree = proto_item_add_subtree(add_generated_uint(parent, hf, cursor->tvb, cursor->offset, 0, thing.number),
                                          ett_channel);
    om_add_name(cursor, thing);
    layout_walk(cursor, layout);
    om_report_readings(cursor, layout, thing);
    cursor->tree = parent;
}

static void add_module(cursor_t *cursor, om_kind_t kind, unsigned module, const layout_t *layout)
{
    for (unsigned i = 0; i < OM_PER_MODULE; i++)
        add_channel(cursor, (om_thing_t){.kind = kind, .number = module * OM_PER_MODULE + i}, layout);
}

static void dissect_list(cursor_t *cursor)
{
    add_states(cursor, om_payload_byte(cursor, 0) == LIST_OUTPUTS ? &outputs_on : &inputs_on, 0, cursor_left(cursor));
}

static void dissect_input_module(cursor_t *cursor)
{
    static const layout_t link[] = {{.hf = &hf_input_link, .size = 2}, {0}};
    static const layout_t dali[] = {{.hf = &hf_input_dali, .size = 1}, {0}};
    unsigned module = om_payload_byte(cursor, 0);

    add_states(cursor, &inputs_on, module, 1);
    add_bitmap(cursor, &inputs_inverted, module, 1);
    add_module(cursor, OM_INPUT, module, link);
    add_module(cursor, OM_INPUT, module, dali);
    add_bitmap(cursor, &inputs_locked, module, 1);
}

static void timer_before_type(const cursor_t *at, const layout_t *field)
{
    om_timer(at, field, hf_om_timer_seconds, tvb_get_uint8(at->tvb, at->offset + 2));
}

static void dissect_output_module(cursor_t *cursor)
{
    static const layout_t output[] = {
        {.hf = &hf_om_timer, .size = 2, .custom = timer_before_type},
        {.hf = &hf_om_timer_type, .size = 1},
        {.hf = &hf_om_level, .size = 1, .custom = om_level},
        {0},
    };
    unsigned module = om_payload_byte(cursor, 0);

    add_states(cursor, &outputs_on, module, 1);
    add_bitmap(cursor, &outputs_locked, module, 1);
    add_module(cursor, OM_OUTPUT, module, output);
}

static void current_timer(const cursor_t *at, const layout_t *field)
{
    om_timer(at, field, hf_om_timer_seconds, om_payload_byte(at, 6));
}

static void standard_timer(const cursor_t *at, const layout_t *field)
{
    om_timer(at, field, hf_standard_seconds, om_payload_byte(at, 7));
}

/* CRC-16/MODBUS over the counter at `offset`. It follows that with the high byte first. */
static uint16_t crc_of_counter(tvbuff_t *tvb, int offset)
{
    return crc16_plain_tvb_offset_seed(tvb, offset, COUNTER_SIZE, 0xFFFF);
}

static void counter_crc(const cursor_t *at, const layout_t *field)
{
    cursor_t cursor = *at;

    om_checksum(&cursor, field->size, crc_of_counter(at->tvb, at->offset - COUNTER_SIZE), hf_crc, hf_crc_status,
                &ei_crc);
}

/* One wrong CRC among those that follow damages the frame. */
static void check_counters(const cursor_t *cursor)
{
    for (int at = cursor->offset; at + CHECKED_COUNTER_SIZE <= cursor->end; at += CHECKED_COUNTER_SIZE) {
        if (crc_of_counter(cursor->tvb, at) != tvb_get_ntohs(cursor->tvb, at + COUNTER_SIZE))
            om_mark_damaged(cursor->frame);
    }
}

static void dissect_one_counter(cursor_t *cursor)
{
    static const layout_t counter[] = {{.hf = &hf_om_pulses, .size = COUNTER_SIZE, .say = "pulses"},
                                       {.hf = &hf_crc, .size = 2, .custom = counter_crc},
                                       {0}};

    check_counters(cursor);
    if (layout_walk(cursor, counter))
        om_report_readings(cursor, counter, (om_thing_t){.kind = OM_INPUT, .number = om_payload_word(cursor, 0)});
}

static void dissect_module_counters(cursor_t *cursor)
{
    static const layout_t counter[] = {
        {.hf = &hf_om_pulses, .size = COUNTER_SIZE, .say = ""}, {.hf = &hf_crc, .size = 2, .custom = counter_crc}, {0}};

    check_counters(cursor);
    add_module(cursor, OM_INPUT, om_payload_word(cursor, 0) / OM_PER_MODULE, counter);
}

static void dissect_counter_series(cursor_t *cursor)
{
    static const layout_t counter[] = {{.hf = &hf_om_pulses, .size = COUNTER_SIZE, .say = ""}, {0}};

    add_module(cursor, OM_PULSE_COUNTER, om_payload_byte(cursor, 0), counter);
    /* Which bytes this CRC covers is not known, and the gateway does not check it. */
    if (cursor_need(cursor, 2, "CRC")) {
        proto_tree_add_checksum(cursor->tree, cursor->tvb, cursor->offset, hf_crc, hf_crc_status, NULL,
                                cursor->frame->pinfo, 0, ENC_BIG_ENDIAN, PROTO_CHECKSUM_NO_FLAGS);
        cursor->offset += 2;
    }
}

/* The byte after the number says what it is the number of. */
static void shutter_number(const cursor_t *at, const layout_t *field)
{
    uint32_t number = cursor_peek(at, field->size);
    bool group = cursor_left(at) > 1 && om_payload_byte(at, 1) == 1;

    proto_tree_add_uint(at->tree, group ? hf_om_shutter_group : hf_om_shutter, at->tvb, at->offset, 1, number);
    info_uint(at->frame->info, group ? ", shutter group " : ", shutter ", number);
    if (!group)
        om_put_quoted(at->frame->info, om_add_name(at, (om_thing_t){.kind = OM_SHUTTER, .number = number}));
}

static void shutter_status(const cursor_t *at, const layout_t *field)
{
    static int *const bits[] = {&hf_shutter_direction, &hf_shutter_locked, NULL};
    uint32_t status = cursor_peek(at, field->size);

    proto_tree_add_bitmask(at->tree, at->tvb, at->offset, *field->hf, ett_bitmap, bits, ENC_BIG_ENDIAN);
    info_add(at->frame->info, ", direction: ", status & 1 ? "up" : "down");
    if (status & 2)
        info_add(at->frame->info, ", ", "locked");
}

static void shutter_groups(const cursor_t *at, const layout_t *field)
{
    uint32_t groups = cursor_peek(at, field->size);
    proto_item *item = proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, field->size, ENC_BIG_ENDIAN);
    proto_tree *tree = proto_item_add_subtree(item, ett_bitmap);

    for (unsigned group = 0; group < SHUTTER_GROUPS; group++) {
        if (groups >> group & 1)
            add_generated_uint(tree, hf_om_shutter_group, at->tvb, at->offset, field->size, group);
    }
}

static const layout_t list_head[] = {{.hf = &hf_list_type, .size = 1, .say = ""}, {0}};
static const layout_t input_head[] = {{.hf = &hf_om_module, .size = 1, .say = "input module"}, {0}};
static const layout_t output_head[] = {{.hf = &hf_om_module, .size = 1, .say = "output module"}, {0}};
static const layout_t detail_head[] = {{.hf = &hf_om_output, .size = 2, .say = "output", .custom = om_numbered}, {0}};
static const layout_t output_detail[] = {
    {.hf = &hf_output_state, .size = 1, .say = ""},
    {.hf = &hf_om_level, .size = 1, .say = "level", .custom = om_level},
    {.hf = &hf_level_min, .size = 1},
    {.hf = &hf_level_max, .size = 1},
    {.hf = &hf_om_timer_type, .size = 1},
    {.hf = &hf_standard_type, .size = 1},
    {.hf = &hf_om_timer, .size = 2, .say = "timer", .custom = current_timer},
    {.hf = &hf_standard_timer, .size = 2, .custom = standard_timer},
    {.hf = &hf_group_follow, .size = 2},
    {.hf = &hf_output_dali, .size = 1},
    {.hf = &hf_om_lock, .size = 1, .say = "", .flags = LAYOUT_OPTIONAL},
    {0},
};

static const layout_t counter_request[] = {{.hf = &hf_om_input, .size = 2, .say = "input", .custom = om_numbered},
                                           {.hf = &hf_counter_scope, .size = 1, .say = ""},
                                           {0}};
static const layout_t one_counter[] = {
    {.hf = &hf_om_input, .size = 2, .say = "input", .custom = om_numbered},
    {.hf = &hf_counter_scope, .size = 1},
    {0},
};
static const layout_t counter_series[] = {
    {.hf = &hf_series, .size = 1, .say = "series"}, {.hf = &hf_om_unused, .size = 1}, {0}};

static const layout_scale_t up_seconds = {.hf = &hf_up_seconds, .factor = 0.1};
static const layout_scale_t down_seconds = {.hf = &hf_down_seconds, .factor = 0.1};
static const layout_t shutter_head[] = {
    {.hf = &hf_om_shutter, .size = 1, .custom = shutter_number}, {.hf = &hf_shutter_scope, .size = 1}, {0}};
static const layout_t shutter_detail[] = {
    {.hf = &hf_shutter_status, .size = 1, .custom = shutter_status},
    {.hf = &hf_up_output, .size = 2, .say = "up on output"},
    {.hf = &hf_up_timer, .size = 2, .say = "for", .scale = &up_seconds},
    {.hf = &hf_down_output, .size = 2, .say = "down on output"},
    {.hf = &hf_down_timer, .size = 2, .say = "for", .scale = &down_seconds},
    {.hf = &hf_position, .size = 2},
    {.hf = &hf_wanted_position, .size = 2},
    {.hf = &hf_shutter_groups, .size = 2, .custom = shutter_groups},
    {0},
};
static const layout_t shutter_group_detail[] = {{.hf = &hf_shutter_status, .size = 1, .custom = shutter_status}, {0}};

static const om_instruction_t instructions[] = {
    {.letters = "DL",
     .name = "Device list",
     .head = list_head,
     .requests = OM_VARIANTS({.length = 1}),
     .replies = OM_VARIANTS({.length = 1,
                             .dissect = dissect_list,
                             .selectors = OM_FOR(LIST_OUTPUTS) | OM_FOR(LIST_INPUTS),
                             .longest = UINT8_MAX})},
    {.letters = "IC",
     .name = "Input configuration",
     .head = input_head,
     .requests = OM_VARIANTS({.length = 1}),
     .replies = OM_VARIANTS({.length = 28, .dissect = dissect_input_module})},
    {.letters = "OC",
     .name = "Output configuration",
     .head = output_head,
     .requests = OM_VARIANTS({.length = 1}),
     .replies = OM_VARIANTS({.length = 35, .dissect = dissect_output_module})},
    {.letters = "OD",
     .name = "Output detail",
     .head = detail_head,
     .requests = OM_VARIANTS({.length = 2}),
     .replies = OM_VARIANTS({.length = 15, .layout = output_detail}, {.length = 16, .layout = output_detail})},
    {.letters = "PC",
     .name = "Pulse counters",
     .requests = OM_VARIANTS({.length = 2, .layout = counter_series}, {.length = 3, .layout = counter_request}),
     .replies = OM_VARIANTS({.length = 9, .layout = one_counter, .dissect = dissect_one_counter},
                            {.length = 36, .layout = counter_series, .dissect = dissect_counter_series},
                            {.length = 51, .layout = counter_request, .dissect = dissect_module_counters})},
    {.letters = "sD",
     .name = "Shutter detail",
     .head = shutter_head,
     .requests = OM_VARIANTS({.length = 2}),
     .replies = OM_VARIANTS({.length = 17, .layout = shutter_detail, .selectors = OM_FOR(0)},
                            {.length = 3, .layout = shutter_group_detail, .selectors = OM_FOR(1)})},
    {0},
};

const om_instruction_t *om_register_io(int proto)
{
    static hf_register_info hf[] = {
        {&hf_list_type, {"List", "openmotics.list", FT_UINT8, BASE_DEC, VALS(list_types), 0x0, NULL, HFILL}},
        {&hf_input_states, {"Input states", "openmotics.input.states", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_input_on,
         {"Input on", "openmotics.input.on", FT_UINT32, BASE_DEC, NULL, 0x0, "The number of an input that is pressed",
          HFILL}},
        {&hf_input_off,
         {"Input off", "openmotics.input.off", FT_UINT32, BASE_DEC, NULL, 0x0,
          "The number of an input that is released", HFILL}},
        {&hf_input_inversions,
         {"Inverted inputs", "openmotics.input.inversions", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_input_inverted,
         {"Normally closed input", "openmotics.input.inverted", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_input_locks, {"Input locks", "openmotics.input.locks", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_input_locked, {"Locked input", "openmotics.input.locked", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_input_link,
         {"Link", "openmotics.input.link", FT_UINT16, BASE_DEC | BASE_RANGE_STRING, RVALS(input_links), 0x0,
          "What the input triggers", HFILL}},
        {&hf_input_dali,
         {"DALI link", "openmotics.input.dali", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(input_dali_links), 0x0,
          NULL, HFILL}},
        {&hf_output_states, {"Output states", "openmotics.output.states", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_output_on,
         {"Output on", "openmotics.output.on", FT_UINT32, BASE_DEC, NULL, 0x0, "The number of an output that is on",
          HFILL}},
        {&hf_output_off,
         {"Output off", "openmotics.output.off", FT_UINT32, BASE_DEC, NULL, 0x0, "The number of an output that is off",
          HFILL}},
        {&hf_output_locks, {"Output locks", "openmotics.output.locks", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_output_locked, {"Locked output", "openmotics.output.locked", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_output_state, {"State", "openmotics.output.state", FT_UINT8, BASE_DEC, VALS(om_off_on), 0x0, NULL, HFILL}},
        {&hf_output_dali,
         {"DALI link", "openmotics.output.dali", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(output_dali_links), 0x0,
          NULL, HFILL}},
        {&hf_group_follow,
         {"Follower", "openmotics.output.follower", FT_UINT16, BASE_DEC | BASE_RANGE_STRING, RVALS(group_links), 0x0,
          "The group action that a change of state runs", HFILL}},
        {&hf_level_min, {"Lowest dimmer level", "openmotics.level.min", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_level_max, {"Highest dimmer level", "openmotics.level.max", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_standard_type,
         {"Standard timer unit", "openmotics.standard_timer.type", FT_UINT8, BASE_DEC, VALS(om_timer_types), 0x0, NULL,
          HFILL}},
        {&hf_standard_timer,
         {"Standard timer count", "openmotics.standard_timer", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_standard_seconds,
         {"Standard timer", "openmotics.standard_timer.seconds", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds,
          0x0, NULL, HFILL}},
        {&hf_counter_scope,
         {"Counters", "openmotics.pulses.scope", FT_UINT8, BASE_DEC, VALS(counter_scopes), 0x0, NULL, HFILL}},
        {&hf_series, {"Series", "openmotics.pulses.series", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_crc, {"Counter CRC", "openmotics.pulses.crc", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc_status,
         {"Counter CRC status", "openmotics.pulses.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0,
          NULL, HFILL}},
        {&hf_shutter_scope,
         {"Detail of", "openmotics.shutter.scope", FT_UINT8, BASE_DEC, VALS(shutter_scopes), 0x0, NULL, HFILL}},
        {&hf_shutter_status, {"Status", "openmotics.shutter.status", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_shutter_direction,
         {"Direction", "openmotics.shutter.up", FT_BOOLEAN, 8, TFS(&tfs_up_down), 0x01, NULL, HFILL}},
        {&hf_shutter_locked,
         {"Lock", "openmotics.shutter.locked", FT_BOOLEAN, 8, TFS(&locked_unlocked), 0x02, NULL, HFILL}},
        {&hf_up_output, {"Up output", "openmotics.shutter.up_output", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_up_timer, {"Up timer count", "openmotics.shutter.up_timer", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_up_seconds,
         {"Up timer", "openmotics.shutter.up_timer.seconds", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds,
          0x0, NULL, HFILL}},
        {&hf_down_output,
         {"Down output", "openmotics.shutter.down_output", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_down_timer,
         {"Down timer count", "openmotics.shutter.down_timer", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_down_seconds,
         {"Down timer", "openmotics.shutter.down_timer.seconds", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds,
          0x0, NULL, HFILL}},
        {&hf_position,
         {"Position", "openmotics.shutter.position", FT_UINT16, BASE_DEC, NULL, 0x0, "0 is open, 65535 closed", HFILL}},
        {&hf_wanted_position,
         {"Requested position", "openmotics.shutter.requested_position", FT_UINT16, BASE_DEC, NULL, 0x0,
          "0 is open, 65535 closed", HFILL}},
        {&hf_shutter_groups, {"Groups", "openmotics.shutter.groups", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_crc, {"openmotics.pulses.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad pulse counter CRC", EXPFILL}},
    };
    static int *ett[] = {&ett_bitmap, &ett_channel};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    return instructions;
}
