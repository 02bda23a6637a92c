/* EnOcean Serial Protocol 3, version 1.55: the packet, and what its type makes of the data. lib/framing/esp3.c has the
 * packet's picture. Commands and events begin with their code, and a response with its return code:
 *
 *     55 00 01 00 05 70  08                 38    COMMON_COMMAND: CO_RD_IDBASE
 *     55 00 05 01 02 DB  00 FF 80 00 00 0A  3E    RESPONSE: RET_OK, the base ID; optional data: 10 writes left
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/packet-enocean.h"
#include "esp3/esp3-learn.h"
#include "esp3/esp3-pairing.h"
#include "framing/esp2.h"
#include "kit/registry.h"
#include "kit/requests.h"
#include "kit/stats.h"

/* The shortest secret is a code of 4 bytes, and the shortest response with a key, to CO_RD_SECURITY, has 9. */
#define MIN_SECRET_LENGTH 4
#define MIN_REPLY_WITH_KEY 9

#define RET_LOCK_SET 0x05

void proto_register_esp3(void);
void proto_reg_handoff_esp3(void);

static shared_fields_t fields;

static int hf_sync = -1;
static int hf_data_length = -1;
static int hf_optional_length = -1;
static int hf_type = -1;
static int hf_header_crc = -1;
static int hf_header_crc_status = -1;
static int hf_data_crc = -1;
static int hf_data_crc_status = -1;
static int hf_event = -1;
static int hf_common_command = -1;
static int hf_smart_ack_command = -1;
static int hf_command_2_4 = -1;
static int hf_return_code = -1;
static int hf_return_meaning = -1;
static int hf_request = -1;
static int hf_blocking = -1;
static int hf_estimate = -1;
static int hf_rssi = -1;
static int hf_rssi_dbm = -1;

static int ett_optional = -1;

static expert_field ei_header_crc = EI_INIT;
static expert_field ei_data_crc = EI_INIT;
static expert_field ei_esp2 = EI_INIT;

static dissector_handle_t wpan_handle; /* NULL in a Wireshark that is built without IEEE 802.15.4. */

static const range_string type_names[] = {
    {ESP3_RADIO_ERP1, ESP3_RADIO_ERP1, "RADIO_ERP1"},
    {ESP3_RESPONSE, ESP3_RESPONSE, "RESPONSE"},
    {ESP3_RADIO_SUB_TEL, ESP3_RADIO_SUB_TEL, "RADIO_SUB_TEL"},
    {ESP3_EVENT, ESP3_EVENT, "EVENT"},
    {ESP3_COMMON_COMMAND, ESP3_COMMON_COMMAND, "COMMON_COMMAND"},
    {ESP3_SMART_ACK_COMMAND, ESP3_SMART_ACK_COMMAND, "SMART_ACK_COMMAND"},
    {ESP3_REMOTE_MAN_COMMAND, ESP3_REMOTE_MAN_COMMAND, "REMOTE_MAN_COMMAND"},
    {ESP3_RADIO_MESSAGE, ESP3_RADIO_MESSAGE, "RADIO_MESSAGE"},
    {ESP3_RADIO_ERP2, ESP3_RADIO_ERP2, "RADIO_ERP2"},
    {ESP3_COMMAND_ACCEPTED, ESP3_COMMAND_ACCEPTED, "COMMAND_ACCEPTED"},
    {ESP3_RADIO_802_15_4, ESP3_RADIO_802_15_4, "RADIO_802_15_4"},
    {ESP3_COMMAND_2_4, ESP3_COMMAND_2_4, "COMMAND_2_4"},
    {0x80, 0xFF, "Manufacturer-specific"},
    {0, 0, NULL},
};

static const value_string return_codes[] = {
    {0x00, "RET_OK"},
    {0x01, "RET_ERROR"},
    {0x02, "RET_NOT_SUPPORTED"},
    {0x03, "RET_WRONG_PARAM"},
    {0x04, "RET_OPERATION_DENIED"},
    {RET_LOCK_SET, "RET_LOCK_SET"},
    {0x06, "RET_BUFFER_TO_SMALL"},
    {0x07, "RET_NO_FREE_BUFFER"},
    {0x82, "MEMORY_ERROR"},
    {0x90, "BASEID_OUT_OF_RANGE"},
    {0x91, "BASEID_MAX_REACHED"},
    {0, NULL},
};
static const value_string radio_errors[] = {
    {RET_LOCK_SET, "the duty cycle limit is reached"},
    {0, NULL},
};
static const value_string blocking_names[] = {
    {0, "Not blocking"},
    {1, "Blocking"},
    {0, NULL},
};

