/* The payloads of Remote Management 2.91, Remote Commissioning 1.5 and Secure Remote Management 3.1. A packed profile
 * has R-ORG in 8 bits, FUNC in 6, TYPE in 7 and a mask in 3:
 *
 *     606 Ping answer    A5 08 28  2D    A5-02-05, and the ping was heard at -45 dBm
 *     in edition 3.1     2D
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reman/reman-functions.h"

#include "enocean-base/enocean-devices.h"
#include "enocean-base/enocean-telegram.h"
#include "reman/reman-fields.h"

#define WRITE_MEMORY 0x203
#define SEQUENCE_BITS 0x03

enum {
    SELECT_BY_PRODUCT = 3,
    SELECT_BY_ID_FIRST = 4,
    SELECT_BY_ID_LAST = 7,
};

static int ett_parameter = -1;

static void add_profile(const cursor_t *at, uint32_t code, bool said)
{
    char text[EEP_NAME_SIZE];

    proto_tree_add_string(at->tree, reman_hf.profile, at->tvb, at->offset, 3, eep_format_name(text, code));
    if (said)
        info_add(at->frame->info, ", ", text);
}

static void add_plain_profile(const cursor_t *at, const layout_t *field _U_)
{
    add_profile(at, cursor_peek(at, 3), false);
}

static uint32_t unpack_profile(uint32_t packed)
{
    return PROFILE_CODE(packed >> 16, packed >> 10 & 0x3F, packed >> 3 & 0x7F);
}

static void add_asked_profile(const cursor_t *at, const layout_t *field _U_)
{
    uint32_t packed = cursor_peek(at, 3);

    add_profile(at, unpack_profile(packed), packed >> 3);
    proto_tree_add_item(at->tree, reman_hf.mask, at->tvb, at->offset + 2, 1, ENC_NA);
}

/* NodOn devices answer with three plain bytes. That reading is taken where only it gives a known profile. */
static void add_own_profile(const cursor_t *at, const layout_t *field _U_)
{
    uint32_t bytes = cursor_peek(at, 3);

    if (bytes == 0) {
        proto_tree_add_item(at->tree, reman_hf.no_profile, at->tvb, at->offset, 3, ENC_NA);
        info_add(at->frame->info, ", ", "no profile");
        return;
    }

    bool packed_is_known = !(bytes & 7) && eep_find(unpack_profile(bytes), EEP_ANY_MANUFACTURER);

    add_profile(at, !packed_is_known && eep_find(bytes, EEP_ANY_MANUFACTURER) ? bytes : unpack_profile(bytes), true);
}

static void add_rssi(const cursor_t *at, const layout_t *field)
{
    int rssi = -(int)cursor_peek(at, 1);

    if (!at->frame->intact) {
        proto_tree_add_item(at->tree, reman_hf.data, at->tvb, at->offset, 1, ENC_NA);
        return;
    }
    proto_tree_add_int(at->tree, *field->hf, at->tvb, at->offset, 1, rssi);
    info_quantity(at->frame->info, ", ping heard at ", rssi, 0, "dBm");
}

/* The byte before it has the sequence number of a message whose parts did not merge. That message never ran. */
static void add_last_function(const cursor_t *at, const layout_t *field)
{
    unsigned failed = tvb_get_uint8(at->tvb, at->offset - 1) & SEQUENCE_BITS;
    const layout_t function = {.hf = field->hf, .size = 2, .say = failed ? NULL : field->say, .flags = LAYOUT_OPEN};
    cursor_t own = *at;
    proto_item *item;

    layout_field(&own, &function, NULL, &item);
    if (failed) {
        proto_item_append_text(item, " (stale: a later message has not merged)");
        info_uint(at->frame->info, ", could not merge sequence ", failed);
    }
}

static void add_key(const cursor_t *at, const layout_t *field)
{
    const uint8_t *key = cursor_bytes(at, at->offset, KEY_LENGTH);
    bool is_uniform = memcmp(key, key + 1, KEY_LENGTH - 1) == 0;
    proto_item *item = proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, KEY_LENGTH, ENC_NA);

    if (is_uniform && key[0] == 0x00)
        info_add(at->frame->info, ", ", "key withheld");
    else if (is_uniform && key[0] == 0xFF)
        info_add(at->frame->info, ", ", "no key set");
    else
        warn_key_exposed(at->frame, item);
}

