/* A5-12: meters.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define READING(is_rate, label, quantity) \
    {"MR", label, BITS(0, 24), NUMBER(quantity), TIMES(30, 2, 1, 0.1, 0.01, 0.001), WHEN(EQUALS(29, 1, is_rate)), \
     .measured = true, SAID}
#define METER(id, title, total, rate, counter) {id, title, ONE_MESSAGE( \
    READING(0, "Meter reading", total), \
    READING(1, "Present rate", rate), \
    counter, \
    {"DT", "Kind of reading", BIT(29), NAMES("total", "rate")}, \
    {"DIV", "Divisor", BITS(30, 2), NAMES("1", "10", "100", "1000")})}
#define TARIFF {"TI", "Tariff", BITS(24, 4), .qualifies = true, SAY("tariff")}
#define INPUT {"CH", "Channel", BITS(24, 4), NUMBER(CHANNEL), SAY("channel")}

#define SHELF_STATE TMP(16, 8, 0, 255, -40, 40), \
    {"BL", "Battery", BITS(30, 2), NAMES("75 to 100 %", "50 to 75 %", "25 to 50 %", "0 to 25 %"), SAY("battery")}
#define PLACE(n) {"PS" #n, "Place " #n, BIT(n), NAMES(QUIET("empty"), "taken"), SAY("place " #n)}

const eep_profile_t eep_a5_12[] = {
    METER(0xA51200, "Counter", UNITLESS, PER_SECOND, INPUT),
    METER(0xA51201, "Electricity meter", ENERGY_KWH, POWER_W, TARIFF),
    METER(0xA51202, "Gas meter", VOLUME_M3, FLOW_L_S, TARIFF),
    METER(0xA51203, "Water meter", VOLUME_M3, FLOW_L_S, TARIFF),
    {0xA51204, "Scale with temperature sensor",
     ONE_MESSAGE({"MR", "Weight", BITS(0, 14), NUMBER(GRAMS), .measured = true, SAID}, SHELF_STATE)},
    {0xA51205, "Container sensor with ten places", ONE_MESSAGE(
        PLACE(0), PLACE(1), PLACE(2), PLACE(3), PLACE(4), PLACE(5), PLACE(6), PLACE(7), PLACE(8), PLACE(9),
        SHELF_STATE)},
    METER(0xA51210, "Current meter with 16 channels", AMPERE_HOURS, CURRENT_MA, INPUT),
    {0},
};
