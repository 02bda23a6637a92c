/* EnOcean Remote Management 2.91 and Remote Commissioning 1.5, from ESP3's packet type 7 and from SYS_EX.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reman/packet-reman.h"

#include "enocean-base/enocean-devices.h"
#include "kit/requests.h"

void proto_register_reman(void);

#define SHARED_MANUFACTURER 0x7FF
#define FIRST_PROCEDURE 0x200
#define FIRST_ANSWER 0x600
#define ACKNOWLEDGE 0x240
#define WAIT_MS 5000 /* An answer to a broadcast comes after a random delay of up to 2 s. */

static shared_fields_t fields;

static int hf_function = -1;
static int hf_manufacturer = -1;
static int hf_length = -1;
static int hf_packed_manufacturer = -1;
static int hf_packed_function = -1;
static int hf_data = -1;
static int hf_flags = -1;
static int hf_code = -1;
static int hf_profile = -1;
static int hf_mask = -1;
static int hf_locked = -1;
static int hf_rssi = -1;
static int hf_supported_function = -1;
static int hf_supported_manufacturer = -1;
static int hf_end_of_list = -1;
static int hf_code_set = -1;
static int hf_last_sequence = -1;
static int hf_last_function = -1;
static int hf_return_code = -1;
static int hf_learn_flag = -1;
static int hf_learn_mode = -1;
static int hf_address = -1;
static int hf_size = -1;
static int hf_remote_outbound = -1;
static int hf_remote_inbound = -1;
static int hf_has_outbound = -1;
static int hf_has_inbound = -1;
static int hf_outbound_used = -1;
static int hf_outbound_size = -1;
static int hf_inbound_used = -1;
static int hf_inbound_size = -1;
static int hf_table = -1;
static int hf_first = -1;
static int hf_last = -1;
static int hf_link_index = -1;
static int hf_link_id = -1;
static int hf_channel = -1;
static int hf_reset_configuration = -1;
static int hf_reset_inbound = -1;
static int hf_reset_outbound = -1;
static int hf_test_enable = -1;
static int hf_test_count = -1;
static int hf_apply_links = -1;
static int hf_apply_configuration = -1;
static int hf_product_manufacturer = -1;
static int hf_product = -1;
static int hf_parameter_index = -1;
static int hf_parameter_length = -1;
static int hf_parameter_value = -1;
static int hf_repeater_mode = -1;
static int hf_repeater_level = -1;

static int ett_parameter = -1;

static const value_string return_codes[] = {
    {0x00, "OK"},
    {0x01, "Wrong target ID"},
    {0x02, "Wrong unlock code"},
    {0x03, "Wrong profile"},
    {0x04, "Wrong manufacturer ID"},
    {0x05, "Wrong data size"},
    {0x06, "No code set"},
    {0x07, "Not sent"},
    {0x08, "Procedure failed"},
    {0x09, "Message timed out"},
    {0x0A, "Message too long"},
    {0x0B, "Part already received"},
    {0x0C, "Part not received"},
    {0x0D, "Address out of range"},
    {0x0E, "Data size exceeded"},
    {0x0F, "Wrong data"},
    {0, NULL},
};
static const value_string mask_names[] = {
    {0, "Any profile"},
    {1, "This profile only"},
    {0, NULL},
};
static const value_string learn_flags[] = {
    {1, "Start"},
    {2, "Next channel"},
    {3, "Stop"},
    {4, "Start simple Smart Ack"},
    {5, "Start advanced Smart Ack"},
    {6, "Stop Smart Ack"},
    {0, NULL},
};
static const value_string table_names[] = {
    {0, "Inbound table"},
    {1, "Outbound table"},
    {0, NULL},
};
static const value_string learn_modes[] = {
    {0, "Learn in"},
    {1, "Learn out"},
    {2, "Leave learn mode"},
    {0, NULL},
};
static const value_string repeater_modes[] = {
    {0, "Off"},
    {1, "On"},
    {2, "Filtered"},
    {0, NULL},
};

