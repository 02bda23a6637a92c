/* The services of IMST's Wireless M-Bus gateways, such as the iU891A-XL stick (SAP 09). Three kinds of message carry
 * a packet, each from another of its fields on:
 *
 *     09 20  time 4  decryption  encryption mode  packet info  RSSI    L C address CI ...    Packet Received
 *     09 31  packet info  power                                          C address CI ...    Send Packet
 *     09 39  packet info  power                                          C CI ...            the stick adds its address
 *
 *     09 20  19 9E 64 5F  00  00  02  C3  09 47 2D 2C 68 45 23 71 1B 16
 *            received on 2020-09-18, not encrypted, in T-Mode, at -61 dBm: a bare link header from KAM 71234568
 *
 * 09 35 and 09 3B are 09 31 and 09 39 with an encryption mode in front. Their packets are still clear.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

enum {
    RECEIVER_NOT_ENCRYPTED,
    RECEIVER_DECRYPTED,
    RECEIVER_NO_KEY,
    RECEIVER_UNSUPPORTED,
    RECEIVER_FAILED,
};

static int hf_options = -1;
static int hf_address_filter = -1;
static int hf_receive_events = -1;
static int hf_transmit_events = -1;
static int hf_recalibration = -1;
static int hf_led_options = -1;
static int hf_led_time = -1;
static int hf_recalibration_time = -1;
static int hf_flags = -1;
static int hf_rx_rejects = -1;
static int hf_rx_errors = -1;
static int hf_tx_errors = -1;
static int hf_decryption = -1;
static int hf_encryption_mode = -1;
static int hf_packet_info = -1;
static int hf_led_on_reception = -1;
static int hf_led_reception_polarity = -1;
static int hf_led_on_sending = -1;
static int hf_led_sending_polarity = -1;
static int hf_clock_set = -1;
static int hf_default_valid = -1;
static int hf_list_valid = -1;
static int hf_radio_control_valid = -1;
static int hf_radio_access = -1;
static int hf_scanning = -1;
static int hf_has_address = -1;
static int hf_key = -1;
static int hf_list_count = -1;
static int hf_list_free = -1;
static int hf_list_index = -1;
static int hf_list_max = -1;
static int hf_scan_modes = -1;
static int hf_scan_period = -1;
static int hf_packet_length = -1;
static int hf_packet_control = -1;
static int hf_power = -1;
static int hf_packet = -1;
static int hf_send_result = -1;
static int hf_radio_options = -1;
static int hf_tx_delay = -1;

static int ett_device = -1;

static const value_string decryption_states[] = {
    {RECEIVER_NOT_ENCRYPTED, "Not encrypted"},    {RECEIVER_DECRYPTED, "Decrypted"}, {RECEIVER_NO_KEY, "No key"},
    {RECEIVER_UNSUPPORTED, "Mode not supported"}, {RECEIVER_FAILED, "Failed"},       {0, NULL},
};
static const value_string encryption_modes[] = {
    {0x00, "None"}, {0x05, "Mode 5"}, {0x07, "Mode 7"}, {0x80, "ELL AES-CTR"}, {0, NULL},
};
static const value_string scan_modes[] = {{0, "Stop"}, {0, NULL}};
static const value_string send_results[] = {{0, "Sent"}, {0, NULL}};
static const value_string packet_kinds[] = {
    {0x01, "S-Mode"},
    {0x02, "T-Mode"},
    {0x04, "C-Mode, format A, 50 kbit/s"},
    {0x05, "C-Mode, format A"},
    {0x06, "Enhanced T-Mode"},
    {0x07, "Custom T-Mode"},
    {0x08, "Custom C-Mode, format A"},
    {0x14, "C-Mode, format B, 50 kbit/s"},
    {0x15, "C-Mode, format B"},
    {0x18, "Custom C-Mode, format B"},
    {0, NULL},
};

static int *const option_bits[] = {&hf_address_filter, &hf_receive_events, &hf_transmit_events, &hf_recalibration,
                                   NULL};
static int *const led_bits[] = {&hf_led_on_reception, &hf_led_reception_polarity, &hf_led_on_sending,
                                &hf_led_sending_polarity, NULL};
static int *const status_bits[] = {&hf_clock_set,    &hf_default_valid, &hf_list_valid,  &hf_radio_control_valid,
                                   &hf_radio_access, &hf_scanning,      &hf_has_address, NULL};

static const layout_t configuration[] = {
    {.hf = &hf_wimod_link_mode, .size = 1, .say = "link mode"},
    {.hf = &hf_options, .size = 2, .say = "options", .bits = option_bits, .custom = wimod_add_flags},
    {.hf = &hf_led_options, .size = 2, .bits = led_bits},
    {.hf = &hf_led_time, .size = 2},
    {.hf = &hf_recalibration_time, .size = 4, .flags = LAYOUT_OPTIONAL}, /* Older firmware has none. */
    {0},
};
static const layout_t status[] = {
    {.hf = &hf_wimod_time, .size = 4, .custom = wimod_add_time},
    {.hf = &hf_wimod_last_sync, .size = 4, .custom = wimod_add_time},
    {.hf = &hf_wimod_link_mode, .size = 1, .say = "link mode"},
    {.hf = &hf_flags, .size = 2, .bits = status_bits},
    {.hf = &hf_wimod_resets, .size = 4},
    {.hf = &hf_wimod_rx_packets, .size = 4, .say = "received"},
    {.hf = &hf_rx_rejects, .size = 4, .say = "rejected"},
    {.hf = &hf_rx_errors, .size = 4, .say = "errors"},
    {.hf = &hf_wimod_tx_packets, .size = 4, .say = "sent"},
    {.hf = &hf_tx_errors, .size = 4},
    {.hf = &hf_wimod_reserved, .size = LAYOUT_REST},
    {0},
};
static const layout_t list_range[] = {
    {.hf = &hf_list_index, .size = 1, .say = "from index"}, {.hf = &hf_list_max, .size = 1, .say = "at most"}, {0}};
