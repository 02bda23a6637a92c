/* MyTooliT, the protocol of the ICOtronic sensory tool holders: the identifier, errors, and what all commands share.
 * A message is an extended CAN frame. Its identifier has these bits:
 *
 *        28     27..22  21..14     13       12    11   10..6    5    4..0
 *     | version | block | command | request | error | 0 | sender | 0 | receiver |
 *
 *     010023C1 is block 0x04 (Streaming), command 0x00 (Data), a request from node 15 (SPU 1) to node 1 (STH 1)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/sightings.h"
#include "mytoolit/mytoolit-export.h"
#include "mytoolit/mytoolit-health.h"
#include "mytoolit/mytoolit-heuristic.h"
#include "mytoolit/mytoolit-loss.h"
#include "mytoolit/mytoolit-pairing.h"
#include "mytoolit/mytoolit-stats.h"
#include "mytoolit/mytoolit-values.h"

void proto_register_mytoolit(void);

static shared_fields_t fields;

static int hf_dlc = -1;
static int hf_identifier = -1;
static int hf_version = -1;
static int hf_block = -1;
static int hf_request = -1;
static int hf_error = -1;
static int hf_sender = -1;
static int hf_receiver = -1;
static int hf_error_code = -1;
static int hf_error_reason = -1;
static int hf_error_description = -1;

static int ett_identifier = -1;

static expert_field ei_invalid = EI_INIT;
static expert_field ei_reserved = EI_INIT;

static const true_false_string request_or_reply = {"Request", "Acknowledgement"};

/* Section 11.9. */
static const value_string error_codes[] = {
    {0, "Specific error"},
    {1, "Not available"},
    {2, "General error"},
    {3, "Write not allowed"},
    {4, "Unsupported format"},
    {5, "Wrong key or magic number"},
    {6, "No super frame inside a super frame"},
    {7, "EEPROM defect"},
    {0, NULL},
};

static const mytoolit_command_t unknown_command = {.name = "Unknown command", .flags = MYTOOLIT_OPAQUE};

static const char *node_name(uint8_t node)
{
    return mytoolit_node_names[node].strptr;
}

/* On CAN the identifier lies outside `tvb`, and `length` is 0. */
static proto_item *add_identifier(frame_t *frame, tvbuff_t *tvb, int length, uint32_t identifier)
{
    if (!frame->tree)
        return NULL;

    const int parts[] = {
        hf_version, hf_block,    mytoolit_command_field(mytoolit_split(identifier).block), hf_request, hf_error,
        hf_sender,  hf_receiver,
    };
    proto_item *item = proto_tree_add_uint(frame->tree, hf_identifier, tvb, 0, length, identifier);
    proto_tree *tree = proto_item_add_subtree(item, ett_identifier);

    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (proto_registrar_get_ftype(parts[i]) == FT_BOOLEAN)
            proto_tree_add_boolean(tree, parts[i], tvb, 0, length, identifier);
        else
            proto_tree_add_uint(tree, parts[i], tvb, 0, length, identifier);
    }
    return item;
}

/* Why nodes ignore a message; NULL if they do not. */
static const char *objection(const mytoolit_message_t *message, uint32_t identifier)
{
    if (identifier & MYTOOLIT_ID_VERSION)
        return "the version is not 0";
    if (mytoolit_is_broadcast(message->id.sender))
        return "the sender is a broadcast address";
    if (message->command->flags & MYTOOLIT_FORBIDDEN)
        return "command number 0 is forbidden";
    if (message->id.request && message->id.error)
        return "a request has the error bit";
    return NULL;
}

static void name_message(const mytoolit_message_t *message)
{
    frame_t *frame = message->frame;
    const mytoolit_command_t *command = message->command;
    const char *name;

    /* An error's payload says nothing of what was asked. */
    if (command->refine && message->asked)
        command = command->refine(message->asked->bytes[0]);
    else if (command->refine && !message->id.error && message->length > 0)
        command = command->refine(message->head.bytes[0]);
    frame->outcome.command = command->name;
    name = command->name;
    if (command == &unknown_command)
        name = wmem_strdup_printf(frame->pinfo->pool, "%s 0x%02X/0x%02X", name, message->id.block, message->id.command);
    if (message->id.request)
        info_add(frame->info, "", name);
    else
        info_answer(frame->info, name, message->id.error ? "error" : "OK");
}

static bool only_zeros_left(const cursor_t *payload)
{
    for (int at = payload->offset; at < payload->end; at++) {
        if (tvb_get_uint8(payload->tvb, at))
            return false;
    }
    return true;
}

/* Hosts and nodes fill most messages up to 8 bytes. */
static void finish_payload(const mytoolit_message_t *message, cursor_t *payload)
{
    proto_item *item;

    if (only_zeros_left(payload)) {
        mytoolit_add_padding(payload);
    } else if (message->length <= MYTOOLIT_CLASSIC_PAYLOAD && cursor_left(payload) < message->length) {
        item = cursor_add_item(payload, hf_mytoolit_reserved, LAYOUT_REST);
        expert_add_info(message->frame->pinfo, item, &ei_reserved);
    } else {
        cursor_finish(payload);
    }
}