static void add_profile(const cursor_t *at, uint32_t code, bool said)
{
    char text[EEP_NAME_SIZE];

    proto_tree_add_string(at->tree, hf_profile, at->tvb, at->offset, 3, eep_format_name(text, code));
    if (said)
        info_add(at->frame->info, ", ", text);
}

static void add_plain_profile(const cursor_t *at, const layout_t *field _U_)
{
    add_profile(at, cursor_peek(at, 3), false);
}

/* R-ORG 8 bits, FUNC 6, TYPE 7, mask 3. */
static uint32_t unpack(uint32_t packed)
{
    return PROFILE_CODE(packed >> 16, packed >> 10 & 0x3F, packed >> 3 & 0x7F);
}

static void add_asked_profile(const cursor_t *at, const layout_t *field _U_)
{
    uint32_t packed = cursor_peek(at, 3);

    add_profile(at, unpack(packed), packed >> 3);
    proto_tree_add_item(at->tree, hf_mask, at->tvb, at->offset + 2, 1, ENC_NA);
}

/* NodOn devices answer with three plain bytes. That reading is taken where only it gives a known profile. */
static void add_own_profile(const cursor_t *at, const layout_t *field _U_)
{
    uint32_t bytes = cursor_peek(at, 3);
    bool packed_is_known = !(bytes & 7) && eep_find(unpack(bytes), EEP_ANY_MANUFACTURER);

    add_profile(at, !packed_is_known && eep_find(bytes, EEP_ANY_MANUFACTURER) ? bytes : unpack(bytes), true);
}

static void add_rssi(const cursor_t *at, const layout_t *field)
{
    int rssi = -(int)cursor_peek(at, 1);

    proto_tree_add_int(at->tree, *field->hf, at->tvb, at->offset, 1, rssi);
    info_int(at->frame->info, ", heard at ", rssi);
    info_add(at->frame->info, " ", "dBm");
}

static void add_product_manufacturer(const cursor_t *at, const layout_t *field)
{
    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, 2, ENC_BIG_ENDIAN);
    enocean_say_manufacturer(at->frame->info, cursor_peek(at, 2));
}

static void say_count(const cursor_t *data, unsigned count, const char *one, const char *many)
{
    info_uint(data->frame->info, ", ", count);
    info_add(data->frame->info, " ", plurality(count, one, many));
}

/* Some devices close the list with zeros. */
static void dissect_functions(cursor_t *data)
{
    static const layout_t entry[] = {
        {&hf_supported_function, 2, .flags = LAYOUT_OPEN}, {&hf_supported_manufacturer, 2, .flags = LAYOUT_OPEN}, {0}};
    cursor_t list = *data;
    int left = cursor_left(data);

    if (left >= 4 && left % 4 == 0 && tvb_get_ntohl(data->tvb, data->end - 4) == 0)
        list.end -= 4;
    say_count(data, layout_repeat(&list, entry, "Function"), "function", "functions");
    data->offset = list.end;
    cursor_add(data, hf_end_of_list, LAYOUT_REST);
}

static void dissect_links(cursor_t *data)
{
    static const layout_t entry[] = {
        {&hf_link_index, .size = 1},
        {&hf_link_id, .size = 4},
        {&hf_profile, 3, .custom = add_plain_profile},
        {&hf_channel, .size = 1},
        {0},
    };

    say_count(data, layout_repeat(data, entry, "Entry"), "entry", "entries");
}

static void dissect_parameters(cursor_t *data)
{
    proto_tree *parent = data->tree;
    unsigned count = 0;

    while (cursor_left(data) > 0 && cursor_need(data, 3, "Parameter")) {
        int length = (int)(cursor_peek(data, 3) & 0xFF);

        if (parent)
            data->tree =
                proto_tree_add_subtree_format(parent, data->tvb, data->offset, MIN(3 + length, cursor_left(data)),
                                              ett_parameter, NULL, "Parameter %u", cursor_peek(data, 2));
        cursor_add(data, hf_parameter_index, 2);
        cursor_add(data, hf_parameter_length, 1);
        count += cursor_add(data, hf_parameter_value, length);
        data->tree = parent;
    }
    say_count(data, count, "parameter", "parameters");
}

