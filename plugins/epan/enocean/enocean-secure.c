/* Secure telegrams and the secure teach-in (Security of EnOcean Radio Networks 3.02). Only the security level format
 * (SLF) tells the sizes. With SLF AB, a rolling code of 3 bytes is sent, and the CMAC has 3:
 *
 *     Telegram   31     3E EA C4 A2 DF   C0 FF EE       EA F2 0E
 *                R-ORG  cipher text      rolling code   CMAC
 *
 *     Teach-in   35     20    AB    C0 FF EE       7 bytes of the key      info: part 0 of 2, no pre-shared key
 *                35     40    the other 9 bytes                            part 1
 *                R-ORG  info  SLF   rolling code
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-secure.h"

#include "enocean/enocean-chain.h"
#include "enocean/enocean-keys.h"
#include "enocean/enocean-payload.h"
#include "enocean/enocean-profile.h"
#include "enocean/enocean-teach-in.h"
#include "kit/dependencies.h"

#define PROFILE_PLAIN_HANDLE PROFILE_CODE(RORG_RPS, 0x10, 0x00)
#define PROFILE_SECURE_HANDLE PROFILE_CODE(RORG_VLD, 0x03, 0x10)
#define ROCKER_FAMILY PROFILE_CODE(RORG_RPS, 0x02, 0x00)

static int hf_encrypted = -1;
static int hf_decrypted = -1;
static int hf_rlc = -1;
static int hf_rlc_sent = -1;
static int hf_rlc_due = -1;
static int hf_copy_of = -1;
static int hf_cmac = -1;
static int hf_cmac_status = -1;
static int hf_key = -1;
static int hf_key_in = -1;
static int hf_slf = -1;
static int hf_slf_rlc = -1;
static int hf_slf_cmac = -1;
static int hf_slf_cipher = -1;
static int hf_info = -1;
static int hf_index = -1;
static int hf_count = -1;
static int hf_psk = -1;
static int hf_switch = -1;
static int hf_detail = -1;
static int hf_reman_head = -1;
static int hf_key_number = -1;
static int hf_reman_type = -1;

static expert_field ei_no_key = EI_INIT;
static expert_field ei_cmac = EI_INIT;
static expert_field ei_went_back = EI_INIT;
static expert_field ei_jumped = EI_INIT;

static int *const slf_bits[] = {&hf_slf_rlc, &hf_slf_cmac, &hf_slf_cipher, NULL};

static const trouble_t no_key = {.kind = "no_key"};
static const trouble_t wrong_key = {.kind = "wrong_key",
                                    .advice = "Check its key, SLF and rolling code, or capture a secure teach-in."};
static const trouble_t lost_count = {.kind = "rolling_code",
                                     .advice = "If its receivers ignore it, teach it in again."};

static const topic_t verdict_topic = {"the verdict on the CMAC"};
static const topic_t psk_topic = {"the pre-shared key"};

static cursor_t cursor_over_plain(const cursor_t *data, const uint8_t *plain, int length)
{
    cursor_t cursor = cursor_new_source(data, plain, length, "Decrypted");

    cursor.tree = data->tree;
    return cursor;
}

static uint8_t *copy_bytes(const cursor_t *data, int length)
{
    return tvb_memdup(data->frame->pinfo->pool, data->tvb, data->offset, length);
}

/* Ends a telegram that cannot be read. */
static void show_undecrypted(cursor_t *data, const char *reason)
{
    proto_item *item = cursor_add_item(data, hf_encrypted, LAYOUT_REST);

    warn_trouble(data->frame, item ? item : data->frame->item, &ei_no_key, &no_key, "Not decrypted: %s", reason);
    info_mark(data->frame->info, "[not decrypted]");
}

/* A switch or handle that goes secure leaves RPS, whose status bits the cipher would not cover, for a VLD profile. */
static profile_t secure_counterpart(const profile_t *profile)
{
    profile_t counterpart = *profile;
    uint32_t code = profile->code;

    if ((code & 0xFFFF00) == ROCKER_FAMILY)
        code = PROFILE_SECURE_SWITCH;
    else if (code == PROFILE_PLAIN_HANDLE)
        code = PROFILE_SECURE_HANDLE;
    if (code != profile->code) {
        counterpart.code = code;
        counterpart.decoder = eep_find(code, EEP_ANY_MANUFACTURER);
    }
    return counterpart;
}

