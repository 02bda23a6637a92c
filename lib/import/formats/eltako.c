/* The two programs on the eltakobus library: Home Assistant's Eltako integration, and the EnOcean Device Manager. They
 * print a message as the name of its class and its fields, and think in ESP2 even where the stick speaks ESP3.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define FIELD "(?:db0 =|data:?) " SPACED("data") "|status:? (?:= 0x)?(?<status>\\w\\w)\\b"
#define PROFILE "profile a5-(?<func>\\w\\w)-(?<kind>\\w\\w), manufacturer (?<maker>\\d++)[>,]"
#define MESSAGE WORD("class") " from " SPACED("id") "(?:, (?:" FIELD "|" PROFILE ")){0,2}+"

#define TEACH_IN_WITH_PROFILE 0x80

typedef struct {
    bool has_esp3_stick;
    uint64_t bus_gateways; /* A bit for each gateway's id that has shown Eltako's bus, and so speaks ESP2. */
} eltako_state_t;

static const struct {
    const char *name;
    esp2_header_t header; /* 0 for what only ESP3 has. */
    uint8_t rorg;
} classes[] = {
    {.name = "RPSMessage", .header = ESP2_RECEIVED, .rorg = 0xF6},
    {.name = "Regular1BSMessage", .header = ESP2_RECEIVED, .rorg = 0xD5},
    {.name = "Regular4BSMessage", .header = ESP2_RECEIVED, .rorg = 0xA5},
    {.name = "TeachIn4BSMessage2", .header = ESP2_RECEIVED, .rorg = 0xA5},
    {.name = "EltakoWrappedRPS", .header = ESP2_MESSAGE, .rorg = 0xF6},
    {.name = "EltakoWrapped1BS", .header = ESP2_MESSAGE, .rorg = 0xD5},
    {.name = "EltakoWrapped4BS", .header = ESP2_MESSAGE, .rorg = 0xA5},
    {.name = "VLDMessage", .rorg = 0xD2},
};

static uint64_t gateway_bit(const char *text)
{
    const char *id = strstr(text, "[Id: ");

    return UINT64_C(1) << (id ? g_ascii_strtoull(id + strlen("[Id: "), NULL, 10) % 64 : 0);
}

static void survey(void *data, const char *text)
{
    static const char *const signs[] = {"Received ESP3 response with", "Cannot convert to esp2", "enocean-usb300",
                                        "mgw-lan"};
    eltako_state_t *state = data;

    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
        state->has_esp3_stick = state->has_esp3_stick || strstr(text, signs[i]);
    if (strstr(text, "message: <Eltako"))
        state->bus_gateways |= gateway_bit(text);
}

static bool speaks_esp3(const eltako_state_t *state, const line_t *line)
{
    return state->has_esp3_stick && !(state->bus_gateways & gateway_bit(line->text));
}

/* FUNC (6 bits), TYPE (7), maker (11), and DB0. The class has no status. */
static void add_teach_in(const match_t *match, bytes_t *body)
{
    uint32_t bits = (uint32_t)(part_number(match_part(match, "func"), 16) & 0x3F) << 18 |
                    (uint32_t)(part_number(match_part(match, "kind"), 16) & 0x7F) << 11 |
                    (uint32_t)(part_number(match_part(match, "maker"), 10) & 0x7FF);

    for (int shift = 16; shift >= 0; shift -= 8)
        bytes_add(body, (uint8_t)(bits >> shift));
    bytes_add(body, TEACH_IN_WITH_PROFILE);
}

static bool read_fields(const match_t *match, bytes_t *body)
{
    part_t data = match_part(match, "data");
    part_t status = match_part(match, "status");
    bool is_teach_in = match_part(match, "maker").start != NULL;

    if (is_teach_in)
        add_teach_in(match, body);
    else if (!data.length || !status.start || !part_more_bytes(data, body))
        return false;
    /* ESP2 has four bytes of data, of which RPS and 1BS use the first. */
    if (body->data[0] == 0xF6 || body->data[0] == 0xD5)
        body->length = 2;

    size_t id_at = body->length;

    if (!part_more_bytes(match_part(match, "id"), body) || body->length != id_at + ERP1_ID_LENGTH)
        return false;
    return is_teach_in ? bytes_add(body, 0) : part_more_bytes(status, body);
}

