/* FHEM's TCM and EnOcean modules. Level 5 has the frames, and level 4 only the fields of radio telegrams.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define FIELDS                                                                                                         \
    WORD("rorg")                                                                                                       \
    " DATA: " PACKED("data") " ?SenderID: " PACKED("id") " STATUS: " PACKED(                                           \
        "status") "(?: ODATA: (?<optional>\\w{14})\\b)?"
/* With ESP2, FHEM makes up optional data, whose 0 dBm nobody has measured. */
#define TELEGRAM                                                                                                       \
    "EnOcean:1:" WORD("rorg") ":" PACKED("data") ":" PACKED("id") ":" PACKED(                                          \
        "status") ":(?:01FFFFFFFF0000|(?<optional>\\w{14})\\b)?"
#define REMOTE                                                                                                         \
    "EnOcean:7:C5:" PACKED("message") ":" WORD("source") ":" WORD("destination") ":" WORD("function") ":" WORD(        \
        "maker") ":" WORD("dbm") ":" WORD("delay")
/* FHEM logs the writes of all its devices alike. */
#define OWN_FRAME "(?=55[[:xdigit:]]{12}|A55A[[:xdigit:]]{24})" PACKED("frame")

#define SAMPLE_TELEGRAM "EnOcean:1:F6:30:01020304:30:01FFFFFFFF4A00"
#define SAMPLE_REMOTE "EnOcean:7:C5:A50205:0181B2C4:FF800000:606:7FF:4A:00"
#define SAMPLE_REMOTE_FRAME "5500070A0781060607FFA50205FF8000000181B2C44A0088"

/* A RAW line is the receive buffer after a read. It begins with what the line before has left over. */
typedef struct {
    bytes_t buffer;
    size_t taken; /* Its whole frames, which are recorded. */
} fhem_state_t;

static bool starts_with(const bytes_t *bytes, const uint8_t *start, size_t length)
{
    return bytes->length >= length && memcmp(bytes->data, start, length) == 0;
}

static void add_raw(fhem_state_t *state, line_t *line, size_t length)
{
    if (length > 0)
        enocean_add_wire(line, DIRECTION_TO_HOST, state->buffer.data + state->taken, length);
    state->taken += length;
}

/* Records the bytes that never became a frame. */
static void finish(void *data, line_t *line)
{
    fhem_state_t *state = data;

    add_raw(state, line, state->buffer.length - state->taken);
}

static skip_t read_raw(void *data, const match_t *match, line_t *line)
{
    fhem_state_t *state = data;
    bytes_t *buffer = &state->buffer;
    size_t noise = 0;
    bytes_t next;

    if (!part_bytes(match_part(match, "buffer"), &next))
        return SKIP_CUT;
    if (next.length <= buffer->length || !starts_with(&next, buffer->data, buffer->length)) {
        if (!starts_with(&next, buffer->data + state->taken, buffer->length - state->taken))
            finish(state, line);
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
        add_raw(state, line, noise);
        add_raw(state, line, found.length);
        noise = 0;
    }
    return SKIP_NONE;
}

/* Once FHEM has acted on the buffer's frames, a line that begins with the same bytes has them anew. */
static void forget_buffer(fhem_state_t *state)
{
    if (state->taken == state->buffer.length)
        state->taken = state->buffer.length = 0;
}

static skip_t read_packet(void *state, const match_t *match, line_t *line)
{
    forget_buffer(state);
    return enocean_read_packet(state, match, line);
}

static skip_t read_response(void *state, const match_t *match, line_t *line)
{
    enocean_packet_t packet = {.type = ESP3_RESPONSE, .direction = DIRECTION_TO_HOST};

    forget_buffer(state);
    if (match_part(match, "code").start)
        return enocean_read_return_code(state, match, line);
    return part_bytes(match_part(match, "data"), &packet.body) ? enocean_add_packet(line, &packet) : SKIP_CUT;
}

/* ESP3 orders them: function, maker, message; and as optional data: destination, source, dBm, delay. */
static skip_t read_remote(void *state, const match_t *match, line_t *line)
{
    static const char *const numbers[] = {"function", "maker"};
    static const char *const others[] = {"message", "destination", "source", "dbm", "delay"};
    enocean_packet_t packet = {.type = ESP3_REMOTE_MAN_COMMAND, .direction = DIRECTION_TO_HOST, .optional_length = 10};
    size_t due = 2 * G_N_ELEMENTS(numbers) + match_part(match, "message").length / 2 + packet.optional_length;
    bool is_whole = true;

    forget_buffer(state);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        bytes_add(&packet.body, (uint8_t)(part_number(match_part(match, numbers[i]), 16) >> 8));
        bytes_add(&packet.body, (uint8_t)part_number(match_part(match, numbers[i]), 16));
    }
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        is_whole = is_whole && part_more_bytes(match_part(match, others[i]), &packet.body);
    return is_whole && packet.body.length == due ? enocean_add_packet(line, &packet) : SKIP_CUT;
}

