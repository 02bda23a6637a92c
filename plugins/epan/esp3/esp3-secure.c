/* ESP3 commands and events for learn mode, keys and the secure link tables (sections 2.4.7 and 2.5).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-crypto.h"
#include "esp3/esp3-message.h"

static int hf_secure_event = -1;
static int hf_device_id = -1;
static int hf_old_level = -1;
static int hf_key = -1;
static int hf_psk = -1;
static int hf_key_number = -1;
static int hf_rolling_code = -1;
static int hf_rlc_inbound = -1;
static int hf_rlc_outbound = -1;
static int hf_rlc_window_enable = -1;
static int hf_rlc_window = -1;
static int hf_rlc_save_period = -1;
static int hf_rlc_legacy = -1;
static int hf_index = -1;
static int hf_count = -1;
static int hf_table = -1;
static int hf_table_to_delete = -1;
static int hf_table_to_count = -1;
static int hf_table_to_search = -1;
static int hf_slf = -1;
static int hf_slf_rlc = -1;
static int hf_slf_cmac = -1;
static int hf_slf_cipher = -1;
static int hf_ptm_sender = -1;
static int hf_teach_info = -1;
static int hf_teach_index = -1;
static int hf_teach_count = -1;
static int hf_teach_psk = -1;
static int hf_teach_ptm = -1;
static int hf_teach_detail = -1;
static int hf_reman_code = -1;
static int hf_learn_mode = -1;
static int hf_learn_timeout = -1;
static int hf_learn_channel = -1;

static const value_string secure_events[] = {
    {0, "Teach-in failed: the link table is full"},
    {2, "Resynchronisation with a wrong key"},
    {3, "Too many telegrams with a wrong CMAC"},
    {4, "Teach-in failed: corrupt telegram"},
    {5, "Teach-in failed: no PSK is set"},
    {6, "Teach-in failed: the PSK was not used"},
    {7, "Wrong CMAC or rolling code"},
    {8, "Plain telegram from a secure device"},
    {9, "Teach-in succeeded"},
    {10, "Rolling code resynchronised by teach-in"},
    {0, NULL},
};
static const value_string learn_channels[] = {
    {0xFE, "Previous"},
    {0xFF, "Next"},
    {0, NULL},
};
static const value_string tables[] = {
    {0, "Inbound table"},
    {1, "Outbound table"},
    {2, "Outbound broadcast table"},
    {0, NULL},
};
static const value_string tables_to_delete[] = {
    {0, "Inbound table"},
    {1, "Outbound table"},
    {2, "Outbound broadcast table"},
    {3, "Inbound and outbound tables"},
    {0, NULL},
};
static const value_string tables_to_count[] = {
    {0, "Inbound table"}, {1, "Outbound table"}, {2, "Outbound broadcast table"}, {3, "All tables"}, {0, NULL},
};
static const value_string tables_to_search[] = {
    {0, "Inbound table"}, {1, "Outbound table"}, {2, "Outbound broadcast table"}, {3, "Maintenance link"}, {0, NULL},
};
static const value_string no_yes[] = {
    {0, "No"},
    {1, "Yes"},
    {0, NULL},
};
static const value_string save_specials[] = {
    {0, "Save all now"},
    {0, NULL},
};

enum {
    SECURE_TEACH_IN_SUCCEEDED = 9,
    SECURE_RESYNCHRONISED = 10
};

static int *const slf_bits[] = {&hf_slf_rlc, &hf_slf_cmac, &hf_slf_cipher, NULL};
static int *const teach_info_bits[] = {&hf_teach_index, &hf_teach_count,  &hf_teach_psk,
                                       &hf_teach_ptm,   &hf_teach_detail, NULL};

static const layout_t secure_event[] = {
    {.hf = &hf_secure_event,
     .size = 1,
     .say = "",
     .flags = LAYOUT_FAULT,
     .healthy = 1U << SECURE_TEACH_IN_SUCCEEDED | 1U << SECURE_RESYNCHRONISED},
    {.hf = &hf_device_id, .size = 4, .say = "device"},
    {0},
};
static const layout_t old_security[] = {
    {.hf = &hf_old_level, .size = 1, .say = "level"},
    {.hf = &hf_key, .size = 4, .flags = LAYOUT_SECRET},
    {.hf = &hf_rolling_code, .size = 4},
    {0},
};
static const layout_t learn_write[] = {{.hf = &hf_learn_mode, .size = 1, .say = "learn mode"},
                                       {.hf = &hf_learn_timeout, .size = 4, .say = "time-out"},
                                       {0}};
static const layout_t learn_mode[] = {{.hf = &hf_learn_mode, .size = 1, .say = "learn mode"}, {0}};
static const layout_t learn_channel[] = {{.hf = &hf_learn_channel, .size = 1, .say = "channel"}, {0}};
static const layout_t device[] = {{.hf = &hf_device_id, .size = 4, .say = "device"}, {0}};
static const layout_t entry_index[] = {{.hf = &hf_index, .size = 1, .say = "index", .max = 0xFE}, {0}};
static const layout_t table[] = {{.hf = &hf_table, .size = 1, .say = ""}, {0}};
static const layout_t table_to_delete[] = {{.hf = &hf_table_to_delete, .size = 1, .say = ""}, {0}};
static const layout_t table_to_count[] = {{.hf = &hf_table_to_count, .size = 1, .say = ""}, {0}};
static const layout_t table_to_search[] = {{.hf = &hf_table_to_search, .size = 1, .say = ""}, {0}};
static const layout_t entry_count[] = {{.hf = &hf_count, .size = 1, .say = "entries"}, {0}};
static const layout_t slf[] = {{.hf = &hf_slf, .size = 1, .say = "SLF", .bits = slf_bits}, {0}};
static const layout_t teach_info[] = {{.hf = &hf_teach_info, .size = 1, .bits = teach_info_bits}, {0}};
static const layout_t psk[] = {{.hf = &hf_psk, .size = 16, .flags = LAYOUT_SECRET}, {0}};
static const layout_t add_v1[] = {
    {.hf = &hf_slf, .size = 1, .say = "SLF", .bits = slf_bits},
    {.hf = &hf_device_id, .size = 4, .say = "device"},
    {.hf = &hf_key, .size = 16, .flags = LAYOUT_SECRET},
    {.hf = &hf_rolling_code, .size = 3},
    {0},
};
static const layout_t add_v1_optional[] = {
    {.hf = &hf_table, .size = 1, .say = ""},
    {.hf = &hf_ptm_sender, .size = 1},
    {.hf = &hf_teach_info, .size = 1, .bits = teach_info_bits},
    {0},
};
static const layout_t entry_v1[] = {
    {.hf = &hf_slf, .size = 1, .say = "SLF", .bits = slf_bits}, {.hf = &hf_device_id, .size = 4, .say = "device"}, {0}};
static const layout_t entry_v1_optional[] = {
    {.hf = &hf_key, .size = 16, .flags = LAYOUT_SECRET},
    {.hf = &hf_rolling_code, .size = 3},
    {.hf = &hf_psk, .size = 16, .flags = LAYOUT_SECRET | LAYOUT_IF_IT_FITS},
    {.hf = &hf_teach_info, .size = 1, .bits = teach_info_bits},
    {0},
};
/* Some hosts leave out the teach-in info. */
static const layout_t entry_v2[] = {
    {.hf = &hf_slf, .size = 1, .say = "SLF", .bits = slf_bits},
    {.hf = &hf_device_id, .size = 4, .say = "device"},
    {.hf = &hf_key, .size = 16, .flags = LAYOUT_SECRET},
    {.hf = &hf_rolling_code, .size = 4},
    {.hf = &hf_teach_info, .size = 1, .flags = LAYOUT_OPTIONAL, .bits = teach_info_bits},
    {0},
};
static const layout_t add_psk[] = {
    {.hf = &hf_device_id, .size = 4, .say = "device"}, {.hf = &hf_psk, .size = 16, .flags = LAYOUT_SECRET}, {0}};
