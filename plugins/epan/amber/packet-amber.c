/* Amber's and Würth's Wireless M-Bus sticks. framing/amber.h has the frame, and these are the payloads:
 *
 *     command              request or event                   response
 *     03 Packet Received   | the packet from C on | [RSSI] |
 *     04 Set Link Mode     | mode |                           | status |
 *     09 Write Settings    | address | count | bytes |        | status |
 *     0A Read Settings     | address | count |                | address | count | bytes |
 *     0B, 0C                                                  | serial number 4 |, | firmware version 3 |
 *
 *     FF 8A 03 45 01 01 33      Read Settings → OK, address 0x45, count 1, RSSI output: On
 *
 * Only that setting tells whether a packet ends with an RSSI byte, which the length counts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/amber.h"
#include "framing/wm_bus.h"
#include "kit/aes.h"
#include "kit/registry.h"
#include "kit/requests.h"
#include "kit/stats.h"
#include "wm_bus/packet-wm_bus.h"

void proto_register_amber(void);

#define TIMEOUT_MS 2000
#define STATUS_OK 0
#define DBM_PER_RSSI_STEP 0.5
#define DBM_AT_RSSI_0 (-74)

enum {
    SETTING_COMMAND_OUTPUT = 0x05,
    SETTING_AUTO_SLEEP = 0x3F,
    SETTING_RSSI_OUTPUT = 0x45,
};

/* What a message says about the RSSI byte. A request keeps it in its `marks`, until the stick has agreed. */
typedef enum {
    RSSI_UNTOLD,
    RSSI_ABSENT,
    RSSI_APPENDED,
} rssi_output_t;

typedef struct {
    const char *name;
    const layout_t *request;  /* NULL: no payload. */
    const layout_t *response; /* Behind the status, if there is one. */
    const int *hf_status;
} command_t;

static shared_fields_t fields;

static int hf_start = -1;
static int hf_command = -1;
static int hf_length = -1;
static int hf_status = -1;
static int hf_write_status = -1;
static int hf_data = -1;
static int hf_link_mode = -1;
static int hf_channel = -1;
static int hf_baud_rate = -1;
static int hf_serial_number = -1;
static int hf_firmware = -1;
static int hf_address = -1;
static int hf_count = -1;
static int hf_settings = -1;
static int hf_command_output = -1;
static int hf_auto_sleep = -1;
static int hf_rssi_output = -1;
static int hf_packet = -1;
static int hf_rssi_raw = -1;
static int hf_rssi = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;

static expert_field ei_checksum = EI_INIT;

static const link_slot_t rssi_slot = LINK_SLOT(rssi_output_t);
static const topic_t rssi_topic = {"that the packet ends with an RSSI byte"};

static const value_string status_names[] = {{STATUS_OK, "OK"}, {0, NULL}};
static const value_string write_status_names[] = {
    {STATUS_OK, "OK"}, {1, "Verification failed"}, {2, "Bad address"}, {0, NULL}};
static const value_string switch_names[] = {{0, "Off"}, {1, "On"}, {0, NULL}};
static const value_string link_mode_names[] = {
    {0x01, "S1"},       {0x02, "S1-m"},     {0x03, "S2"},          {0x05, "T1 meter"}, {0x06, "T1 other"},
    {0x07, "T2 meter"}, {0x08, "T2 other"}, {0x09, "C2/T2 other"}, {0x0A, "R2"},       {0x0B, "R2"},
    {0x0C, "C1 meter"}, {0x0D, "C2 meter"}, {0x0E, "C2 other"},    {0, NULL},
};

static const layout_t opaque[] = {{.hf = &hf_data, .size = LAYOUT_REST}, {0}};
static const layout_t link_mode[] = {{.hf = &hf_link_mode, .size = 1, .say = "link mode"}, {0}};
static const layout_t channel[] = {{.hf = &hf_channel, .size = 1, .say = "channel"}, {0}};
static const layout_t baud_rate[] = {{.hf = &hf_baud_rate, .size = 1, .say = "code"}, {0}};
static const layout_t serial_number[] = {{.hf = &hf_serial_number, .size = 4, .say = "serial number"}, {0}};
static const layout_t firmware[] = {{.hf = &hf_firmware, .size = 3, .say = "version"}, {0}};
static const layout_t range[] = {
    {.hf = &hf_address, .size = 1, .say = "address"}, {.hf = &hf_count, .size = 1, .say = "count"}, {0}};

