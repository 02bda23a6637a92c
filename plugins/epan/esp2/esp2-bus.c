/* Eltako's RS-485 bus of the series 14: polls, discovery and the devices' memory. The layouts are known from the
 * eltako14bus library. A frame has eight payload bytes after ORG, and then an address, or the number of a memory row.
 *
 *     A5 5A  AB  F0  00 00 00 00 00 00 00 00  09  A4    Discover address 9
 *     A5 5A  8B  F0  09 02 86 08 04 06 00 00  00  1E    the answer:
 *                    |  |  |  |  |     two bytes without a known meaning
 *                    |  |  |  |  model FSB14
 *                    |  |  |  class
 *                    |  |  last memory row
 *                    |  two addresses
 *                    from address 9 on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "esp2/esp2-bus.h"

#include "enocean-base/enocean-telegram.h"
#include "kit/dependencies.h"

#define PAYLOAD_LENGTH 8
#define ADDRESS_COUNT 256
#define ADDRESS_UNKNOWN 0 /* No device has it. */
#define LOCK_ADDRESS 0xFF
#define BASE_ID_ROW 1

enum {
    ORG_DISCOVER = 0xF0,
    ORG_READ_ROW = 0xF1,
    ORG_SELECT = 0xF2,
    ORG_WRITE_ROW = 0xF4,
    ORG_TIMEOUT = 0xF8,
    ORG_POLL = 0xFC,
    ORG_IDENTIFY = 0xFD,
    ORG_FORCED_POLL = 0xFE,
    ORG_LOCK = 0xFF,
};

enum {
    CLASS_FAM = 0x00,
    CLASS_DOUBLE = 0x0E,
};

typedef struct {
    uint16_t code;
    const char *name;
    uint8_t senders_from; /* The first memory row that holds a taught-in sender; 0 if that is not known. */
    uint32_t profile;     /* Of its status telegrams, in Eltako's reading; 0 if that is not known. */
} bus_model_t;

/* What a discovery has shown. It never changes, because earlier packets refer to it. */
typedef struct {
    const bus_model_t *model; /* NULL for one that is not listed. */
    uint16_t model_code;
    bool is_fam;
    uint32_t discovered_in;
    const profile_t *profile; /* Or NULL. */
} bus_device_t;

typedef struct {
    const bus_device_t *devices[ADDRESS_COUNT];
    uint8_t selected; /* The address that a write goes to. */
} esp2_bus_t;

static const link_slot_t bus_slot = LINK_SLOT(esp2_bus_t);
static const topic_t device_topic = {"the device at the address"};
static const topic_t selected_topic = {"the selected address"};
static const topic_t poll_topic = {"the poll that the telegram answers"};

static int hf_org = -1;
static int hf_payload = -1;
static int hf_unused = -1;
static int hf_address = -1;
static int hf_lock = -1;
static int hf_address_count = -1;
static int hf_last_row = -1;
static int hf_class = -1;
static int hf_model = -1;
static int hf_model_rest = -1;
static int hf_discovered_in = -1;
static int hf_row = -1;
static int hf_row_data = -1;
static int hf_base_id = -1;
static int hf_row_sender = -1;
static int hf_row_key = -1;
static int hf_row_function = -1;
static int hf_row_channel = -1;

static int ett_row = -1;

static const value_string org_names[] = {
    {ORG_DISCOVER, "Discover"}, {ORG_READ_ROW, "Read memory"},
    {ORG_SELECT, "Select"},     {ORG_WRITE_ROW, "Write memory"},
    {ORG_TIMEOUT, "Time-out"},  {ORG_POLL, "Poll"},
    {ORG_IDENTIFY, "Identify"}, {ORG_FORCED_POLL, "Forced poll"},
    {ORG_LOCK, "Lock or free"}, {0, NULL},
};
static const value_string lock_names[] = {
    {0x00, "Free the bus"},
    {LOCK_ADDRESS, "Lock the bus"},
    {0, NULL},
};
static const value_string class_names[] = {
    {CLASS_FAM, "Antenna module"},
    {0x08, "Device"},
    {0x0C, "Device"},
    {CLASS_DOUBLE, "Device with twice the addresses"},
    {0, NULL},
};

