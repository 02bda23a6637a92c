/* Teach-in telegrams (EEP 3.1, Smart Acknowledge 1.7, Generic Profiles 1.4), and why a pairing fails.
 *
 *     4BS   FFFFFFTT TTTTTMMM MMMMMMMM PSIR0000     F FUNC, T TYPE, M manufacturer; P: those are given
 *           10       08       02       80           In a response (R): S supported, I ID stored
 *                                                   A5-04-01 by Thermokon
 *
 *     UTE   A0       FF        46 00         12    01    D2
 *           control  channels  manufacturer  TYPE  FUNC  R-ORG     a query of D2-01-12 by NodOn, two-way, in or out
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-teach-in.h"

#include "enocean-base/enocean-devices.h"
#include "kit/requests.h"

#define UTE_LENGTH 7
#define UTE_DUE_MS 500
#define WAIT_MS 30000 /* Long enough to pair a response that is far too late. */

enum {
    UTE_NO_RESPONSE = 0x40,
    UTE_QUERY = 0,
    UTE_RESPONSE = 1
};
enum {
    DB0_HAS_PROFILE = 0x80,
    DB0_SUPPORTED = 0x40,
    DB0_STORED = 0x20,
    DB0_RESPONSE = 0x10
};
enum {
    REQUEST_IN,
    REQUEST_OUT,
    REQUEST_EITHER
};
enum {
    RESULT_REFUSED,
    RESULT_IN,
    RESULT_OUT,
    RESULT_UNSUPPORTED
};
enum {
    CONFIRM_IN = 0x00,
    CONFIRM_OUT = 0x20
};

static int hf_kind = -1;
static int hf_profile = -1;
static int hf_result = -1;
static int hf_unanswered_in = -1;
static int hf_flags = -1;
static int hf_has_profile = -1;
static int hf_supported = -1;
static int hf_stored = -1;
static int hf_is_response = -1;
static int hf_ute_control = -1;
static int hf_two_way = -1;
static int hf_no_response = -1;
static int hf_ute_request = -1;
static int hf_ute_result = -1;
static int hf_ute_command = -1;
static int hf_channels = -1;
static int hf_gp_two_way = -1;
static int hf_gp_request = -1;
static int hf_learn_code = -1;
static int hf_learn_rssi = -1;
static int hf_learn_repeater = -1;
static int hf_answer = -1;
static int hf_answer_time = -1;
static int hf_confirm = -1;
static int hf_sensor = -1;
static int hf_mailbox = -1;

static int ett_teach_in = -1;

static expert_field ei_misaddressed = EI_INIT;
static expert_field ei_late = EI_INIT;
static expert_field ei_again = EI_INIT;
static expert_field ei_taught_out = EI_INIT;
static expert_field ei_overridden = EI_INIT;
static expert_field ei_contradicts = EI_INIT;

static const value_string kind_names[] = {
    {TEACH_IN_1BS, "1BS teach-in"},
    {TEACH_IN_4BS, "4BS teach-in"},
    {TEACH_IN_4BS_RESPONSE, "4BS teach-in response"},
    {TEACH_IN_UTE, "UTE query"},
    {TEACH_IN_UTE_RESPONSE, "UTE response"},
    {TEACH_IN_SMART_ACK, "Smart Ack learn request"},
    {TEACH_IN_SMART_ACK_ANSWER, "Smart Ack learn answer"},
    {TEACH_IN_GP, "GP teach-in"},
    {TEACH_IN_GP_RESPONSE, "GP teach-in response"},
    {TEACH_IN_SECURE, "Secure teach-in"},
    {0, NULL},
};
static const value_string request_names[] = {
    {REQUEST_IN, "Teach in"},
    {REQUEST_OUT, "Teach out"},
    {REQUEST_EITHER, "Teach in or out"},
    {0, NULL},
};
static const value_string result_names[] = {
    {RESULT_REFUSED, "Refused"},
    {RESULT_IN, "Taught in"},
    {RESULT_OUT, "Taught out"},
    {RESULT_UNSUPPORTED, "Profile not supported"},
    {0, NULL},
};
static const value_string ute_commands[] = {
    {UTE_QUERY, "Query"},
    {UTE_RESPONSE, "Response"},
    {0, NULL},
};
static const value_string all_channels[] = {
    {0xFF, "All"},
    {0, NULL},
};
static const value_string request_specials[] = {
    {0x1F, "From the sensor itself"},
    {0, NULL},
};
static const value_string answer_names[] = {
    {1, "Reply to the postmaster"},
    {2, "Acknowledge to the sensor"},
    {0, NULL},
};

