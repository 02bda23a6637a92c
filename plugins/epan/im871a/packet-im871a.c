/* The host controller interface (HCI) of IMST's iM871A and iM170A: the frame, its pairing, and the radio's messages.
 *
 *     A5  control  message  length  payload...  [time 4]  [RSSI 1]  [CRC 2]
 *
 *     control  bit 7: a CRC follows, 6: an RSSI, 5: a time stamp, 3-0: the endpoint
 *     message  a response has the id of its request plus 1
 *     length   of the payload. Where that is a wM-Bus packet, this byte serves as its L field
 *
 *     A5 42 03 09  47 2D 2C 68 45 23 71 1B 16  7D
 *         endpoint 2, Packet Received: a bare link header from KAM 71234568, RSSI 125 (-60 dBm), no CRC
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "im871a/im871a-message.h"
#include "kit/aes.h"
#include "kit/registry.h"
#include "kit/stats.h"

void proto_register_im871a(void);

#define STATUS_FAILED 0

/* A straight line through the radio chip's curve, and good to a few dB. */
#define DBM_PER_RSSI_STEP (8.0 / 15)
#define DBM_AT_RSSI_0 (-126.7)

static shared_fields_t fields;

static int hf_start = -1;
static int hf_control = -1;
static int hf_has_crc = -1;
static int hf_has_rssi = -1;
static int hf_has_time = -1;
static int hf_endpoint = -1;
static int hf_message = -1;
static int hf_command = -1;
static int hf_length = -1;
static int hf_status = -1;
static int hf_time_stamp = -1;
static int hf_rssi_raw = -1;
static int hf_rssi = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;

static expert_field ei_crc = EI_INIT;

static const value_string endpoint_names[] = {
    {IM871A_ENDPOINT_DEVICE, "Device Management"},
    {IM871A_ENDPOINT_RADIO, "Radio Link"},
    {IM871A_ENDPOINT_LINK_TEST, "Radio Link Test"},
    {IM871A_ENDPOINT_HARDWARE_TEST, "Hardware Test"},
    {0, NULL},
};
static const value_string status_names[] = {{STATUS_FAILED, "Failed"}, {1, "OK"}, {0, NULL}};

/* The payload begins with the CI. The module puts its configured link header in front. */
static void dissect_own_data(cursor_t *cursor)
{
    if (!cursor_need(cursor, 1, "the CI"))
        return;
    wm_bus_dissect_from_ci(cursor->frame, tvb_new_subset_length(cursor->tvb, cursor->offset, cursor_left(cursor)),
                           &(wm_bus_outer_link_t){.device = "host"});
    cursor->offset = cursor->end;
}

#define OPAQUE .payload.dissect = im871a_opaque, .reply.dissect = im871a_opaque

static const imst_message_t radio_messages[] = {
    {.id = 0x01, .name = "Send Packet", .payload.is_packet = true, .reply.dissect = im871a_opaque},
    {.id = 0x03, .name = "Packet Received", .payload.is_packet = true, .event = true},
    {.id = 0x04, .name = "Send Data", .payload.dissect = dissect_own_data, .reply.dissect = im871a_opaque},
    {0},
};
static const imst_message_t link_test_messages[] = {
    {.id = 0x01, .name = "Start Link Test", OPAQUE},
    {.id = 0x03, .name = "Stop Link Test", OPAQUE},
    {.id = 0x07, .name = "Link Test Status", .payload.dissect = im871a_opaque, .event = true},
    {0},
};
static const imst_message_t hardware_test_messages[] = {{.id = 0x01, .name = "Radio Test", OPAQUE}, {0}};

static const imst_message_t *const endpoints[IM871A_ENDPOINT + 1] = {
    [IM871A_ENDPOINT_DEVICE] = im871a_device_messages,
    [IM871A_ENDPOINT_RADIO] = radio_messages,
    [IM871A_ENDPOINT_LINK_TEST] = link_test_messages,
    [IM871A_ENDPOINT_HARDWARE_TEST] = hardware_test_messages,
};

/* A request, or an event. */
static void dissect_unasked(cursor_t *cursor, const imst_message_t *message, wm_bus_reception_t reception)
{
    frame_t *frame = cursor->frame;

    frame_infer_direction(frame, message->event ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE);
    info_add(frame->info, "", message->name);
    if (message->payload.is_packet)
        wm_bus_dissect(frame, tvb_new_subset_length(cursor->tvb, IM871A_AT_LENGTH, 1 + cursor_left(cursor)), reception);
    else
        imst_dissect_payload(cursor, &message->payload);
}

