/* A5-3F: the radio link test, and data that only its maker knows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define TEST_HEADER SELECTOR("MSGID", 29, 2), {"MSGS", "Sent by", BIT(31), NAMES("master", "slave"), SAID}
#define HEARD(offset) \
    {"STCNT", "Subtelegrams heard", BITS(offset, 2), NAMES("not supported", "1", "2", "3 or more")}, \
    {"RSLV", "Signal strength", BITS((offset) + 2, 6), SCALE(1, 63, -31, -93, DBM), NAMES(UNSUPPORTED), SAID}

static const eep_message_t link_test[] = {
    {"link test", WHEN(EQUALS(29, 2, 2), SET(31)), .points = POINTS(
        TEST_HEADER, HEARD(0), HEARD(8), HEARD(16),
        {"RSLV", "Signal strength, coarse", BITS(24, 4),
         NAMES("not supported", "-31 dBm or more", "-32 to -37 dBm", "-38 to -43 dBm", "-44 to -49 dBm",
               "-50 to -55 dBm", "-56 to -61 dBm", "-62 to -67 dBm", "-68 to -73 dBm", "-74 to -79 dBm",
               "-80 to -85 dBm", "-92 dBm or less")})},
    {"link test", .points = POINTS(TEST_HEADER)},
    {0},
};

const eep_profile_t eep_a5_3f[] = {
    {0xA53F00, "Radio link test", link_test},
    {0xA53F7F, "Maker's own data", ONE_MESSAGE(
        {"undef", "Data before the learn bit", BITS(0, 28), SAY("data")},
        {"undef", "Data after the learn bit", BITS(29, 3), SAID})},
    {0},
};
