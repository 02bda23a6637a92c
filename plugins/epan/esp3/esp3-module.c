/* ESP3 commands and events that set up and watch the radio module (sections 2.4, 2.5 and 2.12).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-telegram.h"
#include "esp3/esp3-message.h"

#define DUTY_CYCLE_REACHED 1

static int hf_wakeup_cause = -1;
static int hf_security_mode = -1;
static int hf_duty_cycle_state = -1;
static int hf_transmit_failure = -1;
static int hf_sleep_period = -1;
static int hf_sleep_seconds = -1;
static int hf_app_version = -1;
static int hf_api_version = -1;
static int hf_chip_id = -1;
static int hf_chip_version = -1;
static int hf_app_description = -1;
static int hf_api_log = -1;
static int hf_app_log = -1;
static int hf_self_test = -1;
static int hf_base_id = -1;
static int hf_base_id_writes = -1;
static int hf_repeater_mode = -1;
static int hf_repeater_level = -1;
static int hf_filter_type = -1;
static int hf_filter_value = -1;
static int hf_filter_dbm = -1;
static int hf_filter_action = -1;
static int hf_filter_enable = -1;
static int hf_filter_operator = -1;
static int hf_maturity = -1;
static int hf_subtelegram_info = -1;
static int hf_memory_type = -1;
static int hf_memory_area = -1;
static int hf_memory_address = -1;
static int hf_memory_length = -1;
static int hf_memory_data = -1;
static int hf_transceiver_mode = -1;
static int hf_duty_cycle_available = -1;
static int hf_duty_cycle_slots = -1;
static int hf_duty_cycle_period = -1;
static int hf_duty_cycle_left = -1;
static int hf_duty_cycle_next = -1;
static int hf_baud_rate = -1;
static int hf_frequency = -1;
static int hf_radio_protocol = -1;
static int hf_step_code = -1;
static int hf_revision = -1;
static int hf_startup_delay = -1;
static int hf_startup_delay_ms = -1;
static int hf_reman_repeating = -1;
static int hf_noise_threshold = -1;
static int hf_noise_threshold_dbm = -1;
static int hf_legacy_crc = -1;
static int hf_rssi_test = -1;
static int hf_rssi_test_timeout = -1;
static int hf_transparent = -1;
static int hf_tx_only = -1;
static int hf_channel = -1;

const value_string esp3_off_on[] = {{0, "Off"}, {1, "On"}, {0, NULL}};

static const value_string wakeup_causes[] = {
    {0, "Supply voltage"},
    {1, "Reset pin"},
    {2, "Watchdog"},
    {3, "Flywheel timer"},
    {4, "Parity error"},
    {5, "Memory parity error"},
    {6, "Invalid memory access"},
    {7, "Wake-up pin 0"},
    {8, "Wake-up pin 1"},
    {9, "Unknown source"},
    {10, "UART wake-up"},
    {11, "Software reset"},
    {0, NULL},
};
static const value_string security_modes[] = {
    {0, "Standard security"},
    {1, "Extended security"},
    {0, NULL},
};
static const value_string duty_cycle_states[] = {
    {0, "Sending is possible"},
    {DUTY_CYCLE_REACHED, "Limit reached"},
    {0, NULL},
};
static const value_string transmit_failures[] = {
    {0, "Channel not free"},
    {1, "No acknowledgement"},
    {0, NULL},
};
static const value_string sleep_specials[] = {
    {0, "Until woken by the UART"},
    {0, NULL},
};
static const value_string unlimited[] = {
    {0xFF, "Unlimited"},
    {0, NULL},
};
static const value_string repeater_modes[] = {
    {0, "Off"},
    {1, "All telegrams"},
    {2, "Selective"},
    {0, NULL},
};
static const value_string repeater_levels[] = {
    {0, "Off"},
    {1, "Level 1"},
    {2, "Level 2"},
    {0, NULL},
};
static const value_string filter_types[] = {
    {0, "Source ID"}, {1, "R-ORG"}, {2, "Signal strength"}, {3, "Destination ID"}, {0, NULL},
};
static const value_string filter_actions[] = {
    {0x00, "Drop"}, {0x40, "Do not repeat"}, {0x80, "Forward"}, {0xC0, "Repeat"}, {0, NULL},
};
static const value_string filter_operators[] = {
    {0, "OR"}, {1, "AND"}, {8, "OR for receiving, AND for repeating"}, {9, "AND for receiving, OR for repeating"},
    {0, NULL},
};
static const value_string maturity_modes[] = {
    {0, "Forward at once"},
    {1, "Wait for the maturity time"},
    {2, "Forward every subtelegram"},
    {0, NULL},
};
static const value_string memory_types[] = {
    {0, "Flash"}, {1, "RAM 0"}, {2, "Data RAM"}, {3, "idata RAM"}, {4, "xdata RAM"}, {5, "EEPROM"}, {0, NULL},
};
static const value_string memory_areas[] = {
    {0, "Configuration"},
    {1, "Smart Ack table"},
    {2, "System error log"},
    {0, NULL},
};
static const value_string transceiver_modes[] = {
    {0, "Compatible (ERP1)"},
    {1, "Advanced (ERP2)"},
    {0, NULL},
};
static const value_string baud_rates[] = {
    {0, "57600 baud"}, {1, "115200 baud"}, {2, "230400 baud"}, {3, "460800 baud"}, {0, NULL},
};
static const value_string frequencies[] = {
    {0, "315 MHz"}, {1, "868.3 MHz"}, {2, "902.875 MHz"}, {3, "925 MHz"}, {4, "928 MHz"}, {0x20, "2.4 GHz"}, {0, NULL},
};
static const value_string radio_protocols[] = {
    {0, "ERP1"}, {1, "ERP2"}, {0x10, "IEEE 802.15.4"}, {0x30, "Long Range"}, {0, NULL},
};
static const value_string crc_modes[] = {
    {0, "All 8 bits"},
    {1, "Top 7 bits (legacy)"},
    {0, NULL},
};
static const value_string tx_only_modes[] = {
    {0, "Off"},
    {1, "On"},
    {2, "On, with auto-sleep"},
    {0, NULL},
};

static const range_string self_test_results[] = {{0, 0, "Passed"}, {1, 0xFF, "Failed"}, {0, 0, NULL}};

enum {
    FILTER_RORG = 1,
    FILTER_DBM = 2
};

/* The criterion stands in the byte before the value. */
static void add_filter_value(const cursor_t *at, const layout_t *field)
{
    uint8_t type = tvb_get_uint8(at->tvb, at->offset - 1);
    uint32_t value = cursor_peek(at, field->size);

    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, field->size, ENC_BIG_ENDIAN);
    if (type == FILTER_DBM && value <= UINT8_MAX && at->frame->intact) {
        add_generated_int(at->tree, hf_filter_dbm, at->tvb, at->offset, field->size, -(int)value);
        info_quantity(at->frame->info, " ", -(int)value, 0, "dBm");
    } else {
        info_hex(at->frame->info, " ", value, type == FILTER_RORG ? 2 : 8);
    }
}

