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

static inline bool message_key_is_before(message_key_t key, message_key_t other)
{
    return key.packet != other.packet ? key.packet < other.packet : key.ordinal < other.ordinal;
}

/* Bisects `count` entries of `size` bytes, each of which begins with its key. Returns how many are before `key`. */
static inline unsigned message_keys_before(message_key_t key, const void *entries, unsigned count, size_t size)
{
    unsigned low = 0;
    unsigned high = count;

    while (low < high) {
        unsigned middle = low + (high - low) / 2;
        const void *entry = (const char *)entries + middle * size;

        if (message_key_is_before(*(const message_key_t *)entry, key))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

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
