/* Where a live capture goes. With -o stick.pcapng the files are named:
 *
 *   stick.pcapng                         the capture
 *   stick_20250301081500.pcapng          an earlier one of that name, by the time of its last change
 *   stick_00007_20250301081500.pcapng    one of a ring, by its number and the time of its start, as dumpcap has it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "live/capture-file.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>

#include "report.h"

#define TIME_FORMAT "%Y%m%d%H%M%S"

struct capture_file {
    char *path; /* From -o. */
    char *stem; /* The same without its extension. */
    const char *extension;
    bool is_pipe;
    os_lock_t *lock;
    os_readers_t *readers;
    GByteArray *headers; /* Each file begins with these. */

    os_file_t *file; /* NULL between files. */
    char *name;      /* Of that file. */
    uint64_t size;

    uint64_t max_size;  /* 0 without a ring. */
    unsigned max_files; /* 0 to keep all. */
    unsigned number;    /* Of the ring's latest file. */
    GQueue finished;    /* The names of the ring's files that this run has finished, the oldest first. */
    bool awaits_room;   /* A file has been given up, and no write has worked since. */
    bool has_shrunk;
};

static void split_extension(capture_file_t *capture)
{
    g_autofree char *base = g_path_get_basename(capture->path);
    const char *dot = strrchr(base, '.');
    size_t stem_length = strlen(capture->path) - (dot && dot != base ? strlen(dot) : 0);

    capture->stem = g_strndup(capture->path, stem_length);
    capture->extension = capture->path + stem_length;
}

static char *format_time(int64_t seconds)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(seconds);

    return time ? g_date_time_format(time, TIME_FORMAT) : g_strdup("0");
}

/* Numbers go on from an earlier run's, so that the files sort in order whatever the clock says. */
static unsigned highest_number(const capture_file_t *capture)
{
    g_autofree char *folder = g_path_get_dirname(capture->stem);
    g_autofree char *base = g_path_get_basename(capture->stem);
    g_autofree char *prefix = g_strconcat(base, "_", NULL);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    guint64 highest = 0;

    if (!listing)
        return 0;
    for (const char *name = g_dir_read_name(listing); name; name = g_dir_read_name(listing)) {
        if (!g_str_has_prefix(name, prefix) || !g_str_has_suffix(name, capture->extension))
            continue;

        char *end;
        guint64 number = g_ascii_strtoull(name + strlen(prefix), &end, 10);

        if (*end == '_' && number < G_MAXINT)
            highest = MAX(highest, number);
    }
    return (unsigned)highest;
}

static bool fail_by_errno(GError **error, const char *action)
{
    int reason = errno;

    g_set_error(error, OS_ERROR, reason == ENOSPC ? OS_ERROR_FULL : OS_ERROR_OTHER, "cannot %s: %s", action,
                g_strerror(reason));
    return false;
}

static bool set_earlier_aside(const capture_file_t *capture, GError **error)
{
    os_status_t status;

    if (!os_status_of(capture->path, &status, NULL))
        return true;
    if (status.size == 0)
        return g_unlink(capture->path) == 0 || fail_by_errno(error, "replace it");

    g_autofree char *time = format_time(status.changed);
    g_autofree char *name = g_strdup_printf("%s_%s%s", capture->stem, time, capture->extension);

    for (unsigned count = 2; g_file_test(name, G_FILE_TEST_EXISTS); count++) {
        g_free(name);
        name = g_strdup_printf("%s_%s-%u%s", capture->stem, time, count, capture->extension);
    }
    if (g_rename(capture->path, name) != 0)
        return fail_by_errno(error, "give the earlier file another name");
    inform("the earlier %s is kept as %s", capture->path, name);
    return true;
}

/* Returns whether that should have made room. Somebody may have removed or emptied the file. */
static bool remove_oldest(capture_file_t *capture)
{
    g_autofree char *name = g_queue_pop_head(&capture->finished);
    os_status_t status;
    bool had_bytes = os_status_of(name, &status, NULL) && status.size > 0;

    if (g_unlink(name) == 0)
        return had_bytes;
    if (errno != ENOENT)
        report_warning("cannot remove %s: %s", name, g_strerror(errno));
    return false;
}

static bool begin_file(capture_file_t *capture, GError **error)
{
    g_free(capture->name);
    if (capture->max_size) {
        g_autofree char *time = format_time(g_get_real_time() / G_USEC_PER_SEC);

        capture->name = g_strdup_printf("%s_%05u_%s%s", capture->stem, capture->number + 1, time, capture->extension);
        /* This comes before the next file is made, which on a full disk needs the room. */
        while (capture->max_files && capture->finished.length >= capture->max_files)
            remove_oldest(capture);
    } else {
        capture->name = g_strdup(capture->path);
        if (!set_earlier_aside(capture, error))
            return false;
    }
    capture->file = os_file_create(capture->name, capture->readers, error);
    if (capture->file)
        capture->number++;
    return capture->file != NULL;
}

static bool open_files(capture_file_t *capture, const options_t *options)
{
    const char *ports[] = {options->values[OPTION_PORT], options->values[OPTION_HOST_PORT], NULL};
    g_autoptr(GError) error = NULL;

    capture->lock = os_lock(capture->path, &error);
    if (g_error_matches(error, OS_ERROR, OS_ERROR_EXISTS))
        return fail("another fieldtap is writing %s. Stop it, or give -o another file", capture->path);
    split_extension(capture);
    capture->readers = ports[0] ? os_readers_of(ports) : NULL;
    capture->number = capture->max_size ? highest_number(capture) : 0;
    if (capture->lock && begin_file(capture, &error))
        return true;
    return g_error_matches(error, OS_ERROR, OS_ERROR_FULL) ||
           fail("cannot write %s: %s", capture->path, error->message);
}