static void dissect_without_rorg(cursor_t *plain, telegram_t *telegram, const profile_t *profile)
{
    uint8_t rorg = profile ? (uint8_t)(profile->code >> 16) : RORG_DECRYPTED;

    /* These two may be a teach-in. */
    if (rorg == RORG_4BS || rorg == RORG_1BS) {
        payload_dissect(plain, telegram, rorg);
    } else if (profile) {
        profile_t counterpart = secure_counterpart(profile);

        profile_apply(plain, telegram, rorg, &counterpart);
    } else {
        profile_apply(plain, telegram, rorg, NULL);
    }
}

/* `text` is over the cipher text. */
static void decrypt(cursor_t *text, telegram_t *telegram, uint8_t rorg, const cmac_verdict_t *verdict)
{
    frame_t *frame = text->frame;
    slf_t format = slf_parse(verdict->secret->slf);
    int length = cursor_left(text);
    uint8_t *bytes = copy_bytes(text, length);

    if (format.cipher == CIPHER_AES_CBC ||
        (format.cipher == CIPHER_VAES && !crypto_vaes(verdict->secret->key, &format, verdict->rlc, bytes, length))) {
        info_add(frame->info, "", "Secure");
        warn_trouble(frame, frame->item, &ei_no_key, &no_key, "Not decrypted: %s is not supported",
                     val_to_str_const(format.cipher, slf_cipher_names, ""));
        info_mark(frame->info, "[not decrypted]");
        return;
    }

    const profile_t *profile = rorg == RORG_SECURE ? profile_choose(frame, telegram, KIND_LATEST) : NULL;

    if (rorg == RORG_SECURE && length == 1 &&
        (profile ? secure_counterpart(profile).code == PROFILE_SECURE_SWITCH : !verdict->secret->no_switch))
        bytes[0] &= 0x0F;

    cursor_t plain = cursor_over_plain(text, bytes, length);

    proto_tree_add_item(plain.tree, hf_decrypted, plain.tvb, 0, length, ENC_NA);
    if (rorg == RORG_SECURE)
        dissect_without_rorg(&plain, telegram, profile);
    else
        payload_dissect_inner(&plain, telegram);
    info_mark(frame->info, format.cipher == CIPHER_NONE ? "[not encrypted]" : "[decrypted]");
}

static void add_rlc(cursor_t *data, const slf_t *format, const cmac_verdict_t *verdict)
{
    frame_t *frame = data->frame;
    bool found = verdict->kind != VERDICT_BAD_CMAC;
    bool is_shortened = format->rlc_sent < format->rlc_length;
    proto_item *item = NULL;

    if (format->rlc_sent)
        item = cursor_add_item(data, is_shortened ? hf_rlc_sent : hf_rlc, format->rlc_sent);
    if (is_shortened && found)
        item = add_generated_uint(data->tree, hf_rlc, NULL, 0, 0, verdict->rlc);
    if (verdict->kind == VERDICT_COPY)
        add_generated_uint(data->tree, hf_copy_of, NULL, 0, 0, verdict->latest_in);
    if (verdict->kind == VERDICT_WENT_BACK) {
        warn_trouble(frame, item, &ei_went_back, &lost_count,
                     "The rolling code went back: a replay, or the sender has lost its count");
        info_mark(frame->info, "[rolling code went back]");
    } else if (verdict->kind == VERDICT_JUMPED) {
        trouble_t trouble = lost_count;

        trouble.detail = wmem_strdup_printf(frame->pinfo->pool, "It jumped by %u, and the key is right.",
                                            (verdict->rlc - verdict->next_rlc) & format->rlc_mask);
        warn_trouble(frame, item, &ei_jumped, &trouble, NULL);
        info_mark(frame->info, "[rolling code jumped]");
    }
    if (format->rlc_length && verdict->kind != VERDICT_FRESH && verdict->kind != VERDICT_COPY)
        add_generated_uint(data->tree, hf_rlc_due, NULL, 0, 0, verdict->next_rlc);
}