/* A device keeps its keys in its memory. */
static void add_memory(const cursor_t *at, const layout_t *field)
{
    cursor_t own = *at;
    proto_item *item;

    if (cursor_left(at) < KEY_LENGTH) {
        cursor_add_said(&own, *field->hf, LAYOUT_REST, field->say, NULL);
        return;
    }
    item = cursor_add_rest(&own, *field->hf);
    warn_key_possible(at->frame, item);
}

/* `reman.data` also matches a payload whose parts have fields of their own. */
static void add_hidden_data(const cursor_t *at, const layout_t *field)
{
    cursor_t own = *at;

    proto_item_set_hidden(cursor_add_rest(&own, *field->hf));
}

static void add_filter_kind(const cursor_t *at, const layout_t *field _U_)
{
    cursor_t action = *at;
    cursor_t type = *at;

    cursor_add_said(&action, reman_hf.filter_action, 1, "action", NULL);
    cursor_add_said(&type, reman_hf.filter_type, 1, "criterion", NULL);
}

static void add_product_manufacturer(const cursor_t *at, const layout_t *field)
{
    proto_tree_add_item(at->tree, *field->hf, at->tvb, at->offset, 2, ENC_BIG_ENDIAN);
    enocean_say_manufacturer(at->frame->info, cursor_peek(at, 2));
}

static void add_repeater(const cursor_t *at, const layout_t *field)
{
    cursor_t own = *at;
    uint32_t flags;

    cursor_add_bits(&own, *field->hf, 1, field->bits, &flags);

    const char *mode = field_cache_value_name(reman_hf.repeater_mode, flags >> 6);

    info_add(at->frame->info, ", repeater: ", mode ? mode : "unknown");
    info_uint(at->frame->info, ", level ", flags >> 4 & 3);
}

static void say_count(const cursor_t *data, unsigned count, const char *one, const char *many)
{
    info_uint(data->frame->info, ", ", count);
    info_add(data->frame->info, " ", plurality(count, one, many));
}

/* Some devices close the list with zeros. */
static void dissect_functions(cursor_t *data)
{
    static const layout_t entry[] = {{.hf = &reman_hf.supported_function, .size = 2, .flags = LAYOUT_OPEN},
                                     {.hf = &reman_hf.supported_manufacturer, .size = 2, .flags = LAYOUT_OPEN},
                                     {0}};
    cursor_t list = *data;
    int left = cursor_left(data);

    if (left >= 4 && left % 4 == 0 && tvb_get_ntohl(data->tvb, data->end - 4) == 0)
        list.end -= 4;
    say_count(data, layout_repeat(&list, entry, "Function"), "function", "functions");
    data->offset = list.end;
    cursor_add(data, reman_hf.end_of_list, LAYOUT_REST);
}

static void dissect_links(cursor_t *data)
{
    static const layout_t entry[] = {
        {.hf = &reman_hf.link_index, .size = 1},
        {.hf = &reman_hf.link_id, .size = 4},
        {.hf = &reman_hf.profile, .size = 3, .custom = add_plain_profile},
        {.hf = &reman_hf.channel, .size = 1},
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
        cursor_add(data, reman_hf.parameter_index, 2);
        cursor_add(data, reman_hf.parameter_length, 1);
        count += cursor_add(data, reman_hf.parameter_value, length);
        data->tree = parent;
    }
    say_count(data, count, "parameter", "parameters");
}

static void dissect_sensors(cursor_t *data)
{
    static const layout_t sensor[] = {
        {.hf = &reman_hf.sensor, .size = 4},
        {.hf = &reman_hf.controller, .size = 4},
        {.hf = &reman_hf.mailbox, .size = 1},
        {0},
    };

    say_count(data, layout_repeat(data, sensor, "Sensor"), "sensor", "sensors");
}

static const layout_t product[] = {
    {.hf = &reman_hf.product_manufacturer, .size = 2, .custom = add_product_manufacturer},
    {.hf = &reman_hf.product, .size = 4, .say = "product"},
    {0}};

/* Without a selector, every device answers. */
static void dissect_selector(cursor_t *data)
{
    static const layout_t selector_field = {
        .hf = &reman_hf.selector, .size = 1, .say = "asked", .flags = LAYOUT_OPTIONAL};
    uint32_t selector;

    if (!layout_field(data, &selector_field, &selector, NULL))
        return;
    if (selector == SELECT_BY_PRODUCT)
        layout_walk(data, product);
    else if (selector >= SELECT_BY_ID_FIRST && selector <= SELECT_BY_ID_LAST)
        cursor_add_said(data, reman_hf.remainder, 1, "remainder", NULL);
}

