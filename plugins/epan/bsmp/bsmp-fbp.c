/* The FBP power supply of the Sirius light source, firmware 0.44 and 0.45.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-device.h"

#define STATE_MASK 0x000F

static int hf_status = -1;
static int hf_state = -1;
static int hf_open_loop = -1;
static int hf_interface = -1;
static int hf_active = -1;
static int hf_model = -1;
static int hf_unlocked = -1;
static int hf_soft_interlocks = -1;
static int hf_overtemperature = -1;
static int hf_hard_interlocks = -1;
static int hf_load_overcurrent = -1;
static int hf_load_overvoltage = -1;
static int hf_dclink_overvoltage = -1;
static int hf_dclink_undervoltage = -1;
static int hf_relay_open = -1;
static int hf_dclink_fuse = -1;
static int hf_mosfet_driver = -1;
static int hf_relay_welded = -1;
static int hf_alarms = -1;
static int hf_fast_sync = -1;
static int hf_op_mode = -1;
static int hf_command_interface = -1;
static int hf_siggen_type = -1;
static int hf_sync_mode = -1;

static int ett_bits = -1;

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
static const value_string errors[] = {
    {1, "local mode"}, {2, "PC host mode"},  {3, "interlocked"},     {4, "locked"}, {5, "DSP timeout"},
    {6, "DSP busy"},   {7, "resource busy"}, {8, "invalid command"}, {0, NULL},
};

enum {
    STATE_INTERLOCK = 1
};
enum {
    MODEL_EMPTY = 0,
    MODEL_FBP = 1,
    MODEL_UNINITIALIZED = 31
};

static proto_item *add_bits(const cursor_t *at, int hf, int *const *bits)
{
    return proto_tree_add_bitmask_with_flags(at->tree, at->tvb, at->offset, hf, ett_bits, bits, ENC_LITTLE_ENDIAN,
                                             BMT_NO_APPEND);
}

static void say_name(info_line_t *text, uint32_t value, const value_string *names)
{
    const char *name = try_val_to_str(value, names);

    if (name)
        info_add(text, "", name);
    else
        info_uint(text, "", value);
}

static void explain_status(const cursor_t *at, uint32_t value, info_line_t *text)
{
    static int *const bits[] = {&hf_state, &hf_open_loop, &hf_interface, &hf_active, &hf_model, &hf_unlocked, NULL};
    proto_item *item = add_bits(at, hf_status, bits);
    frame_t *frame = at->frame;
    unsigned model = value >> 8 & 0x1F;

    info_hex(text, "0x", value, 4);
    info_add(text, " (", "");
    say_name(text, value & STATE_MASK, states);
    info_add(text, "", ")");
    if ((value & STATE_MASK) == STATE_INTERLOCK)
        warn_fault(frame, item, "The power supply is interlocked");
    if (model != MODEL_FBP && model != MODEL_EMPTY && model != MODEL_UNINITIALIZED)
        expert_add_info_format(frame->pinfo, item, &ei_other_model,
                               "The model is %s, not FBP: its variables from 33 up mean other things",
                               val_to_str_const(model, models, "unknown"));
}

/* `bits` stand for bit 0 and up. */
static void explain_faults(const cursor_t *at, uint32_t value, info_line_t *text, int hf, int *const *bits)
{
    proto_item *item = add_bits(at, hf, bits);
    info_line_t names;

    if (value == 0) {
        info_add(text, "", "none");
        return;
    }
    info_init(&names, true);
    for (unsigned bit = 0; bits[bit]; bit++) {
        if (value & 1U << bit)
            info_add(&names, names.length ? " + " : "", proto_registrar_get_name(*bits[bit]));
        value &= ~(1U << bit);
    }
    if (value)
        info_hex(&names, names.length ? " + 0x" : "0x", value, 8);
    info_add(text, "", names.chars);
    warn_fault(at->frame, item, "%s: %s", proto_registrar_get_name(hf), names.chars);
}

static void explain_soft(const cursor_t *at, uint32_t value, info_line_t *text)
{
    static int *const bits[] = {&hf_overtemperature, NULL};

    explain_faults(at, value, text, hf_soft_interlocks, bits);
}

