/* A power supply's status word (pictured in supplies/supply.h), its parameters, and its other codes in words.
 *
 *     50 00 05  20  0E 00  01 00     function 32, get_param: parameter 14 (Max_Ref), index 1
 *     51 00 04  00 00 18 41          9.5: every parameter travels as a float
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

#include <wsutil/bits_ctz.h>

static int hf_status = -1;
static int hf_state = -1;
static int hf_open_loop = -1;
static int hf_interface = -1;
static int hf_active = -1;
static int hf_model = -1;
static int hf_unlocked = -1;
static int hf_op_mode = -1;
static int hf_command_interface = -1;
static int hf_siggen_type = -1;
static int hf_sync_mode = -1;
static int hf_memory = -1;
static int hf_dsp_class = -1;
static int hf_parameter = -1;
static int hf_parameter_name = -1;

static int ett_status = -1;

static expert_field ei_other_model = EI_INIT;

static const value_string states[] = {
    {0, "Off"},   {1, "Interlock"}, {2, "Initializing"}, {3, "SlowRef"}, {4, "SlowRefSync"},
    {5, "Cycle"}, {6, "RmpWfm"},    {7, "MigWfm"},       {8, "FastRef"}, {0, NULL},
};
static const value_string interfaces[] = {
    {0, "Remote"},
    {1, "Local"},
    {2, "PC host"},
    {0, NULL},
};
static const value_string models[] = {
    {0, "Empty"},
    {1, "FBP"},
    {2, "FBP_DCLink"},
    {3, "FAC_ACDC"},
    {4, "FAC_DCDC"},
    {5, "FAC_2S_ACDC"},
    {6, "FAC_2S_DCDC"},
    {7, "FAC_2P4S_ACDC"},
    {8, "FAC_2P4S_DCDC"},
    {9, "FAP"},
    {10, "FAP_4P"},
    {11, "FAC_DCDC_EMA"},
    {12, "FAP_2P2S"},
    {13, "FAP_IMAS"},
    {14, "FAC_2P_ACDC_IMAS"},
    {15, "FAC_2P_DCDC_IMAS"},
    {16, "SWLS resonant"},
    {31, "Uninitialized"},
    {0, NULL},
};
static const value_string siggen_types[] = {
    {0, "Sine"}, {1, "DampedSine"}, {2, "Trapezoidal"}, {3, "DampedSquaredSine"}, {4, "Square"}, {0, NULL},
};
static const value_string sync_modes[] = {
    {0, "SampleBySample"},
    {1, "SampleBySample_OneCycle"},
    {2, "OneShot"},
    {0, NULL},
};
static const value_string memories[] = {
    {0, "Defaults"},
    {1, "Off-board EEPROM (BID)"},
    {2, "On-board EEPROM"},
    {0, NULL},
};
static const value_string dsp_classes[] = {
    {0, "Error"},    {1, "Slew-rate limit"}, {2, "Low-pass filter"},      {3, "PI controller"},
    {4, "IIR 2P2Z"}, {5, "IIR 3P3Z"},        {6, "DC link feed-forward"}, {7, "Vector product"},
    {0, NULL},
};
static const value_string parameters[] = {
    {0, "PS_Name"},
    {1, "PS_Model"},
    {2, "Num_PS_Modules"},
    {3, "Command_Interface"},
    {4, "RS485_Baudrate"},
    {5, "RS485_Address"},
    {6, "RS485_Termination"},
    {7, "UDCNet_Address"},
    {8, "Ethernet_IP"},
    {9, "Ethernet_Subnet_Mask"},
    {10, "Buzzer_Volume"},
    {11, "Freq_ISR_Controller"},
    {12, "Freq_TimeSlicer"},
    {13, "Control_Loop_State"},
    {14, "Max_Ref"},
    {15, "Min_Ref"},
    {16, "Max_Ref_OpenLoop"},
    {17, "Min_Ref_OpenLoop"},
    {18, "PWM_Freq"},
    {19, "PWM_DeadTime"},
    {20, "PWM_Max_Duty"},
    {21, "PWM_Min_Duty"},
    {22, "PWM_Max_Duty_OpenLoop"},
    {23, "PWM_Min_Duty_OpenLoop"},
    {24, "PWM_Lim_Duty_Share"},
    {25, "HRADC_Num_Boards"},
    {26, "HRADC_Freq_SPICLK"},
    {27, "HRADC_Freq_Sampling"},
    {28, "HRADC_Enable_Heater"},
    {29, "HRADC_Enable_Monitor"},
    {30, "HRADC_Type_Transducer"},
    {31, "HRADC_Gain_Transducer"},
    {32, "HRADC_Offset_Transducer"},
    {33, "SigGen_Type"},
    {34, "SigGen_Num_Cycles"},
    {35, "SigGen_Freq"},
    {36, "SigGen_Amplitude"},
    {37, "SigGen_Offset"},
    {38, "SigGen_Aux_Param"},
    {39, "WfmRef_Selected"},
    {40, "WfmRef_SyncMode"},
    {41, "WfmRef_Frequency"},
    {42, "WfmRef_Gain"},
    {43, "WfmRef_Offset"},
    {44, "Analog_Var_Max"},
    {45, "Analog_Var_Min"},
    {46, "Hard_Interlocks_Debounce_Time"},
    {47, "Hard_Interlocks_Reset_Time"},
    {48, "Soft_Interlocks_Debounce_Time"},
    {49, "Soft_Interlocks_Reset_Time"},
    {50, "Scope_Sampling_Frequency"},
    {51, "Scope_Source"},
    {62, "Password"},
    {63, "Enable_Onboard_EEPROM"},
    {0, NULL},
};

/* Returns whether the code has a name. */
static bool say_code(info_line_t *text, uint32_t code, const value_string *names)
{
    const char *name = try_val_to_str(code, names);

    if (name)
        info_put(text, name);
    else
        info_uint(text, "", code);
    return name != NULL;
}

