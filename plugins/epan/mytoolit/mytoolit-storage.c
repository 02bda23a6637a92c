/* What a MyTooliT node keeps in its EEPROM (section 7.2), and the three blocks that read it: EEPROM (11.6), Product
 * Data (11.7) and Statistics (11.4). An EEPROM access carries up to 4 bytes, so longer values span frames:
 *
 *     | page | offset | length | reserved | data        |
 *        08      04       04        00      00 00 C8 C2       Acceleration 1 offset, the float -100
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-message.h"
#include "mytoolit/mytoolit-values.h"

enum {
    PAGE_SYSTEM = 0,
    PAGE_PRODUCT = 4,
    PAGE_STATISTICS = 5,
    PAGE_CALIBRATION = 8,
};

#define COMMAND_READ 0x00

#define EEPROM_PAGE_SIZE 256
#define MAX_ACCESS 4
#define PRODUCT_PART 8
#define DATE_SIZE 8
#define CALIBRATION_SIZE 8 /* A slope and an offset. */

/* A value in the EEPROM. */
typedef struct {
    uint8_t page;
    uint8_t offset;
    const char *name;
    layout_t field;
} stored_value_t;

/* Some bytes of a page, as a message carries them. */
typedef struct {
    uint8_t page;
    int offset;
    int length;
    int source; /* Where they lie in the message; negative in a request for them. */
} access_t;

static int hf_page = -1;
static int hf_offset = -1;
static int hf_length = -1;
static int hf_data = -1;
static int hf_content = -1;
static int hf_status = -1;
static int hf_write_requests = -1;
static int hf_part = -1;
static int hf_gtin = -1;
static int hf_hardware_version = -1;
static int hf_firmware_version = -1;
static int hf_release_name = -1;
static int hf_serial_number = -1;
static int hf_product_name = -1;
static int hf_oem_data = -1;
static int hf_power_on = -1;
static int hf_power_off = -1;
static int hf_uptime = -1;
static int hf_operating_time = -1;
static int hf_undervoltages = -1;
static int hf_watchdog_resets = -1;
static int hf_production_date = -1;
static int hf_batch_number = -1;

static int ett_content = -1;

static const value_string page_names[] = {
    {PAGE_SYSTEM, "System configuration"},
    {PAGE_PRODUCT, "Product data"},
    {PAGE_STATISTICS, "Statistics"},
    {PAGE_CALIBRATION, "Calibration"},
    {0, NULL},
};

static const range_string status_names[] = {
    {0xAC, 0xAC, "Initialized"},
    {0xCA, 0xCA, "Locked"},
    {0x00, 0xFF, "Uninitialized"},
    {0, 0, NULL},
};

static void add_gtin(const cursor_t *at, const layout_t *field)
{
    uint64_t gtin = tvb_get_letoh64(at->tvb, at->offset);

    proto_tree_add_uint64(at->tree, *field->hf, at->tvb, at->offset, field->size, gtin);
    info_uint(at->frame->info, ", ", gtin);
}

static void add_version(const cursor_t *at, const layout_t *field)
{
    const uint8_t *parts = tvb_get_ptr(at->tvb, at->offset, field->size);
    info_line_t version;

    info_init(&version, true);
    for (int i = 0; i < field->size; i++)
        info_uint(&version, i ? "." : "", parts[i]);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, version.chars);
    info_add(at->frame->info, ", ", version.chars);
}

/* The digits yyyymmdd. */
static void add_date(const cursor_t *at, const layout_t *field)
{
    const uint8_t *digits = tvb_get_ptr(at->tvb, at->offset, DATE_SIZE);
    frame_t *frame = at->frame;
    char date[] = "....-..-..";

    for (int from = 0, to = 0; from < DATE_SIZE; from++, to++) {
        if (!g_ascii_isdigit(digits[from])) {
            proto_item *item =
                proto_tree_add_item(at->tree, frame->fields->hf_undecoded, at->tvb, at->offset, DATE_SIZE, ENC_NA);

            warn_expert(frame, item, &frame->fields->ei_out_of_range, "The production date is not in ASCII digits");
            info_add(frame->info, ", ", "no valid date");
            return;
        }
        to += date[to] == '-';
        date[to] = (char)digits[from];
    }
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, DATE_SIZE, date);
    info_add(frame->info, ", ", date);
}

