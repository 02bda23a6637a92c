/* `tshark -q -z fieldtap,page`: the findings and the devices as one HTML file, which loads nothing and has no script.
 * All text that is not a constant goes through add_text().
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <math.h>
#include <wsutil/strnatcmp.h>

#include "kit/numbers.h"
#include "report/page-chart.h"

/* With the histories' fixed length, these bound the page's size. */
#define MAX_FINDINGS 500
#define MAX_DEVICES 1000
#define MAX_TEXT_BYTES 600
#define MAX_SHADES 4 /* For each device. */

#define DATE_AND_TIME "%F %T"

void proto_register_report_page(void);

static const char head[] =
    "<!DOCTYPE html>\n"
    "<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width\">\n"
    "<title>fieldtap: findings and devices</title>\n"
    "<style>\n"
    "body{font:14px/1.35 system-ui,sans-serif;color:#1c2430;background:#fff;max-width:1180px;margin:20px "
    "auto;padding:0 16px}\n"
    "h1{font-size:1.6em;margin:0}\n"
    "h2{font-size:1.2em;margin:1.3em 0 .2em}h2,h2+p{break-after:avoid}\n"
    "p{margin:.3em 0}\n"
    "a{color:inherit}\n"
    "small,code,th,p{color:#566070}\n"
    "small,code{display:block;font-size:.85em}\n"
    "table{width:100%;border-collapse:collapse;table-layout:fixed}\n"
    "th{text-align:left;font-size:.85em;font-weight:400;background:#fff;position:sticky;top:0;z-index:1}\n"
    "th,td{padding:3px 10px 3px 0;vertical-align:top;overflow-wrap:anywhere}\n"
    "tbody{border-top:1px solid #d5dae1;break-inside:avoid;scroll-margin-top:2em}\n"
    ".error{--hue:#b3171b}.warning{--hue:#d9480f}.note{--hue:#2f6fb5}\n"
    "b[class]{color:var(--hue);white-space:nowrap}\n"
    ".axis{position:relative;height:1.35em}\n"
    ".axis span{position:absolute;white-space:nowrap;transform:translateX(-50%)}\n"
    "svg{display:block;width:100%;background:#f4f6f8;print-color-adjust:exact}\n"
    "rect{fill:var(--hue);opacity:.2}\n"
    ".hidden{position:absolute;width:0;height:0}\n"
    ".grid{stroke:#d5dae1;vector-effect:non-scaling-stroke}\n"
    ".strip{height:1.3em}.strip>path{stroke:#3b4757;stroke-width:56}\n"
    ".plot{height:3.2em}.flat{height:1.3em}\n"
    ".plot>path{fill:none;stroke:#0b6b78;stroke-width:1.8;stroke-linecap:round;stroke-linejoin:round;vector-effect:non-"
    "scaling-stroke}\n"
    "@page{margin:12mm}\n"
    "@media print{body{font-size:8pt;margin:0;padding:0}a{text-decoration:none}th{position:static}}\n"
    "</style></head><body>\n";

static void add(const page_t *page, const char *markup)
{
    g_string_append(page->out, markup);
}

/* `text` may be NULL, and then `before` and `after` are left out too. */
static void add_text(const page_t *page, const char *before, const char *text, const char *after)
{
    if (!text)
        return;

    size_t length = strlen(text);
    char *valid = g_utf8_make_valid(text, (gssize)MIN(length, MAX_TEXT_BYTES));
    char *escaped = g_markup_escape_text(valid, -1);

    g_string_append_printf(page->out, "%s%s%s%s", before, escaped, length > MAX_TEXT_BYTES ? "…" : "", after);
    g_free(escaped);
    g_free(valid);
}

static void add_count(const page_t *page, const char *before, uint64_t count, const char *noun)
{
    g_string_append_printf(page->out, "%s%" PRIu64 " %s%s", before, count, noun, plurality(count, "", "s"));
}

static void add_kind(const page_t *page, severity_t severity, const char *kind)
{
    char *words = g_strdelimit(g_strdup(kind), "_", ' ');

    g_string_append_printf(page->out, "<b class=\"%s\">", severity_name(severity));
    add_text(page, "", words, "</b>");
    g_free(words);
}

static const char *title_of(const surveyed_device_t *device)
{
    return device->name ? device->name : device->id;
}