static const trouble_t bad_pairing = {.kind = "teach_in",
                                      .advice = "Check the controller's learn mode, and teach it in again."};
static const trouble_t bad_entry = {.kind = "wrong_profile", .advice = "Check its entry in the list."};

static const topic_t unanswered_topic = {"the query that got no response"};

void teach_in_begin(cursor_t *data, telegram_t *telegram, teach_in_kind_t kind)
{
    proto_item *item = add_generated_uint(data->tree, hf_kind, data->tvb, data->offset, cursor_left(data), kind);

    data->tree = proto_item_add_subtree(item, ett_teach_in);
    telegram->teach_in = true;
}

/* A response goes by the name of its query, whose kind is the one before. say_result() goes on from there. */
static void begin_message(cursor_t *data, telegram_t *telegram, teach_in_kind_t kind)
{
    teach_in_begin(data, telegram, kind);
    if (kind == TEACH_IN_4BS_RESPONSE || kind == TEACH_IN_UTE_RESPONSE || kind == TEACH_IN_GP_RESPONSE)
        kind--;
    info_add(data->frame->info, "", val_to_str_const(kind, kind_names, ""));
}

static proto_item *add_profile(const cursor_t *data, int offset, int length, uint32_t code, uint16_t manufacturer)
{
    char text[EEP_NAME_SIZE];

    info_add(data->frame->info, ", ", eep_format_name(text, code));
    if (!data->tree)
        return NULL;

    proto_item *item = proto_tree_add_string(data->tree, hf_profile, data->tvb, offset, length, text);
    const eep_decoder_t *decoder = eep_find(code, manufacturer);

    proto_item_append_text(item, " (%s)", decoder ? decoder->title : "no decoder");
    return item;
}

void teach_in_announce(const frame_t *frame, telegram_t *telegram, uint32_t code, uint16_t manufacturer,
                       const char *model, proto_item *item)
{
    profile_kind_t kind = profile_kind((uint8_t)(code >> 16));
    const device_t *device = telegram->has_sender ? device_find(telegram->sender) : NULL;
    const profile_t *listed = device && kind != KIND_COUNT ? device->listed[kind] : NULL;
    char text[EEP_NAME_SIZE];
    char listed_text[EEP_NAME_SIZE];

    telegram->profile = code;
    if (frame->learn && telegram->has_sender)
        device_teach(frame, telegram->sender, code, manufacturer, model);
    if (!listed || !frame->intact)
        return;
    for (const profile_t *each = listed; each; each = each->companion) {
        if (each->code == code)
            return;
    }
    eep_format_name(listed_text, listed->code);
    /* A row in the table is the way to correct a device, but a list is as a rule made for something else. */
    if (listed->origin == ORIGIN_TABLE)
        expert_add_info_format(frame->pinfo, item, &ei_overridden, "The device table says %s instead, and is followed",
                               listed_text);
    else
        warn_trouble(frame, item, &ei_contradicts, &bad_entry, "It announces %s, but the list says %s, and is followed",
                     eep_format_name(text, code), listed_text);
}

/* A query waits under its sender's ID, with its profile as the detail and its request as the marks. */
static void pair_query(frame_t *frame, const telegram_t *telegram, teach_in_kind_t kind, uint32_t code, uint8_t request,
                       bool wanted)
{
    request_t *earlier = frame->learn ? requests_find(frame, telegram->sender) : NULL;
    uint32_t unanswered = 0;

    if (!frame->intact || !telegram->has_sender || telegram->echo)
        return;
    if (earlier) {
        /* A repeater's copy is no new query. */
        if (telegram->repeats && link_time_ns(frame->pinfo) - earlier->sent_ns <= UTE_DUE_MS * NS_PER_MS)
            return;
        unanswered = earlier->optional ? 0 : earlier->request_in;
        requests_close(frame, earlier);
    }
    requests_add(frame, &(request_t){.key = telegram->sender,
                                     .command = val_to_str_const(kind, kind_names, ""),
                                     .detail = GUINT_TO_POINTER(code),
                                     .marks = request,
                                     .timeout_ms = WAIT_MS,
                                     .optional = !wanted || telegram->sender == ENOCEAN_MASKED_ID});
    unanswered = GPOINTER_TO_UINT(frame_remember(frame, &unanswered_topic, GUINT_TO_POINTER(unanswered)));
    if (unanswered)
        warn_trouble(frame, add_generated_uint(frame->tree, hf_unanswered_in, NULL, 0, 0, unanswered), &ei_again,
                     &bad_pairing, NULL);
}