static const layout_t rlc_window[] = {{.hf = &hf_rlc_window_enable, .size = 1, .say = "temporary window"},
                                      {.hf = &hf_rlc_window, .size = 4, .say = "window"},
                                      {0}};
static const layout_t reman_code[] = {{.hf = &hf_reman_code, .size = 4, .flags = LAYOUT_SECRET}, {0}};
static const layout_t rlc_save_period[] = {{.hf = &hf_rlc_save_period, .size = 1, .say = "period"}, {0}};
static const layout_t rlc_legacy[] = {{.hf = &hf_rlc_legacy, .size = 1, .say = "legacy mode"}, {0}};
static const layout_t maintenance_write[] = {
    {.hf = &hf_device_id, .size = 4, .say = "device"},
    {.hf = &hf_key, .size = 16, .flags = LAYOUT_SECRET},
    {.hf = &hf_key_number, .size = 1, .say = "key number", .min = 1, .max = 15},
    {0},
};
static const layout_t maintenance_entry[] = {
    {.hf = &hf_device_id, .size = 4, .say = "device"},
    {.hf = &hf_key, .size = 16, .flags = LAYOUT_SECRET},
    {.hf = &hf_key_number, .size = 1, .say = "key number", .min = 1, .max = 15},
    {.hf = &hf_rlc_inbound, .size = 4},
    {.hf = &hf_rlc_outbound, .size = 4},
    {0},
};

