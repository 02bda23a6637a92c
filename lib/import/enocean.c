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

#include "framing/log-notes.h"
#include "import/hex-runs.h"

#define REBUILT "Checksums rebuilt from a log: they prove nothing"

enum {
    ESP2_DATA_AT = 2, /* In the body. */
    ESP2_ID_AT = 6,
    MAX_SUBTELEGRAMS = 15,
    MAX_SECURITY_LEVEL = 4,
};

/* What the programs call the codes. */
static const char types[] =
    " RADIO_ERP1=01 RESPONSE=02 RADIO_SUB_TEL=03 EVENT=04 COMMON_COMMAND=05 SMART_ACK_COMMAND=06"
    " REMOTE_MAN_COMMAND=07 RADIO_MESSAGE=09 RADIO_ERP2=0A COMMAND_ACCEPTED=0C"
    " RADIO_802_15_4=10 COMMAND_2_4=11";
static const char rorgs[] = " RPS=F6 1BS=D5 4BS=A5 VLD=D2 UTE=D4 MSC=D1 ADT=A6 SYS_EX=C5 SM_LRN_REQ=C6 SM_LRN_ANS=C7"
                            " SM_REC=A7 SM_ACK_SGNL=D0 GP_SD=B3 ST=30 ST_WE=31 STT_FW=35";
static const char return_codes[] = " OK=00 ERROR=01 NOT_SUPPORTED=02 WRONG_PARAM=03 OPERATION_DENIED=04 LOCK_SET=05"
                                   " BUFFER_TO_SMALL=06 NO_FREE_BUFFER=07";

/* Those that ESP2 has too. */
static const struct {
    uint8_t org, rorg, payload_length;
} telegrams[] = {
    {.org = ESP2_ORG_RPS, .rorg = 0xF6, .payload_length = 1},
    {.org = ESP2_ORG_1BS, .rorg = 0xD5, .payload_length = 1},
    {.org = ESP2_ORG_4BS, .rorg = 0xA5, .payload_length = 4},
};

/* A name, or one or two hex digits. Else -1. */
static int code_of(part_t part, const char *names)
{
    for (const char *at = names; at && part.length > 0; at = strchr(at + 1, ' ')) {
        if (strncmp(at + 1, part.start, part.length) == 0 && at[1 + part.length] == '=')
            return hex_pair(at + 1 + part.length + 1);
    }

    bool is_hex = part.length > 0 && g_ascii_isxdigit(part.start[0]) && g_ascii_isxdigit(part.start[part.length - 1]);

    return is_hex && part.length <= 2 ? part_number(part, 16) : -1;
}

/* The place in `telegrams` of the one that this data is. Else -1. */
static int telegram_of(const uint8_t *data, size_t length)
{
    for (size_t i = 0; i < G_N_ELEMENTS(telegrams); i++) {
        if (length == 1U + telegrams[i].payload_length + ERP1_TRAILER_LENGTH && data[0] == telegrams[i].rorg)
            return (int)i;
    }
    return -1;
}

static bool take_mask_for_id(bytes_t *body, size_t at)
{
    uint64_t of_id = at + ERP1_ID_LENGTH < 64 ? UINT64_C(0xF) << at : 0;

    if (!(body->masked & of_id))
        return false;
    body->masked &= ~of_id;
    memcpy(body->data + at, &(uint32_t){GUINT32_TO_BE(ENOCEAN_MASKED_ID)}, ERP1_ID_LENGTH);
    return true;
}

/* People mask the IDs of the sender and the destination. Returns whether one has got its stand-in. */
static bool replace_masked_ids(enocean_packet_t *packet)
{
    size_t data_length = packet->body.length - packet->optional_length;

    if (packet->type != ESP3_RADIO_ERP1 || data_length <= ERP1_TRAILER_LENGTH)
        return false;

    bool of_sender = take_mask_for_id(&packet->body, data_length - ERP1_TRAILER_LENGTH);
    bool of_destination =
        packet->optional_length == ERP1_OPTIONAL_LENGTH && take_mask_for_id(&packet->body, data_length + 1);

    return of_sender || of_destination;
}