static void add_heading(const page_t *page)
{
    const survey_t *survey = page->survey;
    unsigned counts[SEVERITY_ERROR + 1] = {0};
    int minutes = (int)(page->utc_offset_s / 60);

    for (unsigned i = 0; i < survey->findings->len; i++)
        counts[((const finding_t *)survey->findings->pdata[i])->severity]++;
    add(page, "<h1>");
    if (counts[SEVERITY_ERROR])
        add_count(page, "", counts[SEVERITY_ERROR], "error");
    if (counts[SEVERITY_WARNING])
        add_count(page, counts[SEVERITY_ERROR] ? " and " : "", counts[SEVERITY_WARNING], "warning");
    if (!counts[SEVERITY_ERROR] && !counts[SEVERITY_WARNING])
        add(page, survey->frames.count ? "No fault found" : "Nothing to judge");
    add_count(page, "</h1>\n<p>fieldtap read ", survey->frames.count, "frame");
    if (survey->frames.count) {
        page_add_time(page, survey->frames.first_ns, " from " DATE_AND_TIME);
        page_add_time(page, survey->frames.last_ns, " to " DATE_AND_TIME);
        g_string_append_printf(page->out, ". All times are UTC%c%02d:%02d", minutes < 0 ? '-' : '+', abs(minutes) / 60,
                               abs(minutes) % 60);
    }
    add(page, ".</p>\n");
}

static void add_left_out(const page_t *page, unsigned count, unsigned most, const char *table)
{
    if (count > most)
        g_string_append_printf(page->out, "<p>%u more are left out. tshark -z fieldtap,%s lists all.</p>\n",
                               count - most, table);
}

/* Findings */

/* `shown` holds the devices of the page, whose places are their anchors. */
static void add_finding(const page_t *page, const finding_t *finding, GPtrArray *shown)
{
    const surveyed_device_t *device = finding->device;
    unsigned place;

    add(page, "<tbody><tr><td>");
    add_kind(page, finding->severity, finding->kind);
    add_text(page, "<small>", severity_name(finding->severity), "</small></td><td>");
    if (device) {
        if (g_ptr_array_find(shown, device, &place))
            g_string_append_printf(page->out, "<a href=\"#device-%u\">", place);
        else
            add(page, "<a>");
        add_text(page, "", title_of(device), "</a>");
        add_text(page, "<small>", device->name ? device->id : NULL, "</small>");
    }
    add_text(page, "</td><td>", finding->text, "");
    add_text(page, "<code>", finding->filter, "</code>");
    add(page, "</td><td><small>");
    if (finding->packets.count)
        page_add_time(page, finding->packets.first_ns, DATE_AND_TIME);
    if (finding->packets.count && finding->packets.last_ns > finding->packets.first_ns)
        page_add_time(page, finding->packets.last_ns, "<br>" DATE_AND_TIME);
    add(page, "</small></td></tr></tbody>\n");
}

static void add_findings(const page_t *page, GPtrArray *shown)
{
    const GPtrArray *findings = page->survey->findings;

    add(page, "<h2>Findings</h2>\n<table id=\"findings\"><thead><tr><th style=\"width:13%\">Kind</th>"
              "<th style=\"width:19%\">Device</th><th>What is wrong, and the filter that shows it</th>"
              "<th style=\"width:15%\">First and last</th></tr></thead>\n");
    for (unsigned i = 0; i < MIN(findings->len, MAX_FINDINGS); i++)
        add_finding(page, findings->pdata[i], shown);
    add(page, "</table>\n");
    add_left_out(page, findings->len, MAX_FINDINGS, "findings");
}

/* Devices */

static bool is_shaded(const finding_t *finding)
{
    return finding->severity > SEVERITY_NOTE || g_str_equal(finding->kind, "continuous_flow");
}

static GSList *troubles_of(const survey_t *survey, const surveyed_device_t *device)
{
    GSList *troubles = NULL;

    for (unsigned i = 0; device->state && i < survey->findings->len; i++) {
        finding_t *finding = survey->findings->pdata[i];

        if (finding->device == device && is_shaded(finding) && g_slist_length(troubles) < MAX_SHADES)
            troubles = g_slist_prepend(troubles, finding);
    }
    return troubles;
}

static void add_number(const page_t *page, const char *before, double value)
{
    number_text_t text;

    add_text(page, before,
             fabs(value) < 1 ? number_with_digits(&text, value, 3) : number_with_decimals(&text, value, 3), "");
}

