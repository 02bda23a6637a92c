/* rtl_433, as JSON and on the screen. Its levels are not in dBm. Its CSV needs no more than packets.c.
 *
 *   {"time" : "2026-03-14 09:26:53", "model" : "Wireless-MBus", "data" : "0f442d2c785634121b167a2a0000002f"}
 *
 *   time      : 2026-03-14 09:26:53
 *   model     : Wireless-MBus Mode      : T            Manufacturer: KAM         ID        : 12345678
 *   Data Length: 16          Data      : 0f442d2c785634121b167a2a0000002f
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/json.h"
#include "import/meters.h"

#define MODEL "Wireless-MBus"

typedef enum {
    FIELD_TIME,
    FIELD_MODEL,
    FIELD_DATA,
    FIELD_CONTROL,
    FIELD_MANUFACTURER,
    FIELD_ID,
    FIELD_VERSION,
    FIELD_TYPE,
    FIELD_COUNT,
} field_t;

#define HEADER_FIELDS ((1U << FIELD_COUNT) - (1U << FIELD_CONTROL))

/* Of the present message, which may take several lines. */
typedef struct {
    bool is_meter;
    unsigned seen; /* A bit for each field. */
    uint8_t header[WM_BUS_HEADER_LENGTH];
    bytes_t packet; /* Empty if its field is cut. */
} message_t;

typedef struct {
    message_t message;
    line_t *line;
    skip_t skip;
} rtl_433_state_t;

/* A date, seconds since 1970, or "@0.03s" in a recording. */
static void read_time(line_t *line, part_t value)
{
    g_autofree char *text = g_strndup(value.start, value.length);
    const char *at = text + (text[0] == '@');
    int64_t time_us;

    if (timestamp_decimal(&at, &time_us) && (text[0] == '@' || time_us / G_USEC_PER_SEC >= EARLIEST_EPOCH_S))
        line->time_us = time_us;
    else
        line_find_time(line, text);
}

static void read_header_field(uint8_t *header, field_t field, const char *value)
{
    uint64_t number = g_ascii_strtoull(value, NULL, g_str_has_prefix(value, "0x") ? 16 : 10);

    if (field == FIELD_MANUFACTURER && strspn(value, G_CSET_A_2_Z) == 3) {
        number = (unsigned)(value[0] - '@') << 10 | (unsigned)(value[1] - '@') << 5 | (unsigned)(value[2] - '@');
        header[WM_BUS_AT_ADDRESS] = (uint8_t)number;
        header[WM_BUS_AT_ADDRESS + 1] = (uint8_t)(number >> 8);
    } else if (field == FIELD_ID) {
        for (size_t i = 0; i < WM_BUS_ID_LENGTH; i++, number /= 100)
            header[WM_BUS_AT_ID + i] = (uint8_t)(number / 10 % 10 << 4 | number % 10);
    } else if (field == FIELD_CONTROL) {
        header[WM_BUS_AT_CONTROL] = (uint8_t)number;
    } else if (field != FIELD_MANUFACTURER) {
        header[WM_BUS_AT_ID + WM_BUS_ID_LENGTH + field - FIELD_VERSION] = (uint8_t)number;
    }
}

/* A name occurs again for the transport layer, so its first value counts. */
static void take_field(message_t *message, line_t *line, field_t field, part_t value)
{
    if (field == FIELD_TIME)
        read_time(line, value);
    else if (field == FIELD_MODEL)
        message->is_meter = part_is(value, MODEL);
    else if (message->seen >> field & 1)
        return;
    else if (field != FIELD_DATA)
        read_header_field(message->header, field, value.start);
    else if (!part_bytes(value, &message->packet))
        message->packet.length = 0;
    message->seen |= 1U << field;
}

