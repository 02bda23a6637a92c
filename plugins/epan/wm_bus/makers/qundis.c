/* Qundis: the walk-by block of water meters, heat meters and heat cost allocators. It is the record 0D FF 5F, of 53
 * bytes:
 *
 *     0      2       4     7   8     9    10     12           16     18           22     24           28      52
 *     00 82  2A  00  00 .. 07  C1    13   FF FF  00 50 12 00  3F 3C  00 00 10 00  5E 34  00 40 12 00  ...     2F
 *            access  clear     kind  VIF  error  now          due    reading      month  reading      12
 *            number                       date   125 m³       date   100 m³       end    124 m³       months
 *
 * Readings are BCD, and dates of type G. Each month is a signed 16-bit change, the oldest first. With 35 at offset 4,
 * the 48 bytes behind it are encrypted as in mode 5, but with the sender's address and the access number above in the
 * IV.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"

enum {
    ACCESS_NUMBER = 2,
    ENCRYPTION = 4,
    CIPHERTEXT = 5,
    LENGTH = 53,
    ENCRYPTED = 0x35,
};

/* From CIPHERTEXT on. */
enum {
    MARKER = 2,
    KIND = 3,
    VIF = 4,
    ERROR_DATE = 5,
    PRESENT_READING = 7,
    DUE_DATE = 11,
    DUE_READING = 13,
    MONTH_END = 17,
    MONTH_END_READING = 19,
    MONTHS = 23,
    MONTH_COUNT = 12,
    LAST_BYTE = 47,
    CLEAR_LENGTH = 48,
};

enum {
    KIND_ALLOCATOR = 0xB0,
    KIND_HEAT = 0xC0,
    KIND_WATER = 0xC1,
    MARKER_VALUE = 0x07,
    NO_MONTH = 0x8000,
    TYPE_RADIO_MODULE = 0x37,
};

/* A radio module begins with the record 07 79: the address of the meter that it sits on. */
static void find_meter(packet_t *packet, const cursor_t *cursor)
{
    static const uint8_t start[] = {CI_RECORDS, 0x07, 0x79};
    int length = sizeof start + WM_BUS_ADDRESS_LENGTH;

    if (packet->meter[ADDRESS_TYPE] != TYPE_RADIO_MODULE || cursor_left(cursor) < length)
        return;

    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, length);

    /* The maker stays: the block is the module's, whoever made the meter. */
    if (memcmp(bytes, start, sizeof start) == 0)
        wm_bus_reorder_secondary_address(bytes + sizeof start, packet->meter);
}

static bool is_clear(const uint8_t *bytes)
{
    return bytes[MARKER] == MARKER_VALUE && bytes[LAST_BYTE] == DIF_FILL &&
           (bytes[KIND] == KIND_ALLOCATOR || bytes[KIND] == KIND_HEAT || bytes[KIND] == KIND_WATER);
}

static void add_bcd_reading(const block_t *block, int at, const quantity_t *quantity, const char *detail)
{
    double raw;

    if (wm_bus_read_bcd(block->bytes + at, 4, &raw))
        block_add_reading(block, at, 4,
                          (wm_bus_reading_t){.measure = quantity->measure,
                                             .detail = detail,
                                             .value = wm_bus_measure(quantity, raw),
                                             .is_present = !detail});
}

static void add_months(const block_t *block, const quantity_t *quantity)
{
    int factor = block->bytes[KIND] == KIND_WATER ? 10 : 1;
    civil_date_t last;

    if (!wm_bus_read_date(block->bytes + MONTH_END, 2, &last))
        return;
    for (int number = 0; number < MONTH_COUNT; number++) {
        int at = MONTHS + 2 * number;
        uint32_t change = block_uint(block, at, 2);

        if (change == NO_MONTH)
            continue;

        date_text_t end = wm_bus_date_text(wm_bus_add_months(last, number + 1 - MONTH_COUNT));

        block_add_reading(block, at, 2,
                          (wm_bus_reading_t){.measure = quantity->measure,
                                             .detail = "change in the month to",
                                             .date = end.text,
                                             .value = wm_bus_measure(quantity, (int16_t)change * factor)});
    }
}