/* A fault like any other, but for its kind in the findings. */
static void add_duty_cycle_state(const cursor_t *at, const layout_t *field)
{
    static const trouble_t used_up = {
        .kind = "duty_cycle", .grouping = GROUP_BY_KIND, .advice = "Until it recovers, the gateway sends nothing."};
    cursor_t own = *at;
    frame_t *frame = at->frame;
    uint32_t state;
    proto_item *item;

    layout_field(&own, &(layout_t){.hf = field->hf, .size = field->size, .say = ""}, &state, &item);
    if (state != DUTY_CYCLE_REACHED || !frame->intact)
        return;
    warn_fault_as(frame, item, &used_up, "Duty cycle: Limit reached");
}

/* The level counts only while the repeater is on. */
static void add_repeater_level(const cursor_t *at, const layout_t *field)
{
    cursor_t own = *at;
    uint32_t level;

    cursor_add_uint(&own, *field->hf, field->size, &level);
    if (level)
        info_uint(at->frame->info, ", level ", level);
}

static void add_counters(const cursor_t *at, const layout_t *field)
{
    for (int offset = at->offset; offset < at->end; offset++)
        proto_tree_add_item(at->tree, *field->hf, at->tvb, offset, 1, ENC_NA);
    info_uint(at->frame->info, ", ", cursor_left(at));
    info_add(at->frame->info, " ", field->say);
}

