/* Joins chained telegrams. A part begins with a sequence number in 2 bits and its index in 6. In CDM:
 *
 *     40  00 09  D1  07 91 01 02 03    sequence 1, part 0; the length; the inner R-ORG; 5 bytes
 *     41  04 05 06 07                  part 1: the other 4
 *
 * Repeaters deliver parts twice and out of order, the length is in bytes while the position is an index, and some
 * senders stop short of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-chain.h"

#include "kit/fragments.h"

#define MAX_MESSAGE 4096
#define TIMEOUT_NS (5 * NS_PER_S)           /* Between two parts. */
#define REPEATER_DELAY_NS (500 * NS_PER_MS) /* Generous for two repeaters. */
#define LENGTH_FIELD 2

/* The `detail` of a fragment, whose number is the part's index. */
typedef struct {
    fragment_t *fragment;
    struct chain *chain;
    const fragment_t *original; /* Where this is a copy, and not in the chain. */
    fragments_t in_a_row;       /* What the chain had from index 0 on, once this part had come. */
    uint8_t repeats;
    uint8_t secrecy; /* A secrecy_t, as it was known when the part came. */
    bool ends;       /* The message is shown here. */
} chain_part_t;

typedef struct chain {
    int64_t key;
    int64_t latest_ns;
    fragments_t parts;
    int length; /* Of the message, once its first part has come. */
    uint32_t shown_in;
    bool whole;
} chain_t;

static int hf_head = -1;
static int hf_sequence = -1;
static int hf_index = -1;
static int hf_length = -1;
static int hf_data = -1;
static int hf_padding = -1;
static int hf_joined_length = -1;
static int hf_part_in = -1;
static int hf_reassembled_in = -1;
static int hf_copy_of = -1;

static expert_field ei_gap = EI_INIT;
static expert_field ei_unfinished = EI_INIT;
static expert_field ei_short = EI_INIT;
static expert_field ei_too_long = EI_INIT;

static const fragment_fields_t part_fields = {
    .source_name = "Reassembled chain",
    .hf_fragment = &hf_part_in,
    .hf_reassembled_in = &hf_reassembled_in,
    .hf_length = &hf_joined_length,
    .ei_unfinished = &ei_unfinished,
};

bool chain_read_head(cursor_t *data, uint8_t rorg, chain_head_t *head)
{
    static int *const bits[] = {&hf_sequence, &hf_index, NULL};
    uint32_t byte;
    uint32_t length = 0;

    if (!cursor_add_bits(data, hf_head, 1, bits, &byte))
        return false;
    *head = (chain_head_t){.rorg = rorg, .sequence = (uint8_t)(byte >> 6), .part_index = byte & 0x3F};
    if (head->part_index == 0 && rorg != RORG_SYS_EX)
        cursor_add_uint(data, hf_length, LENGTH_FIELD, &length);
    /* CDM does not count the inner R-ORG. */
    head->length = (int)length + (rorg == RORG_CDM);
    return !data->exhausted;
}

/* Whether a part repeats the one with its index. If not, the sender may be starting the same message again. */
static bool is_copy(const chain_t *chain, const chain_part_t *held, const chain_part_t *part, int64_t age)
{
    bool is_inside_message = part->fragment->number > 0 && !chain->whole;
    bool is_from_repeater = part->repeats != held->repeats && age <= REPEATER_DELAY_NS;

    return fragment_has_same_bytes(held->fragment, part->fragment) && (is_inside_message || is_from_repeater);
}

/* For a part whose index is free. Only a repeater can bring a first part after the others. */
static bool fills_gap(const chain_t *chain, const chain_part_t *part, int64_t age)
{
    bool is_from_repeater = part->repeats > 0 && age <= REPEATER_DELAY_NS;

    return !chain->whole && (part->fragment->number > 0 || is_from_repeater);
}

static const link_slot_t chains_slot = LINK_SLOT(wmem_map_t *);
static const topic_t part_topic = {"the part"};

static int64_t chain_key(const telegram_t *telegram, uint8_t rorg, uint8_t sequence)
{
    return (int64_t)(rorg << 8 | sequence) << 32 | telegram->sender;
}