static skip_t add_rebuilt(line_t *line, const enocean_packet_t *packet, detail_t detail, const char *comment)
{
    const bytes_t *body = &packet->body;
    size_t data_length = body->length - packet->optional_length;
    uint8_t frame[ESP3_HEADER_LENGTH + MAX_LOGGED_BYTES + 1];
    uint8_t crc = esp3_crc8(body->data, body->length);

    frame[0] = ESP3_SYNC;
    frame[ESP3_AT_DATA_LENGTH] = (uint8_t)(data_length >> 8);
    frame[ESP3_AT_DATA_LENGTH + 1] = (uint8_t)data_length;
    frame[ESP3_AT_OPTIONAL_LENGTH] = (uint8_t)packet->optional_length;
    frame[ESP3_AT_TYPE] = (uint8_t)packet->type;
    frame[ESP3_AT_HEADER_CRC] = esp3_crc8(frame + 1, ESP3_AT_TYPE);
    memcpy(frame + ESP3_HEADER_LENGTH, body->data, body->length);
    frame[ESP3_HEADER_LENGTH + body->length] = packet->is_damaged ? (uint8_t)~crc : crc;
    return line_add(line, &(sighting_t){
                              .direction = packet->direction,
                              .bytes = frame,
                              .length = ESP3_HEADER_LENGTH + body->length + 1,
                              .comment = comment,
                              .protocol = esp3_framer.name,
                              .piece = packet->is_damaged ? PIECE_BAD_FRAME : PIECE_FRAME,
                              .detail = detail,
                              .is_rebuilt = true,
                          });
}

skip_t enocean_add_packet(line_t *line, enocean_packet_t *packet)
{
    const char *comment = REBUILT;

    if (packet->type < 0)
        return SKIP_INCOMPLETE;
    if (packet->optional_length >= packet->body.length || packet->optional_length > UINT8_MAX)
        return SKIP_CUT;
    if (replace_masked_ids(packet))
        comment = REBUILT ". An ID is masked in the log, and EEEEEEEE stands for it";
    if (packet->body.masked)
        return SKIP_CUT;
    if (packet->is_damaged)
        comment = "The gateway found the data CRC wrong. Its value is not in the log, and was made up";
    return add_rebuilt(line, packet, packet->optional_length ? DETAIL_OPTIONAL_DATA : DETAIL_DATA, comment);
}

/* Appends a group. If the row has it, it must have `length` bytes, unless that is 0. */
static bool append_group(const match_t *match, const char *group, size_t length, bytes_t *body)
{
    part_t part = match_part(match, group);
    size_t before = body->length;

    return !part.start || (part_more_bytes(part, body) && (length == 0 || body->length == before + length));
}

skip_t enocean_parse_packet(const match_t *match, enocean_packet_t *packet)
{
    part_t type = match_part(match, "type");
    part_t rorg = match_part(match, "rorg");
    part_t length = match_part(match, "length");
    part_t optional_length = match_part(match, "optional_length");
    bytes_t *body = &packet->body;

    *packet = (enocean_packet_t){.type = type.start ? code_of(type, types) : ESP3_RADIO_ERP1};
    packet->direction = match->row->direction;
    if (rorg.start && code_of(rorg, rorgs) < 0)
        return SKIP_INCOMPLETE;
    if (rorg.start)
        bytes_add(body, (uint8_t)code_of(rorg, rorgs));
    if (!append_group(match, "data", 0, body) || !append_group(match, "id", ERP1_ID_LENGTH, body) ||
        !append_group(match, "status", 1, body))
        return SKIP_CUT;

    size_t data_length = length.start ? (size_t)part_number(length, 16) : body->length;

    if (!append_group(match, "optional", 0, body) || body->length < data_length)
        return SKIP_CUT;
    packet->optional_length = body->length - data_length;

    bool is_counted = length.start || optional_length.start;

    return is_counted && packet->optional_length != (size_t)part_number(optional_length, 16) ? SKIP_CUT : SKIP_NONE;
}

skip_t enocean_read_packet(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    enocean_packet_t packet;
    skip_t skip = enocean_parse_packet(match, &packet);

    return skip == SKIP_NONE ? enocean_add_packet(line, &packet) : skip;
}

