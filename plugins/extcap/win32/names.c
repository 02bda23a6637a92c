/* What a name stands for: a file, a folder, a device or a pipe, and which one.
 *
 * A new file gets the permissions that its folder hands down, as is usual on Windows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <io.h>

#include "win32/win32.h"

#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)
#define MAX_LONG_PATH 32768

/* A file's time counts from 1601. */
#define TICKS_PER_SECOND 10000000
#define SECONDS_UNTIL_1970 11644473600

struct os_lock {
    HANDLE mutex;
};

HANDLE win32_open(const char *path, DWORD access, DWORD sharing, DWORD disposition, DWORD flags)
{
    wchar_t *wide = win32_wide(path);
    HANDLE handle = CreateFileW(wide, access, sharing, NULL, disposition, flags, NULL);
    DWORD reason = GetLastError();

    g_free(wide);
    SetLastError(reason);
    return handle == INVALID_HANDLE_VALUE ? NULL : handle;
}

/* The full name of NUL is \\.\NUL, and that of a pipe \\.\pipe\NAME or \\HOST\pipe\NAME. \\.\C:\NAME is a file. */
bool win32_is_device(const char *path)
{
    g_autofree wchar_t *wide = win32_wide(path);
    wchar_t wide_full[MAX_LONG_PATH] = {0};

    GetFullPathNameW(wide, MAX_LONG_PATH, wide_full, NULL);

    g_autofree char *full = g_utf16_to_utf8(wide_full, -1, NULL, NULL, NULL);

    return full &&
           g_regex_match_simple("^\\\\\\\\(\\.\\\\(?![a-z]:\\\\)|[^\\\\]+\\\\pipe\\\\)", full, G_REGEX_CASELESS, 0);
}

