/* Feeds a file to the import.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "logs/input.h"

#include <errno.h>

#include "logs/gzip.h"
#include "os.h"

#define PROGRESS_FROM (8 << 20)
#define PROGRESS_EVERY_US 200000

progress_t progress_begin(uint64_t size)
{
    return (progress_t){.size = os_is_terminal(stderr) && size >= PROGRESS_FROM ? size : 0};
}

static void progress_add(progress_t *progress, size_t length)
{
    int64_t now = g_get_monotonic_time();

    progress->done += length;
    if (progress->size && now - progress->shown_us >= PROGRESS_EVERY_US) {
        fprintf(stderr, "\rfieldtap: %3u %% read", (unsigned)MIN(100 * progress->done / progress->size, 100));
        progress->shown_us = now;
    }
}

void progress_end(const progress_t *progress)
{
    if (progress->shown_us)
        fprintf(stderr, "\r%22s\r", "");
}

static size_t read_input(void *context, uint8_t *buffer, size_t size, GError **error)
{
    const input_t *input = context;
    size_t length = fread(buffer, 1, size, input->file);

    if (ferror(input->file))
        g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_FAILED, "cannot read %s: %s", input->name, g_strerror(errno));
    progress_add(input->progress, length);
    return length;
}

bool input_import(const input_t *input, const options_t *options, const import_callbacks_t *receiver, GString *summary,
                  GError **error)
{
    const import_settings_t settings = {
        .name = input->name,
        .format = options->values[OPTION_FORMAT],
        .framer = options->framer,
        .line_dissector = options->line_dissector,
        .swap = options->values[OPTION_SWAP] != NULL,
        .devices = input->devices,
    };

    return gzip_import(&settings, (import_input_t){(void *)input, read_input}, receiver, summary, error);
}
