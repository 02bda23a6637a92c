/* The columns of the three tables: findings, devices and summary.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>

#include "kit/numbers.h"
#include "report/rows.h"

#define EXACT_DIGITS 12
#define LATEST_DECIMALS 4

void proto_register_tables(void);

static cell_t first_of(period_t period)
{
    return (cell_t){.ns = period.count ? period.first_ns : NO_TIME};
}

static cell_t last_of(period_t period)
{
    return (cell_t){.ns = period.count ? period.last_ns : NO_TIME};
}

static const column_t finding_columns[] = {
    {"severity", "Severity", CELL_TEXT, 8}, {"kind", "Kind", CELL_TEXT, 0},  {"protocol", "Protocol", CELL_TEXT, 0},
    {"device", "Device", CELL_TEXT, 9},     {"name", "Name", CELL_TEXT, 24}, {"text", "Finding", CELL_TEXT, WIDTH_REST},
    {"first", "First", CELL_TIME, 0},       {"last", "Last", CELL_TIME, 0},  {"packets", "Packets", CELL_COUNT, 0},
    {"filter", "Filter", CELL_TEXT, 0},
};

static void list_findings(const survey_t *survey, row_fn take, void *context)
{
    for (unsigned i = 0; i < survey->findings->len; i++) {
        const finding_t *finding = survey->findings->pdata[i];
        const cell_t cells[G_N_ELEMENTS(finding_columns)] = {
            {severity_name(finding->severity)},
            {finding->kind},
            {finding->protocol},
            {finding->device ? finding->device->id : NULL},
            {finding->device ? finding->device->name : NULL},
            {finding->text},
            first_of(finding->packets),
            last_of(finding->packets),
            {.number = (double)finding->packets.count},
            {finding->filter},
        };

        take(cells, context);
    }
}

/* The RSSI comes last, because the window's Copy leaves out a number that is missing. */
static const column_t device_columns[] = {
    {"protocol", "Protocol", CELL_TEXT, 0},
    {"device", "Device", CELL_TEXT, 9},
    {"name", "Name", CELL_TEXT, 24},
    {"kind", "Kind", CELL_TEXT, 0},
    {"state", "State", CELL_TEXT, 15},
    {"heard", "Heard", CELL_COUNT, 6},
    {"copies", "Copies", CELL_COUNT, 0},
    {"first", "First heard", CELL_TIME, 0},
    {"last", "Last heard", CELL_TIME, 10},
    {"interval", "Every (s)", CELL_COUNT, 0},
    {"latest", "Latest", CELL_TEXT, WIDTH_REST},
    {"filter", "Filter", CELL_TEXT, 0},
    {"rssi", "RSSI", CELL_DBM, 4},
    {"lowest_rssi", "Lowest RSSI", CELL_DBM, 0},
};

/* "Temperature: 19.8 °C; Humidity: 47 %" */
static void describe_latest(GString *text, const surveyed_device_t *device)
{
    g_string_truncate(text, 0);
    for (unsigned i = 0; i < device->quantities->len; i++) {
        const quantity_t *quantity = device->quantities->pdata[i];
        number_text_t number;

        if (!quantity->shown)
            continue;
        g_string_append_printf(text, "%s%s: %s", text->len ? "; " : "", quantity->name,
                               number_with_decimals(&number, quantity->last, LATEST_DECIMALS));
        if (quantity->unit && quantity->unit[0])
            g_string_append_printf(text, " %s", quantity->unit);
    }
}

static void list_devices(const survey_t *survey, row_fn take, void *context)
{
    GString *latest = g_string_new(NULL);

    for (unsigned i = 0; i < survey->devices->len; i++) {
        const surveyed_device_t *device = survey->devices->pdata[i];

        describe_latest(latest, device);

        const cell_t cells[G_N_ELEMENTS(device_columns)] = {
            {device->protocol},
            {device->id},
            {device->name},
            {device->kind},
            {device->state},
            {.number = (double)device->heard.count},
            {.number = (double)device->copies},
            first_of(device->heard),
            last_of(device->heard),
            {.number = device->interval_ns ? round((double)device->interval_ns / NS_PER_S) : NAN},
            {latest->str},
            {device->filter},
            {.number = round(10 * device->rssi) / 10},
            {.number = device->lowest_rssi},
        };

        take(cells, context);
    }
    g_string_free(latest, TRUE);
}

static const column_t summary_columns[] = {
    {"protocol", "Protocol", CELL_TEXT, 0},  {"device", "Device", CELL_TEXT, 9},
    {"name", "Name", CELL_TEXT, 24},         {"quantity", "Quantity", CELL_TEXT, 28},
    {"readings", "Readings", CELL_COUNT, 0}, {"first", "First", CELL_NUMBER, 0},
    {"last", "Last", CELL_NUMBER, 11},       {"change", "Change", CELL_NUMBER, 11},
    {"lowest", "Lowest", CELL_NUMBER, 11},   {"highest", "Highest", CELL_NUMBER, 11},
    {"unit", "Unit", CELL_TEXT, WIDTH_REST}, {"from", "From", CELL_TIME, 0},
    {"until", "Until", CELL_TIME, 0},
};

/* 165.259 - 164.915 is 0.343999999999994 in binary. The difference has no more decimals than the values. */
static double change_of(const quantity_t *quantity)
{
    double larger = fmax(fabs(quantity->first), fabs(quantity->last));
    double scale = pow(10, EXACT_DIGITS - ceil(log10(larger)));
    double change = quantity->last - quantity->first;

    return isfinite(scale) ? round(change * scale) / scale : change;
}

static void list_summary(const survey_t *survey, row_fn take, void *context)
{
    for (unsigned i = 0; i < survey->devices->len; i++) {
        const surveyed_device_t *device = survey->devices->pdata[i];

        for (unsigned k = 0; k < device->quantities->len; k++) {
            const quantity_t *quantity = device->quantities->pdata[k];
            const cell_t cells[G_N_ELEMENTS(summary_columns)] = {
                {device->protocol},
                {device->id},
                {device->name},
                {quantity->name},
                {.number = (double)quantity->readings.count},
                {.number = quantity->first},
                {.number = quantity->last},
                {.number = change_of(quantity)},
                {.number = quantity->range.lowest},
                {.number = quantity->range.highest},
                {quantity->unit},
                first_of(quantity->readings),
                last_of(quantity->readings),
            };

            take(cells, context);
        }
    }
}

#define COLUMNS(columns) columns, G_N_ELEMENTS(columns)

void proto_register_tables(void)
{
    static const table_t tables[] = {
        {"fieldtap,findings", "fieldtap Findings", COLUMNS(finding_columns), SURVEY_FINDINGS, list_findings},
        {"fieldtap,devices", "fieldtap Devices", COLUMNS(device_columns), SURVEY_QUANTITIES, list_devices},
        {"fieldtap,summary", "fieldtap Summary", COLUMNS(summary_columns), SURVEY_QUANTITIES, list_summary},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        output_offer(&(output_t){.option = tables[i].option, .table = &tables[i]});
        window_offer_table(&tables[i]);
        watch_offer_table(&tables[i]);
    }
}
