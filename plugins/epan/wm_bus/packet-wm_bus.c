/* Wireless M-Bus (EN 13757-4): the link layer, and the way in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/packet-wm_bus.h"

#include <wsutil/pint.h>

#include "kit/registry.h"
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

enum {
    RECEIVED_HEADER_LENGTH = 4,
    RECEIVED_HAS_RSSI = 0x01,
    RECEIVED_DAMAGED = 0x02,
};

static shared_fields_t fields;

static int hf_received_flags = -1;
static int hf_received_has_rssi = -1;
static int hf_received_damaged = -1;
static int hf_received_reserved = -1;
static int hf_rssi = -1;
static int hf_length = -1;
static int hf_control = -1;
static int hf_initiator = -1;
static int hf_fcb = -1;
static int hf_fcv = -1;
static int hf_acd = -1;
static int hf_dfc = -1;
static int hf_function = -1;
static int hf_format_a = -1;
static int hf_excess = -1;

static expert_field ei_length = EI_INIT;
static expert_field ei_damaged = EI_INIT;

static const value_string functions[] = {
    {0x00, "ACK"},     {0x01, "NACK"},    {0x06, "CNF_IR"},  {0x08, "RSP_UD"}, {0x40, "SND_NKE"},
    {0x43, "SND_UD"},  {0x44, "SND_NR"},  {0x45, "SND_UD3"}, {0x46, "SND_IR"}, {0x47, "ACC_NR"},
    {0x48, "ACC_DMD"}, {0x4A, "REQ_UD1"}, {0x4B, "REQ_UD2"}, {0, NULL},
};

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
    cursor_add_rest(cursor, hf_format_a);
    *cursor = cursor_new_source(cursor, stripped, length, "Packet without CRCs");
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
        expert_add_info_format(cursor->frame->pinfo, item, &ei_length, "The L field counts %d bytes, but %d follow it",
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
        expert_add_info_format(at->frame->pinfo, item, &fields.ei_unknown_code, "C field: unknown code 0x%02X",
                               control);
    else if (item)
        proto_item_append_text(item, " (%s)", name);
}

static void dissect_behind_header(packet_t *packet, cursor_t *cursor)
{
    frame_t *frame = packet->frame;
    uint8_t control = tvb_get_uint8(cursor->tvb, 1);
    wm_bus_name_t *sender = wmem_new(frame->pinfo->pool, wm_bus_name_t);

    *sender = wm_bus_name(packet->meter);
    frame_name_ends(frame, sender->id, "broadcast");
    wm_bus_dissect_layers(packet, cursor);
    wm_bus_introduce(packet);
    if (control != SND_NR && function_name(control))
        info_add(frame->info, ", ", function_name(control));
    wm_bus_finish_security(packet);
}

/* For the statistics. In a damaged frame the address may be that of no meter. */
static void note_sighting(const packet_t *packet)
{
    frame_t *frame = packet->frame;

    if (!packet->has_meter || packet->has_only_id || !frame->intact)
        return;

    sighting_t *sighting = wmem_new(frame->pinfo->pool, sighting_t);

    *sighting = (sighting_t){.reception = packet->reception, .decryption = packet->decryption};
    memcpy(sighting->meter, packet->meter, sizeof packet->meter);
    frame->outcome.detail = sighting;
}

static void dissect_packet(tvbuff_t *tvb, frame_t *frame, wm_bus_reception_t reception)
{
    static const layout_t control[] = {{&hf_control, 1, .custom = add_control}, {0}};
    packet_t packet = {.frame = frame, .reception = reception};
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_LITTLE_ENDIAN);
    cursor_t excess = dissect_length(&cursor);
    bool addressed = layout_walk(&cursor, control) && wm_bus_link_address(&packet, &cursor);

    if (addressed)
        dissect_behind_header(&packet, &cursor);
    cursor_add_rest(&excess, hf_excess);
    note_sighting(&packet);
}

static void dissect_bare(tvbuff_t *tvb, frame_t *frame)
{
    dissect_packet(tvb, frame, (wm_bus_reception_t){0});
}

/* `wm_bus.received`: a packet behind what its receiver said about it.
 *
 *     01     00        FD 9E     2E 44 2D 2C ...
 *     flags  reserved  RSSI      the packet, from its L field on
 *
 * Flags: bit 0, the RSSI is known; bit 1, the receiver marked the packet as damaged. The RSSI is in tenths of a dBm,
 * signed and big-endian: -61 dBm here.
 */
static void dissect_received(tvbuff_t *tvb, frame_t *frame)
{
    static int *const flag_bits[] = {&hf_received_damaged, &hf_received_has_rssi, NULL};
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);
    wm_bus_reception_t reception = {0};
    uint32_t flags;
    proto_item *item;

    if (!cursor_need(&cursor, RECEIVED_HEADER_LENGTH, "the receiver's header"))
        return;
    layout_field(&cursor, &(layout_t){.hf = &hf_received_flags, .size = 1, .bits = flag_bits}, &flags, &item);
    cursor_add(&cursor, hf_received_reserved, 1);
    if (flags & RECEIVED_HAS_RSSI) {
        reception.has_rssi = true;
        reception.rssi = tvb_get_ntohis(tvb, cursor.offset) / 10.0;
        with_unit(proto_tree_add_double(cursor.tree, hf_rssi, tvb, cursor.offset, 2, reception.rssi), hf_rssi,
                  reception.rssi);
        info_rssi(frame->info, reception.rssi);
    } else {
        cursor_add(&cursor, hf_received_reserved, 2);
    }
    if (flags & RECEIVED_DAMAGED) {
        expert_add_info(frame->pinfo, item, &ei_damaged);
        warn_bad_checksum(frame);
        info_add(frame->info, "", "Marked as damaged by the receiver");
        cursor.offset = RECEIVED_HEADER_LENGTH;
        cursor_undecoded(&cursor);
        return;
    }
    dissect_packet(tvb_new_subset_remaining(tvb, RECEIVED_HEADER_LENGTH), frame, reception);
}