static bool is_misaddressed(const telegram_t *telegram)
{
    bool is_to_itself = telegram->destination == telegram->sender && telegram->sender != ENOCEAN_MASKED_ID;

    return telegram->destination == ENOCEAN_BROADCAST || is_to_itself;
}

/* A response without the device's address, or to a host that sent as 00000000, goes by the profile that it repeats. */
static request_t *find_query(const frame_t *frame, const telegram_t *telegram, uint32_t code)
{
    request_t *latest = NULL;

    for (request_t *each = requests_pending(frame); each; each = each->next) {
        if (each->key == telegram->destination)
            return each;
        if ((is_misaddressed(telegram) || each->key == ENOCEAN_OWN_ID) && GPOINTER_TO_UINT(each->detail) == code)
            latest = each;
    }
    return latest;
}

/* Returns the query, or NULL. */
static const request_t *pair_response(frame_t *frame, const telegram_t *telegram, uint32_t code, uint16_t manufacturer)
{
    if (!frame->intact || telegram->echo)
        return NULL;

    request_t *query = frame->learn ? find_query(frame, telegram, code) : NULL;

    /* Where the capture has missed the query, the response still tells the device's profile. */
    if (frame->learn && !query && !is_misaddressed(telegram))
        device_teach(frame, telegram->destination, code, manufacturer, NULL);
    return requests_answer(frame, query, ANSWER_REPEATS);
}

static void judge_result(frame_t *frame, proto_item *item, unsigned result, const request_t *query)
{
    if (result == RESULT_OUT && !(query && query->marks == REQUEST_OUT))
        warn_trouble(frame, item, &ei_taught_out, &bad_pairing, NULL);
    else if (result == RESULT_REFUSED || result == RESULT_UNSUPPORTED)
        requests_error_reply(frame, item, val_to_str_const(result, result_names, ""));
}

static void say_result(const cursor_t *data, unsigned result)
{
    info_answer(data->frame->info, "", val_to_str_const(result, result_names, ""));
}

static void dissect_1bs(cursor_t *data, telegram_t *telegram)
{
    begin_message(data, telegram, TEACH_IN_1BS);
    teach_in_announce(data->frame, telegram, PROFILE_ONLY_1BS, EEP_ANY_MANUFACTURER, NULL, data->tree);
    data->offset++;
}

static unsigned result_of_4bs(uint32_t flags)
{
    if (flags & DB0_STORED)
        return RESULT_IN;
    return flags & DB0_SUPPORTED ? RESULT_OUT : RESULT_UNSUPPORTED;
}

/* Eltako's colour dimmers have the shutters' profile. Their teach-in ends in 87, and its confirmation in 86. */
static const char *model_of_4bs(uint32_t word)
{
    return word == 0xFFF80D87 || word == 0xFFF80D86 ? EEP_COLOUR_DIMMER : NULL;
}

static void dissect_4bs(cursor_t *data, telegram_t *telegram)
{
    static int *const query_bits[] = {&hf_has_profile, &hf_is_response, NULL};
    static int *const response_bits[] = {&hf_has_profile, &hf_supported, &hf_stored, &hf_is_response, NULL};
    static int *const plain_bits[] = {&hf_has_profile, NULL};
    frame_t *frame = data->frame;
    uint32_t word = cursor_peek(data, 4);
    uint32_t code = PROFILE_CODE(RORG_4BS, word >> 26, word >> 19 & 0x7F);
    uint16_t manufacturer = word >> 8 & MANUFACTURER_MASK;
    bool response = word & DB0_RESPONSE;
    unsigned result = result_of_4bs(word);

    if (!(word & DB0_HAS_PROFILE)) {
        begin_message(data, telegram, TEACH_IN_4BS);
        info_add(frame->info, " ", "without a profile");
        teach_in_announce(frame, telegram, 0, EEP_ANY_MANUFACTURER, NULL, NULL);
        data->offset += 3;
        cursor_add_bits(data, hf_flags, 1, plain_bits, NULL);
        return;
    }
    begin_message(data, telegram, response ? TEACH_IN_4BS_RESPONSE : TEACH_IN_4BS);
    if (response)
        say_result(data, result);

    proto_item *item = add_profile(data, data->offset, 2, code, manufacturer);

    telegram_add_manufacturer(data, data->offset + 1, 2, manufacturer);
    data->offset += 3;
    cursor_add_bits(data, hf_flags, 1, response ? response_bits : query_bits, NULL);
    if (response) {
        item = add_generated_uint(data->tree, hf_result, data->tvb, data->offset - 1, 1, result);
        judge_result(frame, item, result, pair_response(frame, telegram, code, manufacturer));
    } else {
        teach_in_announce(frame, telegram, code, manufacturer, model_of_4bs(word), item);
        pair_query(frame, telegram, TEACH_IN_4BS, code, REQUEST_EITHER, false);
    }
}

