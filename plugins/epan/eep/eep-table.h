/* The form of the profile tables. A profile has messages, and a message has data points. This entry of the catalogue
 *
 *     A5-04-01   Offset  Size  Shortcut  Valid range  Scale   Unit
 *                8       8     HUM       0...250      0...100 %
 *                16      8     TMP       0...250      0...40  °C
 *                30      1     TSN       0: no temperature sensor, 1: there is one
 *
 * becomes this row:
 *
 *     {0xA50401, "Temperature and humidity sensor, 0 to 40 °C", ONE_MESSAGE(
 *         TMP(16, 8, 0, 250, 0, 40, .valid = SET(30)),     offset, size, raw range, scale; a reading if bit 30 is set
 *         HUM(8, 250),                                     offset, the raw value of 100 %
 *         {"TSN", "Temperature sensor", BIT(30), ABSENT_PRESENT})},
 *
 * and the payload 00 6A 94 0A then reads "A5-04-01: 23.7 °C, 42.4 %". TMP() is short for
 *
 *     {"TMP", "Temperature", BITS(16, 8), SCALE(0, 250, 0, 40, TEMPERATURE), SAID}
 *
 * docs/adding-a-profile.md has the steps.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_TABLE_H
#define FIELDTAP_EEP_TABLE_H

#include "eep/eep-quantity.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* As in the profiles' documents, offsets count bits from the top of the first payload byte. */
typedef struct {
    uint8_t offset, size;
} eep_bits_t;

typedef enum {
    TEST_NOTHING, /* Always holds. */
    TEST_PAYLOAD,
    TEST_LAST_BYTE,
    TEST_NU, /* The status bit that tells the two kinds of RPS telegram apart. */
    TEST_TO_DEVICE,
    TEST_ERP2,
} eep_subject_t;

/* Holds if the subject lies between `least` and `most`. */
typedef struct {
    eep_subject_t subject;
    eep_bits_t bits;
    uint16_t least, most;
} eep_test_t;

/* The factor that another field picks for a value. It is 0 where that field has no meaning. */
typedef struct {
    eep_bits_t bits;
    double by_code[16];
} eep_factor_t;

typedef struct {
    uint32_t first, last;
    const char *name;
} eep_code_t;

typedef struct {
    const char *shortcut; /* The Alliance's, wherever it has one. */
    const char *label;
    eep_bits_t bits;
    eep_bits_t low;     /* For a value in two pieces: its less significant one. */
    eep_test_t when[2]; /* The bits are this data point only if both hold. */
    /* Unless `valid` holds, and in the family's types whose bit is set in `not_in`, the point is shown but is no
     * reading: it has no typed field, no expert item and no place in the Info line. */
    eep_test_t valid;
    uint32_t not_in;
    eep_quantity_t quantity;
    /* A linear scale, if the two raw values differ. With a negative `raw_from` the bits are two's complement. */
    int32_t raw_from, raw_to;
    double from, to;
    const eep_factor_t *factor;
    /* States have names: by their number in `names`, or in `codes`. A name comes before the scale. */
    const char *const *names;
    size_t name_count;
    const eep_code_t *codes; /* The first that fits counts. */
    bool plain;              /* Without a scale: a value that has no name is a number, and not an unknown code. */
    /* Puts the value in the Info line after this word, or with "" alone. Faults are always there. */
    const char *say;
    const char *joint; /* Stands before that in place of a comma. */
    /* The export of readings has the points with a typed field, and those that are `measured`. A channel, and any point
     * that `qualifies`, becomes part of their names: "Meter reading, tariff 1". */
    bool measured;
    bool qualifies;
} eep_point_t;

typedef struct eep_message {
    const char *name; /* NULL where a profile has one message, or the data points say it all. */
    const eep_point_t *points;
    eep_test_t when[2]; /* The first message for which both hold applies. */
    bool defers;        /* In a maker's variant: the catalogue's messages are tried from here on. */
} eep_message_t;

typedef struct {
    uint32_t id; /* R-ORG, FUNC and TYPE, a byte each. */
    const char *title;
    const eep_message_t *messages;
} eep_profile_t;