/* proto_tree_add_checksum() takes neither a length that varies nor a value that cannot be known. */
static void add_cmac(cursor_t *data, const slf_t *format, const cmac_verdict_t *verdict)
{
    bool key_has_fitted = verdict->latest_in != 0;
    bool bad = verdict->kind == VERDICT_BAD_CMAC;
    proto_item *item = cursor_add_item(data, hf_cmac, format->cmac_length);

    add_generated_uint(data->tree, hf_cmac_status, data->tvb, data->offset - format->cmac_length, format->cmac_length,
                       bad ? PROTO_CHECKSUM_E_BAD : PROTO_CHECKSUM_E_GOOD);
    if (bad && format->rlc_length && !format->rlc_sent)
        warn_trouble(
            data->frame, item, &ei_cmac, key_has_fitted ? &lost_count : &wrong_key,
            "Bad CMAC: a wrong key or SLF, a changed telegram, or a rolling code far from the one that was due");
    else if (bad)
        warn_trouble(data->frame, item, &ei_cmac, &wrong_key, NULL);
}

static void add_secret(const cursor_t *data, const secret_t *secret)
{
    if (secret->learned_in) {
        dependencies_mark(data->frame, secret->learned_in);
        add_generated_uint(data->tree, hf_key_in, NULL, 0, 0, secret->learned_in);
    }
    if (secret->has_slf)
        add_generated_uint(data->tree, hf_slf, NULL, 0, 0, secret->slf);
}

static void dissect_encrypted(cursor_t *data, telegram_t *telegram, uint8_t rorg)
{
    frame_t *frame = data->frame;
    const cmac_verdict_t *verdict =
        frame_remember(frame, &verdict_topic, PINFO_FD_VISITED(frame->pinfo) ? NULL : keys_judge(data, telegram, rorg));
    slf_t format = slf_parse(verdict ? verdict->secret->slf : 0);
    int trailer = format.rlc_sent + format.cmac_length;
    cursor_t text = *data;

    if (!verdict || verdict->kind <= VERDICT_BAD_CMAC)
        info_add(frame->info, "", "Secure");
    if (!verdict) {
        show_undecrypted(
            data,
            "no key is known. Capture a secure teach-in, or enter it under Preferences, Protocols, EnOcean, Devices");
        return;
    }
    add_secret(data, verdict->secret);
    if (!verdict->secret->has_slf || !format.defined) {
        show_undecrypted(data, format.defined ? "its key has no SLF: enter that in the device table"
                                              : "the SLF is not defined");
        return;
    }
    if (!cursor_need(data, 1 + trailer, "Data with rolling code and CMAC"))
        return;
    text.end -= trailer;
    cursor_add(data, hf_encrypted, cursor_left(&text));
    add_rlc(data, &format, verdict);
    if (format.cmac_length)
        add_cmac(data, &format, verdict);
    if (verdict->kind == VERDICT_BAD_CMAC)
        info_mark(frame->info, "[bad CMAC]");
    else
        decrypt(&text, telegram, rorg, verdict);
}

/* The host has a key for each device that it addresses. Anybody else may have just the one. */
static void learn_key(const frame_t *frame, const telegram_t *telegram, secret_t *secret, uint32_t info)
{
    bool addressed = telegram->destination != ENOCEAN_BROADCAST;

    secret->no_switch = !(info & TEACH_INFO_SWITCH);
    if (enocean_is_device_id(telegram->destination))
        device_get(telegram->destination)->to.learned = secret;
    if (telegram->has_sender && !(addressed && telegram->sent))
        keys_learn(frame, telegram->sender, secret, !secret->no_switch);
}

