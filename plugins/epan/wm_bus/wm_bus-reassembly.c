/* Joins the fragments of an AFL message. They count from 1, and all but the last say "more fragments":
 *
 *     link header  AFL 1, more, MCL, counter, length   7A 86 00 50 07 10 ...
 *     link header  AFL 2, MAC                          ...
 *
 * What follows the AFLs, joined, is a message from the transport layer's CI on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "kit/fragments.h"
#include "wm_bus/wm_bus-packet.h"

/* Without a MAC or a length, only time tells the fragments of one message from those of the next. */
#define MAX_PAUSE_NS (60 * NS_PER_S)

#define ADDRESS_WORDS (WM_BUS_ADDRESS_LENGTH / sizeof(uint32_t))

typedef struct {
    fragments_t fragments;
    int64_t last_ns;
    afl_fields_t fields;
    bool is_complete;
    message_key_t completed_by;
} message_t;

static int hf_fragment_in = -1;
static int hf_reassembled_in = -1;
static int hf_reassembled_length = -1;

static expert_field ei_missing = EI_INIT;

static const fragment_fields_t fragment_fields = {
    .source_name = "Reassembled message",
    .hf_fragment = &hf_fragment_in,
    .hf_reassembled_in = &hf_reassembled_in,
    .hf_length = &hf_reassembled_length,
};

static const link_slot_t messages_slot = LINK_SLOT(wmem_tree_t *);
static const topic_t message_topic = {"the fragment's message"};

/* Where the newest message between the packet's two ends is kept. It is NULL while there is none to go on with. */
static message_t **newest_message(const packet_t *packet)
{
    wmem_tree_t **messages = link_state(packet->frame->link, &messages_slot);
    uint32_t ends[2 * ADDRESS_WORDS];
    wmem_tree_key_t key[] = {{.length = G_N_ELEMENTS(ends), .key = ends}, {0}};

    if (!*messages)
        *messages = wmem_tree_new(wmem_file_scope());
    memcpy(ends, packet->sender, WM_BUS_ADDRESS_LENGTH);
    memcpy(ends + ADDRESS_WORDS, packet->addressee, WM_BUS_ADDRESS_LENGTH);

    message_t **place = wmem_tree_lookup32_array(*messages, key);

    if (!place) {
        place = wmem_new0(wmem_file_scope(), message_t *);
        wmem_tree_insert32_array(*messages, key, place);
    }
    return place;
}

static void keep_field(const uint8_t **kept, const uint8_t *sent, size_t size)
{
    if (sent && !*kept)
        *kept = wmem_memdup(wmem_file_scope(), sent, size);
}

static void append_fragment(message_t *message, const packet_t *packet, fragment_t *fragment)
{
    const afl_fields_t *sent = &packet->afl.fields;

    fragments_insert(&message->fragments, fragment);
    message->last_ns = link_time_ns(packet->frame->pinfo);
    keep_field(&message->fields.control, sent->control, 1);
    keep_field(&message->fields.key_info, sent->key_info, 2);
    keep_field(&message->fields.counter, sent->counter, 4);
    keep_field(&message->fields.message_length, sent->message_length, 2);
}

/* Repeaters and retries send a fragment again, perhaps after the next one. */
static bool is_repetition(const message_t *message, const fragment_t *fragment)
{
    const fragment_t *earlier = fragments_find(&message->fragments, fragment->number);
    /* A message whose values have not changed may begin as the one before it did. */
    bool begins_another = fragment->number == 1 && message->is_complete;

    return earlier && fragment_has_same_bytes(earlier, fragment) && !begins_another;
}

/* First pass: returns the message that the fragment belongs to, or NULL. */
static message_t *file_fragment(const packet_t *packet, fragment_t *fragment, bool is_last)
{
    message_t **newest = newest_message(packet);
    bool is_recent = *newest && link_time_ns(packet->frame->pinfo) - (*newest)->last_ns <= MAX_PAUSE_NS;

    if (is_recent && is_repetition(*newest, fragment))
        return *newest;
    if (fragment->number == 1) {
        *newest = wmem_new0(wmem_file_scope(), message_t);
    } else if (!is_recent || (*newest)->is_complete || fragment->number != (*newest)->fragments.count + 1) {
        /* The fragments to come may be those of a message whose beginning was lost. */
        *newest = NULL;
        return NULL;
    }

    message_t *message = *newest;

    append_fragment(message, packet, fragment);
    if (!is_last)
        return message;
    if (message->fields.message_length && pletohu16(message->fields.message_length) != message->fragments.length)
        return NULL;
    message->is_complete = true;
    message->completed_by = packet->frame->key;
    return message;
}

bool wm_bus_reassemble(packet_t *packet, cursor_t *cursor, unsigned number, bool is_last)
{
    frame_t *frame = packet->frame;
    fragment_t *fragment = frame->learn ? fragment_keep(cursor, cursor_left(cursor), number) : NULL;
    const message_t *filed = fragment ? file_fragment(packet, fragment, is_last) : NULL;
    const message_t *message = frame_remember(frame, &message_topic, filed);

    if (!message && frame->intact)
        wm_bus_warn(packet, frame->item, &ei_missing, NULL, NULL);
    if (!message || !message->is_complete)
        return false;
    if (message->completed_by.packet != frame->key.packet || message->completed_by.ordinal != frame->key.ordinal) {
        fragments_show_waiting(cursor, frame->item, message->completed_by.packet, &fragment_fields);
        return false;
    }
    packet->afl.fields = message->fields;
    *cursor = fragments_show(cursor, &message->fragments, &fragment_fields);
    return true;
}

void wm_bus_register_reassembly(int proto)
{
    static hf_register_info hf[] = {
        {&hf_fragment_in,
         {"Fragment in", "wm_bus.afl.fragment_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "A packet that holds a part of this message", HFILL}},
        {&hf_reassembled_in,
         {"Reassembled in", "wm_bus.afl.reassembled_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "The packet that shows the whole message", HFILL}},
        {&hf_reassembled_length,
         {"Reassembled length", "wm_bus.afl.reassembled_length", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_missing,
         {"wm_bus.afl.fragment_missing", PI_REASSEMBLE, PI_WARN,
          "The message cannot be joined: an earlier fragment is missing, or the message length does not fit", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