/* The packet types whose data begins with a code. The tables of messages fill these in. */
typedef struct {
    const int *hf;
    direction_t direction;
    esp3_message_t unknown; /* Stands for any other code. */
    const esp3_message_t *messages[UINT8_MAX + 1];
    value_string names[UINT8_MAX + 2];
} command_family_t;

static const layout_t unknown_rest[] = {{.hf = &fields.hf_undecoded, .size = LAYOUT_REST}, {0}};

#define UNKNOWN(packet_type, text, ...)                                                                                \
    {                                                                                                                  \
        .type = (packet_type), .name = (text), .data = unknown_rest, .optional = unknown_rest, .reply = unknown_rest,  \
        .reply_optional = unknown_rest, .may_hold_key = true, __VA_ARGS__                                              \
    }

static command_family_t events, common_commands, smart_ack_commands, commands_2_4;

static const esp3_message_t unknown_packet = UNKNOWN(0, "Unknown packet", .answer = ESP3_MAYBE_ANSWERED);

static const esp3_message_t radio_packets[] = {
    [ESP3_RADIO_ERP1] = {.type = ESP3_RADIO_ERP1, .name = "RADIO_ERP1", .errors = radio_errors},
    [ESP3_RADIO_SUB_TEL] = {.type = ESP3_RADIO_SUB_TEL, .name = "RADIO_SUB_TEL", .errors = radio_errors},
    [ESP3_REMOTE_MAN_COMMAND] = {.type = ESP3_REMOTE_MAN_COMMAND, .name = "REMOTE_MAN_COMMAND", .errors = radio_errors},
    [ESP3_RADIO_MESSAGE] = {.type = ESP3_RADIO_MESSAGE, .name = "RADIO_MESSAGE", .errors = radio_errors},
    [ESP3_RADIO_ERP2] = {.type = ESP3_RADIO_ERP2, .name = "RADIO_ERP2", .errors = radio_errors},
    [ESP3_RADIO_802_15_4] = {.type = ESP3_RADIO_802_15_4, .name = "RADIO_802_15_4", .errors = radio_errors},
};

static command_family_t *family_of(uint8_t type)
{
    switch (type) {
    case ESP3_EVENT:
        return &events;
    case ESP3_COMMON_COMMAND:
        return &common_commands;
    case ESP3_SMART_ACK_COMMAND:
        return &smart_ack_commands;
    case ESP3_COMMAND_2_4:
        return &commands_2_4;
    default:
        return NULL;
    }
}

static int length_of(const cursor_t *data, const cursor_t *optional)
{
    return cursor_left(data) + cursor_left(optional);
}

/* For bytes whose meaning is not known for sure. A packet is flagged once. */
static void warn_of_unknown_bytes(const frame_t *frame, int length, int min_length)
{
    if (length >= min_length && !frame->holds_key)
        warn_key_possible(frame, frame->item);
}

/* Optional data may end after any field. */
static void dissect_optional(cursor_t *optional, const layout_t *layout)
{
    if (cursor_left(optional) == 0)
        return;
    optional->tree = proto_tree_add_subtree(optional->tree, optional->tvb, optional->offset, cursor_left(optional),
                                            ett_optional, NULL, "Optional data");
    layout_walk_present(optional, layout);
    warn_of_unknown_bytes(optional->frame, cursor_left(optional), MIN_SECRET_LENGTH);
    cursor_finish(optional);
}

static void dissect_coded(frame_t *frame, const command_family_t *family, cursor_t *data, cursor_t *optional)
{
    uint32_t code = cursor_left(data) > 0 ? cursor_peek(data, 1) : 0;
    const esp3_message_t *message = family->messages[code] ? family->messages[code] : &family->unknown;

    frame_infer_direction(frame, family->direction);
    frame->outcome.command = message->name;
    info_add(frame->info, "", message->name);
    if (cursor_add(data, *family->hf, 1) && message == &family->unknown)
        info_hex(frame->info, " 0x", code, 2);

    uint32_t asked = frame->learn ? esp3_learn_request(message, data, optional) : 0;

    if (message->may_hold_key)
        warn_of_unknown_bytes(frame, length_of(data, optional), KEY_LENGTH);
    layout_walk(data, message->data);
    cursor_finish(data);
    dissect_optional(optional, message->optional);
    esp3_pair_request(frame, message, asked, false);
}

