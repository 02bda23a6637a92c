/* Wired M-Bus (EN 13757-2): the link layer, and its pairing. From the CI on, a frame is wm_bus's.
 *
 *     E5                                   acknowledgement
 *     10 C A sum 16                        short frame
 *     68 L L 68 C A CI data... sum 16      long frame
 *
 *     C  bit 6: from the master; bits 3-0: the function. From the master, bit 5 is the frame count bit and bit 4 says
 *        that it is valid. From a slave, bit 5 asks to be polled for an alarm and bit 4 for a pause
 *     A  0 to 250: a slave's primary address; FD: the selected slave; FE: any, which answers; FF: all, and none answers
 *
 *     10 7B 05 80 16                                REQ_UD2 to slave 5, frame count bit 1
 *     68 09 09 68 08 05 78 04 13 E8 03 00 00 87 16  its RSP_UD, with one record: 1 m³
 *
 * Only the master speaks unasked, and it waits for each answer.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/dependencies.h"
#include "kit/devices.h"
#include "kit/ends.h"
#include "kit/registry.h"
#include "kit/requests.h"
#include "kit/sightings.h"
#include "kit/stats.h"
#include "m_bus/m_bus-content.h"

void proto_register_m_bus(void);

/* At 300 baud a slave may take 1.15 s to begin, and its longest frame takes 9.6 s. */
#define TIMEOUT_MS 12000

#define LOWEST_BAUD_RATE 300U
#define NO_CI (-1)

enum {
    CONTROL_FCB = 0x20,
    CONTROL_FCV = 0x10,
    CONTROL_ACD = 0x20,
    CONTROL_DFC = 0x10,
};

/* The values of m_bus.format. */
enum {
    FORMAT_ACK,
    FORMAT_SHORT,
    FORMAT_CONTROL,
    FORMAT_LONG,
};

/* C and A; a control frame has a CI too. */
#define SHORT_FRAME_COUNTED 2

/* In request_t.marks. Its key is the address, and its detail the selection that address FD stood for. */
#define ONLY_ACK_ANSWERS 1

/* A short or a long frame. */
typedef struct {
    uint8_t control;
    uint8_t address;
    int ci;           /* Or NO_CI. */
    const char *name; /* Of the function, or NULL. */
    cursor_t content; /* From the CI to the last data byte. */
} message_t;

typedef struct {
    const selection_t *selection;  /* NULL while none is known. */
    bool was_heard[UINT8_MAX + 1]; /* By primary address. */
} bus_t;

/* A CI that only the wire has, or that means something else on the radio. */
typedef struct {
    uint8_t first;
    uint8_t last;
    const char *name;
    void (*dissect)(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first);
    const char *command; /* For the Info line and the statistics, in place of SND_UD. */
    bool msb_first;
    bool has_records;
} wired_ci_t;

static const link_slot_t bus_slot = LINK_SLOT(bus_t);
static const topic_t selection_topic = {"the selection"};

static shared_fields_t fields;

static int hf_format = -1;
static int hf_ack = -1;
static int hf_start = -1;
static int hf_length = -1;
static int hf_length_again = -1;
static int hf_control = -1;
static int hf_from_master = -1;
static int hf_fcb = -1;
static int hf_fcv = -1;
static int hf_acd = -1;
static int hf_dfc = -1;
static int hf_function = -1;
static int hf_address = -1;
static int hf_command = -1;
static int hf_new_address = -1;
static int hf_baud_rate = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;
static int hf_stop = -1;

static expert_field ei_checksum = EI_INIT;
static expert_field ei_stop = EI_INIT;
static expert_field ei_msb_first = EI_INIT;

/* For the Source and Destination columns. Filled in at registration. */
static const char *slave_names[UINT8_MAX + 1];

