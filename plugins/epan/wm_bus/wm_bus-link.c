/* The link layer of Wireless M-Bus (EN 13757-4). Numbers are LSB first.
 *
 *     14  44  2D 2C         68 45 23 71  1B       16           7A 2A 00 00 00 04 13 9F 38 07 00
 *     L   C   manufacturer  id           version  device type  CI, and the layers that it opens
 *
 * L counts the bytes behind it. C 44 is SND_NR, a report that wants no answer. The sender is KAM 71234568, a cold water
 * meter, and its one record says 473.247 m³.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/m_bus.h"
#include "wm_bus/wm_bus-packet.h"

enum {
    CONTROL_INITIATOR = 0x40,
    CONTROL_FUNCTION = 0x4F,
    SND_UD2 = 0x43,
    SND_NR = 0x44,
};

/* Wired frames: E5; 10 C A sum 16; 68 L L 68 C A CI data sum 16. */
enum {
    WIRED_SHORT_LENGTH = 5,
    WIRED_LONG_CI = 6,
};

static int hf_control = -1;
static int hf_initiator = -1;
static int hf_fcb = -1;
static int hf_fcv = -1;
static int hf_acd = -1;
static int hf_dfc = -1;
static int hf_function = -1;
static int hf_excess = -1;
static int hf_wired = -1;
static int hf_wired_checksum = -1;
static int hf_wired_checksum_status = -1;

static expert_field ei_wired = EI_INIT;
static expert_field ei_wired_checksum = EI_INIT;

static const value_string functions[] = {
    {0x00, "ACK"},     {0x01, "NACK"},    {0x06, "CNF_IR"},  {0x08, "RSP_UD"}, {0x40, "SND_NKE"},
    {0x43, "SND_UD"},  {0x44, "SND_NR"},  {0x45, "SND_UD3"}, {0x46, "SND_IR"}, {0x47, "ACC_NR"},
    {0x48, "ACC_DMD"}, {0x4A, "REQ_UD1"}, {0x4B, "REQ_UD2"}, {0, NULL},
};

static const char *function_name(uint8_t control)
{
    return control == SND_UD2 ? "SND_UD2" : try_val_to_str(control & CONTROL_FUNCTION, functions);
}

static bool add_control(cursor_t *cursor)
{
    static int *const initiator[] = {&hf_initiator, &hf_fcb, &hf_fcv, &hf_function, NULL};
    static int *const reply[] = {&hf_initiator, &hf_acd, &hf_dfc, &hf_function, NULL};
    frame_t *frame = cursor->frame;

    if (!cursor_need(cursor, 1, "the C field"))
        return false;

    uint8_t control = (uint8_t)cursor_peek(cursor, 1);
    const char *name = function_name(control);
    layout_t field = {.hf = &hf_control, .size = 1, .bits = control & CONTROL_INITIATOR ? initiator : reply};
    proto_item *item;

    frame->outcome.command = name;
    layout_field(cursor, &field, NULL, &item);
    if (!name)
        warn_expert(frame, item, &frame->fields->ei_unknown_code, "C field: unknown code 0x%02X", control);
    else if (item)
        proto_item_append_text(item, " (%s)", name);
    return true;
}

static void dissect_behind_header(packet_t *packet, cursor_t *cursor)
{
    frame_t *frame = packet->frame;
    uint8_t control = *cursor_bytes(cursor, WM_BUS_AT_CONTROL, 1);

    packet->is_unasked = control == SND_NR;
    wm_bus_name_ends(packet, NULL);
    wm_bus_dissect_layers(packet, cursor);
    wm_bus_introduce(packet);
    if (control != SND_NR && function_name(control))
        info_add(frame->info, ", ", function_name(control));
}

/* A radio packet may begin with 68 or 10 too, as its L, but then has another length. */
static bool is_wired_frame(const cursor_t *cursor)
{
    const uint8_t *bytes = cursor->captured.bytes;
    int length = cursor->end;

    if (length == 0 || cursor->captured.length < length)
        return false;
    if (length == 1)
        return bytes[0] == M_BUS_ACK;
    if (bytes[length - 1] != M_BUS_STOP)
        return false;
    if (length == WIRED_SHORT_LENGTH)
        return bytes[0] == M_BUS_START_SHORT && bytes[3] == (uint8_t)(bytes[1] + bytes[2]);
    if (length <= WIRED_LONG_CI + M_BUS_TRAILER_LENGTH)
        return false;

    bool has_long_header = bytes[0] == M_BUS_START_LONG && bytes[1] == bytes[2] && bytes[3] == M_BUS_START_LONG;

    return has_long_header && length == M_BUS_LONG_HEADER_LENGTH + bytes[1] + M_BUS_TRAILER_LENGTH;
}

