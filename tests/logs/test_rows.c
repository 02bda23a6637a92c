/* Every row of every format: its sample gives its frame, and no line makes its regex slow.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <string.h>
#include <time.h>

#include "import/rows.h"
#include "memory-input.h"

#define LONG_LINE (1 << 20)

/* A line of that length takes some hundredths of a second. In quadratic time it takes ten seconds or more. */
#define MAX_CPU_S 2.0

static void ignore_source(void *context G_GNUC_UNUSED, const char *source G_GNUC_UNUSED)
{
}

static void ignore_interface(void *context G_GNUC_UNUSED, link_type_t type G_GNUC_UNUSED,
                             const char *name G_GNUC_UNUSED)
{
}

static void keep_as_hex(void *context, const record_t *record, GError **error G_GNUC_UNUSED)
{
    size_t header = g_strcmp0(record->dissector, "wm_bus.received") == 0 ? 4 : 0;
    GString *hex = g_string_new(NULL);

    for (size_t i = header; i < record->length; i++)
        g_string_append_printf(hex, "%02X", record->bytes[i]);
    g_ptr_array_add(context, g_string_free(hex, FALSE));
}

/* Returns the frames in hex. */
static GPtrArray *import_text(const format_t *format, const char *text, GString *summary)
{
    input_t input = {(const uint8_t *)text, strlen(text)};
    GPtrArray *frames = g_ptr_array_new_with_free_func(g_free);
    const import_callbacks_t callbacks = {frames, ignore_source, ignore_interface, keep_as_hex};
    g_autoptr(GError) error = NULL;

    import_run(&(import_settings_t){.name = "sample", .format = format->name}, (import_input_t){&input, read_input},
               &callbacks, summary, &error);
    return frames;
}

static void test_samples(const void *data)
{
    const format_t *format = data;

    for (const row_t *row = format->rows; row->words; row++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(GRegex) regex = g_regex_new(row->regex, G_REGEX_RAW | G_REGEX_DUPNAMES, 0, &error);

        g_assert_no_error(error);
        g_assert_nonnull(regex);
        g_assert_true(row->words[0] ? row->words[1] != 0 : row->is_common || row->may_match);
        if (!row->sample)
            continue;

        g_autoptr(GString) summary = g_string_new(NULL);
        g_autoptr(GPtrArray) frames = import_text(format, row->sample, summary);

        g_test_message("%s\n%s", row->sample, summary->str);
        g_assert_cmpuint(frames->len, ==, 1);
        g_assert_cmpstr(frames->pdata[0], ==, row->frame);
        /* Else the frame was found as plain hex. */
        g_assert_nonnull(strstr(summary->str, format->description));
    }
}

static void check_time(const row_t *row, const char *head, const char *repeated)
{
    g_autoptr(GString) line = g_string_new(head);

    while (line->len < LONG_LINE)
        g_string_append(line, repeated);

    g_auto(row_search_t) search = {.text = line->str};
    clock_t start = clock();

    while (rows_next(&search)) {
        if (search.match.row == row && rows_match(&search))
            rows_pass(&search);
    }

    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;

    if (seconds > MAX_CPU_S)
        g_error("%.1f s for \"%s\" and then \"%s\" over and over", seconds, head, repeated);
}

/* A regex is slow where it gets far and fails, or is tried at many places and reads on to the end each time. */
static void test_linear_time(const void *data)
{
    const format_t *format = data;

    for (const row_t *row = format->rows; row->words; row++) {
        const char *without_sample = row->words[0] ? row->words : "1 0.5 1 ";
        const char *own = row->sample ? strstr(row->sample, row->words) : without_sample;

        g_assert_nonnull(own);

        size_t words = strlen(row->words);
        size_t rest = strcspn(own, "\n") - words;

        for (size_t third = 0; third <= 2; third++) {
            g_autofree char *start = g_strndup(own, MAX(words + rest * third / 3, 1));

            check_time(row, "", start);
            check_time(row, start, third % 2 ? "55" : "55 ");
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const format_t *const *format = all_formats; *format; format++) {
        g_autofree char *samples = g_strconcat("/rows/samples/", (*format)->name, NULL);
        g_autofree char *time = g_strconcat("/rows/linear-time/", (*format)->name, NULL);

        if (!(*format)->rows)
            continue;
        g_test_add_data_func(samples, *format, test_samples);
        g_test_add_data_func(time, *format, test_linear_time);
    }
    return g_test_run();
}
