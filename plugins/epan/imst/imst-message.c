/* Requests and responses of IMST's modules. A response has the id of its request plus 1, and nothing else ties the two:
 *
 *     0.0 s  Ping (01)          given up, because it is repeated after more than a second
 *     1.5 s  Ping (01)
 *     1.6 s  response (02)      goes to the oldest Ping that still waits: the second
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "imst/imst-message.h"

/* The WiMOD's specification promises a response within a second. A late one is still worth pairing. */
#define PROMISED_NS NS_PER_S
#define TIMEOUT_MS 5000

/* In request_t.marks: a later request has been answered. */
#define PASSED_OVER 1

#define MAX_BYTES_SAID 8

const imst_message_t *imst_find_message(const imst_message_t *messages, unsigned id)
{
    for (const imst_message_t *message = messages; message && message->name; message++) {
        if (id == message->id || (id == message->id + 1U && !message->event))
            return message;
    }
    return NULL;
}

const char *imst_role(const imst_message_t *message, unsigned id)
{
    if (message->event)
        return "event";
    return imst_is_response(message, id) ? "response" : "request";
}

void imst_dissect_payload(cursor_t *cursor, const imst_payload_t *payload)
{
    if (payload->dissect)
        payload->dissect(cursor);
    else
        layout_walk(cursor, payload->layout);
    cursor_finish(cursor);
}

proto_item *imst_add_opaque(cursor_t *cursor)
{
    if (cursor_left(cursor) > 0)
        info_bytes(cursor->frame->info, ", data ", cursor->tvb, cursor->offset, cursor_left(cursor), MAX_BYTES_SAID);
    return cursor_undecoded(cursor);
}

static uint32_t request_key(unsigned part, unsigned id)
{
    return part << 8 | id;
}

/* A request that is repeated because its response is overdue must not take the response to the repetition. */
static void retire_repeated(const frame_t *frame, uint32_t key)
{
    int64_t now = link_time_ns(frame->pinfo);

    for (request_t *earlier = requests_pending(frame); earlier; earlier = earlier->next) {
        bool is_overdue = earlier->marks == PASSED_OVER || now - earlier->sent_ns >= PROMISED_NS;

        if (earlier->key == key && is_overdue)
            requests_close(frame, earlier);
    }
}

void imst_add_request(frame_t *frame, const imst_message_t *message, unsigned part, unsigned id)
{
    request_t request = {
        .key = request_key(part, id),
        .timeout_ms = message->timeout_ms ? message->timeout_ms : TIMEOUT_MS,
        .optional = message->may_go_unanswered,
    };

    if (frame->learn)
        retire_repeated(frame, request.key);
    if (frame->intact)
        requests_add(frame, &request);
}

request_t *imst_find_request(const frame_t *frame, unsigned part, unsigned id)
{
    request_t *request = frame->learn ? requests_find(frame, request_key(part, id) - 1) : NULL;

    if (!request)
        return NULL;
    for (request_t *older = requests_pending(frame); older && older != request; older = older->next)
        older->marks = PASSED_OVER;
    return request;
}
