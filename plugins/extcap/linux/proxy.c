/* `proxy`: forwards between an application and its device, and records both directions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <unistd.h>

#include "linux/pty.h"
#include "live/port.h"
#include "report.h"

/* The application's settings are looked at this often, in case the kernel does not announce them. */
#define TICK_MS 50

/* The device is made to wait once the application is this far behind, but only while it is reading at all. */
#define MAX_BEHIND (256 << 10)
#define DEAF_AFTER_US 500000

/* Draining a port does not wait for the bytes inside a USB adapter. A change of the line waits for this many of them at
 * the old rate, and for their way there. */
#define ADAPTER_FIFO 32
#define ADAPTER_DELAY_US 10000

/* The news of a write can come after its bytes. For this long, such news may be of bytes that are gone already. */
#define STALE_NEWS_US 20000

#define MARK_UNPLUGGED "Not delivered: the device was unplugged"
#define MARK_STOPPED "Not delivered: the port had no room when the capture ended"
#define MARK_CLOSED "Not delivered: the application did not have the link open"
#define MARK_DEAF "Not delivered: the application was not reading"

/* Bytes that the other end has not taken yet. */
typedef struct {
    GByteArray *bytes;
    guint source; /* Waits for room. */
} backlog_t;

typedef struct {
    session_t session;
    port_t port;
    pty_t pty;

    backlog_t to_host;
    int64_t host_progress_us;
    bool deaf;

    backlog_t to_device;  /* At most one read. Its bytes are recorded as they leave. */
    char *to_device_mark; /* May be NULL. */
    int64_t on_wire_until_us;
    guint host_reader, order_reader; /* Both are 0 while the port has no room. */
    int64_t host_read_us;
    bool write_news_due; /* Bytes have been read, and no news of their write has come. */
} proxy_t;

static void empty_backlog(backlog_t *backlog)
{
    g_clear_handle_id(&backlog->source, g_source_remove);
    g_byte_array_set_size(backlog->bytes, 0);
}

/* Returns how many bytes `fd` has taken, or -1 if it is gone, as its reader will find out. */
static ssize_t write_backlog(const backlog_t *backlog, int fd)
{
    ssize_t count = write(fd, backlog->bytes->data, backlog->bytes->len);

    return count < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : count;
}

/* Removes the bytes that have left. If some remain, `on_room` is called when `fd` can take more. */
static void advance_backlog(backlog_t *backlog, size_t count, int fd, GSourceFunc on_room, proxy_t *proxy)
{
    g_byte_array_remove_range(backlog->bytes, 0, (guint)count);
    if (backlog->bytes->len == 0)
        empty_backlog(backlog);
    else if (!backlog->source)
        backlog->source = posix_watch(fd, G_IO_OUT, on_room, proxy);
}

/* From the device to the application */

static gboolean count_users(void *data)
{
    proxy_t *proxy = data;

    if (pty_count_users(&proxy->pty)) {
        empty_backlog(&proxy->to_host);
        proxy->deaf = false;
        port_pause(&proxy->port, false);
    }
    return G_SOURCE_CONTINUE;
}

static gboolean send_to_host(void *data)
{
    proxy_t *proxy = data;
    ssize_t count = write_backlog(&proxy->to_host, proxy->pty.master);

    if (count > 0 || !proxy->to_host.source)
        proxy->host_progress_us = g_get_monotonic_time();
    advance_backlog(&proxy->to_host, count < 0 ? proxy->to_host.bytes->len : (size_t)count, proxy->pty.master,
                    send_to_host, proxy);
    if (proxy->to_host.bytes->len < MAX_BEHIND)
        proxy->deaf = false;
    port_pause(&proxy->port, proxy->to_host.bytes->len >= MAX_BEHIND && !proxy->deaf);
    return G_SOURCE_CONTINUE;
}

static void on_device_bytes(port_t *port, const uint8_t *bytes, size_t length)
{
    proxy_t *proxy = port->context;
    const char *mark = NULL;

    if (proxy->pty.users == 0)
        count_users(proxy);
    if (proxy->pty.users == 0) {
        mark = MARK_CLOSED;
    } else if (proxy->deaf) {
        mark = MARK_DEAF;
    } else {
        g_byte_array_append(proxy->to_host.bytes, bytes, (guint)length);
        send_to_host(proxy);
    }
    session_feed(&proxy->session, DIRECTION_TO_HOST, bytes, length, mark);
}

/* From the application to the device */

static gboolean on_host_news(void *data);

