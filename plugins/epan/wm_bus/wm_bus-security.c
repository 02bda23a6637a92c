/* The security modes of the transport layer. Both are AES-CBC over whole blocks behind the header:
 *
 *     mode 5    the meter's key; the IV is its address, then the access number eight times
 *     mode 7    a key derived from the meter's and the AFL's counter; the IV is 0; the AFL has a MAC
 *
 *     7A 2A 00 10 05   2F 2F 04 13 9F 38 07 00 2F 2F 2F 2F 2F 2F 2F 2F   ...
 *     mode 5, 1 block  the block, once it is decrypted                   records that were never encrypted
 *
 * Clear text begins with 2F 2F. Logs often hold it under a header that still announces encryption, so where no key
 * fits, the bytes are tested as they stand.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "wm_bus/makers/maker.h"
#include "wm_bus/wm_bus-packet.h"

enum {
    DERIVATION_CMAC = 1,
    ALL_BLOCKS = 15,
    VERIFICATION_LENGTH = 2,
    MAX_MAC_PREFIX = 9, /* MCL, key information, counter and message length. */
};

enum {
    MCL_LENGTH = 0x40,
    MCL_COUNTER = 0x20,
    MCL_KEY_INFO = 0x10,
    MCL_TYPE = 0x0F,
};

/* The first byte of the key derivation's input. */
enum {
    DERIVE_CIPHER_KEY = 0x00,
    DERIVE_MAC_KEY = 0x01,
    DERIVE_TO_METER = 0x10,
};

static int hf_unencrypted = -1;
static int hf_verification = -1;
static int hf_mac_status = -1;

static expert_field ei_mac = EI_INIT;
static expert_field ei_blocks_missing = EI_INIT;

static bool derive_key(const packet_t *packet, const uint8_t *master, uint8_t purpose, uint8_t key[AES_BLOCK])
{
    uint8_t input[AES_BLOCK];

    memset(input, 0x07, sizeof input);
    input[0] = purpose | (packet->tpl.to_meter ? DERIVE_TO_METER : 0);
    memcpy(input + 1, packet->afl.fields.counter, 4);
    memcpy(input + 5, packet->meter + ADDRESS_ID, 4);
    return aes_cmac(master, input, sizeof input, key);
}

static bool can_derive_keys(const packet_t *packet)
{
    return packet->tpl.mode == MODE_DERIVED_CBC && packet->tpl.key_derivation == DERIVATION_CMAC &&
           packet->afl.fields.counter;
}

static bool can_check_mac(const packet_t *packet)
{
    static const int cmac_sizes[MCL_TYPE + 1] = {[3] = 2, [4] = 4, [5] = 8, [6] = 12, [7] = 16};
    const afl_t *afl = &packet->afl;

    return can_derive_keys(packet) && afl->mac.tvb && afl->fields.control && !afl->is_partial &&
           cmac_sizes[*afl->fields.control & MCL_TYPE] == cursor_left(&afl->mac);
}

static int append_if(bool wanted, uint8_t *to, const uint8_t *from, int length)
{
    if (!wanted || !from)
        return 0;
    memcpy(to, from, length);
    return length;
}

/* The cursor ends where the message does. */
static bool compute_mac(const packet_t *packet, const cursor_t *cursor, const uint8_t *master, uint8_t mac[AES_BLOCK])
{
    const afl_fields_t *afl = &packet->afl.fields;
    int length = cursor->end - packet->tpl.start;
    uint8_t *input = wmem_alloc(packet->frame->pinfo->pool, MAX_MAC_PREFIX + length);
    uint8_t key[AES_BLOCK];
    int used = append_if(true, input, afl->control, 1);

    used += append_if(*afl->control & MCL_KEY_INFO, input + used, afl->key_info, 2);
    used += append_if(*afl->control & MCL_COUNTER, input + used, afl->counter, 4);
    used += append_if(*afl->control & MCL_LENGTH, input + used, afl->message_length, 2);
    tvb_memcpy(cursor->tvb, input + used, packet->tpl.start, length);
    return derive_key(packet, master, DERIVE_MAC_KEY, key) && aes_cmac(key, input, used + length, mac);
}

