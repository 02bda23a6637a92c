/* Wired M-Bus: selection by secondary address. The slave that matches acknowledges, and then answers to address FD.
 *
 *     52  id 4  manufacturer 2  version  device type  [0C 78  fabrication number 4]
 *
 *     52  FF FF 34 12  2D 2C  FF  04      any Kamstrup heat meter whose id begins with 1234
 *
 * A digit F of the id and a byte FF of the rest match anything. Behind CI 56 the numbers have their MSB first.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "m_bus/m_bus-content.h"

#include "kit/dependencies.h"

#define WILDCARD 0xFF
#define ID_LENGTH 4
#define MANUFACTURER_LENGTH 2

/* The offsets in selection_t.address. */
enum {
    AT_ID = 2,
    AT_VERSION = 6,
    AT_DEVICE_TYPE = 7,
};

/* The DIF and the VIF of a record with eight digits of a fabrication number, read LSB first. */
#define FABRICATION_HEADER 0x780C
#define FABRICATION_HEADER_LENGTH 2

static int hf_selection = -1;
static int hf_selected_id = -1;
static int hf_selected_in = -1;
static int hf_fabrication_header = -1;
static int hf_fabrication_number = -1;
static int hf_msb_first = -1;

static expert_field ei_not_selected = EI_INIT;

bool m_bus_read_selection(const cursor_t *cursor, bool msb_first, selection_t *selection)
{
    if (cursor_left(cursor) < WM_BUS_ADDRESS_LENGTH)
        return false;

    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, WM_BUS_ADDRESS_LENGTH);
    uint8_t *address = selection->address;

    memcpy(address + AT_ID, bytes, ID_LENGTH);
    memcpy(address, bytes + ID_LENGTH, MANUFACTURER_LENGTH);
    address[AT_VERSION] = bytes[AT_VERSION];
    address[AT_DEVICE_TYPE] = bytes[AT_DEVICE_TYPE];
    if (msb_first) {
        wm_bus_reverse(address + AT_ID, ID_LENGTH);
        wm_bus_reverse(address, MANUFACTURER_LENGTH);
    }

    wm_bus_name_t name = wm_bus_name(address);

    memcpy(selection->id, g_strdelimit(name.id, "F", '*'), sizeof selection->id);
    selection->packet = cursor->frame->pinfo->num;
    return true;
}

bool m_bus_selection_is_exact(const selection_t *selection)
{
    return strchr(selection->id, '*') == NULL;
}

void m_bus_say_selection(info_line_t *text, const char *before, const selection_t *selection)
{
    const uint8_t *address = selection->address;
    const char *type = try_val_to_str(address[AT_DEVICE_TYPE], wm_bus_device_types);
    wm_bus_name_t name = wm_bus_name(address);

    /* The middle letter lies in both bytes. */
    if (address[1] == WILDCARD)
        memset(name.manufacturer, '*', 2);
    if (address[0] == WILDCARD)
        memset(name.manufacturer + 1, '*', 2);
    info_add(text, before, selection->id);
    if (address[0] != WILDCARD || address[1] != WILDCARD)
        info_add(text, " ", name.manufacturer);
    if (address[AT_VERSION] != WILDCARD)
        info_uint(text, " version ", address[AT_VERSION]);
    if (type)
        info_add(text, " ", type);
    else if (address[AT_DEVICE_TYPE] != WILDCARD)
        info_hex(text, " type 0x", address[AT_DEVICE_TYPE], 2);
}

void m_bus_show_selection(const frame_t *frame, const selection_t *selection)
{
    info_line_t pattern;

    info_init(&pattern, frame->tree != NULL);
    m_bus_say_selection(&pattern, "", selection);
    add_generated_string(frame->tree, hf_selection, frame->tvb, 0, 0, pattern.chars);
    proto_item_set_hidden(add_generated_string(frame->tree, hf_selected_id, frame->tvb, 0, 0, selection->id));
    if (selection->packet != frame->pinfo->num) {
        add_generated_uint(frame->tree, hf_selected_in, frame->tvb, 0, 0, selection->packet);
        dependencies_mark(frame, selection->packet);
    }
}

