/* The page's charts, as inline SVG over one axis of time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FIELDTAP_REPORT_PAGE_CHART_H
#define FIELDTAP_REPORT_PAGE_CHART_H

#include "report/survey.h"

typedef struct {
    GString *out;
    const survey_t *survey;
    int64_t utc_offset_s; /* Of all times on the page. */
    int first_slot;       /* The axis covers the slots that the capture has used. */
    int slots;
} page_t;

page_t page_new(const survey_t *survey, GString *out);

/* `format` is that of g_date_time_format(). */
void page_add_time(const page_t *page, int64_t ns, const char *format);

/* The axis' labels, and the grid that all charts refer to. */
void page_add_axis(const page_t *page);

/* When the device was heard, and how one of its quantities went. The times of `troubles`, a list of finding_t, are
 * shaded in both. */
void page_add_strip(const page_t *page, const surveyed_device_t *device, const GSList *troubles);
void page_add_plot(const page_t *page, const quantity_t *quantity, const GSList *troubles);

#endif
