/* What the files of this folder share, beyond os.h.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_WIN32_WIN32_H
#define FIELDTAP_WIN32_WIN32_H

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include "os.h"

/* What the names of devices and pipes start with. */
#define DEVICE_PREFIX "\\\\.\\"

/* One read is always under way or done, into `bytes`. */
struct os_stream {
    HANDLE handle; /* A port or a socket, opened for overlapped I/O. */
    bool is_port;
    DCB found; /* The port's settings before it was opened. */

    OVERLAPPED read; /* Its event is set unless the read is waiting for bytes. */
    bool reading;
    bool overrun; /* The driver has lost bytes behind those of this read. */
    bool ended;
    DWORD reason; /* Why it has ended; 0 for a connection that was closed in good order. */
    uint8_t bytes[1 << 16];
    size_t taken;
    size_t length;
};

/* Takes over the handle. */
os_stream_t *win32_stream_new(HANDLE handle, GError **error);

/* Sets `error` from a code of GetLastError() or WSAGetLastError(), and is false. */
bool win32_fail(GError **error, DWORD code);

/* The text in UTF-16, to be freed. What is not UTF-8 gives an empty name, which no file has. */
wchar_t *win32_wide(const char *text);

/* CreateFileW() for a name in UTF-8. Returns NULL on failure, and leaves the reason in GetLastError(). */
HANDLE win32_open(const char *path, DWORD access, DWORD sharing, DWORD disposition, DWORD flags);

/* Whether the name is that of a pipe or a device. It is told without opening, which would use up a pipe. */
bool win32_is_device(const char *path);

/* Whether it is COM and a number. */
bool serial_is_com_name(const char *name);

/* Puts back the settings that the port was found with. */
void serial_restore(os_stream_t *port);

#endif
