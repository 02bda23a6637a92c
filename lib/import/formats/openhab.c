/* openHAB's EnOcean binding. A payload is the data and the optional data in one.
 *
 *   2026-03-14 09:26:53.100 [DEBUG] [...] - Sending data, type COMMON_COMMAND, payload 08
 *   2026-03-14 09:26:53.120 [DEBUG] [...] - RESPONSE with code RET_OK payload 00FF800000 received
 *   ... - RADIO_ERP1 with RORG RPS for 01020304 payload F630010203043001FFFFFFFF4A00 received
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define ID_LENGTH 4
#define CO_READY 0x04

typedef enum {
    FORM_SENT,
    FORM_SENT_RAW,
    FORM_RADIO,
    FORM_HANDLER,
    FORM_RESPONSE,
    FORM_EVENT,
    FORM_ESP2,
    FORM_HEADER,
    FORM_MALFORMED,
    FORM_COUNT,
} form_t;

static const char *const patterns[FORM_COUNT] = {
    [FORM_SENT] = "Sending data, type %w, payload %h",
    [FORM_SENT_RAW] = "Sending raw data: %h",
    [FORM_RADIO] = "RADIO_ERP1 with RORG %w for %h payload %h",
    [FORM_HANDLER] = "ESP Packet payload %h for %h",
    [FORM_RESPONSE] = "RESPONSE with code %w payload %h",
    [FORM_EVENT] = "EVENT with type %w payload %h",
    [FORM_ESP2] = "Received ESP2 %w telegram: %h",
    [FORM_HEADER] = "Received header, data length %d optional length %d packet type %d",
    [FORM_MALFORMED] = "ESP3Packet malformed: %h",
};

typedef struct {
    /* The binding converts ESP2 to ESP3 and back, and logs the ESP3 side even of what it sends. */
    bool is_esp2;
    /* From the latest header, which only level TRACE prints. */
    bool has_header;
    int64_t data_length, optional_length, type;
} state_t;

static bool has_id_before(const bytes_t *body, size_t optional_length, const bytes_t *id)
{
    size_t tail = ERP1_TRAILER_LENGTH + optional_length;

    return id->length == ID_LENGTH && body->length > tail &&
           memcmp(body->data + body->length - tail, id->data, ID_LENGTH) == 0;
}

/* The sender's ID shows where the data ends. */
static bool read_radio(const match_t *match, enocean_packet_t *packet)
{
    bytes_t id;

    if (!part_bytes(match->part[1], &id) || !part_bytes(match->part[2], &packet->body))
        return false;
    packet->type = ESP3_RADIO_ERP1;
    packet->optional_length = has_id_before(&packet->body, ERP1_OPTIONAL_LENGTH, &id) ? ERP1_OPTIONAL_LENGTH : 0;
    return has_id_before(&packet->body, packet->optional_length, &id);
}

static bool recognises(const char *line)
{
    match_t match;
    form_t form = pattern_find_any(line, patterns, FORM_COUNT, &match);

    /* Any program may say this much. */
    return form != FORM_COUNT && form != FORM_SENT_RAW;
}

static void survey(void *data, const char *line)
{
    state_t *state = data;
    match_t match;
    form_t form = pattern_find_any(line, patterns, FORM_COUNT, &match);
    enocean_packet_t packet;

    if (form == FORM_ESP2 || (form == FORM_SENT_RAW && g_str_has_prefix(match.part[0].start, "A55A")))
        state->is_esp2 = true;
    /* Without "received", the line may have been cut just after the data. */
    if (form == FORM_RADIO && strstr(match.end, "received") && read_radio(&match, &packet))
        state->is_esp2 = packet.optional_length == 0;
}