static void name_request(frame_t *frame, const esp3_message_t *request, const char *answer)
{
    if (request) {
        frame_infer_direction(frame, request->type == ESP3_EVENT ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST);
        add_generated_string(frame->tree, hf_request, NULL, 0, 0, request->name);
        frame->outcome.command = request->name;
    }
    info_answer(frame->info, request ? request->name : NULL, answer);
}

static void report_error(frame_t *frame, proto_item *item, uint8_t code, const esp3_message_t *request)
{
    const char *name = val_to_str_const(code, return_codes, "unknown return code");
    const char *meaning = request && request->errors ? try_val_to_str(code, request->errors) : NULL;

    if (meaning) {
        add_generated_string(frame->tree, hf_return_meaning, NULL, 0, 0, meaning);
        info_add(frame->info, ": ", meaning);
        name = wmem_strconcat(frame->pinfo->pool, name, ", ", meaning, NULL);
    }
    if (code != RET_LOCK_SET || !request || request->errors != radio_errors) {
        requests_error_reply(frame, item, name);
        return;
    }
    /* The same, but for its kind in the findings: not every module also sends CO_DUTYCYCLE_LIMIT. */
    frame->outcome.error = true;
    warn_trouble(frame, item, &fields.ei_error_reply, &(trouble_t){.kind = "duty_cycle", .grouping = GROUP_BY_KIND},
                 "Error reply: %s", name);
    warn_in_common(frame, COMMON_ERROR_REPLY);
}

static void dissect_response(frame_t *frame, cursor_t *data, cursor_t *optional)
{
    uint32_t code;
    uint32_t asked;
    proto_item *item;

    if (cursor_left(data) == 0)
        info_add(frame->info, "", "RESPONSE");
    if (!cursor_add_field(data, hf_return_code, 1, &code, &item)) {
        dissect_optional(optional, unknown_rest);
        return;
    }

    esp3_shape_t shape = {
        .return_code = (uint8_t)code, .data_length = cursor_left(data), .optional_length = cursor_left(optional)};
    const esp3_message_t *request = esp3_pair_response(frame, &shape, &asked);
    const esp3_message_t *layouts = request && code == RET_OK ? request : &unknown_packet;
    const char *name = try_val_to_str(code, return_codes);

    name_request(frame, request, name ? name : "Return code");
    if (!name)
        info_hex(frame->info, " 0x", code, 2);
    if (code != RET_OK)
        report_error(frame, item, (uint8_t)code, request);
    else if (request && frame->learn)
        esp3_learn_success(request, asked, data, optional);
    if (layouts == &unknown_packet && cursor_left(data) > 0)
        info_bytes(frame->info, ", data ", data->tvb, data->offset, cursor_left(data), 8);
    if (layouts->reply_record)
        layout_repeat(data, layouts->reply, layouts->reply_record);
    else
        layout_walk(data, layouts->reply);
    cursor_finish(data);
    dissect_optional(optional, layouts->reply_optional);
    /* A response that is late, or does not fit its request, may answer one that reads a key. */
    if (layouts->may_hold_key || !esp3_reply_fits(layouts, &shape))
        warn_of_unknown_bytes(frame, shape.data_length + shape.optional_length, MIN_REPLY_WITH_KEY);
}

static void dissect_acceptance(frame_t *frame, cursor_t *data, cursor_t *optional)
{
    /* The specification's data length of 1 leaves no room for the time that it lists. */
    static const layout_t layout[] = {
        {.hf = &hf_blocking, .size = 1, .say = ""},
        {.hf = &hf_estimate, .size = 2, .say = "takes", .flags = LAYOUT_OPTIONAL},
        {0},
    };
    bool blocking = cursor_left(data) >= 1 && cursor_peek(data, 1);
    unsigned estimate = cursor_left(data) >= 3 ? cursor_peek(data, 3) & UINT16_MAX : 0;

    frame_infer_direction(frame, DIRECTION_TO_HOST);
    name_request(frame, esp3_pair_acceptance(frame, blocking, estimate), "COMMAND_ACCEPTED");
    layout_walk(data, layout);
    cursor_finish(data);
    dissect_optional(optional, NULL);
}

