/* The queue of pending requests, one for each link and protocol.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/requests.h"

#include "kit/log-notes.h"
#include "kit/registry.h"
#include "kit/response-times.h"

/* A request that has no time-out of its own counts as waiting for this long. */
#define DEFAULT_PATIENCE_MS 60000
/* A live capture's packets reach Wireshark in batches, up to this long after they were on the line. */
#define DELIVERY_DELAY_MS 2000

typedef struct queue {
    struct queue *next;
    shared_fields_t *fields;
    request_t *oldest;
    request_t *newest;
    unsigned count;
} queue_t;

/* A link has a queue for each protocol that has sent requests on it. */
typedef struct {
    queue_t *queues;
    int64_t next_deadline_ns; /* No request times out before this. 0 if none can. */
} link_queues_t;

/* A request that was given up, as the frame lists it that showed this. */
typedef struct unanswered {
    struct unanswered *next;
    const request_t *request;
    shared_fields_t *fields;
} unanswered_t;

static const link_slot_t waiting_slot = LINK_SLOT(link_queues_t);
static const topic_t unanswered_topic = {"the requests that were given up"};

static queue_t *queue_of(const frame_t *frame)
{
    link_queues_t *waiting = link_state(frame->link, &waiting_slot);
    queue_t **queue = &waiting->queues;

    while (*queue && (*queue)->fields != frame->fields)
        queue = &(*queue)->next;
    if (!*queue) {
        *queue = wmem_new0(wmem_file_scope(), queue_t);
        (*queue)->fields = frame->fields;
    }
    return *queue;
}

static int64_t deadline_of(const request_t *request)
{
    return request->sent_ns + request->timeout_ms * NS_PER_MS;
}

static bool has_expired(const request_t *request, int64_t now)
{
    return request->timeout_ms && now > deadline_of(request);
}

static bool any_has_expired(const frame_t *frame, const link_queues_t *waiting)
{
    return waiting->next_deadline_ns && link_time_ns(frame->pinfo) > waiting->next_deadline_ns;
}

static void watch_deadline(link_queues_t *waiting, const request_t *request)
{
    if (request->timeout_ms && (!waiting->next_deadline_ns || deadline_of(request) < waiting->next_deadline_ns))
        waiting->next_deadline_ns = deadline_of(request);
}

static void give_up(const frame_t *frame, const queue_t *queue, request_t *request)
{
    unanswered_t **last = &frame->outermost->unanswered;

    while (*last)
        last = &(*last)->next;
    *last = first_pass_alloc(sizeof(unanswered_t));
    **last = (unanswered_t){.request = request, .fields = queue->fields};
    request->given_up = true;
}

static void remove_after(const frame_t *frame, queue_t *queue, request_t *previous, request_t *request)
{
    if (previous)
        previous->next = request->next;
    else
        queue->oldest = request->next;
    if (queue->newest == request)
        queue->newest = previous;
    queue->count--;
    if (!request->response_in && !request->optional)
        give_up(frame, queue, request);
}

static void remove_expired(const frame_t *frame, queue_t *queue)
{
    int64_t now = link_time_ns(frame->pinfo);
    request_t *previous = NULL;

    for (request_t *request = queue->oldest; request; request = request->next) {
        if (has_expired(request, now))
            remove_after(frame, queue, previous, request);
        else
            previous = request;
    }
}

static request_t *enqueue(const frame_t *frame, const request_t *model)
{
    queue_t *queue = queue_of(frame);
    request_t *request = first_pass_alloc(sizeof *request);

    *request = *model;
    request->next = NULL;
    request->sent_ns = link_time_ns(frame->pinfo);
    request->request_in = frame->pinfo->num;
    if (!request->command)
        request->command = frame->outcome.command;
    if (queue->count >= MAX_PENDING_REQUESTS)
        remove_expired(frame, queue);
    if (queue->oldest && queue->count >= MAX_PENDING_REQUESTS) {
        request->crowded = !queue->oldest->optional;
        remove_after(frame, queue, NULL, queue->oldest);
    }
    if (queue->newest)
        queue->newest->next = request;
    else
        queue->oldest = request;
    queue->newest = request;
    queue->count++;
    watch_deadline(link_state(frame->link, &waiting_slot), request);
    return request;
}

