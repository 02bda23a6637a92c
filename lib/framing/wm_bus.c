/* The link layer of Wireless M-Bus (EN 13757-4). On the air a packet has one of two formats:
 *
 *     A    10 bytes, CRC | 16 bytes, CRC | ... | the rest, CRC     L counts no CRC
 *     B    up to 126 bytes, CRC | the rest, CRC                    L counts the CRCs
 *
 * The CRCs are MSB first. This is a link header alone, in format A:
 *
 *     09  47  2D 2C         68 45 23 71  1B       16           ED 10
 *     L   C   manufacturer  id           version  device type  CRC
 *
 * Most receivers remove the CRCs and correct L. Others leave all CRCs, or only the last of format A with an L that is
 * off by 2, or remove those of format B and leave L. A CRC that stayed in would be read as data, and spoil the
 * decryption of its block.
 *
 * A packet has no marker, so where its CRCs are gone it is known by its header: C and the CI behind the header are few
 * codes, the manufacturer is three letters, and the id is usually decimal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "framing/wm_bus.h"

#include <string.h>

#define C_SEND_NO_REPLY 0x44

/* What each trait is worth, from the share of random bytes that have it. */
enum {
    BITS_USUAL_C = 8,
    BITS_KNOWN_C = 3,
    BITS_LETTERS = 1,
    BITS_DECIMAL_ID = 5,
    BITS_USUAL_CI = 5,
    BITS_KNOWN_CI = 1,
    BITS_CRC = 16,
    BITS_LENGTH = 8,
    BITS_ODD_LENGTH = 6,
    BITS_TO_BELIEVE = 12,
};