static void explain_hard(const cursor_t *at, uint32_t value, info_line_t *text)
{
    static int *const bits[] = {&hf_load_overcurrent,    &hf_load_overvoltage, &hf_dclink_overvoltage,
                                &hf_dclink_undervoltage, &hf_relay_open,       &hf_dclink_fuse,
                                &hf_mosfet_driver,       &hf_relay_welded,     NULL};

    explain_faults(at, value, text, hf_hard_interlocks, bits);
}

static void explain_alarms(const cursor_t *at, uint32_t value, info_line_t *text)
{
    static int *const bits[] = {&hf_fast_sync, NULL};

    explain_faults(at, value, text, hf_alarms, bits);
}

static void explain_state(const cursor_t *at, uint32_t value, info_line_t *text)
{
    proto_tree_add_uint(at->tree, hf_op_mode, at->tvb, at->offset, 2, value);
    say_name(text, value, states);
}

static void explain_interface(const cursor_t *at, uint32_t value, info_line_t *text)
{
    proto_tree_add_uint(at->tree, hf_command_interface, at->tvb, at->offset, 2, value);
    say_name(text, value, interfaces);
}

static void explain_siggen_type(const cursor_t *at, uint32_t value, info_line_t *text)
{
    proto_tree_add_uint(at->tree, hf_siggen_type, at->tvb, at->offset, 2, value);
    say_name(text, value, siggen_types);
}

static void explain_sync_mode(const cursor_t *at, uint32_t value, info_line_t *text)
{
    proto_tree_add_uint(at->tree, hf_sync_mode, at->tvb, at->offset, 2, value);
    say_name(text, value, sync_modes);
}

// clang-format off
#define UINT(name, size) {name, BSMP_UNSIGNED, .width = (size), .count = 1}
#define CODED(name, size, function) {name, BSMP_UNSIGNED, .width = (size), .count = 1, .explain = (function)}
#define REALS(name, number, symbol) {name, BSMP_FLOAT, .width = 4, .count = (number), .unit = (symbol)}
#define REAL(name, symbol) REALS(name, 1, symbol)
// clang-format on
#define EACH_MODULE(TYPE, name, ...)                                                                                   \
    TYPE(name "_1", __VA_ARGS__), TYPE(name "_2", __VA_ARGS__), TYPE(name "_3", __VA_ARGS__),                          \
        TYPE(name "_4", __VA_ARGS__)

static const bsmp_datum_t variables[] = {
    [0] = CODED("ps_status", 2, explain_status),
    [1] = REAL("ps_setpoint", "A"),
    [2] = REAL("ps_reference", "A"),
    [3] = {"firmware_version", BSMP_TEXT, .width = 1, .count = 128},
    [4] = UINT("counter_set_slowref", 4),
    [5] = UINT("counter_sync_pulse", 4),
    [6] = UINT("siggen_enable", 2),
    [7] = CODED("siggen_type", 2, explain_siggen_type),
    [8] = UINT("siggen_num_cycles", 2),
    [9] = REAL("siggen_n", NULL),
    [10] = REAL("siggen_freq", "Hz"),
    [11] = REAL("siggen_amplitude", "A"),
    [12] = REAL("siggen_offset", "A"),
    [13] = REALS("siggen_aux_param", 4, NULL),
    [14] = UINT("wfmref_selected", 2),
    [15] = CODED("wfmref_sync_mode", 2, explain_sync_mode),
    [16] = REAL("wfmref_frequency", "Hz"),
    [17] = REAL("wfmref_gain", NULL),
    [18] = REAL("wfmref_offset", "A"),
    [19] = UINT("wfmref0_start", 4),
    [20] = UINT("wfmref0_end", 4),
    [21] = UINT("wfmref0_idx", 4),
    [22] = UINT("wfmref1_start", 4),
    [23] = UINT("wfmref1_end", 4),
    [24] = UINT("wfmref1_idx", 4),
    [25] = REAL("scope_frequency", "Hz"),
    [26] = REAL("scope_duration", "s"),
    [27] = UINT("scope_src_data", 4),
    [28] = UINT("period_sync_pulse", 4),
    [29] = UINT("reserved", 1),
    [30] = UINT("reserved", 1),
    [31] = CODED("ps_soft_interlocks", 4, explain_soft),
    [32] = CODED("ps_hard_interlocks", 4, explain_hard),
    [33] = REAL("i_load", "A"),
    [34] = REAL("v_load", "V"),
    [35] = REAL("v_dclink", "V"),
    [36] = REAL("temp_switches", "°C"),
    [37] = REAL("duty_cycle", NULL),
    [38] = CODED("ps_alarms", 4, explain_alarms),
    [39] = UINT("reserved", 1),
    [40] = UINT("reserved", 1),
    [41] = UINT("reserved", 1),
    [42] = UINT("reserved", 1),
    [43] = UINT("reserved", 1),
    [44] = UINT("reserved", 1),
    [45] = UINT("reserved", 1),
    [46] = EACH_MODULE(CODED, "ps_status", 2, explain_status),
    [50] = EACH_MODULE(REAL, "ps_setpoint", "A"),
    [54] = EACH_MODULE(REAL, "ps_reference", "A"),
    [58] = EACH_MODULE(CODED, "ps_soft_interlocks", 4, explain_soft),
    [62] = EACH_MODULE(CODED, "ps_hard_interlocks", 4, explain_hard),
    [66] = EACH_MODULE(REAL, "i_load", "A"),
    [70] = EACH_MODULE(CODED, "ps_alarms", 4, explain_alarms),
};

