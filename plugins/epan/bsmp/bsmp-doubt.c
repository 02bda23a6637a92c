/* Finds the answers that may be another request's. An answer names no node, so a late one reads as the next node's:
 *
 *     to node 3    Read group 1
 *     to node 4    Read group 1        the master has given up on node 3
 *     to master    Group's Values      whose?
 *
 * Only a node that has just stopped answering casts this doubt. One that stays dead would spoil its neighbour for good.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

/* The request of a bus whose answer may still come, or NULL. */
static const link_slot_t overdue_slot = LINK_SLOT(const bsmp_request_t *);
static const topic_t overdue_topic = {"the other request that the answer may be for"};

static expert_field ei_doubtful = EI_INIT;

static const bsmp_request_t **overdue_of(const frame_t *frame)
{
    return link_state(bsmp_bus(frame->link), &overdue_slot);
}

void bsmp_note_silence(const frame_t *frame, const bsmp_request_t *request)
{
    bsmp_node_t *node = bsmp_node(frame->link, request->node);

    *overdue_of(frame) = node->has_answered ? request : NULL;
    node->has_answered = false;
}

/* Of the data in an answer with this code. 0 if it is unknown. */
static int expected_size(const bsmp_request_t *request, uint8_t command)
{
    bsmp_message_t answer = {.node = request->node};
    bsmp_members_t members;

    bsmp_use_facts(&answer, request->facts);
    if (command == BSMP_VALUE)
        return bsmp_variable_size(&answer, bsmp_answered_id(request));
    if (command == BSMP_RETURN && bsmp_function(&answer, request->id))
        return bsmp_data_size(bsmp_function(&answer, request->id)->output);
    if (command != BSMP_GROUP_VALUES || !bsmp_find_members(&answer, request->id, &members))
        return 0;

    /* The variables that are described may be only some of the node's. */
    bool is_whole = !members.assumed || members.total == request->facts->signs.group_size;

    return is_whole && members.unsized == BSMP_ABSENT ? members.total : 0;
}

/* Then either answer will do. Calls may differ in their arguments, which are not kept. */
static bool asks_the_same(const bsmp_request_t *one, const bsmp_request_t *other)
{
    return one->node == other->node && one->command == other->command && one->command != BSMP_CALL &&
           bsmp_answered_id(one) == bsmp_answered_id(other) && one->block == other->block;
}

static bool may_answer_instead(const bsmp_message_t *answer, const bsmp_request_t *overdue)
{
    if (overdue == answer->request || asks_the_same(overdue, answer->request) || !bsmp_answer_fits(overdue, answer))
        return false;

    int size = expected_size(overdue, answer->command);

    return !size || size == cursor_left(&answer->payload);
}

/* First pass only. Returns the request that casts doubt on the answer, or NULL. */
static const bsmp_request_t *end_turn(const bsmp_message_t *answer)
{
    const frame_t *frame = answer->frame;
    const bsmp_request_t *overdue = *overdue_of(frame);

    *overdue_of(frame) = NULL;
    if (!answer->request || bsmp_is_multicast(answer->node))
        return NULL;
    if (overdue && may_answer_instead(answer, overdue))
        return overdue;
    bsmp_node(frame->link, answer->node)->has_answered = true;
    return NULL;
}

void bsmp_judge_answer(bsmp_message_t *message)
{
    frame_t *frame = message->frame;
    const bsmp_request_t *overdue =
        frame_remember(frame, &overdue_topic, PINFO_FD_VISITED(frame->pinfo) ? NULL : end_turn(message));

    if (!overdue)
        return;

    /* The findings add this kind to the node's row of unanswered requests. */
    trouble_t trouble = {.kind = "late", .device = bsmp_node_name(overdue->node)};

    message->doubtful = true;
    warn_trouble(frame, message->command_item, &ei_doubtful, &trouble,
                 "It missed its turn, so the answer to the next request may be its late one");
    info_mark(frame->info,
              wmem_strdup_printf(frame->pinfo->pool, "[may be a late answer of %s]", bsmp_node_name(overdue->node)));
}

void bsmp_register_doubt(int proto)
{
    static ei_register_info ei[] = {
        {&ei_doubtful,
         {"bsmp.doubtful", PI_SEQUENCE, PI_WARN, "This may be the late answer to the request before", EXPFILL}},
    };

    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
