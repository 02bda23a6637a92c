/* A draft for a file lies beside it, and is renamed. One for a pipe is a temporary file, and is copied.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/draft.h"

#include <errno.h>
#include <glib/gstdio.h>

#include "devices/note.h"
#include "os.h"
#include "report.h"

#define WRITE_SIZE (64 << 10)

struct draft {
    char *target;
    os_target_t kind;
    GByteArray *blocks; /* Not yet written. */
    device_reader_t *devices;

    /* For a file. */
    os_lock_t *lock;
    char *path;
    os_file_t *file;

    /* For a pipe. */
    FILE *temporary;
};

static bool claim_target(draft_t *draft, const char *path)
{
    g_autoptr(GError) error = NULL;

    draft->target = os_find_target(path, &draft->kind, &error);
    if (!draft->target)
        return fail("cannot write %s: %s", path, error->message);
    if (draft->kind == OS_TARGET_FOLDER)
        return fail("%s is a folder. Give -o a file", path);
    if (g_str_equal(path, "-") && os_is_terminal(stdout))
        return fail("a capture is binary, and the output is a terminal. Give -o a file, or pipe it on.");
    if (draft->kind == OS_TARGET_PIPE)
        return true;
    draft->lock = os_lock(draft->target, &error);
    if (g_error_matches(error, OS_ERROR, OS_ERROR_EXISTS))
        return fail("another fieldtap is writing %s. Stop it, or give -o another file", draft->target);
    return draft->lock || fail("cannot write %s: %s", draft->target, error->message);
}

draft_t *draft_open(const char *path)
{
    draft_t *draft = g_new0(draft_t, 1);

    draft->blocks = g_byte_array_new();
    draft->devices = device_reader_new(true);
    if (claim_target(draft, path))
        return draft;
    draft_close(draft, false);
    return NULL;
}

static os_readers_t *choose_readers(const draft_t *draft, const char *const logs[])
{
    /* Who may read a pipe is not known. */
    if (g_strv_contains(logs, "-"))
        return NULL;

    g_autoptr(GPtrArray) paths = g_ptr_array_new();

    for (const char *const *log = logs; *log; log++)
        g_ptr_array_add(paths, (char *)*log);
    if (draft->kind == OS_TARGET_FILE)
        g_ptr_array_add(paths, draft->target);
    g_ptr_array_add(paths, NULL);
    return os_readers_of((const char *const *)paths->pdata);
}

bool draft_begin(draft_t *draft, const char *const logs[])
{
    g_autoptr(GError) error = NULL;

    if (draft->kind == OS_TARGET_PIPE) {
        draft->temporary = os_temporary_file(&error);
        return draft->temporary || fail("cannot make a temporary file: %s", error->message);
    }

    g_autofree os_readers_t *readers = choose_readers(draft, logs);

    draft->path = g_strdup_printf("%s.%08x", draft->target, g_random_int());
    os_remove_on_stop(draft->path);
    draft->file = os_file_create(draft->path, readers, &error);
    return draft->file || fail("cannot write %s: %s", draft->target, error->message);
}

bool draft_flush(draft_t *draft, GError **error)
{
    GByteArray *blocks = draft->blocks;
    g_autoptr(GError) reason = NULL;

    if (draft->file)
        os_file_write(draft->file, blocks->data, blocks->len, &reason);
    else if (fwrite(blocks->data, 1, blocks->len, draft->temporary) != blocks->len || fflush(draft->temporary) != 0)
        g_set_error_literal(&reason, IMPORT_ERROR, IMPORT_ERROR_FAILED, g_strerror(errno));
    if (reason)
        g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_FAILED, "cannot write the capture: %s", reason->message);
    g_byte_array_set_size(blocks, 0);
    return !reason;
}

static void write_section(void *context, const char *source)
{
    g_autofree char *comment = g_strconcat("Imported from ", source, NULL);

    pcapng_section(((draft_t *)context)->blocks, comment);
}

static void write_interface(void *context, link_type_t type, const char *name)
{
    pcapng_interface(((draft_t *)context)->blocks, type, name);
}

static void write_record(void *context, const record_t *record, GError **error)
{
    draft_t *draft = context;
    record_t noted = *record;
    g_autofree char *comment = NULL;

    if (device_note_may_apply(record->dissector))
        comment = device_note_add(device_reader_list(draft->devices), record->bytes, record->length, record->comment);
    if (comment)
        noted.comment = comment;
    pcapng_record(draft->blocks, &noted);
    if (draft->blocks->len >= WRITE_SIZE)
        draft_flush(draft, error);
}

device_reader_t *draft_devices(const draft_t *draft)
{
    return draft->devices;
}

import_callbacks_t draft_receiver(draft_t *draft)
{
    return (import_callbacks_t){
        .context = draft,
        .begin = write_section,
        .interface = write_interface,
        .record = write_record,
    };
}

static bool copy_to_pipe(FILE *temporary, const char *path)
{
    g_autoptr(GError) error = NULL;
    os_file_t *out = os_file_open_pipe(path, &error);
    uint8_t buffer[WRITE_SIZE];
    bool readable = fseek(temporary, 0, SEEK_SET) == 0;

    while (readable && !error && !feof(temporary)) {
        size_t length = fread(buffer, 1, sizeof buffer, temporary);

        readable = !ferror(temporary);
        os_file_write(out, buffer, length, &error);
    }
    if (out)
        os_file_close(out, error ? NULL : &error);
    if (!readable)
        return fail("cannot read the temporary file back");
    return !error || error->code == OS_ERROR_READER_GONE || fail("cannot write %s: %s", path, error->message);
}

static bool close_file(const draft_t *draft, bool keep)
{
    g_autoptr(GError) error = NULL;

    if (!os_file_close(draft->file, &error) && keep)
        keep = fail("cannot write %s: %s", draft->target, error->message);
    if (keep && g_rename(draft->path, draft->target) != 0)
        keep = fail("cannot write %s: %s", draft->target, g_strerror(errno));
    if (!keep)
        g_unlink(draft->path);
    return keep;
}

bool draft_close(draft_t *draft, bool keep)
{
    if (draft->file)
        keep = close_file(draft, keep);
    if (draft->path)
        os_remove_on_stop(NULL);
    if (draft->temporary) {
        keep = keep && copy_to_pipe(draft->temporary, draft->target);
        fclose(draft->temporary);
    }
    if (draft->lock)
        os_unlock(draft->lock);
    g_byte_array_unref(draft->blocks);
    device_reader_free(draft->devices);
    g_free(draft->path);
    g_free(draft->target);
    g_free(draft);
    return keep;
}
