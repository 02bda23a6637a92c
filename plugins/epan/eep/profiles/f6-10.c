/* F6-10: window handles. Down is closed, sideways is open, and up is tilted.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

static const eep_point_t erp2_handle[] = {
    {"HVL", "Window", BITS(4, 4), NAMES([12] = YES("open"), YES("tilted"), YES("open"), NO("closed")),
     .quantity = OPEN, SAID},
    {"HC", "Coding", BIT(1), NAMES([1] = "handle")},
    {0},
};

static const eep_message_t handle[] = {
    {WHEN(OVER_ERP2, CLEAR(0)), .points = erp2_handle},
    {.points = POINTS(
        {"WIN", "Window", BITS(0, 8), .quantity = OPEN, SAID,
         CODES({0xD0, 0xDF, YES("tilted")}, {0xC0, 0xEF, YES("open")}, {0xF0, 0xFF, NO("closed")})})},
    {0},
};

const eep_profile_t eep_f6_10[] = {
    {0xF61000, "Window handle", handle},
    {0xF61001, "Window handle, ERP2", (const eep_message_t[]){{.points = erp2_handle}, {0}}},
    {0},
};