static const layout_scale_t sleep_seconds = {.hf = &hf_sleep_seconds, .factor = 0.01};
static const layout_scale_t startup_ms = {.hf = &hf_startup_delay_ms, .factor = 10};
static const layout_scale_t threshold_dbm = {.hf = &hf_noise_threshold_dbm, .factor = 1, .offset = -146};

static const layout_t ready[] = {{.hf = &hf_wakeup_cause, .size = 1, .say = "cause"}, {0}};
static const layout_t security_mode[] = {{.hf = &hf_security_mode, .size = 1, .say = ""}, {0}};
static const layout_t duty_cycle_state[] = {{.hf = &hf_duty_cycle_state, .size = 1, .custom = add_duty_cycle_state},
                                            {0}};
static const layout_t transmit_failure[] = {
    {.hf = &hf_transmit_failure, .size = 1, .say = "", .flags = LAYOUT_FAULT, .healthy = NEVER_HEALTHY}, {0}};
static const layout_t sleep_period[] = {
    {.hf = &hf_sleep_period, .size = 4, .say = "sleep", .max = 0xFFFFFF, .scale = &sleep_seconds}, {0}};
static const layout_t version[] = {
    {.hf = &hf_app_version, .size = 4, .say = "app", .custom = enocean_add_version},
    {.hf = &hf_api_version, .size = 4, .say = "API", .custom = enocean_add_version},
    {.hf = &hf_chip_id, .size = 4, .say = "chip ID"},
    {.hf = &hf_chip_version, .size = 4},
    {.hf = &hf_app_description, .size = 16, .say = "description"},
    {0},
};
static const layout_t api_log[] = {
    {.hf = &hf_api_log, .size = LAYOUT_REST, .say = "API counters", .custom = add_counters}, {0}};
static const layout_t app_log[] = {
    {.hf = &hf_app_log, .size = LAYOUT_REST, .say = "app counters", .custom = add_counters}, {0}};
static const layout_t self_test[] = {{.hf = &hf_self_test, .size = 1, .say = "self test", .flags = LAYOUT_FAULT}, {0}};
static const layout_t base_id[] = {
    {.hf = &hf_base_id, .size = 4, .say = "base ID", .min = 0xFF800000, .max = 0xFFFFFF80}, {0}};
static const layout_t base_id_writes[] = {{.hf = &hf_base_id_writes, .size = 1, .say = "writes left"}, {0}};
static const layout_t repeater[] = {{.hf = &hf_repeater_mode, .size = 1, .say = "repeater"},
                                    {.hf = &hf_repeater_level, .size = 1, .custom = add_repeater_level},
                                    {0}};
static const layout_t filter[] = {{.hf = &hf_filter_type, .size = 1, .say = ""},
                                  {.hf = &hf_filter_value, .size = 4, .custom = add_filter_value},
                                  {0}};
static const layout_t filter_add[] = {
    {.hf = &hf_filter_type, .size = 1, .say = ""},
    {.hf = &hf_filter_value, .size = 4, .custom = add_filter_value},
    {.hf = &hf_filter_action, .size = 1, .say = "action"},
    {0},
};
static const layout_t filter_delete[] = {
    {.hf = &hf_filter_type, .size = 1, .say = ""},
    {.hf = &hf_filter_value, .size = 4, .custom = add_filter_value},
    {.hf = &hf_filter_action, .size = 1, .say = "action", .flags = LAYOUT_OPTIONAL},
    {0},
};
static const layout_t filter_enable[] = {{.hf = &hf_filter_enable, .size = 1, .say = "filters"},
                                         {.hf = &hf_filter_operator, .size = 1, .say = "operator"},
                                         {0}};
