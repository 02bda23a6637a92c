/* Eltako's readings of the catalogue's profiles. They are known from FHEM, openHAB, ioBroker and the
 * eltako14bus library.
 *
 *     A5-38-08  02 4B 00 09    dim, on, 75 %; the catalogue counts to 255, and reads 29.4 %
 *     RPS       70             the same actuator confirms that it is on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"
#include "eep/eep.h"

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

/* Colour dimmers. DB0 is 0F from a controller, and 0E in a confirmation.
 *
 *     03 FF  10  0F    level 1023 of 1023 for red; 10 to 13, or 40 to 43, are red, green, blue and white
 *     0A 07  30  0F    speed 10 for red, green and blue; 30 dims up, 31 down, and 32 stops
 */
#define COLOUR_COMMANDS(least, most) WHEN(BETWEEN(16, 8, least, most), BETWEEN(24, 8, 0x0E, 0x0F))
#define SENT_AS {"SRC", "Sent as", BIT(31), NAMES("confirmation", "command"), SAID}
#define COLOUR_LEVEL(code, first, second) {COLOUR_COMMANDS(code, (code) + 3), .points = POINTS( \
    SENT_AS, \
    {"COL", "Colour", BITS(20, 4), NAMES(first, second, "blue", "white"), .qualifies = true, SAID}, \
    {"LVL", "Level", BITS(0, 16), SCALE(0, 1023, 0, 100, LEVEL), SAID})}
#define COLOUR(shortcut, name, offset) {shortcut, "Dim " name, BIT(offset), SAID_IF_SET(name)}
#define COLOUR_MESSAGES(first, second) \
    COLOUR_LEVEL(0x10, first, second), \
    COLOUR_LEVEL(0x40, first, second), \
    {COLOUR_COMMANDS(0x30, 0x32), .points = POINTS( \
        SENT_AS, \
        {"DIM", "Dimming", BITS(16, 8), NAMES([0x30] = "dim up", "dim down", "stop"), SAID}, \
        COLOUR("R", first, 15), COLOUR("G", second, 14), COLOUR("B", "blue", 13), COLOUR("W", "white", 12), \
        {"RMP", "Speed of dimming", BITS(0, 8), SAY("speed")})}
#define COLOUR_DIMMER(first, second) ((const eep_message_t[]){ \
    COLOUR_MESSAGES(first, second), \
    {"query", WHEN(EQUALS(16, 8, 0x02)), .points = POINTS(SELECTOR("COM", 16, 8))}, \
    {0}})

/* A command says how long to run, and the actuator's report how long it has run. A colour dimmer has the same profile,
 * but no shutter has its codes for a direction. */
static const eep_message_t shutter[] = {
    COLOUR_MESSAGES("red or warm white", "green or cold white"),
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
#define ON_OFF CODE(0x70, YES("on")), CODE(0x50, NO("off"))
#define SWITCHING CONFIRMATION(CODES(ON_OFF), .quantity = SWITCHED_ON)
#define TRAVEL CONFIRMATION(CODES(CODE(0x01, "going up"), CODE(0x02, "going down"), CODE(0x70, "at the top"), \
                                  CODE(0x50, "at the bottom")))

static const eep_message_t two_contacts[] = {
    {"confirmation", .points = POINTS(
        {"CH", "Contact", BIT(1), SCALE(1, 0, 0, 1, CHANNEL), SAY("channel")},
        {"STATE", "State", BITS(0, 8), CODES(ON_OFF, CODE(0x30, YES("on")), CODE(0x10, NO("off"))),
         .quantity = SWITCHED_ON, SAID})},
    {0},
};

/* Two BCD digits. */
#define SERIAL_DIGITS(shortcut, label, offset, ...) \
    {shortcut, label, BITS(offset, 8), NUMBER(BCD_DIGITS), SAID, __VA_ARGS__}
#define IS_SERIAL_NUMBER EQUALS(24, 8, 0x8F)

static const eep_message_t meter[] = {
    /* A relay with a meter is switched as by A5-38-08. */
    {"switch", WHEN(TO_DEVICE, EQUALS(0, 8, 1)), .points = POINTS(
        SELECTOR("COM", 0, 8), {"SW", "Switch", BIT(31), OUTPUT_OFF_ON}, LOCK("LCK"))},
    {"start of the serial number", WHEN(IS_SERIAL_NUMBER, EQUALS(16, 8, 0)), .points = POINTS(
        SERIAL_DIGITS("SN1", "First two digits", 0), SELECTOR("PART", 16, 16))},
    {"end of the serial number", WHEN(IS_SERIAL_NUMBER), .points = POINTS(
        SERIAL_DIGITS("SN2", "Last digits but two", 8), SERIAL_DIGITS("SN3", "Last two digits", 0, .joint = ""),
        SELECTOR("PART", 16, 16))},
    AS_IN_THE_CATALOGUE,
    {0},
};