static int *const lock_bits[] = {&reman_hf.locked, NULL};
static int *const status_bits[] = {&reman_hf.code_set, &reman_hf.last_sequence, NULL};
static int *const table_bits[] = {&reman_hf.remote_outbound, &reman_hf.remote_inbound, &reman_hf.has_outbound,
                                  &reman_hf.has_inbound, NULL};
static int *const reset_bits[] = {&reman_hf.reset_configuration, &reman_hf.reset_inbound, &reman_hf.reset_outbound,
                                  NULL};
static int *const test_bits[] = {&reman_hf.test_enable, &reman_hf.test_count, NULL};
static int *const apply_bits[] = {&reman_hf.apply_links, &reman_hf.apply_configuration, NULL};
static int *const repeater_bits[] = {&reman_hf.repeater_mode, &reman_hf.repeater_level, &reman_hf.repeater_any, NULL};

#define HIDDEN_DATA                                                                                                    \
    {                                                                                                                  \
        &reman_hf.data, .custom = add_hidden_data                                                                      \
    }
#define KEY                                                                                                            \
    {                                                                                                                  \
        &reman_hf.key, .size = KEY_LENGTH, .flags = LAYOUT_SECRET, .custom = add_key                                   \
    }

static const layout_t data_only[] = {
    {.hf = &reman_hf.data, .size = LAYOUT_REST, .say = "data", .flags = LAYOUT_OPTIONAL}, {0}};
static const layout_t security_code[] = {{.hf = &reman_hf.code, .size = 4, .flags = LAYOUT_SECRET}, {0}};
static const layout_t query_id[] = {
    {.hf = &reman_hf.profile, .size = 3, .flags = LAYOUT_OPTIONAL, .custom = add_asked_profile}, {0}};
static const layout_t identity[] = {{.hf = &reman_hf.profile, .size = 3, .custom = add_own_profile}, {0}};
static const layout_t identity_and_lock[] = {{.hf = &reman_hf.profile, .size = 3, .custom = add_own_profile},
                                             {.hf = &reman_hf.flags, .size = 1, .bits = lock_bits},
                                             {0}};
static const layout_t ping_answer[] = {{.hf = &reman_hf.profile, .size = 3, .custom = add_own_profile},
                                       {.hf = &reman_hf.rssi, .size = 1, .custom = add_rssi},
                                       {0}};
static const layout_t status[] = {
    {.hf = &reman_hf.flags, .size = 1, .bits = status_bits},
    {.hf = &reman_hf.last_function, .size = 2, .say = "last function", .custom = add_last_function},
    {.hf = &reman_hf.return_code, .size = 1, .say = "result", .flags = LAYOUT_FAULT},
    {0},
};
static const layout_t status_3_1[] = {
    {.hf = &reman_hf.last_function, .size = 2, .say = "last function", .flags = LAYOUT_OPEN},
    {.hf = &reman_hf.return_code, .size = 1, .say = "result", .flags = LAYOUT_FAULT},
    {0},
};
static const layout_t ping_answer_3_1[] = {{.hf = &reman_hf.rssi, .size = 1, .custom = add_rssi}, {0}};
static const layout_t session[] = {HIDDEN_DATA, {.hf = &reman_hf.session, .size = 1, .say = "session"}, {0}};
static const layout_t learn_3_1[] = {{.hf = &reman_hf.learn_flag, .size = 1, .say = ""}, {0}};
static const layout_t learn[] = {{.hf = &reman_hf.profile, .size = 3, .custom = add_asked_profile},
                                 {.hf = &reman_hf.learn_flag, .size = 1, .say = ""},
                                 {0}};
static const layout_t memory_range[] = {
    {.hf = &reman_hf.address, .size = 2, .say = "address"}, {.hf = &reman_hf.size, .size = 2, .say = ""}, {0}};
static const layout_t memory_range_3_1[] = {
    {.hf = &reman_hf.long_address, .size = 4, .say = "address"}, {.hf = &reman_hf.size, .size = 1, .say = ""}, {0}};
