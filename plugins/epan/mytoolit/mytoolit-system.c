/* MyTooliT's System block (section 11.2), but for its Bluetooth command. The State command has one byte:
 *
 *     | 7: set | 6: unused | 5 4: location | 3: unused | 2 1 0: state |        25 is Get, Application, Operating
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "mytoolit/mytoolit-health.h"
#include "mytoolit/mytoolit-values.h"

enum {
    COMMAND_NODE_STATUS = 0x05,
    COMMAND_ERROR_STATUS = 0x06,
};

#define STATE_SET 0x80
#define STATE_LOCATION 0x30
#define STATE_STATE 0x07

#define STATUS_SIZE 4
#define STATUS_ERROR 0x01
#define STATUS_STATE 0x0E
#define STATUS_RADIO_ACTIVE 0x40
#define STATUS_SEND_FAILURE 0x01
#define STATUS_ADC_OVERRUN 0x02

/* Standby, operating, startup and "no change". */
#define HEALTHY_STATES (1 << 2 | 1 << 5 | 1 << 6 | 1 << 7)

static int hf_state_byte = -1;
static int hf_location = -1;
static int hf_state = -1;
static int hf_state_reason = -1;
static int hf_reason = -1;
static int hf_status = -1;
static int hf_status_error = -1;
static int hf_status_state = -1;
static int hf_radio_enabled = -1;
static int hf_can_enabled = -1;
static int hf_radio_active = -1;
static int hf_status_mask = -1;
static int hf_error_status = -1;
static int hf_radio_failure = -1;
static int hf_adc_overrun = -1;
static int hf_can_failure = -1;
static int hf_routing_subcommand = -1;
static int hf_routing_port = -1;
static int hf_routing_counter = -1;

static const value_string locations[] = {
    {0, "No change"}, {1, "Bootloader"}, {2, "Application"}, {3, "Reserved"}, {0, NULL},
};
static const value_string states[] = {
    {0, "Failure"},
    {1, "Error"},
    {2, "Standby"},
    {3, "Graceful degradation 2"},
    {4, "Graceful degradation 1"},
    {5, "Operating"},
    {6, "Startup"},
    {7, "No change"},
    {0, NULL},
};
static const value_string state_reasons[] = {
    {1, "Set state not available"},
    {2, "Wrong subscriber"},
    {0, NULL},
};
static const value_string routing_subcommands[] = {
    {1, "Frames sent"},      {2, "Send failures"},  {3, "Bytes sent"}, {4, "Frames received"},
    {5, "Receive failures"}, {6, "Bytes received"}, {0, NULL},
};

static void dissect_reset(mytoolit_message_t *message, cursor_t *payload _U_)
{
    /* A node restarts once it has acknowledged. Nobody acknowledges the silent broadcast. */
    if (!message->frame->learn)
        return;
    mytoolit_expect_silence(message);
    if (!message->id.request)
        mytoolit_node_reset(mytoolit_device(message), message->frame);
    for (unsigned number = 0; message->device == MYTOOLIT_SILENT_BROADCAST && number < MYTOOLIT_NODES; number++) {
        if (message->bus->nodes[number])
            mytoolit_node_reset(message->bus->nodes[number], message->frame);
    }
}

static void report_state(frame_t *frame, proto_item *item, unsigned state)
{
    info_add(frame->info, ", state: ", states[state].strptr);
    if (!(HEALTHY_STATES >> state & 1))
        warn_fault(frame, item, "State: %s", states[state].strptr);
}

static void report_flag(frame_t *frame, proto_item *item, const char *meaning)
{
    info_add(frame->info, ", ", meaning);
    warn_fault(frame, item, "The node reports: %s", meaning);
}

static void dissect_state(mytoolit_message_t *message, cursor_t *payload)
{
    static int *const bits[] = {&hf_mytoolit_set, &hf_location, &hf_state, NULL};
    static const layout_t state_byte = {.hf = &hf_state_byte, .size = 1, .bits = bits};
    frame_t *frame = message->frame;
    uint32_t byte;
    proto_item *item;

    if (!layout_field(payload, &state_byte, &byte, &item))
        return;
    info_add(frame->info, ", ", byte & STATE_SET ? "Set" : "Get");
    if (message->id.request && !(byte & STATE_SET))
        return;
    if (byte & STATE_LOCATION)
        info_add(frame->info, ", location: ", locations[(byte & STATE_LOCATION) >> 4].strptr);
    if (message->id.request)
        info_add(frame->info, ", state: ", states[byte & STATE_STATE].strptr);
    else
        report_state(frame, item, byte & STATE_STATE);
}

static void explain_state_error(const mytoolit_message_t *message, cursor_t *payload)
{
    /* A general error is followed by zeros. */
    if (message->head.bytes[1])
        cursor_add_said(payload, hf_state_reason, 1, "", NULL);
}

