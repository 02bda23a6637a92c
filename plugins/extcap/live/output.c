/* Writes a live capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

/* As much again may be on its way out. */
#define MAX_WAITING (4 << 20)

/* At the end, a reader that takes nothing for this long is left behind. */
#define PATIENCE_US G_USEC_PER_SEC

struct output {
    const char *path;
    int fd;
    bool regular;
    GSourceFunc broken;
    void *context;
    guint watch;
    GThread *thread;

    GMutex lock; /* Guards the rest. */
    GCond changed;
    GByteArray *waiting;
    GString *comment;
    uint64_t records, dropped, dropped_since;
    uint64_t written; /* Bytes. */
    bool closing, closed;
    int error;
};

/* A pipe gets small writes, so that a slow reader can be told from a stuck one. */
static int write_all(output_t *output, const GByteArray *blocks)
{
    for (size_t at = 0; at < blocks->len;) {
        ssize_t count =
            write(output->fd, blocks->data + at, output->regular ? blocks->len - at : MIN(blocks->len - at, PIPE_BUF));

        if (count < 0 && errno == EAGAIN)
            poll(&(struct pollfd){.fd = output->fd, .events = POLLOUT}, 1, -1);
        else if (count < 0 && errno != EINTR)
            return errno;
        at += (size_t)MAX(count, 0);
        g_mutex_lock(&output->lock);
        output->written += (uint64_t)MAX(count, 0);
        g_mutex_unlock(&output->lock);
    }
    return 0;
}

static void *write_until_closed(void *data)
{
    output_t *output = data;
    GByteArray *blocks = g_byte_array_new();

    g_mutex_lock(&output->lock);
    while (!output->error && (output->waiting->len || !output->closing)) {
        if (!output->waiting->len) {
            g_cond_wait(&output->changed, &output->lock);
            continue;
        }

        GByteArray *taken = output->waiting;
        off_t whole = (off_t)output->written;

        output->waiting = g_byte_array_set_size(blocks, 0);
        blocks = taken;
        g_mutex_unlock(&output->lock);

        int error = write_all(output, blocks);

        /* On a full disk the file should still end with a whole block. */
        if (error && output->regular && output->fd != STDOUT_FILENO && ftruncate(output->fd, whole) != 0)
            report("the end of %s is damaged", output->path);
        g_mutex_lock(&output->lock);
        output->error = error;
    }
    if (!output->closing)
        g_idle_add(output->broken, output->context);
    output->closed = true;
    g_cond_broadcast(&output->changed);
    g_mutex_unlock(&output->lock);
    g_byte_array_unref(blocks);
    return NULL;
}

static gboolean on_reader_gone(int fd, GIOCondition condition, void *data)
{
    output_t *output = data;

    (void)fd;
    (void)condition;
    output->watch = 0;
    output->broken(output->context);
    return G_SOURCE_REMOVE;
}

/* A FIFO without a reader is waited for in the main loop, where a signal can end the wait. */
static int open_file(const char *path)
{
    struct stat status;
    int fd;

    while ((fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, 0666)) < 0 &&
           errno == ENXIO && stat(path, &status) == 0 && S_ISFIFO(status.st_mode)) {
        if (g_main_context_pending(NULL)) {
            errno = EINTR;
            break;
        }
        g_usleep(10000);
    }
    return fd;
}

output_t *output_open(const char *path, link_type_t type, const char *interface, GSourceFunc broken, void *context)
{
    int fd = g_str_equal(path, "-") ? STDOUT_FILENO : open_file(path);
    struct stat status;

    if (fd < 0 || fstat(fd, &status) != 0) {
        report("cannot write %s: %s", path, g_strerror(errno));
        return NULL;
    }
    if (isatty(fd)) {
        report("a capture is binary, and the output is a terminal or a port. Give -o a file, or pipe it on.");
        return NULL;
    }

    output_t *output = g_new(output_t, 1);

    *output = (output_t){path,
                         fd,
                         S_ISREG(status.st_mode),
                         broken,
                         context,
                         .waiting = g_byte_array_new(),
                         .comment = g_string_new(NULL)};
    g_mutex_init(&output->lock);
    g_cond_init(&output->changed);
    pcapng_section(output->waiting, NULL);
    pcapng_interface(output->waiting, type, interface);
    if (!output->regular)
        output->watch = g_unix_fd_add(fd, G_IO_ERR | G_IO_HUP, on_reader_gone, output);
    output->thread = g_thread_new("output", write_until_closed, output);
    return output;
}

static void add_comment(output_t *output, const char *comment)
{
    if (output->comment->len < 4096)
        g_string_append_printf(output->comment, "%s%s", output->comment->len ? "\n" : "", comment);
}

static const char *pending_comment(output_t *output)
{
    if (output->dropped_since) {
        g_autofree char *note =
            g_strdup_printf("%" PRIu64 " records were dropped before this point", output->dropped_since);

        add_comment(output, note);
    }
    return output->comment->len ? output->comment->str : NULL;
}

void output_count_dropped(output_t *output, uint64_t records)
{
    g_mutex_lock(&output->lock);
    output->dropped += records;
    output->dropped_since += records;
    g_mutex_unlock(&output->lock);
}

void output_record(output_t *output, const record_t *record)
{
    record_t own = *record;

    g_mutex_lock(&output->lock);
    if (output->waiting->len + record->length + 1024 > MAX_WAITING) {
        output->dropped++;
        output->dropped_since++;
    } else {
        own.dropped_before = output->dropped_since;
        own.comment = pending_comment(output);
        pcapng_record(output->waiting, &own);
        g_string_truncate(output->comment, 0);
        output->dropped_since = 0;
        output->records++;
        g_cond_broadcast(&output->changed);
    }
    g_mutex_unlock(&output->lock);
}

void output_comment(output_t *output, const char *comment)
{
    g_mutex_lock(&output->lock);
    add_comment(output, comment);
    g_mutex_unlock(&output->lock);
}

static bool drain(output_t *output)
{
    g_mutex_lock(&output->lock);
    pcapng_statistics(output->waiting, g_get_real_time(), output->records + output->dropped, output->dropped,
                      pending_comment(output));
    output->closing = true;
    g_cond_broadcast(&output->changed);
    for (uint64_t before = UINT64_MAX; !output->closed && (output->regular || output->written != before);) {
        int64_t deadline = g_get_monotonic_time() + PATIENCE_US;

        before = output->written;
        while (!output->closed && g_cond_wait_until(&output->changed, &output->lock, deadline))
            continue;
    }

    bool closed = output->closed;

    g_mutex_unlock(&output->lock);
    return closed;
}

bool output_close(output_t *output)
{
    if (output->watch)
        g_source_remove(output->watch);
    if (output->dropped)
        report("%" PRIu64 " records were dropped, because the capture was not read fast enough", output->dropped);
    if (!drain(output)) {
        /* The thread is stuck in write(), and ends with the process. */
        report("the capture's reader has stopped reading, and the last records did not reach it");
        return true;
    }
    g_thread_join(output->thread);

    int error = output->error == EPIPE ? 0 : output->error;

    if (close(output->fd) != 0 && !error)
        error = errno;
    if (error)
        report("cannot write %s: %s", output->path, g_strerror(error));
    else
        inform("%" PRIu64 " records captured", output->records);
    g_byte_array_unref(output->waiting);
    g_string_free(output->comment, TRUE);
    g_mutex_clear(&output->lock);
    g_cond_clear(&output->changed);
    g_free(output);
    return !error;
}
