/* The names of BSMP's commands, and the helpers that all their decoders share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include "kit/requests.h"

#include <math.h>

#define MAX_BYTES_SAID 8

static expert_field ei_read_only = EI_INIT;
static expert_field ei_wrong_size = EI_INIT;

static char node_names[BSMP_BROADCAST][sizeof "multicast 254"];

static const struct {
    const char *name;
    uint8_t answer; /* For a request: the code of the answer that carries it out, which is never 0. */
} codes[UINT8_MAX + 1] = {
    [BSMP_QUERY_VERSION] = {.name = "Query Protocol Version", .answer = BSMP_VERSION},
    [BSMP_VERSION] = {.name = "Protocol Version"},
    [BSMP_QUERY_VARIABLES] = {.name = "Query List of Variables", .answer = BSMP_VARIABLES},
    [BSMP_VARIABLES] = {.name = "List of Variables"},
    [BSMP_QUERY_GROUPS] = {.name = "Query List of Groups", .answer = BSMP_GROUPS},
    [BSMP_GROUPS] = {.name = "List of Groups"},
    [BSMP_QUERY_GROUP] = {.name = "Query Group", .answer = BSMP_GROUP},
    [BSMP_GROUP] = {.name = "Group"},
    [BSMP_QUERY_CURVES] = {.name = "Query List of Curves", .answer = BSMP_CURVES},
    [BSMP_CURVES] = {.name = "List of Curves"},
    [BSMP_QUERY_DIGEST] = {.name = "Query Curve Checksum", .answer = BSMP_DIGEST},
    [BSMP_DIGEST] = {.name = "Curve Checksum"},
    [BSMP_QUERY_FUNCTIONS] = {.name = "Query List of Functions", .answer = BSMP_FUNCTIONS},
    [BSMP_FUNCTIONS] = {.name = "List of Functions"},
    [BSMP_READ] = {.name = "Read Variable", .answer = BSMP_VALUE},
    [BSMP_VALUE] = {.name = "Variable's Value"},
    [BSMP_READ_GROUP] = {.name = "Read Group", .answer = BSMP_GROUP_VALUES},
    [BSMP_GROUP_VALUES] = {.name = "Group's Values"},
    [BSMP_WRITE] = {.name = "Write Variable", .answer = BSMP_OK},
    [BSMP_WRITE_GROUP] = {.name = "Write Group", .answer = BSMP_OK},
    [BSMP_OPERATE] = {.name = "Binary Operation in a Variable", .answer = BSMP_OK},
    [BSMP_OPERATE_GROUP] = {.name = "Binary Operation in a Group", .answer = BSMP_OK},
    [BSMP_WRITE_READ] = {.name = "Write and Read Variables", .answer = BSMP_VALUE},
    [BSMP_CREATE_GROUP] = {.name = "Create Group", .answer = BSMP_OK},
    [BSMP_REMOVE_GROUPS] = {.name = "Remove All Groups", .answer = BSMP_OK},
    [BSMP_READ_BLOCK] = {.name = "Request Curve Block", .answer = BSMP_BLOCK},
    [BSMP_BLOCK] = {.name = "Curve Block", .answer = BSMP_OK},
    [BSMP_RECALCULATE] = {.name = "Recalculate Curve Checksum", .answer = BSMP_DIGEST},
    [BSMP_CALL] = {.name = "Execute Function", .answer = BSMP_RETURN},
    [BSMP_RETURN] = {.name = "Function Return"},
    [BSMP_FUNCTION_ERROR] = {.name = "Function Error"},
    [BSMP_OK] = {.name = "OK"},
    [BSMP_MALFORMED] = {.name = "Malformed Message"},
    [BSMP_UNSUPPORTED] = {.name = "Operation Not Supported"},
    [BSMP_INVALID_ID] = {.name = "Invalid ID"},
    [BSMP_INVALID_VALUE] = {.name = "Invalid Value"},
    [BSMP_INVALID_SIZE] = {.name = "Invalid Payload Size"},
    [BSMP_READ_ONLY] = {.name = "Read-Only"},
    [BSMP_NO_MEMORY] = {.name = "Insufficient Memory"},
    [BSMP_BUSY] = {.name = "Resource Busy"},
};

const char *bsmp_command_name(uint8_t command)
{
    return codes[command].name;
}

int bsmp_expected_answer(uint8_t command)
{
    return codes[command].answer ? codes[command].answer : BSMP_ABSENT;
}

