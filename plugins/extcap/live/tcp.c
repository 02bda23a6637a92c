/* `tcp`: records what a raw serial server sends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <glib-unix.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "live/modes.h"
#include "live/session.h"
#include "report.h"

#define CONNECT_TIMEOUT_S 5
#define RETRY_MS 1000

typedef struct {
    session_t session;
    const char *server;
    struct addrinfo *addresses;
    int fd;
    guint source;
} client_t;

static bool resolve(client_t *client)
{
    g_autofree char *copy = g_strdup(client->server);
    char *host = copy;
    char *colon = strrchr(host, ':');

    if (!colon || colon == host || !g_ascii_string_to_unsigned(colon + 1, 10, 1, UINT16_MAX, NULL, NULL))
        return fail("--connect cannot be \"%s\". Give HOST:PORT, or [ADDRESS]:PORT for IPv6", client->server);
    *colon = '\0';
    if (host[0] == '[' && colon[-1] == ']') {
        colon[-1] = '\0';
        host++;
    }

    int error = getaddrinfo(host, colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &client->addresses);

    return error == 0 || fail("cannot find the host %s: %s", host, gai_strerror(error));
}

/* Nothing is ever sent, so only keep-alives reveal a server that has lost power. */
static void set_options(int fd)
{
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){.tv_sec = CONNECT_TIMEOUT_S}, sizeof(struct timeval));
    setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){30}, sizeof(int));
    setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){5}, sizeof(int));
}

/* Returns 0, or the error. */
static int connect_to_server(client_t *client)
{
    int error = 0;

    for (const struct addrinfo *each = client->addresses; each && error != EINTR; each = each->ai_next) {
        client->fd = socket(each->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (client->fd < 0) {
            error = errno;
            continue;
        }
        set_options(client->fd);
        if (connect(client->fd, each->ai_addr, each->ai_addrlen) == 0)
            return 0;
        error = errno == EINPROGRESS ? ETIMEDOUT : errno;
        close(client->fd);
    }
    client->fd = -1;
    return error ? error : EADDRNOTAVAIL;
}

static gboolean on_readable(int fd, GIOCondition condition, void *data);

static gboolean try_again(void *data)
{
    client_t *client = data;

    if (connect_to_server(client) != 0)
        return G_SOURCE_CONTINUE;
    session_note(&client->session, "connected to %s again", client->server);
    client->source = g_unix_fd_add(client->fd, G_IO_IN, on_readable, client);
    return G_SOURCE_REMOVE;
}

static ssize_t receive(client_t *client)
{
    uint8_t bytes[4096];
    ssize_t count = recv(client->fd, bytes, sizeof bytes, MSG_DONTWAIT);

    if (count > 0)
        session_feed(&client->session, DIRECTION_TO_HOST, bytes, (size_t)count);
    return count;
}

static gboolean on_readable(int fd, GIOCondition condition G_GNUC_UNUSED, void *data)
{
    client_t *client = data;
    ssize_t count = receive(client);

    if (count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR)))
        return G_SOURCE_CONTINUE;
    session_note(&client->session, "the connection to %s has ended: %s", client->server,
                 count ? g_strerror(errno) : "the server closed it");
    close(fd);
    client->fd = -1;
    client->source = client->session.options->values[OPTION_RECONNECT] ? g_timeout_add(RETRY_MS, try_again, client) : 0;
    if (!client->source)
        session_stop(&client->session);
    return G_SOURCE_REMOVE;
}

bool run_tcp(const options_t *options)
{
    client_t client = {.server = options->values[OPTION_CONNECT], .fd = -1};

    if (!resolve(&client))
        return false;

    int error = connect_to_server(&client);

    session_init(&client.session, options);
    client.session.network = true;
    if (error) {
        report("cannot connect to %s: %s. Check that the server runs there, and has room for another client",
               client.server, g_strerror(error));
    } else if (session_start(&client.session, LINK_EXPORTED_PDU, client.server)) {
        inform("connected to %s", client.server);
        client.source = g_unix_fd_add(client.fd, G_IO_IN, on_readable, &client);
        session_run(&client.session);
        for (int reads = 0; reads < 32 && client.fd >= 0 && receive(&client) > 0; reads++)
            continue;
    }
    if (client.source)
        g_source_remove(client.source);
    if (client.fd >= 0)
        close(client.fd);
    freeaddrinfo(client.addresses);
    return session_end(&client.session);
}
