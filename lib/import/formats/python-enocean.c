/* The python-enocean library: Home Assistant up to 2026.3, enocean-mqtt and Jeedom. A packet is its type, data and
 * optional data. The library prints it, and the application does again.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/enocean.h"

#define ENDS "(?:\\S{11}->\\S{11} \\(-?\\d++ dBm\\): )?0x"
/* A line that is cut behind the data gives a packet without optional data. */
#define PACKET "(?<type>[[:xdigit:]]{1,2}) *+(?=\\['0x)(?:" LISTED("data") "(?: *+" LISTED("optional") ")?|.)"

#define SAMPLE_DATA "0x01 ['0xf6', '0x30', '0x1', '0x2', '0x3', '0x4', '0x30']"
#define SAMPLE_LINE                                                                                                    \
    "01:02:03:04->FF:FF:FF:FF (-74 dBm): " SAMPLE_DATA " ['0x1', '0xff', '0xff', '0xff', '0xff', '0x4a', '0x0']"

typedef struct {
    bool is_sending; /* The library has announced that its next packet is sent. */
} python_state_t;

static skip_t read_announcement(void *state, const match_t *match G_GNUC_UNUSED, line_t *line G_GNUC_UNUSED)
{
    ((python_state_t *)state)->is_sending = true;
    return SKIP_NONE;
}

static skip_t read_from_library(void *data, const match_t *match, line_t *line)
{
    python_state_t *state = data;
    enocean_packet_t packet;
    skip_t skip = enocean_parse_packet(match, &packet);
    bool is_command = packet.type == ESP3_COMMON_COMMAND || packet.type == ESP3_SMART_ACK_COMMAND;
    bool is_sent = state->is_sending || is_command || part_has(match->before, "(-255 dBm)");

    state->is_sending = false;
    packet.direction = is_sent ? DIRECTION_TO_DEVICE : DIRECTION_TO_HOST;
    return skip == SKIP_NONE ? enocean_add_packet(line, &packet) : skip;
}

static const row_t rows[] = {
    {.words = "Sending packet", .regex = "$", .read = read_announcement, .is_common = true},
    {.words = "0x",
     .regex = PACKET,
     .read = read_from_library,
     .sample = "2026-03-14 09:26:53,100 DEBUG: 0x05 ['0x8'] [] OrderedDict()",
     .frame = SAMPLE_COMMAND},
    {.words = "sending: ",
     .regex = ENDS PACKET,
     .direction = DIRECTION_TO_DEVICE,
     .read = enocean_read_packet,
     .sample = "INFO: sending: " SAMPLE_DATA,
     .frame = SAMPLE_HEARD_BARE},
    {.words = "received: ",
     .regex = ENDS PACKET,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .sample = "INFO: received: " SAMPLE_LINE,
     .frame = SAMPLE_HEARD},
    {.words = "Received radio packet: ",
     .regex = ENDS PACKET,
     .direction = DIRECTION_TO_HOST,
     .read = enocean_read_packet,
     .sample = "[homeassistant.components.enocean.dongle] Received radio packet: " SAMPLE_LINE,
     .frame = SAMPLE_HEARD},
    {.words = "got response packet: ",
     .regex = WORD("code"),
     .read = enocean_read_return_code,
     .sample = "INFO: got response packet: OK",
     .frame = SAMPLE_OK},
    {0},
};

const format_t python_enocean_format = {
    .name = "python-enocean",
    .description = "a python-enocean log",
    .rows = rows,
    .state_size = sizeof(python_state_t),
};
