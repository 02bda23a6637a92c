/* The command line, Ctrl-C, and what else belongs to the process as a whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <fcntl.h>
#include <glib/gstdio.h>
#include <io.h>
#include <locale.h>
#include <string.h>

#include "win32/win32.h"

#include <winsock2.h>

/* Windows tells of Ctrl-C in a thread of its own. */
static GMutex stop_lock;
static GSourceFunc stop_function;
static void *stop_context;
static char *doomed_path;

/* A console needs text mode, in which the C library converts from UTF-8. */
static void leave_text_mode(FILE *file)
{
    if (!os_is_terminal(file))
        _setmode(_fileno(file), _O_BINARY);
}

/* `argv` is in the ANSI code page, which lacks most characters. */
char **os_init(char **argv G_GNUC_UNUSED)
{
    setlocale(LC_CTYPE, ".UTF-8");
    leave_text_mode(stdout);
    leave_text_mode(stderr);
    setvbuf(stderr, NULL, _IONBF, 0);
    return g_win32_get_command_line();
}

bool (*const os_proxy)(const struct options *options) = NULL;

static gboolean call_stop(void *data G_GNUC_UNUSED)
{
    stop_function(stop_context);
    return G_SOURCE_REMOVE;
}

static BOOL WINAPI stop_main_loop(DWORD event)
{
    g_idle_add_full(G_PRIORITY_DEFAULT, call_stop, NULL, NULL);
    /* When its window is closed, the process ends as soon as this returns. Until then it has a few seconds. */
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
        Sleep(INFINITE);
    return TRUE;
}

void os_watch_stop(GSourceFunc stop, void *context)
{
    stop_function = stop;
    stop_context = context;
    SetConsoleCtrlHandler(stop_main_loop, TRUE);
}

/* Is false, so that the next handler ends the process. */
static BOOL WINAPI remove_doomed_file(DWORD event G_GNUC_UNUSED)
{
    g_mutex_lock(&stop_lock);
    if (doomed_path)
        g_unlink(doomed_path);
    g_mutex_unlock(&stop_lock);
    return FALSE;
}

void os_remove_on_stop(const char *path)
{
    g_mutex_lock(&stop_lock);
    g_free(doomed_path);
    doomed_path = g_strdup(path);
    g_mutex_unlock(&stop_lock);
    SetConsoleCtrlHandler(remove_doomed_file, path != NULL);
}

/* _isatty() would also be true of NUL. */
bool os_is_terminal(FILE *file)
{
    DWORD mode;

    return GetConsoleMode((HANDLE)_get_osfhandle(_fileno(file)), &mode);
}

void os_write_stderr(const void *text, size_t length)
{
    if (_fileno(stderr) >= 0)
        _write(_fileno(stderr), text, (unsigned)length);
}

bool win32_fail(GError **error, DWORD code)
{
    g_autofree char *message = g_win32_error_message((int)code);
    int kind = OS_ERROR_OTHER;

    if (code == ERROR_FILE_EXISTS || code == ERROR_ALREADY_EXISTS)
        kind = OS_ERROR_EXISTS;
    else if (code == ERROR_FILE_NOT_FOUND || code == ERROR_PATH_NOT_FOUND)
        kind = OS_ERROR_ABSENT;
    else if (code == ERROR_DISK_FULL || code == ERROR_HANDLE_DISK_FULL || code == ERROR_DISK_QUOTA_EXCEEDED)
        kind = OS_ERROR_FULL;
    else if (code == ERROR_BROKEN_PIPE || code == ERROR_NO_DATA || code == ERROR_PIPE_NOT_CONNECTED)
        kind = OS_ERROR_READER_GONE;
    else if (code == WSAHOST_NOT_FOUND || code == WSATRY_AGAIN || code == WSANO_DATA || code == WSANO_RECOVERY)
        kind = OS_ERROR_UNKNOWN_HOST;

    /* The reason becomes part of a sentence. */
    if (g_str_has_suffix(g_strchomp(message), "."))
        message[strlen(message) - 1] = '\0';
    if (*message)
        g_set_error_literal(error, OS_ERROR, kind, message);
    else
        g_set_error(error, OS_ERROR, kind, "Windows error %lu", code);
    return false;
}

wchar_t *win32_wide(const char *text)
{
    wchar_t *wide = g_utf8_to_utf16(text, -1, NULL, NULL, NULL);

    return wide ? wide : g_new0(wchar_t, 1);
}
