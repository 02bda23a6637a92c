/* Hands each intact message to its node before it is decoded, so that the frame that gives a supply away is already
 * read as a supply's. Keeps what was new in a frame for later visits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include <wsutil/pint.h>

typedef struct new_faults {
    struct new_faults *next;
    uint32_t bits;
    uint8_t variable;
} new_faults_t;

struct bsmp_news {
    bool recognised; /* The node is taken for another supply than before. */
    new_faults_t *faults;
};

static int hf_supply = -1;

static expert_field ei_recognised = EI_INIT;

static const topic_t news_topic = {"what the frame has taught"};

static bsmp_news_t *news_of(bsmp_message_t *message)
{
    if (!message->news)
        message->news = wmem_new0(wmem_file_scope(), bsmp_news_t);
    return message->news;
}

static void learn_signs(bsmp_message_t *message, bsmp_node_t *node, const bsmp_supply_signs_t *signs)
{
    bsmp_node_set_signs(node, signs);
    bsmp_use_facts(message, node->facts);
}

static void note_recognition(bsmp_message_t *message, bsmp_node_t *node, const bsmp_supply_t *earlier)
{
    const bsmp_supply_t *supply = node->facts->supply;

    if (supply && (!earlier || !g_str_equal(supply->name, earlier->name)))
        news_of(message)->recognised = true;
}

static void learn_faults(bsmp_message_t *message, bsmp_node_t *node, uint8_t id, uint32_t bits)
{
    if (!node->faults)
        node->faults = wmem_alloc0_array(wmem_file_scope(), uint32_t, BSMP_MAX_ENTITIES);

    uint32_t new_bits = bits & ~node->faults[id];

    node->faults[id] = bits;
    if (new_bits) {
        bsmp_news_t *news = news_of(message);
        new_faults_t *faults = wmem_new(wmem_file_scope(), new_faults_t);

        *faults = (new_faults_t){.next = news->faults, .bits = new_bits, .variable = id};
        news->faults = faults;
    }
}

/* Follows a supply's status and fault words. */
static void learn_variable(bsmp_message_t *message, bsmp_node_t *node, uint8_t id, const uint8_t *value, int size)
{
    const bsmp_datum_t *variable = bsmp_supply_variable(message->supply, id);

    if (!value || !variable || bsmp_datum_size(variable) != size)
        return;
    if (bsmp_is_fault_word(variable)) {
        learn_faults(message, node, id, pletohu32(value));
    } else if (variable->meaning == BSMP_MEANS_STATUS) {
        bsmp_supply_signs_t signs = node->facts->signs;
        uint16_t status = pletohu16(value);

        bsmp_signs_note_status(&signs, variable->module, status);
        learn_signs(message, node, &signs);
        learn_faults(message, node, id, (status & SUPPLY_STATE_MASK) == SUPPLY_STATE_INTERLOCK);
    }
}

static void learn_members(bsmp_message_t *message, bsmp_node_t *node, uint8_t group, const uint8_t *values, int size)
{
    bsmp_members_t members;

    if (!values || !bsmp_find_members(message, group, &members) || !bsmp_members_fill(&members, size))
        return;
    for (unsigned i = 0; i < members.count; i++) {
        learn_variable(message, node, members.ids[i], values, members.sizes[i]);
        values += members.sizes[i];
    }
}

void bsmp_learn_answer(bsmp_message_t *message)
{
    const bsmp_request_t *request = message->request;
    uint8_t command = message->command;
    bool needs_request = command == BSMP_GROUP || command >= BSMP_VALUE;

    if (needs_request && !request)
        return;

    bsmp_node_t *node = bsmp_node(message->frame->link, message->node);
    const bsmp_supply_t *earlier = node->facts->supply;
    bsmp_supply_signs_t signs = node->facts->signs;
    const uint8_t *payload = bsmp_rest(&message->payload);
    int size = cursor_left(&message->payload);
    uint8_t id = request ? bsmp_answered_id(request) : 0;

    if (command == BSMP_VALUE)
        bsmp_signs_note_value(&signs, id, payload, size);
    else if (command == BSMP_GROUP_VALUES)
        bsmp_signs_note_group(&signs, id, payload, size);
    else if (command == BSMP_RETURN)
        bsmp_signs_note_return(&signs, id);
    bsmp_node_learn(node, command, id, payload, size);
    learn_signs(message, node, &signs);
    if (message->supply && command == BSMP_VALUE)
        learn_variable(message, node, id, payload, size);
    else if (message->supply && command == BSMP_GROUP_VALUES)
        learn_members(message, node, id, payload, size);
    note_recognition(message, node, earlier);
}

static void learn_call(const bsmp_message_t *message, bsmp_node_t *node, uint8_t function, bool alone)
{
    bsmp_supply_signs_t signs = node->facts->signs;

    /* What all nodes are sent says nothing about the kind of any one. */
    bsmp_signs_note_call(&signs, function, alone ? cursor_left(&message->payload) - 1 : 0);
    bsmp_node_set_signs(node, &signs);
    /* A supply that restarts forgets its groups. */
    if (function == SUPPLY_RESET && bsmp_supply_function(bsmp_supply_of(node->facts), function))
        bsmp_node_doubt_groups(node, true);
}

void bsmp_learn_call(bsmp_message_t *message, uint8_t function)
{
    link_t *link = message->frame->link;

    if (bsmp_is_multicast(message->node)) {
        for (bsmp_node_t *node = bsmp_nodes(link); node; node = node->next)
            learn_call(message, node, function, false);
        return;
    }

    bsmp_node_t *node = bsmp_node(link, message->node);
    const bsmp_supply_t *earlier = node->facts->supply;

    learn_call(message, node, function, true);
    note_recognition(message, node, earlier);
}

void bsmp_show_supply(bsmp_message_t *message)
{
    frame_t *frame = message->frame;
    unsigned firmware = message->facts->signs.firmware;

    if (!message->supply)
        return;

    proto_item *item = add_generated_string(frame->tree, hf_supply, NULL, 0, 0, message->supply->name);

    message->news = frame_remember(frame, &news_topic, message->news);
    if (!message->facts->supply)
        proto_item_append_text(item, " (assumed by the preference bsmp.device)");
    if (message->supply->model && !firmware)
        proto_item_append_text(item, " (" BSMP_ASSUMED_FIRMWARE ": the capture has not shown variable 3)");
    else if (firmware && (firmware < SUPPLY_OLDEST_FIRMWARE || firmware > SUPPLY_NEWEST_FIRMWARE))
        proto_item_append_text(item, " (firmware %u.%02u has no table)", firmware / 100, firmware % 100);
    if (message->news && message->news->recognised)
        expert_add_info_format(frame->pinfo, item, &ei_recognised, "Recognised as a power supply: %s",
                               message->supply->name);
}

uint32_t bsmp_new_faults(const bsmp_message_t *message, int variable)
{
    for (const new_faults_t *faults = message->news ? message->news->faults : NULL; faults; faults = faults->next) {
        if (faults->variable == variable)
            return faults->bits;
    }
    return 0;
}

void bsmp_register_learning(int proto)
{
    static hf_register_info hf[] = {
        {&hf_supply,
         {"Power supply", "bsmp.supply", FT_STRING, BASE_NONE, NULL, 0x0,
          "The model whose names, types and units are used for the node", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_recognised,
         {"bsmp.supply.recognised", PI_SEQUENCE, PI_CHAT, "The node is recognised as a power supply", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
