/* The BSMP message and its commands (sections 3.1.3 and 3.3 to 3.10).
 *
 *     +---------+--------+-----+------+
 *     | command | LENGTH | ids | data |
 *     +---------+--------+-----+------+
 *          1        2    |<- LENGTH ->|
 *
 *     command  even in a request, odd or from 0xE0 in an answer; a curve block (0x41) goes both ways
 *     LENGTH   big-endian
 *     ids      of the variable, group, curve or function that a request is about. Only a block's answer repeats them.
 *
 *     20 00 03  04  12 34     Write Variable 4 with the value 12 34
 *     E6 00 00                refused: Read-Only
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "kit/sightings.h"

#include <wsutil/pint.h>

#define MAX_IDS_SAID 16

/* In a call that names a supply's parameter, behind the function's id. */
#define PARAMETER_OFFSET 1
#define INDEX_OFFSET 3
#define PARAMETER_CALL_LENGTH 5

/* The ids with which a request begins. */
typedef enum {
    ABOUT_NODE,
    ABOUT_VARIABLE,
    ABOUT_TWO_VARIABLES,
    ABOUT_GROUP,
    ABOUT_CURVE,
    ABOUT_BLOCK,
    ABOUT_FUNCTION,
} subject_t;

typedef struct {
    /* Takes what follows a request's ids, or all of an answer. NULL if there is nothing. */
    void (*dissect)(bsmp_message_t *message);
    /* The rest is for requests. In the Info column, the ids follow the verb. */
    const char *verb;
    subject_t subject;
} command_t;

static int hf_command = -1;
static int hf_length = -1;
static int hf_request = -1;
static int hf_group = -1;
static int hf_operation = -1;
static int hf_curve = -1;
static int hf_curve_name = -1;
static int hf_block = -1;
static int hf_function = -1;
static int hf_function_name = -1;

static value_string command_names[UINT8_MAX + 2];

static const value_string operations[] = {
    {'A', "AND"}, {'C', "CLEAR"}, {'O', "OR"}, {'S', "SET"}, {'T', "TOGGLE"}, {'X', "XOR"}, {0, NULL},
};

static const int subject_lengths[] = {
    [ABOUT_NODE] = 0,     [ABOUT_VARIABLE] = 1, [ABOUT_TWO_VARIABLES] = 2,
    [ABOUT_GROUP] = 1,    [ABOUT_CURVE] = 1,    [ABOUT_BLOCK] = BSMP_BLOCK_IDS_LENGTH,
    [ABOUT_FUNCTION] = 1,
};

static const command_t *command_of(uint8_t code, bool answer);

/* Adds the ids that stand at `offset`, or with BSMP_ABSENT repeats them. Returns the last item. */
static proto_item *add_subject(const bsmp_message_t *message, subject_t subject, const bsmp_request_t *ids, int offset)
{
    proto_tree *tree = message->frame->tree;
    int second = offset == BSMP_ABSENT ? BSMP_ABSENT : offset + 1;
    proto_item *item = NULL;

    if (subject == ABOUT_VARIABLE || subject == ABOUT_TWO_VARIABLES) {
        item = bsmp_add_variable(message, tree, offset, ids->id);
    } else if (subject == ABOUT_GROUP) {
        item = bsmp_add_uint(message, tree, hf_group, offset, 1, ids->id);
    } else if (subject == ABOUT_CURVE || subject == ABOUT_BLOCK) {
        const bsmp_curve_t *curve = bsmp_supply_curve(message->supply, ids->id);

        item = bsmp_add_id(message, tree, offset, hf_curve, ids->id, hf_curve_name, curve ? curve->sample.name : NULL);
    } else if (subject == ABOUT_FUNCTION) {
        const bsmp_function_t *function = bsmp_function(message, ids->id);

        item = bsmp_add_id(message, tree, offset, hf_function, ids->id, hf_function_name,
                           function ? function->name : NULL);
    }
    if (subject == ABOUT_TWO_VARIABLES) {
        proto_item_append_text(item, " (written)");
        item = bsmp_add_variable(message, tree, second, ids->read_id);
        proto_item_append_text(item, " (read)");
    } else if (subject == ABOUT_BLOCK) {
        item = bsmp_add_uint(message, tree, hf_block, second, 2, ids->block);
    }
    return item;
}

