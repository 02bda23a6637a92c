/* Recognises the echo of the host's frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stream/echo.h"

#include <string.h>

#include "kit/warnings.h"

/* A host may write several frames before it reads. */
#define MAX_EXPECTED 8
/* An echo comes at once. This leaves time for a slow reader. */
#define MAX_DELAY_NS NS_PER_S

#define FNV_PRIME UINT64_C(0x100000001B3)

typedef struct {
    uint64_t hash;
    int64_t time_ns;
    uint32_t packet;
    int length;
    bool holds_key;
} sent_frame_t;

/* The frames that the host has sent since the device's last own one, oldest first. */
typedef struct {
    sent_frame_t sent[MAX_EXPECTED];
    unsigned count;
} expected_t;

static const link_slot_t expected_slot = LINK_SLOT(expected_t);
static const topic_t original_topic = {"the frame that is echoed"};

/* As FNV-1a, but eight bytes at a time. */
static uint64_t hash_of(captured_t frame)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    int at = 0;

    for (uint64_t word; at + (int)sizeof word <= frame.length; at += sizeof word) {
        memcpy(&word, frame.bytes + at, sizeof word);
        hash = (hash ^ word) * FNV_PRIME;
        hash ^= hash >> 32;
    }
    for (; at < frame.length; at++)
        hash = (hash ^ frame.bytes[at]) * FNV_PRIME;
    return hash;
}

static void forget_oldest(expected_t *expected, unsigned count)
{
    expected->count -= count;
    memmove(expected->sent, expected->sent + count, expected->count * sizeof(sent_frame_t));
}

void echo_expect(const frame_t *frame)
{
    /* The host's response may well equal the device's next one: both say OK. */
    if (!frame->learn || frame->direction != DIRECTION_TO_DEVICE || frame->outcome.response)
        return;

    expected_t *expected = link_state(frame->link, &expected_slot);

    if (expected->count == MAX_EXPECTED)
        forget_oldest(expected, 1);
    expected->sent[expected->count++] = (sent_frame_t){
        .hash = hash_of(frame->captured),
        .time_ns = link_time_ns(frame->pinfo),
        .packet = frame->pinfo->num,
        .length = frame->captured.length,
        .holds_key = frame->holds_key,
    };
}

static bool is_echo_of(const frame_t *frame, const sent_frame_t *sent)
{
    return sent->length == frame->captured.length && link_time_ns(frame->pinfo) - sent->time_ns <= MAX_DELAY_NS &&
           sent->hash == hash_of(frame->captured);
}

static const sent_frame_t *take_original(const frame_t *frame)
{
    expected_t *expected = link_state(frame->link, &expected_slot);

    for (unsigned i = 0; i < expected->count; i++) {
        if (is_echo_of(frame, &expected->sent[i])) {
            sent_frame_t *original = first_pass_alloc(sizeof *original);

            *original = expected->sent[i];
            forget_oldest(expected, i + 1);
            return original;
        }
    }
    expected->count = 0;
    return NULL;
}

bool echo_show(frame_t *frame)
{
    if (frame->direction != DIRECTION_TO_HOST)
        return false;

    const shared_fields_t *fields = frame->fields;
    const sent_frame_t *original = frame_remember(frame, &original_topic, frame->learn ? take_original(frame) : NULL);

    if (!original)
        return false;

    proto_item *item = proto_tree_add_item(frame->tree, fields->hf_echo, frame->tvb, 0, -1, ENC_NA);

    add_generated_uint(frame->tree, fields->hf_echo_of, NULL, 0, 0, original->packet);
    if (original->holds_key)
        warn_key_exposed(frame, item);
    info_uint(frame->info, "[Echo of packet ", original->packet);
    info_put(frame->info, "]");
    return true;
}
