/* The services of IMST's Wireless M-Bus Range Extender (SAP 07; HCI specification 1.2). Most payloads are a list of
 * fields. The calendar and the filter list repeat an item:
 *
 *     calendar item   event  filter group  repetition type  step  first time 4
 *                     41     03            02               02    19 9E 64 5F    record in C/T-Mode every 3 hours
 *
 *     filter item     manufacturer 2  id 4         version  device type  mask  filter group
 *                     2D 2C           00 00 00 00  00       00           C0    01    any meter by KAM, into group 1
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

#define MAX_LIST_ITEMS 32

/* Erasing the flash takes up to 32 s. */
#define EVENT_TIMEOUT_MS 35000

enum {
    STATUS_LENGTH_1_0 = 28,
    STATUS_LENGTH_1_1 = 31,
};

enum {
    ACTIVATION_STARTED = 0x01,
    ACTIVATION_ENDED = 0x02,
    TIME_SYNC_ENDED = 0x04,
    STATUS_UPLOAD_ENDED = 0x06,
    RECEPTION_STARTED = 0x07,
    RECORDING_STARTED = 0x09,
    ACTIVATION_NOT_STARTED = 0x0D,
};

static int hf_event = -1;
static int hf_group = -1;
static int hf_repetition = -1;
static int hf_step = -1;
static int hf_interval = -1;
static int hf_first_time = -1;
static int hf_mask = -1;
static int hf_mask_manufacturer = -1;
static int hf_mask_id = -1;
static int hf_mask_version = -1;
static int hf_mask_type = -1;
static int hf_pattern = -1;
static int hf_options = -1;
static int hf_duplicate_filter = -1;
static int hf_duplicate_crc = -1;
static int hf_led = -1;
static int hf_with_rssi = -1;
static int hf_device_eui = -1;
static int hf_application_eui = -1;
static int hf_device_key = -1;
static int hf_link_address = -1;
static int hf_network_key = -1;
static int hf_application_key = -1;
static int hf_activation = -1;
static int hf_stack_options = -1;
static int hf_adr = -1;
static int hf_private = -1;
static int hf_duty_cycle = -1;
static int hf_retries = -1;
static int hf_data_rate = -1;
static int hf_power = -1;
static int hf_mac_capacity = -1;
static int hf_state = -1;
static int hf_not_activated = -1;
static int hf_no_network_time = -1;
static int hf_no_system_time = -1;
static int hf_activating = -1;
static int hf_invalid_configuration = -1;
static int hf_no_filters = -1;
static int hf_no_calendar = -1;
static int hf_limited_access = -1;
static int hf_flash_full = -1;
static int hf_flash_crc_error = -1;
static int hf_stored_packets = -1;
static int hf_battery = -1;
static int hf_firmware_type = -1;
static int hf_notification = -1;
static int hf_result = -1;
static int hf_radio_mode = -1;
static int hf_parameter = -1;