static const char *read_sent(const state_t *state, sink_t *sink, const match_t *match)
{
    const origin_t origin = {.form = FORM_SENT, .direction = DIRECTION_TO_DEVICE};
    enocean_packet_t packet = {.type = enocean_type(match->part[0])};
    const bytes_t *body = &packet.body;
    uint8_t esp2[ESP2_BODY_LENGTH];

    if (!part_bytes(match->part[1], &packet.body))
        return BROKEN_PACKET;
    /* In 2018 the payload was the whole frame. */
    if (enocean_cut(body->data, body->length).kind == PIECE_FRAME)
        return enocean_add_wire_part(sink, origin, match->part[1]);
    if (packet.type == ESP3_RADIO_ERP1 && body->length > 1 + ERP1_TRAILER_LENGTH + ERP1_OPTIONAL_LENGTH)
        packet.optional_length = ERP1_OPTIONAL_LENGTH;
    if (!state->is_esp2)
        return enocean_add_packet(sink, origin, &packet);
    if (packet.type != ESP3_RADIO_ERP1 ||
        !enocean_esp2_of(ESP2_TO_SEND, body->data, body->length - packet.optional_length, esp2))
        return "an ESP3 packet that stands for an unknown ESP2 frame";
    return enocean_add_esp2(sink, origin, esp2);
}

static const char *read_esp2(sink_t *sink, const match_t *match)
{
    bytes_t body;

    if (!part_bytes(match->part[1], &body) || body.length != ESP2_BODY_LENGTH)
        return BROKEN_PACKET;
    return enocean_add_esp2(sink, (origin_t){.form = FORM_ESP2, .direction = DIRECTION_TO_HOST}, body.data);
}

/* Gives the packet the latest header, if that is its own. */
static bool apply_header(state_t *state, enocean_packet_t *packet)
{
    bool fits = state->has_header && (int64_t)packet->body.length == state->data_length + state->optional_length;

    state->has_header = false;
    if (fits) {
        packet->type = (int)state->type;
        packet->optional_length = (size_t)state->optional_length;
    }
    return fits;
}

static const char *read_received(state_t *state, sink_t *sink, form_t form, const match_t *match)
{
    origin_t origin = {.form = form, .direction = DIRECTION_TO_HOST};
    enocean_packet_t packet = {.type = ESP3_RADIO_ERP1, .damaged = form == FORM_MALFORMED};
    part_t payload = match->part[form == FORM_RESPONSE || form == FORM_EVENT];

    if (!(form == FORM_RADIO ? read_radio(match, &packet) : part_bytes(payload, &packet.body)))
        return BROKEN_PACKET;
    if (form == FORM_HANDLER) {
        origin.form |= FORM_MAY_RECUR; /* Once for each thing that listens to the sender. */
        return enocean_add_packet(sink, origin, &packet);
    }
    if (form == FORM_RESPONSE && state->is_esp2)
        return "an ESP3 packet that stands for an unknown ESP2 frame";
    if (form == FORM_RESPONSE)
        packet.type = ESP3_RESPONSE;
    if (form == FORM_EVENT) {
        packet.type = ESP3_EVENT;
        packet.optional_length = packet.body.data[0] == CO_READY && packet.body.length == 3;
    }
    if (!apply_header(state, &packet) && form == FORM_MALFORMED)
        return "a packet that failed its CRC, and whose type only level TRACE gives";
    return enocean_add_packet(sink, origin, &packet);
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    match_t match;
    form_t form = pattern_find_any(line, patterns, FORM_COUNT, &match);

    if (form == FORM_COUNT)
        return no_packet;
    survey(state, line);
    sink_set_time_from(sink, line);
    switch (form) {
    case FORM_SENT:
        return read_sent(state, sink, &match);
    case FORM_SENT_RAW:
        return enocean_add_wire_part(sink, (origin_t){.form = form, .direction = DIRECTION_TO_DEVICE}, match.part[0]);
    case FORM_ESP2:
        return read_esp2(sink, &match);
    case FORM_HEADER:
        state->has_header = true;
        state->data_length = CLAMP(part_number(match.part[0], 10), 0, UINT16_MAX);
        state->optional_length = CLAMP(part_number(match.part[1], 10), 0, UINT8_MAX);
        state->type = CLAMP(part_number(match.part[2], 10), -1, INT16_MAX);
        return NULL;
    default:
        return read_received(state, sink, form, &match);
    }
}

const format_t openhab_format = {
    .name = "openhab",
    .description = "an openHAB log",
    .family = FAMILY_ENOCEAN,
    .state_size = sizeof(state_t),
    .survey = survey,
    .recognises = recognises,
    .read = read_line,
};