static bool open_pipe(capture_file_t *capture)
{
    g_autoptr(GError) error = NULL;

    if (capture->max_size)
        return fail("a ring needs files, and %s is none. Give -o the name of a file", capture->path);
    capture->file = os_file_open_pipe(capture->path, &error);
    if (!capture->file)
        return fail("cannot write %s: %s", capture->path, error->message);
    if (os_file_is_terminal(capture->file))
        return fail("a capture is binary, and the output is a terminal or a port. Give -o a file, or pipe it on.");
    return true;
}

capture_file_t *capture_file_open(const options_t *options, link_type_t type, const char *interface)
{
    const char *path = options->values[OPTION_OUTPUT];
    g_autoptr(GError) error = NULL;
    os_target_t kind;
    g_autofree char *target = os_find_target(path, &kind, &error);

    if (!target || kind == OS_TARGET_FOLDER) {
        report("cannot write %s: %s", path, target ? "it is a folder. Give -o a file" : error->message);
        return NULL;
    }

    capture_file_t *capture = g_new(capture_file_t, 1);

    *capture = (capture_file_t){
        .path = g_steal_pointer(&target),
        .is_pipe = kind == OS_TARGET_PIPE,
        .headers = g_byte_array_new(),
        .max_size = options->ring_size,
        .max_files = options->ring_files,
    };
    pcapng_section(capture->headers, NULL);
    pcapng_interface(capture->headers, type, interface);
    if (capture->is_pipe ? open_pipe(capture) : open_files(capture, options))
        return capture;
    capture_file_close(capture, NULL);
    return NULL;
}

os_file_t *capture_file_pipe(const capture_file_t *capture)
{
    return capture->is_pipe ? capture->file : NULL;
}

/* A file without its headers would not open, and is not kept. */
static bool end_file(capture_file_t *capture, GError **error)
{
    bool closed = os_file_close(g_steal_pointer(&capture->file), error);

    if (!capture->is_pipe && capture->size == 0)
        g_unlink(capture->name);
    else if (capture->max_files)
        g_queue_push_tail(&capture->finished, g_steal_pointer(&capture->name));
    capture->size = 0;
    return closed;
}

static bool append(capture_file_t *capture, const uint8_t *blocks, size_t length, GError **error)
{
    if (os_file_write(capture->file, blocks, length, error)) {
        capture->size += length;
        return true;
    }
    /* Nothing behind half a block could be read. */
    if (!capture->is_pipe && !os_file_truncate(capture->file, capture->size, NULL)) {
        report_warning("the end of %s is damaged", capture->name);
        end_file(capture, NULL);
    }
    return false;
}

bool capture_file_write(capture_file_t *capture, const uint8_t *blocks, size_t length, GError **error)
{
    if (!capture->file && !begin_file(capture, error))
        return false;
    if (capture->size == 0 && !append(capture, capture->headers->data, capture->headers->len, error))
        return false;
    if (length > 0 && !append(capture, blocks, length, error))
        return false;
    capture->awaits_room = false;
    return true;
}

/* One file at a time: where removing it frees nothing, as under a snapshot, the rest would be lost for nothing too. */
bool capture_file_make_room(capture_file_t *capture, size_t length)
{
    if (!capture->max_files || capture->awaits_room)
        return false;

    bool present_file_is_worth_it = capture->size >= capture->headers->len + length;

    if (!capture->finished.length && present_file_is_worth_it)
        end_file(capture, NULL);
    while (capture->finished.length && !capture->awaits_room)
        capture->awaits_room = remove_oldest(capture);
    if (capture->awaits_room && !capture->has_shrunk)
        report_warning("the disk is full, so the ring of %s gives up its oldest files early", capture->path);
    capture->has_shrunk |= capture->awaits_room;
    return capture->awaits_room;
}

size_t capture_file_room(const capture_file_t *capture)
{
    uint64_t used = MAX(capture->size, capture->headers->len);

    if (!capture->max_size)
        return SIZE_MAX;
    return used < capture->max_size ? (size_t)MIN(capture->max_size - used, SIZE_MAX) : 0;
}

/* Removing or emptying the capture is what people do about a full disk. */
static bool was_taken_away(const capture_file_t *capture)
{
    g_autoptr(GError) error = NULL;
    os_status_t status;

    if (!os_status_of(capture->name, &status, &error))
        return g_error_matches(error, OS_ERROR, OS_ERROR_ABSENT);
    return status.size == 0 && capture->size > 0;
}

void capture_file_rotate_if_due(capture_file_t *capture)
{
    g_autoptr(GError) error = NULL;

    if (capture->is_pipe || !capture->file)
        return;
    if (was_taken_away(capture))
        report_warning("%s has been removed or emptied. The capture goes on in a new file", capture->name);
    else if (!capture->max_size || capture->size < capture->max_size)
        return;
    if (!end_file(capture, &error))
        report_warning("cannot finish a file of %s: %s", capture->path, error->message);
}

bool capture_file_close(capture_file_t *capture, GError **error)
{
    bool closed = !capture->file || end_file(capture, error);

    while (capture->finished.length)
        g_free(g_queue_pop_head(&capture->finished));
    g_clear_pointer(&capture->lock, os_unlock);
    g_byte_array_unref(capture->headers);
    g_free(capture->readers);
    g_free(capture->name);
    g_free(capture->stem);
    g_free(capture->path);
    g_free(capture);
    return closed;
}
