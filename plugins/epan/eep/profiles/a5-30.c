/* A5-30: digital inputs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define INPUT(n, offset) {"DI" #n, "Input " #n, BIT(offset), NAMES("low", "high"), SAY("input " #n)}

const eep_profile_t eep_a5_30[] = {
    {0xA53001, "Contact with battery monitor", ONE_MESSAGE(
        {"IPS", "Contact", BITS(16, 8), CODES({0, 195, NO("closed")}, {196, 255, YES("open")}), .quantity = OPEN, SAID},
        {"SVC", "Battery", BITS(8, 8), CODES({0, 120, FAULT(YES("battery low"))}, {121, 255, NO("good")}),
         .quantity = BATTERY_LOW})},
    {0xA53002, "Contact", ONE_MESSAGE({"IPS", "Contact", BIT(31), CLOSED_OPEN})},
    {0xA53003, "Four inputs and temperature", ONE_MESSAGE(
        TMP(8, 8, 255, 0, 0, 40), INPUT(0, 23), INPUT(1, 22), INPUT(2, 21), INPUT(3, 20),
        {"WA0", "Wake input", BIT(19), NAMES("low", "high"), SAY("wake")})},
    {0xA53004, "Three inputs and a byte",
     ONE_MESSAGE({"DV0", "Byte input", BITS(16, 8), SAY("value")}, INPUT(0, 31), INPUT(1, 30), INPUT(2, 29))},
    {0xA53005, "Call button with repeats", ONE_MESSAGE(
        {"ST", "Sent because of", BIT(16), NAMES("call", "heartbeat"), SAID},
        {"IOS", "Sequence number", BITS(17, 7), SAY("number")},
        {"VDD", "Supply voltage", BITS(8, 8), SCALE(0, 255, 0, 3.3, SUPPLY_VOLTAGE), SAID})},
    {0},
};
