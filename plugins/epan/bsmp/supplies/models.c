/* The variables from 31 up, and the names of their interlock and alarm bits, for each model of the power supply. From
 * the controller's firmware (udc-arm-fw) and its client pydrs; the boards' bits and model 16 are only in the latter.
 *
 * A row gives the id of its first variable. `[37] = TWO(AMPS, "i_igbt")` is 37 i_igbt_1 and 38 i_igbt_2, both in A.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/supplies/supply.h"

/* The formatter would put each name on a line of its own. */
// clang-format off

/* Bits. */

#define TWO_BITS(part, fault) (part " 1 " fault), (part " 2 " fault)
#define THREE_BITS(part, fault) TWO_BITS(part, fault), (part " 3 " fault)
#define FOUR_BITS(part, fault) THREE_BITS(part, fault), (part " 4 " fault)
#define EIGHT_BITS(part, fault) \
    FOUR_BITS(part, fault), (part " 5 " fault), (part " 6 " fault), (part " 7 " fault), (part " 8 " fault)
#define IGBT_BITS \
    TWO_BITS("Module 1 IGBT", "overcurrent"), TWO_BITS("Module 2 IGBT", "overcurrent"), \
    TWO_BITS("Module 3 IGBT", "overcurrent"), TWO_BITS("Module 4 IGBT", "overcurrent")
#define FAP_MODULE_BITS \
    IGBT_BITS, FOUR_BITS("Contactor", "welded"), FOUR_BITS("Contactor", "open"), FOUR_BITS("DC link", "overvoltage"), \
    FOUR_BITS("DC link", "undervoltage"), FOUR_BITS("Board", "interlock")
/* A DCCT is a transducer of the load current. */
#define DCCT_BITS TWO_BITS("DCCT", "fault"), "DCCTs disagree"
#define FEEDBACK_BITS DCCT_BITS, TWO_BITS("Load feedback", "fault")

typedef const char *const bit_names_t[];

static bit_names_t supply_alarms = {"Sync pulses too fast", NULL};

static bit_names_t fbp_soft = {"Heat sink too hot", NULL};
static bit_names_t fbp_hard = {
    "Load overcurrent", "Load overvoltage", "DC link overvoltage", "DC link undervoltage", "Relay open", "DC link fuse",
    "MOSFET driver", "Relay welded", NULL,
};
static bit_names_t dclink_hard = {
    THREE_BITS("Module", "fault"), "Total output overvoltage", THREE_BITS("Module", "overvoltage"),
    "Total output undervoltage", THREE_BITS("Module", "undervoltage"), "Smoke", "External interlock", NULL,
};
static bit_names_t acdc_hard = {
    "Capacitor bank overvoltage", "Rectifier overvoltage", "Rectifier undervoltage", "Rectifier overcurrent",
    "Contactor welded", "Contactor open", "IS board interlock", "CMD board interlock", NULL,
};
static bit_names_t dcdc_soft = {FEEDBACK_BITS, NULL};
static bit_names_t dcdc_hard = {
    "Load overcurrent", "Capacitor bank overvoltage", "Capacitor bank undervoltage", "Board interlock",
    "External interlock", "Rack interlock", "Leakage overcurrent", NULL,
};
static bit_names_t dcdc_2s_hard = {
    "Load overcurrent", TWO_BITS("Capacitor bank", "overvoltage"), TWO_BITS("Capacitor bank", "undervoltage"),
    TWO_BITS("Board", "interlock"), "External interlock", "Rack interlock", NULL,
};
static bit_names_t dcdc_2p4s_soft = {
    FEEDBACK_BITS, TWO_BITS("Arm", "overcurrent"), "Arms disagree", "Partner supply", NULL,
};
static bit_names_t dcdc_2p4s_hard = {
    "Load overcurrent", EIGHT_BITS("Capacitor bank", "overvoltage"), EIGHT_BITS("Capacitor bank", "undervoltage"),
    EIGHT_BITS("Board", "interlock"), NULL,
};
static bit_names_t fap_soft = {FEEDBACK_BITS, "IGBT currents disagree", NULL};
static bit_names_t fap_hard = {
    "Load overcurrent", "Load overvoltage", "DC link overvoltage", "DC link undervoltage", "Contactor welded",
    "Contactor open", TWO_BITS("IGBT", "overcurrent"), "Board interlock", NULL,
};
static bit_names_t fap_4p_hard = {"Load overcurrent", "Load overvoltage", FAP_MODULE_BITS, NULL};
static bit_names_t ema_soft = {"DCCT fault", "Load feedback fault", NULL};
static bit_names_t ema_hard = {
    "Load overcurrent", "DC link overvoltage", "DC link undervoltage", "Emergency button", "Load water flow",
    "Load too hot", "Board interlock", "Leakage overcurrent", NULL,
};
static bit_names_t fap_2p2s_soft = {FEEDBACK_BITS, "Arms disagree", "IGBT currents disagree", "Partner supply", NULL};
static bit_names_t fap_2p2s_hard = {"Load overcurrent", FAP_MODULE_BITS, TWO_BITS("Arm", "overcurrent"), NULL};
/* In the firmware's order. pydrs has one bit for the contactor. */
static bit_names_t acdc_imas_hard = {
    "Capacitor bank overvoltage", "Rectifier overcurrent", "Contactor welded", "Contactor open", "Module A interlock",
    "Module B interlock", "DC/DC stage interlock", NULL,
};
static bit_names_t dcdc_imas_hard = {
    "Load overcurrent", TWO_BITS("Capacitor bank", "overvoltage"), TWO_BITS("Capacitor bank", "undervoltage"),
    TWO_BITS("Arm", "overcurrent"), "Arms disagree", "AC/DC stage interlock", NULL,
};
static bit_names_t resonant_soft = {DCCT_BITS, NULL};
static bit_names_t resonant_hard = {
    "Load overcurrent", "DC link overvoltage", "DC link undervoltage", "Contactor welded", "Contactor open",
    "External interlock", "Board interlock", NULL,
};

