/* Basic Small Messages Protocol 2.00 to 2.30, from LNLS: the forms in which its messages travel. This is
 * Read Variable 3 in each:
 *
 *     bsmp, bsmp.stream                                  10 00 01 03        the bare message
 *     bsmp.serial                                     01 10 00 01 03 EB     with an address and a checksum
 *     bsmp.bridge         11 00 00 00 0A 42 C8 00 00  01 10 00 01 03 EB     in the wrapper of a TCP gateway
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bsmp/bsmp-message.h"
#include "kit/registry.h"
#include "kit/stats.h"

#include <wsutil/pint.h>

/* How many bytes more than LENGTH says a packet is looked for in. */
#define MAX_SURPLUS 255

#define LENGTH_OFFSET 2 /* In a serial packet. */

void proto_register_bsmp(void);

static shared_fields_t fields;

/* Warns if `bytes` would be an intact packet but for its LENGTH. A node, which ends packets by silence, answers 0xE1.
 */
static void check_length(const uint8_t *bytes, int length, packet_info *pinfo, proto_item *item)
{
    int payload = length - BSMP_PACKET_OVERHEAD;

    if (payload < 0 || pntohu16(bytes + LENGTH_OFFSET) == payload)
        return;

    bool is_otherwise_intact = bsmp_is_regular(bytes[0], bytes[1], payload) && bsmp_checksum(bytes, length) == 0;

    if (!is_otherwise_intact)
        return;
    expert_add_info_format(pinfo, item, &fields.ei_short,
                           "LENGTH is %d, but the checksum holds for a BSMP payload of %d byte%s",
                           pntohu16(bytes + LENGTH_OFFSET), payload, plurality(payload, "", "s"));
}

/* LENGTH is too large. */
static void explain_noise(tvbuff_t *tvb, packet_info *pinfo, proto_item *item)
{
    int length = (int)tvb_captured_length(tvb);

    /* Until a link has proved to be BSMP, one sum in 256 would hold by chance. */
    if (pinfo->current_proto == proto_get_protocol_short_name(fields.protocol))
        check_length(tvb_get_ptr(tvb, 0, length), length, pinfo, item);
}

/* LENGTH is too small, so that the packet goes on to the end of the record. */
static void explain_checksum(tvbuff_t *tvb, const frame_t *frame)
{
    tvbuff_t *record = tvb_get_ds_tvb(tvb);
    int length = tvb_captured_length_remaining(record, tvb_raw_offset(tvb));

    if (length > 0 && length <= (int)tvb_captured_length(tvb) + MAX_SURPLUS)
        check_length(tvb_get_ptr(record, tvb_raw_offset(tvb), length), length, frame->pinfo, frame->item);
}

static void dissect_serial(tvbuff_t *tvb, frame_t *frame)
{
    bool damaged = !frame->intact;

    bsmp_dissect_packet(tvb, 0, frame, (bsmp_envelope_t){0});
    if (damaged)
        explain_checksum(tvb, frame);
}

static void dissect_bare(tvbuff_t *tvb, frame_t *frame, bool ordered)
{
    cursor_t cursor = cursor_over(frame, tvb, 0, (int)tvb_reported_length(tvb), ENC_BIG_ENDIAN);

    bsmp_dissect_message(&cursor, &(bsmp_envelope_t){.address = BSMP_ABSENT, .ordered = ordered});
}

static void dissect_datagram(tvbuff_t *tvb, frame_t *frame)
{
    dissect_bare(tvb, frame, false);
}

static void dissect_stream(tvbuff_t *tvb, frame_t *frame)
{
    dissect_bare(tvb, frame, true);
}

void proto_register_bsmp(void)
{
    static const wire_protocol_t forms[] = {
        {.name = "bsmp", .fields = &fields, .dissect = dissect_datagram},
        {
            .name = "bsmp.serial",
            .description = "BSMP serial packets",
            .fields = &fields,
            .framer = &bsmp_serial_framer,
            .dissect = dissect_serial,
            .explain_noise = explain_noise,
            .contested_tcp_port = BSMP_TCP_PORT,
        },
        {
            .name = "bsmp.stream",
            .description = "BSMP stream of bare messages",
            .fields = &fields,
            .framer = &bsmp_stream_framer,
            .dissect = dissect_stream,
        },
    };
    int proto = shared_fields_register(&fields, "Basic Small Messages Protocol", "BSMP", "bsmp",
                                       FIELDS_STREAM | FIELDS_REQUESTS);
    module_t *preferences = prefs_register_protocol(proto, NULL);

    bsmp_register_nodes();
    bsmp_register_message(proto);
    bsmp_register_serial(proto);
    bsmp_register_commands(proto);
    bsmp_register_lists(proto);
    bsmp_register_values(proto);
    bsmp_register_curves(proto);
    bsmp_register_groups(proto);
    bsmp_register_functions(proto);
    bsmp_register_learning(proto);
    bsmp_register_doubt(proto);
    bsmp_register_models();
    bsmp_register_codes(proto);
    bsmp_register_faults(proto);
    bsmp_register_export(proto);
    bsmp_register_tables(preferences);
    bsmp_register_pairing(proto, preferences);
    /* The heuristics try the forms in this order, and the bridge's is the surer. */
    bsmp_register_bridge(&fields);
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        registry_add_wire(&forms[i]);
    stats_register_commands(&fields);
}
