/* The gateway of a link: which IDs it may send with, and what it has just sent and heard. A repeater may bring
 * either again: as an echo of the host's telegram, or as a copy of a device's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "enocean/enocean-gateway.h"

#define BASE_ID_COUNT 128
#define RECENT_KEPT 16
#define REPEATER_DELAY_NS NS_PER_S
#define UNSEEN UINT32_MAX /* For a packet number: the telegram was sent, but not in the capture. */

typedef struct {
    int64_t time_ns;
    uint32_t packet;
    uint32_t sender;
    uint32_t digest;
    uint8_t repeats;
} recent_telegram_t;

typedef struct {
    recent_telegram_t ring[RECENT_KEPT];
    unsigned count;
} recent_t;

/* 0 is an ID that the capture has not shown. */
typedef struct {
    uint32_t base_id;
    uint32_t chip_id;
} gateway_ids_t;

typedef struct {
    const gateway_ids_t *ids; /* Replaced and never changed, because earlier packets refer to it. */
    recent_t sent;
    recent_t heard; /* Without echoes and copies. */
} gateway_t;

static int hf_echo_of = -1;
static int hf_copy_of = -1;
static int hf_base_id = -1;

static expert_field ei_echo = EI_INIT;
static expert_field ei_foreign = EI_INIT;

static const trouble_t echo_trouble = {.kind = "repeated", .device = GATEWAY};
static const trouble_t foreign_trouble = {
    .kind = "foreign_id", .advice = "Send with an ID from that range.", .device = GATEWAY};

static const link_slot_t gateway_slot = LINK_SLOT(gateway_t);
static const topic_t ids_topic = {"the gateway's IDs"};
static const topic_t original_topic = {"the packet that is echoed"};
static const topic_t copied_topic = {"the packet that is copied"};

static gateway_t *gateway_of(const frame_t *frame)
{
    static const gateway_ids_t none;
    gateway_t *gateway = link_state(frame->link, &gateway_slot);

    if (!gateway->ids)
        gateway->ids = &none;
    return gateway;
}

static void set_ids(gateway_t *gateway, gateway_ids_t ids)
{
    if (ids.base_id != gateway->ids->base_id || ids.chip_id != gateway->ids->chip_id)
        gateway->ids = wmem_memdup(wmem_file_scope(), &ids, sizeof ids);
}

void gateway_set_base_id(const frame_t *frame, uint32_t id)
{
    gateway_t *gateway = gateway_of(frame);

    if (id >= LOWEST_BASE_ID)
        set_ids(gateway, (gateway_ids_t){.base_id = id, .chip_id = gateway->ids->chip_id});
}

void gateway_set_chip_id(const frame_t *frame, uint32_t id)
{
    gateway_t *gateway = gateway_of(frame);

    set_ids(gateway, (gateway_ids_t){.base_id = gateway->ids->base_id, .chip_id = id});
}

static bool owns(const gateway_ids_t *ids, uint32_t id)
{
    return id != ENOCEAN_OWN_ID && (id == ids->chip_id || (ids->base_id && id - ids->base_id < BASE_ID_COUNT));
}

/* FNV-1a over all that a repeater leaves alone, but the sender. */
static uint32_t digest_of(tvbuff_t *tvb, const telegram_t *telegram)
{
    const uint8_t *bytes = tvb_get_ptr(tvb, telegram->payload_offset, telegram->payload_length);
    uint32_t digest = (2166136261U ^ telegram->destination) * 16777619U ^ telegram->rorg;

    for (int i = 0; i < telegram->payload_length; i++)
        digest = digest * 16777619U ^ bytes[i];
    return digest;
}

static void keep_recent(recent_t *recent, const frame_t *frame, tvbuff_t *tvb, const telegram_t *telegram)
{
    recent->ring[recent->count % RECENT_KEPT] = (recent_telegram_t){
        .time_ns = link_time_ns(frame->pinfo),
        .packet = frame->pinfo->num,
        .sender = telegram->sender,
        .digest = digest_of(tvb, telegram),
        .repeats = telegram->repeats,
    };
    recent->count++;
}

/* The latest has the age 1. NULL unless a repeater may now bring that one again, with this digest. */
static const recent_telegram_t *repeatable(const recent_t *recent, unsigned age, const frame_t *frame, uint32_t digest)
{
    const recent_telegram_t *earlier = &recent->ring[(recent->count - age) % RECENT_KEPT];
    bool is_soon = llabs(link_time_ns(frame->pinfo) - earlier->time_ns) <= REPEATER_DELAY_NS;

    return age <= recent->count && is_soon && earlier->digest == digest ? earlier : NULL;
}

static bool needs_own_id(const telegram_t *telegram)
{
    return telegram->sender != ENOCEAN_OWN_ID && !(telegram_is_in_esp2(telegram) && telegram->sender <= MAX_BUS_ID);
}

