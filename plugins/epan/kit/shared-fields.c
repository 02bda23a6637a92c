/* Registers the common fields under a protocol's name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/shared-fields.h"

#include "framing/framer.h"
#include "kit/news.h"
#include "kit/response-times.h"

shared_fields_t fieldtap_fields;

static const value_string direction_names[] = {
    {DIRECTION_UNKNOWN, "Unknown"},
    {DIRECTION_TO_DEVICE, "Host to device"},
    {DIRECTION_TO_HOST, "Device to host"},
    {0, NULL},
};

static const char *qualified(int proto, const char *suffix)
{
    return wmem_strconcat(wmem_epan_scope(), proto_get_protocol_filter_name(proto), ".", suffix, NULL);
}

/* Wireshark keeps pointers into both arrays, so each protocol needs its own copy. */
static void register_group(int proto, const hf_register_info *hf, size_t hf_count, const ei_register_info *ei,
                           size_t ei_count)
{
    hf_register_info *own_hf = wmem_memdup(wmem_epan_scope(), hf, hf_count * sizeof *hf);
    ei_register_info *own_ei = wmem_memdup(wmem_epan_scope(), ei, ei_count * sizeof *ei);

    for (size_t i = 0; i < hf_count; i++) {
        *own_hf[i].p_id = -1;
        own_hf[i].hfinfo.abbrev = qualified(proto, hf[i].hfinfo.abbrev);
    }
    for (size_t i = 0; i < ei_count; i++) {
        *own_ei[i].ids = (expert_field)EI_INIT;
        own_ei[i].eiinfo.name = qualified(proto, ei[i].eiinfo.name);
    }
    proto_register_field_array(proto, own_hf, (int)hf_count);
    expert_register_field_array(expert_register_protocol(proto), own_ei, (int)ei_count);
}