static const value_string formats[] = {
    {FORMAT_ACK, "Single character"},
    {FORMAT_SHORT, "Short frame"},
    {FORMAT_CONTROL, "Control frame"},
    {FORMAT_LONG, "Long frame"},
    {0, NULL},
};
static const value_string functions[] = {
    {M_BUS_RSP_UD, "RSP_UD"},   {M_BUS_RSP_SKE, "RSP_SKE"}, {M_BUS_SND_NKE, "SND_NKE"}, {M_BUS_SND_UD, "SND_UD"},
    {M_BUS_REQ_SKE, "REQ_SKE"}, {M_BUS_REQ_UD1, "REQ_UD1"}, {M_BUS_REQ_UD2, "REQ_UD2"}, {0, NULL},
};
static const value_string function_meanings[] = {
    {M_BUS_RSP_UD, "RSP_UD, data from the slave"},
    {M_BUS_RSP_SKE, "RSP_SKE, link status"},
    {M_BUS_SND_NKE, "SND_NKE, reset the link"},
    {M_BUS_SND_UD, "SND_UD, data to the slave"},
    {M_BUS_REQ_SKE, "REQ_SKE, request the link status"},
    {M_BUS_REQ_UD1, "REQ_UD1, request alarms"},
    {M_BUS_REQ_UD2, "REQ_UD2, request data"},
    {0, NULL},
};
static const value_string special_addresses[] = {
    {M_BUS_ADDRESS_UNCONFIGURED, "Unconfigured"},
    {M_BUS_ADDRESS_SELECTED, "The selected slave"},
    {M_BUS_ADDRESS_ANY, "Any slave, which answers"},
    {M_BUS_ADDRESS_BROADCAST, "All slaves, and none answers"},
    {0, NULL},
};

static void dissect_no_data(wm_bus_packet_t *packet _U_, cursor_t *cursor, void *msb_first _U_)
{
    cursor_finish(cursor);
}

static void dissect_as_bytes(wm_bus_packet_t *packet _U_, cursor_t *cursor, void *msb_first _U_)
{
    cursor_undecoded(cursor);
}

static void dissect_command_msb_first(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first _U_)
{
    wm_bus_dissect_msb_first(packet, cursor, true);
}

#define ONLY(ci) .first = (ci), .last = (ci)

static const wired_ci_t wired_cis[] = {
    {ONLY(M_BUS_CI_SELECT), .name = "Select a slave", .dissect = m_bus_dissect_selection, .command = "Select"},
    {ONLY(M_BUS_CI_SELECT_MSB_FIRST), .name = "Select a slave, MSB first", .dissect = m_bus_dissect_selection,
     .command = "Select", .msb_first = true},
    {ONLY(M_BUS_CI_SYNCHRONIZE), .name = "Synchronize", .dissect = dissect_as_bytes, .command = "Synchronize"},
    {ONLY(M_BUS_CI_SEND_MSB_FIRST), .name = "Command, MSB first", .dissect = dissect_command_msb_first,
     .has_records = true},
    {ONLY(M_BUS_CI_FIXED), .name = "Fixed data structure", .dissect = m_bus_dissect_fixed},
    {ONLY(M_BUS_CI_FIXED_MSB_FIRST), .name = "Fixed data structure, MSB first", .dissect = m_bus_dissect_fixed,
     .msb_first = true},
    {ONLY(M_BUS_CI_VARIABLE_MSB_FIRST), .name = "Records, MSB first", .dissect = m_bus_dissect_records_msb_first,
     .has_records = true},
    {.first = M_BUS_CI_BAUD_FIRST,
     .last = M_BUS_CI_BAUD_LAST,
     .name = "Set the baud rate",
     .dissect = dissect_no_data,
     .command = "Set Baud Rate"},
};

static const wired_ci_t *find_wired_ci(int ci)
{
    for (size_t i = 0; i < G_N_ELEMENTS(wired_cis); i++) {
        if (ci >= wired_cis[i].first && ci <= wired_cis[i].last)
            return &wired_cis[i];
    }
    return NULL;
}

