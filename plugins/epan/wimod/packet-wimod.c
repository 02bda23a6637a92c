/* IMST's WiMOD host controller interface (HCI): the SLIP frame, the message, and its pairing.
 *
 *     C0  SAP  message  payload...  CRC 2  C0
 *
 *     SAP      the service access point, which says what the message ids mean
 *     message  odd in a request; its response has the next id, and begins with a status. Events have even ids too
 *
 *     C0 01 01 16 07 C0         Ping
 *     C0 01 02 00 A0 AF C0      its response, with status OK
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/registry.h"
#include "kit/stats.h"
#include "wimod/wimod-message.h"

void proto_register_wimod(void);

/* The payloads that set the LoRaWAN keys: an EUI and a key, and an address and two keys. */
#define OTAA_LENGTH 24
#define ABP_LENGTH 36

static shared_fields_t fields;

static int hf_end = -1;
static int hf_escaped = -1;
static int hf_sap = -1;
static int hf_message = -1;
static int hf_command = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;

static expert_field ei_crc = EI_INIT;
static expert_field ei_escape = EI_INIT;

static const value_string sap_names[] = {
    {WIMOD_SAP_DEVICE, "Device Management"},    {WIMOD_SAP_LINK_TEST, "Link Test"},
    {WIMOD_SAP_RADIO_LINK, "Radio Link"},       {WIMOD_SAP_REMOTE_CONTROL, "Remote Control"},
    {WIMOD_SAP_EXTENDER, "Range Extender"},     {WIMOD_SAP_GATEWAY, "wM-Bus Gateway"},
    {WIMOD_SAP_LORAWAN, "LoRaWAN Modem"},       {WIMOD_SAP_APPROVAL_TEST, "Approval Test"},
    {WIMOD_SAP_HARDWARE_TEST, "Hardware Test"}, {0, NULL},
};

/* clang-format off */
#define COMMON_STATUS_CODES \
    {0x00, "OK"}, {0x01, "Error"}, {0x02, "Command not supported"}, {0x03, "Wrong parameter"}, \
    {0x04, "Wrong application mode"}, {0x06, "Busy"}, {0x07, "Wrong message length"}, {0x08, "NVM write error"}, \
    {0x09, "NVM read error"}, {0x0A, "Command rejected"}
/* clang-format on */

static const value_string device_codes[] = {COMMON_STATUS_CODES, {0x0C, "Wrong message format"}, {0, NULL}};
static const value_string extender_codes[] = {COMMON_STATUS_CODES, {0, NULL}};
static const value_string gateway_codes[] = {
    COMMON_STATUS_CODES,
    {0x05, "No more data"},
    {0x0B, "Access denied"},
    {0x0C, "Data truncated"},
    {0x0D, "Encryption mode not supported"},
    {0x0E, "No key"},
    {0x0F, "Encryption parameter missing"},
    {0x10, "Encryption error"},
    {0, NULL},
};
static const value_string approval_test_codes[] = {
    COMMON_STATUS_CODES,
    {0x05, "Medium busy"},
    {0x0B, "Radio busy"},
    {0x0C, "Wrong message format"},
    {0x0D, "Wrong radio mode"},
    {0x0E, "Wrong radio index"},
    {0, NULL},
};

/* A SAP whose messages are known. Ids and status codes mean different things in each. */
typedef struct {
    wimod_sap_t id;
    const value_string *codes;
    const imst_message_t *(*register_messages)(int proto);
    /* register_sap() fills in the rest. */
    int hf_message;
    int hf_status;
    hf_register_info hf[2];
    const imst_message_t *messages[UINT8_MAX + 1];
    value_string names[UINT8_MAX + 2];
} sap_t;

static sap_t saps[] = {
    {.id = WIMOD_SAP_DEVICE, .codes = device_codes, .register_messages = wimod_register_device},
    {.id = WIMOD_SAP_EXTENDER, .codes = extender_codes, .register_messages = wimod_register_extender},
    {.id = WIMOD_SAP_GATEWAY, .codes = gateway_codes, .register_messages = wimod_register_gateway},
    {.id = WIMOD_SAP_APPROVAL_TEST, .codes = approval_test_codes, .register_messages = wimod_register_approval_test},
};

