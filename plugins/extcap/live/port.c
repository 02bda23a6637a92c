/* A serial port in the main loop.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/port.h"

#include "report.h"

#define RETRY_MS 100
#define FALLBACK_BAUD 57600

/* Without a protocol, a rate that the last program has left is likely right, if any protocol uses it. */
static unsigned choose_baud(const port_t *port)
{
    const options_t *options = port->session->options;
    os_line_t found = {0};

    if (options->baud)
        return options->baud;
    if (port->baud)
        return port->baud;
    if (options->framer && options->framer->baud)
        return options->framer->baud;
    os_port_get_line(port->stream, &found, NULL);
    for (const framer_t *const *each = all_framers; *each; each++) {
        if ((*each)->baud && (*each)->baud == found.baud)
            return (*each)->baud;
    }
    return FALLBACK_BAUD;
}

static void apply_line(port_t *port)
{
    g_autoptr(GError) error = NULL;
    unsigned baud = port->line.baud;
    os_line_t actual;

    if (!os_port_set_line(port->stream, &port->line, &error) || !os_port_get_line(port->stream, &actual, &error))
        session_note(port->session, "cannot set %s to %u baud: %s", port->path, baud, error->message);
    else if (actual.baud < baud - baud / 32 || actual.baud > baud + baud / 32)
        session_note(port->session, "%s cannot do %u baud, and runs at %u. Use another adapter", port->path, baud,
                     actual.baud);
    g_atomic_int_set(&port->session->baud, (int)baud);
}

bool port_open(port_t *port)
{
    g_autoptr(GError) error = NULL;

    port->paused = true;
    port->stream = os_port_open(port->path, port->writable, &error);
    if (!port->stream)
        return fail("%s", error->message);

    /* Many programs do not lock their port. */
    g_autofree char *user = os_port_other_user(port->stream);

    if (user)
        report("%s also has %s open, and each of you will miss bytes. Stop it, or use \"fieldtap proxy\"", user,
               port->path);
    port->line = (os_line_t){.baud = choose_baud(port)};
    apply_line(port);
    inform("%s is open at %u baud", port->path, port->line.baud);
    return true;
}

static gboolean try_again(void *data)
{
    port_t *port = data;

    port->stream = os_port_open(port->path, port->writable, NULL);
    if (!port->stream)
        return G_SOURCE_CONTINUE;
    port->source = 0;
    apply_line(port);
    port_pause(port, port->paused);
    if (port->on_change)
        port->on_change(port);
    session_note(port->session, "%s is back, and has been reopened", port->path);
    return G_SOURCE_REMOVE;
}

static void lose(port_t *port)
{
    os_stream_t *stream = g_steal_pointer(&port->stream);

    g_clear_handle_id(&port->source, g_source_remove);
    if (port->on_change)
        port->on_change(port);
    os_stream_close(stream);
    session_note(port->session, "%s is gone: was it unplugged? Waiting for it to return", port->path);
    port->source = g_timeout_add(RETRY_MS, try_again, port);
}

/* Returns what os_stream_read() does. */
static gssize read_once(port_t *port)
{
    uint8_t bytes[READ_SIZE];
    gssize count = os_stream_read(port->stream, bytes, sizeof bytes, NULL);

    if (count > 0)
        port->on_bytes(port, bytes, (size_t)count);
    return count;
}

static gboolean on_readable(void *port)
{
    if (read_once(port) < 0)
        lose(port);
    return G_SOURCE_CONTINUE;
}

void port_pause(port_t *port, bool paused)
{
    port->paused = paused;
    if (port->stream && paused)
        g_clear_handle_id(&port->source, g_source_remove);
    else if (port->stream && !port->source)
        port->source = os_stream_watch(port->stream, on_readable, port);
}

void port_drain(port_t *port)
{
    for (int reads = 0; reads < MAX_LAST_READS && port->stream; reads++) {
        if (read_once(port) <= 0)
            break;
    }
}

void port_follow(port_t *port, const os_line_t *wanted)
{
    /* A rate of 0 asks to hang up. */
    unsigned baud = wanted->baud ? wanted->baud : port->line.baud;

    if (baud == port->line.baud && wanted->two_stop_bits == port->line.two_stop_bits &&
        wanted->flow_control == port->line.flow_control)
        return;
    port->line.baud = baud;
    port->line.two_stop_bits = wanted->two_stop_bits;
    port->line.flow_control = wanted->flow_control;
    if (port->stream)
        apply_line(port);
    inform("the application has set %u baud", baud);
}

void port_close(port_t *port)
{
    g_clear_handle_id(&port->source, g_source_remove);
    g_clear_pointer(&port->stream, os_stream_close);
}
