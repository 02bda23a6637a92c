/* D2-11: room panels whose set point the controller can override.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MESSAGE(id, name, ...) {name, WHEN(EQUALS(4, 4, id)), .points = POINTS(SELECTOR("MID", 4, 4), \
    {"SPT", "The display shows", BIT(0), NAMES("shift", "set point")}, ##__VA_ARGS__)}
#define SYMBOL(shortcut, name, offset) {shortcut, "Symbol for " name, BIT(offset), NAMES(QUIET("off"), name), SAID}

/* Both directions have these three bytes. The shift spans what the limit allows. */
#define SETTINGS(offset, shift, base, limit, fan, occupancy) \
    {base, "Base set point", BITS((offset) + 8, 8), RANGE(15, 30, SET_POINT), SAY("base")}, \
    {shift, "Set point shift", BITS(offset, 8), SCALE(0, 255, -1, 1, KELVIN), \
     TIMES((offset) + 16, 4, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10), SAY("shift")}, \
    {limit, "Greatest shift", BITS((offset) + 16, 4), RANGE(1, 10, KELVIN)}, \
    {fan, "Fan speed", BITS((offset) + 20, 3), .not_in = TYPE(1) | TYPE(2) | TYPE(7) | TYPE(8), SAY("fan"), \
     NAMES("automatic", "stage 0", "stage 1", "stage 2", "stage 3", [7] = QUIET("not available"))}, \
    {occupancy, "Occupancy", BIT((offset) + 23), VACANT_OCCUPIED, .not_in = TYPE(1) | TYPE(2) | TYPE(3) | TYPE(4)}

static const eep_message_t panel[] = {
    MESSAGE(0, "query"),
    MESSAGE(1, "override",
        SETTINGS(8, "OSO", "BSP", "COA", "OFS", "OOS"),
        SYMBOL("DHS", "heating", 1), SYMBOL("DCS", "cooling", 2), SYMBOL("SSW", "open window", 3)),
    MESSAGE(2, NULL,
        {"TEMP", "Temperature", BITS(8, 8), SCALE(0, 255, 0, 40, TEMPERATURE), SAID},
        {"HUMI", "Humidity", BITS(16, 8), SCALE(0, 250, 0, 100, HUMIDITY), SAID,
         .not_in = TYPE(1) | TYPE(3) | TYPE(5) | TYPE(7)},
        SETTINGS(24, "SP", "IBS", "BSB", "FS", "OS"),
        {"TT", "Sent because of", BITS(1, 2), NAMES("heartbeat", "new reading", "user's change")}),
    {0},
};

#define PANEL(id, parts) {id, "Two-way room panel: temperature" parts, panel}

const eep_profile_t eep_d2_11[] = {
    PANEL(0xD21101, ""),
    PANEL(0xD21102, ", humidity"),
    PANEL(0xD21103, ", fan"),
    PANEL(0xD21104, ", humidity, fan"),
    PANEL(0xD21105, ", fan, occupancy"),
    PANEL(0xD21106, ", humidity, fan, occupancy"),
    PANEL(0xD21107, ", occupancy"),
    PANEL(0xD21108, ", humidity, occupancy"),
    {0},
};
