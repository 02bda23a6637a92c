/* A5-10: room panels. Each is a choice from a few sensors, dials and buttons.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define PANEL(id, parts, ...) {id, "Room panel: temperature, " parts, ONE_MESSAGE(__VA_ARGS__)}

/* The temperature has had four codings. */
#define TMP_FALLING TMP(16, 8, 255, 0, 0, 40)
#define TMP_RISING TMP(16, 8, 0, 250, 0, 40)
#define TMP_FINE TMP(14, 10, 1023, 0, -10, 41.2)
#define TMP_FALLING_250 TMP(16, 8, 250, 0, 0, 40)
#define CLIMATE TMP_RISING, HUM(8, 250)

#define DIAL(offset, size, ...) {"SP", "Set point dial", BITS(offset, size), SAY("dial"), __VA_ARGS__}
#define FAN_KNOB(...) {"FAN", "Fan knob", BITS(0, 8), SAY("fan"), \
    CODES({0, 144, "stage 3"}, {145, 164, "stage 2"}, {165, 189, "stage 1"}, {190, 209, "stage 0"}, \
          {210, 255, "automatic"}), __VA_ARGS__}
#define BUTTON {"OCC", "Occupancy button", BIT(31), PRESSED_RELEASED("button")}
#define SLIDER {"SLSW", "Day and night switch", BIT(31), NAMES("night", "day"), SAID}
#define CONTACT {"CTST", "Contact", BIT(31), CLOSED_OPEN}

/* Types 18 to 1E. */
#define LIGHT(offset) ILL(offset, 8, 250, 1000)
#define WANTED_TEMPERATURE(shortcut) \
    {shortcut, "Set point", BITS(8, 8), SCALE(250, 0, 0, 40, SET_POINT), SAY("set point")}
#define FAN_AND_BUTTON(disabled, button) \
    {"FAN", "Fan speed", BITS(25, 3), SAY("fan"), \
     NAMES("automatic", "stage 0", "stage 1", "stage 2", "stage 3", "stage 4", "stage 5", "off")}, \
    {"OED", "Occupancy function", BIT(disabled), NAMES("enabled", "disabled")}, \
    {"OB", "Occupancy button", BIT(button), PRESSED_RELEASED("button")}
#define LIGHT_PANEL(id) PANEL(id, "light, fan, button, supply voltage", \
    TMP_FALLING_250, LIGHT(8), FAN_AND_BUTTON(30, 31), SUPPLY("SV", 250))

/* Types 20 to 23. */
#define HEATING_STATES \
    {"SPM", "Heating mode", BITS(25, 2), NAMES(QUIET("by the dial"), "frost protection", "automatic"), SAID}, \
    {"BATT", "Battery", BIT(27), BATTERY_GOOD_LOW}, \
    {"ACT", "Operated by a user", BIT(31), SAID_IF_SET("operated")}
#define FAN_STAGE \
    {"FAN", "Fan speed", BITS(24, 3), NAMES("automatic", "off", "stage 1", "stage 2", "stage 3"), SAY("fan")}

