/* A serial port in the main loop.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/port.h"

#include "report.h"
#include "sticks.h"

#define RETRY_MS 100

/* With nothing to go by, a port runs at the first rate, or stays at the second if the last program has left it there.
 * They are fixed, and not taken from the framers: 9600, at which every port starts, says nothing about its device. */
#define DEFAULT_BAUD 57600
#define KEPT_BAUD 115200

static unsigned choose_baud(const port_t *port, const framer_t *framer)
{
    os_line_t found;

    if (port->session->options->baud)
        return port->session->options->baud;
    if (port->baud)
        return port->baud;
    if (framer && framer->baud)
        return framer->baud;
    return os_port_get_line(port->stream, &found, NULL) && found.baud == KEPT_BAUD ? KEPT_BAUD : DEFAULT_BAUD;
}

static os_parity_t choose_parity(const char *asked, const framer_t *framer)
{
    if (!asked || g_str_equal(asked, "auto"))
        return framer && framer->even_parity ? OS_PARITY_EVEN : OS_PARITY_NONE;
    if (g_str_equal(asked, "none"))
        return OS_PARITY_NONE;
    return g_str_equal(asked, "even") ? OS_PARITY_EVEN : OS_PARITY_ODD;
}

static os_line_t choose_line(const port_t *port)
{
    const options_t *options = port->session->options;
    const framer_t *framer = options->framer ? options->framer : stick_protocol_at(port->path);

    return (os_line_t){.baud = choose_baud(port, framer),
                       .parity = choose_parity(options->values[OPTION_PARITY], framer)};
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

char *port_describe_line(const port_t *port)
{
    static const char *const parities[] = {
        [OS_PARITY_NONE] = "", [OS_PARITY_EVEN] = ", even parity", [OS_PARITY_ODD] = ", odd parity"};

    return g_strdup_printf("%u baud%s", port->line.baud, parities[port->line.parity]);
}

void port_set_rate(port_t *port, unsigned baud)
{
    const options_t *options = port->session->options;
    const framer_t *framer = options->framer;

    for (const framer_t *const *each = all_framers; *each && !framer; each++) {
        if ((*each)->baud == baud)
            framer = *each;
    }
    port->line = (os_line_t){.baud = baud, .parity = choose_parity(options->values[OPTION_PARITY], framer)};
    if (port->stream)
        apply_line(port);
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
        report_warning("%s also has %s open, and each of you will miss bytes. Stop it, or use \"fieldtap proxy\"", user,
                       port->path);
    port->line = choose_line(port);
    apply_line(port);

    g_autofree char *line = port_describe_line(port);

    inform("%s is open at %s", port->path, line);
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
    session_break(port->session);
    session_note(port->session, "%s is gone, and may be unplugged. Waiting for it to return", port->path);
    port->source = g_timeout_add(RETRY_MS, try_again, port);
}

/* Returns what os_stream_read() does. */
static gssize read_once(port_t *port)
{
    uint8_t bytes[READ_SIZE];
    gssize count = os_stream_read(port->stream, bytes, sizeof bytes, NULL);

    if (count > 0)
        port->on_bytes(port, bytes, (size_t)count);
    if (count > 0 && os_port_has_overrun(port->stream)) {
        session_break(port->session);
        session_note(port->session, "bytes were dropped near this point: %s has had an overrun", port->path);
    }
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

/* A rate of 0 asks to hang up. A pseudo-terminal has no parity. */
bool port_differs(const port_t *port, const os_line_t *wanted)
{
    return (wanted->baud && wanted->baud != port->line.baud) || wanted->two_stop_bits != port->line.two_stop_bits ||
           wanted->flow_control != port->line.flow_control;
}

void port_follow(port_t *port, const os_line_t *wanted)
{
    if (wanted->baud)
        port->line.baud = wanted->baud;
    port->line.two_stop_bits = wanted->two_stop_bits;
    port->line.flow_control = wanted->flow_control;
    if (port->stream)
        apply_line(port);
    inform("the application has set %u baud", port->line.baud);
}

void port_close(port_t *port)
{
    g_clear_handle_id(&port->source, g_source_remove);
    g_clear_pointer(&port->stream, os_stream_close);
}