static void judge_ute_response(frame_t *frame, const telegram_t *telegram, const request_t *query, unsigned result,
                               proto_item *item)
{
    /* A received telegram without optional data may have had an address. */
    if (is_misaddressed(telegram) && (telegram->has_destination || frame->direction == DIRECTION_TO_DEVICE)) {
        warn_trouble(frame, frame->item, &ei_misaddressed, &bad_pairing,
                     "UTE response sent to %s: a device only takes one that is addressed to it",
                     telegram->destination == ENOCEAN_BROADCAST ? "broadcast" : "its own sender");
        info_mark(frame->info, "[not addressed to the device]");
    }
    if (query && query->response_in == frame->pinfo->num && frame->outcome.response_ns > UTE_DUE_MS * NS_PER_MS) {
        warn_trouble(frame, frame->item, &ei_late, &bad_pairing, "The UTE response is late: it is due within %d ms",
                     UTE_DUE_MS);
        info_mark(frame->info, "[late]");
    }
    judge_result(frame, item, result, query);
}

static void dissect_ute(cursor_t *data, telegram_t *telegram)
{
    static int *const query_bits[] = {&hf_two_way, &hf_no_response, &hf_ute_request, &hf_ute_command, NULL};
    static int *const response_bits[] = {&hf_two_way, &hf_ute_result, &hf_ute_command, NULL};
    frame_t *frame = data->frame;
    uint32_t control = cursor_left(data) > 0 ? cursor_peek(data, 1) : 0;
    unsigned command = control & 0x0F;
    uint8_t choice = control >> 4 & 3;
    proto_item *item;

    if (command > UTE_RESPONSE) {
        info_add(frame->info, "", "UTE");
        cursor_add_said(data, hf_ute_command, 1, "command", NULL);
        telegram_undecoded(data);
        return;
    }
    begin_message(data, telegram, command == UTE_QUERY ? TEACH_IN_UTE : TEACH_IN_UTE_RESPONSE);
    if (!cursor_need(data, UTE_LENGTH, "UTE"))
        return;

    const layout_t control_field = {
        .hf = &hf_ute_control, .size = 1, .bits = command == UTE_QUERY ? query_bits : response_bits};

    layout_field(data, &control_field, NULL, &item);
    cursor_add(data, hf_channels, 1);
    if (command == UTE_QUERY)
        info_add(frame->info, ", ", val_to_str_const(choice, request_names, "Unknown request"));
    else
        say_result(data, choice);

    uint32_t code = tvb_get_letoh24(data->tvb, data->offset + 2);
    uint16_t manufacturer = tvb_get_letohs(data->tvb, data->offset) & MANUFACTURER_MASK;
    proto_item *profile = add_profile(data, data->offset + 2, 3, code, manufacturer);

    telegram_add_manufacturer(data, data->offset, 2, manufacturer);
    data->offset += 5;
    if (command == UTE_RESPONSE) {
        judge_ute_response(frame, telegram, pair_response(frame, telegram, code, manufacturer), choice, item);
        return;
    }
    teach_in_announce(frame, telegram, code, manufacturer, NULL, profile);
    pair_query(frame, telegram, TEACH_IN_UTE, code, choice, !(control & UTE_NO_RESPONSE));
}

static void dissect_learn_request(cursor_t *data, telegram_t *telegram)
{
    static const layout_t rest[] = {{.hf = &hf_learn_rssi, .size = 1}, {.hf = &hf_learn_repeater, .size = 4}, {0}};

    begin_message(data, telegram, TEACH_IN_SMART_ACK);
    if (!cursor_need(data, 5, "Manufacturer with profile"))
        return;

    uint32_t code = tvb_get_ntoh24(data->tvb, data->offset + 2);
    uint16_t manufacturer = cursor_peek(data, 2) & MANUFACTURER_MASK;

    proto_tree_add_item(data->tree, hf_learn_code, data->tvb, data->offset, 1, ENC_NA);
    teach_in_announce(data->frame, telegram, code, manufacturer, NULL,
                      add_profile(data, data->offset + 2, 3, code, manufacturer));
    telegram_add_manufacturer(data, data->offset, 2, manufacturer);
    data->offset += 5;
    layout_walk(data, rest);
}

