/* Eltako's readings of the catalogue's profiles. They are known from FHEM, openHAB and the eltako14bus library.
 *
 *     A5-38-08  02 4B 00 09    dim, on, 75 %; the catalogue counts to 255, and reads 29.4 %
 *     RPS       70             the same actuator confirms that it is on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define LOCK(shortcut) {shortcut, "Lock out other commands", BIT(29), SAID_IF_SET("lock")}

static const eep_message_t relay_or_dimmer[] = {
    {"dim", WHEN(EQUALS(0, 8, 2)), .points = POINTS(
        SELECTOR("COM", 0, 8),
        {"SW", "Switch", BIT(31), OUTPUT_OFF_ON},
        {"EDIM", "Level", BITS(8, 8), RANGE(0, 100, LEVEL), SAID},
        {"RMP", "Speed of dimming", BITS(16, 8), NUMBER(UNITLESS), NAMES(QUIET("as set on the dimmer")), SAY("speed")},
        LOCK("LCK"))},
    AS_IN_THE_CATALOGUE,
    {0},
};

#define RUN_TIME(offset, size, full, in_tenths) {"TIME", "Run time", BITS(offset, size), \
    SCALE(0, (1 << (size)) - 1, 0, full, SECONDS), WHEN(EQUALS(30, 1, in_tenths)), SAID}

/* A command says how long to run, and the actuator's report how long it has run. */
static const eep_message_t shutter[] = {
    {.points = POINTS(
        {"DIR", "Direction", BITS(16, 8), NAMES("stop", "up", "down"), SAID},
        RUN_TIME(8, 8, 255, 0),
        RUN_TIME(0, 16, 6553.5, 1),
        {"TU", "The run time counts", BIT(30), NAMES("seconds", "tenths of a second")},
        LOCK("LCK"))},
    {0},
};

#define CONFIRMATION(...) ((const eep_message_t[]){ \
    {"confirmation", .points = POINTS({"STATE", "State", BITS(0, 8), SAID, __VA_ARGS__})}, {0}})

/* Two BCD digits. */
#define SERIAL_DIGITS(shortcut, label, offset, ...) \
    {shortcut, label, BITS(offset, 8), NUMBER(BCD_DIGITS), SAID, __VA_ARGS__}
#define IS_SERIAL_NUMBER EQUALS(24, 8, 0x8F)

static const eep_message_t meter[] = {
    {"start of the serial number", WHEN(IS_SERIAL_NUMBER, EQUALS(16, 8, 0)), .points = POINTS(
        SERIAL_DIGITS("SN1", "First two digits", 0), SELECTOR("PART", 16, 16))},
    {"end of the serial number", WHEN(IS_SERIAL_NUMBER), .points = POINTS(
        SERIAL_DIGITS("SN2", "Last digits but two", 8), SERIAL_DIGITS("SN3", "Last two digits", 0, .joint = ""),
        SELECTOR("PART", 16, 16))},
    AS_IN_THE_CATALOGUE,
    {0},
};

static const eep_variant_t variants[] = {
    {0xA50601, "Light sensor, up to 30000 lx", .messages = ONE_MESSAGE(
        {"ILL2", "Illuminance", BITS(8, 8), SCALE(0, 255, 300, 30000, ILLUMINANCE), WHEN(BETWEEN(8, 8, 1, 255)), SAID},
        {"ILL", "Illuminance at dusk, scale assumed", BITS(0, 8), SCALE(0, 255, 0, 100, ILLUMINANCE),
         WHEN(EQUALS(8, 8, 0)), SAID})},
    {0xA50801, "Light and motion sensor", .messages = ONE_MESSAGE(
        {"PIRS", "Motion detector", BIT(30), NAMES(YES("motion"), NO("no motion")), .quantity = MOTION, SAID},
        /* The models FB...SB reach only 510 lx, and nothing in a telegram tells them apart. */
        {"ILL", "Illuminance, scale assumed", BITS(8, 8), SCALE(0, 255, 0, 2048, ILLUMINANCE), SAID},
        SUPPLY("SVC", 255))},
    {0xA51006, "Room thermostat", .messages = ONE_MESSAGE(
        TMP(16, 8, 255, 0, 0, 40),
        {"SP", "Set point", BITS(8, 8), SCALE(0, 255, 0, 40, SET_POINT), SAY("set point")},
        {"NR", "Night reduction", BITS(0, 8), SAY("night reduction"),
         CODES(CODE(0x00, QUIET("none")), CODE(0x06, "1 K"), CODE(0x0C, "2 K"), CODE(0x13, "3 K"), CODE(0x19, "4 K"),
               CODE(0x1F, "5 K"))})},
    {0xA51201, "Electricity meter", .messages = meter},
    {0xA53808, "Relay or dimmer", .messages = relay_or_dimmer,
     .confirmations = CONFIRMATION(CODES(CODE(0x70, YES("on")), CODE(0x50, NO("off"))), .quantity = SWITCHED_ON)},
    {0xA53F7F, "Shutter actuator", .messages = shutter,
     .confirmations = CONFIRMATION(CODES(CODE(0x01, "going up"), CODE(0x02, "going down"), CODE(0x70, "at the top"),
                                         CODE(0x50, "at the bottom")))},
    {0},
};

const eep_maker_t eep_eltako = {.manufacturer = 0x00D, .name = "Eltako", .variants = variants};
