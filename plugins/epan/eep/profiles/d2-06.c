/* D2-06: window handles and window sensors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "eep/eep-table.h"

#define MESSAGE(id, name, ...) {name, WHEN(EQUALS(0, 8, id)), .points = POINTS(SELECTOR("MT", 0, 8), __VA_ARGS__)}
/* The two highest values of every sensor. */
#define NO_READING(highest) CODE((highest) - 1, QUIET("not valid")), CODE(highest, UNSUPPORTED)
#define STATE(shortcut, label, offset, ...) {shortcut, label, BITS(offset, 4), CODES(NO_READING(15)), __VA_ARGS__}
#define BUTTON(shortcut, side, offset) STATE(shortcut, "Button on the " side, offset, \
    NAMES(UNCHANGED, YES("pressed"), NO("released")), .quantity = PRESSED, SAY(side " button"))
#define COUNT(shortcut, what, offset) {shortcut, "Count of " what, BITS(offset, 32), SAY(what)}
#define INTERVALS(update, blink, zero) \
    {update, "Sensor interval", BITS(16, 16), RANGE(5, 65535, SECONDS), NAMES(zero), SAY("interval")}, \
    {blink, "Blink interval on holiday", BITS(32, 8), RANGE(3, 255, SECONDS), NAMES(zero)}
#define SWITCHED NAMES("no change", "disable", "enable")

static const eep_message_t handle[] = {
    MESSAGE(0x00, NULL,
        STATE("BAL", "Burglary alarm", 8, FAULT_IF_SET("burglary alarm")),
        STATE("PPAL", "Protection Plus alarm", 12, FAULT_IF_SET("Protection Plus alarm")),
        STATE("HP", "Handle", 16, NAMES("unknown", YES("up"), NO("down"), YES("left"), YES("right")),
              .quantity = OPEN, SAY("handle")),
        STATE("WS", "Window", 20, NAMES(QUIET("unknown"), QUIET("not tilted"), "tilted"), SAID),
        BUTTON("BR", "right", 24),
        BUTTON("BL", "left", 28),
        STATE("M", "Motion detector", 32, NAMES(QUIET(NO("no motion")), YES("motion")), .quantity = MOTION, SAID),
        STATE("V", "Holiday mode", 36, NAMES(UNCHANGED, "switched on", "switched off"), SAY("holiday mode")),
        {"T", "Temperature", BITS(40, 8), SCALE(0, 250, -20, 60, TEMPERATURE), CODES(NO_READING(255)), SAID},
        {"H", "Humidity", BITS(48, 8), SCALE(0, 200, 0, 100, HUMIDITY), CODES(NO_READING(255)), SAID},
        {"I", "Illuminance", BITS(56, 16), RANGE(0, 60000, ILLUMINANCE),
         CODES(CODE(60001, "above 60000 lx"), NO_READING(65535)), SAID},
        {"BS", "Battery", BITS(72, 5), SCALE(0, 20, 0, 100, BATTERY), SAY("battery")}),
    MESSAGE(0x10, "settings",
        {"VMR", "Holiday mode", BIT(8), OFF_ON, SAY("holiday mode")},
        {"HCCR", "Click on closing", BIT(9), DISABLED_ENABLED},
        {"BLCR", "Click on low battery", BIT(10), DISABLED_ENABLED},
        INTERVALS("SUIR", "VBIR", NULL)),
    MESSAGE(0x20, "log", COUNT("PON", "power-ups", 8), COUNT("ALL", "alarms", 40)),
    MESSAGE(0x21, "handle log", COUNT("HMC", "closings", 8), COUNT("HMO", "openings", 40), COUNT("HMT", "tilts", 72)),
    MESSAGE(0x22, "window log", COUNT("WT", "tilts", 8)),
    MESSAGE(0x23, "button log", COUNT("BRP", "right presses", 8), COUNT("BLP", "left presses", 40)),
    MESSAGE(0x80, "configure",
        {"GCS", "Send the settings", BIT(8), SAID_IF_SET("send settings")},
        {"GLD", "Send the logs", BIT(9), SAID_IF_SET("send logs")},
        {"VMS", "Holiday mode", BIT(10), OFF_ON, SAY("holiday mode")},
        {"HCCS", "Click on closing", BITS(11, 2), SWITCHED},
        {"BLCS", "Click on low battery", BITS(13, 2), SWITCHED},
        INTERVALS("SUIS", "VBIS", UNCHANGED)),
    {0},
};

