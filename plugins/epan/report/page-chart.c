/* The page's charts. Each is drawn in whole numbers, which read the same in every locale, and the browser stretches it:
 * x counts half slots, so that the middle of one is a whole number, and y runs from 0 at the top to HEIGHT.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/page-chart.h"

#include <math.h>

#define HEIGHT 100
#define MARGIN 8
#define MAX_TICKS 8
#define LAST_LABEL_PERMILLE 940 /* One further right would stick out. */

/* A line is broken at a gap of this many times the usual one, of which nothing is known. */
#define BREAK_IN_GAPS 4

enum {
    MINUTE_S = 60,
    HOUR_S = 60 * MINUTE_S,
    DAY_S = 24 * HOUR_S,
};

page_t page_new(const survey_t *survey, GString *out)
{
    GDateTime *start = g_date_time_new_from_unix_local(survey->frames.first_ns / NS_PER_S);
    page_t page = {.out = out, .survey = survey, .first_slot = slot_of(survey, survey->frames.first_ns)};

    page.slots = slot_of(survey, survey->frames.last_ns) - page.first_slot + 1;
    page.utc_offset_s = g_date_time_get_utc_offset(start) / G_TIME_SPAN_SECOND;
    g_date_time_unref(start);
    return page;
}

void page_add_time(const page_t *page, int64_t ns, const char *format)
{
    GDateTime *time = g_date_time_new_from_unix_utc(ns / NS_PER_S + page->utc_offset_s);
    char *text = g_date_time_format(time, format);

    g_string_append(page->out, text);
    g_free(text);
    g_date_time_unref(time);
}

/* In seconds. */
static int64_t step_of_ticks(int64_t span_s)
{
    static const int steps[] = {
        1,
        2,
        5,
        15,
        30,
        MINUTE_S,
        2 * MINUTE_S,
        5 * MINUTE_S,
        15 * MINUTE_S,
        30 * MINUTE_S,
        HOUR_S,
        2 * HOUR_S,
        4 * HOUR_S,
        6 * HOUR_S,
        12 * HOUR_S,
        DAY_S,
        2 * DAY_S,
    };
    int64_t weeks = 7 * (int64_t)DAY_S;

    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        if (span_s / steps[i] < MAX_TICKS)
            return steps[i];
    }
    return (span_s / MAX_TICKS / weeks + 1) * weeks;
}

void page_add_axis(const page_t *page)
{
    const survey_t *survey = page->survey;
    int64_t start_ns = survey->start_ns + page->first_slot * survey->slot_ns;
    int64_t span_ns = page->slots * survey->slot_ns;
    int64_t step_s = step_of_ticks(span_ns / NS_PER_S);
    int64_t first_s = (start_ns + NS_PER_S - 1) / NS_PER_S + page->utc_offset_s;
    GString *grid = g_string_new(NULL);

    for (int64_t local_s = (first_s + step_s - 1) / step_s * step_s;; local_s += step_s) {
        int64_t ns = (local_s - page->utc_offset_s) * NS_PER_S;
        const char *clock = step_s < MINUTE_S ? "%T" : "%R";

        if (ns - start_ns >= span_ns)
            break;

        int permille = (int)(1000.0 * (double)(ns - start_ns) / (double)span_ns);

        g_string_append_printf(grid, "M%d 0v%d", permille, HEIGHT);
        if (permille > LAST_LABEL_PERMILLE)
            break;
        g_string_append_printf(page->out, "<span style=\"left:%d.%d%%\">", permille / 10, permille % 10);
        page_add_time(page, ns, local_s % DAY_S == 0 && step_s >= HOUR_S ? "%F" : clock);
        g_string_append(page->out, "</span>");
    }
    g_string_append_printf(page->out,
                           "<svg class=\"hidden\"><symbol id=\"grid\" viewBox=\"0 0 1000 %d\" "
                           "preserveAspectRatio=\"none\"><path class=\"grid\" d=\"%s\"/></symbol></svg>",
                           HEIGHT, grid->str);
    g_string_free(grid, TRUE);
}