#define SWITCH_OR_DIMMER PROFILE_CODE(RORG_4BS, 0x38, 0x08)
#define SHUTTER PROFILE_CODE(RORG_4BS, 0x3F, 0x7F)
#define HEATING PROFILE_CODE(RORG_4BS, 0x10, 0x06)
#define METER PROFILE_CODE(RORG_4BS, 0x12, 0x01)

static const bus_model_t models[] = {
    {0x0401, "FSR14-1x or -4x", .senders_from = 8, .profile = SWITCH_OR_DIMMER},
    {0x0402, "FSR14-2x", .senders_from = 8, .profile = SWITCH_OR_DIMMER},
    {0x0404, "FUD14", .senders_from = 8, .profile = SWITCH_OR_DIMMER},
    {0x0405, "FUD14/800W", .senders_from = 8, .profile = SWITCH_OR_DIMMER},
    {0x0406, "FSB14", .senders_from = 16, .profile = SHUTTER},
    {0x0407, "FSG14", .senders_from = 12, .profile = SWITCH_OR_DIMMER},
    {0x0409, "F4SR14-LED", .senders_from = 8, .profile = SWITCH_OR_DIMMER},
    {0x040B, "FSR14M", .senders_from = 8, .profile = METER},
    {0x040E, "FMZ14", .senders_from = 8},
    {0x0416, "FAE14SSR", .senders_from = 8, .profile = HEATING},
    {0x0418, "FHK14", .senders_from = 8, .profile = HEATING},
    {0x041A, "FWG14MS", .senders_from = 0},
    {0x0434, "FDG14", .senders_from = 14, .profile = SWITCH_OR_DIMMER},
    {0x0466, "FWZ14", .profile = METER},
    {0x0467, "F3Z14D", .senders_from = 0},
    {0x0482, "FD2G14", .senders_from = 14, .profile = SWITCH_OR_DIMMER},
    {0x04A0, "FTD14", .senders_from = 8},
    {0x04FE, "FGW14-USB", .senders_from = 0},
    {0x0506, "FSB14", .senders_from = 16, .profile = SHUTTER},
    {0x0515, "FMSR14", .senders_from = 0},
    {0x0714, "FSU14", .senders_from = 0},
    {0x07FF, "FAM14", .senders_from = 0},
    {0x08FF, "FAM14", .senders_from = 0},
};

static value_string model_names[G_N_ELEMENTS(models) + 1];

/* What a request asks for. It is packed into the request's key. */
typedef struct {
    uint8_t org;
    uint8_t address;
    uint8_t row;
} question_t;

static uint32_t pack_question(question_t question)
{
    return (uint32_t)question.org << 16 | (uint32_t)question.address << 8 | question.row;
}

static question_t question_of(const request_t *request)
{
    uint32_t key = request ? request->key : 0;

    return (question_t){.org = (uint8_t)(key >> 16), .address = (uint8_t)(key >> 8), .row = (uint8_t)key};
}

static esp2_bus_t *bus_of(const frame_t *frame)
{
    return link_state(frame->link, &bus_slot);
}

bool esp2_bus_owns(uint8_t org)
{
    return org >= ORG_DISCOVER;
}

/* A device's status telegrams have its address as their ID, so it goes by that ID throughout. */
static void name_ends(const frame_t *frame, uint8_t address, bool from_device)
{
    device_end_t device = {.label = "bus"};
    device_end_t master = {.label = from_device || frame->direction == DIRECTION_TO_DEVICE ? "host" : "bus master"};

    if (address != ADDRESS_UNKNOWN) {
        device = device_end(frame->pinfo, address);
        frame_name_device(frame, device.label);
    }
    device_name_ends(frame, from_device ? device : master, from_device ? master : device);
}