/* Opens a file or folder only to ask about it. */
static HANDLE open_to_ask(const char *path, DWORD access)
{
    return win32_open(path, access, SHARE_ALL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
}

/* Leaves the reason for a failure in GetLastError(). */
static bool look_up(const char *path, BY_HANDLE_FILE_INFORMATION *about)
{
    HANDLE handle = open_to_ask(path, 0);

    if (!handle)
        return false;

    bool known = GetFileInformationByHandle(handle, about);
    DWORD reason = GetLastError();

    CloseHandle(handle);
    SetLastError(reason);
    return known;
}

/* The size is for network drives that give all their files the same index. */
bool os_input_is(FILE *input, const char *path)
{
    BY_HANDLE_FILE_INFORMATION opened;
    BY_HANDLE_FILE_INFORMATION named;

    if (win32_is_device(path) || !look_up(path, &named))
        return false;
    if (!GetFileInformationByHandle((HANDLE)_get_osfhandle(_fileno(input)), &opened))
        return false;
    if (opened.dwVolumeSerialNumber != named.dwVolumeSerialNumber)
        return false;
    if (opened.nFileIndexHigh != named.nFileIndexHigh || opened.nFileIndexLow != named.nFileIndexLow)
        return false;
    return opened.nFileIndexHigh || opened.nFileIndexLow || opened.nFileSizeLow == named.nFileSizeLow;
}

/* It asks the open file, because the size in the folder's entry lags behind while a file is written. */
bool os_status_of(const char *path, os_status_t *status, GError **error)
{
    BY_HANDLE_FILE_INFORMATION about;

    if (!look_up(path, &about))
        return win32_fail(error, GetLastError());

    uint64_t ticks = (uint64_t)about.ftLastWriteTime.dwHighDateTime << 32 | about.ftLastWriteTime.dwLowDateTime;

    *status = (os_status_t){
        .size = (uint64_t)about.nFileSizeHigh << 32 | about.nFileSizeLow,
        .changed = (int64_t)(ticks / TICKS_PER_SECOND) - SECONDS_UNTIL_1970,
    };
    return true;
}

/* The name that a handle's file really has, whatever links have led to it; or NULL. */
static char *final_name(HANDLE handle)
{
    wchar_t name[MAX_LONG_PATH] = {0};

    if (!GetFinalPathNameByHandleW(handle, name, MAX_LONG_PATH, 0))
        return NULL;
    return g_utf16_to_utf8(name, -1, NULL, NULL, NULL);
}

/* The final name serves as the identity, because some network drives give all their files the same index. */
char *os_input_identify(const char *path, os_input_t *input, GError **error)
{
    *input = (os_input_t){.kind = OS_INPUT_STREAM};
    if (g_str_equal(path, "-") || win32_is_device(path))
        return g_strdup(path);

    HANDLE handle = open_to_ask(path, 0);

    if (!handle) {
        win32_fail(error, GetLastError());
        return NULL;
    }

    g_autofree wchar_t *wide = win32_wide(path);
    DWORD attributes = GetFileAttributesW(wide);
    char *real = final_name(handle);
    LARGE_INTEGER size;

    if (attributes == INVALID_FILE_ATTRIBUTES)
        attributes = FILE_ATTRIBUTE_NORMAL;
    input->kind = attributes & FILE_ATTRIBUTE_DIRECTORY ? OS_INPUT_FOLDER : OS_INPUT_FILE;
    input->is_link = attributes & FILE_ATTRIBUTE_REPARSE_POINT;
    input->size = GetFileSizeEx(handle, &size) ? (uint64_t)size.QuadPart : 0;
    CloseHandle(handle);
    return real ? real : g_strdup(path);
}

/* A file cannot be replaced while it is read-only, or while a program such as Wireshark has it open. */
static char *find_replaceable(const char *path, DWORD attributes, GError **error)
{
    if (attributes & FILE_ATTRIBUTE_READONLY) {
        win32_fail(error, ERROR_ACCESS_DENIED);
        return NULL;
    }

    HANDLE handle = open_to_ask(path, DELETE);

    if (!handle) {
        if (GetLastError() == ERROR_SHARING_VIOLATION)
            g_set_error_literal(error, OS_ERROR, OS_ERROR_OTHER,
                                "another program has it open. Close it there, or give -o another file");
        else
            win32_fail(error, GetLastError());
        return NULL;
    }

    char *real = attributes & FILE_ATTRIBUTE_REPARSE_POINT ? final_name(handle) : NULL;

    CloseHandle(handle);
    return real ? real : g_strdup(path);
}

char *os_find_target(const char *path, os_target_t *kind, GError **error)
{
    *kind = OS_TARGET_PIPE;
    if (g_str_equal(path, "-") || win32_is_device(path))
        return g_strdup(path);

    g_autofree wchar_t *wide = win32_wide(path);
    DWORD attributes = GetFileAttributesW(wide);

    if (attributes == INVALID_FILE_ATTRIBUTES)
        *kind = OS_TARGET_NEW;
    else if (attributes & FILE_ATTRIBUTE_DIRECTORY)
        *kind = OS_TARGET_FOLDER;
    else
        *kind = OS_TARGET_FILE;
    return *kind == OS_TARGET_FILE ? find_replaceable(path, attributes, error) : g_strdup(path);
}

/* A named mutex exists for as long as a process has it open. Nobody waits for it. */
os_lock_t *os_lock(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    HANDLE handle = open_to_ask(folder, 0);

    if (!handle) {
        win32_fail(error, GetLastError());
        return NULL;
    }

    g_autofree char *real_folder = final_name(handle);

    CloseHandle(handle);

    g_autofree char *base = g_path_get_basename(path);
    g_autofree char *real = g_build_filename(real_folder ? real_folder : folder, base, NULL);
    g_autofree char *key = g_utf8_casefold(real, -1);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, key, -1);
    g_autofree char *name = g_strconcat("Global\\fieldtap-", hash, NULL);
    HANDLE mutex = CreateMutexA(NULL, FALSE, name);
    DWORD reason = GetLastError();

    if (!mutex || reason == ERROR_ALREADY_EXISTS) {
        /* Another user's mutex may not be opened. */
        win32_fail(error, reason == ERROR_ACCESS_DENIED ? ERROR_ALREADY_EXISTS : reason);
        g_clear_pointer(&mutex, CloseHandle);
        return NULL;
    }

    os_lock_t *lock = g_new(os_lock_t, 1);

    lock->mutex = mutex;
    return lock;
}

void os_unlock(os_lock_t *lock)
{
    CloseHandle(lock->mutex);
    g_free(lock);
}

os_readers_t *os_readers_of(const char *const paths[] G_GNUC_UNUSED)
{
    return NULL;
}