#define CALIBRATION(offset, name)                                                                                      \
    {PAGE_CALIBRATION,                                                                                                 \
     offset,                                                                                                           \
     name " slope",                                                                                                    \
     {.hf = &hf_mytoolit_slope, .size = 4, .say = "", .custom = mytoolit_add_float}},                                  \
    {                                                                                                                  \
        PAGE_CALIBRATION, (offset) + 4, name " offset",                                                                \
        {                                                                                                              \
            &hf_mytoolit_offset, 4, .say = "", .custom = mytoolit_add_float                                            \
        }                                                                                                              \
    }

/* By address. The defaults of section 8.1.1 misplace some of page 0, and 7.2.1.3 takes the batch number for text. */
static const stored_value_t values[] = {
    {PAGE_SYSTEM, 0, "EEPROM status", {.hf = &hf_status, .size = 1, .say = ""}},
    {PAGE_SYSTEM, 1, "Name", {.hf = &hf_mytoolit_name, .size = 8, .say = "", .custom = mytoolit_add_text}},
    {PAGE_SYSTEM, 9, "Sleep time 1", {.hf = &hf_mytoolit_sleep_time, .size = 4, .say = ""}},
    {PAGE_SYSTEM,
     13,
     "Advertisement time 1",
     {.hf = &hf_mytoolit_advertisement_steps, .size = 2, .say = "", .scale = &mytoolit_advertisement_scale}},
    {PAGE_SYSTEM, 15, "Sleep time 2", {.hf = &hf_mytoolit_sleep_time, .size = 4, .say = ""}},
    {PAGE_SYSTEM,
     19,
     "Advertisement time 2",
     {.hf = &hf_mytoolit_advertisement_steps, .size = 2, .say = "", .scale = &mytoolit_advertisement_scale}},
    {PAGE_PRODUCT, 0, "GTIN", {.hf = &hf_gtin, .size = 8, .custom = add_gtin}},
    {PAGE_PRODUCT, 8, "Reserved", {.hf = &hf_mytoolit_reserved, .size = 5}},
    {PAGE_PRODUCT, 13, "Hardware version", {.hf = &hf_hardware_version, .size = 3, .custom = add_version}},
    {PAGE_PRODUCT, 16, "Reserved", {.hf = &hf_mytoolit_reserved, .size = 5}},
    {PAGE_PRODUCT, 21, "Firmware version", {.hf = &hf_firmware_version, .size = 3, .custom = add_version}},
    {PAGE_PRODUCT, 24, "Release name", {.hf = &hf_release_name, .size = 8, .say = "", .custom = mytoolit_add_text}},
    {PAGE_PRODUCT, 32, "Serial number", {.hf = &hf_serial_number, .size = 32, .say = "", .custom = mytoolit_add_text}},
    {PAGE_PRODUCT, 64, "Product name", {.hf = &hf_product_name, .size = 128, .say = "", .custom = mytoolit_add_text}},
    {PAGE_PRODUCT, 192, "OEM data", {.hf = &hf_oem_data, .size = 64, .say = ""}},
    {PAGE_STATISTICS, 0, "Power-on cycles", {.hf = &hf_power_on, .size = 4, .say = ""}},
    {PAGE_STATISTICS, 4, "Power-off cycles", {.hf = &hf_power_off, .size = 4, .say = ""}},
    {PAGE_STATISTICS, 8, "Operating time", {.hf = &hf_operating_time, .size = 4, .say = ""}},
    {PAGE_STATISTICS, 12, "Undervoltages", {.hf = &hf_undervoltages, .size = 4, .say = ""}},
    {PAGE_STATISTICS, 16, "Watchdog resets", {.hf = &hf_watchdog_resets, .size = 4, .say = ""}},
    {PAGE_STATISTICS, 20, "Production date", {.hf = &hf_production_date, .size = DATE_SIZE, .custom = add_date}},
    {PAGE_STATISTICS, 28, "Batch number", {.hf = &hf_batch_number, .size = 4, .say = ""}},
    CALIBRATION(0, "Acceleration 1"),
    CALIBRATION(8, "Acceleration 2"),
    CALIBRATION(16, "Acceleration 3"),
    CALIBRATION(24, "Battery voltage"),
    CALIBRATION(32, "Voltage 2"),
    CALIBRATION(40, "Voltage 3"),
    CALIBRATION(48, "Internal temperature"),
    CALIBRATION(56, "Temperature 2"),
    CALIBRATION(64, "Temperature 3"),
};