/* The interlock boards (IIB). Only what a board measures has an alarm, so its two words differ. */

#define AIR_BITS "Board too hot", "Humidity"
#define COOLING_BITS "Inductor too hot", "Heat sink too hot"
#define DRIVER_BITS "Driver overvoltage", TWO_BITS("Driver", "overcurrent")
#define IS_INPUT_BITS "Rectifier overvoltage", "Input overcurrent", "IGBT too hot"
#define CMD_SUPPLY_BITS \
    "Capacitor bank overvoltage", "Output overvoltage", "External boards overvoltage", "Auxiliary board overcurrent", \
    "IDB board overcurrent", "Rectifier inductor too hot", "Rectifier heat sink too hot"
#define OS_POWER_BITS "Input overvoltage", "Input overcurrent", "Output overcurrent"
#define P_POWER_BITS \
    "Input overvoltage", "Output overvoltage", TWO_BITS("IGBT", "overcurrent"), TWO_BITS("IGBT", "too hot"), DRIVER_BITS
#define RESONANT_BOARD_BITS \
    "Input overvoltage", "Output overvoltage", "Input overcurrent", "Output overcurrent", \
    "Transformer heat sink too hot", "Output inductor too hot", TWO_BITS("Diode heat sink", "too hot"), \
    "Driver overvoltage", "Driver overcurrent", "Auxiliary board overcurrent", "Ground leakage", AIR_BITS

