/* Tables, and their rows in the form that the preference fieldtap.format chooses.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REPORT_ROWS_H
#define FIELDTAP_REPORT_ROWS_H

#include "report/evidence.h"

typedef enum {
    CELL_TEXT,
    CELL_TIME,
    CELL_COUNT,
    CELL_NUMBER,
    CELL_DBM, /* A number that the window rounds. */
} cell_type_t;

typedef struct {
    const char *name;
    const char *title; /* For the window. */
    cell_type_t type;
    int width; /* In watch.c's text: in characters, 0 for a column that is left out, or WIDTH_REST. */
} column_t;

#define WIDTH_REST (-1) /* The column is moved to the end of the line. */

/* NULL, NO_TIME and NAN leave a cell empty. */
typedef union {
    const char *text;
    int64_t ns;
    double number;
} cell_t;

#define NO_TIME INT64_MIN

typedef void (*row_fn)(const cell_t *cells, void *context);

typedef struct {
    const char *option; /* "fieldtap,findings" */
    const char *title;
    const column_t *columns;
    size_t column_count;
    survey_depth_t depth;
    void (*list)(const survey_t *survey, row_fn take, void *context);
} table_t;

/* Whether the readings get only their first seven columns. */
bool rows_are_short(void);

void rows_append_heading(GString *out, const column_t *columns, size_t count);
void rows_append(GString *out, const column_t *columns, size_t count, const cell_t *cells);

/* Something that tshark prints, and the window may save. It is the readings if it has neither of the last two. */
typedef struct {
    const char *option;
    const char *menu_title; /* Or NULL. */
    const char *file_name;
    const table_t *table;
    survey_writer_fn write;
} output_t;

/* output.c. `output` is copied. */
void output_offer(const output_t *output);

/* Listens to a tap with no filter, until remove_tap_listener(data). */
void output_listen(const char *tap, void *data, unsigned flags, tap_reset_cb reset, tap_packet_cb take,
                   tap_draw_cb draw);

/* Feeds the expert items to whichever survey is at that place, until remove_tap_listener(survey). */
void output_listen_to_experts(survey_t **survey);

/* readings.c */
void readings_append_heading(GString *out);
void readings_append(GString *out, const packet_info *pinfo, const news_t *news);

/* window.c */
void window_offer_table(const table_t *table);

/* Local, as in the packet list; empty for NO_TIME. For the caller to g_free(). */
char *window_local_time(int64_t ns, const char *format);

/* watch.c */
void watch_offer_table(const table_t *table);

#endif