/* For a scale on which the sources or the models differ. */
#define ASSUMED(label) label ", scale assumed", SAY("assumed")

static const eep_message_t hygrometer[] = {
    {WHEN(BETWEEN(0, 8, 1, 255)), .points = POINTS(
        TMP(16, 8, 0, 250, -20, 60, .valid = SET(30)),
        HUM(8, 250),
        {"TSN", "Temperature sensor", BIT(30), ABSENT_PRESENT},
        {"SVC", ASSUMED("Supply voltage"), BITS(0, 8), SCALE(0, 255, 0, 6.58, SUPPLY_VOLTAGE)},
        {"ES", "Energy store", BITS(0, 8), .quantity = BATTERY_LOW,
         CODES({1, 0x58, FAULT(YES("energy store empty"))}, {0x59, 255, NO("charged")})})},
    AS_IN_THE_CATALOGUE,
    {0},
};

/* The TF-AHDSB also switches actuators, with 01 00 00 and then 08, 09 or 28. Read as light, that is the first step
 * above darkness. So these give no reading, even where they may be one. */
#define SWITCHES(least, most, ...) {WHEN(EQUALS(0, 16, 0x0100), BETWEEN(16, 16, least, most)), \
    .points = POINTS({"SW", "Switching command", BITS(24, 8), CODES(__VA_ARGS__), SAID})}
#define LIGHT_SENSOR(on, ...) ((const eep_message_t[]){ \
    SWITCHES(0x08, 0x09, CODE(0x08, "switch off, or nearly dark"), CODE(0x09, on)), \
    SWITCHES(0x28, 0x28, CODE(0x28, "unlock")), \
    {.points = POINTS( \
        {"ILL2", "Illuminance", BITS(8, 8), SCALE(0, 255, 300, 30000, ILLUMINANCE), SAID, \
         WHEN(BETWEEN(8, 8, 1, 255))}, \
        {"ILL", __VA_ARGS__, BITS(0, 8), SCALE(0, 255, 0, 127.5, ILLUMINANCE), WHEN(EQUALS(8, 8, 0))})}, \
    {0}})

#define MOTION_SENSOR(lux, ...) ONE_MESSAGE( \
    {"PIRS", "Motion detector", BIT(30), NAMES(YES("motion"), NO("no motion")), .quantity = MOTION, SAID}, \
    {"ILL", __VA_ARGS__, BITS(8, 8), SCALE(0, 255, 0, lux, ILLUMINANCE)}, \
    SUPPLY("SVC", 255))

/* Thermostats, heating actuators and their controllers.
 *
 *     00  80  00  0E    night reduction or mode; set point 20.1 °C; no room temperature; priority
 *
 * Only with the priority 0F does an actuator take a temperature of 00 for 40 °C. */
#define HEATING_MODES CODES(CODE(0x70, "normal"), CODE(0x30, "lowered by 2 K"), CODE(0x50, "night, lowered by 4 K"), \
                            CODE(0x10, "off"))
#define THERMOSTAT(...) POINTS( \
    TMP(16, 8, 255, 0, 0, 40, WHEN(EQUALS(29, 3, 7))), \
    TMP(16, 8, 255, 0, 0, 40, WHEN(BETWEEN(29, 3, 0, 6)), NAMES(QUIET("none"))), \
    {"SP", "Set point", BITS(8, 8), SCALE(0, 255, 0, 40, SET_POINT), SAY("set point")}, \
    __VA_ARGS__, \
    {"PRIO", "Priority", BITS(24, 8), NUMBER(UNITLESS), SAY("priority"), \
     CODES(CODE(0x08, "controller only"), CODE(0x0A, "thermostat within 3 K"), CODE(0x0E, "none"), \
           CODE(0x0F, QUIET("sent by a thermostat or actuator")))})

static const eep_message_t thermostat[] = {
    {WHEN(BETWEEN(0, 4, 1, 7), EQUALS(4, 4, 0)),
     .points = THERMOSTAT({"MODE", "Mode", BITS(0, 8), HEATING_MODES, SAY("mode")})},
    {.points = THERMOSTAT(
        {"NR", "Night reduction", BITS(0, 8), SAY("night reduction"),
         CODES(CODE(0x00, QUIET("none")), CODE(0x06, "1 K"), CODE(0x0C, "2 K"), CODE(0x13, "3 K"), CODE(0x19, "4 K"),
               CODE(0x1F, "5 K"))})},
    {0},
};

/* DB1 is 0F in an alarm, and else 1F. Any other value is from a device with plain inputs. */
#define DETECTOR(cause) ((const eep_message_t[]){ \
    {WHEN(EQUALS(16, 3, 0), EQUALS(20, 4, 0xF)), .points = POINTS( \
        {"SMO", "Alarm", BIT(19), NAMES(FAULT(YES(cause " alarm")), NO("no alarm")), .quantity = SMOKE, SAID}, \
        TMP(8, 8, 255, 0, 0, 40))}, \
    AS_IN_THE_CATALOGUE, \
    {0}})
