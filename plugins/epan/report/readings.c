/* `tshark -q -z fieldtap,readings`. One reading is one row:
 *
 *     time,protocol,device,name,quantity,value,unit
 *     2026-01-31T12:00:00.000000Z,enocean,0181B2C4,Kitchen,Temperature,23.68,°C
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "report/rows.h"

#define SHORT_COLUMNS 7

void proto_register_readings(void);

static const column_t columns[] = {
    {"time", NULL, CELL_TIME, 0},  {"protocol", NULL, CELL_TEXT, 0}, {"device", NULL, CELL_TEXT, 0},
    {"name", NULL, CELL_TEXT, 0},  {"quantity", NULL, CELL_TEXT, 0}, {"value", NULL, CELL_NUMBER, 0},
    {"unit", NULL, CELL_TEXT, 0},  {"date", NULL, CELL_TEXT, 0},     {"packet", NULL, CELL_COUNT, 0},
    {"link", NULL, CELL_COUNT, 0}, {"rssi", NULL, CELL_DBM, 0},
};

static size_t column_count(void)
{
    return rows_are_short() ? SHORT_COLUMNS : G_N_ELEMENTS(columns);
}

void readings_append_heading(GString *out)
{
    rows_append_heading(out, columns, column_count());
}

void readings_append(GString *out, const packet_info *pinfo, const news_t *news)
{
    bool has_time = pinfo->abs_ts.secs >= 0 && (uint64_t)pinfo->abs_ts.secs <= UINT32_MAX;

    for (; news; news = news->next) {
        for (const tap_item_t *item = news->readings.first; item; item = item->next) {
            const reading_row_t *reading = item->record;
            const cell_t cells[G_N_ELEMENTS(columns)] = {
                {.ns = has_time ? link_time_ns(pinfo) : NO_TIME},
                {reading->protocol},
                {reading->device},
                {reading->name},
                {reading->quantity},
                {.number = reading->value},
                {reading->unit},
                {reading->date},
                {.number = pinfo->num},
                {.number = news->link},
                {.number = news->rssi},
            };

            rows_append(out, columns, column_count(), cells);
        }
    }
}

void proto_register_readings(void)
{
    output_offer(
        &(output_t){.option = "fieldtap,readings", .menu_title = "Save Readings", .file_name = "readings.csv"});
}