/* These CIs mean nothing on the radio, or something else. */
static bool needs_wired_dissector(uint8_t ci)
{
    switch (ci) {
    case M_BUS_CI_SELECT:
    case M_BUS_CI_SYNCHRONIZE:
    case M_BUS_CI_SEND_MSB_FIRST:
    case M_BUS_CI_SELECT_MSB_FIRST:
    case M_BUS_CI_FIXED:
    case M_BUS_CI_VARIABLE_MSB_FIRST:
    case M_BUS_CI_FIXED_MSB_FIRST:
        return true;
    default:
        return ci >= M_BUS_CI_BAUD_FIRST;
    }
}

static void leave_undecoded(packet_t *packet _U_, cursor_t *cursor, void *context _U_)
{
    cursor_undecoded(cursor);
}

/* Logs of meter readers mix wired frames with radio packets. */
static void dissect_wired_frame(packet_t *packet, cursor_t *cursor)
{
    static const wm_bus_outer_link_t as_on_the_radio = {0};
    static const wm_bus_outer_link_t undecoded = {.dissect_content = leave_undecoded, .ci_name = "Wired M-Bus only"};
    frame_t *frame = packet->frame;
    const uint8_t *bytes = cursor->captured.bytes;
    bool is_long = bytes[0] == M_BUS_START_LONG;

    info_add(frame->info, frame->info->length ? ", " : "", "Wired frame");
    expert_add_info(frame->pinfo, cursor_add_item(cursor, hf_wired, is_long ? WIRED_LONG_CI : cursor->end), &ei_wired);
    if (!is_long)
        return;

    cursor->end -= M_BUS_TRAILER_LENGTH;

    uint8_t sum = m_bus_checksum(bytes + M_BUS_LONG_HEADER_LENGTH, cursor->end - M_BUS_LONG_HEADER_LENGTH);

    proto_tree_add_checksum(cursor->tree, cursor->tvb, cursor->end, hf_wired_checksum, hf_wired_checksum_status,
                            &ei_wired_checksum, frame->pinfo, sum, ENC_NA, PROTO_CHECKSUM_VERIFY);
    proto_tree_add_item(cursor->tree, hf_wired, cursor->tvb, cursor->end + 1, 1, ENC_NA);
    if (sum != bytes[cursor->end])
        warn_bad_checksum(frame);
    packet->outer_link = needs_wired_dissector(bytes[WIRED_LONG_CI]) ? &undecoded : &as_on_the_radio;
    wm_bus_dissect_behind_outer_link(packet, cursor);
}

void wm_bus_dissect_link(packet_t *packet, tvbuff_t *tvb)
{
    cursor_t cursor = cursor_over(packet->frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_LITTLE_ENDIAN);

    if (is_wired_frame(&cursor)) {
        dissect_wired_frame(packet, &cursor);
        return;
    }

    length_field_t length = wm_bus_dissect_length(packet, &cursor);

    if (add_control(&cursor) && wm_bus_add_link_address(packet, &cursor))
        dissect_behind_header(packet, &cursor);
    if (cursor.exhausted)
        packet->ends_early = true;
    wm_bus_check_length(packet, &length);
    cursor_add_rest(&length.excess, hf_excess);
}

void wm_bus_register_link(int proto)
{
    static hf_register_info hf[] = {
        {&hf_control, {"C field", "wm_bus.control", FT_UINT8, BASE_HEX, NULL, 0x0, "The kind of packet", HFILL}},
        {&hf_initiator, {"Initiator", "wm_bus.control.initiator", FT_BOOLEAN, 8, TFS(&tfs_yes_no), 0x40, NULL, HFILL}},
        {&hf_fcb, {"Frame count bit", "wm_bus.control.fcb", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_fcv, {"Frame count valid", "wm_bus.control.fcv", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_acd, {"Access demand", "wm_bus.control.acd", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_dfc, {"Data flow control", "wm_bus.control.dfc", FT_BOOLEAN, 8, NULL, 0x10, NULL, HFILL}},
        {&hf_function, {"Function", "wm_bus.control.function", FT_UINT8, BASE_HEX, NULL, 0x0F, NULL, HFILL}},
        {&hf_excess, {"Bytes behind the packet", "wm_bus.excess", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_wired,
         {"Wired link layer", "wm_bus.wired", FT_BYTES, BASE_NONE, NULL, 0x0,
          "The bytes around the application layer of a wired M-Bus frame", HFILL}},
        {&hf_wired_checksum, {"Checksum", "wm_bus.wired.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_wired_checksum_status,
         {"Checksum status", "wm_bus.wired.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_wired,
         {"wm_bus.wired.frame", PI_UNDECODED, PI_CHAT, "A wired M-Bus frame: the dissector m_bus decodes all of it",
          EXPFILL}},
        {&ei_wired_checksum, {"wm_bus.wired.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