static void register_payload_group(shared_fields_t *f)
{
    const hf_register_info hf[] = {
        {&f->hf_undecoded, {"Undecoded data", "undecoded", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    const ei_register_info ei[] = {
        {&f->ei_short, {"length.bad", PI_MALFORMED, PI_ERROR, "Wrong length", EXPFILL}},
        {&f->ei_surplus, {"length.surplus", PI_PROTOCOL, PI_WARN, "Surplus bytes", EXPFILL}},
        {&f->ei_unknown_code, {"unknown_code", PI_UNDECODED, PI_NOTE, "Unknown code", EXPFILL}},
        {&f->ei_out_of_range, {"out_of_range", PI_PROTOCOL, PI_WARN, "Value out of range", EXPFILL}},
        {&f->ei_fault, {"fault", PI_RESPONSE_CODE, PI_WARN, "The device reports a fault", EXPFILL}},
        {&f->ei_key_exposed,
         {"key_exposed", PI_SECURITY, PI_WARN, "Secret key in the clear: take care when sharing this capture",
          EXPFILL}},
    };

    register_group(f->proto, hf, G_N_ELEMENTS(hf), ei, G_N_ELEMENTS(ei));
}

static void register_stream_group(shared_fields_t *f)
{
    const hf_register_info hf[] = {
        {&f->hf_direction,
         {"Link direction", "link_direction", FT_UINT8, BASE_DEC, VALS(direction_names), 0x0, NULL, HFILL}},
        {&f->hf_noise,
         {"Skipped bytes", "noise", FT_BYTES, BASE_NONE, NULL, 0x0, "Bytes that are part of no frame", HFILL}},
        {&f->hf_filler,
         {"Filler", "filler", FT_BYTES, BASE_NONE, NULL, 0x0, "Wake-up, keep-alive or padding between frames", HFILL}},
        {&f->hf_segment,
         {"Segment data", "segment", FT_BYTES, BASE_NONE, NULL, 0x0, "Part of a frame that goes on in a later record",
          HFILL}},
        {&f->hf_echo,
         {"Echo", "line_echo", FT_BYTES, BASE_NONE, NULL, 0x0,
          "The host's own frame, which the adapter gave back, as those for two-wire RS-485 do", HFILL}},
        {&f->hf_echo_of,
         {"Echo of", "line_echo.of", FT_FRAMENUM, BASE_NONE, NULL, 0x0, "The packet in which the host sent these bytes",
          HFILL}},
        {&f->hf_reassembled_in, {"Reassembled in", "reassembled_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&f->hf_reassembled_length,
         {"Reassembled length", "reassembled.length", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&f->hf_fragment, {"Fragment in", "fragment", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    const ei_register_info ei[] = {
        {&f->ei_noise, {"noise.skipped", PI_SEQUENCE, PI_WARN, "Bytes outside any frame were skipped", EXPFILL}},
        {&f->ei_cut_off,
         {"cut_off", PI_SEQUENCE, PI_WARN, "A frame was cut off, or only seemed to start here", EXPFILL}},
        {&f->ei_unfinished,
         {"unfinished", PI_SEQUENCE, PI_WARN, "The rest of this frame is not in the capture", EXPFILL}},
    };

    register_group(f->proto, hf, G_N_ELEMENTS(hf), ei, G_N_ELEMENTS(ei));
}

static void register_requests_group(shared_fields_t *f)
{
    const hf_register_info hf[] = {
        {&f->hf_request_in,
         {"Request in", "request_in", FT_FRAMENUM, BASE_NONE, FRAMENUM_TYPE(FT_FRAMENUM_REQUEST), 0x0, NULL, HFILL}},
        {&f->hf_response_in,
         {"Response in", "response_in", FT_FRAMENUM, BASE_NONE, FRAMENUM_TYPE(FT_FRAMENUM_RESPONSE), 0x0, NULL, HFILL}},
        {&f->hf_unanswered,
         {"Unanswered request in", "unanswered", FT_FRAMENUM, BASE_NONE, NULL, 0x0,
          "A request that this packet shows to have timed out. Unlike no_response, it exists in the first pass.",
          HFILL}},
        {&f->hf_response_time, {"Response time", "response_time", FT_RELATIVE_TIME, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    const ei_register_info ei[] = {
        {&f->ei_no_response, {"no_response", PI_SEQUENCE, PI_WARN, "No response to this request was seen", EXPFILL}},
        {&f->ei_unanswered, {"unanswered.expert", PI_SEQUENCE, PI_WARN, "An earlier request got no response", EXPFILL}},
        {&f->ei_no_request, {"no_request", PI_SEQUENCE, PI_NOTE, "No request was waiting for this response", EXPFILL}},
        {&f->ei_error_reply, {"error_reply", PI_RESPONSE_CODE, PI_WARN, "Error reply", EXPFILL}},
        {&f->ei_too_many_pending,
         {"too_many_pending", PI_SEQUENCE, PI_NOTE, "Too many requests are waiting: the oldest is given up", EXPFILL}},
    };

    register_group(f->proto, hf, G_N_ELEMENTS(hf), ei, G_N_ELEMENTS(ei));
}

typedef struct {
    layer_fn dissect;
    void *data;
} layer_call_t;

static int make_call(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    const layer_call_t *call = data;

    call->dissect(tvb, pinfo, tree, call->data);
    /* 0 would disown the bytes, and there may be none. */
    return MAX((int)tvb_reported_length(tvb), 1);
}

static bool is_among_layers(const packet_info *pinfo, int proto)
{
    for (wmem_list_frame_t *layer = wmem_list_tail(pinfo->layers); layer; layer = wmem_list_frame_prev(layer)) {
        if (GPOINTER_TO_INT(wmem_list_frame_data(layer)) == proto)
            return true;
    }
    return false;
}

bool shared_fields_enter(const shared_fields_t *fields, tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                         layer_fn dissect, void *data)
{
    const char *current_proto = pinfo->current_proto;

    /* A protocol becomes a layer once: Wireshark gives up on a packet with 500 of them, and a record may hold thousands
     * of frames. */
    if (!is_among_layers(pinfo, fields->proto))
        return call_dissector_only(fields->layer, tvb, pinfo, tree, &(layer_call_t){dissect, data}) != 0;
    pinfo->current_proto = fields->short_name;
    dissect(tvb, pinfo, tree, data);
    pinfo->current_proto = current_proto;
    return true;
}

int shared_fields_register(shared_fields_t *fields, const char *name, const char *short_name, const char *filter_name,
                           fields_groups_t groups)
{
    int *ett[] = {&fields->ett, &fields->ett_fragments};

    *fields = (shared_fields_t){
        .proto = proto_register_protocol(name, short_name, filter_name),
        .short_name = short_name,
        .filter_name = filter_name,
        .groups = groups,
        .ett = -1,
        .ett_fragments = -1,
    };
    news_add_protocol(fields->proto);
    fields->protocol = find_protocol_by_id(fields->proto);
    fields->layer = create_dissector_handle(make_call, fields->proto);
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    register_payload_group(fields);
    if (groups & FIELDS_STREAM)
        register_stream_group(fields);
    if (groups & FIELDS_REQUESTS) {
        register_requests_group(fields);
        fields->request_topic.name = "the request that the frame makes";
        fields->response_topic.name = "the request that the frame answers";
        fields->response_time_tap = response_times_register(fields->proto);
    }
    return fields->proto;
}
