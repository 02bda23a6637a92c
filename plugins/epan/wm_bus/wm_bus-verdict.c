/* Whether bytes are M-Bus records at all. Almost any bytes parse as records, so ciphertext and makers' own formats
 * would give readings. But real records are mostly of a few kinds that random bytes seldom are, and seldom odd in the
 * ways that random bytes mostly are:
 *
 *     04 13 9F 38 07 00    typical: a volume of 473.247 m³
 *     3C 1F 01 51 03 B1    odd: a mass during an error, in BCD with the digit B
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <glib.h>
#include <math.h>

#include "wm_bus/wm_bus-date.h"
#include "wm_bus/wm_bus-record.h"

enum {
    MAX_USUAL_STORAGE = 511,
    MAX_USUAL_TARIFF = 15,
    MAX_USUAL_QUALIFIERS = 2,
    MAX_STRAY_BYTES = 3,
    TYPICAL_BEGINNING = 2, /* Records. */
    /* Some meters fill up with zeros, which parse as many records without data. */
    MAX_EMPTY_RECORDS_COUNTED = 2,
};

#define MAX_USUAL_NUMBER 1e13
#define MAX_TYPICAL_NUMBER 1e9

typedef struct {
    unsigned records;
    unsigned typical;
    unsigned odd;
    unsigned empty;
    bool has_other_bytes;
} tally_t;

/* Mass, flow by the minute or second, and a short counter of energy in the smallest units. */
static bool has_rare_vif(const record_t *record)
{
    uint8_t code = record->bytes[record->vif] & ~EXTENSION_BIT;

    if (code <= 0x01 || code == 0x08 || code == 0x09)
        return record->length - record->data <= 4;
    return (code >= 0x18 && code <= 0x1F) || (code >= 0x40 && code <= 0x57);
}

static bool is_odd_number(const record_t *record, measure_t measure, double number)
{
    bool is_counter = measure == MEASURE_ENERGY || measure == MEASURE_VOLUME || measure == MEASURE_HCA;
    bool is_extreme = record->function == FUNCTION_MAXIMUM || record->function == FUNCTION_MINIMUM;

    /* -1 marks an unused storage. */
    if (number == 0 || number == -1)
        return is_counter && is_extreme;
    return fabs(number) > MAX_USUAL_NUMBER || fabs(number) < 1 / MAX_USUAL_NUMBER ||
           record->function == FUNCTION_DURING_ERROR || (is_counter && (is_extreme || number < 0));
}

static bool is_odd(const record_t *record, const meaning_t *meaning, const value_t *value)
{
    measure_t measure = meaning->quantity.measure;

    if (value->kind == VALUE_INVALID)
        return record->function != FUNCTION_DURING_ERROR && (uint8_t)value->bits != 0xFF;
    if (measure != MEASURE_NONE && wm_bus_is_numeric(value) && is_odd_number(record, measure, value->number))
        return true;
    for (int i = 0; i < meaning->qualifier_count; i++) {
        if (!meaning->qualifiers[i].words)
            return true;
    }
    return !meaning->known || meaning->qualifier_count > MAX_USUAL_QUALIFIERS || record->storage > MAX_USUAL_STORAGE ||
           record->tariff > MAX_USUAL_TARIFF || (value->kind != VALUE_NONE && has_rare_vif(record));
}

static bool is_typical(const record_t *record, const meaning_t *meaning, const value_t *value)
{
    const quantity_t *quantity = &meaning->quantity;
    int size = record->length - record->data;
    civil_date_t date;

    if (record->function != FUNCTION_INSTANT || record->vif > 2 || !wm_bus_is_numeric(value))
        return false;
    if (quantity->shape == SHAPE_DATE)
        return wm_bus_read_date(record->bytes + record->data, size, &date);
    /* Few random bytes are a known code from a further table. */
    if (record->bytes[record->vif] == VIF_TABLE_FB || record->bytes[record->vif] == VIF_TABLE_FD)
        return true;
    if (size < 2 || meaning->qualified || value->number < 0 || value->number >= MAX_TYPICAL_NUMBER)
        return false;
    return quantity->measure == MEASURE_ENERGY || quantity->measure == MEASURE_VOLUME ||
           quantity->measure == MEASURE_HCA || quantity->measure == MEASURE_TEMPERATURE;
}

static void count_record(tally_t *tally, const record_t *record)
{
    meaning_t meaning;

    wm_bus_interpret(record, &meaning);

    value_t value = wm_bus_value(record, &meaning);

    tally->records++;
    if (is_odd(record, &meaning, &value))
        tally->odd++;
    else if (value.kind == VALUE_NONE)
        tally->empty++;
    else if (is_typical(record, &meaning, &value))
        tally->typical++;
}

verdict_t wm_bus_judge_records(const uint8_t *bytes, int length)
{
    tally_t tally = {0};

    for (int at = 0; at < length;) {
        record_t record = wm_bus_parse_record(bytes + at, length - at);

        if (record.kind == RECORD_DATA)
            count_record(&tally, &record);
        else if (record.kind >= RECORD_BROKEN && tally.records == 0)
            tally.odd += 2;
        else if (record.kind >= RECORD_BROKEN && (record.length > MAX_STRAY_BYTES || tally.typical == 0))
            tally.odd++;
        if (record.kind != RECORD_DATA && record.kind != RECORD_FILL)
            tally.has_other_bytes = true;
        at += record.length;
    }

    unsigned odd = tally.odd + MIN(tally.empty, MAX_EMPTY_RECORDS_COUNTED);
    /* Random bytes seldom end where a record does. */
    bool is_mostly_odd = 2 * (tally.odd + tally.empty) > tally.records || tally.has_other_bytes;

    if (odd >= 2 && odd > 2 * tally.typical && 3 * (tally.odd + tally.empty) >= tally.records && is_mostly_odd)
        return RECORDS_IMPLAUSIBLE;
    if (tally.typical == 0 || odd > tally.typical)
        return RECORDS_PLAUSIBLE;
    return odd == 0 && tally.records >= 2 && !tally.has_other_bytes ? RECORDS_FLAWLESS : RECORDS_TYPICAL;
}

bool wm_bus_are_no_records(const uint8_t *bytes, int length)
{
    tally_t tally = {0};

    for (int at = 0; at < length && tally.odd == 0;) {
        record_t record = wm_bus_parse_record(bytes + at, length - at);

        if (record.kind == RECORD_DATA)
            count_record(&tally, &record);
        if (tally.typical == TYPICAL_BEGINNING)
            return false;
        at += record.length;
    }
    return wm_bus_judge_records(bytes, length) == RECORDS_IMPLAUSIBLE;
}
