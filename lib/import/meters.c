/* Records meters' packets, and tells whether two are one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/meters.h"

#include <string.h>

#include "framing/m_bus.h"
#include "framing/weighing.h"
#include "framing/wimod.h"

#define PROTOCOL "wm_bus"
#define LOWEST_RSSI_TENTHS (-2000)

/* In a packet from its C field on, as L differs between the forms. */
enum {
    ADDRESS_LENGTH = 7, /* C, the manufacturer and the id. */
    AT_CI = 9,
    CI_ELL_ENCRYPTED = 0x8D,
    AT_ELL_PAYLOAD_CRC = 16,
    AT_FIRST_CIPHERTEXT = 14, /* Behind the shortest transport header. */
    FILLER = 0x2F,
};

int meters_rssi(part_t dbm)
{
    int64_t tenths = part_number(dbm, 10) < 0 ? -part_millionths((part_t){dbm.start + 1, dbm.length - 1}) / 100000 : 0;

    return tenths >= LOWEST_RSSI_TENTHS ? (int)tenths : 0;
}

bool meters_hides_damage(const uint8_t *bytes, size_t length, wm_bus_form_t promised)
{
    return wm_bus_is_damaged(bytes, length, promised) && wm_bus_find_crcs(bytes, length).form != promised;
}

bool meters_is_packet(const sighting_t *sighting)
{
    return sighting->protocol && g_str_equal(sighting->protocol, PROTOCOL);
}

/* The protocol of which the bytes are one whole frame, and whether that is intact. Else NULL. */
static const framer_t *serial_protocol(const uint8_t *bytes, size_t length, piece_kind_t *kind)
{
    size_t frame_length = 0;
    const framer_t *framer = weighing_marked_frame(bytes, length, &frame_length);

    if (framer && frame_length == length)
        return framer;

    piece_t wired = m_bus_framer.cut(bytes, length, DIRECTION_UNKNOWN);

    if (length == 1 || wired.length != length || (wired.kind != PIECE_FRAME && wired.kind != PIECE_BAD_FRAME))
        return NULL;
    *kind = wired.kind;
    return &m_bus_framer;
}

skip_t meters_add(line_t *line, reception_t reception, const uint8_t *bytes, size_t length)
{
    if (length == 0)
        return SKIP_CUT;

    sighting_t sighting = {
        .bytes = bytes,
        .length = length,
        .comment = reception.comment,
        .protocol = PROTOCOL,
        .piece = reception.is_damaged ? PIECE_BAD_FRAME : PIECE_FRAME,
        .detail = reception.detail,
        .rssi_tenths = reception.rssi_tenths,
    };
    const framer_t *serial = reception.is_damaged ? NULL : serial_protocol(bytes, length, &sighting.piece);
    bool is_cut = length <= bytes[0] && !wm_bus_counts_removed_crcs(bytes[0], length);

    if (serial)
        sighting.protocol = serial->name;
    else if (length < WM_BUS_HEADER_LENGTH)
        return SKIP_CUT;
    else if (is_cut && !reception.is_damaged)
        sighting.detail = DETAIL_PART;
    return line_add(line, &sighting);
}

skip_t meters_read_packet(void *state, const match_t *match, line_t *line)
{
    reception_t reception = {.detail = match->row->detail, .is_damaged = match_part(match, "damaged").start != NULL};
    part_t length = match_part(match, "length");
    part_t rssi = match_part(match, "rssi");
    int *level = state;
    bytes_t packet;

    if (level) {
        reception.rssi_tenths = *level;
        *level = 0;
    }
    if (!part_bytes(match_part(match, "packet"), &packet) || packet.length == 0 ||
        (length.start && (size_t)part_number(length, 10) != packet.length))
        return SKIP_CUT;
    if (rssi.start)
        reception.rssi_tenths = meters_rssi(rssi);
    /* Format A is longer than its L says. */
    if (reception.detail == DETAIL_WITH_CRCS)
        reception.is_damaged = meters_hides_damage(packet.data, packet.length,
                                                   packet.length > packet.data[0] + 1U ? WM_BUS_FORM_A : WM_BUS_FORM_B);
    return meters_add(line, reception, packet.data, packet.length);
}

