/* A5-02 to A5-08 and A5-14: sensors for temperature, humidity, pressure, light, motion and windows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

/* clang-format off */
#define THERMOMETER(id, a, b) {id, "Temperature sensor, " #a " to " #b " °C", ONE_MESSAGE(TMP(16, 8, 255, 0, a, b))}
#define FINE_THERMOMETER(id, a, b) \
    {id, "Temperature sensor, 10 bits, " #a " to " #b " °C", ONE_MESSAGE(TMP(14, 10, 1023, 0, a, b))}

#define HYGROMETER(id, a, b) {id, "Temperature and humidity sensor, " #a " to " #b " °C", ONE_MESSAGE( \
    TMP(16, 8, 0, 250, a, b, .valid = SET(30)), \
    HUM(8, 250), \
    {"TSN", "Temperature sensor", BIT(30), ABSENT_PRESENT})}

#define CAUSE {"TTP", "Sent because of", BIT(31), NAMES("heartbeat", "event")}

/* Of its two ranges, the finer one is half of the other. */
#define LIGHT_SENSOR(id, a, b) {id, "Light sensor, up to " #b " lx", ONE_MESSAGE( \
    {"ILL1", "Illuminance, wide range", BITS(16, 8), SCALE(0, 255, a, b, ILLUMINANCE), .valid = CLEAR(31), SAID}, \
    {"ILL2", "Illuminance, fine range", BITS(8, 8), SCALE(0, 255, (a) / 2.0, (b) / 2.0, ILLUMINANCE), \
     .valid = SET(31), SAID}, \
    SUPPLY("SVC", 255), \
    {"RS", "Range in use", BIT(31), NAMES("wide", "fine")})}

#define MOTION_SEEN {"PIRS", "Motion detector", BIT(24), NAMES(NO("no motion seen"), YES("motion")), .quantity = MOTION, SAID}

#define CEILING_SENSOR(id, lux, a, b) {id, "Light, temperature and motion sensor, up to " #lux " lx", ONE_MESSAGE( \
    {"PIRS", "Motion detector", BIT(30), NAMES(YES("motion"), NO("no motion")), .quantity = MOTION, SAID}, \
    TMP(16, 8, 0, 255, a, b), \
    ILL(8, 8, 255, lux), \
    SUPPLY("SVC", 255), \
    {"OCC", "Occupancy button", BIT(31), PRESSED_RELEASED("button")})}

#define CONTACT {"CT", "Contact", BIT(31), CLOSED_OPEN}
#define VIBRATION(offset) {"VIB", "Vibration", BIT(offset), NAMES("still", "vibration"), SAID}
#define DAYLIGHT ILL(8, 8, 250, 1000)
#define SASH \
    {"CT", "Window", BITS(29, 2), NAMES(NO("closed"), YES("tilted"), [3] = YES("open")), .quantity = OPEN, SAID}

