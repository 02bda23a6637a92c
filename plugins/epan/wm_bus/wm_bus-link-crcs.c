/* The L field, and the link layer's CRCs as receivers leave them. On the air a packet has one of two formats:
 *
 *     A    10 bytes, CRC | 16 bytes, CRC | ... | the rest, CRC     L counts no CRC
 *     B    up to 126 bytes, CRC | the rest, CRC                    L counts the CRCs
 *
 * The CRCs are MSB first. This is a link header alone, in format A:
 *
 *     09 47 2D 2C 68 45 23 71 1B 16  ED 10
 *
 * Most receivers remove the CRCs and correct L. Others leave all CRCs, or only the last of format A with an L that is
 * off by 2, or remove those of format B and leave L. A CRC that stayed in would make a right key look wrong.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/wm_bus-packet.h"

enum {
    CRC_LENGTH = 2,
    FORMAT_A_BLOCK = 16,
    FORMAT_B_BLOCK = 126,
    MAX_BLOCKS = 17,
};

/* Bytes that a CRC follows. */
typedef struct {
    int start;
    int size;
    uint16_t crc; /* As it should be. */
} crc_block_t;

typedef struct {
    crc_block_t blocks[MAX_BLOCKS];
    int count;
    int good;   /* How many of the CRCs hold. */
    int length; /* Of all blocks, without the CRCs. */
    int end;    /* Behind the last CRC. */
} crc_layout_t;

static int hf_length = -1;
static int hf_format_a = -1;
static int hf_with_crcs = -1;
static int hf_crc = -1;
static int hf_crc_status = -1;

static expert_field ei_length = EI_INIT;
static expert_field ei_counts_crcs = EI_INIT;
static expert_field ei_crc = EI_INIT;

static bool crc_holds(const uint8_t *block, int size)
{
    return wm_bus_crc16(block, size) == pntohu16(block + size);
}

static void append_block(crc_layout_t *layout, const uint8_t *bytes, int size)
{
    crc_block_t block = {.start = layout->end, .size = size, .crc = wm_bus_crc16(bytes + layout->end, size)};

    layout->blocks[layout->count] = block;
    layout->count++;
    if (block.crc == pntohu16(bytes + block.start + size))
        layout->good++;
    layout->length += size;
    layout->end += size + CRC_LENGTH;
}

/* Takes the whole blocks of a packet that is cut short. */
static bool find_format_a(const uint8_t *bytes, int available, int announced, crc_layout_t *layout)
{
    int size = LINK_HEADER_LENGTH;

    if (announced < LINK_HEADER_LENGTH || available == announced)
        return false;
    *layout = (crc_layout_t){0};
    while (size > 0 && layout->end + size + CRC_LENGTH <= available) {
        append_block(layout, bytes, size);
        size = MIN(FORMAT_A_BLOCK, announced - layout->length);
    }

    bool length_fits = layout->length == announced && layout->end == available;

    return layout->good > 0 && (length_fits || crc_holds(bytes, LINK_HEADER_LENGTH));
}

/* A packet of one block whose CRC fails cannot be told from one without a CRC. */
static bool find_format_b(const uint8_t *bytes, int available, int announced, crc_layout_t *layout)
{
    int first = MIN(announced - CRC_LENGTH, FORMAT_B_BLOCK);
    int second = announced - first - 2 * CRC_LENGTH;

    if (first < LINK_HEADER_LENGTH || available < announced || (first + CRC_LENGTH < announced && second <= 0))
        return false;
    layout->count = 0;
    layout->good = 0;
    layout->length = 0;
    layout->end = 0;
    append_block(layout, bytes, first);
    if (second > 0)
        append_block(layout, bytes, second);
    return layout->good > 0;
}

/* The size of format A's last block if only its CRC is left, or 0. L counts that CRC, or not, or is 2 smaller yet. */
static int find_last_block(const uint8_t *bytes, int available, int announced)
{
    int length = available - CRC_LENGTH;
    int surplus = available - announced;

    if (length <= LINK_HEADER_LENGTH || length > MAX_PACKET_LENGTH || (surplus != 0 && surplus != 2 && surplus != 4))
        return 0;

    int size = (length - LINK_HEADER_LENGTH - 1) % FORMAT_A_BLOCK + 1;

    return crc_holds(bytes + length - size, size) ? size : 0;
}

