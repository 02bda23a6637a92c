/* WiMOD's Device Management (SAP 01), which all of IMST's products have. Each payload is a list of fields:
 *
 *     01 06  00      09 00        37 00     30 39 2E 30 34 2E 32 30 32 30  57 4D ...
 *            status  version 0.9  build 55  "09.04.2020"                   the firmware's name
 *
 * That is the response to Get Firmware Information. The start-up event joins two responses, without their status:
 *
 *     01 00  [reserved 4]  module type  module id 4  product type 4  product id 4  version 2  build 2  date 10  name
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wimod/wimod-message.h"

/* The offset of the build date in a start-up event that has no reserved bytes. */
#define STARTUP_AT_DATE 17

#define STARTUP_RESERVED_LENGTH 4
#define DATE_LENGTH 10
#define MODEM_INFORMATION_LENGTH 9

static int hf_module_type = -1;
static int hf_module_id = -1;
static int hf_device_address = -1;
static int hf_product_type = -1;
static int hf_product_id = -1;
static int hf_build_count = -1;
static int hf_build_date = -1;
static int hf_firmware_name = -1;
static int hf_operation_mode = -1;
static int hf_options_mask = -1;
static int hf_options = -1;
static int hf_power_saving = -1;
static int hf_trace = -1;
static int hf_clock = -1;
static int hf_watchdog = -1;
static int hf_startup_event = -1;

static const value_string module_types[] = {
    {0x6D, "iM891A-XL"}, {0x6E, "iU891A-XL"}, {0x71, "iU893A-XL"}, {0x90, "iM880A"},
    {0x92, "iM880A-L"},  {0x93, "iU880A"},    {0x98, "iM880B-L"},  {0x99, "iU880B"},
    {0x9A, "iM980A"},    {0xA0, "iM881A"},    {0xA3, "iM881A-XL"}, {0, NULL},
};

static const value_string operation_modes[] = {{0, "Application"}, {6, "Approval test"}, {0, NULL}};

static int *const option_bits[] = {&hf_power_saving, &hf_trace, &hf_clock, &hf_watchdog, &hf_startup_event, NULL};

/* Other firmware has other modes. */
static const layout_t operation_mode[] = {{.hf = &hf_operation_mode, .size = 1, .say = "mode", .flags = LAYOUT_OPEN},
                                          {0}};
static const layout_t system_options[] = {
    {.hf = &hf_options, .size = 4, .say = "options", .bits = option_bits, .custom = wimod_add_flags}, {0}};
static const layout_t device_information[] = {
    {.hf = &hf_module_type, .size = 1, .say = ""},
    {.hf = &hf_module_id, .size = 4, .say = "module ID"},
    {.hf = &hf_product_type, .size = 4, .flags = LAYOUT_OPTIONAL},
    {.hf = &hf_product_id, .size = 4},
    {0},
};
static const layout_t firmware_information[] = {
    {.hf = &hf_wimod_firmware_version, .size = 2, .custom = wimod_add_version},
    {.hf = &hf_build_count, .size = 2, .say = "build"},
    {.hf = &hf_build_date, .size = DATE_LENGTH},
    {.hf = &hf_firmware_name, .size = LAYOUT_REST, .say = ""},
    {0},
};
static const layout_t date_and_time[] = {{.hf = &hf_wimod_time, .size = 4, .say = "", .custom = wimod_add_time}, {0}};

static void dissect_device_information(cursor_t *cursor)
{
    static const layout_t modem[] = {
        {.hf = &hf_module_type, .size = 1, .say = ""},
        {.hf = &hf_device_address, .size = 4},
        {.hf = &hf_module_id, .size = 4, .say = "module ID"},
        {0},
    };

    /* The LoRaWAN modem's answer is told by its length. */
    layout_walk(cursor, cursor_left(cursor) == MODEM_INFORMATION_LENGTH ? modem : device_information);
}

/* As in "09.04.2020". */
static bool has_date_at(const cursor_t *cursor, int offset)
{
    if (cursor_left(cursor) < offset + DATE_LENGTH)
        return false;

    const uint8_t *date = cursor_bytes(cursor, cursor->offset + offset, DATE_LENGTH);

    return date[2] == '.' && date[5] == '.';
}

