/* The L field, and the CRCs that a receiver has left in. lib/framing/wm_bus.c finds them; here they are shown, and
 * taken out of the packet.
 *
 *     09  47 2D 2C 68 45 23 71 1B 16  ED 10
 *     L   the rest of the header      CRC
 *
 * The last two bytes of a packet without CRCs pass for one twice in 65536 times, which in a block of flats is daily.
 * So a lone CRC stays in the packet if L counts it and the content needs it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/wm_bus-packet.h"

static int hf_length = -1;
static int hf_appended = -1;
static int hf_format_a = -1;
static int hf_with_crcs = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;

static expert_field ei_length = EI_INIT;
static expert_field ei_counts_crcs = EI_INIT;
static expert_field ei_crc = EI_INIT;

static void add_crcs(const cursor_t *cursor, const wm_bus_crcs_t *crcs)
{
    for (const wm_bus_block_t *block = crcs->blocks; block < crcs->blocks + crcs->count; block++)
        proto_tree_add_checksum(cursor->tree, cursor->tvb, block->start + block->size, hf_crc, hf_crc_status, &ei_crc,
                                cursor->frame->pinfo, block->crc, ENC_BIG_ENDIAN, PROTO_CHECKSUM_VERIFY);
    if (crcs->good < crcs->count)
        warn_bad_checksum(cursor->frame);
}

/* Leaves the cursor over the packet without its CRCs. */
static void strip_crcs(cursor_t *cursor, const wm_bus_crcs_t *crcs)
{
    if (crcs->form == WM_BUS_FORM_LAST_CRC) {
        add_crcs(cursor, crcs);
        cursor->end = (int)crcs->length;
        return;
    }

    bool is_valid_format_a = crcs->form == WM_BUS_FORM_A && crcs->good == crcs->count;
    uint8_t *bare = wmem_alloc(cursor->frame->pinfo->pool, crcs->length);

    proto_tree_add_item(cursor->tree, is_valid_format_a ? hf_format_a : hf_with_crcs, cursor->tvb, 0, (int)crcs->end,
                        ENC_NA);
    add_crcs(cursor, crcs);
    wm_bus_remove_crcs(cursor->captured.bytes, crcs, bare);
    *cursor = cursor_new_source(cursor, bare, (int)crcs->length, "Packet without CRCs");
}

/* Where the encrypted blocks end by the headers, or 0 if there are none. */
static int find_end_of_blocks(const uint8_t *bytes, int length, bool *has_afl)
{
    int at = WM_BUS_HEADER_LENGTH;

    if (at < length && (bytes[at] == CI_ELL_SHORT || bytes[at] == CI_ELL_RECEIVER))
        at += wm_bus_ell_length(bytes[at]);
    *has_afl = at + 1 < length && bytes[at] == CI_AFL;
    if (*has_afl)
        at += 2 + bytes[at + 1];

    const ci_t *ci = at < length ? wm_bus_transport_ci(bytes[at]) : NULL;

    if (!ci || ci->header == HEADER_NONE)
        return 0;
    at += 1 + (ci->header == HEADER_LONG ? WM_BUS_ADDRESS_LENGTH : 0) + SHORT_HEADER_LENGTH;
    if (at > length)
        return 0;

    unsigned mode = bytes[at - 1] & 0x1F;
    int blocks = bytes[at - 2] >> 4;

    if (mode == MODE_DERIVED_CBC)
        return at + 1 + blocks * AES_BLOCK;
    return mode == MODE_CBC && blocks ? at + blocks * AES_BLOCK : 0;
}

static bool are_whole_records(const uint8_t *bytes, int start, int end)
{
    for (int at = start; at < end;) {
        mbus_record_t record = wm_bus_parse_record(bytes + at, end - at);

        if (record.kind >= RECORD_BROKEN)
            return false;
        at += record.length;
    }
    return true;
}

