/* CD, CS, FS and FM: finding uCANs, and the tunnel to their CAN bus. FM carries one CAN frame:
 *
 *     | CAN Control | length | SID | 8 bytes, padded with zeros |
 *       00 00 00 00   07       05    00 60 29 CF 06 01 5F 00          a ping to uCAN 041.207.006 on the built-in bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-modules.h"
#include "openmotics/openmotics-pairing.h"
#include "openmotics/openmotics-values.h"
#include "openmotics/packet-openmotics-ucan.h"

#define CAN_DATA_SIZE 8
#define ALL_ONES 0xFFFFFF

static int hf_can_control = -1;
static int hf_can_length = -1;
static int hf_sid = -1;
static int hf_padding = -1;
static int hf_query = -1;
static int hf_index = -1;
static int hf_ucans = -1;
static int hf_search_number = -1;
static int hf_search_kind = -1;
static int hf_hardware = -1;
static int hf_serial = -1;
static int hf_serial_year = -1;
static int hf_serial_month = -1;
static int hf_serial_day = -1;
static int hf_serial_company = -1;
static int hf_serial_number = -1;
static int hf_can_speed = -1;
static int hf_modbus_status = -1;

static int ett_serial = -1;

static const value_string search_kinds[] = {
    {1, "input"},
    {2, "sensor"},
    {0, NULL},
};
static const value_string queries[] = {
    {0, "number of uCANs"},
    {1, "address of a uCAN"},
    {0, NULL},
};

static void can_control(const cursor_t *at, const layout_t *field)
{
    bool built_in = cursor_peek(at, field->size) == 0;

    om_address(at, &(layout_t){.hf = field->hf, .size = field->size, .say = built_in ? NULL : "CAN Control"});
    if (built_in)
        info_add(at->frame->info, ", ", "built-in bus");
}

static void ucan_version(const cursor_t *at, const layout_t *field)
{
    frame_t *frame = at->frame;

    om_version(at, field);
    if (cursor_peek(at, field->size) == ALL_ONES) {
        om_module_t ucan = om_module_at(at->tvb, OPENMOTICS_HEADER_LENGTH, OM_UCAN_ADDRESS_SIZE);

        om_warn_module_fault(frame, frame->item, ucan,
                             "the uCAN did not answer, so the rest of this record means nothing");
        info_add(frame->info, " (no answer)", "");
    }
}

static void serial_number(const cursor_t *at, const layout_t *field)
{
    static const layout_t parts[] = {
        {.hf = &hf_serial_year, .size = 1},    {.hf = &hf_serial_month, .size = 1},  {.hf = &hf_serial_day, .size = 1},
        {.hf = &hf_serial_company, .size = 1}, {.hf = &hf_serial_number, .size = 3}, {0},
    };
    cursor_t cursor = *at;

    cursor.tree = proto_item_add_subtree(
        proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, field->size, ENC_NA), ett_serial);
    layout_walk(&cursor, parts);
}

static const layout_t record[] = {
    {.hf = &hf_om_ucan_address, .size = 3, .say = "uCAN", .custom = om_address},
    UCAN_NUMBERED(hf_ucan_input_link, 2, 0),
    UCAN_NUMBERED(hf_ucan_input_link, 2, 1),
    UCAN_NUMBERED(hf_ucan_input_link, 2, 2),
    UCAN_NUMBERED(hf_ucan_input_link, 2, 3),
    UCAN_NUMBERED(hf_ucan_input_link, 2, 4),
    UCAN_NUMBERED(hf_ucan_input_link, 2, 5),
    UCAN_NUMBERED(hf_ucan_sensor_link, 1, 0),
    UCAN_NUMBERED(hf_ucan_sensor_link, 1, 1),
    {.hf = &hf_ucan_sensor_type, .size = 1, .say = "sensor"},
    {.hf = &hf_om_version, .size = 3, .say = "version", .custom = ucan_version},
    {.hf = &hf_ucan_bootloader, .size = 1},
    {.hf = &hf_ucan_known, .size = 1, .flags = LAYOUT_OPEN},
    {.hf = &hf_ucan_led_min, .size = 1},
    {.hf = &hf_ucan_led_max, .size = 1},
    {0},
};

/* The specification's end of a record. */
static void dissect_modbus_tail(cursor_t *cursor)
{
    static const layout_t tail[] = {
        UCAN_NUMBERED(hf_ucan_adc, 2, 2),
        UCAN_NUMBERED(hf_ucan_adc, 2, 3),
        UCAN_NUMBERED(hf_ucan_adc, 2, 4),
        UCAN_NUMBERED(hf_ucan_adc, 2, 5),
        {.hf = &hf_om_modbus_address, .size = 1},
        {.hf = &hf_om_modbus_type, .size = 1, .say = "Modbus", .bits = om_modbus_type_bits, .custom = om_flags},
        {.hf = &hf_om_modbus_model, .size = 1, .say = "model"},
        {.hf = &hf_om_modbus_speed, .size = 1, .say = "speed"},
        {.hf = &hf_modbus_status, .size = 1},
        {.hf = &hf_om_unused, .size = 1},
        {0},
    };

    layout_walk(cursor, tail);
}