/* Packets and the values of settings need logic, and have no layout here. */
static const command_t commands[AMBER_RESPONSE] = {
    [AMBER_SEND] = {"Send Packet", opaque, NULL, &hf_status},
    [AMBER_SEND_AGAIN] = {"Send Again", NULL, NULL, &hf_status},
    [AMBER_RECEIVED] = {"Packet Received", NULL, opaque, NULL},
    [AMBER_SET_MODE] = {"Set Link Mode", link_mode, NULL, &hf_status},
    [AMBER_RESET] = {"Reset", NULL, NULL, &hf_status},
    [AMBER_SET_CHANNEL] = {"Set Channel", channel, NULL, &hf_status},
    [AMBER_WRITE_SETTINGS] = {"Write Settings", NULL, NULL, &hf_write_status},
    [AMBER_READ_SETTINGS] = {"Read Settings", range, NULL, NULL},
    [AMBER_SERIAL_NUMBER] = {"Get Serial Number", NULL, serial_number, NULL},
    [AMBER_FIRMWARE] = {"Get Firmware Version", NULL, firmware, NULL},
    [AMBER_RSSI] = {"Get RSSI", NULL, opaque, NULL},
    [AMBER_SET_BAUD_RATE] = {"Set Baud Rate", baud_rate, NULL, &hf_status},
    [AMBER_FACTORY_RESET] = {"Factory Reset", NULL, NULL, &hf_status},
    [AMBER_PRELOAD] = {"Preload Packet", opaque, opaque, NULL},
    [AMBER_CLEAR_PRELOAD] = {"Clear Preloaded Packet", opaque, opaque, NULL},
    [AMBER_SET_KEY] = {"Set AES Key", opaque, opaque, NULL},
    [AMBER_CLEAR_KEY] = {"Clear AES Key", opaque, opaque, NULL},
    [AMBER_LIST_DEVICES] = {"List Devices", opaque, opaque, NULL},
};

static void learn_rssi_output(const frame_t *frame, rssi_output_t told)
{
    if (frame->learn && told != RSSI_UNTOLD)
        *(rssi_output_t *)link_state(frame->link, &rssi_slot) = told;
}

static bool ends_with_rssi(const frame_t *frame)
{
    bool is_appended = frame->learn && *(rssi_output_t *)link_state(frame->link, &rssi_slot) == RSSI_APPENDED;

    return frame_remember(frame, &rssi_topic, GUINT_TO_POINTER(is_appended)) != NULL;
}

/* The cursor is behind the length byte, which is the packet's L field. */
static void dissect_packet(cursor_t *cursor, bool has_rssi)
{
    frame_t *frame = cursor->frame;
    int length = cursor_left(cursor);
    tvbuff_t *packet = tvb_new_subset_length(cursor->tvb, cursor->offset - 1, 1 + length);
    wm_bus_reception_t reception = {.has_rssi = has_rssi && length >= WM_BUS_HEADER_LENGTH};

    if (reception.has_rssi) {
        int last = cursor->end - 1;
        uint8_t *bytes = tvb_memdup(frame->pinfo->pool, packet, 0, (size_t)length);

        bytes[0]--;
        packet = cursor_new_source(cursor, bytes, length, "Packet without RSSI").tvb;
        reception.rssi = (int8_t)tvb_get_uint8(cursor->tvb, last) * DBM_PER_RSSI_STEP + DBM_AT_RSSI_0;
        cursor_add(cursor, hf_packet, length - 1);
        cursor_add(cursor, hf_rssi_raw, 1);
        add_generated_double(cursor->tree, hf_rssi, cursor->tvb, last, 1, reception.rssi);
        info_rssi(frame->info, reception.rssi);
    }
    wm_bus_dissect(frame, packet, reception);
    cursor->offset = cursor->end;
}

static void dissect_received(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;

    frame->outcome.command = commands[AMBER_RECEIVED].name;
    frame_infer_direction(frame, DIRECTION_TO_HOST);
    info_put(frame->info, frame->outcome.command);
    dissect_packet(cursor, ends_with_rssi(frame));
}

/* The values are all that is left: a stick that is asked for more than it has sends fewer than the count. */
static rssi_output_t dissect_settings(cursor_t *cursor)
{
    static const struct {
        int address;
        layout_t field;
    } known[] = {
        {SETTING_COMMAND_OUTPUT, {.hf = &hf_command_output, .size = 1, .say = "command output"}},
        {SETTING_AUTO_SLEEP, {.hf = &hf_auto_sleep, .size = 1, .say = "auto sleep"}},
        {SETTING_RSSI_OUTPUT, {.hf = &hf_rssi_output, .size = 1, .say = "RSSI output"}},
    };
    int start = cursor->offset;
    rssi_output_t told = RSSI_UNTOLD;

    if (!layout_walk(cursor, range))
        return told;

    int first = tvb_get_uint8(cursor->tvb, start);
    cursor_t values = *cursor;

    cursor_add_rest(cursor, hf_settings);
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        cursor_t at = values;
        uint32_t value;

        at.offset += known[i].address - first;
        if (known[i].address < first || at.offset >= at.end)
            continue;
        layout_field(&at, &known[i].field, &value, NULL);
        if (known[i].address == SETTING_RSSI_OUTPUT)
            told = value == 1 ? RSSI_APPENDED : RSSI_ABSENT;
    }
    return told;
}

