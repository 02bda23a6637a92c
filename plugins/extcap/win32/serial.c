/* Opens and sets up COM ports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "win32/win32.h"

/* What the driver is asked to hold while nobody reads: a tenth of a second at 6 Mbaud. */
#define RECEIVE_QUEUE (64 << 10)
#define SEND_QUEUE 4096
#define WRITE_TIMEOUT_MS 2000

bool serial_is_com_name(const char *name)
{
    return g_regex_match_simple("^COM[0-9]+$", name, G_REGEX_CASELESS, 0);
}

static void explain(const char *path, DWORD reason, GError **error)
{
    g_autoptr(GError) cause = NULL;

    win32_fail(&cause, reason);
    if (reason == ERROR_FILE_NOT_FOUND || reason == ERROR_PATH_NOT_FOUND)
        g_set_error(error, OS_ERROR, OS_ERROR_OTHER,
                    "%s does not exist. Check that the adapter is plugged in; Device Manager lists those that are, "
                    "under Ports",
                    path);
    else if (reason == ERROR_ACCESS_DENIED || reason == ERROR_SHARING_VIOLATION)
        g_set_error(error, OS_ERROR, OS_ERROR_OTHER,
                    "%s is busy: another program is using it. Stop that program, or record its adapter with USBPcap",
                    path);
    else
        g_set_error(error, OS_ERROR, OS_ERROR_OTHER, "cannot open %s: %s", path, cause->message);
}

static void explain_not_a_port(const char *path, GError **error)
{
    g_set_error(error, OS_ERROR, OS_ERROR_OTHER,
                "%s is not a serial port, such as COM3. To read a file, use \"fieldtap import\"", path);
}

/* Every port is opened for writing too, which is what drivers expect of a program that sets the rate. */
os_stream_t *os_port_open(const char *path, bool writable G_GNUC_UNUSED, GError **error)
{
    /* Without the prefix, COM10 and up are names of files. */
    g_autofree char *device = g_strconcat(serial_is_com_name(path) ? DEVICE_PREFIX : "", path, NULL);

    if (!win32_is_device(device)) {
        explain_not_a_port(path, error);
        return NULL;
    }

    HANDLE handle = win32_open(device, GENERIC_READ | GENERIC_WRITE, 0, OPEN_EXISTING, FILE_FLAG_OVERLAPPED);
    DCB found = {.DCBlength = sizeof found};

    if (!handle) {
        explain(path, GetLastError(), error);
        return NULL;
    }
    if (!GetCommState(handle, &found)) {
        explain_not_a_port(path, error);
        CloseHandle(handle);
        return NULL;
    }
    SetupComm(handle, RECEIVE_QUEUE, SEND_QUEUE);
    /* An overrun from before is no gap in this capture. */
    ClearCommError(handle, &(DWORD){0}, NULL);
    /* Reads have no time-out: see stream.c. */
    if (!SetCommTimeouts(handle, &(COMMTIMEOUTS){.WriteTotalTimeoutConstant = WRITE_TIMEOUT_MS})) {
        explain(path, GetLastError(), error);
        CloseHandle(handle);
        return NULL;
    }

    os_stream_t *port = win32_stream_new(handle, error);

    if (port) {
        port->is_port = true;
        port->found = found;
    }
    return port;
}

/* Windows gives a port to one process at a time. */
char *os_port_other_user(os_stream_t *port G_GNUC_UNUSED)
{
    return NULL;
}

bool os_port_get_line(os_stream_t *port, os_line_t *line, GError **error)
{
    DCB settings = {.DCBlength = sizeof settings};

    if (!GetCommState(port->handle, &settings))
        return win32_fail(error, GetLastError());
    *line = (os_line_t){
        .baud = settings.BaudRate,
        .two_stop_bits = settings.StopBits == TWOSTOPBITS,
        .flow_control = settings.fOutxCtsFlow,
    };
    if (settings.Parity == EVENPARITY)
        line->parity = OS_PARITY_EVEN;
    else if (settings.Parity == ODDPARITY)
        line->parity = OS_PARITY_ODD;
    return true;
}

/* Waits for what has been written to leave, except under flow control, where that could take for ever. */
static bool drain_and_set(os_stream_t *port, DCB *settings)
{
    os_line_t current = {0};

    if (os_port_get_line(port, &current, NULL) && !current.flow_control)
        FlushFileBuffers(port->handle);
    return SetCommState(port->handle, settings);
}

/* DTR and RTS are raised, as Linux does. Every flag that is left out would drop, replace or hold back bytes. */
bool os_port_set_line(os_stream_t *port, const os_line_t *line, GError **error)
{
    static const BYTE parities[] = {
        [OS_PARITY_NONE] = NOPARITY,
        [OS_PARITY_EVEN] = EVENPARITY,
        [OS_PARITY_ODD] = ODDPARITY,
    };
    DCB settings = {
        .DCBlength = sizeof settings,
        .BaudRate = line->baud,
        .ByteSize = 8,
        .Parity = parities[line->parity],
        .StopBits = line->two_stop_bits ? TWOSTOPBITS : ONESTOPBIT,
        .fBinary = TRUE,
        .fDtrControl = DTR_CONTROL_ENABLE,
        .fRtsControl = line->flow_control ? RTS_CONTROL_HANDSHAKE : RTS_CONTROL_ENABLE,
        .fOutxCtsFlow = line->flow_control,
        .XonLim = port->found.XonLim,
        .XoffLim = port->found.XoffLim,
        /* They are not used, but must differ. */
        .XonChar = 0x11,
        .XoffChar = 0x13,
    };

    return drain_and_set(port, &settings) || win32_fail(error, GetLastError());
}

void serial_restore(os_stream_t *port)
{
    drain_and_set(port, &port->found);
}
