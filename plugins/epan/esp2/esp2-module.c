/* The commands of a TCM 120 module, and its messages. The codes are known from FHEM.
 *
 *     A5 5A  AB  58  00 00 00 00 00 00 00 00 00  03    RD_IDBASE
 *     A5 5A  8B  98  FF 9A 3C 80 00 00 00 00 00  78    INF_IDBASE, base ID FF9A3C80
 *                |   |           unused
 *                ORG its data
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "esp2/esp2-module.h"

#include "enocean/enocean-gateway.h"

enum {
    SET_IDBASE = 0x18,
};

enum {
    MESSAGE_OK = 0x58,
    INF_RX_SENSITIVITY = 0x88,
    INF_INIT = 0x89,
    INF_SW_VER = 0x8C,
    INF_IDBASE = 0x98,
    INF_MODEM_STATUS = 0xA8,
};

typedef struct {
    uint8_t org;
    const char *name;
    const layout_t *layout;
    uint8_t answer;    /* Of a command: the message that answers it. */
    bool takes_ok;     /* Of a command: OK answers it too. */
    bool optional;     /* Of a command: it is no fault if nothing answers. */
    const char *error; /* Of a message: what has gone wrong. */
} module_code_t;

static int hf_command = -1;
static int hf_message = -1;
static int hf_base_id = -1;
static int hf_sensitivity = -1;
static int hf_version = -1;
static int hf_modem = -1;
static int hf_modem_id = -1;
static int hf_text = -1;

static const value_string sensitivities[] = {
    {0, "Low"},
    {1, "High"},
    {0, NULL},
};
static const value_string modem_states[] = {
    {0, "Off"},
    {1, "On"},
    {0, NULL},
};

static const layout_t base_id[] = {
    {.hf = &hf_base_id, .size = 4, .say = "base ID", .min = 0xFF800000, .max = 0xFFFFFF80},
    {0},
};
static const layout_t sensitivity[] = {{.hf = &hf_sensitivity, .size = 1, .say = "sensitivity"}, {0}};
static const layout_t version[] = {{.hf = &hf_version, .size = 4, .say = "version", .custom = enocean_add_version},
                                   {0}};
static const layout_t modem_id[] = {{.hf = &hf_modem_id, .size = 2, .say = "modem ID"}, {0}};
static const layout_t modem_status[] = {
    {.hf = &hf_modem, .size = 1, .say = "modem"},
    {.hf = &hf_modem_id, .size = 2, .say = "modem ID"},
    {0},
};
static const layout_t text[] = {{.hf = &hf_text, .size = LAYOUT_REST, .say = "text"}, {0}};

static const module_code_t commands[] = {
    {0x08, "SET_RX_SENSITIVITY", .layout = sensitivity, .answer = INF_RX_SENSITIVITY, .takes_ok = true},
    {0x09, "SLEEP", .answer = MESSAGE_OK, .optional = true},
    {0x0A, "RESET", .answer = INF_INIT, .takes_ok = true, .optional = true},
    {SET_IDBASE, "SET_IDBASE", .layout = base_id, .answer = INF_IDBASE, .takes_ok = true},
    {0x28, "MODEM_ON", .layout = modem_id, .answer = INF_MODEM_STATUS, .takes_ok = true},
    {0x2A, "MODEM_OFF", .answer = INF_MODEM_STATUS, .takes_ok = true},
    {0x48, "RD_RX_SENSITIVITY", .answer = INF_RX_SENSITIVITY},
    {0x4B, "RD_SW_VER", .answer = INF_SW_VER},
    {0x58, "RD_IDBASE", .answer = INF_IDBASE},
    {0x68, "RD_MODEM_STATUS", .answer = INF_MODEM_STATUS},
    {0},
};

static const module_code_t messages[] = {
    {0x08, "ERR_SYNTAX_H_SEQ", .error = "the header is wrong"},
    {0x09, "ERR_SYNTAX_LENGTH", .error = "the length is wrong"},
    {0x0A, "ERR_SYNTAX_CHKSUM", .error = "the checksum is wrong"},
    {0x0B, "ERR_SYNTAX_ORG", .error = "the ORG is wrong"},
    {0x0C, "ERR_MODEM_DUP_ID", .error = "another module has this modem ID"},
    {0x19, "ERR", .error = "the command has failed"},
    {0x1A, "ERR_IDRANGE", .error = "the base ID is out of range"},
    {0x22, "ERR_TX_IDRANGE", .error = "the sender is outside the base ID range"},
    {0x28, "ERR_MODEM_NOTWANTEDACK", .error = "an acknowledgement came unasked"},
    {0x29, "ERR_MODEM_NOTACK", .error = "no acknowledgement came"},
    {MESSAGE_OK, "OK", .layout = NULL},
    {INF_RX_SENSITIVITY, "INF_RX_SENSITIVITY", .layout = sensitivity},
    {INF_INIT, "INF_INIT", .layout = text},
    {INF_SW_VER, "INF_SW_VER", .layout = version},
    {INF_IDBASE, "INF_IDBASE", .layout = base_id},
    {INF_MODEM_STATUS, "INF_MODEM_STATUS", .layout = modem_status},
    {0},
};

/* A module answers these with OK or an error. A gateway to the Eltako bus is silent. */
static const module_code_t unknown_command = {.name = "Unknown command", .answer = MESSAGE_OK, .optional = true};
static const module_code_t telegram_to_send = {.name = "Telegram to send", .answer = MESSAGE_OK, .optional = true};

static value_string command_names[G_N_ELEMENTS(commands)];
static value_string message_names[G_N_ELEMENTS(messages)];

static const topic_t command_topic = {"the command that the text answers"};

