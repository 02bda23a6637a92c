/* The input, output and error of a BSMP function (section 3.9).
 *
 *     50 00 05  10  00 00 20 40     Execute Function 16; on a power supply that is set_slowref, with the setpoint 2.5
 *     51 00 01  00                  it returns one byte
 *     53 00 01  04                  or it fails with a code of the device's own: locked
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

static int hf_input = -1;
static int hf_output = -1;
static int hf_argument = -1;
static int hf_error = -1;
static int hf_error_name = -1;

static const char *what_of(const bsmp_message_t *message)
{
    return message->answer ? "The output" : "The input";
}

/* Power supplies list sizes above 15 in the one-byte form, where only the lowest four bits arrive. */
static bool check_listed_size(const bsmp_message_t *message, proto_item *item, unsigned id, int size)
{
    const bsmp_list_t *list = message->facts->functions;
    unsigned width = message->facts->function_width;

    if (!width || (id + 1) * width > list->length)
        return true;

    bsmp_function_sizes_t sizes = bsmp_listed_function(list->bytes + id * width, width);
    int listed = message->answer ? sizes.output : sizes.input;
    bool right = listed == (width == 2 ? size : size % 16);

    if (!right)
        bsmp_warn_size(message, item, what_of(message), size, listed, BSMP_AS_LISTED);
    return right;
}

static void dissect_described(bsmp_message_t *message, const bsmp_function_t *function, const bsmp_datum_t *arguments)
{
    info_line_t *info = message->frame->info;
    bsmp_part_t part;

    for (const bsmp_datum_t *argument = arguments; argument->name; argument++) {
        bsmp_part_init(&part, message, bsmp_datum_size(argument), true);
        part.datum = argument;
        part.function = function->name;
        bsmp_part_begin_subtree(&part);
        proto_tree_add_string(part.at.tree, hf_argument, part.at.tvb, part.at.offset, part.size, argument->name);
        bsmp_dissect_datum(message, &part);
        bsmp_part_label_subtree(&part, argument->name);
        message->payload.offset += part.size;
        /* One result alone needs no name. */
        if (message->answer && !arguments[1].name)
            info_put(info, part.text.chars);
        else
            bsmp_part_say(&part, info, argument == arguments ? bsmp_separator(message) : ", ", argument->name);
    }
}

/* NULL if they are unknown. */
static const bsmp_datum_t *arguments_of(const bsmp_message_t *message, const bsmp_function_t *function)
{
    if (!function)
        return NULL;
    return message->answer ? function->output : function->input;
}

void bsmp_dissect_arguments(bsmp_message_t *message, int id)
{
    const bsmp_function_t *function = id == BSMP_ABSENT ? NULL : bsmp_function(message, id);
    const bsmp_datum_t *arguments = arguments_of(message, function);
    cursor_t *payload = &message->payload;
    info_line_t *info = message->frame->info;
    int size = cursor_left(payload);
    cursor_t whole = *payload;
    proto_item *item = cursor_add_rest(&whole, message->answer ? hf_output : hf_input);
    bool as_listed = id == BSMP_ABSENT || check_listed_size(message, item, id, size);
    bool as_described = arguments && bsmp_data_size(arguments) == size;

    if (arguments && as_listed && !as_described)
        bsmp_warn_size(message, item, what_of(message), size, bsmp_data_size(arguments), BSMP_AS_DESCRIBED);
    if (size == 0) {
        info_put(info, message->answer ? "no output" : "");
    } else if (as_described && message->readable) {
        dissect_described(message, function, arguments);
    } else {
        info_put(info, message->answer ? "output: " : ", input: ");
        bsmp_say_bytes(message, info, payload, size);
        payload->offset = payload->end;
    }
}

void bsmp_dissect_function_error(bsmp_message_t *message)
{
    uint32_t code;
    proto_item *item;
    info_line_t reason;

    info_put(message->frame->info, "error");
    if (!cursor_add_field(&message->payload, hf_error, 1, &code, &item))
        return;

    const char *meaning = message->frame->intact ? bsmp_supply_error(message->supply, code) : NULL;

    info_init(&reason, true);
    info_uint(&reason, "Function Error ", code);
    if (meaning) {
        add_generated_string(message->payload.tree, hf_error_name, NULL, 0, 0, meaning);
        info_add(&reason, ", ", meaning);
    }
    info_add(message->frame->info, ": ", meaning ? meaning : reason.chars);
    bsmp_warn_error_reply(message, item, reason.chars);
}

void bsmp_register_functions(int proto)
{
    static hf_register_info hf[] = {
        {&hf_input, {"Input", "bsmp.function.input", FT_BYTES, BASE_NONE, NULL, 0x0, "All arguments of a call", HFILL}},
        {&hf_output,
         {"Output", "bsmp.function.output", FT_BYTES, BASE_NONE, NULL, 0x0, "All that a function returns", HFILL}},
        {&hf_argument,
         {"Name", "bsmp.function.argument", FT_STRING, BASE_NONE, NULL, 0x0, "The name of an argument or result",
          HFILL}},
        {&hf_error,
         {"Error code", "bsmp.function.error", FT_UINT8, BASE_DEC, NULL, 0x0, "Its meaning is the device's choice",
          HFILL}},
        {&hf_error_name,
         {"Meaning", "bsmp.function.error.name", FT_STRING, BASE_NONE, NULL, 0x0, "Of a power supply's error code",
          HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
