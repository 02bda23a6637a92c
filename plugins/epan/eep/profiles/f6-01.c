/* F6-01: push buttons.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_f6_01[] = {
    {0xF60101, "Push button", ONE_MESSAGE({"PB", "Button", BIT(3), RELEASED_PRESSED})},
    {0},
};