/* Returns the secondary address that the content names. */
static wm_bus_address_t dissect_content(const message_t *message, const char *slave, bool goes_by_id)
{
    const cursor_t *content = &message->content;
    frame_t *frame = content->frame;
    const wired_ci_t *own = find_wired_ci(message->ci);
    bool msb_first = own && own->msb_first;
    wm_bus_outer_link_t outer_link = {.context = &msb_first, .device = slave, .goes_by_id = goes_by_id};

    if (message->ci == NO_CI)
        return (wm_bus_address_t){.has_id = false};
    if (own) {
        outer_link.dissect_content = own->dissect;
        outer_link.ci_name = own->name;
    }
    if (own && own->has_records)
        expert_add_info(frame->pinfo, frame->item, &ei_msb_first);
    return wm_bus_dissect_from_ci(frame, tvb_new_subset_length(content->tvb, content->offset, cursor_left(content)),
                                  &outer_link);
}

static const char *slave_name(uint8_t address, const selection_t *selection)
{
    return selection ? selection->id : slave_names[address];
}

static void name_slave(frame_t *frame, direction_t direction, const char *slave)
{
    frame_infer_direction(frame, direction);
    if (direction == DIRECTION_TO_DEVICE)
        frame_name_ends(frame, "master", slave);
    else
        frame_name_ends(frame, slave, "master");
    frame_name_device(frame, slave);
}

/* A slave that is read by selection goes by its meter's id, or by the name that the list has for that. */
static void name_selected_slave(frame_t *frame, direction_t direction, const uint8_t *address)
{
    const char *id = wmem_strdup(frame->pinfo->pool, wm_bus_name(address).id);
    const char *name = frame->intact ? wm_bus_listed_name(address) : NULL;
    bool is_asked = direction == DIRECTION_TO_DEVICE;

    name_slave(frame, direction, name ? name : id);
    ends_identify(frame, is_asked ? NULL : id, is_asked ? id : NULL);
}

static void name_addressed_slave(frame_t *frame, direction_t direction, uint8_t address, const selection_t *selection)
{
    if (selection && m_bus_selection_is_exact(selection))
        name_selected_slave(frame, direction, selection->address);
    else
        name_slave(frame, direction, slave_name(address, selection));
}

/* This is the slave as the master reaches it. wm_bus reports the meter that its data is from. */
static void report_slave(const frame_t *frame, uint8_t address, const selection_t *selection)
{
    bool is_one_slave = selection ? m_bus_selection_is_exact(selection) : address < M_BUS_ADDRESS_SELECTED;

    if (frame->learn && !selection)
        ((bus_t *)link_state(frame->link, &bus_slot))->was_heard[address] = true;
    /* No neighbour is on the user's own wire. */
    if (is_one_slave && sightings_wanted())
        sightings_report(frame, &(sighting_t){.device = slave_name(address, selection),
                                              .name = selection ? wm_bus_listed_name(selection->address) : NULL,
                                              .listed = known_list_is_set()});
}

static void name_command(frame_t *frame, const char *command)
{
    frame->outcome.command = command;
    add_generated_string(frame->tree, hf_command, frame->tvb, 0, 0, command);
}

/* Whether the message is a selection, which is then in `selection`. */
static bool read_selection(const message_t *message, selection_t *selection)
{
    cursor_t data = message->content;

    data.offset++;
    return (message->ci == M_BUS_CI_SELECT || message->ci == M_BUS_CI_SELECT_MSB_FIRST) &&
           m_bus_read_selection(&data, message->ci == M_BUS_CI_SELECT_MSB_FIRST, selection);
}

/* Returns the selection that a request to address FD is for, or NULL. `made` is the one that it makes itself, or NULL.
 * A selection holds until the next one, or until SND_NKE goes to that address. */