typedef struct {
    uint8_t store[2 * WIMOD_MAX_PAYLOAD];
    const uint8_t *bytes; /* From the C field on, without CRCs. Of a stick's frame, its trailer follows. */
    size_t length;
} bare_t;

static void bare_of_packet(const sighting_t *packet, bare_t *bare)
{
    wm_bus_crcs_t crcs = wm_bus_find_crcs(packet->bytes, packet->length);

    bare->bytes = bare->store + 1;
    bare->length = MAX(wm_bus_remove_crcs(packet->bytes, &crcs, bare->store), 1) - 1;
}

/* False if the frame holds no packet with this address. */
static bool bare_in_frame(const sighting_t *frame, const uint8_t *address, bare_t *bare)
{
    size_t length = MIN(frame->length, sizeof bare->store);
    size_t bad_escape;

    if (g_str_equal(frame->protocol, wimod_framer.name))
        length = wimod_unescape(frame->bytes, length, bare->store, &bad_escape);
    else
        memcpy(bare->store, frame->bytes, length);
    for (size_t at = 0; at + ADDRESS_LENGTH <= length; at++) {
        if (memcmp(bare->store + at, address, ADDRESS_LENGTH) == 0) {
            bare->bytes = bare->store + at;
            bare->length = length - at;
            return true;
        }
    }
    return false;
}

static bool has_fillers_at(const bare_t *bare, size_t at)
{
    return at + 1 < bare->length && bare->bytes[at] == FILLER && bare->bytes[at + 1] == FILLER;
}

static bool has_clear_ell_payload(const bare_t *bare, size_t length)
{
    const uint8_t *crc = bare->bytes + AT_ELL_PAYLOAD_CRC;

    return length > AT_ELL_PAYLOAD_CRC + WM_BUS_CRC_LENGTH &&
           wm_bus_crc16(crc + WM_BUS_CRC_LENGTH, length - AT_ELL_PAYLOAD_CRC - WM_BUS_CRC_LENGTH) ==
               (crc[0] | crc[1] << 8);
}

/* The headers, which hold the access number, are the same up to the ciphertext. There just one of the two has the sign
 * of a right key: the payload's CRC in the extended link layer, and 2F 2F in the transport layer. */
static bool is_one_decrypted(const bare_t *a, const bare_t *b, size_t same, size_t length)
{
    if (same >= AT_ELL_PAYLOAD_CRC && a->bytes[AT_CI] == CI_ELL_ENCRYPTED &&
        has_clear_ell_payload(a, length) != has_clear_ell_payload(b, length))
        return true;
    if (same < AT_FIRST_CIPHERTEXT)
        return false;

    /* One byte of ciphertext may be 2F by chance. */
    size_t start =
        a->bytes[same - 1] == FILLER && !has_fillers_at(a, same) && !has_fillers_at(b, same) ? same - 1 : same;
    /* The security mode is in the last byte of the configuration word. Mode 7 has one byte more behind that. */
    bool is_encrypted = (a->bytes[start - 1] & 0x1F) != 0 || (a->bytes[start - 2] & 0x1F) == 7;

    return is_encrypted && has_fillers_at(a, start) != has_fillers_at(b, start);
}

bool meters_agree(const sighting_t *first, const sighting_t *second)
{
    const sighting_t *packet = meters_is_packet(first) ? first : second;
    const sighting_t *other = packet == first ? second : first;
    const uint8_t *address = packet->bytes + WM_BUS_AT_CONTROL;
    bare_t a;
    bare_t b;

    if (!meters_is_packet(other)) {
        if (!bare_in_frame(other, address, &b))
            return false;
    } else if (memcmp(other->bytes + WM_BUS_AT_CONTROL, address, ADDRESS_LENGTH) == 0) {
        bare_of_packet(other, &b);
    } else {
        return false;
    }
    bare_of_packet(packet, &a);

    size_t length = MIN(a.length, b.length);
    size_t same = 0;

    while (same < length && a.bytes[same] == b.bytes[same])
        same++;
    return same == length || is_one_decrypted(&a, &b, same, length);
}
