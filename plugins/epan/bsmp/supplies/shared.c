/* What all models of the power supply share: variables 0 to 30, the functions, their errors, and the curves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/supplies/supply.h"

#define REFERENCE(label) SUPPLY_REAL_AS(label, 1, REFERENCE, 0)

static const bsmp_datum_t variables[SUPPLY_FIRST_OWN] = {
    [0] = SUPPLY_CODE("ps_status", 2, STATUS),
    [1] = {.name = "ps_setpoint",
           .kind = BSMP_FLOAT,
           .width = 4,
           .count = 1,
           .meaning = BSMP_MEANS_REFERENCE,
           .role = BSMP_ROLE_SETPOINT},
    [2] = REFERENCE("ps_reference"),
    [3] = {.name = "firmware_version", .kind = BSMP_TEXT, .width = 1, .count = 128},
    [4] = SUPPLY_UINT("counter_set_slowref", 4),
    [5] = SUPPLY_UINT("counter_sync_pulse", 4),
    [6] = SUPPLY_UINT("siggen_enable", 2),
    [7] = SUPPLY_CODE("siggen_type", 2, SIGNAL_TYPE),
    [8] = SUPPLY_UINT("siggen_num_cycles", 2),
    [9] = SUPPLY_REAL("siggen_n", NULL),
    [10] = SUPPLY_REAL("siggen_freq", "Hz"),
    [11] = REFERENCE("siggen_amplitude"),
    [12] = REFERENCE("siggen_offset"),
    [13] = SUPPLY_REALS("siggen_aux_param", 4, NULL),
    [14] = SUPPLY_UINT("wfmref_selected", 2),
    [15] = SUPPLY_CODE("wfmref_sync_mode", 2, SYNC_MODE),
    [16] = SUPPLY_REAL("wfmref_frequency", "Hz"),
    [17] = SUPPLY_REAL("wfmref_gain", NULL),
    [18] = REFERENCE("wfmref_offset"),
    [19] = SUPPLY_CODE("wfmref0_start", 4, INTERNAL),
    [20] = SUPPLY_CODE("wfmref0_end", 4, INTERNAL),
    [21] = SUPPLY_CODE("wfmref0_idx", 4, INTERNAL),
    [22] = SUPPLY_CODE("wfmref1_start", 4, INTERNAL),
    [23] = SUPPLY_CODE("wfmref1_end", 4, INTERNAL),
    [24] = SUPPLY_CODE("wfmref1_idx", 4, INTERNAL),
    [25] = SUPPLY_REAL("scope_frequency", "Hz"),
    [26] = SUPPLY_REAL("scope_duration", "s"),
    [27] = SUPPLY_CODE("scope_src_data", 4, INTERNAL),
    [28] = SUPPLY_UINT("period_sync_pulse", 4),
    [29] = SUPPLY_CODE("reserved", 1, INTERNAL),
    [30] = SUPPLY_CODE("reserved", 1, INTERNAL),
};

static const bsmp_datum_t nothing[] = {{0}};
static const bsmp_datum_t result[] = {SUPPLY_CODE("result", 1, RESULT), {0}};
static const bsmp_datum_t state[] = {SUPPLY_CODE("state", 2, STATE), {0}};
static const bsmp_datum_t interface[] = {SUPPLY_CODE("interface", 2, INTERFACE), {0}};
static const bsmp_datum_t termination[] = {SUPPLY_UINT("termination", 2), {0}};
static const bsmp_datum_t password[] = {SUPPLY_CODE("password", 2, PASSWORD), {0}};
static const bsmp_datum_t source[] = {SUPPLY_UINT("address", 4), {0}};
static const bsmp_datum_t frequency[] = {SUPPLY_REAL("frequency", "Hz"), {0}};
static const bsmp_datum_t duration[] = {SUPPLY_REAL("duration", "s"), {0}};
static const bsmp_datum_t setpoint[] = {REFERENCE("setpoint"), {0}};
static const bsmp_datum_t setpoints[] = {SUPPLY_REAL_AS("setpoints", 4, REFERENCE, SUPPLY_EACH_MODULE), {0}};
static const bsmp_datum_t reference[] = {REFERENCE("readback"), {0}};
static const bsmp_datum_t references[] = {SUPPLY_REAL_AS("readbacks", 4, REFERENCE, SUPPLY_EACH_MODULE), {0}};
static const bsmp_datum_t monitor[] = {SUPPLY_REAL_AS("readback", 1, CONTROLLED, 0), {0}};
static const bsmp_datum_t monitors[] = {SUPPLY_REAL_AS("readbacks", 4, CONTROLLED, 0), {0}};
static const bsmp_datum_t wfmref[] = {
    SUPPLY_UINT("curve", 2),
    SUPPLY_CODE("sync_mode", 2, SYNC_MODE),
    SUPPLY_REAL("frequency", "Hz"),
    SUPPLY_REAL("gain", NULL),
    REFERENCE("offset"),
    {0},
};
static const bsmp_datum_t curve[] = {SUPPLY_UINT("curve", 2), {0}};
static const bsmp_datum_t siggen[] = {
    SUPPLY_CODE("type", 2, SIGNAL_TYPE),
    SUPPLY_UINT("cycles", 2),
    SUPPLY_REAL("frequency", "Hz"),
    REFERENCE("amplitude"),
    REFERENCE("offset"),
    SUPPLY_REALS("aux", 4, NULL),
    {0},
};
static const bsmp_datum_t signal_shape[] = {
    SUPPLY_REAL("frequency", "Hz"),
    REFERENCE("amplitude"),
    REFERENCE("offset"),
    {0},
};
static const bsmp_datum_t parameter[] = {SUPPLY_CODE("parameter", 2, PARAMETER), SUPPLY_UINT("index", 2), {0}};
static const bsmp_datum_t parameter_value[] = {
    SUPPLY_CODE("parameter", 2, PARAMETER),
    SUPPLY_UINT("index", 2),
    SUPPLY_REAL_AS("value", 1, PARAMETER_VALUE, 0),
    {0},
};
static const bsmp_datum_t parameter_memory[] = {
    SUPPLY_CODE("parameter", 2, PARAMETER),
    SUPPLY_UINT("index", 2),
    SUPPLY_CODE("memory", 2, MEMORY),
    {0},
};
static const bsmp_datum_t real[] = {SUPPLY_REAL("value", NULL), {0}};
static const bsmp_datum_t stored_value[] = {SUPPLY_REAL_AS("value", 1, PARAMETER_VALUE, 0), {0}};
static const bsmp_datum_t memory[] = {SUPPLY_CODE("memory", 2, MEMORY), {0}};
static const bsmp_datum_t coefficients[] = {
    SUPPLY_CODE("class", 2, DSP_CLASS),
    SUPPLY_UINT("module", 2),
    SUPPLY_REALS("coefficients", 12, NULL),
    {0},
};
static const bsmp_datum_t coefficient[] = {
    SUPPLY_CODE("class", 2, DSP_CLASS),
    SUPPLY_UINT("module", 2),
    SUPPLY_UINT("coefficient", 2),
    {0},
};
static const bsmp_datum_t module_memory[] = {
    SUPPLY_CODE("class", 2, DSP_CLASS),
    SUPPLY_UINT("module", 2),
    SUPPLY_CODE("memory", 2, MEMORY),
    {0},
};

static const bsmp_function_t functions[] = {
    [0] = {.name = "turn_on", .input = nothing, .output = result},
    [1] = {.name = "turn_off", .input = nothing, .output = result},
    [2] = {.name = "open_loop", .input = nothing, .output = result},
    [3] = {.name = "close_loop", .input = nothing, .output = result},
    [4] = {.name = "select_op_mode", .input = state, .output = result},
    [5] = {.name = "reset_interlocks", .input = nothing, .output = result},
    [6] = {.name = "set_command_interface", .input = interface, .output = result},
    [7] = {.name = "set_serial_termination", .input = termination, .output = result},
    [8] = {.name = "unlock_udc", .input = password, .output = result},
    [9] = {.name = "lock_udc", .input = password, .output = result},
    [10] = {.name = "cfg_source_scope", .input = source, .output = result},
    [11] = {.name = "cfg_freq_scope", .input = frequency, .output = result},
    [12] = {.name = "cfg_duration_scope", .input = duration, .output = result},
    [13] = {.name = "enable_scope", .input = nothing, .output = result},
    [14] = {.name = "disable_scope", .input = nothing, .output = result},
    [15] = {.name = "sync_pulse", .input = nothing, .output = result},
    [16] = {.name = "set_slowref", .input = setpoint, .output = result},
    [17] = {.name = "set_slowref_fbp", .input = setpoints, .output = result},
    [18] = {.name = "set_slowref_readback_mon", .input = setpoint, .output = monitor},
    [19] = {.name = "set_slowref_fbp_readback_mon", .input = setpoints, .output = monitors},
    [20] = {.name = "set_slowref_readback_ref", .input = setpoint, .output = reference},
    [21] = {.name = "set_slowref_fbp_readback_ref", .input = setpoints, .output = references},
    [22] = {.name = "reset_counters", .input = nothing, .output = result},
    [23] = {.name = "cfg_wfmref", .input = wfmref, .output = result},
    [24] = {.name = "select_wfmref", .input = curve, .output = result},
    [25] = {.name = "get_wfmref_size"}, /* The firmware and its clients disagree. */
    [26] = {.name = "reset_wfmref", .input = nothing, .output = result},
    [27] = {.name = "cfg_siggen", .input = siggen, .output = result},
    [28] = {.name = "set_siggen", .input = signal_shape, .output = result},
    [29] = {.name = "enable_siggen", .input = nothing, .output = result},
    [30] = {.name = "disable_siggen", .input = nothing, .output = result},
    [31] = {.name = "set_param", .input = parameter_value, .output = result},
    [32] = {.name = "get_param", .input = parameter, .output = stored_value},
    [33] = {.name = "save_param_eeprom", .input = parameter_memory, .output = result},
    [34] = {.name = "load_param_eeprom", .input = parameter_memory, .output = result},
    [35] = {.name = "save_param_bank", .input = memory, .output = result},
    [36] = {.name = "load_param_bank", .input = memory, .output = result},
    [37] = {.name = "set_dsp_coeffs", .input = coefficients, .output = result},
    [38] = {.name = "get_dsp_coeff", .input = coefficient, .output = real},
    [39] = {.name = "save_dsp_coeffs_eeprom", .input = module_memory, .output = result},
    [40] = {.name = "load_dsp_coeffs_eeprom", .input = module_memory, .output = result},
    [41] = {.name = "save_dsp_modules_eeprom", .input = memory, .output = result},
    [42] = {.name = "load_dsp_modules_eeprom", .input = memory, .output = result},
    [43] = {.name = "reset_udc", .input = nothing, .output = result},
};

