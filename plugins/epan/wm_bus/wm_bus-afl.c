/* The authentication and fragmentation layer (AFL) of Wireless M-Bus.
 *
 *     90  0F      00 2C  25     [2 bytes]   04 03 02 01  [8 bytes]  [2 bytes]
 *     CI  length  FCL    [MCL]  [key info]  [counter]    [MAC]      [message length]
 *
 * The fragmentation control (FCL) says which fields are there, and numbers the fragment: 2C00 is a whole message with
 * message control (MCL), counter and MAC. MCL 25 says that the MAC is an AES-CMAC of 8 bytes, and covers the counter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-packet.h"

enum {
    FCL_MORE = 0x4000,
    FCL_CONTROL = 0x2000,
    FCL_LENGTH = 0x1000,
    FCL_COUNTER = 0x0800,
    FCL_MAC = 0x0400,
    FCL_KEY_INFO = 0x0200,
    FCL_NUMBER = 0x00FF,
};

static int hf_afl_length = -1;
static int hf_afl_fcl = -1;
static int hf_afl_more = -1;
static int hf_afl_has_control = -1;
static int hf_afl_has_length = -1;
static int hf_afl_has_counter = -1;
static int hf_afl_has_mac = -1;
static int hf_afl_has_key_info = -1;
static int hf_afl_number = -1;
static int hf_afl_mcl = -1;
static int hf_afl_covers_length = -1;
static int hf_afl_covers_counter = -1;
static int hf_afl_covers_key_info = -1;
static int hf_afl_mac_type = -1;
static int hf_afl_key_info = -1;
static int hf_afl_counter = -1;
static int hf_mac = -1;
static int hf_afl_message_length = -1;
static int hf_afl_fragment_data = -1;

static expert_field ei_fragment = EI_INIT;

static const value_string mac_types[] = {
    {0, "None"},
    {3, "AES-CMAC, 2 bytes"},
    {4, "AES-CMAC, 4 bytes"},
    {5, "AES-CMAC, 8 bytes"},
    {6, "AES-CMAC, 12 bytes"},
    {7, "AES-CMAC, 16 bytes"},
    {8, "AES-GMAC, 12 bytes"},
    {0, NULL},
};

/* Returns the field's bytes, or NULL if it is not there. */
static const uint8_t *add_if(bool present, cursor_t *cursor, const layout_t *field)
{
    int start = cursor->offset;

    if (!present || !layout_field(cursor, field, NULL, NULL))
        return NULL;
    return cursor_bytes(cursor, start, field->size);
}

/* Returns the fragmentation control field. */
static uint32_t dissect_afl_fields(afl_t *afl, cursor_t *cursor)
{
    static int *const fcl_bits[] = {&hf_afl_more,    &hf_afl_has_control,  &hf_afl_has_length, &hf_afl_has_counter,
                                    &hf_afl_has_mac, &hf_afl_has_key_info, &hf_afl_number,     NULL};
    static int *const mcl_bits[] = {&hf_afl_covers_length, &hf_afl_covers_counter, &hf_afl_covers_key_info,
                                    &hf_afl_mac_type, NULL};
    uint32_t fcl;

    cursor_add_bits(cursor, hf_afl_fcl, 2, fcl_bits, &fcl);
    afl->fields.control =
        add_if(fcl & FCL_CONTROL, cursor, &(layout_t){.hf = &hf_afl_mcl, .size = 1, .bits = mcl_bits});
    afl->fields.key_info = add_if(fcl & FCL_KEY_INFO, cursor, &(layout_t){.hf = &hf_afl_key_info, .size = 2});
    afl->fields.counter = add_if(fcl & FCL_COUNTER, cursor, &(layout_t){.hf = &hf_afl_counter, .size = 4});

    /* The MAC takes what is left: a last fragment has no MCL to give its size. */
    int mac_size = MAX(cursor_left(cursor) - (fcl & FCL_LENGTH ? 2 : 0), 2);

    if (add_if(fcl & FCL_MAC, cursor, &(layout_t){.hf = &hf_mac, .size = mac_size})) {
        afl->mac = *cursor;
        afl->mac.offset = cursor->offset - mac_size;
        afl->mac.end = cursor->offset;
    }
    afl->fields.message_length = add_if(fcl & FCL_LENGTH, cursor, &(layout_t){.hf = &hf_afl_message_length, .size = 2});
    cursor_finish(cursor);
    return fcl;
}