/* What is sent may also begin at its CI, and leave the link header to the stick. */
static bool holds_whole_packet(const cursor_t *payload)
{
    int length = 1 + cursor_left(payload);

    return wm_bus_packet_at(cursor_bytes(payload, AMBER_AT_LENGTH, length), (size_t)length).bits > 0;
}

static void dissect_request(cursor_t *payload, unsigned code)
{
    frame_t *frame = payload->frame;
    rssi_output_t told = RSSI_UNTOLD;

    frame_infer_direction(frame, DIRECTION_TO_DEVICE);
    info_put(frame->info, frame->outcome.command);
    if (code == AMBER_SET_KEY)
        warn_key_exposed(frame, frame->item);
    if (code == AMBER_WRITE_SETTINGS)
        told = dissect_settings(payload);
    else if (code == AMBER_SEND && holds_whole_packet(payload))
        dissect_packet(payload, false);
    else
        layout_walk(payload, commands[code].request);
    if (frame->intact)
        requests_add(frame, &(request_t){.key = code, .timeout_ms = TIMEOUT_MS, .marks = (uint8_t)told});
}

/* Begins the Info line. False unless the stick has done what it was asked. */
static bool dissect_status(cursor_t *payload, const command_t *command)
{
    frame_t *frame = payload->frame;
    uint32_t status = STATUS_OK;
    proto_item *item = NULL;
    bool is_missing = command->hf_status && !cursor_add_field(payload, *command->hf_status, 1, &status, &item);

    if (is_missing || status == STATUS_OK) {
        info_answer(frame->info, command->name, is_missing ? "no status" : "OK");
        return !is_missing;
    }

    const char *reason =
        command->hf_status == &hf_write_status ? val_to_str_const(status, write_status_names, "Failed") : "Failed";

    info_answer(frame->info, command->name, "error: ");
    info_put(frame->info, reason);
    if (frame->intact)
        requests_error_reply(frame, item, reason);
    return false;
}

static void dissect_response(cursor_t *payload, unsigned code)
{
    frame_t *frame = payload->frame;

    frame_infer_direction(frame, DIRECTION_TO_HOST);

    const request_t *request = requests_answer(frame, frame->learn ? requests_find(frame, code) : NULL, ANSWER_FINAL);

    if (!dissect_status(payload, &commands[code]))
        return;
    layout_walk(payload, commands[code].response);
    if (code == AMBER_READ_SETTINGS)
        learn_rssi_output(frame, dissect_settings(payload));
    else if (code == AMBER_FACTORY_RESET)
        learn_rssi_output(frame, RSSI_ABSENT);
    else if (request)
        learn_rssi_output(frame, request->marks);
}

static void dissect_frame(tvbuff_t *tvb, frame_t *frame)
{
    int length = (int)tvb_reported_length(tvb);
    unsigned byte = tvb_get_uint8(tvb, AMBER_AT_COMMAND);
    unsigned code = byte & ~AMBER_RESPONSE;
    bool is_response = byte & AMBER_RESPONSE;
    bool is_known = commands[code].name != NULL;
    cursor_t payload = cursor_over(frame, tvb, AMBER_AT_PAYLOAD, length - AMBER_AT_PAYLOAD - 1, ENC_BIG_ENDIAN);
    /* The damage may be in the command of a frame that sets a key. */
    bool may_set_key = (!frame->intact || !is_known) && frame->direction != DIRECTION_TO_HOST &&
                       byte != AMBER_RECEIVED && cursor_left(&payload) >= AES_BLOCK;

    frame->outcome.command = is_known ? commands[code].name : "Unknown command";
    proto_tree_add_item(frame->tree, hf_start, tvb, 0, 1, ENC_NA);

    proto_item *item =
        proto_tree_add_uint_format_value(frame->tree, hf_command, tvb, AMBER_AT_COMMAND, 1, byte, "%s%s (0x%02x)",
                                         frame->outcome.command, is_response ? " response" : "", byte);

    proto_tree_add_item(frame->tree, hf_length, tvb, AMBER_AT_LENGTH, 1, ENC_NA);
    if (!is_known) {
        warn_expert(frame, item, &fields.ei_unknown_code, "Command: unknown code 0x%02X", byte);
        info_hex(frame->info, "Unknown command 0x", byte, 2);
        cursor_undecoded(&payload);
    } else if (is_response) {
        dissect_response(&payload, code);
    } else if (code == AMBER_RECEIVED) {
        dissect_received(&payload);
    } else {
        dissect_request(&payload, code);
    }
    cursor_finish(&payload);
    if (may_set_key && !frame->holds_key)
        warn_key_possible(frame, frame->item);
    proto_tree_add_checksum(frame->tree, tvb, length - 1, hf_checksum, hf_checksum_status, &ei_checksum, frame->pinfo,
                            amber_checksum(tvb_get_ptr(tvb, 0, length), (size_t)length), ENC_NA, PROTO_CHECKSUM_VERIFY);
}

