/* WiMOD's Device Management (SAP 01).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

static int hf_module_type = -1;
static int hf_module_id = -1;
static int hf_device_address = -1;
static int hf_product_type = -1;
static int hf_product_id = -1;
static int hf_build_count = -1;
static int hf_build_date = -1;
static int hf_firmware_name = -1;

static const value_string module_types[] = {
    {0x6D, "iM891A-XL"}, {0x6E, "iU891A-XL"}, {0x71, "iU893A-XL"}, {0x90, "iM880A"},
    {0x92, "iM880A-L"},  {0x93, "iU880A"},    {0x98, "iM880B-L"},  {0x99, "iU880B"},
    {0x9A, "iM980A"},    {0xA0, "iM881A"},    {0xA3, "iM881A-XL"}, {0, NULL},
};

static const layout_t device_information[] = {
    {&hf_module_type, 1, .say = ""},
    {&hf_module_id, 4, .say = "module ID"},
    {&hf_product_type, 4, .flags = LAYOUT_OPTIONAL},
    {&hf_product_id, .size = 4},
    {0},
};
static const layout_t firmware_information[] = {
    {&hf_wimod_firmware_version, 2, .custom = wimod_add_version},
    {&hf_build_count, 2, .say = "build"},
    {&hf_build_date, .size = 10},
    {&hf_firmware_name, LAYOUT_REST, .say = ""},
    {0},
};
static const layout_t date_and_time[] = {{&hf_wimod_time, 4, .say = "", .custom = wimod_add_time}, {0}};

static void dissect_device_information(cursor_t *cursor)
{
    static const layout_t modem[] = {
        {&hf_module_type, 1, .say = ""},
        {&hf_device_address, .size = 4},
        {&hf_module_id, 4, .say = "module ID"},
        {0},
    };

    /* The LoRaWAN modem's answer is told by its length. */
    layout_walk(cursor, cursor_left(cursor) == 9 ? modem : device_information);
}

static const wimod_message_t messages[] = {
    {0x00, "Start-up", .payload.dissect = wimod_opaque, .event = true},
    {0x01, .name = "Ping"},
    {0x03, "Get Device Information", .reply.dissect = dissect_device_information},
    {0x05, "Get Firmware Information", .reply.layout = firmware_information},
    {0x07, .name = "Restart Device"},
    {0x09, "Set Operation Mode", .payload.dissect = wimod_opaque},
    {0x0B, "Get Operation Mode", .reply.dissect = wimod_opaque},
    {0x0D, "Set Date and Time", .payload.layout = date_and_time},
    {0x0F, "Get Date and Time", .reply.layout = date_and_time},
    {0xF7, "Set System Options", .payload.dissect = wimod_opaque},
    {0xF9, "Get System Options", .reply.dissect = wimod_opaque},
    {0},
};

const wimod_message_t *wimod_register_device(int proto)
{
    static hf_register_info hf[] = {
        {&hf_module_type,
         {"Module type", "wimod.module_type", FT_UINT8, BASE_HEX, VALS(module_types), 0x0, NULL, HFILL}},
        {&hf_module_id, {"Module ID", "wimod.module_id", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_device_address, {"Device address", "wimod.device_address", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_product_type, {"Product type", "wimod.product_type", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_product_id,
         {"Product ID", "wimod.product_id", FT_UINT32, BASE_DEC, NULL, 0x0, "The serial number", HFILL}},
        {&hf_build_count, {"Build count", "wimod.firmware.build_count", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_build_date, {"Build date", "wimod.firmware.build_date", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_firmware_name, {"Firmware name", "wimod.firmware.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
