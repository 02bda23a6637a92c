/* D2-05: blind actuators. Channel and command are in the last byte of each message.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define COMMAND(id, name, last_byte, ...) {name, WHEN({TEST_LAST_BYTE, {4, 4}, id, id}), .points = POINTS( \
    SELECTOR("CMD", 8 * (last_byte) + 4, 4), \
    {"CHN", "Channel", BITS(8 * (last_byte), 4), NUMBER(CHANNEL), NAMES([15] = "all"), SAY("channel")}, \
    ##__VA_ARGS__)}
#define POSITION_AND_ANGLE(absent) \
    {"POS", "Position, from open", BITS(1, 7), RANGE(0, 100, POSITION), CODES(CODE(127, absent)), SAY("position")}, \
    {"ANG", "Slat angle", BITS(9, 7), RANGE(0, 100, PERCENT), CODES(CODE(127, absent)), SAY("angle")}

static const eep_message_t blind[] = {
    COMMAND(1, "go to", 3, POSITION_AND_ANGLE(UNCHANGED),
        {"REPO", "Way there", BITS(17, 3), NAMES(QUIET("direct"), "by the top", "by the bottom"), SAID},
        {"LOCK", "Lock", BITS(21, 3), NAMES(UNCHANGED, "block", "alarm mode", [7] = "unblock"), SAID}),
    COMMAND(2, "stop", 0),
    COMMAND(3, "query", 0),
    COMMAND(4, "status", 3, POSITION_AND_ANGLE("unknown"),
        {"LOCK", "Lock", BITS(21, 3), NAMES(QUIET("none"), "blocked", "alarm mode"), SAID}),
    COMMAND(5, "configure", 4,
        {"VERT", "Time for the whole way", BITS(1, 15), SCALE(500, 30000, 5000, 300000, MILLISECONDS),
         CODES(CODE(32767, UNCHANGED)), SAY("travel")},
        {"ROT", "Time to turn the slats", BITS(16, 8), SCALE(1, 254, 10, 2540, MILLISECONDS),
         CODES(CODE(0, "none"), CODE(255, UNCHANGED)), SAY("turning")},
        {"AA", "On an alarm", BITS(29, 3), NAMES("nothing", "stop", "up", "down", [7] = UNCHANGED), SAY("on alarm")}),
    {0},
};

const eep_profile_t eep_d2_05[] = {
    {0xD20500, "Blind actuator", blind},
    {0xD20501, "Blind actuator with four channels", blind},
    {0xD20502, "Blind actuator with fewer commands", blind},
    {0xD20504, "Blind actuator", blind},
    {0xD20505, "Blind actuator", blind},
    {0},
};