static const bsmp_datum_t nothing[] = {{0}};
static const bsmp_datum_t result[] = {UINT("result", 1), {0}};
static const bsmp_datum_t state[] = {CODED("state", 2, explain_state), {0}};
static const bsmp_datum_t interface[] = {CODED("interface", 2, explain_interface), {0}};
static const bsmp_datum_t termination[] = {UINT("termination", 2), {0}};
static const bsmp_datum_t password[] = {UINT("password", 2), {0}};
static const bsmp_datum_t source[] = {UINT("address", 4), {0}};
static const bsmp_datum_t frequency[] = {REAL("frequency", "Hz"), {0}};
static const bsmp_datum_t duration[] = {REAL("duration", "s"), {0}};
static const bsmp_datum_t setpoint[] = {REAL("setpoint", "A"), {0}};
static const bsmp_datum_t setpoints[] = {REALS("setpoints", 4, "A"), {0}};
static const bsmp_datum_t readback[] = {REAL("readback", "A"), {0}};
static const bsmp_datum_t readbacks[] = {REALS("readbacks", 4, "A"), {0}};
static const bsmp_datum_t wfmref[] = {UINT("curve", 2),        CODED("sync_mode", 2, explain_sync_mode),
                                      REAL("frequency", "Hz"), REAL("gain", NULL),
                                      REAL("offset", "A"),     {0}};
static const bsmp_datum_t curve[] = {UINT("curve", 2), {0}};
static const bsmp_datum_t siggen[] = {CODED("type", 2, explain_siggen_type),
                                      UINT("cycles", 2),
                                      REAL("frequency", "Hz"),
                                      REAL("amplitude", "A"),
                                      REAL("offset", "A"),
                                      REALS("aux", 4, NULL),
                                      {0}};
static const bsmp_datum_t signal_shape[] = {REAL("frequency", "Hz"), REAL("amplitude", "A"), REAL("offset", "A"), {0}};
static const bsmp_datum_t parameter[] = {UINT("parameter", 2), UINT("index", 2), {0}};
static const bsmp_datum_t parameter_value[] = {UINT("parameter", 2), UINT("index", 2), REAL("value", NULL), {0}};
static const bsmp_datum_t parameter_memory[] = {UINT("parameter", 2), UINT("index", 2), UINT("memory", 2), {0}};
static const bsmp_datum_t real[] = {REAL("value", NULL), {0}};
static const bsmp_datum_t memory[] = {UINT("memory", 2), {0}};
static const bsmp_datum_t coefficients[] = {UINT("class", 2), UINT("module", 2), REALS("coefficients", 12, NULL), {0}};
static const bsmp_datum_t coefficient[] = {UINT("class", 2), UINT("module", 2), UINT("coefficient", 2), {0}};
static const bsmp_datum_t module_memory[] = {UINT("class", 2), UINT("module", 2), UINT("memory", 2), {0}};

