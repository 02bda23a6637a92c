/* The import's files. The capture is built apart, so that a failure leaves the output as it was.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import-command.h"

#include <errno.h>
#include <glib/gstdio.h>

#include "import/import.h"
#include "os.h"
#include "report.h"

#define WRITE_SIZE (64 << 10)
#define PROGRESS_FROM (8 << 20)
#define PROGRESS_EVERY_US 200000

typedef struct {
    const char *name;
    FILE *in;
    os_file_t *draft; /* Takes the capture, unless */
    FILE *spool;      /* this does. */
    GByteArray *block;
    uint64_t size; /* 0 where no progress is shown. */
    uint64_t done;
    int64_t shown_us;
} conversion_t;

static size_t read_input(void *context, uint8_t *buffer, size_t size, GError **error)
{
    conversion_t *conversion = context;
    size_t length = fread(buffer, 1, size, conversion->in);
    int64_t now = g_get_monotonic_time();

    if (ferror(conversion->in))
        g_set_error(error, IMPORT_ERROR, 0, "cannot read %s: %s", conversion->name, g_strerror(errno));
    conversion->done += length;
    if (conversion->size && now - conversion->shown_us >= PROGRESS_EVERY_US) {
        fprintf(stderr, "\rfieldtap: %3u %% read", (unsigned)MIN(100 * conversion->done / conversion->size, 100));
        conversion->shown_us = now;
    }
    return length;
}

static void write_section(void *context, const char *source)
{
    g_autofree char *comment = g_strconcat("Imported from ", source, NULL);

    pcapng_section(((conversion_t *)context)->block, comment);
}

static void write_interface(void *context, link_type_t type, const char *name)
{
    pcapng_interface(((conversion_t *)context)->block, type, name);
}

static bool write_blocks(conversion_t *conversion, GError **error)
{
    GByteArray *block = conversion->block;
    g_autoptr(GError) reason = NULL;

    if (conversion->draft)
        os_file_write(conversion->draft, block->data, block->len, &reason);
    else if (fwrite(block->data, 1, block->len, conversion->spool) != block->len || fflush(conversion->spool) != 0)
        g_set_error_literal(&reason, IMPORT_ERROR, 0, g_strerror(errno));
    if (reason)
        g_set_error(error, IMPORT_ERROR, 0, "cannot write the capture: %s", reason->message);
    g_byte_array_set_size(block, 0);
    return !reason;
}

static void write_record(void *context, const record_t *record, GError **error)
{
    conversion_t *conversion = context;

    pcapng_record(conversion->block, record);
    if (conversion->block->len >= WRITE_SIZE)
        write_blocks(conversion, error);
}

/* Reads `in` to its end and writes a pcapng file to `draft` or `spool`. False, after saying why, if that is not worth
 * keeping. */
static bool import_stream(const options_t *options, FILE *in, os_file_t *draft, FILE *spool)
{
    const import_settings_t settings = {
        .name = g_str_equal(options->input, "-") ? "the input" : options->input,
        .format = options->values[OPTION_FORMAT],
        .framer = options->framer,
        .line_dissector = options->line_dissector,
        .swap = options->values[OPTION_SWAP] != NULL,
    };
    g_autoptr(GByteArray) block = g_byte_array_new();
    conversion_t conversion = {.name = settings.name, .in = in, .draft = draft, .spool = spool, .block = block};
    const import_callbacks_t callbacks = {
        .context = &conversion,
        .read = read_input,
        .begin = write_section,
        .interface = write_interface,
        .record = write_record,
    };
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(GError) error = NULL;

    if (os_is_terminal(stderr) && os_input_size(in) >= PROGRESS_FROM)
        conversion.size = os_input_size(in);

    bool done = import_run(&settings, &callbacks, summary, &error);
    g_auto(GStrv) lines = g_strsplit(summary->str, "\n", 0);

    if (conversion.shown_us)
        fprintf(stderr, "\r%22s\r", "");
    if (done && !write_blocks(&conversion, &error))
        return fail("%s", error->message);
    for (char **line = lines; *line && **line; line++)
        report("%s", *line);
    return done || fail("%s", error->message);
}