static const layout_t maturity[] = {{.hf = &hf_maturity, .size = 1, .say = ""}, {0}};
static const layout_t subtelegram_info[] = {{.hf = &hf_subtelegram_info, .size = 1, .say = "subtelegram information"},
                                            {0}};
static const layout_t memory_write[] = {
    {.hf = &hf_memory_type, .size = 1, .say = "memory"},
    {.hf = &hf_memory_address, .size = 4, .say = "address"},
    {.hf = &hf_memory_data, .size = LAYOUT_REST, .say = "data"},
    {0},
};
static const layout_t memory_read[] = {
    {.hf = &hf_memory_type, .size = 1, .say = "memory"},
    {.hf = &hf_memory_address, .size = 4, .say = "address"},
    {.hf = &hf_memory_length, .size = 2, .say = ""},
    {0},
};
static const layout_t memory_data[] = {{.hf = &hf_memory_data, .size = LAYOUT_REST, .say = "data"}, {0}};
static const layout_t memory_area[] = {{.hf = &hf_memory_area, .size = 1, .say = "area"}, {0}};
static const layout_t memory_range[] = {
    {.hf = &hf_memory_type, .size = 1, .say = "memory"},
    {.hf = &hf_memory_address, .size = 4, .say = "address"},
    {.hf = &hf_memory_length, .size = 4, .say = ""},
    {0},
};
static const layout_t transceiver_mode[] = {{.hf = &hf_transceiver_mode, .size = 1, .say = ""}, {0}};
static const layout_t duty_cycle[] = {
    {.hf = &hf_duty_cycle_available, .size = 1, .say = "available", .max = 100},
    {.hf = &hf_duty_cycle_slots, .size = 1},
    {.hf = &hf_duty_cycle_period, .size = 2},
    {.hf = &hf_duty_cycle_left, .size = 2, .say = "slot ends in"},
    {.hf = &hf_duty_cycle_next, .size = 1, .say = "then available", .max = 100},
    {0},
};
static const layout_t baud_rate[] = {{.hf = &hf_baud_rate, .size = 1, .say = ""}, {0}};
static const layout_t frequency[] = {
    {.hf = &hf_frequency, .size = 1, .say = ""}, {.hf = &hf_radio_protocol, .size = 1, .say = ""}, {0}};
static const layout_t step_code[] = {
    {.hf = &hf_step_code, .size = 1, .say = "step"}, {.hf = &hf_revision, .size = 1, .say = "revision"}, {0}};
static const layout_t startup_delay[] = {{.hf = &hf_startup_delay, .size = 1, .say = "delay", .scale = &startup_ms},
                                         {0}};
static const layout_t reman_repeating[] = {{.hf = &hf_reman_repeating, .size = 1, .say = "repeating"}, {0}};
static const layout_t noise_threshold[] = {
    {.hf = &hf_noise_threshold, .size = 1, .say = "threshold", .scale = &threshold_dbm}, {0}};
static const layout_t legacy_crc[] = {{.hf = &hf_legacy_crc, .size = 1, .say = "CRC check"}, {0}};
static const layout_t rssi_test_write[] = {{.hf = &hf_rssi_test, .size = 1, .say = "test mode"},
                                           {.hf = &hf_rssi_test_timeout, .size = 2, .say = "time-out"},
                                           {0}};