static const imst_message_t unknown_message = {
    .name = "Unknown message",
    .payload.dissect = wimod_opaque,
    .reply.dissect = wimod_opaque,
    .may_go_unanswered = true,
};

static const topic_t request_topic = {"the request"};

static const sap_t *find_sap(uint32_t id)
{
    for (size_t i = 0; i < G_N_ELEMENTS(saps); i++) {
        if (saps[i].id == id)
            return &saps[i];
    }
    return NULL;
}

static void dissect_request(cursor_t *cursor, const sap_t *sap, const imst_message_t *message, unsigned id)
{
    if (message != &unknown_message)
        frame_infer_direction(cursor->frame, DIRECTION_TO_DEVICE);
    imst_dissect_payload(cursor, &message->payload);
    imst_add_request(cursor->frame, message, sap->id, id);
}

/* Returns whether it is OK. */
static bool dissect_status(cursor_t *cursor, const sap_t *sap)
{
    frame_t *frame = cursor->frame;
    uint32_t status;
    proto_item *item;

    if (!cursor_add_field(cursor, sap->hf_status, 1, &status, &item))
        return false;

    const char *name = try_val_to_str(status, sap->codes);

    info_put(frame->info, status ? " → error: " : " → ");
    if (name)
        info_put(frame->info, name);
    else
        info_hex(frame->info, "status 0x", status, 2);
    if (status)
        requests_error_reply(frame, item, name ? name : "unknown status");
    return status == 0;
}

static void dissect_response(cursor_t *cursor, const sap_t *sap, const imst_message_t *message, request_t *request)
{
    frame_t *frame = cursor->frame;

    frame_infer_direction(frame, DIRECTION_TO_HOST);
    requests_answer(frame, request, ANSWER_FINAL);

    bool must_go_on = false;

    if (message->has_status && !message->has_status(cursor_left(cursor)))
        info_add(frame->info, " → ", "OK");
    else
        must_go_on = dissect_status(cursor, sap) && !message->has_status;
    /* The specification leaves open whether fields follow an error. */
    if (must_go_on || cursor_left(cursor) > 0)
        imst_dissect_payload(cursor, &message->reply);
}

/* An unknown even id is a response if the id before it has just been sent, and may otherwise be an event. */
static void dissect_unknown(cursor_t *cursor, const sap_t *sap, unsigned id)
{
    frame_t *frame = cursor->frame;

    info_hex(frame->info, " 0x", id, 2);
    if (id % 2 && frame->direction != DIRECTION_TO_HOST) {
        dissect_request(cursor, sap, &unknown_message, id);
        return;
    }

    request_t *request = imst_find_request(frame, sap->id, id);

    if (frame_remember(frame, &request_topic, request))
        dissect_response(cursor, sap, &unknown_message, request);
    else
        wimod_opaque(cursor);
}

static void dissect_in_sap(cursor_t *cursor, const sap_t *sap)
{
    frame_t *frame = cursor->frame;
    uint32_t id;

    if (!cursor_add_uint(cursor, sap->hf_message, 1, &id))
        return;

    const imst_message_t *message = sap->messages[id] ? sap->messages[id] : &unknown_message;

    frame->outcome.command = message->name;
    info_add(frame->info, "", message->name);
    add_generated_string(frame->tree, hf_command, cursor->tvb, cursor->offset - 2, 2, message->name);
    if (message == &unknown_message) {
        dissect_unknown(cursor, sap, id);
    } else if (message->event) {
        frame_infer_direction(frame, DIRECTION_TO_HOST);
        imst_dissect_payload(cursor, &message->payload);
    } else if (!imst_is_response(message, id)) {
        dissect_request(cursor, sap, message, id);
    } else {
        dissect_response(cursor, sap, message, imst_find_request(frame, sap->id, id));
    }
}

