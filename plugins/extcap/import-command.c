/* One log goes straight into the capture, but for what delay.c holds back. Several go through logs/:
 *
 *   listing → input → spool → rotation → draft
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import-command.h"

#include <string.h>

#include "logs/delay.h"
#include "logs/digest.h"
#include "logs/draft.h"
#include "logs/input.h"
#include "logs/rotation.h"
#include "os.h"
#include "report.h"

static bool refuse_output(const char *path)
{
    return fail("%s is the input. Give -o another file", path);
}

/* One log */

static bool convert(const options_t *options, FILE *file, draft_t *draft)
{
    const char *path = options->inputs[0];
    progress_t progress = progress_begin(os_input_size(file));
    const input_t input = {.name = g_str_equal(path, "-") ? "the input" : path,
                           .file = file,
                           .progress = &progress,
                           .devices = draft_devices(draft)};
    delay_t delay;
    const import_callbacks_t receiver = delay_begin(&delay, draft_receiver(draft));
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    bool done = input_import(&input, options, &receiver, summary, &error);
    g_auto(GStrv) lines = g_strsplit(summary->str, "\n", 0);

    progress_end(&progress);
    if (!delay_end(&delay, done, &error) || (done && !draft_flush(draft, &error)))
        return fail("%s", error->message);
    for (char **line = lines; *line && **line; line++)
        report("%s", *line);
    return done || fail("%s", error->message);
}

static bool import_from(const options_t *options, FILE *file)
{
    const char *output = options->values[OPTION_OUTPUT];

    if (!g_str_equal(output, "-") && os_input_is(file, output))
        return refuse_output(output);

    draft_t *draft = draft_open(output);

    if (!draft)
        return false;

    bool done = draft_begin(draft, (const char *const *)options->inputs) && convert(options, file, draft);

    return draft_close(draft, done);
}

static bool import_one(const options_t *options)
{
    g_autoptr(GError) error = NULL;
    FILE *file = os_input_open(options->inputs[0], &error);

    if (!file)
        return fail("cannot read %s: %s", options->inputs[0], error->message);

    bool done = import_from(options, file);

    fclose(file);
    return done;
}

/* Several logs */

typedef struct {
    const options_t *options;
    spool_t spool;
    progress_t progress;
    digest_t *digest;
    device_reader_t *devices;
} batch_t;

static bool is_empty_or_capture(FILE *file)
{
    static const uint8_t pcapng_magic[] = {0x0A, 0x0D, 0x0D, 0x0A};
    uint8_t start[sizeof pcapng_magic] = {0};
    size_t length = fread(start, 1, sizeof start, file);

    return length == 0 || memcmp(start, pcapng_magic, sizeof start) == 0;
}

/* False, after saying why, if the import cannot go on. */
static bool spool_from(batch_t *batch, const listed_t *listed, FILE *file)
{
    const char *output = batch->options->values[OPTION_OUTPUT];

    /* The folder may hold the capture of the last run. But a log must not be overwritten. */
    if (!g_str_equal(output, "-") && os_input_is(file, output))
        return (!listed->is_argument && is_empty_or_capture(file)) || refuse_output(output);

    const input_t input = {
        .name = listed->shown, .file = file, .progress = &batch->progress, .devices = batch->devices};
    const import_callbacks_t receiver = spool_add(&batch->spool, listed);
    g_autoptr(GString) summary = g_string_new(NULL);
    g_autoptr(GError) error = NULL;

    if (!input_import(&input, batch->options, &receiver, summary, &error))
        spool_drop(&batch->spool);
    if (batch->spool.has_failed)
        return fail("%s", error->message);
    digest_add_file(batch->digest, listed, summary->str, error);
    return true;
}

static bool spool_file(batch_t *batch, const listed_t *listed)
{
    g_autoptr(GError) reason = NULL;
    FILE *file = listed->refusal ? NULL : os_input_open(listed->path, &reason);

    if (!file) {
        g_autoptr(GError) error = g_error_new(IMPORT_ERROR, IMPORT_ERROR_FAILED, "passed over %s: %s", listed->shown,
                                              reason ? reason->message : listed->refusal);

        digest_add_file(batch->digest, listed, "", error);
        return true;
    }

    bool goes_on = spool_from(batch, listed, file);

    fclose(file);
    return goes_on;
}

static bool spool_files(batch_t *batch, const GPtrArray *files)
{
    uint64_t size = 0;
    bool goes_on = true;

    for (guint i = 0; i < files->len; i++)
        size += ((const listed_t *)files->pdata[i])->size;
    batch->progress = progress_begin(size);
    for (guint i = 0; i < files->len && goes_on; i++)
        goes_on = spool_file(batch, files->pdata[i]);
    progress_end(&batch->progress);
    return goes_on;
}

static bool write_spool(batch_t *batch, draft_t *draft)
{
    GPtrArray *logs = batch->spool.logs;
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    const import_callbacks_t receiver = draft_receiver(draft);
    g_autoptr(GError) error = NULL;

    if (logs->len == 0) {
        digest_report(batch->digest, 0);
        return fail("no file has given a frame. Import one of them alone to learn why");
    }
    for (guint i = 0; i < logs->len; i++) {
        const spooled_log_t *log = logs->pdata[i];

        g_ptr_array_add(paths, log->file->path);
        if (!log->has_dates)
            digest_add_remark(batch->digest, log->file, "without dates, the frames are put in 1970, before all others");
    }
    g_ptr_array_add(paths, NULL);
    if (!draft_begin(draft, (const char *const *)paths->pdata))
        return false;

    unsigned link_count = rotation_make_links(logs, &receiver);

    if (!spool_merge(&batch->spool, &receiver, &error) || !draft_flush(draft, &error))
        return fail("%s", error->message);
    digest_report(batch->digest, link_count);
    return true;
}

static bool merge(const options_t *options, draft_t *draft)
{
    g_autoptr(GPtrArray) files = listing_new(options->inputs);
    g_autoptr(digest_t) digest = digest_new();
    g_autoptr(GError) error = NULL;
    batch_t batch = {.options = options, .digest = digest, .devices = draft_devices(draft)};

    if (files->len == 0)
        return fail("there is no file in %s", options->inputs[1] ? "these folders" : options->inputs[0]);
    if (!spool_open(&batch.spool, &error))
        return fail("%s", error->message);

    bool done = spool_files(&batch, files) && write_spool(&batch, draft);

    spool_close(&batch.spool);
    return done;
}

static bool import_several(const options_t *options)
{
    draft_t *draft = draft_open(options->values[OPTION_OUTPUT]);

    return draft && draft_close(draft, merge(options, draft));
}

static bool is_folder(const char *path)
{
    os_input_t input;
    g_autofree char *identity = os_input_identify(path, &input, NULL);

    return identity && input.kind == OS_INPUT_FOLDER;
}

bool run_import(const options_t *options)
{
    return options->inputs[1] || is_folder(options->inputs[0]) ? import_several(options) : import_one(options);
}