static skip_t read_received(void *state, const match_t *match, line_t *line)
{
    enocean_packet_t packet = {.type = ESP3_RADIO_ERP1, .direction = DIRECTION_TO_HOST};

    if (match_part(match, "frame").length > 0)
        return enocean_read_frame(state, match, line);
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++) {
        if (!part_is(match_part(match, "class"), classes[i].name))
            continue;
        bytes_add(&packet.body, classes[i].rorg);
        if (!read_fields(match, &packet.body))
            return SKIP_CUT;
        if (classes[i].header == 0 || (classes[i].header == ESP2_RECEIVED && speaks_esp3(state, line)))
            return enocean_add_packet(line, &packet);
        return enocean_add_as_esp2(line, classes[i].header, &packet);
    }
    return SKIP_NO_BYTES;
}

static skip_t read_sent(void *state, const match_t *match, line_t *line)
{
    enocean_packet_t packet = {.type = ESP3_RADIO_ERP1, .direction = DIRECTION_TO_DEVICE};
    bytes_t frame;

    if (speaks_esp3(state, line) && part_bytes(match_part(match, "frame"), &frame) &&
        frame.length == ESP2_FRAME_LENGTH && frame.data[0] == ESP2_SYNC_1)
        packet.body.length = enocean_erp1_of(frame.data + ESP2_AT_HEADER, packet.body.data);
    return packet.body.length > 0 ? enocean_add_packet(line, &packet) : enocean_read_frame(state, match, line);
}

static const row_t integration_rows[] = {
    {.words = "Send message: <",
     .regex = "[^<>]*+> - Serialized: " PACKED("frame"),
     .direction = DIRECTION_TO_DEVICE,
     .read = read_sent,
     .is_sure = true,
     .sample = "Send message: <RPSMessage from 00-00-B0-01, db0 = 30> - Serialized: a55a6b05300000000000b0013081",
     .frame = "A55A6B05300000000000B0013081"},
    {.words = "Received message: <",
     .regex = MESSAGE,
     .read = read_received,
     .sample = "Received message: <RPSMessage from 01-02-03-04, db0 = 30, status = 0x30 (T2, N, 0 repetitions)>",
     .frame = "A55A0B053000000001020304307A"},
    {.words = "Forwared message (<", /* So the integration spells it. */
     .regex = MESSAGE,
     .read = read_received,
     .sample = "Forwared message (<EltakoWrapped4BS from 00-00-00-05, status 00, data 02-64-00-09>)",
     .frame = "A55A8B0702640009000000050006"},
    {0},
};

/* The ESP2 and the ESP3 behind the fields are one telegram. */
static const row_t manager_rows[] = {
    {.words = "Received Telegram: ",
     .regex = MESSAGE "(?:" GAP ", ESP2: " SPACED("frame") ")?(?:, ESP3: " SPACED("again") ")?",
     .direction = DIRECTION_TO_HOST,
     .read = read_received,
     .sample = "2026-03-14 09:26:53.100000: Received Telegram: RPSMessage from 01-02-03-04, data: 30, status: 30",
     .frame = "A55A0B053000000001020304307A"},
    {0},
};

const format_t eltako_format = {
    .name = "eltako",
    .description = "an Eltako integration's log",
    .rows = integration_rows,
    .state_size = sizeof(eltako_state_t),
    .survey = survey,
};

const format_t eo_man_format = {
    .name = "eo_man",
    .description = "an EnOcean Device Manager's log",
    .rows = manager_rows,
    .state_size = sizeof(eltako_state_t),
};