static unsigned result_of_confirm(uint32_t confirm)
{
    if (confirm == CONFIRM_IN)
        return RESULT_IN;
    return confirm == CONFIRM_OUT ? RESULT_OUT : RESULT_REFUSED;
}

static void dissect_learn_answer(cursor_t *data, telegram_t *telegram)
{
    static const layout_t confirm_field = {.hf = &hf_confirm, .size = 1, .say = ""};
    uint32_t answer;
    uint32_t confirm;
    proto_item *item;

    begin_message(data, telegram, TEACH_IN_SMART_ACK_ANSWER);
    if (!cursor_add_uint(data, hf_answer, 1, &answer) || !try_val_to_str(answer, answer_names)) {
        telegram_undecoded(data);
        return;
    }
    cursor_add(data, hf_answer_time, 2);
    if (!layout_field(data, &confirm_field, &confirm, &item))
        return;

    unsigned result = result_of_confirm(confirm);

    add_generated_uint(data->tree, hf_result, data->tvb, data->offset - 1, 1, result);
    judge_result(data->frame, item, result, NULL);
    if (answer == 1)
        cursor_add_said(data, hf_sensor, 4, "sensor", NULL);
    else
        cursor_add_said(data, hf_mailbox, 1, "mailbox", NULL);
}

/* Only the header is decoded. The channel definitions follow it. */
static void dissect_generic(cursor_t *data, telegram_t *telegram, bool response)
{
    begin_message(data, telegram, response ? TEACH_IN_GP_RESPONSE : TEACH_IN_GP);
    if (!cursor_need(data, 2, "the header"))
        return;

    uint32_t header = cursor_peek(data, 2);
    unsigned choice = header >> (response ? 3 : 2) & 3;

    if (response) {
        say_result(data, choice);
        judge_result(data->frame, proto_tree_add_uint(data->tree, hf_result, data->tvb, data->offset + 1, 1, choice),
                     choice, NULL);
    } else {
        proto_tree_add_item(data->tree, hf_gp_two_way, data->tvb, data->offset + 1, 1, ENC_NA);
        proto_tree_add_item(data->tree, hf_gp_request, data->tvb, data->offset + 1, 1, ENC_NA);
        info_add(data->frame->info, ", ", val_to_str_const(choice, request_names, "Unknown request"));
        teach_in_announce(data->frame, telegram, 0, EEP_ANY_MANUFACTURER, NULL, NULL);
    }
    telegram_add_manufacturer(data, data->offset, 2, header >> 5);
    data->offset += 2;
    telegram_undecoded(data);
}

void teach_in_dissect(cursor_t *data, telegram_t *telegram, uint8_t rorg)
{
    if (rorg == RORG_1BS)
        dissect_1bs(data, telegram);
    else if (rorg == RORG_4BS)
        dissect_4bs(data, telegram);
    else if (rorg == RORG_UTE)
        dissect_ute(data, telegram);
    else if (rorg == RORG_SMART_ACK_REQUEST)
        dissect_learn_request(data, telegram);
    else if (rorg == RORG_SMART_ACK_ANSWER)
        dissect_learn_answer(data, telegram);
    else
        dissect_generic(data, telegram, rorg == RORG_GP_RESPONSE);
}