const eep_profile_t eep_a5_sensors[] = {
    THERMOMETER(0xA50201, -40, 0),  THERMOMETER(0xA50202, -30, 10), THERMOMETER(0xA50203, -20, 20),
    THERMOMETER(0xA50204, -10, 30), THERMOMETER(0xA50205, 0, 40),   THERMOMETER(0xA50206, 10, 50),
    THERMOMETER(0xA50207, 20, 60),  THERMOMETER(0xA50208, 30, 70),  THERMOMETER(0xA50209, 40, 80),
    THERMOMETER(0xA5020A, 50, 90),  THERMOMETER(0xA5020B, 60, 100),
    THERMOMETER(0xA50210, -60, 20), THERMOMETER(0xA50211, -50, 30), THERMOMETER(0xA50212, -40, 40),
    THERMOMETER(0xA50213, -30, 50), THERMOMETER(0xA50214, -20, 60), THERMOMETER(0xA50215, -10, 70),
    THERMOMETER(0xA50216, 0, 80),   THERMOMETER(0xA50217, 10, 90),  THERMOMETER(0xA50218, 20, 100),
    THERMOMETER(0xA50219, 30, 110), THERMOMETER(0xA5021A, 40, 120), THERMOMETER(0xA5021B, 50, 130),
    FINE_THERMOMETER(0xA50220, -10, 41.2),
    FINE_THERMOMETER(0xA50230, -40, 62.3),

    HYGROMETER(0xA50401, 0, 40),
    HYGROMETER(0xA50402, -20, 60),
    {0xA50403, "Temperature and humidity sensor, 10 bits, -20 to 60 °C",
     ONE_MESSAGE(TMP(14, 10, 0, 1023, -20, 60), HUM(0, 255), CAUSE)},

    {0xA50501, "Barometer",
     ONE_MESSAGE({"BAR", "Air pressure", BITS(6, 10), SCALE(0, 1023, 500, 1150, PRESSURE), SAID}, CAUSE)},

    LIGHT_SENSOR(0xA50601, 600, 60000),
    LIGHT_SENSOR(0xA50602, 0, 1020),
    {0xA50603, "Light sensor, 10 bits, up to 1000 lx", ONE_MESSAGE(ILL(8, 10, 1000, 1000), SUPPLY("SVC", 250))},
    {0xA50604, "Facade light sensor", ONE_MESSAGE(
        ILL(8, 16, 65535, 65535),
        {"TEMP", "Temperature", BITS(0, 8), SCALE(0, 255, -20, 60, TEMPERATURE), .valid = SET(30), SAID},
        {"SV", "Stored energy", BITS(24, 4), SCALE(0, 15, 0, 100, BATTERY), .valid = SET(31), SAY("charge")},
        {"TMPAV", "Temperature reading", BIT(30), ABSENT_PRESENT},
        {"ENAV", "Stored energy reading", BIT(31), ABSENT_PRESENT})},
    LIGHT_SENSOR(0xA50605, 0, 10200),

    {0xA50701, "Motion sensor", ONE_MESSAGE(
        {"PIRS", "Motion detector", BITS(16, 8), CODES({0, 127, NO("no motion")}, {128, 255, YES("motion")}),
         .quantity = MOTION, SAID},
        SUPPLY("SVC", 250, .valid = SET(31)),
        {"SVA", "Supply voltage reading", BIT(31), ABSENT_PRESENT})},
    {0xA50702, "Motion sensor with supply voltage", ONE_MESSAGE(MOTION_SEEN, SUPPLY("SVC", 250))},
    {0xA50703, "Motion and light sensor", ONE_MESSAGE(MOTION_SEEN, ILL(8, 10, 1000, 1000), SUPPLY("SVC", 250))},

    CEILING_SENSOR(0xA50801, 510, 0, 51),
    CEILING_SENSOR(0xA50802, 1020, 0, 51),
    CEILING_SENSOR(0xA50803, 1530, -30, 50),

    {0xA51401, "Door or window contact", ONE_MESSAGE(CONTACT, SUPPLY("SVC", 250))},
    {0xA51402, "Contact and light sensor", ONE_MESSAGE(CONTACT, DAYLIGHT, SUPPLY("SVC", 250))},
    {0xA51403, "Contact and vibration sensor", ONE_MESSAGE(CONTACT, VIBRATION(30), SUPPLY("SVC", 250))},
    {0xA51404, "Contact, vibration and light sensor", ONE_MESSAGE(CONTACT, VIBRATION(30), DAYLIGHT, SUPPLY("SVC", 250))},
    {0xA51405, "Vibration sensor", ONE_MESSAGE(VIBRATION(30), SUPPLY("SVC", 250))},
    {0xA51406, "Vibration and light sensor", ONE_MESSAGE(VIBRATION(30), DAYLIGHT, SUPPLY("SVC", 250))},
    {0xA51409, "Window sensor with tilt", ONE_MESSAGE(SASH, SUPPLY("SVC", 250))},
    {0xA5140A, "Window sensor with tilt and vibration", ONE_MESSAGE(SASH, VIBRATION(31), SUPPLY("SVC", 250))},
    {0},
};
/* clang-format on */