static const eep_message_t lockable_handle[] = {
    {WHEN(EQUALS(0, 2, 1)), .points = POINTS(
        SELECTOR("CID", 0, 2),
        {"HS", "Handle", BITS(2, 2), NAMES(NO("closed"), YES("open"), YES("tilted"), "unknown"), .quantity = OPEN,
         SAY("handle")},
        {"LCK", "Lock", BITS(5, 2), NAMES("unlocked", "locked", "lock unknown"), SAID},
        {"ULQ", "Asks to unlock", BIT(7), SAID_IF_SET("asks to unlock")},
        {"MEC", "Mechanical fault", BIT(4), FAULT_IF_SET("mechanical fault")})},
    {"reply", WHEN(EQUALS(0, 2, 2)), .points = POINTS(
        SELECTOR("CID", 0, 2),
        {"ULR", "Unlocking", BIT(7), NAMES("not allowed", "allowed"), SAY("unlocking")})},
    {0},
};

#define SASH(mark, sash) \
    mark("sash " sash ", handle closed"), mark("sash " sash ", handle open"), mark("sash " sash ", handle tilted")
#define SENSOR_STATE(n) {"SS" #n, "State of sensor " #n, BITS(54 + 2 * (n), 2)}

static const eep_message_t sash_and_handle[] = {
    MESSAGE(0x01, NULL,
        {"WDS", "Window", BITS(9, 7), .quantity = OPEN, SAID,
         NAMES("no state", SASH(NO, "closed"), SASH(YES, "open"), SASH(YES, "tilted"))},
        {"HB", "Heartbeat", BIT(8), NO_YES},
        {"CNT", "Counter", BITS(16, 32)},
        {"BAT", "Battery", BITS(49, 7), RANGE(0, 100, BATTERY), SAY("battery")},
        {"BL", "Battery's state", BIT(48), BATTERY_GOOD_LOW},
        SENSOR_STATE(1), SENSOR_STATE(2), SENSOR_STATE(3), SENSOR_STATE(4)),
    MESSAGE(0x02, "alarm", {"BA", "Burglary", BIT(15), NAMES("no burglary", FAULT("burglary alarm")), SAID}),
    MESSAGE(0x11, "calibration", {"CAL", "State and step, as sent", BITS(8, 8), SAY("code")}),
    {0},
};

#define GUARD_STATUS \
    {"CT", "Window", BIT(2), OPEN_CLOSED}, \
    {"PA", "Pre-alarm", BIT(0), FAULT_IF_SET("intrusion pre-alarm")}, \
    {"AL", "Alarm", BIT(1), FAULT_IF_SET("intrusion alarm")}, \
    {"PAE", "Pre-alarm setting", BIT(3), DISABLED_ENABLED}
#define GUARD_SETTINGS \
    {"AE", "Alarm", BIT(0), DISABLED_ENABLED, SAY("alarm")}, \
    {"EPA", "Pre-alarm", BIT(3), DISABLED_ENABLED, SAY("pre-alarm")}

static const eep_message_t guard[] = {
    {WHEN(FROM_DEVICE), .points = POINTS(GUARD_STATUS)},
    {"configure", .points = POINTS(GUARD_SETTINGS)},
    {0},
};

static const eep_message_t guard_with_tilt[] = {
    {WHEN(FROM_DEVICE), .points = POINTS(
        GUARD_STATUS,
        {"TP", "Tilt position", BITS(4, 2), NAMES(QUIET("unknown"), "tilted", QUIET("not tilted")), SAID},
        {"PIR", "Sensitivity to motion", BIT(6), NAMES("normal", "low")})},
    {"configure", .points = POINTS(
        GUARD_SETTINGS,
        {"SPIR", "Sensitivity to motion", BITS(4, 2), NAMES(UNCHANGED, "normal", "low"), SAY("sensitivity")})},
    {0},
};

const eep_profile_t eep_d2_06[] = {
    {0xD20601, "Window handle with sensors", handle},
    {0xD20610, "Window with intrusion detection", guard},
    {0xD20611, "Window with intrusion and tilt detection", guard_with_tilt},
    {0xD20640, "Lockable window handle", lockable_handle},
    {0xD20650, "Window sensor for sash and handle", sash_and_handle},
    {0},
};
