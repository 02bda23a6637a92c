/* Tells a file's format, has it read, and says what came of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/import.h"

#include <inttypes.h>
#include <string.h>

#include "import/job.h"
#include "import/source.h"
#include "report.h"

/* The last takes any text that no other recognises. */
static const format_t *const formats[] = {&socat_format,     &candump_format, &trc_format, &asc_format,
                                          &icotronic_format, &csv_format,     &hex_format};

static const format_t raw_format = {.name = "raw", .description = "raw bytes"};

/* Shows the format a sample, and returns how many of its lines it recognises. */
static unsigned survey(const format_t *format, void *state, const source_t *source)
{
    g_autofree source_t *sample = g_new(source_t, 1);
    g_autoptr(GString) line = g_string_new(NULL);
    unsigned count = 0;

    *sample = *source;
    sample->file = NULL;
    while (format->recognises && source_line(sample, line))
        count += format->recognises(state, line->str);
    return count;
}

static const format_t *choose_format(const char *name, const source_t *source)
{
    const format_t *best = &hex_format;
    unsigned best_count = 0;
    bool automatic = !name || g_str_equal(name, "auto");

    if (automatic ? !source_is_text(source) : g_str_equal(name, raw_format.name))
        return &raw_format;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_autofree void *state = g_malloc0(formats[i]->state_size);
        unsigned count = automatic ? survey(formats[i], state, source) : g_str_equal(name, formats[i]->name);

        if (count > best_count) {
            best = formats[i];
            best_count = count;
        }
    }
    return best;
}

/* Frames inside another container would be found, but without their times and directions. */
static const char *container_advice(const source_t *source)
{
    static const char capture[] = "is a capture already: open it in Wireshark as it is";
    static const char archive[] = "is compressed: unpack it first";
    static const char *const known[][2] = {
        {"\x0A\x0D\x0D\x0A", capture}, {"\xD4\xC3\xB2\xA1", capture}, {"\xA1\xB2\xC3\xD4", capture},
        {"\x4D\x3C\xB2\xA1", capture}, {"LOGG\x90", capture},         {"\x1F\x8B\x08", archive},
        {"PK\x03\x04", archive},       {"\xFD\x37zXZ", archive},      {"\x28\xB5\x2F\xFD", archive},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        if (source->length >= strlen(known[i][0]) && memcmp(source->buffer, known[i][0], strlen(known[i][0])) == 0)
            return known[i][1];
    }
    return NULL;
}

static void read_raw(job_t *job, source_t *source)
{
    const uint8_t *bytes;
    size_t length;

    while (!job->write_error && source_bytes(source, &bytes, &length))
        job_serial(job, DIRECTION_UNKNOWN, bytes, length);
}

static void read_lines(job_t *job, source_t *source, const format_t *format)
{
    g_autofree void *state = g_malloc0(format->state_size);
    g_autoptr(GString) line = g_string_new(NULL);

    survey(format, state, source);
    while (!job->write_error && source_line(source, line)) {
        const char *problem = source->too_long ? "more than 1 MB"
                              : line->len      ? format->read(state, job, line->str)
                                               : NULL;

        job->line_number = source->line_number;
        if (problem)
            job_skip(job, problem);
    }
}

static bool explain_nothing(const job_t *job, const format_t *format, const char *name)
{
    const framer_t *framer = job->options->framer;

    if (format->can)
        return fail("%s has no CAN frame, read as %s. --format chooses another format", name, format->description);
    if (job->bytes == 0)
        return fail(
            "%s has no frames: read as %s, none of its lines has bytes. fieldtap import --help lists the formats", name,
            format->description);
    if (framer)
        return fail("%s has no %s frame in its %" PRIu64
                    " bytes, read as %s. Check --protocol, and the baud rate at which it was recorded",
                    name, framer->name, job->bytes, format->description);
    return fail("%s has no intact frame of a known protocol in its %" PRIu64
                " bytes, read as %s. Check the baud rate at which it was recorded. With --protocol, damaged frames are "
                "imported too",
                name, job->bytes, format->description);
}

static bool summarise(job_t *job, const format_t *format, const char *name)
{
    const recorder_t *recorder = &job->recorder;
    uint64_t frames = job->messages + recorder->frames + recorder->bad_frames;
    g_autoptr(GString) summary = g_string_new(NULL);

    job_report_skipped(job);
    if (frames == 0)
        return explain_nothing(job, format, name);
    g_string_printf(summary, "read %" PRIu64 " frame%s (%s) from %s", frames, frames == 1 ? "" : "s",
                    format->can        ? "CAN"
                    : recorder->framer ? recorder->framer->name
                                       : job->options->line_dissector,
                    format->description);
    if (recorder->bad_frames)
        g_string_append_printf(summary, "; with a bad checksum: %" PRIu64, recorder->bad_frames);
    if (recorder->stray_bytes)
        g_string_append_printf(summary, "; bytes outside any frame: %" PRIu64, recorder->stray_bytes);
    report("%s", summary->str);
    return true;
}

bool import_stream(const options_t *options, FILE *in, FILE *out)
{
    g_autofree source_t *source = g_new(source_t, 1);
    const char *name = g_str_equal(options->input, "-") ? "the input" : options->input;
    const char *format_name = options->values[OPTION_FORMAT];
    job_t job;

    source_open(source, in);
    if (source->length == 0 && !source->error)
        return fail("%s is empty", name);
    if (g_strcmp0(format_name, raw_format.name) != 0 && container_advice(source))
        return fail("%s %s", name, container_advice(source));

    const format_t *format = choose_format(format_name, source);

    if (options->line_dissector && format == &raw_format)
        return fail("%s needs hex text with one packet on each line", options->line_dissector);
    job_init(&job, options, out, format->description);
    if (format == &raw_format)
        read_raw(&job, source);
    else
        read_lines(&job, source, format);
    job_finish(&job);
    source_close(source);

    bool done = source->error     ? fail("cannot read %s: %s", name, g_strerror(source->error))
                : job.write_error ? fail("cannot write the capture: %s", g_strerror(job.write_error))
                                  : summarise(&job, format, name);

    job_clear(&job);
    return done;
}
