/* Rebuilds EnOcean frames. Gateways print the part in brackets:
 *
 *   ESP3   55 | data length (2) | optional length | [type] | CRC8H | [data] | [optional data] | CRC8D
 *          55   00 01             00                 05      70       08                        38
 *
 *   ESP2   A5 5A | [header | ORG | data (4)    | ID (4)      | status] | sum
 *          A5 5A    0B       05    30 00 00 00   01 02 03 04   30        7A
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#include <string.h>

#define REBUILT_REMARK "frames whose checksums were rebuilt, and so prove nothing"

enum {
    ESP2_DATA_AT = 2, /* In the body. */
    ESP2_ID_AT = 6,
    ESP3_TYPE_AT = 4,
};

/* How much a line tells of its frame. */
enum {
    DETAIL_RETURN_CODE,
    DETAIL_DATA,
    DETAIL_OPTIONAL_DATA,
    DETAIL_ESP2_BODY,
    DETAIL_WIRE,
};

static const struct {
    uint8_t org, rorg, payload_length;
} telegrams[] = {
    {.org = ESP2_ORG_RPS, .rorg = 0xF6, .payload_length = 1},
    {.org = ESP2_ORG_1BS, .rorg = 0xD5, .payload_length = 1},
    {.org = ESP2_ORG_4BS, .rorg = 0xA5, .payload_length = 4},
};

static int index_of(part_t name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (names[i] && part_is(name, names[i]))
            return (int)i;
    }
    return -1;
}

int enocean_type(part_t name)
{
    static const char *const names[] = {
        [ESP3_RADIO_ERP1] = "RADIO_ERP1",
        [ESP3_RESPONSE] = "RESPONSE",
        [ESP3_RADIO_SUB_TEL] = "RADIO_SUB_TEL",
        [ESP3_EVENT] = "EVENT",
        [ESP3_COMMON_COMMAND] = "COMMON_COMMAND",
        [ESP3_SMART_ACK_COMMAND] = "SMART_ACK_COMMAND",
        [ESP3_REMOTE_MAN_COMMAND] = "REMOTE_MAN_COMMAND",
        [ESP3_RADIO_MESSAGE] = "RADIO_MESSAGE",
        [ESP3_RADIO_ERP2] = "RADIO_ERP2",
        [ESP3_COMMAND_ACCEPTED] = "COMMAND_ACCEPTED",
        [ESP3_RADIO_802_15_4] = "RADIO_802_15_4",
        [ESP3_COMMAND_2_4] = "COMMAND_2_4",
    };

    return index_of(name, names, G_N_ELEMENTS(names));
}

bool enocean_set_body(enocean_packet_t *packet, part_t data, part_t optional)
{
    if (!part_bytes(data, &packet->body))
        return false;

    size_t data_length = packet->body.length;
    bool whole = part_more_bytes(optional, &packet->body);

    packet->optional_length = packet->body.length - data_length;
    return whole;
}

/* Its echoes share an ESP3 frame's type and data. The optional data is often left out. */
static void add_esp3(sink_t *sink, sighting_t sighting)
{
    const uint8_t *frame = sighting.record.bytes;
    size_t data_length = (size_t)frame[1] << 8 | frame[2];
    uint8_t key[1 + MAX_LOGGED_BYTES];

    key[0] = frame[ESP3_TYPE_AT];
    memcpy(key + 1, frame + ESP3_HEADER_LENGTH, data_length);
    sighting.key = key;
    sighting.key_length = 1 + data_length;
    sighting.record.dissector = "esp3";
    echoes_add(sink, &sighting);
}

static void add_rebuilt(sink_t *sink, origin_t origin, const enocean_packet_t *packet, unsigned detail,
                        const char *comment)
{
    const bytes_t *body = &packet->body;
    size_t data_length = body->length - packet->optional_length;
    uint8_t frame[ESP3_HEADER_LENGTH + MAX_LOGGED_BYTES + 1];
    uint8_t crc = esp3_crc8(body->data, body->length);

    frame[0] = ESP3_SYNC;
    frame[1] = (uint8_t)(data_length >> 8);
    frame[2] = (uint8_t)data_length;
    frame[3] = (uint8_t)packet->optional_length;
    frame[ESP3_TYPE_AT] = (uint8_t)packet->type;
    frame[ESP3_TYPE_AT + 1] = esp3_crc8(frame + 1, ESP3_TYPE_AT);
    memcpy(frame + ESP3_HEADER_LENGTH, body->data, body->length);
    frame[ESP3_HEADER_LENGTH + body->length] = packet->damaged ? (uint8_t)~crc : crc;
    add_esp3(sink, (sighting_t){
                       .form = origin.form,
                       .detail = detail,
                       .record = {.direction = origin.direction,
                                  .bytes = frame,
                                  .length = ESP3_HEADER_LENGTH + body->length + 1,
                                  .comment = comment},
                       .kind = packet->damaged ? PIECE_BAD_FRAME : PIECE_FRAME,
                       .remark = REBUILT_REMARK,
                   });
}

const char *enocean_add_packet(sink_t *sink, origin_t origin, const enocean_packet_t *packet)
{
    const char *comment = "Checksums rebuilt from a log: they prove nothing";

    if (packet->type < 0 || packet->type > UINT8_MAX)
        return "an unknown packet type";
    if (packet->optional_length >= packet->body.length || packet->optional_length > UINT8_MAX)
        return BROKEN_PACKET;
    if (packet->damaged)
        comment = "The gateway found the data CRC wrong. Its value is not in the log, and was made up";
    add_rebuilt(sink, origin, packet, packet->optional_length ? DETAIL_OPTIONAL_DATA : DETAIL_DATA, comment);
    return NULL;
}

