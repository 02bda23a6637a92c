/* Wireless M-Bus: opens encrypted payloads, and says why not. Logs often hold decrypted bytes under a header that still
 * announces encryption, so when no key fits, the bytes themselves are asked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>
#include <wsutil/to_str.h>

#include "wm_bus/wm_bus-crypto.h"
#include "wm_bus/wm_bus-packet.h"
#include "wm_bus/wm_bus-record.h"

enum {
    ELL_AES_CTR = 1,
    ELL_SET_BY_REPEATERS = 0x12, /* The hop and repeated-access bits. */
};

enum {
    MODE_CBC = 5,
    MODE_DERIVED_CBC = 7,
    MODE_FIRST_RESERVED = 16,
    DERIVATION_CMAC = 1,
    ALL_BLOCKS = 15,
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

static int hf_decryption = -1;
static int hf_encrypted = -1;
static int hf_unencrypted = -1;
static int hf_verification = -1;
static int hf_ell_crc = -1;
static int hf_ell_crc_status = -1;
static int hf_mac_status = -1;

static expert_field ei_ell_crc = EI_INIT;
static expert_field ei_mac = EI_INIT;
static expert_field ei_no_key = EI_INIT;
static expert_field ei_wrong_key = EI_INIT;
static expert_field ei_assumed = EI_INIT;
static expert_field ei_impossible = EI_INIT;
static expert_field ei_blocks_missing = EI_INIT;

const value_string wm_bus_decryption_names[] = {
    {DECRYPTION_NOT_ENCRYPTED, "Not encrypted"},
    {DECRYPTION_DONE, "Decrypted"},
    {DECRYPTION_NO_KEY, "No key"},
    {DECRYPTION_WRONG_KEY, "Wrong key"},
    {DECRYPTION_ASSUMED, "Already decrypted (assumed)"},
    {DECRYPTION_BY_RECEIVER, "Decrypted by the receiver"},
    {DECRYPTION_IMPOSSIBLE, "Cannot be decrypted"},
    {DECRYPTION_UNKNOWN, "Unknown format"},
    {0, NULL},
};

static const meter_key_t *keys_of(const packet_t *packet)
{
    return wm_bus_keys_of(pletohu32(packet->meter + ADDRESS_ID));
}

/* Shows the next `length` bytes as ciphertext. */
static proto_item *pass_encrypted(cursor_t *cursor, int length)
{
    cursor_t part = *cursor;

    part.end = cursor->offset += length;
    return cursor_add_rest(&part, hf_encrypted);
}

static bool give_up(packet_t *packet, cursor_t *cursor, int length, const char *reason)
{
    packet->decryption = DECRYPTION_IMPOSSIBLE;
    info_mark(packet->frame->info, "[encrypted]");
    expert_add_info_format(packet->frame->pinfo, pass_encrypted(cursor, length), &ei_impossible,
                           "Cannot be decrypted: %s", reason);
    return false;
}

static bool lack_key(packet_t *packet, cursor_t *cursor, int length)
{
    bool wrong = keys_of(packet) != NULL;

    packet->decryption = wrong ? DECRYPTION_WRONG_KEY : DECRYPTION_NO_KEY;
    info_mark(packet->frame->info, wrong ? "[wrong key]" : "[no key]");
    expert_add_info(packet->frame->pinfo, pass_encrypted(cursor, length), wrong ? &ei_wrong_key : &ei_no_key);
    return false;
}

static bool take_as_clear(packet_t *packet)
{
    if (packet->reception.receiver == WM_BUS_RECEIVER_DECRYPTED) {
        packet->decryption = DECRYPTION_BY_RECEIVER;
    } else {
        packet->decryption = DECRYPTION_ASSUMED;
        info_mark(packet->frame->info, "[already decrypted (assumed)]");
        expert_add_info(packet->frame->pinfo, packet->frame->item, &ei_assumed);
    }
    return true;
}

static bool ell_crc_holds(const uint8_t *bytes, int length)
{
    return pletohu16(bytes) == wm_bus_crc16(bytes + 2, length - 2);
}

static void add_ell_crc(packet_t *packet, cursor_t *cursor, bool known_good)
{
    int length = cursor_left(cursor);
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, length);
    uint16_t crc = known_good ? pletohu16(bytes) : wm_bus_crc16(bytes + 2, length - 2);