static void report_sighting(const frame_t *frame, uint8_t address, sighting_role_t role)
{
    if (address == ADDRESS_UNKNOWN || !sightings_wanted())
        return;

    const char *filter =
        wmem_strdup_printf(frame->pinfo->pool, "enocean.id == %u || esp2.address == %u", address, address);

    device_report(frame, address, (sighting_t){.role = role, .filter = filter});
}

/* Shows the model that an earlier discovery has found at the address. NULL without one. */
static const bus_device_t *recall_device(const frame_t *frame, uint8_t address)
{
    const bus_device_t *device =
        frame_remember(frame, &device_topic, frame->learn ? bus_of(frame)->devices[address] : NULL);

    if (device) {
        dependencies_mark(frame, device->discovered_in);
        add_generated_uint(frame->tree, hf_model, NULL, 0, 0, device->model_code);
        add_generated_uint(frame->tree, hf_discovered_in, NULL, 0, 0, device->discovered_in);
    }
    return device;
}

/* The eight bytes of a memory row, and its number. What they mean depends on the model. */
static void dissect_row(cursor_t *data, uint8_t address)
{
    static const layout_t base_id[] = {{.hf = &hf_base_id, .size = 4, .say = "base ID"}, {0}};
    static const layout_t sender[] = {
        {.hf = &hf_row_sender, .size = 4, .say = "sender"},
        {.hf = &hf_row_key, .size = 1, .say = "key"},
        {.hf = &hf_row_function, .size = 1, .say = "function"},
        {.hf = &hf_row_channel, .size = 1, .say = "channel"},
        {0},
    };
    frame_t *frame = data->frame;
    const bus_device_t *device = recall_device(frame, address);
    unsigned senders_from = device && device->model ? device->model->senders_from : 0;
    unsigned row = tvb_get_uint8(data->tvb, data->offset + PAYLOAD_LENGTH);
    cursor_t content = *data;

    content.tree = proto_item_add_subtree(cursor_add_item(data, hf_row_data, PAYLOAD_LENGTH), ett_row);
    cursor_add_said(data, hf_row, 1, "row", NULL);
    if (device && device->is_fam && row == BASE_ID_ROW)
        layout_walk(&content, base_id);
    else if (senders_from && row >= senders_from && cursor_peek(&content, 4) != 0)
        layout_walk(&content, sender);
    else
        info_bytes(frame->info, ", data ", content.tvb, content.offset, PAYLOAD_LENGTH, PAYLOAD_LENGTH);
}

static bool is_poll(uint8_t org)
{
    return org == ORG_POLL || org == ORG_FORCED_POLL;
}

/* Silence is ordinary for the others: a poll of a device without news, a scan of a free address, a bus without FAM14.
 */
static bool needs_answer(uint8_t org)
{
    return org == ORG_READ_ROW || org == ORG_SELECT || org == ORG_WRITE_ROW;
}

/* First pass only. A FAM14 gives each command back. It also polls by itself, so a poll is always a new request. */
static bool is_fam14_echo(const frame_t *frame, question_t question)
{
    if (question.org == ORG_POLL || frame->direction != DIRECTION_TO_HOST)
        return false;
    for (const request_t *each = requests_pending(frame); each; each = each->next) {
        if (each->marks == ESP2_TO_BUS && each->key == pack_question(question))
            return true;
    }
    return false;
}

/* First pass only. A request replaces one with the same question, and a poll any poll before it. */
static void close_replaced_requests(const frame_t *frame, question_t question)
{
    for (request_t *each = requests_pending(frame); each; each = each->next) {
        bool is_same = each->key == pack_question(question);
        bool both_poll = question.org == ORG_POLL && question_of(each).org == ORG_POLL;

        if (each->marks == ESP2_TO_BUS && (is_same || both_poll))
            requests_close(frame, each);
    }
}

