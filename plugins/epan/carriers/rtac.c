/* RTAC serial (link type 250), whose event type gives the direction.
 *
 *     | time (8) | event type | control lines | footer (2) | data ...
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "carriers/carrier.h"

#include <wiretap/wtap.h>

enum {
    RTAC_EVENT_OFFSET = 8,
    RTAC_HEADER_LENGTH = 12,
    RTAC_DATA_TX_START = 1,
    RTAC_DATA_RX_START = 2,
};

static int proto_rtac = -1;
static dissector_handle_t original;
static dissector_table_t payload_table;

static link_origin_t locate(tvbuff_t *tvb, packet_info *pinfo)
{
    /* Wireshark's dissector passes nothing up, so look at the header in front of the payload. */
    int header = tvb_raw_offset(tvb) - RTAC_HEADER_LENGTH;
    uint8_t event = header >= 0 ? tvb_get_uint8(tvb_get_ds_tvb(tvb), header + RTAC_EVENT_OFFSET) : 0;
    direction_t direction = DIRECTION_UNKNOWN;

    if (event == RTAC_DATA_TX_START)
        direction = DIRECTION_TO_DEVICE;
    else if (event == RTAC_DATA_RX_START)
        direction = DIRECTION_TO_HOST;
    return carrier_origin(pinfo, proto_rtac, 0, direction);
}

static int dissect_named(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data _U_,
                         const wire_protocol_t *protocol)
{
    link_origin_t origin = locate(tvb, pinfo);

    return stream_dissect(tvb, pinfo, tree, &origin, protocol);
}

static int dissect_rtac(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    if (tvb_captured_length(tvb) > RTAC_HEADER_LENGTH && !dissector_get_payload_handle(payload_table) &&
        proto_is_protocol_enabled(find_protocol_by_id(proto_fieldtap))) {
        tvbuff_t *payload = tvb_new_subset_remaining(tvb, RTAC_HEADER_LENGTH);
        link_origin_t origin = locate(payload, pinfo);

        if (stream_recognise(payload, pinfo, tree, &origin)) {
            carrier_pass_on(original, tvb_new_subset_length(tvb, 0, RTAC_HEADER_LENGTH), pinfo, tree, data);
            return RTAC_HEADER_LENGTH + stream_dissect(payload, pinfo, tree, &origin, NULL);
        }
    }
    return carrier_pass_on(original, tvb, pinfo, tree, data);
}

void proto_reg_handoff_fieldtap_rtac(void)
{
    proto_rtac = carrier_add("rtacser", dissect_named);
    carrier_offer("rtacser.data", false);
    /* RTAC has no list of heuristics, so ours stands in front of it. Decode As overrides that. */
    payload_table = find_dissector_table("rtacser.data");
    original = dissector_get_uint_handle(find_dissector_table("wtap_encap"), WTAP_ENCAP_RTAC_SERIAL);
    dissector_add_uint("wtap_encap", WTAP_ENCAP_RTAC_SERIAL, carrier_stand_in(original, dissect_rtac));
}