    proto_tree_add_checksum(cursor->tree, cursor->tvb, cursor->offset, hf_ell_crc, hf_ell_crc_status, &ei_ell_crc,
                            packet->frame->pinfo, crc, ENC_LITTLE_ENDIAN, PROTO_CHECKSUM_VERIFY);
    cursor->offset += 2;
    if (crc != pletohu16(bytes)) {
        packet->damaged = true;
        info_mark(packet->frame->info, "[bad payload CRC]");
    }
}

/* NULL if no key fits. */
static uint8_t *decrypt_ell(const packet_t *packet, const uint8_t *bytes, int length, uint8_t control, uint32_t session)
{
    const meter_key_t *key = keys_of(packet);
    uint8_t *clear = key ? wmem_alloc(packet->frame->pinfo->pool, length) : NULL;
    uint8_t counter[AES_BLOCK] = {0};

    memcpy(counter, packet->meter, WM_BUS_ADDRESS_LENGTH);
    counter[WM_BUS_ADDRESS_LENGTH] = control & ~ELL_SET_BY_REPEATERS;
    phtoleu32(counter + WM_BUS_ADDRESS_LENGTH + 1, session);
    for (; key; key = key->next) {
        if (wm_bus_decrypt_ctr(key->bytes, counter, bytes, clear, length) && ell_crc_holds(clear, length))
            return clear;
    }
    return NULL;
}

bool wm_bus_open_ell(packet_t *packet, cursor_t *cursor, uint8_t control, uint32_t session)
{
    int length = cursor_left(cursor);
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, length);
    unsigned encryption = session >> 29;
    const uint8_t *clear = encryption == ELL_AES_CTR ? decrypt_ell(packet, bytes, length, control, session) : NULL;

    if (clear) {
        packet->decryption = DECRYPTION_DONE;
        pass_encrypted(cursor, length);
        *cursor = cursor_new_source(cursor, clear, length, "Decrypted ELL payload");
    } else if (encryption && packet->reception.receiver != WM_BUS_RECEIVER_LEFT_ENCRYPTED &&
               ell_crc_holds(bytes, length)) {
        take_as_clear(packet);
    } else if (encryption) {
        return encryption == ELL_AES_CTR ? lack_key(packet, cursor, length)
                                         : give_up(packet, cursor, length, "the ELL names an unknown cipher");
    }
    add_ell_crc(packet, cursor, encryption != 0);
    return true;
}

static bool derive_key(const packet_t *packet, const tpl_t *tpl, const uint8_t *master, uint8_t purpose,
                       uint8_t key[AES_BLOCK])
{
    uint8_t input[AES_BLOCK];

    memset(input, 0x07, sizeof input);
    input[0] = purpose | (tpl->to_meter ? DERIVE_TO_METER : 0);
    memcpy(input + 1, packet->afl.counter, 4);
    memcpy(input + 5, packet->meter + ADDRESS_ID, 4);
    return wm_bus_cmac(master, input, sizeof input, key);
}

static bool can_derive_keys(const packet_t *packet, const tpl_t *tpl)
{
    return tpl->mode == MODE_DERIVED_CBC && tpl->key_derivation == DERIVATION_CMAC && packet->afl.counter;
}

static bool can_check_mac(const packet_t *packet, const tpl_t *tpl)
{
    static const int cmac_sizes[MCL_TYPE + 1] = {[3] = 2, [4] = 4, [5] = 8, [6] = 12, [7] = 16};
    const afl_t *afl = &packet->afl;

    return can_derive_keys(packet, tpl) && afl->mac.tvb && afl->control && !afl->fragment &&
           cmac_sizes[*afl->control & MCL_TYPE] == cursor_left(&afl->mac);
}

static int append_if(bool wanted, uint8_t *to, const uint8_t *from, int length)
{
    if (!wanted || !from)
        return 0;
    memcpy(to, from, length);
    return length;
}