static const layout_t appended[] = {
    {.hf = &hf_list_count, .size = 2, .say = "added"}, {.hf = &hf_list_free, .size = 2, .say = "free places"}, {0}};
static const layout_t loaded[] = {{.hf = &hf_list_count, .size = 2, .say = "loaded"}, {0}};
static const layout_t scan_mode[] = {{.hf = &hf_scan_modes, .size = 1, .say = "link modes"},
                                     {.hf = &hf_scan_period, .size = 2, .say = "period", .flags = LAYOUT_OPTIONAL},
                                     {0}};
static const layout_t radio_control[] = {
    {.hf = &hf_radio_options, .size = 4}, {.hf = &hf_tx_delay, .size = 2, .say = "transmit delay"}, {0}};
static const layout_t event_time = {.hf = &hf_wimod_time, .size = 4, .custom = wimod_add_time};
static const layout_t encryption_mode = {.hf = &hf_encryption_mode, .size = 1, .flags = LAYOUT_OPEN};

static void dissect_own_address(cursor_t *cursor)
{
    wimod_dissect_address(cursor);
}

static void dissect_device_list(cursor_t *cursor)
{
    proto_tree *parent = cursor->tree;

    if (cursor_left(cursor) == 0)
        info_add(cursor->frame->info, ", ", "empty");
    for (unsigned number = 1; cursor_left(cursor) > 0; number++) {
        cursor->tree = proto_tree_add_subtree_format(parent, cursor->tvb, cursor->offset,
                                                     MIN(cursor_left(cursor), WIMOD_DEVICE_LENGTH), ett_device, NULL,
                                                     "Device %u", number);
        wimod_dissect_address(cursor);
        layout_field(cursor, &(layout_t){.hf = &hf_key, .size = AES_BLOCK, .flags = LAYOUT_SECRET}, NULL, NULL);
    }
    cursor->tree = parent;
}