/* The first value after `previous`, which may be NULL, that the access touches. */
static const stored_value_t *next_value(const access_t *access, const stored_value_t *previous)
{
    for (const stored_value_t *value = previous ? previous + 1 : values; value < values + G_N_ELEMENTS(values);
         value++) {
        if (value->page > access->page ||
            (value->page == access->page && value->offset >= access->offset + access->length))
            break;
        if (value->page == access->page && value->offset + value->field.size > access->offset)
            return value;
    }
    return NULL;
}

/* A request to write, its acknowledgement and a read each carry a value of their own. */
static mytoolit_part_t part_of(const mytoolit_message_t *message, const access_t *access, const stored_value_t *value)
{
    int start = MAX(access->offset, value->offset);
    int end = MIN(access->offset + access->length, value->offset + value->field.size);
    unsigned flow = message->id.block == MYTOOLIT_EEPROM ? message->id.command * 2U + message->id.request : 0;

    return (mytoolit_part_t){
        .value = (uint32_t)message->id.block << 24 | flow << 16 | (uint32_t)(value - values),
        .size = value->field.size,
        .offset = start - value->offset,
        .length = end - start,
        .source = access->source + start - access->offset,
    };
}

static void learn_calibration(const mytoolit_message_t *message, const stored_value_t *value, const cursor_t *at)
{
    mytoolit_node_t *node = mytoolit_device(message);
    int channel = value->offset / CALIBRATION_SIZE;

    if (message->frame->learn && !message->id.request && value->field.hf == &hf_mytoolit_offset &&
        channel < MYTOOLIT_CHANNELS)
        mytoolit_node_configure(node, &node->offsets[channel], message->frame, cursor_peek(at, 4));
}

/* Decodes a value if the message holds or completes it, and else shows what there is of it. */
static void dissect_part(const mytoolit_message_t *message, tvbuff_t *tvb, proto_tree *tree,
                         const stored_value_t *value, const mytoolit_part_t *part)
{
    frame_t *frame = message->frame;
    cursor_t at = cursor_over(frame, tvb, part->source, (int)part->length, ENC_LITTLE_ENDIAN);

    at.tree = tree;
    if (part->length < part->size) {
        bool text = value->field.custom == mytoolit_add_text || value->field.custom == add_date;
        cursor_t whole;
        bool joined = mytoolit_join(mytoolit_device(message), &at, part, &whole);
        layout_t shown = {.hf = &hf_part, .size = (int)part->length, .say = joined ? NULL : "part"};

        if (text) {
            shown.hf = &hf_mytoolit_text_part;
            shown.custom = mytoolit_add_text;
        }
        layout_field(&at, &shown, NULL, NULL);
        if (!joined)
            return;
        at = whole;
        at.tree = tree;
    }
    learn_calibration(message, value, &at);
    layout_field(&at, &value->field, NULL, NULL);
}

static void dissect_contents(const mytoolit_message_t *message, const cursor_t *payload, const access_t *access)
{
    const stored_value_t *value = next_value(access, NULL);
    bool has_data = access->source >= 0;

    if (!value && has_data)
        info_bytes(message->frame->info, ", data ", payload->tvb, access->source, access->length, MAX_ACCESS);
    for (; value; value = next_value(access, value)) {
        mytoolit_part_t part = part_of(message, access, value);
        int length = has_data ? (int)part.length : 0;
        proto_item *item = add_generated_string(payload->tree, hf_content, payload->tvb, has_data ? part.source : 0,
                                                length, value->name);

        info_add(message->frame->info, ", ", value->name);
        if (item && part.length < part.size)
            proto_item_append_text(item, ", %u of its %u bytes from offset %u", part.length, part.size, part.offset);
        if (has_data)
            dissect_part(message, payload->tvb, proto_item_add_subtree(item, ett_content), value, &part);
    }
}

static void dissect_eeprom(mytoolit_message_t *message, cursor_t *payload)
{
    static const layout_t place[] = {
        {.hf = &hf_page, .size = 1, .flags = LAYOUT_OPEN}, {.hf = &hf_offset, .size = 1}, {0}};
    static const layout_t length = {.hf = &hf_length, .size = 1, .min = 1, .max = MAX_ACCESS};
    frame_t *frame = message->frame;
    const uint8_t *head = message->head.bytes;
    access_t access = {.page = head[0], .offset = head[1], .length = MIN(head[2], MAX_ACCESS), .source = -1};
    proto_item *item;

    if (!layout_walk(payload, place) || !layout_field(payload, &length, NULL, &item))
        return;
    info_uint(frame->info, ", page ", access.page);
    info_uint(frame->info, " offset ", access.offset);
    if (access.offset + access.length > EEPROM_PAGE_SIZE)
        warn_expert(frame, item, &frame->fields->ei_out_of_range, "The access runs past the end of the page");
    if (!message->id.request || message->id.command != COMMAND_READ) {
        const layout_t data[] = {
            {.hf = &hf_mytoolit_reserved, .size = 1}, {.hf = &hf_data, .size = access.length}, {0}};

        access.source = payload->offset + 1;
        if (!layout_walk(payload, data))
            return;
        mytoolit_add_padding(payload);
    }
    if (access.length > 0)
        dissect_contents(message, payload, &access);
}

