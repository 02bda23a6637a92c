/* Basic Small Messages Protocol 2.00 to 2.30, from LNLS: the serial packet (section 2), and bare messages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "common/protocol.h"
#include "common/stats.h"

/* How many bytes more than LENGTH says a packet is looked for in. */
#define MOST_SURPLUS 255

void proto_register_bsmp(void);

static common_fields_t fields;

static int hf_address = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;

static expert_field ei_checksum = EI_INIT;
static expert_field ei_address = EI_INIT;

static const range_string address_names[] = {
    {BSMP_MASTER, BSMP_MASTER, "Master"},
    {BSMP_MASTER + 1, BSMP_LAST_NODE, "Node"},
    {BSMP_LAST_NODE + 1, BSMP_FIRST_MULTICAST - 1, "Reserved"},
    {BSMP_FIRST_MULTICAST, BSMP_BROADCAST - 1, "Multicast group"},
    {BSMP_BROADCAST, BSMP_BROADCAST, "Broadcast"},
    {0, 0, NULL},
};

static void check_address(const frame_t *frame, proto_item *item, uint8_t address, uint8_t command)
{
    const char *fault = NULL;

    if (address > BSMP_LAST_NODE && address < BSMP_FIRST_MULTICAST)
        fault = "The address is reserved";
    else if (command != BSMP_BLOCK && bsmp_is_answer(command) != (address == BSMP_MASTER) && bsmp_command_name(command))
        fault = address == BSMP_MASTER ? "A request cannot go to the master" : "An answer must go to address 0";
    if (fault)
        add_expert_format(frame->pinfo, item, &ei_address, "%s", fault);
}

void bsmp_dissect_packet(tvbuff_t *tvb, int offset, frame_t *frame, bsmp_envelope_t envelope)
{
    cursor_t cursor = cursor_over(frame, tvb, offset, tvb_reported_length_remaining(tvb, offset), ENC_BIG_ENDIAN);
    bool summed = frame->intact; /* By the framer. */

    if (!cursor_need(&cursor, BSMP_PACKET_OVERHEAD, "A packet"))
        return;
    envelope.address = tvb_get_uint8(tvb, offset);
    check_address(frame, proto_tree_add_uint(frame->tree, hf_address, tvb, offset, 1, envelope.address),
                  envelope.address, tvb_get_uint8(tvb, offset + 1));
    cursor.offset++;
    cursor.end--;
    bsmp_dissect_message(&cursor, &envelope);
    if (summed && !frame->tree)
        return;

    int length = cursor.end - offset;
    uint8_t sum = summed ? tvb_get_uint8(tvb, cursor.end) : bsmp_checksum(tvb_get_ptr(tvb, offset, length), length);

    proto_tree_add_checksum(frame->tree, tvb, cursor.end, hf_checksum, hf_checksum_status, &ei_checksum, frame->pinfo,
                            sum, ENC_NA, PROTO_CHECKSUM_VERIFY);
}

/* Warns if `bytes` would be an intact packet but for its LENGTH. A node, which ends packets by silence, answers 0xE1.
 */
static void check_length(const uint8_t *bytes, int length, packet_info *pinfo, proto_item *item)
{
    int payload = length - BSMP_PACKET_OVERHEAD;

    if (payload < 0 || (bytes[2] << 8 | bytes[3]) == payload || !bsmp_is_regular(bytes[0], bytes[1], payload) ||
        bsmp_checksum(bytes, length) != 0)
        return;
    add_expert_format(pinfo, item, &fields.ei_short,
                      "LENGTH is %d, but the checksum holds for a BSMP payload of %d byte%s", bytes[2] << 8 | bytes[3],
                      payload, plurality(payload, "", "s"));
}

/* LENGTH is too large. */
static void explain_noise(tvbuff_t *tvb, packet_info *pinfo, proto_item *item)
{
    int length = (int)tvb_captured_length(tvb);

    /* Until a link has proved to be BSMP, one sum in 256 would hold by chance. */
    if (pinfo->current_proto == proto_get_protocol_short_name(fields.protocol))
        check_length(tvb_get_ptr(tvb, 0, length), length, pinfo, item);
}

/* LENGTH is too small, so that the packet goes on to the end of the record. */
static void explain_checksum(tvbuff_t *tvb, const frame_t *frame)
{
    tvbuff_t *record = tvb_get_ds_tvb(tvb);
    int length = tvb_captured_length_remaining(record, tvb_raw_offset(tvb));

    if (length > 0 && length <= (int)tvb_captured_length(tvb) + MOST_SURPLUS)
        check_length(tvb_get_ptr(record, tvb_raw_offset(tvb), length), length, frame->pinfo, frame->item);
}

static void dissect_serial(tvbuff_t *tvb, frame_t *frame)
{
    bool damaged = !frame->intact;

    bsmp_dissect_packet(tvb, 0, frame, (bsmp_envelope_t){0});
    if (damaged)
        explain_checksum(tvb, frame);
}

static void dissect_bare(tvbuff_t *tvb, frame_t *frame, bool ordered)
{
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);

    bsmp_dissect_message(&cursor, &(bsmp_envelope_t){.address = BSMP_ABSENT, .ordered = ordered});
}

static void dissect_datagram(tvbuff_t *tvb, frame_t *frame)
{
    dissect_bare(tvb, frame, false);
}

static void dissect_stream(tvbuff_t *tvb, frame_t *frame)
{
    dissect_bare(tvb, frame, true);
}

void proto_register_bsmp(void)
{
    static hf_register_info hf[] = {
        {&hf_address,
         {"Address", "bsmp.address", FT_UINT8, BASE_DEC | BASE_RANGE_STRING, RVALS(address_names), 0x0,
          "The destination", HFILL}},
        {&hf_checksum, {"Checksum", "bsmp.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "bsmp.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"bsmp.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
        {&ei_address, {"bsmp.address.bad", PI_PROTOCOL, PI_WARN, "The address does not fit the message", EXPFILL}},
    };
    static const wire_protocol_t forms[] = {
        {.name = "bsmp", .fields = &fields, .dissect = dissect_datagram},
        {
            .name = "bsmp.serial",
            .description = "BSMP serial packets",
            .fields = &fields,
            .framer = &bsmp_serial_framer,
            .dissect = dissect_serial,
            .explain_noise = explain_noise,
            .contested_tcp_port = BSMP_TCP_PORT,
        },
        {
            .name = "bsmp.stream",
            .description = "BSMP stream of bare messages",
            .fields = &fields,
            .framer = &bsmp_stream_framer,
            .dissect = dissect_stream,
        },
    };
    int proto = common_fields_register(&fields, "Basic Small Messages Protocol", "BSMP", "bsmp",
                                       FIELDS_STREAM | FIELDS_EXCHANGE);
    module_t *preferences = prefs_register_protocol(proto, NULL);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    bsmp_register_commands(proto);
    bsmp_register_lists(proto);
    bsmp_register_values(proto);
    bsmp_register_curves(proto);
    bsmp_register_fbp(proto);
    bsmp_register_tables(preferences);
    bsmp_register_pairing(proto, preferences);
    /* The heuristics try the forms in this order, and the bridge's is the surer. */
    bsmp_register_bridge(&fields);
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        wire_protocol_register(&forms[i]);
    stats_register_commands(&fields);
}