static const layout_t memory_write[] = {
    {.hf = &reman_hf.address, .size = 2, .say = "address"},
    {.hf = &reman_hf.size, .size = 2, .say = ""},
    {.hf = &reman_hf.data, .size = LAYOUT_REST, .custom = add_memory},
    {0},
};
static const layout_t memory_write_3_1[] = {
    {.hf = &reman_hf.long_address, .size = 4, .say = "address"},
    {.hf = &reman_hf.size, .size = 1, .say = ""},
    {.hf = &reman_hf.data, .size = LAYOUT_REST, .custom = add_memory},
    {0},
};
static const layout_t memory[] = {
    {.hf = &reman_hf.data, .size = LAYOUT_REST, .say = "data", .flags = LAYOUT_OPTIONAL, .custom = add_memory}, {0}};
static const layout_t hidden_data[] = {HIDDEN_DATA, {0}};
static const layout_t smart_ack_subject[] = {
    HIDDEN_DATA, {.hf = &reman_hf.smart_ack_subject, .size = 1, .say = ""}, {0}};
static const layout_t mailboxes[] = {
    HIDDEN_DATA,
    {.hf = &reman_hf.address, .size = 2, .say = "address"},
    {.hf = &reman_hf.mailbox_count, .size = 2, .say = "mailboxes"},
    {0},
};
static const layout_t mailboxes_3_1[] = {
    HIDDEN_DATA,
    {.hf = &reman_hf.long_address, .size = 4, .say = "address"},
    {.hf = &reman_hf.mailbox_count, .size = 2, .say = "mailboxes"},
    {0},
};
static const layout_t smart_ack_write[] = {
    HIDDEN_DATA,
    {.hf = &reman_hf.smart_ack_operation, .size = 1, .say = ""},
    {.hf = &reman_hf.mailbox, .size = 1, .say = "mailbox"},
    {.hf = &reman_hf.sensor, .size = 4, .say = "sensor", .flags = LAYOUT_OPTIONAL},
    {.hf = &reman_hf.controller, .size = 4},
    {0},
};
static const layout_t table_sizes[] = {
    {.hf = &reman_hf.flags, .size = 1, .bits = table_bits},
    {.hf = &reman_hf.outbound_used, .size = 1, .say = "outbound entries"},
    {.hf = &reman_hf.outbound_size, .size = 1},
    {.hf = &reman_hf.inbound_used, .size = 1, .say = "inbound entries"},
    {.hf = &reman_hf.inbound_size, .size = 1},
    {0},
};
static const layout_t table[] = {{.hf = &reman_hf.table, .size = 1, .say = ""}, {0}};
static const layout_t table_range[] = {{.hf = &reman_hf.table, .size = 1, .say = ""},
                                       {.hf = &reman_hf.first, .size = 1, .say = "first"},
                                       {.hf = &reman_hf.last, .size = 1, .say = "last"},
                                       {0}};
static const layout_t entry[] = {
    {.hf = &reman_hf.table, .size = 1, .say = ""}, {.hf = &reman_hf.link_index, .size = 1, .say = "index"}, {0}};
static const layout_t entry_data[] = {{.hf = &reman_hf.table, .size = 1, .say = ""},
                                      {.hf = &reman_hf.link_index, .size = 1, .say = "index"},
                                      {.hf = &reman_hf.data, .size = LAYOUT_REST},
                                      {0}};
static const layout_t security_profile[] = {
    {.hf = &reman_hf.table, .size = 1, .say = ""},
    {.hf = &reman_hf.link_index, .size = 1, .say = "index"},
    HIDDEN_DATA,
    {.hf = &reman_hf.slf, .size = 1, .say = "SLF"},
    {.hf = &reman_hf.rlc, .size = 4},
    KEY,
    {.hf = &reman_hf.destination, .size = 4, .say = "destination"},
    {.hf = &reman_hf.source, .size = 4, .say = "source"},
    {0},
};
static const layout_t key_index[] = {HIDDEN_DATA, {.hf = &reman_hf.key_index, .size = 1, .say = "key index"}, {0}};
static const layout_t security_configuration[] = {
    HIDDEN_DATA,
    {.hf = &reman_hf.key_index, .size = 1, .say = "key index"},
    {.hf = &reman_hf.slf, .size = 1, .say = "SLF"},
    {.hf = &reman_hf.rlc, .size = 4},
    KEY,
    {0},
};
static const layout_t learn_mode[] = {
    {.hf = &reman_hf.learn_mode, .size = 1, .say = ""}, {.hf = &reman_hf.link_index, .size = 1, .say = "index"}, {0}};
