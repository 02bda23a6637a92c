/* Reads and writes files and pipes. The C library's text mode would change line ends, and stop reading at byte 1A.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <io.h>

#include "win32/win32.h"

#define PIPE_RETRY_MS 10

struct os_file {
    HANDLE handle;
};

/* Takes the result of win32_open(). */
static FILE *stdio_of(HANDLE handle, const char *mode, GError **error)
{
    if (!handle) {
        win32_fail(error, GetLastError());
        return NULL;
    }

    int fd = _open_osfhandle((intptr_t)handle, _O_BINARY);
    FILE *file = fd < 0 ? NULL : _fdopen(fd, mode);

    if (file)
        return file;
    g_set_error_literal(error, OS_ERROR, OS_ERROR_OTHER, g_strerror(errno));
    if (fd < 0)
        CloseHandle(handle);
    else
        _close(fd);
    return NULL;
}

FILE *os_input_open(const char *path, GError **error)
{
    if (g_str_equal(path, "-")) {
        _setmode(_fileno(stdin), _O_BINARY);
        return stdin;
    }
    /* Windows would call this "Access is denied". */
    if (!win32_is_device(path) && g_file_test(path, G_FILE_TEST_IS_DIR)) {
        g_set_error_literal(error, OS_ERROR, OS_ERROR_OTHER, g_strerror(EISDIR));
        return NULL;
    }
    /* The program that writes the log may still be running. */
    return stdio_of(win32_open(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE, OPEN_EXISTING, 0), "rb", error);
}

uint64_t os_input_size(FILE *input)
{
    HANDLE handle = (HANDLE)_get_osfhandle(_fileno(input));
    LARGE_INTEGER size;

    return GetFileType(handle) == FILE_TYPE_DISK && GetFileSizeEx(handle, &size) ? (uint64_t)size.QuadPart : 0;
}

/* tmpfile() is documented to use the root of the drive, which a user may not write. */
FILE *os_temporary_file(GError **error)
{
    g_autofree char *name = g_strdup_printf("fieldtap-%08x%08x", g_random_int(), g_random_int());
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), name, NULL);
    DWORD flags = FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE;

    return stdio_of(win32_open(path, GENERIC_READ | GENERIC_WRITE, 0, CREATE_NEW, flags), "w+b", error);
}

/* Takes the result of win32_open(). */
static os_file_t *file_of(HANDLE handle, GError **error)
{
    if (!handle) {
        win32_fail(error, GetLastError());
        return NULL;
    }

    os_file_t *file = g_new(os_file_t, 1);

    file->handle = handle;
    return file;
}

os_file_t *os_file_create(const char *path, const os_readers_t *readers G_GNUC_UNUSED, GError **error)
{
    DWORD sharing = FILE_SHARE_READ | FILE_SHARE_DELETE;

    return file_of(win32_open(path, GENERIC_WRITE, sharing, CREATE_NEW, FILE_ATTRIBUTE_NORMAL), error);
}

/* The pipe's maker may learn who we are, but not act in our name. */
static HANDLE open_pipe(const char *path, DWORD access)
{
    return win32_open(path, access, FILE_SHARE_READ | FILE_SHARE_WRITE, OPEN_EXISTING,
                      SECURITY_SQOS_PRESENT | SECURITY_IDENTIFICATION);
}

/* A copy, because the C library keeps its own until the process ends. */
static HANDLE standard_output(void)
{
    HANDLE self = GetCurrentProcess();
    HANDLE copy;

    if (!DuplicateHandle(self, GetStdHandle(STD_OUTPUT_HANDLE), self, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS))
        return NULL;
    return copy;
}

os_file_t *os_file_open_pipe(const char *path, GError **error)
{
    if (g_str_equal(path, "-"))
        return file_of(standard_output(), error);
    for (;;) {
        HANDLE handle = open_pipe(path, GENERIC_WRITE);

        if (handle || GetLastError() != ERROR_PIPE_BUSY)
            return file_of(handle, error);
        if (g_main_context_pending(NULL)) {
            win32_fail(error, ERROR_PIPE_BUSY);
            return NULL;
        }
        Sleep(PIPE_RETRY_MS);
    }
}

os_file_t *os_file_open_control(const char *path, bool for_writing, GError **error)
{
    for (;;) {
        HANDLE handle = open_pipe(path, for_writing ? GENERIC_WRITE : GENERIC_READ);

        if (handle || GetLastError() != ERROR_PIPE_BUSY)
            return file_of(handle, error);
        Sleep(PIPE_RETRY_MS);
    }
}

bool os_file_is_terminal(os_file_t *file)
{
    DCB settings = {.DCBlength = sizeof settings};
    DWORD mode;

    return GetFileType(file->handle) == FILE_TYPE_CHAR &&
           (GetConsoleMode(file->handle, &mode) || GetCommState(file->handle, &settings));
}

guint os_file_watch_reader(os_file_t *file G_GNUC_UNUSED, GSourceFunc gone G_GNUC_UNUSED, void *context G_GNUC_UNUSED)
{
    return 0;
}

size_t os_file_read(os_file_t *file, uint8_t *bytes, size_t size)
{
    DWORD count;

    return ReadFile(file->handle, bytes, (DWORD)MIN(size, MAXDWORD), &count, NULL) ? count : 0;
}

bool os_file_write(os_file_t *file, const uint8_t *bytes, size_t length, GError **error)
{
    for (size_t at = 0; at < length;) {
        DWORD count;

        if (!WriteFile(file->handle, bytes + at, (DWORD)MIN(length - at, MAXDWORD), &count, NULL))
            return win32_fail(error, GetLastError());
        /* A full pipe that its maker has told not to wait. */
        if (count == 0)
            Sleep(PIPE_RETRY_MS);
        at += count;
    }
    return true;
}

bool os_file_truncate(os_file_t *file, uint64_t size, GError **error)
{
    LARGE_INTEGER end = {.QuadPart = (LONGLONG)size};

    return (SetFilePointerEx(file->handle, end, NULL, FILE_BEGIN) && SetEndOfFile(file->handle)) ||
           win32_fail(error, GetLastError());
}

bool os_file_close(os_file_t *file, GError **error)
{
    bool closed = CloseHandle(file->handle) || win32_fail(error, GetLastError());

    g_free(file);
    return closed;
}
