/* The form of the profile tables. A profile has messages, and a message has data points.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_EEP_TABLE_H
#define FIELDTAP_EEP_TABLE_H

#include "eep/eep-quantity.h"
#include "eep/eep.h"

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
    uint8_t subject;
    eep_bits_t bits;
    uint8_t least, most;
} eep_test_t;

/* The factor that another field picks for a value. It is 0 where that field has no meaning. */
typedef struct {
    eep_bits_t bits;
    double by_code[16];
} eep_factor_t;

typedef struct {
    const char *shortcut; /* The Alliance's, wherever it has one. */
    const char *label;
    eep_bits_t bits;
    eep_bits_t low;     /* For a value in two pieces: its less significant one. */
    eep_test_t when[2]; /* The bits are this data point only if both hold. */
    eep_test_t
        valid;      /* Otherwise it is shown, but is no reading: it has no typed field and no place in the Info line. */
    uint8_t not_in; /* Bit n is set if the family's type n lacks it. */
    uint8_t quantity;
    /* A linear scale, if the two raw values differ. With a negative `raw_from` the bits are two's complement. */
    int32_t raw_from, raw_to;
    double from, to;
    const eep_factor_t *factor;
    /* States have names: by their number in `names`, or in `codes`. A name comes before the scale. */
    const char *const *names;
    size_t name_count;
    const range_string *codes;
    bool plain; /* Without a scale: a value that has no name is a number, and not an unknown code. */
    /* Puts the value in the Info line after this word, or with "" alone. Faults are always there. */
    const char *say;
    const char *joint; /* Stands before that in place of a comma. */
} eep_point_t;

typedef struct {
    const char *name; /* NULL where a profile has one message, or the data points say it all. */
    const eep_point_t *points;
    eep_test_t when[2]; /* The first message for which both hold applies. */
} eep_message_t;

struct eep_profile {
    uint32_t id; /* R-ORG, FUNC and TYPE, a byte each. */
    const char *title;
    const eep_message_t *messages;
};

/* Arrays of points, messages and profiles end with {0}. */
extern const eep_profile_t eep_a5_sensors[];

/* The tables' vocabulary. clang-format would spread each of these over several lines. */
/* clang-format off */
#define POINTS(...) ((const eep_point_t[]){__VA_ARGS__, {0}})
#define ONE_MESSAGE(...) ((const eep_message_t[]){{.points = POINTS(__VA_ARGS__)}, {0}})

#define BITS(offset, size) .bits = {offset, size}
#define BIT(offset) BITS(offset, 1)
#define SCALE(raw_a, raw_b, a, b, unit) .raw_from = (raw_a), .raw_to = (raw_b), .from = (a), .to = (b), .quantity = (unit)
#define RANGE(least, most, unit) SCALE(least, most, least, most, unit)
#define NUMBER(unit) .plain = true, .quantity = (unit)
#define TIMES(offset, size, ...) .factor = &(const eep_factor_t){{offset, size}, {__VA_ARGS__}}
#define NAMES(...) .names = (const char *const[]){__VA_ARGS__}, \
    .name_count = sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *)
#define CODES(...) .codes = (const range_string[]){__VA_ARGS__, {0, 0, NULL}}
#define CODE(value, name) {value, value, name}
#define SAY(word) .say = (word)
#define SAID SAY("")

#define BETWEEN(offset, size, least, most) {TEST_PAYLOAD, {offset, size}, least, most}
#define EQUALS(offset, size, value) BETWEEN(offset, size, value, value)
#define SET(offset) EQUALS(offset, 1, 1)
#define CLEAR(offset) EQUALS(offset, 1, 0)
#define FROM_DEVICE {TEST_TO_DEVICE, {0, 0}, 0, 0}
#define TO_DEVICE {TEST_TO_DEVICE, {0, 0}, 1, 1}
#define WHEN(...) .when = {__VA_ARGS__}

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
#define UNCHANGED QUIET("no change")
#define UNSUPPORTED QUIET("not supported")

/* Data points that many families have. What follows the fixed arguments goes into the point as it is. */
#define TMP(offset, size, raw_a, raw_b, a, b, ...) \
    {"TMP", "Temperature", BITS(offset, size), SCALE(raw_a, raw_b, a, b, TEMPERATURE), SAID, __VA_ARGS__}
#define HUM(offset, raw_full, ...) \
    {"HUM", "Humidity", BITS(offset, 8), SCALE(0, raw_full, 0, 100, HUMIDITY), SAID, __VA_ARGS__}
#define ILL(offset, size, raw_full, full, ...) \
    {"ILL", "Illuminance", BITS(offset, size), SCALE(0, raw_full, 0, full, ILLUMINANCE), SAID, __VA_ARGS__}
/* The first byte of many 4BS sensors, in steps of 20 mV. */
#define SUPPLY(shortcut, raw_full, ...) \
    {shortcut, "Supply voltage", BITS(0, 8), SCALE(0, raw_full, 0, (raw_full) / 50.0, SUPPLY_VOLTAGE), SAID, __VA_ARGS__}
/* clang-format on */

#endif
