/* The names of BSMP's commands, and the helpers that all their decoders share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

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
    return proto_tree_add_uint(tree, hf, message->payload.tvb, offset, size, value);
}

proto_item *bsmp_add_id(const bsmp_message_t *message, proto_tree *tree, int offset, int hf, uint8_t id, int hf_name,
                        const char *name)
{
    proto_item *item = bsmp_add_uint(message, tree, hf, offset, 1, id);

    if (name)
        add_generated_string(tree, hf_name, NULL, 0, 0, name);
    return item;
}