static const value_string errors[] = {
    {1, "local mode"}, {2, "PC host mode"},  {3, "interlocked"},     {4, "locked"}, {5, "DSP timeout"},
    {6, "DSP busy"},   {7, "resource busy"}, {8, "invalid command"}, {0, NULL},
};

static const bsmp_curve_t curves[] = {
    {.sample = REFERENCE("wfmref_data_0"), .writable = true, .block_size = 1024, .blocks = 16},
    {.sample = REFERENCE("wfmref_data_1"), .writable = true, .block_size = 1024, .blocks = 16},
    {.sample = SUPPLY_REAL("buf_samples_ctom", NULL), .block_size = 1024, .blocks = 16},
};

static bool has_current_firmware(const bsmp_supply_t *supply)
{
    return supply && supply->variable_count >= SUPPLY_FIRST_OWN;
}

const bsmp_datum_t *bsmp_supply_variable(const bsmp_supply_t *supply, unsigned id)
{
    if (!supply || id >= supply->variable_count)
        return NULL;
    /* Up to 0.43 it is a reserved byte, like the next. */
    if (id == SUPPLY_SYNC_PERIOD && supply->firmware == SUPPLY_OLDEST_FIRMWARE)
        return &variables[id + 1];
    if (id < SUPPLY_FIRST_OWN)
        return &variables[id];
    while (id >= supply->own_length || !supply->own_variables[id].name)
        supply = supply->newer;
    return &supply->own_variables[id];
}

const bsmp_function_t *bsmp_supply_function(const bsmp_supply_t *supply, unsigned id)
{
    return has_current_firmware(supply) && id < G_N_ELEMENTS(functions) ? &functions[id] : NULL;
}

const bsmp_curve_t *bsmp_supply_curve(const bsmp_supply_t *supply, unsigned id)
{
    return has_current_firmware(supply) && id < G_N_ELEMENTS(curves) ? &curves[id] : NULL;
}

const char *bsmp_supply_error(const bsmp_supply_t *supply, unsigned code)
{
    return has_current_firmware(supply) ? try_val_to_str(code, errors) : NULL;
}
