/* EnOcean Remote Management: the header, and pairing. reman-functions.c has the payloads. Function 606 of the shared
 * manufacturer ID 7FF, with a payload of four bytes, begins like this:
 *
 *     ESP3's packet type 7   06 06  07 FF    function, manufacturer
 *     SYS_EX                 02 7F F6 06     length in 9 bits, manufacturer in 11, function in 12
 *     edition 3.1            06 06           4 zero bits, function in 12
 *       with a manufacturer  FF F6 06        a set bit, manufacturer in 11, function in 12
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "reman/packet-reman.h"

#include "enocean-base/enocean-devices.h"
#include "kit/requests.h"
#include "reman/reman-functions.h"

void proto_register_reman(void);

#define SHARED_MANUFACTURER 0x7FF
#define FIRST_PROCEDURE 0x200
#define FIRST_ANSWER 0x600
#define FUNCTION_MASK 0xFFF
#define HAS_MANUFACTURER 0x80 /* In the first byte of edition 3.1. */
#define WAIT_MS 5000          /* An answer to a broadcast comes after a random delay of up to 2 s. */

static shared_fields_t fields;

static int hf_function = -1;
static int hf_manufacturer = -1;
static int hf_length = -1;
static int hf_packed_manufacturer = -1;
static int hf_packed_function = -1;
static int hf_has_manufacturer = -1;

typedef struct {
    uint32_t function;
    uint32_t manufacturer;
} reman_header_t;

bool reman_is_known_header(uint32_t header)
{
    uint32_t manufacturer = header >> 12 & MANUFACTURER_MASK;

    return manufacturer == SHARED_MANUFACTURER ||
           (reman_function_find(header & FUNCTION_MASK) && try_val_to_str_ext(manufacturer, &enocean_manufacturers));
}

bool reman_may_hold_key(uint32_t header)
{
    const reman_function_t *function = reman_function_find(header & FUNCTION_MASK);

    return function && function->may_hold_key;
}

static bool is_answer(uint32_t code)
{
    return code >= FIRST_ANSWER || code == REMAN_ACKNOWLEDGE;
}

/* A procedure under a manufacturer's own ID is that manufacturer's. An answer carries the ID of the device's maker
 * either way, so only its size can tell. */
