/* The way in for carriers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stream/stream.h"

#include <epan/prefs.h>
#include <wsutil/report_message.h>

#include "kit/kit.h"
#include "stream/reassembly.h"
#include "stream/show.h"

/* What a link's protocol was taken to be, from a packet on. */
typedef struct {
    message_key_t from;
    const wire_protocol_t *protocol; /* NULL once the traffic has contradicted the guess before. */
} guess_t;

typedef struct {
    wmem_array_t *guesses; /* In the order of their packets. NULL before the first. */
    evidence_t evidence;
    reassembly_t sides[LINK_SIDES];
} stream_t;

static unsigned silence_ms = 100;

/* The enabled protocols that can be detected: all of them for the heuristics, and those of serial lines. */
static prober_t any_prober;
static prober_t serial_prober;

static void choose_candidates(void)
{
    any_prober = (prober_t){0};
    serial_prober = (prober_t){0};
    for (const wire_protocol_t *const *protocol = wire_protocols(); *protocol; protocol++) {
        const framer_t *framer = (*protocol)->framer;

        if (!framer || !framer->detect || !proto_is_protocol_enabled((*protocol)->fields->protocol))
            continue;
        if (!prober_add(&any_prober, framer))
            report_failure("fieldtap cannot detect %s: raise PROBE_MAX_FRAMERS", framer->name);
        if (framer->baud)
            prober_add(&serial_prober, framer);
    }
}

static const wire_protocol_t *protocol_of(const framer_t *framer)
{
    const wire_protocol_t *const *protocol = wire_protocols();

    while (*protocol && (*protocol)->framer != framer)
        protocol++;
    return *protocol;
}

static const link_slot_t stream_slot = LINK_SLOT(stream_t);
static const topic_t cuts_topic = {"the record's cuts"};

static stream_t *stream_of(const link_origin_t *origin)
{
    return link_state(origin->link, &stream_slot);
}

static stream_record_t describe(tvbuff_t *tvb, const packet_info *pinfo, const link_origin_t *origin,
                                reassembly_t *side)
{
    unsigned length = tvb_captured_length(tvb);
    bool silence = !origin->delayed && silence_ms && link_time_ns(pinfo) - side->last_ns >= silence_ms * NS_PER_MS;

    side->scanner.direction = origin->direction;
    return (stream_record_t){
        .bytes = tvb_get_ptr(tvb, 0, (int)length),
        .length = length,
        .packet = pinfo->num,
        .after_break = silence || origin->gap,
        .missing = tvb_reported_length(tvb) - length,
    };
}

static const wire_protocol_t *guess_at(const stream_t *stream, uint32_t packet)
{
    if (!stream->guesses)
        return NULL;

    const guess_t *guesses = wmem_array_get_raw(stream->guesses);
    message_key_t next = {.packet = packet + 1};
    unsigned count = message_keys_before(next, guesses, wmem_array_get_count(stream->guesses), sizeof *guesses);

    return count > 0 ? guesses[count - 1].protocol : NULL;
}

static void change_guess(stream_t *stream, uint32_t from_packet, const wire_protocol_t *protocol)
{
    guess_t guess = {.from.packet = from_packet, .protocol = protocol};

    if (!stream->guesses)
        stream->guesses = wmem_array_new(wmem_file_scope(), sizeof guess);
    wmem_array_append_one(stream->guesses, guess);
}

/* The first pass over a record. If the protocol is `guessed`, the record may change that guess. */
static cuts_t *make_cuts(tvbuff_t *tvb, const packet_info *pinfo, const shown_record_t *shown, message_key_t key,
                         bool guessed)
{
    const link_origin_t *origin = shown->origin;
    const wire_protocol_t *protocol = shown->protocol;
    stream_t *stream = stream_of(origin);
    reassembly_t *side = &stream->sides[origin->side];
    stream_record_t record = describe(tvb, pinfo, origin, side);

    side->last_ns = link_time_ns(pinfo);
    side->scanner.candidates = serial_prober.framers;
    side->scanner.evidence = guessed ? &stream->evidence : NULL;
    scanner_use(&side->scanner, protocol ? protocol->framer : NULL);

    cuts_t *cuts = reassembly_take_whole(side, &record, pinfo->pool);

    if (!cuts) {
        cuts = reassembly_feed(side, &record);
        first_pass_keep(key, &cuts_topic, cuts);
    }
    if (!protocol && side->scanner.framer) {
        protocol = protocol_of(side->scanner.framer);
        change_guess(stream, pinfo->num, protocol);
    }
    if (guessed && protocol && evidence_contradicts(&stream->evidence))
        change_guess(stream, pinfo->num + 1, NULL);
    cuts->protocol = protocol;
    return cuts;
}