static void dissect_message(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    uint32_t sap;
    uint32_t id;

    if (!cursor_add_uint(cursor, hf_sap, 1, &sap))
        return;

    const sap_t *known = find_sap(sap);

    if (known) {
        dissect_in_sap(cursor, known);
        return;
    }

    const char *name = try_val_to_str(sap, sap_names);

    frame->outcome.command = name ? name : "Unknown SAP";
    info_add(frame->info, "", frame->outcome.command);
    if (!name)
        info_hex(frame->info, " 0x", sap, 2);
    if (cursor_add_said(cursor, hf_message, 1, "message", &id))
        wimod_opaque(cursor);
}

/* A cursor over the message that lies from `start` to `end`. Only one with escapes is copied. */
static cursor_t unescape(frame_t *frame, tvbuff_t *tvb, int start, int end, bool *escapes_good)
{
    int captured = MIN(end, (int)tvb_captured_length(tvb)) - start;
    const uint8_t *bytes = captured > 0 ? tvb_get_ptr(tvb, start, captured) : NULL;

    *escapes_good = true;
    if (!bytes || !memchr(bytes, SLIP_ESC, captured))
        return cursor_over(frame, tvb, start, end - start, ENC_LITTLE_ENDIAN);

    int missing = end - start - captured;

    /* A snap length may fall inside an escape. */
    if (missing && bytes[captured - 1] == SLIP_ESC)
        captured--;

    uint8_t *message = wmem_alloc(frame->pinfo->pool, captured + 1);
    size_t bad_escape;
    int length = (int)wimod_unescape(bytes, captured, message, &bad_escape);
    tvbuff_t *unescaped = tvb_new_child_real_data(tvb, message, length, length + missing);
    proto_item *item = proto_tree_add_item(frame->tree, hf_escaped, tvb, start, captured, ENC_NA);

    add_new_data_source(frame->pinfo, unescaped, "Unescaped message");
    if (bad_escape < (size_t)captured) {
        *escapes_good = false;
        warn_expert(frame, item, &ei_escape, "Bad escape at byte %d: DB must be followed by DC or DD",
                    start + (int)bad_escape);
        info_mark(frame->info, "[bad escape]");
    }
    return cursor_over(frame, unescaped, 0, length + missing, ENC_LITTLE_ENDIAN);
}

static void add_crc(const cursor_t *message, bool verifiable)
{
    frame_t *frame = message->frame;
    int length = cursor_left(message);
    uint16_t crc = wimod_crc16(tvb_get_ptr(message->tvb, message->offset, length), length);

    proto_tree_add_checksum(frame->tree, message->tvb, message->end, hf_crc, hf_crc_status, &ei_crc, frame->pinfo, crc,
                            ENC_LITTLE_ENDIAN, verifiable ? PROTO_CHECKSUM_VERIFY : PROTO_CHECKSUM_NO_FLAGS);
}

/* Whether a message that holds keys may have a payload of this length. A response has its status in front. */
static bool is_key_length(int length)
{
    return length == OTAA_LENGTH || length == ABP_LENGTH ||
           (length >= WIMOD_DEVICE_LENGTH && length % WIMOD_DEVICE_LENGTH <= 1);
}