static const value_string events[] = {
    {0x00, "None"},
    {0x01, "Show Status"},
    {0x02, "Push Button"},
    {0x03, "LED Off"},
    {0x04, "LED Red"},
    {0x05, "LED Green"},
    {0x06, "LED Yellow"},
    {0x07, "LED Red Blinking"},
    {0x08, "LED Green Blinking"},
    {0x09, "LED Yellow Blinking"},
    {0x20, "LoRaWAN Activate"},
    {0x21, "LoRaWAN Deactivate"},
    {0x30, "Get LoRaWAN Network Time"},
    {0x31, "Send Application Status"},
    {0x32, "Get App Network Time"},
    {0x33, "Erase Flash"},
    {0x40, "Record in S-Mode"},
    {0x41, "Record in C/T-Mode"},
    {0x42, "Receiver Off"},
    {0x43, "Start Upload"},
    {0x44, "Receive in S-Mode via HCI"},
    {0x45, "Receive in C/T-Mode via HCI"},
    {0, NULL},
};
static const value_string notifications[] = {
    {ACTIVATION_STARTED, "LoRaWAN activation started"},
    {ACTIVATION_ENDED, "LoRaWAN activation terminated"},
    {0x03, "Network time synchronization started"},
    {TIME_SYNC_ENDED, "Network time synchronization terminated"},
    {0x05, "Status transmission started"},
    {STATUS_UPLOAD_ENDED, "Status transmission terminated"},
    {RECEPTION_STARTED, "wM-Bus reception started"},
    {0x08, "wM-Bus reception terminated"},
    {RECORDING_STARTED, "wM-Bus recording started"},
    {0x0A, "wM-Bus recording terminated"},
    {0x0B, "Packet upload started"},
    {0x0C, "Packet upload terminated"},
    {ACTIVATION_NOT_STARTED, "LoRaWAN activation not started"},
    {0x0E, "LoRaWAN deactivated"},
    {0x0F, "Flash erased"},
    {0, NULL},
};
static const value_string repetitions[] = {
    {0, "None"}, {1, "Minutes"}, {2, "Hours"}, {3, "Days"}, {4, "Weeks"}, {5, "Months"}, {0, NULL},
};
static const value_string groups[] = {
    {0xFF, "All"},
    {0, NULL},
};
static const value_string activation_types[] = {
    {0, "ABP"},
    {1, "OTAA"},
    {0, NULL},
};
static const value_string results[] = {
    {0, "OK"},
    {1, "Failed"},
    {0, NULL},
};
static const value_string radio_modes[] = {
    {0, "S-Mode"},
    {1, "C/T-Mode"},
    {0, NULL},
};
static const value_string data_rates[] = {
    {0, "SF12"}, {1, "SF11"}, {2, "SF10"}, {3, "SF9"}, {4, "SF8"}, {5, "SF7"}, {0, NULL},
};
static const value_string firmware_types[] = {
    {0, "Release"},
    {1, "Field test beta"},
    {0, NULL},
};

static const true_false_string compared = {"Compared", "Ignored"};
static const true_false_string network_types = {"Private", "Public"};

/* The step follows the repetition type, and counts from 0. */
static void add_interval(const cursor_t *at, const layout_t *field)
{
    static const char *const units[] = {NULL, "minute", "hour", "day", "week", "month"};
    unsigned type = tvb_get_uint8(at->tvb, at->offset - 1);
    unsigned count = cursor_peek(at, 1) + 1;
    info_line_t words;

    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, 1, ENC_NA);
    if (type >= G_N_ELEMENTS(units))
        return;
    info_init(&words, true);
    info_add(&words, "", type ? "every" : "once");
    if (type && count > 1)
        info_uint(&words, " ", count);
    if (type) {
        info_add(&words, " ", units[type]);
        info_add(&words, "", plurality(count, "", "s"));
    }
    add_generated_string(at->tree, hf_interval, at->tvb, at->offset - 1, 2, words.chars);
    info_add(at->frame->info, " ", words.chars);
}

static void replace_unless(bool kept, char *letters, int count)
{
    if (!kept)
        memset(letters, '*', count);
}

/* The mask follows the address. Its bit 7 stands for the first byte, which is the low one of the manufacturer. */
static void add_mask(const cursor_t *at, const layout_t *field)
{
    static int *const bits[] = {&hf_mask_manufacturer, &hf_mask_id, &hf_mask_version, &hf_mask_type, NULL};
    const uint8_t *address = tvb_get_ptr(at->tvb, at->offset - WM_BUS_ADDRESS_LENGTH, WM_BUS_ADDRESS_LENGTH);
    unsigned mask = cursor_peek(at, 1);
    wm_bus_name_t name = wm_bus_name(address);
    cursor_t cursor = *at;
    info_line_t pattern;

    cursor_add_bits(&cursor, *field->hf, 1, bits, NULL);
    replace_unless(mask & 0x40, name.manufacturer, 2);
    replace_unless(mask & 0x80, name.manufacturer + 1, 2);
    for (int i = 0; i < 4; i++)
        replace_unless(mask & 0x04 << i, name.id + 2 * i, 2);
    info_init(&pattern, true);
    info_add(&pattern, "", name.manufacturer);
    info_add(&pattern, " ", name.id);
    if (mask & 0x02)
        info_uint(&pattern, " version ", address[6]);
    if (mask & 0x01)
        info_hex(&pattern, " type 0x", address[7], 2);
    add_generated_string(at->tree, hf_pattern, at->tvb, at->offset, 1, pattern.chars);
    info_add(at->frame->info, ", ", pattern.chars);
}

