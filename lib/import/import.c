/* Has the input read, and says what came of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/import.h"

#include <inttypes.h>

#include "import/reading.h"
#include "import/signatures.h"

/* Says why nothing was found. `format` is NULL for a raw dump. */
static void explain_nothing(const sink_t *sink, const format_t *format, const example_t *example, GError **error)
{
    const framer_t *framer = sink->settings->framer;
    g_autoptr(GString) text = g_string_new(sink->settings->name);

    if (format && format->family == FAMILY_CAN)
        g_string_append_printf(text, " has no CAN frame, read as %s.", sink->source);
    else if (format && format->family != FAMILY_SERIAL)
        g_string_append_printf(text, " has no packet, read as %s.", sink->source);
    else if (sink->serial_bytes == 0)
        g_string_append_printf(text, " has no frames: read as %s, none of its lines has bytes.", sink->source);
    else if (framer)
        g_string_append_printf(text, " has no %s frame in its %" PRIu64 " bytes, read as %s. Check --protocol.",
                               framer->name, sink->serial_bytes, sink->source);
    else
        g_string_append_printf(text,
                               " has no known protocol in its %" PRIu64 " bytes, read as %s: no intact frame, or no "
                               "more than chance would give. With --protocol, any frame is imported, damaged or not.",
                               sink->serial_bytes, sink->source);
    if (!format)
        g_string_append(text, " If it is a dump of a serial line, check the baud rate at which it was recorded.");
    if (example->number > 0)
        g_string_append_printf(text, " Line %" PRIu64 " was not understood: \"%s\".", example->number, example->text);
    if (format)
        g_string_append(text, " fieldtap import --help lists the formats.");
    g_set_error_literal(error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES, text->str);
}

static void list_frames(const sink_t *sink, GString *summary)
{
    g_string_append_printf(summary, "read %" PRIu64 " frame%s (", sink->frames, sink->frames == 1 ? "" : "s");
    for (size_t n = 0; n < MAX_PROTOCOLS && sink->protocols[n]; n++)
        g_string_append_printf(summary, "%s%s", n ? ", " : "", sink->protocols[n]);
    g_string_append_printf(summary, ") from %s", sink->source);
    if (sink->bad_frames)
        g_string_append_printf(summary, "; with a bad checksum: %" PRIu64, sink->bad_frames);
    if (sink->stray_bytes)
        g_string_append_printf(summary, "; bytes outside any frame: %" PRIu64, sink->stray_bytes);
    g_string_append_c(summary, '\n');
}

static void convert(const import_settings_t *settings, lines_t *lines, bool is_raw, GString *summary, GError **error)
{
    const format_t *format = NULL;
    example_t example = {0};
    sink_t sink;

    sink_init(&sink, settings, lines->input);
    if (settings->framer)
        sink_use_framer(&sink, settings->framer);
    if (is_raw)
        read_raw(&sink, lines);
    else
        format = read_text(&sink, lines, &example);
    sink_finish(&sink);
    if (sink.frames > 0)
        remarks_count(&sink.remarks,
                      "lines whose date is ambiguous, as 01/02/2026 is, and whose time is put in January 1970",
                      sink.clock.ambiguous_dates);

    if (sink.error) {
        g_propagate_error(error, g_steal_pointer(&sink.error));
    } else if (!lines->error) {
        remarks_list(&sink.remarks, summary);
        if (sink.frames > 0)
            list_frames(&sink, summary);
        else
            explain_nothing(&sink, format, &example, error);
    }
    sink_clear(&sink);
}

static void check_and_convert(const import_settings_t *settings, lines_t *lines, GString *summary, GError **error)
{
    bool automatic = !settings->format || g_str_equal(settings->format, "auto");
    bool told_raw = !automatic && g_str_equal(settings->format, "raw");
    bool is_raw = automatic ? !lines_are_text(lines) : told_raw;
    const char *advice = told_raw ? NULL : signature_advice(lines->buffer, lines->length);

    if (lines->length == 0)
        advice = "is empty";
    else if (!advice && is_raw && settings->line_dissector)
        advice = "is not text, and meters' packets are read from hex text with one on each line";
    if (advice)
        g_set_error(error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES, "%s %s", settings->name, advice);
    else
        convert(settings, lines, is_raw, summary, error);
}

bool import_run_unpacked(const import_settings_t *settings, const import_callbacks_t *callbacks, GString *summary,
                         GError **error)
{
    g_autofree lines_t *lines = g_new(lines_t, 1);

    lines_open(lines, callbacks);
    if (!lines->error)
        check_and_convert(settings, lines, summary, error);
    if (lines->error && !*error)
        g_propagate_error(error, g_steal_pointer(&lines->error));
    g_clear_error(&lines->error);
    return !*error;
}
