/* Which keys are tried on a packet, and what the user is told about the result. All ciphers share this.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <wsutil/pint.h>

#include "kit/sightings.h"
#include "wm_bus/makers/maker.h"
#include "wm_bus/wm_bus-packet.h"

/* The search for swapped keys, in entries of the table and the list. More would take long, and let one fit by chance.
 */
#define MAX_TRIALS_PER_METER 10000U
#define MAX_TRIALS_PER_CAPTURE 250000U

/* Meter id to what the search has found: a sentence, or NULL. */
static wmem_map_t *key_hints;
static unsigned trials;

static int hf_decryption = -1;
static int hf_encrypted = -1;

static expert_field ei_no_key = EI_INIT;
static expert_field ei_wrong_key = EI_INIT;
static expert_field ei_default_key = EI_INIT;
static expert_field ei_assumed = EI_INIT;
static expert_field ei_impossible = EI_INIT;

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

static const meter_key_t zero_key = {.is_public = true};

static const meter_key_t *first_public_key(const packet_t *packet)
{
    return packet->maker->factory_keys ? packet->maker->factory_keys : &zero_key;
}

const meter_key_t *wm_bus_first_key(const packet_t *packet, const uint8_t address[WM_BUS_ADDRESS_LENGTH])
{
    const meter_key_t *own = wm_bus_keys_of(packet->frame->pinfo->pool, pletohu32(address + ADDRESS_ID));

    return own ? own : first_public_key(packet);
}

const meter_key_t *wm_bus_next_key(const packet_t *packet, const meter_key_t *key)
{
    if (key->next || key == &zero_key)
        return key->next;
    return key->is_public ? &zero_key : first_public_key(packet);
}

static const char *search_keys(const packet_t *packet, key_test_fn fits, const void *context)
{
    uint32_t id;

    for (unsigned i = 0; i < MAX_TRIALS_PER_METER && trials < MAX_TRIALS_PER_CAPTURE && wm_bus_nth_listed_id(i, &id);
         i++) {
        trials++;
        for (const meter_key_t *key = wm_bus_keys_of(packet->frame->pinfo->pool, id); key; key = key->next) {
            meter_key_t stranger = *key;

            stranger.is_public = true;
            if (fits(packet, &stranger, context))
                return wmem_strdup_printf(wmem_file_scope(), "The key listed for %08X fits.", id);
        }
    }
    return NULL;
}

void wm_bus_try_other_keys(packet_t *packet, key_test_fn fits, const void *context)
{
    void *id = GUINT_TO_POINTER(pletohu32(packet->meter + ADDRESS_ID));

    if (!sightings_wanted() || !packet->frame->intact || wm_bus_first_key(packet, packet->meter)->is_public)
        return;
    if (!wmem_map_contains(key_hints, id))
        wmem_map_insert(key_hints, id, (void *)search_keys(packet, fits, context));
    packet->key_hint = wmem_map_lookup(key_hints, id);
}

static void forget_trials(void)
{
    trials = 0;
}

void wm_bus_make_iv(const uint8_t *address, uint8_t access_number, uint8_t iv[AES_BLOCK])
{
    memcpy(iv, address, WM_BUS_ADDRESS_LENGTH);
    memset(iv + WM_BUS_ADDRESS_LENGTH, access_number, AES_BLOCK - WM_BUS_ADDRESS_LENGTH);
}

static proto_item *add_ciphertext(cursor_t *cursor, int length)
{
    cursor_t ciphertext = *cursor;

    cursor->offset += length;
    ciphertext.end = cursor->offset;
    return cursor_add_rest(&ciphertext, hf_encrypted);
}

/* The user's table may hold a public key too. */
static bool is_among(const meter_key_t *key, const meter_key_t *first)
{
    for (const meter_key_t *other = first; other; other = other->next) {
        if (memcmp(key->bytes, other->bytes, AES_BLOCK) == 0)
            return true;
    }
    return false;
}

void wm_bus_note_decrypted(packet_t *packet, cursor_t *cursor, int length, const meter_key_t *key)
{
    frame_t *frame = packet->frame;
    proto_item *item = add_ciphertext(cursor, length);
    bool is_zero = is_among(key, &zero_key);

    packet->decryption = DECRYPTION_DONE;
    if (is_zero || is_among(key, packet->maker->factory_keys)) {
        info_mark(frame->info, is_zero ? "[all-zero key]" : "[default key]");
        wm_bus_warn(packet, item, &ei_default_key,
                    &(trouble_t){.kind = "key_exposed", .advice = "Ask the supplier to give it a key of its own."},
                    is_zero ? "Anyone can read this meter: it uses the all-zero key"
                            : "Anyone can read this meter: it uses its maker's published default key");
    }
}