static proto_item *add_mac_status(packet_t *packet, proto_checksum_enum_e status)
{
    cursor_t *mac = &packet->afl.mac;
    proto_item *item = add_generated_uint(mac->tree, hf_mac_status, mac->tvb, mac->offset, cursor_left(mac), status);

    mac->tvb = NULL;
    return item;
}

/* Tries `key` and those chained to it. */
static bool mac_holds(const packet_t *packet, const cursor_t *cursor, const meter_key_t *key)
{
    const cursor_t *sent = &packet->afl.mac;
    uint8_t mac[AES_BLOCK];

    for (; key; key = key->next) {
        if (compute_mac(packet, cursor, key->bytes, mac) &&
            tvb_memeql(sent->tvb, sent->offset, mac, cursor_left(sent)) == 0)
            return true;
    }
    return false;
}

/* For a key that is taken to be right, so that a bad MAC is damage. It may be NULL. */
static void check_mac(packet_t *packet, cursor_t *cursor, const meter_key_t *key)
{
    static const trouble_t bad_mac = {.kind = "damaged",
                                      .advice = "The packet was changed on its way: check the reception."};
    /* Some receivers append the RSSI, and count it in L. */
    bool has_tail = cursor_left(cursor) % AES_BLOCK != 0 && !packet->outer_link;
    cursor_t shorter = *cursor;

    if (!key || !can_check_mac(packet))
        return;
    shorter.end--;
    if (mac_holds(packet, cursor, key)) {
        add_mac_status(packet, PROTO_CHECKSUM_E_GOOD);
    } else if (has_tail && mac_holds(packet, &shorter, key)) {
        add_mac_status(packet, PROTO_CHECKSUM_E_GOOD);
        wm_bus_take_appended_byte(cursor);
    } else {
        wm_bus_warn(packet, add_mac_status(packet, PROTO_CHECKSUM_E_BAD), &ei_mac, &bad_mac, NULL);
        info_mark(packet->frame->info, "[bad MAC]");
        warn_bad_checksum(packet->frame);
    }
}

static const meter_key_t *users_keys(const packet_t *packet)
{
    const meter_key_t *key = wm_bus_first_key(packet, packet->meter);

    return key->is_public ? NULL : key;
}

static bool starts_with_fill(const uint8_t *bytes, int length)
{
    return length >= VERIFICATION_LENGTH && bytes[0] == DIF_FILL && bytes[1] == DIF_FILL;
}

/* A public key is tried on every packet, and gives 2F 2F by chance once in 65536. So the rest must fit too. */
static bool is_clear_text(const packet_t *packet, const uint8_t *clear, int length, const meter_key_t *key)
{
    if (!starts_with_fill(clear, length))
        return false;
    if (!key->is_public || clear[length - 1] == DIF_FILL || clear[VERIFICATION_LENGTH] == DIF_MANUFACTURER)
        return true;
    return wm_bus_has_model(packet, PLACE_PAYLOAD) || wm_bus_judge_records(clear, length) >= RECORDS_TYPICAL;
}

typedef struct {
    const uint8_t *bytes;
    uint8_t *clear;
    int length;
} blocks_t;

static bool key_fits(const packet_t *packet, const meter_key_t *key, const void *context)
{
    const blocks_t *blocks = context;
    bool is_derived = packet->tpl.mode == MODE_DERIVED_CBC;
    uint8_t iv[AES_BLOCK] = {0};
    uint8_t derived[AES_BLOCK];

    if (!is_derived)
        wm_bus_make_iv(packet->meter, packet->tpl.access_number, iv);
    else if (!derive_key(packet, key->bytes, DERIVE_CIPHER_KEY, derived))
        return false;
    return aes_decrypt_cbc(is_derived ? derived : key->bytes, iv, blocks->bytes, blocks->clear, blocks->length) &&
           is_clear_text(packet, blocks->clear, blocks->length, key);
}

/* Returns the key that fits, or NULL. */
static const meter_key_t *decrypt_blocks(const packet_t *packet, const uint8_t *bytes, uint8_t *clear, int length)
{
    const meter_key_t *key = wm_bus_first_key(packet, packet->meter);

    while (key && !key_fits(packet, key, &(blocks_t){.bytes = bytes, .clear = clear, .length = length}))
        key = wm_bus_next_key(packet, key);
    return key;
}