static bit_names_t is_interlocks = {
    IS_INPUT_BITS, "IGBT too hot by hardware", "Driver overvoltage", "Driver overcurrent", "Top driver error",
    "Bottom driver error", COOLING_BITS, AIR_BITS, NULL,
};
static bit_names_t is_alarms = {
    IS_INPUT_BITS, "Driver overvoltage", "Driver overcurrent", COOLING_BITS, AIR_BITS, NULL,
};
static bit_names_t cmd_interlocks = {
    CMD_SUPPLY_BITS, "Mains overcurrent", "Emergency button", "Mains undervoltage", "Mains overvoltage",
    "Ground leakage", AIR_BITS, NULL,
};
static bit_names_t cmd_alarms = {CMD_SUPPLY_BITS, "Ground leakage", AIR_BITS, NULL};
static bit_names_t os_interlocks = {
    OS_POWER_BITS, "IGBT 1 too hot", "IGBT 1 too hot by hardware", "IGBT 2 too hot", "IGBT 2 too hot by hardware",
    DRIVER_BITS, "Top driver 1 error", "Bottom driver 1 error", "Top driver 2 error", "Bottom driver 2 error",
    COOLING_BITS, AIR_BITS, NULL,
};
static bit_names_t os_alarms = {OS_POWER_BITS, TWO_BITS("IGBT", "too hot"), DRIVER_BITS, COOLING_BITS, AIR_BITS, NULL};
static bit_names_t p_interlocks = {
    P_POWER_BITS, TWO_BITS("Driver", "error"), COOLING_BITS, "DC link contactor fault", "Contactor stuck",
    "External interlock", "Rack interlock", "Ground leakage", AIR_BITS, NULL,
};
static bit_names_t p_alarms = {P_POWER_BITS, COOLING_BITS, "Ground leakage", AIR_BITS, NULL};
static bit_names_t resonant_interlocks = {RESONANT_BOARD_BITS, "Contactor stuck", "Emergency button", NULL};
static bit_names_t resonant_alarms = {RESONANT_BOARD_BITS, NULL};

/* Variables. */