static void say_named(info_line_t *info, const char *name, const char *noun, uint8_t id)
{
    if (name)
        info_put(info, name);
    else
        info_uint(info, noun, id);
}

static void say_subject(const bsmp_message_t *message, subject_t subject, const bsmp_request_t *ids)
{
    info_line_t *info = message->frame->info;

    if (subject == ABOUT_VARIABLE || subject == ABOUT_TWO_VARIABLES) {
        bsmp_say_variable(message, info, ids->id);
    } else if (subject == ABOUT_GROUP) {
        info_uint(info, "group ", ids->id);
    } else if (subject == ABOUT_CURVE || subject == ABOUT_BLOCK) {
        const bsmp_curve_t *curve = bsmp_supply_curve(message->supply, ids->id);

        say_named(info, curve ? curve->sample.name : NULL, "curve ", ids->id);
    } else if (subject == ABOUT_FUNCTION) {
        const bsmp_function_t *function = bsmp_function(message, ids->id);

        say_named(info, function ? function->name : NULL, "function ", ids->id);
    }
    if (subject == ABOUT_BLOCK) {
        info_uint(info, ", block ", ids->block);
    } else if (subject == ABOUT_TWO_VARIABLES) {
        info_put(info, " and read ");
        bsmp_say_variable(message, info, ids->read_id);
    }
}

static void say_request(const bsmp_message_t *message, const bsmp_request_t *request)
{
    const command_t *command = command_of(request->command, false);
    const char *name = bsmp_command_name(request->command);
    info_line_t *info = message->frame->info;

    if (!name) {
        info_hex(info, "Command 0x", request->command, 2);
    } else if (!command->verb) {
        info_add(info, name, " as a request");
    } else if (!request->has_ids) {
        info_put(info, name);
    } else {
        info_put(info, command->verb);
        say_subject(message, command->subject, request);
    }
}

/* Repeats the request's ids as generated fields. A value is that of the variable that was read, and a block has its
 * own.
 */
static void repeat_ids(const bsmp_message_t *message, const bsmp_request_t *request)
{
    if (!request->has_ids || message->command == BSMP_BLOCK)
        return;
    if (message->command == BSMP_VALUE && request->command == BSMP_WRITE_READ)
        add_subject(message, ABOUT_VARIABLE, &(bsmp_request_t){.id = request->read_id}, BSMP_ABSENT);
    else
        add_subject(message, command_of(request->command, false)->subject, request, BSMP_ABSENT);
}

/* Begins an answer's Info line: "Write variable 4 → ". `request` may be NULL, or one that the answer does not fit. */
static void begin_answer(const bsmp_message_t *message, const bsmp_request_t *request)
{
    if (request)
        say_request(message, request);
    if (request && message->request) {
        repeat_ids(message, request);
        bsmp_repeat_parameter(message, request);
    }
    info_answer(message->frame->info, request ? "" : NULL, "");
}

/* The id of what an answer with data is about, or BSMP_ABSENT. */
static int answered_id(const bsmp_message_t *message)
{
    const bsmp_request_t *request = message->request;

    if (!request || !request->has_ids || !command_of(request->command, false)->verb)
        return BSMP_ABSENT;
    return bsmp_answered_id(request);
}

static void read_parameter(const cursor_t *payload, bsmp_request_t *ids)
{
    bool names_parameter = ids->id >= SUPPLY_SET_PARAM && ids->id <= SUPPLY_LOAD_PARAM;

    if (!names_parameter || cursor_left(payload) < PARAMETER_CALL_LENGTH ||
        !cursor_is_captured(payload, payload->offset, PARAMETER_CALL_LENGTH))
        return;

    const uint8_t *bytes = cursor_bytes(payload, payload->offset, PARAMETER_CALL_LENGTH);

    ids->has_parameter = true;
    ids->parameter = pletohu16(bytes + PARAMETER_OFFSET);
    ids->index = pletohu16(bytes + INDEX_OFFSET);
}