/* Only the first fragment has a transport header, so it alone can be read by itself. */
static bool dissect_fragment(packet_t *packet, cursor_t *cursor, unsigned number, bool is_last)
{
    frame_t *frame = packet->frame;
    cursor_t data = *cursor;

    if (number > 1)
        cursor_add_rest(&data, hf_afl_fragment_data);
    if (wm_bus_reassemble(packet, cursor, number, is_last))
        return true;
    expert_add_info(frame->pinfo, frame->item, &ei_fragment);
    info_mark(frame->info, "[fragment]");
    packet->afl.is_partial = true;
    if (number > 1 && packet->decryption == DECRYPTION_NOT_ENCRYPTED)
        packet->decryption = DECRYPTION_UNKNOWN;
    return number == 1;
}

bool wm_bus_dissect_afl(packet_t *packet, cursor_t *cursor)
{
    uint32_t length;
    uint32_t fcl = 0;
    int start = wm_bus_begin_layer(cursor, "Authentication and fragmentation layer");

    cursor_add_uint(cursor, hf_afl_length, 1, &length);
    if (cursor_need(cursor, (int)length, "the AFL")) {
        cursor_t inside = *cursor;

        cursor->offset += (int)length;
        inside.end = cursor->offset;
        fcl = dissect_afl_fields(&packet->afl, &inside);
    }
    wm_bus_end_layer(cursor, start);

    unsigned number = MAX(fcl & FCL_NUMBER, 1);
    bool is_last = !(fcl & FCL_MORE);

    if (cursor->exhausted)
        return false;
    return (number == 1 && is_last) || dissect_fragment(packet, cursor, number, is_last);
}

void wm_bus_register_afl(int proto)
{
    static hf_register_info hf[] = {
        {&hf_afl_length, {"Length", "wm_bus.afl.length", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_fcl, {"Fragmentation control", "wm_bus.afl.fcl", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_more, {"More fragments", "wm_bus.afl.more_fragments", FT_BOOLEAN, 16, NULL, FCL_MORE, NULL, HFILL}},
        {&hf_afl_has_control,
         {"Message control", "wm_bus.afl.fcl.mcl", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_CONTROL, NULL, HFILL}},
        {&hf_afl_has_length,
         {"Message length", "wm_bus.afl.fcl.message_length", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_LENGTH, NULL,
          HFILL}},
        {&hf_afl_has_counter,
         {"Message counter", "wm_bus.afl.fcl.counter", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_COUNTER, NULL,
          HFILL}},
        {&hf_afl_has_mac,
         {"MAC", "wm_bus.afl.fcl.mac", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_MAC, NULL, HFILL}},
        {&hf_afl_has_key_info,
         {"Key information", "wm_bus.afl.fcl.key_info", FT_BOOLEAN, 16, TFS(&tfs_present_absent), FCL_KEY_INFO, NULL,
          HFILL}},
        {&hf_afl_number,
         {"Fragment number", "wm_bus.afl.fragment_number", FT_UINT16, BASE_DEC, NULL, FCL_NUMBER, NULL, HFILL}},
        {&hf_afl_mcl, {"Message control", "wm_bus.afl.mcl", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_covers_length,
         {"MAC covers the length", "wm_bus.afl.mcl.message_length", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_afl_covers_counter,
         {"MAC covers the counter", "wm_bus.afl.mcl.counter", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_afl_covers_key_info,
         {"MAC covers the key information", "wm_bus.afl.mcl.key_info", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_afl_mac_type, {"MAC type", "wm_bus.afl.mac_type", FT_UINT8, BASE_DEC, VALS(mac_types), 0x0F, NULL, HFILL}},
        {&hf_afl_key_info, {"Key information", "wm_bus.afl.key_info", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_counter, {"Message counter", "wm_bus.afl.counter", FT_UINT32, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_mac, {"MAC", "wm_bus.mac", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_message_length,
         {"Message length", "wm_bus.afl.message_length", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_afl_fragment_data,
         {"Fragment data", "wm_bus.afl.fragment_data", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_fragment, {"wm_bus.afl.fragment", PI_REASSEMBLE, PI_NOTE, "A fragment of a longer message", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
