/* MR and MW: the master's EEPROM and FRAM.
 *
 *     | E or F | page  | offset | ...                           MR: count; its reply: data
 *       45       00 01   B0       50 6F 72 63 68 FF ...         MW: data; its reply: count, and O or E
 *
 *     This writes "Porch" to offset 176 of EEPROM page 1, which is the name of output 3.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/requests.h"
#include "openmotics/openmotics-memory-content.h"
#include "openmotics/openmotics-message.h"

#define HALF_PAGE 128
#define RESULT_AT 5

static int hf_memory = -1;
static int hf_page = -1;
static int hf_offset = -1;
static int hf_count = -1;
static int hf_data = -1;
static int hf_result = -1;

static expert_field ei_across_halves = EI_INIT;

static const value_string memories[] = {
    {OM_EEPROM, "EEPROM"},
    {OM_FRAM, "FRAM"},
    {0, NULL},
};
static const value_string results[] = {
    {'E', "error"},
    {'O', "OK"},
    {0, NULL},
};

static void page_number(const cursor_t *at, const layout_t *field)
{
    cursor_t cursor = *at;
    uint32_t pages = om_payload_byte(at, 0) == OM_FRAM ? OM_FRAM_PAGES : OM_EEPROM_PAGES;
    const layout_t page = {.hf = field->hf, .size = field->size, .say = field->say, .max = pages - 1};

    layout_field(&cursor, &page, NULL, NULL);
}

/* The part of the addressed bytes that one access can have, and that lies within the page. */
static om_range_t range_of(const cursor_t *cursor, int length)
{
    int offset = om_payload_byte(cursor, 3);

    return (om_range_t){
        .memory = om_payload_byte(cursor, 0),
        .page = om_payload_word(cursor, 1),
        .offset = offset,
        .length = MIN(length, MIN(OM_MAX_ACCESS, OM_PAGE_LENGTH - offset)),
    };
}

/* Adds the data, and what it means. Returns its item. */
static proto_item *add_data(cursor_t *cursor, bool is_write)
{
    frame_t *frame = cursor->frame;
    cursor_t data = *cursor;
    int count = cursor_left(cursor);

    add_generated_uint(cursor->tree, hf_count, cursor->tvb, cursor->offset, count, count);

    proto_item *item = cursor_add_item(cursor, hf_data, LAYOUT_REST);

    if (!frame->intact || count == 0)
        return item;

    om_access_t access = {.range = range_of(&data, count), .bytes = cursor_bytes(&data, data.offset, count)};

    if (frame->learn && is_write)
        om_image_write_requested(frame, om_cid(cursor), &access);
    else if (frame->learn)
        om_image_read(frame, &access);
    if (!om_dissect_content(&data, &access, is_write)) {
        info_quantity(frame->info, ", ", count, 0, plurality(count, "byte", "bytes"));
        info_bytes(frame->info, " ", data.tvb, data.offset, count, 8);
    }
    return item;
}

static void dissect_read_request(cursor_t *cursor)
{
    om_range_t range = range_of(cursor, om_payload_byte(cursor, 4));

    if (cursor->frame->intact)
        om_describe_range(cursor, &range);
}

static void dissect_read(cursor_t *cursor)
{
    add_data(cursor, false);
}

static void dissect_write(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    int first = om_payload_byte(cursor, 3);
    int last = first + cursor_left(cursor) - 1;
    proto_item *item = add_data(cursor, true);

    if (first < HALF_PAGE && last >= HALF_PAGE) {
        warn_expert(frame, item, &ei_across_halves,
                    "The write from offset %d to %d crosses from 127 to 128, where the gateway splits its writes",
                    first, last);
        info_mark(frame->info, "[crosses offset 128]");
    }
    if (last >= OM_PAGE_LENGTH)
        warn_expert(frame, item, &frame->fields->ei_out_of_range,
                    "The write from offset %d to %d passes the end of the page", first, last);
}

static bool write_has_failed(const cursor_t *payload)
{
    return cursor_left(payload) <= RESULT_AT || om_payload_byte(payload, RESULT_AT) != 'O';
}

static void dissect_write_result(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    om_range_t range = range_of(cursor, om_payload_byte(cursor, 4));
    uint32_t result;
    proto_item *item;

    if (!cursor_add_field(cursor, hf_result, 1, &result, &item))
        return;
    if (result == 'E')
        requests_error_reply(frame, item, "the write failed");
    if (frame->learn)
        om_image_write_answered(frame, om_cid(cursor), &range, result == 'O');
    if (frame->intact)
        om_describe_range(cursor, &range);
}

static const layout_t head[] = {
    {.hf = &hf_memory, .size = 1, .say = ""},
    {.hf = &hf_page, .size = 2, .say = "page", .custom = page_number},
    {.hf = &hf_offset, .size = 1, .say = "offset"},
    {0},
};
static const layout_t byte_count[] = {{.hf = &hf_count, .size = 1, .say = "", .min = 1, .max = OM_MAX_ACCESS}, {0}};

static const om_instruction_t instructions[] = {
    {.letters = "MR",
     .name = "Memory read",
     .head = head,
     .requests = OM_VARIANTS({.length = 5, .layout = byte_count, .dissect = dissect_read_request}),
     .replies = OM_VARIANTS({.length = 5, .dissect = dissect_read, .longest = 4 + OM_MAX_ACCESS})},
    {.letters = "MW",
     .name = "Memory write",
     .head = head,
     .requests = OM_VARIANTS({.length = 5, .dissect = dissect_write, .longest = 4 + OM_MAX_ACCESS}),
     .replies = OM_VARIANTS({.length = 6, .layout = byte_count, .dissect = dissect_write_result}),
     .has_failed = write_has_failed},
    {0},
};

const om_instruction_t *om_register_memory(int proto)
{
    static hf_register_info hf[] = {
        {&hf_memory, {"Memory", "openmotics.memory.type", FT_UINT8, BASE_HEX, VALS(memories), 0x0, NULL, HFILL}},
        {&hf_page, {"Page", "openmotics.memory.page", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_offset, {"Offset", "openmotics.memory.offset", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_count,
         {"Length", "openmotics.memory.length", FT_UINT16, BASE_DEC | BASE_UNIT_STRING, &units_byte_bytes, 0x0, NULL,
          HFILL}},
        {&hf_data, {"Data", "openmotics.memory.data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_result, {"Result", "openmotics.memory.result", FT_UINT8, BASE_HEX, VALS(results), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_across_halves,
         {"openmotics.memory.crosses_128", PI_PROTOCOL, PI_WARN, "The write crosses from offset 127 to 128", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    om_register_memory_map(proto);
    om_register_memory_content(proto);
    return instructions;
}