static const selection_t *follow_selection(const frame_t *frame, const message_t *message, const selection_t *made)
{
    const selection_t *selection = NULL;

    if (message->address != M_BUS_ADDRESS_SELECTED)
        return NULL;
    if (frame->learn) {
        bus_t *bus = link_state(frame->link, &bus_slot);

        if (made)
            bus->selection = memcpy(first_pass_alloc(sizeof *made), made, sizeof *made);
        selection = bus->selection;
        if ((message->control & M_BUS_FUNCTION_MASK) == M_BUS_SND_NKE)
            bus->selection = NULL;
    }
    return frame_remember(frame, &selection_topic, selection);
}

/* Masters scan the bus with SND_NKE, and each empty address must not be a finding of its own. */
static const char *who_is_to_answer(const frame_t *frame, const message_t *message, const selection_t *selection)
{
    bool resets = (message->control & M_BUS_FUNCTION_MASK) == M_BUS_SND_NKE;
    const bus_t *bus = link_state(frame->link, &bus_slot);

    if (resets && message->address < M_BUS_ADDRESS_SELECTED && !bus->was_heard[message->address])
        return "unheard slaves";
    return slave_name(message->address, selection);
}

static void queue_request(frame_t *frame, const message_t *message, const selection_t *selection, bool selects)
{
    bool resets = (message->control & M_BUS_FUNCTION_MASK) == M_BUS_SND_NKE;
    /* Masters search with wildcards, and deselect whether or not a slave is selected. */
    bool searches = selects && selection && !m_bus_selection_is_exact(selection);
    bool deselects = resets && message->address == M_BUS_ADDRESS_SELECTED;
    request_t *earlier = frame->learn ? requests_pending(frame) : NULL;

    if (earlier)
        requests_close(frame, earlier);
    if (message->address != M_BUS_ADDRESS_BROADCAST)
        requests_add(frame, &(request_t){.key = message->address,
                                         .detail = (void *)selection,
                                         .device = frame->learn ? who_is_to_answer(frame, message, selection) : NULL,
                                         .marks = resets || selects ? ONLY_ACK_ANSWERS : 0,
                                         .timeout_ms = TIMEOUT_MS,
                                         .optional = searches || deselects || !message->name});
}

static void add_baud_rate(const message_t *message)
{
    const cursor_t *content = &message->content;
    uint32_t rate = LOWEST_BAUD_RATE << (message->ci - M_BUS_CI_BAUD_FIRST);

    add_generated_uint(content->tree, hf_baud_rate, content->tvb, content->offset, 1, rate);
    info_quantity(content->frame->info, ", ", rate, 0, "baud");
}

/* CI 51 with the one record 01 7A and an address is how a slave is commissioned. */
static void add_new_address(const message_t *message)
{
    static const uint8_t opening[] = {M_BUS_CI_SEND, 0x01, 0x7A};
    const cursor_t *content = &message->content;
    int at = content->offset + (int)sizeof opening;

    if (content->end != at + 1 || tvb_memeql(content->tvb, content->offset, opening, sizeof opening) != 0)
        return;

    uint8_t address = tvb_get_uint8(content->tvb, at);

    add_generated_uint(content->tree, hf_new_address, content->tvb, at, 1, address);
    info_uint(content->frame->info, ", new primary address ", address);
}

static void dissect_request(frame_t *frame, const message_t *message)
{
    const wired_ci_t *own = find_wired_ci(message->ci);
    const char *command = own && own->command ? own->command : message->name;
    selection_t made;
    bool selects = read_selection(message, &made);
    const selection_t *selection = follow_selection(frame, message, selects ? &made : NULL);
    const char *slave = slave_name(message->address, selection);

    name_addressed_slave(frame, DIRECTION_TO_DEVICE, message->address, selection);
    name_command(frame, command ? command : "Unknown function");
    info_add(frame->info, "", frame->outcome.command);
    if (!command)
        info_hex(frame->info, " 0x", message->control, 2);
    if (selects)
        m_bus_say_selection(frame->info, " ", &made);
    else if (message->ci == NO_CI && (message->control & CONTROL_FCV))
        info_uint(frame->info, ", frame count bit ", (message->control & CONTROL_FCB) != 0);
    else if (frame->intact && message->ci >= M_BUS_CI_BAUD_FIRST && message->ci <= M_BUS_CI_BAUD_LAST)
        add_baud_rate(message);
    if (selection)
        m_bus_show_selection(frame, selection);
    if (frame->intact)
        queue_request(frame, message, selection, selects);
    if (message->ci != NO_CI && message->address == M_BUS_ADDRESS_BROADCAST && m_bus_is_dlms(&message->content))
        m_bus_dissect_dlms(message->content);
    else
        dissect_content(message, slave, false);
    if (frame->intact)
        add_new_address(message);
}