static void dissect_named_code(bsmp_part_t *part, int hf, const value_string *names, uint32_t code)
{
    proto_tree_add_uint(part->at.tree, hf, part->at.tvb, part->at.offset, part->size, code);
    part->in_words = say_code(&part->text, code, names);
}

static void say_status(info_line_t *text, uint32_t status, bool newly_interlocked)
{
    const char *model = try_val_to_str(bsmp_status_model(status), models);
    unsigned interface_code = (status & SUPPLY_INTERFACE_MASK) >> ws_ctz(SUPPLY_INTERFACE_MASK);

    if (model)
        info_put(text, model);
    else
        info_uint(text, "model ", bsmp_status_model(status));
    info_put(text, ", state: ");
    say_code(text, status & SUPPLY_STATE_MASK, states);
    if (newly_interlocked)
        info_put(text, " (new)");
    if (status & SUPPLY_OPEN_LOOP_MASK)
        info_put(text, ", open loop");
    /* Remote is the usual one. In the others a supply refuses most requests. */
    if (interface_code) {
        info_put(text, ", interface: ");
        say_code(text, interface_code, interfaces);
    }
}

static void dissect_status(bsmp_message_t *message, bsmp_part_t *part, uint32_t status)
{
    static int *const bits[] = {&hf_state, &hf_open_loop, &hf_interface, &hf_active, &hf_model, &hf_unlocked, NULL};
    const cursor_t *at = &part->at;
    proto_item *item = proto_tree_add_bitmask_with_flags(at->tree, at->tvb, at->offset, hf_status, ett_status, bits,
                                                         ENC_LITTLE_ENDIAN, BMT_NO_APPEND);
    unsigned model = bsmp_status_model(status);
    bool is_other_model =
        model != SUPPLY_MODEL_FBP && model != SUPPLY_MODEL_EMPTY && model != SUPPLY_MODEL_UNINITIALIZED;
    bool is_new = bsmp_new_faults(message, part->variable) != 0;

    part->in_words = true;
    say_status(&part->text, status, is_new);
    if (!message->answer)
        return;
    if ((status & SUPPLY_STATE_MASK) == SUPPLY_STATE_INTERLOCK)
        message->is_interlocked = true;
    if (is_new)
        bsmp_warn_new_interlock(message, item, "the state has become Interlock");
    if (is_other_model && bsmp_device_setting() == BSMP_DEVICE_FBP)
        expert_add_info_format(message->frame->pinfo, item, &ei_other_model,
                               "The model is %s, so the FBP's names are not used for this node",
                               val_to_str_const(model, models, "unknown"));
}