#define SMOKE_DETECTOR {0xA53003, "Smoke or heat detector", .messages = DETECTOR("smoke")}

static const eep_message_t contact_voltages[] = {
    {WHEN(EQUALS(24, 8, 0x08)), .points = POINTS(
        {"SVC", "Battery voltage", BITS(8, 8), SCALE(0, 255, 0, 5.1, SUPPLY_VOLTAGE), SAY("battery")},
        {"ESV", "Voltage of the energy store", BITS(0, 8), SCALE(0, 255, 0, 5.1, VOLTS), .measured = true,
         SAY("energy store")})},
    {0},
};

/* The FPE sends 10 and 00, which no handle does. */
static const eep_message_t position_switch[] = {
    {WHEN(EQUALS(0, 3, 0), EQUALS(4, 4, 0)), .points = POINTS(
        {"WIN", "Contact", BITS(0, 8), .quantity = OPEN, SAID,
         CODES(CODE(0x10, NO("closed")), CODE(0x00, YES("open")))})},
    AS_IN_THE_CATALOGUE,
    {0},
};

static const eep_variant_t variants[] = {
    {0xA50402, "Temperature and humidity sensor, -20 to 60 °C", .messages = hygrometer},
    {0xA50601, "Light sensor, up to 30000 lx", MODELS("TF-AHDSB*"),
     .messages = LIGHT_SENSOR("switch on", "Illuminance at dusk", SAID)},
    {0xA50601, "Light sensor, up to 30000 lx", .hint = "A5-06-01/TF-AHDSB settles the scale for that model",
     .messages = LIGHT_SENSOR("switch on, or nearly dark", ASSUMED("Illuminance at dusk"))},
    {0xA50801, "Light and motion sensor", MODELS("FB*SB*"), .messages = MOTION_SENSOR(510, "Illuminance", SAID)},
    {0xA50801, "Light and motion sensor", MODELS("FBH*", "FABH*"),
     .messages = MOTION_SENSOR(2048, "Illuminance", SAID)},
    {0xA50801, "Light and motion sensor", .hint = "a model settles the scale, as in A5-08-01/FBH55SB",
     .messages = MOTION_SENSOR(2048, ASSUMED("Illuminance"))},
    {0xA51006, "Room thermostat or heating actuator", .messages = thermostat,
     .confirmations = CONFIRMATION(HEATING_MODES)},
    {0xA51201, "Electricity meter", .messages = meter, .confirmations = SWITCHING},
    {0xA53003, "Heat detector", MODELS("FHMB*"), .messages = DETECTOR("heat")},
    SMOKE_DETECTOR,
    {0xA53808, "Relay with a meter", MODELS("FSR14M*", "FSR61VA*", "FSVA*"), .messages = relay_or_dimmer,
     .confirmations = SWITCHING, .also_sends = 0xA51201},
    {0xA53808, "Relay with two contacts", MODELS("FMS61*", "FFR61*"), .messages = relay_or_dimmer,
     .confirmations = two_contacts},
    {0xA53808, "Relay or dimmer", .messages = relay_or_dimmer,
     .confirmations = CONFIRMATION(.quantity = SWITCHED_ON,
         CODES(ON_OFF, CODE(0x30, "second contact on, or an alert"), CODE(0x10, "second contact off, or an alert")))},
    {0xA53F7F, "Colour dimmer", MODELS("FRGBW*"), .messages = COLOUR_DIMMER("red", "green")},
    {0xA53F7F, "Dimmer for warm and cold white", MODELS("FWWKW*"),
     .messages = COLOUR_DIMMER("warm white", "cold white")},
    {0xA53F7F, "Colour dimmer", MODELS(EEP_COLOUR_DIMMER),
     .hint = "a model settles the colours, as in A5-3F-7F/FRGBW14",
     .messages = COLOUR_DIMMER("red or warm white", "green or cold white")},
    {0xA53F7F, "Shutter motor", MODELS("FRM*"), .confirmations = TRAVEL,
     .messages = ONE_MESSAGE({"POS", "Position", BITS(0, 8), SCALE(0, 200, 0, 100, POSITION), SAY("position")})},
    {0xA53F7F, "Shutter actuator or colour dimmer", .hint = "an FRM60 needs A5-3F-7F/FRM60",
     .messages = shutter, .confirmations = TRAVEL},
    {0xD50001, "Contact", .reports_in_4bs = contact_voltages},
    {0xF61000, "Window handle or position switch", .messages = position_switch},
    {0},
};

const eep_maker_t eep_eltako = {.manufacturer = 0x00D, .name = "Eltako", .variants = variants};

/* Eltako's detectors teach in with AFRISO's ID. */
const eep_maker_t eep_eltako_detectors = {
    .manufacturer = 0x02D, .name = "Eltako", .variants = (const eep_variant_t[]){SMOKE_DETECTOR, {0}}};