static const layout_t rssi_test[] = {{.hf = &hf_rssi_test, .size = 1, .say = "test mode"}, {0}};
static const layout_t transparent[] = {{.hf = &hf_transparent, .size = 1, .say = "transparent mode"}, {0}};
static const layout_t tx_only[] = {{.hf = &hf_tx_only, .size = 1, .say = "TX-only mode"}, {0}};
static const layout_t channel[] = {{.hf = &hf_channel, .size = 1, .say = "channel", .min = 11, .max = 26}, {0}};

static const value_string base_id_errors[] = {
    {0x82, "the memory could not be written"},
    {0x90, "not between FF800000 and FFFFFF80"},
    {0x91, "all 10 changes are used up"},
    {0, NULL},
};
static const value_string filter_errors[] = {
    {RET_ERROR, "the filter list is full"},
    {0, NULL},
};
static const value_string memory_errors[] = {
    {RET_WRONG_PARAM, "address out of range"},
    {RET_OPERATION_DENIED, "the memory is protected"},
    {0, NULL},
};
static const value_string hardware_errors[] = {
    {RET_ERROR, "hardware error"},
    {0, NULL},
};

static const esp3_message_t messages[] = {
    {ESP3_EVENT, 0x04, "CO_READY", .data = ready, .optional = security_mode, .answer = ESP3_UNANSWERED},
    {ESP3_EVENT, 0x06, "CO_DUTYCYCLE_LIMIT", .data = duty_cycle_state, .answer = ESP3_UNANSWERED},
    {ESP3_EVENT, 0x07, "CO_TRANSMIT_FAILED", .data = transmit_failure, .answer = ESP3_UNANSWERED},
    {ESP3_EVENT, 0x08, "CO_TX_DONE", .answer = ESP3_UNANSWERED},
    {ESP3_EVENT, 0x09, "CO_LRN_MODE_DISABLED", .answer = ESP3_UNANSWERED},
    {ESP3_COMMON_COMMAND, 0x01, "CO_WR_SLEEP", .data = sleep_period},
    {ESP3_COMMON_COMMAND, 0x02, "CO_WR_RESET", .data = NULL},
    {ESP3_COMMON_COMMAND, 0x03, "CO_RD_VERSION", .reply = version},
    {ESP3_COMMON_COMMAND, 0x04, "CO_RD_SYS_LOG", .reply = api_log, .reply_optional = app_log},
    {ESP3_COMMON_COMMAND, 0x05, "CO_WR_SYS_LOG", .data = NULL},
    {ESP3_COMMON_COMMAND, 0x06, "CO_WR_BIST", .reply = self_test},
    {ESP3_COMMON_COMMAND, 0x07, "CO_WR_IDBASE", .data = base_id, .errors = base_id_errors},
    {ESP3_COMMON_COMMAND, 0x08, "CO_RD_IDBASE", .reply = base_id, .reply_optional = base_id_writes},
    {ESP3_COMMON_COMMAND, 0x09, "CO_WR_REPEATER", .data = repeater},
    {ESP3_COMMON_COMMAND, 0x0A, "CO_RD_REPEATER", .reply = repeater},
    {ESP3_COMMON_COMMAND, 0x0B, "CO_WR_FILTER_ADD", .data = filter_add, .errors = filter_errors},
    {ESP3_COMMON_COMMAND, 0x0C, "CO_WR_FILTER_DEL", .data = filter_delete},
    {ESP3_COMMON_COMMAND, 0x0D, "CO_WR_FILTER_DEL_ALL", .data = NULL},
    {ESP3_COMMON_COMMAND, 0x0E, "CO_WR_FILTER_ENABLE", .data = filter_enable},
    {ESP3_COMMON_COMMAND, 0x0F, "CO_RD_FILTER", .reply = filter, .reply_record = "Filter"},
    {ESP3_COMMON_COMMAND, 0x10, "CO_WR_WAIT_MATURITY", .data = maturity},
    {ESP3_COMMON_COMMAND, 0x11, "CO_WR_SUBTEL", .data = subtelegram_info},
    {ESP3_COMMON_COMMAND, 0x12, "CO_WR_MEM", .data = memory_write, .may_hold_key = true, .errors = memory_errors},
    {ESP3_COMMON_COMMAND, 0x13, "CO_RD_MEM", .data = memory_read, .reply = memory_data, .may_hold_key = true,
     .errors = memory_errors},
    {ESP3_COMMON_COMMAND, 0x14, "CO_RD_MEM_ADDRESS", .data = memory_area, .reply = memory_range,
     .errors = memory_errors},
    {ESP3_COMMON_COMMAND, 0x1C, "CO_WR_MODE", .data = transceiver_mode},
    {ESP3_COMMON_COMMAND, 0x23, "CO_RD_DUTYCYCLE_LIMIT", .reply = duty_cycle},
    {ESP3_COMMON_COMMAND, 0x24, "CO_SET_BAUDRATE", .data = baud_rate, .answer = ESP3_ANSWERED_TWICE},
    {ESP3_COMMON_COMMAND, 0x25, "CO_GET_FREQUENCY_INFO", .reply = frequency},
    {ESP3_COMMON_COMMAND, 0x27, "CO_GET_STEPCODE", .reply = step_code},
    {ESP3_COMMON_COMMAND, 0x2F, "CO_WR_STARTUP_DELAY", .data = startup_delay, .errors = hardware_errors},
    {ESP3_COMMON_COMMAND, 0x30, "CO_WR_REMAN_REPEATING", .data = reman_repeating},
    {ESP3_COMMON_COMMAND, 0x31, "CO_RD_REMAN_REPEATING", .reply = reman_repeating},
    {ESP3_COMMON_COMMAND, 0x32, "CO_SET_NOISETHRESHOLD", .data = noise_threshold, .errors = hardware_errors},
    {ESP3_COMMON_COMMAND, 0x33, "CO_GET_NOISETHRESHOLD", .reply = noise_threshold},
    {ESP3_COMMON_COMMAND, 0x34, "CO_SET_LEGACY_CRC", .data = legacy_crc, .errors = hardware_errors},
    {ESP3_COMMON_COMMAND, 0x35, "CO_GET_LEGACY_CRC", .reply = legacy_crc},
    {ESP3_COMMON_COMMAND, 0x3A, "CO_WR_RSSITEST_MODE", .data = rssi_test_write},
    {ESP3_COMMON_COMMAND, 0x3B, "CO_RD_RSSITEST_MODE", .reply = rssi_test},
    {ESP3_COMMON_COMMAND, 0x3E, "CO_WR_TRANSPARENT_MODE", .data = transparent},
    {ESP3_COMMON_COMMAND, 0x3F, "CO_RD_TRANSPARENT_MODE", .reply = transparent},
    {ESP3_COMMON_COMMAND, 0x40, "CO_WR_TX_ONLY_MODE", .data = tx_only},
    {ESP3_COMMON_COMMAND, 0x41, "CO_RD_TX_ONLY_MODE", .reply = tx_only},
    {ESP3_COMMAND_2_4, 0x01, "R802_WR_CHANNEL", .data = channel},
    {ESP3_COMMAND_2_4, 0x02, "R802_RD_CHANNEL", .reply = channel},
    {0},
};

