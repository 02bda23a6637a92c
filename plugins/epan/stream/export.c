/* Exports frames in the form that the fieldtap program writes. Each tag is a number, a length and a value:
 *
 *     00 0C  00 04  "esp3"         the dissector
 *     00 19  00 04  00 00 00 01    the source port, and
 *     00 1A  00 04  00 00 00 01    the destination port: both hold the link's number, which keeps the links apart
 *     00 23  00 04  00 00 00 00    the direction, where it is known: sent
 *     00 00  00 00                 the end
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "stream/export.h"

#include <epan/exported_pdu.h>
#include <epan/proto_data.h>
#include <epan/tap.h>
#include <string.h>

#define TAG_DISSECTOR 12
#define TAG_SOURCE_PORT 25
#define TAG_DESTINATION_PORT 26
#define TAG_DIRECTION 35
#define TAG_END 0

/* Wireshark queues at most 5,000 things for a packet's taps. Frames beyond this many share a record. */
#define MAX_RECORDS 1000

/* Among the packet's data for the protocol `fieldtap`, whose other keys are field ids. */
#define PACKET_DATA_KEY 0

/* What one packet has exported. */
typedef struct {
    unsigned records;
    exp_pdu_data_t *last;
    wmem_array_t *surplus; /* The bytes of the last record, once it is shared. */
} exported_t;

/* One of our own, and the one that people try first. */
static int taps[2];

void export_register(void)
{
    taps[0] = register_export_pdu_tap("fieldtap_frames");
}

static void append_tag(wmem_array_t *tags, uint8_t tag, const void *value, uint8_t length)
{
    uint8_t padding = (uint8_t)(-length & 3);

    wmem_array_append(tags, (const uint8_t[]){0, tag, 0, (uint8_t)(length + padding)}, 4);
    wmem_array_append(tags, value, length);
    wmem_array_append(tags, "\0\0\0", padding);
}

static void append_number(wmem_array_t *tags, uint8_t tag, uint32_t number)
{
    uint32_t big_endian = GUINT32_TO_BE(number);

    append_tag(tags, tag, &big_endian, sizeof big_endian);
}

static exp_pdu_data_t *make_record(const frame_t *frame, const char *dissector)
{
    wmem_array_t *tags = wmem_array_new(frame->pinfo->pool, 1);
    exp_pdu_data_t *record = wmem_new(frame->pinfo->pool, exp_pdu_data_t);

    append_tag(tags, TAG_DISSECTOR, dissector, (uint8_t)strlen(dissector));
    append_number(tags, TAG_SOURCE_PORT, link_number(frame->link));
    append_number(tags, TAG_DESTINATION_PORT, link_number(frame->link));
    if (frame->direction != DIRECTION_UNKNOWN)
        append_number(tags, TAG_DIRECTION, frame->direction == DIRECTION_TO_DEVICE ? P2P_DIR_SENT : P2P_DIR_RECV);
    append_tag(tags, TAG_END, "", 0);
    *record = (exp_pdu_data_t){
        .tlv_buffer_len = wmem_array_get_count(tags),
        .tlv_buffer = wmem_array_get_raw(tags),
        .tvb_captured_length = tvb_captured_length(frame->tvb),
        .tvb_reported_length = tvb_reported_length(frame->tvb),
        .pdu_tvb = frame->tvb,
    };
    return record;
}

static void add_to_last_record(exported_t *exported, const frame_t *frame)
{
    exp_pdu_data_t *record = exported->last;

    if (!exported->surplus) {
        exported->surplus = wmem_array_new(frame->pinfo->pool, 1);
        wmem_array_append(exported->surplus, tvb_get_ptr(record->pdu_tvb, 0, -1), record->tvb_captured_length);
    }
    wmem_array_append(exported->surplus, frame->captured.bytes, (unsigned)frame->captured.length);

    unsigned length = wmem_array_get_count(exported->surplus);

    record->pdu_tvb = tvb_new_child_real_data(frame->tvb, wmem_array_get_raw(exported->surplus), length, (int)length);
    record->tvb_captured_length = length;
    record->tvb_reported_length = length;
}

void export_frame(const frame_t *frame, const char *dissector)
{
    packet_info *pinfo = frame->pinfo;

    if (!taps[1])
        taps[1] = find_tap_id(EXPORT_PDU_TAP_NAME_LAYER_7);
    if (!have_tap_listener(taps[0]) && !have_tap_listener(taps[1]))
        return;

    exported_t *exported = p_get_proto_data(pinfo->pool, pinfo, fieldtap_fields.proto, PACKET_DATA_KEY);

    if (!exported) {
        exported = wmem_new0(pinfo->pool, exported_t);
        p_add_proto_data(pinfo->pool, pinfo, fieldtap_fields.proto, PACKET_DATA_KEY, exported);
    }
    if (exported->records == MAX_RECORDS) {
        add_to_last_record(exported, frame);
        return;
    }
    exported->records++;
    exported->last = make_record(frame, dissector);
    for (size_t i = 0; i < G_N_ELEMENTS(taps); i++)
        tap_queue_packet(taps[i], pinfo, exported->last);
}