/* One ciphertext in 65536 begins with 2F 2F too, and may even parse. */
static bool seems_clear(const packet_t *packet, const cursor_t *cursor)
{
    const tpl_t *tpl = &packet->tpl;
    int length = cursor_left(cursor);
    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, length);

    if (packet->reception.receiver == WM_BUS_RECEIVER_LEFT_ENCRYPTED)
        return false;
    /* Some meters put other things where the mode belongs, and send records with no 2F 2F. */
    if (!starts_with_fill(bytes, length))
        return tpl->mode >= MODE_FIRST_RESERVED && tpl->content == CONTENT_RECORDS &&
               wm_bus_judge_records(bytes, length) == RECORDS_FLAWLESS;
    return packet->reception.receiver == WM_BUS_RECEIVER_DECRYPTED || tpl->content != CONTENT_RECORDS ||
           wm_bus_has_model(packet, PLACE_PAYLOAD) || wm_bus_judge_records(bytes, length) != RECORDS_IMPLAUSIBLE;
}

/* `encrypted` bytes are ciphertext, of which `whole` are whole blocks. Clear records may follow them. */
static bool decrypt_tpl(packet_t *packet, cursor_t *cursor, int encrypted, int whole)
{
    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, cursor_left(cursor));
    uint8_t *clear = wmem_alloc(packet->frame->pinfo->pool, cursor_left(cursor));
    const meter_key_t *key = decrypt_blocks(packet, bytes, clear, whole);

    if (!key)
        return false;
    check_mac(packet, cursor, key);
    encrypted = MIN(encrypted, cursor_left(cursor));

    int tail = cursor_left(cursor) - encrypted;

    wm_bus_note_decrypted(packet, cursor, encrypted, key);
    cursor_add_rest(cursor, hf_unencrypted);
    /* Behind part of a block the packet has ended, so there is no tail. */
    memcpy(clear + whole, bytes + encrypted, tail);
    *cursor = cursor_new_source(cursor, clear, whole + tail, "Decrypted payload");
    return true;
}

static int encrypted_length(packet_t *packet, const cursor_t *cursor)
{
    const tpl_t *tpl = &packet->tpl;
    int left = cursor_left(cursor);

    /* The count has four bits, which a reassembled message can outgrow. */
    if (tpl->blocks == ALL_BLOCKS && left >= (ALL_BLOCKS + 1) * AES_BLOCK)
        return left - left % AES_BLOCK;
    if (left < tpl->blocks * AES_BLOCK && tpl->blocks != ALL_BLOCKS && !packet->afl.is_partial) {
        packet->ends_early = true;
        wm_bus_warn(packet, packet->frame->item, &ei_blocks_missing, &wm_bus_cut_short, NULL);
    }
    return MIN(tpl->blocks * AES_BLOCK, left);
}

static bool open_blocks(packet_t *packet, cursor_t *cursor)
{
    int encrypted = encrypted_length(packet, cursor);
    int whole = encrypted - encrypted % AES_BLOCK;
    bool has_parameters = packet->tpl.mode == MODE_CBC || can_derive_keys(packet);

    if (has_parameters && whole && decrypt_tpl(packet, cursor, encrypted, whole))
        return true;
    if (seems_clear(packet, cursor)) {
        wm_bus_note_already_clear(packet);
        return true;
    }
    if (!whole) {
        wm_bus_note_cannot_decrypt(packet, cursor, encrypted, "there is no whole block");
    } else if (!has_parameters) {
        wm_bus_note_cannot_decrypt(packet, cursor, encrypted,
                                   packet->afl.fields.counter ? "the key derivation is unknown"
                                                              : "the message counter is missing");
    } else {
        blocks_t blocks = {.bytes = cursor_bytes(cursor, cursor->offset, whole),
                           .clear = wmem_alloc(packet->frame->pinfo->pool, whole),
                           .length = whole};

        /* With the wrong key a bad MAC is no sign of damage, and gets no warning of its own. */
        if (users_keys(packet) && can_check_mac(packet))
            add_mac_status(packet, mac_holds(packet, cursor, users_keys(packet)) ? PROTO_CHECKSUM_E_GOOD
                                                                                 : PROTO_CHECKSUM_E_BAD);
        wm_bus_try_other_keys(packet, key_fits, &blocks);
        wm_bus_note_no_key_fits(packet, cursor, encrypted);
    }
    return false;
}