/* The capture is no more readable than the log, nor than a file that it replaces. Who may read a pipe is not known. */
static os_readers_t *choose_readers(const options_t *options, const char *replaced)
{
    return g_str_equal(options->input, "-") ? NULL : os_readers_of((const char *[]){options->input, replaced, NULL});
}

static bool import_through_draft(const options_t *options, FILE *in, const char *path, bool replaces)
{
    g_autofree os_readers_t *readers = choose_readers(options, replaces ? path : NULL);
    g_autofree char *draft_path = g_strdup_printf("%s.%08x", path, g_random_int());
    g_autoptr(GError) error = NULL;

    os_remove_on_stop(draft_path);

    os_file_t *draft = os_file_create(draft_path, readers, &error);
    bool done = draft && import_stream(options, in, draft, NULL);

    if (draft)
        os_file_close(draft, done ? &error : NULL);
    if (error)
        done = fail("cannot write %s: %s", path, error->message);
    if (done && g_rename(draft_path, path) != 0)
        done = fail("cannot write %s: %s", path, g_strerror(errno));
    if (draft && !done)
        g_unlink(draft_path);
    os_remove_on_stop(NULL);
    return done;
}

static bool import_to_file(const options_t *options, FILE *in, const char *path, bool replaces)
{
    g_autoptr(GError) error = NULL;
    os_lock_t *lock = os_lock(path, &error);

    if (g_error_matches(error, OS_ERROR, OS_ERROR_EXISTS))
        return fail("another fieldtap is writing %s. Stop it, or give -o another file", path);
    if (!lock)
        return fail("cannot write %s: %s", path, error->message);

    bool done = import_through_draft(options, in, path, replaces);

    os_unlock(lock);
    return done;
}

static bool copy_to_pipe(FILE *spool, const char *path)
{
    g_autoptr(GError) error = NULL;
    os_file_t *out = os_file_open_pipe(path, &error);
    uint8_t buffer[WRITE_SIZE];
    bool readable = fseek(spool, 0, SEEK_SET) == 0;

    while (readable && !error && !feof(spool)) {
        size_t length = fread(buffer, 1, sizeof buffer, spool);

        readable = !ferror(spool);
        os_file_write(out, buffer, length, &error);
    }
    if (out)
        os_file_close(out, error ? NULL : &error);
    if (!readable)
        return fail("cannot read the temporary file back");
    return !error || error->code == OS_ERROR_READER_GONE || fail("cannot write %s: %s", path, error->message);
}

static bool import_to_pipe(const options_t *options, FILE *in, const char *path)
{
    if (g_str_equal(path, "-") && os_is_terminal(stdout))
        return fail("a capture is binary, and the output is a terminal. Give -o a file, or pipe it on.");

    g_autoptr(GError) error = NULL;
    FILE *spool = os_temporary_file(&error);

    if (!spool)
        return fail("cannot make a temporary file: %s", error->message);

    bool done = import_stream(options, in, NULL, spool) && copy_to_pipe(spool, path);

    fclose(spool);
    return done;
}

static bool import_from(const options_t *options, FILE *in)
{
    const char *path = options->values[OPTION_OUTPUT];

    if (!g_str_equal(path, "-") && os_input_is(in, path))
        return fail("%s is the input. Give -o another file", path);

    g_autoptr(GError) error = NULL;
    os_target_t kind;
    g_autofree char *target = os_find_target(path, &kind, &error);

    if (!target)
        return fail("cannot write %s: %s", path, error->message);
    if (kind == OS_TARGET_FOLDER)
        return fail("%s is a folder. Give -o a file", path);
    if (kind == OS_TARGET_PIPE)
        return import_to_pipe(options, in, target);
    return import_to_file(options, in, target, kind == OS_TARGET_FILE);
}

bool run_import(const options_t *options)
{
    g_autoptr(GError) error = NULL;
    FILE *in = os_input_open(options->input, &error);

    if (!in)
        return fail("cannot read %s: %s", options->input, error->message);

    bool done = import_from(options, in);

    fclose(in);
    return done;
}