/* Ties an answer to `waiting`, which may be NULL, and begins the Info line. Returns its request, or NULL. */
static const request_t *begin_answer(frame_t *frame, request_t *waiting, const char *result)
{
    const request_t *request = requests_answer(frame, waiting, ANSWER_FINAL);

    info_answer(frame->info, request ? request->command : NULL, result);
    if (!request)
        return NULL;
    name_command(frame, request->command);
    dependencies_mark(frame, request->request_in);
    if (request->detail)
        m_bus_show_selection(frame, request->detail);
    return request;
}

static void dissect_ack(tvbuff_t *tvb, frame_t *frame)
{
    add_generated_uint(frame->tree, hf_format, tvb, 0, 1, FORMAT_ACK);
    proto_tree_add_item(frame->tree, hf_ack, tvb, 0, 1, ENC_NA);

    const request_t *request = begin_answer(frame, frame->learn ? requests_pending(frame) : NULL, "ACK");

    /* Only its request tells who sent it. */
    if (request) {
        name_addressed_slave(frame, DIRECTION_TO_HOST, (uint8_t)request->key, request->detail);
        report_slave(frame, (uint8_t)request->key, request->detail);
    } else {
        frame_infer_direction(frame, DIRECTION_TO_HOST);
        frame_name_ends(frame, "slave", "master");
    }
}

static bool means_any_primary_address(uint32_t address)
{
    return address == M_BUS_ADDRESS_SELECTED || address == M_BUS_ADDRESS_ANY;
}

/* A slave answers with its primary address, however it was asked. */
static request_t *find_request(const frame_t *frame, uint8_t address)
{
    request_t *request = frame->learn ? requests_pending(frame) : NULL;

    if (!request || request->marks == ONLY_ACK_ANSWERS)
        return NULL;
    return request->key == address || means_any_primary_address(request->key) ? request : NULL;
}

static void dissect_response(frame_t *frame, const message_t *message)
{
    const request_t *request =
        begin_answer(frame, find_request(frame, message->address), message->name ? message->name : "unknown function");
    const selection_t *selection = request ? request->detail : NULL;
    const char *slave = slave_name(message->address, selection);

    if (!message->name)
        info_hex(frame->info, " 0x", message->control, 2);
    if (message->control & CONTROL_ACD)
        info_add(frame->info, ", ", "alarm waiting");
    if (message->control & CONTROL_DFC)
        info_add(frame->info, ", ", "buffer full");
    name_addressed_slave(frame, DIRECTION_TO_HOST, message->address, selection);
    report_slave(frame, message->address, selection);
    if (frame->intact && message->ci == M_BUS_CI_ERROR)
        requests_error_reply(frame, frame->item, "application error");

    wm_bus_address_t address = dissect_content(message, slave, selection != NULL);

    /* Slaves that are read by selection often share one primary address. */
    if (selection && address.has_id) {
        name_selected_slave(frame, DIRECTION_TO_HOST, address.bytes);
        m_bus_check_selection(frame, selection, &address);
    }
}

