/* D2-03: switches, buttons and handles. Types 00 and 10 are what secure ones send once decrypted.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define DOWN(buttons) YES(buttons " pressed")

const eep_profile_t eep_d2_03[] = {
    {0xD20300, "Secure switch with two rockers", ONE_MESSAGE(
        {"RI2", "Buttons", BITS(4, 4), .quantity = PRESSED, SAID,
         NAMES([5] = DOWN("AI + B0"), DOWN("3 or 4 buttons"), DOWN("A0 + B0"), DOWN("energy bow"), DOWN("AI + BI"),
               DOWN("A0 + BI"), DOWN("BI"), DOWN("B0"), DOWN("AI"), DOWN("A0"), NO("released"))})},
    {0xD2030A, "Push button with battery", ONE_MESSAGE(
        {"BA", "Action", BITS(8, 8), .quantity = PRESSED, SAID,
         NAMES([1] = YES("single press"), YES("double press"), YES("long press"), NO("long press ended"))},
        {"BATT", "Battery", BITS(0, 8), RANGE(0, 100, BATTERY), SAY("battery")})},
    {0xD20310, "Secure window handle", ONE_MESSAGE(
        {"WIN", "Window", BITS(0, 8), NAMES([1] = YES("open"), NO("closed"), YES("open"), YES("tilted")),
         .quantity = OPEN, SAID})},
    {0xD20320, "Beacon", ONE_MESSAGE({"ES", "Powered by", BIT(0), NAMES("battery", "vibration"), SAY("powered by")})},
    {0},
};