static void await_answer(frame_t *frame, question_t question)
{
    if (!frame->intact || (frame->learn && is_fam14_echo(frame, question)))
        return;
    if (frame->learn)
        close_replaced_requests(frame, question);

    bool asks_device = frame->learn && question.address != ADDRESS_UNKNOWN && question.org != ORG_LOCK;

    requests_add(frame, &(request_t){.key = pack_question(question),
                                     .device = asks_device ? device_get(question.address)->digits : NULL,
                                     .protocol = "enocean",
                                     .marks = ESP2_TO_BUS,
                                     .timeout_ms = ESP2_TIMEOUT_MS,
                                     .optional = !needs_answer(question.org)});
}

/* A write names no address: it goes to the device that was selected last. */
static uint8_t add_selected_address(const frame_t *frame)
{
    unsigned selected = frame->learn ? bus_of(frame)->selected : ADDRESS_UNKNOWN;

    selected = GPOINTER_TO_UINT(frame_remember(frame, &selected_topic, GUINT_TO_POINTER(selected)));
    if (selected != ADDRESS_UNKNOWN)
        add_generated_uint(frame->tree, hf_address, NULL, 0, 0, selected);
    return (uint8_t)selected;
}

static void dissect_unknown(cursor_t *body, uint32_t org)
{
    info_hex(body->frame->info, "Bus message 0x", org, 2);
    telegram_undecoded(body);
}

void esp2_bus_dissect_command(cursor_t *body)
{
    frame_t *frame = body->frame;
    uint32_t org;

    cursor_add_uint(body, hf_org, 1, &org);

    const uint8_t *payload = cursor_bytes(body, body->offset, PAYLOAD_LENGTH + 1);
    uint8_t last_byte = payload[PAYLOAD_LENGTH];
    const char *name = try_val_to_str(org, org_names);
    question_t question = {.org = (uint8_t)org, .address = last_byte};

    if (!name) {
        dissect_unknown(body, org);
        return;
    }
    frame->outcome.command = org == ORG_LOCK ? val_to_str_const(last_byte, lock_names, name) : name;
    info_add(frame->info, "", frame->outcome.command);
    if (org == ORG_WRITE_ROW) {
        question.address = add_selected_address(frame);
        question.row = last_byte;
        dissect_row(body, question.address);
    } else if (org == ORG_READ_ROW) {
        question.row = payload[PAYLOAD_LENGTH - 1];
        cursor_add(body, hf_unused, PAYLOAD_LENGTH - 1);
        cursor_add_said(body, hf_row, 1, "row", NULL);
        cursor_add(body, hf_address, 1);
    } else {
        cursor_add(body, hf_unused, PAYLOAD_LENGTH);
        cursor_add(body, org == ORG_LOCK ? hf_lock : hf_address, 1);
    }
    if (org == ORG_SELECT && frame->learn)
        bus_of(frame)->selected = question.address;
    name_ends(frame, org == ORG_LOCK ? ADDRESS_UNKNOWN : question.address, false);
    await_answer(frame, question);
}

/* How well an answer with this ORG, address and row fits a waiting request: 0 not at all, 2 best. */
static int fit_of(question_t answer, question_t question)
{
    switch (answer.org) {
    case ORG_POLL:
        return is_poll(question.org) && question.address == answer.address ? 2 : 0;
    case ORG_TIMEOUT:
        return question.org == ORG_POLL ? 1 : 2;
    case ORG_DISCOVER:
        if (question.org == ORG_LOCK)
            return 1;
        return question.org == ORG_DISCOVER && question.address == answer.address ? 2 : 0;
    case ORG_READ_ROW:
        return question.org == ORG_READ_ROW && question.row == answer.row ? 2 : 0;
    default:
        return question.org == answer.org ? 2 : 0;
    }
}

/* The latest of the requests that fit best: a device on the bus answers at once or never. */
static request_t *find_request(const frame_t *frame, question_t answer)
{
    request_t *best = NULL;
    int best_fit = 1;

    for (request_t *each = frame->learn ? requests_pending(frame) : NULL; each; each = each->next) {
        int fit = each->marks == ESP2_TO_BUS ? fit_of(answer, question_of(each)) : 0;

        if (fit >= best_fit) {
            best = each;
            best_fit = fit;
        }
    }
    return best;
}

