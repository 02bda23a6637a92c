/* The tables under Statistics.
 *
 * Wireshark's dialog for a flat table reads the packets once, when it opens and on Apply, and tells nobody when they
 * end. But it then has all listeners draw, before it takes the rows. So a second listener makes the rows.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/rows.h"

#include <epan/stat_tap_ui.h>
#include <math.h>

#include "kit/csv.h"

typedef struct {
    stat_tap_table_ui ui; /* First, as the callbacks get only this. */
    const table_t *table;
    survey_t *survey;
    stat_tap_table *rows;
    GStringChunk *texts; /* Of the rows. */
    unsigned next_row;
    bool listens;
    bool has_news;
} window_t;

static GSList *windows;

static const char *kept_text(const window_t *window, const char *text)
{
    /* The dialog can save its rows as CSV. */
    char *guarded = g_strconcat(csv_is_formula(text) ? "'" : "", text, NULL);
    char *valid = g_utf8_make_valid(guarded, -1);
    const char *kept = g_string_chunk_insert_const(window->texts, valid);

    g_free(guarded);
    g_free(valid);
    return kept;
}

char *window_local_time(int64_t ns, const char *format)
{
    g_autoptr(GDateTime) time = ns == NO_TIME ? NULL : g_date_time_new_from_unix_local(ns / NS_PER_S);

    return time ? g_date_time_format(time, format) : g_strdup("");
}

static const char *kept_time(const window_t *window, int64_t ns)
{
    char *text = window_local_time(ns, "%Y-%m-%d %H:%M:%S");
    const char *kept = kept_text(window, text);

    g_free(text);
    return kept;
}

static stat_tap_table_item_type item_of(const window_t *window, cell_type_t type, cell_t cell)
{
    switch (type) {
    case CELL_TEXT:
        return (stat_tap_table_item_type){TABLE_ITEM_STRING,
                                          .value.string_value = kept_text(window, cell.text ? cell.text : "")};
    case CELL_TIME:
        return (stat_tap_table_item_type){TABLE_ITEM_STRING, .value.string_value = kept_time(window, cell.ns)};
    case CELL_COUNT:
        return (stat_tap_table_item_type){
            TABLE_ITEM_UINT, .value.uint_value = isnan(cell.number) ? 0 : (unsigned)fmin(cell.number, UINT_MAX)};
    case CELL_NUMBER:
        return (stat_tap_table_item_type){TABLE_ITEM_FLOAT, .value.float_value = cell.number};
    case CELL_DBM:
        if (!isnan(cell.number))
            return (stat_tap_table_item_type){TABLE_ITEM_INT, .value.int_value = (int)lround(cell.number)};
    }
    /* The dialog compares an empty cell with a number now by its text, now by its value. Both must put it first. */
    return (stat_tap_table_item_type){TABLE_ITEM_NONE, .value.int_value = INT_MIN};
}

/* The dialog sorts by the first column, so that has the row's number. */
static void put_row(const cell_t *cells, void *data)
{
    window_t *window = data;
    const table_t *table = window->table;
    stat_tap_table_item_type *items = g_new(stat_tap_table_item_type, window->ui.nfields);

    items[0] = item_of(window, CELL_COUNT, (cell_t){.number = window->next_row + 1});
    for (size_t i = 0; i < table->column_count; i++)
        items[i + 1] = item_of(window, table->columns[i].type, cells[i]);
    stat_tap_init_table_row(window->rows, window->next_row++, (unsigned)window->ui.nfields, items);
    g_free(items);
}

static void make_rows(void *data)
{
    window_t *window = data;

    if (!window->has_news)
        return;
    window->has_news = false;
    window->next_row = 0;
    survey_conclude(window->survey);
    window->table->list(window->survey, put_row, window);

    /* A long capture is drawn several times, and the dialog keeps rows that have gone since. */
    cell_t *blank = g_new0(cell_t, window->table->column_count);

    for (size_t i = 0; i < window->table->column_count; i++) {
        if (window->table->columns[i].type == CELL_TIME)
            blank[i].ns = NO_TIME;
    }
    while (window->next_row < window->rows->num_elements)
        put_row(blank, window);
    g_free(blank);
}

static tap_packet_status ask_to_draw(void *data _U_, packet_info *pinfo _U_, epan_dissect_t *dissection _U_,
                                     const void *record _U_, tap_flags_t flags _U_)
{
    return TAP_PACKET_REDRAW;
}