static void dissect_response(cursor_t *cursor, const imst_message_t *message, request_t *request)
{
    frame_t *frame = cursor->frame;
    const char *result = "OK";

    frame_infer_direction(frame, DIRECTION_TO_HOST);
    requests_answer(frame, request, ANSWER_FINAL);
    if (message->has_status && message->has_status(cursor_left(cursor))) {
        uint32_t status;
        proto_item *item;

        cursor_add_field(cursor, hf_status, 1, &status, &item);
        result = status == STATUS_FAILED ? "error: Failed" : val_to_str_const(status, status_names, "unknown status");
        if (status == STATUS_FAILED && frame->intact)
            requests_error_reply(frame, item, "Failed");
    }
    info_answer(frame->info, message->name, result);
    imst_dissect_payload(cursor, &message->reply);
}

static void dissect_unknown(cursor_t *cursor, unsigned id)
{
    frame_t *frame = cursor->frame;

    info_hex(frame->info, "Unknown message 0x", id, 2);
    if (cursor_left(cursor) >= AES_BLOCK)
        warn_key_possible(frame, frame->item);
    im871a_opaque(cursor);
}

static void add_message_id(frame_t *frame, const imst_message_t *message, unsigned id)
{
    if (!message) {
        proto_item *item = proto_tree_add_item(frame->tree, hf_message, frame->tvb, IM871A_AT_MESSAGE, 1, ENC_NA);

        warn_expert(frame, item, &fields.ei_unknown_code, "Message: unknown code 0x%02X", id);
        frame->outcome.command = "Unknown message";
        return;
    }

    proto_tree_add_uint_format_value(frame->tree, hf_message, frame->tvb, IM871A_AT_MESSAGE, 1, id, "%s %s (0x%02x)",
                                     message->name, imst_role(message, id), id);
    add_generated_string(frame->tree, hf_command, frame->tvb, IM871A_AT_CONTROL, 2, message->name);
    frame->outcome.command = message->name;
}

/* What the bytes behind the payload say about a received packet. */
static wm_bus_reception_t read_reception(const frame_t *frame, uint8_t control, int payload_end)
{
    if (!(control & IM871A_HAS_RSSI) || !frame->intact)
        return (wm_bus_reception_t){.has_rssi = false};

    int offset = payload_end + (control & IM871A_HAS_TIME ? IM871A_TIME_LENGTH : 0);
    double dbm = tvb_get_uint8(frame->tvb, offset) * DBM_PER_RSSI_STEP + DBM_AT_RSSI_0;

    return (wm_bus_reception_t){.has_rssi = true, .rssi = round(dbm * 10) / 10};
}

static void dissect_trailer(frame_t *frame, uint8_t control, int offset, wm_bus_reception_t reception)
{
    tvbuff_t *tvb = frame->tvb;

    if (control & IM871A_HAS_TIME) {
        proto_tree_add_item(frame->tree, hf_time_stamp, tvb, offset, IM871A_TIME_LENGTH, ENC_LITTLE_ENDIAN);
        offset += IM871A_TIME_LENGTH;
    }
    if (control & IM871A_HAS_RSSI) {
        proto_tree_add_item(frame->tree, hf_rssi_raw, tvb, offset, IM871A_RSSI_LENGTH, ENC_NA);
        if (reception.has_rssi) {
            add_generated_double(frame->tree, hf_rssi, tvb, offset, IM871A_RSSI_LENGTH, reception.rssi);
            info_rssi(frame->info, round(reception.rssi));
        }
        offset += IM871A_RSSI_LENGTH;
    }
    if (control & IM871A_HAS_CRC) {
        int length = offset + IM871A_CRC_LENGTH;

        proto_tree_add_checksum(frame->tree, tvb, offset, hf_crc, hf_crc_status, &ei_crc, frame->pinfo,
                                im871a_crc16(tvb_get_ptr(tvb, 0, length), (size_t)length), ENC_LITTLE_ENDIAN,
                                PROTO_CHECKSUM_VERIFY);
    }
}

