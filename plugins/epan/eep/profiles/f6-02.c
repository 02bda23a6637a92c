/* F6-02 and F6-03: switches with two and with four rockers. I and 0 are the two ends of a rocker.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define TWO_ROCKERS NAMES("AI", "A0", "BI", "B0")
#define FOUR_ROCKERS NAMES("AI", "A0", "BI", "B0", "CI", "C0", "DI", "D0")

/* With NU set a telegram names its buttons, and otherwise only counts them. T21 is not asked, since hosts that play a
 * switch often leave it out. */
#define NAMED(...) {WHEN(NU_IS(1)), .points = POINTS( \
    {"R1", "First button", BITS(0, 3), __VA_ARGS__, SAID}, \
    {"R2", "Second button", BITS(4, 3), __VA_ARGS__, .valid = SET(7), SAID, .joint = " + "}, \
    {"SA", "There is a second button", BIT(7), NO_YES}, \
    {"EB", "Energy bow", BIT(3), RELEASED_PRESSED, .joint = " "})}
#define COUNTED(...) {.points = POINTS( \
    {"R1", "Buttons", BITS(0, 3), NAMES(QUIET("none"), __VA_ARGS__), SAID}, \
    {"EB", "Energy bow", BIT(3), RELEASED_PRESSED, .joint = " "})}

#define BUTTON(name, offset) {"R" name, "Button " name " held", BIT(offset), SAID_IF_SET(name), .joint = " + "}

/* ERP2 has no status byte, and gives each button a bit. */
static const eep_point_t erp2_rockers[] = {
    BUTTON("AI", 6), BUTTON("A0", 7), BUTTON("BI", 4), BUTTON("B0", 5),
    {"EBO", "Energy bow", BIT(0), RELEASED_PRESSED, .joint = " "},
    {"BC", "Coding", BIT(1), NAMES("buttons")},
    {0},
};

static const eep_message_t two_rockers[] = {
    {WHEN(OVER_ERP2), .points = erp2_rockers},
    NAMED(TWO_ROCKERS),
    COUNTED([3] = "3 or 4 buttons"),
    {0},
};

static const eep_message_t four_rockers[] = {
    NAMED(FOUR_ROCKERS),
    COUNTED("2 buttons", "3 buttons", "4 buttons", "5 buttons", "6 buttons", "7 buttons", "8 buttons"),
    {0},
};

const eep_profile_t eep_f6_02[] = {
    {0xF60201, "Switch with two rockers, style 1", two_rockers},
    {0xF60202, "Switch with two rockers, style 2", two_rockers},
    {0xF60203, "Switch with two rockers, for a lighting controller", ONE_MESSAGE(
        {"RA", "Button", BITS(0, 8), .quantity = PRESSED, SAID,
         CODES(CODE(0x00, NO("released")), CODE(0x10, YES("AI pressed")), CODE(0x30, YES("A0 pressed")),
               CODE(0x50, YES("BI pressed")), CODE(0x70, YES("B0 pressed")))})},
    {0xF60204, "Switch with two rockers, ERP2", (const eep_message_t[]){{.points = erp2_rockers}, {0}}},
    {0xF60301, "Switch with four rockers, style 1", four_rockers},
    {0xF60302, "Switch with four rockers, style 2", four_rockers},
    {0},
};
