/* OpenMotics AIO API, between the gateway and the master of a Brain or Brain+: the frame, and which variant of its
 * instruction it holds. Numbers are big-endian.
 *
 *     | start    | CID | instruction | length | payload           | C  | sum | CR LF |
 *       53 54 52   03    42 41         00 06    00 02 00 0C 00 B2   43   4C    0D 0A
 *       "STR"            "BA"                   output 12 on at level 178
 *
 * "STR" is from the gateway and "RTR" from the master. A reply repeats the CID and the instruction.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/registry.h"
#include "kit/stats.h"
#include "openmotics/openmotics-meaning.h"
#include "openmotics/openmotics-message.h"
#include "openmotics/openmotics-names.h"
#include "openmotics/openmotics-pairing.h"
#include "openmotics/openmotics-values.h"

#include <wsutil/pint.h>

void proto_register_openmotics(void);

#define NO_SELECTOR (-1)

/* The basic action after which the master sends no reply. */
#define RESET_MASTER 0xFE00

static shared_fields_t fields;

static int hf_start = -1;
static int hf_cid = -1;
static int hf_instruction = -1;
static int hf_length = -1;
static int hf_marker = -1;
static int hf_checksum = -1;
static int hf_checksum_status = -1;
static int hf_line_end = -1;
static int hf_second_line_end = -1;

static expert_field ei_checksum = EI_INIT;
static expert_field ei_marker = EI_INIT;
static expert_field ei_no_variant = EI_INIT;
static expert_field ei_reserved_cid = EI_INIT;
static expert_field ei_broken = EI_INIT;

static const value_string reserved_cids[] = {
    {OM_CID_UNASKED, "Unasked"},
    {OM_CID_FROM_UCAN, "Reserved for uCANs"},
    {OM_CID_FROM_SLAVE, "Reserved for RS485 slaves"},
    {0, NULL},
};

static bool is_selected(const om_variant_t *variant, int selector)
{
    return !variant->selectors || selector == NO_SELECTOR || (selector < 32 && variant->selectors & OM_FOR(selector));
}

static bool variant_fits(const om_variant_t *variant, int length)
{
    return length >= variant->length && length <= MAX(variant->length, variant->longest) &&
           !(variant->in_words && length % 2);
}

/* Variants are listed by rising length. If none fits, it is the longest that the payload fills, or else the first. */
static const om_variant_t *choose_variant(const om_variant_t *variants, int selector, int length)
{
    const om_variant_t *best = NULL;

    for (const om_variant_t *each = variants; each->length; each++) {
        if (is_selected(each, selector) && (!best || each->length <= length))
            best = each;
    }
    return best;
}

static void report_no_variant(frame_t *frame, proto_item *item, const om_variant_t *variants, int selector, int length)
{
    info_line_t expected;

    info_init(&expected, true);
    for (const om_variant_t *each = variants; each->length; each++) {
        if (!is_selected(each, selector))
            continue;
        info_uint(&expected, expected.length ? " or " : "", each->length);
        if (each->longest)
            info_uint(&expected, " to ", each->longest);
        if (each->in_words)
            info_add(&expected, " in steps of 2", "");
    }
    warn_expert(frame, item, &ei_no_variant, "Payload length %d fits no variant of %s: expected %s", length,
                frame->outcome.command, expected.chars);
    info_mark(frame->info, "[wrong length]");
}

static void dissect_payload(cursor_t *payload, const om_entry_t *entry, const om_variant_t *variants,
                            proto_item *length_item)
{
    int length = cursor_left(payload);
    bool has_selector = entry->head_length > 0 && length >= entry->head_length;
    int selector = has_selector ? om_payload_byte(payload, entry->head_length - 1) : NO_SELECTOR;
    const om_variant_t *variant = choose_variant(variants, selector, length);

    if (variant && !variant_fits(variant, length))
        report_no_variant(payload->frame, length_item, variants, selector, length);
    if (!layout_walk(payload, entry->instruction->head))
        return;
    /* The selector's own field has noted that it is unknown. */
    if (!variant) {
        if (cursor_left(payload) > 0)
            info_bytes(payload->frame->info, ", data ", payload->tvb, payload->offset, cursor_left(payload), 8);
        cursor_undecoded(payload);
    } else if (layout_walk(payload, variant->layout) && variant->dissect) {
        variant->dissect(payload);
    }
    cursor_finish(payload);
}