static bool compute_mac(const packet_t *packet, const cursor_t *cursor, const tpl_t *tpl, const uint8_t *master,
                        uint8_t mac[AES_BLOCK])
{
    const afl_t *afl = &packet->afl;
    uint8_t input[UINT8_MAX + 1]; /* It is made of parts of one packet. */
    uint8_t key[AES_BLOCK];
    int used = append_if(true, input, afl->control, 1);

    used += append_if(*afl->control & MCL_KEY_INFO, input + used, afl->key_info, 2);
    used += append_if(*afl->control & MCL_COUNTER, input + used, afl->counter, 4);
    used += append_if(*afl->control & MCL_LENGTH, input + used, afl->message_length, 2);
    tvb_memcpy(cursor->tvb, input + used, tpl->start, cursor->end - tpl->start);
    return derive_key(packet, tpl, master, DERIVE_MAC_KEY, key) &&
           wm_bus_cmac(key, input, used + cursor->end - tpl->start, mac);
}

static void add_mac_status(packet_t *packet, proto_checksum_enum_e status, const uint8_t *right)
{
    cursor_t *mac = &packet->afl.mac;
    proto_item *item = add_generated_uint(mac->tree, hf_mac_status, mac->tvb, mac->offset, cursor_left(mac), status);

    if (status == PROTO_CHECKSUM_E_BAD) {
        packet_info *pinfo = packet->frame->pinfo;

        packet->damaged = true;
        info_mark(packet->frame->info, "[bad MAC]");
        expert_add_info_format(pinfo, item, &ei_mac, "Bad MAC [should be 0x%s with the key in the table]",
                               bytes_to_str(pinfo->pool, right, cursor_left(mac)));
    }
    mac->tvb = NULL;
}

/* Tries the keys from `key` on. */
static void check_mac(packet_t *packet, const cursor_t *cursor, const tpl_t *tpl, const meter_key_t *key)
{
    const cursor_t *sent = &packet->afl.mac;
    uint8_t first[AES_BLOCK];
    uint8_t other[AES_BLOCK];

    if (!key || !can_check_mac(packet, tpl))
        return;
    for (uint8_t *mac = first; key; key = key->next, mac = other) {
        if (!compute_mac(packet, cursor, tpl, key->bytes, mac))
            return;
        if (tvb_memeql(sent->tvb, sent->offset, mac, cursor_left(sent)) == 0) {
            add_mac_status(packet, PROTO_CHECKSUM_E_GOOD, NULL);
            return;
        }
    }
    add_mac_status(packet, PROTO_CHECKSUM_E_BAD, first);
}

static bool starts_with_fill(const uint8_t *bytes, int length)
{
    return length >= 2 && bytes[0] == DIF_FILL && bytes[1] == DIF_FILL;
}

/* Returns the key that fits, or NULL. */
static const meter_key_t *decrypt_blocks(const packet_t *packet, const tpl_t *tpl, const uint8_t *bytes, uint8_t *clear,
                                         int length)
{
    uint8_t iv[AES_BLOCK] = {0};
    uint8_t derived[AES_BLOCK];

    if (tpl->mode == MODE_CBC) {
        memcpy(iv, packet->meter, WM_BUS_ADDRESS_LENGTH);
        memset(iv + WM_BUS_ADDRESS_LENGTH, tpl->access_number, AES_BLOCK - WM_BUS_ADDRESS_LENGTH);
    }
    for (const meter_key_t *key = keys_of(packet); key; key = key->next) {
        if (tpl->mode == MODE_DERIVED_CBC && !derive_key(packet, tpl, key->bytes, DERIVE_CIPHER_KEY, derived))
            break;
        if (wm_bus_decrypt_cbc(tpl->mode == MODE_CBC ? key->bytes : derived, iv, bytes, clear, length) &&
            starts_with_fill(clear, length))
            return key;
    }
    return NULL;
}

/* One ciphertext in 65536 begins with 2F 2F too, and may even parse. */
static bool seems_clear(const packet_t *packet, const tpl_t *tpl, const uint8_t *bytes, int length)
{
    if (packet->reception.receiver == WM_BUS_RECEIVER_LEFT_ENCRYPTED)
        return false;
    /* Diehl's older meters put other things where the mode belongs, and send records with no 2F 2F. */
    if (!starts_with_fill(bytes, length))
        return tpl->mode >= MODE_FIRST_RESERVED && tpl->content == CONTENT_RECORDS &&
               wm_bus_judge_records(bytes, length) == RECORDS_FLAWLESS;
    return packet->reception.receiver == WM_BUS_RECEIVER_DECRYPTED || tpl->content != CONTENT_RECORDS ||
           wm_bus_judge_records(bytes, length) != RECORDS_IMPLAUSIBLE;
}

