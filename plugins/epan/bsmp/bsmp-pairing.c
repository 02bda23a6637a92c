/* Pairs BSMP answers, which name neither node nor entity, with their requests, and tells the nodes what came of those.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "kit/requests.h"

/* A gateway answers every request, however late. Only a gap in the capture leaves one waiting for this long. */
#define ORDERED_PATIENCE_MS 30000

#define MARK_ORDERED 1

static int hf_node = -1;

static expert_field ei_overtakes = EI_INIT;
static expert_field ei_mismatch = EI_INIT;
static expert_field ei_multicast_answered = EI_INIT;

static unsigned timeout_ms = 1000;

static void change_groups(bsmp_node_t *node, bsmp_request_t *request, bsmp_result_t result)
{
    bool removal = request->command == BSMP_REMOVE_GROUPS;

    if (result == BSMP_IN_DOUBT)
        bsmp_node_doubt_groups(node, removal);
    else if (result == BSMP_DONE && removal)
        bsmp_node_remove_groups(node);
    else if (result == BSMP_DONE)
        request->id = bsmp_node_create_group(node, request->members);
}

static bool changes_groups(const bsmp_request_t *request)
{
    return request->command == BSMP_REMOVE_GROUPS || request->command == BSMP_CREATE_GROUP;
}

/* Call once for each request. */
static void conclude(const frame_t *frame, bsmp_request_t *request, bsmp_result_t result)
{
    if (!request->trusted || bsmp_is_multicast(request->node))
        return;
    if (changes_groups(request))
        change_groups(bsmp_node(frame->link, request->node), request, result);
    else if (request->command == BSMP_BLOCK && request->transfer)
        bsmp_write_end(g_steal_pointer(&request->transfer), result);
}

/* Nothing confirms it. Every node hears a broadcast, but the members of other groups are unknown. */
static void conclude_multicast(const frame_t *frame, bsmp_request_t *request)
{
    bool certain = request->node == BSMP_BROADCAST && request->command == BSMP_REMOVE_GROUPS;

    if (!changes_groups(request) && request->command != BSMP_BLOCK)
        return;
    for (bsmp_node_t *node = bsmp_nodes(frame->link); node; node = node->next) {
        if (changes_groups(request))
            change_groups(node, request, certain ? BSMP_DONE : BSMP_IN_DOUBT);
        else
            bsmp_write_begin(node, request->id, request->block, NULL);
    }
}

static void give_up(const frame_t *frame, request_t *tracked)
{
    conclude(frame, tracked->detail, BSMP_IN_DOUBT);
    requests_close(frame, tracked);
}

/* Gives up what the master no longer waits for, and returns the packet of the last request that it should wait for. */
static uint32_t review_pending(const frame_t *frame)
{
    uint32_t waiting = 0;

    for (request_t *tracked = requests_pending(frame), *next; tracked; tracked = next) {
        int64_t age_ms = (link_time_ns(frame->pinfo) - tracked->sent_ns) / NS_PER_MS;

        next = tracked->next;
        if (tracked->marks & MARK_ORDERED ? age_ms >= ORDERED_PATIENCE_MS : tracked->optional || age_ms >= timeout_ms)
            give_up(frame, tracked);
        else if (!tracked->optional)
            waiting = tracked->request_in;
    }
    return waiting;
}

static bsmp_request_t *remember(const bsmp_message_t *message, const bsmp_request_t *sent)
{
    const frame_t *frame = message->frame;
    bsmp_request_t *request = first_pass_alloc(sizeof *request);
    cursor_t data = message->payload;

    *request = *sent;
    request->overtaken = review_pending(frame);
    if (bsmp_is_multicast(request->node)) {
        if (request->trusted)
            conclude_multicast(frame, request);
        return request;
    }

    bsmp_node_t *node = bsmp_node(frame->link, request->node);

    request->facts = node->facts;
    if (request->trusted && request->command == BSMP_CREATE_GROUP) {
        request->members = bsmp_list_new(bsmp_rest(&data), cursor_left(&data));
    } else if (request->trusted && request->command == BSMP_BLOCK) {
        data.offset += 3;
        request->transfer = bsmp_write_begin(node, request->id, request->block, &data);
    }
    return request;
}

static void add_node(const frame_t *frame, unsigned node)
{
    if (node <= UINT8_MAX)
        add_generated_uint(frame->tree, hf_node, NULL, 0, 0, node);
}