static tap_packet_status take_news(void *data, packet_info *pinfo, epan_dissect_t *dissection _U_, const void *news,
                                   tap_flags_t flags _U_)
{
    window_t *window = (window_t *)((stat_data_t *)data)->stat_tap_data;

    survey_take_news(window->survey, pinfo, news);
    window->has_news = true;
    return TAP_PACKET_REDRAW;
}

static window_t *window_of(const stat_tap_table *rows)
{
    const GSList *each = windows;

    while (((window_t *)each->data)->rows != rows)
        each = each->next;
    return each->data;
}

/* The dialog points into the rows and their texts, and a second dialog of the same table may too. So neither is freed
 * while that one is open. */
static void reset(stat_tap_table *rows)
{
    window_t *window = window_of(rows);

    if (window->ui.refcount <= 1) {
        for (; rows->num_elements > 0; rows->num_elements--)
            g_free(rows->elements[rows->num_elements - 1]);
        g_string_chunk_clear(window->texts);
    }
    survey_free(window->survey);
    window->survey = survey_new(window->table->depth);
    window->has_news = true;
}

/* Called for each cell when the last dialog closes. */
static void close_window(stat_tap_table *rows, unsigned row _U_, unsigned column _U_,
                         stat_tap_table_item_type *item _U_)
{
    window_t *window = window_of(rows);

    if (!window->listens)
        return;
    remove_tap_listener(window);
    remove_tap_listener(&window->survey);
    survey_free(window->survey);
    window->survey = NULL;
    window->listens = false;
}

static void open_window(stat_tap_table_ui *ui)
{
    window_t *window = (window_t *)ui;

    if (!ui->tables || ui->tables->len == 0) {
        window->rows = stat_tap_init_table(ui->title, (int)ui->nfields, 0, NULL);
        stat_tap_add_table(ui, window->rows);
    }
    if (!window->texts)
        window->texts = g_string_chunk_new(4096);
    if (!window->survey)
        window->survey = survey_new(window->table->depth);
    if (!window->listens) {
        output_listen("frame", window, TL_IS_DISSECTOR_HELPER, NULL, ask_to_draw, make_rows);
        output_listen_to_experts(&window->survey);
    }
    window->listens = true;
}

static stat_tap_table_item heading_of(const char *title, cell_type_t type)
{
    switch (type) {
    case CELL_COUNT:
        return (stat_tap_table_item){TABLE_ITEM_UINT, TAP_ALIGN_RIGHT, title, "%u"};
    case CELL_NUMBER:
        return (stat_tap_table_item){TABLE_ITEM_FLOAT, TAP_ALIGN_RIGHT, title, "%.12g"};
    case CELL_DBM:
        return (stat_tap_table_item){TABLE_ITEM_INT, TAP_ALIGN_RIGHT, title, "%d"};
    default:
        return (stat_tap_table_item){TABLE_ITEM_STRING, TAP_ALIGN_LEFT, title, "%s"};
    }
}

/* tshark would print the table itself, but for the option of the same name that is registered already. */
void window_offer_table(const table_t *table)
{
    static tap_param filter = {PARAM_FILTER, "filter", "Filter", NULL, true};
    window_t *window = wmem_new0(wmem_epan_scope(), window_t);

    window->table = table;
    window->ui = (stat_tap_table_ui){
        .group = REGISTER_PACKET_STAT_GROUP_UNSORTED,
        .title = table->title,
        .tap_name = survey_tap(table->depth),
        .cli_string = table->option,
        .stat_tap_init_cb = open_window,
        .packet_func = take_news,
        .stat_tap_reset_table_cb = reset,
        .stat_tap_free_table_item_cb = close_window,
        .nfields = table->column_count + 1,
        .fields = wmem_alloc_array(wmem_epan_scope(), stat_tap_table_item, table->column_count + 1),
        .nparams = 1,
        .params = &filter,
    };
    window->ui.fields[0] = heading_of("No.", CELL_COUNT);
    for (size_t i = 0; i < table->column_count; i++)
        window->ui.fields[i + 1] = heading_of(table->columns[i].title, table->columns[i].type);
    windows = g_slist_prepend(windows, window);
    register_stat_tap_table_ui(&window->ui);
}
