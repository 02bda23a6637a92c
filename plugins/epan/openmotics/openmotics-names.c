/* Names of outputs, inputs and the like. Each link has its own, and a name holds from the frame that shows it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-names.h"

#include "kit/dependencies.h"
#include "kit/history.h"
#include "openmotics/openmotics-values.h"

#define ERASED 0xFF

typedef struct {
    const char *text;
    om_stored_t stored;
} name_t;

typedef struct {
    wmem_map_t *histories; /* By thing. Each holds an index into `names` plus 1, or 0 for no name. */
    wmem_array_t *names;
} directory_t;

static const link_slot_t directory_slot = LINK_SLOT(directory_t);

static int hf_name = -1;
static int hf_extra_sensor = -1;
static int hf_can_control = -1;
static int hf_ucan = -1;
static int hf_slot = -1;

static const struct {
    const char *words;
    const int *hf;
} kinds[OM_KINDS] = {
    [OM_MASTER] = {.words = "master"},
    [OM_OUTPUT] = {.words = "output", .hf = &hf_om_output},
    [OM_INPUT] = {.words = "input", .hf = &hf_om_input},
    [OM_SENSOR] = {.words = "sensor", .hf = &hf_om_sensor},
    [OM_EXTRA_SENSOR] = {.words = "extra sensor", .hf = &hf_extra_sensor},
    [OM_SHUTTER] = {.words = "shutter", .hf = &hf_om_shutter},
    [OM_GROUP_ACTION] = {.words = "group action", .hf = &hf_om_group_action},
    [OM_VALIDATION_BIT] = {.words = "validation bit", .hf = &hf_om_validation_bit},
    [OM_PULSE_COUNTER] = {.words = "pulse counter", .hf = &hf_om_pulse_counter},
    [OM_OUTPUT_MODULE] = {.words = "output module", .hf = &hf_om_module},
    [OM_INPUT_MODULE] = {.words = "input module", .hf = &hf_om_module},
    [OM_SENSOR_MODULE] = {.words = "sensor module", .hf = &hf_om_module},
    [OM_CAN_CONTROL] = {.words = "CAN Control", .hf = &hf_can_control},
    [OM_UCAN] = {.words = "uCAN", .hf = &hf_ucan},
    [OM_UCAN_SENSOR] = {.words = "uCAN sensor"},
    [OM_SLOT] = {.words = "slot", .hf = &hf_slot},
};

int om_field_of(om_kind_t kind)
{
    return *kinds[kind].hf;
}

om_kind_t om_kind_of(const int *hf)
{
    for (om_kind_t kind = OM_OUTPUT; kind < OM_KINDS; kind++) {
        if (kinds[kind].hf == hf)
            return kind;
    }
    return OM_MASTER;
}

void om_put_thing(info_line_t *text, om_thing_t thing)
{
    info_add(text, kinds[thing.kind].words, "");
    if (thing.kind != OM_MASTER)
        info_uint(text, " ", thing.number);
}

void om_put_quoted(info_line_t *text, const char *name)
{
    if (name) {
        info_add(text, " \"", name);
        info_add(text, "\"", "");
    }
}

void om_put_name(info_line_t *text, const uint8_t *bytes, int length)
{
    while (length > 0 && (bytes[length - 1] == ERASED || bytes[length - 1] == 0))
        length--;
    for (int i = 0; i < length; i++) {
        if (g_ascii_isprint(bytes[i]))
            info_add(text, "", (const char[]){(char)bytes[i], '\0'});
        else
            info_hex(text, "\\x", bytes[i], 2);
    }
}

void om_depend_on(const frame_t *frame, const om_stored_t *value)
{
    for (unsigned i = 0; i < value->packet_count; i++) {
        if (value->packets[i] != frame->pinfo->num)
            dependencies_mark(frame, value->packets[i]);
    }
}

