/* The queue of pending requests, one for each link and protocol.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/requests.h"

typedef struct {
    request_t *oldest;
    request_t *newest;
    unsigned count;
} queue_t;

static queue_t *queue_of(const frame_t *frame)
{
    return link_state(frame->link, &frame->fields->hf_request_in, sizeof(queue_t));
}

static bool has_expired(const request_t *request, int64_t now)
{
    return request->timeout_ms && now - request->sent_ns > request->timeout_ms * NS_PER_MS;
}

static void remove_after(queue_t *queue, request_t *previous, const request_t *request)
{
    if (previous)
        previous->next = request->next;
    else
        queue->oldest = request->next;
    if (queue->newest == request)
        queue->newest = previous;
    queue->count--;
}

static request_t *enqueue(const frame_t *frame, const request_t *model)
{
    queue_t *queue = queue_of(frame);
    request_t *request = first_pass_alloc(sizeof *request);

    *request = *model;
    request->next = NULL;
    request->sent_ns = link_time_ns(frame->pinfo);
    request->request_in = frame->pinfo->num;
    while (queue->oldest && has_expired(queue->oldest, request->sent_ns))
        remove_after(queue, NULL, queue->oldest);
    if (queue->oldest && queue->count >= MAX_PENDING_REQUESTS) {
        request->crowded = !queue->oldest->optional;
        remove_after(queue, NULL, queue->oldest);
    }
    if (queue->newest)
        queue->newest->next = request;
    else
        queue->oldest = request;
    queue->newest = request;
    queue->count++;
    return request;
}

request_t *requests_add(frame_t *frame, const request_t *model)
{
    shared_fields_t *fields = frame->fields;
    bool visited = PINFO_FD_VISITED(frame->pinfo);
    request_t *request = visited ? first_pass_recall(frame->key, fields->hf_response_in) : enqueue(frame, model);

    if (!request)
        return NULL;
    if (!visited)
        first_pass_keep(frame->key, fields->hf_response_in, request);
    else if (request->response_in)
        add_generated_uint(frame->tree, fields->hf_response_in, NULL, 0, 0, request->response_in);
    else if (!request->optional)
        add_expert(frame->pinfo, frame->item, &fields->ei_no_response);
    if (request->crowded)
        add_expert(frame->pinfo, frame->item, &fields->ei_too_many_pending);
    return request;
}

request_t *requests_pending(const frame_t *frame)
{
    queue_t *queue = queue_of(frame);
    int64_t now = link_time_ns(frame->pinfo);
    request_t *previous = NULL;

    for (request_t *request = queue->oldest; request; request = request->next) {
        if (has_expired(request, now))
            remove_after(queue, previous, request);
        else
            previous = request;
    }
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
            remove_after(queue, previous, request);
            return;
        }
    }
}

static void tie(const frame_t *frame, request_t *request, answer_kind_t answer)
{
    first_pass_keep(frame->key, frame->fields->hf_request_in, request);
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
        chosen = first_pass_recall(frame->key, fields->hf_request_in);
    else if (chosen)
        tie(frame, chosen, answer);
    frame->outcome.response = true;
    frame->outcome.unpaired = !chosen;
    if (!chosen) {
        if (frame->intact)
            add_expert(frame->pinfo, frame->item, &fields->ei_no_request);
        return NULL;
    }

    int64_t elapsed = link_time_ns(frame->pinfo) - chosen->sent_ns;

    if (answer != ANSWER_INTERIM)
        frame->outcome.response_ns = elapsed;
    if (frame->tree) {
        nstime_t time = {(time_t)(elapsed / NS_PER_S), (int)(elapsed % NS_PER_S)};

        add_generated_uint(frame->tree, fields->hf_request_in, NULL, 0, 0, chosen->request_in);
        proto_item_set_generated(proto_tree_add_time(frame->tree, fields->hf_response_time, NULL, 0, 0, &time));
    }
    return chosen;
}

void requests_error_reply(frame_t *frame, proto_item *item, const char *reason)
{
    frame->outcome.error = true;
    add_expert_format(frame->pinfo, item, &frame->fields->ei_error_reply, "Error reply: %s", reason);
}