static bsmp_request_t read_ids(const bsmp_message_t *message)
{
    const cursor_t *payload = &message->payload;
    subject_t subject = command_of(message->command, false)->subject;
    int length = subject_lengths[subject];
    bsmp_request_t ids = {.command = message->command, .has_ids = cursor_left(payload) >= length};

    if (!ids.has_ids || length == 0)
        return ids;

    const uint8_t *bytes = cursor_bytes(payload, payload->offset, length);

    ids.id = bytes[0];
    if (subject == ABOUT_TWO_VARIABLES)
        ids.read_id = bytes[1];
    else if (subject == ABOUT_BLOCK)
        ids.block = pntohu16(bytes + 1);
    else if (subject == ABOUT_FUNCTION)
        read_parameter(payload, &ids);
    return ids;
}

/* How many of the subject's kind the node has listed, or else may have. */
static unsigned count_of(const bsmp_facts_t *facts, subject_t subject)
{
    switch (subject) {
    case ABOUT_GROUP:
        return facts->group_count ? facts->group_count : BSMP_MAX_GROUPS;
    case ABOUT_CURVE:
    case ABOUT_BLOCK:
        return facts->curves ? facts->curves->length / BSMP_CURVE_ENTRY_LENGTH : BSMP_MAX_ENTITIES;
    case ABOUT_FUNCTION:
        return facts->function_width ? facts->functions->length / facts->function_width : BSMP_MAX_ENTITIES;
    default:
        return facts->variables ? facts->variables->length : BSMP_MAX_ENTITIES;
    }
}

static void check_id(const bsmp_message_t *message, proto_item *item, subject_t subject, uint8_t id)
{
    unsigned count = count_of(message->facts, subject);

    if (id >= count)
        warn_expert(message->frame, item, &message->frame->fields->ei_out_of_range,
                    "ID %u does not exist: the node has no more than %u of this kind", id, count);
}

static bool dissect_ids(bsmp_message_t *message, const bsmp_request_t *ids)
{
    subject_t subject = command_of(message->command, false)->subject;

    if (subject == ABOUT_NODE)
        return true;
    if (!cursor_need(&message->payload, subject_lengths[subject], "ID"))
        return false;

    proto_item *item = add_subject(message, subject, ids, message->payload.offset);

    message->payload.offset += subject_lengths[subject];
    check_id(message, item, subject, subject == ABOUT_TWO_VARIABLES ? MAX(ids->id, ids->read_id) : ids->id);
    if (subject == ABOUT_BLOCK)
        bsmp_check_block(message, item, ids->id, ids->block);
    return true;
}

static void dissect_member_ids(bsmp_message_t *message)
{
    frame_t *frame = message->frame;
    cursor_t *payload = &message->payload;
    int count = MIN(cursor_left(payload), BSMP_MAX_ENTITIES);
    int previous = BSMP_ABSENT;
    bool warned = false;

    info_add(frame->info, count == 0 ? "no " : "", plurality(count, "variable", "variables"));
    for (int i = 0; i < count; i++, payload->offset++) {
        uint8_t id = tvb_get_uint8(payload->tvb, payload->offset);
        proto_item *item = bsmp_add_variable(message, payload->tree, payload->offset, id);

        if (i < MAX_IDS_SAID)
            info_uint(frame->info, i ? ", " : " ", id);
        if (id <= previous && !warned)
            warn_expert(frame, item, &frame->fields->ei_out_of_range,
                        "The IDs of a group must ascend, but %u follows %d", id, previous);
        else if (!warned)
            check_id(message, item, ABOUT_VARIABLE, id);
        warned = warned || id <= previous || id >= count_of(message->facts, ABOUT_VARIABLE);
        previous = id;
    }
    if (count > MAX_IDS_SAID) {
        info_uint(frame->info, " and ", count - MAX_IDS_SAID);
        info_add(frame->info, "", " more");
    }
}

static void dissect_create_group(bsmp_message_t *message)
{
    if (!cursor_need(&message->payload, 1, "Variable"))
        return;
    info_put(message->frame->info, ", ");
    dissect_member_ids(message);
}

static void dissect_value(bsmp_message_t *message)
{
    bsmp_dissect_value(message, answered_id(message), BSMP_AS_READ);
}

static void dissect_group_values(bsmp_message_t *message)
{
    bsmp_dissect_group_values(message, answered_id(message), BSMP_AS_READ);
}

static void dissect_write(bsmp_message_t *message)
{
    bsmp_dissect_value(message, message->request->id, BSMP_AS_WRITTEN);
}