void bsmp_pair_request(bsmp_message_t *message, const bsmp_envelope_t *envelope, bsmp_request_t *request)
{
    frame_t *frame = message->frame;
    int length = cursor_left(&message->payload);

    message->node = envelope->address == BSMP_ABSENT ? BSMP_ONLY_NODE : (unsigned)envelope->address;
    request->node = message->node;
    request->facts = &bsmp_no_facts;
    request->trusted = frame->intact && bsmp_is_regular(BSMP_BROADCAST, request->command, length);
    add_node(frame, message->node);

    const bsmp_function_t *function =
        request->command == BSMP_CALL && request->has_ids ? bsmp_function(message->node, request->id) : NULL;
    const request_t *tracked = requests_add(
        frame, &(request_t){
                   .detail = PINFO_FD_VISITED(frame->pinfo) ? NULL : remember(message, request),
                   .key = envelope->tag,
                   .marks = envelope->ordered ? MARK_ORDERED : 0,
                   /* A node ignores a damaged packet. */
                   .optional = bsmp_is_multicast(message->node) || !frame->intact || (function && function->silent),
               });

    message->request = tracked ? tracked->detail : request;
    message->facts = message->request->facts;
    if (message->request->overtaken)
        expert_add_info_format(frame->pinfo, message->command_item, &ei_overtakes,
                               "Sent while the request in frame %u was waiting for its answer",
                               message->request->overtaken);
}

static bool is_same_block(const bsmp_request_t *request, const cursor_t *payload)
{
    return request->command == BSMP_READ_BLOCK && request->has_ids && cursor_left(payload) >= 3 &&
           cursor_peek(payload, 3) == ((uint32_t)request->id << 16 | request->block);
}

static bool fits(const bsmp_request_t *request, const bsmp_message_t *answer)
{
    int expected = bsmp_expected_answer(request->command);

    /* A power supply in local mode refuses all kinds of request with a function error. */
    if (answer->command > BSMP_OK || answer->command == BSMP_FUNCTION_ERROR || !bsmp_command_name(answer->command) ||
        expected == BSMP_ABSENT)
        return true;
    return answer->command == BSMP_BLOCK ? is_same_block(request, &answer->payload) : answer->command == expected;
}

bool bsmp_block_is_answer(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    const frame_t *frame = message->frame;

    if (envelope->address == BSMP_MASTER)
        return true;
    if (frame->direction == DIRECTION_TO_DEVICE)
        return false;
    if (frame->direction == DIRECTION_TO_HOST && envelope->address == BSMP_ABSENT)
        return true;
    /* A tap on a bus receives both directions, and some nodes answer with their own address. */
    if (PINFO_FD_VISITED(frame->pinfo))
        return first_pass_recall(frame->key, frame->fields->proto) != NULL;
    for (const request_t *tracked = requests_pending(frame); tracked; tracked = tracked->next) {
        const bsmp_request_t *request = tracked->detail;

        if (is_same_block(request, &message->payload) &&
            (envelope->address == BSMP_ABSENT || envelope->address == request->node)) {
            first_pass_keep(frame->key, frame->fields->proto, GUINT_TO_POINTER(1));
            return true;
        }
    }
    return false;
}

/* The higher, the likelier it is that this is the request. A gateway's silence, which has no `answer`, fits all. */
static int rank(const request_t *tracked, const bsmp_message_t *answer)
{
    const bsmp_request_t *request = tracked->detail;

    return answer ? 2 * fits(request, answer) + !bsmp_is_multicast(request->node) : 0;
}

/* On a bus a new request means that the master has given up the last, unless it sent both at once. */
static request_t *choose(const frame_t *frame, const bsmp_envelope_t *envelope, const bsmp_message_t *answer)
{
    request_t *oldest = PINFO_FD_VISITED(frame->pinfo) ? NULL : requests_pending(frame);
    request_t *best = NULL;
    int best_rank = -1;

    for (request_t *tracked = oldest; tracked; tracked = tracked->next) {
        int own = tracked->key == envelope->tag ? rank(tracked, answer) : -1;

        if (own > best_rank ||
            (best && own == best_rank && !envelope->ordered && tracked->request_in != best->request_in)) {
            best = tracked;
            best_rank = own;
        }
    }
    for (request_t *next; best && oldest != best; oldest = next) {
        next = oldest->next;
        if (oldest->marks == best->marks)
            give_up(frame, oldest);
    }
    return best;
}