#define SENT .direction = DIRECTION_TO_DEVICE
#define RECEIVED .direction = DIRECTION_TO_HOST

static const row_t rows[] = {
    {.words = "sent ESP: ",
     .regex = PACKED("frame"),
     SENT,
     .read = enocean_read_frame,
     .sample = "2026.03.14 09:26:53 5: TCM TCM_0 sent ESP: " SAMPLE_COMMAND,
     .frame = SAMPLE_COMMAND},
    {.words = "sending ESP",
     .regex = "\\d: " PACKED("frame"),
     SENT,
     .read = enocean_read_frame,
     .sample = "TCM TCM_0 sending ESP3: " SAMPLE_COMMAND,
     .frame = SAMPLE_COMMAND},
    {.words = "DevIo_SimpleWrite ",
     .regex = "[^ :]{1,80}+: " OWN_FRAME,
     SENT,
     .read = enocean_read_frame,
     .sample = "DevIo_SimpleWrite TCM_0: " SAMPLE_COMMAND,
     .frame = SAMPLE_COMMAND},
    {.words = "SW: ",
     .regex = OWN_FRAME,
     SENT,
     .read = enocean_read_frame,
     .sample = "SW: " SAMPLE_COMMAND,
     .frame = SAMPLE_COMMAND},
    {.words = "sent PacketType: 1 RORG: ",
     .regex = FIELDS,
     SENT,
     .read = read_packet,
     .is_sure = true,
     .sample = "EnOcean lamp sent PacketType: 1 RORG: F6 DATA: 30 SenderID: FF800001 STATUS: 30 ODATA: 03FFFFFFFFFF00",
     .frame = SAMPLE_SENT},
    /* With ESP2 it is the whole buffer, and the frames behind the first are printed again. */
    {.words = "received ESP: ",
     .regex = PACKED("frame"),
     RECEIVED,
     .read = enocean_read_frame,
     .sample = "TCM TCM_0 received ESP: " SAMPLE_HEARD,
     .frame = SAMPLE_HEARD},
    {.words = "TCM ",
     .regex = "(?:\\S{1,80}+ )?RAW: " PACKED("buffer"),
     .read = read_raw,
     .sample = "TCM TCM_0 RAW: 550001\nTCM TCM_0 RAW: " SAMPLE_OK,
     .frame = SAMPLE_OK},
    {.words = "dispatch ",
     .regex = TELEGRAM,
     RECEIVED,
     .read = read_packet,
     .sample = "TCM_0: dispatch " SAMPLE_TELEGRAM,
     .frame = SAMPLE_HEARD},
    {.words = "dispatch ",
     .regex = REMOTE,
     .read = read_remote,
     .sample = "TCM_0: dispatch " SAMPLE_REMOTE,
     .frame = SAMPLE_REMOTE_FRAME},
    {.words = "received via ",
     .regex = GAP TELEGRAM,
     RECEIVED,
     .read = read_packet,
     .sample = "EnOcean received via TCM_0: " SAMPLE_TELEGRAM,
     .frame = SAMPLE_HEARD},
    {.words = "received via ",
     .regex = GAP REMOTE,
     .read = read_remote,
     .sample = "EnOcean received via TCM_0: " SAMPLE_REMOTE,
     .frame = SAMPLE_REMOTE_FRAME},
    {.words = "received PacketType: 1 RORG: ",
     .regex = FIELDS,
     RECEIVED,
     .read = read_packet,
     .is_sure = true,
     .sample = "EnOcean hall received PacketType: 1 RORG: F6 DATA: 30 SenderID: 01020304 STATUS: 30",
     .frame = SAMPLE_HEARD_BARE},
    {.words = "TCM_Parse ",
     .regex = "(?<data>[[:xdigit:]]++)$",
     .read = read_response,
     .sample = "TCM_Parse 00",
     .frame = SAMPLE_OK},
    {.words = "TCM ",
     .regex = "(?:\\S{1,80}+ )?RESPONSE: " WORD("code"),
     .read = read_response,
     .sample = "TCM TCM_0 RESPONSE: OK",
     .frame = SAMPLE_OK},
    {0},
};

const format_t fhem_format = {
    .name = "fhem",
    .description = "an FHEM log",
    .rows = rows,
    .state_size = sizeof(fhem_state_t),
    .finish = finish,
};
