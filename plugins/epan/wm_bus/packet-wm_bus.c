/* Wireless M-Bus (EN 13757-4): the link layer, and the way in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/packet-wm_bus.h"

#include <wsutil/pint.h>

#include "common/protocol.h"
#include "wm_bus/wm_bus-crypto.h"
#include "wm_bus/wm_bus-packet.h"

void proto_register_wm_bus(void);

enum {
    LINK_HEADER_LENGTH = 10,
    FORMAT_A_BLOCK = 16,
    CRC_LENGTH = 2,
};

enum {
    CONTROL_INITIATOR = 0x40,
    CONTROL_FUNCTION = 0x4F,
    SND_NR = 0x44,
};

static common_fields_t fields;

static int hf_length = -1;
static int hf_control = -1;
static int hf_initiator = -1;
static int hf_fcb = -1;
static int hf_fcv = -1;
static int hf_acd = -1;
static int hf_dfc = -1;
static int hf_function = -1;
static int hf_manufacturer = -1;
static int hf_id = -1;
static int hf_version = -1;
static int hf_device_type = -1;
static int hf_diehl_id = -1;
static int hf_meter = -1;
static int hf_format_a = -1;
static int hf_excess = -1;

static expert_field ei_length = EI_INIT;

static const value_string functions[] = {
    {0x00, "ACK"},     {0x01, "NACK"},    {0x06, "CNF_IR"},  {0x08, "RSP_UD"}, {0x40, "SND_NKE"},
    {0x43, "SND_UD"},  {0x44, "SND_NR"},  {0x45, "SND_UD3"}, {0x46, "SND_IR"}, {0x47, "ACC_NR"},
    {0x48, "ACC_DMD"}, {0x4A, "REQ_UD1"}, {0x4B, "REQ_UD2"}, {0, NULL},
};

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

cursor_t wm_bus_new_source(const cursor_t *parent, const uint8_t *bytes, int length, const char *name)
{
    tvbuff_t *tvb = tvb_new_child_real_data(parent->tvb, bytes, length, length);

    add_new_data_source(parent->frame->pinfo, tvb, name);
    return cursor_over(parent->frame, tvb, 0, length, ENC_LITTLE_ENDIAN);
}

proto_item *wm_bus_add_rest(cursor_t *cursor, int hf)
{
    int offset = cursor->offset;
    int length = cursor_left(cursor);

    cursor->offset = cursor->end;
    return length > 0 ? proto_tree_add_item(cursor->tree, hf, cursor->tvb, offset, length, ENC_NA) : NULL;
}

void wm_bus_say_meter(text_t *text, const char *before, const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    wm_bus_name_t name = wm_bus_name(address);
    const char *type = try_val_to_str(address[ADDRESS_TYPE], wm_bus_device_types);

    text_add(text, before, name.manufacturer);
    text_add(text, " ", name.id);
    if (type)
        text_add(text, " ", type);
    else
        text_hex(text, " type 0x", address[ADDRESS_TYPE], 2);
}

void wm_bus_introduce(packet_t *packet)
{
    frame_t *frame = packet->frame;

    if (packet->introduced)
        return;
    packet->introduced = true;
    wm_bus_say_meter(frame->info, frame->info->length ? ": " : "", packet->meter);
    if (frame->tree) {
        wm_bus_name_t name = wm_bus_name(packet->meter);

        add_generated_string(frame->tree, hf_meter, NULL, 0, 0, name.id);
        proto_item_append_text(frame->item, ", %s %s", name.manufacturer, name.id);
    }
}

bool wm_bus_long_address(packet_t *packet, cursor_t *cursor)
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

/* Receivers remove the CRCs, but radio logs may keep those of frame format A, which L does not count. */
static bool strip_format_a(cursor_t *cursor, int length)
{
    int blocks = 1 + (length - LINK_HEADER_LENGTH + FORMAT_A_BLOCK - 1) / FORMAT_A_BLOCK;

    if (length < LINK_HEADER_LENGTH || cursor->end != length + blocks * CRC_LENGTH)
        return false;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, 0, cursor->end);
    uint8_t *stripped = wmem_alloc(cursor->frame->pinfo->pool, length);

    for (int used = 0, size = LINK_HEADER_LENGTH; used < length; size = MIN(FORMAT_A_BLOCK, length - used)) {
        if (wm_bus_crc16(bytes, size) != pntohu16(bytes + size))
            return false;
        memcpy(stripped + used, bytes, size);
        used += size;
        bytes += size + CRC_LENGTH;
    }
    wm_bus_add_rest(cursor, hf_format_a);
    *cursor = wm_bus_new_source(cursor, stripped, length, "Packet without CRCs");
    return true;
}

/* Adds the L field, and ends the cursor where the packet ends. Returns a cursor over the bytes behind that. */
static cursor_t dissect_length(cursor_t *cursor)
{
    cursor_t excess = {0};

    if (!cursor_need(cursor, 1, "the L field"))
        return excess;

    int length = 1 + (int)cursor_peek(cursor, 1);
    bool right = length == cursor->end || strip_format_a(cursor, length);
    proto_item *item = proto_tree_add_item(cursor->tree, hf_length, cursor->tvb, cursor->offset++, 1, ENC_NA);

    if (!right) {
        add_expert_format(cursor->frame->pinfo, item, &ei_length, "The L field counts %d bytes, but %d follow it",
                          length - 1, cursor->end - 1);
        excess = *cursor;
        excess.offset = cursor->end = MIN(length, cursor->end);
    }
    return excess;
}