static void dissect_control(cursor_t *cursor, message_t *message)
{
    static int *const master_bits[] = {&hf_from_master, &hf_fcb, &hf_fcv, &hf_function, NULL};
    static int *const slave_bits[] = {&hf_from_master, &hf_acd, &hf_dfc, &hf_function, NULL};
    frame_t *frame = cursor->frame;
    uint8_t control = (uint8_t)cursor_peek(cursor, 1);
    layout_t field = {.hf = &hf_control, .size = 1, .bits = control & M_BUS_FROM_MASTER ? master_bits : slave_bits};
    proto_item *item;

    layout_field(cursor, &field, NULL, &item);
    message->control = control;
    message->name = try_val_to_str(control & M_BUS_FUNCTION_MASK, functions);
    if (message->name)
        proto_item_append_text(item, " (%s)", try_val_to_str(control & M_BUS_FUNCTION_MASK, function_meanings));
    else
        warn_expert(frame, item, &fields.ei_unknown_code, "C field: unknown code 0x%02X", control);
}

/* The checksum covers the bytes from `start` up to `end`, where it stands. */
static void dissect_trailer(tvbuff_t *tvb, frame_t *frame, int start, int end)
{
    uint8_t sum = m_bus_checksum(tvb_get_ptr(tvb, start, end - start), (size_t)(end - start));

    proto_tree_add_checksum(frame->tree, tvb, end, hf_checksum, hf_checksum_status, &ei_checksum, frame->pinfo, sum,
                            ENC_NA, PROTO_CHECKSUM_VERIFY);

    proto_item *stop = proto_tree_add_item(frame->tree, hf_stop, tvb, end + 1, 1, ENC_NA);

    if (tvb_get_uint8(tvb, end + 1) != M_BUS_STOP) {
        expert_add_info(frame->pinfo, stop, &ei_stop);
        info_mark(frame->info, "[bad stop byte]");
    }
}

static void dissect_m_bus(tvbuff_t *tvb, frame_t *frame)
{
    static const layout_t short_header[] = {{.hf = &hf_start, .size = 1}, {0}};
    static const layout_t long_header[] = {
        {.hf = &hf_start, .size = 1},
        {.hf = &hf_length, .size = 1},
        {.hf = &hf_length_again, .size = 1},
        {.hf = &hf_start, .size = 1},
        {0},
    };
    uint8_t first = tvb_get_uint8(tvb, 0);

    if (first == M_BUS_ACK) {
        dissect_ack(tvb, frame);
        return;
    }

    bool is_long = first == M_BUS_START_LONG;
    int start = is_long ? M_BUS_LONG_HEADER_LENGTH : M_BUS_SHORT_HEADER_LENGTH;
    int counted = is_long ? tvb_get_uint8(tvb, 1) : SHORT_FRAME_COUNTED;
    unsigned long_format = counted > SHORT_FRAME_COUNTED + 1 ? FORMAT_LONG : FORMAT_CONTROL;
    cursor_t cursor = cursor_over(frame, tvb, 0, start + counted, ENC_LITTLE_ENDIAN);
    message_t message;

    add_generated_uint(frame->tree, hf_format, tvb, 0, 1, is_long ? long_format : FORMAT_SHORT);
    layout_walk(&cursor, is_long ? long_header : short_header);
    dissect_control(&cursor, &message);
    message.address = (uint8_t)cursor_peek(&cursor, 1);
    cursor_add(&cursor, hf_address, 1);
    message.ci = is_long ? (int)cursor_peek(&cursor, 1) : NO_CI;
    message.content = cursor;
    if (message.control & M_BUS_FROM_MASTER)
        dissect_request(frame, &message);
    else
        dissect_response(frame, &message);
    dissect_trailer(tvb, frame, start, cursor.end);
}

static void fill_slave_names(void)
{
    for (unsigned address = 0; address < M_BUS_ADDRESS_SELECTED; address++)
        slave_names[address] = wmem_strdup_printf(wmem_epan_scope(), "slave %u", address);
    slave_names[M_BUS_ADDRESS_SELECTED] = "selected slave";
    slave_names[M_BUS_ADDRESS_ANY] = "any slave";
    slave_names[M_BUS_ADDRESS_BROADCAST] = "broadcast";
}