/* Holders and transceivers define their status words differently. */
static layout_t status_word(const mytoolit_message_t *message)
{
    static int *const node[] = {&hf_status_error, &hf_status_state, NULL};
    static int *const stu[] = {&hf_status_error, &hf_status_state, &hf_radio_enabled,
                               &hf_can_enabled,  &hf_radio_active, NULL};
    static int *const sth_errors[] = {&hf_radio_failure, &hf_adc_overrun, NULL};
    static int *const stu_errors[] = {&hf_can_failure, NULL};
    bool is_stu = mytoolit_is_stu(message->device);

    if (message->id.command == COMMAND_NODE_STATUS)
        return (layout_t){.hf = &hf_status, .size = STATUS_SIZE, .bits = is_stu ? stu : node};
    if (is_stu)
        return (layout_t){.hf = &hf_error_status, .size = STATUS_SIZE, .bits = stu_errors};
    return (layout_t){
        .hf = &hf_error_status, .size = STATUS_SIZE, .bits = mytoolit_is_sth(message->device) ? sth_errors : NULL};
}

static void report_node_status(const mytoolit_message_t *message, proto_item *item, uint32_t word)
{
    report_state(message->frame, item, (word & STATUS_STATE) >> 1);
    if (word & STATUS_ERROR)
        report_flag(message->frame, item, "error");
    if (mytoolit_is_stu(message->device))
        info_add(message->frame->info, ", ", word & STATUS_RADIO_ACTIVE ? "connected" : "not connected");
}

static void report_error_status(const mytoolit_message_t *message, proto_item *item, uint32_t word)
{
    bool is_sth = mytoolit_is_sth(message->device);
    uint32_t defined = 0;

    if (is_sth)
        defined = STATUS_SEND_FAILURE | STATUS_ADC_OVERRUN;
    else if (mytoolit_is_stu(message->device))
        defined = STATUS_SEND_FAILURE;
    if (!word)
        info_add(message->frame->info, ", ", "no errors");
    if (word & defined & STATUS_SEND_FAILURE)
        report_flag(message->frame, item, is_sth ? "Bluetooth send failure" : "CAN send failure");
    if (word & defined & STATUS_ADC_OVERRUN)
        report_flag(message->frame, item, "ADC overrun");
    if (word & ~defined)
        report_flag(message->frame, item, "undefined error flags");
}

static void dissect_status(mytoolit_message_t *message, cursor_t *payload)
{
    static const layout_t mask_field = {.hf = &hf_status_mask, .size = STATUS_SIZE, .flags = LAYOUT_OPTIONAL};
    layout_t field = status_word(message);
    uint32_t word;
    proto_item *item;

    /* The word in a request is all zeros, and its bits would read as "Failure". */
    if (message->id.request && !message->head.bytes[0]) {
        field.bits = NULL;
        field.flags = LAYOUT_OPTIONAL;
    }
    if (!layout_field(payload, &field, &word, &item))
        return;
    if (!message->id.request && message->id.command == COMMAND_NODE_STATUS)
        report_node_status(message, item, word);
    else if (!message->id.request)
        report_error_status(message, item, word);
    layout_field(payload, &mask_field, NULL, NULL);
}

/* Section 11.2.4.3 gives the word five bytes, and doubts it. The last four are taken. */
static void explain_status_error(const mytoolit_message_t *message, cursor_t *payload)
{
    const layout_t layout[] = {
        {.hf = &hf_reason, .size = 1}, {.hf = &hf_mytoolit_reserved, .size = 2}, status_word(message), {0}};

    if (message->length >= MYTOOLIT_CLASSIC_PAYLOAD)
        layout_walk(payload, layout);
}

static const layout_t routing_request[] = {
    {.hf = &hf_routing_subcommand, .size = 1, .say = ""},
    {.hf = &hf_routing_port, .size = 1, .say = "port"},
    {0},
};
static const layout_t routing_reply[] = {
    {.hf = &hf_routing_subcommand, .size = 1, .say = ""},
    {.hf = &hf_routing_port, .size = 1, .say = "port"},
    {.hf = &hf_routing_counter, .size = 6, .say = "count", .custom = mytoolit_add_counter},
    {0},
};

/* The heuristic must not take just any 8 bytes for a reply. No counter comes near its top byte. */
static int measure_routing(const mytoolit_head_t *head)
{
    bool plausible =
        try_val_to_str(head->bytes[0], routing_subcommands) && head->bytes[1] < MYTOOLIT_NODES && !head->bytes[2];

    return plausible ? MYTOOLIT_CLASSIC_PAYLOAD : 0;
}

