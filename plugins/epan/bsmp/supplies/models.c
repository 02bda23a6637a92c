/* The variables from 31 up, and the names of their interlock and alarm bits, for each model of the power supply. From
 * the firmware of the controller (udc-arm-fw, udc-dsp-fw) and of the boards (iib-fw), and from their client pydrs.
 * The tables are those of version 0.45. Each older version is its differences from the next.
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
#define DCDC_BITS \
    "Load overcurrent", "Capacitor bank overvoltage", "Capacitor bank undervoltage", "Board interlock", \
    "External interlock", "Rack interlock"
static bit_names_t dcdc_hard = {DCDC_BITS, "Leakage overcurrent", NULL};
static bit_names_t dcdc_44_hard = {DCDC_BITS, NULL};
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
#define EMA_BITS \
    "Load overcurrent", "DC link overvoltage", "DC link undervoltage", "Emergency button", "Load water flow", \
    "Load too hot", "Board interlock"
static bit_names_t ema_hard = {EMA_BITS, "Leakage overcurrent", NULL};
static bit_names_t ema_44_hard = {EMA_BITS, NULL};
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
#define OS_INTERLOCK_BITS \
    OS_POWER_BITS, "IGBT 1 too hot", "IGBT 1 too hot by hardware", "IGBT 2 too hot", "IGBT 2 too hot by hardware", \
    DRIVER_BITS, "Top driver 1 error", "Bottom driver 1 error", "Top driver 2 error", "Bottom driver 2 error", \
    COOLING_BITS
#define OS_ALARM_BITS OS_POWER_BITS, TWO_BITS("IGBT", "too hot"), DRIVER_BITS, COOLING_BITS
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
static bit_names_t os_interlocks = {OS_INTERLOCK_BITS, AIR_BITS, NULL};
static bit_names_t os_alarms = {OS_ALARM_BITS, AIR_BITS, NULL};
/* A board's own version is not on the wire. These are the ones that pydrs pairs with 0.44. */
static bit_names_t os_44_interlocks = {OS_INTERLOCK_BITS, "Ground leakage", AIR_BITS, NULL};
static bit_names_t os_44_alarms = {OS_ALARM_BITS, "Ground leakage", AIR_BITS, NULL};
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

#define HARD(names) FAULTS("ps_hard_interlocks", HARD_INTERLOCKS, names, NULL)
#define INTERLOCKS(soft, hard) FAULTS("ps_soft_interlocks", SOFT_INTERLOCKS, soft, NULL), HARD(hard)
#define ALARMS FAULTS("ps_alarms", ALARMS, supply_alarms, NULL)
#define LOAD LOAD_AMPS("i_load_mean"), AMPS("i_load1"), AMPS("i_load2")

