/* The fields of a meter's address, in the orders in which it is sent, and which meter and maker a packet has by them.
 *
 *     2D 2C  68 45 23 71  1B  16     maker, id, version, device type: in a link header
 *     68 45 23 71  2D 2C  1B  16     id first: in a long header, and on the wire
 *     24 23  1B  16  68 45 23 71     id last: Diehl's older meters
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-packet.h"

#include <stdio.h>

#include "kit/ends.h"
#include "wm_bus/makers/maker.h"

#define TYPE_WATER 0x07

static int hf_manufacturer = -1;
static int hf_id = -1;
static int hf_version = -1;
static int hf_device_type = -1;
static int hf_diehl_id = -1;
static int hf_serial = -1;
static int hf_meter = -1;
static int hf_name = -1;

/* In a damaged packet the id may be another meter's. */
static const char *name_in_list(const packet_t *packet, const uint8_t *address)
{
    return packet->frame->intact ? wm_bus_listed_name(address) : NULL;
}

static const char *spell_id(const packet_t *packet, const uint8_t *address)
{
    return wmem_strdup(packet->frame->pinfo->pool, wm_bus_name(address).id);
}

void wm_bus_name_ends(const packet_t *packet, const uint8_t *addressee)
{
    const char *ids[] = {spell_id(packet, packet->sender), addressee ? spell_id(packet, addressee) : NULL};
    const char *source = name_in_list(packet, packet->sender);
    const char *destination = addressee ? name_in_list(packet, addressee) : "broadcast";

    frame_name_ends(packet->frame, source ? source : ids[0], destination ? destination : ids[1]);
    ends_identify(packet->frame, ids[0], ids[1]);
}

void wm_bus_introduce(packet_t *packet)
{
    frame_t *frame = packet->frame;

    if (packet->introduced || !packet->has_meter)
        return;
    packet->introduced = true;

    wm_bus_name_t *name = wmem_new(frame->pinfo->pool, wm_bus_name_t);
    const char *listed = name_in_list(packet, packet->meter);
    const char *before = frame->info->length ? ", " : "";

    *name = wm_bus_name(packet->meter);
    /* On the wire a device goes by its primary address, so the id belongs in the line, unless it was selected by that.
     */
    if (!packet->outer_link || (packet->outer_link->goes_by_id && frame->intact)) {
        frame_name_device(frame, listed ? listed : name->id);
        wm_bus_say_kind(frame->info, before, packet);
    } else {
        if (packet->has_only_id) {
            info_add(frame->info, before, name->id);
            wm_bus_say_kind(frame->info, " ", packet);
        } else {
            wm_bus_say_meter(frame->info, before, packet->meter);
        }
        if (listed)
            info_add(frame->info, ", ", listed);
    }
    if (frame->intact && frame->tree) {
        add_generated_string(frame->tree, hf_meter, NULL, 0, 0, name->id);
        if (listed)
            add_generated_string(frame->tree, hf_name, NULL, 0, 0, listed);
        if (packet->has_only_id)
            proto_item_append_text(frame->item, ", %s", name->id);
        else
            proto_item_append_text(frame->item, ", %s %s", name->manufacturer, name->id);
    }
}

static void set_meter(packet_t *packet, const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    memcpy(packet->meter, address, WM_BUS_ADDRESS_LENGTH);
    packet->has_meter = true;
    packet->maker = wm_bus_find_maker(address);
}