/* `message` is the first part's info byte, the SLF, the rolling code and the key. */
static void dissect_whole_teach_in(cursor_t *message, const telegram_t *telegram)
{
    static int *const info_bits[] = {&hf_index, &hf_count, &hf_psk, &hf_switch, &hf_detail, NULL};
    static const layout_t slf_field = {.hf = &hf_slf, .size = 1, .say = "SLF", .bits = slf_bits};
    frame_t *frame = message->frame;
    uint32_t info;
    uint32_t slf;
    uint32_t rlc = 0;
    proto_item *item;

    info_add(frame->info, "", "Secure teach-in");
    cursor_add_bits(message, hf_info, 1, info_bits, &info);
    layout_field(message, &slf_field, &slf, &item);

    slf_t format = slf_parse((uint8_t)slf);
    int length = cursor_left(message);

    if (!format.defined)
        warn_expert(frame, item, &frame->fields->ei_unknown_code, "SLF 0x%02X is not defined", slf);
    if (info & TEACH_INFO_SWITCH)
        info_add(frame->info, ", ", info & 1 ? "rocker B" : "rocker A");
    if (info & TEACH_INFO_PSK) {
        bool addressed_by_host = telegram->sent && telegram->destination != ENOCEAN_BROADCAST;
        const secret_t *psk =
            frame_remember(frame, &psk_topic, keys_psk(addressed_by_host ? telegram->destination : telegram->sender));
        uint8_t *bytes = copy_bytes(message, length);

        info_add(frame->info, ", ", "under a pre-shared key");
        if (!psk || !crypto_vaes(psk->key, &format, 0, bytes, length)) {
            show_undecrypted(message,
                             "enter the pre-shared key as the key under Preferences, Protocols, EnOcean, Devices");
            return;
        }
        if (psk->learned_in)
            dependencies_mark(frame, psk->learned_in);
        cursor_add(message, hf_encrypted, length);
        *message = cursor_over_plain(message, bytes, length);
    }
    if (format.rlc_length)
        cursor_add_uint(message, hf_rlc, format.rlc_length, &rlc);
    if (frame->learn && !telegram->echo)
        learn_key(frame, telegram,
                  keys_make(frame, tvb_get_ptr(message->tvb, message->offset, KEY_LENGTH), (uint8_t)slf, rlc), info);

    /* Under a pre-shared key, it is not in the clear. */
    const layout_t key = {.hf = &hf_key, .size = KEY_LENGTH, .flags = info & TEACH_INFO_PSK ? 0 : LAYOUT_SECRET};

    layout_field(message, &key, NULL, NULL);
}

static void dissect_teach_in(cursor_t *data, telegram_t *telegram)
{
    static int *const later_bits[] = {&hf_index, NULL};
    chain_head_t head = {.rorg = RORG_SECURE_TEACH_IN,
                         .part_index = cursor_left(data) > 0 ? cursor_peek(data, 1) >> 6 : 0};
    cursor_t message;

    teach_in_begin(data, telegram, TEACH_IN_SECURE);
    if (head.part_index > 0) {
        cursor_add_bits(data, hf_info, 1, later_bits, NULL);
    } else if (cursor_need(data, 2, "Teach-in info with SLF")) {
        head.length = 2 + slf_parse((uint8_t)cursor_peek(data, 2)).rlc_length + KEY_LENGTH;
        head.secrecy = cursor_peek(data, 1) & TEACH_INFO_PSK ? SECRECY_NONE : SECRECY_EXPOSED;
    } else {
        info_add(data->frame->info, "", "Secure teach-in");
        return;
    }
    /* A frame keeps one part, and CDM may have used that. */
    if ((telegram->wrappers & WRAPPER_CHAIN) && (head.part_index > 0 || cursor_left(data) < head.length)) {
        info_add(data->frame->info, "", "Secure teach-in");
        warn_key_possible(data->frame, data->frame->item);
        show_undecrypted(data, "a teach-in inside a chain must be whole");
    } else if (chain_join(data, telegram, &head, &message)) {
        dissect_whole_teach_in(&message, telegram);
    }
}

static void dissect_secure_reman(cursor_t *data)
{
    static int *const bits[] = {&hf_key_number, &hf_reman_type, NULL};
    uint32_t head;

    info_add(data->frame->info, "", "Secure ReMan");
    if (!cursor_add_bits(data, hf_reman_head, 1, bits, &head))
        return;
    info_uint(data->frame->info, ", key number ", head >> 4);
    show_undecrypted(data, "secure remote management is not supported");
}

