/* Tools > fieldtap > Watch Findings, Devices and Summary: a table's main columns as text. Wireshark's dialogs for
 * tables and trees stop listening once they are filled, but a text window can follow a live capture.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/rows.h"

#include <epan/funnel.h>
#include <math.h>

#include "kit/numbers.h"

#define GAP 2 /* Between two columns. */
#define PLACES 4

typedef struct {
    const table_t *table;
    GString *text;
    funnel_text_window_t *window;
    survey_t *survey;
    uint32_t last_packet;
} watch_t;

static void reset(void *data)
{
    watch_t *watch = data;

    survey_free(watch->survey);
    watch->survey = survey_new(watch->table->depth);
    watch->last_packet = 0;
}

static tap_packet_status take_news(void *data, packet_info *pinfo, epan_dissect_t *dissection _U_, const void *news,
                                   tap_flags_t flags _U_)
{
    watch_t *watch = data;

    if (pinfo->num < watch->last_packet) /* Another capture has begun. */
        reset(watch);
    watch->last_packet = pinfo->num;
    survey_take_news(watch->survey, pinfo, news);
    return TAP_PACKET_REDRAW;
}

/* For the caller to g_free(). */
static char *text_of(cell_type_t type, cell_t cell)
{
    number_text_t number;

    if (type == CELL_TEXT)
        return g_utf8_make_valid(cell.text ? cell.text : "", -1);
    if (type == CELL_TIME)
        return window_local_time(cell.ns, "%T");
    if (!isfinite(cell.number))
        return g_strdup("");
    if (fabs(cell.number) < 1)
        return g_strdup(number_with_digits(&number, cell.number, PLACES));
    return g_strdup(number_with_decimals(&number, cell.number, type == CELL_DBM ? 0 : PLACES));
}

/* Without `cells`, the titles. A long text pushes the next ones to the right, until there is room again. */
static void add_line(const cell_t *cells, void *data)
{
    const watch_t *watch = data;
    char *rest = NULL;
    long spare = 0;

    for (size_t i = 0; i < watch->table->column_count; i++) {
        const column_t *column = &watch->table->columns[i];

        if (!column->width)
            continue;

        char *text = cells ? text_of(column->type, cells[i]) : g_strdup(column->title);

        if (column->width == WIDTH_REST) {
            rest = text;
            continue;
        }
        spare += column->width - g_utf8_strlen(text, -1);

        int padding = (int)MAX(spare, 0);
        int before = column->type == CELL_TEXT ? 0 : padding;

        g_string_append_printf(watch->text, "%*s%s%*s", before, "", text, padding - before + GAP, "");
        spare -= padding;
        g_free(text);
    }
    g_string_append_printf(watch->text, "%s\n", rest ? rest : "");
    g_free(rest);
}

/* The titles also keep Qt from taking a name for HTML, which it tells from the first line. */
static void draw(void *data)
{
    watch_t *watch = data;
    GString *shown = watch->text;

    watch->text = g_string_new(NULL);
    survey_conclude(watch->survey);
    add_line(NULL, watch);
    watch->table->list(watch->survey, add_line, watch);
    if (!g_string_equal(shown, watch->text)) /* A new text scrolls the window to its top. */
        funnel_get_funnel_ops()->set_text(watch->window, watch->text->str);
    g_string_free(shown, TRUE);
}

static void close_watch(void *data)
{
    watch_t *watch = data;

    remove_tap_listener(&watch->survey);
    remove_tap_listener(watch);
    survey_free(watch->survey);
    g_string_free(watch->text, TRUE);
    g_free(watch);
}

static void open_watch(void *table)
{
    const funnel_ops_t *ops = funnel_get_funnel_ops();
    watch_t *watch = g_new0(watch_t, 1);

    watch->table = table;
    watch->text = g_string_new(NULL);
    reset(watch);
    watch->window = ops->new_text_window(ops->ops_id, watch->table->title);
    ops->set_close_cb(watch->window, close_watch, watch);
    output_listen(survey_tap(watch->table->depth), watch, TL_REQUIRES_NOTHING, reset, take_news, draw);
    output_listen_to_experts(&watch->survey);
    ops->retap_packets(ops->ops_id);
}

void watch_offer_table(const table_t *table)
{
    const char *entry = wmem_strconcat(wmem_epan_scope(), "fieldtap/Watch ", table->title + strlen("fieldtap "), NULL);

    funnel_register_menu(entry, REGISTER_TOOLS_GROUP_UNSORTED, open_watch, (void *)table, NULL, false);
}
