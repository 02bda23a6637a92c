/* Reads and writes ports and sockets in the main loop, and makes TCP connections.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "posix/posix.h"

#define CONNECT_TIMEOUT_MS 5000

typedef struct {
    GSourceFunc ready;
    void *context;
} watch_t;

static gboolean on_condition(int fd G_GNUC_UNUSED, GIOCondition condition G_GNUC_UNUSED, void *data)
{
    const watch_t *watch = data;

    return watch->ready(watch->context);
}

guint posix_watch(int fd, GIOCondition condition, GSourceFunc ready, void *context)
{
    watch_t *watch = g_new(watch_t, 1);

    *watch = (watch_t){.ready = ready, .context = context};
    return g_unix_fd_add_full(G_PRIORITY_DEFAULT, fd, condition, on_condition, watch, g_free);
}

guint os_stream_watch(os_stream_t *stream, GSourceFunc ready, void *context)
{
    return posix_watch(stream->fd, G_IO_IN, ready, context);
}

static bool has_hung_up(int fd)
{
    struct pollfd state = {.fd = fd};

    return poll(&state, 1, 0) > 0;
}

gssize os_stream_read(os_stream_t *stream, uint8_t *bytes, size_t size, GError **error)
{
    ssize_t count = read(stream->fd, bytes, size);

    if (count > 0)
        return count;
    if (count < 0 && errno != EAGAIN && errno != EINTR) {
        posix_fail(error, errno);
        return -1;
    }
    if (count < 0)
        return 0;
    /* A port also reads as empty if another program has set its VMIN to 0. */
    return !stream->port_path || has_hung_up(stream->fd) ? -1 : 0;
}

bool os_stream_write(os_stream_t *stream, const void *bytes, size_t length, GError **error)
{
    ssize_t count = write(stream->fd, bytes, length);

    return count == (ssize_t)length || posix_fail(error, count < 0 ? errno : EAGAIN);
}

void os_stream_close(os_stream_t *stream)
{
    if (stream->port_path)
        serial_restore(stream);
    close(stream->fd);
    g_free(stream->port_path);
    g_free(stream);
}

/* Nothing is ever sent, so only keep-alives reveal a server that has lost power. */
static void keep_alive(int fd)
{
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){30}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){5}, sizeof(int));
}

/* Returns 0, or the reason for the failure. A connect() that waits would take over a minute to give up. */
static int connect_in_time(int fd, const struct addrinfo *address)
{
    int reason = ETIMEDOUT;

    fcntl(fd, F_SETFL, O_NONBLOCK);
    if (connect(fd, address->ai_addr, address->ai_addrlen) != 0 && errno != EINPROGRESS)
        return errno;
    if (poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, CONNECT_TIMEOUT_MS) > 0)
        getsockopt(fd, SOL_SOCKET, SO_ERROR, &reason, &(socklen_t){sizeof reason});
    return reason;
}

/* Returns the socket, or -1. */
static int connect_to_any(const struct addrinfo *addresses, GError **error)
{
    int reason = EADDRNOTAVAIL;

    for (const struct addrinfo *each = addresses; each; each = each->ai_next) {
        int fd = socket(each->ai_family, SOCK_STREAM, 0);

        if (fd < 0) {
            reason = errno;
            continue;
        }
        keep_alive(fd);
        reason = connect_in_time(fd, each);
        if (reason == 0)
            return fd;
        close(fd);
    }
    posix_fail(error, reason);
    return -1;
}

os_stream_t *os_tcp_connect(const char *host, uint16_t port, GError **error)
{
    g_autofree char *service = g_strdup_printf("%u", port);
    struct addrinfo *addresses;
    int result = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses);

    if (result != 0) {
        g_set_error_literal(error, OS_ERROR, OS_ERROR_UNKNOWN_HOST, gai_strerror(result));
        return NULL;
    }

    int fd = connect_to_any(addresses, error);

    freeaddrinfo(addresses);
    if (fd < 0)
        return NULL;

    os_stream_t *stream = g_new0(os_stream_t, 1);

    stream->fd = fd;
    return stream;
}
