/* The wrapper of the eth-bridge server, which passes BSMP packets between TCP and an RS-485 bus.
 * framing/bsmp-bridge.c has the picture of all three generations. In generation 2:
 *
 *     11  00 00 00 0A  42 C8 00 00  09 10 00 01 00 E6    Request, 10 bytes, wait 100 ms: read variable 0 of node 9
 *     11  00 00 00 01  23                                its answer, 1 byte: nothing received
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "kit/registry.h"
#include "kit/requests.h"

/* What a link has shown of its generation. */
typedef struct {
    uint32_t known_since; /* The packet, or 0. */
    bool has_ids;
    /* An empty request has five bytes, or with an id of 0 a sixth zero, which is cut off as filler. These are the first
     * packets with either, or 0. */
    uint32_t empty_request_in;
    uint32_t filler_in;
} generation_t;

static int hf_command = -1;
static int hf_id = -1;
static int hf_length = -1;
static int hf_status = -1;
static int hf_timeout = -1;
static int hf_result = -1;

static int ett_bridge = -1;

static expert_field ei_silent = EI_INIT;

/* The form, and its copies for bsmp_bridge_dialects. */
static wire_protocol_t form;
static wire_protocol_t dialects[G_N_ELEMENTS(bsmp_bridge_dialects)];

static const range_string commands[] = {
    {0x00, 0x02, "Control"},
    {BSMP_BRIDGE_WRITE, BSMP_BRIDGE_WRITE, "Write"},
    {BSMP_BRIDGE_READ, BSMP_BRIDGE_READ, "Read"},
    {0x05, 0x10, "Control"},
    {BSMP_BRIDGE_REQUEST, BSMP_BRIDGE_REQUEST, "Request"},
    {BSMP_BRIDGE_FLUSH, BSMP_BRIDGE_FLUSH, "Flush"},
    {0, 0, NULL},
};
static const value_string statuses[] = {
    {BSMP_BRIDGE_DATA, "OK"},
    {BSMP_BRIDGE_ERROR, "Error"},
    {BSMP_BRIDGE_NOTHING, "Nothing received"},
    {0, NULL},
};

static const link_slot_t generation_slot = LINK_SLOT(generation_t);

static generation_t *generation_of(link_t *link)
{
    return link_state(link, &generation_slot);
}

static bool is_before(uint32_t event, uint32_t packet)
{
    return event != 0 && event < packet;
}

static void note_filler(const link_origin_t *origin, uint32_t packet)
{
    generation_t *generation = generation_of(origin->link);

    if (!generation->filler_in)
        generation->filler_in = packet;
}

static void learn_generation(const frame_t *frame, const bsmp_wrapper_t *wrapper, uint32_t id)
{
    generation_t *generation = generation_of(frame->link);

    if (generation->known_since)
        return;
    if (wrapper->has_packet || id) {
        generation->known_since = frame->pinfo->num;
        generation->has_ids = wrapper->has_id;
    } else if (!generation->empty_request_in && tvb_reported_length(frame->tvb) == BSMP_BRIDGE_HEADER_LENGTH) {
        generation->empty_request_in = frame->pinfo->num;
    }
}

static const wire_protocol_t *choose_dialect(link_t *link, uint32_t packet)
{
    const generation_t *generation = generation_of(link);

    if (is_before(generation->known_since, packet))
        return &dialects[generation->has_ids];
    if (is_before(generation->empty_request_in, packet) && !is_before(generation->filler_in, packet))
        return &dialects[false];
    return &form;
}

/* A snap length may have taken some of the bytes that tell the generations apart. */
static bsmp_wrapper_t read_wrapper(tvbuff_t *tvb, direction_t direction)
{
    uint8_t preview[BSMP_WRAPPER_PREVIEW] = {0};
    size_t length = tvb_reported_length(tvb);

    tvb_memcpy(tvb, preview, 0, MIN(length, sizeof preview));
    return bsmp_wrapper(preview, length, direction);
}

static void say_own(frame_t *frame, uint8_t code, bool answer)
{
    const char *name = try_rval_to_str(code, commands);

    frame_name_device(frame, "bridge");
    info_put(frame->info, name ? name : "Command");
    if (!name || g_str_equal(name, "Control"))
        info_hex(frame->info, " 0x", code, 2);
    if (answer)
        info_answer(frame->info, "", "");
}

/* An answer without a packet. `status` is 0 in generation 1. */
static void dissect_own_answer(cursor_t *rest, const bsmp_envelope_t *envelope, uint8_t code, uint32_t status,
                               proto_item *item)
{
    frame_t *frame = rest->frame;
    /* A read may be repeated until the packet is there, so the request before it goes on waiting. */
    const bsmp_request_t *request = code == BSMP_BRIDGE_REQUEST ? bsmp_pair_silence(frame, envelope) : NULL;
    bool silent = status != BSMP_BRIDGE_ERROR && (code == BSMP_BRIDGE_REQUEST || code == BSMP_BRIDGE_READ);

    frame->says_unanswered = request && silent;
    if (request)
        bsmp_name_request(frame, request);
    else
        say_own(frame, code, true);
    if (status == BSMP_BRIDGE_ERROR) {
        info_put(frame->info, "error: refused by the bridge");
        requests_error_reply(frame, item, "the bridge has refused the command");
    } else {
        info_put(frame->info, silent || status == BSMP_BRIDGE_NOTHING ? "nothing received" : "OK");
    }
    if (silent && !(request && bsmp_is_multicast(request->node)))
        warn_trouble(frame, item, &ei_silent, &(trouble_t){.kind = NULL}, NULL);
    if (code == BSMP_BRIDGE_WRITE && cursor_left(rest) == 1)
        cursor_add_said(rest, hf_result, 1, "result", NULL);
}