static void dissect_amber(tvbuff_t *tvb, frame_t *frame)
{
    cursor_t bare = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);

    if (cursor_peek(&bare, 1) == AMBER_START) {
        dissect_frame(tvb, frame);
    } else {
        cursor_add(&bare, hf_length, 1);
        dissect_received(&bare);
    }
}

static bool may_hold_key(captured_t skipped)
{
    for (int at = 0; at + AMBER_AT_PAYLOAD < skipped.length; at++) {
        const uint8_t *header = skipped.bytes + at;

        if (header[0] == AMBER_START && header[AMBER_AT_COMMAND] == AMBER_SET_KEY &&
            header[AMBER_AT_LENGTH] >= AES_BLOCK && header[AMBER_AT_LENGTH] <= AES_BLOCK + WM_BUS_ADDRESS_LENGTH)
            return true;
    }
    return false;
}

void proto_register_amber(void)
{
    static hf_register_info hf[] = {
        {&hf_start, {"Start", "amber.start", FT_UINT8, BASE_HEX, NULL, 0x0, "Always FF", HFILL}},
        {&hf_command,
         {"Command", "amber.command", FT_UINT8, BASE_HEX, NULL, 0x0, "A response has its request's plus 0x80", HFILL}},
        {&hf_length, {"Payload length", "amber.length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_status, {"Status", "amber.status", FT_UINT8, BASE_DEC, VALS(status_names), 0x0, NULL, HFILL}},
        {&hf_write_status, {"Status", "amber.status", FT_UINT8, BASE_DEC, VALS(write_status_names), 0x0, NULL, HFILL}},
        {&hf_data, {"Data", "amber.data", FT_BYTES, BASE_NONE, NULL, 0x0, "A payload of unverified layout", HFILL}},
        {&hf_link_mode,
         {"Link mode", "amber.link_mode", FT_UINT8, BASE_HEX, VALS(link_mode_names), 0x0,
          "A meter in another mode is not heard", HFILL}},
        {&hf_channel, {"Channel", "amber.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_baud_rate, {"Code of the baud rate", "amber.baud_rate_code", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_serial_number, {"Serial number", "amber.serial_number", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_firmware, {"Firmware version", "amber.firmware", FT_UINT24, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_address,
         {"Address", "amber.settings.address", FT_UINT8, BASE_HEX, NULL, 0x0, "Of the first setting", HFILL}},
        {&hf_count, {"Count", "amber.settings.count", FT_UINT8, BASE_DEC, NULL, 0x0, "In bytes", HFILL}},
        {&hf_settings, {"Settings", "amber.settings", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_command_output,
         {"Command output", "amber.command_output", FT_UINT8, BASE_DEC, VALS(switch_names), 0x0,
          "Setting 05: whether received packets come in frames, or bare", HFILL}},
        {&hf_auto_sleep,
         {"Auto sleep", "amber.auto_sleep", FT_UINT8, BASE_DEC, NULL, 0x0,
          "Setting 3F: a stick that sleeps loses packets", HFILL}},
        {&hf_rssi_output,
         {"RSSI output", "amber.rssi_output", FT_UINT8, BASE_DEC, VALS(switch_names), 0x0,
          "Setting 45: whether an RSSI byte ends each received packet", HFILL}},
        {&hf_packet, {"Packet", "amber.packet", FT_BYTES, BASE_NONE, NULL, 0x0, "From its C field on", HFILL}},
        {&hf_rssi_raw,
         {"Raw RSSI", "amber.rssi.raw", FT_INT8, BASE_DEC, NULL, 0x0, "In steps of 0.5 dB from -74 dBm", HFILL}},
        {&hf_rssi,
         {"RSSI", "amber.rssi", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0,
          "Only where the capture shows that setting 45 is on", HFILL}},
        {&hf_checksum, {"Checksum", "amber.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "amber.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"amber.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "amber",
        .fields = &fields,
        .framer = &amber_framer,
        .dissect = dissect_amber,
        .may_hold_key = may_hold_key,
    };
    int proto = shared_fields_register(&fields, "Amber Wireless M-Bus command interface", "Amber", "amber",
                                       FIELDS_STREAM | FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
