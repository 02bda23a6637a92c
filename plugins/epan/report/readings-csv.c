/* `tshark -q -z fieldtap,readings`. One reading is one row:
 *
 *     time,protocol,device,name,quantity,value,unit
 *     2026-01-31T12:00:00.000000Z,enocean,0181B2C4,Kitchen,Temperature,23.68,°C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/news.h"

#include <epan/stat_tap_ui.h>
#include <stdio.h>
#include <wsutil/report_message.h>

#include "kit/csv.h"
#include "kit/taps.h"

#define OPTION "fieldtap,readings"

void proto_register_readings_csv(void);

static void append_time(GString *row, const packet_info *pinfo)
{
    GDateTime *time = g_date_time_new_from_unix_utc(pinfo->abs_ts.secs);

    if (!time)
        return;
    g_string_append_printf(row, "%04d-%02d-%02dT%02d:%02d:%02d.%06dZ", g_date_time_get_year(time),
                           g_date_time_get_month(time), g_date_time_get_day_of_month(time), g_date_time_get_hour(time),
                           g_date_time_get_minute(time), g_date_time_get_second(time), pinfo->abs_ts.nsecs / 1000);
    g_date_time_unref(time);
}

static void append_row(GString *rows, const packet_info *pinfo, const reading_row_t *reading)
{
    const char *const labels[] = {reading->protocol, reading->device, reading->name, reading->quantity};

    append_time(rows, pinfo);
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++) {
        g_string_append_c(rows, ',');
        csv_append_text(rows, labels[i]);
    }
    g_string_append_c(rows, ',');
    csv_append_number(rows, reading->value);
    g_string_append_c(rows, ',');
    csv_append_text(rows, reading->unit);
    g_string_append_c(rows, '\n');
}

/* Rows are printed as they come, so that a live capture can feed a file, and memory does not grow. A failed write is
 * left for tshark to report, as it does for its own output. */
static void print(const char *text)
{
    (void)fputs(text, stdout);
}

static tap_packet_status print_readings(void *rows, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                        const void *items, tap_flags_t flags _U_)
{
    g_string_truncate(rows, 0);
    for (const news_t *news = items; news; news = news->next) {
        for (const tap_item_t *item = news->readings.first; item; item = item->next)
            append_row(rows, pinfo, item->record);
    }
    print(((GString *)rows)->str);
    (void)fflush(stdout);
    return TAP_PACKET_DONT_REDRAW;
}

static void free_rows(void *rows)
{
    g_string_free(rows, TRUE);
}

/* `option` is "fieldtap,readings", or that with a comma and a display filter. */
static bool start_listening(const char *option)
{
    const char *filter = option[strlen(OPTION)] == ',' ? option + strlen(OPTION ",") : NULL;
    GString *rows = g_string_new(NULL);
    GString *error =
        register_tap_listener(READINGS_TAP, rows, filter, TL_REQUIRES_NOTHING, NULL, print_readings, NULL, free_rows);

    if (error) {
        report_failure("-z " OPTION ": %s", error->str);
        g_string_free(error, TRUE);
        free_rows(rows);
        return false;
    }
    print("time,protocol,device,name,quantity,value,unit\n");
    return true;
}

static compat_stat_result take_option(const char *option, void *data _U_)
{
    COMPAT_STAT_RETURN(start_listening(option));
}

void proto_register_readings_csv(void)
{
    static stat_tap_ui option = {
        .group = REGISTER_STAT_GROUP_GENERIC,
        .cli_string = OPTION,
        .tap_init_cb = take_option,
    };

    register_stat_tap_ui(&option, NULL);
}
