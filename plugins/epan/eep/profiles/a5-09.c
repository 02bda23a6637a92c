/* A5-09: sensors for gases, dust and radiation.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define PARTICLES(shortcut, offset, flag, quantity) \
    {shortcut, "Particles, " shortcut, BITS(offset, 9), RANGE(0, 511, quantity), .valid = SET(flag), SAY(shortcut)}, \
    {shortcut "a", shortcut " reading", BIT(flag), ABSENT_PRESENT}
#define PURE_CO2 {"CO2", "Carbon dioxide", BITS(16, 8), SCALE(0, 255, 0, 2000, CO2), SAY("CO₂")}
#define SIDE_TEMPERATURE \
    TMP(16, 8, 0, 255, 0, 51, .valid = SET(30)), {"TSN", "Temperature sensor", BIT(30), ABSENT_PRESENT}
#define COARSE_SUPPLY(offset) \
    {"SV", "Supply voltage", BITS(offset, 4), SCALE(0, 15, 2, 5, SUPPLY_VOLTAGE), .valid = SET(31), SAID}, \
    {"SVA", "Supply voltage reading", BIT(31), ABSENT_PRESENT}
#define COMPOUND \
    {"VOC_ID", "Compound", BITS(16, 8), SAID, .qualifies = true, CODES(CODE(255, "ozone")), \
     NAMES("total VOC", "formaldehyde", "benzene", "styrene", "toluene", "tetrachloroethylene", "xylene", \
           "n-hexane", "n-octane", "cyclopentane", "methanol", "ethanol", "1-pentanol", "acetone", "ethylene oxide", \
           "acetaldehyde", "acetic acid", "propionic acid", "valeric acid", "butyric acid", "ammonia", \
           [22] = "hydrogen sulfide", "dimethyl sulfide", "2-butanol", "2-methylpropanol", "diethyl ether")}, \
    {"Conc", "Concentration before the multiplier", BITS(0, 16)}, \
    {"SCM", "Multiplier", BITS(30, 2), NAMES("0.01", "0.1", "1", "10")}
#define CONCENTRATION(unit, ...) {"VOC", "Concentration", BITS(0, 16), NUMBER(unit), TIMES(30, 2, 0.01, 0.1, 1, 10), \
    SAID, .joint = " ", __VA_ARGS__}

const eep_profile_t eep_a5_09[] = {
    {0xA50902, "Carbon monoxide sensor", ONE_MESSAGE(
        {"Conc", "Carbon monoxide", BITS(8, 8), SCALE(0, 255, 0, 1020, CO), SAY("CO")},
        SIDE_TEMPERATURE,
        SUPPLY("SVC", 255))},
    {0xA50904, "Carbon dioxide, temperature and humidity sensor", ONE_MESSAGE(
        {"Conc", "Carbon dioxide", BITS(8, 8), SCALE(0, 255, 0, 2550, CO2), SAY("CO₂")},
        SIDE_TEMPERATURE,
        HUM(0, 200, .valid = SET(29)),
        {"HSN", "Humidity sensor", BIT(29), ABSENT_PRESENT})},
    {0xA50905, "Sensor for volatile organic compounds", ONE_MESSAGE(COMPOUND, CONCENTRATION(VOC))},
    {0xA50906, "Radon sensor", ONE_MESSAGE({"Act", "Radon activity", BITS(0, 10), NUMBER(RADON), SAID})},
    {0xA50907, "Dust sensor",
     ONE_MESSAGE(PARTICLES("PM10", 0, 29, PM10), PARTICLES("PM2.5", 9, 30, PM2_5), PARTICLES("PM1", 18, 31, PM1))},
    {0xA50908, "Carbon dioxide sensor", ONE_MESSAGE(PURE_CO2)},
    {0xA50909, "Carbon dioxide sensor with power monitor",
     ONE_MESSAGE(PURE_CO2, {"PFD", "Power has failed", BIT(29), FAULT_IF_SET("power failure")})},
    {0xA5090A, "Hydrogen sensor", ONE_MESSAGE(
        {"Conc", "Hydrogen", BITS(0, 16), NUMBER(HYDROGEN), SAY("H₂")},
        {"TEMP", "Temperature", BITS(16, 8), SCALE(0, 255, -20, 60, TEMPERATURE), .valid = SET(30), SAID},
        {"TSA", "Temperature sensor", BIT(30), ABSENT_PRESENT},
        COARSE_SUPPLY(24))},
    {0xA5090B, "Radioactivity sensor", ONE_MESSAGE(
        {"Ract", "Radiation before the multiplier", BITS(8, 16), SCALE(0, 65535, 0, 6553, UNITLESS), SAID},
        {"SCM", "Multiplier", BITS(24, 4), SAID, .joint = " × ",
         NAMES("0.001", "0.01", "0.1", "1", "10", "100", "1000", "10000", "100000")},
        {"VUNIT", "Unit", BITS(29, 2), NAMES("µSv/h", "counts/min", "Bq/l", "Bq/kg"), SAID, .joint = " "},
        COARSE_SUPPLY(0))},
    {0xA5090C, "Sensor for volatile organic compounds, with a choice of unit", ONE_MESSAGE(
        COMPOUND,
        CONCENTRATION(VOC, WHEN(CLEAR(29))),
        CONCENTRATION(MICROGRAMS_PER_M3, WHEN(SET(29)), .measured = true),
        {"Unit", "Unit", BIT(29), NAMES("ppb", "µg/m³")})},
    {0},
};
