/* `tcp`: records what a raw serial server sends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "live/modes.h"
#include "live/session.h"
#include "os.h"
#include "report.h"

#define RETRY_US G_USEC_PER_SEC

typedef struct {
    session_t session;
    const char *server; /* As given. */
    const char *host;
    uint16_t port;
    os_stream_t *stream; /* NULL between connections. */
    guint source;
    os_stream_t *next; /* From the thread that connects again. */
} client_t;

/* Takes "gateway:3333" or "[fe80::1]:3333". Returns the host, to be freed; or NULL. */
static char *split_address(const char *address, uint16_t *port)
{
    const char *colon = strrchr(address, ':');
    guint64 number;

    if (!colon || colon == address || !g_ascii_string_to_unsigned(colon + 1, 10, 1, UINT16_MAX, &number, NULL))
        return NULL;
    *port = (uint16_t)number;
    if (address[0] == '[' && colon[-1] == ']')
        return g_strndup(address + 1, (size_t)(colon - address) - 2);
    return g_strndup(address, (size_t)(colon - address));
}

static gboolean on_readable(void *data);

static gboolean on_connected_again(void *data)
{
    client_t *client = data;

    client->stream = g_steal_pointer(&client->next);
    session_note(&client->session, "connected to %s again", client->server);
    client->source = os_stream_watch(client->stream, on_readable, client);
    return G_SOURCE_REMOVE;
}

/* A silent server or name server takes seconds. So this is a thread, which the end of the capture leaves behind. */
static void *connect_again(void *data)
{
    client_t *client = data;

    while (!client->next) {
        g_usleep(RETRY_US);
        client->next = os_tcp_connect(client->host, client->port, NULL);
    }
    g_idle_add(on_connected_again, client);
    return NULL;
}

/* Returns what os_stream_read() does. */
static gssize read_once(client_t *client, GError **error)
{
    uint8_t bytes[READ_SIZE];
    gssize count = os_stream_read(client->stream, bytes, sizeof bytes, error);

    if (count > 0)
        session_feed(&client->session, DIRECTION_TO_HOST, bytes, (size_t)count, NULL);
    return count;
}

static void disconnect(client_t *client)
{
    g_clear_handle_id(&client->source, g_source_remove);
    g_clear_pointer(&client->stream, os_stream_close);
}

static gboolean on_readable(void *data)
{
    client_t *client = data;
    g_autoptr(GError) error = NULL;

    if (read_once(client, &error) >= 0)
        return G_SOURCE_CONTINUE;
    session_break(&client->session);
    session_note(&client->session, "the connection to %s has ended: %s", client->server,
                 error ? error->message : "the server closed it");
    disconnect(client);
    if (client->session.options->values[OPTION_RECONNECT])
        g_thread_unref(g_thread_new("connect", connect_again, client));
    else
        session_stop(&client->session);
    return G_SOURCE_REMOVE;
}

static void record_connection(client_t *client)
{
    inform("connected to %s", client->server);
    client->source = os_stream_watch(client->stream, on_readable, client);
    session_run(&client->session);
    for (int reads = 0; reads < MAX_LAST_READS && client->stream; reads++) {
        if (read_once(client, NULL) <= 0)
            break;
    }
}

bool run_tcp(const options_t *options)
{
    static client_t client; /* connect_again() may outlive this call. */
    g_autoptr(GError) error = NULL;

    client.server = options->values[OPTION_CONNECT];
    client.host = split_address(client.server, &client.port);
    if (!client.host)
        return fail("--connect cannot be \"%s\". Give HOST:PORT, or [ADDRESS]:PORT for IPv6", client.server);
    client.stream = os_tcp_connect(client.host, client.port, &error);
    if (g_error_matches(error, OS_ERROR, OS_ERROR_UNKNOWN_HOST))
        return fail("cannot find the host %s: %s", client.host, error->message);
    if (!client.stream)
        return fail("cannot connect to %s: %s. Check that the server runs there, and has room for another client",
                    client.server, error->message);
    session_init(&client.session, options);
    client.session.network = true;
    if (session_start(&client.session, LINK_EXPORTED_PDU, client.server))
        record_connection(&client);
    disconnect(&client);
    return session_end(&client.session);
}