/* While the port has no room the application is left waiting, as the port itself would leave it. */
static void listen_to_host(proxy_t *proxy, bool listening)
{
    if (!listening) {
        g_clear_handle_id(&proxy->host_reader, g_source_remove);
        g_clear_handle_id(&proxy->order_reader, g_source_remove);
    } else if (!proxy->host_reader) {
        proxy->host_reader = posix_watch(proxy->pty.master, G_IO_IN, on_host_news, proxy);
        if (proxy->pty.order.bell >= 0)
            proxy->order_reader = posix_watch(proxy->pty.order.bell, G_IO_IN, on_host_news, proxy);
    }
}

static void give_up_on_device(proxy_t *proxy, const char *mark)
{
    const GByteArray *bytes = proxy->to_device.bytes;

    if (bytes->len)
        session_feed(&proxy->session, DIRECTION_TO_DEVICE, bytes->data, bytes->len, mark);
    empty_backlog(&proxy->to_device);
}

static gboolean send_to_device(void *data)
{
    proxy_t *proxy = data;
    ssize_t count = proxy->port.stream ? write_backlog(&proxy->to_device, proxy->port.stream->fd) : -1;

    if (count > 0) {
        int64_t on_wire_us = (int64_t)MIN(count, ADAPTER_FIFO) * 10 * G_USEC_PER_SEC / proxy->port.line.baud;

        proxy->on_wire_until_us = g_get_monotonic_time() + MIN(on_wire_us, G_USEC_PER_SEC) + ADAPTER_DELAY_US;
        session_feed(&proxy->session, DIRECTION_TO_DEVICE, proxy->to_device.bytes->data, (size_t)count,
                     proxy->to_device_mark);
    }
    if (count < 0)
        give_up_on_device(proxy, MARK_UNPLUGGED);
    else
        advance_backlog(&proxy->to_device, (size_t)count, proxy->port.stream->fd, send_to_device, proxy);
    listen_to_host(proxy, proxy->to_device.bytes->len == 0);
    return G_SOURCE_CONTINUE;
}

/* False if the application's settings are the port's. */
static bool find_change(const proxy_t *proxy, os_line_t *wanted)
{
    return serial_get_line(proxy->pty.slave, wanted) && port_differs(&proxy->port, wanted);
}

static void change_line(proxy_t *proxy, const os_line_t *wanted)
{
    int64_t wait_us = proxy->on_wire_until_us - g_get_monotonic_time();

    if (wait_us > 0)
        g_usleep((gulong)wait_us);
    port_follow(&proxy->port, wanted);
}

static bool is_one_frame(const uint8_t *bytes, size_t length)
{
    for (const framer_t *const *each = all_framers; *each; each++) {
        piece_t found = (*each)->baud ? (*each)->cut(bytes, length, DIRECTION_TO_DEVICE) : piece(PIECE_NOISE, 1);

        if (found.kind == PIECE_FRAME && found.length == length)
            return true;
    }
    return false;
}

/* Bytes and new settings have been found together. The bytes go first if their write was seen before the change. That
 * is certain only for a single frame: of several, some may have followed the change. And a change that came first may
 * have been followed by another. */
static void order_bytes_and_change(proxy_t *proxy, order_news_t news, const os_line_t *wanted)
{
    const GByteArray *bytes = proxy->to_device.bytes;
    bool bytes_first = news.wrote_first && !proxy->write_news_due;
    bool fresh = g_get_monotonic_time() - proxy->host_read_us > STALE_NEWS_US;
    unsigned old_baud = proxy->port.line.baud;
    unsigned new_baud = wanted->baud ? wanted->baud : old_baud;

    if (!bytes_first)
        change_line(proxy, wanted);

    bool order_is_certain = bytes_first && fresh && is_one_frame(bytes->data, bytes->len);

    if (new_baud != old_baud && !order_is_certain)
        proxy->to_device_mark = g_strdup_printf(
            "Rate uncertain: sent at %u baud. The application changed from %u to %u baud at the same moment, so these "
            "bytes may have left at the wrong rate",
            proxy->port.line.baud, old_baud, new_baud);
}