const char *enocean_add_return_code(sink_t *sink, unsigned form, part_t name)
{
    static const char *const names[] = {
        "OK",       "ERROR",           "NOT_SUPPORTED", "WRONG_PARAM", "OPERATION_DENIED",
        "LOCK_SET", "BUFFER_TO_SMALL", "NO_FREE_BUFFER"};
    int code = index_of(name, names, G_N_ELEMENTS(names));
    enocean_packet_t packet = {.type = ESP3_RESPONSE};

    if (code < 0)
        return no_packet;
    bytes_add(&packet.body, (uint8_t)code);
    add_rebuilt(sink, (origin_t){.form = form, .direction = DIRECTION_TO_HOST}, &packet, DETAIL_RETURN_CODE,
                "Checksums rebuilt from a log: they prove nothing. The log has only the return code of this response");
    return NULL;
}

bool enocean_esp2_of(uint8_t header, const uint8_t *data, size_t length, uint8_t body[ESP2_BODY_LENGTH])
{
    for (size_t i = 0; i < G_N_ELEMENTS(telegrams); i++) {
        size_t payload_length = telegrams[i].payload_length;

        if (length == 1 + payload_length + ERP1_TRAILER_LENGTH && data[0] == telegrams[i].rorg) {
            memset(body, 0, ESP2_BODY_LENGTH);
            body[0] = header;
            body[1] = telegrams[i].org;
            memcpy(body + ESP2_DATA_AT, data + 1, payload_length);
            memcpy(body + ESP2_ID_AT, data + 1 + payload_length, ERP1_TRAILER_LENGTH);
            return true;
        }
    }
    return false;
}

/* Gateways print an ESP2 telegram again as if it were ESP3, so it gets the key that such a packet would have. */
static void add_esp2(sink_t *sink, sighting_t sighting)
{
    const uint8_t *body = sighting.record.bytes + ESP2_AT_HEADER;
    uint8_t key[ESP2_BODY_LENGTH] = {ESP3_RADIO_ERP1};

    sighting.key = sighting.record.bytes;
    sighting.key_length = sighting.record.length;
    for (size_t i = 0; i < G_N_ELEMENTS(telegrams); i++) {
        size_t payload_length = telegrams[i].payload_length;

        if (body[1] == telegrams[i].org) {
            key[1] = telegrams[i].rorg;
            memcpy(key + 2, body + ESP2_DATA_AT, payload_length);
            memcpy(key + 2 + payload_length, body + ESP2_ID_AT, ERP1_TRAILER_LENGTH);
            sighting.key = key;
            sighting.key_length = 2 + payload_length + ERP1_TRAILER_LENGTH;
        }
    }
    sighting.record.dissector = "esp2";
    echoes_add(sink, &sighting);
}

const char *enocean_add_esp2(sink_t *sink, origin_t origin, const uint8_t body[ESP2_BODY_LENGTH])
{
    uint8_t frame[ESP2_FRAME_LENGTH] = {ESP2_SYNC_1, ESP2_SYNC_2};

    memcpy(frame + ESP2_AT_HEADER, body, ESP2_BODY_LENGTH);
    frame[ESP2_AT_CHECKSUM] = esp2_checksum(body);
    add_esp2(sink, (sighting_t){
                       .form = origin.form,
                       .detail = DETAIL_ESP2_BODY,
                       .record = {.direction = origin.direction,
                                  .bytes = frame,
                                  .length = sizeof frame,
                                  .comment = "Checksum rebuilt from a log: it proves nothing"},
                       .kind = PIECE_FRAME,
                       .remark = REBUILT_REMARK,
                   });
    return NULL;
}

piece_t enocean_cut(const uint8_t *bytes, size_t length)
{
    if (bytes[0] == ESP2_SYNC_1)
        return esp2_framer.cut(bytes, length, DIRECTION_UNKNOWN);
    return bytes[0] == ESP3_SYNC ? esp3_framer.cut(bytes, length, DIRECTION_UNKNOWN) : piece(PIECE_NOISE, 1);
}

const char *enocean_add_wire(sink_t *sink, origin_t origin, const uint8_t *bytes, size_t length)
{
    piece_t found = enocean_cut(bytes, length);
    bool is_whole = found.length == length && (found.kind == PIECE_FRAME || found.kind == PIECE_BAD_FRAME);
    bool is_esp2 = bytes[0] == ESP2_SYNC_1 && (length == 1 || bytes[1] == ESP2_SYNC_2);
    sighting_t sighting = {
        .form = origin.form,
        .detail = DETAIL_WIRE,
        .key = bytes,
        .key_length = length,
        .record = {.direction = origin.direction, .bytes = bytes, .length = length},
        .kind = is_whole ? found.kind : PIECE_NOISE,
    };

    sighting.record.dissector = is_esp2 ? "esp2" : "esp3";
    if (!is_whole)
        echoes_add(sink, &sighting);
    else if (is_esp2)
        add_esp2(sink, sighting);
    else
        add_esp3(sink, sighting);
    return NULL;
}

const char *enocean_add_wire_part(sink_t *sink, origin_t origin, part_t hex)
{
    bytes_t bytes;

    if (!part_bytes(hex, &bytes) || bytes.length == 0)
        return BROKEN_PACKET;

    piece_t found = enocean_cut(bytes.data, bytes.length);

    /* Such a line has a whole frame, so a part of one was cut when the log was copied, and is no fault of the wire. */
    if (found.kind == PIECE_MORE || found.kind == PIECE_NOISE)
        return BROKEN_PACKET;
    return enocean_add_wire(sink, origin, bytes.data, found.length);
}