bool chain_awaits(const frame_t *frame, const telegram_t *telegram, uint8_t rorg, uint8_t head_byte)
{
    wmem_map_t **chains = link_state(frame->link, &chains_slot);
    int64_t key = chain_key(telegram, rorg, head_byte >> 6);
    const chain_t *chain = *chains ? wmem_map_lookup(*chains, &key) : NULL;

    return chain && !chain->whole && link_time_ns(frame->pinfo) - chain->latest_ns <= TIMEOUT_NS;
}

/* The chain that a part belongs to, which may be a new one. Marks a copy as such. */
static chain_t *find_chain(const frame_t *frame, const telegram_t *telegram, const chain_head_t *head,
                           chain_part_t *part)
{
    wmem_map_t **chains = link_state(frame->link, &chains_slot);
    int64_t key = chain_key(telegram, head->rorg, head->sequence);

    if (!*chains)
        *chains = wmem_map_new(wmem_file_scope(), g_int64_hash, g_int64_equal);

    chain_t *chain = wmem_map_lookup(*chains, &key);
    int64_t age = chain ? link_time_ns(frame->pinfo) - chain->latest_ns : 0;

    if (chain && age <= TIMEOUT_NS) {
        const fragment_t *held = fragments_find(&chain->parts, head->part_index);

        if (held && is_copy(chain, held->detail, part, age))
            part->original = held;
        if (part->original || (!held && fills_gap(chain, part, age)))
            return chain;
    }
    chain = wmem_new0(wmem_file_scope(), chain_t);
    chain->key = key;
    wmem_map_insert(*chains, &chain->key, chain);
    return chain;
}

/* A part that is not full is the last, whatever the length says. Some senders count the inner R-ORG. */
static bool stops_short(const fragment_t *previous, const fragment_t *last, int missing)
{
    if (!previous || last->next)
        return false;

    /* The first part is full with fewer bytes, because the length stands in it too. */
    int full = previous->length + (previous->number == 0 && missing == 1 ? LENGTH_FIELD : 0);

    return last->length < full;
}

static void insert_part(const frame_t *frame, const chain_head_t *head, chain_part_t *part)
{
    chain_t *chain = part->chain;
    fragments_t *row = &part->in_a_row;
    const fragment_t *previous = NULL;
    const fragment_t *last = NULL;

    fragments_insert(&chain->parts, part->fragment);
    chain->latest_ns = link_time_ns(frame->pinfo);
    if (head->part_index == 0)
        chain->length = head->length;
    row->first = chain->parts.first;
    for (const fragment_t *each = row->first; each && each->number == row->count && !chain->whole; each = each->next) {
        previous = last;
        last = each;
        row->length += each->length;
        row->count++;
        chain->whole = row->length >= chain->length;
    }
    part->ends = chain->whole || (head->rorg == RORG_CDM && stops_short(previous, last, chain->length - row->length));
    if (part->ends)
        chain->shown_in = frame->pinfo->num;
}

/* `first` is the chain's part 0, or NULL. */
static secrecy_t secrecy_of(const chain_head_t *head, const fragment_t *first)
{
    if (head->part_index == 0 || head->rorg == RORG_SECURE_CHAIN)
        return head->secrecy;
    return first ? ((const chain_part_t *)first->detail)->secrecy : SECRECY_POSSIBLE;
}

static chain_part_t *learn_part(const cursor_t *data, const telegram_t *telegram, const chain_head_t *head)
{
    chain_part_t *part = first_pass_alloc(sizeof *part);

    *part = (chain_part_t){
        .fragment = fragment_keep(data, cursor_left(data), head->part_index),
        .repeats = telegram->repeats,
    };
    part->fragment->detail = part;
    part->chain = find_chain(data->frame, telegram, head, part);
    part->secrecy = secrecy_of(head, fragments_find(&part->chain->parts, 0));
    if (!part->original)
        insert_part(data->frame, head, part);
    return part;
}

/* Holds a message to the length that its first part gave. */
static void trim_message(cursor_t *message, uint8_t rorg, int length)
{
    cursor_t rest = *message;
    int missing = length - cursor_left(message);

    if (missing > 0) {
        warn_trouble(message->frame, message->frame->item, &ei_short, &(trouble_t){.kind = "damaged"},
                     "The chain ends %d byte%s short of its length", missing, plurality(missing, "", "s"));
        info_mark(message->frame->info, "[short chain]");
        return;
    }
    message->end = rest.offset = message->offset + length;
    if (rorg == RORG_SYS_EX)
        cursor_add(&rest, hf_padding, LAYOUT_REST);
    cursor_finish(&rest);
}