static void check_sent(const frame_t *frame, tvbuff_t *tvb, const telegram_t *telegram)
{
    const gateway_ids_t *ids = NULL;

    if (frame->learn) {
        gateway_t *gateway = gateway_of(frame);

        keep_recent(&gateway->sent, frame, tvb, telegram);
        if (gateway->ids->base_id && needs_own_id(telegram) && !owns(gateway->ids, telegram->sender))
            ids = gateway->ids;
    }
    ids = frame_remember(frame, &ids_topic, ids);
    if (!ids)
        return;
    warn_trouble(
        frame, add_generated_uint(frame->tree, hf_base_id, NULL, 0, 0, ids->base_id), &ei_foreign, &foreign_trouble,
        "Sender %08X is outside the gateway's base ID range from %08X: %s", telegram->sender, ids->base_id,
        ids->chip_id || telegram->sender >= LOWEST_BASE_ID ? "modules refuse that"
                                                           : "modules refuse that, unless it is their chip ID");
    info_mark(frame->info, "[foreign sender ID]");
}

/* Without the chip ID, a broadcast that was sent as 00000000 cannot be told from another device's with the same data.
 */
static bool sent_as(const gateway_t *gateway, const recent_telegram_t *sent, const telegram_t *telegram)
{
    if (sent->sender != ENOCEAN_OWN_ID)
        return sent->sender == telegram->sender;
    return gateway->ids->chip_id ? gateway->ids->chip_id == telegram->sender
                                 : telegram->destination != ENOCEAN_BROADCAST;
}

/* The packet in which the host sent this telegram, UNSEEN or 0. */
static uint32_t find_original(const frame_t *frame, tvbuff_t *tvb, const telegram_t *telegram)
{
    const gateway_t *gateway = gateway_of(frame);
    uint32_t digest = digest_of(tvb, telegram);

    for (unsigned age = 1; age <= RECENT_KEPT; age++) {
        const recent_telegram_t *sent = repeatable(&gateway->sent, age, frame, digest);

        if (sent && sent_as(gateway, sent, telegram))
            return sent->packet;
    }
    return owns(gateway->ids, telegram->sender) ? UNSEEN : 0;
}

static void check_echo(const frame_t *frame, tvbuff_t *tvb, telegram_t *telegram)
{
    uint32_t original = frame->learn ? find_original(frame, tvb, telegram) : 0;

    original = GPOINTER_TO_UINT(frame_remember(frame, &original_topic, GUINT_TO_POINTER(original)));
    if (!original)
        return;
    telegram->echo = true;
    warn_trouble(frame,
                 original == UNSEEN ? frame->item : add_generated_uint(frame->tree, hf_echo_of, NULL, 0, 0, original),
                 &ei_echo, &echo_trouble, NULL);
    info_mark(frame->info, "[own echo]");
}

/* The packet that has brought this telegram through fewer repeaters, or 0. Through as many, it was sent anew. */
static uint32_t find_copied(const frame_t *frame, tvbuff_t *tvb, const telegram_t *telegram)
{
    const gateway_t *gateway = gateway_of(frame);
    uint32_t digest = digest_of(tvb, telegram);

    for (unsigned age = 1; age <= RECENT_KEPT; age++) {
        const recent_telegram_t *heard = repeatable(&gateway->heard, age, frame, digest);

        if (heard && heard->sender == telegram->sender)
            return heard->repeats < telegram->repeats ? heard->packet : 0;
    }
    return 0;
}

static void check_copy(const frame_t *frame, tvbuff_t *tvb, telegram_t *telegram)
{
    uint32_t copied = frame->learn ? find_copied(frame, tvb, telegram) : 0;

    copied = GPOINTER_TO_UINT(frame_remember(frame, &copied_topic, GUINT_TO_POINTER(copied)));
    if (!copied)
        return;
    telegram->copy = true;
    add_generated_uint(frame->tree, hf_copy_of, NULL, 0, 0, copied);
    info_mark(frame->info, "[repeater's copy]");
}

void gateway_check(const frame_t *frame, tvbuff_t *tvb, telegram_t *telegram)
{
    if (!telegram->has_sender || telegram->sender == ENOCEAN_MASKED_ID)
        return;
    if (telegram->sent) {
        check_sent(frame, tvb, telegram);
        return;
    }
    if (telegram->repeats)
        check_echo(frame, tvb, telegram);
    if (telegram->echo)
        return;
    if (telegram->repeats)
        check_copy(frame, tvb, telegram);
    if (frame->learn && !telegram->copy)
        keep_recent(&gateway_of(frame)->heard, frame, tvb, telegram);
}

void gateway_register(int proto)
{
    static hf_register_info hf[] = {
        {&hf_echo_of, {"Sent by the host in", "enocean.echo.sent_in", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_copy_of,
         {"Repeater's copy of the telegram in", "enocean.copy_of", FT_FRAMENUM, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_base_id,
         {"Gateway's base ID", "enocean.sender.base_id", FT_UINT32, BASE_HEX, NULL, 0x0,
          "Given where the sender is outside its range", HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_echo,
         {"enocean.echo", PI_SEQUENCE, PI_NOTE,
          "The host's own telegram, back from a repeater: the host must not act on it", EXPFILL}},
        {&ei_foreign,
         {"enocean.sender.foreign", PI_PROTOCOL, PI_WARN, "The sender is outside the gateway's base ID range",
          EXPFILL}},
    };

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
}