/* How one maker's devices depart from a profile of the catalogue. */
typedef struct {
    uint32_t id;
    const char *title;
    const char *const *models;     /* Patterns; NULL for all models. The first variant that fits counts. */
    const char *hint;              /* What naming a model would settle. */
    const eep_message_t *messages; /* NULL where the catalogue's hold. */
    /* What such a device sends besides, without a teach-in: its state in RPS or 4BS telegrams, or another profile. */
    const eep_message_t *confirmations;
    const eep_message_t *reports_in_4bs;
    uint32_t also_sends;
} eep_variant_t;

typedef struct {
    uint16_t manufacturer;
    const char *name;
    const eep_variant_t *variants;
} eep_maker_t;

enum {
    EEP_RORG_4BS = 0xA5,
    EEP_RORG_RPS = 0xF6,
};

/* clang-format off */

/* The files of profiles/. Arrays of points, messages, profiles and variants end with {0}. */
#define EEP_FAMILIES(X) \
    X(a5_02) X(a5_04) X(a5_05) X(a5_06) X(a5_07) X(a5_08) X(a5_09) X(a5_10) X(a5_11) X(a5_12) \
    X(a5_13) X(a5_14) X(a5_20) X(a5_30) X(a5_37) X(a5_38) X(a5_3f) X(d2_00) X(d2_01) X(d2_02) \
    X(d2_03) X(d2_04) X(d2_05) X(d2_06) X(d2_10) X(d2_11) X(d2_14) X(d2_15) X(d2_20) X(d2_30) \
    X(d2_32) X(d2_34) X(d2_40) X(d2_50) X(d2_a0) X(d2_b0) X(d5_00) X(f6_01) X(f6_02) X(f6_04) \
    X(f6_05) X(f6_10)
#define EEP_MAKERS(X) X(eltako) X(eltako_detectors) X(permundo)
#define EEP_DECLARE_FAMILY(family) extern const eep_profile_t eep_##family[];
#define EEP_DECLARE_MAKER(maker) extern const eep_maker_t eep_##maker;
EEP_FAMILIES(EEP_DECLARE_FAMILY)
EEP_MAKERS(EEP_DECLARE_MAKER)

/* The tables' vocabulary. */
#define POINTS(...) ((const eep_point_t[]){__VA_ARGS__, {0}})
#define ONE_MESSAGE(...) ((const eep_message_t[]){{.points = POINTS(__VA_ARGS__)}, {0}})
#define AS_IN_THE_CATALOGUE {.defers = true}
#define MODELS(...) .models = (const char *const[]){__VA_ARGS__, NULL}

#define BITS(offset, size) .bits = {offset, size}
#define BIT(offset) BITS(offset, 1)
#define SCALE(raw_a, raw_b, a, b, unit) \
    .raw_from = (raw_a), .raw_to = (raw_b), .from = (a), .to = (b), .quantity = (unit)
#define RANGE(least, most, unit) SCALE(least, most, least, most, unit)
#define NUMBER(unit) .plain = true, .quantity = (unit)
#define TIMES(offset, size, ...) .factor = &(const eep_factor_t){{offset, size}, {__VA_ARGS__}}
#define NAMES(...) .names = (const char *const[]){__VA_ARGS__}, \
    .name_count = sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *)
#define CODES(...) .codes = (const eep_code_t[]){__VA_ARGS__, {0, 0, NULL}}
#define CODE(value, name) {value, value, name}
#define SAY(word) .say = (word)
#define SAID SAY("")

#define BETWEEN(offset, size, least, most) {TEST_PAYLOAD, {offset, size}, least, most}
#define EQUALS(offset, size, value) BETWEEN(offset, size, value, value)
#define SET(offset) EQUALS(offset, 1, 1)
#define CLEAR(offset) EQUALS(offset, 1, 0)
#define FROM_DEVICE {TEST_TO_DEVICE, {0, 0}, 0, 0}
#define TO_DEVICE {TEST_TO_DEVICE, {0, 0}, 1, 1}
#define OVER_ERP2 {TEST_ERP2, {0, 0}, 1, 1}
#define NU_IS(value) {TEST_NU, {0, 0}, value, value}
#define WHEN(...) .when = {__VA_ARGS__}
#define TYPE(type) (UINT32_C(1) << (type))

