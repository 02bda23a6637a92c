/* `proxy`: forwards between an application and its device, and records both directions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <glib-unix.h>
#include <unistd.h>

#include "live/port.h"
#include "posix/pty.h"
#include "report.h"

/* A pseudo-terminal does not announce new settings, so they are also looked at this often. */
#define TICK_MS 50

/* The device is made to wait once the application is this far behind, but only while it is reading at all. */
#define MAX_BEHIND (256 << 10)
#define DEAF_AFTER_US 500000

/* Bytes that the other end has not taken yet. */
typedef struct {
    GByteArray *bytes;
    guint source;
    int64_t progress_us;
} backlog_t;

typedef struct {
    session_t session;
    port_t port;
    pty_t pty;
    backlog_t to_device;
    backlog_t to_host;
    guint reader; /* Of the application's bytes. */
    bool deaf;
} proxy_t;

static void discard(backlog_t *backlog)
{
    g_clear_handle_id(&backlog->source, g_source_remove);
    g_byte_array_set_size(backlog->bytes, 0);
}

/* Writes what `fd` takes. Returns whether that was everything. An end that fails is gone, as its reader finds out. */
static bool push(backlog_t *backlog, int fd, GUnixFDSourceFunc on_room, proxy_t *proxy)
{
    ssize_t count = write(fd, backlog->bytes->data, backlog->bytes->len);

    if (count > 0 || !backlog->source)
        backlog->progress_us = g_get_monotonic_time();
    if (count == (ssize_t)backlog->bytes->len || (count < 0 && errno != EAGAIN && errno != EINTR)) {
        discard(backlog);
        return true;
    }
    g_byte_array_remove_range(backlog->bytes, 0, (guint)MAX(count, 0));
    if (!backlog->source)
        backlog->source = g_unix_fd_add(fd, G_IO_OUT, on_room, proxy);
    return false;
}

static void count_users(proxy_t *proxy)
{
    if (pty_count_users(&proxy->pty)) {
        discard(&proxy->to_host);
        proxy->deaf = false;
        port_pause(&proxy->port, false);
    }
}

static gboolean on_notice(int fd G_GNUC_UNUSED, GIOCondition condition G_GNUC_UNUSED, void *proxy)
{
    count_users(proxy);
    return G_SOURCE_CONTINUE;
}

static gboolean on_host_room(int fd, GIOCondition condition G_GNUC_UNUSED, void *data)
{
    proxy_t *proxy = data;

    push(&proxy->to_host, fd, on_host_room, proxy);
    if (proxy->to_host.bytes->len < MAX_BEHIND) {
        proxy->deaf = false;
        port_pause(&proxy->port, false);
    }
    return G_SOURCE_CONTINUE;
}

static void on_device_bytes(port_t *port, const uint8_t *bytes, size_t length)
{
    proxy_t *proxy = port->context;

    if (proxy->pty.users == 0)
        count_users(proxy);
    if (proxy->pty.users > 0 && !proxy->deaf) {
        g_byte_array_append(proxy->to_host.bytes, bytes, (guint)length);
        if (!push(&proxy->to_host, proxy->pty.master, on_host_room, proxy) && proxy->to_host.bytes->len >= MAX_BEHIND)
            port_pause(port, true);
    }
    session_feed(&proxy->session, DIRECTION_TO_HOST, bytes, length);
}

static void follow_settings(proxy_t *proxy)
{
    os_line_t wanted;

    if (proxy->to_device.bytes->len == 0 && serial_get_line(proxy->pty.slave, &wanted))
        port_follow(&proxy->port, &wanted);
}

static gboolean on_host_bytes(int fd, GIOCondition condition, void *data);

static void listen_to_host(proxy_t *proxy)
{
    if (!proxy->reader)
        proxy->reader = g_unix_fd_add(proxy->pty.master, G_IO_IN, on_host_bytes, proxy);
}

static gboolean on_device_room(int fd, GIOCondition condition G_GNUC_UNUSED, void *data)
{
    proxy_t *proxy = data;

    if (push(&proxy->to_device, fd, on_device_room, proxy))
        listen_to_host(proxy);
    return G_SOURCE_CONTINUE;
}

/* While the port has no room the application is left waiting, as the port itself would leave it. */
static bool forward_host_bytes(proxy_t *proxy)
{
    uint8_t bytes[READ_SIZE];
    ssize_t count = read(proxy->pty.master, bytes, sizeof bytes);

    if (count <= 0)
        return false;
    follow_settings(proxy);
    if (proxy->port.stream) {
        g_byte_array_append(proxy->to_device.bytes, bytes, (guint)count);
        if (!push(&proxy->to_device, proxy->port.stream->fd, on_device_room, proxy))
            g_clear_handle_id(&proxy->reader, g_source_remove);
    }
    session_feed(&proxy->session, DIRECTION_TO_DEVICE, bytes, (size_t)count);
    return true;
}

static gboolean on_host_bytes(int fd G_GNUC_UNUSED, GIOCondition condition G_GNUC_UNUSED, void *proxy)
{
    forward_host_bytes(proxy);
    return G_SOURCE_CONTINUE;
}

static void on_port_change(port_t *port)
{
    proxy_t *proxy = port->context;

    discard(&proxy->to_device);
    listen_to_host(proxy);
}

static gboolean on_tick(void *data)
{
    proxy_t *proxy = data;

    follow_settings(proxy);
    if (proxy->port.paused && g_get_monotonic_time() - proxy->to_host.progress_us > DEAF_AFTER_US) {
        session_note(&proxy->session, "the application is not reading %s, and misses the device's bytes until it does",
                     proxy->pty.link);
        proxy->deaf = true;
        port_pause(&proxy->port, false);
    }
    return G_SOURCE_CONTINUE;
}

static void forward(proxy_t *proxy)
{
    guint tick = g_timeout_add(TICK_MS, on_tick, proxy);
    guint notices = proxy->pty.notices < 0
                        ? 0
                        : g_unix_fd_add_full(G_PRIORITY_HIGH, proxy->pty.notices, G_IO_IN, on_notice, proxy, NULL);

    inform("have the application open %s", proxy->pty.link);
    listen_to_host(proxy);
    port_pause(&proxy->port, false);
    session_run(&proxy->session);
    for (int reads = 0; reads < 32 && proxy->reader && forward_host_bytes(proxy); reads++)
        continue;
    port_drain(&proxy->port);
    g_clear_handle_id(&tick, g_source_remove);
    g_clear_handle_id(&notices, g_source_remove);
    g_clear_handle_id(&proxy->reader, g_source_remove);
    discard(&proxy->to_device);
    discard(&proxy->to_host);
}

static bool run(const options_t *options)
{
    g_autoptr(GByteArray) to_device = g_byte_array_new();
    g_autoptr(GByteArray) to_host = g_byte_array_new();
    proxy_t proxy = {.to_device.bytes = to_device, .to_host.bytes = to_host};

    session_init(&proxy.session, options);
    proxy.port = (port_t){&proxy.session,
                          options->values[OPTION_PORT],
                          .writable = true,
                          .on_bytes = on_device_bytes,
                          .on_change = on_port_change,
                          .context = &proxy};
    if (port_open(&proxy.port)) {
        if (pty_open(&proxy.pty, options->values[OPTION_LINK], proxy.port.path, &proxy.port.line) &&
            session_start(&proxy.session, LINK_EXPORTED_PDU, proxy.port.path))
            forward(&proxy);
        pty_close(&proxy.pty);
        port_close(&proxy.port);
    }
    return session_end(&proxy.session);
}

bool (*const os_proxy)(const options_t *options) = run;