/* The end of a record as gateways from September 2021 on read it. */
static void dissect_hardware_tail(cursor_t *cursor)
{
    static const layout_t tail[] = {
        {.hf = &hf_hardware, .size = 1},
        {.hf = &hf_serial, .size = 7, .custom = serial_number},
        {.hf = &hf_ucan_dc_input, .size = 2},
        {.hf = &hf_can_speed, .size = 5},
        {0},
    };

    layout_walk(cursor, tail);
}

static void say_details_request(cursor_t *cursor)
{
    info_add(cursor->frame->info, ", ", "all uCANs");
}

static void say_search(cursor_t *cursor)
{
    info_add(cursor->frame->info, ", ", val_to_str_const(om_payload_byte(cursor, 2), search_kinds, "number"));
    info_uint(cursor->frame->info, " ", om_payload_word(cursor, 0));
}

static void dissect_search_result(cursor_t *cursor)
{
    static const layout_t result = {.hf = &hf_om_ucan_address, .size = 3, .say = "", .custom = om_address};
    info_line_t *info = cursor->frame->info;
    info_line_t scratch;

    say_search(cursor);
    if (!cursor_need(cursor, result.size, "uCAN address"))
        return;

    bool found = cursor_peek(cursor, result.size) != ALL_ONES;
    const char *words = om_field_words(cursor, &result, &scratch, info->wanted);

    if (found)
        info_add(info, " is on uCAN ", words);
    else
        info_add(info, " is on no uCAN", "");
}

static void dissect_tunnel(cursor_t *cursor)
{
    static const layout_t count = {.hf = &hf_can_length, .size = 1, .min = 2, .max = CAN_DATA_SIZE};
    static const layout_t sid = {.hf = &hf_sid, .size = 1, .flags = LAYOUT_OPEN};
    bool sent = tvb_get_uint8(cursor->tvb, 0) == 'S';
    ucan_message_t message = {
        .can_control = tvb_get_ntohl(cursor->tvb, OPENMOTICS_HEADER_LENGTH),
        .way = sent ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST,
        .echo = !sent && om_can_be_reply(om_cid(cursor), OM_CODE('F', 'M')),
    };
    uint32_t length;

    layout_field(cursor, &count, &length, NULL);
    layout_field(cursor, &sid, &message.sid, NULL);
    length = MIN(length, CAN_DATA_SIZE);
    if (!cursor_need(cursor, (int)length, "the CAN message"))
        return;
    if (length > 0)
        ucan_dissect(cursor->frame, tvb_new_subset_length(cursor->tvb, cursor->offset, (int)length), &message);
    cursor->offset += (int)length;
    cursor_add(cursor, hf_padding, CAN_DATA_SIZE - (int)length);
}

static const layout_t one_unused[] = {{.hf = &hf_om_unused, .size = 1}, {0}};
static const layout_t records_due[] = {
    {.hf = &hf_om_unused, .size = 1}, {.hf = &hf_ucans, .size = 1, .say = "records to come"}, {0}};
static const om_variant_t detail_replies[] = {
    {.length = 2, .layout = records_due},
    {.length = 25, .layout = record},
    {.length = 39, .layout = record, .dissect = dissect_modbus_tail},
    {.length = 40, .layout = record, .dissect = dissect_hardware_tail},
    {0},
};

static const layout_t search_head[] = {{.hf = &hf_search_number, .size = 2}, {.hf = &hf_search_kind, .size = 1}, {0}};