static void add_trailer(frame_t *frame, tvbuff_t *tvb, int offset)
{
    cursor_t cursor = cursor_over(frame, tvb, offset, OPENMOTICS_TRAILER_LENGTH, ENC_BIG_ENDIAN);
    proto_item *marker = cursor_add_item(&cursor, hf_marker, 1);
    int summed = offset - OPENMOTICS_CID_AT;

    if (*cursor_bytes(&cursor, offset, 1) != 'C')
        warn_expert(frame, marker, &ei_marker, NULL);
    if (frame_shows_checksum(frame, hf_checksum, hf_checksum_status)) {
        uint8_t sum = (uint8_t)openmotics_sum(cursor_bytes(&cursor, OPENMOTICS_CID_AT, summed), summed);

        om_checksum(&cursor, 1, sum, hf_checksum, hf_checksum_status, &ei_checksum);
    } else {
        cursor.offset++;
    }
    cursor_add(&cursor, hf_line_end, 2);
}

/* Returns the item of the length. */
static proto_item *add_header(frame_t *frame, tvbuff_t *tvb, const uint8_t *header, const om_entry_t *entry)
{
    proto_tree *tree = frame->tree;
    bool request = header[0] == 'S';

    tree_add_string(tree, hf_start, tvb, 0, OPENMOTICS_CID_AT, request ? "STR" : "RTR");

    proto_item *cid = tree_add_uint(tree, hf_cid, tvb, OPENMOTICS_CID_AT, 1, header[OPENMOTICS_CID_AT]);

    if (request && header[OPENMOTICS_CID_AT] <= OM_CID_FROM_SLAVE)
        warn_expert(frame, cid, &ei_reserved_cid, NULL);
    if (entry->instruction) {
        proto_item *item =
            tree_add_string(tree, hf_instruction, tvb, OPENMOTICS_INSTRUCTION_AT, 2, entry->instruction->letters);

        if (shows_labels(item))
            proto_item_set_text(item, "%s", entry->label);
    } else {
        proto_tree_add_item(tree, hf_instruction, tvb, OPENMOTICS_INSTRUCTION_AT, 2, ENC_ASCII);
    }
    return tree_add_uint(tree, hf_length, tvb, OPENMOTICS_LENGTH_AT, 2, pntohu16(header + OPENMOTICS_LENGTH_AT));
}

static const char *result_of(const cursor_t *payload, const om_instruction_t *instruction)
{
    if (!instruction || !payload->frame->intact)
        return "reply";
    return instruction->has_failed && instruction->has_failed(payload) ? "error" : "OK";
}

static void say_title(const cursor_t *payload, const om_instruction_t *instruction, bool reply)
{
    info_line_t *info = payload->frame->info;

    if (instruction)
        info_add(info, "", instruction->name);
    else
        info_captured_text(info, "Instruction ", payload->tvb, OPENMOTICS_INSTRUCTION_AT, 2);
    if (reply)
        info_answer(info, "", result_of(payload, instruction));
    if (!payload->frame->intact)
        info_close(info);
}

static const om_variant_t *variants_of(const om_instruction_t *instruction, bool request)
{
    if (!instruction)
        return NULL;
    return request ? instruction->requests : instruction->replies;
}

static bool expects_no_reply(const cursor_t *payload, uint16_t code)
{
    return code == OM_CODE('B', 'A') && cursor_left(payload) >= 2 && cursor_peek(payload, 2) == RESET_MASTER;
}

static void dissect_frame(tvbuff_t *tvb, frame_t *frame)
{
    const uint8_t *header = tvb_get_ptr(tvb, 0, OPENMOTICS_HEADER_LENGTH);
    bool request = header[0] == 'S';
    uint8_t cid = header[OPENMOTICS_CID_AT];
    uint16_t code = OM_CODE(header[OPENMOTICS_INSTRUCTION_AT], header[OPENMOTICS_INSTRUCTION_AT + 1]);
    const om_entry_t *entry = om_entry_of(code);
    const om_instruction_t *instruction = entry->instruction;
    const om_variant_t *variants = variants_of(instruction, request);
    bool reply = !request && om_can_be_reply(cid, code) && (!instruction || instruction->requests);
    cursor_t payload =
        cursor_over(frame, tvb, OPENMOTICS_HEADER_LENGTH, pntohu16(header + OPENMOTICS_LENGTH_AT), ENC_BIG_ENDIAN);

    frame_infer_direction(frame, request ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST);
    frame->outcome.command = instruction ? instruction->letters : "Unknown instruction";

    proto_item *length_item = add_header(frame, tvb, header, entry);

    if (request)
        om_pair_request(frame, cid, code, expects_no_reply(&payload, code));
    else if (reply)
        om_pair_reply(frame, cid, code);
    say_title(&payload, instruction, reply);
    if (variants)
        dissect_payload(&payload, entry, variants, length_item);
    else
        om_unknown_rest(&payload, instruction ? "this instruction as a request" : "this instruction");
    add_trailer(frame, tvb, payload.end);
}