void teach_in_register(int proto)
{
    static const true_false_string ways = {"Two-way", "One-way"};
    static const true_false_string wishes = {"Not wanted", "Wanted"};
    static hf_register_info hf[] = {
        {&hf_kind, {"Teach-in", "enocean.teach_in", FT_UINT8, BASE_DEC, VALS(kind_names), 0x0, NULL, HFILL}},
        {&hf_profile, {"Profile", "enocean.teach_in.profile", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_result, {"Result", "enocean.teach_in.result", FT_UINT8, BASE_DEC, VALS(result_names), 0x0, NULL, HFILL}},
        {&hf_unanswered_in,
         {"Unanswered query in", "enocean.teach_in.unanswered_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_flags, {"Flags", "enocean.teach_in.flags", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_has_profile,
         {"Profile and manufacturer", "enocean.teach_in.has_profile", FT_BOOLEAN, 8, TFS(&tfs_present_absent),
          DB0_HAS_PROFILE, NULL, HFILL}},
        {&hf_supported,
         {"Profile supported", "enocean.teach_in.supported", FT_BOOLEAN, 8, TFS(&tfs_yes_no), DB0_SUPPORTED, NULL,
          HFILL}},
        {&hf_stored,
         {"Sender ID stored", "enocean.teach_in.stored", FT_BOOLEAN, 8, TFS(&tfs_yes_no), DB0_STORED, NULL, HFILL}},
        {&hf_is_response,
         {"Response", "enocean.teach_in.is_response", FT_BOOLEAN, 8, TFS(&tfs_yes_no), DB0_RESPONSE, NULL, HFILL}},
        {&hf_ute_control, {"Control", "enocean.teach_in.flags", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_two_way, {"Communication", "enocean.teach_in.two_way", FT_BOOLEAN, 8, TFS(&ways), 0x80, NULL, HFILL}},
        {&hf_no_response,
         {"Response", "enocean.teach_in.response_unwanted", FT_BOOLEAN, 8, TFS(&wishes), UTE_NO_RESPONSE, NULL, HFILL}},
        {&hf_ute_request,
         {"Request", "enocean.teach_in.request", FT_UINT8, BASE_DEC, VALS(request_names), 0x30, NULL, HFILL}},
        {&hf_ute_result,
         {"Result", "enocean.teach_in.result", FT_UINT8, BASE_DEC, VALS(result_names), 0x30, NULL, HFILL}},
        {&hf_ute_command,
         {"Command", "enocean.teach_in.command", FT_UINT8, BASE_DEC, VALS(ute_commands), 0x0F, NULL, HFILL}},
        {&hf_channels,
         {"Channels", "enocean.teach_in.channels", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(all_channels), 0x0,
          NULL, HFILL}},
        {&hf_gp_two_way, {"Communication", "enocean.teach_in.two_way", FT_BOOLEAN, 8, TFS(&ways), 0x10, NULL, HFILL}},
        {&hf_gp_request,
         {"Request", "enocean.teach_in.request", FT_UINT8, BASE_DEC, VALS(request_names), 0x0C, NULL, HFILL}},
        {&hf_learn_code,
         {"Request code", "enocean.smart_ack.request_code", FT_UINT8, BASE_HEX | BASE_SPECIAL_VALS,
          VALS(request_specials), 0xF8, NULL, HFILL}},
        {&hf_learn_rssi,
         {"Signal strength at the repeater (raw)", "enocean.smart_ack.rssi", FT_UINT8, BASE_DEC, NULL, 0x0, NULL,
          HFILL}},
        {&hf_learn_repeater,
         {"Repeater ID", "enocean.smart_ack.repeater", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_answer, {"Answer", "enocean.smart_ack.answer", FT_UINT8, BASE_DEC, VALS(answer_names), 0x0, NULL, HFILL}},
        {&hf_answer_time,
         {"Time to prepare an answer", "enocean.smart_ack.response_time", FT_UINT16, BASE_CUSTOM,
          CF_FUNC(label_milliseconds), 0x0, NULL, HFILL}},
        {&hf_confirm,
         {"Confirm code", "enocean.smart_ack.confirm", FT_UINT8, BASE_HEX, VALS(enocean_confirm_codes), 0x0, NULL,
          HFILL}},
        {&hf_sensor, {"Sensor ID", "enocean.smart_ack.sensor", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_mailbox, {"Mailbox index", "enocean.smart_ack.mailbox", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_misaddressed,
         {"enocean.teach_in.misaddressed", PI_PROTOCOL, PI_WARN, "The UTE response is not addressed to the device",
          EXPFILL}},
        {&ei_late, {"enocean.teach_in.late", PI_SEQUENCE, PI_WARN, "The UTE response is late", EXPFILL}},
        {&ei_again,
         {"enocean.teach_in.again", PI_SEQUENCE, PI_WARN, "The device asks again: its last query got no response",
          EXPFILL}},
        {&ei_taught_out,
         {"enocean.teach_in.taught_out", PI_RESPONSE_CODE, PI_WARN,
          "This response means \"taught out\": the two are not paired afterwards", EXPFILL}},
        {&ei_overridden,
         {"enocean.teach_in.overridden", PI_PROTOCOL, PI_NOTE, "The device table gives another profile", EXPFILL}},
        {&ei_contradicts,
         {"enocean.teach_in.contradicts_list", PI_PROTOCOL, PI_WARN, "The device list gives another profile", EXPFILL}},
    };
    static int *ett[] = {&ett_teach_in};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