static void add_power(const cursor_t *at, const layout_t *field)
{
    cursor_t cursor = *at;
    uint32_t value;
    proto_item *item;

    layout_field(&cursor, &(layout_t){.hf = field->hf, .size = 1, .say = "power"}, &value, &item);
    if ((int32_t)value < -1 || (int32_t)value > 13)
        warn_expert(at->frame, item, &at->frame->fields->ei_out_of_range, "Uplink power %d is outside -1 to 13",
                    (int32_t)value);
}

static void add_state(const cursor_t *at, const layout_t *field)
{
    static int *const bits[] = {&hf_not_activated,
                                &hf_no_network_time,
                                &hf_no_system_time,
                                &hf_activating,
                                &hf_invalid_configuration,
                                &hf_no_filters,
                                &hf_no_calendar,
                                &hf_limited_access,
                                &hf_flash_full,
                                &hf_flash_crc_error,
                                NULL};
    static const unsigned faults = 1 << 4 | 1 << 7 | 1 << 8 | 1 << 9;
    frame_t *frame = at->frame;
    cursor_t cursor = *at;
    uint32_t value;
    proto_item *item;

    layout_field(&cursor, &(layout_t){.hf = field->hf, .size = 2, .bits = bits}, &value, &item);
    for (unsigned n = 0; bits[n]; n++) {
        const char *name = proto_registrar_get_name(*bits[n]);

        if (value >> n & 1)
            info_add(frame->info, ", ", name);
        if ((value & faults) >> n & 1)
            warn_fault(frame, item, "Application status: %s", name);
    }
}

static int *const option_bits[] = {&hf_duplicate_filter, &hf_duplicate_crc, &hf_led, &hf_with_rssi, NULL};
static int *const stack_bits[] = {&hf_adr, &hf_private, &hf_duty_cycle, NULL};

static const layout_t options[] = {
    {.hf = &hf_options, .size = 4, .say = "options", .bits = option_bits, .custom = wimod_add_flags}, {0}};
static const layout_t device_eui[] = {{.hf = &hf_device_eui, .size = 8, .say = "device EUI"}, {0}};
static const layout_t application_eui[] = {{.hf = &hf_application_eui, .size = 8, .say = "application EUI"}, {0}};
static const layout_t otaa[] = {{.hf = &hf_application_eui, .size = 8, .say = "application EUI"},
                                {.hf = &hf_device_key, .size = 16, .flags = LAYOUT_SECRET},
                                {0}};
static const layout_t link_address[] = {{.hf = &hf_link_address, .size = 4, .say = "link address"}, {0}};
static const layout_t abp[] = {
    {.hf = &hf_link_address, .size = 4, .say = "link address"},
    {.hf = &hf_network_key, .size = 16, .flags = LAYOUT_SECRET},
    {.hf = &hf_application_key, .size = 16, .flags = LAYOUT_SECRET},
    {0},
};
static const layout_t activation[] = {{.hf = &hf_activation, .size = 1, .say = ""}, {0}};
/* The specification shows only a status, though every other getter mirrors its setter. */
static const layout_t activation_reply[] = {{.hf = &hf_activation, .size = 1, .say = "", .flags = LAYOUT_OPTIONAL},
                                            {0}};
