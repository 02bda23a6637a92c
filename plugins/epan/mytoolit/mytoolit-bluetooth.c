/* MyTooliT's Bluetooth command (section 11.2.6), with which the host has a transceiver find and connect holders.
 *
 *     | subcommand | device | value, 6 bytes    |
 *           11         00     81 DE 01 D7 6B 08        Read Address of device 0: 08:6B:D7:01:DE:81
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/readings.h"
#include "mytoolit/mytoolit-health.h"
#include "mytoolit/mytoolit-values.h"

#define COMMAND_BLUETOOTH 0x0B

enum {
    WRITE_NAME_START = 3,
    WRITE_NAME_END = 4,
    READ_NAME_START = 5,
    READ_NAME_END = 6,
    CONNECT_BY_NUMBER = 7,
    CHECK_CONNECTION = 8,
    DEACTIVATE = 9,
    READ_RSSI = 12,
    WRITE_REDUCED_ENERGY = 14,
    WRITE_LOWEST_ENERGY = 16,
    READ_ADDRESS = 17,
    CONNECT_BY_ADDRESS = 18,
    SUBCOMMANDS,
};

#define VALUE_START 2
#define VALUE_SIZE 6
#define NAME_SIZE 8
#define SELF 255

static int hf_subcommand = -1;
static int hf_echo = -1;
static int hf_device = -1;
static int hf_device_count = -1;
static int hf_accepted = -1;
static int hf_connected = -1;
static int hf_sent = -1;
static int hf_received = -1;
static int hf_rssi = -1;
static int hf_address = -1;

static expert_field ei_wrong_echo = EI_INIT;

static value_string subcommand_names[SUBCOMMANDS + 1];

static const value_string device_names[] = {
    {SELF, "self"},
    {0, NULL},
};

/* ASCII digits, up to a NUL. */
static void add_device_count(const cursor_t *at, const layout_t *field)
{
    const uint8_t *digits = tvb_get_ptr(at->tvb, at->offset, field->size);
    frame_t *frame = at->frame;
    uint32_t count = 0;
    int length = 0;

    for (; length < field->size && g_ascii_isdigit(digits[length]); length++)
        count = count * 10 + g_ascii_digit_value(digits[length]);
    if (length < field->size && digits[length]) {
        proto_item *item =
            proto_tree_add_item(at->tree, frame->fields->hf_undecoded, at->tvb, at->offset, field->size, ENC_NA);

        warn_expert(frame, item, &frame->fields->ei_out_of_range, "The number of devices is not in ASCII digits");
        return;
    }
    proto_tree_add_uint(at->tree, *field->hf, at->tvb, at->offset, field->size, count);
    info_uint(frame->info, ", ", count);
    info_add(frame->info, "", plurality(count, " device", " devices"));
}

/* The last byte comes first. */
static void add_address(const cursor_t *at, const layout_t *field)
{
    const uint8_t *reversed = tvb_get_ptr(at->tvb, at->offset, VALUE_SIZE);
    uint8_t address[VALUE_SIZE];

    for (int i = 0; i < VALUE_SIZE; i++) {
        address[i] = reversed[VALUE_SIZE - 1 - i];
        info_hex(at->frame->info, i ? ":" : ", ", address[i], 2);
    }
    proto_tree_add_ether(at->tree, *field->hf, at->tvb, at->offset, VALUE_SIZE, address);
}

static void add_rssi(const cursor_t *at, const layout_t *field)
{
    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, field->size, ENC_NA);
    info_rssi(at->frame->info, tvb_get_int8(at->tvb, at->offset));
}

static const true_false_string connected_or_not = {"Connected", "Not connected"};
static const true_false_string accepted_or_refused = {"Accepted", "Refused"};

static const layout_t device_count[] = {{.hf = &hf_device_count, .size = VALUE_SIZE, .custom = add_device_count}, {0}};
static const layout_t name_start[] = {
    {.hf = &hf_mytoolit_text_part, .size = VALUE_SIZE, .say = "", .custom = mytoolit_add_text}, {0}};
static const layout_t name_end[] = {
    {.hf = &hf_mytoolit_text_part, .size = NAME_SIZE - VALUE_SIZE, .say = "", .custom = mytoolit_add_text}, {0}};
static const layout_t accepted[] = {{.hf = &hf_accepted, .size = 1, .say = ""}, {0}};
static const layout_t connected[] = {{.hf = &hf_connected, .size = 1, .say = ""}, {0}};
static const layout_t sent[] = {{.hf = &hf_sent, .size = VALUE_SIZE, .say = "count", .custom = mytoolit_add_counter},
                                {0}};
static const layout_t received[] = {
    {.hf = &hf_received, .size = VALUE_SIZE, .say = "count", .custom = mytoolit_add_counter}, {0}};
static const layout_t rssi[] = {{.hf = &hf_rssi, .size = 1, .custom = add_rssi}, {0}};
static const layout_t mac[] = {{.hf = &hf_address, .size = VALUE_SIZE, .custom = add_address}, {0}};
static const layout_t energy_mode[] = {
    {.hf = &hf_mytoolit_sleep_time, .size = 4, .say = "after"},
    {.hf = &hf_mytoolit_advertisement_steps,
     .size = 2,
     .say = "advertise every",
     .scale = &mytoolit_advertisement_scale},
    {0},
};