static void dissect_im871a(tvbuff_t *tvb, frame_t *frame)
{
    static int *const control_bits[] = {&hf_has_crc, &hf_has_rssi, &hf_has_time, &hf_endpoint, NULL};
    static const layout_t opening[] = {
        {.hf = &hf_start, .size = 1}, {.hf = &hf_control, .size = 1, .bits = control_bits}, {0}};
    cursor_t header = cursor_over(frame, tvb, 0, IM871A_AT_PAYLOAD, ENC_LITTLE_ENDIAN);

    layout_walk(&header, opening);

    uint8_t control = tvb_get_uint8(tvb, IM871A_AT_CONTROL);
    unsigned endpoint = control & IM871A_ENDPOINT;
    unsigned id = tvb_get_uint8(tvb, IM871A_AT_MESSAGE);
    const imst_message_t *message = imst_find_message(endpoints[endpoint], id);

    add_message_id(frame, message, id);
    proto_tree_add_item(frame->tree, hf_length, tvb, IM871A_AT_LENGTH, 1, ENC_NA);

    int length = tvb_get_uint8(tvb, IM871A_AT_LENGTH);
    cursor_t payload = cursor_over(frame, tvb, IM871A_AT_PAYLOAD, length, ENC_LITTLE_ENDIAN);
    wm_bus_reception_t reception = read_reception(frame, control, payload.end);

    if (!message) {
        dissect_unknown(&payload, id);
    } else if (imst_is_response(message, id)) {
        dissect_response(&payload, message, imst_find_request(frame, endpoint, id));
    } else {
        dissect_unasked(&payload, message, reception);
        if (!message->event)
            imst_add_request(frame, message, endpoint, id);
    }
    /* The damage may be in the id of a message that sets a key. */
    if (!frame->intact && !frame->holds_key && frame->direction != DIRECTION_TO_HOST && im871a_is_key_length(length))
        warn_key_possible(frame, frame->item);
    dissect_trailer(frame, control, IM871A_AT_PAYLOAD + length, reception);
}

static bool may_hold_key(captured_t skipped)
{
    for (int at = 0; at + IM871A_AT_PAYLOAD < skipped.length; at++) {
        const uint8_t *header = skipped.bytes + at;

        if (header[0] == IM871A_START && (header[IM871A_AT_CONTROL] & IM871A_ENDPOINT) == IM871A_ENDPOINT_DEVICE &&
            im871a_is_key_length(header[IM871A_AT_LENGTH]))
            return true;
    }
    return false;
}

void proto_register_im871a(void)
{
    static hf_register_info hf[] = {
        {&hf_start, {"Start", "im871a.start", FT_UINT8, BASE_HEX, NULL, 0x0, "Always A5", HFILL}},
        {&hf_control,
         {"Control", "im871a.control", FT_UINT8, BASE_HEX, NULL, 0x0, "The endpoint, and what follows the payload",
          HFILL}},
        {&hf_has_crc,
         {"CRC", "im871a.control.crc", FT_BOOLEAN, 8, TFS(&tfs_present_absent), IM871A_HAS_CRC, NULL, HFILL}},
        {&hf_has_rssi,
         {"RSSI", "im871a.control.rssi", FT_BOOLEAN, 8, TFS(&tfs_present_absent), IM871A_HAS_RSSI, NULL, HFILL}},
        {&hf_has_time,
         {"Time stamp", "im871a.control.time_stamp", FT_BOOLEAN, 8, TFS(&tfs_present_absent), IM871A_HAS_TIME, NULL,
          HFILL}},
        {&hf_endpoint,
         {"Endpoint", "im871a.endpoint", FT_UINT8, BASE_DEC, VALS(endpoint_names), IM871A_ENDPOINT,
          "The part of the firmware that the message is for or from", HFILL}},
        {&hf_message,
         {"Message", "im871a.message", FT_UINT8, BASE_HEX, NULL, 0x0, "Ids mean different things in each endpoint",
          HFILL}},
        {&hf_command,
         {"Command", "im871a.command", FT_STRING, BASE_NONE, NULL, 0x0, "The same for a request and its response",
          HFILL}},
        {&hf_length, {"Payload length", "im871a.length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_status, {"Status", "im871a.status", FT_UINT8, BASE_HEX, VALS(status_names), 0x0, NULL, HFILL}},
        {&hf_time_stamp,
         {"Time stamp", "im871a.time_stamp", FT_UINT32, BASE_DEC, NULL, 0x0,
          "The count of the module's clock at reception", HFILL}},
        {&hf_rssi_raw,
         {"Raw RSSI", "im871a.rssi.raw", FT_UINT8, BASE_DEC, NULL, 0x0, "The signal strength in the radio chip's steps",
          HFILL}},
        {&hf_rssi,
         {"RSSI", "im871a.rssi", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0,
          "The signal strength, good to a few dB", HFILL}},
        {&hf_crc, {"CRC", "im871a.crc", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc_status,
         {"CRC status", "im871a.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_crc, {"im871a.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad CRC", EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "im871a",
        .fields = &fields,
        .framer = &im871a_framer,
        .dissect = dissect_im871a,
        .may_hold_key = may_hold_key,
    };
    int proto = shared_fields_register(&fields, "IMST iM871A Host Controller Interface", "iM871A", "im871a",
                                       FIELDS_STREAM | FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    im871a_register_device(proto);
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