typedef struct {
    const wm_bus_wired_t *wired;
    wm_bus_address_t address;
} wired_call_t;

static void dissect_nested_wired(tvbuff_t *tvb, frame_t *frame, void *context)
{
    wired_call_t *call = context;
    packet_t packet = {.frame = frame, .wired = call->wired};
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_LITTLE_ENDIAN);

    frame->outcome = (outcome_t){.response_ns = -1};
    wm_bus_dissect_wired_layers(&packet, &cursor);
    if (packet.introduced) {
        wm_bus_finish_security(&packet);
        note_sighting(&packet);
    }
    registry_report(&fields, frame->pinfo, &frame->outcome);
    call->address.has_id = packet.has_meter && frame->intact;
    call->address.is_whole = call->address.has_id && !packet.has_only_id;
    memcpy(call->address.bytes, packet.meter, sizeof packet.meter);
}

wm_bus_address_t wm_bus_dissect_wired(frame_t *outer, tvbuff_t *tvb, const wm_bus_wired_t *wired)
{
    wired_call_t call = {.wired = wired};

    frame_nest(outer, &fields, tvb, dissect_nested_wired, &call);
    return call.address;
}

static void dissect_nested(tvbuff_t *tvb, frame_t *frame, void *reception)
{
    frame->outcome = (outcome_t){.response_ns = -1};
    dissect_packet(tvb, frame, *(const wm_bus_reception_t *)reception);
    registry_report(&fields, frame->pinfo, &frame->outcome);
}

void wm_bus_dissect(frame_t *outer, tvbuff_t *tvb, wm_bus_reception_t reception)
{
    frame_nest(outer, &fields, tvb, dissect_nested, &reception);
}

void proto_register_wm_bus(void)
{
    static hf_register_info hf[] = {
        {&hf_received_flags,
         {"Receiver's flags", "wm_bus.reception.flags", FT_UINT8, BASE_HEX, NULL, 0x0,
          "What the receiver's log says about the packet", HFILL}},
        {&hf_received_has_rssi,
         {"RSSI known", "wm_bus.reception.has_rssi", FT_BOOLEAN, 8, TFS(&tfs_yes_no), RECEIVED_HAS_RSSI, NULL, HFILL}},
        {&hf_received_damaged,
         {"Marked as damaged", "wm_bus.reception.damaged", FT_BOOLEAN, 8, TFS(&tfs_yes_no), RECEIVED_DAMAGED, NULL,
          HFILL}},
        {&hf_received_reserved, {"Reserved", "wm_bus.reception.reserved", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_rssi,
         {"RSSI", "wm_bus.rssi", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0,
          "The signal strength that the receiver's log gives", HFILL}},
        {&hf_length, {"L field", "wm_bus.length", FT_UINT8, BASE_DEC, NULL, 0x0, "How many bytes follow", HFILL}},
        {&hf_control, {"C field", "wm_bus.control", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_initiator, {"Initiator", "wm_bus.control.initiator", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40, NULL, HFILL}},
        {&hf_fcb, {"Frame count bit", "wm_bus.control.fcb", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_fcv, {"Frame count valid", "wm_bus.control.fcv", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_acd, {"Access demand", "wm_bus.control.acd", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_dfc, {"Data flow control", "wm_bus.control.dfc", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_function, {"Function", "wm_bus.control.function", FT_UINT8, BASE_HEX, NULL, 0x0F, NULL, HFILL}},
        {&hf_format_a,
         {"Packet with valid CRCs (format A)", "wm_bus.format_a", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_excess, {"Bytes behind the packet", "wm_bus.excess", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_damaged,
         {"wm_bus.damaged", PI_CHECKSUM, PI_ERROR,
          "The receiver marked this packet as damaged, so it gives no meter and no reading", EXPFILL}},
        {&ei_length,
         {"wm_bus.length.mismatch", PI_PROTOCOL, PI_WARN, "The L field does not match the packet", EXPFILL}},
    };
    static const wire_protocol_t protocol = {.name = "wm_bus", .fields = &fields, .dissect = dissect_bare};
    static const wire_protocol_t received = {.name = "wm_bus.received",
                                             .description = "Wireless M-Bus with RSSI",
                                             .fields = &fields,
                                             .dissect = dissect_received};
    int proto = shared_fields_register(&fields, "Wireless M-Bus (EN 13757)", "wM-Bus", "wm_bus", FIELDS_PAYLOAD);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    wm_bus_register_address(proto);
    wm_bus_register_transport(proto);
    wm_bus_register_security(proto);
    wm_bus_register_crypto(proto);
    wm_bus_register_readings(proto);
    wm_bus_register_compact(proto);
    registry_add_wire(&protocol);
    registry_add_wire(&received);
    wm_bus_register_stats(&fields);
}