static const value_string add_errors[] = {
    {RET_ERROR, "the link table is full"},
    {RET_WRONG_PARAM, "the device is known with another key"},
    {0, NULL},
};
static const value_string lookup_errors[] = {
    {RET_ERROR, "the device is not in the table"},
    {0, NULL},
};
static const value_string teach_in_errors[] = {
    {RET_ERROR, "the teach-in could not be sent"},
    {RET_WRONG_PARAM, "the device is not in the outbound table"},
    {0, NULL},
};
static const value_string window_errors[] = {
    {RET_ERROR, "the device is not in the table"},
    {RET_WRONG_PARAM, "the window may not be 0"},
    {0, NULL},
};
static const value_string psk_errors[] = {
    {RET_ERROR, "the device has no PSK"},
    {0, NULL},
};
static const value_string hardware_errors[] = {
    {RET_ERROR, "hardware error"},
    {0, NULL},
};

static const esp3_message_t messages[] = {
    {ESP3_EVENT, 0x05, "CO_EVENT_SECUREDEVICES", .data = secure_event, .answer = ESP3_UNANSWERED},
    {ESP3_COMMON_COMMAND, 0x15, "CO_RD_SECURITY", .reply = old_security},
    {ESP3_COMMON_COMMAND, 0x16, "CO_WR_SECURITY", .data = old_security},
    {ESP3_COMMON_COMMAND, 0x17, "CO_WR_LEARNMODE", .data = learn_write, .optional = learn_channel},
    {ESP3_COMMON_COMMAND, 0x18, "CO_RD_LEARNMODE", .reply = learn_mode, .reply_optional = learn_channel},
    {ESP3_COMMON_COMMAND, 0x19, "CO_WR_SECUREDEVICE_ADD", .data = add_v1, .optional = add_v1_optional,
     .errors = add_errors},
    {ESP3_COMMON_COMMAND, 0x1A, "CO_WR_SECUREDEVICE_DEL", .data = device, .optional = table_to_delete,
     .errors = lookup_errors},
    {ESP3_COMMON_COMMAND, 0x1B, "CO_RD_SECUREDEVICE_BY_INDEX", .data = entry_index, .optional = table,
     .reply = entry_v1, .reply_optional = entry_v1_optional, .errors = lookup_errors},
    {ESP3_COMMON_COMMAND, 0x1D, "CO_RD_NUMSECUREDEVICES", .optional = table_to_count, .reply = entry_count},
    {ESP3_COMMON_COMMAND, 0x1E, "CO_RD_SECUREDEVICE_BY_ID", .data = device, .optional = table_to_search, .reply = slf,
     .reply_optional = entry_index, .errors = lookup_errors},
    {ESP3_COMMON_COMMAND, 0x1F, "CO_WR_SECUREDEVICE_ADD_PSK", .data = add_psk, .errors = add_errors},
    {ESP3_COMMON_COMMAND, 0x20, "CO_WR_SECUREDEVICE_SENDTEACHIN", .data = device, .optional = teach_info,
     .errors = teach_in_errors},
    {ESP3_COMMON_COMMAND, 0x21, "CO_WR_TEMPORARY_RLC_WINDOW", .data = rlc_window, .errors = window_errors},
    {ESP3_COMMON_COMMAND, 0x22, "CO_RD_SECUREDEVICE_PSK", .data = device, .reply = psk, .errors = psk_errors},
    {ESP3_COMMON_COMMAND, 0x2E, "CO_WR_REMAN_CODE", .data = reman_code, .errors = hardware_errors},
    {ESP3_COMMON_COMMAND, 0x36, "CO_WR_RLC_SAVE_PERIOD", .data = rlc_save_period},
    {ESP3_COMMON_COMMAND, 0x37, "CO_WR_RLC_LEGACY_MODE", .data = rlc_legacy},
    {ESP3_COMMON_COMMAND, 0x38, "CO_WR_SECUREDEVICEV2_ADD", .data = entry_v2, .optional = table, .errors = add_errors},
    {ESP3_COMMON_COMMAND, 0x39, "CO_RD_SECUREDEVICEV2_BY_INDEX", .data = entry_index, .optional = table,
     .reply = entry_v2, .reply_optional = psk, .errors = lookup_errors},
    {ESP3_COMMON_COMMAND, 0x3C, "CO_WR_SECUREDEVICE_MAINTENANCEKEY", .data = maintenance_write, .errors = add_errors},
    {ESP3_COMMON_COMMAND, 0x3D, "CO_RD_SECUREDEVICE_MAINTENANCEKEY", .data = entry_index, .reply = maintenance_entry,
     .errors = lookup_errors},
    {0},
};

