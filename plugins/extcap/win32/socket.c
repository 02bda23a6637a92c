/* Makes TCP connections.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "win32/win32.h"

#include <ws2tcpip.h>

#include <mstcpip.h>

#define CONNECT_TIMEOUT_S 5

/* Nothing is ever sent, so only keep-alives reveal a server that has lost power. */
static void keep_alive(SOCKET connection)
{
    struct tcp_keepalive times = {.onoff = 1, .keepalivetime = 30000, .keepaliveinterval = 5000};
    DWORD count;

    WSAIoctl(connection, SIO_KEEPALIVE_VALS, &times, sizeof times, NULL, 0, &count, NULL, NULL);
}

/* Returns 0, or the reason for the failure. A connect() that waits would take 21 seconds to give up. */
static int connect_in_time(SOCKET connection, const ADDRINFOW *address)
{
    fd_set connected = {.fd_count = 1, .fd_array = {connection}};
    fd_set failed = connected;
    int reason = 0;
    int size = sizeof reason;

    ioctlsocket(connection, FIONBIO, &(u_long){1});
    if (connect(connection, address->ai_addr, (int)address->ai_addrlen) != 0 && WSAGetLastError() != WSAEWOULDBLOCK)
        return WSAGetLastError();

    int ready = select(0, NULL, &connected, &failed, &(struct timeval){.tv_sec = CONNECT_TIMEOUT_S});

    if (ready == 0)
        return WSAETIMEDOUT;
    if (ready < 0 || getsockopt(connection, SOL_SOCKET, SO_ERROR, (char *)&reason, &size) != 0)
        return WSAGetLastError();
    ioctlsocket(connection, FIONBIO, &(u_long){0});
    return reason;
}

static os_stream_t *connect_to_any(const ADDRINFOW *addresses, GError **error)
{
    int reason = WSAEADDRNOTAVAIL;

    for (const ADDRINFOW *each = addresses; each; each = each->ai_next) {
        SOCKET connection = WSASocketW(each->ai_family, SOCK_STREAM, 0, NULL, 0, WSA_FLAG_OVERLAPPED);

        if (connection == INVALID_SOCKET) {
            reason = WSAGetLastError();
            continue;
        }
        reason = connect_in_time(connection, each);
        if (reason == 0) {
            keep_alive(connection);
            return win32_stream_new((HANDLE)connection, error);
        }
        closesocket(connection);
    }
    win32_fail(error, (DWORD)reason);
    return NULL;
}

os_stream_t *os_tcp_connect(const char *host, uint16_t port, GError **error)
{
    g_autofree char *service = g_strdup_printf("%u", port);
    g_autofree wchar_t *wide_service = win32_wide(service);
    g_autofree wchar_t *wide_host = win32_wide(host);
    ADDRINFOW *addresses;
    int reason = WSAStartup(MAKEWORD(2, 2), &(WSADATA){0});

    if (reason == 0)
        reason = GetAddrInfoW(wide_host, wide_service, &(ADDRINFOW){.ai_socktype = SOCK_STREAM}, &addresses);
    if (reason != 0) {
        win32_fail(error, (DWORD)reason);
        return NULL;
    }

    os_stream_t *stream = connect_to_any(addresses, error);

    FreeAddrInfoW(addresses);
    return stream;
}
