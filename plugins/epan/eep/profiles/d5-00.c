/* D5-00: contacts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

const eep_profile_t eep_d5_00[] = {
    {0xD50001, "Contact", ONE_MESSAGE({"CO", "Contact", BIT(7), OPEN_CLOSED})},
    {0},
};
