/* Reads and writes ports and sockets in the main loop.
 *
 * Windows tells when a read is done, and not when one would succeed. So a read is always under way, and the main loop
 * waits for its event. A socket's read ends with whatever has come. A port's read ends when it is full, so it asks for
 * what the driver holds, or else for one byte. That needs none of the special time-outs, on which drivers differ.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>

#include "win32/win32.h"

#include <winsock2.h>

typedef struct {
    GSource source;
    GPollFD event;
} watch_t;

os_stream_t *win32_stream_new(HANDLE handle, GError **error)
{
    HANDLE event = CreateEventW(NULL, TRUE, TRUE, NULL);

    if (!event) {
        win32_fail(error, GetLastError());
        CloseHandle(handle);
        return NULL;
    }

    os_stream_t *stream = g_new0(os_stream_t, 1);

    stream->handle = handle;
    stream->read.hEvent = event;
    return stream;
}

static gboolean is_ready(GSource *source)
{
    return ((watch_t *)source)->event.revents != 0;
}

static gboolean call_ready(GSource *source G_GNUC_UNUSED, GSourceFunc ready, void *context)
{
    return ready(context);
}

/* The event is set at first, so the first call of `ready` starts the first read. */
guint os_stream_watch(os_stream_t *stream, GSourceFunc ready, void *context)
{
    static GSourceFuncs functions = {.check = is_ready, .dispatch = call_ready};
    g_autoptr(GSource) source = g_source_new(&functions, sizeof(watch_t));
    watch_t *watch = (watch_t *)source;

    watch->event = (GPollFD){.fd = (gintptr)stream->read.hEvent, .events = G_IO_IN};
    g_source_add_poll(source, &watch->event);
    g_source_set_callback(source, ready, context, NULL);
    return g_source_attach(source, NULL);
}

static void end_stream(os_stream_t *stream, DWORD reason)
{
    stream->ended = true;
    /* This is how ReadFile() names a connection that has been reset. */
    stream->reason = reason == ERROR_NETNAME_DELETED ? WSAECONNRESET : reason;
    SetEvent(stream->read.hEvent);
}

static void start_read(os_stream_t *stream)
{
    DWORD wanted = sizeof stream->bytes;

    if (stream->is_port) {
        COMSTAT status;
        DWORD faults;

        if (!ClearCommError(stream->handle, &faults, &status)) {
            end_stream(stream, GetLastError());
            return;
        }
        stream->overrun |= (faults & (CE_RXOVER | CE_OVERRUN)) != 0;
        wanted = CLAMP(status.cbInQue, 1, wanted);
    }
    if (ReadFile(stream->handle, stream->bytes, wanted, NULL, &stream->read) || GetLastError() == ERROR_IO_PENDING)
        stream->reading = true;
    else
        end_stream(stream, GetLastError());
}

/* Whether there are bytes to take. If not, a read is under way or the stream has ended. */
static bool refill(os_stream_t *stream)
{
    DWORD count;

    if (stream->taken < stream->length)
        return true;
    if (!stream->reading && !stream->ended)
        start_read(stream);
    if (stream->ended)
        return false;
    if (!GetOverlappedResult(stream->handle, &stream->read, &count, FALSE)) {
        if (GetLastError() != ERROR_IO_INCOMPLETE) {
            stream->reading = false;
            end_stream(stream, GetLastError());
        }
        return false;
    }
    stream->reading = false;
    stream->taken = 0;
    stream->length = count;
    if (count == 0)
        end_stream(stream, 0);
    return count > 0;
}

static bool is_at_gap(const os_stream_t *stream)
{
    return stream->overrun && !stream->reading && stream->taken == stream->length;
}

bool os_port_has_overrun(os_stream_t *port)
{
    if (!is_at_gap(port))
        return false;
    port->overrun = false;
    return true;
}

gssize os_stream_read(os_stream_t *stream, uint8_t *bytes, size_t size, GError **error)
{
    size_t count = 0;

    while (count < size && refill(stream)) {
        size_t more = MIN(size - count, stream->length - stream->taken);

        memcpy(bytes + count, stream->bytes + stream->taken, more);
        stream->taken += more;
        count += more;
        if (is_at_gap(stream))
            break;
    }
    if (count > 0 || !stream->ended)
        return (gssize)count;
    if (stream->reason)
        win32_fail(error, stream->reason);
    return -1;
}

/* The port's time-out limits the wait. */
bool os_stream_write(os_stream_t *stream, const void *bytes, size_t length, GError **error)
{
    OVERLAPPED write = {.hEvent = CreateEventW(NULL, TRUE, FALSE, NULL)};
    DWORD reason = ERROR_SUCCESS;
    DWORD count;

    if (!write.hEvent)
        return win32_fail(error, GetLastError());

    bool started = WriteFile(stream->handle, bytes, (DWORD)length, NULL, &write) || GetLastError() == ERROR_IO_PENDING;

    if (!started || !GetOverlappedResult(stream->handle, &write, &count, TRUE))
        reason = GetLastError();
    else if (count < length)
        reason = ERROR_TIMEOUT;
    CloseHandle(write.hEvent);
    return reason == ERROR_SUCCESS || win32_fail(error, reason);
}

void os_stream_close(os_stream_t *stream)
{
    DWORD count;

    /* The buffer is the driver's until the read has ended. */
    if (stream->reading) {
        CancelIoEx(stream->handle, &stream->read);
        GetOverlappedResult(stream->handle, &stream->read, &count, TRUE);
    }
    if (stream->is_port) {
        serial_restore(stream);
        CloseHandle(stream->handle);
    } else {
        closesocket((SOCKET)stream->handle);
    }
    CloseHandle(stream->read.hEvent);
    g_free(stream);
}
