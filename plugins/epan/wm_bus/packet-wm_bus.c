/* Wireless M-Bus (EN 13757): the ways in. A packet comes bare, behind a receiver's header, or from a protocol that
 * carries it; of a wired frame comes the application layer alone.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/packet-wm_bus.h"

#include "framing/bare-packets.h"
#include "kit/registry.h"
#include "wm_bus/makers/maker.h"
#include "wm_bus/wm_bus-packet.h"

void proto_register_wm_bus(void);

typedef struct {
    const wm_bus_outer_link_t *outer_link;
    wm_bus_address_t address;
} from_ci_call_t;

static shared_fields_t fields;

static int hf_received_flags = -1;
static int hf_received_has_rssi = -1;
static int hf_received_damaged = -1;
static int hf_received_reserved = -1;
static int hf_rssi = -1;

static expert_field ei_damaged = EI_INIT;

static void finish_packet(packet_t *packet)
{
    frame_t *frame = packet->frame;

    if (!packet->has_meter)
        return;
    wm_bus_finish_security(packet);
    wm_bus_report_sighting(packet);
    /* In a damaged frame the address may be that of no meter. */
    if (frame->intact && !packet->has_only_id && !packet->relay.copy_of) {
        meter_sighting_t *sighting = wmem_new(frame->pinfo->pool, meter_sighting_t);

        *sighting = (meter_sighting_t){.reception = packet->reception, .decryption = packet->decryption};
        memcpy(sighting->meter, packet->meter, sizeof packet->meter);
        frame->outcome.detail = sighting;
    }
}

static void dissect_packet(tvbuff_t *tvb, frame_t *frame, wm_bus_reception_t reception)
{
    packet_t packet = {.frame = frame, .reception = reception, .maker = &wm_bus_any_maker};

    wm_bus_dissect_link(&packet, tvb);
    finish_packet(&packet);
}

static void dissect_bare(tvbuff_t *tvb, frame_t *frame)
{
    dissect_packet(tvb, frame, (wm_bus_reception_t){0});
}

/* `wm_bus.stream`: a module has checked and removed the CRCs, as a stick does. */
static void dissect_serial(tvbuff_t *tvb, frame_t *frame)
{
    dissect_packet(tvb, frame, (wm_bus_reception_t){.removes_crcs = true});
}

/* `wm_bus.received`: a packet behind what its receiver said about it.
 *
 *     01     00        FD 9E     14 44 2D 2C ...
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
    proto_item *flags_item;

    if (!cursor_need(&cursor, WM_BUS_RECEIVED_HEADER_LENGTH, "the receiver's header"))
        return;
    layout_field(&cursor, &(layout_t){.hf = &hf_received_flags, .size = 1, .bits = flag_bits}, &flags, &flags_item);
    cursor_add(&cursor, hf_received_reserved, 1);
    if (flags & WM_BUS_RECEIVED_HAS_RSSI) {
        reception.has_rssi = true;
        reception.rssi = tvb_get_ntohis(tvb, cursor.offset) / 10.0;
        with_unit(proto_tree_add_double(cursor.tree, hf_rssi, tvb, cursor.offset, 2, reception.rssi), hf_rssi,
                  reception.rssi);
        info_rssi(frame->info, reception.rssi);
        cursor.offset += 2;
    } else {
        cursor_add(&cursor, hf_received_reserved, 2);
    }
    if (flags & WM_BUS_RECEIVED_DAMAGED) {
        expert_add_info(frame->pinfo, flags_item, &ei_damaged);
        warn_bad_checksum(frame);
        info_add(frame->info, "", "Marked as damaged by the receiver");
        cursor_undecoded(&cursor);
    } else {
        dissect_packet(tvb_new_subset_length(tvb, cursor.offset, cursor_left(&cursor)), frame, reception);
    }
}

static void dissect_nested(tvbuff_t *tvb, frame_t *frame, void *reception)
{
    frame->outcome = (outcome_t){.response_ns = -1};
    dissect_packet(tvb, frame, *(const wm_bus_reception_t *)reception);
    registry_report(&fields, frame->pinfo, &frame->outcome);
}

void wm_bus_dissect(frame_t *outer, tvbuff_t *tvb, wm_bus_reception_t reception)
{
    reception.removes_crcs = true;
    frame_nest(outer, &fields, tvb, dissect_nested, &reception);
}

static void dissect_nested_from_ci(tvbuff_t *tvb, frame_t *frame, void *context)
{
    from_ci_call_t *call = context;
    packet_t packet = {.frame = frame, .outer_link = call->outer_link, .maker = &wm_bus_any_maker};
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_LITTLE_ENDIAN);

    frame->outcome = (outcome_t){.response_ns = -1};
    wm_bus_dissect_behind_outer_link(&packet, &cursor);
    /* An address that only selects a meter is no sign of one. */
    if (packet.introduced)
        finish_packet(&packet);
    registry_report(&fields, frame->pinfo, &frame->outcome);
    call->address.has_id = packet.has_meter && frame->intact;
    call->address.is_whole = call->address.has_id && !packet.has_only_id;
    memcpy(call->address.bytes, packet.meter, sizeof packet.meter);
}