static const char *function_name(uint8_t control)
{
    return control == 0x43 ? "SND_UD2" : try_val_to_str(control & CONTROL_FUNCTION, functions);
}

static void add_control(const cursor_t *at, const layout_t *field _U_)
{
    static int *const initiator[] = {&hf_initiator, &hf_fcb, &hf_fcv, &hf_function, NULL};
    static int *const reply[] = {&hf_initiator, &hf_acd, &hf_dfc, &hf_function, NULL};
    uint8_t control = (uint8_t)cursor_peek(at, 1);
    const char *name = function_name(control);
    cursor_t cursor = *at;
    proto_item *item;

    layout_field(&cursor, &(layout_t){&hf_control, 1, .bits = control & CONTROL_INITIATOR ? initiator : reply}, NULL,
                 &item);
    if (!name)
        add_expert_format(at->frame->pinfo, item, &fields.ei_unknown_code, "C field: unknown code 0x%02X", control);
    else if (item)
        proto_item_append_text(item, " (%s)", name);
}

static void dissect_behind_header(packet_t *packet, cursor_t *cursor)
{
    frame_t *frame = packet->frame;
    uint8_t control = tvb_get_uint8(cursor->tvb, 1);
    wm_bus_name_t *sender = wmem_new(frame->pinfo->pool, wm_bus_name_t);

    tvb_memcpy(cursor->tvb, packet->meter, 2, WM_BUS_ADDRESS_LENGTH);
    *sender = wm_bus_name(packet->meter);
    link_name_ends(frame->pinfo, sender->id, "broadcast");
    if (cursor->tree)
        add_diehl_id(cursor, packet->meter);
    wm_bus_dissect_layers(packet, cursor);
    wm_bus_introduce(packet);
    if (control != SND_NR && function_name(control))
        text_add(frame->info, ", ", function_name(control));
    wm_bus_finish_security(packet);
}

static void dissect_packet(tvbuff_t *tvb, frame_t *frame, wm_bus_reception_t reception)
{
    static const layout_t header[] = {
        {&hf_control, 1, .custom = add_control},    {&hf_manufacturer, 2, .custom = wm_bus_add_manufacturer},
        {&hf_id, 4, .custom = wm_bus_add_id},       {&hf_version, .size = 1},
        {&hf_device_type, 1, .flags = LAYOUT_OPEN}, {0},
    };
    packet_t packet = {.frame = frame, .reception = reception};
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_LITTLE_ENDIAN);
    cursor_t excess = dissect_length(&cursor);
    bool addressed = layout_walk(&cursor, header);

    if (addressed)
        dissect_behind_header(&packet, &cursor);
    wm_bus_add_rest(&excess, hf_excess);
    /* In a damaged frame the address may be that of no meter. */
    if (addressed && frame->intact) {
        sighting_t *sighting = wmem_new(frame->pinfo->pool, sighting_t);

        *sighting = (sighting_t){.reception = reception, .decryption = packet.decryption};
        memcpy(sighting->meter, packet.meter, sizeof packet.meter);
        frame->outcome.detail = sighting;
    }
}

static void dissect_bare(tvbuff_t *tvb, frame_t *frame)
{
    dissect_packet(tvb, frame, (wm_bus_reception_t){0});
}

static void dissect_nested(tvbuff_t *tvb, frame_t *frame, void *reception)
{
    frame->outcome = (outcome_t){.response_ns = -1};
    dissect_packet(tvb, frame, *(const wm_bus_reception_t *)reception);
    protocol_report(&fields, frame->pinfo, &frame->outcome);
}

void wm_bus_dissect(frame_t *outer, tvbuff_t *tvb, wm_bus_reception_t reception)
{
    frame_nest(outer, &fields, tvb, dissect_nested, &reception);
}

void proto_register_wm_bus(void)
{
    static hf_register_info hf[] = {
        {&hf_length, {"L field", "wm_bus.length", FT_UINT8, BASE_DEC, NULL, 0x0, "How many bytes follow", HFILL}},
        {&hf_control, {"C field", "wm_bus.control", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_initiator, {"Initiator", "wm_bus.control.initiator", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40, NULL, HFILL}},
        {&hf_fcb, {"Frame count bit", "wm_bus.control.fcb", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_fcv, {"Frame count valid", "wm_bus.control.fcv", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_acd, {"Access demand", "wm_bus.control.acd", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_dfc, {"Data flow control", "wm_bus.control.dfc", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_function, {"Function", "wm_bus.control.function", FT_UINT8, BASE_HEX, NULL, 0x0F, NULL, HFILL}},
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
        {&hf_format_a,
         {"Packet with valid CRCs (format A)", "wm_bus.format_a", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_excess, {"Bytes behind the packet", "wm_bus.excess", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_length,
         {"wm_bus.length.mismatch", PI_PROTOCOL, PI_WARN, "The L field does not match the packet", EXPFILL}},
    };
    static const wire_protocol_t protocol = {.name = "wm_bus", .fields = &fields, .dissect = dissect_bare};
    int proto = common_fields_register(&fields, "Wireless M-Bus (EN 13757)", "wM-Bus", "wm_bus", FIELDS_PAYLOAD);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    wm_bus_register_transport(proto);
    wm_bus_register_security(proto);
    wm_bus_register_crypto(proto);
    wm_bus_register_readings(proto);
    wm_bus_register_compact(proto);
    wire_protocol_register(&protocol);
    wm_bus_register_stats(&fields);
}
