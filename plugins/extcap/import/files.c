/* The import's files. The capture is built apart, so that a failure leaves the output as it was.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "import/import.h"
#include "report.h"

static const char *volatile draft_path;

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
