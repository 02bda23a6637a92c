/* The named dissectors: `fieldtap`, and one for each form of each protocol. Exported PDUs and DLT_USER call them by
 * name, and every other carrier through Decode As.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/carrier.h"

#include <wiretap/wtap.h>

#define MAX_CARRIERS 16
#define COOKED_V2_INTERFACE_OFFSET 4

typedef struct {
    int proto;
    carrier_fn dissect;
} carrier_t;

int proto_fieldtap = -1;

static carrier_t carriers[MAX_CARRIERS];
static size_t carrier_count;

int carrier_add(const char *filter_name, carrier_fn dissect)
{
    int proto = proto_get_id_by_filter_name(filter_name);

    ws_assert(carrier_count < MAX_CARRIERS);
    carriers[carrier_count++] = (carrier_t){proto, dissect};
    return proto;
}

bool carrier_heuristic_is_on(const char *short_name)
{
    const heur_dtbl_entry_t *heuristic = find_heur_dissector_by_unique_short_name(short_name);

    return heuristic->enabled && proto_is_protocol_enabled(heuristic->protocol);
}

void carrier_offer(const char *table, bool datagrams)
{
    dissector_add_for_decode_as(table, find_dissector("fieldtap"));
    for (const wire_protocol_t *const *protocol = wire_protocols(); *protocol; protocol++) {
        if (datagrams || (*protocol)->framer)
            dissector_add_for_decode_as(table, find_dissector((*protocol)->name));
    }
}

link_origin_t carrier_origin(const packet_info *pinfo, int carrier, uint64_t id, direction_t direction)
{
    return (link_origin_t){
        .link = link_get(pinfo, carrier, id),
        .direction = direction,
        .side = direction,
        .has_addresses = pinfo->ptype == PT_TCP || pinfo->ptype == PT_UDP || pinfo->ptype == PT_USB,
    };
}

uint32_t carrier_can_bus(tvbuff_t *tvb, const packet_info *pinfo, uint16_t bus_id)
{
    tvbuff_t *packet = tvb_get_ds_tvb(tvb);

    /* A capture on Linux's "any" has all buses on one interface. Only its own header names the true one. */
    if (pinfo->rec->rec_header.packet_header.pkt_encap == WTAP_ENCAP_SLL2 &&
        tvb_bytes_exist(packet, COOKED_V2_INTERFACE_OFFSET, 4))
        return tvb_get_ntohl(packet, COOKED_V2_INTERFACE_OFFSET);
    return bus_id;
}

dissector_handle_t carrier_stand_in(dissector_handle_t original, dissector_t dissector)
{
    int parent = dissector_handle_get_protocol_index(original);
    const char *name =
        wmem_strconcat(wmem_epan_scope(), "fieldtap or ", dissector_handle_get_description(original), NULL);
    const char *filter =
        wmem_strconcat(wmem_epan_scope(), "fieldtap_or_", proto_get_protocol_filter_name(parent), NULL);

    return create_dissector_handle(dissector,
                                   proto_register_protocol_in_name_only(name, name, filter, parent, FT_PROTOCOL));
}

int carrier_pass_on(dissector_handle_t original, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    /* Each call through a handle uses up one level of TCP's offer to reassemble. */
    pinfo->can_desegment = pinfo->saved_can_desegment;
    return call_dissector_only(original, tvb, pinfo, tree, data);
}

static direction_t direction_of(int p2p_dir)
{
    if (p2p_dir == P2P_DIR_SENT)
        return DIRECTION_TO_DEVICE;
    return p2p_dir == P2P_DIR_RECV ? DIRECTION_TO_HOST : DIRECTION_UNKNOWN;
}

/* A serial line as such: an exported PDU, DLT_USER, or anything else that may have set the direction. */
static int dissect_line(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_,
                        const wire_protocol_t *protocol)
{
    /* PDUs that Wireshark exported from TCP or UDP have ports, and no direction. Our own export has the link's number
     * for both ports. */
    uint32_t low = MIN(pinfo->srcport, pinfo->destport);
    uint32_t high = MAX(pinfo->srcport, pinfo->destport);
    direction_t direction = direction_of(pinfo->p2p_dir);
    link_origin_t origin = carrier_origin(pinfo, proto_fieldtap, (uint64_t)low << 32 | high, direction);

    if (direction == DIRECTION_UNKNOWN && low != high) {
        origin.side = pinfo->srcport == low ? 1 : 2;
        origin.delayed = true;
    }
    return stream_dissect(tvb, pinfo, tree, &origin, protocol);
}

static int dissect_named(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data, void *protocol)
{
    /* The last layer is our own, unless the form is a protocol in name only. */
    wmem_list_frame_t *layer = wmem_list_tail(pinfo->layers);
    int own = protocol ? ((const wire_protocol_t *)protocol)->fields->proto : proto_fieldtap;

    for (int depth = 0; layer && depth < 2; depth++, layer = wmem_list_frame_prev(layer)) {
        int proto = GPOINTER_TO_INT(wmem_list_frame_data(layer));

        for (size_t i = 0; proto != own && i < carrier_count; i++) {
            if (carriers[i].proto == proto)
                return carriers[i].dissect(tvb, pinfo, tree, data, protocol);
        }
    }
    return dissect_line(tvb, pinfo, tree, NULL, protocol);
}

void proto_register_fieldtap(void)
{
    proto_fieldtap = stream_register();
    register_dissector_with_data("fieldtap", dissect_named, proto_fieldtap, NULL);
    for (const wire_protocol_t *const *each = wire_protocols(); *each; each++) {
        const wire_protocol_t *protocol = *each;
        int proto = registry_add_form(protocol->name, protocol->description, protocol->fields);

        register_dissector_with_data(protocol->name, dissect_named, proto, (void *)protocol);
    }
}

void proto_reg_handoff_fieldtap(void)
{
    /* Named, so that an exported PDU inside TCP or UDP is not mistaken for that carrier's own payload. */
    carrier_add("exported_pdu", dissect_line);
}
