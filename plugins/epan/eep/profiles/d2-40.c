/* D2-40: what LED controllers report of themselves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define STATUS(...) ONE_MESSAGE( \
    SELECTOR("MI", 6, 2), \
    {"OUTEN", "Output", BIT(0), OUTPUT_OFF_ON}, \
    __VA_ARGS__, \
    {"DRA", "Demand response active", BIT(1), SAID_IF_SET("demand response")}, \
    {"DHAR", "Daylight control active", BIT(2), SAID_IF_SET("daylight control")}, \
    {"OCC", "Occupancy", BITS(3, 2), NAMES(NO("unoccupied"), YES("occupied"), QUIET("unknown")), \
     .quantity = OCCUPIED, SAID}, \
    {"SREAS", "Sent because of", BIT(5), NAMES("event", "heartbeat")})
#define DIMMED(shortcut, label, offset, word) \
    {shortcut, label, BITS(offset, 8), SCALE(0, 200, 0, 100, LEVEL), CODES(CODE(255, QUIET("unused"))), SAY(word)}

const eep_profile_t eep_d2_40[] = {
    {0xD24000, "LED controller", STATUS(DIMMED("DLVL", "Level", 8, ""))},
    {0xD24001, "LED controller with colour", STATUS(
        DIMMED("DLVLR", "Level of red", 8, "red"),
        DIMMED("DLVLG", "Level of green", 16, "green"),
        DIMMED("DLVLB", "Level of blue", 24, "blue"))},
    {0},
};
