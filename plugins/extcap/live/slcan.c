/* `slcan`: records a CAN bus through a serial adapter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/slcan.h"

#include <inttypes.h>
#include <string.h>

#include "live/modes.h"
#include "live/port.h"
#include "report.h"

#define ADAPTER_BAUD 115200
#define TIMESTAMP_DIGITS 4

typedef struct {
    session_t session;
    port_t port;
    char line[160];
    size_t length; /* May be more than `line` holds. */
    unsigned replies;
    uint64_t frames;
    uint64_t unreadable;
} adapter_t;

static uint32_t hex_value(const char *digits, size_t count)
{
    uint32_t value = 0;

    while (count-- > 0)
        value = value << 4 | (uint32_t)g_ascii_xdigit_value(*digits++);
    return value;
}

bool slcan_parse(const char *line, size_t length, can_frame_t *frame)
{
    if (length == 0 || !line[0] || !strchr("tTrRdDbB", line[0]))
        return false;
    for (size_t i = 1; i < length; i++) {
        if (!g_ascii_isxdigit(line[i]))
            return false;
    }

    char kind = g_ascii_tolower(line[0]);
    size_t id_digits = kind == line[0] ? 3 : 8;

    if (length < id_digits + 2)
        return false;
    *frame = (can_frame_t){.id = hex_value(line + 1, id_digits),
                           .extended = kind != line[0],
                           .remote = kind == 'r',
                           .fd = kind == 'd' || kind == 'b',
                           .fd_flags = kind == 'b'};
    frame->length = (uint8_t)can_length_of(hex_value(line + 1 + id_digits, 1), frame->fd);

    size_t bytes = frame->remote ? 0 : frame->length;
    size_t end = id_digits + 2 + 2 * bytes;

    if (length != end && length != end + TIMESTAMP_DIGITS)
        return false;
    for (size_t i = 0; i < bytes; i++)
        frame->data[i] = (uint8_t)hex_value(line + id_digits + 2 + 2 * i, 2);
    return can_is_valid(frame);
}

static void take_line(adapter_t *adapter)
{
    can_frame_t frame;
    uint8_t bytes[SOCKETCAN_MAX_LENGTH];

    if (adapter->length <= sizeof adapter->line && slcan_parse(adapter->line, adapter->length, &frame)) {
        adapter->frames++;
        output_record(adapter->session.output, &(record_t){.time_us = session_now(&adapter->session),
                                                           .bytes = bytes,
                                                           .length = can_encode(&frame, bytes)});
    } else if (adapter->unreadable++ == 0) {
        session_note(&adapter->session,
                     "%s sent a line that is no CAN frame. If that goes on, check the baud rate, now %u, and that it "
                     "is an slcan adapter",
                     adapter->port.path, adapter->port.line.baud);
    }
}

static void on_bytes(port_t *port, const uint8_t *bytes, size_t length)
{
    adapter_t *adapter = port->context;

    for (size_t i = 0; i < length; i++) {
        if (bytes[i] != '\r' && bytes[i] != '\n' && bytes[i] != '\a') {
            if (adapter->length < sizeof adapter->line)
                adapter->line[adapter->length] = (char)bytes[i];
            if (++adapter->length < 2 * sizeof adapter->line)
                continue;
        }
        /* The first reply is to the close command, which an adapter that is closed already refuses. */
        if (adapter->length)
            take_line(adapter);
        else if (bytes[i] != '\n' && ++adapter->replies > 1 && adapter->replies <= 3 && bytes[i] == '\a')
            session_note(&adapter->session, "%s has refused to %s", port->path,
                         adapter->replies == 2 ? "set this bit rate" : "open the bus");
        adapter->length = 0;
    }
}

static void send_commands(port_t *port, const char *commands)
{
    g_autoptr(GError) error = NULL;

    if (port->stream && !os_stream_write(port->stream, commands, strlen(commands), &error))
        session_note(port->session, "cannot write to %s: %s", port->path, error->message);
}

static void open_bus(port_t *port)
{
    static const char *const rates[] = {"10000",  "20000",  "50000",  "100000", "125000",
                                        "250000", "500000", "800000", "1000000"};
    adapter_t *adapter = port->context;
    const options_t *options = port->session->options;
    char commands[] = "C\rS0\rO\r";

    for (size_t i = 0; i < G_N_ELEMENTS(rates); i++) {
        if (g_str_equal(rates[i], options->values[OPTION_BITRATE]))
            commands[3] = (char)('0' + i);
    }
    if (options->values[OPTION_LISTEN_ONLY])
        commands[5] = 'L';
    adapter->length = adapter->replies = 0;
    send_commands(port, commands);
}

bool run_slcan(const options_t *options)
{
    adapter_t adapter = {0};

    session_init(&adapter.session, options);
    adapter.port =
        (port_t){&adapter.session,     options->values[OPTION_PORT], .writable = true,   .baud = ADAPTER_BAUD,
                 .on_bytes = on_bytes, .on_change = open_bus,        .context = &adapter};
    if (port_open(&adapter.port)) {
        if (session_start(&adapter.session, LINK_SOCKETCAN, adapter.port.path)) {
            open_bus(&adapter.port);
            port_pause(&adapter.port, false);
            session_run(&adapter.session);
            port_drain(&adapter.port);
            send_commands(&adapter.port, "C\r");
        }
        port_close(&adapter.port);
    }
    if (adapter.unreadable)
        session_note(&adapter.session, "%" PRIu64 " of the adapter's %" PRIu64 " lines were no CAN frames",
                     adapter.unreadable, adapter.unreadable + adapter.frames);
    return session_end(&adapter.session);
}
