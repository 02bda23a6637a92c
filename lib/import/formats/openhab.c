/* openHAB's EnOcean binding. A payload is the data and the optional data in one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define CO_READY 0x04

/* In 2018 a line ended with its payload. */
#define PAYLOAD " payload " PACKED("data") "(?<end> received)?"

typedef struct {
    /* The binding converts ESP2 to ESP3 and back, and logs the ESP3 side even of what it sends. */
    bool is_esp2;
    bool ends_its_lines;
    /* From the latest header, which only level TRACE prints. */
    bool has_header;
    int data_length, optional_length, type;
} openhab_state_t;

static void survey(void *data, const char *text)
{
    openhab_state_t *state = data;

    if (strstr(text, "Received ESP2 ") || strstr(text, "Sending raw data: A55A"))
        state->is_esp2 = true;
    if (strstr(text, " payload ") && g_str_has_suffix(text, " received"))
        state->ends_its_lines = true;
}

static skip_t read_sent(void *data, const match_t *match, line_t *line)
{
    const openhab_state_t *state = data;
    enocean_packet_t packet;
    skip_t skip = enocean_parse_packet(match, &packet);
    piece_t as_frame = enocean_cut(packet.body.data, packet.body.length);

    if (skip != SKIP_NONE)
        return skip;
    /* In 2018 the payload was the whole frame. */
    if (as_frame.kind == PIECE_FRAME)
        return enocean_add_wire(line, packet.direction, packet.body.data, as_frame.length);
    if (packet.type == ESP3_RADIO_ERP1 && !enocean_find_optional(&packet))
        return SKIP_CUT;
    return state->is_esp2 ? enocean_add_as_esp2(line, ESP2_TO_SEND, &packet) : enocean_add_packet(line, &packet);
}

static skip_t read_header(void *data, const match_t *match, line_t *line G_GNUC_UNUSED)
{
    openhab_state_t *state = data;

    state->has_header = true;
    state->data_length = part_number(match_part(match, "data"), 10);
    state->optional_length = part_number(match_part(match, "optional"), 10);
    state->type = part_number(match_part(match, "type"), 10);
    return SKIP_NONE;
}

/* Gives the packet the latest header, if that is its own. */
static bool apply_header(openhab_state_t *state, enocean_packet_t *packet)
{
    bool fits = state->has_header && (int)packet->body.length == state->data_length + state->optional_length;

    state->has_header = false;
    if (fits) {
        packet->type = state->type;
        packet->optional_length = (size_t)state->optional_length;
    }
    return fits;
}

static bool has_id_before(const bytes_t *body, size_t optional_length, const bytes_t *id)
{
    size_t tail = ERP1_TRAILER_LENGTH + optional_length;

    return body->length > tail && memcmp(body->data + body->length - tail, id->data, ERP1_ID_LENGTH) == 0;
}

/* The sender's ID shows where the data ends. Up to 2022 it is absent for the R-ORGs that the binding does not know. */
static bool find_optional(const match_t *match, enocean_packet_t *packet)
{
    bytes_t id;

    if (!part_bytes(match_part(match, "sender"), &id) || id.length != ERP1_ID_LENGTH || packet->body.masked)
        return enocean_find_optional(packet);
    packet->optional_length = has_id_before(&packet->body, ERP1_OPTIONAL_LENGTH, &id) ? ERP1_OPTIONAL_LENGTH : 0;
    return has_id_before(&packet->body, packet->optional_length, &id);
}

static skip_t read_radio(void *data, const match_t *match, line_t *line)
{
    openhab_state_t *state = data;
    enocean_packet_t packet;

    if (enocean_parse_packet(match, &packet) != SKIP_NONE || !find_optional(match, &packet))
        return SKIP_CUT;
    /* Without its last word, the line may have been cut just behind the data. */
    if (match_part(match, "end").start)
        state->is_esp2 = packet.optional_length == 0;
    apply_header(state, &packet);
    return enocean_add_packet(line, &packet);
}

static skip_t read_response_or_event(void *data, const match_t *match, line_t *line)
{
    openhab_state_t *state = data;
    bool is_event = match_part(match, "event").start != NULL;
    enocean_packet_t packet;

    if (enocean_parse_packet(match, &packet) != SKIP_NONE || (state->ends_its_lines && !match_part(match, "end").start))
        return SKIP_CUT;
    if (!is_event && state->is_esp2)
        return SKIP_NO_BYTES;
    packet.type = is_event ? ESP3_EVENT : ESP3_RESPONSE;
    packet.optional_length = is_event && packet.body.data[0] == CO_READY && packet.body.length == 3;
    apply_header(state, &packet);
    return enocean_add_packet(line, &packet);
}