static cuts_t *recall_cuts(tvbuff_t *tvb, const packet_info *pinfo, const shown_record_t *shown, message_key_t key)
{
    cuts_t *cuts = first_pass_recall(key, &cuts_topic);

    if (cuts || !shown->protocol)
        return cuts;
    cuts = reassembly_cut_whole(pinfo->pool, shown->protocol->framer, captured_of(tvb), shown->origin->direction);
    if (cuts)
        cuts->protocol = shown->protocol;
    return cuts;
}

static void show_in_layer(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    show_record(tvb, pinfo, tree, data);
}

int stream_dissect(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const link_origin_t *origin,
                   const wire_protocol_t *protocol)
{
    shown_record_t record = {.protocol = protocol, .origin = origin};
    int length = (int)tvb_reported_length(tvb);

    /* A packet quoted in an ICMP error is no part of the stream. */
    if (length == 0 || pinfo->flags.in_error_pkt)
        return 0;
    if (!protocol)
        record.protocol = guess_at(stream_of(origin), pinfo->num);
    if (record.protocol && record.protocol->dialect)
        record.protocol = record.protocol->dialect(origin->link, pinfo->num);
    if (!record.protocol || record.protocol->framer) {
        message_key_t key = first_pass_next_key(pinfo);

        if (PINFO_FD_VISITED(pinfo))
            record.cuts = recall_cuts(tvb, pinfo, &record, key);
        else
            record.cuts = make_cuts(tvb, pinfo, &record, key, !protocol);
        if (!record.cuts)
            return 0;
        record.protocol = record.cuts->protocol;
    }
    record.fields = record.protocol ? record.protocol->fields : &fieldtap_fields;
    return shared_fields_enter(record.fields, tvb, pinfo, tree, show_in_layer, &record) ? length : 0;
}

bool stream_starts_with_frame(const uint8_t *bytes, size_t length)
{
    unsigned possible = length > 0 ? any_prober.starts[bytes[0]] : 0;

    for (const framer_t *const *framer = any_prober.framers; possible; framer++, possible >>= 1) {
        if ((possible & 1) && (*framer)->detect(bytes, length, DIRECTION_UNKNOWN).kind == PIECE_FRAME)
            return true;
    }
    return false;
}

bool stream_may_claim(captured_t record)
{
    size_t length = (size_t)record.length;
    probe_t probe = prober_test(&any_prober, record.bytes, length, length, DIRECTION_UNKNOWN);

    return probe.framer || probe.hopeful < length;
}

bool stream_is_watching(const link_origin_t *origin)
{
    const stream_t *stream = stream_of(origin);
    bool holds = false;

    for (int side = 0; side < LINK_SIDES; side++)
        holds = holds || stream->sides[side].held;
    return stream->guesses || holds;
}

static bool is_worth_probing(const reassembly_t *side, tvbuff_t *tvb)
{
    captured_t record = captured_of(tvb);

    return record.length > 0 && (side->held || stream_may_claim(record));
}

void stream_claim(const packet_info *pinfo, const link_origin_t *origin, const wire_protocol_t *protocol)
{
    stream_t *stream = stream_of(origin);

    if (PINFO_FD_VISITED(pinfo) || guess_at(stream, pinfo->num))
        return;
    change_guess(stream, pinfo->num, protocol);
    evidence_begin(&stream->evidence);
}

static void probe_record(tvbuff_t *tvb, const packet_info *pinfo, const link_origin_t *origin)
{
    reassembly_t *side = &stream_of(origin)->sides[origin->side];
    stream_record_t record = describe(tvb, pinfo, origin, side);
    const framer_t *framer = reassembly_probe(side, &any_prober, &record);

    if (framer)
        stream_claim(pinfo, origin, protocol_of(framer));
    else
        side->last_ns = link_time_ns(pinfo);
}

bool stream_recognise(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, const link_origin_t *origin)
{
    stream_t *stream = stream_of(origin);

    if (pinfo->flags.in_error_pkt)
        return false;
    if (!PINFO_FD_VISITED(pinfo) && !guess_at(stream, pinfo->num) &&
        is_worth_probing(&stream->sides[origin->side], tvb))
        probe_record(tvb, pinfo, origin);
    if (guess_at(stream, pinfo->num))
        return true;
    /* The link's first frame began here, before it could prove anything. */
    if (stream->guesses && show_tail_holds_key(pinfo->num))
        proto_tree_add_expert(tree, pinfo, &fieldtap_fields.ei_key_exposed, tvb, 0, 0);
    return false;
}

int stream_register(void)
{
    int proto = kit_register();

    prefs_register_uint_preference(
        kit_preferences(), "silence", "Silence that ends a frame (ms)",
        "An unfinished frame is given up when its serial line has been silent this long. USB "
        "adapters alone delay bytes by up to 16 ms. With 0, and on TCP and UDP, time is ignored.",
        10, &silence_ms);
    register_init_routine(choose_candidates);
    show_register();
    return proto;
}
