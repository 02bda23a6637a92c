/* Joins the fragments of an AFL message. They count from 1, and all but the last say "more fragments":
 *
 *     link header  AFL 1, more, MCL, counter, length   7A 86 00 50 07 10 ...
 *     link header  AFL 2, MAC                          ...
 *
 * What follows the AFLs, joined, is a message from the transport layer's CI on. Wireshark's reassembly tables are not
 * used, because they find a message by its packet, and a serial read may hold several fragments.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "kit/dependencies.h"
#include "wm_bus/wm_bus-packet.h"

/* Without a MAC or a length, only time tells the fragments of one message from those of the next. */
#define MAX_PAUSE_NS (60 * NS_PER_S)

#define ADDRESS_WORDS (WM_BUS_ADDRESS_LENGTH / sizeof(uint32_t))

typedef struct fragment {
    struct fragment *next;
    uint32_t packet;
    int length;
    uint8_t bytes[];
} fragment_t;

typedef struct {
    fragment_t *first;
    fragment_t *last;
    unsigned count;
    int length;
    int64_t last_ns;
    afl_fields_t fields;
    bool is_complete;
    message_key_t completed_by;
} message_t;

static int hf_fragment_in = -1;
static int hf_reassembled_in = -1;
static int hf_reassembled_length = -1;

static expert_field ei_missing = EI_INIT;

static const link_slot_t messages_slot = LINK_SLOT(wmem_tree_t *);
static const topic_t message_topic = {"the fragment's message"};

/* The newest message between the packet's two ends, or with `replacement` makes that the newest. */
static message_t *newest_message(const packet_t *packet, message_t *replacement)
{
    wmem_tree_t **messages = link_state(packet->frame->link, &messages_slot);
    uint32_t ends[2 * ADDRESS_WORDS];
    wmem_tree_key_t key[] = {{.length = G_N_ELEMENTS(ends), .key = ends}, {0}};

    if (!*messages)
        *messages = wmem_tree_new(wmem_file_scope());
    memcpy(ends, packet->sender, WM_BUS_ADDRESS_LENGTH);
    memcpy(ends + ADDRESS_WORDS, packet->addressee, WM_BUS_ADDRESS_LENGTH);
    if (replacement)
        wmem_tree_insert32_array(*messages, key, replacement);
    return wmem_tree_lookup32_array(*messages, key);
}

static void keep_field(const uint8_t **kept, const uint8_t *sent, size_t size)
{
    if (sent && !*kept)
        *kept = wmem_memdup(wmem_file_scope(), sent, size);
}

static void append_fragment(message_t *message, const packet_t *packet, const uint8_t *bytes, int length)
{
    const afl_fields_t *sent = &packet->afl.fields;
    fragment_t *fragment = wmem_alloc(wmem_file_scope(), sizeof *fragment + length);

    *fragment = (fragment_t){.packet = packet->frame->key.packet, .length = length};
    memcpy(fragment->bytes, bytes, length);
    if (message->last)
        message->last->next = fragment;
    else
        message->first = fragment;
    message->last = fragment;
    message->count++;
    message->length += length;
    message->last_ns = link_time_ns(packet->frame->pinfo);
    keep_field(&message->fields.control, sent->control, 1);
    keep_field(&message->fields.key_info, sent->key_info, 2);
    keep_field(&message->fields.counter, sent->counter, 4);
    keep_field(&message->fields.message_length, sent->message_length, 2);
}

/* Repeaters and retries send a fragment again, perhaps after the next one. */
static bool has_fragment(const message_t *message, unsigned number, const uint8_t *bytes, int length)
{
    const fragment_t *fragment = message->first;

    if (number > message->count)
        return false;
    for (unsigned i = 1; i < number; i++)
        fragment = fragment->next;
    return fragment->length == length && memcmp(fragment->bytes, bytes, length) == 0;
}

/* First pass: returns the message that the fragment belongs to, or NULL. */
static message_t *file_fragment(const packet_t *packet, const cursor_t *cursor, unsigned number, bool is_last)
{
    int length = cursor_left(cursor);
    const uint8_t *bytes = length ? cursor_bytes(cursor, cursor->offset, length) : (const uint8_t *)"";
    message_t *message = newest_message(packet, NULL);

    if (message && link_time_ns(packet->frame->pinfo) - message->last_ns > MAX_PAUSE_NS)
        message = NULL;
    /* A message whose values have not changed may begin as the one before it did. */
    if (message && has_fragment(message, number, bytes, length) && (number > 1 || !message->is_complete))
        return message;
    if (number == 1)
        message = newest_message(packet, wmem_new0(wmem_file_scope(), message_t));
    if (!message)
        return NULL;
    if (message->is_complete || number != message->count + 1) {
        /* The fragments to come may be those of a message whose beginning was lost. */
        newest_message(packet, wmem_new0(wmem_file_scope(), message_t));
        return NULL;
    }
    append_fragment(message, packet, bytes, length);
    if (!is_last)
        return message;
    if (message->fields.message_length && pletohu16(message->fields.message_length) != message->length)
        return NULL;
    message->is_complete = true;
    message->completed_by = packet->frame->key;
    return message;
}

static cursor_t join_fragments(const cursor_t *cursor, const message_t *message)
{
    packet_info *pinfo = cursor->frame->pinfo;
    uint8_t *bytes = wmem_alloc(pinfo->pool, message->length + 1);
    int used = 0;

    for (const fragment_t *fragment = message->first; fragment; fragment = fragment->next) {
        memcpy(bytes + used, fragment->bytes, fragment->length);
        used += fragment->length;
        add_generated_uint(cursor->tree, hf_fragment_in, NULL, 0, 0, fragment->packet);
        if (fragment->packet < pinfo->num)
            dependencies_mark(cursor->frame, fragment->packet);
    }
    add_generated_uint(cursor->tree, hf_reassembled_length, NULL, 0, 0, message->length);
    return cursor_new_source(cursor, bytes, message->length, "Reassembled message");
}

bool wm_bus_reassemble(packet_t *packet, cursor_t *cursor, unsigned number, bool is_last)
{
    frame_t *frame = packet->frame;
    const message_t *filed = frame->learn ? file_fragment(packet, cursor, number, is_last) : NULL;
    const message_t *message = frame_remember(frame, &message_topic, filed);

    if (!message && frame->intact)
        expert_add_info(frame->pinfo, frame->item, &ei_missing);
    if (!message || !message->is_complete)
        return false;
    if (message->completed_by.packet != frame->key.packet || message->completed_by.ordinal != frame->key.ordinal) {
        add_generated_uint(cursor->tree, hf_reassembled_in, NULL, 0, 0, message->completed_by.packet);
        return false;
    }
    packet->afl.fields = message->fields;
    *cursor = join_fragments(cursor, message);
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