static int *const lock_bits[] = {&hf_locked, NULL};
static int *const status_bits[] = {&hf_code_set, &hf_last_sequence, NULL};
static int *const table_bits[] = {&hf_remote_outbound, &hf_remote_inbound, &hf_has_outbound, &hf_has_inbound, NULL};
static int *const reset_bits[] = {&hf_reset_configuration, &hf_reset_inbound, &hf_reset_outbound, NULL};
static int *const test_bits[] = {&hf_test_enable, &hf_test_count, NULL};
static int *const apply_bits[] = {&hf_apply_links, &hf_apply_configuration, NULL};
static int *const repeater_bits[] = {&hf_repeater_mode, &hf_repeater_level, NULL};

static const layout_t bytes[] = {{&hf_data, LAYOUT_REST, .say = "data", .flags = LAYOUT_OPTIONAL}, {0}};
static const layout_t code[] = {{&hf_code, 4, .flags = LAYOUT_SECRET}, {0}};
static const layout_t query_id[] = {{&hf_profile, 3, .flags = LAYOUT_OPTIONAL, .custom = add_asked_profile}, {0}};
static const layout_t identity[] = {{&hf_profile, 3, .custom = add_own_profile}, {0}};
static const layout_t identity_and_lock[] = {
    {&hf_profile, 3, .custom = add_own_profile}, {&hf_flags, 1, .bits = lock_bits}, {0}};
static const layout_t ping_answer[] = {
    {&hf_profile, 3, .custom = add_own_profile}, {&hf_rssi, 1, .custom = add_rssi}, {0}};
static const layout_t status[] = {
    {&hf_flags, 1, .bits = status_bits},
    {&hf_last_function, 2, .say = "last", .flags = LAYOUT_OPEN},
    {&hf_return_code, 1, .say = "", .flags = LAYOUT_FAULT},
    {0},
};
static const layout_t learn[] = {{&hf_profile, 3, .custom = add_asked_profile}, {&hf_learn_flag, 1, .say = ""}, {0}};
static const layout_t memory_range[] = {{&hf_address, 2, .say = "address"}, {&hf_size, 2, .say = ""}, {0}};
static const layout_t memory_write[] = {
    {&hf_address, 2, .say = "address"}, {&hf_size, 2, .say = ""}, {&hf_data, .size = LAYOUT_REST}, {0}};
static const layout_t table_sizes[] = {
    {&hf_flags, 1, .bits = table_bits}, {&hf_outbound_used, 1, .say = "outbound"},
    {&hf_outbound_size, .size = 1},     {&hf_inbound_used, 1, .say = "inbound"},
    {&hf_inbound_size, .size = 1},      {0},
};
static const layout_t table[] = {{&hf_table, 1, .say = ""}, {0}};
static const layout_t table_range[] = {
    {&hf_table, 1, .say = ""}, {&hf_first, 1, .say = "first"}, {&hf_last, 1, .say = "last"}, {0}};
static const layout_t entry[] = {{&hf_table, 1, .say = ""}, {&hf_link_index, 1, .say = "index"}, {0}};
static const layout_t entry_data[] = {
    {&hf_table, 1, .say = ""}, {&hf_link_index, 1, .say = "index"}, {&hf_data, .size = LAYOUT_REST}, {0}};
static const layout_t entry_secret[] = {{&hf_table, 1, .say = ""},
                                        {&hf_link_index, 1, .say = "index"},
                                        {&hf_data, LAYOUT_REST, .flags = LAYOUT_SECRET},
                                        {0}};
static const layout_t secret[] = {{&hf_data, LAYOUT_REST, .flags = LAYOUT_SECRET}, {0}};
static const layout_t learn_mode[] = {{&hf_learn_mode, 1, .say = ""}, {&hf_link_index, 1, .say = "index"}, {0}};
static const layout_t channel[] = {{&hf_channel, 1, .say = "channel"}, {0}};
static const layout_t reset[] = {{&hf_flags, 1, .bits = reset_bits}, {0}};
static const layout_t link_test[] = {{&hf_flags, 1, .bits = test_bits}, {0}};
static const layout_t apply[] = {{&hf_flags, 1, .bits = apply_bits}, {0}};
static const layout_t product[] = {
    {&hf_product_manufacturer, 2, .custom = add_product_manufacturer}, {&hf_product, 4, .say = "product"}, {0}};
