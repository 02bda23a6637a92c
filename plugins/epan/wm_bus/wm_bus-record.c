/* The syntax of M-Bus data records: DIF, DIFEs, VIF, VIFEs and data.
 *
 *     C4   01       93   3C       9F 38 07 00
 *     DIF  [DIFEs]  VIF  [VIFEs]  data
 *
 * Bit 7 of each header byte announces another. The DIF has the coding of the data in bits 3-0 (a 32-bit integer), the
 * function in 5-4 and the storage number's lowest bit in 6. Each DIFE has further bits of the storage number (3-0), the
 * tariff (5-4) and the subunit (6). VIF 13 is litres and VIFE 3C backward flow, so this is 473.247 m³ in storage 3.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-record.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#include "wm_bus/packet-wm_bus.h"

enum {
    DIF_REAL = 0x05,
    DIF_FIRST_BCD = 0x09,
    DIF_SPECIAL = 0x0F,
    VIF_TEXT = 0x7C,
};

/* The length byte of variable data. */
enum {
    LVAR_POSITIVE_BCD = 0xC0,
    LVAR_NEGATIVE_BCD = 0xD0,
    LVAR_BINARY = 0xE0,
    LVAR_LONG_BINARY = 0xF0,
};

static int variable_size(uint8_t lvar)
{
    /* Editions differ from F0 on. These are the sizes since 2013. */
    static const int long_sizes[] = {16, 20, 24, 28, 32, 48, 64};

    if (lvar < LVAR_POSITIVE_BCD)
        return lvar;
    if (lvar < LVAR_LONG_BINARY)
        return lvar & 0x0F;
    return (lvar & 0x0F) < G_N_ELEMENTS(long_sizes) ? long_sizes[lvar & 0x0F] : -1;
}

int wm_bus_data_size(uint8_t dif, const uint8_t *bytes, int length)
{
    static const int sizes[] = {0, 1, 2, 3, 4, 4, 6, 8, 0, 1, 2, 3, 4, 0, 6, 0};
    int size = sizes[dif & DIF_CODING];

    if ((dif & DIF_CODING) == DIF_VARIABLE) {
        if (length < 1 || variable_size(bytes[0]) < 0)
            return -1;
        size = 1 + variable_size(bytes[0]);
    }
    return size <= length ? size : -1;
}

/* ISO 8859-1. */
static bool is_printable(const uint8_t *bytes, int length)
{
    for (int i = 0; i < length; i++) {
        if (!g_ascii_isprint(bytes[i]) && bytes[i] < 0xA0)
            return false;
    }
    return true;
}

/* A length byte, and that many printable characters. */
static bool begins_with_text(const uint8_t *bytes, int length)
{
    return length > 0 && bytes[0] > 0 && bytes[0] < length && is_printable(bytes + 1, bytes[0]);
}

/* Counts the extensions from `at` on that `previous` announces. False, with the record's kind set, if they do not end.
 */
static bool count_extensions(mbus_record_t *record, uint8_t previous, int at, int length, int *count)
{
    *count = 0;
    while (previous & EXTENSION_BIT) {
        if (*count == MAX_EXTENSIONS)
            record->kind = RECORD_TOO_MANY_EXTENSIONS;
        if (*count == MAX_EXTENSIONS || at + *count >= length)
            return false;
        previous = record->bytes[at + *count];
        (*count)++;
    }
    return true;
}

static bool take_unit(mbus_record_t *record, int *at, int length)
{
    if (*at >= length || record->bytes[*at] >= length - *at)
        return false;
    record->unit = *at;
    record->unit_length = record->bytes[*at];
    *at += 1 + record->unit_length;
    return true;
}

static bool parse_vif(mbus_record_t *record, int length)
{
    const uint8_t *bytes = record->bytes;
    uint8_t vif = bytes[record->vif];
    int at = record->vif + 1;
    bool has_unit = (vif & ~EXTENSION_BIT) == VIF_TEXT;

    /* Meters differ on whether a unit in text comes before the VIFEs or after them. */
    if (has_unit && begins_with_text(bytes + at, length - at))
        take_unit(record, &at, length);
    record->vife = at;
    if (!count_extensions(record, vif, at, length, &record->vife_count))
        return false;
    at += record->vife_count;
    if (has_unit && !record->unit && !take_unit(record, &at, length))
        return false;
    record->header_length = at;
    return true;
}

static void parse_special(mbus_record_t *record, int length)
{
    uint8_t dif = record->bytes[0];

    record->header_length = 1;
    record->data = 1;
    if (dif == DIF_MANUFACTURER || dif == DIF_MANUFACTURER_MORE) {
        record->kind = RECORD_MANUFACTURER;
    } else if (dif == DIF_READ_ALL) {
        record->kind = RECORD_READ_ALL;
        record->length = 1;
    } else if (dif == DIF_FILL) {
        record->kind = RECORD_FILL;
        for (record->length = 1; record->length < length && record->bytes[record->length] == DIF_FILL;)
            record->length++;
    }
}