proto_item *bsmp_add_uint(const bsmp_message_t *message, proto_tree *tree, int hf, int offset, int size, uint32_t value)
{
    if (offset == BSMP_ABSENT)
        return add_generated_uint(tree, hf, NULL, 0, 0, value);
    return tree_add_uint(tree, hf, message->payload.tvb, offset, size, value);
}

proto_item *bsmp_add_id(const bsmp_message_t *message, proto_tree *tree, int offset, int hf, uint8_t id, int hf_name,
                        const char *name)
{
    proto_item *item = bsmp_add_uint(message, tree, hf, offset, 1, id);

    if (name)
        add_generated_string(tree, hf_name, NULL, 0, 0, name);
    return item;
}

const char *bsmp_node_name(unsigned node)
{
    if (node < BSMP_BROADCAST)
        return node_names[node];
    return node == BSMP_BROADCAST ? "broadcast" : "node";
}

void bsmp_use_facts(bsmp_message_t *message, const bsmp_facts_t *facts)
{
    message->facts = facts;
    message->supply = bsmp_supply_of(facts);
}

const bsmp_datum_t *bsmp_variable(const bsmp_message_t *message, uint8_t id)
{
    const bsmp_datum_t *own = bsmp_table_variable(message->node, id);

    return own ? own : bsmp_supply_variable(message->supply, id);
}

const bsmp_function_t *bsmp_function(const bsmp_message_t *message, uint8_t id)
{
    const bsmp_function_t *own = bsmp_table_function(message->node, id);

    return own ? own : bsmp_supply_function(message->supply, id);
}

bool bsmp_is_supply_variable(const bsmp_message_t *message, uint8_t id)
{
    return bsmp_supply_variable(message->supply, id) && !bsmp_table_variable(message->node, id);
}

bool bsmp_is_read_only(const bsmp_message_t *message, uint8_t id)
{
    if (bsmp_listed_variable_size(message->facts, id))
        return !(message->facts->variables->bytes[id] & BSMP_WRITABLE);
    return bsmp_is_supply_variable(message, id);
}

void bsmp_say_size(info_line_t *text, const char *before, int size)
{
    info_uint(text, before, size);
    info_put(text, plurality(size, " byte", " bytes"));
}

void bsmp_say_bytes(const bsmp_message_t *message, info_line_t *text, const cursor_t *at, int size)
{
    if (message->readable)
        info_bytes(text, "", at->tvb, at->offset, size, MAX_BYTES_SAID);
    else
        bsmp_say_size(text, "", size);
}

void bsmp_say_number(info_line_t *text, const char *before, double number)
{
    info_number(text, before, number, fabs(number) < 0.1 ? 6 : 3);
}

void bsmp_warn_error_reply(const bsmp_message_t *message, proto_item *item, const char *reason)
{
    if (!message->doubtful)
        requests_error_reply(message->frame, item, reason);
}

void bsmp_warn_read_only(const bsmp_message_t *message, const char *entity, unsigned id)
{
    warn_expert(message->frame, message->command_item, &ei_read_only, "%s %u is read-only", entity, id);
    info_mark(message->frame->info, "[read-only]");
}

void bsmp_warn_size(const bsmp_message_t *message, proto_item *item, const char *what, int size, int expected,
                    bsmp_authority_t authority)
{
    static const char *const phrases[] = {
        [BSMP_AS_LISTED] = "the node lists",
        [BSMP_AS_DESCRIBED] = "the power supply's or the user's table gives",
        [BSMP_AS_SPECIFIED] = "the protocol allows at most",
    };

    warn_expert(message->frame, item ? item : message->command_item, &ei_wrong_size, "%s has %d byte%s, but %s %d",
                what, size, plurality(size, "", "s"), phrases[authority], expected);
    info_mark(message->frame->info, "[wrong size]");
}

void bsmp_register_message(int proto)
{
    static ei_register_info ei[] = {
        {&ei_read_only, {"bsmp.read_only", PI_PROTOCOL, PI_WARN, "Write to a read-only entity", EXPFILL}},
        {&ei_wrong_size, {"bsmp.wrong_size", PI_PROTOCOL, PI_WARN, "A value has the wrong size", EXPFILL}},
    };

    for (unsigned node = 0; node < G_N_ELEMENTS(node_names); node++)
        snprintf(node_names[node], sizeof node_names[node], "%s %u", bsmp_is_multicast(node) ? "multicast" : "node",
                 node);
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