static const layout_t channel[] = {{.hf = &reman_hf.channel, .size = 1, .say = "channel"}, {0}};
static const layout_t reset[] = {{.hf = &reman_hf.flags, .size = 1, .bits = reset_bits}, {0}};
static const layout_t link_test[] = {{.hf = &reman_hf.flags, .size = 1, .bits = test_bits}, {0}};
static const layout_t apply[] = {{.hf = &reman_hf.flags, .size = 1, .bits = apply_bits}, {0}};
static const layout_t parameter_range[] = {{.hf = &reman_hf.first, .size = 2, .say = "first"},
                                           {.hf = &reman_hf.last, .size = 2, .say = "last"},
                                           {.hf = &reman_hf.size, .size = 1, .flags = LAYOUT_OPTIONAL},
                                           {0}};
static const layout_t entry_parameter_range[] = {
    {.hf = &reman_hf.table, .size = 1, .say = ""},
    {.hf = &reman_hf.link_index, .size = 1, .say = "index"},
    {.hf = &reman_hf.first, .size = 2, .say = "first"},
    {.hf = &reman_hf.last, .size = 2, .say = "last"},
    {.hf = &reman_hf.size, .size = 1, .flags = LAYOUT_OPTIONAL},
    {0},
};
static const layout_t repeater[] = {{.hf = &reman_hf.flags, .size = 1, .bits = repeater_bits, .custom = add_repeater},
                                    {0}};
static const layout_t repeater_filter[] = {
    HIDDEN_DATA,
    {.hf = &reman_hf.filter_action, .size = 1, .custom = add_filter_kind},
    {.hf = &reman_hf.filter_value, .size = 4, .say = "value"},
    {0},
};

/* Sorted by code. */
static const reman_function_t functions[] = {
    {0x001, "Unlock", .layout = security_code, .may_hold_key = true},
    {0x002, "Lock", .layout = security_code, .may_hold_key = true},
    {0x003, "Set code", .layout = security_code, .may_hold_key = true},
    {0x004, "Query ID", .layout = query_id, .answer = 0x604},
    {0x005, "Action", .layout = NULL},
    {0x006, "Ping", .answer = 0x606},
    {0x007, "Query functions", .answer = 0x607},
    {0x008, "Query status", .answer = 0x608},
    {0x009, "Start session", .answer = 0x609},
    {0x00A, "Close session", .layout = NULL},
    {0x201, "Remote learn", .layout = learn, .layout_3_1 = learn_3_1},
    {WRITE_MEMORY, "Write memory", .layout = memory_write, .layout_3_1 = memory_write_3_1, .may_hold_key = true},
    {0x204, "Read memory", .layout = memory_range, .layout_3_1 = memory_range_3_1, .answer = 0x804},
    {0x205, "Read Smart Ack settings", .layout = smart_ack_subject, .answer = 0x805},
    {0x206, "Write Smart Ack settings", .layout = smart_ack_write},
    {0x207, "Remove device", .layout = NULL},
    {0x210, "Get link table size", .answer = 0x810},
    {0x211, "Get link table", .layout = table_range, .answer = 0x811},
    {0x212, "Set link table", .layout = table, .rest = dissect_links, .answer = REMAN_ACKNOWLEDGE},
    {0x213, "Get GP link entry", .layout = entry, .answer = 0x813},
    {0x214, "Set GP link entry", .layout = entry_data, .answer = REMAN_ACKNOWLEDGE},
    {0x215, "Get security profile", .layout = entry, .answer = 0x815},
    {0x216, "Set security profile", .layout = security_profile, .answer = REMAN_ACKNOWLEDGE, .may_hold_key = true},
    {0x220, "Set learn mode", .layout = learn_mode, .answer = REMAN_ACKNOWLEDGE},
    {0x221, "Trigger teach-in", .layout = channel, .answer = REMAN_ACKNOWLEDGE},
    {0x224, "Reset to defaults", .layout = reset, .answer = REMAN_ACKNOWLEDGE},
    {0x225, "Radio link test", .layout = link_test, .answer = REMAN_ACKNOWLEDGE},
    {0x226, "Apply changes", .layout = apply, .answer = REMAN_ACKNOWLEDGE},
    {0x227, "Get product ID", .layout = hidden_data, .rest = dissect_selector, .answer = 0x827},
    {0x230, "Get configuration", .layout = parameter_range, .answer = 0x830},
    {0x231, "Set configuration", .rest = dissect_parameters, .answer = REMAN_ACKNOWLEDGE},
    {0x232, "Get link configuration", .layout = entry_parameter_range, .answer = 0x832},
    {0x233, "Set link configuration", .layout = entry, .rest = dissect_parameters, .answer = REMAN_ACKNOWLEDGE},
    {0x234, "Get security configuration", .layout = key_index, .answer = 0x834},
    {0x235, "Set security configuration", .layout = security_configuration, .answer = REMAN_ACKNOWLEDGE,
     .may_hold_key = true},
    {REMAN_ACKNOWLEDGE, "Acknowledge", .layout = NULL},
    {0x250, "Get repeater", .answer = 0x850},
    {0x251, "Set repeater", .layout = repeater, .answer = REMAN_ACKNOWLEDGE},
    {0x252, "Set repeater filter", .layout = repeater_filter, .answer = REMAN_ACKNOWLEDGE},
    {0x604, "Query ID answer", .layout = identity},
    {0x606, "Ping answer", .layout = ping_answer, .layout_3_1 = ping_answer_3_1},
    {0x607, "Query functions answer", .rest = dissect_functions},
    {0x608, "Query status answer", .layout = status, .layout_3_1 = status_3_1},
    {0x609, "Start session answer", .layout = session},
    {0x704, "Query ID answer, extended", .layout = identity_and_lock, .stands_for = 0x604},
    {0x804, "Read memory answer", .layout = memory, .may_hold_key = true},
    {0x805, "Smart Ack settings answer", .layout = mailboxes, .layout_3_1 = mailboxes_3_1},
    {0x806, "Smart Ack sensors answer", .layout = hidden_data, .rest = dissect_sensors, .stands_for = 0x805},
    {0x810, "Link table size answer", .layout = table_sizes},
    {0x811, "Link table answer", .layout = table, .rest = dissect_links},
    {0x813, "GP link entry answer", .layout = entry_data},
    {0x815, "Security profile answer", .layout = security_profile, .may_hold_key = true},
    {0x827, "Product ID answer", .layout = product},
    {0x828, "Product ID answer, selective", .layout = product, .stands_for = 0x827},
    {0x830, "Configuration answer", .rest = dissect_parameters},
    {0x832, "Link configuration answer", .layout = entry, .rest = dissect_parameters},
    {0x834, "Security configuration answer", .layout = security_configuration, .may_hold_key = true},
    {0x850, "Repeater answer", .layout = repeater},
};