static const module_code_t *find_code(const module_code_t *codes, uint32_t org)
{
    for (; codes->name; codes++) {
        if (codes->org == org)
            return codes;
    }
    return NULL;
}

/* `argument` is the command's first four data bytes. */
static void await_answer(frame_t *frame, const module_code_t *command, uint32_t argument)
{
    frame->outcome.command = command->name;
    if (!frame->intact)
        return;
    /* What comes back from the gateway is its echo, and waits for nothing. */
    if (frame->direction != DIRECTION_TO_HOST)
        requests_add(frame, &(request_t){.detail = (void *)command,
                                         .key = argument,
                                         .marks = ESP2_TO_MODULE,
                                         .timeout_ms = ESP2_TIMEOUT_MS,
                                         .optional = command->optional});
}

void esp2_module_await_verdict(frame_t *frame)
{
    await_answer(frame, &telegram_to_send, 0);
}

static void show_unknown(cursor_t *body, uint32_t org)
{
    info_hex(body->frame->info, " 0x", org, 2);
    telegram_undecoded(body);
}

void esp2_module_dissect_command(cursor_t *body)
{
    frame_t *frame = body->frame;
    uint32_t org;

    frame_infer_direction(frame, DIRECTION_TO_DEVICE);
    cursor_add_uint(body, hf_command, 1, &org);

    const module_code_t *command = find_code(commands, org);
    uint32_t argument = cursor_peek(body, 4);

    if (command) {
        info_add(frame->info, "", command->name);
        layout_walk(body, command->layout);
    } else {
        command = &unknown_command;
        info_add(frame->info, "", command->name);
        show_unknown(body, org);
    }
    await_answer(frame, command, argument);
}

static bool answers(const module_code_t *message, const module_code_t *command)
{
    return message->error || message->org == command->answer || (message->org == MESSAGE_OK && command->takes_ok);
}

/* The oldest waiting command that the message can answer. A module answers in order, so those before it are lost. */
static request_t *take_request(const frame_t *frame, const module_code_t *message)
{
    request_t *oldest = frame->learn ? requests_pending(frame) : NULL;
    request_t *chosen = oldest;

    while (chosen && !(chosen->marks == ESP2_TO_MODULE && answers(message, chosen->detail)))
        chosen = chosen->next;
    for (request_t *each = oldest; chosen && each != chosen; each = each->next) {
        if (each->marks == ESP2_TO_MODULE)
            requests_close(frame, each);
    }
    return chosen;
}

static const request_t *pair_message(frame_t *frame, const module_code_t *message)
{
    request_t *chosen = take_request(frame, message);

    if (message->org != INF_INIT)
        return requests_answer(frame, chosen, ANSWER_FINAL);
    /* A module greets in several lines, also after a power-up that nobody has asked for. */
    return frame_remember(frame, &command_topic, chosen) ? requests_answer(frame, chosen, ANSWER_REPEATS) : NULL;
}

static void learn_base_id(const cursor_t *data, const module_code_t *message, const request_t *request)
{
    const module_code_t *command = request ? request->detail : NULL;

    if (message->org == INF_IDBASE)
        gateway_set_base_id(data->frame, cursor_peek(data, 4));
    else if (message->org == MESSAGE_OK && command && command->org == SET_IDBASE)
        gateway_set_base_id(data->frame, request->key);
}

void esp2_module_dissect_message(cursor_t *body)
{
    frame_t *frame = body->frame;
    uint32_t org;
    proto_item *item;

    cursor_add_field(body, hf_message, 1, &org, &item);

    const module_code_t *message = find_code(messages, org);

    if (!message) {
        info_add(frame->info, "", "Unknown message");
        show_unknown(body, org);
        return;
    }

    const request_t *request = pair_message(frame, message);

    frame->outcome.command = request ? request->command : NULL;
    if (request || message->org != INF_INIT)
        info_answer(frame->info, frame->outcome.command, message->name);
    else
        info_add(frame->info, "", message->name);
    if (message->error) {
        info_add(frame->info, ": ", message->error);
        requests_error_reply(frame, item, message->error);
    }
    if (frame->learn)
        learn_base_id(body, message, request);
    layout_walk(body, message->layout);
}

static void list_names(const module_code_t *codes, value_string *names)
{
    for (; codes->name; codes++)
        *names++ = (value_string){codes->org, codes->name};
}

void esp2_module_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_command,
         {"ORG", "esp2.org", FT_UINT8, BASE_HEX, VALS(command_names), 0x0, "The command to the module", HFILL}},
        {&hf_message, {"ORG", "esp2.org", FT_UINT8, BASE_HEX, VALS(message_names), 0x0, "The module's message", HFILL}},
        {&hf_base_id,
         {"Base ID", "esp2.base_id", FT_UINT32, BASE_HEX, NULL, 0x0,
          "The first of the 128 IDs that the gateway may send with", HFILL}},
        {&hf_sensitivity,
         {"Receiver's sensitivity", "esp2.sensitivity", FT_UINT8, BASE_DEC, VALS(sensitivities), 0x0, NULL, HFILL}},
        {&hf_version, {"Software version", "esp2.version", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_modem,
         {"Modem", "esp2.modem", FT_UINT8, BASE_DEC, VALS(modem_states), 0x0,
          "Whether the module works as a radio modem", HFILL}},
        {&hf_modem_id,
         {"Modem ID", "esp2.modem.id", FT_UINT16, BASE_HEX, NULL, 0x0, "The module's address as a radio modem", HFILL}},
        {&hf_text,
         {"Text", "esp2.text", FT_STRING, BASE_NONE, NULL, 0x0, "A line of the module's greeting after a reset",
          HFILL}},
    };

    list_names(commands, command_names);
    list_names(messages, message_names);
    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