static const bus_model_t *find_model(uint32_t code)
{
    int row;

    return try_val_to_str_idx(code, model_names, &row) ? &models[row] : NULL;
}

static void learn_device(const frame_t *frame, unsigned first, unsigned count, bool is_fam, uint32_t model_code)
{
    const bus_model_t *model = find_model(model_code);
    bus_device_t *device = wmem_new(wmem_file_scope(), bus_device_t);

    *device = (bus_device_t){
        .model = model,
        .model_code = (uint16_t)model_code,
        .is_fam = is_fam,
        .discovered_in = frame->pinfo->num,
    };
    if (model && model->profile)
        device->profile = profile_make(
            &(profile_t){.code = model->profile, .manufacturer = MANUFACTURER_ELTAKO, .origin = ORIGIN_MODEL});
    for (unsigned address = MAX(first, 1); address < MIN(first + MAX(count, 1), ADDRESS_COUNT); address++)
        bus_of(frame)->devices[address] = device;
}

static void dissect_discovery(cursor_t *data)
{
    frame_t *frame = data->frame;
    uint32_t address;
    uint32_t count;
    uint32_t device_class;
    uint32_t model;

    cursor_add_uint(data, hf_address, 1, &address);
    cursor_add_uint(data, hf_address_count, 1, &count);
    cursor_add(data, hf_last_row, 1);
    cursor_add_uint(data, hf_class, 1, &device_class);
    cursor_add_uint(data, hf_model, 2, &model);
    cursor_add(data, hf_model_rest, 2);
    cursor_add(data, hf_unused, 1);
    if (device_class == CLASS_DOUBLE)
        count *= 2;
    if (find_model(model))
        info_add(frame->info, "", find_model(model)->name);
    else
        info_hex(frame->info, "model 0x", model, 4);
    info_uint(frame->info, ", ", count);
    info_add(frame->info, " ", plurality(count, "address", "addresses"));
    if (frame->learn)
        learn_device(frame, address, count, device_class == CLASS_FAM, model);
}

void esp2_bus_dissect_answer(cursor_t *body)
{
    frame_t *frame = body->frame;
    uint32_t org;
    proto_item *item;

    cursor_add_field(body, hf_org, 1, &org, &item);
    if (!try_val_to_str(org, org_names) || is_poll((uint8_t)org)) {
        dissect_unknown(body, org);
        return;
    }

    const uint8_t *payload = cursor_bytes(body, body->offset, PAYLOAD_LENGTH + 1);
    question_t answer = {.org = (uint8_t)org, .address = payload[0], .row = payload[PAYLOAD_LENGTH]};
    const request_t *request = requests_answer(frame, find_request(frame, answer), ANSWER_FINAL);
    question_t question = question_of(request);
    uint8_t address = question.org == ORG_LOCK ? ADDRESS_UNKNOWN : question.address;

    frame->outcome.command = request ? request->command : NULL;
    if (org == ORG_DISCOVER) {
        info_answer(frame->info, request ? request->command : "Discover", "");
        name_ends(frame, answer.address, true);
        report_sighting(frame, answer.address, SIGHTING_HEARD);
        dissect_discovery(body);
        return;
    }
    name_ends(frame, address, true);
    if (address != ADDRESS_UNKNOWN)
        add_generated_uint(frame->tree, hf_address, NULL, 0, 0, address);
    if (org == ORG_TIMEOUT) {
        info_answer(frame->info, frame->outcome.command, "time-out on the bus");
        if (needs_answer(question.org)) {
            report_sighting(frame, address, SIGHTING_ADDRESSED);
            requests_error_reply(frame, item, "the device has not answered on the bus");
        }
    } else {
        report_sighting(frame, address, SIGHTING_HEARD);
        info_answer(frame->info, request ? request->command : val_to_str_const(org, org_names, ""), "OK");
    }
    if (org == ORG_READ_ROW)
        dissect_row(body, address);
    else
        cursor_add_rest(body, hf_payload);
}