static void dissect_openmotics(tvbuff_t *tvb, frame_t *frame)
{
    /* A second CR LF that a snap length has cut cannot be told from a frame, and arrives as one. */
    if (!frame->intact && tvb_get_uint8(tvb, 0) == '\r')
        proto_tree_add_item(frame->tree, fields.hf_filler, tvb, 0, -1, ENC_NA);
    else
        dissect_frame(tvb, frame);
}

/* The framer has found no trailer where the length says. */
static void explain_noise(tvbuff_t *tvb, packet_info *pinfo, proto_item *item)
{
    if (tvb_captured_length(tvb) < OPENMOTICS_HEADER_LENGTH ||
        (tvb_strneql(tvb, 0, "STR", 3) && tvb_strneql(tvb, 0, "RTR", 3)))
        return;
    if (om_entry_of(tvb_get_ntohs(tvb, OPENMOTICS_INSTRUCTION_AT))->instruction)
        expert_add_info(pinfo, item, &ei_broken);
}

static void register_instructions(int proto)
{
    const om_instruction_t *tables[] = {
        om_register_actions(proto), om_register_events(proto), om_register_errors(proto),
        om_register_can(proto),     om_register_rs485(proto),  om_register_io(proto),
        om_register_sensors(proto), om_register_memory(proto), om_register_system(proto),
    };

    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        om_add_instructions(tables[i]);
}

void proto_register_openmotics(void)
{
    static hf_register_info hf[] = {
        {&hf_start,
         {"Start word", "openmotics.start", FT_STRING, BASE_NONE, NULL, 0x0,
          "STR from the gateway, RTR from the master", HFILL}},
        {&hf_cid,
         {"CID", "openmotics.cid", FT_UINT8, BASE_DEC | BASE_SPECIAL_VALS, VALS(reserved_cids), 0x0,
          "The communication ID, which a reply repeats", HFILL}},
        {&hf_instruction, {"Instruction", "openmotics.instruction", FT_STRING, BASE_NONE, NULL, 0x0, NULL, HFILL}},
        {&hf_length, {"Payload length", "openmotics.length", FT_UINT16, BASE_DEC, NULL, 0x0, NULL, HFILL}},
        {&hf_marker, {"Checksum marker", "openmotics.marker", FT_CHAR, BASE_HEX, NULL, 0x0, "Always a C", HFILL}},
        {&hf_checksum, {"Checksum", "openmotics.checksum", FT_UINT8, BASE_HEX, NULL, 0x0, NULL, HFILL}},
        {&hf_checksum_status,
         {"Checksum status", "openmotics.checksum.status", FT_UINT8, BASE_NONE, VALS(proto_checksum_vals), 0x0, NULL,
          HFILL}},
        {&hf_second_line_end,
         {"Second line end", "openmotics.filler", FT_BYTES, BASE_NONE, NULL, 0x0, "A request ends with two CR LF",
          HFILL}},
        {&hf_line_end, {"Line end", "openmotics.line_end", FT_BYTES, BASE_NONE, NULL, 0x0, NULL, HFILL}},
    };
    static ei_register_info ei[] = {
        {&ei_checksum, {"openmotics.checksum.bad", PI_CHECKSUM, PI_ERROR, "Bad checksum", EXPFILL}},
        {&ei_marker,
         {"openmotics.marker.bad", PI_PROTOCOL, PI_WARN, "The byte before the checksum is not a C", EXPFILL}},
        {&ei_no_variant,
         {"openmotics.length.no_variant", PI_PROTOCOL, PI_WARN, "The payload length fits no variant", EXPFILL}},
        {&ei_reserved_cid,
         {"openmotics.cid.reserved", PI_PROTOCOL, PI_WARN, "CIDs 0 to 2 are reserved for what the master sends unasked",
          EXPFILL}},
        {&ei_broken,
         {"openmotics.broken_frame", PI_PROTOCOL, PI_NOTE,
          "This starts like an OpenMotics frame, but does not end where its length says", EXPFILL}},
    };
    static const wire_protocol_t protocol = {
        .name = "openmotics",
        .fields = &fields,
        .framer = &openmotics_framer,
        .dissect = dissect_openmotics,
        .explain_noise = explain_noise,
    };
    int proto = shared_fields_register(&fields, "OpenMotics AIO API", "OpenMotics", "openmotics",
                                       FIELDS_STREAM | FIELDS_REQUESTS);

    proto_register_field_array(proto, hf, G_N_ELEMENTS(hf));
    expert_register_field_array(expert_register_protocol(proto), ei, G_N_ELEMENTS(ei));
    /* What the framer finds between frames is a part of each request. */
    fields.hf_filler = hf_second_line_end;
    om_register_values(proto);
    om_register_names(proto);
    om_register_meaning(proto);
    om_register_pairing(proto);
    register_instructions(proto);
    registry_add_wire(&protocol);
    stats_register_commands(&fields);
}
