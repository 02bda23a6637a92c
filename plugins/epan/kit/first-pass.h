/* What the first pass found out about a message, kept for later visits. Unlike p_add_proto_data() it tells the messages
 * of one packet apart, and takes 24 bytes an entry.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_KIT_FIRST_PASS_H
#define FIELDTAP_KIT_FIRST_PASS_H

#include "kit/compat.h"

/* The place of a message in the capture. */
typedef struct {
    uint32_t packet;
    uint32_t ordinal;
} message_key_t;

/* Names one kind of thing that is kept about messages. Its address tells it from the others:
 *
 *     static const topic_t profile_topic = {"the sender's profile"};
 */
typedef struct {
    const char *name; /* For the debugger. */
} topic_t;

void first_pass_register(void);

/* The key for the packet's next message. Every pass must ask the same number of times. */
message_key_t first_pass_next_key(packet_info *pinfo);

/* First pass only. `value` points into file scope, or is a GUINT_TO_POINTER(). */
void first_pass_keep(message_key_t key, const topic_t *topic, void *value);

/* Room for a small structure, not cleared, that lasts exactly as long as the capture. It saves wmem's header. */
void *first_pass_alloc(size_t size);

/* NULL if nothing was kept. */
void *first_pass_recall(message_key_t key, const topic_t *topic);

#endif
