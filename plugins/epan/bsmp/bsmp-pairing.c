/* Pairs BSMP answers, which name neither node nor entity, with their requests, and tells the nodes what came of those.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "kit/requests.h"

/* A gateway answers every request, however late. Only a gap in the capture leaves one waiting for this long. */
#define GATEWAY_TIMEOUT_MS 30000

#define MARK_ORDERED 1

/* Only for the first pass. */
typedef struct {
    request_t *latest;
    wmem_list_t *changes; /* Of request_t: those that change a node, and whose result is open. May be NULL. */
} pairing_t;

static const link_slot_t pairing_slot = LINK_SLOT(pairing_t);
static const topic_t tracked_topic = {"whether the frame is tracked"};
static const topic_t facts_topic = {"the node's facts"};

static int hf_node = -1;
static int hf_overtaken = -1;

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

/* Call once for each request that is in the link's list of changes. */
static void conclude_change(const frame_t *frame, bsmp_request_t *request, bsmp_result_t result)
{
    if (changes_groups(request))
        change_groups(bsmp_node(frame->link, request->node), request, result);
    else
        bsmp_write_end(g_steal_pointer(&request->transfer), result);
}

/* Concludes the changes whose requests have left the queue: `answered`, which may be NULL, with this result. */
static void conclude_changes(const frame_t *frame, const request_t *answered, bsmp_result_t result)
{
    wmem_list_t *changes = ((pairing_t *)link_state(frame->link, &pairing_slot))->changes;

    for (wmem_list_frame_t *entry = changes ? wmem_list_head(changes) : NULL, *next; entry; entry = next) {
        const request_t *tracked = wmem_list_frame_data(entry);

        next = wmem_list_frame_next(entry);
        if (tracked->given_up || tracked == answered) {
            conclude_change(frame, tracked->detail, tracked == answered ? result : BSMP_IN_DOUBT);
            wmem_list_remove_frame(changes, entry);
        }
    }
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

/* Gives up what the master no longer waits for, and returns the packet of the last request that it should wait for. */
static uint32_t review_pending(const frame_t *frame)
{
    uint32_t waiting = 0;

    for (request_t *tracked = requests_pending(frame), *next; tracked; tracked = next) {
        int64_t age_ms = (link_time_ns(frame->pinfo) - tracked->sent_ns) / NS_PER_MS;

        next = tracked->next;
        if (!(tracked->marks & MARK_ORDERED) && (tracked->optional || age_ms >= timeout_ms))
            requests_close(frame, tracked);
        else if (!tracked->optional)
            waiting = tracked->request_in;
    }
    conclude_changes(frame, NULL, BSMP_IN_DOUBT);
    return waiting;
}

static bsmp_request_t *keep_request(bsmp_message_t *message, const bsmp_request_t *sent)
{
    const frame_t *frame = message->frame;
    bsmp_request_t *request = first_pass_alloc(sizeof *request);
    cursor_t data = message->payload;

    *request = *sent;
    request->overtaken = review_pending(frame);
    if (request->trusted && request->command == BSMP_CALL)
        bsmp_learn_call(message, request->id);
    if (bsmp_is_multicast(request->node)) {
        request->facts = bsmp_multicast_facts(frame->link);
        if (request->trusted)
            conclude_multicast(frame, request);
        return request;
    }

    bsmp_node_t *node = bsmp_node(frame->link, request->node);

    request->facts = node->facts;
    if (request->trusted && request->command == BSMP_CREATE_GROUP) {
        request->members = bsmp_list_new(bsmp_rest(&data), cursor_left(&data));
    } else if (request->trusted && request->command == BSMP_BLOCK) {
        data.offset += BSMP_BLOCK_IDS_LENGTH;
        request->transfer = bsmp_write_begin(node, request->id, request->block, &data);
    }
    return request;
}

static void add_node(const frame_t *frame, unsigned node)
{
    if (node <= UINT8_MAX)
        add_generated_uint(frame->tree, hf_node, NULL, 0, 0, node);
}

static bool expects_answer(const frame_t *frame, const bsmp_request_t *request)
{
    bool restarts_supply = request->command == BSMP_CALL && request->id == SUPPLY_RESET &&
                           bsmp_supply_function(bsmp_supply_of(request->facts), request->id);

    /* A node ignores a damaged packet. */
    return frame->intact && !bsmp_is_multicast(request->node) && !restarts_supply;
}

/* Where all is answered in turn, or the master sends two requests at once, the next one gives up nothing. */
static bool is_passed_over(const request_t *earlier, const request_t *next)
{
    bool waits_on = (earlier->marks & MARK_ORDERED) || earlier->request_in == next->request_in;

    return !earlier->response_in && !earlier->optional && !waits_on;
}

static void track_request(const frame_t *frame, request_t *tracked)
{
    pairing_t *pairing = link_state(frame->link, &pairing_slot);
    const bsmp_request_t *request = tracked->detail;

    if (bsmp_is_multicast(request->node))
        return;
    if (pairing->latest && is_passed_over(pairing->latest, tracked))
        bsmp_note_silence(frame, pairing->latest->detail);
    pairing->latest = tracked;
    if (!request->trusted || (!changes_groups(request) && request->command != BSMP_BLOCK))
        return;
    if (!pairing->changes)
        pairing->changes = wmem_list_new(wmem_file_scope());
    wmem_list_append(pairing->changes, tracked);
}

void bsmp_pair_request(bsmp_message_t *message, const bsmp_envelope_t *envelope, bsmp_request_t *request)
{
    frame_t *frame = message->frame;
    int length = cursor_left(&message->payload);

    message->node = envelope->address == BSMP_ABSENT ? BSMP_ONLY_NODE : (unsigned)envelope->address;
    request->node = message->node;
    request->facts = &bsmp_no_facts;
    request->intact = frame->intact;
    request->trusted = frame->intact && bsmp_is_regular(BSMP_BROADCAST, request->command, length);
    add_node(frame, message->node);

    bool first_pass = !PINFO_FD_VISITED(frame->pinfo);
    bsmp_request_t *kept = first_pass ? keep_request(message, request) : request;
    request_t model = {
        .detail = kept,
        .device = bsmp_node_name(message->node),
        .key = envelope->tag,
        .timeout_ms = envelope->ordered || envelope->relayed ? GATEWAY_TIMEOUT_MS : timeout_ms,
        .marks = envelope->ordered ? MARK_ORDERED : 0,
        .optional = !expects_answer(frame, kept),
    };
    request_t *tracked = requests_add(frame, &model);

    if (first_pass)
        track_request(frame, tracked);
    message->request = tracked ? tracked->detail : request;
    message->readable = frame->intact;
    bsmp_use_facts(message, message->request->facts);
    /* This node is not to blame. The one that has not answered gets the finding. */
    if (message->request->overtaken)
        warn_trouble(frame, add_generated_uint(frame->tree, hf_overtaken, NULL, 0, 0, message->request->overtaken),
                     &ei_overtakes, &(trouble_t){.kind = NULL, .device = GATEWAY}, NULL);
}

static bool is_same_block(const bsmp_request_t *request, const cursor_t *payload)
{
    return request->command == BSMP_READ_BLOCK && request->has_ids && cursor_left(payload) >= BSMP_BLOCK_IDS_LENGTH &&
           cursor_peek(payload, BSMP_BLOCK_IDS_LENGTH) == ((uint32_t)request->id << 16 | request->block);
}

bool bsmp_answer_fits(const bsmp_request_t *request, const bsmp_message_t *answer)
{
    int expected = bsmp_expected_answer(request->command);
    /* A power supply in local mode refuses all kinds of request with a function error. */
    bool is_error = answer->command > BSMP_OK || answer->command == BSMP_FUNCTION_ERROR;
    bool either_is_unknown = expected == BSMP_ABSENT || !bsmp_command_name(answer->command);

    if (is_error || either_is_unknown)
        return true;
    return answer->command == BSMP_BLOCK ? is_same_block(request, &answer->payload) : answer->command == expected;
}

/* A master may wait for longer than the preference says. If nothing has passed since its request, an answer is taken
 * however late it is. */
static request_t *pending_for_answer(const frame_t *frame)
{
    request_t *latest = ((pairing_t *)link_state(frame->link, &pairing_slot))->latest;

    if (latest && latest->timeout_ms) {
        int64_t age_ms = (link_time_ns(frame->pinfo) - latest->sent_ns) / NS_PER_MS;

        latest->timeout_ms = (uint32_t)CLAMP(age_ms + 1, latest->timeout_ms, UINT32_MAX);
    }
    return requests_pending(frame);
}

static bool awaits(const bsmp_request_t *request, const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    if (envelope->address != BSMP_ABSENT && envelope->address != request->node)
        return false;
    return message->command != BSMP_BLOCK || is_same_block(request, &message->payload);
}

/* For a message that could go either way: whether a waiting request expects it. */
static bool is_awaited(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    const frame_t *frame = message->frame;
    const request_t *tracked = NULL;

    if (!PINFO_FD_VISITED(frame->pinfo)) {
        const request_t *latest = ((pairing_t *)link_state(frame->link, &pairing_slot))->latest;
        bool late = latest && !latest->response_in && !latest->given_up && awaits(latest->detail, message, envelope);

        tracked = late ? latest : requests_pending(frame);
    }
    while (tracked && !awaits(tracked->detail, message, envelope))
        tracked = tracked->next;
    return frame_remember(frame, &tracked_topic, tracked) != NULL;
}

static bool block_is_answer(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    direction_t direction = message->frame->direction;

    if (envelope->direction != DIRECTION_UNKNOWN)
        return envelope->direction == DIRECTION_TO_HOST;
    if (envelope->address == BSMP_MASTER)
        return true;
    if (direction == DIRECTION_TO_DEVICE)
        return false;
    if (direction == DIRECTION_TO_HOST && envelope->address == BSMP_ABSENT)
        return true;
    /* A tap on a bus receives both directions, and some nodes answer with their own address. */
    return is_awaited(message, envelope);
}

/* An answer's code with a node's address: either a node answers with its own address, or the master is at fault. */
static bool misaddressed_is_answer(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    if (message->frame->direction == DIRECTION_TO_DEVICE)
        return false;
    if (envelope->direction == DIRECTION_TO_HOST ||
        bsmp_is_regular(BSMP_MASTER, message->command, cursor_left(&message->payload)))
        return true;
    return is_awaited(message, envelope);
}

static bool unknown_is_answer(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    direction_t direction = message->frame->direction;

    if (envelope->direction != DIRECTION_UNKNOWN)
        return envelope->direction == DIRECTION_TO_HOST;
    if (envelope->address != BSMP_ABSENT)
        return envelope->address == BSMP_MASTER;
    return direction == DIRECTION_UNKNOWN ? bsmp_is_answer(message->command) : direction == DIRECTION_TO_HOST;
}

bool bsmp_comes_from_node(const bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    if (message->command == BSMP_BLOCK)
        return block_is_answer(message, envelope);
    if (!bsmp_command_name(message->command))
        return unknown_is_answer(message, envelope);
    if (!bsmp_is_answer(message->command))
        return false;
    return envelope->address == BSMP_ABSENT || envelope->address == BSMP_MASTER ||
           misaddressed_is_answer(message, envelope);
}

/* The higher, the likelier it is that this is the request. A gateway's silence, which has no `answer`, fits all. */
static int rank_request(const request_t *tracked, const bsmp_message_t *answer)
{
    const bsmp_request_t *request = tracked->detail;

    return answer ? 2 * bsmp_answer_fits(request, answer) + !bsmp_is_multicast(request->node) : 0;
}

/* On a bus a new request means that the master has given up the last, unless it sent both at once. */
static request_t *choose_request(const frame_t *frame, const bsmp_envelope_t *envelope, const bsmp_message_t *answer)
{
    request_t *oldest = PINFO_FD_VISITED(frame->pinfo) ? NULL : pending_for_answer(frame);
    request_t *best = NULL;
    int best_rank = -1;

    for (request_t *tracked = oldest; tracked; tracked = tracked->next) {
        int own = tracked->key == envelope->tag ? rank_request(tracked, answer) : -1;
        bool is_as_good = best && own == best_rank;
        bool replaces_best = is_as_good && !envelope->ordered && tracked->request_in != best->request_in;

        if (own > best_rank || replaces_best) {
            best = tracked;
            best_rank = own;
        }
    }
    for (request_t *next; best && oldest != best; oldest = next) {
        next = oldest->next;
        if (oldest->marks == best->marks)
            requests_close(frame, oldest);
    }
    return best;
}

/* Most answers find the node as their request did, and then nothing is kept. */
static const bsmp_facts_t *facts_now(const frame_t *frame, unsigned node, const bsmp_facts_t *earlier)
{
    if (node == BSMP_UNKNOWN_NODE || bsmp_is_multicast(node))
        return earlier;

    const bsmp_facts_t *facts = PINFO_FD_VISITED(frame->pinfo) ? NULL : bsmp_node(frame->link, node)->facts;

    facts = frame_remember(frame, &facts_topic, facts != earlier ? facts : NULL);
    return facts ? facts : earlier;
}

static bsmp_result_t result_of(const bsmp_message_t *answer)
{
    if (!answer->frame->intact || !answer->request || answer->doubtful || !bsmp_command_name(answer->command))
        return BSMP_IN_DOUBT;
    return answer->command == BSMP_OK ? BSMP_DONE : BSMP_REFUSED;
}

static void warn_mismatch(const bsmp_message_t *message, const bsmp_request_t *request)
{
    frame_t *frame = message->frame;
    int expected = bsmp_expected_answer(request->command);

    if (expected == message->command)
        warn_expert(frame, message->command_item, &ei_mismatch, "The request was for block %u of curve %u",
                    request->block, request->id);
    else
        warn_expert(frame, message->command_item, &ei_mismatch, "%s is answered with %s, not with %s",
                    bsmp_command_name(request->command), bsmp_command_name(expected),
                    bsmp_command_name(message->command));
    info_mark(frame->info, "[wrong answer]");
}

const bsmp_request_t *bsmp_pair_answer(bsmp_message_t *message, const bsmp_envelope_t *envelope)
{
    frame_t *frame = message->frame;
    request_t *chosen = choose_request(frame, envelope, message);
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
    message->request = request && bsmp_answer_fits(request, message) ? request : NULL;
    message->readable = frame->intact && (!message->request || request->intact);
    bsmp_judge_answer(message);
    if (!PINFO_FD_VISITED(frame->pinfo))
        conclude_changes(frame, chosen, result_of(message));
    if (request && !message->request)
        warn_mismatch(message, request);
    if (bsmp_is_multicast(message->node) && request)
        warn_expert(frame, message->command_item, &ei_multicast_answered, NULL);

    bool is_from_one_node = message->node != BSMP_UNKNOWN_NODE && !bsmp_is_multicast(message->node);
    bool has_doubtful_request = request && !(message->request && request->trusted);

    if (!is_from_one_node || has_doubtful_request || message->doubtful)
        frame->learn = false;
    if (frame->learn)
        bsmp_learn_answer(message);
    bsmp_use_facts(message, facts_now(frame, message->node, request ? request->facts : &bsmp_no_facts));
    return request;
}

const bsmp_request_t *bsmp_pair_silence(frame_t *frame, const bsmp_envelope_t *envelope)
{
    request_t *chosen = choose_request(frame, envelope, NULL);
    const request_t *tracked = requests_answer(frame, chosen, ANSWER_INTERIM);
    const bsmp_request_t *request = tracked ? tracked->detail : NULL;

    /* For the node that is a time-out, and has no response time. The request still links to the gateway's word. */
    if (chosen) {
        requests_close(frame, chosen);
        chosen->response_in = frame->pinfo->num;
        conclude_changes(frame, NULL, BSMP_IN_DOUBT);
        if (!chosen->optional)
            bsmp_note_silence(frame, request);
    }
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
        {&hf_overtaken, {"Request that was waiting", "bsmp.overtaken", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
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
        "How long the master waits for a node. After this a request counts as unanswered, and before it the next "
        "request gets a warning. Requests through a bridge, and in a stream of bare messages, have 30 s.",
        10, &timeout_ms);
}