static void add_shade(const page_t *page, const finding_t *finding)
{
    const survey_t *survey = page->survey;
    const period_t *heard = &finding->device->heard;
    period_t period = finding->packets.count ? finding->packets : survey->frames;
    bool is_still_silent = g_str_equal(finding->kind, "silent") && heard->count && heard->last_ns <= period.first_ns;

    if (is_still_silent)
        period = (period_t){1, heard->last_ns, survey->frames.last_ns};

    int first = slot_of(survey, period.first_ns);

    g_string_append_printf(page->out, "<rect class=\"%s\" x=\"%d\" width=\"%d\" height=\"%d\"/>",
                           severity_name(finding->severity), 2 * (first - page->first_slot),
                           2 * (slot_of(survey, period.last_ns) - first + 1), HEIGHT);
}

/* Ends within the data of a path. */
static void begin_chart(const page_t *page, const char *class_name, const GSList *troubles)
{
    g_string_append_printf(page->out, "<svg class=\"%s\" viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\">",
                           class_name, 2 * page->slots, HEIGHT);
    for (; troubles; troubles = troubles->next)
        add_shade(page, troubles->data);
    g_string_append(page->out, "<use href=\"#grid\"/><path d=\"");
}

void page_add_strip(const page_t *page, const surveyed_device_t *device, const GSList *troubles)
{
    const uint32_t *heard = device->history ? device->history + page->first_slot : NULL;

    begin_chart(page, "strip", troubles);
    for (int slot = 0; heard && slot < page->slots; slot++) {
        int first = slot;

        while (slot < page->slots && heard[slot])
            slot++;
        if (slot > first)
            g_string_append_printf(page->out, "M%d %dH%d", 2 * first, HEIGHT / 2, 2 * slot);
    }
    g_string_append(page->out, "\"/></svg>");
}

static int y_of(const quantity_t *quantity, double value)
{
    /* In halves, as the difference of two doubles may overflow. */
    double extent = quantity->range.highest / 2 - quantity->range.lowest / 2;
    double share = extent > 0 ? (quantity->range.highest / 2 - value / 2) / extent : 0.5;

    return MARGIN + (int)lround(share * (HEIGHT - 2 * MARGIN));
}

/* The mean distance of the slots that have a reading, rounded up. */
static int usual_gap(const page_t *page, const quantity_t *quantity)
{
    int span = slot_of(page->survey, quantity->readings.last_ns) - slot_of(page->survey, quantity->readings.first_ns);
    int filled = 0;

    for (int slot = 0; slot < HISTORY_SLOTS; slot++)
        filled += !isnan(quantity->history[slot].lowest);
    return filled > 1 ? (span + filled - 2) / (filled - 1) : 0;
}

void page_add_plot(const page_t *page, const quantity_t *quantity, const GSList *troubles)
{
    int longest_gap = BREAK_IN_GAPS * usual_gap(page, quantity);
    int last_slot = -1;
    int last_y = HEIGHT;

    begin_chart(page, quantity->range.highest > quantity->range.lowest ? "plot" : "plot flat", troubles);
    for (int slot = 0; slot < page->slots; slot++) {
        value_range_t range = quantity->history[page->first_slot + slot];

        if (isnan(range.lowest))
            continue;

        /* The last value holds until here. Then the line goes to the nearer end of the slot's range, and then to the
         * other. */
        int low = y_of(quantity, range.lowest);
        int high = y_of(quantity, range.highest);
        bool rises = abs(low - last_y) <= abs(high - last_y);
        bool begins = last_slot < 0 || slot - last_slot > longest_gap;

        g_string_append_printf(page->out, begins ? "M%d %d" : "H%dV%d", 2 * slot + 1, rises ? low : high);
        last_y = rises ? high : low;
        last_slot = slot;
        if (begins || low != high) /* A stroke of no length is a dot. */
            g_string_append_printf(page->out, "V%d", last_y);
    }
    g_string_append(page->out, "\"/></svg>");
}
