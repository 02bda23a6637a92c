/* Whether bytes are M-Bus records at all. Almost any bytes parse as records, so ciphertext and makers' own formats
 * would give readings. But real records are mostly of a few kinds that random bytes seldom are, and seldom odd in the
 * ways that random bytes mostly are:
 *
 *     04 13 9F 38 07 00    typical: a volume of 473.247 m³
 *     0C 1F 01 51 03 B1    odd: a mass, in BCD with the digit B
 *     00 13                empty: a volume without data
 *     02 2B 10 27          none of these: a power of 10 kW
 *
 * The verdict comes from their counts. tests/protocols/wm_bus/test_verdict.c has the bytes of these examples:
 *
 *     typical  odd  empty  none
 *        2      0     0     0     flawless
 *        1      0     0     0     typical: one record may be chance
 *        1      1     0     0     typical
 *        0      0     0     2     plausible: nothing speaks for them or against them
 *        0      1     0     0     plausible: a meter may send one odd record
 *        1      2     0     0     plausible
 *        0      2     0     2     plausible; but implausible if other bytes follow
 *        0      2     0     0     implausible
 *        1      3     0     0     implausible
 *        0      0     3     0     implausible
 *        1      0     9     0     plausible: a meter that fills up with zeros
 *
 * Few bytes can be plausible by chance. So one is sure of them only if nothing is odd or left over, or if the other
 * records outweigh that three times, with a typical one counting twice.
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
    ODD_TO_REFUSE = 2,     /* Records. */
    TYPICAL_BEGINNING = 2, /* Records. */
    WEIGHT_TO_BE_SURE = 3,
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
    unsigned others;       /* Records that are none of these. */
    unsigned unknown_code; /* The latest, with the VIF of its table. */
    bool has_other_bytes;
    bool has_stray_bytes;
} tally_t;

/* Mass, flow by the minute or second, and a short counter of energy in the smallest units. */
static bool has_rare_vif(const mbus_record_t *record)
{
    uint8_t code = record->bytes[record->vif] & ~EXTENSION_BIT;

    if (code <= 0x01 || code == 0x08 || code == 0x09)
        return record->length - record->data <= 4;
    return (code >= 0x18 && code <= 0x1F) || (code >= 0x40 && code <= 0x57);
}

static bool is_odd_number(const mbus_record_t *record, measure_t measure, double number)
{
    bool is_counter = measure == MEASURE_ENERGY || measure == MEASURE_VOLUME || measure == MEASURE_HCA;
    bool is_extreme = record->function == FUNCTION_MAXIMUM || record->function == FUNCTION_MINIMUM;

    /* -1 marks an unused storage. */
    if (number == 0 || number == -1)
        return is_counter && is_extreme;

    bool is_out_of_scale = fabs(number) > MAX_USUAL_NUMBER || fabs(number) < 1 / MAX_USUAL_NUMBER;
    /* A counter only grows, so it has no extremes and no sign. */
    bool is_no_count = is_counter && (is_extreme || number < 0);

    return is_out_of_scale || is_no_count || record->function == FUNCTION_DURING_ERROR;
}

static bool is_odd(const mbus_record_t *record, const meaning_t *meaning, const value_t *value)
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

    bool has_long_header = meaning->qualifier_count > MAX_USUAL_QUALIFIERS || record->storage > MAX_USUAL_STORAGE ||
                           record->tariff > MAX_USUAL_TARIFF;
    bool has_rare_value = value->kind != VALUE_NONE && has_rare_vif(record);

    return !meaning->known || has_long_header || has_rare_value;
}

static bool is_typical(const mbus_record_t *record, const meaning_t *meaning, const value_t *value)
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

static void count_record(tally_t *tally, const mbus_record_t *record)
{
    meaning_t meaning;

    wm_bus_interpret(record, &meaning);

    value_t value = wm_bus_value(record, &meaning);

    /* Chance does not repeat an unknown code of a further table, so that counts once. */
    if (!meaning.known && record->vife_count) {
        unsigned code = (unsigned)record->bytes[record->vif] << 8 | record->bytes[record->vife];

        if (code == tally->unknown_code)
            return;
        tally->unknown_code = code;
    }
    tally->records++;
    if (is_odd(record, &meaning, &value))
        tally->odd++;
    else if (value.kind == VALUE_NONE)
        tally->empty++;
    else if (is_typical(record, &meaning, &value))
        tally->typical++;
    else
        tally->others++;
}

/* Bytes that are no record count as odd ones, unless they are a few behind typical records, such as a CRC. */
static void count_broken_end(tally_t *tally, const mbus_record_t *rest)
{
    if (tally->records == 0)
        tally->odd += ODD_TO_REFUSE;
    else if (rest->length > MAX_STRAY_BYTES || tally->typical == 0)
        tally->odd++;
    else
        tally->has_stray_bytes = true;
}

static tally_t count_records(const uint8_t *bytes, int length)
{
    tally_t tally = {0};

    for (int at = 0; at < length;) {
        mbus_record_t record = wm_bus_parse_record(bytes + at, length - at);

        if (record.kind == RECORD_DATA)
            count_record(&tally, &record);
        else if (record.kind >= RECORD_BROKEN)
            count_broken_end(&tally, &record);
        if (record.kind != RECORD_DATA && record.kind != RECORD_FILL)
            tally.has_other_bytes = true;
        at += record.length;
    }
    return tally;
}

static unsigned count_against(const tally_t *tally)
{
    return tally->odd + MIN(tally->empty, MAX_EMPTY_RECORDS_COUNTED);
}

static bool is_implausible(const tally_t *tally)
{
    unsigned against = count_against(tally);
    unsigned odd_or_empty = tally->odd + tally->empty;
    bool outweighs_typical = against >= ODD_TO_REFUSE && against > 2 * tally->typical;
    bool is_mostly_odd = 2 * odd_or_empty > tally->records;
    /* Random bytes seldom end where a record does, so with other bytes among them a third is enough. */
    bool is_odd_and_ragged = tally->has_other_bytes && 3 * odd_or_empty >= tally->records;

    return outweighs_typical && (is_mostly_odd || is_odd_and_ragged);
}

records_verdict_t wm_bus_judge_records(const uint8_t *bytes, int length)
{
    tally_t tally = count_records(bytes, length);
    unsigned against = count_against(&tally);
    bool is_flawless = against == 0 && tally.records >= 2 && !tally.has_other_bytes;

    if (is_implausible(&tally))
        return RECORDS_IMPLAUSIBLE;
    if (tally.typical == 0 || against > tally.typical)
        return RECORDS_PLAUSIBLE;
    return is_flawless ? RECORDS_FLAWLESS : RECORDS_TYPICAL;
}

belief_t wm_bus_believe_records(const uint8_t *bytes, int length)
{
    tally_t tally = {0};

    for (int at = 0; at < length && tally.odd == 0;) {
        mbus_record_t record = wm_bus_parse_record(bytes + at, length - at);

        if (record.kind == RECORD_DATA)
            count_record(&tally, &record);
        if (tally.typical == TYPICAL_BEGINNING)
            return BELIEF_SURE;
        at += record.length;
    }
    tally = count_records(bytes, length);
    if (is_implausible(&tally))
        return BELIEF_NONE;

    unsigned doubts = count_against(&tally) + tally.has_stray_bytes;

    return 2 * tally.typical + tally.others >= WEIGHT_TO_BE_SURE * doubts ? BELIEF_SURE : BELIEF_UNSURE;
}
