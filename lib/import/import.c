/* Sets up the pipeline, and says why nothing came of it.
 *
 *   lines → readers → sightings → serial → merger → key filter → output
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/import.h"

#include <inttypes.h>

#include "import/signatures.h"
#include "import/text.h"

/* A raw dump goes through the pipeline in pieces of this size. */
#define RAW_PIECE 4096

static const format_t raw_format = {.name = "raw", .description = IMPORT_RAW_SOURCE};

void import_list_formats(GString *names)
{
    g_string_append_printf(names, " %s", raw_format.name);
    for (const format_t *const *format = all_formats; *format; format++)
        g_string_append_printf(names, " %s", (*format)->name);
}

static void read_raw(lines_t *lines, serial_t *serial)
{
    sighting_t piece = {
        .kind = SIGHTING_BYTES, .from = {.format = &raw_format, .form = &raw_format}, .time_us = NO_TIME};
    const uint8_t *bytes;
    size_t length;

    while (!serial_gives_up(serial, lines->bytes_read) && lines_next_bytes(lines, &bytes, &length)) {
        for (size_t at = 0; at < length; at += RAW_PIECE) {
            piece.bytes = bytes + at;
            piece.length = MIN(length - at, RAW_PIECE);
            serial_add(serial, sighting_copy(&piece));
        }
    }
}

static void explain_nothing(const import_settings_t *settings, uint64_t serial_bytes, const text_example_t *example,
                            GError **error)
{
    const char *source = example->format->description;
    g_autoptr(GString) text = g_string_new(settings->name);

    if (serial_bytes == 0)
        g_string_append_printf(text, " has no frame, read as %s.", source);
    else if (settings->framer)
        g_string_append_printf(text, " has no %s frame in its %" PRIu64 " bytes, read as %s. Check --protocol.",
                               settings->framer->name, serial_bytes, source);
    else
        g_string_append_printf(text,
                               " has no known protocol in its %" PRIu64 " bytes, read as %s: no intact frame, or no "
                               "more than chance would give. With --protocol, any frame is imported, damaged or not.",
                               serial_bytes, source);
    /* The line is not quoted: it may hold a key, in any spelling. */
    if (example->line > 0)
        g_string_append_printf(text, " Line %" PRIu64 " seems to have bytes, but was not understood.", example->line);
    if (example->format == &raw_format)
        g_string_append(text, " If it is a dump of a serial line, check the baud rate at which it was recorded.");
    else
        g_string_append(text, " fieldtap import --help lists the formats.");
    g_set_error_literal(error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES, text->str);
}

static void convert(output_t *output, lines_t *lines, bool is_raw, GString *summary)
{
    merger_t merger = {.output = output};
    text_example_t example = {.format = &raw_format};
    serial_t serial;

    serial_init(&serial, &merger);
    if (is_raw)
        read_raw(lines, &serial);
    else
        text_read(lines, &serial, &example);
    if (!output->error)
        output->error = g_steal_pointer(&lines->error);
    serial_finish(&serial);
    merger_finish(&merger);
    if (output->settings->devices)
        device_reader_end(output->settings->devices, summary);
    output_finish(output, summary);
    if (!output->error && output->frames == 0)
        explain_nothing(output->settings, serial.bytes, &example, &output->error);
}

static void check_and_convert(output_t *output, lines_t *lines, GString *summary)
{
    const import_settings_t *settings = output->settings;
    bool automatic = !settings->format || g_str_equal(settings->format, "auto");
    bool told_raw = !automatic && g_str_equal(settings->format, "raw");
    bool is_raw = automatic ? !lines_are_text(lines) : told_raw;
    const char *advice = told_raw ? NULL : signature_advice(lines->buffer, lines->length);

    if (lines->length == 0)
        advice = "is empty";
    else if (!advice && is_raw && settings->line_dissector)
        advice = "is not text. For a dump of packets that follow each other, give --protocol wm_bus.stream";
    if (advice)
        g_set_error(&output->error, IMPORT_ERROR, IMPORT_ERROR_NO_FRAMES, "%s %s", settings->name, advice);
    else
        convert(output, lines, is_raw, summary);
}

bool import_run(const import_settings_t *settings, import_input_t input, const import_callbacks_t *callbacks,
                GString *summary, GError **error)
{
    g_autofree lines_t *lines = g_new(lines_t, 1);
    g_autofree output_t *output = g_new(output_t, 1);

    output_init(output, settings, callbacks);
    lines_open(lines, input);
    output->error = g_steal_pointer(&lines->error);
    if (!output->error)
        check_and_convert(output, lines, summary);
    g_clear_error(&lines->error);
    output_clear(output);
    *error = output->error;
    return !*error;
}