static const bsmp_function_t functions[] = {
    [0] = {"turn_on", nothing, .output = result},
    [1] = {"turn_off", nothing, .output = result},
    [2] = {"open_loop", nothing, .output = result},
    [3] = {"close_loop", nothing, .output = result},
    [4] = {"select_op_mode", state, .output = result},
    [5] = {"reset_interlocks", nothing, .output = result},
    [6] = {"set_command_interface", interface, .output = result},
    [7] = {"set_serial_termination", termination, .output = result},
    [8] = {"unlock_udc", password, .output = result},
    [9] = {"lock_udc", password, .output = result},
    [10] = {"cfg_source_scope", source, .output = result},
    [11] = {"cfg_freq_scope", frequency, .output = result},
    [12] = {"cfg_duration_scope", duration, .output = result},
    [13] = {"enable_scope", nothing, .output = result},
    [14] = {"disable_scope", nothing, .output = result},
    [15] = {"sync_pulse", nothing, .output = result},
    [16] = {"set_slowref", setpoint, .output = result},
    [17] = {"set_slowref_fbp", setpoints, .output = result},
    [18] = {"set_slowref_readback_mon", setpoint, .output = readback},
    [19] = {"set_slowref_fbp_readback_mon", setpoints, .output = readbacks},
    [20] = {"set_slowref_readback_ref", setpoint, .output = readback},
    [21] = {"set_slowref_fbp_readback_ref", setpoints, .output = readbacks},
    [22] = {"reset_counters", nothing, .output = result},
    [23] = {"cfg_wfmref", wfmref, .output = result},
    [24] = {"select_wfmref", curve, .output = result},
    [25] = {"get_wfmref_size", NULL, .output = NULL}, /* The firmware and its clients disagree. */
    [26] = {"reset_wfmref", nothing, .output = result},
    [27] = {"cfg_siggen", siggen, .output = result},
    [28] = {"set_siggen", signal_shape, .output = result},
    [29] = {"enable_siggen", nothing, .output = result},
    [30] = {"disable_siggen", nothing, .output = result},
    [31] = {"set_param", parameter_value, .output = result},
    [32] = {"get_param", parameter, .output = real},
    [33] = {"save_param_eeprom", parameter_memory, .output = result},
    [34] = {"load_param_eeprom", parameter_memory, .output = result},
    [35] = {"save_param_bank", memory, .output = result},
    [36] = {"load_param_bank", memory, .output = result},
    [37] = {"set_dsp_coeffs", coefficients, .output = result},
    [38] = {"get_dsp_coeff", coefficient, .output = real},
    [39] = {"save_dsp_coeffs_eeprom", module_memory, .output = result},
    [40] = {"load_dsp_coeffs_eeprom", module_memory, .output = result},
    [41] = {"save_dsp_modules_eeprom", memory, .output = result},
    [42] = {"load_dsp_modules_eeprom", memory, .output = result},
    [43] = {"reset_udc", nothing, .output = result, .silent = true},
};

static const bsmp_curve_t curves[] = {
    {REAL("wfmref_data_0", "A"), true, 1024, 16},
    {REAL("wfmref_data_1", "A"), true, 1024, 16},
    {REAL("buf_samples_ctom", NULL), false, 1024, 16},
};

const bsmp_device_t bsmp_fbp = {
    .variables = variables,
    .variable_count = G_N_ELEMENTS(variables),
    .functions = functions,
    .function_count = G_N_ELEMENTS(functions),
    .curves = curves,
    .curve_count = G_N_ELEMENTS(curves),
    .errors = errors,
};