static void dissect_write_group(bsmp_message_t *message)
{
    bsmp_dissect_group_values(message, message->request->id, BSMP_AS_WRITTEN);
}

static void dissect_operation(bsmp_message_t *message)
{
    if (!cursor_add_said(&message->payload, hf_operation, 1, "operation", NULL))
        return;
    if (message->command == BSMP_OPERATE)
        bsmp_dissect_value(message, message->request->id, BSMP_AS_MASK);
    else
        bsmp_dissect_group_values(message, message->request->id, BSMP_AS_MASK);
}

static void dissect_block(bsmp_message_t *message)
{
    bsmp_request_t ids = message->answer ? read_ids(message) : *message->request;

    if (message->answer && !dissect_ids(message, &ids)) {
        info_put(message->frame->info, "block");
        return;
    }
    /* Otherwise the request's words have named the block. */
    if (message->answer && (!message->request || message->request->command != BSMP_READ_BLOCK)) {
        say_subject(message, ABOUT_BLOCK, &ids);
        info_put(message->frame->info, ", ");
    }
    bsmp_dissect_block(message, ids.id, ids.block);
}

static void dissect_call(bsmp_message_t *message)
{
    bsmp_dissect_arguments(message, message->request->id);
}

static void dissect_return(bsmp_message_t *message)
{
    bsmp_dissect_arguments(message, answered_id(message));
}

static void dissect_ok(bsmp_message_t *message)
{
    const bsmp_request_t *request = message->request;

    info_put(message->frame->info, "OK");
    if (request && request->command == BSMP_CREATE_GROUP && request->id) {
        add_subject(message, ABOUT_GROUP, request, BSMP_ABSENT);
        info_uint(message->frame->info, ", group ", request->id);
    }
}

static void dissect_error(bsmp_message_t *message)
{
    info_add(message->frame->info, "error: ", bsmp_command_name(message->command));
    bsmp_warn_error_reply(message, message->command_item, bsmp_command_name(message->command));
}

static void dissect_unknown(bsmp_message_t *message)
{
    cursor_t *payload = &message->payload;

    if (message->answer)
        info_hex(message->frame->info, "answer 0x", message->command, 2);
    if (cursor_left(payload) > 0) {
        info_put(message->frame->info, ", data: ");
        bsmp_say_bytes(message, message->frame->info, payload, cursor_left(payload));
    }
    cursor_undecoded(payload);
}