static skip_t read_malformed(void *state, const match_t *match, line_t *line)
{
    enocean_packet_t packet;

    if (enocean_parse_packet(match, &packet) != SKIP_NONE)
        return SKIP_CUT;
    packet.is_damaged = true;
    return apply_header(state, &packet) ? enocean_add_packet(line, &packet) : SKIP_NEEDS_TRACE;
}

static skip_t read_esp2(void *state, const match_t *match, line_t *line)
{
    bytes_t body;

    ((openhab_state_t *)state)->is_esp2 = true;
    if (!part_bytes(match_part(match, "body"), &body) || body.length != ESP2_BODY_LENGTH)
        return SKIP_CUT;
    return enocean_add_esp2(line, DIRECTION_TO_HOST, body.data);
}

static const row_t rows[] = {
    {.words = "Sending data, type ",
     .regex = WORD("type") ", payload " PACKED("data"),
     .direction = DIRECTION_TO_DEVICE,
     .read = read_sent,
     .is_sure = true,
     .sample = "2026-03-14 09:26:53.100 [DEBUG] [...] - Sending data, type COMMON_COMMAND, payload 08",
     .frame = SAMPLE_COMMAND},
    {.words = "Sending raw data: ",
     .regex = PACKED("frame"),
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_frame,
     .is_common = true,
     .sample = "Sending raw data: " SAMPLE_COMMAND,
     .frame = SAMPLE_COMMAND},
    {.words = "RADIO_ERP1 with RORG ",
     .regex = "\\w++ for " PACKED("sender") " ?payload " PACKED("data") "(?<end> received)?",
     .direction = DIRECTION_TO_HOST,
     .read = read_radio,
     .is_sure = true,
     .sample = "RADIO_ERP1 with RORG RPS for 01020304 payload F630010203043001FFFFFFFF4A00 received",
     .frame = SAMPLE_HEARD},
    /* Once for each thing that listens to the sender. */
    {.words = "ESP Packet payload ",
     .regex = PACKED("data") " for\\b",
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .may_recur = true,
     .sample = "ESP Packet payload F6300102030430 for 01020304 received",
     .frame = SAMPLE_HEARD_BARE},
    {.words = "RESPONSE with code ",
     .regex = "\\w++" PAYLOAD,
     .direction = DIRECTION_TO_HOST,
     .read = read_response_or_event,
     .is_sure = true,
     .sample = "RESPONSE with code RET_OK payload 00 received",
     .frame = SAMPLE_OK},
    {.words = "EVENT with type ",
     .regex = WORD("event") PAYLOAD,
     .direction = DIRECTION_TO_HOST,
     .read = read_response_or_event,
     .is_sure = true,
     .sample = "EVENT with type CO_READY payload 040100 received",
     .frame = "5500020104DF040100BE"},
    {.words = "Received ESP2 ",
     .regex = "\\w++ telegram: " PACKED("body"),
     .read = read_esp2,
     .sample = "Received ESP2 radio telegram: 0B05300000000102030430",
     .frame = "A55A0B053000000001020304307A"},
    {.words = "Received header, data length ",
     .regex = "(?<data>\\d{1,5}) optional length (?<optional>\\d{1,3}) packet type (?<type>\\d{1,2})\\b",
     .read = read_header},
    {.words = "ESP3Packet malformed: ",
     .regex = PACKED("data"),
     .direction = DIRECTION_TO_HOST,
     .read = read_malformed},
    /* openHAB 1. The list behind raw= has valid CRCs, but lacks the payload. */
    {.words = "packetType=",
     .regex = WORD("type") ", crc8h=\\w++\\], payload=Payload: data=" LISTED("data") ", optionaldata=" LISTED(
         "optional") "(?:" GAP "raw=\\[[^]]*+)?",
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .sample =
         "RadioPacketRPS[header=[Header: dataLength=07, optionalDataLength=07, packetType=01, crc8h=7A], "
         "payload=Payload: data=[F6, 30, 01, 02, 03, 04, 30], optionaldata=[01, FF, FF, FF, FF, 4A, 00], crc8d=98]",
     .frame = SAMPLE_HEARD},
    /* The same list, where the line was wrapped. */
    {.words = "55, 00, 05, ", .regex = "[^]]*+", .is_common = true},
    {0},
};

const format_t openhab_format = {
    .name = "openhab",
    .description = "an openHAB log",
    .rows = rows,
    .state_size = sizeof(openhab_state_t),
    .survey = survey,
};
