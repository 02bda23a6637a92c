/* A meter's address: its maker, id, version and device type.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-packet.h"

#include <wsutil/pint.h>

static int hf_manufacturer = -1;
static int hf_id = -1;
static int hf_version = -1;
static int hf_device_type = -1;
static int hf_diehl_id = -1;
static int hf_meter = -1;

const value_string wm_bus_device_types[] = {
    {0x00, "Other"},
    {0x01, "Oil"},
    {0x02, "Electricity"},
    {0x03, "Gas"},
    {0x04, "Heat (outlet)"},
    {0x05, "Steam"},
    {0x06, "Warm water"},
    {0x07, "Water"},
    {0x08, "Heat cost allocator"},
    {0x09, "Compressed air"},
    {0x0A, "Cooling (outlet)"},
    {0x0B, "Cooling (inlet)"},
    {0x0C, "Heat (inlet)"},
    {0x0D, "Heat and cooling"},
    {0x0E, "Bus component"},
    {0x0F, "Unknown medium"},
    {0x15, "Hot water"},
    {0x16, "Cold water"},
    {0x17, "Dual water"},
    {0x18, "Pressure"},
    {0x19, "A/D converter"},
    {0x1A, "Smoke detector"},
    {0x1B, "Room sensor"},
    {0x1C, "Gas detector"},
    {0x20, "Breaker"},
    {0x21, "Valve"},
    {0x25, "Display"},
    {0x28, "Waste water"},
    {0x29, "Garbage"},
    {0x31, "Communication controller"},
    {0x32, "One-way repeater"},
    {0x33, "Two-way repeater"},
    {0x36, "Radio converter (system side)"},
    {0x37, "Radio converter (meter side)"},
    {0x43, "Heat (Techem)"},
    {0x62, "Warm water (Techem)"},
    {0x72, "Cold water (Techem)"},
    {0x80, "Heat cost allocator (Techem)"},
    {0xC3, "Heat (Techem)"},
    {0xF0, "Smoke detector (Techem)"},
    {0, NULL},
};

static void spell_manufacturer(const uint8_t *bytes, char letters[4])
{
    unsigned code = pletohu16(bytes);

    for (int i = 0; i < 3; i++)
        letters[i] = (char)('@' + (code >> (10 - 5 * i) & 0x1F));
    letters[3] = '\0';
}

/* In hex, because some ids are not BCD. */
static void spell_id(const uint8_t *bytes, char digits[9])
{
    uint32_t id = pletohu32(bytes);

    for (int i = 0; i < 8; i++)
        digits[i] = "0123456789ABCDEF"[id >> (28 - 4 * i) & 0xF];
    digits[8] = '\0';
}

wm_bus_name_t wm_bus_name(const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    wm_bus_name_t name;

    spell_manufacturer(address, name.manufacturer);
    spell_id(address + ADDRESS_ID, name.id);
    return name;
}

void wm_bus_add_manufacturer(const cursor_t *at, const layout_t *field)
{
    char letters[4];

    spell_manufacturer(tvb_get_ptr(at->tvb, at->offset, field->size), letters);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, letters);
}

void wm_bus_add_id(const cursor_t *at, const layout_t *field)
{
    char digits[9];

    spell_id(tvb_get_ptr(at->tvb, at->offset, field->size), digits);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, digits);
}

void wm_bus_say_meter(info_line_t *text, const char *before, const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    wm_bus_name_t name = wm_bus_name(address);
    const char *type = try_val_to_str(address[ADDRESS_TYPE], wm_bus_device_types);

    info_add(text, before, name.manufacturer);
    info_add(text, " ", name.id);
    if (type)
        info_add(text, " ", type);
    else
        info_hex(text, " type 0x", address[ADDRESS_TYPE], 2);
}