/* Wireshark visits a live capture's packet again as soon as it draws it, and the row keeps its colour. So a request
 * that no later packet has ended goes by the clock. One from the future is from another clock, and not live. */
static bool may_yet_be_answered(const request_t *request)
{
    int64_t patience_ms = request->timeout_ms ? request->timeout_ms : DEFAULT_PATIENCE_MS;
    int64_t age_ms = g_get_real_time() / 1000 - request->sent_ns / NS_PER_MS;

    return !request->given_up && age_ms > -DELIVERY_DELAY_MS && age_ms < patience_ms + DELIVERY_DELAY_MS;
}

static const char *device_of(const request_t *request)
{
    return request->device ? request->device : GATEWAY;
}

static void show_fate(frame_t *frame, const request_t *request)
{
    shared_fields_t *fields = frame->fields;

    if (request->response_in) {
        add_generated_uint(frame->tree, fields->hf_response_in, NULL, 0, 0, request->response_in);
    } else if (!request->optional && !request->excuse && !may_yet_be_answered(request)) {
        /* Only a second pass gets here, so the finding comes from show_unanswered(). */
        trouble_t trouble = {.kind = NULL, .device = device_of(request)};

        warn_trouble(frame, frame->item, &fields->ei_no_response, &trouble, NULL);
        warn_in_common(frame, COMMON_NO_RESPONSE);
    }
}

/* A log that prints no responses may say what became of a request. Then it does not wait, and so is not overtaken. */
static void follow_log(const frame_t *frame, request_t *request)
{
    bool was_answered = log_notes_say(frame->pinfo, LOG_NOTE_ANSWERED);

    if (was_answered)
        request->optional = true;
    if (was_answered || log_notes_say(frame->pinfo, LOG_NOTE_UNANSWERED))
        requests_close(frame, request);
}

request_t *requests_add(frame_t *frame, const request_t *model)
{
    bool visited = PINFO_FD_VISITED(frame->pinfo);
    request_t *request = frame_remember(frame, &frame->fields->request_topic, visited ? NULL : enqueue(frame, model));

    if (!request)
        return NULL;
    if (visited)
        show_fate(frame, request);
    else
        follow_log(frame, request);
    if (request->crowded)
        expert_add_info(frame->pinfo, frame->item, &frame->fields->ei_too_many_pending);
    return request;
}

request_t *requests_pending(const frame_t *frame)
{
    queue_t *queue = queue_of(frame);

    if (any_has_expired(frame, link_state(frame->link, &waiting_slot)))
        remove_expired(frame, queue);
    return queue->oldest;
}

request_t *requests_find(const frame_t *frame, uint32_t key)
{
    request_t *request = PINFO_FD_VISITED(frame->pinfo) ? NULL : queue_of(frame)->oldest;

    while (request && (request->key != key || has_expired(request, link_time_ns(frame->pinfo))))
        request = request->next;
    return request;
}

void requests_close(const frame_t *frame, request_t *request)
{
    queue_t *queue = queue_of(frame);
    request_t *previous = NULL;

    for (request_t *other = queue->oldest; other; previous = other, other = other->next) {
        if (other == request) {
            remove_after(frame, queue, previous, request);
            return;
        }
    }
}

static void tie(const frame_t *frame, request_t *request, answer_kind_t answer)
{
    first_pass_keep(frame->key, &frame->fields->response_topic, request);
    if (answer != ANSWER_INTERIM && !request->response_in)
        request->response_in = frame->pinfo->num;
    if (answer == ANSWER_REPEATS)
        request->optional = true;
    else if (answer == ANSWER_FINAL)
        requests_close(frame, request);
}