static void add_parameter_name(proto_tree *tree, uint32_t parameter)
{
    const char *name = try_val_to_str(parameter, parameters);

    if (name)
        add_generated_string(tree, hf_parameter_name, NULL, 0, 0, name);
}

void bsmp_repeat_parameter(const bsmp_message_t *message, const bsmp_request_t *request)
{
    frame_t *frame = message->frame;
    const bsmp_function_t *function = bsmp_supply_function(message->supply, request->id);
    /* The user's table may describe the function otherwise. */
    bool is_supplys_function = function && function == bsmp_function(message, request->id);

    if (!request->has_parameter || !request->trusted || !is_supplys_function)
        return;
    add_generated_uint(frame->tree, hf_parameter, NULL, 0, 0, request->parameter);
    add_parameter_name(frame->tree, request->parameter);
    info_put(frame->info, try_val_to_str(request->parameter, parameters) ? ", parameter: " : ", parameter ");
    say_code(frame->info, request->parameter, parameters);
    info_uint(frame->info, ", index ", request->index);
}

/* People paste Info lines where they would not put a capture. */
static void hide_password(bsmp_part_t *part)
{
    part->in_words = true;
    info_put(&part->text, "(hidden)");
}

static void say_parameter_value(const bsmp_message_t *message, bsmp_part_t *part, double value)
{
    const bsmp_request_t *request = message->request;

    if (request->has_parameter && request->parameter == SUPPLY_PARAMETER_PASSWORD) {
        hide_password(part);
        return;
    }
    bsmp_say_number(&part->text, "", value);
    /* The name has one character at each index. */
    if (request->has_parameter && request->parameter == SUPPLY_PARAMETER_NAME && value >= ' ' && value <= '~')
        info_add(&part->text, (char[]){' ', '(', '"', (char)value, '\0'}, "\")");
}

void bsmp_dissect_code(bsmp_message_t *message, bsmp_part_t *part, double number)
{
    uint32_t code = part->datum->kind == BSMP_UNSIGNED ? (uint32_t)number : 0;

    switch (part->datum->meaning) {
    case BSMP_MEANS_STATUS:
        dissect_status(message, part, code);
        break;
    case BSMP_MEANS_STATE:
        dissect_named_code(part, hf_op_mode, states, code);
        break;
    case BSMP_MEANS_INTERFACE:
        dissect_named_code(part, hf_command_interface, interfaces, code);
        break;
    case BSMP_MEANS_SIGNAL_TYPE:
        dissect_named_code(part, hf_siggen_type, siggen_types, code);
        break;
    case BSMP_MEANS_SYNC_MODE:
        dissect_named_code(part, hf_sync_mode, sync_modes, code);
        break;
    case BSMP_MEANS_MEMORY:
        dissect_named_code(part, hf_memory, memories, code);
        break;
    case BSMP_MEANS_DSP_CLASS:
        dissect_named_code(part, hf_dsp_class, dsp_classes, code);
        break;
    case BSMP_MEANS_PARAMETER:
        dissect_named_code(part, hf_parameter, parameters, code);
        add_parameter_name(part->at.tree, code);
        break;
    case BSMP_MEANS_PARAMETER_VALUE:
        say_parameter_value(message, part, number);
        break;
    case BSMP_MEANS_PASSWORD:
        hide_password(part);
        break;
    case BSMP_MEANS_RESULT:
        if (code == 0)
            info_put(&part->text, "OK");
        else
            info_uint(&part->text, "code ", code);
        break;
    default:
        DISSECTOR_ASSERT_NOT_REACHED();
    }
}