static const layout_t parameter_range[] = {
    {&hf_first, 2, .say = "first"}, {&hf_last, 2, .say = "last"}, {&hf_size, 1, .flags = LAYOUT_OPTIONAL}, {0}};
static const layout_t entry_parameter_range[] = {
    {&hf_table, 1, .say = ""},    {&hf_link_index, 1, .say = "index"},     {&hf_first, 2, .say = "first"},
    {&hf_last, 2, .say = "last"}, {&hf_size, 1, .flags = LAYOUT_OPTIONAL}, {0},
};
static const layout_t repeater[] = {{&hf_flags, 1, .bits = repeater_bits}, {0}};

typedef struct {
    uint16_t code;
    const char *name;
    const layout_t *layout;
    void (*list)(cursor_t *data); /* What follows the layout. */
    uint16_t answer;              /* For a request: the function that answers it. */
    uint16_t stands_for;          /* For an answer that has two forms: the one that requests name. */
} function_t;

/* Sorted by code. */
static const function_t functions[] = {
    {0x001, "Unlock", .layout = code},
    {0x002, "Lock", .layout = code},
    {0x003, "Set code", .layout = code},
    {0x004, "Query ID", query_id, .answer = 0x604},
    {0x005, "Action", .layout = NULL},
    {0x006, "Ping", .answer = 0x606},
    {0x007, "Query functions", .answer = 0x607},
    {0x008, "Query status", .answer = 0x608},
    {0x009, "Start session", bytes, .answer = 0x609},
    {0x00A, "Close session", .layout = bytes},
    {0x201, "Remote learn", .layout = learn},
    {0x203, "Write memory", .layout = memory_write},
    {0x204, "Read memory", memory_range, .answer = 0x804},
    {0x205, "Read Smart Ack settings", bytes, .answer = 0x805},
    {0x206, "Write Smart Ack settings", .layout = bytes},
    {0x210, "Get link table size", .answer = 0x810},
    {0x211, "Get link table", table_range, .answer = 0x811},
    {0x212, "Set link table", table, dissect_links, .answer = ACKNOWLEDGE},
    {0x213, "Get GP link entry", entry, .answer = 0x813},
    {0x214, "Set GP link entry", entry_data, .answer = ACKNOWLEDGE},
    {0x215, "Get security profile", entry, .answer = 0x815},
    {0x216, "Set security profile", entry_secret, .answer = ACKNOWLEDGE},
    {0x220, "Set learn mode", learn_mode, .answer = ACKNOWLEDGE},
    {0x221, "Trigger teach-in", channel, .answer = ACKNOWLEDGE},
    {0x224, "Reset to defaults", reset, .answer = ACKNOWLEDGE},
    {0x225, "Radio link test", link_test, .answer = ACKNOWLEDGE},
    {0x226, "Apply changes", apply, .answer = ACKNOWLEDGE},
    {0x227, "Get product ID", bytes, .answer = 0x827},
    {0x230, "Get configuration", parameter_range, .answer = 0x830},
    {0x231, "Set configuration", .list = dissect_parameters, .answer = ACKNOWLEDGE},
    {0x232, "Get link configuration", entry_parameter_range, .answer = 0x832},
    {0x233, "Set link configuration", entry, dissect_parameters, .answer = ACKNOWLEDGE},
    {0x234, "Get security configuration", bytes, .answer = 0x834},
    {0x235, "Set security configuration", secret, .answer = ACKNOWLEDGE},
    {ACKNOWLEDGE, "Acknowledge", .layout = NULL},
    {0x250, "Get repeater", .answer = 0x850},
    {0x251, "Set repeater", repeater, .answer = ACKNOWLEDGE},
    {0x252, "Set repeater filter", bytes, .answer = ACKNOWLEDGE},
    {0x604, "Query ID answer", .layout = identity},
    {0x606, "Ping answer", .layout = ping_answer},
    {0x607, "Query functions answer", .list = dissect_functions},
    {0x608, "Query status answer", .layout = status},
    {0x609, "Start session answer", .layout = bytes},
    {0x704, "Query ID answer, extended", identity_and_lock, .stands_for = 0x604},
    {0x804, "Read memory answer", .layout = bytes},
    {0x805, "Smart Ack settings answer", .layout = bytes},
    {0x806, "Smart Ack sensors answer", bytes, .stands_for = 0x805},
    {0x810, "Link table size answer", .layout = table_sizes},
    {0x811, "Link table answer", table, .list = dissect_links},
    {0x813, "GP link entry answer", .layout = entry_data},
    {0x815, "Security profile answer", .layout = entry_secret},
    {0x827, "Product ID answer", .layout = product},
    {0x828, "Product ID answer, selective", product, .stands_for = 0x827},
    {0x830, "Configuration answer", .list = dissect_parameters},
    {0x832, "Link configuration answer", entry, .list = dissect_parameters},
    {0x834, "Security configuration answer", .layout = secret},
    {0x850, "Repeater answer", .layout = repeater},
};