/* Only a packet that the host sends is answered. Without a direction, `looks_sent` is the best guess. */
static void pair_radio(frame_t *frame, uint8_t type, bool looks_sent)
{
    frame->outcome.command = radio_packets[type].name;
    if (frame->direction == DIRECTION_TO_DEVICE || (frame->direction == DIRECTION_UNKNOWN && looks_sent))
        esp3_pair_request(frame, &radio_packets[type], 0, frame->direction == DIRECTION_UNKNOWN);
}

static void dissect_802_15_4(frame_t *frame, cursor_t *data, cursor_t *optional)
{
    static const layout_scale_t dbm = {.hf = &hf_rssi_dbm, .factor = -1};
    static const layout_t received[] = {{.hf = &hf_rssi, .size = 1, .scale = &dbm}, {0}};
    static const layout_t sent[] = {{.hf = &hf_rssi, .size = 1}, {0}};

    dissect_optional(optional, frame->direction == DIRECTION_TO_DEVICE ? sent : received);
    pair_radio(frame, ESP3_RADIO_802_15_4, false);
    info_add(frame->info, "", "RADIO_802_15_4");
    if (!cursor_need(data, 1, "the 802.15.4 frame"))
        return;
    if (!wpan_handle) {
        cursor_undecoded(data);
        return;
    }
    info_add(frame->info, "", ": ");
    frame_flush_info(frame);
    call_dissector(wpan_handle, tvb_new_subset_length(data->tvb, data->offset, cursor_left(data)), frame->pinfo,
                   frame->root);
}

static void dissect_unknown(frame_t *frame, uint8_t type, cursor_t *data, cursor_t *optional)
{
    frame->outcome.command = unknown_packet.name;
    info_hex(frame->info, "Packet type 0x", type, 2);
    if (cursor_left(data) > 0)
        info_bytes(frame->info, ", data ", data->tvb, data->offset, cursor_left(data), 8);
    warn_of_unknown_bytes(frame, length_of(data, optional), KEY_LENGTH);
    cursor_undecoded(data);
    dissect_optional(optional, unknown_rest);
    if (frame->direction == DIRECTION_TO_DEVICE)
        esp3_pair_request(frame, &unknown_packet, 0, true);
}

static bool is_telegram(uint32_t type)
{
    return type < G_N_ELEMENTS(radio_packets) && radio_packets[type].name && type != ESP3_RADIO_802_15_4;
}

static void dissect_body(frame_t *frame, uint8_t type, cursor_t *data, cursor_t *optional)
{
    const command_family_t *family = family_of(type);

    if (family)
        dissect_coded(frame, family, data, optional);
    else if (type == ESP3_RESPONSE)
        dissect_response(frame, data, optional);
    else if (type == ESP3_COMMAND_ACCEPTED)
        dissect_acceptance(frame, data, optional);
    else if (type == ESP3_RADIO_802_15_4)
        dissect_802_15_4(frame, data, optional);
    else if (is_telegram(type))
        pair_radio(frame, type, enocean_dissect_esp3(frame, type, data, optional));
    else
        dissect_unknown(frame, type, data, optional);
}

static void add_crc(frame_t *frame, tvbuff_t *tvb, int from, int at, int hf, int hf_status, expert_field *ei)
{
    if (!frame_shows_checksum(frame, hf, hf_status))
        return;

    uint8_t crc = esp3_crc8(tvb_get_ptr(tvb, from, at - from), at - from);

    proto_tree_add_checksum(frame->tree, tvb, at, hf, hf_status, ei, frame->pinfo, crc, ENC_BIG_ENDIAN,
                            PROTO_CHECKSUM_VERIFY);
}

static void dissect_esp3(tvbuff_t *tvb, frame_t *frame)
{
    cursor_t cursor = cursor_over(frame, tvb, 0, ESP3_HEADER_LENGTH, ENC_BIG_ENDIAN);
    uint32_t data_length;
    uint32_t optional_length;
    uint32_t type;

    cursor_add(&cursor, hf_sync, 1);
    cursor_add_uint(&cursor, hf_data_length, 2, &data_length);
    cursor_add_uint(&cursor, hf_optional_length, 1, &optional_length);
    cursor_add_uint(&cursor, hf_type, 1, &type);
    add_crc(frame, tvb, 1, cursor.offset, hf_header_crc, hf_header_crc_status, &ei_header_crc);

    cursor_t data = cursor_over(frame, tvb, ESP3_HEADER_LENGTH, (int)data_length, ENC_BIG_ENDIAN);
    cursor_t optional = cursor_over(frame, tvb, data.end, (int)optional_length, ENC_BIG_ENDIAN);

    /* Wireshark's 802.15.4 dissector may throw, and the CRC must be reported all the same. */
    bool crc_first = type == ESP3_RADIO_802_15_4;
    bool judges_own_keys = type == ESP3_RESPONSE || (is_telegram(type) && type != ESP3_REMOTE_MAN_COMMAND);

    if (crc_first)
        add_crc(frame, tvb, ESP3_HEADER_LENGTH, optional.end, hf_data_crc, hf_data_crc_status, &ei_data_crc);
    dissect_body(frame, (uint8_t)type, &data, &optional);
    /* Damage may have changed the type or the code, and so hidden a key. */
    if (!frame->intact && !judges_own_keys)
        warn_of_unknown_bytes(frame, (int)data_length - 1 + (int)optional_length, MIN_SECRET_LENGTH);
    if (!crc_first)
        add_crc(frame, tvb, ESP3_HEADER_LENGTH, optional.end, hf_data_crc, hf_data_crc_status, &ei_data_crc);
}

