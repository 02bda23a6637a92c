/* A serial stream carried in CAN frames or in ISO-TP messages. Each identifier is a link.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/carrier.h"

#include <epan/dissectors/packet-iso15765.h>
#include <epan/dissectors/packet-socketcan.h>

/* Link ids of their own, apart from that of a bus as a whole. */
#define BY_IDENTIFIER (UINT64_C(1) << 63)
#define BY_ADDRESSES (UINT64_C(1) << 62)

static int proto_can = -1;
static int proto_iso_tp = -1;

static int dissect_frame(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                         const wire_protocol_t *protocol)
{
    const struct can_info *info = data;

    if (!info || (info->id & (CAN_RTR_FLAG | CAN_ERR_FLAG)))
        return 0;

    link_origin_t origin = carrier_origin(
        pinfo, proto_can, BY_IDENTIFIER | (uint64_t)carrier_can_bus(tvb, pinfo, info->bus_id) << 32 | info->id,
        DIRECTION_UNKNOWN);

    return stream_dissect(tvb, pinfo, tree, &origin, protocol);
}

/* Where Wireshark knows both addresses, the two directions are one link. */
static int dissect_message(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data,
                           const wire_protocol_t *protocol)
{
    const iso15765_info_t *info = data;

    if (!info)
        return 0;

    bool addressed = info->number_of_addresses_valid == 2;
    uint64_t id = addressed ? BY_ADDRESSES | (uint64_t)MIN(info->source_address, info->target_address) << 16 |
                                  MAX(info->source_address, info->target_address)
                            : info->id;
    link_origin_t origin = carrier_origin(pinfo, proto_iso_tp, id, DIRECTION_UNKNOWN);

    origin.side = addressed && info->source_address < info->target_address;
    origin.delayed = true;
    return stream_dissect(tvb, pinfo, tree, &origin, protocol);
}

void proto_reg_handoff_fieldtap_can_serial(void)
{
    proto_can = carrier_add("can", dissect_frame);
    carrier_add("canfd", dissect_frame);
    proto_iso_tp = carrier_add("iso15765", dissect_message);
    carrier_offer("can.subdissector", false);
    carrier_offer("iso15765.subdissector", true);
}
