/* Runs an output: for `tshark -z`, or for an entry under Tools that saves it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/rows.h"

#include <epan/funnel.h>
#include <epan/stat_tap_ui.h>
#include <stdio.h>
#include <wsutil/report_message.h>

typedef struct {
    const output_t *output;
    survey_t *survey; /* NULL for the readings. */
    GString *text;
    bool prints; /* Else the text piles up. */
} run_t;

/* Rows are printed as they come, so that a live capture can feed a file, and memory does not grow. A failed write is
 * left for tshark to report, as it does for its own output. */
static void flush(const run_t *run)
{
    if (!run->prints || !run->text->len)
        return;
    (void)fputs(run->text->str, stdout);
    (void)fflush(stdout);
    g_string_truncate(run->text, 0);
}

static tap_packet_status take_news(void *data, packet_info *pinfo, epan_dissect_t *dissection _U_, const void *news,
                                   tap_flags_t flags _U_)
{
    const run_t *run = data;

    if (run->survey)
        survey_take_news(run->survey, pinfo, news);
    else
        readings_append(run->text, pinfo, news);
    flush(run);
    return TAP_PACKET_DONT_REDRAW;
}

static tap_packet_status take_expert(void *survey, packet_info *pinfo _U_, epan_dissect_t *dissection _U_,
                                     const void *expert, tap_flags_t flags _U_)
{
    if (*(survey_t **)survey)
        survey_take_expert(*(survey_t **)survey, expert);
    return TAP_PACKET_DONT_REDRAW;
}

void output_listen(const char *tap, void *data, unsigned flags, tap_reset_cb reset, tap_packet_cb take,
                   tap_draw_cb draw)
{
    GString *error = register_tap_listener(tap, data, NULL, flags, reset, take, draw, NULL);

    if (error) {
        report_failure("%s", error->str);
        g_string_free(error, TRUE);
    }
}

void output_listen_to_experts(survey_t **survey)
{
    output_listen("expert", survey, TL_IS_DISSECTOR_HELPER, NULL, take_expert, NULL);
}

static void append_row(const cell_t *cells, void *data)
{
    const run_t *run = data;

    rows_append(run->text, run->output->table->columns, run->output->table->column_count, cells);
}

static void conclude(void *data)
{
    run_t *run = data;
    const table_t *table = run->output->table;

    if (!run->survey)
        return;
    survey_conclude(run->survey);
    g_string_truncate(run->text, 0);
    if (table) {
        rows_append_heading(run->text, table->columns, table->column_count);
        table->list(run->survey, append_row, run);
    } else {
        run->output->write(run->survey, run->text);
    }
    flush(run);
}

static void free_run(void *data)
{
    run_t *run = data;

    survey_free(run->survey);
    g_string_free(run->text, TRUE);
    g_free(run);
}

/* Removing the run's listener frees it. Returns NULL for a bad filter. */
static run_t *start(const output_t *output, const char *filter, bool prints)
{
    run_t *run = g_new(run_t, 1);

    *run = (run_t){.output = output, .text = g_string_new(NULL), .prints = prints};
    if (output->table || output->write)
        run->survey = survey_new(output->table ? output->table->depth : SURVEY_HISTORIES);

    GString *error =
        register_tap_listener(run->survey ? survey_tap(run->survey->state->depth) : READINGS_TAP, run, filter,
                              TL_REQUIRES_NOTHING, NULL, take_news, prints ? conclude : NULL, free_run);

    if (error) {
        report_failure("-z %s: %s", output->option, error->str);
        g_string_free(error, TRUE);
        free_run(run);
        return NULL;
    }
    if (run->survey)
        output_listen_to_experts(&run->survey);
    else
        readings_append_heading(run->text);
    flush(run);
    return run;
}

/* `option` is the output's, or that with a comma and a display filter. */
static compat_stat_result take_option(const char *option, void *output)
{
    const char *rest = option + strlen(((const output_t *)output)->option);

    COMPAT_STAT_RETURN(start(output, rest[0] == ',' ? rest + 1 : NULL, true) != NULL);
}

/* The form has no file chooser that would ask before replacing a file. */
static void save(char **answers, void *output)
{
    const funnel_ops_t *window = funnel_get_funnel_ops();
    const char *path = answers[0];
    GError *error = NULL;

    if (g_file_test(path, G_FILE_TEST_EXISTS)) {
        report_failure("%s exists already. Choose another name.", path);
        return;
    }

    run_t *run = start(output, NULL, false);

    window->retap_packets(window->ops_id);
    conclude(run);
    if (!g_file_set_contents(path, run->text->str, (gssize)run->text->len, &error)) {
        report_failure("%s", error->message);
        g_error_free(error);
    }
    if (run->survey)
        remove_tap_listener(&run->survey);
    remove_tap_listener(run);
}

static void ask_for_file(void *data)
{
    const output_t *output = data;
    const funnel_ops_t *window = funnel_get_funnel_ops();
    char *path = g_build_filename(g_get_home_dir(), output->file_name, NULL);
    const char *labels[] = {"File", NULL};
    const char *values[] = {path, NULL};

    window->new_dialog(window->ops_id, output->menu_title, labels, values, save, data, NULL);
    g_free(path);
}

void output_offer(const output_t *output)
{
    output_t *kept = wmem_memdup(wmem_epan_scope(), output, sizeof *output);
    stat_tap_ui option = {.group = REGISTER_STAT_GROUP_GENERIC, .cli_string = kept->option, .tap_init_cb = take_option};

    register_stat_tap_ui(wmem_memdup(wmem_epan_scope(), &option, sizeof option), kept);
    if (kept->menu_title)
        funnel_register_menu(wmem_strconcat(wmem_epan_scope(), "fieldtap/", kept->menu_title, NULL),
                             REGISTER_TOOLS_GROUP_UNSORTED, ask_for_file, kept, NULL, false);
}

void survey_offer(const char *name, const char *menu_title, const char *file_name, survey_writer_fn write)
{
    output_offer(
        &(output_t){wmem_strconcat(wmem_epan_scope(), "fieldtap,", name, NULL), menu_title, file_name, .write = write});
}
