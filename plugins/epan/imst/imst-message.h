/* What IMST's two host controller interfaces share, the WiMOD's and the iM871A's: how messages are described, and
 * which request a response belongs to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IMST_MESSAGE_H
#define FIELDTAP_IMST_MESSAGE_H

#include "kit/layout.h"
#include "kit/requests.h"

/* A payload is a layout, or needs a function; with neither it is empty. */
typedef struct {
    const layout_t *layout;
    void (*dissect)(cursor_t *cursor);
    bool holds_key; /* WiMOD: so that a piece of the message gets a warning too. */
    bool is_packet; /* iM871A: a wM-Bus packet from its C field on, whose L field is the frame's length byte. */
} imst_payload_t;

/* A request with its response, whose id is one higher; or an event. Tables of them end with {0}. */
typedef struct {
    uint8_t id;
    const char *name;
    imst_payload_t payload;
    imst_payload_t reply; /* What follows the status. */
    bool event;
    /* Whether a response of this length begins with a status. With NULL, a WiMOD's does and an iM871A's does not. */
    bool (*has_status)(int length);
    uint32_t timeout_ms; /* 0 for the usual one. */
    bool may_go_unanswered;
} imst_message_t;

/* The message with this id, or whose response has it; or NULL. `messages` may be NULL. */
const imst_message_t *imst_find_message(const imst_message_t *messages, unsigned id);

/* For the id that found the message: "request", "response" or "event". */
const char *imst_role(const imst_message_t *message, unsigned id);

static inline bool imst_is_response(const imst_message_t *message, unsigned id)
{
    return id != message->id;
}

/* Takes the rest of the cursor. */
void imst_dissect_payload(cursor_t *cursor, const imst_payload_t *payload);

/* Shows and says the rest of the cursor as bytes. Returns their item. */
proto_item *imst_add_opaque(cursor_t *cursor);

/* Both take the frame's own id, and its SAP or endpoint as `part`. Call them in every pass. */

void imst_add_request(frame_t *frame, const imst_message_t *message, unsigned part, unsigned id);
/* For a response. NULL if none waits, and on later passes. */
request_t *imst_find_request(const frame_t *frame, unsigned part, unsigned id);

#endif