/* Marks on the name of a state. They nest. */
#define MARK_QUIET "\1"
#define MARK_FAULT "\2"
#define MARK_YES "\3"
#define MARK_NO "\4"
#define QUIET(name) MARK_QUIET name /* Not worth a place in the Info line. */
#define FAULT(name) MARK_FAULT name /* Gets a warning. The name must make sense without the label. */
#define YES(name) MARK_YES name     /* The point's typed field is true, */
#define NO(name) MARK_NO name       /* or false. */

/* States that many families have. */
#define NO_YES NAMES("no", "yes")
#define OFF_ON NAMES("off", "on")
#define DISABLED_ENABLED NAMES("disabled", "enabled")
#define ABSENT_PRESENT NAMES("absent", "present")
#define SAID_IF_SET(name) NAMES(QUIET("no"), name), SAID
#define FAULT_IF_SET(name) NAMES("no", FAULT(name))
#define OUTPUT_OFF_ON NAMES(NO("off"), YES("on")), .quantity = SWITCHED_ON, SAID
#define CLOSED_OPEN NAMES(NO("closed"), YES("open")), .quantity = OPEN, SAID
#define OPEN_CLOSED NAMES(YES("open"), NO("closed")), .quantity = OPEN, SAID
#define VACANT_OCCUPIED NAMES(NO("unoccupied"), YES("occupied")), .quantity = OCCUPIED, SAID
#define PRESSED_RELEASED(word) NAMES(YES("pressed"), QUIET(NO("released"))), .quantity = PRESSED, SAY(word)
#define BATTERY_GOOD_LOW NAMES(NO("good"), FAULT(YES("battery low"))), .quantity = BATTERY_LOW
#define RELEASED_PRESSED NAMES(NO("released"), YES("pressed")), .quantity = PRESSED, SAID
#define DAY_NIGHT NAMES("day", "night"), SAID
#define MONDAY_TO_SUNDAY "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
#define UNCHANGED QUIET("no change")
#define UNSUPPORTED QUIET("not supported")

/* Data points that many families have. What follows the fixed arguments goes into the point as it is. */
#define SELECTOR(shortcut, offset, size) {shortcut, "Message code", BITS(offset, size)}
#define TMP(offset, size, raw_a, raw_b, a, b, ...) \
    {"TMP", "Temperature", BITS(offset, size), SCALE(raw_a, raw_b, a, b, TEMPERATURE), SAID, __VA_ARGS__}
#define HUM(offset, raw_full, ...) \
    {"HUM", "Humidity", BITS(offset, 8), SCALE(0, raw_full, 0, 100, HUMIDITY), SAID, __VA_ARGS__}
#define ILL(offset, size, raw_full, full, ...) \
    {"ILL", "Illuminance", BITS(offset, size), SCALE(0, raw_full, 0, full, ILLUMINANCE), SAID, __VA_ARGS__}
/* The first byte of many 4BS sensors, in steps of 20 mV. */
#define SUPPLY(shortcut, raw_full, ...) {shortcut, "Supply voltage", BITS(0, 8), \
    SCALE(0, raw_full, 0, (raw_full) / 50.0, SUPPLY_VOLTAGE), SAID, __VA_ARGS__}
#define SENT_BECAUSE {"TTP", "Sent because of", BIT(31), NAMES("heartbeat", "event")}
#define REPORT_INTERVALS \
    {"MAT", "Most time between reports", BITS(32, 8), SCALE(1, 255, 10, 2550, SECONDS)}, \
    {"MIT", "Least time between reports", BITS(40, 8), NUMBER(SECONDS)}
/* The last byte of a temperature controller's telegrams. */
#define CONTROLLER_MODE(shortcut) {shortcut, "Mode", BITS(25, 2), NAMES("automatic", "heating", "cooling", "off"), SAID}
#define HOLD_OFF(shortcut) {shortcut, "Held off by a window or the dew point", BIT(29), SAID_IF_SET("held off")}
#define ROOM_USE(shortcut) {shortcut, "Room", BITS(30, 2), .quantity = OCCUPIED, SAID, \
    NAMES(YES("occupied"), NO("unoccupied"), "standby", "frost protection")}

/* A message of the VLD families that have a command in the low half of the first byte. */
#define CMD(id, name, ...) {name, WHEN(EQUALS(4, 4, id)), .points = POINTS(SELECTOR("CMD", 4, 4), ##__VA_ARGS__)}

/* clang-format on */

#endif