void proto_register_m_bus(void)
{
    static const unit_name_string baud = {" baud", NULL};
    static hf_register_info hf[] = {
        {&hf_format, {"Frame format", "m_bus.format", FT_UINT8, BASE_DEC, VALS(formats), 0x0, NULL, HFILL}},
        {&hf_ack, {"Acknowledgement", "m_bus.ack", FT_UINT8, BASE_HEX, NULL, 0x0, "The frame of one byte, E5", HFILL}},
        {&hf_start,
         {"Start", "m_bus.start", FT_UINT8, BASE_HEX, NULL, 0x0, "10 in a short frame, 68 in a long one", HFILL}},
        {&hf_length,
         {"L field", "m_bus.length", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How many bytes there are from the C field to the last of the data", HFILL}},
        {&hf_length_again, {"L field, repeated", "m_bus.length.repeated", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_control, {"C field", "m_bus.control", FT_UINT8, BASE_HEX, NULL, 0x0, "The function and its flags", HFILL}},
        {&hf_from_master,
         {"From the master", "m_bus.control.from_master", FT_BOOLEAN, 8, TFS(&tfs_yes_no), M_BUS_FROM_MASTER, NULL,
          HFILL}},
        {&hf_fcb,
         {"Frame count bit", "m_bus.control.fcb", FT_BOOLEAN, 8, NULL, CONTROL_FCB,
          "Changed to ask for the next part of the data, kept to ask for the same part again", HFILL}},
        {&hf_fcv,
         {"Frame count valid", "m_bus.control.fcv", FT_BOOLEAN, 8, NULL, CONTROL_FCV,
          "The slave is to heed the frame count bit", HFILL}},
        {&hf_acd,
         {"Access demand", "m_bus.control.acd", FT_BOOLEAN, 8, NULL, CONTROL_ACD,
          "The slave has an alarm, and asks for REQ_UD1", HFILL}},
        {&hf_dfc,
         {"Data flow control", "m_bus.control.dfc", FT_BOOLEAN, 8, NULL, CONTROL_DFC, "The slave can take no more data",
          HFILL}},
        {&hf_function, {"Function", "m_bus.control.function", FT_UINT8, BASE_HEX, NULL, 0x0F, NULL, HFILL}},
        {&hf_address,
         {"Address", "m_bus.address", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(special_addresses), 0x0,
          "The slave's primary address, in either direction", HFILL}},
        {&hf_command,
         {"Command", "m_bus.command", FT_STRING, BASE_NONE, NULL, 0x0, "The same for a request and its answer", HFILL}},
        {&hf_new_address,
         {"New primary address", "m_bus.new_address", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The slave answers to this one from here on", HFILL}},
        {&hf_baud_rate,
         {"Baud rate", "m_bus.baud_rate", FT_UINT32, BASE_DEC | BASE_UNIT_STRING, &baud, 0x0,
          "The slave acknowledges at the old rate, and then uses this one", HFILL}},
        {&hf_checksum, {"Checksum", "m_bus.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "m_bus.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
        {&hf_stop, {"Stop", "m_bus.stop", FT_UINT8, BASE_HEX, NULL, 0x0, "Always 16", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"m_bus.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
        {&ei_stop, {"m_bus.stop.bad", PI_CHECKSUM, PI_ERROR, "Bad stop byte [should be 0x16]", EXPFILL}},
        {&ei_msb_first,
         {"m_bus.msb_first", PI_PROTOCOL, PI_CHAT, "The records have their MSB first, and are shown reversed",
          EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "m_bus", .fields = &fields, .framer = &m_bus_framer, .dissect = dissect_m_bus};
    int proto = shared_fields_register(&fields, "Wired M-Bus (EN 13757-2)", "Wired M-Bus", "m_bus",
                                       FIELDS_STREAM | FIELDS_REQUESTS);

    fill_slave_names();
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    m_bus_register_selection(proto);
    m_bus_register_fixed(proto);
    m_bus_register_dlms(proto);
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
