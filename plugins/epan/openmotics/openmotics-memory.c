/* MR and MW: the master's EEPROM and FRAM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/requests.h"
#include "openmotics/openmotics-message.h"

#define EEPROM_PAGES 512
#define FRAM_PAGES 128
#define PAGE_LENGTH 256
#define HALF_PAGE 128
#define MAX_BYTES 32

static int hf_memory = -1;
static int hf_page = -1;
static int hf_offset = -1;
static int hf_count = -1;
static int hf_data = -1;
static int hf_result = -1;

static expert_field ei_across_halves = EI_INIT;

static const value_string memories[] = {
    {'E', "EEPROM"},
    {'F', "FRAM"},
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
    uint32_t pages = om_payload_byte(at, 0) == 'F' ? FRAM_PAGES : EEPROM_PAGES;

    layout_field(&cursor, &(layout_t){field->hf, field->size, field->say, .max = pages - 1}, NULL, NULL);
}

static void say_count(const cursor_t *cursor, int count)
{
    info_uint(cursor->frame->info, ", ", count);
    info_add(cursor->frame->info, plurality(count, " byte", " bytes"), "");
}

/* Returns the item of the data. */
static proto_item *add_data(cursor_t *cursor)
{
    int count = cursor_left(cursor);
    proto_item *item;

    add_generated_uint(cursor->tree, hf_count, cursor->tvb, cursor->offset, count, count);
    say_count(cursor, count);
    if (count > 0)
        info_bytes(cursor->frame->info, " ", cursor->tvb, cursor->offset, count, 8);
    item = cursor_add_item(cursor, hf_data, LAYOUT_REST);
    return item;
}

static void dissect_read(cursor_t *cursor)
{
    add_data(cursor);
}

static void dissect_write(cursor_t *cursor)
{
    frame_t *frame = cursor->frame;
    int first = om_payload_byte(cursor, 3);
    int last = first + cursor_left(cursor) - 1;
    proto_item *item = add_data(cursor);

    if (first < HALF_PAGE && last >= HALF_PAGE) {
        expert_add_info_format(
            frame->pinfo, item, &ei_across_halves,
            "The write from offset %d to %d crosses from 127 to 128, where the gateway splits its writes", first, last);
        info_mark(frame->info, "[crosses offset 128]");
    }
    if (last >= PAGE_LENGTH)
        expert_add_info_format(frame->pinfo, item, &frame->fields->ei_out_of_range,
                               "The write from offset %d to %d passes the end of the page", first, last);
}

static void dissect_result(cursor_t *cursor)
{
    uint32_t result;
    proto_item *item;

    if (layout_field(cursor, &(layout_t){&hf_result, 1, .say = ""}, &result, &item) && result == 'E')
        requests_error_reply(cursor->frame, item, "the write failed");
}

static const layout_t head[] = {
    {&hf_memory, 1, .say = ""},
    {&hf_page, 2, .say = "page", .custom = page_number},
    {&hf_offset, 1, .say = "offset"},
    {0},
};
static const layout_t byte_count[] = {{&hf_count, 1, .say = "", .min = 1, .max = MAX_BYTES}, {0}};

static const om_instruction_t instructions[] = {
    {"MR", "Memory read", head, OM_VARIANTS({5, .layout = byte_count}),
     OM_VARIANTS({5, NULL, dissect_read, .longest = 4 + MAX_BYTES})},
    {"MW", "Memory write", head, OM_VARIANTS({5, NULL, dissect_write, .longest = 4 + MAX_BYTES}),
     OM_VARIANTS({6, byte_count, .dissect = dissect_result})},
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
    return instructions;
}
