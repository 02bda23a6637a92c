/* The iM871A's device management (endpoint 1). Most payloads are a fixed list of fields. In a configuration, two bytes
 * of flags say which fields follow them:
 *
 *     flags 1  [device mode] [link mode] [C] [manufacturer 2] [id 4] [version] [device type] [channel]
 *     flags 2  [power] [data rate] [receive window] [power saving] [attach RSSI] [attach time] [LED] [clock]
 *
 *     02 03  10 01      link mode T1 (bit 1 of flags 1), attach the RSSI (bit 4 of flags 2)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "im871a/im871a-message.h"
#include "kit/aes.h"

#define MAX_KEY_INDEX 15
#define SYSTEM_STATUS_LENGTH 38
#define FIELDS_PER_FLAG_BYTE 8

static int hf_store = -1;
static int hf_flags = -1;
static int hf_device_mode = -1;
static int hf_link_mode = -1;
static int hf_control = -1;
static int hf_manufacturer = -1;
static int hf_id = -1;
static int hf_version = -1;
static int hf_device_type = -1;
static int hf_channel = -1;
static int hf_power = -1;
static int hf_data_rate = -1;
static int hf_receive_window = -1;
static int hf_power_saving = -1;
static int hf_attach_rssi = -1;
static int hf_attach_time = -1;
static int hf_led = -1;
static int hf_clock_enabled = -1;
static int hf_module_type = -1;
static int hf_firmware_version = -1;
static int hf_hci_version = -1;
static int hf_module_id = -1;
static int hf_operation_mode = -1;
static int hf_memory_status = -1;
static int hf_reserved = -1;
static int hf_ticks = -1;
static int hf_uptime = -1;
static int hf_tx_packets = -1;
static int hf_tx_errors = -1;
static int hf_rx_packets = -1;
static int hf_rx_crc_errors = -1;
static int hf_rx_decoding_errors = -1;
static int hf_encryption = -1;
static int hf_key_index = -1;
static int hf_key = -1;

static const value_string module_types[] = {{0x33, "iM871A"}, {0x36, "iM170A"}, {0, NULL}};
static const value_string device_modes[] = {{0, "Other"}, {1, "Meter"}, {0, NULL}};
static const value_string operation_modes[] = {{0, "Application"}, {1, "Hardware test"}, {0, NULL}};
static const value_string off_on[] = {{0, "Off"}, {1, "On"}, {0, NULL}};
static const value_string no_yes[] = {{0, "No"}, {1, "Yes"}, {0, NULL}};
static const value_string power_levels[] = {
    {0, "-8 dBm"}, {1, "-5 dBm"}, {2, "-2 dBm"}, {3, "1 dBm"}, {4, "4 dBm"},
    {5, "7 dBm"},  {6, "10 dBm"}, {7, "14 dBm"}, {0, NULL},
};

/* clang-format off */
static const value_string link_modes[] = {
    {0, "S1"}, {1, "S1-m"}, {2, "S2"}, {3, "T1"}, {4, "T2"}, {5, "R2"},
    {6, "C1, format A"}, {7, "C1, format B"}, {8, "C2, format A"}, {9, "C2, format B"},
    {10, "C and T (N1a on an iM170A)"}, {11, "N2a"}, {12, "N1b"}, {13, "N2b"}, {14, "N1c"}, {15, "N2c"},
    {16, "N1d"}, {17, "N2d"}, {18, "N1e"}, {19, "N2e"}, {20, "N1f"}, {21, "N2f"},
    {0, NULL},
};
/* clang-format on */

void im871a_opaque(cursor_t *cursor)
{
    imst_add_opaque(cursor);
}

bool im871a_is_key_length(int length)
{
    return length == 1 + AES_BLOCK || length == 1 + WM_BUS_ADDRESS_LENGTH + AES_BLOCK;
}

/* One digit in each half of the byte: 15 is version 1.5. */
static void add_version(const cursor_t *at, const layout_t *field)
{
    uint32_t value = cursor_peek(at, 1);
    char version[] = "0.0";

    info_format_hex(version, value >> 4, 1);
    info_format_hex(version + 2, value, 1);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, 1, version);
    info_add(at->frame->info, ", firmware ", version);
}