static const layout_t stack[] = {
    {.hf = &hf_wimod_reserved, .size = 2},
    {.hf = &hf_stack_options, .size = 2, .bits = stack_bits},
    {.hf = &hf_retries, .size = 1, .say = "retries"},
    {.hf = &hf_data_rate, .size = 1, .say = "data rate", .max = 5},
    {.hf = &hf_power, .size = 1, .custom = add_power},
    {.hf = &hf_mac_capacity, .size = 1, .max = 15},
    {0},
};
static const layout_t application_status[] = {
    {.hf = &hf_wimod_time, .size = 4, .custom = wimod_add_time},
    {.hf = &hf_wimod_firmware_version, .size = 2, .custom = wimod_add_version},
    {.hf = &hf_wimod_last_sync, .size = 4, .custom = wimod_add_time},
    {.hf = &hf_wimod_resets, .size = 4},
    {.hf = &hf_state, .size = 2, .custom = add_state},
    {.hf = &hf_wimod_rx_packets, .size = 4, .say = "received"},
    {.hf = &hf_stored_packets, .size = 4, .say = "stored"},
    {.hf = &hf_wimod_tx_packets, .size = 4, .say = "uploaded"},
    {.hf = &hf_battery, .size = 2, .say = "battery", .flags = LAYOUT_OPTIONAL},
    {.hf = &hf_firmware_type, .size = 1},
    {0},
};

/* As printed, this response alone has no status. Its length tells. */
static bool application_status_has_status(int length)
{
    return length != STATUS_LENGTH_1_0 && length != STATUS_LENGTH_1_1;
}

static void dissect_list(cursor_t *cursor, const layout_t *layout, const char *label)
{
    frame_t *frame = cursor->frame;

    if (cursor_left(cursor) == 0)
        info_add(frame->info, ", ", "empty");

    unsigned count = layout_repeat(cursor, layout, label);

    if (count > MAX_LIST_ITEMS)
        warn_expert(frame, frame->item, &frame->fields->ei_out_of_range,
                    "The list has %u items, but the device takes at most %d", count, MAX_LIST_ITEMS);
}

static void dissect_calendar(cursor_t *cursor)
{
    static const layout_t item[] = {
        {.hf = &hf_event, .size = 1, .say = ""},
        {.hf = &hf_group, .size = 1},
        {.hf = &hf_repetition, .size = 1},
        {.hf = &hf_step, .size = 1, .custom = add_interval},
        {.hf = &hf_first_time, .size = 4, .custom = wimod_add_time},
        {0},
    };

    dissect_list(cursor, item, "Calendar item");
}