/* For the polynomial 3D65. */
static const uint16_t crc_table[256] = {
    0x0000, 0x3D65, 0x7ACA, 0x47AF, 0xF594, 0xC8F1, 0x8F5E, 0xB23B, 0xD64D, 0xEB28, 0xAC87, 0x91E2, 0x23D9, 0x1EBC,
    0x5913, 0x6476, 0x91FF, 0xAC9A, 0xEB35, 0xD650, 0x646B, 0x590E, 0x1EA1, 0x23C4, 0x47B2, 0x7AD7, 0x3D78, 0x001D,
    0xB226, 0x8F43, 0xC8EC, 0xF589, 0x1E9B, 0x23FE, 0x6451, 0x5934, 0xEB0F, 0xD66A, 0x91C5, 0xACA0, 0xC8D6, 0xF5B3,
    0xB21C, 0x8F79, 0x3D42, 0x0027, 0x4788, 0x7AED, 0x8F64, 0xB201, 0xF5AE, 0xC8CB, 0x7AF0, 0x4795, 0x003A, 0x3D5F,
    0x5929, 0x644C, 0x23E3, 0x1E86, 0xACBD, 0x91D8, 0xD677, 0xEB12, 0x3D36, 0x0053, 0x47FC, 0x7A99, 0xC8A2, 0xF5C7,
    0xB268, 0x8F0D, 0xEB7B, 0xD61E, 0x91B1, 0xACD4, 0x1EEF, 0x238A, 0x6425, 0x5940, 0xACC9, 0x91AC, 0xD603, 0xEB66,
    0x595D, 0x6438, 0x2397, 0x1EF2, 0x7A84, 0x47E1, 0x004E, 0x3D2B, 0x8F10, 0xB275, 0xF5DA, 0xC8BF, 0x23AD, 0x1EC8,
    0x5967, 0x6402, 0xD639, 0xEB5C, 0xACF3, 0x9196, 0xF5E0, 0xC885, 0x8F2A, 0xB24F, 0x0074, 0x3D11, 0x7ABE, 0x47DB,
    0xB252, 0x8F37, 0xC898, 0xF5FD, 0x47C6, 0x7AA3, 0x3D0C, 0x0069, 0x641F, 0x597A, 0x1ED5, 0x23B0, 0x918B, 0xACEE,
    0xEB41, 0xD624, 0x7A6C, 0x4709, 0x00A6, 0x3DC3, 0x8FF8, 0xB29D, 0xF532, 0xC857, 0xAC21, 0x9144, 0xD6EB, 0xEB8E,
    0x59B5, 0x64D0, 0x237F, 0x1E1A, 0xEB93, 0xD6F6, 0x9159, 0xAC3C, 0x1E07, 0x2362, 0x64CD, 0x59A8, 0x3DDE, 0x00BB,
    0x4714, 0x7A71, 0xC84A, 0xF52F, 0xB280, 0x8FE5, 0x64F7, 0x5992, 0x1E3D, 0x2358, 0x9163, 0xAC06, 0xEBA9, 0xD6CC,
    0xB2BA, 0x8FDF, 0xC870, 0xF515, 0x472E, 0x7A4B, 0x3DE4, 0x0081, 0xF508, 0xC86D, 0x8FC2, 0xB2A7, 0x009C, 0x3DF9,
    0x7A56, 0x4733, 0x2345, 0x1E20, 0x598F, 0x64EA, 0xD6D1, 0xEBB4, 0xAC1B, 0x917E, 0x475A, 0x7A3F, 0x3D90, 0x00F5,
    0xB2CE, 0x8FAB, 0xC804, 0xF561, 0x9117, 0xAC72, 0xEBDD, 0xD6B8, 0x6483, 0x59E6, 0x1E49, 0x232C, 0xD6A5, 0xEBC0,
    0xAC6F, 0x910A, 0x2331, 0x1E54, 0x59FB, 0x649E, 0x00E8, 0x3D8D, 0x7A22, 0x4747, 0xF57C, 0xC819, 0x8FB6, 0xB2D3,
    0x59C1, 0x64A4, 0x230B, 0x1E6E, 0xAC55, 0x9130, 0xD69F, 0xEBFA, 0x8F8C, 0xB2E9, 0xF546, 0xC823, 0x7A18, 0x477D,
    0x00D2, 0x3DB7, 0xC83E, 0xF55B, 0xB2F4, 0x8F91, 0x3DAA, 0x00CF, 0x4760, 0x7A05, 0x1E73, 0x2316, 0x64B9, 0x59DC,
    0xEBE7, 0xD682, 0x912D, 0xAC48,
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

uint16_t wm_bus_crc16(const uint8_t *bytes, size_t length)
{
    uint16_t crc = 0;

    for (size_t i = 0; i < length; i++)
        crc = (uint16_t)(crc << 8) ^ crc_table[crc >> 8 ^ bytes[i]];
    return (uint16_t)~crc;
}

static uint16_t sent_crc(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

bool wm_bus_crc_holds(const uint8_t *block, size_t size)
{
    return wm_bus_crc16(block, size) == sent_crc(block + size);
}

size_t wm_bus_whole_length(uint8_t l_field, wm_bus_form_t form)
{
    size_t announced = l_field + 1U;

    /* rtl_433 23.11 makes L 2 too small, and leaves a CRC. */
    if (form == WM_BUS_FORM_LAST_CRC)
        return announced + 2 + WM_BUS_CRC_LENGTH;
    if (form != WM_BUS_FORM_A)
        return announced;

    size_t data = announced > WM_BUS_HEADER_LENGTH ? announced - WM_BUS_HEADER_LENGTH : 0;
    size_t blocks = 1 + (data + WM_BUS_FORMAT_A_BLOCK - 1) / WM_BUS_FORMAT_A_BLOCK;

    return WM_BUS_HEADER_LENGTH + data + blocks * WM_BUS_CRC_LENGTH;
}

bool wm_bus_counts_removed_crcs(uint8_t l_field, size_t length)
{
    size_t with_one = length + WM_BUS_CRC_LENGTH;
    size_t with_two = with_one + WM_BUS_CRC_LENGTH;

    return l_field + 1U == with_one || (l_field + 1U == with_two && length > WM_BUS_FORMAT_B_BLOCK);
}

/* Takes the next `size` bytes as a block. If the bytes end before its CRC does, the packet is cut short. */
static void append_block(wm_bus_crcs_t *crcs, const uint8_t *bytes, size_t length, size_t size)
{
    if (crcs->is_cut_short || crcs->end + size + WM_BUS_CRC_LENGTH > length) {
        crcs->is_cut_short = true;
        return;
    }

    uint16_t crc = wm_bus_crc16(bytes + crcs->end, size);

    crcs->blocks[crcs->count] = (wm_bus_block_t){.start = (uint16_t)crcs->end, .size = (uint16_t)size, .crc = crc};
    crcs->count++;
    if (crc == sent_crc(bytes + crcs->end + size))
        crcs->good++;
    crcs->length += size;
    crcs->end += size + WM_BUS_CRC_LENGTH;
}

/* These two take the format for granted. They return false if it has no such L. */

static bool read_as_format_a(const uint8_t *bytes, size_t length, wm_bus_crcs_t *crcs)
{
    size_t announced = bytes[0] + 1U;

    if (announced < WM_BUS_HEADER_LENGTH)
        return false;
    *crcs = (wm_bus_crcs_t){.form = WM_BUS_FORM_A};
    append_block(crcs, bytes, length, WM_BUS_HEADER_LENGTH);
    while (crcs->length < announced && !crcs->is_cut_short)
        append_block(crcs, bytes, length, smaller(WM_BUS_FORMAT_A_BLOCK, announced - crcs->length));
    return true;
}

static bool read_as_format_b(const uint8_t *bytes, size_t length, wm_bus_crcs_t *crcs)
{
    size_t announced = bytes[0] + 1U;
    size_t first = smaller(announced, WM_BUS_FORMAT_B_BLOCK + WM_BUS_CRC_LENGTH); /* Both with their CRC. */
    size_t second = announced - first;
    bool second_is_empty = second > 0 && second <= WM_BUS_CRC_LENGTH;

    if (first < WM_BUS_HEADER_LENGTH + WM_BUS_CRC_LENGTH || second_is_empty)
        return false;
    *crcs = (wm_bus_crcs_t){.form = WM_BUS_FORM_B};
    append_block(crcs, bytes, length, first - WM_BUS_CRC_LENGTH);
    if (second > 0)
        append_block(crcs, bytes, length, second - WM_BUS_CRC_LENGTH);
    return true;
}

static bool has_header_crc(const uint8_t *bytes, size_t length)
{
    return length >= WM_BUS_HEADER_LENGTH + WM_BUS_CRC_LENGTH && wm_bus_crc_holds(bytes, WM_BUS_HEADER_LENGTH);
}

static bool find_format_a(const uint8_t *bytes, size_t length, wm_bus_crcs_t *crcs)
{
    bool has_format_a_length = length == wm_bus_whole_length(bytes[0], WM_BUS_FORM_A);
    /* One bare packet in 65536 has its header's CRC behind the header. So where L fits a bare packet, it takes a second
     * CRC to show that this is format A, cut short just there. */
    size_t needed = length == wm_bus_whole_length(bytes[0], WM_BUS_FORM_BARE) ? 2 : 1;

    if (!has_format_a_length && !has_header_crc(bytes, length))
        return false;
    return read_as_format_a(bytes, length, crcs) && crcs->good >= needed;
}

/* A packet of one block whose CRC fails cannot be told from one without a CRC. */
static bool find_format_b(const uint8_t *bytes, size_t length, wm_bus_crcs_t *crcs)
{
    return read_as_format_b(bytes, length, crcs) && crcs->good > 0;
}

/* L counts the CRC that is left, or does not, or is 2 smaller yet. */
static bool find_last_crc(const uint8_t *bytes, size_t length, wm_bus_crcs_t *crcs)
{
    size_t announced = bytes[0] + 1U;
    bool l_fits = length == announced || length == announced + WM_BUS_CRC_LENGTH ||
                  length == wm_bus_whole_length(bytes[0], WM_BUS_FORM_LAST_CRC);

    if (!l_fits || length <= WM_BUS_HEADER_LENGTH + WM_BUS_CRC_LENGTH || length > WM_BUS_MAX_LENGTH + WM_BUS_CRC_LENGTH)
        return false;

    size_t bare = length - WM_BUS_CRC_LENGTH;
    size_t last = (bare - WM_BUS_HEADER_LENGTH - 1) % WM_BUS_FORMAT_A_BLOCK + 1;

    if (!wm_bus_crc_holds(bytes + bare - last, last))
        return false;
    *crcs = (wm_bus_crcs_t){.form = WM_BUS_FORM_LAST_CRC, .count = 1, .good = 1, .length = bare, .end = length};
    crcs->blocks[0] = (wm_bus_block_t){.size = (uint16_t)bare, .crc = sent_crc(bytes + bare)};
    return true;
}

wm_bus_crcs_t wm_bus_find_crcs(const uint8_t *bytes, size_t length)
{
    wm_bus_crcs_t crcs;

    if (length == 0)
        return (wm_bus_crcs_t){.form = WM_BUS_FORM_BARE, .is_cut_short = true};
    if (find_format_a(bytes, length, &crcs) || find_format_b(bytes, length, &crcs) ||
        find_last_crc(bytes, length, &crcs))
        return crcs;

    size_t announced = bytes[0] + 1U;
    size_t end = smaller(length, announced);

    return (wm_bus_crcs_t){.form = WM_BUS_FORM_BARE, .length = end, .end = end, .is_cut_short = length < announced};
}

size_t wm_bus_remove_crcs(const uint8_t *bytes, const wm_bus_crcs_t *crcs, uint8_t *bare)
{
    size_t used = 0;

    if (crcs->form == WM_BUS_FORM_BARE)
        memmove(bare, bytes, crcs->length);
    for (size_t i = 0; i < crcs->count; i++) {
        memmove(bare + used, bytes + crcs->blocks[i].start, crcs->blocks[i].size);
        used += crcs->blocks[i].size;
    }
    return crcs->length;
}

bool wm_bus_is_damaged(const uint8_t *bytes, size_t length, wm_bus_form_t promised)
{
    wm_bus_crcs_t crcs;

    if (length == 0)
        return false;

    bool l_is_possible =
        promised == WM_BUS_FORM_A ? read_as_format_a(bytes, length, &crcs) : read_as_format_b(bytes, length, &crcs);

    return !l_is_possible || crcs.good < crcs.count;
}

static int control_bits(uint8_t control)
{
    static const uint8_t known[] = {0x00, 0x06, 0x08, 0x18, 0x28, 0x38, 0x40, 0x43, 0x46,
                                    0x47, 0x48, 0x53, 0x5A, 0x5B, 0x73, 0x7A, 0x7B, 0xC4};

    if (control == C_SEND_NO_REPLY)
        return BITS_USUAL_C;
    return memchr(known, control, sizeof known) ? BITS_KNOWN_C : 0;
}

static int ci_bits(uint8_t ci)
{
    static const uint8_t usual[] = {0x72, 0x78, 0x79, 0x7A, 0x8C, 0x8D, 0x90};

    if (memchr(usual, ci, sizeof usual))
        return BITS_USUAL_CI;
    return ci >= 0x50 && ci <= 0xC5 ? BITS_KNOWN_CI : 0;
}

static bool has_letters(const uint8_t *bytes)
{
    unsigned code = bytes[WM_BUS_AT_ADDRESS] | (unsigned)bytes[WM_BUS_AT_ADDRESS + 1] << 8;

    for (int letter = 0; letter < 3; letter++, code >>= 5) {
        if ((code & 0x1F) < 1 || (code & 0x1F) > 26)
            return false;
    }
    return true;
}

static bool has_decimal_id(const uint8_t *bytes)
{
    for (size_t i = WM_BUS_AT_ID; i < WM_BUS_AT_ID + WM_BUS_ID_LENGTH; i++) {
        if (bytes[i] >> 4 > 9 || (bytes[i] & 0xF) > 9)
            return false;
    }
    return true;
}

/* Format B without its CRC; format A with a damaged header; or rtl_433's. */
static bool has_odd_length(const uint8_t *bytes, size_t length)
{
    wm_bus_crcs_t crcs;

    return wm_bus_counts_removed_crcs(bytes[0], length) || length == wm_bus_whole_length(bytes[0], WM_BUS_FORM_A) ||
           find_last_crc(bytes, length, &crcs);
}

wm_bus_found_t wm_bus_packet_at(const uint8_t *bytes, size_t length)
{
    const wm_bus_found_t none = {0};

    if (length <= WM_BUS_HEADER_LENGTH || bytes[0] < WM_BUS_HEADER_LENGTH)
        return none;

    int control = control_bits(bytes[WM_BUS_AT_CONTROL]);

    if (!control || !has_letters(bytes))
        return none;

    bool is_format_a = length > WM_BUS_HEADER_LENGTH + WM_BUS_CRC_LENGTH && has_header_crc(bytes, length);
    int ci = ci_bits(bytes[WM_BUS_HEADER_LENGTH + (is_format_a ? WM_BUS_CRC_LENGTH : 0)]);
    size_t due = wm_bus_whole_length(bytes[0], is_format_a ? WM_BUS_FORM_A : WM_BUS_FORM_BARE);
    wm_bus_found_t found = {.length = smaller(length, due), .is_short = length < due};
    wm_bus_crcs_t crcs;

    if (!ci && !is_format_a)
        return none;
    found.bits = control + BITS_LETTERS + ci + (has_decimal_id(bytes) ? BITS_DECIMAL_ID : 0);
    if (is_format_a || find_format_b(bytes, length, &crcs))
        found.bits += BITS_CRC;
    if (length == due) {
        found.bits += BITS_LENGTH;
        found.fits = true;
    } else if (!is_format_a && has_odd_length(bytes, length)) {
        found = (wm_bus_found_t){.bits = found.bits + BITS_ODD_LENGTH, .length = length, .fits = true};
    }
    return found.bits >= BITS_TO_BELIEVE ? found : none;
}

wm_bus_found_t wm_bus_find_packet(const uint8_t *bytes, size_t length)
{
    /* Inside the bytes there are that many more places for chance. */
    int bits_of_place = 0;

    for (size_t places = length; places > 0; places /= 2)
        bits_of_place++;
    for (size_t at = 0; at < length; at++) {
        wm_bus_found_t found = wm_bus_packet_at(bytes + at, length - at);

        found.bits -= at > 0 ? bits_of_place : 0;
        found.offset = at;
        if (found.bits >= BITS_TO_BELIEVE)
            return found;
    }
    return (wm_bus_found_t){0};
}