skip_t enocean_read_return_code(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    int code = code_of(match_part(match, "code"), return_codes);
    enocean_packet_t packet = {.type = ESP3_RESPONSE, .direction = DIRECTION_TO_HOST};

    if (code < 0)
        return SKIP_NO_FRAME;
    bytes_add(&packet.body, (uint8_t)code);
    return add_rebuilt(line, &packet, DETAIL_PART, REBUILT ". The log has only the return code of this response");
}

/* The optional data is: subtelegrams, destination (4), dBm, security level. No radio hears a telegram above -16 dBm. */
bool enocean_find_optional(enocean_packet_t *packet)
{
    const bytes_t *body = &packet->body;

    packet->optional_length = 0;
    if (body->length <= 1 + ERP1_TRAILER_LENGTH + ERP1_OPTIONAL_LENGTH)
        return telegram_of(body->data, body->length) >= 0;

    const uint8_t *optional = body->data + body->length - ERP1_OPTIONAL_LENGTH;

    packet->optional_length = ERP1_OPTIONAL_LENGTH;
    return optional[0] <= MAX_SUBTELEGRAMS && optional[5] >= 16 && optional[6] <= MAX_SECURITY_LEVEL;
}

skip_t enocean_add_esp2(line_t *line, direction_t direction, const uint8_t body[ESP2_BODY_LENGTH])
{
    uint8_t frame[ESP2_FRAME_LENGTH] = {ESP2_SYNC_1, ESP2_SYNC_2};

    memcpy(frame + ESP2_AT_HEADER, body, ESP2_BODY_LENGTH);
    frame[ESP2_AT_CHECKSUM] = esp2_checksum(body);
    return line_add(line, &(sighting_t){
                              .direction = direction,
                              .bytes = frame,
                              .length = sizeof frame,
                              .comment = "Checksum rebuilt from a log: it proves nothing",
                              .protocol = esp2_framer.name,
                              .piece = PIECE_FRAME,
                              .detail = DETAIL_ESP2_BODY,
                              .is_rebuilt = true,
                          });
}

skip_t enocean_add_as_esp2(line_t *line, esp2_header_t header, enocean_packet_t *packet)
{
    const uint8_t *data = packet->body.data;
    int telegram = telegram_of(data, packet->body.length - packet->optional_length);
    uint8_t body[ESP2_BODY_LENGTH] = {header};

    if (packet->type != ESP3_RADIO_ERP1)
        return SKIP_NO_BYTES;
    replace_masked_ids(packet);
    if (telegram < 0 || packet->body.masked)
        return SKIP_CUT;

    size_t payload_length = telegrams[telegram].payload_length;

    body[1] = telegrams[telegram].org;
    memcpy(body + ESP2_DATA_AT, data + 1, payload_length);
    memcpy(body + ESP2_ID_AT, data + 1 + payload_length, ERP1_TRAILER_LENGTH);
    return enocean_add_esp2(line, packet->direction, body);
}

size_t enocean_erp1_of(const uint8_t body[ESP2_BODY_LENGTH], uint8_t data[ESP2_BODY_LENGTH])
{
    for (size_t i = 0; i < G_N_ELEMENTS(telegrams); i++) {
        size_t payload_length = telegrams[i].payload_length;

        if (body[1] == telegrams[i].org) {
            data[0] = telegrams[i].rorg;
            memcpy(data + 1, body + ESP2_DATA_AT, payload_length);
            memcpy(data + 1 + payload_length, body + ESP2_ID_AT, ERP1_TRAILER_LENGTH);
            return 1 + payload_length + ERP1_TRAILER_LENGTH;
        }
    }
    return 0;
}

piece_t enocean_cut(const uint8_t *bytes, size_t length)
{
    if (length == 0 || (bytes[0] != ESP2_SYNC_1 && bytes[0] != ESP3_SYNC))
        return piece(PIECE_NOISE, 1);
    return (bytes[0] == ESP3_SYNC ? esp3_framer : esp2_framer).cut(bytes, length, DIRECTION_UNKNOWN);
}