const esp3_message_t *esp3_register_module_messages(int proto)
{
    static hf_register_info hf[] = {
        {&hf_wakeup_cause,
         {"Wake-up cause", "esp3.wakeup_cause", FT_UINT8, BASE_DEC, VALS(wakeup_causes), 0x0, NULL, HFILL}},
        {&hf_security_mode,
         {"Security mode", "esp3.security_mode", FT_UINT8, BASE_DEC, VALS(security_modes), 0x0, NULL, HFILL}},
        {&hf_duty_cycle_state,
         {"Duty cycle", "esp3.duty_cycle.state", FT_UINT8, BASE_DEC, VALS(duty_cycle_states), 0x0, NULL, HFILL}},
        {&hf_transmit_failure,
         {"Transmission failed", "esp3.transmit_failure", FT_UINT8, BASE_DEC, VALS(transmit_failures), 0x0, NULL,
          HFILL}},
        {&hf_sleep_period,
         {"Sleep period", "esp3.sleep.period", FT_UINT32, BASE_DEC | BASE_SPECIAL_VALS, VALS(sleep_specials), 0x0,
          "In units of 10 ms", HFILL}},
        {&hf_sleep_seconds,
         {"Sleep time", "esp3.sleep.seconds", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_seconds, 0x0, NULL,
          HFILL}},
        {&hf_app_version, {"Application version", "esp3.app_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_api_version, {"API version", "esp3.api_version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_chip_id, {"Chip ID", "esp3.chip_id", FT_UINT32, BASE_HEX, NULL, 0x0, "The module's own sender ID", HFILL}},
        {&hf_chip_version, {"Chip version", "esp3.chip_version", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_app_description,
         {"Application description", "esp3.app_description", FT_STRINGZTRUNC, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_api_log,
         {"API log counter", "esp3.log.api", FT_UINT8, BASE_DEC, NULL, 0x0, "Counts down from 255", HFILL}},
        {&hf_app_log,
         {"Application log counter", "esp3.log.app", FT_UINT8, BASE_DEC, NULL, 0x0, "Counts down from 255", HFILL}},
        {&hf_self_test,
         {"Self test", "esp3.self_test", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(self_test_results), 0x0, NULL,
          HFILL}},
        {&hf_base_id,
         {"Base ID", "esp3.base_id", FT_UINT32, BASE_HEX, NULL, 0x0,
          "The first of the 128 further IDs that the module may send with", HFILL}},
        {&hf_base_id_writes,
         {"Remaining base ID writes", "esp3.base_id_writes", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(unlimited),
          0x0, NULL, HFILL}},
        {&hf_repeater_mode,
         {"Repeater mode", "esp3.repeater.mode", FT_UINT8, BASE_DEC, VALS(repeater_modes), 0x0, NULL, HFILL}},
        {&hf_repeater_level,
         {"Repeater level", "esp3.repeater.level", FT_UINT8, BASE_DEC, VALS(repeater_levels), 0x0, NULL, HFILL}},
        {&hf_filter_type,
         {"Filter criterion", "esp3.filter.type", FT_UINT8, BASE_DEC, VALS(filter_types), 0x0, NULL, HFILL}},
        {&hf_filter_value, {"Filter value", "esp3.filter.value", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_filter_dbm,
         {"Filter signal strength", "esp3.filter.dbm", FT_INT32, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, NULL,
          HFILL}},
        {&hf_filter_action,
         {"Filter action", "esp3.filter.action", FT_UINT8, BASE_HEX, VALS(filter_actions), 0x0, NULL, HFILL}},
        {&hf_filter_enable, {"Filters", "esp3.filter.enable", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL, HFILL}},
        {&hf_filter_operator,
         {"Filter operator", "esp3.filter.operator", FT_UINT8, BASE_DEC, VALS(filter_operators), 0x0,
          "Whether any filter must match, or all", HFILL}},
        {&hf_maturity,
         {"Maturity", "esp3.maturity", FT_UINT8, BASE_DEC, VALS(maturity_modes), 0x0,
          "Whether the module waits for all subtelegrams before it reports one", HFILL}},
        {&hf_subtelegram_info,
         {"Subtelegram information", "esp3.subtelegram_info", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL, HFILL}},
        {&hf_memory_type,
         {"Memory type", "esp3.memory.type", FT_UINT8, BASE_DEC, VALS(memory_types), 0x0, NULL, HFILL}},
        {&hf_memory_area,
         {"Memory area", "esp3.memory.area", FT_UINT8, BASE_DEC, VALS(memory_areas), 0x0, NULL, HFILL}},
        {&hf_memory_address, {"Memory address", "esp3.memory.address", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_memory_length,
         {"Memory length", "esp3.memory.length", FT_UINT32, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0, NULL,
          HFILL}},
        {&hf_memory_data, {"Memory data", "esp3.memory.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_transceiver_mode,
         {"Transceiver mode", "esp3.transceiver_mode", FT_UINT8, BASE_DEC, VALS(transceiver_modes), 0x0, NULL, HFILL}},
        {&hf_duty_cycle_available,
         {"Available duty cycle", "esp3.duty_cycle.available", FT_UINT8, BASE_DEC | BASE_UNIT_STRING, &unit_percent,
          0x0, NULL, HFILL}},
        {&hf_duty_cycle_slots,
         {"Duty cycle slots", "esp3.duty_cycle.slots", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The periods over which the time on the air is counted", HFILL}},
        {&hf_duty_cycle_period,
         {"Slot period", "esp3.duty_cycle.slot_period", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0, NULL,
          HFILL}},
        {&hf_duty_cycle_left,
         {"Time left in this slot", "esp3.duty_cycle.slot_left", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0,
          NULL, HFILL}},
        {&hf_duty_cycle_next,
         {"Available after this slot", "esp3.duty_cycle.available_next", FT_UINT8, BASE_DEC | BASE_UNIT_STRING,
          &unit_percent, 0x0, NULL, HFILL}},
        {&hf_baud_rate, {"Baud rate", "esp3.baud_rate", FT_UINT8, BASE_DEC, VALS(baud_rates), 0x0, NULL, HFILL}},
        {&hf_frequency, {"Frequency", "esp3.frequency", FT_UINT8, BASE_HEX, VALS(frequencies), 0x0, NULL, HFILL}},
        {&hf_radio_protocol,
         {"Radio protocol", "esp3.radio_protocol", FT_UINT8, BASE_HEX, VALS(radio_protocols), 0x0, NULL, HFILL}},
        {&hf_step_code,
         {"Step code", "esp3.step_code", FT_UINT8, BASE_HEX, NULL, 0x0, "The module's production step, such as DA",
          HFILL}},
        {&hf_revision, {"Revision", "esp3.revision", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_startup_delay,
         {"Start-up delay", "esp3.startup_delay", FT_UINT8, BASE_DEC, NULL, 0x0, "In units of 10 ms", HFILL}},
        {&hf_startup_delay_ms,
         {"Start-up delay time", "esp3.startup_delay.ms", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &unit_milliseconds,
          0x0, NULL, HFILL}},
        {&hf_reman_repeating,
         {"Repeating of remote management", "esp3.reman_repeating", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL,
          HFILL}},
        {&hf_noise_threshold,
         {"Noise threshold", "esp3.noise_threshold", FT_UINT8, BASE_DEC, NULL, 0x0, "In dB above -146 dBm", HFILL}},
        {&hf_noise_threshold_dbm,
         {"Noise threshold level", "esp3.noise_threshold.dbm", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0,
          NULL, HFILL}},
        {&hf_legacy_crc, {"ERP2 CRC check", "esp3.legacy_crc", FT_UINT8, BASE_DEC, VALS(crc_modes), 0x0, NULL, HFILL}},
        {&hf_rssi_test, {"RSSI test mode", "esp3.rssi_test", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL, HFILL}},
        {&hf_rssi_test_timeout,
         {"RSSI test time-out", "esp3.rssi_test.timeout", FT_UINT16, BASE_CUSTOM, CF_FUNC(label_seconds), 0x0,
          "0 for none", HFILL}},
        {&hf_transparent,
         {"Transparent mode", "esp3.transparent_mode", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0,
          "The module leaves chains, security and remote management to the host", HFILL}},
        {&hf_tx_only, {"TX-only mode", "esp3.tx_only_mode", FT_UINT8, BASE_DEC, VALS(tx_only_modes), 0x0, NULL, HFILL}},
        {&hf_channel, {"IEEE 802.15.4 channel", "esp3.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
