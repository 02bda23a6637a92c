/* FHEM's TCM and EnOcean modules. Level 5 has the frames, and level 4 only the fields of radio telegrams.
 *
 *   2026.03.14 09:26:53 5: TCM TCM_0 sent ESP: 5500010005700838
 *   2026.03.14 09:26:56 5: TCM_0: dispatch EnOcean:1:F6:30:01020304:30:01FFFFFFFF4A00
 *   2026.03.14 09:26:56 4: EnOcean hall received PacketType: 1 RORG: F6 DATA: 30 SenderID: 01020304 STATUS: 30
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define FIELDS " PacketType: 1 RORG: %h DATA: %o SenderID: %h STATUS: %h"
#define TELEGRAM "EnOcean:1:%h:%o:%h:%h:%o"
#define REMOTE "EnOcean:7:C5:%o:%h:%h:%h:%h:%h:%h"

/* With ESP2, FHEM makes up optional data, whose 0 dBm nobody has measured. */
#define MADE_UP_OPTIONAL "01FFFFFFFF0000"

typedef enum {
    FORM_SENT,
    FORM_SENT_OLD,
    FORM_WRITE,
    FORM_WRITE_OLD,
    FORM_RECEIVED,
    FORM_RAW,
    FORM_DISPATCH,
    FORM_DISPATCH_REMOTE,
    FORM_VIA,
    FORM_VIA_REMOTE,
    FORM_FIELDS_RECEIVED,
    FORM_FIELDS_SENT,
    FORM_RESPONSE,
    FORM_RETURN_CODE,
    FORM_COUNT,
} form_t;

static const char *const patterns[FORM_COUNT] = {
    [FORM_SENT] = "sent ESP: %h",
    [FORM_SENT_OLD] = "sending ESP%d: %h",
    [FORM_WRITE] = "DevIo_SimpleWrite %*: %h",
    [FORM_WRITE_OLD] = "SW: %h",
    [FORM_RECEIVED] = "received ESP: %h",
    [FORM_RAW] = "TCM %*RAW: %h",
    [FORM_DISPATCH] = "dispatch " TELEGRAM,
    [FORM_DISPATCH_REMOTE] = "dispatch " REMOTE,
    [FORM_VIA] = "received via %*" TELEGRAM,
    [FORM_VIA_REMOTE] = "received via %*" REMOTE,
    [FORM_FIELDS_RECEIVED] = "received" FIELDS,
    [FORM_FIELDS_SENT] = "sent" FIELDS,
    [FORM_RESPONSE] = "TCM_Parse %h %$",
    [FORM_RETURN_CODE] = "TCM %*RESPONSE: %w",
};

/* A RAW line is the receive buffer after a read. It begins with what the line before has left over. */
typedef struct {
    bytes_t buffer;
    size_t taken; /* Its whole frames, which are recorded. */
} state_t;

static bool starts_with(const bytes_t *bytes, const uint8_t *start, size_t length)
{
    return bytes->length >= length && memcmp(bytes->data, start, length) == 0;
}

static void add_raw(state_t *state, sink_t *sink, size_t length)
{
    if (length > 0)
        enocean_add_wire(sink, (origin_t){.form = FORM_RAW, .direction = DIRECTION_TO_HOST},
                         state->buffer.data + state->taken, length);
    state->taken += length;
}

/* Records the bytes that never became a frame. */
static void finish(void *data, sink_t *sink)
{
    state_t *state = data;

    add_raw(state, sink, state->buffer.length - state->taken);
}

static const char *read_raw(state_t *state, sink_t *sink, part_t hex)
{
    bytes_t *buffer = &state->buffer;
    size_t noise = 0;
    bytes_t next;

    if (!part_bytes(hex, &next))
        return BROKEN_PACKET;
    if (next.length <= buffer->length || !starts_with(&next, buffer->data, buffer->length)) {
        if (!starts_with(&next, buffer->data + state->taken, buffer->length - state->taken))
            finish(state, sink);
        state->taken = 0;
    }
    *buffer = next;
    while (state->taken + noise < buffer->length) {
        size_t at = state->taken + noise;
        piece_t found = enocean_cut(buffer->data + at, buffer->length - at);

        if (found.kind == PIECE_MORE)
            break;
        if (found.kind == PIECE_NOISE) {
            noise += found.length;
            continue;
        }
        add_raw(state, sink, noise);
        add_raw(state, sink, found.length);
        noise = 0;
    }
    return NULL;
}