/* A read, or a byte that looks like ESP3's sync byte, may cut an ESP2 frame short. */
static bool starts_esp2(const uint8_t *bytes, unsigned length)
{
    piece_kind_t kind = esp2_framer.cut(bytes, length, DIRECTION_UNKNOWN).kind;

    return kind == PIECE_FRAME || kind == PIECE_MORE;
}

static void explain_noise(tvbuff_t *tvb, packet_info *pinfo, proto_item *item)
{
    unsigned length = tvb_captured_length(tvb);
    const uint8_t *bytes = tvb_get_ptr(tvb, 0, (int)length);

    for (unsigned at = 0; at + ESP2_AT_HEADER < length; at++) {
        if (bytes[at] == ESP2_SYNC_1 && starts_esp2(bytes + at, length - at)) {
            expert_add_info(pinfo, item, &ei_esp2);
            col_append_str(pinfo->cinfo, COL_INFO, " [looks like ESP2]");
            return;
        }
    }
}

static bool has_secret(const layout_t *layout)
{
    for (; layout && layout->hf; layout++) {
        if (layout->flags & LAYOUT_SECRET)
            return true;
    }
    return false;
}

/* `packet` has a good header and at least two bytes of data. */
static bool may_be_packet_with_key(const uint8_t *packet)
{
    const uint8_t *data = packet + ESP3_HEADER_LENGTH;
    int data_length = (int)read_unsigned(packet + ESP3_AT_DATA_LENGTH, 2, ENC_BIG_ENDIAN);
    uint8_t type = packet[ESP3_AT_TYPE];
    const command_family_t *family = family_of(type);

    if (family) {
        const esp3_message_t *message = family->messages[data[0]];

        return !message || message->may_hold_key || has_secret(message->data);
    }
    if (type == ESP3_RESPONSE)
        return data_length - 1 + packet[ESP3_AT_OPTIONAL_LENGTH] >= MIN_REPLY_WITH_KEY;
    return is_telegram(type) && enocean_may_hold_key(type, data, data_length);
}

static bool may_hold_key(captured_t skipped)
{
    for (int at = 0; at + ESP3_HEADER_LENGTH + 2 <= skipped.length; at++) {
        const uint8_t *packet = skipped.bytes + at;

        if (packet[0] == ESP3_SYNC && esp3_header_crc_holds(packet) && may_be_packet_with_key(packet))
            return true;
    }
    return false;
}

static void add_messages(const esp3_message_t *message)
{
    for (; message->name; message++)
        family_of(message->type)->messages[message->code] = message;
}

static void finish_family(const esp3_message_t *unknown, const int *hf, direction_t direction)
{
    command_family_t *family = family_of(unknown->type);
    value_string *name = family->names;

    family->unknown = *unknown;
    family->hf = hf;
    family->direction = direction;
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        if (family->messages[code])
            *name++ = (value_string){code, family->messages[code]->name};
    }
}

