/* CAN and CAN FD, for the protocols whose frames are CAN frames.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/carrier.h"

#include <epan/dissectors/packet-socketcan.h>

#include "kit/kit.h"

#define CLASSIC_LENGTH 8

static int proto_can = -1;

static bool read_header(const struct can_info *info, can_header_t *header)
{
    if (!info || (info->id & (CAN_RTR_FLAG | CAN_ERR_FLAG)) || compat_is_can_xl(info))
        return false;
    header->extended = info->id & CAN_EFF_FLAG;
    header->id = info->id & (header->extended ? CAN_EFF_MASK : CAN_SFF_MASK);
    /* Wireshark 4.0 drops the flag when it reads a BLF file. */
    header->fd = info->fd || info->len > CLASSIC_LENGTH;
    return true;
}

static bool suits(const can_protocol_t *protocol, const can_header_t *header)
{
    return header->extended || !protocol->extended_only;
}

static link_origin_t locate_bus(tvbuff_t *tvb, const packet_info *pinfo, const struct can_info *info)
{
    return carrier_origin(pinfo, proto_can, carrier_can_bus(tvb, pinfo, info->bus_id), DIRECTION_UNKNOWN);
}

typedef struct {
    const can_protocol_t *protocol;
    const can_header_t *header;
} can_call_t;

static void call_protocol(tvbuff_t *tvb, frame_t *frame, void *context)
{
    const can_call_t *call = context;

    call->protocol->dissect(tvb, frame, call->header);
}

static void show(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const struct can_info *info,
                 const can_header_t *header, const can_protocol_t *protocol)
{
    link_origin_t origin = locate_bus(tvb, pinfo, info);
    frame_t frame;
    info_line_t text;

    col_set_str(pinfo->cinfo, COL_PROTOCOL, protocol->fields->short_name);
    frame_begin(&frame, protocol->fields, tvb, pinfo, tree, &origin, &text,
                tvb_captured_length(tvb) == tvb_reported_length(tvb));
    frame_dissect(&frame, call_protocol, &(can_call_t){protocol, header});
    kit_finish_frame(&frame);
}

static int dissect_named(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data, void *protocol)
{
    can_header_t header;

    if (!read_header(data, &header) || !suits(protocol, &header))
        return 0;
    show(tvb, pinfo, tree, data, &header, protocol);
    /* 0 would disown a frame without data. */
    return MAX((int)tvb_reported_length(tvb), 1);
}

static bool is_recognised(tvbuff_t *tvb, const packet_info *pinfo, const struct can_info *info,
                          const can_header_t *header, const can_protocol_t *protocol)
{
    return protocol->claims(tvb, header) ||
           (protocol->vouches && protocol->vouches(pinfo, locate_bus(tvb, pinfo, info).link, header));
}

/* A heuristic has no context of its own, but Wireshark names the protocol for which it is calling. */
static compat_bool dissect_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    can_header_t header;

    if (!read_header(data, &header))
        return false;
    for (const can_protocol_t *const *each = can_protocols(); *each; each++) {
        const can_protocol_t *protocol = *each;

        if (protocol->claims && suits(protocol, &header) &&
            g_str_equal(pinfo->current_proto, protocol->fields->short_name) &&
            is_recognised(tvb, pinfo, data, &header, protocol)) {
            show(tvb, pinfo, tree, data, &header, protocol);
            return true;
        }
    }
    return false;
}

void proto_register_fieldtap_can(void)
{
    for (const can_protocol_t *const *each = can_protocols(); *each; each++) {
        const can_protocol_t *protocol = *each;
        int proto = registry_add_form(protocol->name, protocol->description, protocol->fields);

        register_dissector_with_data(protocol->name, dissect_named, proto, (void *)protocol);
    }
}

void proto_reg_handoff_fieldtap_can(void)
{
    proto_can = proto_get_id_by_filter_name("can");
    for (const can_protocol_t *const *each = can_protocols(); *each; each++) {
        const can_protocol_t *protocol = *each;

        dissector_add_for_decode_as("can.subdissector", find_dissector(protocol->name));
        if (protocol->claims)
            heur_dissector_add("can", dissect_heuristic,
                               wmem_strconcat(wmem_epan_scope(), protocol->fields->short_name, " over CAN", NULL),
                               wmem_strconcat(wmem_epan_scope(), protocol->name, "_can", NULL), protocol->fields->proto,
                               HEURISTIC_ENABLE);
    }
}