void wm_bus_note_no_key_fits(packet_t *packet, cursor_t *cursor, int length)
{
    frame_t *frame = packet->frame;
    bool has_key = !wm_bus_first_key(packet, packet->meter)->is_public;

    /* Damage explains it as well as a key does. */
    if (!frame->intact && has_key) {
        wm_bus_note_cannot_decrypt(packet, cursor, length, "the packet is damaged");
        return;
    }
    packet->decryption = has_key ? DECRYPTION_WRONG_KEY : DECRYPTION_NO_KEY;
    info_mark(frame->info, has_key ? "[wrong key]" : "[no key]");

    trouble_t wrong_key = {
        .kind = "wrong_key", .advice = "Compare it with the supplier's list.", .detail = packet->key_hint};
    trouble_t no_key = {.kind = "no_key", .advice = "If the meter is yours, ask its supplier for the key."};
    proto_item *item = add_ciphertext(cursor, length);

    /* The id in a damaged packet may be that of no meter. */
    if (has_key)
        wm_bus_warn(packet, item, &ei_wrong_key, &wrong_key, NULL);
    else
        wm_bus_warn(packet, item, &ei_no_key, frame->intact ? &no_key : NULL, NULL);
}

void wm_bus_note_cannot_decrypt(packet_t *packet, cursor_t *cursor, int length, const char *reason)
{
    packet->decryption = DECRYPTION_IMPOSSIBLE;
    info_mark(packet->frame->info, "[encrypted]");
    wm_bus_warn(packet, add_ciphertext(cursor, length), &ei_impossible,
                packet->frame->intact ? &(trouble_t){.kind = "no_key"} : NULL,
                wmem_strconcat(packet->frame->pinfo->pool, "Cannot be decrypted: ", reason, NULL));
}

void wm_bus_note_already_clear(packet_t *packet)
{
    if (packet->reception.receiver == WM_BUS_RECEIVER_DECRYPTED) {
        packet->decryption = DECRYPTION_BY_RECEIVER;
    } else {
        packet->decryption = DECRYPTION_ASSUMED;
        info_mark(packet->frame->info, "[already decrypted (assumed)]");
        wm_bus_warn(packet, packet->frame->item, &ei_assumed, NULL, NULL);
    }
}

void wm_bus_add_decryption(const packet_t *packet)
{
    add_generated_uint(packet->frame->tree, hf_decryption, NULL, 0, 0, packet->decryption);
}

void wm_bus_register_decryption(int proto)
{
    static hf_register_info hf[] = {
        {&hf_decryption,
         {"Decryption", "wm_bus.decryption", FT_UINT8, BASE_DEC, VALS(wm_bus_decryption_names), 0x0,
          "Whether the content can be read, or why not", HFILL}},
        {&hf_encrypted, {"Encrypted data", "wm_bus.encrypted", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_no_key,
         {"wm_bus.no_key", PI_DECRYPTION, PI_NOTE,
          "No key: neither the list of devices nor the table wm_bus_keys has one", EXPFILL}},
        {&ei_wrong_key,
         {"wm_bus.wrong_key", PI_DECRYPTION, PI_WARN,
          "Wrong key: the one given for this meter does not decrypt its packets", EXPFILL}},
        {&ei_assumed,
         {"wm_bus.assumed_decrypted", PI_ASSUMPTION, PI_NOTE,
          "Already decrypted (assumed): the header announces encryption, but the data looks clear", EXPFILL}},
        {&ei_impossible, {"wm_bus.cannot_decrypt", PI_DECRYPTION, PI_NOTE, "Cannot be decrypted", EXPFILL}},
        {&ei_default_key,
         {"wm_bus.default_key", PI_SECURITY, PI_NOTE, "Anyone can read this meter: it uses a public key", EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    key_hints = wmem_map_new_autoreset(wmem_epan_scope(), wmem_file_scope(), g_direct_hash, g_direct_equal);
    register_init_routine(forget_trials);
}