/* `encrypted` bytes are ciphertext, of which `whole` are whole blocks. Clear records may follow them. */
static bool decrypt_tpl(packet_t *packet, cursor_t *cursor, const tpl_t *tpl, int encrypted, int whole)
{
    int tail = cursor_left(cursor) - encrypted;
    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, cursor_left(cursor));
    uint8_t *clear = wmem_alloc(packet->frame->pinfo->pool, whole + tail);
    const meter_key_t *key = decrypt_blocks(packet, tpl, bytes, clear, whole);

    if (!key)
        return false;
    packet->decryption = DECRYPTION_DONE;
    check_mac(packet, cursor, tpl, key);
    memcpy(clear + whole, bytes + encrypted, tail);
    pass_encrypted(cursor, encrypted);
    cursor_add_rest(cursor, hf_unencrypted);
    *cursor = cursor_new_source(cursor, clear, whole + tail, "Decrypted payload");
    return true;
}

static bool open_blocks(packet_t *packet, cursor_t *cursor, const tpl_t *tpl)
{
    int left = cursor_left(cursor);
    int encrypted = MIN(tpl->blocks * AES_BLOCK, left);
    int whole = encrypted - encrypted % AES_BLOCK;
    bool has_parameters = tpl->mode == MODE_CBC || can_derive_keys(packet, tpl);

    if (tpl->blocks == 0) {
        check_mac(packet, cursor, tpl, keys_of(packet));
        return true;
    }
    if (encrypted < tpl->blocks * AES_BLOCK && tpl->blocks != ALL_BLOCKS && !packet->afl.fragment)
        expert_add_info_format(packet->frame->pinfo, packet->frame->item, &ei_blocks_missing,
                               "The header announces %d encrypted bytes, but the packet has %d",
                               tpl->blocks * AES_BLOCK, left);
    if (has_parameters && whole && keys_of(packet) && decrypt_tpl(packet, cursor, tpl, encrypted, whole))
        return true;
    if (seems_clear(packet, tpl, tvb_get_ptr(cursor->tvb, cursor->offset, left), left))
        return take_as_clear(packet);
    if (!whole)
        return give_up(packet, cursor, encrypted, "there is no whole block");
    if (!has_parameters)
        return give_up(packet, cursor, encrypted,
                       packet->afl.counter ? "the key derivation is unknown" : "the message counter is missing");
    check_mac(packet, cursor, tpl, keys_of(packet));
    return lack_key(packet, cursor, encrypted);
}

static bool open_other(packet_t *packet, cursor_t *cursor, const tpl_t *tpl)
{
    int left = cursor_left(cursor);

    if (left == 0)
        return true;
    if (seems_clear(packet, tpl, tvb_get_ptr(cursor->tvb, cursor->offset, left), left))
        return take_as_clear(packet);
    return give_up(packet, cursor, left, "only security modes 5 and 7 are supported");
}

/* Mode 5 with no blocks means clear text. But a header may be wrong, and ciphertext must not pass for readings. */
static bool hides_blocks(const packet_t *packet, const cursor_t *cursor, const tpl_t *tpl)
{
    int left = cursor_left(cursor);
    uint8_t clear[AES_BLOCK];

    if (tpl->mode != MODE_CBC || tpl->blocks || left < AES_BLOCK)
        return false;

    const uint8_t *bytes = tvb_get_ptr(cursor->tvb, cursor->offset, left);

    return decrypt_blocks(packet, tpl, bytes, clear, AES_BLOCK) ||
           (tpl->content == CONTENT_RECORDS && wm_bus_judge_records(bytes, left) == RECORDS_IMPLAUSIBLE);
}

/* What follows blocks that stay closed is clear, unless it is more of the same. */
static void pass_implausible(cursor_t *cursor)
{
    int left = cursor_left(cursor);

    if (left >= AES_BLOCK &&
        wm_bus_judge_records(tvb_get_ptr(cursor->tvb, cursor->offset, left), left) == RECORDS_IMPLAUSIBLE)
        cursor_undecoded(cursor);
}