static void dissect_wimod(tvbuff_t *tvb, frame_t *frame)
{
    int start = tvb_get_uint8(tvb, 0) == SLIP_END;
    int end = (int)tvb_reported_length(tvb) - 1;
    bool escapes_good;

    if (start)
        proto_tree_add_item(frame->tree, hf_end, tvb, 0, 1, ENC_NA);

    cursor_t message = unescape(frame, tvb, start, end, &escapes_good);

    /* The framer passes nothing this short, unless a snap length has cut it; then this throws. */
    if (cursor_left(&message) < WIMOD_HEADER_LENGTH + WIMOD_CRC_LENGTH) {
        tvb_ensure_bytes_exist(tvb, 0, end + 1);
        return;
    }
    message.end -= WIMOD_CRC_LENGTH;

    cursor_t cursor = message;
    int payload = cursor_left(&message) - WIMOD_HEADER_LENGTH;

    if (payload > WIMOD_MAX_PAYLOAD)
        warn_expert(frame, frame->item, &fields.ei_out_of_range, "The payload has %d bytes, but at most %d are allowed",
                    payload, WIMOD_MAX_PAYLOAD);
    dissect_message(&cursor);
    /* The damage may be in the SAP or the id. */
    if (!frame->intact && !frame->holds_key && is_key_length(payload))
        warn_key_possible(frame, frame->item);
    add_crc(&message, escapes_good);
    proto_tree_add_item(frame->tree, hf_end, tvb, end, 1, ENC_NA);
}

static bool may_hold_key(captured_t skipped)
{
    for (int at = 0; at + WIMOD_HEADER_LENGTH < skipped.length; at++) {
        const sap_t *sap = at == 0 || skipped.bytes[at - 1] == SLIP_END ? find_sap(skipped.bytes[at]) : NULL;
        uint8_t id = skipped.bytes[at + 1];
        const imst_message_t *message = sap ? sap->messages[id] : NULL;

        if (message && (imst_is_response(message, id) ? message->reply.holds_key : message->payload.holds_key))
            return true;
    }
    return false;
}

static void register_sap(sap_t *sap, int proto)
{
    const hf_register_info hf[] = {
        {&sap->hf_message, {"Message", "wimod.message", FT_UINT8, BASE_HEX, VALS(sap->names), 0x0, NULL, HFILL}},
        {&sap->hf_status, {"Status", "wimod.status", FT_UINT8, BASE_HEX, VALS(sap->codes), 0x0, NULL, HFILL}},
    };
    const imst_message_t *messages = sap->register_messages(proto);
    value_string *name = sap->names;

    for (unsigned id = 0; id <= UINT8_MAX; id++) {
        const imst_message_t *message = imst_find_message(messages, id);

        sap->messages[id] = message;
        if (message) {
            *name =
                (value_string){id, wmem_strconcat(wmem_epan_scope(), message->name, " ", imst_role(message, id), NULL)};
            name++;
        }
    }
    sap->hf_message = -1;
    sap->hf_status = -1;
    memcpy(sap->hf, hf, sizeof sap->hf);
    proto_register_field_array(proto, sap->hf, G_N_ELEMENTS(sap->hf));
}

void proto_register_wimod(void)
{
    static hf_register_info hf[] = {
        {&hf_end, {"SLIP END", "wimod.slip.end", FT_UINT8, BASE_HEX, NULL, 0x0, "The boundary of a frame, C0", HFILL}},
        {&hf_escaped, {"Escaped message", "wimod.slip.escaped", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_sap, {"SAP", "wimod.sap", FT_UINT8, BASE_HEX, VALS(sap_names), 0x0, "Service access point", HFILL}},
        {&hf_message, {"Message", "wimod.message", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_command,
         {"Command", "wimod.command", FT_STRING, BASE_NONE, NULL, 0x0, "The same for a request and its response",
          HFILL}},
        {&hf_crc, {"CRC", "wimod.crc", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_crc_status,
         {"CRC status", "wimod.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_crc, {"wimod.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad CRC", EXPFILL}},
        {&ei_escape, {"wimod.slip.bad_escape", PI_PROTOCOL, PI_ERROR, "Bad escape", EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "wimod",
        .fields = &fields,
        .framer = &wimod_framer,
        .dissect = dissect_wimod,
        .may_hold_key = may_hold_key,
    };
    int proto = shared_fields_register(&fields, "IMST WiMOD Host Controller Interface", "WiMOD", "wimod",
                                       FIELDS_STREAM | FIELDS_REQUESTS);

    wimod_register_message(proto);
    for (size_t i = 0; i < G_N_ELEMENTS(saps); i++)
        register_sap(&saps[i], proto);
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
