/* The import's files. The capture is built apart, so that a failure leaves the output as it was.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import-command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "import/import.h"
#include "report.h"

#define PROGRESS_FROM (8 << 20)
#define PROGRESS_EVERY_US 200000

typedef struct {
    const char *name;
    FILE *in;
    FILE *out;
    GByteArray *block;
    uint64_t size; /* 0 where no progress is shown. */
    uint64_t done;
    int64_t shown_us;
} conversion_t;

static const char *volatile draft_path;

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

static void write_record(void *context, const record_t *record, GError **error)
{
    conversion_t *conversion = context;
    GByteArray *block = conversion->block;

    pcapng_record(block, record);
    if (fwrite(block->data, 1, block->len, conversion->out) != block->len)
        g_set_error(error, IMPORT_ERROR, 0, "cannot write the capture: %s", g_strerror(errno));
    g_byte_array_set_size(block, 0);
}

/* Reads `in` to its end and writes a pcapng file to `out`. False, after saying why, if that is not worth keeping. */
static bool import_stream(const options_t *options, FILE *in, FILE *out)
{
    const import_settings_t settings = {
        .name = g_str_equal(options->input, "-") ? "the input" : options->input,
        .format = options->values[OPTION_FORMAT],
        .framer = options->framer,
        .line_dissector = options->line_dissector,
        .swap = options->values[OPTION_SWAP] != NULL,
    };
    g_autoptr(GByteArray) block = g_byte_array_new();
    conversion_t conversion = {.name = settings.name, .in = in, .out = out, .block = block};
    const import_callbacks_t callbacks = {
        .context = &conversion,
        .read = read_input,
        .begin = write_section,
        .interface = write_interface,
        .record = write_record,
    };
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    struct stat status;

    if (isatty(STDERR_FILENO) && fstat(fileno(in), &status) == 0 && status.st_size >= PROGRESS_FROM)
        conversion.size = (uint64_t)status.st_size;

    bool done = import_run(&settings, &callbacks, summary, &error);
    g_auto(GStrv) lines = g_strsplit(summary->str, "\n", 0);

    if (conversion.shown_us)
        fprintf(stderr, "\r%22s\r", "");
    if (done && fflush(out) != 0)
        return fail("cannot write the capture: %s", g_strerror(errno));
    for (char **line = lines; *line && **line; line++)
        report("%s", *line);
    return done || fail("%s", error->message);
}

static void remove_draft(int signal_number)
{
    if (draft_path)
        unlink(draft_path);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static bool import_to_file(const options_t *options, FILE *in, const char *path, const struct stat *old)
{
    g_autofree char *real = realpath(path, NULL);
    g_autofree char *draft = g_strconcat(real ? real : path, ".XXXXXX", NULL);
    int fd = old && access(path, W_OK) != 0 ? -1 : g_mkstemp_full(draft, O_WRONLY, old ? 0600 : 0666);
    FILE *out = fd < 0 ? NULL : fdopen(fd, "wb");

    if (!out)
        return fail("cannot write %s: %s", path, g_strerror(errno));
    draft_path = draft;
    signal(SIGINT, remove_draft);
    signal(SIGTERM, remove_draft);
    if (old)
        fchmod(fd, old->st_mode & 0777);

    bool done = import_stream(options, in, out);

    if ((fclose(out) != 0 || (done && rename(draft, real ? real : path) != 0)) && done)
        done = fail("cannot write %s: %s", path, g_strerror(errno));
    if (!done)
        unlink(draft);
    draft_path = NULL;
    return done;
}

static bool copy_to(FILE *draft, const char *path)
{
    FILE *out = g_str_equal(path, "-") ? stdout : fopen(path, "wb");
    bool copied = out && fseek(draft, 0, SEEK_SET) == 0;
    char buffer[1 << 16];

    while (copied && !feof(draft)) {
        size_t length = fread(buffer, 1, sizeof buffer, draft);

        copied = !ferror(draft) && fwrite(buffer, 1, length, out) == length;
    }
    if (out && fclose(out) != 0)
        copied = false;
    return copied || errno == EPIPE || fail("cannot write %s: %s", path, g_strerror(errno));
}

static bool import_to_stream(const options_t *options, FILE *in, const char *path)
{
    if (g_str_equal(path, "-") && isatty(STDOUT_FILENO))
        return fail("a capture is binary, and the output is a terminal. Give -o a file, or pipe it on.");

    FILE *draft = tmpfile();

    if (!draft)
        return fail("cannot make a temporary file: %s", g_strerror(errno));

    bool done = import_stream(options, in, draft) && copy_to(draft, path);

    fclose(draft);
    return done;
}

static bool import_from(const options_t *options, FILE *in)
{
    const char *path = options->values[OPTION_OUTPUT];
    struct stat input;
    struct stat output;
    bool exists = !g_str_equal(path, "-") && stat(path, &output) == 0;

    if (exists && fstat(fileno(in), &input) == 0 && input.st_dev == output.st_dev && input.st_ino == output.st_ino)
        return fail("%s is the input. Give -o another file", path);
    if (exists && S_ISDIR(output.st_mode))
        return fail("%s is a folder. Give -o a file", path);
    if (g_str_equal(path, "-") || (exists && !S_ISREG(output.st_mode)))
        return import_to_stream(options, in, path);
    return import_to_file(options, in, path, exists ? &output : NULL);
}

bool run_import(const options_t *options)
{
    FILE *in = g_str_equal(options->input, "-") ? stdin : fopen(options->input, "rb");

    if (!in)
        return fail("cannot read %s: %s", options->input, g_strerror(errno));

    bool done = import_from(options, in);

    fclose(in);
    return done;
}