void bsmp_register_codes(int proto)
{
    static hf_register_info hf[] = {
        {&hf_status,
         {"Status", "bsmp.fbp.status", FT_UINT16, BASE_HEX, NULL, 0x0, "Of a power supply of any model", HFILL}},
        {&hf_state,
         {"State", "bsmp.fbp.status.state", FT_UINT16, BASE_DEC, VALS(states), SUPPLY_STATE_MASK,
          "Off, interlocked, or the source of the reference", HFILL}},
        {&hf_open_loop,
         {"Open loop", "bsmp.fbp.status.open_loop", FT_BOOLEAN, 16, NULL, SUPPLY_OPEN_LOOP_MASK,
          "The setpoint is a duty cycle, and the output is not regulated", HFILL}},
        {&hf_interface,
         {"Interface", "bsmp.fbp.status.interface", FT_UINT16, BASE_DEC, VALS(interfaces), SUPPLY_INTERFACE_MASK,
          "Where the supply takes its commands from", HFILL}},
        {&hf_active,
         {"Active", "bsmp.fbp.status.active", FT_BOOLEAN, 16, NULL, SUPPLY_ACTIVE_MASK, "The module is in use", HFILL}},
        {&hf_model,
         {"Model", "bsmp.fbp.status.model", FT_UINT16, BASE_DEC, VALS(models), SUPPLY_MODEL_MASK,
          "Decides what the variables from 31 up mean", HFILL}},
        {&hf_unlocked,
         {"Unlocked", "bsmp.fbp.status.unlocked", FT_BOOLEAN, 16, NULL, SUPPLY_UNLOCKED_MASK,
          "The password has been given", HFILL}},
        {&hf_op_mode,
         {"Operating mode", "bsmp.fbp.op_mode", FT_UINT16, BASE_DEC, VALS(states), 0x0,
          "The state that select_op_mode asks for", HFILL}},
        {&hf_command_interface,
         {"Command interface", "bsmp.fbp.command_interface", FT_UINT16, BASE_DEC, VALS(interfaces), 0x0,
          "Where the supply is to take its commands from", HFILL}},
        {&hf_siggen_type,
         {"Signal type", "bsmp.fbp.siggen_type", FT_UINT16, BASE_DEC, VALS(siggen_types), 0x0,
          "The shape that the signal generator makes", HFILL}},
        {&hf_sync_mode,
         {"Waveform sync mode", "bsmp.fbp.sync_mode", FT_UINT16, BASE_DEC, VALS(sync_modes), 0x0,
          "How sync pulses advance a waveform", HFILL}},
        {&hf_memory,
         {"Memory", "bsmp.supply.memory", FT_UINT16, BASE_DEC, VALS(memories), 0x0,
          "Where parameters or coefficients are saved to or loaded from", HFILL}},
        {&hf_dsp_class,
         {"DSP class", "bsmp.supply.dsp_class", FT_UINT16, BASE_DEC, VALS(dsp_classes), 0x0,
          "The kind of block in the control law", HFILL}},
        {&hf_parameter,
         {"Parameter", "bsmp.parameter", FT_UINT16, BASE_DEC, NULL, 0x0,
          "Its id in a power supply's parameter bank, which an answer takes from the request", HFILL}},
        {&hf_parameter_name, {"Parameter name", "bsmp.parameter.name", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_other_model, {"bsmp.fbp.other_model", PI_PROTOCOL, PI_NOTE, "The power supply is no FBP", EXPFILL}},
    };
    static int *ett[] = {&ett_status};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