static void describe_part(const cursor_t *data, const chain_head_t *head, const chain_part_t *part, proto_item *item)
{
    frame_t *frame = data->frame;

    info_add(frame->info, "", val_to_str_const(head->rorg, enocean_rorg_names, ""));
    info_uint(frame->info, ", part ", head->part_index + 1);
    if (!part)
        return;
    if (part->original) {
        add_generated_uint(data->tree, hf_copy_of, NULL, 0, 0, part->original->packet);
        info_add(frame->info, " ", "again");
        return;
    }
    if (part->in_a_row.count < head->part_index)
        warn_trouble(frame, item, &ei_gap, &(trouble_t){.kind = "damaged"},
                     "Part %u of this chain has not come before this one", part->in_a_row.count + 1);
    /* A chain that stopped short may be shown again, so the first pass does not know where. */
    if (PINFO_FD_VISITED(frame->pinfo))
        fragments_show_waiting(data, item, part->chain->shown_in, &part_fields);
}

/* The part that ends a message needs none of this: the message's own fields tell. */
static void warn_of_key(const frame_t *frame, secrecy_t secrecy, proto_item *item)
{
    if (secrecy == SECRECY_EXPOSED)
        warn_key_exposed(frame, item);
    else if (secrecy == SECRECY_POSSIBLE)
        warn_key_possible(frame, item);
}

bool chain_join(cursor_t *data, const telegram_t *telegram, const chain_head_t *head, cursor_t *message)
{
    frame_t *frame = data->frame;
    int left = cursor_left(data);
    bool too_long = left > MAX_MESSAGE || head->length > MAX_MESSAGE;
    const chain_part_t *part = NULL;
    proto_item *item;

    if (head->part_index == 0 && left >= head->length) {
        *message = *data;
        data->offset = data->end;
        trim_message(message, head->rorg, head->length);
        return true;
    }
    /* The parts of a masked ID may be from several devices. */
    if (!too_long && telegram->sender != ENOCEAN_MASKED_ID)
        part = frame_remember(frame, &part_topic, frame->learn ? learn_part(data, telegram, head) : NULL);
    item = cursor_add_item(data, hf_data, LAYOUT_REST);
    if (too_long)
        warn_trouble(frame, item ? item : frame->item, &ei_too_long, &(trouble_t){.kind = "damaged"}, NULL);
    if (!part || !part->ends) {
        describe_part(data, head, part, item ? item : frame->item);
        warn_of_key(frame, part ? part->secrecy : secrecy_of(head, NULL), item ? item : frame->item);
        return false;
    }
    *message = fragments_show(data, &part->in_a_row, &part_fields);
    trim_message(message, head->rorg, part->chain->length);
    return true;
}

void chain_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_head,
         {"Chain", "enocean.chain", FT_UINT8, BASE_HEX, NULL, 0x0, "This telegram is one part of a longer message",
          HFILL}},
        {&hf_sequence,
         {"Sequence number", "enocean.chain.sequence", FT_UINT8, BASE_DEC, NULL, 0xC0,
          "The same in all parts of a message", HFILL}},
        {&hf_index,
         {"Index", "enocean.chain.index", FT_UINT8, BASE_DEC, NULL, 0x3F, "The part's place in the message, from 0",
          HFILL}},
        {&hf_length, {"Message length", "enocean.chain.length", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data, {"Part of the message", "enocean.chain.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_padding, {"Padding", "enocean.chain.padding", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_joined_length,
         {"Reassembled length", "enocean.chain.reassembled.length", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_part_in, {"Part in", "enocean.chain.part_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_reassembled_in,
         {"Reassembled in", "enocean.chain.reassembled_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_copy_of, {"Copy of the part in", "enocean.chain.copy_of", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_gap, {"enocean.chain.gap", PI_SEQUENCE, PI_WARN, "An earlier part of this chain is missing", EXPFILL}},
        {&ei_unfinished,
         {"enocean.chain.unfinished", PI_SEQUENCE, PI_WARN, "The rest of this chain is not in the capture", EXPFILL}},
        {&ei_short, {"enocean.chain.short", PI_PROTOCOL, PI_WARN, "The chain ends short of its length", EXPFILL}},
        {&ei_too_long,
         {"enocean.chain.too_long", PI_UNDECODED, PI_WARN,
          "Messages of more than " G_STRINGIFY(MAX_MESSAGE) " bytes are not reassembled", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