static const command_t commands[UINT8_MAX + 1] = {
    [BSMP_QUERY_VERSION] = {.verb = "Query version", .subject = ABOUT_NODE},
    [BSMP_VERSION] = {.dissect = bsmp_dissect_version},
    [BSMP_QUERY_VARIABLES] = {.verb = "List variables", .subject = ABOUT_NODE},
    [BSMP_VARIABLES] = {.dissect = bsmp_dissect_variable_list},
    [BSMP_QUERY_GROUPS] = {.verb = "List groups", .subject = ABOUT_NODE},
    [BSMP_GROUPS] = {.dissect = bsmp_dissect_group_list},
    [BSMP_QUERY_GROUP] = {.verb = "Query ", .subject = ABOUT_GROUP},
    [BSMP_GROUP] = {.dissect = dissect_member_ids},
    [BSMP_QUERY_CURVES] = {.verb = "List curves", .subject = ABOUT_NODE},
    [BSMP_CURVES] = {.dissect = bsmp_dissect_curve_list},
    [BSMP_QUERY_DIGEST] = {.verb = "Query MD5 of ", .subject = ABOUT_CURVE},
    [BSMP_DIGEST] = {.dissect = bsmp_dissect_digest},
    [BSMP_QUERY_FUNCTIONS] = {.verb = "List functions", .subject = ABOUT_NODE},
    [BSMP_FUNCTIONS] = {.dissect = bsmp_dissect_function_list},
    [BSMP_READ] = {.verb = "Read ", .subject = ABOUT_VARIABLE},
    [BSMP_VALUE] = {.dissect = dissect_value},
    [BSMP_READ_GROUP] = {.verb = "Read ", .subject = ABOUT_GROUP},
    [BSMP_GROUP_VALUES] = {.dissect = dissect_group_values},
    [BSMP_WRITE] = {.verb = "Write ", .subject = ABOUT_VARIABLE, .dissect = dissect_write},
    [BSMP_WRITE_GROUP] = {.verb = "Write ", .subject = ABOUT_GROUP, .dissect = dissect_write_group},
    [BSMP_OPERATE] = {.verb = "Modify ", .subject = ABOUT_VARIABLE, .dissect = dissect_operation},
    [BSMP_OPERATE_GROUP] = {.verb = "Modify ", .subject = ABOUT_GROUP, .dissect = dissect_operation},
    [BSMP_WRITE_READ] = {.verb = "Write ", .subject = ABOUT_TWO_VARIABLES, .dissect = dissect_write},
    [BSMP_CREATE_GROUP] = {.verb = "Create group", .subject = ABOUT_NODE, .dissect = dissect_create_group},
    [BSMP_REMOVE_GROUPS] = {.verb = "Remove all groups", .subject = ABOUT_NODE},
    [BSMP_READ_BLOCK] = {.verb = "Read ", .subject = ABOUT_BLOCK},
    [BSMP_BLOCK] = {.verb = "Write ", .subject = ABOUT_BLOCK, .dissect = dissect_block},
    [BSMP_RECALCULATE] = {.verb = "Recalculate MD5 of ", .subject = ABOUT_CURVE},
    [BSMP_CALL] = {.verb = "Call ", .subject = ABOUT_FUNCTION, .dissect = dissect_call},
    [BSMP_RETURN] = {.dissect = dissect_return},
    [BSMP_FUNCTION_ERROR] = {.dissect = bsmp_dissect_function_error},
    [BSMP_OK] = {.dissect = dissect_ok},
    [BSMP_MALFORMED] = {.dissect = dissect_error},
    [BSMP_UNSUPPORTED] = {.dissect = dissect_error},
    [BSMP_INVALID_ID] = {.dissect = dissect_error},
    [BSMP_INVALID_VALUE] = {.dissect = dissect_error},
    [BSMP_INVALID_SIZE] = {.dissect = dissect_error},
    [BSMP_READ_ONLY] = {.dissect = dissect_error},
    [BSMP_NO_MEMORY] = {.dissect = dissect_error},
    [BSMP_BUSY] = {.dissect = dissect_error},
};

/* A node's code in a request is as unknown as an unassigned one. */
static const command_t *command_of(uint8_t code, bool answer)
{
    static const command_t unknown = {.dissect = dissect_unknown};
    bool known = answer ? bsmp_command_name(code) != NULL : commands[code].verb != NULL;

    return known ? &commands[code] : &unknown;
}

static void count_as(frame_t *frame, uint8_t request_code)
{
    frame->outcome.command =
        command_of(request_code, false)->verb ? bsmp_command_name(request_code) : "Unknown command";
}

static void name_device(const frame_t *frame, unsigned node)
{
    if (node <= UINT8_MAX)
        frame_name_device(frame, bsmp_node_name(node));
}

void bsmp_name_request(frame_t *frame, const bsmp_request_t *request)
{
    bsmp_message_t message = {.frame = frame, .answer = true, .node = request->node, .request = request};

    bsmp_use_facts(&message, request->facts);
    count_as(frame, request->command);
    name_device(frame, request->node);
    begin_answer(&message, request);
}

static void name_ends(const bsmp_message_t *message)
{
    frame_t *frame = message->frame;

    frame_infer_direction(frame, message->answer ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE);
    name_device(frame, message->node);
    if (!message->answer)
        frame_name_ends(frame, "master", bsmp_node_name(message->node));
    else
        frame_name_ends(frame, bsmp_is_multicast(message->node) ? "node" : bsmp_node_name(message->node), "master");
}

static void report_node(const bsmp_message_t *message)
{
    unsigned node = message->node;

    if (!sightings_wanted() || message->doubtful || node == BSMP_UNKNOWN_NODE || bsmp_is_multicast(node))
        return;

    sighting_t sighting = {
        .role = message->answer ? SIGHTING_HEARD : SIGHTING_ADDRESSED,
        .device = bsmp_node_name(node),
        .kind = message->supply ? message->supply->name : NULL,
        .filter = "bsmp",
    };

    if (node != BSMP_ONLY_NODE)
        sighting.filter = wmem_strdup_printf(message->frame->pinfo->pool, "bsmp.node == %u", node);
    sightings_report(message->frame, &sighting);
}

