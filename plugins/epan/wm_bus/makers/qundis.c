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
 *     Packet  4344 9344 78563412 1A07 78 0DFF5F35 00825C0000600107 C1 13 FFFF 00501200 3F3C 00001000 5E34 00401200
 *             008000800080008000800080008000800080008000803601 2F
 *     Info    QDS Water, Volume 125 m³
 *     Record  Volume, at the due date: 100 m³
 *     Record  Volume, change in the month to 2026-04-30: 3.1 m³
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
    MONTH_END = 17,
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

static void add_bcd_reading(const block_t *block, const row_t *row)
{
    quantity_t quantity = wm_bus_primary_quantity(block->bytes[VIF]);
    double raw;

    if (wm_bus_read_bcd(block->bytes + row->at, row->size, &raw))
        block_add_reading(block, row->at, row->size,
                          (wm_bus_reading_t){.measure = quantity.measure,
                                             .detail = row->detail,
                                             .value = wm_bus_measure(&quantity, raw),
                                             .is_present = !row->detail});
}

static void add_months(const block_t *block, const row_t *row)
{
    quantity_t quantity = wm_bus_primary_quantity(block->bytes[VIF]);
    int factor = block->bytes[KIND] == KIND_WATER ? 10 : 1;
    civil_date_t last;

    if (!wm_bus_read_date(block->bytes + MONTH_END, 2, &last))
        return;
    for (int number = 0; number < MONTH_COUNT; number++) {
        int at = row->at + 2 * number;
        uint32_t change = block_uint(block, at, 2);

        if (change == NO_MONTH)
            continue;

        date_text_t end = wm_bus_date_text(wm_bus_add_months(last, number + 1 - MONTH_COUNT));

        block_add_reading(block, at, 2,
                          (wm_bus_reading_t){.measure = quantity.measure,
                                             .detail = "change in the month to",
                                             .date = end.text,
                                             .value = wm_bus_measure(&quantity, (int16_t)change * factor)});
    }
}

static const row_t walk_by[] = {
    {7, 4, .add = add_bcd_reading},
    {11, 2, row_date, .name = "Due date"},
    {13, 4, add_bcd_reading, .detail = "at the due date"},
    {MONTH_END, 2, row_date, .name = "End of last month"},
    {19, 4, add_bcd_reading, .detail = "at the end of last month"},
    {23, 2 * MONTH_COUNT, .add = add_months},
    {5, 2, row_date, .fault = "error"},
    {0},
};

static void dissect_clear(const block_t *block)
{
    frame_t *frame = block->packet->frame;
    measure_t measure = wm_bus_primary_quantity(block->bytes[VIF]).measure;

    if (measure == MEASURE_HCA || measure == MEASURE_ENERGY || measure == MEASURE_VOLUME)
        block_add_rows(block, walk_by);
    else
        warn_expert(frame, block->cursor.tree, &frame->fields->ei_unknown_code, "Walk-by block: unknown VIF 0x%02X",
                    block->bytes[VIF]);
}

static void dissect_encrypted(const block_t *block)
{
    packet_t *packet = block->packet;
    block_t body = block_from(block, CIPHERTEXT);
    bool is_module = memcmp(packet->meter, packet->sender, WM_BUS_ADDRESS_LENGTH) != 0;
    uint8_t iv[AES_BLOCK];

    wm_bus_make_iv(packet->sender, block->bytes[ACCESS_NUMBER], iv);
    if (block_decrypt(&body, CLEAR_LENGTH, packet->meter, iv, is_clear) ||
        (is_module && block_decrypt(&body, CLEAR_LENGTH, packet->sender, iv, is_clear))) {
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
