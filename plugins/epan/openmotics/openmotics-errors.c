/* ER: the errors, and the requests that they refuse. The list is the part that the vendor's gateway and wiki document.
 *
 *     | type | A  | B     | C     |
 *       FE     00   42 41   00 00          a request "BA" is refused for its checksum
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/requests.h"
#include "openmotics/openmotics-meaning.h"
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-modules.h"
#include "openmotics/openmotics-names.h"
#include "openmotics/openmotics-pairing.h"
#include "openmotics/openmotics-values.h"

enum {
    WRONG_MODE = 22,
    REFUSED = 254,
};

#define REFUSED_FOR_CHECKSUM 0

/* The three parameters lie where a basic action has these, and go by the same filter names. */
enum {
    A = OM_ACTION,
    B = OM_DEVICE,
    C = OM_EXTRA,
};

static int hf_type = -1;
static int hf_parameter_a = -1;
static int hf_parameter_b = -1;
static int hf_parameter_c = -1;
static int hf_phase = -1;
static int hf_port = -1;
static int hf_count = -1;
static int hf_mode = -1;
static int hf_highest = -1;
static int hf_reason = -1;
static int hf_slave_kind = -1;
static int hf_refused = -1;

static const value_string types[] = {
    {0, "Output module"},
    {1, "Input module"},
    {2, "Sensor module"},
    {3, "Unexpected case in the firmware"},
    {4, "I2C"},
    {5, "UART reception"},
    {6, "Clock state machine stuck"},
    {7, "Immediate queue stuck"},
    {8, "Group queue stuck"},
    {9, "Timer state machine stuck"},
    {10, "EEPROM activation state stuck"},
    {11, "EEPROM activation stuck"},
    {12, "CLI printing stuck"},
    {13, "CAN queue stuck"},
    {14, "uCAN watchdog reset"},
    {15, "uCAN warm reset"},
    {16, "CAN state machine stuck"},
    {17, "Every-minute task stuck"},
    {18, "Group action stuck"},
    {19, "ENDIF missing"},
    {20, "Group delay queue stuck"},
    {21, "CAN transmit queue stuck"},
    {WRONG_MODE, "Wrong RS485 mode"},
    {25, "Slave silent on an EEPROM access"},
    {26, "Wrong slave type"},
    {REFUSED, "Request refused"},
    {0, NULL},
};
static const value_string buses[] = {
    {'C', "uCAN"},
    {'R', "RS485 module"},
    {0, NULL},
};

static const om_operand_t phase = {A, {.hf = &hf_phase, .size = 1, .say = ""}};
static const om_operand_t port = {B, {.hf = &hf_port, .size = 2, .say = ""}};
static const om_operand_t count = {C, {.hf = &hf_count, .size = 2, .say = ""}};
static const om_operand_t mode = {B, {.hf = &hf_mode, .size = 2, .say = ""}};
static const om_operand_t highest = {C, {.hf = &hf_highest, .size = 2, .say = ""}};
static const om_operand_t reason = {A, {.hf = &hf_reason, .size = 1, .say = ""}};
static const om_operand_t module = {B, {.hf = &hf_om_module, .size = 2, .say = ""}};
static const om_operand_t module_address = {B,
                                            {.hf = &hf_om_address, .size = 4, .say = "", .custom = om_module_address}};