static void dissect_request(bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    const command_t *command = command_of(message->command, false);
    bsmp_request_t ids = read_ids(message);

    count_as(message->frame, message->command);
    bsmp_pair_request(message, envelope, &ids);
    name_ends(message);
    report_node(message);
    bsmp_show_supply(message);
    bsmp_check_password(message);
    say_request(message, &ids);
    if (dissect_ids(message, &ids) && command->dissect)
        command->dissect(message);
    cursor_finish(&message->payload);
}

static void dissect_answer(bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    frame_t *frame = message->frame;
    const bsmp_request_t *paired = bsmp_pair_answer(message, envelope);

    name_ends(message);
    report_node(message);
    bsmp_show_supply(message);
    bsmp_check_password(message);
    if (paired) {
        count_as(frame, paired->command);
        add_generated_uint(frame->tree, hf_request, NULL, 0, 0, paired->command);
    }
    begin_answer(message, paired);
    command_of(message->command, true)->dissect(message);
    bsmp_warn_of_faults(message);
    cursor_finish(&message->payload);
    if (message->request && message->request->command == BSMP_BLOCK && bsmp_command_name(message->command))
        bsmp_export_write_result(message);
}

void bsmp_dissect_message(cursor_t *cursor, const bsmp_envelope_t *envelope)
{
    frame_t *frame = cursor->frame;
    bsmp_message_t message = {.frame = frame};
    proto_item *length_item;
    uint32_t command;
    uint32_t length;

    if (!cursor_add_field(cursor, hf_command, 1, &command, &message.command_item) ||
        !cursor_add_field(cursor, hf_length, 2, &length, &length_item))
        return;
    if ((int)length != cursor_left(cursor)) {
        warn_expert(frame, length_item, &frame->fields->ei_short, "LENGTH is %u, but the payload has %d byte%s", length,
                    cursor_left(cursor), plurality(cursor_left(cursor), "", "s"));
        info_mark(frame->info, "[bad length]");
        frame->intact = false;
        frame->learn = false;
    }
    message.payload = *cursor;
    message.command = (uint8_t)command;
    message.answer = bsmp_comes_from_node(&message, envelope);
    if (message.answer)
        dissect_answer(&message, envelope);
    else
        dissect_request(&message, envelope);
}

void bsmp_register_commands(int proto)
{
    static hf_register_info hf[] = {
        {&hf_command, {"Command", "bsmp.command", FT_UINT8, BASE_HEX, VALS(command_names), 0x0, NULL, HFILL}},
        {&hf_length, {"Length", "bsmp.length", FT_UINT16, BASE_DEC, NULL, 0x0, "Of the payload", HFILL}},
        {&hf_request,
         {"Request", "bsmp.request", FT_UINT8, BASE_HEX, VALS(command_names), 0x0, "The command that is answered",
          HFILL}},
        {&hf_group,
         {"Group", "bsmp.group", FT_UINT8, BASE_DEC, NULL, 0x0,
          "Its id: 0 has all variables, 1 the read-only ones, 2 the writable ones", HFILL}},
        {&hf_operation,
         {"Operation", "bsmp.operation", FT_UINT8, BASE_HEX, VALS(operations), 0x0, "How the mask changes the value",
          HFILL}},
        {&hf_curve,
         {"Curve", "bsmp.curve", FT_UINT8, BASE_DEC, NULL, 0x0, "The id of a long run of bytes that travels in blocks",
          HFILL}},
        {&hf_curve_name, {"Curve name", "bsmp.curve.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_block,
         {"Block", "bsmp.curve.block", FT_UINT16, BASE_DEC, NULL, 0x0, "Its index in the curve, from 0", HFILL}},
        {&hf_function,
         {"Function", "bsmp.function", FT_UINT8, BASE_DEC, NULL, 0x0, "Its id, which an answer takes from the request",
          HFILL}},
        {&hf_function_name, {"Function name", "bsmp.function.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    value_string *name = command_names;

    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        if (bsmp_command_name(code))
            *name++ = (value_string){.value = code, .strptr = bsmp_command_name(code)};
    }
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
