/* Finds the request that an ESP3 response belongs to. A response does not name it, and hosts queue several.
 *
 * - It goes to the oldest waiting request whose response can have its size. Those that it passes over have lost theirs.
 * - A request has also lost its response if an earlier response passed it by, and the module then sat idle until a new
 *   request and answered that promptly. So one lost response among requests of the same kind costs one wrong pair.
 * - COMMAND_ACCEPTED extends the wait by its estimate, or by 65.5 s without one. Other requests are answered before an
 *   operation that does not block, and after one that does.
 * - The host answers events 1 and 2, and may answer event 3. CO_SET_BAUDRATE may be answered twice.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "esp3/esp3-pairing.h"

#include "kit/dependencies.h"
#include "kit/requests.h"

#define TIMEOUT_MS 500 /* Section 1.10. */
#define MAX_OPERATION_MS 65535

/* The marks of a request. */
enum {
    ACCEPTED = 1 << 0,
    BLOCKING = 1 << 1,
    STANDS_BACK = 1 << 2, /* It only gets a response that no other request takes. */
};

/* The link's latest response. */
typedef struct {
    uint32_t packet;
    int64_t time_ns;
    int64_t latency_ns; /* From the latest request before it, whichever it answered. */
} pace_t;

static const esp3_message_t *message_of(const request_t *request)
{
    return request ? request->detail : NULL;
}

static bool is_event(const request_t *request)
{
    return message_of(request)->type == ESP3_EVENT;
}

void esp3_pair_request(frame_t *frame, const esp3_message_t *message, uint32_t asked, bool optional)
{
    if (!frame->intact || message->answer == ESP3_UNANSWERED)
        return;
    requests_add(frame, &(request_t){.detail = (void *)message,
                                     .key = asked,
                                     .timeout_ms = TIMEOUT_MS,
                                     .optional = optional || message->answer == ESP3_MAYBE_ANSWERED});
}

/* The host answers events, and the module everything else. */
static bool could_be_answered(const request_t *request, direction_t direction)
{
    return direction == DIRECTION_UNKNOWN || is_event(request) == (direction == DIRECTION_TO_DEVICE);
}

bool esp3_reply_fits(const esp3_message_t *message, const esp3_shape_t *shape)
{
    int least;
    int most;

    if (shape->return_code != RET_OK)
        return true;
    layout_measure(message->reply_optional, &least, &most);
    if (shape->optional_length > most)
        return false;
    layout_measure(message->reply, &least, &most);
    if (message->reply_record)
        return shape->data_length % least == 0;
    return shape->data_length >= least && shape->data_length <= most;
}

/* The request of the highest rank gets the response. */
typedef enum {
    RANK_NONE,
    RANK_MISFIT,
    RANK_STANDING_BACK,
    RANK_FITTING,
    RANK_BLOCKING,
} rank_t;

static rank_t rank_request(const request_t *request, const esp3_shape_t *shape)
{
    if (!esp3_reply_fits(message_of(request), shape))
        return request->optional ? RANK_NONE : RANK_MISFIT;
    if (request->marks & BLOCKING)
        return RANK_BLOCKING;
    return request->marks & STANDS_BACK ? RANK_STANDING_BACK : RANK_FITTING;
}

/* A module that owes a response does not sit idle until the next request, and then answer that promptly. */
static bool was_lost(const request_t *request, const request_t *later, const pace_t *pace, int64_t now)
{
    int64_t idle = later->sent_ns - pace->time_ns;

    return !request->marks && request->request_in < pace->packet && later->request_in > pace->packet &&
           idle > 2 * MAX(now - later->sent_ns, pace->latency_ns);
}

static const link_slot_t pace_slot = LINK_SLOT(pace_t);

static request_t *choose_request(const frame_t *frame, request_t *pending, const esp3_shape_t *shape)
{
    pace_t *pace = link_state(frame->link, &pace_slot);
    int64_t now = link_time_ns(frame->pinfo);
    int64_t latest_request = now;
    request_t *best = NULL;
    rank_t best_rank = RANK_NONE;

    for (request_t *each = pending; each; each = each->next) {
        rank_t own_rank = could_be_answered(each, frame->direction) ? rank_request(each, shape) : RANK_NONE;
        bool is_tie = best && own_rank == best_rank;

        if (own_rank > best_rank || (is_tie && was_lost(best, each, pace, now))) {
            best = each;
            best_rank = own_rank;
        }
        latest_request = each->sent_ns;
    }
    if (best && !is_event(best))
        *pace = (pace_t){.packet = frame->pinfo->num, .time_ns = now, .latency_ns = now - latest_request};
    return best;
}

/* Responses come in order, so those of the older requests are lost. A blocking operation also drops younger ones. */
static void settle_others(const frame_t *frame, request_t *pending, const request_t *answered)
{
    for (request_t *each = pending; each != answered; each = each->next) {
        if (is_event(each) == is_event(answered) && !(each->marks & ACCEPTED))
            requests_close(frame, each);
    }
    for (request_t *each = answered->next; each && (answered->marks & BLOCKING); each = each->next)
        each->marks |= STANDS_BACK;
}

const esp3_message_t *esp3_pair_response(frame_t *frame, const esp3_shape_t *shape, uint32_t *asked)
{
    request_t *pending = frame->learn ? requests_pending(frame) : NULL;
    request_t *chosen = pending ? choose_request(frame, pending, shape) : NULL;
    answer_kind_t answer = ANSWER_FINAL;

    *asked = chosen ? chosen->key : 0;
    if (chosen) {
        settle_others(frame, pending, chosen);
        if (message_of(chosen)->answer == ESP3_ANSWERED_TWICE && shape->return_code == RET_OK && !chosen->response_in) {
            chosen->marks |= STANDS_BACK;
            answer = ANSWER_REPEATS;
        }
    }

    const request_t *request = requests_answer(frame, chosen, answer);

    /* Only the request tells what a response's data means. */
    if (request && shape->data_length + shape->optional_length > 0)
        dependencies_mark(frame, request->request_in);
    return message_of(request);
}

const esp3_message_t *esp3_pair_acceptance(frame_t *frame, bool blocking, unsigned estimate_ms)
{
    request_t *chosen = frame->learn ? requests_pending(frame) : NULL;

    while (chosen && (chosen->marks || is_event(chosen)))
        chosen = chosen->next;
    if (chosen) {
        int64_t waited_ms = MAX(link_time_ns(frame->pinfo) - chosen->sent_ns, 0) / NS_PER_MS;

        chosen->marks = ACCEPTED | (blocking ? BLOCKING : STANDS_BACK);
        chosen->timeout_ms = (uint32_t)waited_ms + (estimate_ms ? estimate_ms : MAX_OPERATION_MS) + TIMEOUT_MS;
    }
    return message_of(requests_answer(frame, chosen, ANSWER_INTERIM));
}