wm_bus_address_t wm_bus_dissect_from_ci(frame_t *outer, tvbuff_t *tvb, const wm_bus_outer_link_t *outer_link)
{
    from_ci_call_t call = {.outer_link = outer_link};

    frame_nest(outer, &fields, tvb, dissect_nested_from_ci, &call);
    return call.address;
}

void proto_register_wm_bus(void)
{
    static hf_register_info hf[] = {
        {&hf_received_flags,
         {"Receiver's flags", "wm_bus.reception.flags", FT_UINT8, BASE_HEX, NULL, 0x0,
          "What the receiver's log says about the packet", HFILL}},
        {&hf_received_has_rssi,
         {"RSSI known", "wm_bus.reception.has_rssi", FT_BOOLEAN, 8, TFS(&tfs_yes_no), WM_BUS_RECEIVED_HAS_RSSI, NULL,
          HFILL}},
        {&hf_received_damaged,
         {"Marked as damaged", "wm_bus.reception.damaged", FT_BOOLEAN, 8, TFS(&tfs_yes_no), WM_BUS_RECEIVED_DAMAGED,
          NULL, HFILL}},
        {&hf_received_reserved, {"Reserved", "wm_bus.reception.reserved", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_rssi,
         {"RSSI", "wm_bus.rssi", FT_DOUBLE, BASE_NONE | BASE_UNIT_STRING, &units_dbm, 0x0,
          "The signal strength that the receiver's log gives", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_damaged,
         {"wm_bus.damaged", PI_CHECKSUM, PI_ERROR,
          "The receiver marked this packet as damaged, so it gives no meter and no reading", EXPFILL}},
    };
    static const wire_protocol_t protocol = {.name = "wm_bus", .fields = &fields, .dissect = dissect_bare};
    static const wire_protocol_t received = {.name = "wm_bus.received",
                                             .description = "Wireless M-Bus with RSSI",
                                             .fields = &fields,
                                             .dissect = dissect_received};
    static const wire_protocol_t serial = {.name = "wm_bus.stream",
                                           .description = "Wireless M-Bus packets on a serial line",
                                           .fields = &fields,
                                           .framer = &bare_packets_framer,
                                           .dissect = dissect_serial};
    int proto = shared_fields_register(&fields, "Wireless M-Bus (EN 13757)", "wM-Bus", "wm_bus", FIELDS_STREAM);
    module_t *preferences = prefs_register_protocol(proto, NULL);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    wm_bus_register_link(proto);
    wm_bus_register_link_crcs(proto);
    wm_bus_register_address(proto);
    wm_bus_register_sighting(proto);
    wm_bus_register_ci(proto);
    wm_bus_register_transport(proto);
    wm_bus_register_ell(proto);
    wm_bus_register_afl(proto);
    wm_bus_register_reassembly(proto);
    wm_bus_register_decryption(proto);
    wm_bus_register_security(proto);
    wm_bus_register_keys(preferences);
    wm_bus_register_values(proto);
    wm_bus_register_readings(proto, preferences);
    wm_bus_register_profile(proto);
    wm_bus_register_compact(proto);
    wm_bus_register_makers(proto);
    registry_add_wire(&protocol);
    registry_add_wire(&received);
    registry_add_wire(&serial);
    wm_bus_register_stats(&fields);
}