static bool is_chance(const packet_t *packet, const uint8_t *bytes, int length, const wm_bus_crcs_t *crcs)
{
    if (crcs->good != 1 || length != 1 + bytes[0])
        return false;
    if (packet->reception.removes_crcs || wm_bus_ell_holds(packet, bytes, length))
        return true;

    bool has_afl;
    int end = find_end_of_blocks(bytes, length, &has_afl);
    int without = (int)crcs->length;

    if (end == 0 || end > length)
        return false;
    /* The MAC also covers the clear records behind the blocks. */
    return end > without ||
           (has_afl && are_whole_records(bytes, end, length) && !are_whole_records(bytes, end, without));
}

void wm_bus_take_appended_byte(cursor_t *cursor)
{
    cursor->end--;
    proto_tree_add_item(cursor->tree, hf_appended, cursor->tvb, cursor->end, 1, ENC_NA);
}

length_field_t wm_bus_dissect_length(const packet_t *packet, cursor_t *cursor)
{
    length_field_t length = {.matches = true, .excess = *cursor};

    if (!cursor_need(cursor, 1, "the L field"))
        return length;

    uint8_t l_field = (uint8_t)cursor_peek(cursor, 1);
    bool is_all_captured = cursor->captured.length >= cursor->end;
    wm_bus_crcs_t crcs = wm_bus_find_crcs(cursor->captured.bytes, is_all_captured ? cursor->end : 0);

    if (is_chance(packet, cursor->captured.bytes, cursor->end, &crcs))
        crcs.form = WM_BUS_FORM_BARE;
    if (crcs.form != WM_BUS_FORM_BARE)
        strip_crcs(cursor, &crcs);
    length.item = cursor_add_item(cursor, hf_length, 1);
    length.announced = 1 + l_field;
    length.found = cursor->end;
    if (crcs.form != WM_BUS_FORM_BARE) {
        length.matches = !crcs.is_cut_short;
        length.excess.offset = (int)crcs.end;
    } else {
        length.matches = length.announced == length.found;
        length.may_count_crcs = wm_bus_counts_removed_crcs(l_field, length.found);
        cursor->end = MIN(length.announced, length.found);
        length.excess.offset = cursor->end;
    }
    return length;
}

void wm_bus_check_length(const packet_t *packet, const length_field_t *length)
{
    bool counts_crcs = length->may_count_crcs && !packet->ends_early;

    if (length->matches)
        return;
    proto_item_append_text(length->item, " (but %d bytes follow)", length->found - 1);
    wm_bus_warn(packet, length->item, counts_crcs ? &ei_counts_crcs : &ei_length,
                counts_crcs ? NULL : &wm_bus_cut_short, NULL);
}

void wm_bus_register_link_crcs(int proto)
{
    static hf_register_info hf[] = {
        {&hf_length, {"L field", "wm_bus.length", FT_UINT8, BASE_DEC, NULL, 0x0, "How many bytes follow", HFILL}},
        {&hf_appended,
         {"Appended by the receiver", "wm_bus.appended", FT_UINT8, BASE_HEX, NULL, 0x0,
          "L counts this byte, but the payload CRC or the MAC holds without it. Usually the signal strength", HFILL}},
        {&hf_format_a,
         {"Packet with valid CRCs (format A)", "wm_bus.format_a", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_with_crcs,
         {"Packet with CRCs", "wm_bus.with_crcs", FT_BYTES, BASE_NONE, NULL, 0x0,
          "A packet of format B, or a damaged one of format A, as it was on the air", HFILL}},
        {&hf_crc,
         {"Link CRC", "wm_bus.crc", FT_UINT16, BASE_HEX, NULL, 0x0,
          "A CRC of the link layer that the receiver has left in", HFILL}},
        {&hf_crc_status,
         {"Link CRC status", "wm_bus.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_length,
         {"wm_bus.length.mismatch", PI_PROTOCOL, PI_WARN, "The L field does not match the packet", EXPFILL}},
        {&ei_counts_crcs,
         {"wm_bus.length.counts_crc", PI_ASSUMPTION, PI_NOTE,
          "The L field is taken to count a CRC that the receiver removed", EXPFILL}},
        {&ei_crc, {"wm_bus.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad link CRC", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