void bsmp_register_fbp(int proto)
{
    static hf_register_info hf[] = {
        {&hf_status, {"Status", "bsmp.fbp.status", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_state, {"State", "bsmp.fbp.status.state", FT_UINT16, BASE_DEC, VALS(states), STATE_MASK, NULL, HFILL}},
        {&hf_open_loop, {"Open loop", "bsmp.fbp.status.open_loop", FT_BOOLEAN, 16, NULL, 0x0010, NULL, HFILL}},
        {&hf_interface,
         {"Interface", "bsmp.fbp.status.interface", FT_UINT16, BASE_DEC, VALS(interfaces), 0x0060, NULL, HFILL}},
        {&hf_active, {"Active", "bsmp.fbp.status.active", FT_BOOLEAN, 16, NULL, 0x0080, NULL, HFILL}},
        {&hf_model, {"Model", "bsmp.fbp.status.model", FT_UINT16, BASE_DEC, VALS(models), 0x1F00, NULL, HFILL}},
        {&hf_unlocked, {"Unlocked", "bsmp.fbp.status.unlocked", FT_BOOLEAN, 16, NULL, 0x2000, NULL, HFILL}},
        {&hf_soft_interlocks,
         {"Soft interlocks", "bsmp.fbp.soft_interlocks", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_overtemperature,
         {"Heat sink too hot", "bsmp.fbp.soft_interlocks.overtemperature", FT_BOOLEAN, 32, NULL, 0x00000001, NULL,
          HFILL}},
        {&hf_hard_interlocks,
         {"Hard interlocks", "bsmp.fbp.hard_interlocks", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_load_overcurrent,
         {"Load overcurrent", "bsmp.fbp.hard_interlocks.load_overcurrent", FT_BOOLEAN, 32, NULL, 0x00000001, NULL,
          HFILL}},
        {&hf_load_overvoltage,
         {"Load overvoltage", "bsmp.fbp.hard_interlocks.load_overvoltage", FT_BOOLEAN, 32, NULL, 0x00000002, NULL,
          HFILL}},
        {&hf_dclink_overvoltage,
         {"DC link overvoltage", "bsmp.fbp.hard_interlocks.dclink_overvoltage", FT_BOOLEAN, 32, NULL, 0x00000004, NULL,
          HFILL}},
        {&hf_dclink_undervoltage,
         {"DC link undervoltage", "bsmp.fbp.hard_interlocks.dclink_undervoltage", FT_BOOLEAN, 32, NULL, 0x00000008,
          NULL, HFILL}},
        {&hf_relay_open,
         {"Relay open", "bsmp.fbp.hard_interlocks.relay_open", FT_BOOLEAN, 32, NULL, 0x00000010, NULL, HFILL}},
        {&hf_dclink_fuse,
         {"DC link fuse", "bsmp.fbp.hard_interlocks.dclink_fuse", FT_BOOLEAN, 32, NULL, 0x00000020, NULL, HFILL}},
        {&hf_mosfet_driver,
         {"MOSFET driver", "bsmp.fbp.hard_interlocks.mosfet_driver", FT_BOOLEAN, 32, NULL, 0x00000040, NULL, HFILL}},
        {&hf_relay_welded,
         {"Relay welded", "bsmp.fbp.hard_interlocks.relay_welded", FT_BOOLEAN, 32, NULL, 0x00000080, NULL, HFILL}},
        {&hf_alarms, {"Alarms", "bsmp.fbp.alarms", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_fast_sync,
         {"Sync pulses too fast", "bsmp.fbp.alarms.fast_sync", FT_BOOLEAN, 32, NULL, 0x00000001, NULL, HFILL}},
        {&hf_op_mode, {"Operating mode", "bsmp.fbp.op_mode", FT_UINT16, BASE_DEC, VALS(states), 0x0, NULL, HFILL}},
        {&hf_command_interface,
         {"Command interface", "bsmp.fbp.command_interface", FT_UINT16, BASE_DEC, VALS(interfaces), 0x0, NULL, HFILL}},
        {&hf_siggen_type,
         {"Signal type", "bsmp.fbp.siggen_type", FT_UINT16, BASE_DEC, VALS(siggen_types), 0x0, NULL, HFILL}},
        {&hf_sync_mode,
         {"Waveform sync mode", "bsmp.fbp.sync_mode", FT_UINT16, BASE_DEC, VALS(sync_modes), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_other_model, {"bsmp.fbp.other_model", PI_PROTOCOL, PI_WARN, "The power supply is no FBP", EXPFILL}},
    };
    static int *ett[] = {&ett_bits};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
