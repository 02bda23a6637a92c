/* A serial port in the main loop.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/port.h"

#include <errno.h>
#include <glib-unix.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "report.h"

#define RETRY_MS 100
#define FALLBACK_BAUD 57600

/* Without a protocol, a rate that the last program has left is likely right, if any protocol uses it. */
static unsigned choose_baud(const port_t *port)
{
    const options_t *options = port->session->options;

    if (options->baud)
        return options->baud;
    if (port->baud)
        return port->baud;
    if (options->framer && options->framer->baud)
        return options->framer->baud;
    for (const framer_t *const *each = all_framers; *each; each++) {
        if ((*each)->baud && (*each)->baud == port->saved.c_ospeed)
            return (*each)->baud;
    }
    return FALLBACK_BAUD;
}

/* A driver that cannot make a rate picks another, and calls that success. */
static void apply(port_t *port, bool drain)
{
    struct termios2 actual;
    unsigned baud = port->settings.c_ospeed;

    if (!serial_set(port->fd, &port->settings, drain) || !serial_get(port->fd, &actual))
        session_note(port->session, "cannot set %s to %u baud: %s", port->path, baud, g_strerror(errno));
    else if (actual.c_ospeed < baud - baud / 32 || actual.c_ospeed > baud + baud / 32)
        session_note(port->session, "%s cannot do %u baud, and runs at %u. Use another adapter", port->path, baud,
                     actual.c_ospeed);
    g_atomic_int_set(&port->session->baud, (int)baud);
}

static bool is_pseudo_terminal(int fd)
{
    struct stat status;

    return fstat(fd, &status) == 0 && major(status.st_rdev) >= 136 && major(status.st_rdev) <= 143;
}

bool port_open(port_t *port)
{
    g_autofree char *problem = NULL;

    port->paused = true;
    port->fd = serial_open(port->path, port->writable, &port->saved, &problem);
    if (port->fd < 0)
        return fail("%s", problem);

    /* Many programs do not lock their port. Whoever made a pseudo-terminal often keeps it open without reading. */
    g_autofree char *user = is_pseudo_terminal(port->fd) ? NULL : serial_other_user(port->path);

    if (user)
        report("%s also has %s open, and each of you will miss bytes. Stop it, or use \"fieldtap proxy\"", user,
               port->path);
    port->settings = port->saved;
    serial_make_raw(&port->settings, choose_baud(port));
    apply(port, false);
    inform("%s is open at %u baud", port->path, port->settings.c_ospeed);
    return true;
}

static gboolean try_again(void *data)
{
    port_t *port = data;
    g_autofree char *problem = NULL;

    port->fd = serial_open(port->path, port->writable, &port->saved, &problem);
    if (port->fd < 0)
        return G_SOURCE_CONTINUE;
    port->source = 0;
    apply(port, false);
    port_pause(port, port->paused);
    if (port->on_change)
        port->on_change(port);
    session_note(port->session, "%s is back, and has been reopened", port->path);
    return G_SOURCE_REMOVE;
}

static void lose(port_t *port)
{
    int fd = port->fd;

    g_clear_handle_id(&port->source, g_source_remove);
    port->fd = -1;
    if (port->on_change)
        port->on_change(port);
    close(fd);
    session_note(port->session, "%s is gone: was it unplugged? Waiting for it to return", port->path);
    port->source = g_timeout_add(RETRY_MS, try_again, port);
}

static gboolean on_readable(int fd, GIOCondition condition, void *data)
{
    port_t *port = data;
    uint8_t bytes[READ_SIZE];
    ssize_t count = read(fd, bytes, sizeof bytes);

    if (count > 0)
        port->on_bytes(port, bytes, (size_t)count);
    else if ((condition & (G_IO_HUP | G_IO_ERR)) || (count < 0 && errno != EAGAIN && errno != EINTR))
        lose(port);
    return G_SOURCE_CONTINUE;
}

void port_pause(port_t *port, bool paused)
{
    port->paused = paused;
    if (port->fd >= 0 && paused)
        g_clear_handle_id(&port->source, g_source_remove);
    else if (port->fd >= 0 && !port->source)
        port->source = g_unix_fd_add(port->fd, G_IO_IN, on_readable, port);
}

void port_drain(port_t *port)
{
    uint8_t bytes[READ_SIZE];
    ssize_t count;

    /* The kernel holds up to 64 KB, and a busy line never runs dry. */
    for (int reads = 0; reads < 32 && port->fd >= 0 && (count = read(port->fd, bytes, sizeof bytes)) > 0; reads++)
        port->on_bytes(port, bytes, (size_t)count);
}

void port_follow(port_t *port, const struct termios2 *wanted)
{
    if (!serial_copy_line(&port->settings, wanted) || port->fd < 0)
        return;
    /* With flow control, draining could take for ever. */
    apply(port, !(port->settings.c_cflag & CRTSCTS));
    inform("the application has set %u baud", port->settings.c_ospeed);
}

void port_close(port_t *port)
{
    g_clear_handle_id(&port->source, g_source_remove);
    if (port->fd >= 0) {
        serial_set(port->fd, &port->saved, port->writable && !(port->settings.c_cflag & CRTSCTS));
        close(port->fd);
    }
}
