/* The values in an OpenMotics MR or MW, each under an item that says what it is:
 *
 *     [type of output 3 "Porch": light]
 *         [Output: 3]
 *         [Name: Porch]
 *         Output type: light (255)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "openmotics/openmotics-memory-content.h"

#include <string.h>

#include "openmotics/openmotics-values.h"

#define MAX_VALUES_SAID 4

static int hf_content = -1;
static int hf_part = -1;
static int hf_name_part = -1;
static int hf_joined_from = -1;

static int ett_content = -1;

static const topic_t first_cell_topic = {"the value of the access's first cell"};
static const topic_t last_cell_topic = {"the value of the access's last cell"};

/* "name of output 3" */
static void put_cell(info_line_t *text, const om_cell_t *cell)
{
    info_add(text, cell->what, "");
    if (cell->owner.kind != OM_MASTER) {
        info_add(text, " of ", "");
        om_put_thing(text, cell->owner);
    }
}

void om_describe_range(const cursor_t *cursor, const om_range_t *range)
{
    om_cell_t cells[OM_MAX_ACCESS];
    int count = om_find_cells(range, cells);
    info_line_t text;

    if (count == 0)
        return;
    info_init(&text, true);
    put_cell(&text, &cells[0]);
    if (count > 1) {
        info_add(&text, " to ", "");
        put_cell(&text, &cells[count - 1]);
    }
    add_generated_string(cursor->tree, hf_content, cursor->tvb, cursor->offset, 0, text.chars);
    info_add(cursor->frame->info, ", ", text.chars);
}

/* The whole value of a cell of which the access has a part, or NULL. Only its first and last cell can be such, and the
 * last is the one that begins within it. */
static const om_stored_t *join_cell(const frame_t *frame, const om_cell_t *cell, const om_access_t *access)
{
    const topic_t *topic = cell->range.offset < access->range.offset ? &first_cell_topic : &last_cell_topic;
    om_stored_t value;
    om_stored_t *kept = NULL;

    if (frame->learn && om_image_join(frame, cell, access, &value)) {
        size_t size = offsetof(om_stored_t, packets) + value.packet_count * sizeof value.packets[0];

        kept = first_pass_alloc(size);
        memcpy(kept, &value, size);
    }
    return frame_remember(frame, topic, kept);
}

/* Decodes a cell whose bytes in this frame are at `part`. Returns its value in words. */
static const char *add_value(cursor_t *part, const om_cell_t *cell, const om_access_t *access, info_line_t *scratch,
                             bool *is_whole)
{
    layout_t piece = {.hf = &hf_part, .size = cursor_left(part), .say = "part"};

    *is_whole = true;
    if (piece.size == cell->range.length)
        return om_field_words(part, cell->field, scratch, true);
    if (cell->is_name)
        piece = (layout_t){.hf = &hf_name_part, .size = piece.size, .say = "", .custom = om_stored_name};

    const char *words = om_field_words(part, &piece, scratch, true);
    const om_stored_t *joined = join_cell(part->frame, cell, access);

    *is_whole = joined != NULL;
    if (!joined)
        return words;

    cursor_t whole = cursor_new_source(part, joined->bytes, cell->range.length, "Joined value");

    whole.tree = part->tree;
    om_depend_on(part->frame, joined);
    for (unsigned i = 0; i < joined->packet_count; i++)
        add_generated_uint(part->tree, hf_joined_from, NULL, 0, 0, joined->packets[i]);
    return om_field_words(&whole, cell->field, scratch, true);
}

static void dissect_cell(const cursor_t *cursor, const om_cell_t *cell, const om_access_t *access, bool is_write,
                         bool is_said)
{
    int start = MAX(cell->range.offset, access->range.offset);
    int end = MIN(cell->range.offset + cell->range.length, access->range.offset + access->range.length);
    cursor_t part = cursor_over(cursor->frame, cursor->tvb, cursor->offset + start - access->range.offset, end - start,
                                ENC_BIG_ENDIAN);
    const char *name = NULL;
    info_line_t text;
    info_line_t scratch;
    bool is_whole;

    info_init(&text, true);
    put_cell(&text, cell);

    proto_item *item = add_generated_string(cursor->tree, hf_content, part.tvb, part.offset, end - start, text.chars);

    part.tree = proto_item_add_subtree(item, ett_content);
    if (cell->owner.kind != OM_MASTER)
        add_generated_uint(part.tree, om_field_of(cell->owner.kind), part.tvb, part.offset, 0, cell->owner.number);
    /* A name that is read would stand twice. */
    if (is_write || !cell->is_name)
        name = om_add_name(&part, cell->owner);

    const char *words = add_value(&part, cell, access, &scratch, &is_whole);

    if (cell->is_name && is_write && is_whole) {
        info_init(&text, true);
        info_add(&text, "rename ", "");
        om_put_thing(&text, cell->owner);
        om_put_quoted(&text, name);
        info_add(&text, " to ", words);
    } else {
        om_put_quoted(&text, name);
        info_add(&text, cell->is_name && !is_whole ? ": part " : ": ", words);
    }
    proto_item_set_text(item, "%s", text.chars);
    if (is_said)
        info_add(cursor->frame->info, ", ", text.chars);
}

bool om_dissect_content(const cursor_t *cursor, const om_access_t *access, bool is_write)
{
    om_cell_t cells[OM_MAX_ACCESS];
    int count = om_find_cells(&access->range, cells);

    for (int i = 0; i < count; i++)
        dissect_cell(cursor, &cells[i], access, is_write, i < MAX_VALUES_SAID);
    if (count > MAX_VALUES_SAID) {
        info_uint(cursor->frame->info, ", and ", count - MAX_VALUES_SAID);
        info_add(cursor->frame->info, " more", "");
    }
    return count > 0;
}

void om_register_memory_content(int proto)
{
    static hf_register_info hf[] = {
        {&hf_content,
         {"Content", "openmotics.memory.content", FT_STRING, BASE_NONE, NULL, 0x0, "What lies at this page and offset",
          HFILL}},
        {&hf_part, {"Part of a value", "openmotics.memory.part", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_name_part,
         {"Part of a name", "openmotics.memory.name_part", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_joined_from,
         {"Joined with", "openmotics.memory.joined_with", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "An earlier read or write with other bytes of this value", HFILL}},
    };
    static int *ett[] = {&ett_content};

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
}