static void dissect_received(cursor_t *cursor)
{
    uint32_t state;

    layout_field(cursor, &event_time, NULL, NULL);
    cursor_add_uint(cursor, hf_decryption, 1, &state);
    layout_field(cursor, &encryption_mode, NULL, NULL);
    cursor_add(cursor, hf_packet_info, 1);

    wm_bus_reception_t reception = wimod_dissect_rssi(cursor);

    if (state == RECEIVER_DECRYPTED)
        reception.receiver = WM_BUS_RECEIVER_DECRYPTED;
    else if (state == RECEIVER_NO_KEY || state == RECEIVER_FAILED)
        reception.receiver = WM_BUS_RECEIVER_LEFT_ENCRYPTED;
    wimod_dissect_packet(cursor, reception);
}

/* Only the link header is there, so its L field counts more bytes than follow. */
static void dissect_scan_result(cursor_t *cursor)
{
    layout_field(cursor, &event_time, NULL, NULL);
    cursor_add_said(cursor, hf_packet_info, 1, "", NULL);
    wimod_dissect_rssi(cursor);
    cursor_add(cursor, hf_packet_length, 1);
    cursor_add(cursor, hf_packet_control, 1);
    wimod_dissect_address(cursor);
}

static bool dissect_radio_settings(cursor_t *cursor)
{
    static const layout_t settings[] = {
        {.hf = &hf_packet_info, .size = 1, .say = ""}, {.hf = &hf_power, .size = 1}, {0}};

    return layout_walk(cursor, settings) && cursor_need(cursor, 1, "the wM-Bus packet");
}

/* wm_bus takes a packet from its L field on, which the gateway is left to fill in. */
static void dissect_packet_to_send(cursor_t *cursor, wm_bus_receiver_t receiver)
{
    frame_t *frame = cursor->frame;

    if (!dissect_radio_settings(cursor))
        return;

    int start = cursor->offset;
    int length = cursor_left(cursor);
    proto_item *item = cursor_add_rest(cursor, hf_packet);

    if (length > UINT8_MAX) {
        warn_expert(frame, item, &frame->fields->ei_out_of_range,
                    "The packet has %d bytes, but its L field can count at most %d", length, UINT8_MAX);
        return;
    }

    uint8_t *bytes = wmem_alloc(frame->pinfo->pool, 1 + (size_t)length);

    bytes[0] = (uint8_t)length;
    tvb_memcpy(cursor->tvb, bytes + 1, start, (size_t)length);

    cursor_t packet = cursor_new_source(cursor, bytes, 1 + length, "Packet with its L field");

    wimod_dissect_packet(&packet, (wm_bus_reception_t){.receiver = receiver});
}

static void dissect_send(cursor_t *cursor)
{
    dissect_packet_to_send(cursor, WM_BUS_RECEIVER_SILENT);
}

static void dissect_encrypt_and_send(cursor_t *cursor)
{
    layout_field(cursor, &encryption_mode, NULL, NULL);
    dissect_packet_to_send(cursor, WM_BUS_RECEIVER_DECRYPTED);
}

/* Without a link header, what follows the C field is just what a wired frame carries. */
static void dissect_send_as_stick(cursor_t *cursor)
{
    if (!dissect_radio_settings(cursor))
        return;
    cursor_add(cursor, hf_packet_control, 1);
    if (cursor_left(cursor) > 0)
        wm_bus_dissect_from_ci(cursor->frame, tvb_new_subset_length(cursor->tvb, cursor->offset, cursor_left(cursor)),
                               &(wm_bus_outer_link_t){.device = "host"});
    cursor->offset = cursor->end;
}

static void dissect_encrypt_and_send_as_stick(cursor_t *cursor)
{
    layout_field(cursor, &encryption_mode, NULL, NULL);
    dissect_send_as_stick(cursor);
}

static void dissect_sent(cursor_t *cursor)
{
    uint32_t result;
    proto_item *item;

    layout_field(cursor, &event_time, NULL, NULL);
    layout_field(cursor, &(layout_t){.hf = &hf_send_result, .size = 1, .flags = LAYOUT_OPEN}, &result, &item);
    if (result) {
        info_uint(cursor->frame->info, ", failed with result ", result);
        warn_fault(cursor->frame, item, "The gateway could not send the packet");
    }
}