/* The commands 0x00 to 0x1F read the product page, 8 bytes each. */
static void dissect_product_data(mytoolit_message_t *message, cursor_t *payload)
{
    access_t access = {.page = PAGE_PRODUCT,
                       .offset = message->id.command * PRODUCT_PART,
                       .length = PRODUCT_PART,
                       .source = payload->offset};

    if (message->id.request || !cursor_need(payload, PRODUCT_PART, message->command->name))
        return;
    for (const stored_value_t *value = next_value(&access, NULL); value; value = next_value(&access, value)) {
        mytoolit_part_t part = part_of(message, &access, value);

        dissect_part(message, payload->tvb, payload->tree, value, &part);
    }
    payload->offset += PRODUCT_PART;
}

/* All little-endian, against the specification. */
static const layout_t power_cycles[] = {
    {.hf = &hf_power_on, .size = 4, .say = "on"}, {.hf = &hf_power_off, .size = 4, .say = "off"}, {0}};
static const layout_t operating_time[] = {
    {.hf = &hf_uptime, .size = 4, .say = "since reset"}, {.hf = &hf_operating_time, .size = 4, .say = "in all"}, {0}};
static const layout_t undervoltages[] = {{.hf = &hf_undervoltages, .size = 4, .say = ""}, {0}};
static const layout_t watchdog_resets[] = {{.hf = &hf_watchdog_resets, .size = 4, .say = ""}, {0}};
static const layout_t production_date[] = {{.hf = &hf_production_date, .size = DATE_SIZE, .custom = add_date}, {0}};
static const layout_t write_requests[] = {
    {.hf = &hf_mytoolit_reserved, .size = 4}, {.hf = &hf_write_requests, .size = 4, .say = ""}, {0}};

#define PRODUCT(code, title)                                                                                           \
    {                                                                                                                  \
        .block = MYTOOLIT_PRODUCT_DATA, .number = (code), .name = (title), .reply_size = PRODUCT_PART,                 \
        .dissect = dissect_product_data                                                                                \
    }

