/* D2-14: sensors for several quantities at once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define FAILED(code, what) CODE(code, FAULT(what " sensor failure"))
#define BEYOND(what) CODE(1021, what " below range"), CODE(1022, what " above range"), FAILED(1023, what)
#define AXIS(name, offset) {"ACC_" name, "Acceleration " name, BITS(offset, 10), \
    SCALE(0, 1000, -2.5, 2.5, ACCELERATION), CODES(BEYOND("acceleration")), SAY(name)}
#define MULTISENSOR \
    TMP(0, 10, 0, 1000, -40, 60, CODES(BEYOND("temperature"))), \
    HUM(10, 200, CODES(FAILED(255, "humidity"))), \
    ILL(18, 17, 100000, 100000, CODES(FAILED(131071, "light"))), \
    AXIS("X", 37), AXIS("Y", 47), AXIS("Z", 57), \
    {"ACC_S", "Sent because of", BITS(35, 2), NAMES(QUIET("heartbeat"), "past threshold 1", "past threshold 2"), SAID}

const eep_profile_t eep_d2_14[] = {
    {0xD21430, "Smoke detector with temperature and humidity", ONE_MESSAGE(
        {"SMS", "Smoke", BIT(0), NAMES(NO("no smoke"), FAULT(YES("smoke alarm"))), .quantity = SMOKE, SAID},
        TMP(23, 8, 0, 250, 0, 50, CODES(FAILED(255, "temperature"))),
        HUM(31, 200, CODES(FAILED(255, "humidity"))),
        {"SFMS", "Smoke sensor failed", BIT(1), FAULT_IF_SET("smoke sensor failure")},
        {"SACM", "Maintenance overdue", BIT(2), FAULT_IF_SET("maintenance overdue")},
        {"SACH", "Humidity unsuitable", BIT(3), FAULT_IF_SET("humidity unsuitable for the detector")},
        {"SACT", "Temperature unsuitable", BIT(4), FAULT_IF_SET("temperature unsuitable for the detector")},
        {"TLM", "Time since maintenance", BITS(5, 8), RANGE(0, 250, WEEKS), CODES(CODE(255, "unknown"))},
        {"ES", "Battery", BITS(13, 2), .quantity = BATTERY_LOW,
         NAMES(NO("high"), NO("medium"), FAULT(YES("battery low")), FAULT(YES("battery nearly empty")))},
        {"RPLT", "Service life left", BITS(15, 8), RANGE(0, 120, MONTHS), CODES(CODE(255, "unknown"))},
        {"HCI", "Comfort", BITS(39, 2), NAMES("good", "medium", "bad", "unknown")},
        {"IAQTH", "Air", BITS(41, 3),
         NAMES("ideal", "dry", "humid", "warm and humid", "outside the rated range", [7] = "unknown")})},
    {0xD21440, "Climate, light and acceleration sensor", ONE_MESSAGE(MULTISENSOR)},
    {0xD21441, "Climate, light and acceleration sensor with contact",
     ONE_MESSAGE(MULTISENSOR, {"CO", "Magnet contact", BIT(67), OPEN_CLOSED})},
    {0},
};