static const layout_t query_head[] = {
    {.hf = &hf_can_control, .size = 4, .custom = can_control}, {.hf = &hf_query, .size = 1, .say = ""}, {0}};
static const layout_t ignored_index[] = {{.hf = &hf_index, .size = 1}, {0}};
static const layout_t wanted_index[] = {{.hf = &hf_index, .size = 1, .say = "index"}, {0}};
static const layout_t ucan_count[] = {
    {.hf = &hf_index, .size = 1}, {.hf = &hf_ucans, .size = 1, .say = "count"}, {.hf = &hf_om_unused, .size = 2}, {0}};
static const layout_t ucan_address[] = {
    {.hf = &hf_index, .size = 1, .say = "index"},
    {.hf = &hf_om_ucan_address, .size = 3, .say = "", .custom = om_address},
    {0},
};

static const layout_t tunnel_head[] = {{.hf = &hf_can_control, .size = 4, .custom = can_control}, {0}};

static const om_instruction_t instructions[] = {
    {.letters = "CD",
     .name = "CAN details",
     .requests = OM_VARIANTS({.length = 1, .layout = one_unused, .dissect = say_details_request}),
     .replies = detail_replies},
    {.letters = "CS",
     .name = "CAN ID search",
     .head = search_head,
     .requests = OM_VARIANTS({.length = 3, .dissect = say_search}),
     .replies = OM_VARIANTS({.length = 6, .dissect = dissect_search_result})},
    {.letters = "FS",
     .name = "uCAN information",
     .head = query_head,
     .requests = OM_VARIANTS({.length = 6, .layout = ignored_index, .selectors = OM_FOR(0)},
                             {.length = 6, .layout = wanted_index, .selectors = OM_FOR(1)}),
     .replies = OM_VARIANTS({.length = 9, .layout = ucan_count, .selectors = OM_FOR(0)},
                            {.length = 9, .layout = ucan_address, .selectors = OM_FOR(1)})},
    {.letters = "FM",
     .name = "CAN message",
     .head = tunnel_head,
     .requests = OM_VARIANTS({.length = 14, .dissect = dissect_tunnel}),
     .replies = OM_VARIANTS({.length = 4}, {.length = 14, .dissect = dissect_tunnel})},
    {0},
};

const om_instruction_t *om_register_can(int proto)
{
    static hf_register_info hf[] = {
        {&hf_can_control,
         {"CAN Control", "openmotics.can_control", FT_STRING, BASE_NONE, NULL, 0x0,
          "000.000.000.000 is the built-in bus", HFILL}},
        {&hf_can_length, {"CAN length", "openmotics.can_length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_sid, {"SID", "openmotics.ucan.sid", FT_UINT16, BASE_DEC, VALS(ucan_sids), 0x0, NULL, HFILL}},
        {&hf_padding, {"Padding", "openmotics.padding", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_query, {"Query", "openmotics.ucan_query", FT_UINT8, BASE_DEC, VALS(queries), 0x0, NULL, HFILL}},
        {&hf_index, {"uCAN index", "openmotics.ucan_index", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_ucans, {"uCANs", "openmotics.count.ucans", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_search_number,
         {"Input or sensor", "openmotics.search.number", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_search_kind, {"Kind", "openmotics.search.kind", FT_UINT8, BASE_DEC, VALS(search_kinds), 0x0, NULL, HFILL}},
        {&hf_hardware, {"Hardware revision", "openmotics.ucan.hardware", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_serial, {"Serial number", "openmotics.ucan.serial", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_serial_year, {"Year", "openmotics.ucan.serial.year", FT_UINT8, BASE_DEC, NULL, 0x0, "Since 2000", HFILL}},
        {&hf_serial_month, {"Month", "openmotics.ucan.serial.month", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_serial_day, {"Day", "openmotics.ucan.serial.day", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_serial_company, {"Company", "openmotics.ucan.serial.company", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_serial_number, {"Number", "openmotics.ucan.serial.number", FT_UINT24, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_can_speed,
         {"CAN speed parameters", "openmotics.ucan.can_speed", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_modbus_status,
         {"Modbus status", "openmotics.ucan.modbus.status", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static int *ett[] = {&ett_serial};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    return instructions;
}