/* In 2019 the data began at CI. */
static skip_t add_packet(message_t *message, line_t *line)
{
    bytes_t *packet = &message->packet;
    reception_t reception = {.detail = DETAIL_RECEIVER};
    bool begins_as_header = packet->length <= WM_BUS_AT_ADDRESS ||
                            memcmp(packet->data + WM_BUS_AT_CONTROL, message->header + WM_BUS_AT_CONTROL, 2) == 0;

    if (!begins_as_header && wm_bus_packet_at(packet->data, packet->length).bits == 0) {
        if ((message->seen & HEADER_FIELDS) != HEADER_FIELDS ||
            packet->length + WM_BUS_HEADER_LENGTH > WM_BUS_MAX_LENGTH)
            return SKIP_INCOMPLETE;
        memmove(packet->data + WM_BUS_HEADER_LENGTH, packet->data, packet->length);
        memcpy(packet->data, message->header, WM_BUS_HEADER_LENGTH);
        packet->length += WM_BUS_HEADER_LENGTH;
        packet->data[0] = (uint8_t)(packet->length - 1);
        reception.comment = "Link header rebuilt from the log's fields";
    }
    return meters_add(line, reception, packet->data, packet->length);
}

static skip_t end_message(message_t *message, line_t *line)
{
    skip_t skip = SKIP_FOREIGN;

    if (message->seen >> FIELD_DATA & 1)
        skip = message->is_meter ? add_packet(message, line) : SKIP_NO_FRAME;
    message->is_meter = false;
    message->seen = 0;
    memset(message->header, 0, sizeof message->header);
    return skip;
}

static void visit(void *context, json_event_t event, part_t name, part_t value)
{
    static const char *const names[FIELD_COUNT] = {"time", "model", "data", "C", "M", "id", "version", "type"};
    rtl_433_state_t *state = context;

    for (field_t field = 0; field < FIELD_COUNT; field++) {
        if ((event == JSON_MEMBER || (event == JSON_CUT && field == FIELD_DATA)) && part_is(name, names[field]))
            take_field(&state->message, state->line, field, value);
    }
    if (event != JSON_MEMBER) {
        skip_t own = end_message(&state->message, state->line);

        state->skip = MAX(state->skip, own);
    }
}

static skip_t read_json(void *data, line_t *line)
{
    rtl_433_state_t *state = data;
    const message_t *message = &state->message;

    if (!strchr(line->text, '"') && line->text[0] != '}')
        return SKIP_FOREIGN;
    state->line = line;
    state->skip = SKIP_FOREIGN;
    json_walk(line->text, visit, state);
    /* The line may be cut before its object ends. */
    if (message->is_meter && message->seen >> FIELD_DATA & 1)
        visit(state, JSON_CLOSE, (part_t){0}, (part_t){0});
    return state->skip == SKIP_FOREIGN && message->seen >> FIELD_DATA & 1 ? SKIP_NONE : state->skip;
}

static skip_t read_screen(void *data, const match_t *match, line_t *line);

#define VALUE " *+: *+(?<value>\\S++(?: \\d\\d:\\S++)?)"

/* The first are in the order of field_t. */
static const row_t rows[] = {
    {.words = "time ", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "model ", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "Data ", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "Control ", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "Manufacturer", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "ID  ", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "Version ", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "Device Type", .regex = VALUE, .read = read_screen, .is_common = true},
    {.words = "Data Length:",
     .regex = " *+\\d++ ++(?=Data *+:)",
     .read = read_screen,
     .sample = "Data Length: 21          Data      : " SAMPLE_PACKET "              Integrity : CRC",
     .frame = SAMPLE_PACKET},
    {.words = ": " MODEL, .regex = " ++Mode", .read = read_screen},
    {0},
};

static skip_t read_screen(void *data, const match_t *match, line_t *line)
{
    message_t *message = &((rtl_433_state_t *)data)->message;
    field_t field = (field_t)(match->row - rows);

    if (field == FIELD_MODEL)
        end_message(message, line);
    if (field < FIELD_COUNT)
        take_field(message, line, field, match_part(match, "value"));
    else
        message->is_meter = true;
    return field == FIELD_DATA ? end_message(message, line) : SKIP_NONE;
}

const format_t rtl_433_format = {
    .name = "rtl_433",
    .description = "rtl_433 output",
    .rows = rows,
    .clues = {"\"" MODEL "\""},
    .read = read_json,
    .state_size = sizeof(rtl_433_state_t),
    .is_oldest_first = true,
};