static void dissect_filters(cursor_t *cursor)
{
    static const layout_t item[] = {
        {.hf = &hf_wimod_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
        {.hf = &hf_wimod_id, .size = 4, .custom = wm_bus_add_id},
        {.hf = &hf_wimod_version, .size = 1},
        {.hf = &hf_wimod_device_type, .size = 1, .flags = LAYOUT_OPEN},
        {.hf = &hf_mask, .size = 1, .custom = add_mask},
        {.hf = &hf_group, .size = 1},
        {0},
    };

    dissect_list(cursor, item, "Filter item");
}

/* The id has 16 bits here and 8 in the calendar. Either is taken. */
static void dissect_trigger(cursor_t *cursor)
{
    cursor_add_said(cursor, hf_event, cursor_left(cursor) == 1 ? 1 : 2, "", NULL);
}

static void dissect_notification(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    layout_t parameter = {.hf = &hf_parameter, .size = 1, .say = "parameter", .flags = LAYOUT_OPTIONAL};
    uint32_t id;
    proto_item *item;

    layout_field(cursor, &(layout_t){.hf = &hf_wimod_time, .size = 4, .custom = wimod_add_time}, NULL, NULL);
    layout_field(cursor, &(layout_t){.hf = &hf_notification, .size = 1, .say = ""}, &id, &item);
    if (id == ACTIVATION_STARTED)
        parameter = activation_reply[0];
    else if (id == ACTIVATION_ENDED || id == TIME_SYNC_ENDED || id == STATUS_UPLOAD_ENDED)
        parameter = (layout_t){.hf = &hf_result, .size = 1, .say = "result", .flags = LAYOUT_OPTIONAL | LAYOUT_FAULT};
    else if (id == RECEPTION_STARTED || id == RECORDING_STARTED)
        parameter = (layout_t){.hf = &hf_radio_mode, .size = 1, .say = "", .flags = LAYOUT_OPTIONAL};
    else if (id == ACTIVATION_NOT_STARTED)
        warn_fault(frame, item, "The LoRaWAN configuration is invalid: check the device EUI");
    layout_field(cursor, &parameter, NULL, NULL);
}

static void dissect_any_packet(cursor_t *cursor, bool has_rssi)
{
    static const layout_t head[] = {
        {.hf = &hf_wimod_time, .size = 4, .custom = wimod_add_time}, {.hf = &hf_wimod_reserved, .size = 2}, {0}};

    layout_walk(cursor, head);
    wimod_dissect_packet(cursor, has_rssi ? wimod_dissect_rssi(cursor) : (wm_bus_reception_t){.has_rssi = false});
}

static void dissect_packet(cursor_t *cursor)
{
    dissect_any_packet(cursor, false);
}

static void dissect_packet_with_rssi(cursor_t *cursor)
{
    dissect_any_packet(cursor, true);
}

static const imst_message_t messages[] = {
    {.id = 0x01, .name = "Set Calendar Event List", .payload.dissect = dissect_calendar},
    {.id = 0x03, .name = "Get Calendar Event List", .reply.dissect = dissect_calendar},
    {.id = 0x05,
     .name = "Get Application Status",
     .reply.layout = application_status,
     .has_status = application_status_has_status},
    {.id = 0x0B, .name = "Set Device Filter List", .payload.dissect = dissect_filters},
    {.id = 0x0D, .name = "Get Device Filter List", .reply.dissect = dissect_filters},
    {.id = 0x11, .name = "Set LoRaWAN Device EUI", .payload.layout = device_eui},
    {.id = 0x13, .name = "Get LoRaWAN Device EUI", .reply.layout = device_eui},
    {.id = 0x15, .name = "Set LoRaWAN OTAA Configuration", .payload = {.layout = otaa, .holds_key = true}},
    {.id = 0x17, .name = "Get LoRaWAN OTAA Configuration", .reply.layout = application_eui},
    {.id = 0x19, .name = "Set LoRaWAN ABP Configuration", .payload = {.layout = abp, .holds_key = true}},
    {.id = 0x1B, .name = "Get LoRaWAN ABP Configuration", .reply.layout = link_address},
    {.id = 0x1D, .name = "Set LoRaWAN Activation Type", .payload.layout = activation},
    {.id = 0x1F, .name = "Get LoRaWAN Activation Type", .reply.layout = activation_reply},
    {.id = 0x25, .name = "Set LoRaWAN Stack Configuration", .payload.layout = stack},
    {.id = 0x27, .name = "Get LoRaWAN Stack Configuration", .reply.layout = stack},
    {.id = 0x31,
     .name = "Trigger Application Event",
     .payload.dissect = dissect_trigger,
     .timeout_ms = EVENT_TIMEOUT_MS},
    {.id = 0x34, .name = "Notification", .payload.dissect = dissect_notification, .event = true},
    {.id = 0x36, .name = "Packet Notification", .payload.dissect = dissect_packet, .event = true},
    {.id = 0x37, .name = "Reset Packet Counters"},
    {.id = 0x3C, .name = "Packet Notification with RSSI", .payload.dissect = dissect_packet_with_rssi, .event = true},
    {.id = 0x41, .name = "Set Range Extender Options", .payload.layout = options},
    {.id = 0x43, .name = "Get Range Extender Options", .reply.layout = options},
    {0},
};

const imst_message_t *wimod_register_extender(int proto)
{
    static hf_register_info hf[] = {
        {&hf_event,
         {"Event", "wimod.event", FT_UINT16, BASE_HEX, VALS(events), 0x0, "What the device is to do", HFILL}},
        {&hf_group,
         {"Filter group", "wimod.filter_group", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(groups), 0x0,
          "Ties a calendar item to the filter items whose meters it receives", HFILL}},
        {&hf_repetition,
         {"Repetition type", "wimod.calendar.repetition", FT_UINT8, BASE_DEC, VALS(repetitions), 0x0, NULL, HFILL}},
        {&hf_step,
         {"Repetition step", "wimod.calendar.step", FT_UINT8, BASE_DEC, NULL, 0x0, "The interval less one", HFILL}},
        {&hf_interval, {"Interval", "wimod.calendar.interval", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_first_time,
         {"First time", "wimod.calendar.time", FT_ABSOLUTE_TIME, ABSOLUTE_TIME_UTC, NULL, 0x0, NULL, HFILL}},
        {&hf_mask,
         {"Address mask", "wimod.filter.mask", FT_UINT8, BASE_HEX, NULL, 0x0,
          "One bit for each byte of the address that must match", HFILL}},
        {&hf_mask_manufacturer,
         {"Manufacturer bytes", "wimod.filter.mask.manufacturer", FT_UINT8, BASE_HEX, NULL, 0xC0, NULL, HFILL}},
        {&hf_mask_id, {"Id bytes", "wimod.filter.mask.id", FT_UINT8, BASE_HEX, NULL, 0x3C, NULL, HFILL}},
        {&hf_mask_version, {"Version", "wimod.filter.mask.version", FT_BOOLEAN, 8, TFS(&compared), 0x02, NULL, HFILL}},
        {&hf_mask_type,
         {"Device type", "wimod.filter.mask.device_type", FT_BOOLEAN, 8, TFS(&compared), 0x01, NULL, HFILL}},
        {&hf_pattern,
         {"Matches", "wimod.filter.pattern", FT_STRING, BASE_NONE, NULL, 0x0,
          "The address, with * for what is not compared", HFILL}},
        {&hf_options, {"Options", "wimod.options", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_duplicate_filter,
         {"Duplicate filter", "wimod.options.duplicate_filter", FT_BOOLEAN, 32, TFS(&tfs_enabled_disabled), 0x00000001,
          NULL, HFILL}},
        {&hf_duplicate_crc,
         {"Duplicate filter compares the CRC", "wimod.options.duplicate_crc", FT_BOOLEAN, 32,
          TFS(&tfs_enabled_disabled), 0x00000002, NULL, HFILL}},
        {&hf_led,
         {"Status LED", "wimod.options.led", FT_BOOLEAN, 32, TFS(&tfs_enabled_disabled), 0x00000010, NULL, HFILL}},
        {&hf_with_rssi,
         {"Packets with RSSI", "wimod.options.rssi", FT_BOOLEAN, 32, TFS(&tfs_enabled_disabled), 0x00000020, NULL,
          HFILL}},
        {&hf_device_eui, {"Device EUI", "wimod.lorawan.device_eui", FT_BYTES, SEP_COLON, NULL, 0x0, NULL, HFILL}},
        {&hf_application_eui,
         {"Application EUI", "wimod.lorawan.application_eui", FT_BYTES, SEP_COLON, NULL, 0x0, NULL, HFILL}},
        {&hf_device_key, {"Device key", "wimod.lorawan.device_key", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_link_address, {"Link address", "wimod.lorawan.link_address", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_network_key,
         {"Network session key", "wimod.lorawan.network_session_key", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_application_key,
         {"Application session key", "wimod.lorawan.application_session_key", FT_BYTES, BASE_NONE, NULL, 0x0, NULL,
          HFILL}},
        {&hf_activation,
         {"Activation type", "wimod.lorawan.activation", FT_UINT8, BASE_DEC, VALS(activation_types), 0x0,
          "By personalization, or over the air", HFILL}},
        {&hf_stack_options, {"Stack options", "wimod.lorawan.options", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_adr, {"Adaptive data rate", "wimod.lorawan.adr", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0001, NULL, HFILL}},
        {&hf_private, {"Network", "wimod.lorawan.private", FT_BOOLEAN, 16, TFS(&network_types), 0x0002, NULL, HFILL}},
        {&hf_duty_cycle,
         {"Duty cycle control", "wimod.lorawan.duty_cycle", FT_BOOLEAN, 16, TFS(&tfs_on_off), 0x0004, NULL, HFILL}},
        {&hf_retries, {"Uplink retries", "wimod.lorawan.retries", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data_rate,
         {"Data rate", "wimod.lorawan.data_rate", FT_UINT8, BASE_DEC, VALS(data_rates), 0x0, NULL, HFILL}},
        {&hf_power,
         {"Uplink power", "wimod.lorawan.power", FT_INT8, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, NULL, HFILL}},
        {&hf_mac_capacity,
         {"MAC command capacity", "wimod.lorawan.mac_capacity", FT_UINT8, BASE_DEC | BASE_UNIT_STRING,
          &units_byte_bytes, 0x0, NULL, HFILL}},
        {&hf_state, {"Application status", "wimod.state", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_not_activated,
         {"LoRaWAN not activated", "wimod.state.not_activated", FT_BOOLEAN, 16, NULL, 0x0001, NULL, HFILL}},
        {&hf_no_network_time,
         {"Network time not synchronized", "wimod.state.no_network_time", FT_BOOLEAN, 16, NULL, 0x0002, NULL, HFILL}},
        {&hf_no_system_time,
         {"System time not synchronized", "wimod.state.no_system_time", FT_BOOLEAN, 16, NULL, 0x0004, NULL, HFILL}},
        {&hf_activating,
         {"LoRaWAN activation procedure", "wimod.state.activation", FT_BOOLEAN, 16, NULL, 0x0008,
          "Probably set while it is in progress", HFILL}},
        {&hf_invalid_configuration,
         {"LoRaWAN configuration invalid", "wimod.state.invalid_configuration", FT_BOOLEAN, 16, NULL, 0x0010, NULL,
          HFILL}},
        {&hf_no_filters, {"Filter list empty", "wimod.state.no_filters", FT_BOOLEAN, 16, NULL, 0x0020, NULL, HFILL}},
        {&hf_no_calendar, {"Calendar empty", "wimod.state.no_calendar", FT_BOOLEAN, 16, NULL, 0x0040, NULL, HFILL}},
        {&hf_limited_access,
         {"Limited access", "wimod.state.limited_access", FT_BOOLEAN, 16, NULL, 0x0080, "Both radios are disabled",
          HFILL}},
        {&hf_flash_full, {"Flash full", "wimod.state.flash_full", FT_BOOLEAN, 16, NULL, 0x0100, NULL, HFILL}},
        {&hf_flash_crc_error,
         {"Flash CRC error", "wimod.state.flash_crc_error", FT_BOOLEAN, 16, NULL, 0x0200, NULL, HFILL}},
        {&hf_stored_packets, {"Packets stored", "wimod.stored_packets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_battery,
         {"Battery voltage", "wimod.battery", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &unit_millivolts, 0x0, NULL,
          HFILL}},
        {&hf_firmware_type,
         {"Firmware type", "wimod.firmware.type", FT_UINT8, BASE_DEC, VALS(firmware_types), 0x0, NULL, HFILL}},
        {&hf_notification,
         {"Notification", "wimod.notification", FT_UINT8, BASE_HEX, VALS(notifications), 0x0, NULL, HFILL}},
        {&hf_result, {"Result", "wimod.notification.result", FT_UINT8, BASE_DEC, VALS(results), 0x0, NULL, HFILL}},
        {&hf_radio_mode,
         {"Radio mode", "wimod.notification.radio_mode", FT_UINT8, BASE_DEC, VALS(radio_modes), 0x0, NULL, HFILL}},
        {&hf_parameter, {"Parameter", "wimod.notification.parameter", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