static bool is_standard(const reman_function_t *function, const layout_t *layout, uint32_t manufacturer, int length)
{
    if (manufacturer == SHARED_MANUFACTURER || function->code < FIRST_PROCEDURE)
        return true;
    return is_answer(function->code) && reman_function_fits(function, layout, length);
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
static void await_answer(frame_t *frame, const reman_function_t *function, const telegram_t *telegram)
{
    request_t *earlier = find_request(frame, function->answer, telegram->destination, false);
    bool may_be_many = telegram->destination == ENOCEAN_BROADCAST || telegram->destination == ENOCEAN_MASKED_ID;

    if (earlier && telegram->repeats)
        return;
    if (earlier)
        requests_close(frame, earlier);
    requests_add(frame, &(request_t){
                            .key = function->answer,
                            .detail = GUINT_TO_POINTER(telegram->destination),
                            .device = frame->learn ? device_get(telegram->destination)->digits : NULL,
                            .protocol = "enocean",
                            .timeout_ms = WAIT_MS,
                            .optional = may_be_many || function->answer == REMAN_ACKNOWLEDGE,
                        });
}

/* Pairs the message, and begins its Info line. */
static void introduce(frame_t *frame, const reman_function_t *function, const telegram_t *telegram)
{
    bool is_paired = frame->intact && !telegram->echo;
    uint32_t answer = function->stands_for ? function->stands_for : function->code;
    const request_t *request = NULL;

    info_put(frame->info, " ");
    if (!is_answer(function->code)) {
        frame->outcome.command = function->name;
        info_add(frame->info, "", function->name);
        if (function->answer && is_paired)
            await_answer(frame, function, telegram);
        return;
    }
    if (is_paired)
        request = requests_answer(frame, find_request(frame, answer, telegram->sender, true), ANSWER_REPEATS);

    /* An acknowledgement alone does not say what it answers. */
    if (answer == REMAN_ACKNOWLEDGE) {
        frame->outcome.command = request ? request->command : function->name;
        info_answer(frame->info, request ? request->command : NULL, function->name);
    } else {
        frame->outcome.command = reman_function_answered_by(answer)->name;
        info_answer(frame->info, frame->outcome.command, "answer");
    }
}

/* Three bytes, whose first bit belongs to the field before. */
static void read_packed_ids(cursor_t *data, reman_header_t *header)
{
    proto_tree_add_item_ret_uint(data->tree, hf_packed_manufacturer, data->tvb, data->offset, 2, ENC_BIG_ENDIAN,
                                 &header->manufacturer);
    proto_tree_add_item_ret_uint(data->tree, hf_packed_function, data->tvb, data->offset + 1, 2, ENC_BIG_ENDIAN,
                                 &header->function);
    data->offset += 3;
}

static bool read_header_3_1(cursor_t *data, reman_header_t *header)
{
    static const layout_t function = {.hf = &hf_packed_function, .size = 2, .flags = LAYOUT_OPEN};
    bool has_manufacturer = cursor_left(data) > 0 && (cursor_peek(data, 1) & HAS_MANUFACTURER);

    if (!cursor_need(data, has_manufacturer ? 3 : 2, "the header"))
        return false;
    proto_tree_add_item(data->tree, hf_has_manufacturer, data->tvb, data->offset, 1, ENC_NA);
    if (has_manufacturer) {
        read_packed_ids(data, header);
        return true;
    }
    header->manufacturer = SHARED_MANUFACTURER;
    add_generated_uint(data->tree, hf_manufacturer, data->tvb, data->offset, 1, SHARED_MANUFACTURER);
    return layout_field(data, &function, &header->function, NULL);
}

static bool read_header(cursor_t *data, reman_form_t form, reman_header_t *header)
{
    static const layout_t function = {.hf = &hf_function, .size = 2, .flags = LAYOUT_OPEN, .max = FUNCTION_MASK};
    static const layout_t manufacturer = {
        .hf = &hf_manufacturer, .size = 2, .flags = LAYOUT_OPEN, .max = MANUFACTURER_MASK};

    if (form == REMAN_EDITION_3_1)
        return read_header_3_1(data, header);
    if (form == REMAN_IN_ESP3)
        return layout_field(data, &function, &header->function, NULL) &&
               layout_field(data, &manufacturer, &header->manufacturer, NULL);
    proto_tree_add_item(data->tree, hf_length, data->tvb, data->offset, 2, ENC_BIG_ENDIAN);
    data->offset++;
    read_packed_ids(data, header);
    return true;
}

static void dissect_unknown(cursor_t *data, const reman_header_t *header)
{
    frame_t *frame = data->frame;

    info_hex(frame->info, " function 0x", header->function, 3);
    if (header->manufacturer != SHARED_MANUFACTURER)
        enocean_say_manufacturer(frame->info, header->manufacturer);
    warn_expert(frame, frame->item, &fields.ei_unknown_code, "Function 0x%03X of manufacturer 0x%03X is not known",
                header->function, header->manufacturer);
    if (reman_may_hold_key(header->function) && cursor_left(data) > 0)
        warn_key_possible(frame, frame->item);
    reman_add_data(data);
}

typedef struct {
    const telegram_t *telegram;
    reman_form_t form;
} reman_call_t;

static void dissect_reman(cursor_t *data, void *context)
{
    const reman_call_t *call = context;
    reman_header_t header;

    info_add(data->frame->info, "", "ReMan");
    if (!read_header(data, call->form, &header))
        return;

    const reman_function_t *function = reman_function_find(header.function);
    const layout_t *layout = function ? reman_function_layout(function, data, call->form == REMAN_EDITION_3_1) : NULL;

    if (!function || !is_standard(function, layout, header.manufacturer, cursor_left(data))) {
        dissect_unknown(data, &header);
        return;
    }

    int length = cursor_left(data);

    introduce(data->frame, function, call->telegram);
    if (layout_walk(data, layout) && function->rest)
        function->rest(data);
    cursor_finish(data);
    /* In a payload of the wrong size, the key may lie anywhere. */
    if (function->may_hold_key && length > 0 && !reman_function_fits(function, layout, length) &&
        !data->frame->outermost->holds_key)
        warn_key_possible(data->frame, data->frame->item);
}

void reman_dissect(cursor_t *message, const telegram_t *telegram, reman_form_t form)
{
    cursor_nest(message, &fields, dissect_reman, &(reman_call_t){.telegram = telegram, .form = form});
    message->offset = message->end;
}

void proto_register_reman(void)
{
    static hf_register_info hf[] = {
        {&hf_function,
         {"Function", "reman.function", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &reman_function_names, 0x0, NULL,
          HFILL}},
        {&hf_manufacturer,
         {"Manufacturer", "reman.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers, 0x0,
          NULL, HFILL}},
        {&hf_length, {"Data length", "reman.data_length", FT_UINT16, BASE_DEC, NULL, 0xFF80, NULL, HFILL}},
        {&hf_packed_manufacturer,
         {"Manufacturer", "reman.manufacturer", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &enocean_manufacturers, 0x7FF0,
          NULL, HFILL}},
        {&hf_packed_function,
         {"Function", "reman.function", FT_UINT16, BASE_HEX | BASE_EXT_STRING, &reman_function_names, 0x0FFF, NULL,
          HFILL}},
        {&hf_has_manufacturer,
         {"Manufacturer ID", "reman.has_manufacturer", FT_BOOLEAN, 8, TFS(&tfs_present_absent), HAS_MANUFACTURER,
          "In the header of edition 3.1. Without one, the shared ID holds.", HFILL}},
    };
    int proto = shared_fields_register(&fields, "EnOcean Remote Management", "ReMan", "reman", FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    reman_functions_register(proto);
}
