/* The services of IMST's Wireless M-Bus gateways, such as the iU891A-XL stick (SAP 09).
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

static int hf_link_mode = -1;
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

static const value_string link_modes[] = {
    {0, "Off"}, {1, "S-Mode"}, {2, "T-Mode"}, {3, "C/T-Mode"}, {5, "C-Mode"}, {6, "Enhanced T-Mode"}, {0, NULL},
};
static const value_string decryption_states[] = {
    {RECEIVER_NOT_ENCRYPTED, "Not encrypted"},    {RECEIVER_DECRYPTED, "Decrypted"}, {RECEIVER_NO_KEY, "No key"},
    {RECEIVER_UNSUPPORTED, "Mode not supported"}, {RECEIVER_FAILED, "Failed"},       {0, NULL},
};
static const value_string encryption_modes[] = {
    {0x00, "None"}, {0x05, "Mode 5"}, {0x07, "Mode 7"}, {0x80, "ELL AES-CTR"}, {0, NULL},
};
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

static const layout_t configuration[] = {
    {&hf_link_mode, 1, .say = ""},       {&hf_options, 2, .say = "options", .bits = option_bits},
    {&hf_led_options, .size = 2},        {&hf_led_time, .size = 2},
    {&hf_recalibration_time, .size = 4}, {0},
};
static const layout_t status[] = {
    {&hf_wimod_time, 4, .custom = wimod_add_time},
    {&hf_wimod_last_sync, 4, .custom = wimod_add_time},
    {&hf_link_mode, 1, .say = ""},
    {&hf_flags, .size = 2},
    {&hf_wimod_resets, .size = 4},
    {&hf_wimod_rx_packets, 4, .say = "received"},
    {&hf_rx_rejects, 4, .say = "rejected"},
    {&hf_rx_errors, 4, .say = "errors"},
    {&hf_wimod_tx_packets, 4, .say = "sent"},
    {&hf_tx_errors, .size = 4},
    {&hf_wimod_reserved, .size = LAYOUT_REST},
    {0},
};

static void dissect_address(cursor_t *cursor)
{
    static const layout_t address[] = {
        {&hf_wimod_manufacturer, 2, .custom = wm_bus_add_manufacturer},
        {&hf_wimod_id, 4, .custom = wm_bus_add_id},
        {&hf_wimod_version, .size = 1},
        {&hf_wimod_device_type, 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;

    if (layout_walk(cursor, address))
        wm_bus_say_meter(cursor->frame->info, ", ", tvb_get_ptr(cursor->tvb, start, WM_BUS_ADDRESS_LENGTH));
}

static void dissect_packet(cursor_t *cursor)
{
    wm_bus_reception_t reception = {.has_rssi = true};
    uint32_t state;

    layout_field(cursor, &(layout_t){&hf_wimod_time, 4, .custom = wimod_add_time}, NULL, NULL);
    cursor_add_uint(cursor, hf_decryption, 1, &state);
    layout_field(cursor, &(layout_t){&hf_encryption_mode, 1, .flags = LAYOUT_OPEN}, NULL, NULL);
    cursor_add(cursor, hf_packet_info, 1);
    if (state == RECEIVER_DECRYPTED)
        reception.receiver = WM_BUS_RECEIVER_DECRYPTED;
    else if (state == RECEIVER_NO_KEY || state == RECEIVER_FAILED)
        reception.receiver = WM_BUS_RECEIVER_LEFT_ENCRYPTED;
    wimod_dissect_packet(cursor, reception);
}

#define OPAQUE .payload.dissect = wimod_opaque, .reply.dissect = wimod_opaque

static const wimod_message_t messages[] = {
    {0x01, "Get Active Configuration", .reply.layout = configuration},
    {0x03, "Set Active Configuration", .payload.layout = configuration},
    {0x05, "Get Default Configuration", .reply.layout = configuration},
    {0x07, "Set Default Configuration", .payload.layout = configuration},
    {0x09, "Reset Default Configuration", OPAQUE},
    {0x11, "Clear Device List", OPAQUE},
    {0x13, "Append to Device List", OPAQUE},
    {0x15, "Read Device List", OPAQUE},
    {0x17, "Save Device List", OPAQUE},
    {0x19, "Load Device List", OPAQUE},
    {0x20, "Packet Received", .payload.dissect = dissect_packet, .event = true},
    {0x21, "Set Scan Mode", OPAQUE},
    {0x24, "Scan Result", .payload.dissect = wimod_opaque, .event = true},
    {0x31, "Send Packet", OPAQUE},
    {0x34, "Packet Sent", .payload.dissect = wimod_opaque, .event = true},
    {0x35, "Encrypt and Send Packet", OPAQUE},
    {0x38, "Encrypted Packet Sent", .payload.dissect = wimod_opaque, .event = true},
    {0x39, "Send Packet (USB)", OPAQUE},
    {0x3B, "Encrypt and Send Packet (USB)", OPAQUE},
    {0x41, "Get Gateway Status", .reply.layout = status},
    {0x43, "Reset Gateway Status", OPAQUE},
    {0x51, "Get Radio Control", OPAQUE},
    {0x53, "Set Radio Control", OPAQUE},
    {0x81, "Get Own Address", .reply.dissect = dissect_address},
    {0},
};

const wimod_message_t *wimod_register_gateway(int proto)
{
    static hf_register_info hf[] = {
        {&hf_link_mode,
         {"Link mode", "wimod.gateway.link_mode", FT_UINT8, BASE_DEC, VALS(link_modes), 0x0, NULL, HFILL}},
        {&hf_options, {"Options", "wimod.gateway.options", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_address_filter,
         {"Address filter", "wimod.gateway.options.address_filter", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0001, NULL,
          HFILL}},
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
         {"LED time", "wimod.gateway.led_time", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &units_milliseconds, 0x0, NULL,
          HFILL}},
        {&hf_recalibration_time,
         {"Recalibration time", "wimod.gateway.recalibration_time", FT_UINT32, BASE_DEC | BASE_UNIT_STRING,
          &units_milliseconds, 0x0, NULL, HFILL}},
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
         {"Received in", "wimod.packet_info", FT_UINT8, BASE_HEX, VALS(packet_kinds), 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
