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

#include "import/meters.h"

#define MODEL "Wireless-MBus"

/* The year 2001. */
#define EARLIEST_EPOCH_S 1000000000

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

static const struct {
    const char *json, *screen;
} labels[FIELD_COUNT] = {
    [FIELD_TIME] = {.json = "\"time\" : ", .screen = "time : "},
    [FIELD_MODEL] = {.json = "\"model\" : ", .screen = "model : "},
    [FIELD_DATA] = {.json = "\"data\" : ", .screen = "Data : "},
    [FIELD_CONTROL] = {.json = "\"C\" : ", .screen = "Control : "},
    [FIELD_MANUFACTURER] = {.json = "\"M\" : ", .screen = "Manufacturer : "},
    [FIELD_ID] = {.json = "\"id\" : ", .screen = "ID : "},
    [FIELD_VERSION] = {.json = "\"version\" : ", .screen = "Version : "},
    [FIELD_TYPE] = {.json = "\"type\" : ", .screen = "Device Type : "},
};

/* Of the present message, which may take several lines. */
typedef struct {
    bool is_meter;
    unsigned seen; /* A bit for each field of the header. */
    uint8_t header[LINK_HEADER_LENGTH];
} state_t;

/* The text of the field's first value, or NULL. */
static const char *value_of(const char *line, field_t field)
{
    match_t match;

    if (pattern_find(line, labels[field].json, &match))
        return match.end + (match.end[0] == '"');
    return pattern_find(line, labels[field].screen, &match) ? match.end : NULL;
}

/* A date, seconds since 1970, or "@0.03s" in a recording. */
static void read_time(sink_t *sink, const char *value)
{
    const char *at = value + (value[0] == '@');
    int64_t time_us;

    if (timestamp_decimal(&at, &time_us) && (value[0] == '@' || time_us / G_USEC_PER_SEC >= EARLIEST_EPOCH_S))
        sink_set_time(sink, time_us);
    else
        sink_set_time_from(sink, value);
}

static void read_header_field(state_t *state, field_t field, const char *value)
{
    uint64_t number = g_ascii_strtoull(value, NULL, g_str_has_prefix(value, "0x") ? 16 : 10);

    if (field == FIELD_MANUFACTURER) {
        if (strspn(value, G_CSET_A_2_Z) != 3)
            return;
        number = (unsigned)(value[0] - '@') << 10 | (unsigned)(value[1] - '@') << 5 | (unsigned)(value[2] - '@');
        state->header[2] = (uint8_t)number;
        state->header[3] = (uint8_t)(number >> 8);
    } else if (field == FIELD_ID) {
        for (size_t i = 0; i < LINK_ID_LENGTH; i++, number /= 100)
            state->header[LINK_ID_AT + i] = (uint8_t)(number / 10 % 10 << 4 | number % 10);
    } else if (field == FIELD_CONTROL) {
        state->header[1] = (uint8_t)number;
    } else {
        state->header[LINK_ID_AT + LINK_ID_LENGTH + field - FIELD_VERSION] = (uint8_t)number;
    }
    state->seen |= 1U << field;
}

/* In 2019 the data began at CI. */
static const char *read_data(const state_t *state, sink_t *sink, const char *value)
{
    part_t hex = {.start = value, .length = strspn(value, G_CSET_DIGITS "abcdefABCDEF")};
    reception_t reception = {.form = METER_FORM_RECEIVER};
    bytes_t packet;

    if (g_ascii_isalnum(value[hex.length]) || !part_bytes(hex, &packet) || packet.length == 0)
        return BROKEN_PACKET;

    bool has_header = meters_packet_at(packet.data, packet.length).bits > 0 ||
                      (packet.length >= LINK_HEADER_LENGTH && packet.data[1] == state->header[1] &&
                       packet.data[2] == state->header[2]);

    if (!has_header) {
        if (state->seen != HEADER_FIELDS || packet.length + LINK_HEADER_LENGTH > 1 + UINT8_MAX)
            return "a packet without its header";
        memmove(packet.data + LINK_HEADER_LENGTH, packet.data, packet.length);
        memcpy(packet.data, state->header, LINK_HEADER_LENGTH);
        packet.length += LINK_HEADER_LENGTH;
        packet.data[0] = (uint8_t)(packet.length - 1);
        reception.comment = "Link header rebuilt from the log's fields";
    }
    meters_add(sink, reception, packet.data, packet.length);
    return NULL;
}

static bool recognises(const char *line)
{
    const char *model = strstr(line, MODEL) ? value_of(line, FIELD_MODEL) : NULL;

    return (model && g_str_has_prefix(model, MODEL)) || pattern_occurs(line, "Data Length: %d Data : %h");
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    const char *time = value_of(line, FIELD_TIME);
    const char *model = value_of(line, FIELD_MODEL);
    const char *packet = value_of(line, FIELD_DATA);
    bool is_own = time || model || state->is_meter;

    if (time)
        read_time(sink, time);
    if (model)
        *state = (state_t){.is_meter = g_str_has_prefix(model, MODEL)};
    for (field_t field = FIELD_CONTROL; field < FIELD_COUNT && state->is_meter; field++) {
        const char *value = value_of(line, field);

        if (value && !(state->seen >> field & 1))
            read_header_field(state, field, value);
    }
    if (!packet || !(state->is_meter || recognises(line)))
        return is_own && !packet && strchr(line, ':') ? NULL : no_packet;
    state->is_meter = false;
    return read_data(state, sink, packet);
}

const format_t rtl_433_format = {
    .name = "rtl_433",
    .description = "rtl_433 output",
    .family = FAMILY_METERS,
    .state_size = sizeof(state_t),
    .oldest_first = true,
    .recognises = recognises,
    .read = read_line,
};