#define AMPS(label) SUPPLY_REAL(label, "A")
#define VOLTS(label) SUPPLY_REAL(label, "V")
#define CELSIUS(label) SUPPLY_REAL(label, "°C")
#define RATIO(label) SUPPLY_REAL(label, NULL)
#define MAIN(label, symbol, what) \
    {.name = (label), .kind = BSMP_FLOAT, .width = 4, .count = 1, .unit = (symbol), .role = BSMP_ROLE_##what}
#define LOAD_AMPS(label) MAIN(label, "A", LOAD_CURRENT)
#define LOAD_VOLTS(label) MAIN(label, "V", LOAD_VOLTAGE)
#define LINK_VOLTS(label) MAIN(label, "V", DC_LINK)
#define BANK_VOLTS(label) MAIN(label, "V", CAPACITOR_BANK)
#define RESERVED SUPPLY_CODE("reserved", 1, INTERNAL)
#define FAULTS(label, what, names, where) \
    {.name = (label), .kind = BSMP_UNSIGNED, .width = 4, .count = 1, .meaning = BSMP_MEANS_##what, .bits = (names), \
     .place = (where)}

#define TWO(TYPE, label) TYPE(label "_1"), TYPE(label "_2")
#define FOUR(TYPE, label) TWO(TYPE, label), TYPE(label "_3"), TYPE(label "_4")
#define EIGHT(TYPE, label) FOUR(TYPE, label), TYPE(label "_5"), TYPE(label "_6"), TYPE(label "_7"), TYPE(label "_8")
#define EACH_IGBT(TYPE, label) \
    TYPE(label "_1_mod_1"), TYPE(label "_2_mod_1"), TYPE(label "_1_mod_2"), TYPE(label "_2_mod_2"), \
    TYPE(label "_1_mod_3"), TYPE(label "_2_mod_3"), TYPE(label "_1_mod_4"), TYPE(label "_2_mod_4")

#define INTERLOCKS(soft, hard) \
    FAULTS("ps_soft_interlocks", SOFT_INTERLOCKS, soft, NULL), FAULTS("ps_hard_interlocks", HARD_INTERLOCKS, hard, NULL)
#define ALARMS FAULTS("ps_alarms", ALARMS, supply_alarms, NULL)
#define LOAD LOAD_AMPS("i_load_mean"), AMPS("i_load1"), AMPS("i_load2")

/* A board's variables end in a tag, as in v_input_iib_2. */
#define BOARD_END(tag, where, kind) \
    CELSIUS("temp_board" tag), SUPPLY_REAL("rh" tag, "%"), \
    FAULTS("interlocks" tag, BOARD_INTERLOCKS, kind##_interlocks, where), \
    FAULTS("alarms" tag, BOARD_ALARMS, kind##_alarms, where)
#define DRIVERS(tag) VOLTS("v_driver" tag), AMPS("i_driver_1" tag), AMPS("i_driver_2" tag)
#define COOLING(tag) CELSIUS("temp_inductor" tag), CELSIUS("temp_heatsink" tag)
#define OS_BOARD(tag, where) \
    VOLTS("v_input" tag), AMPS("i_input" tag), AMPS("i_output" tag), CELSIUS("temp_igbts_1" tag), \
    CELSIUS("temp_igbts_2" tag), COOLING(tag), DRIVERS(tag), BOARD_END(tag, where, os)
#define P_BOARD_START(tag) \
    VOLTS("v_input" tag), VOLTS("v_output" tag), AMPS("i_igbt_1" tag), AMPS("i_igbt_2" tag), \
    CELSIUS("temp_igbt_1" tag), CELSIUS("temp_igbt_2" tag), DRIVERS(tag), COOLING(tag)
#define P_BOARD(number) P_BOARD_START("_iib_" #number), BOARD_END("_iib_" #number, "board " #number, p)
#define FOUR_P_BOARDS P_BOARD(1), P_BOARD(2), P_BOARD(3), P_BOARD(4)

#define EACH_MODULE(TYPE) TYPE(1), TYPE(2), TYPE(3), TYPE(4)
#define MODULE_STATUS(number) \
    {.name = "ps_status_" #number, .kind = BSMP_UNSIGNED, .width = 2, .count = 1, .meaning = BSMP_MEANS_STATUS, \
     .module = (number)}
#define MODULE_SETPOINT(number) SUPPLY_REAL_AS("ps_setpoint_" #number, 1, REFERENCE, number)
#define MODULE_REFERENCE(number) SUPPLY_REAL_AS("ps_reference_" #number, 1, REFERENCE, number)
#define MODULE_SOFT(number) FAULTS("ps_soft_interlocks_" #number, SOFT_INTERLOCKS, fbp_soft, "module " #number)
#define MODULE_HARD(number) FAULTS("ps_hard_interlocks_" #number, HARD_INTERLOCKS, fbp_hard, "module " #number)
#define MODULE_ALARMS(number) FAULTS("ps_alarms_" #number, ALARMS, supply_alarms, "module " #number)

static const bsmp_datum_t any_model[] = {
    [31] = INTERLOCKS(NULL, NULL),
};
static const bsmp_datum_t fbp[] = {
    [31] = INTERLOCKS(fbp_soft, fbp_hard),
    [33] = LOAD_AMPS("i_load"), LOAD_VOLTS("v_load"), LINK_VOLTS("v_dclink"), CELSIUS("temp_switches"), RATIO("duty_cycle"),
    [38] = ALARMS,
    [39] = RESERVED, RESERVED, RESERVED, RESERVED, RESERVED, RESERVED, RESERVED,
    [46] = EACH_MODULE(MODULE_STATUS),
    [50] = EACH_MODULE(MODULE_SETPOINT),
    [54] = EACH_MODULE(MODULE_REFERENCE),
    [58] = EACH_MODULE(MODULE_SOFT),
    [62] = EACH_MODULE(MODULE_HARD),
    [66] = FOUR(AMPS, "i_load"),
    [70] = EACH_MODULE(MODULE_ALARMS),
};
static const bsmp_datum_t dclink[] = {
    [31] = INTERLOCKS(NULL, dclink_hard),
    [33] = SUPPLY_CODE("modules_status", 4, INTERNAL),
    [34] = LINK_VOLTS("v_out"), TWO(VOLTS, "v_out"), VOLTS("v_out_3"),
    [38] = {.name = "dig_pot_tap", .kind = BSMP_UNSIGNED, .width = 1, .count = 1, .unit = "%"},
};
static const bsmp_datum_t acdc[] = {
    [31] = INTERLOCKS(NULL, acdc_hard),
    [33] = BANK_VOLTS("v_capacitor_bank"), AMPS("i_out_rectifier"), RATIO("duty_cycle"),
    [36] = AMPS("i_input_iib_is"), VOLTS("v_input_iib_is"), CELSIUS("temp_igbt_iib_is"), VOLTS("v_driver_iib_is"),
    [40] = AMPS("i_driver_iib_is"), COOLING("_iib_is"), BOARD_END("_iib_is", "IS board", is),
    [47] = VOLTS("v_output_iib_cmd"), VOLTS("v_capbank_iib_cmd"),
    [49] = CELSIUS("temp_rect_inductor_iib_cmd"), CELSIUS("temp_rect_heatsink_iib_cmd"),
    [51] = VOLTS("v_ext_boards_iib_cmd"), AMPS("i_aux_board_iib_cmd"), AMPS("i_idb_board_iib_cmd"),
    [54] = AMPS("i_leakage_iib_cmd"), BOARD_END("_iib_cmd", "CMD board", cmd),
};
static const bsmp_datum_t dcdc[] = {
    [31] = INTERLOCKS(dcdc_soft, dcdc_hard),
    [33] = LOAD, BANK_VOLTS("v_capacitor_bank"), RATIO("duty_cycle"), AMPS("i_leakage"),
    [39] = OS_BOARD("_iib", "board"),
    [53] = ALARMS,
};
static const bsmp_datum_t dcdc_2s[] = {
    [31] = INTERLOCKS(dcdc_soft, dcdc_2s_hard),
    [33] = LOAD, TWO(BANK_VOLTS, "v_capbank"), TWO(RATIO, "duty_cycle"),
    [40] = OS_BOARD("_iib_1", "board 1"),
    [54] = OS_BOARD("_iib_2", "board 2"),
    [68] = ALARMS,
};
/* Each of the controller's four addresses shows another two of the eight boards. */
static const bsmp_datum_t dcdc_2p4s[] = {
    [31] = INTERLOCKS(dcdc_2p4s_soft, dcdc_2p4s_hard),
    [33] = LOAD, TWO(AMPS, "i_arm"),
    [38] = EIGHT(BANK_VOLTS, "v_capbank"),
    [46] = EIGHT(RATIO, "duty_cycle"),
    [54] = OS_BOARD("_iib_a", "board A"),
    [68] = OS_BOARD("_iib_b", "board B"),
    [82] = ALARMS,
};
static const bsmp_datum_t fap[] = {
    [31] = INTERLOCKS(fap_soft, fap_hard),
    [33] = LOAD, LINK_VOLTS("v_dclink"), TWO(AMPS, "i_igbt"), TWO(RATIO, "duty_cycle"), RATIO("duty_diff"),
    [42] = P_BOARD_START("_iib"),
    [53] = AMPS("i_leakage_iib"), BOARD_END("_iib", "board", p),
    [58] = ALARMS,
};
static const bsmp_datum_t fap_4p[] = {
    [31] = INTERLOCKS(fap_soft, fap_4p_hard),
    [33] = LOAD, LOAD_VOLTS("v_load"),
    [37] = EACH_IGBT(AMPS, "i_igbt"),
    [45] = FOUR(LINK_VOLTS, "v_dclink"), RATIO("duty_mean"),
    [50] = EACH_IGBT(RATIO, "duty_cycle"),
    [58] = AMPS("i_leakage"),
    [59] = FOUR_P_BOARDS,
    [119] = ALARMS,
};
static const bsmp_datum_t ema[] = {
    [31] = INTERLOCKS(ema_soft, ema_hard),
    [33] = LOAD_AMPS("i_load"), LINK_VOLTS("v_dclink"), RATIO("duty_cycle"), AMPS("i_leakage"),
    [37] = OS_BOARD("_iib", "board"),
    [51] = ALARMS,
};
static const bsmp_datum_t fap_2p2s[] = {
    [31] = INTERLOCKS(fap_2p2s_soft, fap_2p2s_hard),
    [33] = LOAD, TWO(AMPS, "i_arm"),
    [38] = EACH_IGBT(AMPS, "i_igbt"),
    [46] = FOUR(AMPS, "i_mod"),
    [50] = FOUR(LINK_VOLTS, "v_dclink"), RATIO("duty_mean"), RATIO("duty_arms_diff"),
    [56] = EACH_IGBT(RATIO, "duty_cycle"),
    [64] = AMPS("i_leakage"),
    [65] = FOUR_P_BOARDS,
    [125] = ALARMS,
};
static const bsmp_datum_t acdc_imas[] = {
    [31] = INTERLOCKS(NULL, acdc_imas_hard),
    [33] = BANK_VOLTS("v_capacitor_bank"), AMPS("i_out_rectifier"), RATIO("duty_cycle"),
};
static const bsmp_datum_t dcdc_imas[] = {
    [31] = INTERLOCKS(NULL, dcdc_imas_hard),
    [33] = LOAD_AMPS("i_load"), AMPS("i_load_error"), TWO(AMPS, "i_arm"), AMPS("i_arms_diff"),
    [38] = TWO(BANK_VOLTS, "v_capbank"), TWO(RATIO, "duty_cycle"), RATIO("duty_diff"),
};
static const bsmp_datum_t resonant[] = {
    [31] = INTERLOCKS(resonant_soft, resonant_hard),
    [33] = FAULTS("ps_alarms", ALARMS, NULL, NULL),
    [34] = LOAD_AMPS("i_load_mean"), TWO(AMPS, "i_load"), AMPS("i_load_error"), SUPPLY_REAL("freq_modulated", "Hz"),
    [39] = VOLTS("v_input_iib"), VOLTS("v_output_iib"), AMPS("i_input_iib"), AMPS("i_output_iib"),
    [43] = CELSIUS("temp_transformer_heatsink_iib"), CELSIUS("temp_output_inductor_iib"),
    [45] = CELSIUS("temp_diode_heatsink_1_iib"), CELSIUS("temp_diode_heatsink_2_iib"),
    [47] = VOLTS("v_driver_iib"), AMPS("i_driver_iib"), AMPS("i_aux_board_iib"), AMPS("i_leakage_iib"),
    [51] = BOARD_END("_iib", "board", resonant),
};

/* Models. */

#define VARIABLES(table) .own_variables = (table), .variable_count = G_N_ELEMENTS(table)
#define CURRENT_SOURCE .closed_loop_unit = "A", .open_loop_unit = "%", .output = 33, .output_label = "load current"
#define RECTIFIER(unit) \
    .closed_loop_unit = (unit), .open_loop_unit = "%", .output = 33, .output_label = "capacitor bank"

/* The setpoints' units are those that pydrs prints. Its "A" for the DC link is in doubt, so that has none. */
static const bsmp_supply_t models[SUPPLY_MAX_MODEL + 1] = {
    [1] = {.name = "FBP", VARIABLES(fbp), CURRENT_SOURCE, .used_blocks = 4},
    [2] = {.name = "FBP_DCLink", VARIABLES(dclink), .open_loop_unit = "%", .output = 34, .output_label = "output"},
    [3] = {.name = "FAC_ACDC", VARIABLES(acdc), RECTIFIER("V")},
    [4] = {.name = "FAC_DCDC", VARIABLES(dcdc), CURRENT_SOURCE},
    [5] = {.name = "FAC_2S_ACDC", VARIABLES(acdc), RECTIFIER("V")},
    [6] = {.name = "FAC_2S_DCDC", VARIABLES(dcdc_2s), CURRENT_SOURCE},
    [7] = {.name = "FAC_2P4S_ACDC", VARIABLES(acdc), RECTIFIER("V")},
    [8] = {.name = "FAC_2P4S_DCDC", VARIABLES(dcdc_2p4s), CURRENT_SOURCE},
    [9] = {.name = "FAP", VARIABLES(fap), CURRENT_SOURCE},
    [10] = {.name = "FAP_4P", VARIABLES(fap_4p), CURRENT_SOURCE},
    [11] = {.name = "FAC_DCDC_EMA", VARIABLES(ema), CURRENT_SOURCE},
    [12] = {.name = "FAP_2P2S", VARIABLES(fap_2p2s), CURRENT_SOURCE},
    [14] = {.name = "FAC_2P_ACDC_IMAS", VARIABLES(acdc_imas), RECTIFIER("A")},
    [15] = {.name = "FAC_2P_DCDC_IMAS", VARIABLES(dcdc_imas), CURRENT_SOURCE},
    [16] = {.name = "SWLS resonant", VARIABLES(resonant), .closed_loop_unit = "A", .open_loop_unit = "Hz", .output = 34,
            .output_label = "load current"},
};
// clang-format on

const bsmp_supply_t bsmp_any_supply = {.name = "Unknown model", VARIABLES(any_model)};

const bsmp_supply_t bsmp_old_supply = {.name = "Other firmware", .variable_count = 14};

const bsmp_supply_t *bsmp_supply_model(unsigned model)
{
    return model < G_N_ELEMENTS(models) && models[model].name ? &models[model] : NULL;
}