static value_string function_names[G_N_ELEMENTS(functions) + 1];
static value_string_ext function_names_ext = VALUE_STRING_EXT_INIT(function_names);

/* A procedure under a manufacturer's own ID is that manufacturer's. An answer carries the ID of the device's maker
 * either way, so only its size can tell. */
static const function_t *find_function(uint32_t number, uint32_t manufacturer, int length)
{
    int index;
    int least;
    int most;

    if (!try_val_to_str_idx_ext(number, &function_names_ext, &index))
        return NULL;

    const function_t *function = &functions[index];

    if (manufacturer == SHARED_MANUFACTURER || number < FIRST_PROCEDURE)
        return function;
    layout_measure(function->layout, &least, &most);
    return (number >= FIRST_ANSWER || number == ACKNOWLEDGE) && length >= least && (length <= most || function->list)
               ? function
               : NULL;
}

/* The latest request that waits for this function from this device, or with `anybody` from all. */
static request_t *find_request(const frame_t *frame, uint32_t answer, uint32_t device, bool anybody)
{
    request_t *latest = NULL;

    for (request_t *each = frame->learn ? requests_pending(frame) : NULL; each; each = each->next) {
        uint32_t asked = GPOINTER_TO_UINT(each->detail);

        if (each->key == answer && (asked == device || (anybody && asked == ENOCEAN_BROADCAST)))
            latest = each;
    }
    return latest;
}

/* One request can draw several answers, so it waits on until the next of its kind. */
static void pair(frame_t *frame, const function_t *function, const telegram_t *telegram)
{
    if (function->answer) {
        request_t *earlier = find_request(frame, function->answer, telegram->destination, false);

        if (earlier && telegram->repeats)
            return;
        if (earlier)
            requests_close(frame, earlier);
        requests_add(frame, &(request_t){.key = function->answer,
                                         .detail = GUINT_TO_POINTER(telegram->destination),
                                         .timeout_ms = WAIT_MS,
                                         .optional = telegram->destination == ENOCEAN_BROADCAST ||
                                                     function->answer == ACKNOWLEDGE});
    } else if (function->code >= FIRST_ANSWER || function->code == ACKNOWLEDGE) {
        uint32_t answer = function->stands_for ? function->stands_for : function->code;

        requests_answer(frame, find_request(frame, answer, telegram->sender, true), ANSWER_REPEATS);
    }
}

typedef struct {
    const telegram_t *telegram;
    bool sys_ex;
} context_t;