static void add_quantity(const page_t *page, const quantity_t *quantity, const GSList *troubles)
{
    add(page, "<tr><td>");
    page_add_plot(page, quantity, troubles);
    add_text(page, "</td><td>", quantity->name, ": ");
    add_number(page, "<b>", quantity->last);
    add_text(page, "&nbsp;", quantity->unit, "");
    add(page, "</b>");
    if (quantity->range.highest > quantity->range.lowest) {
        add_number(page, "<small>", quantity->range.lowest);
        add_number(page, " to ", quantity->range.highest);
        add(page, "</small>");
    }
    add(page, "</td></tr>\n");
}

static void add_device(const page_t *page, const surveyed_device_t *device, unsigned place)
{
    GSList *troubles = troubles_of(page->survey, device);

    /* A span of 0 takes all rows of the body. */
    g_string_append_printf(page->out, "<tbody id=\"device-%u\"><tr><td rowspan=\"0\">", place);
    add_text(page, "<b>", title_of(device), "</b> ");
    if (device->state)
        add_kind(page, device->severity, device->state);
    add(page, "<small>");
    add_text(page, "", device->name ? device->id : NULL, ", ");
    add_text(page, "", device->kind ? device->kind : device->protocol, "</small></td><td>");
    page_add_strip(page, device, troubles);
    add_count(page, "</td><td><small>heard ", device->heard.count, "time");
    if (!isnan(device->rssi))
        g_string_append_printf(page->out, ", %.0f dBm", device->rssi);
    add(page, "</small></td></tr>\n");
    for (unsigned i = 0; i < device->quantities->len; i++) {
        const quantity_t *quantity = device->quantities->pdata[i];

        if (quantity->history)
            add_quantity(page, quantity, troubles);
    }
    add(page, "</tbody>\n");
    g_slist_free(troubles);
}

static void add_devices(const page_t *page, const GPtrArray *shown)
{
    if (shown->len == 0)
        return;
    add(page, "<h2>Devices</h2>\n<p>A strip is dark where the device was heard. A finding's time is shaded.</p>\n"
              "<table id=\"devices\"><thead><tr><th style=\"width:22%\">Device</th><th><div class=\"axis\">");
    page_add_axis(page);
    add(page, "</div></th><th style=\"width:20%\">Last value and range</th></tr></thead>\n");
    for (unsigned i = 0; i < shown->len; i++)
        add_device(page, shown->pdata[i], i);
    add(page, "</table>\n");
    add_left_out(page, page->survey->devices->len, MAX_DEVICES, "devices");
}

static bool is_neighbour(const surveyed_device_t *device)
{
    return g_strcmp0(device->state, "not_listed") == 0;
}

static int sort_devices(const void *one, const void *other)
{
    const surveyed_device_t *a = *(surveyed_device_t *const *)one;
    const surveyed_device_t *b = *(surveyed_device_t *const *)other;

    if (is_neighbour(a) != is_neighbour(b))
        return is_neighbour(a) ? 1 : -1;
    return ws_ascii_strnatcasecmp(title_of(a), title_of(b));
}

static void show_once(GPtrArray *shown, const surveyed_device_t *device)
{
    if (shown->len < MAX_DEVICES && !g_ptr_array_find(shown, device, NULL))
        g_ptr_array_add(shown, (void *)device);
}

/* Those in trouble come first, in the order of their findings; then the others by name, and the neighbours' last. */
static GPtrArray *choose_devices(const survey_t *survey)
{
    GPtrArray *shown = g_ptr_array_new();
    GPtrArray *sorted = g_ptr_array_copy(survey->devices, NULL, NULL);

    /* The copy has taken over the original's way of freeing. */
    g_ptr_array_set_free_func(sorted, NULL);
    g_ptr_array_sort(sorted, sort_devices);
    for (unsigned i = 0; i < survey->findings->len; i++) {
        const finding_t *finding = survey->findings->pdata[i];

        if (finding->device && is_shaded(finding))
            show_once(shown, finding->device);
    }
    for (unsigned i = 0; i < sorted->len; i++)
        show_once(shown, sorted->pdata[i]);
    g_ptr_array_unref(sorted);
    return shown;
}

static void write_page(const survey_t *survey, GString *out)
{
    page_t page = page_new(survey, out);
    GPtrArray *shown = choose_devices(survey);

    add(&page, head);
    add_heading(&page);
    add_findings(&page, shown);
    add_devices(&page, shown);
    add(&page, "</body></html>\n");
    g_ptr_array_unref(shown);
}

void proto_register_report_page(void)
{
    survey_offer("page", "Save Page", "findings.html", write_page);
}