static const imst_message_t messages[] = {
    {.id = 0x01, .name = "Get Active Configuration", .reply.layout = configuration},
    {.id = 0x03, .name = "Set Active Configuration", .payload.layout = configuration},
    {.id = 0x05, .name = "Get Default Configuration", .reply.layout = configuration},
    {.id = 0x07, .name = "Set Default Configuration", .payload.layout = configuration},
    {.id = 0x09, .name = "Reset Default Configuration"},
    {.id = 0x11, .name = "Clear Device List"},
    {.id = 0x13,
     .name = "Append to Device List",
     .payload = {.dissect = dissect_device_list, .holds_key = true},
     .reply.layout = appended},
    {.id = 0x15,
     .name = "Read Device List",
     .payload.layout = list_range,
     .reply = {.dissect = dissect_device_list, .holds_key = true}},
    {.id = 0x17, .name = "Save Device List"},
    {.id = 0x19, .name = "Load Device List", .reply.layout = loaded},
    {.id = 0x20, .name = "Packet Received", .payload.dissect = dissect_received, .event = true},
    {.id = 0x21, .name = "Set Scan Mode", .payload.layout = scan_mode},
    {.id = 0x24, .name = "Scan Result", .payload.dissect = dissect_scan_result, .event = true},
    {.id = 0x31, .name = "Send Packet", .payload.dissect = dissect_send},
    {.id = 0x34, .name = "Packet Sent", .payload.dissect = dissect_sent, .event = true},
    {.id = 0x35, .name = "Encrypt and Send Packet", .payload.dissect = dissect_encrypt_and_send},
    {.id = 0x38, .name = "Encrypted Packet Sent", .payload.dissect = dissect_sent, .event = true},
    {.id = 0x39, .name = "Send Packet (USB)", .payload.dissect = dissect_send_as_stick},
    {.id = 0x3B, .name = "Encrypt and Send Packet (USB)", .payload.dissect = dissect_encrypt_and_send_as_stick},
    {.id = 0x41, .name = "Get Gateway Status", .reply.layout = status},
    {.id = 0x43, .name = "Reset Gateway Status"},
    {.id = 0x51, .name = "Get Radio Control", .reply.layout = radio_control},
    {.id = 0x53, .name = "Set Radio Control", .payload.layout = radio_control},
    {.id = 0x81, .name = "Get Own Address", .reply.dissect = dissect_own_address},
    {0},
};