static const om_operand_t output = {B, {.hf = &hf_om_output, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t partner = {C, {.hf = &hf_om_output, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t input = {B, {.hf = &hf_om_input, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t sensor = {B, {.hf = &hf_om_sensor, .size = 2, .say = "", .custom = om_numbered}};
static const om_operand_t slave = {A, {.hf = &hf_slave_kind, .size = 1, .say = ""}};
static const om_operand_t letters = {B, {.hf = &hf_refused, .size = 2, .say = ""}};

static const om_meaning_t errors[] = {
    {0, 0, "output module # does not respond", .operands = {&module}},
    {0, 1, "two output modules have address #", .operands = {&module_address}},
    {0, 2, "output # was switched on while its shutter partner # was on, so both go off",
     .operands = {&output, &partner}},
    {1, 0, "input module # does not respond", .operands = {&module}},
    {1, 1, "two input modules have address #", .operands = {&module_address}},
    {1, 2, "the pulse counter of input # could not be read", .operands = {&input}},
    {2, 0, "sensor module # does not respond", .operands = {&module}},
    {2, 1, "two sensor modules have address #", .operands = {&module_address}},
    {2, 2, "sensor # gave no value for two minutes", .operands = {&sensor}},
    {4, OM_ANY, "I2C error in phase #, port #, count #", .operands = {&phase, &port, &count}},
    {5, OM_ANY, "UART reception error in phase #, port #", .operands = {&phase, &port}},
    {WRONG_MODE, OM_ANY, "SM refused, mode # is above #", .operands = {&mode, &highest}},
    {25, OM_ANY, "# # is silent on an EEPROM access", .operands = {&slave, &module_address}},
    {26, OM_ANY, "# # is of the wrong type", .operands = {&slave, &module_address}},
    /* The specification's note on TC. */
    {REFUSED,
     REFUSED_FOR_CHECKSUM,
     "# refused, bad checksum or the bus is not in transparent mode",
     {&letters},
     .when = {B, 2, OM_CODE('T', 'C')}},
    {REFUSED, REFUSED_FOR_CHECKSUM, "# refused, bad checksum", .operands = {&letters}},
    {REFUSED, 10, "# refused, probably for a parameter out of range", .operands = {&letters}},
    {REFUSED, OM_ANY, "# refused, reason #", .operands = {&letters, &reason}},
    {0},
};

/* For an error whose parameters have no known sense. */
static const char *say_numbers(const cursor_t *cursor)
{
    uint8_t type = om_payload_byte(cursor, OM_TYPE);
    const char *name = try_val_to_str(type, types);
    info_line_t text;

    info_init(&text, true);
    if (name)
        info_add(&text, "", name);
    else
        info_uint(&text, "type ", type);
    info_uint(&text, ", parameters ", om_payload_byte(cursor, A));
    info_uint(&text, " ", om_payload_word(cursor, B));
    info_uint(&text, " ", om_payload_word(cursor, C));
    info_add(cursor->frame->info, ", ", text.chars);
    return wmem_strdup(cursor->frame->pinfo->pool, text.chars);
}

static om_refusal_t read_refusal(const cursor_t *cursor)
{
    om_refusal_t refusal = {.cid = om_cid(cursor)};
    uint8_t type = om_payload_byte(cursor, OM_TYPE);

    if (type == WRONG_MODE) {
        refusal.code = OM_CODE('S', 'M');
    } else if (type == REFUSED) {
        refusal.code = om_payload_word(cursor, B);
        refusal.certain = true;
        refusal.for_checksum = om_payload_byte(cursor, A) == REFUSED_FOR_CHECKSUM;
    }
    return refusal;
}

/* A refusal reads as an answer: "BA refused, bad checksum" becomes "Basic action → refused, bad checksum". */
static void say_refusal(const frame_t *frame, const om_refusal_t *refusal, const char *sentence)
{
    const om_instruction_t *instruction = om_entry_of(refusal->code)->instruction;

    if (instruction && frame->info->wanted && g_str_has_prefix(sentence, instruction->letters)) {
        info_restart(frame->info, true);
        info_answer(frame->info, instruction->name, sentence + strlen("BA "));
    }
}

static void explain_error(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    om_places_t places = om_usual_places();
    om_refusal_t refusal = read_refusal(cursor);
    const om_meaning_t *meaning = om_find_meaning(errors, cursor->tvb, &places);
    const char *sentence = meaning ? NULL : say_numbers(cursor);
    proto_item *item = meaning ? om_explain(cursor, meaning, &places, &sentence) : frame->item;
    /* It is unknown which three of an address's four bytes would be a uCAN's. */
    bool names_device = meaning && om_payload_byte(cursor, A) != 'C';

    say_refusal(frame, &refusal, sentence);
    if (om_pair_refusal(frame, &refusal) || refusal.code)
        requests_error_reply(frame, item, sentence);
    else
        om_warn_fault(frame, item, names_device ? om_device_of(cursor, meaning, &places) : NULL, sentence);
}

static const layout_t error[] = {
    {.hf = &hf_type, .size = 1},
    {.hf = &hf_parameter_a, .size = 1},
    {.hf = &hf_parameter_b, .size = 2},
    {.hf = &hf_parameter_c, .size = 2},
    {0},
};

static const om_instruction_t instructions[] = {
    {.letters = "ER",
     .name = "Error",
     .replies = OM_VARIANTS({.length = 6, .layout = error, .dissect = explain_error})},
    {0},
};

const om_instruction_t *om_register_errors(int proto)
{
    static hf_register_info hf[] = {
        {&hf_type, {"Type", "openmotics.type", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(types), 0x0, NULL, HFILL}},
        {&hf_parameter_a, {"Parameter A", "openmotics.action", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_parameter_b, {"Parameter B", "openmotics.device", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_parameter_c, {"Parameter C", "openmotics.extra", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_phase, {"Phase", "openmotics.error.phase", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_port, {"Port", "openmotics.error.port", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_count, {"Count", "openmotics.error.count", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_mode, {"Refused mode", "openmotics.error.mode", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_highest, {"Highest mode", "openmotics.error.highest_mode", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_reason, {"Reason", "openmotics.error.reason", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_slave_kind, {"Slave", "openmotics.error.slave", FT_UINT8, BASE_HEX, VALS(buses), 0x0, NULL, HFILL}},
        {&hf_refused, {"Refused instruction", "openmotics.refused", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    return instructions;
}