skip_t enocean_add_wire(line_t *line, direction_t direction, const uint8_t *bytes, size_t length)
{
    piece_t found = enocean_cut(bytes, length);
    bool is_whole = found.length == length && (found.kind == PIECE_FRAME || found.kind == PIECE_BAD_FRAME);
    bool is_esp2 = bytes[0] == ESP2_SYNC_1 && (length == 1 || bytes[1] == ESP2_SYNC_2);

    return line_add(line, &(sighting_t){
                              .direction = direction,
                              .bytes = bytes,
                              .length = length,
                              .protocol = is_esp2 ? esp2_framer.name : esp3_framer.name,
                              .piece = is_whole ? found.kind : PIECE_NOISE,
                              .detail = DETAIL_WIRE,
                          });
}

/* An ESP3 frame whose data CRC is missing, or cannot hold as an ID is masked. */
static skip_t add_without_crc(line_t *line, direction_t direction, const bytes_t *frame, size_t whole_length)
{
    enocean_packet_t packet = {
        .type = frame->data[ESP3_AT_TYPE],
        .direction = direction,
        .body = {.length = whole_length - ESP3_HEADER_LENGTH - 1},
        .optional_length = frame->data[ESP3_AT_OPTIONAL_LENGTH],
    };

    packet.body.masked = frame->masked >> ESP3_HEADER_LENGTH;
    memcpy(packet.body.data, frame->data + ESP3_HEADER_LENGTH, packet.body.length);
    return enocean_add_packet(line, &packet);
}

skip_t enocean_read_frame(void *state G_GNUC_UNUSED, const match_t *match, line_t *line)
{
    bytes_t frame = {0};

    if (!part_more_bytes(match_part(match, "frame"), &frame))
        return SKIP_CUT;

    piece_t found = enocean_cut(frame.data, frame.length);
    bool is_esp3 = frame.length > ESP3_HEADER_LENGTH && frame.data[0] == ESP3_SYNC && esp3_header_crc_holds(frame.data);
    bool lacks_only_crc = found.length == frame.length + 1 && match_part(match, "may_lack_crc").start;

    if (is_esp3 && (lacks_only_crc || (frame.masked && found.length == frame.length)))
        return add_without_crc(line, match->row->direction, &frame, found.length);
    /* Such a line has a whole frame, so a part of one was cut when the log was copied, and is no fault of the wire. */
    if (frame.masked || found.kind == PIECE_MORE || found.kind == PIECE_NOISE)
        return SKIP_CUT;
    return enocean_add_wire(line, match->row->direction, frame.data, found.length);
}

typedef struct {
    uint8_t type;
    const uint8_t *data;
    size_t length;
    size_t optional_length;
    uint8_t of_esp2[ESP2_BODY_LENGTH];
} content_t;

/* Gateways print an ESP2 telegram again as if it were ESP3. */
static bool find_content(const sighting_t *frame, content_t *content)
{
    const uint8_t *bytes = frame->bytes;

    if (g_str_equal(frame->protocol, esp2_framer.name) && frame->length == ESP2_FRAME_LENGTH) {
        *content = (content_t){.type = ESP3_RADIO_ERP1, .data = content->of_esp2};
        content->length = enocean_erp1_of(bytes + ESP2_AT_HEADER, content->of_esp2);
        return content->length > 0;
    }
    if (!g_str_equal(frame->protocol, esp3_framer.name) || frame->length <= ESP3_HEADER_LENGTH)
        return false;
    *content = (content_t){
        .type = bytes[ESP3_AT_TYPE],
        .data = bytes + ESP3_HEADER_LENGTH,
        .length = (size_t)bytes[ESP3_AT_DATA_LENGTH] << 8 | bytes[ESP3_AT_DATA_LENGTH + 1],
        .optional_length = bytes[ESP3_AT_OPTIONAL_LENGTH],
    };
    return content->length > 0 && ESP3_HEADER_LENGTH + content->length + content->optional_length < frame->length;
}

bool enocean_agree(const sighting_t *first, const sighting_t *second)
{
    content_t a;
    content_t b;

    if (!find_content(first, &a) || !find_content(second, &b) || a.type != b.type)
        return false;
    if (first->detail == DETAIL_PART || second->detail == DETAIL_PART)
        return a.data[0] == b.data[0];

    bool both_have_optional = a.optional_length > 0 && b.optional_length > 0;

    if (a.length != b.length || (both_have_optional && a.optional_length != b.optional_length))
        return false;
    return memcmp(a.data, b.data, a.length + (both_have_optional ? a.optional_length : 0)) == 0;
}
