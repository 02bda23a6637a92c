/* A table of response times for each protocol, with a row for each command that was answered.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "kit/response-times.h"

#include <epan/srt_table.h>

#include "kit/link.h"
#include "kit/taps.h"

typedef struct {
    const char *command;
    int64_t elapsed_ns;
} response_time_t;

static void make_table(struct register_srt *registration, GArray *tables)
{
    const char *name = proto_get_protocol_short_name(find_protocol_by_id(get_srt_proto_id(registration)));

    init_srt_table(name, NULL, tables, 1, "Command", NULL, NULL);
}

static int row_of(srt_stat_table *table, const char *command)
{
    int row = 0;

    for (; row < table->num_procs && table->procedures[row].procedure; row++) {
        if (g_str_equal(table->procedures[row].procedure, command))
            return row;
    }
    init_srt_table_row(table, row, command);
    return row;
}

static tap_packet_status count_responses(void *tables, packet_info *pinfo, epan_dissect_t *dissection _U_,
                                         const void *items, tap_flags_t flags _U_)
{
    srt_stat_table *table = g_array_index(((srt_data_t *)tables)->srt_array, srt_stat_table *, 0);

    for (const tap_item_t *item = items; item; item = item->next) {
        const response_time_t *response = item->record;
        nstime_t elapsed = {.secs = (time_t)(response->elapsed_ns / NS_PER_S),
                            .nsecs = (int)(response->elapsed_ns % NS_PER_S)};
        nstime_t sent;

        nstime_delta(&sent, &pinfo->abs_ts, &elapsed);
        add_srt_table_data(table, row_of(table, response->command), &sent, pinfo);
    }
    return TAP_PACKET_REDRAW;
}

int response_times_register(int proto)
{
    const char *tap = wmem_strconcat(wmem_epan_scope(), proto_get_protocol_filter_name(proto), "_srt", NULL);

    register_srt_table(proto, tap, 1, count_responses, make_table, NULL);
    return register_tap(tap);
}

void response_times_report(int tap, packet_info *pinfo, const char *command, int64_t elapsed_ns)
{
    response_time_t response = {.command = command ? command : "Unknown", .elapsed_ns = elapsed_ns};

    /* A clock that was set back gives no response time. */
    if (elapsed_ns >= 0)
        taps_append(tap, pinfo, &response, sizeof response);
}
