/* D2-20: fans. Types 01 and 02 are subsets of type 00.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define ONLY_00 .not_in = TYPE(1) | TYPE(2)
#define MODE(shortcut, absent, ...) \
    {shortcut, "Operation", BITS(0, 4), NAMES("disabled", "by the standard", [15] = absent), SAID, __VA_ARGS__}
#define ROOM_SIZE(shortcut, absent) {shortcut, "Room size", BITS(12, 4), \
    NAMES("below 25 m²", "25 to 50 m²", "50 to 75 m²", "75 to 100 m²", "100 to 125 m²", "125 to 150 m²", \
          "150 to 175 m²", "175 to 200 m²", "200 to 225 m²", "225 to 250 m²", "250 to 275 m²", "275 to 300 m²", \
          "300 to 325 m²", "325 to 350 m²", "above 350 m²", absent)}
#define WANTED RANGE(0, 100, PERCENT), CODES(CODE(253, "automatic"), CODE(254, "default"), CODE(255, UNCHANGED))

static const eep_message_t fan[] = {
    {"command", WHEN(CLEAR(7)), .points = POINTS(
        SELECTOR("MT", 7, 1),
        MODE("OM", UNCHANGED, ONLY_00),
        {"FS", "Fan speed", BITS(24, 8), WANTED, SAY("fan")},
        {"HT", "Humidity threshold", BITS(16, 8), WANTED, SAY("humidity threshold"), ONLY_00},
        {"TL", "The room is", BITS(5, 2), NAMES("too cold", "right", "too warm", "no change"), ONLY_00},
        {"HC", "Humidity control", BITS(8, 2), NAMES("disabled", "enabled", "default", "no change"), ONLY_00},
        {"RSR", "Speed depends on the room size", BITS(10, 2), NAMES("yes", "no", "default", "no change")},
        ROOM_SIZE("RS", UNCHANGED))},
    {"status", .points = POINTS(
        SELECTOR("MT", 7, 1),
        MODE("OMS", UNSUPPORTED, .not_in = TYPE(2)),
        {"FSS", "Fan speed", BITS(24, 8), RANGE(0, 100, PERCENT), CODES(CODE(255, UNSUPPORTED)), SAY("fan")},
        {"HUM", "Humidity", BITS(16, 8), RANGE(0, 100, HUMIDITY), CODES(CODE(255, UNSUPPORTED)), SAY("humidity"),
         ONLY_00},
        {"SI", "Service", BITS(4, 3), ONLY_00,
         NAMES("not needed", FAULT("air filter error"), FAULT("hardware error"), [7] = UNSUPPORTED)},
        {"HCS", "Humidity control", BITS(8, 2), NAMES("disabled", "enabled", [3] = UNSUPPORTED), .not_in = TYPE(1)},
        {"RSR", "Speed depends on the room size", BITS(10, 2), NAMES("yes", "no", [3] = UNSUPPORTED)},
        ROOM_SIZE("RSS", UNSUPPORTED))},
    {0},
};

const eep_profile_t eep_d2_20[] = {
    {0xD22000, "Fan with humidity control", fan},
    {0xD22001, "Fan that reports its mode", fan},
    {0xD22002, "Fan", fan},
    {0},
};