/* A board's variables end in a tag, as in v_input_iib_2. */
#define BOARD_WORDS(tag, where, kind) \
    FAULTS("interlocks" tag, BOARD_INTERLOCKS, kind##_interlocks, where), \
    FAULTS("alarms" tag, BOARD_ALARMS, kind##_alarms, where)
#define BOARD_END(tag, where, kind) \
    CELSIUS("temp_board" tag), SUPPLY_REAL("rh" tag, "%"), BOARD_WORDS(tag, where, kind)
#define DRIVERS(tag) VOLTS("v_driver" tag), AMPS("i_driver_1" tag), AMPS("i_driver_2" tag)
#define COOLING(tag) CELSIUS("temp_inductor" tag), CELSIUS("temp_heatsink" tag)
#define OS_BOARD_START(tag) \
    VOLTS("v_input" tag), AMPS("i_input" tag), AMPS("i_output" tag), CELSIUS("temp_igbts_1" tag), \
    CELSIUS("temp_igbts_2" tag), COOLING(tag), DRIVERS(tag)
#define OS_BOARD(tag, where) OS_BOARD_START(tag), BOARD_END(tag, where, os)
#define P_BOARD_START(tag) \
    VOLTS("v_input" tag), VOLTS("v_output" tag), AMPS("i_igbt_1" tag), AMPS("i_igbt_2" tag), \
    CELSIUS("temp_igbt_1" tag), CELSIUS("temp_igbt_2" tag), DRIVERS(tag), COOLING(tag)
#define P_BOARD(number) P_BOARD_START("_iib_" #number), BOARD_END("_iib_" #number, "board " #number, p)
#define FOUR_P_BOARDS P_BOARD(1), P_BOARD(2), P_BOARD(3), P_BOARD(4)
#define P_BOARD_44(number, leakage) \
    P_BOARD_START("_iib_" #number), leakage, BOARD_END("_iib_" #number, "board " #number, p)
#define LEAKAGE(number) AMPS("i_leakage_iib_" #number)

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
    [38] = SUPPLY_UINT("dig_pot_tap", 1),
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
    [33] = ALARMS,
    [34] = LOAD_AMPS("i_load_mean"), TWO(AMPS, "i_load"), AMPS("i_load_error"), SUPPLY_REAL("freq_modulated", "Hz"),
    [39] = VOLTS("v_input_iib"), VOLTS("v_output_iib"), AMPS("i_input_iib"), AMPS("i_output_iib"),
    [43] = CELSIUS("temp_transformer_heatsink_iib"), CELSIUS("temp_output_inductor_iib"),
    [45] = CELSIUS("temp_diode_heatsink_1_iib"), CELSIUS("temp_diode_heatsink_2_iib"),
    [47] = VOLTS("v_driver_iib"), AMPS("i_driver_iib"), AMPS("i_aux_board_iib"), AMPS("i_leakage_iib"),
    [51] = BOARD_END("_iib", "board", resonant),
};

/* In 0.44 the boards measure the leakage. */

static const bsmp_datum_t dcdc_44[] = {
    [32] = HARD(dcdc_44_hard),
    [38] = OS_BOARD_START("_iib"), AMPS("i_leakage_iib"),
    [51] = BOARD_WORDS("_iib", "board", os_44),
};
static const bsmp_datum_t dcdc_2s_44[] = {
    [52] = BOARD_WORDS("_iib_1", "board 1", os_44),
    [66] = BOARD_WORDS("_iib_2", "board 2", os_44),
};
static const bsmp_datum_t dcdc_2p4s_44[] = {
    [66] = BOARD_WORDS("_iib_a", "board A", os_44),
    [80] = BOARD_WORDS("_iib_b", "board B", os_44),
};
static const bsmp_datum_t fap_4p_44[] = {
    [58] = P_BOARD_44(1, LEAKAGE(1)), P_BOARD_44(2, LEAKAGE(2)), P_BOARD_44(3, LEAKAGE(3)), P_BOARD_44(4, LEAKAGE(4)),
    [122] = ALARMS,
};
static const bsmp_datum_t ema_44[] = {
    [32] = HARD(ema_44_hard),
    [36] = OS_BOARD_START("_iib"), AMPS("i_leakage_iib"),
    [49] = BOARD_WORDS("_iib", "board", os_44),
};
/* No id is left for ps_alarms, so it has that of the second board's leakage. */
static const bsmp_datum_t fap_2p2s_44[] = {
    [64] = P_BOARD_44(1, LEAKAGE(1)), P_BOARD_44(2, ALARMS), P_BOARD_44(3, LEAKAGE(3)), P_BOARD_44(4, LEAKAGE(4)),
};

/* 0.43 has no ps_alarms. Most tables just end before it. */

static const bsmp_datum_t fbp_43[] = {[38] = RESERVED};
static const bsmp_datum_t fap_2p2s_43[] = {[91] = LEAKAGE(2)};

/* Models. */

#define OWN(table) .own_variables = (table), .own_length = G_N_ELEMENTS(table)
#define VARIABLES(table) OWN(table), .variable_count = G_N_ELEMENTS(table)
#define CURRENT_SOURCE .closed_loop_unit = "A", .open_loop_unit = "%", .output = 33, .output_label = "load current"
#define RECTIFIER .closed_loop_unit = "V", .open_loop_unit = "%", .output = 33, .output_label = "capacitor bank"

/* A setpoint has the unit of what the model regulates. For the DC link that is in doubt, so it has none. */
static const bsmp_supply_t models[SUPPLY_MAX_MODEL + 1] = {
    [1] = {.name = "FBP", VARIABLES(fbp), CURRENT_SOURCE, .used_blocks = 4},
    [2] = {.name = "FBP_DCLink", VARIABLES(dclink), .open_loop_unit = "%", .output = 34, .output_label = "output"},
    [3] = {.name = "FAC_ACDC", VARIABLES(acdc), RECTIFIER},
    [4] = {.name = "FAC_DCDC", VARIABLES(dcdc), CURRENT_SOURCE},
    [5] = {.name = "FAC_2S_ACDC", VARIABLES(acdc), RECTIFIER},
    [6] = {.name = "FAC_2S_DCDC", VARIABLES(dcdc_2s), CURRENT_SOURCE},
    [7] = {.name = "FAC_2P4S_ACDC", VARIABLES(acdc), RECTIFIER},
    [8] = {.name = "FAC_2P4S_DCDC", VARIABLES(dcdc_2p4s), CURRENT_SOURCE},
    [9] = {.name = "FAP", VARIABLES(fap), CURRENT_SOURCE},
    [10] = {.name = "FAP_4P", VARIABLES(fap_4p), CURRENT_SOURCE},
    [11] = {.name = "FAC_DCDC_EMA", VARIABLES(ema), CURRENT_SOURCE},
    [12] = {.name = "FAP_2P2S", VARIABLES(fap_2p2s), CURRENT_SOURCE},
    [14] = {.name = "FAC_2P_ACDC_IMAS", VARIABLES(acdc_imas), RECTIFIER},
    [15] = {.name = "FAC_2P_DCDC_IMAS", VARIABLES(dcdc_imas), CURRENT_SOURCE},
    [16] = {.name = "SWLS resonant", VARIABLES(resonant), .closed_loop_unit = "A", .open_loop_unit = "Hz", .output = 34,
            .output_label = "load current"},
};

/* Only the variables and their number. Without a number it stays. */
static const bsmp_supply_t differences[SUPPLY_NEWEST_FIRMWARE - SUPPLY_OLDEST_FIRMWARE][SUPPLY_MAX_MODEL + 1] = {
    [44 - SUPPLY_OLDEST_FIRMWARE] = {
        [4] = {OWN(dcdc_44)},
        [6] = {OWN(dcdc_2s_44)},
        [8] = {OWN(dcdc_2p4s_44)},
        [10] = {VARIABLES(fap_4p_44)},
        [11] = {OWN(ema_44)},
        [12] = {VARIABLES(fap_2p2s_44)},
    },
    [43 - SUPPLY_OLDEST_FIRMWARE] = {
        [1] = {OWN(fbp_43), .variable_count = 70},
        [4] = {.variable_count = 53},
        [6] = {.variable_count = 68},
        [8] = {.variable_count = 82},
        [9] = {.variable_count = 58},
        [10] = {.variable_count = 122},
        [11] = {.variable_count = 51},
        [12] = {OWN(fap_2p2s_43)},
    },
};
// clang-format on

static bsmp_supply_t supplies[SUPPLY_NEWEST_FIRMWARE - SUPPLY_OLDEST_FIRMWARE + 1][SUPPLY_MAX_MODEL + 1];

const bsmp_supply_t bsmp_any_supply = {.name = "Unknown model", VARIABLES(any_model)};

static const bsmp_supply_t any_supply_43 = {.name = "Unknown model", .firmware = 43, VARIABLES(any_model)};

const bsmp_supply_t bsmp_old_supply = {.name = "Other firmware", .variable_count = 14};

const bsmp_supply_t *bsmp_supply_model(unsigned model, unsigned firmware)
{
    if (!firmware)
        firmware = SUPPLY_NEWEST_FIRMWARE;
    if (firmware < SUPPLY_OLDEST_FIRMWARE || firmware > SUPPLY_NEWEST_FIRMWARE)
        return NULL;
    if (model > SUPPLY_MAX_MODEL || !models[model].name || (model == SUPPLY_MODEL_SWLS && firmware < 44))
        return NULL;
    return &supplies[firmware - SUPPLY_OLDEST_FIRMWARE][model];
}

const bsmp_supply_t *bsmp_unknown_model(unsigned firmware)
{
    if (!firmware || firmware > 43)
        return &bsmp_any_supply;
    /* 0.42 begins like 0.43. In 0.07 the ids meant other things. */
    return firmware >= 42 ? &any_supply_43 : &bsmp_old_supply;
}

void bsmp_register_models(void)
{
    for (unsigned model = 0; model <= SUPPLY_MAX_MODEL; model++) {
        bsmp_supply_t supply = models[model];

        supply.model = model;
        supply.firmware = SUPPLY_NEWEST_FIRMWARE;
        supplies[supply.firmware - SUPPLY_OLDEST_FIRMWARE][model] = supply;
        while (supply.firmware > SUPPLY_OLDEST_FIRMWARE) {
            unsigned row = --supply.firmware - SUPPLY_OLDEST_FIRMWARE;
            const bsmp_supply_t *different = &differences[row][model];

            supply.newer = &supplies[row + 1][model];
            supply.own_variables = different->own_variables;
            supply.own_length = different->own_length;
            if (different->variable_count)
                supply.variable_count = different->variable_count;
            supplies[row][model] = supply;
        }
    }
}
