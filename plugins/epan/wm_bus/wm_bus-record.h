/* The data records of M-Bus (EN 13757-3): where their parts lie and what they mean. Nothing here touches the tree.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WM_BUS_RECORD_H
#define FIELDTAP_WM_BUS_RECORD_H

#include <stdbool.h>
#include <stdint.h>

#include "wm_bus/wm_bus-measure.h"

enum {
    DIF_MANUFACTURER = 0x0F,
    DIF_MANUFACTURER_MORE = 0x1F,
    DIF_FILL = 0x2F,
    DIF_READ_ALL = 0x7F,
    DIF_CODING = 0x0F,
    DIF_VARIABLE = 0x0D,
    VIF_TABLE_FB = 0xFB,
    VIF_TABLE_FD = 0xFD,
    VIF_MAKERS = 0xFF, /* With VIFEs, which are the maker's own too. */
    VIFE_FORWARD = 0x3B,
    VIFE_BACKWARD = 0x3C,
    VIFE_FUTURE = 0x7E,
    EXTENSION_BIT = 0x80,
    MAX_EXTENSIONS = 10,
};

typedef enum {
    FUNCTION_INSTANT,
    FUNCTION_MAXIMUM,
    FUNCTION_MINIMUM,
    FUNCTION_DURING_ERROR,
} function_t;

typedef enum {
    RECORD_DATA,
    RECORD_FILL,         /* A run of fill bytes. */
    RECORD_MANUFACTURER, /* The DIF, and data to the end. */
    RECORD_READ_ALL,
    RECORD_BROKEN, /* The bytes end too soon, or give no length. It covers all that is left, as does the next. */
    RECORD_TOO_MANY_EXTENSIONS,
} record_kind_t;

/* Offsets count from the DIF. */
typedef struct mbus_record {
    const uint8_t *bytes;
    record_kind_t kind;
    int vif;
    int vife, vife_count;
    int unit, unit_length; /* A unit in plain text: `unit` is at its length byte, or 0. */
    int header_length;
    int data; /* Behind the length byte, if there is one. */
    int length;
    function_t function;
    uint64_t storage;
    uint32_t tariff;
    uint32_t subunit;
} mbus_record_t;

typedef enum {
    VALUE_NONE,
    VALUE_INTEGER,
    VALUE_BCD,
    VALUE_REAL,
    VALUE_INVALID, /* BCD with other digits, or a real that is no number. */
    VALUE_ABSENT,  /* The most negative integer of its size, which stands for "no value". */
    VALUE_TEXT,
    VALUE_BYTES,
} value_kind_t;

typedef struct {
    value_kind_t kind;
    double number; /* With its sign. */
    uint64_t bits; /* The first 8 bytes, as they stand. */
} value_t;

typedef enum {
    SHAPE_NUMBER,
    SHAPE_DURATION, /* Only in the tables: it becomes a number with a unit of time. */
    SHAPE_UNSIGNED,
    SHAPE_IDENTIFIER,
    SHAPE_ADDRESS, /* An id, which 8 bytes extend to a secondary address. */
    SHAPE_FLAGS,
    SHAPE_ERROR_FLAGS,
    SHAPE_MANUFACTURER,
    SHAPE_DATE,
    SHAPE_SECRET,
    SHAPE_OPAQUE,
} shape_t;

/* A number is raw * 10^exponent in `unit`, and (that - zero) * factor in the unit of its measure. */
typedef struct {
    const char *name;
    shape_t shape;
    const char *unit;
    int exponent;
    measure_t measure;
    double factor;
    double zero;
} quantity_t;

typedef enum {
    PROFILE_NONE,
    PROFILE_OLDEST_FIRST,
    PROFILE_NEWEST_FIRST,
} profile_order_t;

typedef struct {
    quantity_t quantity;
    profile_order_t profile;
    quantity_t profile_quantity; /* That of each value of a compact profile, which is itself opaque. */
    bool names_tariff;           /* The qualifiers say what the tariff number stands for. */
    bool names_subunit;          /* The same for the subunit. */
    bool known;
    bool qualified; /* A VIFE makes it something other than the meter's plain reading. */
    int qualifier_count;
    struct {
        const char *words; /* NULL for an unknown code. */
        uint8_t code;
        uint8_t makers_codes; /* How many of the record's last VIFEs belong to it, behind VIFE FF. */
    } qualifiers[MAX_EXTENSIONS];
} meaning_t;

/* How much bytes look like records, from least to most. */
typedef enum {
    RECORDS_IMPLAUSIBLE,
    RECORDS_PLAUSIBLE, /* Little speaks against them. */
    RECORDS_TYPICAL,   /* And some are of the commonest kinds. */
    RECORDS_FLAWLESS,  /* And there are several, with nothing odd and no other bytes among them. */
} records_verdict_t;

/* wm_bus-record.c. `length` is at least 1. */

/* The record at the start of `bytes`. */
mbus_record_t wm_bus_parse_record(const uint8_t *bytes, int length);
/* The same where there are only headers, as in a format. */
mbus_record_t wm_bus_parse_header(const uint8_t *bytes, int length);
/* The size of a DIF's data at the start of `bytes`, with its length byte; -1 unless it is all there. */
int wm_bus_data_size(uint8_t dif, const uint8_t *bytes, int length);
/* `size` bytes in the coding of a DIF, which is not the variable one. */
value_t wm_bus_read_value(unsigned coding, const uint8_t *bytes, int size);
value_t wm_bus_value(const mbus_record_t *record, const meaning_t *meaning);
bool wm_bus_is_most_negative(const value_t *value, int size);

static inline bool wm_bus_is_numeric(const value_t *value)
{
    return value->kind == VALUE_INTEGER || value->kind == VALUE_BCD || value->kind == VALUE_REAL;
}

/* wm_bus-verdict.c: tells records from ciphertext and from makers' own formats. */
records_verdict_t wm_bus_judge_records(const uint8_t *bytes, int length);

typedef enum {
    BELIEF_NONE,
    BELIEF_UNSURE,
    BELIEF_SURE,
} belief_t;

/* For bytes that are announced as clear records. Those that begin well are believed, whatever follows. */
belief_t wm_bus_believe_records(const uint8_t *bytes, int length);

/* wm_bus-vif.c */

void wm_bus_interpret(const mbus_record_t *record, meaning_t *meaning);
/* The quantity of a lone VIF, and of a code that follows FD. An unknown one has MEASURE_NONE. */
quantity_t wm_bus_primary_quantity(uint8_t vif);
quantity_t wm_bus_fd_quantity(uint8_t code);
/* Adds words to a record's name. Unless it `is_plain`, the value is then not the meter's plain reading. */
void wm_bus_qualify(meaning_t *meaning, const char *words, bool is_plain);
/* A raw value in the quantity's own unit, and in that of its measure. */
double wm_bus_scale(const quantity_t *quantity, double raw);
double wm_bus_measure(const quantity_t *quantity, double raw);

#endif
