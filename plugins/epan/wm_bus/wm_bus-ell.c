/* The extended link layer (ELL) of Wireless M-Bus, and its encryption with AES-CTR.
 *
 *     8D  20       55             [8 bytes]   E3 CD AB 21     [2 bytes]    ...
 *     CI  control  access number  addressee   session number  payload CRC  the next layer
 *
 * CI 8E and 8F have the addressee, 8D and 8F the session number and the CRC. The session number 21ABCDE3 has 1 in its
 * top three bits, so all from the CRC on is encrypted. The CRC covers the rest of the packet, and tells whether a key
 * fits.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "wm_bus/wm_bus-packet.h"

enum {
    CI_HAS_SESSION = 0x01,
    CI_HAS_ADDRESSEE = 0x02,
    CONTROL_HOP = 0x10,
    SET_BY_REPEATERS = 0x12, /* The hop and repeated-access bits of the control byte. */
    SESSION_CIPHER_SHIFT = 29,
    CIPHER_AES_CTR = 1,
    SHORT_ELL_LENGTH = 3,
    SESSION_LENGTH = 4,
};

static int hf_ell_control = -1;
static int hf_ell_bidirectional = -1;
static int hf_ell_fast = -1;
static int hf_ell_synchronous = -1;
static int hf_ell_hop = -1;
static int hf_ell_priority = -1;
static int hf_ell_accessible = -1;
static int hf_ell_repeated = -1;
static int hf_ell_delay = -1;
static int hf_ell_access_number = -1;
static int hf_receiver_manufacturer = -1;
static int hf_receiver_id = -1;
static int hf_receiver_version = -1;
static int hf_receiver_type = -1;
static int hf_ell_session_number = -1;
static int hf_ell_encryption = -1;
static int hf_ell_minutes = -1;
static int hf_ell_session = -1;
static int hf_ell_crc = -1;
static int hf_ell_crc_status = -1;

static expert_field ei_ell_crc = EI_INIT;

static const value_string ell_encryptions[] = {
    {0, "None"},
    {1, "AES-CTR"},
    {0, NULL},
};

static void dissect_addressee(packet_t *packet, cursor_t *cursor)
{
    static const layout_t layout[] = {
        {.hf = &hf_receiver_manufacturer, .size = 2, .custom = wm_bus_add_manufacturer},
        {.hf = &hf_receiver_id, .size = 4, .custom = wm_bus_add_id},
        {.hf = &hf_receiver_version, .size = 1},
        {.hf = &hf_receiver_type, .size = 1, .flags = LAYOUT_OPEN},
        {0},
    };
    int start = cursor->offset;

    if (!layout_walk(cursor, layout))
        return;
    tvb_memcpy(cursor->tvb, packet->addressee, start, WM_BUS_ADDRESS_LENGTH);
    wm_bus_name_ends(packet, packet->addressee);
}

static bool payload_crc_holds(const uint8_t *bytes, int length)
{
    return pletohu16(bytes) == wm_bus_crc16(bytes + WM_BUS_CRC_LENGTH, length - WM_BUS_CRC_LENGTH);
}

static void add_payload_crc(cursor_t *cursor)
{
    int length = cursor_left(cursor);
    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, length);
    uint16_t crc = wm_bus_crc16(bytes + WM_BUS_CRC_LENGTH, length - WM_BUS_CRC_LENGTH);

    proto_tree_add_checksum(cursor->tree, cursor->tvb, cursor->offset, hf_ell_crc, hf_ell_crc_status, &ei_ell_crc,
                            cursor->frame->pinfo, crc, ENC_LITTLE_ENDIAN, PROTO_CHECKSUM_VERIFY);
    cursor->offset += WM_BUS_CRC_LENGTH;
    if (crc != pletohu16(bytes))
        warn_bad_checksum(cursor->frame);
}

/* How many of the bytes the payload CRC is part of, or 0 if it fails. Some receivers append the RSSI, and count it in
 * L. */
static int checked_length(const uint8_t *bytes, int length)
{
    if (payload_crc_holds(bytes, length))
        return length;
    return length > WM_BUS_CRC_LENGTH + 1 && payload_crc_holds(bytes, length - 1) ? length - 1 : 0;
}

/* From the payload CRC on. */
typedef struct {
    const uint8_t *bytes;
    int length;
    uint8_t counter[AES_BLOCK];
    uint8_t *clear;
} payload_t;

