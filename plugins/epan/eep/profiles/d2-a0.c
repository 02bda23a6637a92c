/* D2-A0: shut-off valves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

static const eep_message_t valve[] = {
    {WHEN(FROM_DEVICE), .points = POINTS(
        {"FDB", "Valve", BITS(6, 2), NAMES("unknown", "closed", "open", "unknown"), SAY("valve")})},
    {"command", .points = POINTS({"REQ", "Request", BITS(6, 2), NAMES("query", "close", "open", "close"), SAID})},
    {0},
};

const eep_profile_t eep_d2_a0[] = {
    {0xD2A001, "Shut-off valve", valve},
    {0},
};