static void dissect_opaque(frame_t *frame, cursor_t *payload)
{
    if (cursor_left(payload) > 0)
        info_bytes(frame->info, ", data ", payload->tvb, payload->offset, cursor_left(payload),
                   MYTOOLIT_CLASSIC_PAYLOAD);
    cursor_undecoded(payload);
}

static void dissect_error(const mytoolit_message_t *message, cursor_t *payload)
{
    static const layout_t code_field = {.hf = &hf_error_code, .size = 1, .flags = LAYOUT_OPTIONAL};
    static const layout_t reason = {.hf = &hf_error_reason, .size = 1, .say = "reason", .flags = LAYOUT_OPTIONAL};
    uint32_t code;
    proto_item *item;

    if (!layout_field(payload, &code_field, &code, &item)) {
        requests_error_reply(message->frame, message->frame->item, "no code is given");
        return;
    }
    if (try_val_to_str(code, error_codes))
        info_add(message->frame->info, ": ", try_val_to_str(code, error_codes));
    else
        info_uint(message->frame->info, " ", code);
    requests_error_reply(message->frame, item, val_to_str_const(code, error_codes, "unknown code"));
    if (message->command->explain_error)
        message->command->explain_error(message, payload);
    else if (code == 0)
        layout_field(payload, &reason, NULL, NULL);
    if (!only_zeros_left(payload))
        cursor_add_said(payload, hf_error_description, LAYOUT_REST, "description", NULL);
}

static void dissect_payload(mytoolit_message_t *message, cursor_t *payload)
{
    const mytoolit_command_t *command = message->command;
    frame_t *frame = message->frame;

    if (message->id.error) {
        dissect_error(message, payload);
    } else if (command->flags & MYTOOLIT_OPAQUE) {
        if (command != &unknown_command && !only_zeros_left(payload))
            warn_expert(frame, frame->item, &fields.ei_unknown_code, "The payload of %s is not published",
                        command->name);
        dissect_opaque(frame, payload);
    } else if (command->dissect) {
        command->dissect(message, payload);
    } else {
        layout_walk(payload, message->id.request ? command->request : command->reply);
    }
    finish_payload(message, payload);
}

static void report_node(const mytoolit_message_t *message)
{
    frame_t *frame = message->frame;
    uint8_t node = message->device;
    sighting_t sighting = {
        .role = message->id.request ? SIGHTING_ADDRESSED : SIGHTING_HEARD,
        .device = node_name(node),
        .kind = mytoolit_is_sth(node) ? "Tool holder" : "Transceiver",
    };

    /* CAN has no directions, but the findings must know that a request is no sign of life. */
    if (frame->direction == DIRECTION_UNKNOWN && message->id.request)
        frame->direction = DIRECTION_TO_DEVICE;
    if (!sightings_wanted() || !(mytoolit_is_sth(node) || mytoolit_is_stu(node)))
        return;
    sighting.filter =
        wmem_strdup_printf(frame->pinfo->pool, "mytoolit.sender == %u || mytoolit.receiver == %u", node, node);
    sightings_report(frame, &sighting);
}

static void dissect_valid(mytoolit_message_t *message, cursor_t *payload)
{
    report_node(message);
    mytoolit_check_streams(message);
    if (message->id.request) {
        name_message(message);
        mytoolit_pair_request(message);
        if (message->frame->learn && mytoolit_has_usual_nodes(message->id))
            mytoolit_prove(message);
    } else if (message->id.error || !(message->command->flags & MYTOOLIT_STREAMS)) {
        mytoolit_pair_reply(message, mytoolit_find_request(message));
        name_message(message);
    } else {
        frame_name_command(message->frame, message->command->name);
    }
    dissect_payload(message, payload);
}

/* The payload follows `start` bytes of header. */
static void dissect_message(tvbuff_t *tvb, int start, frame_t *frame, uint32_t identifier, bool roomy)
{
    mytoolit_id_t id = mytoolit_split(identifier);
    const mytoolit_command_t *command = mytoolit_command(id);
    mytoolit_message_t message = {
        .frame = frame,
        .bus = mytoolit_bus(frame->link),
        .id = id,
        .command = command ? command : &unknown_command,
        .device = id.request ? id.receiver : id.sender,
        .length = (int)tvb_reported_length(tvb) - start,
        .roomy = roomy,
        .head = mytoolit_head(tvb, start),
    };
    cursor_t payload = cursor_over(frame, tvb, start, message.length, ENC_LITTLE_ENDIAN);
    proto_item *item = add_identifier(frame, tvb, start, identifier);
    const char *invalid = objection(&message, identifier);

    frame_name_ends(frame, node_name(id.sender), node_name(id.receiver));
    frame_name_device(frame, node_name(message.device));
    proto_item_append_text(frame->item, ", %s", message.command->name);
    if (roomy && frame->learn)
        history_set(&message.bus->fd, frame, true);
    if (identifier & MYTOOLIT_ID_RESERVED)
        expert_add_info(frame->pinfo, item, &ei_reserved);
    if (!command)
        warn_expert(frame, item, &fields.ei_unknown_code, "Unknown command 0x%02X of block 0x%02X", id.command,
                    id.block);
    if (invalid) {
        name_message(&message);
        warn_expert(frame, item, &ei_invalid, "Nodes ignore this message: %s", invalid);
        info_mark(frame->info, "[invalid]");
        dissect_opaque(frame, &payload);
    } else {
        dissect_valid(&message, &payload);
    }
}