bool wm_bus_add_secondary_address(packet_t *packet, cursor_t *cursor)
{
    static const layout_t layout[] = {
        {.hf = &hf_id, .size = 4, .custom = wm_bus_add_id},
        {.hf = &hf_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
        {.hf = &hf_version, .size = 1},
        {.hf = &hf_device_type, .size = 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;
    uint8_t address[WM_BUS_ADDRESS_LENGTH];

    if (!layout_walk(cursor, layout))
        return false;
    wm_bus_reorder_secondary_address(cursor_bytes(cursor, start, WM_BUS_ADDRESS_LENGTH), address);
    set_meter(packet, address);
    return true;
}

bool wm_bus_add_lone_id(packet_t *packet, cursor_t *cursor, uint8_t device_type)
{
    int start = cursor->offset;
    uint8_t address[WM_BUS_ADDRESS_LENGTH] = {[ADDRESS_TYPE] = device_type};

    if (!layout_field(cursor, &(layout_t){.hf = &hf_id, .size = 4, .custom = wm_bus_add_id}, NULL, NULL))
        return false;
    add_generated_uint(cursor->tree, hf_device_type, cursor->tvb, start, 0, device_type);
    tvb_memcpy(cursor->tvb, address + ADDRESS_ID, start, 4);
    set_meter(packet, address);
    packet->has_only_id = true;
    return true;
}

static void add_id_and_diehl_id(const cursor_t *at, const layout_t *field)
{
    wm_bus_add_id(at, field);
    wm_bus_add_id(at, &(layout_t){.hf = &hf_diehl_id, .size = field->size});
}

/* Six bytes, read as one number: bits 25-0 are the year and the running number in decimal, and three letters stand
 * above them. The label has supplier, year, kind, diameter and number: 72 24 24 21 D4 01 is C19UA145842. */
static void add_serial(const cursor_t *at, const layout_t *field)
{
    uint64_t bits = tvb_get_letoh48(at->tvb, at->offset);
    unsigned digits = bits & 0x03FFFFFF;
    char serial[sizeof "C19UA145842"];

    wm_bus_add_id(at, &(layout_t){.hf = &hf_id, .size = 4});
    (void)snprintf(serial, sizeof serial, "%c%02u%c%c%06u", '@' + (int)(bits >> 39 & 0x1F), digits / 1000000,
                   '@' + (int)(bits >> 34 & 0x1F), '@' + (int)(bits >> 29 & 0x1F), digits % 1000000);
    proto_tree_add_string(at->tree, *field->hf, at->tvb, at->offset, field->size, serial);
    add_generated_uint(at->tree, hf_device_type, at->tvb, at->offset, 0, TYPE_WATER);
}

/* Only the maker's own CI, behind the address, tells that this is not in the standard order. */
static address_form_t find_address_form(const cursor_t *cursor)
{
    if (cursor_left(cursor) <= WM_BUS_ADDRESS_LENGTH || !cursor_is_captured(cursor, 0, WM_BUS_HEADER_LENGTH + 1))
        return ADDRESS_STANDARD;

    const maker_t *maker = wm_bus_find_maker(cursor->captured.bytes + WM_BUS_AT_ADDRESS);

    if (!maker->find_address_form)
        return ADDRESS_STANDARD;
    return maker->find_address_form(cursor->captured.bytes, MIN(cursor->end, cursor->captured.length));
}

bool wm_bus_add_link_address(packet_t *packet, cursor_t *cursor)
{
    static const layout_t layouts[][5] = {
        [ADDRESS_STANDARD] =
            {
                {.hf = &hf_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
                {.hf = &hf_id, .size = 4, .custom = wm_bus_add_id},
                {.hf = &hf_version, .size = 1},
                {.hf = &hf_device_type, .size = 1, .flags = LAYOUT_OPEN},
            },
        [ADDRESS_ID_LAST] =
            {
                {.hf = &hf_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
                {.hf = &hf_version, .size = 1},
                {.hf = &hf_device_type, .size = 1, .flags = LAYOUT_OPEN},
                {.hf = &hf_id, .size = 4, .custom = add_id_and_diehl_id},
            },
        [ADDRESS_SERIAL] =
            {
                {.hf = &hf_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
                {.hf = &hf_serial, .size = 6, .custom = add_serial},
            },
    };
    address_form_t form = find_address_form(cursor);

    if (!layout_walk(cursor, layouts[form]))
        return false;

    const uint8_t *sent = cursor_bytes(cursor, WM_BUS_AT_ADDRESS, WM_BUS_ADDRESS_LENGTH);

    memcpy(packet->sender, sent, WM_BUS_ADDRESS_LENGTH);
    if (form == ADDRESS_ID_LAST) {
        memcpy(packet->sender + ADDRESS_VERSION, sent + 2, 2);
        memcpy(packet->sender + ADDRESS_ID, sent + 4, 4);
    } else if (form == ADDRESS_SERIAL) {
        packet->sender[ADDRESS_VERSION] = 0;
        packet->sender[ADDRESS_TYPE] = TYPE_WATER;
    }
    packet->address_form = form;
    set_meter(packet, packet->sender);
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
          "The id, where version and device type come before it", HFILL}},
        {&hf_serial,
         {"Serial number", "wm_bus.serial", FT_STRING, BASE_NONE, NULL, 0x0, "As on the label of a Sappel meter",
          HFILL}},
        {&hf_name,
         {"Name", "wm_bus.name", FT_STRING, BASE_NONE, NULL, 0x0, "The meter's name in the list of devices", HFILL}},
        {&hf_meter,
         {"Meter", "wm_bus.meter", FT_STRING, BASE_NONE, NULL, 0x0,
          "The id of the meter itself, which a radio module or a repeater may send under its own", HFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
}
