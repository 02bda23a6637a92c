/* What the makers' files share: readings, dates and alarms at fixed offsets in a block of bytes. The bytes as a whole
 * lie under a field already, so a decoder adds only what it knows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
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

block_t block_decrypted(const block_t *block, const uint8_t *bytes, int length)
{
    cursor_t clear = cursor_new_source(&block->cursor, bytes, length, "Decrypted payload");

    clear.tree = block->cursor.tree;
    return block_over(block->packet, clear);
}

int block_bcd(const block_t *block, int at)
{
    int tens = block->bytes[at] >> 4;
    int ones = block->bytes[at] & 0x0F;

    return tens > 9 || ones > 9 ? -1 : 10 * tens + ones;
}

proto_item *block_add_field(const block_t *block, int at, int size, int hf)
{
    cursor_t cursor = cursor_at(block, at);

    return cursor_add_item(&cursor, hf, size);
}

proto_item *block_add_status(const block_t *block, int at, int size)
{
    uint32_t status = block_uint(block, at, size);

    return proto_tree_add_uint_format_value(block->cursor.tree, hf_status, block->cursor.tvb, block->cursor.offset + at,
                                            size, status, "0x%0*x", 2 * size, status);
}

void block_add_reading(const block_t *block, int at, int size, wm_bus_reading_t reading)
{
    cursor_t cursor = cursor_at(block, at);

    wm_bus_add_reading(block->packet, &cursor, size, &reading);
}

static proto_item *add_named_date(const block_t *block, int at, int size, const char *name, const date_text_t *date)
{
    cursor_t cursor = cursor_at(block, at);
    proto_item *item = wm_bus_add_date_text(&cursor, size, date->text);

    proto_item_set_text(item, "%s: %s", name, date->text);
    return item;
}

bool block_add_date(const block_t *block, int at, int size, const char *name, civil_date_t date)
{
    if (!wm_bus_is_date(date))
        return false;

    date_text_t text = wm_bus_date_text(date);

    add_named_date(block, at, size, name, &text);
    return true;
}

bool block_add_standard_date(const block_t *block, int at, const char *name)
{
    civil_date_t date;

    return wm_bus_read_date(block->bytes + at, 2, &date) && block_add_date(block, at, 2, name, date);
}

void block_add_fault_date(const block_t *block, int at, int size, const char *fault, civil_date_t date)
{
    if (!wm_bus_is_date(date))
        return;

    date_text_t text = wm_bus_date_text(date);
    proto_item *item = add_named_date(block, at, size, "Date of the fault", &text);
    info_line_t words;

    info_init(&words, true);
    info_add(&words, "", fault);
    info_add(&words, " on ", text.text);
    wm_bus_report_fault(block->packet, item, words.chars);
}

void block_add_alarms(const block_t *block, int at, int hf, int *const *bits, unsigned present)
{
    cursor_t cursor = cursor_at(block, at);
    uint32_t flags;
    proto_item *item;
    info_line_t words;

    layout_field(&cursor, &(layout_t){.hf = &hf, .size = 1, .bits = bits}, &flags, &item);
    if (!(flags & present))
        return;
    info_init(&words, true);
    for (int *const *bit = bits; *bit; bit++) {
        const header_field_info *field = proto_registrar_get_nth(**bit);
        const char initial[] = {g_ascii_tolower(field->name[0]), '\0'};

        if (flags & present & field->bitmask) {
            info_add(&words, words.length ? ", " : "", initial);
            info_add(&words, "", field->name + 1);
        }
    }
    wm_bus_report_fault(block->packet, item, words.chars);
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