static void dissect_clear(const block_t *block)
{
    frame_t *frame = block->packet->frame;
    quantity_t quantity = wm_bus_primary_quantity(block->bytes[VIF]);
    measure_t measure = quantity.measure;
    civil_date_t error_date;

    if (measure != MEASURE_HCA && measure != MEASURE_ENERGY && measure != MEASURE_VOLUME) {
        expert_add_info_format(frame->pinfo, block->cursor.tree, &frame->fields->ei_unknown_code,
                               "Walk-by block: unknown VIF 0x%02X", block->bytes[VIF]);
        return;
    }
    add_bcd_reading(block, PRESENT_READING, &quantity, NULL);
    block_add_standard_date(block, DUE_DATE, "Due date");
    add_bcd_reading(block, DUE_READING, &quantity, "at the due date");
    block_add_standard_date(block, MONTH_END, "End of last month");
    add_bcd_reading(block, MONTH_END_READING, &quantity, "at the end of last month");
    add_months(block, &quantity);
    if (wm_bus_read_date(block->bytes + ERROR_DATE, 2, &error_date))
        block_add_fault_date(block, ERROR_DATE, 2, "error", error_date);
}

/* Tries the keys that the table has for `owner`. */
static const meter_key_t *decrypt(const block_t *block, const uint8_t *owner, uint8_t *clear)
{
    const packet_t *packet = block->packet;
    uint8_t iv[AES_BLOCK];

    wm_bus_make_iv(packet->sender, block->bytes[ACCESS_NUMBER], iv);
    for (const meter_key_t *key = wm_bus_first_key(packet, owner); key; key = wm_bus_next_key(packet, key)) {
        if (aes_decrypt_cbc(key->bytes, iv, block->bytes + CIPHERTEXT, clear, CLEAR_LENGTH) && is_clear(clear))
            return key;
    }
    return NULL;
}

static void dissect_encrypted(const block_t *block)
{
    packet_t *packet = block->packet;
    block_t body = block_from(block, CIPHERTEXT);
    uint8_t *clear = wmem_alloc(packet->frame->pinfo->pool, CLEAR_LENGTH);
    const meter_key_t *key = decrypt(block, packet->meter, clear);

    if (!key && memcmp(packet->meter, packet->sender, WM_BUS_ADDRESS_LENGTH) != 0)
        key = decrypt(block, packet->sender, clear);
    if (key) {
        wm_bus_note_decrypted(packet, &body.cursor, CLEAR_LENGTH, key);
        body = block_decrypted(block, clear, CLEAR_LENGTH);
        dissect_clear(&body);
    } else if (is_clear(body.bytes)) {
        wm_bus_note_already_clear(packet);
        dissect_clear(&body);
    } else {
        wm_bus_note_no_key_fits(packet, &body.cursor, CLEAR_LENGTH);
    }
}

static void dissect_walk_by(packet_t *packet, const cursor_t *data, const mbus_record_t *record)
{
    static const uint8_t header[] = {DIF_VARIABLE, VIF_MAKERS, 0x5F, LENGTH};

    if (record->data != sizeof header || memcmp(record->bytes, header, sizeof header) != 0)
        return;

    block_t block = block_open(packet, data, "Qundis walk-by");
    block_t body = block_from(&block, CIPHERTEXT);

    if (block.bytes[ENCRYPTION] == ENCRYPTED) {
        dissect_encrypted(&block);
    } else if (is_clear(body.bytes)) {
        dissect_clear(&body);
    } else {
        packet->decryption = DECRYPTION_UNKNOWN;
        info_mark(packet->frame->info, "[unknown format]");
    }
}

const maker_t wm_bus_qundis = {.codes = "QDS LSE", .find_meter = find_meter, .dissect_record = dissect_walk_by};