#define PREFIX "Bluetooth "
#define SUBCOMMAND(code, title, ...)                                                                                   \
    [code] = {.block = MYTOOLIT_SYSTEM, .number = (code), .name = PREFIX title, __VA_ARGS__}

static const mytoolit_command_t subcommands[SUBCOMMANDS] = {
    SUBCOMMAND(0, "Reserved", .request_size = 2, .reply_size = 2),
    SUBCOMMAND(1, "Activate", .request_size = 2, .reply_size = 2),
    SUBCOMMAND(2, "Count Devices", .request_size = 2, .reply_size = 8, .reply = device_count),
    SUBCOMMAND(WRITE_NAME_START, "Write Name 1", .request_size = 8, .reply_size = 8, .request = name_start,
               .reply = name_start),
    SUBCOMMAND(WRITE_NAME_END, "Write Name 2", .request_size = 4, .reply_size = 4, .request = name_end,
               .reply = name_end),
    SUBCOMMAND(READ_NAME_START, "Read Name 1", .request_size = 2, .reply_size = 8, .reply = name_start),
    SUBCOMMAND(READ_NAME_END, "Read Name 2", .request_size = 2, .reply_size = 4, .reply = name_end),
    SUBCOMMAND(CONNECT_BY_NUMBER, "Connect by Number", .request_size = 2, .reply_size = 3, .reply = accepted),
    SUBCOMMAND(CHECK_CONNECTION, "Check Connection", .request_size = 2, .reply_size = 3, .reply = connected),
    SUBCOMMAND(DEACTIVATE, "Deactivate", .request_size = 2, .reply_size = 2),
    SUBCOMMAND(10, "Read Send Counter", .request_size = 2, .reply_size = 8, .reply = sent),
    SUBCOMMAND(11, "Read Receive Counter", .request_size = 2, .reply_size = 8, .reply = received),
    SUBCOMMAND(READ_RSSI, "Read RSSI", .request_size = 2, .reply_size = 3, .reply = rssi),
    SUBCOMMAND(13, "Read Reduced Energy Mode", .request_size = 2, .reply_size = 8, .reply = energy_mode),
    SUBCOMMAND(WRITE_REDUCED_ENERGY, "Write Reduced Energy Mode", .request_size = 8, .reply_size = 8,
               .request = energy_mode, .reply = energy_mode),
    SUBCOMMAND(15, "Read Lowest Energy Mode", .request_size = 2, .reply_size = 8, .reply = energy_mode),
    SUBCOMMAND(WRITE_LOWEST_ENERGY, "Write Lowest Energy Mode", .request_size = 8, .reply_size = 8,
               .request = energy_mode, .reply = energy_mode),
    SUBCOMMAND(READ_ADDRESS, "Read Address", .request_size = 2, .reply_size = 8, .reply = mac),
    SUBCOMMAND(CONNECT_BY_ADDRESS, "Connect by Address", .request_size = 8, .reply_size = 8, .request = mac,
               .reply = mac),
};

static const mytoolit_command_t unknown_subcommand = {
    .name = "Bluetooth", .request_size = 2, .reply_size = 2, .flags = MYTOOLIT_OPAQUE};

static const mytoolit_command_t *subcommand_of(uint8_t number)
{
    return number < SUBCOMMANDS ? &subcommands[number] : &unknown_subcommand;
}

/* Holders answer these two under another subcommand, and it is not published under which. */
static bool is_echoed_wrongly(uint8_t asked, uint8_t answered _U_)
{
    return asked == WRITE_REDUCED_ENERGY || asked == WRITE_LOWEST_ENERGY;
}

static bool add_subcommand(const mytoolit_message_t *message, cursor_t *payload, uint8_t number)
{
    proto_item *item;

    if (number == message->head.bytes[0])
        return cursor_add_said(payload, hf_subcommand, 1, number < SUBCOMMANDS ? NULL : "subcommand", NULL);
    item = cursor_add_item(payload, hf_echo, 1);
    if (payload->exhausted)
        return false;
    expert_add_info(message->frame->pinfo, item, &ei_wrong_echo);
    add_generated_uint(payload->tree, hf_subcommand, payload->tvb, payload->offset - 1, 1, number);
    return true;
}

/* A name is written in two requests, and read in two replies. */
static void join_name(const mytoolit_message_t *message, const cursor_t *payload, uint8_t number)
{
    static const layout_t name = {.hf = &hf_mytoolit_name, .size = NAME_SIZE, .say = "name"};
    uint8_t start = message->id.request ? WRITE_NAME_START : READ_NAME_START;
    mytoolit_part_t part = {
        .value = MYTOOLIT_SYSTEM << 24 | start << 8 | message->head.bytes[1],
        .size = NAME_SIZE,
        .offset = number == start ? 0 : VALUE_SIZE,
        .length = number == start ? VALUE_SIZE : NAME_SIZE - VALUE_SIZE,
        .source = payload->end - message->length + VALUE_START,
    };

    if (number != start && number != start + 1)
        return;

    cursor_t whole;

    if (mytoolit_join(mytoolit_device(message), payload, &part, &whole))
        mytoolit_add_text(&whole, &name);
}

