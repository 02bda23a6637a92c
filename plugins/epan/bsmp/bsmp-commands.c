/* The BSMP message and its commands (sections 3.1.3 and 3.3 to 3.10).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "kit/requests.h"

#define MAX_IDS_SAID 16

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
static int hf_error = -1;
static int hf_error_name = -1;

static value_string command_names[UINT8_MAX + 2];

static const value_string operations[] = {
    {'A', "AND"}, {'C', "CLEAR"}, {'O', "OR"}, {'S', "SET"}, {'T', "TOGGLE"}, {'X', "XOR"}, {0, NULL},
};

static const int subject_lengths[] = {
    [ABOUT_NODE] = 0,  [ABOUT_VARIABLE] = 1, [ABOUT_TWO_VARIABLES] = 2, [ABOUT_GROUP] = 1,
    [ABOUT_CURVE] = 1, [ABOUT_BLOCK] = 3,    [ABOUT_FUNCTION] = 1,
};

static const command_t *command_of(uint8_t code);

/* Adds the ids that stand at `offset`, or with BSMP_ABSENT repeats them. Returns the last item. */
static proto_item *add_subject(const bsmp_message_t *message, subject_t subject, const bsmp_request_t *ids, int offset)
{
    proto_tree *tree = message->frame->tree;
    int second = offset == BSMP_ABSENT ? BSMP_ABSENT : offset + 1;
    proto_item *item = NULL;

    if (!tree)
        return NULL;
    if (subject == ABOUT_VARIABLE || subject == ABOUT_TWO_VARIABLES) {
        item = bsmp_add_variable(message, tree, offset, ids->id);
    } else if (subject == ABOUT_GROUP) {
        item = bsmp_add_uint(message, tree, hf_group, offset, 1, ids->id);
    } else if (subject == ABOUT_CURVE || subject == ABOUT_BLOCK) {
        const bsmp_curve_t *curve = bsmp_curve(ids->id);

        item = bsmp_add_id(message, tree, offset, hf_curve, ids->id, hf_curve_name, curve ? curve->sample.name : NULL);
    } else if (subject == ABOUT_FUNCTION) {
        const bsmp_function_t *function = bsmp_function(message->node, ids->id);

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

static void say_subject(const bsmp_message_t *message, subject_t subject, const bsmp_request_t *ids)
{
    info_line_t *info = message->frame->info;
    const bsmp_function_t *function = subject == ABOUT_FUNCTION ? bsmp_function(message->node, ids->id) : NULL;
    const bsmp_curve_t *curve = subject == ABOUT_CURVE || subject == ABOUT_BLOCK ? bsmp_curve(ids->id) : NULL;

    if (function || curve)
        info_add(info, "", function ? function->name : curve->sample.name);
    else if (subject == ABOUT_VARIABLE || subject == ABOUT_TWO_VARIABLES)
        bsmp_say_variable(message, info, ids->id);
    else if (subject != ABOUT_NODE)
        info_uint(info,
                  subject == ABOUT_GROUP      ? "group "
                  : subject == ABOUT_FUNCTION ? "function "
                                              : "curve ",
                  ids->id);
    if (subject == ABOUT_BLOCK)
        info_uint(info, " block ", ids->block);
}

static void say_node(info_line_t *info, unsigned node)
{
    if (node > UINT8_MAX)
        return;
    if (node == BSMP_BROADCAST)
        info_add(info, "", "Broadcast");
    else
        info_uint(info, bsmp_is_multicast(node) ? "Multicast " : "Node ", node);
    info_add(info, "", ": ");
}

static void say_request(const bsmp_message_t *message, const bsmp_request_t *request)
{
    const command_t *command = command_of(request->command);
    info_line_t *info = message->frame->info;

    if (!command->verb) {
        info_hex(info, "Command 0x", request->command, 2);
    } else if (!request->has_ids) {
        info_add(info, "", bsmp_command_name(request->command));
    } else {
        info_add(info, "", command->verb);
        say_subject(message, command->subject, request);
    }
}

/* For an answer that says nothing by itself: "Write variable 4 → ". */
static void repeat_request(const bsmp_message_t *message, const bsmp_request_t *request)
{
    if (!request)
        return;
    if (request->has_ids)
        add_subject(message, command_of(request->command)->subject, request, BSMP_ABSENT);
    say_request(message, request);
    info_add(message->frame->info, "", " → ");
}

/* For an answer with data: repeats and says the id that its request names, or else says `unknown`. */
static int repeat_id(const bsmp_message_t *message, subject_t subject, const char *unknown)
{
    const bsmp_request_t *request = message->request;

    if (!request || !request->has_ids || !command_of(request->command)->verb) {
        info_add(message->frame->info, "", unknown);
        return BSMP_ABSENT;
    }

    bsmp_request_t ids = {.id = request->command == BSMP_WRITE_READ ? request->read_id : request->id};

    add_subject(message, subject, &ids, BSMP_ABSENT);
    say_subject(message, subject, &ids);
    return ids.id;
}

static bsmp_request_t read_ids(const bsmp_message_t *message)
{
    int length = subject_lengths[command_of(message->command)->subject];
    bsmp_request_t ids = {.command = message->command, .has_ids = cursor_left(&message->payload) >= length};

    if (ids.has_ids && length > 0) {
        const uint8_t *bytes = tvb_get_ptr(message->payload.tvb, message->payload.offset, length);

        ids.id = bytes[0];
        ids.read_id = length == 2 ? bytes[1] : 0;
        ids.block = length == 3 ? bytes[1] << 8 | bytes[2] : 0;
    }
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
        expert_add_info_format(message->frame->pinfo, item, &message->frame->fields->ei_out_of_range,
                               "ID %u does not exist: the node has no more than %u of this kind", id, count);
}

static bool dissect_ids(bsmp_message_t *message, const bsmp_request_t *ids)
{
    subject_t subject = command_of(message->command)->subject;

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

    for (int i = 0; i < count; i++, payload->offset++) {
        uint8_t id = tvb_get_uint8(payload->tvb, payload->offset);
        proto_item *item = bsmp_add_variable(message, payload->tree, payload->offset, id);

        if (i < MAX_IDS_SAID)
            info_uint(frame->info, i ? ", " : plurality(count, " variable ", " variables "), id);
        if (id <= previous && !warned)
            expert_add_info_format(frame->pinfo, item, &frame->fields->ei_out_of_range,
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

static void dissect_group(bsmp_message_t *message)
{
    repeat_id(message, ABOUT_GROUP, "group");
    info_add(message->frame->info, "", cursor_left(&message->payload) ? " has" : " is empty");
    dissect_member_ids(message);
}

static void dissect_create_group(bsmp_message_t *message)
{
    if (!cursor_need(&message->payload, 1, "Variable"))
        return;
    info_add(message->frame->info, "", " of");
    dissect_member_ids(message);
}

static void dissect_digest(bsmp_message_t *message)
{
    info_add(message->frame->info, "", "MD5 of ");
    repeat_id(message, ABOUT_CURVE, "a curve");
    info_add(message->frame->info, "", ":");
    bsmp_dissect_digest(message);
}

static void dissect_value(bsmp_message_t *message)
{
    bsmp_dissect_value(message, repeat_id(message, ABOUT_VARIABLE, "value"), BSMP_AS_READ);
}

static void dissect_group_values(bsmp_message_t *message)
{
    bsmp_dissect_group_values(message, repeat_id(message, ABOUT_GROUP, "group values"), BSMP_AS_READ);
}

static void dissect_write(bsmp_message_t *message)
{
    bsmp_dissect_value(message, message->request->id, BSMP_AS_WRITTEN);
    if (message->command == BSMP_WRITE_READ) {
        info_add(message->frame->info, "", ", read ");
        bsmp_say_variable(message, message->frame->info, message->request->read_id);
    }
}

static void dissect_write_group(bsmp_message_t *message)
{
    bsmp_dissect_group_values(message, message->request->id, BSMP_AS_WRITTEN);
}

static void dissect_operation(bsmp_message_t *message)
{
    if (!layout_field(&message->payload, &(layout_t){&hf_operation, 1, .say = ""}, NULL, NULL))
        return;
    if (message->command == BSMP_OPERATE)
        bsmp_dissect_value(message, message->request->id, BSMP_AS_MASK);
    else
        bsmp_dissect_group_values(message, message->request->id, BSMP_AS_MASK);
}

static void dissect_block(bsmp_message_t *message)
{
    bsmp_request_t ids = message->answer ? read_ids(message) : *message->request;

    if (message->answer) {
        if (ids.has_ids)
            say_subject(message, ABOUT_BLOCK, &ids);
        if (!dissect_ids(message, &ids))
            return;
    }
    bsmp_dissect_block(message, ids.id, ids.block);
}

static void dissect_call(bsmp_message_t *message)
{
    info_add(message->frame->info, "", "(");
    bsmp_dissect_arguments(message, message->request->id);
    info_add(message->frame->info, "", ")");
}

static void dissect_return(bsmp_message_t *message)
{
    int id = repeat_id(message, ABOUT_FUNCTION, "function");

    info_add(message->frame->info, "", cursor_left(&message->payload) ? " returns " : " returns");
    bsmp_dissect_arguments(message, id);
}

static void dissect_function_error(bsmp_message_t *message)
{
    const value_string *meanings = bsmp_device()->errors;
    uint32_t code;
    proto_item *item;
    info_line_t reason;

    repeat_request(message, message->request);
    info_add(message->frame->info, "", "Function Error");
    if (!layout_field(&message->payload, &(layout_t){&hf_error, .size = 1}, &code, &item))
        return;

    const char *meaning = meanings ? try_val_to_str(code, meanings) : NULL;

    info_init(&reason, true);
    info_uint(&reason, "Function Error ", code);
    if (meaning) {
        add_generated_string(message->payload.tree, hf_error_name, NULL, 0, 0, meaning);
        info_add(&reason, ", ", meaning);
    }
    info_add(message->frame->info, "", reason.chars + strlen("Function Error"));
    requests_error_reply(message->frame, item, reason.chars);
}

static void dissect_status(bsmp_message_t *message)
{
    const bsmp_request_t *request = message->request;

    repeat_request(message, request);
    info_add(message->frame->info, "", bsmp_command_name(message->command));
    if (message->command != BSMP_OK) {
        requests_error_reply(message->frame, message->command_item, bsmp_command_name(message->command));
    } else if (request && request->command == BSMP_CREATE_GROUP && request->id) {
        add_subject(message, ABOUT_GROUP, request, BSMP_ABSENT);
        info_uint(message->frame->info, ", group ", request->id);
    }
}

static void dissect_unknown(bsmp_message_t *message)
{
    cursor_t *payload = &message->payload;

    if (message->answer) {
        repeat_request(message, message->request);
        info_hex(message->frame->info, "Answer 0x", message->command, 2);
    }
    if (cursor_left(payload) > 0)
        info_bytes(message->frame->info, ", data ", payload->tvb, payload->offset, cursor_left(payload), 8);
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
    [BSMP_GROUP] = {.dissect = dissect_group},
    [BSMP_QUERY_CURVES] = {.verb = "List curves", .subject = ABOUT_NODE},
    [BSMP_CURVES] = {.dissect = bsmp_dissect_curve_list},
    [BSMP_QUERY_DIGEST] = {.verb = "Query MD5 of ", .subject = ABOUT_CURVE},
    [BSMP_DIGEST] = {.dissect = dissect_digest},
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
    [BSMP_FUNCTION_ERROR] = {.dissect = dissect_function_error},
    [BSMP_OK] = {.dissect = dissect_status},
    [BSMP_MALFORMED] = {.dissect = dissect_status},
    [BSMP_UNSUPPORTED] = {.dissect = dissect_status},
    [BSMP_INVALID_ID] = {.dissect = dissect_status},
    [BSMP_INVALID_VALUE] = {.dissect = dissect_status},
    [BSMP_INVALID_SIZE] = {.dissect = dissect_status},
    [BSMP_READ_ONLY] = {.dissect = dissect_status},
    [BSMP_NO_MEMORY] = {.dissect = dissect_status},
    [BSMP_BUSY] = {.dissect = dissect_status},
};

static const command_t *command_of(uint8_t code)
{
    static const command_t unknown = {.dissect = dissect_unknown};

    return bsmp_command_name(code) ? &commands[code] : &unknown;
}

static void count_as(frame_t *frame, const bsmp_request_t *request)
{
    frame->outcome.command =
        bsmp_command_name(request->command) ? bsmp_command_name(request->command) : "Unknown command";
}

void bsmp_name_request(frame_t *frame, const bsmp_request_t *request)
{
    count_as(frame, request);
    say_node(frame->info, request->node);
    repeat_request(&(bsmp_message_t){.frame = frame, .node = request->node}, request);
}

static bool is_answer(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    direction_t direction = message->frame->direction;

    if (message->command != BSMP_BLOCK && bsmp_command_name(message->command))
        return bsmp_is_answer(message->command);
    if (envelope->direction != DIRECTION_UNKNOWN)
        return envelope->direction == DIRECTION_TO_HOST;
    if (message->command == BSMP_BLOCK)
        return bsmp_block_is_answer(message, envelope);
    if (envelope->address != BSMP_ABSENT)
        return envelope->address == BSMP_MASTER;
    return direction == DIRECTION_UNKNOWN ? bsmp_is_answer(message->command) : direction == DIRECTION_TO_HOST;
}

static void name_ends(const bsmp_message_t *message)
{
    static char names[UINT8_MAX + 1][sizeof "multicast 255"];
    frame_t *frame = message->frame;
    const char *node = message->node == BSMP_BROADCAST ? "broadcast" : "node";

    if (message->node < BSMP_BROADCAST) {
        char *name = names[message->node];

        if (!*name)
            g_snprintf(name, sizeof names[0], "%s %u", bsmp_is_multicast(message->node) ? "multicast" : "node",
                       message->node);
        node = name;
    }
    frame_infer_direction(frame, message->answer ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE);
    if (message->answer)
        frame_name_ends(frame, bsmp_is_multicast(message->node) ? "node" : node, "master");
    else
        frame_name_ends(frame, "master", node);
}

static void dissect_request(bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    const command_t *command = command_of(message->command);
    bsmp_request_t ids = read_ids(message);

    bsmp_pair_request(message, envelope, &ids);
    name_ends(message);
    count_as(message->frame, &ids);
    say_node(message->frame->info, message->node);
    say_request(message, &ids);
    if (dissect_ids(message, &ids) && command->dissect)
        command->dissect(message);
    cursor_finish(&message->payload);
}

static void dissect_answer(bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    frame_t *frame = message->frame;
    cursor_t payload = message->payload;
    const bsmp_request_t *paired = bsmp_pair_answer(message, envelope);
    bool needs_id = message->command == BSMP_GROUP || message->command == BSMP_VALUE;

    /* An unknown request fits every answer, and says nothing about it. */
    if (paired && !bsmp_command_name(paired->command))
        frame->learn = false;
    name_ends(message);
    say_node(frame->info, message->node);
    if (paired) {
        count_as(frame, paired);
        add_generated_uint(frame->tree, hf_request, NULL, 0, 0, paired->command);
    }
    if (paired && !message->request) {
        say_request(message, paired);
        info_add(frame->info, "", " → ");
    }
    command_of(message->command)->dissect(message);
    cursor_finish(&message->payload);
    if (frame->learn && !message->payload.exhausted && message->command <= BSMP_VALUE && (paired || !needs_id)) {
        uint8_t id = !paired ? 0 : paired->command == BSMP_WRITE_READ ? paired->read_id : paired->id;

        bsmp_node_learn(bsmp_node(frame->link, message->node), message->command, id, bsmp_rest(&payload),
                        cursor_left(&payload));
    }
}

void bsmp_dissect_message(cursor_t *cursor, const bsmp_envelope_t *envelope)
{
    frame_t *frame = cursor->frame;
    bsmp_message_t message = {.frame = frame};
    proto_item *length_item;
    uint32_t command;
    uint32_t length;

    if (!layout_field(cursor, &(layout_t){&hf_command, .size = 1}, &command, &message.command_item) ||
        !layout_field(cursor, &(layout_t){&hf_length, .size = 2}, &length, &length_item))
        return;
    if ((int)length != cursor_left(cursor)) {
        expert_add_info_format(frame->pinfo, length_item, &frame->fields->ei_short,
                               "LENGTH is %u, but the payload has %d byte%s", length, cursor_left(cursor),
                               plurality(cursor_left(cursor), "", "s"));
        info_mark(frame->info, "[bad length]");
        frame->intact = frame->learn = false;
    }
    message.payload = *cursor;
    message.command = (uint8_t)command;
    message.answer = is_answer(&message, envelope);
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
        {&hf_group, {"Group", "bsmp.group", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_operation, {"Operation", "bsmp.operation", FT_UINT8, BASE_HEX, VALS(operations), 0x0, NULL, HFILL}},
        {&hf_curve, {"Curve", "bsmp.curve", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_curve_name, {"Curve name", "bsmp.curve.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_block, {"Block", "bsmp.curve.block", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_function, {"Function", "bsmp.function", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_function_name, {"Function name", "bsmp.function.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_error, {"Error code", "bsmp.function.error", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_error_name, {"Meaning", "bsmp.function.error.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    value_string *name = command_names;

    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        if (bsmp_command_name(code))
            *name++ = (value_string){code, bsmp_command_name(code)};
    }
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
