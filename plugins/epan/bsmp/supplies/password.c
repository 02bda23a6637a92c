/* Finds the messages that hold a power supply's password, or may. It goes by the bytes alone, because the node may not
 * have been recognised, and the frame may be damaged.
 *
 *     50 00 03  08  34 12                          unlock_udc, and 09 for lock_udc: the password 0x1234
 *     50 00 09  1F  3E 00  00 00  00 A0 91 45      set_param of parameter 62, as a float
 *     51 00 04  00 A0 91 45                        what get_param of that parameter returns
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include <wsutil/pint.h>

/* Of the payloads above. */
#define LOCK_LENGTH 3
#define SET_PARAM_LENGTH 9
#define SET_PARAM_VALUE_OFFSET 5
#define RETURN_LENGTH 4

/* An answer that comes late is paired with a later request. For this long, any may be the one with the password. */
#define LATE_ANSWER_NS (30 * NS_PER_S)

typedef struct {
    int64_t until_ns; /* 0 unless the master has asked for the password, and has not got it. */
} awaited_t;

static const link_slot_t awaited_slot = LINK_SLOT(awaited_t);
static const topic_t password_topic = {"whether a password is awaited"};

static bool asks_for_password(const bsmp_request_t *request)
{
    return request->has_parameter && request->id == SUPPLY_GET_PARAM && request->parameter == SUPPLY_PARAMETER_PASSWORD;
}

static bool may_be_supply(const bsmp_message_t *message)
{
    const bsmp_list_t *variables = message->facts->variables;

    return message->supply || !variables || variables->length > SUPPLY_FIRST_OWN;
}

static void warn_of_password(const bsmp_message_t *message, bool certain)
{
    if (certain && message->readable && bsmp_supply_function(message->supply, SUPPLY_UNLOCK))
        warn_key_exposed(message->frame, message->command_item);
    else if (may_be_supply(message))
        warn_key_possible(message->frame, message->command_item);
}

/* Whether a call's payload has any byte of a password. */
static bool input_holds_password(const cursor_t *payload)
{
    int length = MIN(cursor_left(payload), payload->captured.length - payload->offset);

    if (length < 2)
        return false;

    const uint8_t *bytes = cursor_bytes(payload, payload->offset, length);

    if (bytes[0] == SUPPLY_SET_PARAM)
        return length > SET_PARAM_VALUE_OFFSET && pletohu16(bytes + 1) == SUPPLY_PARAMETER_PASSWORD;
    return bytes[0] == SUPPLY_UNLOCK || bytes[0] == SUPPLY_LOCK;
}

static void check_request(const bsmp_message_t *message)
{
    frame_t *frame = message->frame;
    int length = cursor_left(&message->payload);
    bool is_call = message->command == BSMP_CALL;
    bool holds = input_holds_password(&message->payload);
    bool right_length = length == LOCK_LENGTH || length == SET_PARAM_LENGTH;

    /* In a damaged frame, any one of command, content and length may be what is wrong. */
    if (is_call && holds && (right_length || message->supply))
        warn_of_password(message, true);
    else if (!frame->intact && is_call + holds + right_length >= 2)
        warn_of_password(message, false);
    if (!PINFO_FD_VISITED(frame->pinfo) && asks_for_password(message->request)) {
        awaited_t *awaited = link_state(bsmp_bus(frame->link), &awaited_slot);

        awaited->until_ns = link_time_ns(frame->pinfo) + LATE_ANSWER_NS;
    }
}

static bool is_password_awaited(const frame_t *frame)
{
    awaited_t *awaited = link_state(bsmp_bus(frame->link), &awaited_slot);
    bool pending = link_time_ns(frame->pinfo) < awaited->until_ns;

    return frame_remember(frame, &password_topic, pending ? awaited : NULL) != NULL;
}

static void check_answer(const bsmp_message_t *message)
{
    const frame_t *frame = message->frame;
    const bsmp_request_t *request = message->request;
    int length = cursor_left(&message->payload);
    bool is_return = message->command == BSMP_RETURN;

    if (request && asks_for_password(request)) {
        if (length > 0 && (is_return || !frame->intact))
            warn_of_password(message, true);
        /* Unless two requests were under way, this is the answer that was awaited. */
        if (!PINFO_FD_VISITED(frame->pinfo) && !request->overtaken && !message->doubtful)
            ((awaited_t *)link_state(bsmp_bus(frame->link), &awaited_slot))->until_ns = 0;
    } else if (length == RETURN_LENGTH && (is_return || !frame->intact)) {
        bool request_in_doubt = is_return && (!request || !request->trusted);

        if (request_in_doubt || is_password_awaited(frame))
            warn_of_password(message, false);
    }
}

void bsmp_check_password(const bsmp_message_t *message)
{
    if (message->answer)
        check_answer(message);
    else
        check_request(message);
}
