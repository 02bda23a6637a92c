/* A meter's address in words: its maker, id, version and device type.
 *
 *     2D 2C   68 45 23 71   1B        16
 *     KAM     71234568      version   cold water
 *
 * The maker is three letters of 5 bits each, counted from @. The id is BCD, LSB first. A long header and the wire have
 * the id before the maker.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/wm_bus-packet.h"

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

    /* All ones is the wildcard of a selection. */
    for (int i = 0; i < 3; i++)
        letters[i] = (char)(code == UINT16_MAX ? '*' : '@' + (code >> (10 - 5 * i) & 0x1F));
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

static void say_device_type(info_line_t *text, const char *before, uint8_t type)
{
    const char *name = try_val_to_str(type, wm_bus_device_types);

    info_add(text, before, name ? name : "type 0x");
    if (!name)
        info_hex(text, "", type, 2);
}

void wm_bus_say_meter(info_line_t *text, const char *before, const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    wm_bus_name_t name = wm_bus_name(address);

    info_add(text, before, name.manufacturer);
    info_add(text, " ", name.id);
    say_device_type(text, " ", address[ADDRESS_TYPE]);
}

void wm_bus_say_kind(info_line_t *text, const char *before, const packet_t *packet)
{
    if (!packet->has_only_id)
        info_add(text, before, wm_bus_name(packet->meter).manufacturer);
    say_device_type(text, packet->has_only_id ? before : " ", packet->meter[ADDRESS_TYPE]);
}

void wm_bus_reorder_secondary_address(const uint8_t *secondary, uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    memcpy(address + ADDRESS_ID, secondary, 4);
    memcpy(address, secondary + 4, 2);
    memcpy(address + ADDRESS_VERSION, secondary + ADDRESS_VERSION, 2);
}
