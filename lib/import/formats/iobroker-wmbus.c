/* ioBroker's Wireless M-Bus adapter. It logs the stick's port, then each message again, and keys.
 *
 *   2026-03-14 09:26:53.100 - debug: wireless-mbus.0 (4711) IMST: RX: a58104009cf7
 *   2026-03-14 09:26:53.100 - debug: wireless-mbus.0 (4711) IMST: Message received: a58104009cf7
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "import/stick.h"

#define ADAPTER "wireless-mbus.%d"
#define READ "RX: %h %$"
#define WRITE "TX: %h %$"
#define MESSAGE "Message received: %h"

typedef struct {
    stick_t stick;
} state_t;

static void read_message(state_t *state, sink_t *sink, const bytes_t *message)
{
    size_t length;

    if (weighing_marked_frame(message->data, message->length, &length)) {
        stick_buffer(&state->stick, sink, message);
        return;
    }

    /* Of a stick whose protocol is unknown, there is still the packet inside. */
    found_packet_t found = meters_find_packet(message->data, message->length);

    if (found.bits > 0)
        stick_packet(&state->stick, sink, (reception_t){.form = METER_FORM_DECODER}, message->data + found.offset,
                     found.length);
}

static bool recognises(const char *line)
{
    return pattern_occurs(line, ADAPTER) &&
           (pattern_occurs(line, READ) || pattern_occurs(line, WRITE) || pattern_occurs(line, MESSAGE));
}

static const char *read_line(void *data, sink_t *sink, char *line)
{
    state_t *state = data;
    direction_t direction = DIRECTION_UNKNOWN;
    match_t match;
    bytes_t bytes;

    if (!pattern_occurs(line, ADAPTER))
        return no_packet;
    if (pattern_find(line, READ, &match))
        direction = DIRECTION_TO_HOST;
    else if (pattern_find(line, WRITE, &match))
        direction = DIRECTION_TO_DEVICE;
    else if (!pattern_find(line, MESSAGE, &match))
        return "no traffic";
    if (!part_bytes(match.part[0], &bytes))
        return BROKEN_PACKET;
    sink_set_time_from(sink, line);
    if (direction != DIRECTION_UNKNOWN)
        return stick_transfer(&state->stick, sink, direction, &bytes);
    read_message(state, sink, &bytes);
    return NULL;
}

static void finish(void *data, sink_t *sink)
{
    stick_finish(&((state_t *)data)->stick, sink);
}

const format_t iobroker_wmbus_format = {
    .name = "iobroker-wmbus",
    .description = "an ioBroker Wireless M-Bus log",
    .family = FAMILY_METERS,
    .state_size = sizeof(state_t),
    .finish = finish,
    .recognises = recognises,
    .read = read_line,
};