static bool open_other_mode(packet_t *packet, cursor_t *cursor)
{
    if (cursor_left(cursor) == 0)
        return true;
    if (seems_clear(packet, cursor)) {
        wm_bus_note_already_clear(packet);
        return true;
    }
    wm_bus_note_cannot_decrypt(packet, cursor, cursor_left(cursor), "only security modes 5 and 7 are supported");
    return false;
}

/* Mode 5 with no blocks means clear text. But a header may be wrong, and ciphertext must not pass for readings. */
static bool hides_blocks(const packet_t *packet, const cursor_t *cursor)
{
    int left = cursor_left(cursor);
    uint8_t clear[AES_BLOCK];

    if (packet->tpl.mode != MODE_CBC || packet->tpl.blocks || left < AES_BLOCK)
        return false;

    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, left);

    return decrypt_blocks(packet, bytes, clear, AES_BLOCK) ||
           (packet->tpl.content == CONTENT_RECORDS && wm_bus_judge_records(bytes, left) == RECORDS_IMPLAUSIBLE);
}

/* What follows blocks that stay closed is clear, unless it is more of the same. */
static void skip_further_ciphertext(cursor_t *cursor)
{
    int left = cursor_left(cursor);

    if (left >= AES_BLOCK &&
        wm_bus_judge_records(cursor_bytes(cursor, cursor->offset, left), left) == RECORDS_IMPLAUSIBLE)
        cursor_undecoded(cursor);
}

static void add_verification(cursor_t *cursor)
{
    if (cursor_left(cursor) >= VERIFICATION_LENGTH &&
        starts_with_fill(cursor_bytes(cursor, cursor->offset, VERIFICATION_LENGTH), VERIFICATION_LENGTH))
        cursor_add(cursor, hf_verification, VERIFICATION_LENGTH);
}

bool wm_bus_open_tpl(packet_t *packet, cursor_t *cursor)
{
    tpl_t *tpl = &packet->tpl;
    bool in_blocks = tpl->mode == MODE_CBC || tpl->mode == MODE_DERIVED_CBC;

    if (hides_blocks(packet, cursor))
        tpl->blocks = ALL_BLOCKS;
    if (tpl->mode == MODE_NONE || (in_blocks && tpl->blocks == 0)) {
        if (can_check_mac(packet))
            check_mac(packet, cursor, users_keys(packet));
        /* Before records, 2F 2F is only fill. */
        if (wm_bus_has_model(packet, PLACE_PAYLOAD))
            add_verification(cursor);
        return true;
    }

    bool is_open = in_blocks ? open_blocks(packet, cursor) : open_other_mode(packet, cursor);

    if (is_open)
        add_verification(cursor);
    else
        skip_further_ciphertext(cursor);
    return is_open;
}

void wm_bus_finish_security(packet_t *packet)
{
    if (packet->afl.mac.tvb)
        add_mac_status(packet, PROTO_CHECKSUM_E_UNVERIFIED);
    wm_bus_add_decryption(packet);
}

void wm_bus_register_security(int proto)
{
    static hf_register_info hf[] = {
        {&hf_unencrypted,
         {"Unencrypted data", "wm_bus.unencrypted", FT_BYTES, BASE_NONE, NULL, 0x0, "What follows the encrypted blocks",
          HFILL}},
        {&hf_verification,
         {"Decryption check", "wm_bus.verification", FT_UINT16, BASE_HEX, NULL, 0x0, "Clear text begins with 2F 2F",
          HFILL}},
        {&hf_mac_status,
         {"MAC status", "wm_bus.mac.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_mac, {"wm_bus.mac.bad", PI_CHECKSUM, PI_ERROR, "Bad MAC", EXPFILL}},
        {&ei_blocks_missing,
         {"wm_bus.blocks_missing", PI_PROTOCOL, PI_WARN, "The packet is shorter than its encrypted blocks", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
