/* What the makers' files share: readings, dates and alarms at fixed offsets in a block of bytes. The bytes as a whole
 * lie under a field already, so a decoder adds only what it knows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/sign_ext.h>
#include <wsutil/str_util.h>

#include "wm_bus/makers/maker.h"

static int hf_model = -1;
static int hf_status = -1;

static int ett_model = -1;

block_t block_over(packet_t *packet, cursor_t cursor)
{
    int length = cursor_left(&cursor);

    return (block_t){
        .packet = packet, .cursor = cursor, .bytes = cursor_bytes(&cursor, cursor.offset, length), .length = length};
}

block_t block_open(packet_t *packet, const cursor_t *cursor, const char *model)
{
    block_t block = block_over(packet, *cursor);
    proto_item *item = add_generated_string(cursor->tree, hf_model, cursor->tvb, cursor->offset, block.length, model);

    block.cursor.tree = proto_item_add_subtree(item, ett_model);
    return block;
}

static cursor_t cursor_at(const block_t *block, int at)
{
    cursor_t cursor = block->cursor;

    cursor.offset += at;
    return cursor;
}

block_t block_from(const block_t *block, int at)
{
    return block_over(block->packet, cursor_at(block, at));
}

bool block_decrypt(block_t *block, int length, const uint8_t *owner, const uint8_t *iv,
                   bool (*is_clear)(const uint8_t *))
{
    packet_t *packet = block->packet;
    uint8_t *clear = wmem_alloc(packet->frame->pinfo->pool, length);

    for (const meter_key_t *key = wm_bus_first_key(packet, owner); key; key = wm_bus_next_key(packet, key)) {
        if (aes_decrypt_cbc(key->bytes, iv, block->bytes, clear, length) && is_clear(clear)) {
            cursor_t source = cursor_new_source(&block->cursor, clear, length, "Decrypted payload");

            source.tree = block->cursor.tree;
            wm_bus_note_decrypted(packet, &block->cursor, length, key);
            *block = block_over(packet, source);
            return true;
        }
    }
    return false;
}

int block_bcd(const block_t *block, int at)
{
    int tens = block->bytes[at] >> 4;
    int ones = block->bytes[at] & 0x0F;

    return tens > 9 || ones > 9 ? -1 : 10 * tens + ones;
}

void block_add_reading(const block_t *block, int at, int size, wm_bus_reading_t reading)
{
    cursor_t cursor = cursor_at(block, at);

    wm_bus_add_reading(block->packet, &cursor, size, &reading);
}

void block_add_date(const block_t *block, const row_t *row, civil_date_t date)
{
    if (!wm_bus_is_date(date))
        return;

    cursor_t cursor = cursor_at(block, row->at);
    date_text_t text = wm_bus_date_text(date);
    proto_item *item = wm_bus_add_date_text(&cursor, row->size, text.text);

    proto_item_set_text(item, "%s: %s", row->fault ? "Date of the fault" : row->name, text.text);
    if (row->fault)
        wm_bus_report_fault(block->packet, item,
                            wmem_strconcat(cursor.frame->pinfo->pool, row->fault, " on ", text.text, NULL));
}

static uint32_t read_row(const block_t *block, const row_t *row)
{
    unsigned order = row->coding == CODING_MSB_FIRST ? ENC_BIG_ENDIAN : ENC_LITTLE_ENDIAN;
    uint32_t raw = read_unsigned(block->bytes + row->at, row->size, order);

    return row->mask ? raw & row->mask : raw;
}

static void row_reading(const block_t *block, const row_t *row)
{
    uint32_t raw = read_row(block, row);
    double value = raw;

    if ((row->none && raw == row->none) || (row->limit && raw >= row->limit))
        return;
    if (row->coding == CODING_SIGNED)
        value = (int32_t)ws_sign_ext32(raw, 8 * row->size);
    block_add_reading(block, row->at, row->size,
                      (wm_bus_reading_t){.name = row->name,
                                         .detail = row->detail,
                                         .measure = row->measure,
                                         .value = row->steps ? value / row->steps : value,
                                         .unit = row->unit,
                                         .is_present = !row->detail});
}

void row_field(const block_t *block, const row_t *row)
{
    cursor_t cursor = cursor_at(block, row->at);

    cursor_add_item(&cursor, *row->hf, row->size);
}

void row_status(const block_t *block, const row_t *row)
{
    cursor_t at = cursor_at(block, row->at);
    uint32_t status = read_row(block, row);
    proto_item *item = proto_tree_add_uint_format_value(at.tree, hf_status, at.tvb, at.offset, row->size, status,
                                                        "0x%0*x", 2 * row->size, status);

    if (status && row->fault)
        wm_bus_report_fault(block->packet, item, row->fault);
}

void row_date(const block_t *block, const row_t *row)
{
    civil_date_t date;

    if (wm_bus_read_date(block->bytes + row->at, row->size, &date))
        block_add_date(block, row, date);
}

void row_packed_date(const block_t *block, const row_t *row)
{
    block_add_date(block, row, block_unpack_date(read_row(block, row)));
}

void row_alarms(const block_t *block, const row_t *row)
{
    cursor_t cursor = cursor_at(block, row->at);
    uint32_t flags;
    proto_item *item;

    layout_field(&cursor, &(layout_t){.hf = row->hf, .size = row->size, .bits = row->bits}, &flags, &item);
    for (int *const *bit = row->bits; *bit; bit++) {
        const header_field_info *field = proto_registrar_get_nth(**bit);

        if (flags & row->mask & field->bitmask)
            wm_bus_report_fault(block->packet, item, wmem_ascii_strdown(cursor.frame->pinfo->pool, field->name, -1));
    }
}

void block_add_row(const block_t *block, row_t row)
{
    if (row.at + row.size <= block->length)
        (row.add ? row.add : row_reading)(block, &row);
}

void block_add_rows(const block_t *block, const row_t *rows)
{
    for (const row_t *row = rows; row->size; row++)
        block_add_row(block, *row);
}

void block_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_model,
         {"Model", "wm_bus.model", FT_STRING, BASE_NONE, NULL, 0x0, "The meter whose own format these bytes have",
          HFILL}},
        {&hf_status,
         {"Status", "wm_bus.model.status", FT_UINT32, BASE_HEX, NULL, 0x0, "The status in a maker's own format",
          HFILL}},
    };
    static int *ett[] = {&ett_model};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