static void *key_of(om_thing_t thing)
{
    return GUINT_TO_POINTER(thing.number * OM_KINDS + thing.kind);
}

static const name_t *find_name(const frame_t *frame, om_thing_t thing)
{
    const directory_t *directory = link_state(frame->link, &directory_slot);
    const history_t *history = directory->histories ? wmem_map_lookup(directory->histories, key_of(thing)) : NULL;
    uint32_t position = history ? history_get(history, frame) : 0;

    return position ? wmem_array_index(directory->names, position - 1) : NULL;
}

const char *om_name_of(const frame_t *frame, om_thing_t thing)
{
    const name_t *name = find_name(frame, thing);

    if (!name)
        return NULL;
    om_depend_on(frame, &name->stored);
    return name->text;
}

static history_t *history_of(directory_t *directory, om_thing_t thing)
{
    if (!directory->histories) {
        directory->histories = wmem_map_new(wmem_file_scope(), g_direct_hash, g_direct_equal);
        directory->names = wmem_array_new(wmem_file_scope(), sizeof(name_t));
    }

    history_t *history = wmem_map_lookup(directory->histories, key_of(thing));

    if (!history) {
        history = wmem_new0(wmem_file_scope(), history_t);
        wmem_map_insert(directory->histories, key_of(thing), history);
    }
    return history;
}

void om_learn_name(const frame_t *frame, om_thing_t thing, const om_stored_t *stored)
{
    directory_t *directory = link_state(frame->link, &directory_slot);
    const name_t *before = find_name(frame, thing);
    info_line_t text;

    info_init(&text, true);
    if (stored)
        om_put_name(&text, stored->bytes, OM_MAX_VALUE);
    if (g_str_equal(text.chars, before ? before->text : ""))
        return;

    history_t *history = history_of(directory, thing);

    if (stored && text.length > 0) {
        name_t name = {.text = wmem_strdup(wmem_file_scope(), text.chars), .stored = *stored};

        wmem_array_append_one(directory->names, name);
        history_set(history, frame, wmem_array_get_count(directory->names));
    } else {
        history_set(history, frame, 0);
    }
}

static void forget_name(void *key _U_, void *history, void *frame)
{
    history_set(history, frame, 0);
}

void om_forget_names(const frame_t *frame)
{
    const directory_t *directory = link_state(frame->link, &directory_slot);

    if (directory->histories)
        wmem_map_foreach(directory->histories, forget_name, (void *)frame);
}

const char *om_add_name(const cursor_t *at, om_thing_t thing)
{
    /* The number in a damaged frame may be another's. */
    const char *name = at->frame->intact ? om_name_of(at->frame, thing) : NULL;

    if (name)
        add_generated_string(at->tree, hf_name, at->tvb, at->offset, 0, name);
    return name;
}

void om_numbered(const cursor_t *at, const layout_t *field)
{
    om_thing_t thing = {.kind = om_kind_of(field->hf), .number = cursor_peek(at, field->size)};

    proto_tree_add_uint(at->tree, *field->hf, at->tvb, at->offset, field->size, thing.number);

    const char *name = om_add_name(at, thing);

    if (om_say_label(at, field)) {
        info_uint(at->frame->info, "", thing.number);
        om_put_quoted(at->frame->info, name);
    }
}

void om_register_names(int proto)
{
    static hf_register_info hf[] = {
        {&hf_name,
         {"Name", "openmotics.name", FT_STRING, BASE_NONE, NULL, 0x0,
          "Of the output, input or the like, as the capture has shown it in the master's memory", HFILL}},
        {&hf_extra_sensor, {"Extra sensor", "openmotics.extra_sensor", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_can_control,
         {"CAN Control number", "openmotics.memory.can_control", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucan, {"uCAN number", "openmotics.memory.ucan", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_slot,
         {"Slot", "openmotics.memory.slot", FT_UINT16, BASE_DEC, NULL, 0x0,
          "Holds one basic action. A group action is a run of slots", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