/* The others send device 0 for lack of one. */
static bool concerns_device(uint8_t number)
{
    return (number >= READ_NAME_START && number <= CONNECT_BY_NUMBER) || number == READ_RSSI || number == READ_ADDRESS;
}

/* A transceiver gives the strength of a holder that its search has found. */
static void report_rssi(const mytoolit_message_t *message)
{
    uint8_t found = message->head.bytes[1];
    reading_row_t reading = {
        .device = mytoolit_node_names[message->device].strptr,
        .quantity = "RSSI",
        .value = (int8_t)message->head.bytes[VALUE_START],
        .unit = "dBm",
    };

    if (found != SELF && mytoolit_is_stu(message->device))
        reading.quantity = wmem_strdup_printf(message->frame->pinfo->pool, "RSSI, device %u", found);
    readings_report(message->frame, &reading);
}

static void dissect_bluetooth(mytoolit_message_t *message, cursor_t *payload)
{
    frame_t *frame = message->frame;
    uint8_t number = (message->asked ? message->asked : &message->head)->bytes[0];
    const mytoolit_command_t *subcommand = subcommand_of(number);
    bool names_device = message->head.bytes[1] || concerns_device(number);

    if (!add_subcommand(message, payload, number) ||
        !cursor_add_said(payload, hf_device, 1, names_device ? "device" : NULL, NULL))
        return;
    if (subcommand == &unknown_subcommand)
        cursor_undecoded(payload);
    if (!layout_walk(payload, message->id.request ? subcommand->request : subcommand->reply))
        return;
    join_name(message, payload, number);
    if (number == DEACTIVATE || number == CONNECT_BY_NUMBER || number == CONNECT_BY_ADDRESS)
        mytoolit_expect_silence(message);
    else if (number == CHECK_CONNECTION && !message->id.request)
        mytoolit_check_link(message, message->head.bytes[VALUE_START]);
    else if (number == READ_RSSI && !message->id.request)
        report_rssi(message);

    bool connects = number == CONNECT_BY_ADDRESS || (number == CONNECT_BY_NUMBER && message->head.bytes[VALUE_START]);

    /* Whichever holder is connected becomes STH 1. */
    if (frame->learn && !message->id.request && connects)
        mytoolit_node_replace(mytoolit_node(message->bus, MYTOOLIT_STH_1), frame);
}

static const mytoolit_command_t commands[] = {
    {.block = MYTOOLIT_SYSTEM,
     .number = COMMAND_BLUETOOTH,
     .name = "Bluetooth",
     .dissect = dissect_bluetooth,
     .refine = subcommand_of,
     .echo = 1,
     .tolerates = is_echoed_wrongly},
    {0},
};

const mytoolit_command_t *mytoolit_register_bluetooth(int proto)
{
    static hf_register_info hf[] = {
        {&hf_subcommand,
         {"Subcommand", "mytoolit.subcommand", FT_UINT8, BASE_DEC, VALS(subcommand_names), 0x0, NULL, HFILL}},
        {&hf_echo,
         {"Subcommand as sent", "mytoolit.subcommand.echo", FT_UINT8, BASE_DEC, NULL, 0x0,
          "What the reply has in place of its request's subcommand", HFILL}},
        {&hf_device,
         {"Device number", "mytoolit.bluetooth.device", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(device_names), 0x0,
          "A holder's place among those that the search has found", HFILL}},
        {&hf_device_count,
         {"Available devices", "mytoolit.bluetooth.devices", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_accepted,
         {"Connection attempt", "mytoolit.bluetooth.accepted", FT_BOOLEAN, BASE_NONE, TFS(&accepted_or_refused), 0x0,
          "Refused unless a search has found a device", HFILL}},
        {&hf_connected,
         {"Connection", "mytoolit.bluetooth.connected", FT_BOOLEAN, BASE_NONE, TFS(&connected_or_not), 0x0, NULL,
          HFILL}},
        {&hf_sent, {"Frames sent", "mytoolit.bluetooth.sent", FT_UINT48, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_received, {"Frames received", "mytoolit.bluetooth.received", FT_UINT48, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rssi,
         {"Signal strength", "mytoolit.rssi", FT_INT8, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, NULL, HFILL}},
        {&hf_address, {"Address", "mytoolit.bluetooth.address", FT_ETHER, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_wrong_echo,
         {"mytoolit.subcommand.wrong", PI_PROTOCOL, PI_CHAT,
          "The subcommand is not the request's, as is usual in this reply", EXPFILL}},
    };

    for (unsigned number = 0; number < SUBCOMMANDS; number++)
        subcommand_names[number] = (value_string){number, subcommands[number].name + sizeof PREFIX - 1};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    return commands;
}
