/* Writes a live capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/output.h"

#include <glib/gstdio.h>
#include <inttypes.h>

#include "report.h"

/* As much again may be on its way out. */
#define MAX_WAITING (4 << 20)

/* At the end, a reader that takes nothing for this long is left behind. */
#define PATIENCE_US G_USEC_PER_SEC

struct output {
    const char *path;
    os_file_t *file;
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
    GError *error;
};

/* A pipe gets small writes, so that a slow reader can be told from a stuck one. */
static GError *write_all(output_t *output, const GByteArray *blocks)
{
    GError *error = NULL;

    for (size_t at = 0; at < blocks->len;) {
        size_t count = output->regular ? blocks->len - at : MIN(blocks->len - at, 4096);

        if (!os_file_write(output->file, blocks->data + at, count, &error))
            return error;
        at += count;
        g_mutex_lock(&output->lock);
        output->written += count;
        g_mutex_unlock(&output->lock);
    }
    return NULL;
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
        uint64_t whole = output->written;

        output->waiting = g_byte_array_set_size(blocks, 0);
        blocks = taken;
        g_mutex_unlock(&output->lock);

        GError *error = write_all(output, blocks);

        /* On a full disk the file should still end with a whole block. */
        if (error && output->regular && !os_file_truncate(output->file, whole, NULL))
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

static gboolean on_reader_gone(void *data)
{
    output_t *output = data;

    output->watch = 0;
    output->broken(output->context);
    return G_SOURCE_REMOVE;
}

output_t *output_open(const char *path, const os_readers_t *readers, link_type_t type, const char *interface,
                      GSourceFunc broken, void *context)
{
    g_autoptr(GError) error = NULL;
    os_target_t kind;
    g_autofree char *real = os_find_target(path, &kind, &error);
    os_file_t *file = NULL;

    if (real && kind == OS_TARGET_FILE)
        g_unlink(real);
    if (real)
        file = kind == OS_TARGET_PIPE ? os_file_open_pipe(real, &error) : os_file_create(real, readers, &error);
    if (!file) {
        report("cannot write %s: %s", path, error->message);
        return NULL;
    }
    if (os_file_is_terminal(file)) {
        report("a capture is binary, and the output is a terminal or a port. Give -o a file, or pipe it on.");
        return NULL;
    }

    output_t *output = g_new(output_t, 1);

    *output = (output_t){path,
                         file,
                         kind != OS_TARGET_PIPE,
                         broken,
                         context,
                         .waiting = g_byte_array_new(),
                         .comment = g_string_new(NULL)};
    g_mutex_init(&output->lock);
    g_cond_init(&output->changed);
    pcapng_section(output->waiting, NULL);
    pcapng_interface(output->waiting, type, interface);
    if (!output->regular)
        output->watch = os_file_watch_reader(file, on_reader_gone, output);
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

    g_autoptr(GError) error = output->error;

    if (g_error_matches(error, OS_ERROR, OS_ERROR_READER_GONE))
        g_clear_error(&error);
    os_file_close(output->file, error ? NULL : &error);
    if (error)
        report("cannot write %s: %s", output->path, error->message);
    else
        inform("%" PRIu64 " records captured", output->records);
    g_byte_array_unref(output->waiting);
    g_string_free(output->comment, TRUE);
    g_mutex_clear(&output->lock);
    g_cond_clear(&output->changed);
    g_free(output);
    return !error;
}