static value_string function_names[G_N_ELEMENTS(functions) + 1];
value_string_ext reman_function_names = VALUE_STRING_EXT_INIT(function_names);

const reman_function_t *reman_function_find(uint32_t code)
{
    int row;

    return try_val_to_str_idx_ext(code, &reman_function_names, &row) ? &functions[row] : NULL;
}

const reman_function_t *reman_function_answered_by(uint32_t answer)
{
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++) {
        if (functions[i].answer == answer)
            return &functions[i];
    }
    return NULL;
}

bool reman_function_fits(const reman_function_t *function, const layout_t *layout, int length)
{
    int least;
    int most;

    layout_measure(layout, &least, &most);
    return length >= least && (length <= most || function->rest);
}

/* Both editions of a write take any size, so the count of its bytes must tell. `count_end` is where that ends. */
static bool count_fits(const cursor_t *payload, int count_end, int count_size)
{
    cursor_t count = *payload;

    count.offset += count_end - count_size;
    return cursor_left(payload) >= count_end &&
           (int)cursor_peek(&count, count_size) == cursor_left(payload) - count_end;
}

const layout_t *reman_function_layout(const reman_function_t *function, const cursor_t *payload, bool is_3_1)
{
    if (!function->layout_3_1)
        return function->layout;

    bool is_write = function->code == WRITE_MEMORY;
    int length = cursor_left(payload);
    bool fits_older = is_write ? count_fits(payload, 4, 2) : reman_function_fits(function, function->layout, length);
    bool fits_3_1 = is_write ? count_fits(payload, 5, 1) : reman_function_fits(function, function->layout_3_1, length);

    if (fits_older != fits_3_1)
        is_3_1 = fits_3_1;
    return is_3_1 ? function->layout_3_1 : function->layout;
}

void reman_add_data(cursor_t *payload)
{
    layout_walk(payload, data_only);
}

void reman_functions_register(int proto)
{
    static int *ett[] = {&ett_parameter};

    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        function_names[i] = (value_string){functions[i].code, functions[i].name};
    reman_fields_register(proto);
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
