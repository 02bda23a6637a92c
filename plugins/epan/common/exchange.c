/* The queue of pending requests, one for each link and protocol.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "common/exchange.h"

typedef struct {
    exchange_t *oldest;
    exchange_t *newest;
    unsigned count;
} queue_t;

static queue_t *queue_of(const frame_t *frame)
{
    return link_state(frame->link, &frame->fields->hf_request_in, sizeof(queue_t));
}

static bool has_expired(const exchange_t *exchange, int64_t now)
{
    return exchange->timeout_ms && now - exchange->sent_ns > exchange->timeout_ms * NS_PER_MS;
}

static void remove_after(queue_t *queue, exchange_t *previous, const exchange_t *exchange)
{
    if (previous)
        previous->next = exchange->next;
    else
        queue->oldest = exchange->next;
    if (queue->newest == exchange)
        queue->newest = previous;
    queue->count--;
}

static exchange_t *enqueue(const frame_t *frame, const exchange_t *request)
{
    queue_t *queue = queue_of(frame);
    exchange_t *exchange = memo_alloc(sizeof *exchange);

    *exchange = *request;
    exchange->next = NULL;
    exchange->sent_ns = link_time_ns(frame->pinfo);
    exchange->request_in = frame->pinfo->num;
    while (queue->oldest && has_expired(queue->oldest, exchange->sent_ns))
        remove_after(queue, NULL, queue->oldest);
    if (queue->oldest && queue->count >= EXCHANGE_MAX_PENDING) {
        exchange->crowded = !queue->oldest->optional;
        remove_after(queue, NULL, queue->oldest);
    }
    if (queue->newest)
        queue->newest->next = exchange;
    else
        queue->oldest = exchange;
    queue->newest = exchange;
    queue->count++;
    return exchange;
}

exchange_t *exchange_request(frame_t *frame, const exchange_t *request)
{
    common_fields_t *fields = frame->fields;
    bool visited = PINFO_FD_VISITED(frame->pinfo);
    exchange_t *exchange = visited ? memo_recall(frame->key, fields->hf_response_in) : enqueue(frame, request);

    if (!exchange)
        return NULL;
    if (!visited)
        memo_keep(frame->key, fields->hf_response_in, exchange);
    else if (exchange->response_in)
        add_generated_uint(frame->tree, fields->hf_response_in, NULL, 0, 0, exchange->response_in);
    else if (!exchange->optional)
        add_expert(frame->pinfo, frame->item, &fields->ei_no_response);
    if (exchange->crowded)
        add_expert(frame->pinfo, frame->item, &fields->ei_too_many_pending);
    return exchange;
}

exchange_t *exchange_pending(const frame_t *frame)
{
    queue_t *queue = queue_of(frame);
    int64_t now = link_time_ns(frame->pinfo);
    exchange_t *previous = NULL;

    for (exchange_t *exchange = queue->oldest; exchange; exchange = exchange->next) {
        if (has_expired(exchange, now))
            remove_after(queue, previous, exchange);
        else
            previous = exchange;
    }
    return queue->oldest;
}

exchange_t *exchange_find(const frame_t *frame, uint32_t key)
{
    exchange_t *exchange = PINFO_FD_VISITED(frame->pinfo) ? NULL : queue_of(frame)->oldest;

    while (exchange && (exchange->key != key || has_expired(exchange, link_time_ns(frame->pinfo))))
        exchange = exchange->next;
    return exchange;
}

void exchange_close(const frame_t *frame, exchange_t *exchange)
{
    queue_t *queue = queue_of(frame);
    exchange_t *previous = NULL;

    for (exchange_t *other = queue->oldest; other; previous = other, other = other->next) {
        if (other == exchange) {
            remove_after(queue, previous, exchange);
            return;
        }
    }
}

static void tie(const frame_t *frame, exchange_t *exchange, exchange_answer_t answer)
{
    memo_keep(frame->key, frame->fields->hf_request_in, exchange);
    if (answer != EXCHANGE_INTERIM && !exchange->response_in)
        exchange->response_in = frame->pinfo->num;
    if (answer == EXCHANGE_REPEATS)
        exchange->optional = true;
    else if (answer == EXCHANGE_FINAL)
        exchange_close(frame, exchange);
}

const exchange_t *exchange_response(frame_t *frame, exchange_t *chosen, exchange_answer_t answer)
{
    common_fields_t *fields = frame->fields;

    if (PINFO_FD_VISITED(frame->pinfo))
        chosen = memo_recall(frame->key, fields->hf_request_in);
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

    if (answer != EXCHANGE_INTERIM)
        frame->outcome.response_ns = elapsed;
    if (frame->tree) {
        nstime_t time = {(time_t)(elapsed / NS_PER_S), (int)(elapsed % NS_PER_S)};

        add_generated_uint(frame->tree, fields->hf_request_in, NULL, 0, 0, chosen->request_in);
        proto_item_set_generated(proto_tree_add_time(frame->tree, fields->hf_response_time, NULL, 0, 0, &time));
    }
    return chosen;
}

void exchange_error(frame_t *frame, proto_item *item, const char *reason)
{
    frame->outcome.error = true;
    add_expert_format(frame->pinfo, item, &frame->fields->ei_error_reply, "Error reply: %s", reason);
}