const profile_t *esp2_bus_note_status(frame_t *frame, uint32_t sender)
{
    if (sender == ADDRESS_UNKNOWN || sender >= ADDRESS_COUNT)
        return NULL;

    request_t *poll = find_request(frame, (question_t){.org = ORG_POLL, .address = (uint8_t)sender});

    add_generated_uint(frame->tree, hf_address, NULL, 0, 0, sender);
    /* An FGW14-USB passes a status on without the poll, so one that comes alone gets no note. */
    poll = frame_remember(frame, &poll_topic, poll);
    if (poll) {
        requests_answer(frame, poll, ANSWER_FINAL);
        frame->outcome.command = poll->command;
        info_answer(frame->info, poll->command, "");
    }

    const bus_device_t *device = recall_device(frame, (uint8_t)sender);

    return device ? device->profile : NULL;
}

void esp2_bus_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_org,
         {"ORG", "esp2.org", FT_UINT8, BASE_HEX, VALS(org_names), 0x0, "The command on the Eltako bus", HFILL}},
        {&hf_payload,
         {"Payload", "esp2.payload", FT_BYTES, BASE_NONE, NULL, 0x0, "Bytes of an answer that have no known layout",
          HFILL}},
        {&hf_unused, {"Unused", "esp2.unused", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_address,
         {"Bus address", "esp2.address", FT_UINT8, BASE_DEC, NULL, 0x0,
          "A device, or one of its channels, on the Eltako bus", HFILL}},
        {&hf_lock,
         {"Lock", "esp2.lock", FT_UINT8, BASE_HEX, VALS(lock_names), 0x0,
          "While the bus is locked, the FAM14 does not poll", HFILL}},
        {&hf_address_count,
         {"Number of addresses", "esp2.address_count", FT_UINT8, BASE_DEC, NULL, 0x0,
          "How many bus addresses the device takes, as a rule one for each channel", HFILL}},
        {&hf_last_row, {"Last memory row", "esp2.last_row", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_class, {"Device class", "esp2.class", FT_UINT8, BASE_HEX, VALS(class_names), 0x0, NULL, HFILL}},
        {&hf_model, {"Model", "esp2.model", FT_UINT16, BASE_HEX, VALS(model_names), 0x0, NULL, HFILL}},
        {&hf_model_rest,
         {"Further bytes", "esp2.model.rest", FT_BYTES, BASE_NONE, NULL, 0x0,
          "They follow the model, and have no known meaning", HFILL}},
        {&hf_discovered_in,
         {"Discovered in", "esp2.model.discovered_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "The answer that has named the model at this address", HFILL}},
        {&hf_row,
         {"Memory row", "esp2.row", FT_UINT8, BASE_DEC, NULL, 0x0, "A device's memory has rows of 8 bytes", HFILL}},
        {&hf_row_data, {"Row's content", "esp2.row.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_base_id,
         {"Base ID", "esp2.base_id", FT_UINT32, BASE_HEX, NULL, 0x0,
          "The first of the 128 IDs that the gateway may send with", HFILL}},
        {&hf_row_sender,
         {"Taught-in sender", "esp2.row.sender", FT_UINT32, BASE_HEX, NULL, 0x0,
          "The ID of a switch, sensor or host that the device obeys", HFILL}},
        {&hf_row_key,
         {"Key", "esp2.row.key", FT_UINT8, BASE_DEC, NULL, 0x0,
          "The sender's button: 5 is the left rocker, and 6 the right", HFILL}},
        {&hf_row_function,
         {"Function", "esp2.row.function", FT_UINT8, BASE_DEC, NULL, 0x0, "Eltako's number for what the sender does",
          HFILL}},
        {&hf_row_channel,
         {"Channel", "esp2.row.channel", FT_UINT8, BASE_DEC, NULL, 0x0,
          "A bit for each channel that obeys. A dimmer with one channel may keep a speed here.", HFILL}},
    };
    static int *ett[] = {&ett_row};

    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        model_names[i] = (value_string){models[i].code, models[i].name};
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