static void add_crc(const cursor_t *cursor, int offset, uint16_t crc)
{
    proto_tree_add_checksum(cursor->tree, cursor->tvb, offset, hf_crc, hf_crc_status, &ei_crc, cursor->frame->pinfo,
                            crc, ENC_BIG_ENDIAN, PROTO_CHECKSUM_VERIFY);
}

/* Leaves the cursor over the blocks alone. `hf` is for the packet as it came. */
static void strip_crcs(cursor_t *cursor, const crc_layout_t *layout, int hf)
{
    uint8_t *bare = wmem_alloc(cursor->frame->pinfo->pool, layout->length);
    int used = 0;

    proto_tree_add_item(cursor->tree, hf, cursor->tvb, 0, layout->end, ENC_NA);
    for (const crc_block_t *block = layout->blocks; block < layout->blocks + layout->count; block++) {
        memcpy(bare + used, cursor->captured.bytes + block->start, block->size);
        used += block->size;
        add_crc(cursor, block->start + block->size, block->crc);
    }
    if (layout->good < layout->count)
        warn_bad_checksum(cursor->frame);
    *cursor = cursor_new_source(cursor, bare, layout->length, "Packet without CRCs");
}

/* Returns where the packet ends in the bytes as they came, or 0 if they have no CRC. */
static int remove_crcs(cursor_t *cursor, int announced, bool *is_cut_short)
{
    const uint8_t *bytes = cursor->captured.bytes;
    int available = cursor->end;
    crc_layout_t layout;

    if (cursor->captured.length < available)
        return 0;
    if (find_format_a(bytes, available, announced, &layout)) {
        *is_cut_short = layout.length < announced;
        strip_crcs(cursor, &layout, layout.good == layout.count ? hf_format_a : hf_with_crcs);
        return layout.end;
    }
    if (find_format_b(bytes, available, announced, &layout)) {
        strip_crcs(cursor, &layout, hf_with_crcs);
        return layout.end;
    }
    if (find_last_block(bytes, available, announced)) {
        cursor->end -= CRC_LENGTH;
        add_crc(cursor, cursor->end, pntohu16(bytes + cursor->end));
        return available;
    }
    return 0;
}

/* Whether just the CRCs of format B are missing. */
static bool counts_removed_crcs(int announced, int available)
{
    int missing = announced - available;

    return missing == CRC_LENGTH || (missing == 2 * CRC_LENGTH && available > FORMAT_B_BLOCK);
}

length_field_t wm_bus_dissect_length(cursor_t *cursor)
{
    length_field_t length = {.matches = true, .excess = *cursor};
    bool is_cut_short = false;

    if (!cursor_need(cursor, 1, "the L field"))
        return length;
    length.announced = 1 + (int)cursor_peek(cursor, 1);

    int end_with_crcs = remove_crcs(cursor, length.announced, &is_cut_short);

    length.item = cursor_add_item(cursor, hf_length, 1);
    length.found = cursor->end;
    if (end_with_crcs) {
        length.matches = !is_cut_short;
        length.excess.offset = end_with_crcs;
    } else {
        length.matches = length.announced == length.found;
        length.may_count_crcs = counts_removed_crcs(length.announced, length.found);
        cursor->end = MIN(length.announced, length.found);
        length.excess.offset = cursor->end;
    }
    return length;
}

void wm_bus_check_length(const packet_t *packet, const length_field_t *length)
{
    packet_info *pinfo = packet->frame->pinfo;

    if (length->may_count_crcs && !packet->ends_early)
        expert_add_info_format(pinfo, length->item, &ei_counts_crcs,
                               "The L field counts %d more bytes, taken to be the CRC that the receiver removed",
                               length->announced - length->found);
    else if (!length->matches)
        expert_add_info_format(pinfo, length->item, &ei_length, "The L field counts %d bytes, but %d follow it",
                               length->announced - 1, length->found - 1);
}

void wm_bus_register_link_crcs(int proto)
{
    static hf_register_info hf[] = {
        {&hf_length, {"L field", "wm_bus.length", FT_UINT8, BASE_DEC, NULL, 0x0, "How many bytes follow", HFILL}},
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
