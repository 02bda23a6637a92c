/* Pairs requests with responses. The protocol says which belong together; this keeps the queue and the links.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_REQUESTS_H
#define FIELDTAP_KIT_REQUESTS_H

#include "kit/warnings.h"

#define MAX_PENDING_REQUESTS 256

typedef struct request {
    struct request *next; /* While pending: the next younger one on the link. */
    void *detail;         /* The protocol's own, in file scope. */
    const char *command;  /* A constant name for the statistics. NULL takes `frame->outcome.command`. */
    /* Who is to answer, spelt as in sighting_t, constant or in file scope. NULL for the gateway. It is the one that the
     * findings blame if no response comes. */
    const char *device;
    const char *protocol; /* That device's, constant. NULL for the frame's. */
    /* Where silence is one of the usual answers: a note, which stands in for the warning and the finding. Or NULL. */
    expert_field *excuse;
    int64_t sent_ns;
    uint32_t request_in;
    uint32_t response_in; /* The first response; 0 without one. */
    uint32_t key;         /* The protocol's own: what a response is matched by and decoded with. */
    uint32_t timeout_ms;  /* From `sent_ns`; 0 for none. May be changed while pending. */
    uint8_t marks;        /* The protocol's own. */
    bool optional;        /* It is no fault if no response comes. */
    bool crowded;
    bool given_up; /* It has left the queue without a response. */
} request_t;

/* Call for each request in every pass. The first pass queues a copy of `model`, of which `key`, `timeout_ms`,
 * `optional`, `marks`, `command`, `device`, `protocol`, `excuse` and `detail` count. Adds the link to the response, or
 * the warning that there is none once none can come. A request whose fate is in the packet's comment (log-notes.h)
 * leaves the queue at once.
 */
request_t *requests_add(frame_t *frame, const request_t *model);

/* First pass only: the oldest request on the link that has not timed out. Follow `next` for the others. */
request_t *requests_pending(const frame_t *frame);

/* The oldest pending request with this key; NULL on later passes. */
request_t *requests_find(const frame_t *frame, uint32_t key);

/* First pass only: takes a request off the queue. If it still lacks a response, this frame reports it as unanswered. */
void requests_close(const frame_t *frame, request_t *request);

typedef enum {
    ANSWER_FINAL,   /* The response: the request leaves the queue. */
    ANSWER_REPEATS, /* The response, but more may follow: the request stays, now optional. */
    ANSWER_INTERIM, /* Only a promise of the response: the request stays. */
} answer_kind_t;

/* Call for each response in every pass. The first pass ties it to `chosen`, which may be NULL; later passes ignore
 * that. Adds the link to the request and the response time, or the note that there is none. Returns the request. */
const request_t *requests_answer(frame_t *frame, request_t *chosen, answer_kind_t answer);

/* Marks a response as an error reply, on the item that says so. */
void requests_error_reply(frame_t *frame, proto_item *item, const char *reason);

/* For the end of each outermost frame: gives up the link's requests whose time is over, and names those that this frame
 * shows to be unanswered. */
void requests_show_unanswered(frame_t *frame);

#endif
