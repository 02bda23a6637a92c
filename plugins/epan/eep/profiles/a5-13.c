/* A5-13: weather, sun, time and place.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define KIND(id, name, ...) {name, WHEN(EQUALS(24, 4, id)), .points = POINTS(SELECTOR("ID", 24, 4), __VA_ARGS__)}
#define SUN(shortcut, side, offset) \
    {shortcut, "Sunlight from the " side, BITS(offset, 8), SCALE(0, 255, 0, 150, ILLUMINANCE_KLX), SAY(side)}
#define CLOCK_SOURCE {"SRC", "Source", BIT(31), NAMES("own clock", "satellite or radio")}
#define WIND(shortcut, label, offset, word) \
    {shortcut, label, BITS(offset, 8), SCALE(0, 255, 1, 199.9, WIND_SPEED_MPH), SAY(word)}
#define BATTERY_STATE {"BS", "Battery", BIT(31), BATTERY_GOOD_LOW}

/* A station teaches in under one of types 1 to 6, and then sends any of them. */
static const eep_message_t station[] = {
    KIND(1, NULL,
         TMP(8, 8, 0, 255, -40, 80),
         {"WND", "Wind speed", BITS(16, 8), SCALE(0, 255, 0, 70, WIND_SPEED), SAY("wind")},
         {"DWS", "Twilight", BITS(0, 8), SCALE(0, 255, 0, 999, ILLUMINANCE), SAID},
         {"DN", "Time of day", BIT(29), DAY_NIGHT},
         {"RAN", "Rain", BIT(30), NAMES("dry", "rain"), SAID}),
    KIND(2, "sunlight", SUN("SNW", "west", 0), SUN("SNS", "south", 8), SUN("SNE", "east", 16),
         {"HEM", "Hemisphere", BIT(29), NAMES("northern", "southern")}),
    KIND(3, "date",
         {"YR", "Year", BITS(17, 7), SCALE(0, 99, 2000, 2099, UNITLESS), SAID, .joint = " "},
         {"MTH", "Month", BITS(12, 4), RANGE(1, 12, TWO_DIGITS), SAID, .joint = "-"},
         {"DY", "Day", BITS(3, 5), RANGE(1, 31, TWO_DIGITS), SAID, .joint = "-"},
         CLOCK_SOURCE),
    KIND(4, "time",
         {"WDY", "Day of the week", BITS(0, 3), NAMES([1] = MONDAY_TO_SUNDAY), SAID},
         {"HR", "Hour", BITS(3, 5), RANGE(0, 23, TWO_DIGITS), SAID, .joint = " "},
         {"MIN", "Minute", BITS(10, 6), RANGE(0, 59, TWO_DIGITS), SAID, .joint = ":"},
         {"SEC", "Second", BITS(18, 6), RANGE(0, 59, TWO_DIGITS), SAID, .joint = ":"},
         {"TMF", "Clock", BIT(29), NAMES("24 hours", "12 hours")},
         {"A/PM", "Half of the day", BIT(30), NAMES("AM", "PM"), .valid = SET(29), SAID, .joint = " "},
         CLOCK_SOURCE),
    KIND(5, "direction",
         {"ELV", "Elevation", BITS(0, 8), SCALE(0, 180, -90, 90, DEGREES), SAY("elevation")},
         {"AZM", "Azimuth", BITS(15, 9), RANGE(0, 359, DEGREES), SAY("azimuth")}),
    KIND(6, "place",
         {"LAT", "Latitude", BITS(0, 4), .low = {8, 8}, SCALE(0, 4095, -90, 90, DEGREES), SAY("latitude")},
         {"LOT", "Longitude", BITS(4, 4), .low = {16, 8}, SCALE(0, 4095, -180, 180, DEGREES), SAY("longitude")}),
    {0},
};

const eep_profile_t eep_a5_13[] = {
    {0xA51301, "Weather station", station},
    {0xA51302, "Sunlight sensor for three sides", station},
    {0xA51303, "Date source", station},
    {0xA51304, "Time source", station},
    {0xA51305, "Direction source", station},
    {0xA51306, "Position source", station},
    {0xA51307, "Wind sensor", ONE_MESSAGE(
        {"WD", "Wind direction", BITS(4, 4), SAID,
         NAMES("NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW", "N")},
        WIND("AWS", "Mean wind speed", 8, "mean"),
        WIND("MWS", "Highest wind speed", 16, "gusts"),
        BATTERY_STATE)},
    {0xA51308, "Rain gauge", ONE_MESSAGE(
        {"RFC", "Count, of 0.6875 mm each", BITS(8, 16), SAY("count")},
        {"RFA", "Correction", BITS(2, 6), SCALE(0, 39, 0, 3.9, PERCENT), CODES({40, 63, "reserved"})},
        {"RAS", "Sign of the correction", BIT(1), NAMES("negative", "positive")},
        BATTERY_STATE)},
    {0xA51310, "Sensor for the sun's position and radiation", ONE_MESSAGE(
        SELECTOR("ID", 24, 4),
        {"SRA", "Solar radiation", BITS(16, 8), .low = {29, 3}, RANGE(0, 2000, IRRADIANCE), SAID},
        {"SNE", "Sun's elevation", BITS(0, 7), RANGE(0, 90, DEGREES), SAY("elevation")},
        {"SNA", "Sun's azimuth", BITS(8, 8), SCALE(0, 180, -90, 90, DEGREES), SAY("azimuth")},
        {"D/N", "Time of day", BIT(7), DAY_NIGHT})},
    {0},
};