/* Most answers find the node as their request did, and then nothing is kept. */
static const bsmp_facts_t *facts_now(const frame_t *frame, unsigned node, const bsmp_facts_t *earlier)
{
    const bsmp_facts_t *facts;

    if (node == BSMP_UNKNOWN_NODE || bsmp_is_multicast(node))
        return earlier;
    if (PINFO_FD_VISITED(frame->pinfo)) {
        facts = first_pass_recall(frame->key, hf_node);
        return facts ? facts : earlier;
    }
    facts = bsmp_node(frame->link, node)->facts;
    if (facts != earlier)
        first_pass_keep(frame->key, hf_node, (void *)facts);
    return facts;
}

static bsmp_result_t result_of(const bsmp_message_t *answer)
{
    if (!answer->frame->intact || !answer->request || !bsmp_command_name(answer->command))
        return BSMP_IN_DOUBT;
    return answer->command == BSMP_OK ? BSMP_DONE : BSMP_REFUSED;
}

static void warn_mismatch(const bsmp_message_t *message, const bsmp_request_t *request)
{
    frame_t *frame = message->frame;
    int expected = bsmp_expected_answer(request->command);

    if (expected == message->command)
        expert_add_info_format(frame->pinfo, message->command_item, &ei_mismatch,
                               "The request was for block %u of curve %u", request->block, request->id);
    else
        expert_add_info_format(frame->pinfo, message->command_item, &ei_mismatch, "%s is answered with %s, not with %s",
                               bsmp_command_name(request->command), bsmp_command_name(expected),
                               bsmp_command_name(message->command));
    info_mark(frame->info, "[wrong answer]");
}

const bsmp_request_t *bsmp_pair_answer(bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    frame_t *frame = message->frame;
    request_t *chosen = choose(frame, envelope, message);
    bool repeats = chosen && !envelope->ordered && bsmp_is_multicast(((bsmp_request_t *)chosen->detail)->node);
    const request_t *tracked = requests_answer(frame, chosen, repeats ? ANSWER_REPEATS : ANSWER_FINAL);
    bsmp_request_t *request = tracked ? tracked->detail : NULL;

    if (request)
        message->node = request->node;
    else if (envelope->address == BSMP_ABSENT)
        message->node = BSMP_ONLY_NODE;
    else
        message->node = envelope->address == BSMP_MASTER ? BSMP_UNKNOWN_NODE : (unsigned)envelope->address;
    add_node(frame, message->node);
    message->facts = facts_now(frame, message->node, request ? request->facts : &bsmp_no_facts);
    message->request = request && fits(request, message) ? request : NULL;
    if (chosen)
        conclude(frame, chosen->detail, result_of(message));
    if (request && !message->request)
        warn_mismatch(message, request);
    if (bsmp_is_multicast(message->node) && request)
        expert_add_info(frame->pinfo, message->command_item, &ei_multicast_answered);
    if (message->node == BSMP_UNKNOWN_NODE || bsmp_is_multicast(message->node) ||
        (request && !(message->request && request->trusted)))
        frame->learn = false;
    return request;
}

const bsmp_request_t *bsmp_pair_silence(frame_t *frame, const bsmp_envelope_t *envelope)
{
    request_t *chosen = choose(frame, envelope, NULL);
    const request_t *tracked = requests_answer(frame, chosen, ANSWER_FINAL);
    const bsmp_request_t *request = tracked ? tracked->detail : NULL;

    if (chosen)
        conclude(frame, chosen->detail, BSMP_IN_DOUBT);
    if (request)
        add_node(frame, request->node);
    return request;
}

void bsmp_register_pairing(int proto, module_t *preferences)
{
    static hf_register_info hf[] = {
        {&hf_node,
         {"Node", "bsmp.node", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The address that a request goes to, repeated in its answer", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_overtakes, {"bsmp.overtakes", PI_SEQUENCE, PI_WARN, "Sent while another request was waiting", EXPFILL}},
        {&ei_mismatch, {"bsmp.wrong_answer", PI_PROTOCOL, PI_WARN, "The answer does not fit its request", EXPFILL}},
        {&ei_multicast_answered,
         {"bsmp.broadcast_answered", PI_PROTOCOL, PI_WARN, "A broadcast or multicast must not be answered", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    prefs_register_uint_preference(
        preferences, "timeout", "The master's timeout (ms)",
        "A request that follows an unanswered one sooner than this overtakes it, and gets a warning.", 10, &timeout_ms);
}