void wm_bus_introduce(packet_t *packet)
{
    frame_t *frame = packet->frame;

    if (packet->introduced || !packet->has_meter)
        return;
    packet->introduced = true;

    wm_bus_name_t name = wm_bus_name(packet->meter);
    const char *before = frame->info->length ? ", " : "";

    if (packet->has_only_id) {
        info_add(frame->info, before, name.id);
        info_add(frame->info, " ", val_to_str_const(packet->meter[ADDRESS_TYPE], wm_bus_device_types, "Other"));
        name.manufacturer[0] = '\0';
    } else {
        wm_bus_say_meter(frame->info, before, packet->meter);
    }
    if (frame->intact) {
        add_generated_string(frame->tree, hf_meter, NULL, 0, 0, name.id);
        proto_item_append_text(frame->item, ", %s %s", name.manufacturer, name.id);
    }
}

bool wm_bus_add_secondary_address(packet_t *packet, cursor_t *cursor)
{
    static const layout_t layout[] = {
        {&hf_id, 4, .custom = wm_bus_add_id},
        {&hf_manufacturer, 2, .custom = wm_bus_add_manufacturer},
        {&hf_version, .size = 1},
        {&hf_device_type, 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;

    if (!layout_walk(cursor, layout))
        return false;
    tvb_memcpy(cursor->tvb, packet->meter + ADDRESS_ID, start, 4);
    tvb_memcpy(cursor->tvb, packet->meter, start + 4, 2);
    tvb_memcpy(cursor->tvb, packet->meter + ADDRESS_VERSION, start + 6, 2);
    packet->has_meter = true;
    return true;
}

bool wm_bus_add_lone_id(packet_t *packet, cursor_t *cursor, uint8_t device_type)
{
    int start = cursor->offset;

    if (!layout_field(cursor, &(layout_t){.hf = &hf_id, .size = 4, .custom = wm_bus_add_id}, NULL, NULL))
        return false;
    add_generated_uint(cursor->tree, hf_device_type, cursor->tvb, start, 0, device_type);
    tvb_memcpy(cursor->tvb, packet->meter + ADDRESS_ID, start, 4);
    packet->meter[ADDRESS_TYPE] = device_type;
    packet->has_meter = true;
    packet->has_only_id = true;
    return true;
}

/* Older Diehl and Hydrometer meters send version and type before the id. Nothing says so, except that the standard
 * reading makes no sense. */
static void add_diehl_id(const cursor_t *behind, const uint8_t *address)
{
    static const char *const makers[] = {"DME", "EWT", "HYD", "SAP", NULL};
    static const char decimal[] = "0123456789";
    wm_bus_name_t name = wm_bus_name(address);
    bool sensible = strspn(name.id, decimal) == 8 && try_val_to_str(address[ADDRESS_TYPE], wm_bus_device_types);

    spell_id(address + 4, name.id);
    if (!sensible && g_strv_contains(makers, name.manufacturer) && strspn(name.id, decimal) == 8)
        add_generated_string(behind->tree, hf_diehl_id, behind->tvb, behind->offset - 4, 4, name.id);
}

bool wm_bus_link_address(packet_t *packet, cursor_t *cursor)
{
    static const layout_t layout[] = {
        {&hf_manufacturer, 2, .custom = wm_bus_add_manufacturer},
        {&hf_id, 4, .custom = wm_bus_add_id},
        {&hf_version, .size = 1},
        {&hf_device_type, 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;

    if (!layout_walk(cursor, layout))
        return false;
    tvb_memcpy(cursor->tvb, packet->meter, start, WM_BUS_ADDRESS_LENGTH);
    packet->has_meter = true;
    add_diehl_id(cursor, packet->meter);
    return true;
}

void wm_bus_register_address(int proto)
{
    static hf_register_info hf[] = {
        {&hf_manufacturer, {"Manufacturer", "wm_bus.manufacturer", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_id, {"Id", "wm_bus.id", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_version, {"Version", "wm_bus.version", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_device_type,
         {"Device type", "wm_bus.device_type", FT_UINT8, BASE_HEX, VALS(wm_bus_device_types), 0x0, NULL, HFILL}},
        {&hf_diehl_id,
         {"Id in Diehl's older order", "wm_bus.diehl_id", FT_STRING, BASE_NONE, NULL, 0x0,
          "The id if version and type come before it", HFILL}},
        {&hf_meter,
         {"Meter", "wm_bus.meter", FT_STRING, BASE_NONE, NULL, 0x0,
          "The id of the long header if there is one, else that of the link header", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
