/* ESP3's Smart Acknowledge commands and events (sections 2.4.3 to 2.4.5, and 2.6).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean-base/enocean-devices.h"
#include "enocean-base/enocean-telegram.h"
#include "esp3/esp3-message.h"

static int hf_priority = -1;
static int hf_is_postmaster = -1;
static int hf_has_mailbox = -1;
static int hf_good_rssi = -1;
static int hf_local = -1;
static int hf_manufacturer = -1;
static int hf_profile = -1;
static int hf_rssi = -1;
static int hf_rssi_dbm = -1;
static int hf_postmaster = -1;
static int hf_client = -1;
static int hf_controller = -1;
static int hf_hops = -1;
static int hf_response_time = -1;
static int hf_confirm = -1;
static int hf_learn_mode = -1;
static int hf_learn_kind = -1;
static int hf_learn_timeout = -1;
static int hf_mailbox = -1;
static int hf_mailboxes = -1;
static int hf_mailbox_state = -1;
static int hf_reclaims = -1;

static const value_string learn_kinds[] = {
    {0, "Simple"},
    {1, "Advanced"},
    {2, "Advanced, select repeater"},
    {0, NULL},
};
static const value_string mailbox_states[] = {
    {0, "Empty"},
    {1, "Full"},
    {2, "Does not exist"},
    {0, NULL},
};
static const value_string postmaster_specials[] = {
    {0, "Postmaster off"},
    {0, NULL},
};
static const value_string rssi_specials[] = {
    {0xFF, "Sent"},
    {0, NULL},
};

static void add_profile(const cursor_t *at, const layout_t *field)
{
    char text[EEP_NAME_SIZE];

    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size,
                          eep_format_name(text, cursor_peek(at, field->size)));
    info_add(at->frame->info, ", ", text);
}

static int *const priority_bits[] = {&hf_is_postmaster, &hf_has_mailbox, &hf_good_rssi, &hf_local, NULL};
static const layout_scale_t rssi_dbm = {.hf = &hf_rssi_dbm, .factor = -1};

static const layout_t confirm_learn[] = {
    {.hf = &hf_priority, .size = 1, .bits = priority_bits},
    {.hf = &hf_manufacturer, .size = 2, .flags = LAYOUT_OPEN},
    {.hf = &hf_profile, .size = 3, .custom = add_profile},
    {.hf = &hf_rssi, .size = 1, .say = "heard at", .scale = &rssi_dbm},
    {.hf = &hf_postmaster, .size = 4},
    {.hf = &hf_client, .size = 4, .say = "client"},
    {.hf = &hf_hops, .size = 1},
    {0},
};
static const layout_t confirmation[] = {
    {.hf = &hf_response_time, .size = 2}, {.hf = &hf_confirm, .size = 1, .say = ""}, {0}};
static const layout_t learn_write[] = {
    {.hf = &hf_learn_mode, .size = 1, .say = "learn mode"},
    {.hf = &hf_learn_kind, .size = 1, .say = "kind"},
    {.hf = &hf_learn_timeout, .size = 4, .say = "time-out"},
    {0},
};
static const layout_t learn_mode[] = {
    {.hf = &hf_learn_mode, .size = 1, .say = "learn mode"}, {.hf = &hf_learn_kind, .size = 1, .say = "kind"}, {0}};
static const layout_t learn_confirm[] = {
    {.hf = &hf_response_time, .size = 2},
    {.hf = &hf_confirm, .size = 1, .say = ""},
    {.hf = &hf_postmaster, .size = 4},
    {.hf = &hf_client, .size = 4, .say = "client"},
    {0},
};
static const layout_t learn_request[] = {{.hf = &hf_manufacturer, .size = 2, .flags = LAYOUT_OPEN},
                                         {.hf = &hf_profile, .size = 3, .custom = add_profile},
                                         {0}};
static const layout_t client[] = {{.hf = &hf_client, .size = 4, .say = "client"}, {0}};
static const layout_t learned_client[] = {
    {.hf = &hf_client, .size = 4, .say = "client"},
    {.hf = &hf_controller, .size = 4},
    {.hf = &hf_mailbox, .size = 1},
    {0},
};
static const layout_t reclaims[] = {{.hf = &hf_reclaims, .size = 1, .say = "tries"}, {0}};
static const layout_t mailboxes[] = {{.hf = &hf_mailboxes, .size = 1, .say = "mailboxes", .max = 28}, {0}};
static const layout_t mailbox[] = {
    {.hf = &hf_client, .size = 4, .say = "client"}, {.hf = &hf_controller, .size = 4, .say = "controller"}, {0}};
static const layout_t mailbox_state[] = {{.hf = &hf_mailbox_state, .size = 1, .say = "mailbox"}, {0}};

static const value_string mailbox_errors[] = {
    {RET_ERROR, "the mailbox does not exist"},
    {0, NULL},
};

static const esp3_message_t messages[] = {
    {ESP3_EVENT, 0x01, "SA_RECLAIM_NOT_SUCCESSFUL", .data = NULL},
    {ESP3_EVENT, 0x02, "SA_CONFIRM_LEARN", .data = confirm_learn, .reply = confirmation},
    {ESP3_EVENT, 0x03, "SA_LEARN_ACK", .data = confirmation, .answer = ESP3_MAYBE_ANSWERED},
    {ESP3_SMART_ACK_COMMAND, 0x01, "SA_WR_LEARNMODE", .data = learn_write},
    {ESP3_SMART_ACK_COMMAND, 0x02, "SA_RD_LEARNMODE", .reply = learn_mode},
    {ESP3_SMART_ACK_COMMAND, 0x03, "SA_WR_LEARNCONFIRM", .data = learn_confirm},
    {ESP3_SMART_ACK_COMMAND, 0x04, "SA_WR_CLIENTLEARNRQ", .data = learn_request},
    {ESP3_SMART_ACK_COMMAND, 0x05, "SA_WR_RESET", .data = client},
    {ESP3_SMART_ACK_COMMAND, 0x06, "SA_RD_LEARNEDCLIENTS", .reply = learned_client, .reply_record = "Client"},
    {ESP3_SMART_ACK_COMMAND, 0x07, "SA_WR_RECLAIMS", .data = reclaims},
    {ESP3_SMART_ACK_COMMAND, 0x08, "SA_WR_POSTMASTER", .data = mailboxes},
    {ESP3_SMART_ACK_COMMAND, 0x09, "SA_RD_MAILBOX_STATUS", .data = mailbox, .reply = mailbox_state},
    {ESP3_SMART_ACK_COMMAND, 0x0A, "SA_DEL_MAILBOX", .data = mailbox, .errors = mailbox_errors},
    {0},
};

const esp3_message_t *esp3_register_smart_ack_messages(int proto)
{
    static hf_register_info hf[] = {
        {&hf_priority,
         {"Postmaster priority", "esp3.smart_ack.priority", FT_UINT8, BASE_HEX, NULL, 0x0,
          "How well the candidate is suited to keep the sensor's mailbox", HFILL}},
        {&hf_is_postmaster,
         {"Already postmaster", "esp3.smart_ack.priority.postmaster", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x08, NULL,
          HFILL}},
        {&hf_has_mailbox,
         {"Room for a mailbox", "esp3.smart_ack.priority.mailbox", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x04, NULL, HFILL}},
        {&hf_good_rssi,
         {"Good RSSI", "esp3.smart_ack.priority.good_rssi", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x02, NULL, HFILL}},
        {&hf_local, {"Local", "esp3.smart_ack.priority.local", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x01, NULL, HFILL}},
        {&hf_manufacturer,
         {"Manufacturer", "esp3.smart_ack.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers,
          MANUFACTURER_MASK, NULL, HFILL}},
        {&hf_profile, {"Profile", "esp3.smart_ack.profile", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_rssi,
         {"RSSI", "esp3.smart_ack.rssi", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(rssi_specials), 0x0, NULL,
          HFILL}},
        {&hf_rssi_dbm,
         {"Signal strength", "esp3.smart_ack.rssi.dbm", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0, NULL,
          HFILL}},
        {&hf_postmaster,
         {"Postmaster candidate ID", "esp3.smart_ack.postmaster", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_client, {"Client ID", "esp3.smart_ack.client", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_controller, {"Controller ID", "esp3.smart_ack.controller", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_hops,
         {"Hop count", "esp3.smart_ack.hops", FT_UINT8, BASE_DEC, NULL, 0x0, "How many repeaters lie on the way",
          HFILL}},
        {&hf_response_time,
         {"Time to prepare an answer", "esp3.smart_ack.response_time", FT_UINT16, BASE_CUSTOM,
          CF_FUNC(label_milliseconds), 0x0, NULL, HFILL}},
        {&hf_confirm,
         {"Confirm code", "esp3.smart_ack.confirm", FT_UINT8, BASE_HEX, VALS(enocean_confirm_codes), 0x0, NULL, HFILL}},
        {&hf_learn_mode,
         {"Learn mode", "esp3.smart_ack.learn.mode", FT_UINT8, BASE_DEC, VALS(esp3_off_on), 0x0, NULL, HFILL}},
        {&hf_learn_kind,
         {"Kind of learn mode", "esp3.smart_ack.learn.kind", FT_UINT8, BASE_DEC, VALS(learn_kinds), 0x0, NULL, HFILL}},
        {&hf_learn_timeout,
         {"Learn time-out", "esp3.smart_ack.learn.timeout", FT_UINT32, BASE_CUSTOM, CF_FUNC(label_milliseconds), 0x0,
          "0 means 60 s", HFILL}},
        {&hf_mailbox, {"Mailbox index", "esp3.smart_ack.mailbox", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_mailboxes,
         {"Mailboxes", "esp3.smart_ack.mailboxes", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(postmaster_specials),
          0x0, NULL, HFILL}},
        {&hf_mailbox_state,
         {"Mailbox state", "esp3.smart_ack.mailbox_state", FT_UINT8, BASE_DEC, VALS(mailbox_states), 0x0, NULL, HFILL}},
        {&hf_reclaims,
         {"Reclaim tries", "esp3.smart_ack.reclaims", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How often a sensor asks its mailbox for an answer", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return messages;
}
