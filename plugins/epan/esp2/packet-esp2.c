/* EnOcean Serial Protocol 2: the frame, and what its header makes of the body. lib/framing/esp2.c has the frame's
 * picture. A radio telegram fills the body like this:
 *
 *     A5 5A  0B  05  30 00 00 00  00 2A 1B 0C  30  C1
 *            |   |   |            |            |   checksum
 *            |   |   |            sender       status
 *            |   |   data: RPS and 1BS use the first byte, 4BS all four
 *            |   ORG: RPS
 *            received
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-telegram.h"
#include "enocean/packet-enocean.h"
#include "esp2/esp2-bus.h"
#include "esp2/esp2-module.h"
#include "kit/registry.h"
#include "kit/stats.h"

#define AT_SENDER 8

void proto_register_esp2(void);

static shared_fields_t fields;

static int hf_sync = -1;
static int hf_header = -1;
static int hf_org = -1;
static int hf_unused = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;

static expert_field ei_checksum = EI_INIT;

static const value_string header_names[] = {
    {ESP2_RECEIVED, "Received telegram"},
    {ESP2_TO_SEND, "Telegram to send"},
    {ESP2_MESSAGE, "Message"},
    {ESP2_COMMAND, "Command"},
    {0, NULL},
};
static const value_string org_names[] = {
    {ESP2_ORG_RPS, "RPS"},
    {ESP2_ORG_1BS, "1BS"},
    {ESP2_ORG_4BS, "4BS"},
    {0, NULL},
};

static void dissect_telegram(cursor_t *body, uint32_t header)
{
    frame_t *frame = body->frame;
    const profile_t *implied = NULL;

    frame_infer_direction(frame, header == ESP2_TO_SEND ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST);
    proto_tree_add_item(frame->tree, hf_org, body->tvb, body->offset, 1, ENC_NA);
    if (header == ESP2_TO_SEND) {
        esp2_module_await_verdict(frame);
    } else if (header == ESP2_MESSAGE) {
        frame->outcome.command = "Status telegram";
        implied = esp2_bus_note_status(frame, tvb_get_ntohl(body->tvb, AT_SENDER));
    } else {
        frame->outcome.command = "Received telegram";
    }
    /* Some hosts write to the bus under the header of a received telegram. */
    enocean_dissect_esp2(body, header == ESP2_TO_SEND || frame->direction == DIRECTION_TO_DEVICE, implied);
}

static void dissect_unknown(cursor_t *body, uint32_t header)
{
    const char *name = try_val_to_str(header, header_names);

    if (name)
        info_add(body->frame->info, "", name);
    else
        info_hex(body->frame->info, "Header 0x", header, 2);
    cursor_add_said(body, hf_org, 1, "ORG", NULL);
    telegram_undecoded(body);
}

static void dissect_body(cursor_t *body, uint32_t header)
{
    uint8_t org = (uint8_t)cursor_peek(body, 1);
    bool is_radio = header == ESP2_RECEIVED || header == ESP2_TO_SEND;

    if (header == ESP2_MESSAGE)
        frame_infer_direction(body->frame, DIRECTION_TO_HOST);
    if ((is_radio || header == ESP2_MESSAGE) && esp2_is_telegram_org(org))
        dissect_telegram(body, header);
    else if (header == ESP2_COMMAND && esp2_bus_owns(org))
        esp2_bus_dissect_command(body);
    else if (header == ESP2_COMMAND)
        esp2_module_dissect_command(body);
    else if (header == ESP2_MESSAGE && esp2_bus_owns(org))
        esp2_bus_dissect_answer(body);
    else if (header == ESP2_MESSAGE)
        esp2_module_dissect_message(body);
    else
        dissect_unknown(body, header);
    cursor_add_rest(body, hf_unused);
}

static void dissect_esp2(tvbuff_t *tvb, frame_t *frame)
{
    cursor_t cursor = cursor_over(frame, tvb, 0, ESP2_AT_CHECKSUM, ENC_BIG_ENDIAN);
    uint32_t header;

    cursor_add(&cursor, hf_sync, 2);
    cursor_add_uint(&cursor, hf_header, 1, &header);
    dissect_body(&cursor, header);
    proto_tree_add_checksum(frame->tree, tvb, ESP2_AT_CHECKSUM, hf_checksum, hf_checksum_status, &ei_checksum,
                            frame->pinfo, esp2_checksum(cursor_bytes(&cursor, ESP2_AT_HEADER, ESP2_BODY_LENGTH)),
                            ENC_BIG_ENDIAN, PROTO_CHECKSUM_VERIFY);
}

void proto_register_esp2(void)
{
    static hf_register_info hf[] = {
        {&hf_sync, {"Sync bytes", "esp2.sync", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_header,
         {"Header", "esp2.header", FT_UINT8, BASE_HEX, VALS(header_names), 0x0,
          "The kind of frame (H_SEQ) in 3 bits, and the length of 11 in 5", HFILL}},
        {&hf_org, {"ORG", "esp2.org", FT_UINT8, BASE_HEX, VALS(org_names), 0x0, "The kind of radio telegram", HFILL}},
        {&hf_unused, {"Unused", "esp2.unused", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum, {"Checksum", "esp2.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "esp2.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"esp2.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "esp2",
        .fields = &fields,
        .framer = &esp2_framer,
        .dissect = dissect_esp2,
    };
    int proto =
        shared_fields_register(&fields, "EnOcean Serial Protocol 2", "ESP2", "esp2", FIELDS_STREAM | FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    esp2_module_register(proto);
    esp2_bus_register(proto);
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