const eep_profile_t eep_a5_10[] = {
    PANEL(0xA51001, "dial, fan, button", TMP_FALLING, DIAL(8, 8), FAN_KNOB(), BUTTON),
    PANEL(0xA51002, "dial, fan, day and night", TMP_FALLING, DIAL(8, 8), FAN_KNOB(), SLIDER),
    PANEL(0xA51003, "dial", TMP_FALLING, DIAL(8, 8)),
    PANEL(0xA51004, "dial, fan", TMP_FALLING, DIAL(8, 8), FAN_KNOB()),
    PANEL(0xA51005, "dial, button", TMP_FALLING, DIAL(8, 8), BUTTON),
    PANEL(0xA51006, "dial, day and night", TMP_FALLING, DIAL(8, 8), SLIDER),
    PANEL(0xA51007, "fan", TMP_FALLING, FAN_KNOB()),
    PANEL(0xA51008, "fan, button", TMP_FALLING, FAN_KNOB(), BUTTON),
    PANEL(0xA51009, "fan, day and night", TMP_FALLING, FAN_KNOB(), SLIDER),
    PANEL(0xA5100A, "dial, contact", TMP_FALLING, DIAL(8, 8), CONTACT),
    PANEL(0xA5100B, "contact", TMP_FALLING, CONTACT),
    PANEL(0xA5100C, "button", TMP_FALLING, BUTTON),
    PANEL(0xA5100D, "day and night", TMP_FALLING, SLIDER),

    PANEL(0xA51010, "humidity, dial, button", CLIMATE, DIAL(0, 8), BUTTON),
    PANEL(0xA51011, "humidity, dial, day and night", CLIMATE, DIAL(0, 8), SLIDER),
    PANEL(0xA51012, "humidity, dial", CLIMATE, DIAL(0, 8)),
    PANEL(0xA51013, "humidity, button", CLIMATE, BUTTON),
    PANEL(0xA51014, "humidity, day and night", CLIMATE, SLIDER),

    PANEL(0xA51015, "10 bits, dial", TMP_FINE, DIAL(8, 6)),
    PANEL(0xA51016, "10 bits, dial, button", TMP_FINE, DIAL(8, 6), BUTTON),
    PANEL(0xA51017, "10 bits, button", TMP_FINE, BUTTON),

    PANEL(0xA51018, "light, set point, fan, button",
          TMP_FALLING_250, LIGHT(0), WANTED_TEMPERATURE("TMPSP"), FAN_AND_BUTTON(30, 31)),
    PANEL(0xA51019, "humidity, set point, fan, button",
          TMP_FALLING_250, HUM(0, 250), WANTED_TEMPERATURE("TMP Sp"), FAN_AND_BUTTON(31, 30)),
    PANEL(0xA5101A, "set point, fan, button, supply voltage",
          TMP_FALLING_250, WANTED_TEMPERATURE("TMP Sp"), FAN_AND_BUTTON(30, 31), SUPPLY("SV", 250)),
    LIGHT_PANEL(0xA5101B),
    PANEL(0xA5101C, "light and its set point, fan, button", TMP_FALLING_250, LIGHT(0),
          {"ILLSP", "Illuminance set point", BITS(8, 8), SCALE(0, 250, 0, 1000, LUX), SAY("set point")},
          FAN_AND_BUTTON(30, 31)),
    PANEL(0xA5101D, "humidity and its set point, fan, button", TMP_FALLING_250, HUM(0, 250),
          {"HUMSP", "Humidity set point", BITS(8, 8), SCALE(0, 250, 0, 100, PERCENT), SAY("set point")},
          FAN_AND_BUTTON(30, 31)),
    LIGHT_PANEL(0xA5101E),
    PANEL(0xA5101F, "dial, fan, two buttons",
          TMP(16, 8, 255, 0, 0, 40, .valid = SET(25)), DIAL(8, 8, .valid = SET(26)), FAN_KNOB(.valid = SET(27)),
          {"TMP_F", "Temperature reading", BIT(25), ABSENT_PRESENT},
          {"SP_F", "Dial reading", BIT(26), ABSENT_PRESENT},
          {"FAN_F", "Fan knob reading", BIT(27), ABSENT_PRESENT},
          {"UNOCC", "Leaving button", BIT(30), PRESSED_RELEASED("leaving button")},
          BUTTON),

    PANEL(0xA51020, "dial, heating mode", TMP_RISING, DIAL(0, 8), HEATING_STATES),
    PANEL(0xA51021, "humidity, dial, heating mode", CLIMATE, DIAL(0, 8), HEATING_STATES),
    PANEL(0xA51022, "humidity, dial, fan", CLIMATE, DIAL(0, 8), FAN_STAGE),
    PANEL(0xA51023, "humidity, dial, fan, occupancy", CLIMATE, DIAL(0, 8), FAN_STAGE,
          {"OCC", "Occupancy", BIT(31), VACANT_OCCUPIED}),
    {0},
};
