/* The python-enocean library: Home Assistant up to 2026.3, enocean-mqtt and Jeedom. A packet is its type, data and
 * optional data.
 *
 *   2026-03-14 09:26:53,100 INFO: Sending packet
 *   2026-03-14 09:26:53,100 DEBUG: 0x05 ['0x8'] [] OrderedDict()
 *   ... Received radio packet: 01:02:03:04->FF:FF:FF:FF (-74 dBm): 0x01 ['0xf6', '0x30', ...] ['0x1', ...]
 * OrderedDict()
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/enocean.h"

#define PACKET "0x%h ['0x"
#define RETURN_CODE "got response packet: %w"

enum {
    FORM_LIBRARY,
    FORM_APPLICATION,
    FORM_RETURN_CODE,
};

typedef struct {
    bool sending; /* The library has announced that its next packet is sent. */
} state_t;

/* ['0xf6', '0x0']. Returns the text after it, or NULL. */
static const char *read_list(const char *at, bytes_t *bytes)
{
    at += strspn(at, " ");
    if (*at != '[')
        return NULL;
    for (at++; g_str_has_prefix(at, "'0x"); at += strspn(at, ", ")) {
        char *end;
        guint64 value = g_ascii_strtoull(at + strlen("'0x"), &end, 16);

        if (*end != '\'' || value > UINT8_MAX || !bytes_add(bytes, (uint8_t)value))
            return NULL;
        at = end + 1;
    }
    return *at == ']' ? at + 1 : NULL;
}

static bool read_packet(const match_t *match, enocean_packet_t *packet)
{
    const char *at = read_list(match->part[0].start + match->part[0].length, &packet->body);
    size_t data_length = packet->body.length;

    if (!at || !read_list(at, &packet->body))
        return false;
    packet->type = (int)MIN(part_number(match->part[0], 16), INT16_MAX);
    packet->optional_length = packet->body.length - data_length;
    return true;
}

static origin_t origin_of(state_t *state, const char *line, int type)
{
    if (strstr(line, "sending: "))
        return (origin_t){.form = FORM_APPLICATION, .direction = DIRECTION_TO_DEVICE};
    if (strstr(line, "received: ") || strstr(line, "Received radio packet"))
        return (origin_t){.form = FORM_APPLICATION, .direction = DIRECTION_TO_HOST};

    bool is_command = type == ESP3_COMMON_COMMAND || type == ESP3_SMART_ACK_COMMAND;
    bool sent = state->sending || is_command || strstr(line, "(-255 dBm)");

    state->sending = false;
    return (origin_t){.form = FORM_LIBRARY, .direction = sent ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST};
}

static bool recognises(const char *line)
{
    return pattern_occurs(line, PACKET "%*] [") || pattern_occurs(line, RETURN_CODE);
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    match_t match;

    if (g_str_has_suffix(line, "Sending packet")) {
        state->sending = true;
        return NULL;
    }
    if (pattern_find(line, RETURN_CODE, &match)) {
        sink_set_time_from(sink, line);
        return enocean_add_return_code(sink, FORM_RETURN_CODE, match.part[0]);
    }
    if (!pattern_find(line, PACKET, &match))
        return no_packet;

    enocean_packet_t packet = {0};
    bool whole = read_packet(&match, &packet);
    origin_t origin = origin_of(state, line, packet.type);

    sink_set_time_from(sink, line);
    return whole ? enocean_add_packet(sink, origin, &packet) : BROKEN_PACKET;
}

const format_t python_enocean_format = {
    .name = "python-enocean",
    .description = "a python-enocean log",
    .family = FAMILY_ENOCEAN,
    .state_size = sizeof(state_t),
    .recognises = recognises,
    .read = read_line,
};