static bool is_selected(const selection_t *selection, const wm_bus_address_t *slave)
{
    static const int other_bytes[] = {0, 1, AT_VERSION, AT_DEVICE_TYPE};
    wm_bus_name_t name = wm_bus_name(slave->bytes);

    for (size_t i = 0; selection->id[i]; i++) {
        if (selection->id[i] != '*' && selection->id[i] != name.id[i])
            return false;
    }
    for (size_t i = 0; slave->is_whole && i < G_N_ELEMENTS(other_bytes); i++) {
        uint8_t wanted = selection->address[other_bytes[i]];

        if (wanted != WILDCARD && wanted != slave->bytes[other_bytes[i]])
            return false;
    }
    return true;
}

void m_bus_check_selection(const frame_t *frame, const selection_t *selection, const wm_bus_address_t *slave)
{
    if (slave->has_id && !is_selected(selection, slave))
        expert_add_info_format(frame->pinfo, frame->item, &ei_not_selected,
                               "Slave %s has answered, but was not selected", wm_bus_name(slave->bytes).id);
}

/* Moves the cursor behind the address. */
static bool add_address(wm_bus_packet_t *packet, cursor_t *cursor, bool msb_first)
{
    if (!msb_first)
        return wm_bus_add_secondary_address(packet, cursor);
    if (!cursor_need(cursor, WM_BUS_ADDRESS_LENGTH, "the secondary address"))
        return false;

    uint8_t *bytes = tvb_memdup(cursor->frame->pinfo->pool, cursor->tvb, cursor->offset, WM_BUS_ADDRESS_LENGTH);

    wm_bus_reverse(bytes, ID_LENGTH);
    wm_bus_reverse(bytes + ID_LENGTH, MANUFACTURER_LENGTH);
    cursor_add(cursor, hf_msb_first, WM_BUS_ADDRESS_LENGTH);

    cursor_t reversed = cursor_new_source(cursor, bytes, WM_BUS_ADDRESS_LENGTH, "Address, LSB first");

    return wm_bus_add_secondary_address(packet, &reversed);
}

void m_bus_dissect_selection(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first)
{
    static const layout_t fabrication[] = {
        {.hf = &hf_fabrication_header, .size = FABRICATION_HEADER_LENGTH},
        {.hf = &hf_fabrication_number, .size = ID_LENGTH, .custom = wm_bus_add_id},
        {0},
    };
    bool is_msb_first = *(const bool *)msb_first;

    if (!add_address(packet, cursor, is_msb_first))
        return;
    if (!is_msb_first && cursor_left(cursor) >= FABRICATION_HEADER_LENGTH &&
        cursor_peek(cursor, FABRICATION_HEADER_LENGTH) == FABRICATION_HEADER)
        layout_walk(cursor, fabrication);
    cursor_undecoded(cursor);
}

void m_bus_dissect_records_msb_first(wm_bus_packet_t *packet, cursor_t *cursor, void *msb_first _U_)
{
    if (add_address(packet, cursor, true))
        wm_bus_dissect_msb_first(packet, cursor, false);
}

void m_bus_register_selection(int proto)
{
    static hf_register_info hf[] = {
        {&hf_selection,
         {"Selection", "m_bus.selection", FT_STRING, BASE_NONE, NULL, 0x0,
          "The secondary address that the master has selected, with * for a wildcard", HFILL}},
        {&hf_selected_id,
         {"Selected id", "m_bus.selection.id", FT_STRING, BASE_NONE, NULL, 0x0,
          "The id in the selection, with * for a wildcard", HFILL}},
        {&hf_selected_in,
         {"Selected in", "m_bus.selected_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "The packet that gave address 253 its meaning", HFILL}},
        {&hf_fabrication_header,
         {"DIF and VIF", "m_bus.selection.record_header", FT_BYTES, BASE_NONE, NULL, 0x0,
          "They announce a fabrication number", HFILL}},
        {&hf_fabrication_number,
         {"Fabrication number", "m_bus.selection.fabrication_number", FT_STRING, BASE_NONE, NULL, 0x0,
          "Tells apart slaves that have one secondary address", HFILL}},
        {&hf_msb_first,
         {"Secondary address, MSB first", "m_bus.address_msb_first", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_not_selected,
         {"m_bus.not_selected", PI_SEQUENCE, PI_WARN, "This slave is not the one that was selected", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
