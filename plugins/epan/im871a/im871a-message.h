/* How the iM871A's messages are described.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_IM871A_MESSAGE_H
#define FIELDTAP_IM871A_MESSAGE_H

#include "framing/im871a.h"
#include "kit/layout.h"
#include "wm_bus/packet-wm_bus.h"

/* A payload is a layout, or needs a function; with neither it is empty. */
typedef struct {
    const layout_t *layout;
    void (*dissect)(cursor_t *cursor);
} im871a_payload_t;

/* A request with its response, whose id is one higher; or an event. Tables of them end with {0}. */
typedef struct {
    const char *name;
    im871a_payload_t payload;
    im871a_payload_t reply;
    uint8_t id;
    bool event;
    bool has_status; /* The response is one byte that says whether the request has succeeded. */
    bool is_packet;  /* The payload is a wM-Bus packet from its C field on. */
} im871a_message_t;

/* As a function for a payload whose layout is not known. */
void im871a_opaque(cursor_t *cursor);

/* Whether a message that holds a key has a payload of this length. */
bool im871a_is_key_length(int length);

/* The messages of endpoint 1. */
extern const im871a_message_t im871a_device_messages[];

void im871a_register_device(int proto);

#endif