static const mytoolit_command_t commands[] = {
    {.block = MYTOOLIT_STATISTICS,
     .number = 0x00,
     .name = "Power Cycles",
     .request_size = 0,
     .reply_size = 8,
     .reply = power_cycles},
    {.block = MYTOOLIT_STATISTICS,
     .number = 0x01,
     .name = "Operating Time",
     .request_size = 0,
     .reply_size = 8,
     .reply = operating_time},
    {.block = MYTOOLIT_STATISTICS,
     .number = 0x02,
     .name = "Undervoltage Counter",
     .request_size = 0,
     .reply_size = 4,
     .reply = undervoltages},
    {.block = MYTOOLIT_STATISTICS,
     .number = 0x03,
     .name = "Watchdog Reset Counter",
     .request_size = 0,
     .reply_size = 4,
     .reply = watchdog_resets},
    {.block = MYTOOLIT_STATISTICS,
     .number = 0x04,
     .name = "Production Date",
     .request_size = 0,
     .reply_size = 8,
     .reply = production_date},
    {.block = MYTOOLIT_STATISTICS, .number = 0x40, .name = "Measurement Interval", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_STATISTICS, .number = 0x41, .name = "Quantity Interval", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_STATISTICS, .number = 0x80, .name = "Energy", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_EEPROM,
     .number = COMMAND_READ,
     .name = "EEPROM Read",
     .request_size = 3,
     .reply_size = 8,
     .dissect = dissect_eeprom,
     .echo = 2},
    {.block = MYTOOLIT_EEPROM,
     .number = 0x01,
     .name = "EEPROM Write",
     .request_size = 8,
     .reply_size = 8,
     .dissect = dissect_eeprom,
     .echo = 2},
    {.block = MYTOOLIT_EEPROM,
     .number = 0x20,
     .name = "EEPROM Write Counter",
     .request_size = 0,
     .reply_size = 8,
     .reply = write_requests},
    PRODUCT(0x00, "GTIN"),
    PRODUCT(0x01, "Hardware Version"),
    PRODUCT(0x02, "Firmware Version"),
    PRODUCT(0x03, "Release Name"),
    PRODUCT(0x04, "Serial Number 1"),
    PRODUCT(0x05, "Serial Number 2"),
    PRODUCT(0x06, "Serial Number 3"),
    PRODUCT(0x07, "Serial Number 4"),
    PRODUCT(0x08, "Product Name 1"),
    PRODUCT(0x09, "Product Name 2"),
    PRODUCT(0x0A, "Product Name 3"),
    PRODUCT(0x0B, "Product Name 4"),
    PRODUCT(0x0C, "Product Name 5"),
    PRODUCT(0x0D, "Product Name 6"),
    PRODUCT(0x0E, "Product Name 7"),
    PRODUCT(0x0F, "Product Name 8"),
    PRODUCT(0x10, "Product Name 9"),
    PRODUCT(0x11, "Product Name 10"),
    PRODUCT(0x12, "Product Name 11"),
    PRODUCT(0x13, "Product Name 12"),
    PRODUCT(0x14, "Product Name 13"),
    PRODUCT(0x15, "Product Name 14"),
    PRODUCT(0x16, "Product Name 15"),
    PRODUCT(0x17, "Product Name 16"),
    PRODUCT(0x18, "OEM Data 0"),
    PRODUCT(0x19, "OEM Data 1"),
    PRODUCT(0x1A, "OEM Data 2"),
    PRODUCT(0x1B, "OEM Data 3"),
    PRODUCT(0x1C, "OEM Data 4"),
    PRODUCT(0x1D, "OEM Data 5"),
    PRODUCT(0x1E, "OEM Data 6"),
    PRODUCT(0x1F, "OEM Data 7"),
    {.block = MYTOOLIT_PRODUCT_DATA, .number = 0x80, .name = "Tool RFID", .flags = MYTOOLIT_OPAQUE},
    {0},
};

const mytoolit_command_t *mytoolit_register_storage(int proto)
{
    static hf_register_info hf[] = {
        {&hf_page, {"Page", "mytoolit.eeprom.page", FT_UINT8, BASE_DEC, VALS(page_names), 0x0, NULL, HFILL}},
        {&hf_offset, {"Offset", "mytoolit.eeprom.offset", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_length, {"Length", "mytoolit.eeprom.length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_data, {"Data", "mytoolit.eeprom.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_content,
         {"Content", "mytoolit.eeprom.content", FT_STRING, BASE_NONE, NULL, 0x0, "What lies at this page and offset",
          HFILL}},
        {&hf_status,
         {"EEPROM status", "mytoolit.eeprom.status", FT_UINT8, BASE_HEX | BASE_RANGE_STRING, RVALS(status_names), 0x0,
          NULL, HFILL}},
        {&hf_write_requests,
         {"Write requests", "mytoolit.eeprom.write_requests", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_part, {"Part of a value", "mytoolit.part", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_gtin, {"GTIN", "mytoolit.gtin", FT_UINT64, BASE_DEC, NULL, 0x0, "Global Trade Item Number", HFILL}},
        {&hf_hardware_version,
         {"Hardware version", "mytoolit.hardware_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_firmware_version,
         {"Firmware version", "mytoolit.firmware_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_release_name,
         {"Release name", "mytoolit.release_name", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_serial_number,
         {"Serial number", "mytoolit.serial_number", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_product_name,
         {"Product name", "mytoolit.product_name", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_oem_data, {"OEM data", "mytoolit.oem_data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_power_on,
         {"Power-on cycles", "mytoolit.power_on_cycles", FT_UINT32, BASE_DEC, NULL, 0x0, "Resets count too", HFILL}},
        {&hf_power_off, {"Power-off cycles", "mytoolit.power_off_cycles", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_uptime,
         {"Time since reset", "mytoolit.uptime", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0, NULL, HFILL}},
        {&hf_operating_time,
         {"Operating time", "mytoolit.operating_time", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0, NULL,
          HFILL}},
        {&hf_undervoltages, {"Undervoltages", "mytoolit.undervoltages", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_watchdog_resets,
         {"Watchdog resets", "mytoolit.watchdog_resets", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_production_date,
         {"Production date", "mytoolit.production_date", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_batch_number, {"Batch number", "mytoolit.batch_number", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static int *ett[] = {&ett_content};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    return commands;
}