static void dissect_can(tvbuff_t *tvb, frame_t *frame, const can_header_t *header)
{
    dissect_message(tvb, 0, frame, header->id, header->fd);
}

/* Section 10.2.3. */
static void dissect_with_header(tvbuff_t *tvb, frame_t *frame)
{
    uint32_t identifier = tvb_get_letohl(tvb, 0) >> MYTOOLIT_DLC_BITS;

    proto_tree_add_item(frame->tree, hf_dlc, tvb, 0, 1, ENC_NA);
    dissect_message(tvb, MYTOOLIT_HEADER_LENGTH, frame, identifier, true);
}

void proto_register_mytoolit(void)
{
    static hf_register_info hf[] = {
        {&hf_dlc,
         {"Data length code", "mytoolit.dlc", FT_UINT8, BASE_DEC, NULL, 0x0F,
          "As in CAN FD: 9 to 15 stand for 12 to 64 bytes", HFILL}},
        {&hf_identifier, {"Identifier", "mytoolit.identifier", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_version, {"Version", "mytoolit.version", FT_UINT32, BASE_DEC, NULL, MYTOOLIT_ID_VERSION, NULL, HFILL}},
        {&hf_block,
         {"Block", "mytoolit.block", FT_UINT32, BASE_HEX, VALS(mytoolit_block_names), MYTOOLIT_ID_BLOCK, NULL, HFILL}},
        {&hf_request,
         {"Kind", "mytoolit.request", FT_BOOLEAN, 32, TFS(&request_or_reply), MYTOOLIT_ID_REQUEST, NULL, HFILL}},
        {&hf_error, {"Error", "mytoolit.error", FT_BOOLEAN, 32, TFS(&tfs_yes_no), MYTOOLIT_ID_ERROR, NULL, HFILL}},
        {&hf_sender,
         {"Sender", "mytoolit.sender", FT_UINT32, BASE_DEC, VALS(mytoolit_node_names), MYTOOLIT_ID_SENDER, NULL,
          HFILL}},
        {&hf_receiver,
         {"Receiver", "mytoolit.receiver", FT_UINT32, BASE_DEC, VALS(mytoolit_node_names), MYTOOLIT_ID_RECEIVER, NULL,
          HFILL}},
        {&hf_error_code,
         {"Error code", "mytoolit.error.code", FT_UINT8, BASE_DEC, VALS(error_codes), 0x0, NULL, HFILL}},
        {&hf_error_reason, {"Reason", "mytoolit.error.reason", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_error_description,
         {"Description", "mytoolit.error.description", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_invalid, {"mytoolit.invalid", PI_PROTOCOL, PI_WARN, "Nodes ignore this message", EXPFILL}},
        {&ei_reserved, {"mytoolit.reserved.not_zero", PI_PROTOCOL, PI_NOTE, "Reserved bits are not 0", EXPFILL}},
    };
    static int *ett[] = {&ett_identifier};
    static const can_protocol_t on_can = {
        .name = "mytoolit",
        .fields = &fields,
        .claims = mytoolit_claims,
        .vouches = mytoolit_vouches,
        .extended_only = true,
        .dissect = dissect_can,
    };
    static const wire_protocol_t with_header = {
        .name = "mytoolit.stream",
        .description = "MyTooliT with 4-byte headers",
        .fields = &fields,
        .framer = &mytoolit_framer,
        .dissect = dissect_with_header,
    };
    int proto = shared_fields_register(&fields, "MyTooliT (ICOtronic)", "MyTooliT", "mytoolit",
                                       FIELDS_STREAM | FIELDS_REQUESTS);
    module_t *preferences = prefs_register_protocol(proto, NULL);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    mytoolit_register_values(proto);
    mytoolit_add_commands(mytoolit_register_system(proto));
    mytoolit_add_commands(mytoolit_register_bluetooth(proto));
    mytoolit_add_commands(mytoolit_register_streaming(proto));
    mytoolit_add_commands(mytoolit_register_configuration(proto));
    mytoolit_add_commands(mytoolit_register_storage(proto));
    mytoolit_add_commands(mytoolit_register_test(proto));
    mytoolit_register_commands(proto);
    mytoolit_register_pairing(proto);
    mytoolit_register_loss(proto);
    mytoolit_register_health(proto);
    mytoolit_register_sensors(preferences);
    mytoolit_register_samples(proto, preferences);
    registry_add_can(&on_can);
    registry_add_wire(&with_header);
    mytoolit_register_stats(&fields);
    mytoolit_register_export(proto);
}