void secure_dissect(cursor_t *data, telegram_t *telegram, uint8_t rorg)
{
    if (rorg == RORG_SECURE_TEACH_IN)
        dissect_teach_in(data, telegram);
    else if (rorg == RORG_SECURE_REMAN)
        dissect_secure_reman(data);
    else if (rorg != RORG_DECRYPTED)
        dissect_encrypted(data, telegram, rorg);
    else if (cursor_need(data, 1, "the payload"))
        dissect_without_rorg(data, telegram, profile_choose(data->frame, telegram, KIND_LATEST));
    else
        info_add(data->frame->info, "", "Decrypted");
}

void secure_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_encrypted, {"Cipher text", "enocean.encrypted", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_decrypted, {"Decrypted data", "enocean.decrypted", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_rlc,
         {"Rolling code", "enocean.rlc", FT_UINT32, BASE_HEX, NULL, 0x0,
          "Counts the telegrams, so that none can be replayed", HFILL}},
        {&hf_rlc_sent, {"Rolling code, low 24 bits", "enocean.rlc.sent", FT_UINT24, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_rlc_due, {"Rolling code that was due", "enocean.rlc.due", FT_UINT32, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_copy_of,
         {"Copy of the telegram in", "enocean.rlc.copy_of", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_cmac,
         {"CMAC", "enocean.cmac", FT_BYTES, BASE_NONE, NULL, 0x0, "Proves that the sender has the key", HFILL}},
        {&hf_cmac_status,
         {"CMAC status", "enocean.cmac.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL, HFILL}},
        {&hf_key, {"Key", "enocean.key", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_key_in, {"Key learned in", "enocean.key.learned_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_slf, {"Security level format", "enocean.slf", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_slf_rlc, {"Rolling code", "enocean.slf.rlc", FT_UINT8, BASE_DEC, VALS(slf_rlc_names), 0xE0, NULL, HFILL}},
        {&hf_slf_cmac, {"CMAC", "enocean.slf.cmac", FT_UINT8, BASE_DEC, VALS(slf_cmac_names), 0x18, NULL, HFILL}},
        {&hf_slf_cipher,
         {"Encryption", "enocean.slf.cipher", FT_UINT8, BASE_DEC, VALS(slf_cipher_names), 0x07, NULL, HFILL}},
        {&hf_info, {"Teach-in info", "enocean.teach_in.flags", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_index,
         {"Index", "enocean.teach_in.index", FT_UINT8, BASE_DEC, NULL, 0xC0, "The part's place in the teach-in, from 0",
          HFILL}},
        {&hf_count,
         {"Count", "enocean.teach_in.count", FT_UINT8, BASE_DEC, NULL, 0x30, "How many parts the teach-in has", HFILL}},
        {&hf_psk,
         {"Pre-shared key", "enocean.teach_in.psk", FT_BOOLEAN, 8, TFS(&tfs_used_notused), TEACH_INFO_PSK, NULL,
          HFILL}},
        {&hf_switch,
         {"PTM switch", "enocean.teach_in.ptm", FT_BOOLEAN, 8, TFS(&tfs_yes_no), TEACH_INFO_SWITCH, NULL, HFILL}},
        {&hf_detail,
         {"Info", "enocean.teach_in.info", FT_UINT8, BASE_DEC, NULL, 0x03,
          "PTM: rocker A or B. Otherwise one-way or two-way", HFILL}},
        {&hf_reman_head, {"Secure ReMan header", "enocean.secure_reman", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_key_number,
         {"Key number", "enocean.secure_reman.key_number", FT_UINT8, BASE_DEC, NULL, 0xF0, NULL, HFILL}},
        {&hf_reman_type, {"Type", "enocean.secure_reman.type", FT_UINT8, BASE_DEC, NULL, 0x0F, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_no_key, {"enocean.not_decrypted", PI_UNDECODED, PI_NOTE, "Not decrypted", EXPFILL}},
        {&ei_cmac,
         {"enocean.cmac.bad", PI_SECURITY, PI_ERROR, "Bad CMAC: a wrong key or SLF, or a changed telegram", EXPFILL}},
        {&ei_went_back, {"enocean.rlc.went_back", PI_SECURITY, PI_WARN, "The rolling code went back", EXPFILL}},
        {&ei_jumped,
         {"enocean.rlc.jumped", PI_SECURITY, PI_WARN, "The rolling code jumped past a receiver's window", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