/* Forwards one read, or else follows the settings. Returns whether there were bytes. */
static bool serve_host(proxy_t *proxy)
{
    uint8_t bytes[READ_SIZE];
    os_line_t wanted;
    order_news_t news = {0};

    order_look(&proxy->pty.order, &news);

    /* Before the read: if that finds nothing, no byte is older than these settings. */
    bool changed = find_change(proxy, &wanted);
    ssize_t count = read(proxy->pty.master, bytes, sizeof bytes);

    if (count <= 0) {
        if (news.wrote)
            proxy->write_news_due = false;
        if (changed)
            change_line(proxy, &wanted);
        return false;
    }
    g_byte_array_append(proxy->to_device.bytes, bytes, (guint)count);
    g_clear_pointer(&proxy->to_device_mark, g_free);
    if (find_change(proxy, &wanted)) {
        /* The application did   The first look saw            Look again?
         * write, set            the write, or no change yet   Yes. The news of the change has come since.
         * set, write            the change                    No. The order is known.
         * set, write, set       new settings, but no news     No. That look fell into the write, and lost the news of
         *                                                     the first change. Another would see "write, set". */
        bool news_may_be_lost = changed && !news.wrote;

        if (!news.set && !news_may_be_lost)
            order_look(&proxy->pty.order, &news);
        order_bytes_and_change(proxy, news, &wanted);
    }
    proxy->write_news_due = !news.wrote;
    proxy->host_read_us = g_get_monotonic_time();
    send_to_device(proxy);
    return true;
}

static gboolean on_host_news(void *data)
{
    proxy_t *proxy = data;

    /* A change that has waited for the bytes before it is due right after them. */
    if (serve_host(proxy) && proxy->host_reader)
        serve_host(proxy);
    return G_SOURCE_CONTINUE;
}

/* Both directions */

static void on_port_change(port_t *port)
{
    proxy_t *proxy = port->context;

    give_up_on_device(proxy, MARK_UNPLUGGED);
    listen_to_host(proxy, true);
}

static gboolean on_tick(void *data)
{
    proxy_t *proxy = data;

    if (proxy->host_reader)
        serve_host(proxy);
    if (proxy->port.paused && g_get_monotonic_time() - proxy->host_progress_us > DEAF_AFTER_US) {
        session_note(&proxy->session, "the application is not reading %s, and misses the device's bytes until it does",
                     proxy->pty.link.path);
        proxy->deaf = true;
        port_pause(&proxy->port, false);
    }
    return G_SOURCE_CONTINUE;
}

/* A closing must be seen before the bytes that follow it. */
static guint watch_openings(proxy_t *proxy)
{
    if (proxy->pty.openings < 0)
        return 0;

    guint source = posix_watch(proxy->pty.openings, G_IO_IN, count_users, proxy);

    g_source_set_priority(g_main_context_find_source_by_id(NULL, source), G_PRIORITY_HIGH);
    return source;
}

static void forward(proxy_t *proxy)
{
    guint tick = g_timeout_add(TICK_MS, on_tick, proxy);
    guint openings = watch_openings(proxy);

    inform("have the application open %s", proxy->pty.link.path);
    listen_to_host(proxy, true);
    port_pause(&proxy->port, false);
    session_run(&proxy->session);
    for (int reads = 0; reads < MAX_LAST_READS && proxy->host_reader; reads++) {
        if (!serve_host(proxy))
            break;
    }
    port_drain(&proxy->port);
    g_clear_handle_id(&tick, g_source_remove);
    g_clear_handle_id(&openings, g_source_remove);
    listen_to_host(proxy, false);
    give_up_on_device(proxy, MARK_STOPPED);
    empty_backlog(&proxy->to_host);
    g_free(proxy->to_device_mark);
}

static bool run_proxy(const options_t *options)
{
    g_autoptr(GByteArray) to_device = g_byte_array_new();
    g_autoptr(GByteArray) to_host = g_byte_array_new();
    proxy_t proxy = {.to_device.bytes = to_device, .to_host.bytes = to_host};

    session_init(&proxy.session, options);
    proxy.session.forwards = true;
    proxy.port = (port_t){
        .session = &proxy.session,
        .path = options->values[OPTION_PORT],
        .writable = true,
        .on_bytes = on_device_bytes,
        .on_change = on_port_change,
        .context = &proxy,
    };
    if (port_open(&proxy.port)) {
        if (pty_open(&proxy.pty, options->values[OPTION_LINK], proxy.port.path, &proxy.port.line) &&
            session_start(&proxy.session, LINK_EXPORTED_PDU, proxy.port.path))
            forward(&proxy);
        pty_close(&proxy.pty);
        port_close(&proxy.port);
    }
    return session_end(&proxy.session);
}

bool (*const os_proxy)(const options_t *options) = run_proxy;