static void register_messages(int proto)
{
    add_messages(esp3_register_module_messages(proto));
    add_messages(esp3_register_secure_messages(proto));
    add_messages(esp3_register_smart_ack_messages(proto));
    finish_family(&(esp3_message_t)UNKNOWN(ESP3_EVENT, "Unknown event", .answer = ESP3_MAYBE_ANSWERED), &hf_event,
                  DIRECTION_TO_HOST);
    finish_family(&(esp3_message_t)UNKNOWN(ESP3_COMMON_COMMAND, "Unknown command", .answer = ESP3_ANSWERED),
                  &hf_common_command, DIRECTION_TO_DEVICE);
    finish_family(
        &(esp3_message_t)UNKNOWN(ESP3_SMART_ACK_COMMAND, "Unknown Smart Ack command", .answer = ESP3_ANSWERED),
        &hf_smart_ack_command, DIRECTION_TO_DEVICE);
    finish_family(&(esp3_message_t)UNKNOWN(ESP3_COMMAND_2_4, "Unknown 2.4 GHz command", .answer = ESP3_ANSWERED),
                  &hf_command_2_4, DIRECTION_TO_DEVICE);
}

void proto_register_esp3(void)
{
    static hf_register_info hf[] = {
        {&hf_sync, {"Sync byte", "esp3.sync", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_data_length, {"Data length", "esp3.data_length", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_optional_length,
         {"Optional length", "esp3.optional_length", FT_UINT8, BASE_DEC, NULL, 0x0, "The length of the optional data",
          HFILL}},
        {&hf_type,
         {"Packet type", "esp3.type", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(type_names), 0x0, NULL, HFILL}},
        {&hf_header_crc, {"Header CRC", "esp3.header_crc", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_header_crc_status,
         {"Header CRC status", "esp3.header_crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
        {&hf_data_crc, {"Data CRC", "esp3.data_crc", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_data_crc_status,
         {"Data CRC status", "esp3.data_crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
        {&hf_event, {"Event", "esp3.event", FT_UINT8, BASE_HEX, VALS(events.names), 0x0, NULL, HFILL}},
        {&hf_common_command,
         {"Command", "esp3.command", FT_UINT8, BASE_HEX, VALS(common_commands.names), 0x0, NULL, HFILL}},
        {&hf_smart_ack_command,
         {"Command", "esp3.command", FT_UINT8, BASE_HEX, VALS(smart_ack_commands.names), 0x0, NULL, HFILL}},
        {&hf_command_2_4, {"Command", "esp3.command", FT_UINT8, BASE_HEX, VALS(commands_2_4.names), 0x0, NULL, HFILL}},
        {&hf_return_code,
         {"Return code", "esp3.return_code", FT_UINT8, BASE_HEX, VALS(return_codes), 0x0, NULL, HFILL}},
        {&hf_return_meaning,
         {"Meaning", "esp3.return_meaning", FT_STRING, BASE_NONE, NULL, 0x0,
          "What the return code means for this request", HFILL}},
        {&hf_request,
         {"Request", "esp3.request", FT_STRING, BASE_NONE, NULL, 0x0,
          "The command, event or packet type that is answered", HFILL}},
        {&hf_blocking,
         {"Operation", "esp3.blocking", FT_UINT8, BASE_DEC, VALS(blocking_names), 0x0,
          "Whether the module takes other commands meanwhile", HFILL}},
        {&hf_estimate,
         {"Estimated time", "esp3.estimated_time", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0,
          "0 if unknown", HFILL}},
        {&hf_rssi,
         {"RSSI", "esp3.rssi", FT_UINT8, BASE_DEC, NULL, 0x0, "The signal strength without its minus sign", HFILL}},
        {&hf_rssi_dbm,
         {"Signal strength", "esp3.rssi.dbm", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_header_crc, {"esp3.header_crc.bad", PI_CHECKSUM, PI_ERROR, "Bad header CRC", EXPFILL}},
        {&ei_data_crc, {"esp3.data_crc.bad", PI_CHECKSUM, PI_ERROR, "Bad data CRC", EXPFILL}},
        {&ei_esp2,
         {"esp3.esp2", PI_PROTOCOL, PI_WARN,
          "This looks like ESP2, which Eltako's gateways and TCM 120 modules speak: decode it as esp2", EXPFILL}},
    };
    static int *ett[] = {&ett_optional};
    static const wire_protocol_t protocol = {.name = "esp3",
                                             .fields = &fields,
                                             .framer = &esp3_framer,
                                             .dissect = dissect_esp3,
                                             .explain_noise = explain_noise,
                                             .may_hold_key = may_hold_key};
    int proto =
        shared_fields_register(&fields, "EnOcean Serial Protocol 3", "ESP3", "esp3", FIELDS_STREAM | FIELDS_REQUESTS);

    register_messages(proto);
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}

void proto_reg_handoff_esp3(void)
{
    wpan_handle = find_dissector_add_dependency("wpan_nofcs", fields.proto);
}