static payload_t make_payload(const packet_t *packet, const uint8_t *bytes, int length, const uint8_t *sender,
                              uint8_t control, uint32_t session)
{
    payload_t payload = {.bytes = bytes, .length = length, .clear = wmem_alloc(packet->frame->pinfo->pool, length)};

    memcpy(payload.counter, sender, WM_BUS_ADDRESS_LENGTH);
    payload.counter[WM_BUS_ADDRESS_LENGTH] = control & ~SET_BY_REPEATERS;
    phtoleu32(payload.counter + WM_BUS_ADDRESS_LENGTH + 1, session);
    return payload;
}

/* Returns as checked_length() does. A public key is tried on every packet, and passes the CRC by chance. So the next
 * CI must fit too. */
static int decrypt_payload(const payload_t *payload, const meter_key_t *key)
{
    if (!aes_decrypt_ctr(key->bytes, payload->counter, payload->bytes, payload->clear, payload->length))
        return 0;

    int ci = payload->length > WM_BUS_CRC_LENGTH ? payload->clear[WM_BUS_CRC_LENGTH] : -1;
    bool has_usual_ci = ci >= CI_RECORDS && ci <= CI_RECORDS_SHORT;

    return key->is_public && !has_usual_ci ? 0 : checked_length(payload->clear, payload->length);
}

int wm_bus_ell_length(uint8_t ci)
{
    return SHORT_ELL_LENGTH + (ci & CI_HAS_ADDRESSEE ? WM_BUS_ADDRESS_LENGTH : 0) +
           (ci & CI_HAS_SESSION ? SESSION_LENGTH : 0);
}

bool wm_bus_ell_holds(const packet_t *packet, const uint8_t *bytes, int length)
{
    const uint8_t *ell = bytes + WM_BUS_HEADER_LENGTH;
    const uint8_t *sender = bytes + WM_BUS_AT_ADDRESS;

    if (length <= WM_BUS_HEADER_LENGTH || (ell[0] != CI_ELL_SESSION && ell[0] != CI_ELL_FULL))
        return false;

    int start = WM_BUS_HEADER_LENGTH + wm_bus_ell_length(ell[0]);

    if (length - start < WM_BUS_CRC_LENGTH)
        return false;

    uint32_t session = pletohu32(bytes + start - SESSION_LENGTH);
    payload_t payload = make_payload(packet, bytes + start, length - start, sender, ell[1], session);

    for (const meter_key_t *key = wm_bus_first_key(packet, sender); key; key = wm_bus_next_key(packet, key)) {
        if (decrypt_payload(&payload, key) == payload.length)
            return true;
    }
    return payload_crc_holds(payload.bytes, payload.length);
}

static bool key_fits(const packet_t *packet _U_, const meter_key_t *key, const void *payload)
{
    return decrypt_payload(payload, key) != 0;
}

/* If a key fits, leaves the cursor over the clear bytes. */
static bool try_keys(packet_t *packet, cursor_t *cursor, const payload_t *payload)
{
    for (const meter_key_t *key = wm_bus_first_key(packet, packet->sender); key; key = wm_bus_next_key(packet, key)) {
        int checked = decrypt_payload(payload, key);

        if (!checked)
            continue;
        if (checked < payload->length)
            wm_bus_take_appended_byte(cursor);
        wm_bus_note_decrypted(packet, cursor, checked, key);
        *cursor = cursor_new_source(cursor, payload->clear, checked, "Decrypted ELL payload");
        return true;
    }
    return false;
}

/* The cursor is at the payload CRC. If the payload can be read, it is left at the clear form of that CRC. */
static bool open_payload(packet_t *packet, cursor_t *cursor, uint8_t control, uint32_t session)
{
    int length = cursor_left(cursor);
    unsigned cipher = session >> SESSION_CIPHER_SHIFT;
    payload_t payload =
        make_payload(packet, cursor_bytes(cursor, cursor->offset, length), length, packet->sender, control, session);

    if (cipher == CIPHER_AES_CTR && try_keys(packet, cursor, &payload))
        return true;

    bool may_be_clear = !cipher || packet->reception.receiver != WM_BUS_RECEIVER_LEFT_ENCRYPTED;
    int checked = may_be_clear ? checked_length(payload.bytes, length) : 0;

    if (checked && checked < length)
        wm_bus_take_appended_byte(cursor);
    if (!cipher)
        return true;
    if (checked) {
        wm_bus_note_already_clear(packet);
        return true;
    }
    if (cipher == CIPHER_AES_CTR) {
        wm_bus_try_other_keys(packet, key_fits, &payload);
        wm_bus_note_no_key_fits(packet, cursor, length);
    } else {
        wm_bus_note_cannot_decrypt(packet, cursor, length, "the ELL names an unknown cipher");
    }
    return false;
}