const imst_message_t *wimod_register_gateway(int proto)
{
    static hf_register_info hf[] = {
        {&hf_options, {"Options", "wimod.gateway.options", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_address_filter,
         {"Address filter", "wimod.gateway.options.address_filter", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0001,
          "Only the meters in the device list are passed on", HFILL}},
        {&hf_receive_events,
         {"Receive events", "wimod.gateway.options.receive_events", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0002, NULL,
          HFILL}},
        {&hf_transmit_events,
         {"Transmit events", "wimod.gateway.options.transmit_events", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0004, NULL,
          HFILL}},
        {&hf_recalibration,
         {"Recalibration", "wimod.gateway.options.recalibration", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0008, NULL,
          HFILL}},
        {&hf_led_options, {"LED options", "wimod.gateway.led_options", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_led_time,
         {"LED time", "wimod.gateway.led_time", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0, NULL, HFILL}},
        {&hf_recalibration_time,
         {"Recalibration time", "wimod.gateway.recalibration_time", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_milliseconds),
          0x0, NULL, HFILL}},
        {&hf_flags, {"Status flags", "wimod.gateway.flags", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_rx_rejects, {"Packets rejected", "wimod.rx_rejects", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rx_errors, {"Receive errors", "wimod.rx_errors", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_tx_errors, {"Transmit errors", "wimod.tx_errors", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_decryption,
         {"Decryption by the gateway", "wimod.decryption", FT_UINT8, BASE_DEC, VALS(decryption_states), 0x0, NULL,
          HFILL}},
        {&hf_encryption_mode,
         {"Encryption mode", "wimod.encryption_mode", FT_UINT8, BASE_HEX, VALS(encryption_modes), 0x0, NULL, HFILL}},
        {&hf_packet_info,
         {"Packet info", "wimod.packet_info", FT_UINT8, BASE_HEX, VALS(packet_kinds), 0x0,
          "The radio mode and the frame format", HFILL}},
        {&hf_led_on_reception,
         {"Signal on reception", "wimod.gateway.led_options.reception", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0001, NULL,
          HFILL}},
        {&hf_led_reception_polarity,
         {"Polarity on reception", "wimod.gateway.led_options.reception_polarity", FT_BOOLEAN, 16, NULL, 0x0002, NULL,
          HFILL}},
        {&hf_led_on_sending,
         {"Signal on sending", "wimod.gateway.led_options.sending", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0004, NULL,
          HFILL}},
        {&hf_led_sending_polarity,
         {"Polarity on sending", "wimod.gateway.led_options.sending_polarity", FT_BOOLEAN, 16, NULL, 0x0008, NULL,
          HFILL}},
        {&hf_clock_set,
         {"Clock set", "wimod.gateway.flags.clock_set", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0001, NULL, HFILL}},
        {&hf_default_valid,
         {"Default configuration valid", "wimod.gateway.flags.default_valid", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0002,
          NULL, HFILL}},
        {&hf_list_valid,
         {"Device list valid", "wimod.gateway.flags.list_valid", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0004, NULL,
          HFILL}},
        {&hf_radio_control_valid,
         {"Radio control valid", "wimod.gateway.flags.radio_control_valid", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0008,
          NULL, HFILL}},
        {&hf_radio_access,
         {"Radio access", "wimod.gateway.flags.radio_access", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0010, NULL, HFILL}},
        {&hf_scanning,
         {"Scanning", "wimod.gateway.flags.scanning", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0020, NULL, HFILL}},
        {&hf_has_address,
         {"Has an address of its own", "wimod.gateway.flags.has_address", FT_BOOLEAN, 16, TFS(&tfs_yes_no), 0x0040,
          NULL, HFILL}},
        {&hf_key,
         {"AES key", "wimod.gateway.list.key", FT_BYTES, BASE_NONE, NULL, 0x0, "All zeros for a meter without one",
          HFILL}},
        {&hf_list_count,
         {"Devices", "wimod.gateway.list.count", FT_UINT16, BASE_DEC, NULL, 0x0, "How many were added or loaded",
          HFILL}},
        {&hf_list_free,
         {"Free places", "wimod.gateway.list.free", FT_UINT16, BASE_DEC, NULL, 0x0,
          "How many more devices the list can take", HFILL}},
        {&hf_list_index,
         {"First index", "wimod.gateway.list.index", FT_UINT8, BASE_DEC, NULL, 0x0, "The list counts from 0", HFILL}},
        {&hf_list_max,
         {"Most devices to read", "wimod.gateway.list.max_count", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_scan_modes,
         {"Link modes to scan", "wimod.gateway.scan.link_modes", FT_UINT8, BASE_HEX | BASE_SPECIAL_VALS,
          VALS(scan_modes), 0x0, NULL, HFILL}},
        {&hf_scan_period,
         {"Scan period", "wimod.gateway.scan.period", FT_UINT16, BASE_DEC, NULL, 0x0, "Its unit is not known", HFILL}},
        {&hf_packet_length,
         {"L field", "wimod.gateway.scan.length", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How many bytes followed it on the air", HFILL}},
        {&hf_packet_control,
         {"C field", "wimod.gateway.c_field", FT_UINT8, BASE_HEX, NULL, 0x0, "Of the packet's link header", HFILL}},
        {&hf_power,
         {"Transmit power", "wimod.gateway.power", FT_INT8, BASE_DEC, NULL, 0x0, "Presumably in dBm", HFILL}},
        {&hf_packet,
         {"Packet to send", "wimod.gateway.packet", FT_BYTES, BASE_NONE, NULL, 0x0, "From its C field on", HFILL}},
        {&hf_send_result,
         {"Result", "wimod.gateway.send_result", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(send_results), 0x0, NULL,
          HFILL}},
        {&hf_radio_options,
         {"Radio control options", "wimod.gateway.radio_options", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_tx_delay,
         {"Transmit delay", "wimod.gateway.tx_delay", FT_UINT16, BASE_DEC, NULL, 0x0, "Its unit is not known", HFILL}},
    };
    static int *ett[] = {&ett_device};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    return messages;
}