mbus_record_t wm_bus_parse_header(const uint8_t *bytes, int length)
{
    mbus_record_t record = {.bytes = bytes, .kind = RECORD_BROKEN, .length = length};
    int dife_count;

    if ((bytes[0] & DIF_CODING) == DIF_SPECIAL) {
        parse_special(&record, length);
        return record;
    }
    if (!count_extensions(&record, bytes[0], 1, length, &dife_count))
        return record;
    record.vif = 1 + dife_count;
    if (record.vif >= length || !parse_vif(&record, length))
        return record;
    record.kind = RECORD_DATA;
    record.length = record.header_length;
    record.data = record.header_length;
    record.function = bytes[0] >> 4 & 0x03;
    record.storage = bytes[0] >> 6 & 0x01;
    for (int i = 0; i < dife_count; i++) {
        unsigned dife = bytes[1 + i];

        record.storage |= (uint64_t)(dife & 0x0F) << (1 + 4 * i);
        record.tariff |= (dife >> 4 & 0x03) << 2 * i;
        record.subunit |= (dife >> 6 & 0x01) << i;
    }
    return record;
}

mbus_record_t wm_bus_parse_record(const uint8_t *bytes, int length)
{
    mbus_record_t record = wm_bus_parse_header(bytes, length);

    if (record.kind != RECORD_DATA)
        return record;

    int size = wm_bus_data_size(bytes[0], bytes + record.length, length - record.length);

    if (size < 0)
        return (mbus_record_t){.bytes = bytes, .kind = RECORD_BROKEN, .length = length};
    record.data += (bytes[0] & DIF_CODING) == DIF_VARIABLE;
    record.length += size;
    return record;
}

static void read_bcd(value_t *value, const uint8_t *bytes, int size, bool negative)
{
    value->kind = VALUE_BCD;
    for (int i = 2 * size - 1; i >= 0; i--) {
        unsigned digit = bytes[i / 2] >> 4 * (i % 2) & 0x0F;

        if (digit == 0x0F && i == 2 * size - 1)
            negative = true;
        else if (digit > 9)
            value->kind = VALUE_INVALID;
        else
            value->number = value->number * 10 + digit;
    }
    if (negative && value->number != 0)
        value->number = -value->number;
}

bool wm_bus_read_bcd(const uint8_t *bytes, int size, double *value)
{
    value_t bcd = {0};

    read_bcd(&bcd, bytes, size, false);
    *value = bcd.number;
    return bcd.kind == VALUE_BCD;
}

static void read_integer(value_t *value, int size)
{
    uint64_t sign = UINT64_C(1) << (8 * size - 1);

    value->kind = VALUE_INTEGER;
    value->number = (double)(int64_t)((value->bits ^ sign) - sign);
}

static void read_real(value_t *value)
{
    uint32_t bits = (uint32_t)value->bits;
    float real;

    memcpy(&real, &bits, sizeof real);
    value->kind = isfinite(real) ? VALUE_REAL : VALUE_INVALID;
    value->number = real;
}

static void read_variable(value_t *value, uint8_t lvar, const uint8_t *bytes, int size)
{
    if (lvar < LVAR_POSITIVE_BCD) {
        /* The text runs backwards, so NULs that pad it come first. Some makers send binary data as text. */
        for (; size > 1 && bytes[0] == 0; size--)
            bytes++;
        value->kind = is_printable(bytes, size) ? VALUE_TEXT : VALUE_BYTES;
    } else if (lvar < LVAR_BINARY) {
        read_bcd(value, bytes, size, lvar >= LVAR_NEGATIVE_BCD);
    } else if (size <= 8) {
        read_integer(value, size);
    } else {
        value->kind = VALUE_BYTES;
    }
}

static value_t take_bits(const uint8_t *bytes, int size)
{
    value_t value = {.kind = VALUE_NONE};

    for (int i = 0; i < MIN(size, 8); i++)
        value.bits |= (uint64_t)bytes[i] << 8 * i;
    return value;
}

value_t wm_bus_read_value(unsigned coding, const uint8_t *bytes, int size)
{
    value_t value = take_bits(bytes, size);

    if (size <= 0)
        return value;
    if (coding >= DIF_FIRST_BCD)
        read_bcd(&value, bytes, size, false);
    else if (coding == DIF_REAL)
        read_real(&value);
    else
        read_integer(&value, MIN(size, 8));
    return value;
}

bool wm_bus_is_most_negative(const value_t *value, int size)
{
    return value->kind == VALUE_INTEGER && size >= 1 && size <= 8 && value->bits == UINT64_C(1) << (8 * size - 1);
}

value_t wm_bus_value(const mbus_record_t *record, const meaning_t *meaning)
{
    const uint8_t *bytes = record->bytes + record->data;
    int size = record->length - record->data;
    unsigned coding = record->bytes[0] & DIF_CODING;
    value_t value;

    if (coding == DIF_VARIABLE && size > 0) {
        value = take_bits(bytes, size);
        read_variable(&value, bytes[-1], bytes, size);
    } else {
        value = wm_bus_read_value(coding, bytes, size);
    }
    if (meaning->known && meaning->quantity.shape == SHAPE_NUMBER && wm_bus_is_most_negative(&value, size))
        value.kind = VALUE_ABSENT;
    return value;
}
