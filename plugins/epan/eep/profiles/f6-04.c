/* F6-04: key card switches.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define OUT NO("card taken out")
#define IN YES("card inserted")

static const eep_point_t erp2_card[] = {
    {"SOC", "Card", BIT(5), NAMES(OUT, IN), .quantity = OCCUPIED, SAID},
    {"EBO", "Energy bow", BIT(0), NAMES("released", "pressed")},
    {"BC", "Coding", BIT(1), NAMES("buttons")},
    {0},
};

static const eep_message_t card[] = {
    {WHEN(OVER_ERP2), .points = erp2_card},
    {.points = POINTS({"KC", "Card", BITS(0, 8), CODES(CODE(0x00, OUT), CODE(0x70, IN)), .quantity = OCCUPIED, SAID})},
    {0},
};

const eep_profile_t eep_f6_04[] = {
    {0xF60401, "Key card switch", card},
    {0xF60402, "Key card switch, ERP2", (const eep_message_t[]){{.points = erp2_card}, {0}}},
    {0},
};
