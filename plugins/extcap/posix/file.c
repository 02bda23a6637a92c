/* Reads and writes files and pipes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "posix/posix.h"

struct os_file {
    int fd;
};

FILE *os_input_open(const char *path, GError **error)
{
    FILE *input = g_str_equal(path, "-") ? stdin : fopen(path, "rb");

    if (!input)
        posix_fail(error, errno);
    return input;
}

char *os_input_identify(const char *path, os_input_t *input, GError **error)
{
    struct stat status;

    *input = (os_input_t){.kind = OS_INPUT_STREAM};
    if (g_str_equal(path, "-"))
        return g_strdup(path);
    if (stat(path, &status) != 0) {
        posix_fail(error, errno);
        return NULL;
    }
    if (S_ISDIR(status.st_mode))
        input->kind = OS_INPUT_FOLDER;
    else if (S_ISREG(status.st_mode))
        input->kind = OS_INPUT_FILE;
    input->is_link = g_file_test(path, G_FILE_TEST_IS_SYMLINK);
    input->size = (uint64_t)status.st_size;
    return g_strdup_printf("%ju/%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

uint64_t os_input_size(FILE *input)
{
    struct stat status;

    return fstat(fileno(input), &status) == 0 ? (uint64_t)status.st_size : 0;
}

bool os_input_is(FILE *input, const char *path)
{
    struct stat opened;
    struct stat named;

    return fstat(fileno(input), &opened) == 0 && stat(path, &named) == 0 && opened.st_dev == named.st_dev &&
           opened.st_ino == named.st_ino;
}

bool os_status_of(const char *path, os_status_t *status, GError **error)
{
    struct stat found;

    if (lstat(path, &found) != 0)
        return posix_fail(error, errno);
    *status = (os_status_t){.size = (uint64_t)found.st_size, .changed = found.st_mtime};
    return true;
}

FILE *os_temporary_file(GError **error)
{
    FILE *file = tmpfile();

    if (!file)
        posix_fail(error, errno);
    return file;
}

/* Takes the result of open(). */
static os_file_t *file_of(int fd, GError **error)
{
    if (fd < 0) {
        posix_fail(error, errno);
        return NULL;
    }

    os_file_t *file = g_new(os_file_t, 1);

    file->fd = fd;
    return file;
}

os_file_t *os_file_create(const char *path, const os_readers_t *readers, GError **error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, S_IRUSR | S_IWUSR);

    if (fd >= 0)
        posix_grant(fd, readers);
    return file_of(fd, error);
}

static bool is_fifo(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
}

os_file_t *os_file_open_pipe(const char *path, GError **error)
{
    /* O_NOFOLLOW, because a link may have taken the pipe's place since os_find_target() has looked. */
    int flags = O_WRONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK | (posix_names_a_descriptor(path) ? O_TRUNC : O_NOFOLLOW);

    if (g_str_equal(path, "-"))
        return file_of(STDOUT_FILENO, error);
    for (;;) {
        int fd = open(path, flags);

        if (fd >= 0 || errno != ENXIO || !is_fifo(path))
            return file_of(fd, error);
        if (g_main_context_pending(NULL)) {
            posix_fail(error, EINTR);
            return NULL;
        }
        g_usleep(10000);
    }
}

os_file_t *os_file_open_control(const char *path, bool for_writing, GError **error)
{
    return file_of(open(path, (for_writing ? O_WRONLY : O_RDONLY) | O_CLOEXEC | O_NOCTTY), error);
}

bool os_file_is_terminal(os_file_t *file)
{
    return isatty(file->fd);
}

guint os_file_watch_reader(os_file_t *file, GSourceFunc gone, void *context)
{
    return posix_watch(file->fd, G_IO_ERR | G_IO_HUP, gone, context);
}

size_t os_file_read(os_file_t *file, uint8_t *bytes, size_t size)
{
    ssize_t count = read(file->fd, bytes, size);

    return (size_t)MAX(count, 0);
}

bool os_file_write(os_file_t *file, const uint8_t *bytes, size_t length, GError **error)
{
    for (size_t at = 0; at < length;) {
        ssize_t count = write(file->fd, bytes + at, length - at);

        if (count >= 0)
            at += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = file->fd, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return posix_fail(error, errno);
    }
    return true;
}

void os_write_stderr(const void *text, size_t length)
{
    os_file_write(&(os_file_t){.fd = STDERR_FILENO}, text, length, NULL);
}

bool os_file_truncate(os_file_t *file, uint64_t size, GError **error)
{
    return ftruncate(file->fd, (off_t)size) == 0 || posix_fail(error, errno);
}

bool os_file_close(os_file_t *file, GError **error)
{
    bool closed = close(file->fd) == 0 || posix_fail(error, errno);

    g_free(file);
    return closed;
}
