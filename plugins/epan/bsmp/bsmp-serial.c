/* BSMP's serial packet (section 2), which a bridge's messages carry too. framing/bsmp.c has its picture.
 *
 *     05  10 00 01 03  E7     to node 5, the message, and the byte that makes the sum 0
 *     00  11 00 01 2A  C4     the answer goes to the master, and does not say who sent it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"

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
        warn_expert(frame, item, &ei_address, "%s", fault);
}

void bsmp_dissect_packet(tvbuff_t *tvb, int offset, frame_t *frame, bsmp_envelope_t envelope)
{
    cursor_t cursor = cursor_over(frame, tvb, offset, tvb_reported_length_remaining(tvb, offset), ENC_BIG_ENDIAN);

    if (!cursor_need(&cursor, BSMP_PACKET_OVERHEAD, "A packet"))
        return;
    envelope.address = (int)cursor_peek(&cursor, 1);

    proto_item *item = cursor_add_item(&cursor, hf_address, 1);

    check_address(frame, item, envelope.address, cursor_peek(&cursor, 1));
    cursor.end--;
    bsmp_dissect_message(&cursor, &envelope);
    if (!frame_shows_checksum(frame, hf_checksum, hf_checksum_status))
        return;

    int length = cursor.end - offset;
    uint8_t sum = bsmp_checksum(tvb_get_ptr(tvb, offset, length), length);

    proto_tree_add_checksum(frame->tree, tvb, cursor.end, hf_checksum, hf_checksum_status, &ei_checksum, frame->pinfo,
                            sum, ENC_NA, PROTO_CHECKSUM_VERIFY);
}

void bsmp_register_serial(int proto)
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

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