bool wm_bus_dissect_ell(packet_t *packet, cursor_t *cursor)
{
    static int *const control_bits[] = {&hf_ell_bidirectional, &hf_ell_fast,     &hf_ell_synchronous,
                                        &hf_ell_hop,           &hf_ell_priority, &hf_ell_accessible,
                                        &hf_ell_repeated,      &hf_ell_delay,    NULL};
    static int *const session_bits[] = {&hf_ell_encryption, &hf_ell_minutes, &hf_ell_session, NULL};
    uint32_t ci = cursor_peek(cursor, 1);
    uint32_t control;
    uint32_t access_number;
    uint32_t session = 0;
    int start = wm_bus_begin_layer(cursor, "Extended link layer");

    cursor_add_bits(cursor, hf_ell_control, 1, control_bits, &control);
    packet->relay.has_access_number = cursor_add_uint(cursor, hf_ell_access_number, 1, &access_number);
    packet->relay.access_number = (uint8_t)access_number;
    packet->relay.has_hopped = control & CONTROL_HOP;
    if (ci & CI_HAS_ADDRESSEE)
        dissect_addressee(packet, cursor);
    if (ci & CI_HAS_SESSION)
        cursor_add_bits(cursor, hf_ell_session_number, SESSION_LENGTH, session_bits, &session);
    wm_bus_end_layer(cursor, start);
    if (!(ci & CI_HAS_SESSION))
        return !cursor->exhausted;
    if (!cursor_need(cursor, WM_BUS_CRC_LENGTH, "the payload CRC"))
        return false;
    wm_bus_check_for_copy(packet, cursor);
    if (!open_payload(packet, cursor, (uint8_t)control, session))
        return false;
    add_payload_crc(cursor);
    return true;
}

void wm_bus_register_ell(int proto)
{
    static hf_register_info hf[] = {
        {&hf_ell_control, {"Communication control", "wm_bus.ell.control", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_ell_bidirectional, {"Bidirectional", "wm_bus.ell.bidirectional", FT_BOOLEAN, 8, NULL, 0x80, NULL, HFILL}},
        {&hf_ell_fast, {"Fast response", "wm_bus.ell.fast_response", FT_BOOLEAN, 8, NULL, 0x40, NULL, HFILL}},
        {&hf_ell_synchronous, {"Synchronous", "wm_bus.ell.synchronous", FT_BOOLEAN, 8, NULL, 0x20, NULL, HFILL}},
        {&hf_ell_hop, {"Relayed by a repeater", "wm_bus.ell.hop", FT_BOOLEAN, 8, NULL, CONTROL_HOP, NULL, HFILL}},
        {&hf_ell_priority, {"Priority", "wm_bus.ell.priority", FT_BOOLEAN, 8, NULL, 0x08, NULL, HFILL}},
        {&hf_ell_accessible, {"Accessible", "wm_bus.ell.accessible", FT_BOOLEAN, 8, NULL, 0x04, NULL, HFILL}},
        {&hf_ell_repeated, {"Repeated access", "wm_bus.ell.repeated_access", FT_BOOLEAN, 8, NULL, 0x02, NULL, HFILL}},
        {&hf_ell_delay, {"Extended delay", "wm_bus.ell.extended_delay", FT_BOOLEAN, 8, NULL, 0x01, NULL, HFILL}},
        {&hf_ell_access_number,
         {"Access number", "wm_bus.ell.access_number", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_manufacturer,
         {"Receiver's manufacturer", "wm_bus.ell.receiver.manufacturer", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_id, {"Receiver's id", "wm_bus.ell.receiver.id", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_version,
         {"Receiver's version", "wm_bus.ell.receiver.version", FT_UINT8, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_receiver_type,
         {"Receiver's device type", "wm_bus.ell.receiver.device_type", FT_UINT8, BASE_HEX, VALS(wm_bus_device_types),
          0x0, NULL, HFILL}},
        {&hf_ell_session_number,
         {"Session number", "wm_bus.ell.session_number", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_ell_encryption,
         {"Encryption", "wm_bus.ell.encryption", FT_UINT32, BASE_DEC, VALS(ell_encryptions), 0xE0000000, NULL, HFILL}},
        {&hf_ell_minutes, {"Minutes", "wm_bus.ell.minutes", FT_UINT32, BASE_DEC, NULL, 0x1FFFFFF0, NULL, HFILL}},
        {&hf_ell_session, {"Session", "wm_bus.ell.session", FT_UINT32, BASE_DEC, NULL, 0x0000000F, NULL, HFILL}},
        {&hf_ell_crc, {"Payload CRC", "wm_bus.ell.crc", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_ell_crc_status,
         {"Payload CRC status", "wm_bus.ell.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_ell_crc, {"wm_bus.ell.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad payload CRC", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