/* Old wired meters fill the configuration word with junk, and encrypt nothing. */
static bool has_junk_mode(const packet_t *packet, const cursor_t *cursor, bool in_blocks)
{
    int left = cursor_left(cursor);

    if (!packet->wired || left == 0)
        return packet->wired != NULL;

    const uint8_t *bytes = cursor_bytes(cursor, cursor->offset, left);
    verdict_t verdict = wm_bus_judge_records(bytes, left);

    if (in_blocks)
        return verdict == RECORDS_FLAWLESS && !starts_with_fill(bytes, left);
    return verdict != RECORDS_IMPLAUSIBLE;
}

bool wm_bus_open_tpl(packet_t *packet, cursor_t *cursor, tpl_t *tpl)
{
    bool in_blocks = tpl->mode == MODE_CBC || tpl->mode == MODE_DERIVED_CBC;

    if (tpl->mode == 0 || has_junk_mode(packet, cursor, in_blocks))
        return true;
    if (hides_blocks(packet, cursor, tpl))
        tpl->blocks = ALL_BLOCKS;
    if (!(in_blocks ? open_blocks(packet, cursor, tpl) : open_other(packet, cursor, tpl))) {
        pass_implausible(cursor);
        return false;
    }
    if ((!in_blocks || tpl->blocks) && cursor_left(cursor) >= 2 &&
        starts_with_fill(tvb_get_ptr(cursor->tvb, cursor->offset, 2), 2))
        cursor_add(cursor, hf_verification, 2);
    return true;
}

void wm_bus_finish_security(packet_t *packet)
{
    if (packet->afl.mac.tvb)
        add_mac_status(packet, PROTO_CHECKSUM_E_UNVERIFIED, NULL);
    add_generated_uint(packet->frame->tree, hf_decryption, NULL, 0, 0, packet->decryption);
}

void wm_bus_register_security(int proto)
{
    static hf_register_info hf[] = {
        {&hf_decryption,
         {"Decryption", "wm_bus.decryption", FT_UINT8, BASE_DEC, VALS(wm_bus_decryption_names), 0x0, NULL, HFILL}},
        {&hf_encrypted, {"Encrypted data", "wm_bus.encrypted", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_unencrypted,
         {"Unencrypted data", "wm_bus.unencrypted", FT_BYTES, BASE_NONE, NULL, 0x0, "What follows the encrypted blocks",
          HFILL}},
        {&hf_verification,
         {"Decryption check", "wm_bus.verification", FT_UINT16, BASE_HEX, NULL, 0x0, "Clear text begins with 2F 2F",
          HFILL}},
        {&hf_ell_crc, {"Payload CRC", "wm_bus.ell.crc", FT_UINT16, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_ell_crc_status,
         {"Payload CRC status", "wm_bus.ell.crc.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
        {&hf_mac_status,
         {"MAC status", "wm_bus.mac.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_ell_crc, {"wm_bus.ell.crc.bad", PI_CHECKSUM, PI_ERROR, "Bad payload CRC", EXPFILL}},
        {&ei_mac, {"wm_bus.mac.bad", PI_CHECKSUM, PI_ERROR, "Bad MAC", EXPFILL}},
        {&ei_no_key,
         {"wm_bus.no_key", PI_DECRYPTION, PI_NOTE, "No key: the table wm_bus_keys has none for this meter", EXPFILL}},
        {&ei_wrong_key,
         {"wm_bus.wrong_key", PI_DECRYPTION, PI_WARN,
          "Wrong key: the one in the table wm_bus_keys does not decrypt this packet", EXPFILL}},
        {&ei_assumed,
         {"wm_bus.assumed_decrypted", PI_ASSUMPTION, PI_NOTE,
          "Already decrypted (assumed): the header announces encryption, but the data looks clear", EXPFILL}},
        {&ei_impossible, {"wm_bus.cannot_decrypt", PI_DECRYPTION, PI_NOTE, "Cannot be decrypted", EXPFILL}},
        {&ei_blocks_missing,
         {"wm_bus.blocks_missing", PI_PROTOCOL, PI_WARN, "The packet is shorter than its encrypted blocks", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