static void dissect_reman(cursor_t *message, void *argument)
{
    const context_t *context = argument;
    frame_t *frame = message->frame;
    tvbuff_t *tvb = message->tvb;
    cursor_t data = *message;
    uint32_t number;
    uint32_t manufacturer;

    info_add(frame->info, "", "ReMan");
    if (context->sys_ex) {
        /* Nine, eleven and twelve bits. */
        proto_tree_add_item(frame->tree, hf_length, tvb, data.offset, 2, ENC_BIG_ENDIAN);
        proto_tree_add_item_ret_uint(frame->tree, hf_packed_manufacturer, tvb, data.offset + 1, 2, ENC_BIG_ENDIAN,
                                     &manufacturer);
        proto_tree_add_item_ret_uint(frame->tree, hf_packed_function, tvb, data.offset + 2, 2, ENC_BIG_ENDIAN, &number);
        data.offset += REMAN_HEADER_LENGTH;
    } else if (!layout_field(&data, &(layout_t){&hf_function, 2, .flags = LAYOUT_OPEN, .max = 0xFFF}, &number, NULL) ||
               !layout_field(&data, &(layout_t){&hf_manufacturer, 2, .flags = LAYOUT_OPEN, .max = MANUFACTURER_MASK},
                             &manufacturer, NULL)) {
        return;
    }

    const function_t *function = find_function(number, manufacturer, cursor_left(&data));

    if (!function) {
        info_hex(frame->info, " function 0x", number, 3);
        if (manufacturer != SHARED_MANUFACTURER)
            enocean_say_manufacturer(frame->info, manufacturer);
        expert_add_info_format(frame->pinfo, frame->item, &fields.ei_unknown_code,
                               "Function 0x%03X of manufacturer 0x%03X is not known", number, manufacturer);
        layout_walk(&data, bytes);
        return;
    }
    info_add(frame->info, " ", function->name);
    if (layout_walk(&data, function->layout) && function->list)
        function->list(&data);
    cursor_finish(&data);
    if (frame->intact && !context->telegram->echo)
        pair(frame, function, context->telegram);
}

void reman_dissect(cursor_t *message, const telegram_t *telegram, bool sys_ex)
{
    cursor_nest(message, &fields, dissect_reman, &(context_t){telegram, sys_ex});
    message->offset = message->end;
}