static void dissect_flagged(cursor_t *cursor, const layout_t *fields)
{
    uint32_t flags;

    cursor_add_uint(cursor, hf_flags, 1, &flags);
    for (int bit = 0; bit < FIELDS_PER_FLAG_BYTE; bit++) {
        if (flags >> bit & 1)
            layout_field(cursor, &fields[bit], NULL, NULL);
    }
}

static void dissect_configuration(cursor_t *cursor)
{
    static const layout_t first[FIELDS_PER_FLAG_BYTE] = {
        {.hf = &hf_device_mode, .size = 1, .say = "device mode"},
        {.hf = &hf_link_mode, .size = 1, .say = "link mode"},
        {.hf = &hf_control, .size = 1},
        {.hf = &hf_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
        {.hf = &hf_id, .size = 4, .custom = wm_bus_add_id},
        {.hf = &hf_version, .size = 1},
        {.hf = &hf_device_type, .size = 1, .flags = LAYOUT_OPEN},
        {.hf = &hf_channel, .size = 1, .say = "channel"},
    };
    static const layout_t second[FIELDS_PER_FLAG_BYTE] = {
        {.hf = &hf_power, .size = 1, .say = "power"},
        {.hf = &hf_data_rate, .size = 1},
        {.hf = &hf_receive_window, .size = 1},
        {.hf = &hf_power_saving, .size = 1},
        {.hf = &hf_attach_rssi, .size = 1, .say = "RSSI"},
        {.hf = &hf_attach_time, .size = 1, .say = "time stamps"},
        {.hf = &hf_led, .size = 1},
        {.hf = &hf_clock_enabled, .size = 1},
    };

    dissect_flagged(cursor, first);
    if (cursor_left(cursor) > 0)
        dissect_flagged(cursor, second);
}

static void dissect_new_configuration(cursor_t *cursor)
{
    cursor_add_said(cursor, hf_store, 1, "store", NULL);
    dissect_configuration(cursor);
}

static void dissect_address(cursor_t *cursor)
{
    static const layout_t address[] = {
        {.hf = &hf_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
        {.hf = &hf_id, .size = 4, .custom = wm_bus_add_id},
        {.hf = &hf_version, .size = 1},
        {.hf = &hf_device_type, .size = 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;

    if (layout_walk(cursor, address))
        wm_bus_say_meter(cursor->frame->info, ", ", cursor_bytes(cursor, start, WM_BUS_ADDRESS_LENGTH));
}

static void dissect_decryption_key(cursor_t *cursor)
{
    layout_field(cursor, &(layout_t){.hf = &hf_key_index, .size = 1, .say = "slot", .max = MAX_KEY_INDEX}, NULL, NULL);
    dissect_address(cursor);
    layout_field(cursor, &(layout_t){.hf = &hf_key, .size = AES_BLOCK, .flags = LAYOUT_SECRET}, NULL, NULL);
}

static void dissect_decryption_failure(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    int id_at = cursor->offset + 3; /* Behind the C and M fields. */

    cursor_add(cursor, hf_control, 1);
    dissect_address(cursor);
    cursor_undecoded(cursor);
    if (!frame->intact || cursor->exhausted)
        return;

    trouble_t trouble = {
        .kind = "wrong_key",
        .advice = "Check the key that the host gives to the module.",
        .device = wmem_strdup_printf(frame->pinfo->pool, "%08X", tvb_get_letohl(cursor->tvb, id_at)),
        .protocol = "wm_bus",
    };

    warn_fault_as(frame, frame->item, &trouble,
                  "The module could not decrypt a packet with the key that it has for this meter");
}

static void dissect_system_status(cursor_t *cursor)
{
    static const layout_scale_t ticks_to_seconds = {.hf = &hf_uptime, .factor = 0.01};
    static const layout_t status[] = {
        {.hf = &hf_memory_status, .size = 1},
        {.hf = &hf_reserved, .size = 1},
        {.hf = &hf_ticks, .size = 4, .say = "awake", .scale = &ticks_to_seconds},
        {.hf = &hf_reserved, .size = 8},
        {.hf = &hf_tx_packets, .size = 4, .say = "sent"},
        {.hf = &hf_tx_errors, .size = 4},
        {.hf = &hf_rx_packets, .size = 4, .say = "received"},
        {.hf = &hf_rx_crc_errors, .size = 4, .say = "CRC errors"},
        {.hf = &hf_rx_decoding_errors, .size = 4, .say = "decoding errors"},
        {.hf = &hf_reserved, .size = 4},
        {0},
    };

    /* At another length, the counters' places are not known. */
    if (cursor_left(cursor) == SYSTEM_STATUS_LENGTH)
        layout_walk(cursor, status);
    else
        im871a_opaque(cursor);
}

static const layout_t operation_mode[] = {{.hf = &hf_operation_mode, .size = 1, .say = "mode"}, {0}};
static const layout_t device_information[] = {
    {.hf = &hf_module_type, .size = 1, .say = ""},
    {.hf = &hf_device_mode, .size = 1, .say = "device mode"},
    {.hf = &hf_firmware_version, .size = 1, .custom = add_version},
    {.hf = &hf_hci_version, .size = 1},
    {.hf = &hf_module_id, .size = 4, .say = "module ID"},
    {0},
};
static const layout_t encryption_key[] = {
    {.hf = &hf_store, .size = 1, .say = "store"},
    {.hf = &hf_key, .size = AES_BLOCK, .flags = LAYOUT_SECRET},
    {0},
};
static const layout_t encryption[] = {
    {.hf = &hf_store, .size = 1, .say = "store"},
    {.hf = &hf_encryption, .size = 1, .say = "encryption"},
    {0},
};

/* For a response that is one byte, which says whether the request has succeeded. */
static bool unless_empty(int length)
{
    return length > 0;
}

const imst_message_t im871a_device_messages[] = {
    {.id = 0x01, .name = "Ping"},
    {.id = 0x03, .name = "Set Configuration", .payload.dissect = dissect_new_configuration},
    {.id = 0x05, .name = "Get Configuration", .reply.dissect = dissect_configuration},
    {.id = 0x07, .name = "Reset"},
    {.id = 0x09, .name = "Factory Reset", .payload.dissect = im871a_opaque, .has_status = unless_empty},
    {.id = 0x0B, .name = "Get Operation Mode", .reply.layout = operation_mode},
    {.id = 0x0D, .name = "Set Operation Mode", .payload.layout = operation_mode, .reply.dissect = im871a_opaque},
    {.id = 0x0F, .name = "Get Device Information", .reply.layout = device_information},
    {.id = 0x11, .name = "Get System Status", .reply.dissect = dissect_system_status},
    {.id = 0x13, .name = "Get Firmware Information", .reply.dissect = im871a_opaque},
    {.id = 0x19, .name = "Get Clock", .reply.dissect = im871a_opaque},
    {.id = 0x1B, .name = "Set Clock", .payload.dissect = im871a_opaque, .reply.dissect = im871a_opaque},
    {.id = 0x1D, .name = "Enter Low Power Mode", .payload.dissect = im871a_opaque, .reply.dissect = im871a_opaque},
    {.id = 0x21, .name = "Set Encryption Key", .payload.layout = encryption_key, .has_status = unless_empty},
    {.id = 0x23, .name = "Enable Encryption", .payload.layout = encryption, .has_status = unless_empty},
    {.id = 0x25, .name = "Set Decryption Key", .payload.dissect = dissect_decryption_key, .has_status = unless_empty},
    {.id = 0x27, .name = "Decryption Failed", .payload.dissect = dissect_decryption_failure, .event = true},
    {0},
};

void im871a_register_device(int proto)
{
    static hf_register_info hf[] = {
        {&hf_store,
         {"Store permanently", "im871a.store", FT_UINT8, BASE_DEC, VALS(no_yes), 0x0,
          "Whether the setting outlasts a reset", HFILL}},
        {&hf_flags,
         {"Fields that follow", "im871a.configuration.flags", FT_UINT8, BASE_HEX, NULL, 0x0,
          "One bit for each of eight settings", HFILL}},
        {&hf_device_mode,
         {"Device mode", "im871a.device_mode", FT_UINT8, BASE_DEC, VALS(device_modes), 0x0,
          "Whether the module acts as a meter, or as the other end, which receives meters", HFILL}},
        {&hf_link_mode,
         {"Link mode", "im871a.link_mode", FT_UINT8, BASE_DEC, VALS(link_modes), 0x0,
          "The radio mode; meters in another one are not heard", HFILL}},
        {&hf_control,
         {"C field", "im871a.c_field", FT_UINT8, BASE_HEX, NULL, 0x0, "Of a wM-Bus packet's link header", HFILL}},
        {&hf_manufacturer,
         {"Manufacturer", "im871a.address.manufacturer", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_id,
         {"Id", "im871a.address.id", FT_STRING, BASE_NONE, NULL, 0x0, "The eight digits of a wM-Bus address", HFILL}},
        {&hf_version, {"Version", "im871a.address.version", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_device_type,
         {"Device type", "im871a.address.device_type", FT_UINT8, BASE_HEX, VALS(wm_bus_device_types), 0x0, NULL,
          HFILL}},
        {&hf_channel, {"Radio channel", "im871a.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_power, {"Transmit power", "im871a.power", FT_UINT8, BASE_DEC, VALS(power_levels), 0x0, NULL, HFILL}},
        {&hf_data_rate,
         {"Data rate", "im871a.data_rate", FT_UINT8, BASE_DEC, NULL, 0x0, "The module's code for it", HFILL}},
        {&hf_receive_window,
         {"Receive window", "im871a.receive_window", FT_UINT8, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0,
          "How long the module listens after it has sent", HFILL}},
        {&hf_power_saving,
         {"Automatic power saving", "im871a.power_saving", FT_UINT8, BASE_DEC, VALS(off_on), 0x0, NULL, HFILL}},
        {&hf_attach_rssi,
         {"Attach the RSSI", "im871a.attach_rssi", FT_UINT8, BASE_DEC, VALS(off_on), 0x0, "To each received packet",
          HFILL}},
        {&hf_attach_time,
         {"Attach a time stamp", "im871a.attach_time", FT_UINT8, BASE_DEC, VALS(off_on), 0x0, "To each received packet",
          HFILL}},
        {&hf_led, {"LED control", "im871a.led", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_clock_enabled,
         {"Real-time clock", "im871a.clock_enabled", FT_UINT8, BASE_DEC, VALS(off_on), 0x0, NULL, HFILL}},
        {&hf_module_type,
         {"Module type", "im871a.module_type", FT_UINT8, BASE_HEX, VALS(module_types), 0x0, NULL, HFILL}},
        {&hf_firmware_version,
         {"Firmware version", "im871a.firmware.version", FT_STRING, BASE_NONE, NULL, 0x0,
          "From 1.4 on, the iM871A can receive C and T mode together", HFILL}},
        {&hf_hci_version,
         {"HCI version", "im871a.hci_version", FT_UINT8, BASE_DEC, NULL, 0x0, "The version of this protocol", HFILL}},
        {&hf_module_id, {"Module ID", "im871a.module_id", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_operation_mode,
         {"Operation mode", "im871a.operation_mode", FT_UINT8, BASE_DEC, VALS(operation_modes), 0x0, NULL, HFILL}},
        {&hf_memory_status,
         {"Memory status", "im871a.memory_status", FT_UINT8, BASE_HEX, NULL, 0x0,
          "Flags about the module's non-volatile memory", HFILL}},
        {&hf_reserved, {"Reserved", "im871a.reserved", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_ticks,
         {"System ticks", "im871a.ticks", FT_UINT32, BASE_DEC, NULL, 0x0,
          "One every 10 ms, except while the module saves power", HFILL}},
        {&hf_uptime,
         {"Time awake", "im871a.time_awake", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds, 0x0, NULL, HFILL}},
        {&hf_tx_packets, {"Packets sent", "im871a.tx_packets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_tx_errors, {"Packets not sent", "im871a.tx_errors", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rx_packets, {"Packets received", "im871a.rx_packets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rx_crc_errors,
         {"CRC errors", "im871a.rx_crc_errors", FT_UINT32, BASE_DEC, NULL, 0x0, "Of packets on the radio", HFILL}},
        {&hf_rx_decoding_errors,
         {"Decoding errors", "im871a.rx_decoding_errors", FT_UINT32, BASE_DEC, NULL, 0x0, "Of packets on the radio",
          HFILL}},
        {&hf_encryption,
         {"Encryption", "im871a.encryption", FT_UINT8, BASE_DEC, VALS(off_on), 0x0,
          "Of the packets that the module sends", HFILL}},
        {&hf_key_index,
         {"Slot", "im871a.key_index", FT_UINT8, BASE_DEC, NULL, 0x0, "The place in the module's table of keys", HFILL}},
        {&hf_key, {"AES key", "im871a.key", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