static void add_timeout(const cursor_t *at, const layout_t *field)
{
    float timeout = tvb_get_ntohieee_float(at->tvb, at->offset);

    with_unit(proto_tree_add_float(at->tree, *field->hf, at->tvb, at->offset, field->size, timeout), *field->hf,
              timeout);
}

static void dissect_bridge(tvbuff_t *tvb, frame_t *frame)
{
    packet_info *pinfo = frame->pinfo;
    int length = (int)tvb_reported_length(tvb);
    cursor_t cursor = cursor_over(frame, tvb, 0, length, ENC_BIG_ENDIAN);

    if (!cursor_need(&cursor, BSMP_BRIDGE_HEADER_LENGTH, "The bridge's header"))
        return;

    bsmp_wrapper_t wrapper = read_wrapper(tvb, frame->direction);
    direction_t direction = wrapper.answer ? DIRECTION_TO_HOST : DIRECTION_TO_DEVICE;
    uint32_t code;
    uint32_t id = 0;
    uint32_t status = 0;
    proto_item *item;

    frame_infer_direction(frame, direction);
    cursor.tree = proto_tree_add_subtree(frame->tree, tvb, 0, wrapper.has_packet ? (int)wrapper.rest : length,
                                         ett_bridge, NULL, "eth-bridge");
    cursor_add_field(&cursor, hf_command, 1, &code, &item);
    if (wrapper.has_id)
        cursor_add_uint(&cursor, hf_id, 1, &id);
    cursor_add(&cursor, hf_length, 4);
    if (wrapper.has_status)
        cursor_add_field(&cursor, hf_status, 1, &status, &item);
    if (wrapper.has_timeout)
        layout_field(&cursor, &(layout_t){.hf = &hf_timeout, .size = BSMP_BRIDGE_TIMEOUT_LENGTH, .custom = add_timeout},
                     NULL, NULL);
    if (frame->learn)
        learn_generation(frame, &wrapper, id);
    /* A bridge serves all its clients from one queue. */
    if (!PINFO_FD_VISITED(pinfo) && pinfo->ptype == PT_TCP)
        bsmp_join_bus(frame->link, pinfo, wrapper.answer ? &pinfo->src : &pinfo->dst,
                      wrapper.answer ? pinfo->srcport : pinfo->destport);

    /* Only a request is answered in its own wrapper. What a write sends is answered in a later read. */
    bool ordered = code == BSMP_BRIDGE_REQUEST;
    bsmp_envelope_t envelope = {
        .direction = direction, .ordered = ordered, .relayed = true, .tag = ordered ? 1 + id : 0};

    if (wrapper.has_packet) {
        bsmp_dissect_packet(tvb, cursor.offset, frame, envelope);
        return;
    }
    frame_name_ends(frame, wrapper.answer ? "bridge" : "master", wrapper.answer ? "master" : "bridge");
    if (wrapper.answer)
        dissect_own_answer(&cursor, &envelope, (uint8_t)code, status, item);
    else
        say_own(frame, (uint8_t)code, false);
    if (wrapper.has_timeout)
        cursor_need(&cursor, BSMP_PACKET_OVERHEAD, "A packet");
    cursor_undecoded(&cursor);
}

void bsmp_register_bridge(shared_fields_t *fields)
{
    static hf_register_info hf[] = {
        {&hf_command,
         {"Command", "bsmp.bridge.command", FT_UINT8, BASE_HEX | BASE_RANGE_STRING, RVALS(commands), 0x0, NULL, HFILL}},
        {&hf_id, {"Message ID", "bsmp.bridge.id", FT_UINT8, BASE_DEC, NULL, 0x0, "From generation 3", HFILL}},
        {&hf_length,
         {"Length", "bsmp.bridge.length", FT_UINT32, BASE_DEC, NULL, 0x0,
          "Of the body. In an answer of generation 3 it also counts the message ID", HFILL}},
        {&hf_status,
         {"Status", "bsmp.bridge.status", FT_UINT8, BASE_HEX, VALS(statuses), 0x0, "From generation 2", HFILL}},
        {&hf_timeout,
         {"Timeout", "bsmp.bridge.timeout", FT_FLOAT, BASE_NONE | BASE_UNIT_STRING, &unit_milliseconds, 0x0,
          "How long the bridge waits for the node", HFILL}},
        {&hf_result, {"Result", "bsmp.bridge.result", FT_UINT8, BASE_DEC, NULL, 0x0, "Of a write to the bus", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_silent,
         {"bsmp.bridge.silent", PI_RESPONSE_CODE, PI_WARN, "The bridge has received nothing from the node", EXPFILL}},
    };
    static int *ett[] = {&ett_bridge};

    proto_register_field_array(fields->proto, hf, G_N_ELEMENTS(hf));
    proto_register_subtree_array(ett, G_N_ELEMENTS(ett));
    expert_register_field_array(expert_register_protocol(fields->proto), ei, G_N_ELEMENTS(ei));
    form = (wire_protocol_t){
        .name = "bsmp.bridge",
        .description = "BSMP through an eth-bridge",
        .fields = fields,
        .framer = &bsmp_bridge_framer,
        .dissect = dissect_bridge,
        .contested_tcp_port = BSMP_TCP_PORT,
        .note_filler = note_filler,
        /* pydrs first empties the bridge's input, by a read with no time-out. */
        .greeting = {.bytes = (const uint8_t *)"\x12\0\0\0\0", .length = 5},
        .dialect = choose_dialect,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(dialects); i++) {
        dialects[i] = form;
        dialects[i].framer = &bsmp_bridge_dialects[i];
    }
    registry_add_wire(&form);
}
