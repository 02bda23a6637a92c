/* Collects an import's remarks, in memory that does not grow with the input.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "import/remarks.h"

#include <inttypes.h>

#define MAX_RANGES 30

typedef struct {
    uint64_t first, last;
} range_t;

typedef struct {
    const char *text;
    uint64_t count;
    range_t ranges[MAX_RANGES];
    unsigned range_count;
    gboolean more_ranges;
} remark_t;

void remarks_init(remarks_t *remarks)
{
    remarks->skipped = g_array_new(FALSE, TRUE, sizeof(remark_t));
    remarks->counted = g_array_new(FALSE, TRUE, sizeof(remark_t));
}

void remarks_clear(remarks_t *remarks)
{
    g_array_unref(remarks->skipped);
    g_array_unref(remarks->counted);
}

static remark_t *remark_for(GArray *list, const char *text)
{
    for (guint i = 0; i < list->len; i++) {
        remark_t *remark = &g_array_index(list, remark_t, i);

        if (remark->text == text || g_str_equal(remark->text, text))
            return remark;
    }
    g_array_append_vals(list, &(remark_t){.text = text}, 1);
    return &g_array_index(list, remark_t, list->len - 1);
}

/* The numbers fall in a log that is read from its end. */
void remarks_skip(remarks_t *remarks, const char *reason, uint64_t line_number)
{
    remark_t *remark = remark_for(remarks->skipped, reason);
    range_t *latest = remark->range_count ? &remark->ranges[remark->range_count - 1] : NULL;

    remark->count++;
    if (latest && line_number == latest->last + 1)
        latest->last = line_number;
    else if (latest && line_number + 1 == latest->first)
        latest->first = line_number;
    else if (remark->range_count < MAX_RANGES)
        remark->ranges[remark->range_count++] = (range_t){.first = line_number, .last = line_number};
    else
        remark->more_ranges = TRUE;
}

void remarks_count(remarks_t *remarks, const char *what, uint64_t count)
{
    if (count > 0)
        remark_for(remarks->counted, what)->count += count;
}

static void list_skipped(const remark_t *remark, GString *summary)
{
    const char *plural = remark->count == 1 ? "" : "s";

    g_string_append_printf(summary, "skipped %" PRIu64 " line%s with %s: line%s ", remark->count, plural, remark->text,
                           plural);
    for (unsigned i = 0; i < remark->range_count; i++) {
        g_string_append_printf(summary, "%s%" PRIu64, i ? ", " : "", remark->ranges[i].first);
        if (remark->ranges[i].last > remark->ranges[i].first)
            g_string_append_printf(summary, "-%" PRIu64, remark->ranges[i].last);
    }
    g_string_append(summary, remark->more_ranges ? ", ...\n" : "\n");
}

void remarks_list(remarks_t *remarks, GString *summary)
{
    for (guint i = 0; i < remarks->skipped->len; i++)
        list_skipped(&g_array_index(remarks->skipped, remark_t, i), summary);
    for (guint i = 0; i < remarks->counted->len; i++) {
        const remark_t *remark = &g_array_index(remarks->counted, remark_t, i);

        g_string_append_printf(summary, "%s: %" PRIu64 "\n", remark->text, remark->count);
    }
}