void proto_register_reman(void)
{
    static hf_register_info hf[] = {
        {&hf_function,
         {"Function", "reman.function", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &function_names_ext, 0x0, NULL, HFILL}},
        {&hf_manufacturer,
         {"Manufacturer", "reman.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers, 0x0,
          NULL, HFILL}},
        {&hf_length, {"Data length", "reman.data_length", FT_UINT16, BASE_DEC, NULL, 0xFF80, NULL, HFILL}},
        {&hf_packed_manufacturer,
         {"Manufacturer", "reman.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers, 0x7FF0,
          NULL, HFILL}},
        {&hf_packed_function,
         {"Function", "reman.function", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &function_names_ext, 0x0FFF, NULL,
          HFILL}},
        {&hf_data, {"Data", "reman.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_flags, {"Flags", "reman.flags", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_code, {"Security code", "reman.code", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_profile, {"Profile", "reman.profile", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_mask, {"Applies to", "reman.profile.mask", FT_UINT8, BASE_DEC, VALS(mask_names), 0x07, NULL, HFILL}},
        {&hf_locked, {"Locked by another manager", "reman.locked", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x80, NULL, HFILL}},
        {&hf_rssi,
         {"Signal strength of the ping", "reman.rssi", FT_INT16, BASE_DEC | BASE_UNIT_STRING, &units_dbm, 0x0, NULL,
          HFILL}},
        {&hf_supported_function,
         {"Function", "reman.supported.function", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &function_names_ext, 0x0, NULL,
          HFILL}},
        {&hf_supported_manufacturer,
         {"Manufacturer", "reman.supported.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers,
          0x0, NULL, HFILL}},
        {&hf_end_of_list, {"End of the list", "reman.supported.end", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_code_set,
         {"Security code set", "reman.status.code_set", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x80, NULL, HFILL}},
        {&hf_last_sequence,
         {"Last sequence number", "reman.status.sequence", FT_UINT8, BASE_DEC, NULL, 0x03, NULL, HFILL}},
        {&hf_last_function,
         {"Last function", "reman.status.function", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &function_names_ext, 0x0FFF,
          NULL, HFILL}},
        {&hf_return_code,
         {"Last return code", "reman.status.return_code", FT_UINT8, BASE_HEX, VALS(return_codes), 0x0, NULL, HFILL}},
        {&hf_learn_flag, {"Learn", "reman.learn", FT_UINT8, BASE_DEC, VALS(learn_flags), 0x0, NULL, HFILL}},
        {&hf_learn_mode, {"Learn mode", "reman.learn_mode", FT_UINT8, BASE_DEC, VALS(learn_modes), 0xC0, NULL, HFILL}},
        {&hf_address, {"Memory address", "reman.address", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_size, {"Size", "reman.size", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0, NULL, HFILL}},
        {&hf_remote_outbound,
         {"Remote teach-in, outbound", "reman.table.outbound.remote_teach_in", FT_BOOLEAN, 8,
          TFS(&tfs_supported_not_supported), 0x80, NULL, HFILL}},
        {&hf_remote_inbound,
         {"Remote teach-in, inbound", "reman.table.inbound.remote_teach_in", FT_BOOLEAN, 8,
          TFS(&tfs_supported_not_supported), 0x40, NULL, HFILL}},
        {&hf_has_outbound,
         {"Outbound table", "reman.table.outbound.supported", FT_BOOLEAN, 8, TFS(&tfs_supported_not_supported), 0x20,
          NULL, HFILL}},
        {&hf_has_inbound,
         {"Inbound table", "reman.table.inbound.supported", FT_BOOLEAN, 8, TFS(&tfs_supported_not_supported), 0x10,
          NULL, HFILL}},
        {&hf_outbound_used,
         {"Outbound entries in use", "reman.table.outbound.used", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_outbound_size,
         {"Outbound table size", "reman.table.outbound.size", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_inbound_used,
         {"Inbound entries in use", "reman.table.inbound.used", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_inbound_size,
         {"Inbound table size", "reman.table.inbound.size", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_table, {"Link table", "reman.table", FT_UINT8, BASE_DEC, VALS(table_names), 0x80, NULL, HFILL}},
        {&hf_first, {"First index", "reman.first", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_last, {"Last index", "reman.last", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_link_index, {"Link index", "reman.link.index", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_link_id, {"Device ID", "reman.link.id", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_channel, {"Channel", "reman.channel", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_reset_configuration,
         {"Reset the configuration", "reman.reset.configuration", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x80, NULL, HFILL}},
        {&hf_reset_inbound,
         {"Clear the inbound table", "reman.reset.inbound", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40, NULL, HFILL}},
        {&hf_reset_outbound,
         {"Clear the outbound table", "reman.reset.outbound", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x20, NULL, HFILL}},
        {&hf_test_enable,
         {"Link test", "reman.link_test.enable", FT_BOOLEAN, 8, TFS(&tfs_enabled_disabled), 0x80, NULL, HFILL}},
        {&hf_test_count, {"Number of tests", "reman.link_test.count", FT_UINT8, BASE_DEC, NULL, 0x7F, NULL, HFILL}},
        {&hf_apply_links,
         {"Apply link table changes", "reman.apply.links", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x80, NULL, HFILL}},
        {&hf_apply_configuration,
         {"Apply configuration changes", "reman.apply.configuration", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40, NULL,
          HFILL}},
        {&hf_product_manufacturer,
         {"Product's manufacturer", "reman.product.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING,
          &enocean_manufacturers, 0x0, NULL, HFILL}},
        {&hf_product, {"Product", "reman.product", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_parameter_index, {"Index", "reman.parameter.index", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_parameter_length, {"Length", "reman.parameter.length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_parameter_value, {"Value", "reman.parameter.value", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_repeater_mode,
         {"Repeater", "reman.repeater.mode", FT_UINT8, BASE_DEC, VALS(repeater_modes), 0xC0, NULL, HFILL}},
        {&hf_repeater_level, {"Repeater level", "reman.repeater.level", FT_UINT8, BASE_DEC, NULL, 0x30, NULL, HFILL}},
    };
    static int *ett[] = {&ett_parameter};
    int proto = shared_fields_register(&fields, "EnOcean Remote Management", "ReMan", "reman", FIELDS_REQUESTS);

    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        function_names[i] = (value_string){functions[i].code, functions[i].name};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