/* Some firmware begins with reserved bytes. The place of the build date tells. */
static void dissect_startup(cursor_t *cursor)
{
    if (has_date_at(cursor, STARTUP_RESERVED_LENGTH + STARTUP_AT_DATE)) {
        cursor_add(cursor, hf_wimod_reserved, STARTUP_RESERVED_LENGTH);
    } else if (!has_date_at(cursor, STARTUP_AT_DATE)) {
        wimod_opaque(cursor);
        return;
    }
    layout_walk(cursor, device_information);
    layout_walk(cursor, firmware_information);
}

/* Only the options in the mask change, so only they are shown. */
static void dissect_new_options(cursor_t *cursor)
{
    int *changed[G_N_ELEMENTS(option_bits)] = {NULL};
    unsigned count = 0;
    uint32_t mask;
    uint32_t values;

    cursor_add_uint(cursor, hf_options_mask, 4, &mask);
    for (int *const *bit = option_bits; *bit; bit++) {
        if (mask & proto_registrar_get_nth(**bit)->bitmask)
            changed[count++] = *bit;
    }
    if (!cursor_add_bits(cursor, hf_options, 4, count ? changed : NULL, &values))
        return;
    for (unsigned i = 0; i < count; i++) {
        const header_field_info *option = proto_registrar_get_nth(*changed[i]);

        info_add(cursor->frame->info, ", ", option->name);
        info_add(cursor->frame->info, ": ", values & option->bitmask ? "On" : "Off");
    }
}

static const imst_message_t messages[] = {
    {.id = 0x00, .name = "Start-up", .payload.dissect = dissect_startup, .event = true},
    {.id = 0x01, .name = "Ping"},
    {.id = 0x03, .name = "Get Device Information", .reply.dissect = dissect_device_information},
    {.id = 0x05, .name = "Get Firmware Information", .reply.layout = firmware_information},
    {.id = 0x07, .name = "Restart Device"},
    {.id = 0x09, .name = "Set Operation Mode", .payload.layout = operation_mode},
    {.id = 0x0B, .name = "Get Operation Mode", .reply.layout = operation_mode},
    {.id = 0x0D, .name = "Set Date and Time", .payload.layout = date_and_time},
    {.id = 0x0F, .name = "Get Date and Time", .reply.layout = date_and_time},
    {.id = 0xF1, .name = "Start Bootloader"},
    {.id = 0xF7, .name = "Set System Options", .payload.dissect = dissect_new_options},
    {.id = 0xF9, .name = "Get System Options", .reply.layout = system_options},
    {0},
};

const imst_message_t *wimod_register_device(int proto)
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
        {&hf_operation_mode,
         {"Operation mode", "wimod.operation_mode", FT_UINT8, BASE_DEC, VALS(operation_modes), 0x0,
          "The device restarts to change it", HFILL}},
        {&hf_options_mask,
         {"Options to change", "wimod.system_options.mask", FT_UINT32, BASE_HEX, NULL, 0x0,
          "The others keep their values", HFILL}},
        {&hf_options, {"System options", "wimod.system_options", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_power_saving,
         {"Power saving", "wimod.system_options.power_saving", FT_BOOLEAN, 32, TFS(&tfs_on_off), 0x00000001, NULL,
          HFILL}},
        {&hf_trace, {"Trace", "wimod.system_options.trace", FT_BOOLEAN, 32, TFS(&tfs_on_off), 0x00000002, NULL, HFILL}},
        {&hf_clock, {"Clock", "wimod.system_options.clock", FT_BOOLEAN, 32, TFS(&tfs_on_off), 0x00000004, NULL, HFILL}},
        {&hf_watchdog,
         {"Watchdog", "wimod.system_options.watchdog", FT_BOOLEAN, 32, TFS(&tfs_on_off), 0x00000008, NULL, HFILL}},
        {&hf_startup_event,
         {"Start-up event", "wimod.system_options.startup_event", FT_BOOLEAN, 32, TFS(&tfs_on_off), 0x00000010, NULL,
          HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