const esp3_message_t *esp3_register_secure_messages(int proto)
{
    static hf_register_info hf[] = {
        {&hf_secure_event,
         {"Security event", "esp3.secure.event", FT_UINT8, BASE_DEC, VALS(secure_events), 0x0, NULL, HFILL}},
        {&hf_device_id, {"Device ID", "esp3.secure.device_id", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_old_level, {"Security level", "esp3.secure.level", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_key, {"Key", "esp3.secure.key", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_psk, {"Pre-shared key", "esp3.secure.psk", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_key_number, {"Key number", "esp3.secure.key_number", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_rolling_code, {"Rolling code", "esp3.secure.rlc", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_rlc_inbound,
         {"Inbound rolling code", "esp3.secure.rlc_inbound", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_rlc_outbound,
         {"Outbound rolling code", "esp3.secure.rlc_outbound", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_rlc_window_enable,
         {"Temporary rolling code window", "esp3.secure.rlc_window.enable", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0,
          NULL, HFILL}},
        {&hf_rlc_window,
         {"Rolling code window", "esp3.secure.rlc_window", FT_UINT32, BASE_DEC, NULL, 0x0,
          "How far ahead of the last one a rolling code may be", HFILL}},
        {&hf_rlc_save_period,
         {"Rolling code save period", "esp3.secure.rlc_save_period", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS,
          VALS(save_specials), 0x0, NULL, HFILL}},
        {&hf_rlc_legacy,
         {"Rolling code legacy mode", "esp3.secure.rlc_legacy", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL,
          HFILL}},
        {&hf_index, {"Table index", "esp3.secure.index", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_count, {"Table entries", "esp3.secure.count", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_table, {"Link table", "esp3.secure.table", FT_UINT8, BASE_DEC, VALS(tables), 0x0, NULL, HFILL}},
        {&hf_table_to_delete,
         {"Link table", "esp3.secure.table", FT_UINT8, BASE_DEC, VALS(tables_to_delete), 0x0, NULL, HFILL}},
        {&hf_table_to_count,
         {"Link table", "esp3.secure.table", FT_UINT8, BASE_DEC, VALS(tables_to_count), 0x0, NULL, HFILL}},
        {&hf_table_to_search,
         {"Link table", "esp3.secure.table", FT_UINT8, BASE_DEC, VALS(tables_to_search), 0x0, NULL, HFILL}},
        {&hf_slf,
         {"Security level format", "esp3.secure.slf", FT_UINT8, BASE_HEX, NULL, 0x0,
          "The kinds of rolling code, CMAC and cipher", HFILL}},
        {&hf_slf_rlc,
         {"Rolling code", "esp3.secure.slf.rlc", FT_UINT8, BASE_DEC, VALS(slf_rlc_names), 0xE0, NULL, HFILL}},
        {&hf_slf_cmac, {"CMAC", "esp3.secure.slf.cmac", FT_UINT8, BASE_DEC, VALS(slf_cmac_names), 0x18, NULL, HFILL}},
        {&hf_slf_cipher,
         {"Encryption", "esp3.secure.slf.cipher", FT_UINT8, BASE_DEC, VALS(slf_cipher_names), 0x07, NULL, HFILL}},
        {&hf_ptm_sender,
         {"PTM sender", "esp3.secure.ptm_sender", FT_UINT8, BASE_DEC, VALS(no_yes), 0x0,
          "The device is a switch module, whose data is half a byte", HFILL}},
        {&hf_teach_info, {"Teach-in info", "esp3.secure.teach_info", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_teach_index, {"Index", "esp3.secure.teach_info.index", FT_UINT8, BASE_DEC, NULL, 0xC0, NULL, HFILL}},
        {&hf_teach_count, {"Count", "esp3.secure.teach_info.count", FT_UINT8, BASE_DEC, NULL, 0x30, NULL, HFILL}},
        {&hf_teach_psk,
         {"Pre-shared key", "esp3.secure.teach_info.psk", FT_BOOLEAN, 8, TFS(&tfs_used_notused), 0x08, NULL, HFILL}},
        {&hf_teach_ptm,
         {"PTM switch", "esp3.secure.teach_info.ptm", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x04, NULL, HFILL}},
        {&hf_teach_detail,
         {"Info", "esp3.secure.teach_info.info", FT_UINT8, BASE_DEC, NULL, 0x03,
          "PTM: rocker A or B. Otherwise one-way or two-way", HFILL}},
        {&hf_reman_code,
         {"Remote management code", "esp3.reman_code", FT_UINT32, BASE_HEX, NULL, 0x0,
          "The secret that unlocks the module for remote management", HFILL}},
        {&hf_learn_mode, {"Learn mode", "esp3.learn.mode", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL, HFILL}},
        {&hf_learn_timeout,
         {"Learn time-out", "esp3.learn.timeout", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0,
          "0 means 60 s", HFILL}},
        {&hf_learn_channel,
         {"Learn channel", "esp3.learn.channel", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(learn_channels), 0x0,
          NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