static const mytoolit_command_t commands[] = {
    {.block = MYTOOLIT_SYSTEM, .number = 0x00, .name = "Verboten", .flags = MYTOOLIT_FORBIDDEN},
    {.block = MYTOOLIT_SYSTEM, .number = 0x01, .name = "Reset", .dissect = dissect_reset},
    {.block = MYTOOLIT_SYSTEM,
     .number = 0x02,
     .name = "State",
     .request_size = 1,
     .reply_size = 1,
     .dissect = dissect_state,
     .explain_error = explain_state_error},
    {.block = MYTOOLIT_SYSTEM, .number = 0x03, .name = "Mode", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_SYSTEM, .number = 0x04, .name = "Alarm", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_SYSTEM,
     .number = COMMAND_NODE_STATUS,
     .name = "Node Status",
     .request_size = 0,
     .reply_size = 1,
     .dissect = dissect_status,
     .explain_error = explain_status_error},
    {.block = MYTOOLIT_SYSTEM,
     .number = COMMAND_ERROR_STATUS,
     .name = "Error Status",
     .request_size = 0,
     .reply_size = 1,
     .dissect = dissect_status,
     .explain_error = explain_status_error},
    {.block = MYTOOLIT_SYSTEM, .number = 0x07, .name = "Status Word 2", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_SYSTEM, .number = 0x08, .name = "Status Word 3", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_SYSTEM, .number = 0x09, .name = "Test", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_SYSTEM, .number = 0x0A, .name = "Log", .flags = MYTOOLIT_OPAQUE},
    {.block = MYTOOLIT_SYSTEM,
     .number = 0x0C,
     .name = "Routing",
     .request_size = 2,
     .reply_size = 8,
     .request = routing_request,
     .reply = routing_reply,
     .measure = measure_routing,
     .echo = 1},
    {0},
};

const mytoolit_command_t *mytoolit_register_system(int proto)
{
    static hf_register_info hf[] = {
        {&hf_state_byte, {"State byte", "mytoolit.state.raw", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_location,
         {"Location", "mytoolit.location", FT_UINT8, BASE_DEC, VALS(locations), STATE_LOCATION,
          "Which program the node runs", HFILL}},
        {&hf_state, {"State", "mytoolit.state", FT_UINT8, BASE_DEC, VALS(states), STATE_STATE, NULL, HFILL}},
        {&hf_state_reason,
         {"Reason", "mytoolit.error.reason", FT_UINT8, BASE_DEC, VALS(state_reasons), 0x0, NULL, HFILL}},
        {&hf_reason, {"Reason", "mytoolit.error.reason", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_status, {"Node status", "mytoolit.status", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_status_error,
         {"Error", "mytoolit.status.error", FT_BOOLEAN, 32, TFS(&tfs_yes_no), STATUS_ERROR, NULL, HFILL}},
        {&hf_status_state,
         {"Network state", "mytoolit.status.state", FT_UINT32, BASE_DEC, VALS(states), STATUS_STATE, NULL, HFILL}},
        {&hf_radio_enabled,
         {"Radio port", "mytoolit.status.radio_enabled", FT_BOOLEAN, 32, TFS(&tfs_enabled_disabled), 0x10, NULL,
          HFILL}},
        {&hf_can_enabled,
         {"CAN port", "mytoolit.status.can_enabled", FT_BOOLEAN, 32, TFS(&tfs_enabled_disabled), 0x20, NULL, HFILL}},
        {&hf_radio_active,
         {"Connected by Bluetooth", "mytoolit.status.radio_active", FT_BOOLEAN, 32, TFS(&tfs_yes_no),
          STATUS_RADIO_ACTIVE, NULL, HFILL}},
        {&hf_status_mask, {"Status word mask", "mytoolit.status.mask", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_error_status, {"Error status", "mytoolit.error_status", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_radio_failure,
         {"Bluetooth send failure", "mytoolit.error_status.radio", FT_BOOLEAN, 32, TFS(&tfs_yes_no),
          STATUS_SEND_FAILURE, NULL, HFILL}},
        {&hf_adc_overrun,
         {"ADC overrun", "mytoolit.error_status.adc_overrun", FT_BOOLEAN, 32, TFS(&tfs_yes_no), STATUS_ADC_OVERRUN,
          NULL, HFILL}},
        {&hf_can_failure,
         {"CAN send failure", "mytoolit.error_status.can", FT_BOOLEAN, 32, TFS(&tfs_yes_no), STATUS_SEND_FAILURE, NULL,
          HFILL}},
        {&hf_routing_subcommand,
         {"Subcommand", "mytoolit.subcommand", FT_UINT8, BASE_DEC, VALS(routing_subcommands), 0x0, NULL, HFILL}},
        {&hf_routing_port,
         {"Port", "mytoolit.routing.port", FT_UINT8, BASE_DEC, VALS(mytoolit_node_names), 0x0,
          "The node that the port leads to", HFILL}},
        {&hf_routing_counter, {"Counter", "mytoolit.routing.counter", FT_UINT48, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return commands;
}