/* R-ORG, payload, sender and status are the first four parts. */
static const char *read_telegram(sink_t *sink, origin_t origin, const match_t *match, part_t optional)
{
    enocean_packet_t packet = {.type = ESP3_RADIO_ERP1};
    bool whole = match->part[0].length == 2 && match->part[2].length == 8 && match->part[3].length == 2;

    for (size_t i = 0; i < 4; i++)
        whole = whole && part_more_bytes(match->part[i], &packet.body);
    if (optional.length == 2 * (size_t)ERP1_OPTIONAL_LENGTH && !part_is(optional, MADE_UP_OPTIONAL)) {
        whole = whole && part_more_bytes(optional, &packet.body);
        packet.optional_length = ERP1_OPTIONAL_LENGTH;
    }
    return whole ? enocean_add_packet(sink, origin, &packet) : BROKEN_PACKET;
}

/* ESP3 orders them function, maker, message; destination, source, dBm, delay. */
static const char *read_remote(sink_t *sink, origin_t origin, const match_t *match)
{
    enum {
        MESSAGE,
        SOURCE,
        DESTINATION,
        FUNCTION,
        MAKER,
        DBM,
        DELAY
    };
    static const size_t after_numbers[] = {MESSAGE, DESTINATION, SOURCE, DBM, DELAY};
    enocean_packet_t packet = {.type = ESP3_REMOTE_MAN_COMMAND, .optional_length = 10};
    bool whole = true;

    for (size_t i = FUNCTION; i <= MAKER; i++) {
        bytes_add(&packet.body, (uint8_t)(part_number(match->part[i], 16) >> 8));
        bytes_add(&packet.body, (uint8_t)part_number(match->part[i], 16));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(after_numbers); i++)
        whole = whole && part_more_bytes(match->part[after_numbers[i]], &packet.body);
    if (!whole || packet.body.length != 4 + match->part[MESSAGE].length / 2 + packet.optional_length)
        return BROKEN_PACKET;
    return enocean_add_packet(sink, origin, &packet);
}

/* FHEM logs the writes of all its devices alike. */
static bool is_enocean_frame(part_t hex)
{
    bytes_t bytes;

    return part_bytes(hex, &bytes) && enocean_cut(bytes.data, bytes.length).kind == PIECE_FRAME;
}

static const char *read_response(sink_t *sink, part_t hex)
{
    enocean_packet_t packet = {.type = ESP3_RESPONSE};

    if (!part_bytes(hex, &packet.body))
        return BROKEN_PACKET;
    return enocean_add_packet(sink, (origin_t){.form = FORM_RESPONSE, .direction = DIRECTION_TO_HOST}, &packet);
}

static bool recognises(const char *line)
{
    match_t match;
    form_t form = pattern_find_any(line, patterns, FORM_COUNT, &match);

    if (form == FORM_WRITE || form == FORM_WRITE_OLD)
        return is_enocean_frame(match.part[0]);
    return form != FORM_COUNT;
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    match_t match;
    match_t optional = {0};
    form_t form = pattern_find_any(line, patterns, FORM_COUNT, &match);
    const origin_t sent = {.form = form, .direction = DIRECTION_TO_DEVICE};
    const origin_t received = {.form = form, .direction = DIRECTION_TO_HOST};

    if (form == FORM_COUNT || ((form == FORM_WRITE || form == FORM_WRITE_OLD) && !is_enocean_frame(match.part[0])))
        return no_packet;
    sink_set_time_from(sink, line);
    /* Once FHEM has acted on the buffer's frames, a line that begins with the same bytes has them anew. */
    if (form >= FORM_DISPATCH && state->taken == state->buffer.length) {
        state->buffer.length = 0;
        state->taken = 0;
    }
    switch (form) {
    case FORM_SENT_OLD:
        return enocean_add_wire_part(sink, sent, match.part[1]);
    case FORM_RECEIVED: /* Any frames after the first are printed again. */
        return enocean_add_wire_part(sink, received, match.part[0]);
    case FORM_RAW:
        return read_raw(state, sink, match.part[0]);
    case FORM_DISPATCH:
    case FORM_VIA:
        return read_telegram(sink, received, &match, match.part[4]);
    case FORM_DISPATCH_REMOTE:
    case FORM_VIA_REMOTE:
        return read_remote(sink, received, &match);
    case FORM_FIELDS_RECEIVED:
        return read_telegram(sink, received, &match, (part_t){0});
    case FORM_FIELDS_SENT:
        pattern_find(match.end, "ODATA: %o", &optional);
        return read_telegram(sink, sent, &match, optional.part[0]);
    case FORM_RESPONSE:
        return read_response(sink, match.part[0]);
    case FORM_RETURN_CODE:
        return enocean_add_return_code(sink, form, match.part[0]);
    default:
        return enocean_add_wire_part(sink, sent, match.part[0]);
    }
}

const format_t fhem_format = {
    .name = "fhem",
    .description = "an FHEM log",
    .family = FAMILY_ENOCEAN,
    .state_size = sizeof(state_t),
    .finish = finish,
    .recognises = recognises,
    .read = read_line,
};
