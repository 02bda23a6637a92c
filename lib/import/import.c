/* Tells a file's format, has it read, and says what came of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/import.h"

#include <inttypes.h>
#include <string.h>

#include "import/lines.h"
#include "import/sink.h"

/* The last takes any text that no other recognises. */
static const format_t *const formats[] = {&socat_format,     &candump_format, &trc_format, &asc_format,
                                          &icotronic_format, &csv_format,     &hex_format};

static const format_t raw_format = {.name = "raw", .description = "raw bytes"};

#define refuse(error, ...) (g_set_error(error, IMPORT_ERROR, 0, __VA_ARGS__), false)

/* Shows the format a sample, and returns how many of its lines it recognises. */
static unsigned survey(const format_t *format, void *state, const lines_t *lines)
{
    g_autofree lines_t *sample = g_new(lines_t, 1);
    g_autoptr(GString) line = g_string_new(NULL);
    unsigned count = 0;

    *sample = *lines;
    sample->input = NULL;
    while (format->recognises && lines_next(sample, line))
        count += format->recognises(state, line->str);
    return count;
}

static const format_t *choose_format(const char *name, const lines_t *lines)
{
    const format_t *best = &hex_format;
    unsigned best_count = 0;
    bool automatic = !name || g_str_equal(name, "auto");

    if (automatic ? !lines_are_text(lines) : g_str_equal(name, raw_format.name))
        return &raw_format;
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_autofree void *state = g_malloc0(formats[i]->state_size);
        unsigned count = automatic ? survey(formats[i], state, lines) : g_str_equal(name, formats[i]->name);

        if (count > best_count) {
            best = formats[i];
            best_count = count;
        }
    }
    return best;
}

/* Frames inside another container would be found, but without their times and directions. */
static const char *container_advice(const lines_t *lines)
{
    static const char capture[] = "is a capture already: open it in Wireshark as it is";
    static const char archive[] = "is compressed: unpack it first";
    static const char *const known[][2] = {
        {"\x0A\x0D\x0D\x0A", capture}, {"\xD4\xC3\xB2\xA1", capture}, {"\xA1\xB2\xC3\xD4", capture},
        {"\x4D\x3C\xB2\xA1", capture}, {"LOGG\x90", capture},         {"\x1F\x8B\x08", archive},
        {"PK\x03\x04", archive},       {"\xFD\x37zXZ", archive},      {"\x28\xB5\x2F\xFD", archive},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        if (lines->length >= strlen(known[i][0]) && memcmp(lines->buffer, known[i][0], strlen(known[i][0])) == 0)
            return known[i][1];
    }
    return NULL;
}

static void read_raw(sink_t *sink, lines_t *lines)
{
    const uint8_t *bytes;
    size_t length;

    while (!sink->write_error && lines_next_bytes(lines, &bytes, &length))
        sink_serial(sink, DIRECTION_UNKNOWN, bytes, length);
}

static void read_lines(sink_t *sink, lines_t *lines, const format_t *format)
{
    g_autofree void *state = g_malloc0(format->state_size);
    g_autoptr(GString) line = g_string_new(NULL);

    survey(format, state, lines);
    while (!sink->write_error && lines_next(lines, line)) {
        const char *problem = lines->too_long ? "more than 1 MB"
                              : line->len     ? format->read(state, sink, line->str)
                                              : NULL;

        sink->line_number = lines->line_number;
        if (problem)
            sink_skip(sink, problem);
    }
}

static bool explain_nothing(const sink_t *sink, const format_t *format, GError **error)
{
    const char *name = sink->settings->name;
    const framer_t *framer = sink->settings->framer;

    if (format->can)
        return refuse(error, "%s has no CAN frame, read as %s. --format chooses another format", name,
                      format->description);
    if (sink->bytes == 0)
        return refuse(
            error,
            "%s has no frames: read as %s, none of its lines has bytes. fieldtap import --help lists the formats", name,
            format->description);
    if (framer)
        return refuse(error,
                      "%s has no %s frame in its %" PRIu64
                      " bytes, read as %s. Check --protocol, and the baud rate at which it was recorded",
                      name, framer->name, sink->bytes, format->description);
    return refuse(
        error,
        "%s has no intact frame of a known protocol in its %" PRIu64
        " bytes, read as %s. Check the baud rate at which it was recorded. With --protocol, damaged frames are "
        "imported too",
        name, sink->bytes, format->description);
}

static bool summarise(sink_t *sink, const format_t *format, GString *summary, GError **error)
{
    const recorder_t *recorder = &sink->recorder;
    uint64_t frames = sink->messages + recorder->frames + recorder->bad_frames;

    sink_list_skipped(sink, summary);
    if (frames == 0)
        return explain_nothing(sink, format, error);
    g_string_append_printf(summary, "read %" PRIu64 " frame%s (%s) from %s", frames, frames == 1 ? "" : "s",
                           format->can        ? "CAN"
                           : recorder->framer ? recorder->framer->name
                                              : sink->settings->line_dissector,
                           format->description);
    if (recorder->bad_frames)
        g_string_append_printf(summary, "; with a bad checksum: %" PRIu64, recorder->bad_frames);
    if (recorder->stray_bytes)
        g_string_append_printf(summary, "; bytes outside any frame: %" PRIu64, recorder->stray_bytes);
    g_string_append_c(summary, '\n');
    return true;
}

static bool convert(const import_settings_t *settings, lines_t *lines, GString *summary, GError **error)
{
    const format_t *format = choose_format(settings->format, lines);
    sink_t sink;

    if (settings->line_dissector && format == &raw_format)
        return refuse(error, "%s needs hex text with one packet on each line", settings->line_dissector);
    sink_init(&sink, settings, lines->input, format->description);
    if (format == &raw_format)
        read_raw(&sink, lines);
    else
        read_lines(&sink, lines, format);
    sink_finish(&sink);

    bool done = false;

    if (sink.write_error)
        g_propagate_error(error, sink.write_error);
    else if (!lines->error)
        done = summarise(&sink, format, summary, error);
    sink_clear(&sink);
    return done;
}

bool import_run(const import_settings_t *settings, const import_callbacks_t *callbacks, GString *summary,
                GError **error)
{
    g_autofree lines_t *lines = g_new(lines_t, 1);

    lines_open(lines, callbacks);
    if (lines->length == 0 && !lines->error)
        return refuse(error, "%s is empty", settings->name);
    if (!lines->error && g_strcmp0(settings->format, raw_format.name) != 0 && container_advice(lines))
        return refuse(error, "%s %s", settings->name, container_advice(lines));

    bool done = !lines->error && convert(settings, lines, summary, error);

    if (lines->error && !*error)
        g_propagate_error(error, g_steal_pointer(&lines->error));
    g_clear_error(&lines->error);
    return done;
}