const request_t *requests_answer(frame_t *frame, request_t *chosen, answer_kind_t answer)
{
    shared_fields_t *fields = frame->fields;

    if (PINFO_FD_VISITED(frame->pinfo))
        chosen = first_pass_recall(frame->key, &fields->response_topic);
    else if (chosen)
        tie(frame, chosen, answer);
    frame->outcome.response = true;
    frame->outcome.unpaired = !chosen;
    if (!chosen) {
        if (frame->intact)
            expert_add_info(frame->pinfo, frame->item, &fields->ei_no_request);
        return NULL;
    }

    int64_t elapsed = link_time_ns(frame->pinfo) - chosen->sent_ns;

    if (answer != ANSWER_INTERIM) {
        frame->outcome.response_ns = elapsed;
        response_times_report(fields->response_time_tap, frame->pinfo, chosen->command, elapsed);
    }
    if (frame->tree) {
        nstime_t interval = {(time_t)(elapsed / NS_PER_S), (int)(elapsed % NS_PER_S)};

        add_generated_uint(frame->tree, fields->hf_request_in, NULL, 0, 0, chosen->request_in);
        if (field_is_wanted(frame->tree, fields->hf_response_time))
            proto_item_set_generated(proto_tree_add_time(frame->tree, fields->hf_response_time, NULL, 0, 0, &interval));
        common_add_response_time(frame, &interval);
    }
    return chosen;
}

void requests_error_reply(frame_t *frame, proto_item *item, const char *reason)
{
    frame->outcome.error = true;
    warn_trouble(frame, item, &frame->fields->ei_error_reply,
                 &(trouble_t){.kind = "error_reply", .grouping = GROUP_BY_TEXT}, "Error reply: %s", reason);
    warn_in_common(frame, COMMON_ERROR_REPLY);
}

static void remove_all_expired(const frame_t *frame)
{
    link_queues_t *waiting = link_state(frame->link, &waiting_slot);

    if (!any_has_expired(frame, waiting))
        return;
    waiting->next_deadline_ns = 0;
    for (queue_t *queue = waiting->queues; queue; queue = queue->next) {
        remove_expired(frame, queue);
        for (const request_t *request = queue->oldest; request; request = request->next)
            watch_deadline(waiting, request);
    }
}

static void show_unanswered(frame_t *frame, const unanswered_t *unanswered)
{
    const request_t *request = unanswered->request;
    shared_fields_t *fields = unanswered->fields;
    proto_item *item = add_generated_uint(frame->tree, fields->hf_unanswered, NULL, 0, 0, request->request_in);
    trouble_t trouble = {
        .kind = "unanswered",
        .device = device_of(request),
        .protocol = request->protocol ? request->protocol : fields->filter_name,
    };

    if (request->excuse) {
        trouble.kind = NULL;
        warn_trouble(frame, item, request->excuse, &trouble, NULL);
        return;
    }
    warn_trouble(frame, item, &fields->ei_unanswered, &trouble, "%s got no response",
                 request->command ? request->command : "A request");
    warn_in_common(frame, COMMON_UNANSWERED);
    /* A payload protocol's statistics count devices, not commands. */
    if (fields == frame->fields)
        registry_report(
            fields, frame->pinfo,
            &(outcome_t){.command = request->command, .timed_out = true, .device = request->device, .response_ns = -1});
}

void requests_show_unanswered(frame_t *frame)
{
    if (!PINFO_FD_VISITED(frame->pinfo))
        remove_all_expired(frame);

    const unanswered_t *first = frame_remember(frame, &unanswered_topic, frame->unanswered);

    /* Otherwise the row would be coloured as a warning for no visible reason. */
    if (first && !frame->says_unanswered)
        frame->info->unanswered = first->request->request_in;
    for (const unanswered_t *each = first; each; each = each->next)
        show_unanswered(frame, each);
}
